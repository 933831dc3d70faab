"""The boundary kernels for an equation that holds both phases, as `_kernels.boundary_calls` declares them.

The dome comes from a pure fluid's Maxwell curves, or from a pseudo-pure fluid's bubble and dew curves. Wet states
follow from the lever rule, and all others are sent on to the equation.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.boundary_calls import Verdict
from ..._kernels.curves import lookup
from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import EquationRecord, FluidRecord
from ..._kernels.property_index import H_, P_, S_, U_, V_
from ..._kernels.solution import BOUNDARY, GAS, LIQUID, NO_SOLUTION, Guess, Solution
from ..._kernels.tolerances import IDEAL_GAS, ROUNDING
from ..._simd import Flag, Real, any_of, clip, inline, like, maximum, where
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
    guess_isobar,
    meet_dome,
    saturated,
    wet_between_pressures,
    wet_on_isotherm,
    wet_slopes,
    wet_state,
    yield_to_liquid,
)
from ..dome.saturation import (
    ACCEPTED_MISS,
    CLEAR_OF_THE_DOME,
    Dome,
    density_slack,
    dome_at,
    dome_at_T,
    ends,
    p_coordinate,
    remembered,
    sides,
    tolerance,
)

__all__ = ["along_quality", "at_quality", "on_isobar", "on_isotherm", "on_other_line", "phase_of", "wet_slopes"]

_IDEAL_GAS_VOLUME = 1e30  # m3/kg; at this volume every equation is its ideal gas
_THIN_GAS_VOLUME = 1e3  # times the saturated vapour's; here the gas shows whether its h or u first rises with density
_CLEAR_RISE = 1e-12  # of R T; a smaller rise is rounding
_MOST_RISE, _NO_RISE = 0.01, 1e-9  # of R T; how far a gas may exceed the ideal gas's h or u if it rises, and if not
_THINNEST_LIQUID_GUESS = 1.25  # of the critical density; the flat isotherms nearer to it are a poor place to start


@entry
def phase_of(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real) -> Verdict:
    """Find the phase of a point of the equation from the saturated densities at its T. Between them it is refused.

    Before the stage BOUNDARY, a point must be clearly outside the dome. After it, a point on the edge passes too.
    """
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
def _energy(equation: EquationRecord, name: int, T: Real, v: Real) -> Real:
    """The equation's h or u."""
    point = point_at(equation, T, 1.0 / v)
    return point.h if name == H_ else point.h - point.p * v


@inline
def _sides_on_isotherm(f: FluidRecord, dome: Dome, sought: int, target: Real) -> tuple[Flag, Flag, Real]:
    """Whether the state is a liquid, whether it is a gas, and Q if it is neither. Of two, the lower pressure counts."""
    T = dome.T_f
    if sought == P_:
        gas = target <= dome.p_g * (1.0 + ROUNDING)
        return ~gas & ((target > dome.p_f * (1.0 + ROUNDING)) | (T < f.range.T_min)), gas, target
    liquid, gas, Q = sides(f, dome, sought, target)
    below = T < f.range.T_min * (1.0 - ROUNDING)  # the dome is then that of T_min, and no state is wet
    liquid, gas = where(below, Q < 0.5, liquid), where(below, Q >= 0.5, gas)
    if sought in (H_, U_) and any_of(gas | (Q == 1.0)):
        # A saturated vapour that is an ideal gas shares its h and u with all thinner gas.
        gas = gas | ((Q == 1.0) & (dome.v_g * f.critical.rho * IDEAL_GAS > 1.0))
        # Only a highly compressed liquid has more than the ideal gas; but cold oxygen's gas rises a little at first.
        ideal = _energy(f.equation, sought, T, like(T, _IDEAL_GAS_VOLUME))
        rises = _energy(f.equation, sought, T, _THIN_GAS_VOLUME * dome.v_g) > ideal + _CLEAR_RISE * f.R * T
        compressed = gas & (target > ideal + f.R * T * where(rises, _MOST_RISE, _NO_RISE))
        liquid, gas = liquid | compressed, gas & ~compressed
    return liquid, gas, Q


@inline
def _bracket_of_phase(f: FluidRecord, dome: Dome, sought: int, liquid: Flag, gas: Flag) -> Solution:
    """Send the state on to SOLVE with the densities of its phase, or with the whole isotherm if it has neither flag."""
    T, ice_line = dome.T_f, f.range.ice_line
    margin = BRACKET_MARGIN if sought == P_ else 0.0
    low = where(liquid, (1.0 - margin) / dome.v_f, 0.0)
    if ice_line.coefficients and any_of(liquid & (T < f.range.T_min)):  # there, water is liquid only above the ice
        low = where(liquid & (T < f.range.T_min), maximum(low, lookup(ice_line, T)[1]), low)
    return between_densities(f, low, where(gas, (1.0 + margin) / dome.v_g, np.inf))


