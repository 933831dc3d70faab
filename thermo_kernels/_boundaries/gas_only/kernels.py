"""The boundary of a gas-only equation: its source's saturation correlations, and an approximate liquid beyond them.

Between the top of the dome and the critical point there is only dilute gas, and the pressure and liquid volume of
saturation.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.boundary_calls import Verdict
from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, P_, S_, T_, U_, V_
from ..._kernels.solution import (
    BOUNDARY,
    GAS,
    LIQUID_OUT_OF_RANGE,
    NEAR_CRITICAL,
    NO_SOLUTION,
    T_TOO_LOW,
    TWO_PHASE,
    UNDERDETERMINED,
    Guess,
    Solution,
    unsolved,
)
from ..._kernels.tolerances import ROUNDING, SOLVED
from ..._kernels.valid_range import bound_at
from ..._simd import Flag, Real, any_of, clip, inline, like, maximum, sqrt, where
from ..dome.initial_guess import between_densities, gas_on_isobar, liquid_temperature, off_the_dome, starting_at
from ..dome.lever_rule import (
    along_quality,
    meet_dome,
    saturated,
    wet_between_pressures,
    wet_on_isotherm,
    wet_slopes,
    wet_state,
)
from ..dome.saturation import Dome, density_slack, depth_of, dome_at, dome_at_T, sides
from .approximate_liquid import approximation_at, liquid_at, liquid_slopes, liquid_state, solve_liquid

__all__ = [
    "along_quality",
    "at_quality",
    "liquid_slopes",
    "on_isobar",
    "on_isotherm",
    "on_other_line",
    "phase_of",
    "wet_slopes",
]

OVERLAP_REDUCED_T = 1.1
"""Up to here the equation's dense gas may share a pair of inputs with the approximate liquid, or with the dome."""
DENSEST_UNIQUE = 1.3
"""Above this reduced density it may share its (v,h) with that liquid at any temperature."""


@entry
def phase_of(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real) -> Verdict:
    dome, slack = dome_at_T(f, T), density_slack(f, T)
    if task.stage < BOUNDARY:
        # Within the loop, SOLVE takes care to find the gas's root first.
        hot = T > (f.anomalies.T_loop if task.held == T_ else OVERLAP_REDUCED_T * f.critical.T)
        hot = hot & ((rho < DENSEST_UNIQUE * f.critical.rho) | (task.held != V_) | (task.sought != H_))
        thin = (rho * dome.v_g <= 1.0 - slack) & (T <= f.saturation.T_dome)
        return Verdict(where(thin | hot | ((T > f.anomalies.T_loop) & (rho < f.critical.rho)), GAS, NO_SOLUTION), p)
    on_branch = (rho <= f.critical.rho) & (p_rho > 0.0) & (p <= dome.p_g * (1.0 + SOLVED))
    in_dome = where(rho * dome.v_g <= 1.0 + slack, GAS, NO_SOLUTION)
    below = where(T <= f.saturation.T_dome, in_dome, where(on_branch, GAS, NEAR_CRITICAL))
    return Verdict(where(T >= f.critical.T * (1.0 - ROUNDING), GAS, below), p)


@inline
def _liquid_on_isotherm(f: FluidRecord, T: Real, name: int, value: Real) -> Solution:
    """The approximation is linear in p."""
    if name == V_:
        return unsolved(where(T <= approximation_at(f.boundary.own_record).T_max, UNDERDETERMINED, LIQUID_OUT_OF_RANGE))
    liquid = liquid_at(f, T)
    if name == P_:
        return liquid_state(f, liquid, T, value, ROUNDING)
    slope = -liquid.v_T if name == S_ else liquid.v * (name == H_) - T * liquid.v_T
    p = (value - (liquid.s0 if name == S_ else liquid.h0)) / slope
    # Where compression raises h, no liquid has less than the saturated one.
    return where(slope < 0.0, liquid_state(f, liquid, T, p, SOLVED), unsolved(like(T, NO_SOLUTION)))


