"""A fluid that follows CoolProp's rules: what is refused, how far it extrapolates, and what an imposed phase does."""

import collections
import contextlib
import functools
import math
import numbers
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.state import STORED, State
from ..._api.substance import check_name, engine_of, is_flashed_directly
from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.once import once
from ..._base.quantities import QUANTITIES, Group
from ..._base.recent import cache_of_fluids
from ..._runtime.engine import SOLUTION
from ..._runtime.shortcuts.registry import read_out_function
from .._enums import KEYS_OF, phases
from .._keys import CONSTANTS, FROM_STATE, Key, input_keys, output_key
from .._names import facts_of, with_widest_range
from .beyond_range import OUT_OF_RANGE, BeyondRange
from .guesses import saturation_temperature_near, side_of_guess
from .one_phase import metastable
from .quality import molar_quality, only_scaled, our_inputs

Solution = tuple[Any, ...]
"""One solved state. Its first items are T, p, v, h, s, Q and the phase."""
Shortcut = Callable[[Any, Any], Solution | None]
"""It solves a state from two inputs. It returns None for an unusual state, which `CoolPropFluid.solve` handles."""

SATURATION_BAND = 1e-6  # relative, in pressure: where CoolProp refuses (p,T)
NEAR_CRITICAL = 1e-8  # relative, in T: so close to the critical point, (p,T) is not refused as saturated
_AT_CRITICAL = 1e-10  # relative, in T and p: where CoolProp takes (p,T) for the critical point itself
_ABOVE_CRITICAL = (0.0, *(10.0**n for n in range(-15, -8)))  # relative, in T: see `critical_point`
_ROUNDING = 1e-9  # relative, in T: how far the end of the dome may be missed
FREE = phases.iphase_not_imposed
_RATINGS = ("GWP20", "GWP100", "GWP500", "ODP")
_SIDES = dict.fromkeys((phases.iphase_gas, phases.iphase_supercritical_gas), Phase.GAS)
_SIDES |= dict.fromkeys((phases.iphase_liquid, phases.iphase_supercritical_liquid), Phase.LIQUID)
_WITH_SUPERHEAT = (*SOLUTION, "superheat")
_PURE_MODELS = ("helmholtz", "pseudo-pure")
_COMPAT = __name__.rsplit(".", 2)[0]
_warned: set[str] = set()
REFERENCES: dict[Fluid, str | None] = {}
"""The reference state that `set_reference_state` has chosen for each fluid."""


def refuse_saturation(fluid: Fluid, p: float, T: float, remedy: str) -> None:
    """Raise a StateError if (p,T) lies on the saturation line, where the two do not fix a state.

    Programs catch this error from CoolProp, and then choose the liquid or the vapour themselves.
    """
    if is_flashed_directly(fluid):  # its bubble and dew lines lie apart
        return
    if fluid.model != "mixture" and abs(T - fluid.T_critical) < NEAR_CRITICAL * T:
        return
    if all(abs(fluid.props("p", T=T, Q=Q, errors="nan") - p) < SATURATION_BAND * p for Q in (0.0, 1.0)):
        raise StateError(
            f"{fluid.name} at p = {p:.8g} Pa and T = {T:.8g} K is on the saturation line, where these two do not fix a "
            f"state. {remedy}",
            Status.UNDERDETERMINED,
        )


def wet(values: Solution) -> Solution:
    """Return the solution if it is two-phase or saturated, and otherwise raise a ValueError."""
    if math.isnan(values[5]):
        raise ValueError("this needs a two-phase or saturated state; give Q as one of the inputs")
    return values


def is_constant(key: str) -> bool:
    return key in CONSTANTS or key in _RATINGS


def is_nan_in_dome(name: str) -> bool:
    """Tell whether a property is NaN inside the dome, with no error.

    CoolProp gives some number there, so programs read it even though they do not use it.
    """
    return name in QUANTITIES and QUANTITIES[name].group in (Group.RESPONSE, Group.CURVATURE) and name != "a"


