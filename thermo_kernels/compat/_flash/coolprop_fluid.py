"""A `Fluid` that follows CoolProp's rules: what is refused, how far it extrapolates, and what an imposed phase does."""

import contextlib
import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.state import STORED, State
from ..._api.substance import check_name, engine_of, is_flashed_directly, limits_of
from ..._base.codes import Phase, Status
from ..._base.errors import StateError, UnsupportedPropertyError
from ..._base.once import once
from ..._base.quantities import QUANTITIES, Group
from ..._base.recent import cache_of_fluids
from ..._loading.reference_states import Shift
from ..._models.helmholtz import Helmholtz
from ..._models.property_slopes import slopes_of_fluid
from ..._runtime.engine import SOLUTION
from ..._runtime.shortcuts.registry import read_out_function
from .._enums import phases
from .._equation import RESULT_COUNT, EquationPoint, compiled
from .._errors import Refusal
from .._keys import CONSTANTS, FROM_STATE, Key, helmholtz_of, output_key
from .._names import facts_of, mole_fractions, on_reference, with_widest_range
from .beyond_range import OUT_OF_RANGE, BeyondRange, may_lie_beyond
from .coolprop_mixture import CoolPropMixture, components_of
from .guesses import saturation_temperature_near, side_of_guess
from .one_phase import metastable
from .published_dome import PublishedDome
from .quality import molar_quality, only_scaled, our_inputs
from .refusals import in_coolprops_words, is_refused_by_coolprop, without_correlation
from .substance import (
    FREE,
    FROM_SOLUTION,
    SIDES,
    STORED_CONSTANTS,
    Reader,
    Shortcut,
    Solution,
    Substance,
    checked_numbers,
    mean_shift,
)

SATURATION_BAND = 1e-6  # relative, in pressure: where CoolProp refuses (p,T)
NEAR_CRITICAL = 1e-8  # relative, in T: so close to the critical point, (p,T) is not refused as saturated
_AT_CRITICAL = 1e-10  # relative, in T and p: where CoolProp takes (p,T) for the critical point itself
_ABOVE_CRITICAL = (0.0, *(10.0**n for n in range(-15, -8)))  # relative, in T: see `critical_point`
_ROUNDING = 1e-9  # relative, in T: how far the end of the dome may be missed
_COLD_LINE = 0.1  # of the way from the triple point to the critical point; below, CoolProp has no such band
_ON_THE_LINE = 1e-12  # relative, in pressure: where rounding decides on which side (p,T) lies
_BENT_PRESSURES = 0.9, 1.01  # times the critical one; the bent part of every pseudo-pure dome lies between them
_BESIDE_DOME = 0.05  # relative, in density: where CoolProp looks at a pseudo-pure dome to name the phase of (T,rho)
_JUST_WET = 1e-13  # a quality that is inside the dome, but no different from its edge in any property
_ENVELOPE_POINTS = 100  # on each branch
_LOWEST_ENVELOPE_PRESSURE = 100.0  # Pa, where CoolProp starts
_WITH_SUPERHEAT = (*SOLUTION, "superheat")
_NEITHER_T_NOR_P = frozenset(("rho", "h", "s", "u"))
_PURE_MODELS = ("helmholtz", "pseudo-pure")


def refuse_saturation(fluid: Fluid, p: float, T: float, remedy: str, band: float = SATURATION_BAND) -> None:
    """Raise a StateError if (p,T) lies on the saturation line, where the two do not fix a state.

    Programs catch this error from CoolProp, and then choose the liquid or the vapour themselves.
    """
    if is_flashed_directly(fluid):  # its bubble and dew lines lie apart
        return
    if fluid.model != "mixture" and abs(T - fluid.T_critical) < NEAR_CRITICAL * T:
        return
    if all(abs(fluid.props("p", T=T, Q=Q, errors="nan") - p) < band * p for Q in (0.0, 1.0)):
        raise (Refusal if band == SATURATION_BAND else StateError)(
            f"Saturation pressure [{p:g} Pa] corresponding to T [{T:g} K] is within 1e-4 % of given p [{p:g} Pa]. "
            f"There {fluid.name} is on the saturation line, where these two do not fix a state. {remedy}",
            Status.UNDERDETERMINED,
        )