@entry
def on_isotherm(f: FluidRecord, task: Task, T: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    second = task.sought
    if second == P_ and not any_of(active & ~(b >= bound_at(f.phase_bounds, f.phase_bounds.p_liquid, T))):
        return _liquid_on_isotherm(f, T, second, b)
    dome = dome_at_T(f, T)
    subcritical = active & (T < f.critical.T * (1.0 - ROUNDING))
    in_dome = subcritical & (T <= f.saturation.T_dome * (1.0 + ROUNDING))
    if second == P_:
        condensed = subcritical & (b > dome.p_g * (1.0 + ROUNDING))
        wet, Q = condensed & in_dome & (b <= dome.p_f * (1.0 + ROUNDING)), b
        cold = condensed & ~wet
    else:
        cold, hot, Q = sides(f, dome, second, b)
        if second == V_:  # the saturated liquid has the same volume as every compressed liquid at its temperature
            cold = cold | ((T <= approximation_at(f.boundary.own_record).T_max) & (abs(b - dome.v_f) <= ROUNDING * b))
        cold, wet = in_dome & cold, in_dome & ~cold & ~hot
    high = where(in_dome, (1.0 + 1e-7) / dome.v_g, where(subcritical, f.critical.rho, np.inf))
    state = between_densities(f, like(T, 0.0), high)
    if any_of(wet):
        inside = wet_between_pressures(f, T, b) if second == P_ else wet_on_isotherm(f, dome, second, b, Q, wet)
        state = where(wet, inside, state)
    return where(cold, _liquid_on_isotherm(f, T, second, b), state) if any_of(cold) else state


@inline
def _excludes_gas(f: FluidRecord, name: int, value: Real) -> Flag:
    limits = approximation_at(f.boundary.own_record)
    if name == V_:
        return value * f.range.rho_max * (1.0 + SOLVED) < 1.0
    return value < (limits.s_gas_min if name == S_ else limits.h_gas_min if name == H_ else -np.inf)


@inline
def _densest_gas(f: FluidRecord, v: Real, name: int) -> Real:
    """A property of the gas with this volume at the critical temperature, below which there is no dense gas."""
    point = point_at(f.equation, like(v, f.critical.T * (1.0 - SOLVED)), 1.0 / v)
    return point.p if name == P_ else point.s if name == S_ else point.h - point.p * v * (name == U_)


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    second = task.sought
    dome = dome_at(
        f,
        sqrt(maximum(depth_of(f, p), f.saturation.w_dome * f.saturation.w_dome)),
        clip(p, f.saturation.p_sat_min, f.saturation.p_dome),
    )
    cold, hot, Q = sides(f, dome, second, b)
    reaches, above = (
        active & (p >= f.saturation.p_sat_min * (1.0 - ROUNDING)),
        p > f.saturation.p_dome * (1.0 + ROUNDING),
    )
    state, wet = wet_state(f, dome, Q), reaches & ~above & ~cold & ~hot
    # Compression can lift a liquid's h a little above that of the hottest saturated liquid.
    cold = reaches & (cold | (above & (Q < 0.1)))
    if any_of(active & ~wet & (above | ~cold)):
        T, rho = gas_on_isobar(f, dome, p, second, b)
        T, rho = where(cold, 1.02 * f.critical.T, T), where(cold, 0.9 * f.range.rho_max, rho)
        state = where(wet, state, starting_at(T, rho, guess))
    if any_of(cold):
        liquid = solve_liquid(f, P_, p, second, b, liquid_temperature(f, dome, second, b), cold)
        # Above the dome a dense gas can have the properties of a liquid, so the equation gets its turn.
        only_liquid = ~above | _excludes_gas(f, second, b)
        both = cold & (liquid.code >= 0.0) & ~only_liquid
        if second == V_ and any_of(both):  # a poor liquid correlation can reach volumes that the equation covers too
            liquid = where(both & (_densest_gas(f, b, P_) <= p), unsolved(like(p, UNDERDETERMINED)), liquid)
        state = where(both | (cold & only_liquid), liquid, state)
    return state


@inline
def _on_liquid_isochore(f: FluidRecord, name: int, v: Real, b: Real, state: Solution, liquid: Flag) -> Solution:
    """The approximate liquid shares its (v,u) and (v,s) with a two-phase state, which is the physical answer."""
    only_liquid = (liquid | (state.code == T_TOO_LOW)) & _excludes_gas(f, V_, v)
    # The liquid correlation and the equation overlap a little on the dense side of the critical point.
    dense = (state.code == TWO_PHASE) & (v * f.critical.rho < 1.0) & ~_excludes_gas(f, V_, v)
    if any_of(dense):
        dense = dense & (_densest_gas(f, v, name) <= b)
    return where(only_liquid | dense, unsolved(like(v, UNDERDETERMINED)), state)


@inline
def _liquid_side(f: FluidRecord, dome: Dome, Q: Real) -> Flag:
    return (Q < 0.5) & (dome.T_f <= 1.001 * approximation_at(f.boundary.own_record).T_max)


@entry
def on_other_line(f: FluidRecord, task: Task, a: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    dome, Q, surplus, wet = meet_dome(f, task, a, b, guess, active)
    T, rho = off_the_dome(f, task, dome, a, b, surplus, Q < 0.5)
    state = where(wet, wet_state(f, dome, Q), starting_at(T, rho, guess))
    liquid = active & ~wet & _liquid_side(f, dome, Q)
    if task.held == V_:
        state = _on_liquid_isochore(f, task.sought, a, b, state, liquid)
    if task.sought == H_ and any_of(liquid):
        found = solve_liquid(f, task.held, a, H_, b, dome.T_f, liquid)
        state = where(liquid & (surplus > 0.0) & ((found.code >= 0.0) | _excludes_gas(f, task.held, a)), found, state)
    return state


@entry
def at_quality(f: FluidRecord, task: Task, a: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    state, critical = saturated(f, task.held, a, Q, active)
    if approximation_at(f.boundary.own_record).closes and any_of(critical):
        T, p, v = like(a, f.critical.T), like(a, f.critical.p), like(a, 1.0 / f.critical.rho)
        point = point_at(f.equation, T, 1.0 / v)
        state = where(
            critical, Solution(T, p, v, point.h + f.J * (p - point.p) * v, point.s, Q, like(a, TWO_PHASE)), state
        )
    return state
