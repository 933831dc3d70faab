"""States of a pure fluid that lie beyond even the extrapolated range of its `Fluid`.

CoolProp follows the equation of state to any temperature that is given, to pressures above the highest stated one, and
below the triple point. Programs rely on that, for example to tabulate a fuel's enthalpy up to flame temperatures.

The functions here take one-dimensional arrays. They return a table with a column for each state and the rows T, p, v,
h, s and Q. The column is NaN where there is no state.
"""

from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.substance import engine_of
from ..._base.codes import Phase, Status
from ..._loading.extrapolation import extrapolated
from ..._loading.model import HOTTEST_EXTRAPOLATION
from ..._runtime.arrays import Array
from ..._runtime.calls import compute
from ..._runtime.input_pairs import pair_of
from ..._simd.toolchain import with_compiler
from .._names import facts_of
from .fluid_outputs import FluidOutputs
from .newton_kernel import solve_from_guess

OUT_OF_RANGE = (
    Status.T_TOO_LOW,
    Status.T_TOO_HIGH,
    Status.P_TOO_LOW,
    Status.P_TOO_HIGH,
    Status.TOO_DENSE,
    Status.SOLID,
    Status.NO_SOLUTION,
)
"""The refusals after which the equation may still have a state."""

_T, _P, _V, _H, _S, _Q = range(6)
_ROW_OF = {"T": _T, "p": _P, "v": _V, "h": _H, "s": _S}
_THIN_GAS = 1e-6  # of the critical density; a search along an isotherm starts there
_LOWEST_Z_OF_COLD_GAS = 0.5  # below the triple point, a root with a lower Z belongs to a false loop of the equation
_MOST_SATURATION_STEPS = 20
_EQUAL_GIBBS_ENERGIES = 1e-10  # their difference over R T, which is the relative error of the vapour pressure


def may_lie_beyond(substance: FluidOutputs, inputs: dict[str, float], status: Status, is_imposed: bool) -> bool:
    """Tell whether a search could find one refused state. Programs probe for the range, and a search takes long."""
    fluid, p = substance.stated, inputs.get("p", 0.0)
    if status not in OUT_OF_RANGE:
        return False
    if "Q" in inputs:
        return "T" in inputs or 0 < p <= fluid.p_critical
    if p > fluid.p_max:
        return True
    if "T" in inputs:
        has_ice = status == Status.T_TOO_LOW and engine_of(fluid).model.ice_line
        is_solid = "p" in inputs and (status == Status.SOLID or has_ice) and facts_of(fluid).get("melts")
        return is_imposed or not is_solid
    if status == Status.T_TOO_HIGH:
        return substance.extended.T_max < HOTTEST_EXTRAPOLATION * fluid.T_max
    return status != Status.T_TOO_LOW or inputs.keys() in ({"p", "rho"}, {"h", "s"})


