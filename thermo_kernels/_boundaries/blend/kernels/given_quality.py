"""A true mixture's wet states of a given Q."""

from __future__ import annotations

from ...._kernels.entries import entry
from ...._kernels.flash_records import Task
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import Q_, T_
from ...._kernels.solution import NEAR_CRITICAL, NO_SATURATION, NO_SOLUTION, T_TOO_LOW, Guess, Solution, with_code
from ...._kernels.tolerances import ROUNDING, SOLVED
from ...._simd import Flag, Real, any_of, inline, like, minimum, where
from ...dome.quality_lines import MOST_ROOTS, PAST_A_ROOT, first_on_line, start_of_line
from ...dome.saturation import depth_of, dome_at_depth, dome_at_p, dome_at_T, mixture, p_coordinate, sides
from .given_pressure import find_on_isobar
from .surface import surface_at, surface_of, with_slopes
from .surface_newton import Found, as_solution, found_at, nothing_found, stepped


@inline
def _line(f: FluidRecord, name: int, x: Real, Q: Real, active: Flag) -> tuple[Real, Real]:
    value, by_x, _ = with_slopes(surface_at(f, x, Q, active), name)
    return value, by_x


@entry
def coldest_on_line(f: FluidRecord, task: Task, value: Real, Q: Real, active: Flag) -> Found:
    """Below T_min only if there is no other; for the line reaches that before the lowest isobar."""
    start, found = start_of_line(task, value, Q), nothing_found(value)
    for _ in range(MOST_ROOTS):
        x = first_on_line(_line, f, task, value, Q, start, active)
        active = active & (x == x)
        found = where(active, found_at(surface_at(f, x, Q, active), x, Q), found)
        start, active = x * PAST_A_ROOT, active & (found.T < f.range.T_min * (1.0 - SOLVED))
        if not any_of(active):
            break
    return found


@inline
def _newton_along_line(f: FluidRecord, T: Real, Q: Real, p: Real, active: Flag) -> Found:
    """(T,Q) below the cap, from a guess of p."""
    x, surface, found = p_coordinate(f, p), surface_of(f.boundary.own_record), nothing_found(T)
    for _ in range(6):
        active = active & (x >= surface.x_cap) & (x <= surface.strips.high)
        if not any_of(active):
            break
        at = surface_at(f, x, Q, active)
        dx = (T - at.T) / at.T_x
        done = active & (abs(dx) < 0.1 * surface.short_step * minimum(x, 1.0 / x))
        found, active, x = where(done, stepped(at, x, Q, dx, like(x, 0.0)), found), active & ~done, x + dx
    return found


@entry
def at_quality(f: FluidRecord, task: Task, a: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """Above its critical value, a T or p has two states of one Q, or none."""
    if task.held == T_:
        state, bottom, critical, top = mixture(dome_at_T(f, a), Q), f.range.T_min, f.critical.T, f.saturation.T_sat
    else:
        state, bottom, critical, top = (
            mixture(dome_at_p(f, a), Q),
            f.saturation.p_sat_min,
            f.critical.p,
            f.saturation.p_sat,
        )
    x_top, too_cold = surface_of(f.boundary.own_record).x_top, a < bottom * (1.0 - ROUNDING)
    too_hot = a > critical * (1.0 + ROUNDING)
    at_top = active & ~too_hot & (a >= critical * (1.0 - ROUNDING))
    inside = active & ~too_cold & ~too_hot & ~at_top & (Q > 0.0) & (Q < 1.0)
    if any_of(inside):
        if task.held == T_:
            found = _newton_along_line(f, a, Q, state.p, inside)
        else:
            found = find_on_isobar(f, a, Q_, Q, Q, inside)
        left = inside & ~(found.x >= 0.0)
        if any_of(left):
            found = where(left, coldest_on_line(f, task, a, Q, left), found)
        state = where(inside, as_solution(f, found), state)
    if any_of(at_top):
        x = like(a, 0.0)
        state = where(at_top, as_solution(f, found_at(surface_at(f, x, Q, at_top), x, Q)), state)
    if x_top:
        too_hot = too_hot | (depth_of(f, state.p) < x_top * x_top - SOLVED)
    code = where(too_hot, where(a > top * (1.0 + ROUNDING), NO_SATURATION, NEAR_CRITICAL), state.code)
    return with_code(state, where(too_cold | (state.T < f.range.T_min * (1.0 - 10.0 * ROUNDING)), T_TOO_LOW, code))


@entry
def along_quality(f: FluidRecord, task: Task, a: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """(v,Q), (h,Q) or (s,Q). A line of constant Q may pass a value several times; the lowest pressure counts."""
    state, x_top = as_solution(f, coldest_on_line(f, task, a, Q, active)), surface_of(f.boundary.own_record).x_top
    if x_top:  # a line that goes on into the fence stays between its feet
        cold, hot, _ = sides(f, dome_at_depth(f, like(a, x_top)), task.held, a)
        state = with_code(state, where((state.code == NEAR_CRITICAL) & (cold | hot), NO_SOLUTION, state.code))
    return state
