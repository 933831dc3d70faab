"""Wet states of a boundary whose properties are linear in Q along each isobar, the temperature of a blend included."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._kernels.boundary_calls import Slopes
from ..._kernels.curves import lookup
from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, Q_, S_, T_, V_
from ..._kernels.roots import falling_root
from ..._kernels.solution import (
    NO_SATURATION,
    NO_SOLUTION,
    P_TOO_HIGH,
    T_TOO_LOW,
    TWO_PHASE,
    Guess,
    Solution,
    unsolved,
    with_code,
)
from ..._kernels.tolerances import ROUNDING, SOLVED
from ..._simd import Flag, Real, any_of, clip, inline, like, log, maximum, minimum, sqrt, where
from .quality_lines import MOST_ROOTS, PAST_A_ROOT, first_on_line, start_of_line
from .saturation import (
    Dome,
    depth_of,
    dome_at,
    dome_at_depth,
    dome_at_p,
    dome_at_T,
    ends,
    mixture,
    p_coordinate,
    sides,
    tolerance,
)
from .wet_isentrope import guess_on_isentrope

_TOP = 1e-7  # of the coordinate w; closer to the critical point the two phases are equal to rounding
_TRACE = 1e-5  # of Q; more vapour than that always shows in h and s
_BELOW_TOP = 1e-4  # here the slope of the vapour pressure is clear of rounding, and within 1e-5 of its limit


@inline
def _excess(f: FluidRecord, dome: Dome, held: int, a: Real, sought: int, b: Real) -> Real:
    """How far `sought` exceeds its target at the quality that `held` implies. It falls as the coordinate w grows."""
    a_f, a_g = ends(dome, held)
    b_f, b_g = ends(dome, sought)
    Q = (a - a_f) / (a_g - a_f)
    isochore = held == V_ and sought != T_
    # Only water's coldest liquid has an isochore that starts outside the dome and then enters it.
    Q = where(isochore & (a < f.estimates.v_cold), minimum(Q, 1.0), clip(Q, 0.0, 1.0))
    excess = b_f + Q * (b_g - b_f) - b
    # Once the line has left the dome for good, anything that it holds is colder.
    if held == S_ and sought == H_:  # a dry fluid's isentrope can return from the vapour side, so the lever goes on
        excess = maximum(excess + dome.T_g * maximum(a - a_g, 0.0), dome.T_f * (a_f - a))
    elif isochore:
        outside = maximum(log(a / a_g), where(a < f.estimates.v_cold, -1e3, 1.0 - a / a_f))
        excess = maximum(excess, f.R * outside * (like(a, 1.0) if sought == S_ else dome.T_f))
    return excess


@inline
def _excess_at(w: Real, arguments: Any) -> Real:
    f, held, a, sought, b = arguments
    return _excess(f, dome_at_depth(f, w), held, a, sought, b)


@entry
def find_dome(f: FluidRecord, held: int, a: Real, sought: int, b: Real, active: Flag) -> Dome:
    """The dome that holds both inputs; else where the line of `held` leaves the dome; else an end of the curve."""
    top, bottom = like(a, maximum(f.saturation.w_dome, _TOP)), like(a, f.saturation.by_p.high)
    return dome_at_depth(f, falling_root(_excess_at, (f, held, a, sought, b), top, bottom, 1e-4, active))


@inline
def _find_dome_near(f: FluidRecord, task: Task, a: Real, b: Real, w: Real, active: Flag) -> tuple[Dome, Flag]:
    """The secant method from a good guess of w, and whether it found a state that is well inside the dome."""
    step, before = like(a, 1e-6), like(a, 0.0)
    for iteration in range(9):
        dome = dome_at_depth(f, w)
        excess = _excess(f, dome, task.held, a, task.sought, b)
        found = abs(excess) <= 0.02 * tolerance(f, task.sought, b)
        if not any_of(active & ~found):
            break
        if iteration:
            step = step * excess / (before - excess)
        elif task.held == S_:  # dh = v dp
            step = excess / (2.0 * w * dome.p_g * mixture(dome, sides(f, dome, S_, a)[2]).v)
        w, before = where(found, w, w + step), excess
    Q = sides(f, dome, task.held, a)[2]
    return dome, active & found & (Q > 0.0) & (Q < 1.0) & (w > maximum(f.saturation.w_dome, _TOP)) & (
        w < f.saturation.by_p.high
    )


@inline
def wet_state(f: FluidRecord, dome: Dome, Q: Real) -> Solution:
    state = mixture(dome, Q)
    code = where(state.p > f.range.p_max * (1.0 + SOLVED), P_TOO_HIGH, TWO_PHASE)
    return with_code(state, where(state.T < f.range.T_min * (1.0 - SOLVED), T_TOO_LOW, code))


@inline
def wet_on_isotherm(f: FluidRecord, dome: Dome, name: int, value: Real, Q: Real, wet: Flag) -> Solution:
    """`dome` is the one at T. With a glide, the pressure and Q are still to be found."""
    gliding = wet & (dome.p_f != dome.p_g)
    if any_of(gliding):
        isobar = find_dome(f, name, value, T_, dome.T_f, gliding)
        dome, Q = (
            where(gliding, isobar, dome),
            where(gliding, value if name == Q_ else sides(f, isobar, name, value)[2], Q),
        )
    return wet_state(f, dome, Q)


@inline
def wet_between_pressures(f: FluidRecord, T: Real, p: Real) -> Solution:
    """(T,p) between the dew and bubble pressures of a blend."""
    isobar = dome_at_p(f, p)
    return mixture(isobar, clip((T - isobar.T_f) / (isobar.T_g - isobar.T_f), 0.0, 1.0))


@inline
def meet_dome(
    f: FluidRecord, task: Task, a: Real, b: Real, guess: Guess, active: Flag
) -> tuple[Dome, Real, Real, Flag]:
    """Where an isentrope or isochore meets the dome, Q there, the surplus of the other input, and whether it is wet."""
    if task.held == S_:
        w = guess_on_isentrope(f, task, a, b)
    else:
        p_guess = guess.rho  # of a wet guess
        if any_of(guess.T > 0.0):  # the equation carried on into the dome, which is near the truth close to its edge
            p_guess = where(guess.T > 0.0, dome_at_T(f, guess.T).p_g, p_guess)
        w = where(guess.T == guess.T, sqrt(depth_of(f, p_guess)), np.nan)
    if any_of(active & (w == w)):
        dome, found = _find_dome_near(f, task, a, b, w, active & (w == w))
        if any_of(active & ~found):
            dome = where(found, dome, find_dome(f, task.held, a, task.sought, b, active & ~found))
    else:
        dome = find_dome(f, task.held, a, task.sought, b, active)
    cold, hot, Q = sides(f, dome, task.held, a)
    b_f, b_g = ends(dome, task.sought)
    surplus = b - (b_f + Q * (b_g - b_f))
    return dome, Q, surplus, active & ~cold & ~hot & (abs(surplus) <= 4.0 * tolerance(f, task.sought, b))


@inline
def yield_to_liquid(f: FluidRecord, s: Real, h: Real, dome: Dome, wet: Flag) -> tuple[Dome, Flag]:
    """Where the isentrope leaves the dome, and whether the state is the liquid there or beyond.

    In h and s, a straight line between a blend's two ends cuts through the liquid, which has the better claim. It also
    has at low pressure, where an isobar runs along the bubble line so closely that rounding can hide some vapour.
    """
    cuts = abs(dome.h_g - dome.h_f - dome.T_f * (dome.s_g - dome.s_f)) > 100.0 * tolerance(f, H_, h)
    doubtful = wet & (cuts | (s - dome.s_f < _TRACE * (dome.s_g - dome.s_f)))
    if not any_of(doubtful):
        return dome, doubtful
    edge = find_dome(f, Q_, like(s, 0.0), S_, s, doubtful)
    on_edge = abs(s - edge.s_f) <= tolerance(f, S_, s)
    return edge, doubtful & on_edge & (h >= edge.h_f - 0.1 * tolerance(f, H_, h))


@inline
def saturated(f: FluidRecord, first: int, a: Real, Q: Real, active: Flag) -> tuple[Solution, Flag]:
    """The state at (T,Q) or (p,Q), and whether that is the critical point."""
    if first == T_:
        critical, beyond = abs(a - f.critical.T) <= ROUNDING * a, a > f.saturation.T_sat * (1.0 + ROUNDING)
        inside = active & (Q > 0.0) & (Q < 1.0) & ~beyond
        state = wet_on_isotherm(f, dome_at_T(f, a), Q_, Q, Q, inside)
        beyond = beyond | (inside & ~(abs(state.T - a) <= SOLVED * a))
        code = where(a < f.range.T_min * (1.0 - ROUNDING), T_TOO_LOW, state.code)
    else:
        # A correlation may miss the stated critical pressure by its rounding.
        low, high = minimum(f.saturation.p_sat, f.critical.p), maximum(f.saturation.p_sat, f.critical.p)
        critical = (a >= low * (1.0 - ROUNDING)) & (a <= high * (1.0 + SOLVED))
        beyond = (a > f.saturation.p_sat * (1.0 + ROUNDING)) & ~(critical & (f.saturation.T_sat == f.critical.T))
        state = mixture(dome_at_p(f, a), Q)
        too_cold = (a < f.saturation.p_sat_min * (1.0 - ROUNDING)) | (state.T < f.range.T_min * (1.0 - ROUNDING))
        code = where(too_cold, T_TOO_LOW, TWO_PHASE)
    return with_code(state, where(beyond, NO_SATURATION, code)), critical


@inline
def _slopes_by_depth(f: FluidRecord, w: Real, dome: Dome) -> Dome:
    T_f, T_g, v_f, Z_g, h_f, h_g, s_f, s_g = lookup(f.saturation.by_p_slopes, w)
    v_g, p = Z_g * f.R * dome.T_g / dome.p_g + dome.v_g * (T_g / dome.T_g + 2.0 * w), -2.0 * w * dome.p_g
    return Dome(T_f, T_g, p, p, v_f, v_g, h_f, h_g, s_f, s_g)


@inline
def _line(f: FluidRecord, name: int, w: Real, Q: Real, active: Flag) -> tuple[Real, Real]:
    dome = dome_at_depth(f, w)
    (liquid, vapor), (liquid_w, vapor_w) = ends(dome, name), ends(_slopes_by_depth(f, w, dome), name)
    return liquid + Q * (vapor - liquid), liquid_w + Q * (vapor_w - liquid_w)


@entry
def along_quality(f: FluidRecord, task: Task, a: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """(v,Q), (h,Q) or (s,Q). A line of constant Q may pass a value several times; the lowest pressure counts."""
    start, state = start_of_line(task, a, Q), unsolved(like(a, NO_SOLUTION))
    for _ in range(MOST_ROOTS):
        w = first_on_line(_line, f, task, a, Q, start, active)
        active = active & (w == w)
        state = where(active, wet_state(f, dome_at_depth(f, w), Q), state)
        start, active = w * PAST_A_ROOT, active & (state.code == T_TOO_LOW)
        if not any_of(active):
            break
    return state


@entry
def wet_slopes(f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:
    """The first coordinate is w. At the top of the dome only a pure fluid's T and p keep a slope."""
    w = p_coordinate(f, p)
    blank, w = where(w > _TOP, 0.0, np.nan), where(w <= _TOP, _BELOW_TOP, w)
    dome = dome_at(f, w, p)
    by_w, v = mixture(_slopes_by_depth(f, w, dome), Q), mixture(dome, Q).v
    v_Q, h_Q = dome.v_g - dome.v_f, dome.h_g - dome.h_f
    T_Q, s_Q, u_w = dome.T_g - dome.T_f, dome.s_g - dome.s_f, by_w.h - p * by_w.v - v * by_w.p
    T_w, v_w, h_w, s_w = by_w.T + where(T_Q == 0.0, 0.0, blank), by_w.v + blank, by_w.h + blank, by_w.s + blank
    return Slopes(T_w, T_Q, by_w.p, like(p, 0.0), v_w, v_Q, h_w, h_Q, s_w, s_Q, u_w + blank, h_Q - p * v_Q)