def is_nan_in_dome(name: str) -> bool:
    """Tell whether a gas-only model gives NaN for a property inside the dome, where CoolProp's fluids give a number."""
    return name in QUANTITIES and QUANTITIES[name].group in (Group.RESPONSE, Group.CURVATURE) and name != "a"


class CoolPropFluid(Substance):
    """A pure or pseudo-pure fluid, or a named blend. `shifts` are its components' reference states, or empty.

    `stated` is the fluid on its own datum. `fluid` is the same on the chosen one, and `extended` is that extrapolated.
    """

    def __init__(self, stated: Fluid, shifts: tuple[Shift, ...]) -> None:
        super().__init__()
        self.stated, self.shifts, self.name, self.molar_mass = stated, shifts, stated.name, stated.molar_mass
        self.is_mixture, self.has_glide_in_T = stated.model == "mixture", stated.model == "pseudo-pure"
        self._shift = mean_shift(shifts, list(stated.components.values()) if self.is_mixture else [1.0])
        self.fluid = on_reference(stated, self._shift) if shifts else stated
        model = engine_of(stated).model
        self.has_both_phases = isinstance(model.equation, Helmholtz)
        """Whether one equation holds in both phases. If not, CoolProp lacks the fluid."""
        self._T_below_dome = model.boundary.T_min * (1 - _ROUNDING)

    @once
    def extended(self) -> Fluid:
        return with_widest_range(self.stated, self.fluid.reference)

    @once
    def rounded_ends(self) -> dict[float, float]:
        """The temperatures at CoolProp's stored triple and critical pressures, which are rounded and may miss the
        dome.
        """
        figures, ends = facts_of(self.stated).get("figures", {}), {"p_triple": "T_min", "p_critical": "T_critical"}
        return {figures[key]: getattr(self.stated, name) for key, name in ends.items() if key in figures}

    @once
    def critical_point(self) -> Solution:
        """The state at the critical temperature and density.

        Rounding may make the isotherm there flat or falling, so that cp and the conductivity have no value. CoolProp
        gives very large numbers for them. To do the same, T is raised by the least amount that makes the state stable.
        """
        T, p, rho = (self.constants[key] for key in ("Tcrit", "pcrit", "rhocrit"))
        for excess in _ABOVE_CRITICAL:
            state = self.fluid.state(T=T * (1 + excess), rho=rho)
            solution = state.T, p, state.v, state.h, state.s, math.nan, Phase.SUPERCRITICAL
            if self.state(solution).cp > 0:
                break
        return solution

    def _is_critical(self, T: float, p: float, tolerance: float) -> bool:
        if self.fluid.model not in _PURE_MODELS:
            return False
        return abs(T - self.constants["Tcrit"]) <= tolerance * T and abs(p - self.constants["pcrit"]) <= tolerance * p

    @once
    def _beyond_range(self) -> BeyondRange:
        return BeyondRange(self.extended, self.stated)

    @once
    def published_dome(self) -> PublishedDome:
        """Only a pseudo-pure fluid has one."""
        return PublishedDome(self.stated, self.point_at, self.constants["pcrit"])

    @once
    def _as_mixture(self) -> CoolPropMixture:
        """A named blend on the direct flash, which knows its components."""
        z = self.mole_fractions()
        return CoolPropMixture(components_of(tuple(z), ()), list(z.values()), self.shifts)

    @once
    def _formula(self) -> Callable[[float, float], Any]:
        formula = compiled(slopes_of_fluid, helmholtz_of(self.stated), RESULT_COUNT, False)
        h_offset, s_offset = self._shift
        return lambda T, rho: formula(T, rho, h_offset, s_offset)

    @once
    def _R(self) -> float:
        return limits_of(self.stated).R

    def point_at(self, T: float, rho: float) -> EquationPoint:
        return EquationPoint(self._formula, self._R, T, rho)

    def mole_fractions(self) -> dict[str, float]:
        by_mass = self.stated.components if self.is_mixture else {self.name: 1.0}
        return dict(zip(by_mass, mole_fractions(by_mass), strict=True))

    def _constant(self, key: str) -> float:
        if self.is_mixture and CONSTANTS.get(key) in (CONSTANTS["ptriple"], CONSTANTS["pmin"]):
            return self._as_mixture.constants[key]
        for stored, figure in facts_of(self.stated).get("figures", {}).items():
            if CONSTANTS.get(stored, stored) == CONSTANTS.get(key, STORED_CONSTANTS.get(key)):
                return figure
        if key not in CONSTANTS:
            raise Refusal(f"{key!r} is not a constant that is known for {self.name}", Status.OK)
        return CONSTANTS[key](self.stated)

    def _read_out(self, name: str) -> Callable[[Solution], tuple[float, ...]]:
        """Make the function with which the kernels compute one of this library's properties of a solution."""
        check_name(self.fluid, name)
        return functools.partial(read_out_function(), engine_of(self.fluid).linked(False).request(None, (name,)))

    def _correlation(self, name: str) -> Reader:
        try:
            read_out = self._read_out(name)
        except UnsupportedPropertyError as error:
            has_none = self.is_mixture and name == "sigma"  # CoolProp has it for no mixture
            raise without_correlation(error, name, [""] if has_none else list(self.mole_fractions())) from None
        return lambda values: read_out(values)[0]

    def _reader(self, key: str) -> Reader:
        """The kernels are faster than the general readers, so they serve each state for which they agree."""
        general = super()._reader(key)
        try:
            name, power = output_key(key)
        except ValueError:
            return general
        if name in FROM_SOLUTION or name in FROM_STATE or (name.endswith("|Q") and self.has_glide_in_T):
            return general
        read_out, scale = self._read_out(name), self.molar_mass**power
        coldest = self._T_below_dome if name.endswith("|Q") else 0.0
        is_mean, unstable = name in ("cp0", "sigma"), Phase.UNKNOWN

        def read(values: Solution) -> float:
            is_stable = values[6] is not unstable and (is_mean or not 0 < values[5] < 1)
            if is_stable and values[0] > coldest and (value := read_out(values)[0]) == value:
                return scale * value
            return general(values)

        def read_gas_only(values: Solution) -> float:
            """Programs read cp inside the dome without using it, so there it is NaN and no error."""
            if name == "cv" and 0 < values[5] < 1:  # as in CoolProp, that of the fluid if it stayed one phase
                values = *values[:5], math.nan, Phase.GAS
            if math.isnan(value := read_out(values)[0]) and not is_nan_in_dome(name):
                raise Refusal(f"{key} is not defined for {self._place(values)}", Status.OK)
            return scale * value

        return read if self.has_both_phases else read_gas_only

    def _molar_quality(self, values: Solution) -> float:
        return molar_quality(self.state(values)) if self.is_mixture else values[5]

    def dry_quality(self, keys: tuple[Key, Key], imposed: int, values: Solution | None) -> float:
        (first, _), (second, _) = keys
        if first in _NEITHER_T_NOR_P and second in _NEITHER_T_NOR_P and not self.is_mixture:
            return 10000.0
        if not (self.has_glide_in_T and {first, second} == {"T", "rho"} and imposed == FREE):
            return -1.0
        if not values:
            return math.nan
        v_liquid = self.fluid.props("v", T=values[0], Q=0.0, errors="nan")
        return -1000.0 if 1 < v_liquid / values[2] < 1 + _BESIDE_DOME else -1.0

    def _phase_index(self, values: Solution) -> float:
        is_dry = math.isnan(values[5])
        if is_dry and self._is_critical(values[0], values[1], NEAR_CRITICAL) and values[:3] == self.critical_point[:3]:
            return float(phases.iphase_critical_point)
        return float(FROM_STATE["phase"](self.state(values)))

    def state(self, values: Solution) -> State[float]:
        return State(self.fluid, values[: len(SOLUTION)])

    def saturated(self, values: Solution, Q: int) -> tuple[Substance, Solution]:
        if values[5] == Q:
            return self, values
        if self.has_glide_in_T and len(values) > len(SOLUTION):  # see `PublishedDome.solve`
            return self, values[len(SOLUTION) + Q]
        if not self.is_mixture:
            return self, self._flash({"p": values[1], "Q": float(Q)})
        return self._as_mixture.phase_with(list(self.state(values).phase_compositions()[Q].values()), values, Q)

    def fugacities(self, values: Solution) -> list[float]:
        if self.is_mixture:
            phase, values = self.saturated(values, 1) if 0 < values[5] < 1 else (self._as_mixture, values)
            return phase.fugacities(values)

        def fugacity(state: Solution) -> float:
            return self.point(state).fugacity

        return [self.mean_of_phases(values, fugacity) if 0 < values[5] < 1 else fugacity(values)]

    def wet_derivative(self, values: Solution, of: Key, by: Key, at: Key) -> float:
        names, is_cold = (of.name, by.name, at.name), values[0] < self._T_below_dome
        if (self.has_glide_in_T or is_cold) and names in (("rho", "h", "p"), ("rho", "p", "h")):
            return self.wet_isobar(values).density(values[5])[1 if by.name == "h" else 2]
        if values[5] in (0, 1):  # there a derivative would be the single phase's
            values = self._flash({"p": values[1], "Q": abs(values[5] - _JUST_WET)})
        return math.nan if is_cold else engine_of(self.fluid).read_out_one(values, ("d{}/d{}|{}".format(*names),))[0]

    def envelope(self) -> list[Solution]:
        top, count = limits_of(self.fluid).p_dome, _ENVELOPE_POINTS
        lowest = max(_LOWEST_ENVELOPE_PRESSURE, 1.001 * self.fluid.props("p", T=self.fluid.T_min, Q=0.0))
        rising = (top * (lowest / top) ** (np.linspace(1, 0, count + 1)[:-1] ** 2)).tolist()
        return [self._flash({"p": p, "Q": Q}) for Q, branch in ((1.0, rising), (0.0, rising[::-1])) for p in branch]

    def shortcut(self, keys: tuple[Key, Key], imposed: int) -> Shortcut | None:
        must_be_wet = imposed == phases.iphase_twophase and {key.name for key in keys} == {"T", "p"}
        if must_be_wet or not only_scaled(self.fluid, keys):
            return None
        props: Any = self.fluid.props
        coldest, hottest = self.stated.T_min, self.stated.T_max
        (x, x_scale), (y, y_scale) = ((name, self.fluid.molar_mass**-power) for name, power in keys)
        is_imposed, T_critical = self.uses_imposed_phase(keys, imposed), self.constants["Tcrit"]
        side = SIDES.get(imposed) if is_imposed else None
        below_critical, above_critical = T_critical * (1 - NEAR_CRITICAL), T_critical * (1 + NEAR_CRITICAL)

        def by_pT(p: Any, T: Any) -> Solution | None:
            values = props(_WITH_SUPERHEAT, p=p, T=T, errors="nan")
            # A band of 1e-6 in p is narrower than that in T.
            if type(T := values[0]) is float and coldest <= T <= hottest and not abs(values[7]) < SATURATION_BAND * T:
                is_critical = below_critical < T < above_critical
                return values if not is_critical and (side is None or values[6] is side) else None
            return None

        def by_hp(h: Any, p: Any) -> Solution | None:
            values = props(SOLUTION, p=p, h=h, errors="nan")
            return values if type(T := values[0]) is float and coldest <= T <= hottest else None

        def by_others(a: Any, b: Any) -> Solution | None:
            values = props(SOLUTION, errors="nan", **{x: a * x_scale, y: b * y_scale})
            usual = type(T := values[0]) is float and coldest <= T <= hottest
            return values if usual and (not is_imposed or values[6] is side) else None

        shortcut: Shortcut = by_hp if keys == (("h", 0), ("p", 0)) and side is None else by_others
        if {x, y} == {"p", "T"}:
            shortcut = by_pT if x == "p" else lambda T, p: by_pT(p, T)
        if not self.has_glide_in_T:
            return shortcut
        if "T" in (x, y) and {x, y} & {"rho", "s"}:
            return lambda a, b: None if (found := shortcut(a, b)) is None or found[5] >= 0 else found
        return lambda a, b: None if (found := shortcut(a, b)) is None or self._is_near_top(found) else found

    def _is_near_top(self, values: Solution) -> bool:
        """Tell whether a pseudo-pure fluid's state needs `published_dome`, without reading that for a distant one."""
        low, high = self._top_pressures
        return low < values[1] < high and self.published_dome.covers(values[0], values[1])

    @once
    def _top_pressures(self) -> tuple[float, float]:
        return _BENT_PRESSURES[0] * self.fluid.p_critical, _BENT_PRESSURES[1] * self.fluid.p_critical

    def _our_inputs(self, keys: tuple[Key, Key], a: Any, b: Any) -> dict[str, float]:
        return {name: float(x) for name, x in our_inputs(self.fluid, keys, checked_numbers(a, b)).items()}

    def _extrapolate(self, inputs: dict[str, Any], side: Phase | None) -> Solution | None:
        """Return the state beyond the fluid's range, with a warning, or None if there is none."""
        if self.fluid.model not in _PURE_MODELS:
            return None
        states, phase = self._beyond_range.solve({name: np.array([x]) for name, x in inputs.items()}, side)
        if phase[0] == Phase.UNKNOWN:
            return None
        self.warn_of_extrapolation()
        return (*states[:, 0].tolist(), Phase(phase[0]))

    def _flash(self, inputs: dict[str, Any], side: Phase | None = None) -> Solution:
        """Return the equilibrium state. Only beyond the fluid's range does the imposed `side` count."""
        values = self.fluid.props(SOLUTION, errors="nan", **inputs)
        if math.isnan(values[0]) and inputs.get("p") in self.rounded_ends and "T" not in inputs:
            p = self.fluid.props("p", T=self.rounded_ends[inputs["p"]], Q=inputs.get("Q", 1.0))
            values = self.fluid.props(SOLUTION, errors="nan", **inputs | {"p": p})
        elif self.has_glide_in_T and inputs.get("p") not in self.rounded_ends:
            is_unusual = math.isnan(values[0]) or self._is_near_top(values) or ("T" in inputs and values[5] > 0)
            values = self.published_dome.solve(inputs, values) if is_unusual else values
        if not math.isnan(values[0]):
            return values
        state = self.extended.state(errors="nan", **inputs)
        if may_lie_beyond(self.fluid, inputs, state.status) and (extrapolated := self._extrapolate(inputs, side)):
            return extrapolated
        try:
            state = self.extended.state(errors="raise", **inputs) if state.status else state
        except StateError as error:
            is_shared = is_refused_by_coolprop(self.fluid, inputs, error.status, side is not None)
            raise in_coolprops_words(error, inputs, is_shared, facts_of(self.stated).get("melts", False)) from None
        return tuple(getattr(state, name) for name in SOLUTION)

    def flash_arrays(self, inputs: dict[str, Any]) -> State[Any]:
        """Return the equilibrium states for one-dimensional inputs, with NaN for the bad ones."""
        state = self.fluid.state(**inputs, errors="nan")
        state = self.extended.state(**inputs, errors="nan") if state.status.any() else state
        if not state.status.any() or self.fluid.model not in _PURE_MODELS:
            return state
        refused = np.flatnonzero(np.isin(state.status, OUT_OF_RANGE))
        if "p" in inputs and "T" not in inputs:  # `solve` moves these pressures onto the dome
            refused = refused[~np.isin(inputs["p"][refused], list(self.rounded_ends))]
        if not refused.size:
            return state
        states, phase = self._beyond_range.solve({name: x[refused] for name, x in inputs.items()})
        status = np.where(phase == Phase.UNKNOWN, state.status[refused], Status.OK)
        if not status.all():
            self.warn_of_extrapolation()
        fields = tuple(getattr(state, name).copy() for name in STORED)
        for field, values in zip(fields, (*states, phase, status), strict=True):
            field[refused] = values
        return State(self.extended, fields)

    def _refuse_saturation(self, p: float, T: float) -> None:
        """It first looks at the fitted curve, which spares most fluids the compilation of a saturation flash."""
        fluid, model = self.fluid, engine_of(self.fluid).model
        if T > model.boundary.T_sat or (T > fluid.T_min and abs(model.dew_pressure(T) - p) > 2 * SATURATION_BAND * p):
            return
        is_cold = T < fluid.T_min + _COLD_LINE * (fluid.T_critical - fluid.T_min) and facts_of(fluid)
        remedy = "Give Q in place of one of them, or impose a phase."
        refuse_saturation(fluid, p, T, remedy, _ON_THE_LINE if is_cold else SATURATION_BAND)

    def solve(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int) -> Solution:
        fluid, inputs = self.fluid, self._our_inputs(keys, a, b)
        is_pT, is_imposed = inputs.keys() == {"T", "p"}, self.uses_imposed_phase(keys, imposed)
        if is_pT and self._is_critical(inputs["T"], inputs["p"], _AT_CRITICAL):
            return self.critical_point
        side = SIDES.get(imposed) if is_imposed else None
        if is_imposed and "rho" in inputs and self.has_both_phases:
            values, side = self.one_phase_at(inputs["T"], inputs["rho"], imposed), None
        else:
            values = self._flash(inputs, side)
        phase = values[6]
        if is_pT and side is None:
            self._refuse_saturation(inputs["p"], inputs["T"])
            if imposed == phases.iphase_twophase and phase != Phase.TWO_PHASE:
                raise StateError(f"{fluid.name} is not two-phase at p = {values[1]:.8g} Pa and T = {values[0]:.8g} K")
        if side is not None and phase != side and (phase == Phase.TWO_PHASE or values[0] < fluid.T_critical):
            is_cold = values[0] < self._T_below_dome  # there is no saturated state to start from
            point_at = self.point_at if self.has_both_phases else None
            values = (is_cold and self._extrapolate(inputs, side)) or metastable(fluid, point_at, side, inputs)
        if values[0] > self.stated.T_max or (values[0] < self.stated.T_min and phase == Phase.GAS):
            self.warn_of_extrapolation()
        return values

    def solve_near(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int, guesses: Any) -> Solution:
        inputs = self._our_inputs(keys, a, b)
        side = side_of_guess(self.fluid, guesses.rhomolar) if inputs.keys() == {"T", "p"} else None
        if side is not None and imposed == FREE:
            with contextlib.suppress(StateError):
                return self.solve(keys, a, b, phases.iphase_gas if side == Phase.GAS else phases.iphase_liquid)
        if "Q" in inputs and not inputs.keys() & {"T", "p"}:
            (name,), Q = inputs.keys() - {"Q"}, inputs["Q"]
            if T := saturation_temperature_near(self.fluid, name, inputs[name], Q, guesses.T):
                return self._flash({"T": T, "Q": Q})
        return self.solve(keys, a, b, imposed)

    def warn_of_extrapolation(self) -> None:
        self._warn_of_extrapolation(self.stated.T_min, self.stated.T_max, self.stated.p_max)


coolprop_fluid = cache_of_fluids(CoolPropFluid)
