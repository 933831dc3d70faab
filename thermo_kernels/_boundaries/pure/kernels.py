"""The boundary of an equation that holds both phases: its Maxwell curves, or a pseudo-pure fluid's fitted ones."""

from __future__ import annotations

import numpy as np

from ..._kernels.boundary_calls import Verdict
from ..._kernels.curves import lookup
from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, P_, S_, U_, V_
from ..._kernels.solution import BOUNDARY, GAS, LIQUID, NO_SOLUTION, Guess, Solution
from ..._kernels.tolerances import IDEAL_GAS, ROUNDING
from ..._kernels.valid_range import bound_at
from ..._simd import Flag, Real, any_of, clip, inline, like, maximum, where
from ..dome.initial_guess import between_densities, gas_on_isobar, liquid_temperature, off_the_dome, starting_at
from ..dome.lever_rule import (
    along_quality,
    meet_dome,
    saturated,
    wet_between_pressures,
    wet_on_isotherm,
    wet_slopes,
    wet_state,
    yield_to_liquid,
)
from ..dome.saturation import (
    CLEAR_OF_THE_DOME,
    Dome,
    density_slack,
    dome_at,
    dome_at_T,
    ends,
    p_coordinate,
    sides,
    tolerance,
)

__all__ = ["along_quality", "at_quality", "on_isobar", "on_isotherm", "on_other_line", "phase_of", "wet_slopes"]


@entry
def phase_of(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real) -> Verdict:
    dome, slack = dome_at_T(f, T), density_slack(f, T)
    above = T >= f.anomalies.T_loop * (1.0 - ROUNDING)
    gas, liquid = rho * dome.v_g <= 1.0 + slack, (rho * dome.v_f >= 1.0 - slack) & ~above
    if task.stage < BOUNDARY:
        gas = rho * dome.v_g <= 1.0 - slack
        liquid = liquid & (p > dome.p_f * (1.0 + slack) + CLEAR_OF_THE_DOME * rho * p_rho)
        above = T >= f.anomalies.T_loop * (1.0 + CLEAR_OF_THE_DOME)
    liquid = liquid & ~gas
    dense = where(T < f.critical.T, LIQUID, like(T, GAS))
    # A liquid's pressure is a small difference of large terms, and rounding can push it below saturation.
    return Verdict(where(gas | above, GAS, where(liquid, dense, NO_SOLUTION)), where(liquid, maximum(p, dome.p_f), p))


@inline
def _energy(f: FluidRecord, name: int, T: Real, v: Real) -> Real:
    point = point_at(f.equation, T, 1.0 / v)
    return point.h if name == H_ else point.h - point.p * v


@inline
def sides_on_isotherm(f: FluidRecord, dome: Dome, name: int, value: Real) -> tuple[Flag, Flag, Real]:
    """Whether the state of lowest pressure is a liquid or a gas, and the quality if it is neither."""
    T = dome.T_f
    if name == P_:
        hot = value <= dome.p_g * (1.0 + ROUNDING)
        return ~hot & ((value > dome.p_f * (1.0 + ROUNDING)) | (T < f.range.T_min)), hot, value
    cold, hot, Q = sides(f, dome, name, value)
    below = T < f.range.T_min * (1.0 - ROUNDING)  # the dome is then that of T_min, and holds nothing
    cold, hot = where(below, Q < 0.5, cold), where(below, Q >= 0.5, hot)
    if name in (H_, U_) and any_of(hot | (Q == 1.0)):
        hot = hot | ((Q == 1.0) & (dome.v_g * f.critical.rho * IDEAL_GAS > 1.0))
        # Only a highly compressed liquid has more than the ideal gas; but cold oxygen's gas rises a little at first.
        ideal = _energy(f, name, T, like(T, 1e30))
        rises = _energy(f, name, T, 1e3 * dome.v_g) > ideal + 1e-12 * f.R * T
        squeezed = hot & (value > ideal + f.R * T * where(rises, 0.01, 1e-9))
        cold, hot = cold | squeezed, hot & ~squeezed
    return cold, hot, Q


