"""The boundary kernels for a gas-only equation, as `_kernels.boundary_calls` declares them.

The dome comes from the source's saturation correlations, and the liquid from `approximate_liquid`. The dome ends below
the critical point. Between the two, only the dilute gas, the vapour pressure and the liquid's volume are known.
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
from ..._kernels.valid_range import bounds_at
from ..._simd import Flag, Real, any_of, clip, inline, like, maximum, sqrt, where
from ..dome.initial_guess import (
    BRACKET_MARGIN,
    between_densities,
    gas_on_isobar,
    liquid_temperature,
    off_the_dome,
    starting_at,
)
from ..dome.lever_rule import (
    along_quality,
    find_bubble_point,
    guess_isobar,
    meet_dome,
    saturated,
    wet_between_pressures,
    wet_on_isotherm,
    wet_slopes,
    wet_state,
)
from ..dome.saturation import (
    Dome,
    density_slack,
    dome_at,
    dome_at_T,
    dome_at_w,
    ends,
    remembered,
    sides,
    tolerance,
    w_squared,
)
from .approximate_liquid import approximation_of, liquid_at, liquid_slopes, liquid_state, solve_liquid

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

_LIQUID_LIKE_Q = 0.1  # above the dome, compression can lift a liquid's h this far toward that of the last vapour
_DENSE_GUESS_T, _DENSE_GUESS_RHO = 1.02, 0.9  # of Tc and of rho_max; the guess for a gas on the liquid side
_CLEARLY_COMPRESSED = 1e3  # tolerances; no wet state, even by rounding, has so much more than its bubble point
_PAST_LIQUID_T_MAX = 1.001  # a line that leaves the dome up to this times the liquid's T_max may still hold a liquid


@entry
def phase_of(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real) -> Verdict:
    """Accept a point of the equation as a gas, or refuse it.

    Before the stage BOUNDARY, a point passes only if no wet state and no approximate liquid can have the same inputs.
    """
    dome, slack = dome_at_T(f, T), density_slack(f, T)
    if task.stage < BOUNDARY:
        # Below T_loop an isotherm may have several roots, and only SOLVE takes care to find the gas's.
        unique = T > (f.anomalies.T_loop if task.held == T_ else OVERLAP_REDUCED_T * f.critical.T)
        unique = unique & ((rho < DENSEST_UNIQUE * f.critical.rho) | (task.held != V_) | (task.sought != H_))
        thin = (rho * dome.v_g <= 1.0 - slack) & (T <= f.saturation.T_dome)
        return Verdict(where(thin | unique | ((T > f.anomalies.T_loop) & (rho < f.critical.rho)), GAS, NO_SOLUTION), p)
    on_branch = (rho <= f.critical.rho) & (p_rho > 0.0) & (p <= dome.p_g * (1.0 + SOLVED))
    in_dome = where(rho * dome.v_g <= 1.0 + slack, GAS, NO_SOLUTION)
    below = where(T <= f.saturation.T_dome, in_dome, where(on_branch, GAS, NEAR_CRITICAL))
    return Verdict(where(T >= f.critical.T * (1.0 - ROUNDING), GAS, below), p)


@inline
def _liquid_on_isotherm(f: FluidRecord, T: Real, name: int, value: Real) -> Solution:
    """Find the liquid at a given T. Its h, s and u are linear in p, but its v does not depend on p at all."""
    if name == V_:
        return unsolved(where(T <= approximation_of(f).T_max, UNDERDETERMINED, LIQUID_OUT_OF_RANGE))
    liquid = liquid_at(f, T)
    if name == P_:
        return liquid_state(f, liquid, T, value, ROUNDING)
    slope = -liquid.v_T if name == S_ else liquid.v * (name == H_) - T * liquid.v_T
    p = (value - (liquid.s0 if name == S_ else liquid.h0)) / slope
    # Where compression raises h, no liquid has less than the saturated one.
    return where(slope < 0.0, liquid_state(f, liquid, T, p, SOLVED), unsolved(like(T, NO_SOLUTION)))


@entry
def on_isotherm(f: FluidRecord, task: Task, T: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given T. It finishes wet and liquid states, and brackets the density of a gas."""
    sought = task.sought
    if sought == P_ and not any_of(active & ~(target >= bounds_at(f.phase_bounds, T).p_liquid)):
        return _liquid_on_isotherm(f, T, sought, target)
    dome = remembered(dome_at_T, f, task, T)
    subcritical = active & (T < f.critical.T * (1.0 - ROUNDING))
    in_dome = subcritical & (T <= f.saturation.T_dome * (1.0 + ROUNDING))
    if sought == P_:
        condensed = subcritical & (target > dome.p_g * (1.0 + ROUNDING))
        wet, Q = condensed & in_dome & (target <= dome.p_f * (1.0 + ROUNDING)), target
        liquid_side = condensed & ~wet
    else:
        liquid_side, vapor_side, Q = sides(f, dome, sought, target)
        if sought == V_:  # the saturated liquid has the same volume as every compressed liquid at its temperature
            at_v_f = abs(target - dome.v_f) <= ROUNDING * target
            liquid_side = liquid_side | ((T <= approximation_of(f).T_max) & at_v_f)
        liquid_side, wet = in_dome & liquid_side, in_dome & ~liquid_side & ~vapor_side
    high = where(in_dome, (1.0 + BRACKET_MARGIN) / dome.v_g, where(subcritical, f.critical.rho, np.inf))
    state = between_densities(f, like(T, 0.0), high)
    if any_of(wet):
        if sought == P_:
            state = where(wet, wet_between_pressures(f, T, target), state)
        else:
            state = where(wet, wet_on_isotherm(f, dome, sought, target, Q, wet), state)
    return where(liquid_side, _liquid_on_isotherm(f, T, sought, target), state) if any_of(liquid_side) else state