@entry
def on_isotherm(f: FluidRecord, task: Task, T: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given T. It finishes wet states, and brackets the density of the others."""
    sought = task.sought
    near_dome = active & (T < f.anomalies.T_loop * (1.0 - ROUNDING * (sought == P_)))
    if not any_of(near_dome):
        return between_densities(f, like(T, 0.0), like(T, np.inf))
    dome = remembered(dome_at_T, f, task, T)
    liquid, gas, Q = _sides_on_isotherm(f, dome, sought, target)
    state, wet = _bracket_of_phase(f, dome, sought, near_dome & liquid, near_dome & gas), near_dome & ~liquid & ~gas
    if any_of(wet):
        if sought == P_:
            state = where(wet, wet_between_pressures(f, T, target), state)
        else:
            state = where(wet, wet_on_isotherm(f, dome, sought, target, Q, wet), state)
    return state


@inline
def _guess_on_isobar(f: FluidRecord, dome: Dome, p: Real, sought: int, target: Real, liquid: Flag) -> tuple[Real, Real]:
    """Guess T and rho of a gas or a liquid at this pressure."""
    T, rho = gas_on_isobar(f, dome, p, sought, target)
    if not any_of(liquid):
        return T, rho
    if sought == V_:  # an isochore is nearly straight, and from the warm side it never meets the dome
        return where(liquid, dome.T_f, T), rho
    T_liquid = liquid_temperature(f, dome, sought, target)
    rho_liquid = maximum(1.0 / dome_at_T(f, T_liquid).v_f, _THINNEST_LIQUID_GUESS * f.critical.rho)
    return where(liquid, T_liquid, T), where(liquid, rho_liquid, rho)


@inline
def _nearest_isobar(f: FluidRecord, p: Real) -> Dome:
    """The dome at p, or else at its top or its bottom."""
    return dome_at(f, p_coordinate(f, p), clip(p, f.saturation.p_sat_min, f.saturation.p_dome))


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given p. It finishes wet states, and guesses T and rho of the others."""
    sought, saturation = task.sought, f.saturation
    dome = remembered(_nearest_isobar, f, task, p)
    liquid_side, vapor_side, Q = sides(f, dome, sought, target)
    has_liquid = p >= saturation.p_sat_min * (1.0 - ROUNDING)
    state, wet = wet_state(f.range, dome, Q), has_liquid & (p < saturation.p_dome) & ~liquid_side & ~vapor_side
    if any_of(active & ~wet):
        T, rho = _guess_on_isobar(f, dome, p, sought, target, has_liquid & (target < ends(dome, sought)[0]))
        state = where(wet, state, starting_at(T, rho, guess))
    return state


@inline
def meet_dome_or_liquid(
    f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag
) -> tuple[Dome, Real, Real, Flag]:
    """Do as `meet_dome`, but prefer the liquid where it has the same (s,h) as a wet state."""
    w = guess_isobar(f, task, held_value, target, guess)
    dome, Q, surplus, wet = meet_dome(f, task, held_value, target, w, active)
    if task.held == S_:
        s, h = held_value, target
        edge, liquid = yield_to_liquid(f, s, h, dome, active & (s > dome.s_f) & (s < dome.s_g))
        dome, Q, surplus = where(liquid, edge, dome), where(liquid, 0.0, Q), where(liquid, h - edge.h_f, surplus)
        wet = where(liquid, surplus <= ACCEPTED_MISS * tolerance(f, H_, h), wet)
    return dome, Q, surplus, wet


@entry
def on_other_line(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given s or v. It finishes wet states, and guesses T and rho of the others."""
    dome, Q, surplus, wet = meet_dome_or_liquid(f, task, held_value, target, guess, active)
    state = wet_state(f.range, dome, Q)
    if any_of(active & ~wet):
        T, rho = off_the_dome(f, task, dome, held_value, target, surplus, Q < 0.5)
        state = where(wet, state, starting_at(T, rho, guess))
    return state


@entry
def at_quality(f: FluidRecord, task: Task, held_value: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY for (T,Q) and (p,Q)."""
    return saturated(f, task.held, held_value, Q, active)[0]