@inline
def branch_of(f: FluidRecord, dome: Dome, name: int, cold: Flag, hot: Flag) -> Solution:
    """The densities of the liquid or the gas on an isotherm, or of all of it where it is neither."""
    # An input on the saturation line must find its root inside.
    slack = 1e-7 if name == P_ else 0.0
    low = where(cold, (1.0 - slack) / dome.v_f, 0.0)
    if f.range.ice_line.coefficients and any_of(cold & (dome.T_f < f.range.T_min)):
        low = where(cold & (dome.T_f < f.range.T_min), maximum(low, lookup(f.range.ice_line, dome.T_f)[1]), low)
    return between_densities(f, low, where(hot, (1.0 + slack) / dome.v_g, np.inf))


@entry
def on_isotherm(f: FluidRecord, task: Task, T: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    second, near = task.sought, active & (T < f.anomalies.T_loop * (1.0 - ROUNDING * (task.sought == P_)))
    if second == V_:
        near = near & ~(b * bound_at(f.phase_bounds, f.phase_bounds.rho_gas, T) > 1.0)
    if not any_of(near):
        return between_densities(f, like(T, 0.0), like(T, np.inf))
    dome = dome_at_T(f, T)
    cold, hot, Q = sides_on_isotherm(f, dome, second, b)
    state, wet = branch_of(f, dome, second, near & cold, near & hot), near & ~cold & ~hot
    if any_of(wet):
        inside = wet_between_pressures(f, T, b) if second == P_ else wet_on_isotherm(f, dome, second, b, Q, wet)
        state = where(wet, inside, state)
    return state


@inline
def start_on_isobar(f: FluidRecord, dome: Dome, p: Real, name: int, value: Real, cold: Flag) -> tuple[Real, Real]:
    T, rho = gas_on_isobar(f, dome, p, name, value)
    if not any_of(cold):
        return T, rho
    if name == V_:  # an isochore is nearly straight, and from this side it never meets the dome
        return where(cold, dome.T_f, T), rho
    T_liquid = liquid_temperature(f, dome, name, value)
    # The flat isotherms near the critical point are a poor place to start from.
    rho_liquid = maximum(1.0 / dome_at_T(f, T_liquid).v_f, 1.25 * f.critical.rho)
    return where(cold, T_liquid, T), where(cold, rho_liquid, rho)


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    dome = dome_at(f, p_coordinate(f, p), clip(p, f.saturation.p_sat_min, f.saturation.p_dome))
    cold, hot, Q = sides(f, dome, task.sought, b)
    reaches = p >= f.saturation.p_sat_min * (1.0 - ROUNDING)
    state, wet = wet_state(f, dome, Q), reaches & (p < f.saturation.p_dome) & ~cold & ~hot
    if any_of(active & ~wet):
        T, rho = start_on_isobar(f, dome, p, task.sought, b, reaches & (b < ends(dome, task.sought)[0]))
        state = where(wet, state, starting_at(T, rho, guess))
    return state


@inline
def on_the_lever(
    f: FluidRecord, task: Task, a: Real, b: Real, guess: Guess, active: Flag
) -> tuple[Dome, Real, Real, Flag]:
    """`meet_dome`, for a dome that may overlap the liquid."""
    dome, Q, surplus, wet = meet_dome(f, task, a, b, guess, active)
    if task.held == S_:
        edge, liquid = yield_to_liquid(f, a, b, dome, active & (a > dome.s_f) & (a < dome.s_g))
        dome, Q, surplus = where(liquid, edge, dome), where(liquid, 0.0, Q), where(liquid, b - edge.h_f, surplus)
        wet = where(liquid, surplus <= 4.0 * tolerance(f, H_, b), wet)
    return dome, Q, surplus, wet


@entry
def on_other_line(f: FluidRecord, task: Task, a: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    dome, Q, surplus, wet = on_the_lever(f, task, a, b, guess, active)
    state = wet_state(f, dome, Q)
    if any_of(active & ~wet):
        T, rho = off_the_dome(f, task, dome, a, b, surplus, Q < 0.5)
        state = where(wet, state, starting_at(T, rho, guess))
    return state


@entry
def at_quality(f: FluidRecord, task: Task, a: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    return saturated(f, task.held, a, Q, active)[0]
