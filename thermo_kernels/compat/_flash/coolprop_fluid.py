"""A `Fluid` that follows CoolProp's rules: what is refused, how far it extrapolates, and what an imposed phase does."""

import contextlib
import functools
import math
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.state import STORED, State
from ..._api.substance import engine_of, is_flashed_directly
from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.once import once
from ..._base.recent import cache_of_fluids
from ..._runtime.engine import SOLUTION
from .._enums import phases
from .._errors import BriefError, BriefRefusal, Refusal
from .._keys import Key
from .._names import facts_of
from .beyond_range import OUT_OF_RANGE, BeyondRange, may_lie_beyond
from .fluid_outputs import NEAR_CRITICAL, PURE_MODELS, SATURATION_BAND, FluidOutputs
from .fluid_shortcuts import is_on_side, metastable, to_equilibrium, to_imposed_phase, to_one_phase_at_density
from .guesses import saturation_temperature_near, side_of_guess
from .published_dome import PublishedDome
from .quality import only_scaled, our_inputs
from .refusals import is_refused_by_coolprop, key_words
from .substance import (
    FREE,
    SIDES,
    Shortcut,
    Solution,
    checked_numbers,
)

_AT_CRITICAL = 1e-10  # relative, in T and p: where CoolProp takes (p,T) for the critical point itself
_COLD_LINE = 0.1  # of the way from the triple point to the critical point; below, CoolProp has no such band
_ON_THE_LINE = 1e-12  # relative, in pressure: where rounding decides on which side (p,T) lies
_BENT_PRESSURES = 0.9, 1.01  # times the critical one; the bent part of every pseudo-pure dome lies between them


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


class CoolPropFluid(FluidOutputs):
    """It adds the solving of states to their outputs."""

    _has_met_saturation = False

    @once
    def rounded_ends(self) -> dict[float, float]:
        """The temperatures at CoolProp's stored triple and critical pressures, which are rounded and may miss the
        dome.
        """
        figures, ends = facts_of(self.stated).get("figures", {}), {"p_triple": "T_min", "p_critical": "T_critical"}
        return {figures[key]: getattr(self.stated, name) for key, name in ends.items() if key in figures}

    @once
    def _beyond_range(self) -> BeyondRange:
        return BeyondRange(self.extended, self.stated)

    @once
    def published_dome(self) -> PublishedDome:
        """Only a pseudo-pure fluid has one."""
        return PublishedDome(self.stated, self.point_at, self.constants["pcrit"])

    def shortcut(self, keys: tuple[Key, Key], imposed: int) -> Shortcut | None:
        must_be_wet = imposed == phases.iphase_twophase and {key.name for key in keys} == {"T", "p"}
        if must_be_wet or not only_scaled(self.fluid, keys):
            return None
        names = {key.name for key in keys}
        if not self.uses_imposed_phase(keys, imposed):
            shortcut = to_equilibrium(self, keys)
        elif "rho" in names and self.has_both_phases:
            return to_one_phase_at_density(self, keys, imposed)
        else:
            shortcut = to_imposed_phase(self, keys, SIDES[imposed]) if imposed in SIDES else to_equilibrium(self, keys)
        if not self.has_glide_in_T:
            return shortcut
        if "T" in names and names & {"rho", "s"}:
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

    def _hot_gas(self, inputs: dict[str, Any]) -> Solution | None:
        """Solve (T,p) above the range without the overhead of arrays, since combustion asks for many such states."""
        T, p = inputs.get("T", 0.0), inputs.get("p", 0.0)
        if not (self.stated.T_max < T < math.inf and 0 < p < self.stated.p_critical):
            return None
        at = self.point_at(T, p / (self._R * T)).solve(inputs)
        return (T, p, 1 / at.rho, at["h"], at["s"], math.nan, Phase.GAS) if at else None

    def _extrapolate(self, inputs: dict[str, Any], side: Phase | None) -> Solution | None:
        """Return the state beyond the fluid's range, with a warning, or None if there is none."""
        if self.fluid.model not in PURE_MODELS:
            return None
        if hot_gas := self._hot_gas(inputs):
            self.warn_of_extrapolation()
            return hot_gas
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
        if not (status := state.status):
            return state.T, state.p, state.v, state.h, state.s, state.Q, state.phase
        is_imposed = side is not None
        if may_lie_beyond(self, inputs, status, is_imposed) and (extrapolated := self._extrapolate(inputs, side)):
            return extrapolated
        words = key_words(inputs, status, facts_of(self.stated).get("melts", False))
        kind = BriefRefusal if is_refused_by_coolprop(self.fluid, inputs, status, is_imposed) else BriefError
        raise kind(words, status, functools.partial(self._why_refused, inputs))

    def _why_refused(self, inputs: dict[str, Any]) -> str:
        try:
            self.extended.state(errors="raise", **inputs)
        except StateError as error:
            return str(error)
        return ""

    def flash_arrays(self, inputs: dict[str, Any]) -> State[Any]:
        """Return the equilibrium states for one-dimensional inputs, with NaN for the bad ones."""
        state = self.fluid.state(**inputs, errors="nan")
        state = self.extended.state(**inputs, errors="nan") if state.status.any() else state
        if not state.status.any() or self.fluid.model not in PURE_MODELS:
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
        if T > model.boundary.T_sat:
            return
        if (
            not self._has_met_saturation
            and T > fluid.T_min
            and abs(model.dew_pressure(T) - p) > 2 * SATURATION_BAND * p
        ):
            return
        self._has_met_saturation = True  # the flash is compiled from here on, and is faster than the fitted curve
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
            values = self.one_phase_at(inputs["T"], inputs["rho"], imposed)
        elif side is not None:
            values = self._in_phase(inputs, side)
        else:
            values = self._flash(inputs)
        if is_pT and side is None:
            self._refuse_saturation(inputs["p"], inputs["T"])
            if imposed == phases.iphase_twophase and values[6] != Phase.TWO_PHASE:
                raise StateError(f"{fluid.name} is not two-phase at p = {values[1]:.8g} Pa and T = {values[0]:.8g} K")
        if values[0] > self.stated.T_max or (values[0] < self.stated.T_min and values[6] == Phase.GAS):
            self.warn_of_extrapolation()
        return values

    def _in_phase(self, inputs: dict[str, float], side: Phase) -> Solution:
        """Return the gas or the liquid, metastable if need be. A stable one needs no spinodal, so it is tried first."""
        is_cold = inputs.get("T", math.inf) < self.stated.T_min
        fluid, is_never_stable = self.extended if is_cold else self.fluid, is_cold or inputs.get("p", 1.0) <= 0
        if side == Phase.LIQUID and is_never_stable and (found := metastable(fluid, side, inputs)):
            if is_cold:
                self.warn_of_extrapolation()
            return found
        values = self._flash(inputs, side)
        if is_on_side(values, side, self.fluid.T_critical):
            return values
        if found := metastable(fluid, side, inputs):
            return found
        if is_cold and (found := self._extrapolate(inputs, side)):
            return found
        given = " and ".join(f"{name} = {value:.8g}" for name, value in inputs.items())
        raise StateError(
            f"{self.name} cannot be a {side.name.lower()} at {given}, even a metastable one. Impose no phase."
        )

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


coolprop_fluid = cache_of_fluids(CoolPropFluid)