@inline
def _excludes_gas(f: FluidRecord, name: int, value: Real) -> Flag:
    """Whether this v, s or h is lower than that of any gas in the range."""
    limits = approximation_of(f)
    if name == V_:
        return value * f.range.rho_max * (1.0 + SOLVED) < 1.0
    return value < (limits.s_gas_min if name == S_ else limits.h_gas_min if name == H_ else -np.inf)


@inline
def _gas_at_Tc(f: FluidRecord, v: Real, name: int) -> Real:
    """The p, s, h or u of the gas with this volume at Tc. It is the least, because no dense gas is colder."""
    point = point_at(f.equation, like(v, f.critical.T * (1.0 - SOLVED)), 1.0 / v)
    return point.p if name == P_ else point.s if name == S_ else point.h - point.p * v * (name == U_)


@inline
def _nearest_isobar(f: FluidRecord, p: Real) -> Dome:
    """The dome at p, or else at its bottom or at its top, which lies below the end of the saturation line."""
    saturation = f.saturation
    w = sqrt(maximum(w_squared(f, p), saturation.w_dome * saturation.w_dome))
    return dome_at(f, w, clip(p, saturation.p_sat_min, saturation.p_dome))


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given p. It finishes wet and liquid states, and guesses T and rho of a gas."""
    sought, saturation = task.sought, f.saturation
    dome = remembered(_nearest_isobar, f, task, p)
    liquid_side, vapor_side, Q = sides(f, dome, sought, target)
    has_liquid = active & (p >= saturation.p_sat_min * (1.0 - ROUNDING))
    above = p > saturation.p_dome * (1.0 + ROUNDING)
    state, wet = wet_state(f.range, dome, Q), has_liquid & ~above & ~liquid_side & ~vapor_side
    liquid_side = has_liquid & (liquid_side | (above & (Q < _LIQUID_LIKE_Q)))
    if any_of(active & ~wet & (above | ~liquid_side)):
        T, rho = gas_on_isobar(f, dome, p, sought, target)
        T = where(liquid_side, _DENSE_GUESS_T * f.critical.T, T)
        rho = where(liquid_side, _DENSE_GUESS_RHO * f.range.rho_max, rho)
        state = where(wet, state, starting_at(T, rho, guess))
    if any_of(liquid_side):
        liquid = solve_liquid(f, P_, p, sought, target, liquid_temperature(f, dome, sought, target), liquid_side)
        # Above the dome a dense gas can have the properties of a liquid, so the equation gets its turn.
        only_liquid = ~above | _excludes_gas(f, sought, target)
        both = liquid_side & (liquid.code >= 0.0) & ~only_liquid
        if sought == V_ and any_of(both):  # a poor liquid correlation can reach volumes that the equation covers too
            liquid = where(both & (_gas_at_Tc(f, target, P_) <= p), unsolved(like(p, UNDERDETERMINED)), liquid)
        state = where(both | (liquid_side & only_liquid), liquid, state)
    return state


@inline
def _refuse_ambiguous(f: FluidRecord, sought: int, v: Real, target: Real, state: Solution, liquid: Flag) -> Solution:
    """Refuse the states on an isochore that the inputs do not fix.

    The approximate liquid shares its (v,u) and (v,s) with a wet state. That wet state is the physical answer, so these
    pairs never give the liquid.
    """
    only_liquid = (liquid | (state.code == T_TOO_LOW)) & _excludes_gas(f, V_, v)
    # The liquid correlation and the equation overlap a little on the dense side of the critical point.
    dense = (state.code == TWO_PHASE) & (v * f.critical.rho < 1.0) & ~_excludes_gas(f, V_, v)
    if any_of(dense):
        dense = dense & (_gas_at_Tc(f, v, sought) <= target)
    return where(only_liquid | dense, unsolved(like(v, UNDERDETERMINED)), state)


@inline
def _leaves_into_liquid(f: FluidRecord, dome: Dome, Q: Real) -> Flag:
    """Whether a line that leaves the dome at this isobar and Q goes on into the approximate liquid."""
    return (Q < 0.5) & (dome.T_f <= _PAST_LIQUID_T_MAX * approximation_of(f).T_max)


@inline
def _meet_dome_from_bubble_point(
    f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag
) -> tuple[Dome, Real, Real, Flag]:
    """Do as `meet_dome`, but spare the liquid a search of the whole dome.

    A state that is clearly compressed leaves the dome at the bubble point of its held value. On an isochore, that point
    is also a good start for a wet state with little vapour.
    """
    w, compressed = guess_isobar(f, task, held_value, target, guess), like(target, False)
    coldest = f.estimates.v_cold if task.held == V_ else f.estimates.s_cold
    unguessed = active & (w != w) & (held_value >= coldest - tolerance(f, task.held, held_value))
    any_unguessed = any_of(unguessed)
    if any_unguessed:
        w_bubble = find_bubble_point(f, task, held_value, unguessed)
        edge = dome_at_w(f, w_bubble)
        edge_surplus = target - ends(edge, task.sought)[0]
        is_clear = edge_surplus > _CLEARLY_COMPRESSED * tolerance(f, task.sought, target)
        compressed = unguessed & (w_bubble == w_bubble) & is_clear
        if not any_of(active & ~compressed):
            return edge, like(w, 0.0), edge_surplus, like(w, False)
        w = where(unguessed & (task.held == V_), w_bubble, w)
    dome, Q, surplus, wet = meet_dome(f, task, held_value, target, w, active & ~compressed)
    if any_unguessed:
        return where(compressed, edge, dome), where(compressed, 0.0, Q), where(compressed, edge_surplus, surplus), wet
    return dome, Q, surplus, wet


@entry
def on_other_line(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given s or v. It finishes wet and liquid states, and guesses T and rho of a gas."""
    dome, Q, surplus, wet = _meet_dome_from_bubble_point(f, task, held_value, target, guess, active)
    T, rho = off_the_dome(f, task, dome, held_value, target, surplus, Q < 0.5)
    state = where(wet, wet_state(f.range, dome, Q), starting_at(T, rho, guess))
    liquid = active & ~wet & _leaves_into_liquid(f, dome, Q)
    if task.held == V_:
        state = _refuse_ambiguous(f, task.sought, held_value, target, state, liquid)
    if task.sought == H_ and any_of(liquid):
        found = solve_liquid(f, task.held, held_value, H_, target, dome.T_f, liquid)
        settled = (found.code >= 0.0) | _excludes_gas(f, task.held, held_value)
        state = where(liquid & (surplus > 0.0) & settled, found, state)
    return state


@entry
def at_quality(f: FluidRecord, task: Task, held_value: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY for (T,Q) and (p,Q). At the critical point it gives the source's own state, if it has one."""
    state, critical = saturated(f, task.held, held_value, Q, active)
    if approximation_of(f).closes and any_of(critical):
        T, p, v = like(Q, f.critical.T), like(Q, f.critical.p), like(Q, 1.0 / f.critical.rho)
        point = point_at(f.equation, T, 1.0 / v)
        h = point.h + f.J * (p - point.p) * v  # the equation's u, with the stated pressure
        state = where(critical, Solution(T, p, v, h, point.s, Q, like(Q, TWO_PHASE)), state)
    return state
