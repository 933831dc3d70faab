"""CoolProp's constants and outputs for the solved states of a `Fluid`."""

import functools
import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.state import State
from ..._api.substance import check_name, engine_of, limits_of
from ..._base.codes import Phase, Status
from ..._base.errors import UnsupportedPropertyError
from ..._base.once import once
from ..._base.quantities import QUANTITIES, Group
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
from .components import components_of
from .coolprop_mixture import CoolPropMixture
from .quality import molar_quality
from .refusals import tell_of_mixing_rule, without_correlation
from .substance import (
    FREE,
    FROM_SOLUTION,
    STORED_CONSTANTS,
    Reader,
    Solution,
    Substance,
    mean_shift,
)

SATURATION_BAND = 1e-6  # relative, in pressure: where CoolProp refuses (p,T)
NEAR_CRITICAL = 1e-8  # relative, in T: so close to the critical point, (p,T) is not refused as saturated
PURE_MODELS = ("helmholtz", "pseudo-pure")
_ABOVE_CRITICAL = (0.0, *(10.0**n for n in range(-15, -8)))  # relative, in T: see `critical_point`
_ROUNDING = 1e-9  # relative, in T: how far the end of the dome may be missed
_BESIDE_DOME = 0.05  # relative, in density: where CoolProp looks at a pseudo-pure dome to name the phase of (T,rho)
_JUST_WET = 1e-13  # a quality that is inside the dome, but no different from its edge in any property
_ENVELOPE_POINTS = 100  # on each branch
_LOWEST_ENVELOPE_PRESSURE = 100.0  # Pa, where CoolProp starts
_NEITHER_T_NOR_P = frozenset(("rho", "h", "s", "u"))


def is_nan_in_dome(name: str) -> bool:
    """Tell whether a gas-only model gives NaN for a property inside the dome, where CoolProp's fluids give a number."""
    return name in QUANTITIES and QUANTITIES[name].group in (Group.RESPONSE, Group.CURVATURE) and name != "a"


class FluidOutputs(Substance):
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

    def warn_of_extrapolation(self) -> None:
        self._warn_of_extrapolation(self.stated.T_min, self.stated.T_max, self.stated.p_max)

    @abstractmethod
    def _flash(self, inputs: dict[str, Any]) -> Solution:
        """Return the equilibrium state for this library's inputs."""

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
        if self.fluid.model not in PURE_MODELS:
            return False
        return abs(T - self.constants["Tcrit"]) <= tolerance * T and abs(p - self.constants["pcrit"]) <= tolerance * p

    @once
    def _as_mixture(self) -> CoolPropMixture:
        """A named blend on the direct flash, which knows its components."""
        z = self.mole_fractions()
        return CoolPropMixture(components_of(tuple(z), (), False), list(z.values()), self.shifts)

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
        if self.is_mixture:
            tell_of_mixing_rule(name, list(self.mole_fractions()))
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