class CoolPropFluid:
    """It solves states and reads their properties, for `PropsSI` and `AbstractState`.

    `stated` is the fluid with its ordinary range. `extended` is the same fluid, extrapolated, on the chosen
    reference state.
    """

    def __init__(self, stated: Fluid, reference: str | None) -> None:
        self.stated, self.extended = stated, with_widest_range(stated, reference)
        self._T_below_dome = engine_of(stated).model.boundary.T_min * (1 - _ROUNDING)
        self.constant = functools.cache(self._constant)
        self.reader = functools.cache(self._reader)
        self.shortcuts: dict[int, dict[int, Shortcut]] = collections.defaultdict(dict)
        """The shortcuts that an `AbstractState` has needed so far, by imposed phase and input pair."""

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
        T, p, rho = (self.constant(key) for key in ("Tcrit", "pcrit", "rhocrit"))
        for excess in _ABOVE_CRITICAL:
            state = self.extended.state(T=T * (1 + excess), rho=rho)
            solution = state.T, p, state.v, state.h, state.s, math.nan, Phase.SUPERCRITICAL
            if self.state(solution).cp > 0:
                break
        return solution

    def _is_critical(self, T: float, p: float, tolerance: float) -> bool:
        if self.extended.model not in _PURE_MODELS:
            return False
        return abs(T - self.constant("Tcrit")) <= tolerance * T and abs(p - self.constant("pcrit")) <= tolerance * p

    @once
    def _beyond_range(self) -> BeyondRange:
        return BeyondRange(self.extended, self.stated)

    def _constant(self, key: str) -> float:
        for stored, figure in facts_of(self.stated).get("figures", {}).items():
            if CONSTANTS.get(stored, stored) == CONSTANTS.get(key, key):
                return figure
        if key not in CONSTANTS:
            raise ValueError(f"{key!r} is not a constant that is known for {self.stated.name}")
        if math.isnan(value := float(CONSTANTS[key](self.stated))):
            raise ValueError(f"{self.stated.name} has no {key}, because no critical point was found for it")
        return value

    def _reader(self, key: str) -> Callable[[Solution], float]:
        """Make the function that reads one of CoolProp's keys from a solution."""
        if is_constant(key):
            return lambda _: self.constant(key)
        fluid, (name, power) = self.extended, output_key(key)
        scale = fluid.molar_mass**power
        if name == "Q" and fluid.model == "mixture":
            return lambda values: molar_quality(self.state(values)) if values[5] >= 0 else -1.0
        if name == "Q":
            return lambda values: values[5] if values[5] >= 0 else -1.0
        if name == "Qmass":
            return lambda values: wet(values)[5]
        if name == "phase":
            return self._phase_index
        if name in FROM_STATE:
            return lambda values: scale * float(FROM_STATE[name](self.state(values)))
        if name == "rho":
            return lambda values: scale / values[2]
        if name in SOLUTION:
            index = SOLUTION.index(name)
            return lambda values: scale * values[index]
        check_name(fluid, name)
        read_out = functools.partial(read_out_function(), engine_of(fluid).linked(False).request(None, (name,)))
        if name == "cv":  # inside the dome CoolProp's is that of the fluid if it stayed one phase
            return lambda values: (
                scale * read_out((*values[:5], math.nan, Phase.GAS) if 0 < values[5] < 1 else values)[0]
            )

        def read(values: Solution) -> float:
            value = math.nan if "|" in name and self.lacks_slope(name, values[0], values[5]) else read_out(values)[0]
            if value != value and not is_nan_in_dome(name):
                where = f"Q = {values[5]:.6g}" if values[5] >= 0 else "outside the dome"
                at = f"T = {values[0]:.8g} K and p = {values[1]:.8g} Pa ({where})"
                raise StateError(f"{key} of {fluid.name} is not defined at {at}", Status.OK)
            return scale * value

        return read

    def _phase_index(self, values: Solution) -> float:
        is_dry = math.isnan(values[5])
        if is_dry and self._is_critical(values[0], values[1], NEAR_CRITICAL) and values[:3] == self.critical_point[:3]:
            return float(phases.iphase_critical_point)
        return float(FROM_STATE["phase"](self.state(values)))

    def lacks_slope(self, derivative: str, T: Any, Q: Any) -> Any:
        """Tell whether a derivative needs the slopes of the saturation line below the triple point, where it ends."""
        needs_line = Q >= 0 if derivative.endswith("|Q") else (Q > 0) & (Q < 1)
        return needs_line & (T < self._T_below_dome)

    def state(self, values: Solution) -> State[float]:
        return State(self.extended, values[: len(SOLUTION)])

    def uses_imposed_phase(self, keys: tuple[Key, Key], imposed: int) -> bool:
        """Tell whether an imposed phase counts for this pair. For any other, CoolProp finds the equilibrium."""
        pairs = ({"T", "p"}, {"T", "rho"}, *(({"p", "h"}, {"p", "s"}) if self.extended.model == "mixture" else ()))
        return imposed not in (FREE, phases.iphase_twophase) and {key.name for key in keys} in pairs

    def shortcut(self, keys: tuple[Key, Key], imposed: int) -> Shortcut | None:
        """Make a fast function for the usual states of this pair, or return None if the pair has none."""
        must_be_wet = imposed == phases.iphase_twophase and {key.name for key in keys} == {"T", "p"}
        if must_be_wet or not only_scaled(self.extended, keys):
            return None
        props: Any = self.extended.props
        coldest, hottest = self.stated.T_min, self.stated.T_max
        (x, x_scale), (y, y_scale) = ((name, self.extended.molar_mass**-power) for name, power in keys)
        side = _SIDES.get(imposed) if self.uses_imposed_phase(keys, imposed) else None
        has_glide = is_flashed_directly(self.stated)  # so (p,T) needs no look at the dew point or the critical point
        T_critical = math.nan if has_glide else self.constant("Tcrit")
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
            return values if usual and (side is None or values[6] is side) else None

        if {x, y} == {"p", "T"} and not has_glide:
            return by_pT if x == "p" else lambda T, p: by_pT(p, T)
        return by_hp if keys == (("h", 0), ("p", 0)) and side is None else by_others

    def _our_inputs(self, keys: tuple[Key, Key], a: Any, b: Any) -> dict[str, float]:
        if not all(isinstance(x, numbers.Real) or getattr(x, "shape", None) == () for x in (a, b)):
            raise TypeError(f"the two inputs must be numbers, not {a!r} and {b!r}")
        return our_inputs(self.extended, keys, (float(a), float(b)))

    def _extrapolate(self, inputs: dict[str, Any], side: Phase | None) -> Solution | None:
        """Return the state beyond the fluid's range, with a warning, or None if there is none."""
        if self.extended.model not in _PURE_MODELS:
            return None
        states, phase = self._beyond_range.solve({name: np.array([x]) for name, x in inputs.items()}, side)
        if phase[0] == Phase.UNKNOWN:
            return None
        self.warn_of_extrapolation()
        return (*states[:, 0].tolist(), Phase(phase[0]))

    def _flash(self, inputs: dict[str, Any], side: Phase | None = None) -> Solution:
        """Return the equilibrium state. Only beyond the fluid's range does the imposed `side` count."""
        fluid = self.extended
        values = fluid.props(SOLUTION, errors="nan", **inputs)
        if not math.isnan(values[0]):
            return values
        if inputs.get("p") in self.rounded_ends and "T" not in inputs:
            p = fluid.props("p", T=self.rounded_ends[inputs["p"]], Q=inputs.get("Q", 1.0))
            values = fluid.props(SOLUTION, errors="nan", **inputs | {"p": p})
            if not math.isnan(values[0]):
                return values
        status = fluid.state(errors="nan", **inputs).status
        if status in OUT_OF_RANGE and (extrapolated := self._extrapolate(inputs, side)):
            return extrapolated
        state = fluid.state(errors="raise", **inputs)
        return tuple(getattr(state, name) for name in SOLUTION)

    def flash_arrays(self, inputs: dict[str, Any]) -> State[Any]:
        """Return the equilibrium states for one-dimensional inputs, with NaN for the bad ones."""
        state = self.extended.state(**inputs, errors="nan")
        if not state.status.any() or self.extended.model not in _PURE_MODELS:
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

    def at_quality(self, values: Solution, Q: float) -> Solution:
        """Return the wet state of quality Q at the pressure of this state."""
        return self._flash({"p": values[1], "Q": Q})

    def solve(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int) -> Solution:
        """Return the state that CoolProp gives for two inputs and an imposed phase, or raise a ValueError."""
        fluid, inputs = self.extended, self._our_inputs(keys, a, b)
        is_pT = inputs.keys() == {"T", "p"}
        if is_pT and self._is_critical(inputs["T"], inputs["p"], _AT_CRITICAL):
            return self.critical_point
        side = _SIDES.get(imposed) if self.uses_imposed_phase(keys, imposed) else None
        values = self._flash(inputs, side)
        phase = values[6]
        if is_pT and side is None:
            refuse_saturation(fluid, inputs["p"], inputs["T"], "Give Q in place of one of them, or impose a phase.")
            if imposed == phases.iphase_twophase and phase != Phase.TWO_PHASE:
                raise StateError(f"{fluid.name} is not two-phase at p = {values[1]:.8g} Pa and T = {values[0]:.8g} K")
        if side is not None and phase != side and (phase == Phase.TWO_PHASE or values[0] < fluid.T_critical):
            is_cold = values[0] < self._T_below_dome  # there is no saturated state to start from
            values = (is_cold and self._extrapolate(inputs, side)) or metastable(fluid, side, inputs)
        if values[0] > self.stated.T_max or (values[0] < self.stated.T_min and phase == Phase.GAS):
            self.warn_of_extrapolation()
        return values

    def solve_near(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int, guesses: Any) -> Solution:
        """Return what `solve` does, unless the guesses point to another state that has the same inputs."""
        inputs = self._our_inputs(keys, a, b)
        side = side_of_guess(self.extended, guesses.rhomolar) if inputs.keys() == {"T", "p"} else None
        if side is not None and imposed == FREE:
            with contextlib.suppress(StateError):
                return self.solve(keys, a, b, phases.iphase_gas if side == Phase.GAS else phases.iphase_liquid)
        if "Q" in inputs and not inputs.keys() & {"T", "p"}:
            (name,), Q = inputs.keys() - {"Q"}, inputs["Q"]
            if T := saturation_temperature_near(self.extended, name, inputs[name], Q, guesses.T):
                return self._flash({"T": T, "Q": Q})
        return self.solve(keys, a, b, imposed)

    def warn_of_extrapolation(self) -> None:
        """Warn once for each fluid, at the line of the caller's program."""
        if (stated := self.stated).name in _warned:
            return
        _warned.add(stated.name)
        level, frame = 1, sys._getframe()
        while frame.f_back and str(frame.f_globals.get("__package__")).startswith(_COMPAT):
            level, frame = level + 1, frame.f_back
        span = f"{stated.T_min:g} to {stated.T_max:g} K and up to {stated.p_max:g} Pa"
        warnings.warn(f"{stated.name} is extrapolated beyond the range of its equation, {span}", stacklevel=level)


on_reference = cache_of_fluids(CoolPropFluid)


def coolprop_fluid(stated: Fluid) -> CoolPropFluid:
    """Return the fluid on the reference state that `set_reference_state` last chose for it."""
    return on_reference(stated, REFERENCES.get(stated))


def keys_of_pair(pair: int) -> tuple[Key, Key]:
    if pair not in KEYS_OF:
        raise (ValueError if pair == 0 else TypeError)(f"{pair!r} is not an input pair, such as PT_INPUTS")
    return input_keys(*KEYS_OF[pair])