class BeyondRange:
    """The solver for one pure or pseudo-pure fluid. `fluid` is the extrapolated one, and `stated` the ordinary one."""

    def __init__(self, fluid: Fluid, stated: Fluid) -> None:
        self._fluid, self.model = fluid, extrapolated(engine_of(fluid).model)
        self._T_triple, self._hottest = self.model.boundary.T_min, HOTTEST_EXTRAPOLATION * stated.T_max
        self._melts = facts_of(stated).get("melts", False)
        self._rho_liquid = 1 / fluid.props("v", T=self._T_triple, Q=0.0)
        self._linked = engine_of(fluid).linked(True)
        with_compiler(lambda: self._linked.link_formula("point"))

    def solve(self, inputs: dict[str, Array], side: Phase | None = None) -> tuple[Array, Array]:
        """Return the table of states and their phases. `side` is the phase that is imposed, if there is one."""
        with np.errstate(all="ignore"):
            given = {"v" if name == "rho" else name: 1 / x if name == "rho" else x for name, x in inputs.items()}
            if "Q" in given:
                states = self._at_quality(given)
            elif "T" in given:
                states = self._at_temperature(given, side)
            else:
                states = self._at_unknown_temperature(given)
            states[:, ~np.isfinite(states[:_Q]).all(axis=0)] = np.nan
            return states, self._phases(states)

    def _phases(self, states: Array) -> Array:
        fluid, T = self._fluid, states[_T]
        cases = {
            Phase.UNKNOWN: np.isnan(T),
            Phase.TWO_PHASE: states[_Q] >= 0,
            Phase.SUPERCRITICAL: (T >= fluid.T_critical) & (states[_P] >= fluid.p_critical),
            Phase.LIQUID: (T < fluid.T_critical) & (states[_V] * self.model.rho_critical < 1),
        }
        return np.select(list(cases.values()), list(cases), Phase.GAS).astype(np.int8)

    def _newton(self, given: dict[str, Array], T: Any, rho: Any) -> Array:
        """Solve for one phase, from initial guesses of T and rho. A guess of NaN skips that state."""
        pair = pair_of(given)
        if "v" in given:
            rho = np.where(np.isnan(rho), np.nan, 1 / given["v"])
        values = [given[name] for name in pair.names]
        *rows, _ = compute(solve_from_guess, [self._linked.address, pair.held, pair.sought], [*values, T, rho], 5)
        states = np.array([*rows, np.full_like(rows[0], np.nan)])
        for name in given.keys() & _ROW_OF.keys():  # a liquid's p is too sensitive to be recomputed from its density
            states[_ROW_OF[name]] = np.where(np.isnan(rows[_T]), np.nan, given[name])
        return states

    def _ideal_density(self, T: Any, p: Any) -> Array:
        return p / (self.model.equation.R * T)

    def _estimated_vapor_pressure(self, T: Array) -> Array:
        a, b, c = self.model.cold_gas_limit or (np.nan,) * 3
        return np.exp(a + b / T + c * np.log(T))

    def _is_solid(self, states: Array) -> Array:
        """Tell which states are beyond the melting line. CoolProp refuses them only if it knows that line."""
        T, p, line = states[_T], states[_P], self.model.melting_line
        if not self._melts:
            return np.zeros(T.shape, bool)
        if line is None:
            return T < self._T_triple
        if not ((T <= line.edges[-1]) | (p > self._fluid.p_max)).any():  # this only saves time
            return np.zeros(T.shape, bool)
        # Above its last point the line is continued as a power law, as Simon's equation is.
        T_end = line.edges[-2:]
        p_end = line(T_end)[0]
        exponent = np.log(p_end[1] / p_end[0]) / np.log(T_end[1] / T_end[0])
        p_melting = np.where(T > T_end[1], p_end[1] * (T / T_end[1]) ** exponent, line(T.clip(*line.edges[[0, -1]]))[0])
        # Helium and hydrogen have a line that goes on below the lowest temperature of their equation.
        T_start, (p_start, slope) = line.edges[0], (curve(line.edges[0])[0] for curve in (line, line.derivative()))
        p_cold = 0.0 if self.model.ice_line else p_start + slope * (T - T_start)
        return p > np.where(T < self._T_triple, p_cold, p_melting)

    def _cold_saturation(self, name: str, value: Array) -> tuple[Array, Array]:
        """Return the supercooled liquid and its vapour at the given 'T' or 'p', below the triple point.

        Newton's method makes their Gibbs energies equal. A pseudo-pure fluid has no such states, because its
        saturation line does not follow from its equation.
        """
        is_cold = (value > 0) & (value < (self._T_triple if name == "T" else self.model.p_sat_min))
        value = np.where(is_cold & (self._fluid.model == "helmholtz"), value, np.nan)
        T, p = (value, self._estimated_vapor_pressure(value)) if name == "T" else (self._T_triple + 0 * value, value)
        for _ in range(_MOST_SATURATION_STEPS):
            liquid = self._newton({"T": T, "p": p}, T, self._rho_liquid)
            # At a given p the first T is too warm, so this gas is superheated and always exists.
            vapor = self._newton({"T": T, "p": p}, T, self._ideal_density(T, p))
            dv, dh, ds = vapor[_V:_Q] - liquid[_V:_Q]
            dg = dh - T * ds
            unsettled = np.abs(dg) > _EQUAL_GIBBS_ENERGIES * self.model.equation.R * T
            if not unsettled.any():
                break
            if name == "T":
                p = np.where(unsettled, p * np.exp(-dg / (p * dv)), p)
            else:
                T = np.where(unsettled, T + dg / ds, T)
        failed = unsettled | np.isnan(dg)
        return np.where(failed, np.nan, liquid), np.where(failed, np.nan, vapor)

    def _at_quality(self, given: dict[str, Array]) -> Array:
        (name,), Q = given.keys() - {"Q"}, given["Q"]
        if name not in ("T", "p"):
            return np.full((_Q + 1, Q.size), np.nan)
        return _wet_states(*self._cold_saturation(name, given[name]), Q)

    def _at_temperature(self, given: dict[str, Array], side: Phase | None) -> Array:
        (name,), T = given.keys() - {"T"}, np.where(given["T"] > 0, given["T"], np.nan)
        value = np.where(given[name] > 0, given[name], np.nan) if name in ("p", "v") else given[name]
        given, rho_critical = {"T": T, name: value}, self.model.rho_critical
        is_cold, is_supercritical = T < self._T_triple, T >= self._fluid.T_critical

        # Between the triple point and the critical point, the range holds every gas and every wet state.
        rho_gas = self._ideal_density(T, value) if name == "p" else np.full(T.shape, _THIN_GAS * rho_critical)
        states = self._newton(given, T, np.where(is_supercritical, np.minimum(rho_gas, rho_critical), np.nan))
        may_be_dense = np.isnan(states[_T]) & (is_supercritical | (side != Phase.GAS))
        if may_be_dense.any():
            dense = self._newton(given, T, np.where(may_be_dense, self._rho_liquid, np.nan))
            is_sound = self._is_compressed(dense) | is_cold & (dense[_V] * rho_critical < 1)
            states = np.where(may_be_dense & is_sound, dense, states)
        if is_cold.any() and side != Phase.LIQUID:
            cold = {"T": T[is_cold], name: value[is_cold]}
            states[:, is_cold] = self._below_triple_point(cold, states[:, is_cold], rho_gas[is_cold], side)
        if name == "p" and side is None:
            is_too_cold = is_cold & (value < self.model.p_sat_min)
            states[:, self._is_solid(states) | is_too_cold] = np.nan
        return states

    def _below_triple_point(self, given: dict[str, Array], liquid: Array, rho_gas: Array, side: Phase | None) -> Array:
        """Choose between the liquid, which is solved already, the gas and a wet state."""
        (name,), T = given.keys() - {"T"}, given["T"]
        gas = self._newton(given, T, rho_gas)
        gas[:, ~(self._ideal_density(T, gas[_P]) * gas[_V] > _LOWEST_Z_OF_COLD_GAS)] = np.nan
        if side == Phase.GAS:
            return gas
        saturated_liquid, saturated_vapor = self._cold_saturation("T", T)
        p_sat = np.where(np.isnan(saturated_vapor[_P]), self._estimated_vapor_pressure(T), saturated_vapor[_P])
        states = np.where(gas[_P] <= p_sat, gas, np.where(liquid[_P] >= p_sat, liquid, np.nan))
        if name in ("v", "s"):
            low, high = saturated_liquid[_ROW_OF[name]], saturated_vapor[_ROW_OF[name]]
            wet = _wet_states(saturated_liquid, saturated_vapor, (given[name] - low) / (high - low))
            states = np.where(wet[_Q] >= 0, wet, states)
        elif name != "p":  # with h or u, a compressed liquid could be mistaken for a wet state
            states = np.where(gas[_P] <= p_sat, gas, np.nan)
        return states

    def _is_compressed(self, states: Array) -> Array:
        """Tell which states are supercritical, or denser than the saturated liquid. Such states cannot be wet."""
        is_outside = states[_T] >= self._fluid.T_critical
        below = np.flatnonzero(states[_T] < self._fluid.T_critical)
        if below.size:
            v_liquid = self._fluid.props("v", T=states[_T, below], Q=0.0, errors="nan")
            is_outside[below] = states[_V, below] < v_liquid
        return is_outside

    def _at_unknown_temperature(self, given: dict[str, Array]) -> Array:
        """Search from a dense fluid, and then from a hot gas. CoolProp's own searches end at the same temperatures."""
        fluid, rho_critical = self._fluid, self.model.rho_critical
        rho_gas = np.minimum(self._ideal_density(fluid.T_max, given.get("p", fluid.p_critical)), rho_critical)
        states = np.full((_Q + 1, next(iter(given.values())).size), np.nan)
        for T, rho in (fluid.T_critical, self._rho_liquid), (fluid.T_max, rho_gas):
            if (missing := np.isnan(states[_T])).any():
                found = self._newton(given, T, np.where(missing, rho, np.nan))
                is_sound = self._is_compressed(found)
                if given.keys() == {"p", "v"}:  # CoolProp finds a supercooled liquid from this pair alone
                    is_dense = (found[_V] * self._rho_liquid < 1) & (found[_P] >= self.model.p_sat_min)
                    is_sound |= is_dense & (found[_T] < self._T_triple)
                is_sound &= (found[_T] <= self._hottest) & ~self._is_solid(found)
                states = np.where(missing & is_sound & (found[_P] > 0), found, states)
        return states


def _wet_states(liquid: Array, vapor: Array, Q: Array) -> Array:
    """Mix saturated liquid and vapour by the lever rule."""
    states = (1 - Q) * liquid + Q * vapor
    states[_T], states[_P], states[_Q] = liquid[_T], liquid[_P], Q
    return np.where((Q >= 0) & (Q <= 1), states, np.nan)
