"""The stage BOUNDARY for a true mixture's pairs with Q. Each is a search in x along one line of the surface."""

from __future__ import annotations

from ...._kernels.entries import entry
from ...._kernels.flash_records import Task
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import Q_, T_
from ...._kernels.solution import NEAR_CRITICAL, NO_SATURATION, NO_SOLUTION, T_TOO_LOW, Guess, Solution, with_code
from ...._kernels.tolerances import ROUNDING, SOLVED
from ...._simd import Flag, Real, any_of, inline, like, minimum, where
from ...dome.quality_lines import first_on_line
from ...dome.saturation import dome_at_p, dome_at_T, dome_at_w, mixture, p_coordinate, sides, w_squared
from .given_pressure import find_on_isobar
from .search_results import finished, found_after_step, found_at, is_found, nothing_found
from .surface import FIT_ERROR, surface_at, surface_of, with_slopes
from .surface_newton import SHORT_STEP_IN_X

_MOST_STEPS = 6


@inline
def _line(f: FluidRecord, name: int, x: Real, Q: Real, curves: tuple[Real, ...], active: Flag) -> tuple[Real, Real]:
    """A property on a line of constant Q, and its slope by x."""
    value, by_x, _ = with_slopes(surface_at(f, x, Q, active), name)
    return value, by_x


@inline
def _state_on_line(f: FluidRecord, x: Real, Q: Real, active: Flag) -> Solution:
    """The whole state on a line of constant Q, as the result of a search."""
    return found_at(surface_at(f, x, Q, active), x, Q)


@entry
def search_line(f: FluidRecord, task: Task, held_value: Real, Q: Real, active: Flag) -> Solution:
    """Follow the line of this Q up the surface, to the first state that has the held value."""
    return first_on_line(_line, _state_on_line, f, task, held_value, Q, active)


@inline
def _newton_along_line(f: FluidRecord, T: Real, Q: Real, p: Real, active: Flag) -> Solution:
    """Find the state of given T and Q by Newton's method in x, from a guess of p. It finds nothing in the cap."""
    x, surface, found = p_coordinate(f, p), surface_of(f), nothing_found(T)
    for _ in range(_MOST_STEPS):
        active = active & (x >= surface.x_cap) & (x <= surface.strips.high)
        if not any_of(active):
            break
        at = surface_at(f, x, Q, active)
        dx = (T - at.T) / at.T_x
        done = active & (abs(dx) < SHORT_STEP_IN_X * surface.short_step * minimum(x, 1.0 / x))
        found = where(done, found_after_step(at, x, Q, dx, like(x, 0.0)), found)
        active, x = active & ~done, x + dx
    return found


@entry
def at_quality(f: FluidRecord, task: Task, held_value: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY for (T,Q) and (p,Q). Bubble and dew points come from the curves, the rest from the surface.

    A T or p above its critical value is refused, because it has either two states of one Q or none.
    """
    if task.held == T_:
        state = mixture(dome_at_T(f, held_value), Q)
        bottom, critical, top = f.range.T_min, f.critical.T, f.saturation.T_sat
    else:
        state = mixture(dome_at_p(f, held_value), Q)
        bottom, critical, top = f.saturation.p_sat_min, f.critical.p, f.saturation.p_sat
    too_low, too_high = held_value < bottom * (1.0 - ROUNDING), held_value > critical * (1.0 + ROUNDING)
    at_critical = active & ~too_high & (held_value >= critical * (1.0 - ROUNDING))
    inside = active & ~too_low & ~too_high & ~at_critical & (Q > 0.0) & (Q < 1.0)
    if any_of(inside):
        if task.held == T_:
            found = _newton_along_line(f, held_value, Q, state.p, inside)
        else:
            found = find_on_isobar(f, held_value, Q_, Q, Q, inside)
        missing = inside & ~is_found(found)
        if any_of(missing):
            found = where(missing, search_line(f, task, held_value, Q, missing), found)
        state = where(inside, finished(f, found), state)
    if any_of(at_critical):
        state = where(at_critical, finished(f, _state_on_line(f, like(Q, 0.0), Q, at_critical)), state)
    x_top = surface_of(f).x_top
    if x_top:  # the excluded region begins at this isobar
        too_high = too_high | (w_squared(f, state.p) < x_top * x_top - SOLVED)
    code = where(too_high, where(held_value > top * (1.0 + ROUNDING), NO_SATURATION, NEAR_CRITICAL), state.code)
    return with_code(state, where(too_low | (state.T < f.range.T_min * (1.0 - FIT_ERROR)), T_TOO_LOW, code))


@entry
def along_quality(f: FluidRecord, task: Task, held_value: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY for (v,Q), (h,Q) and (s,Q). Of several such states, it gives that of lowest pressure."""
    state, x_top = finished(f, search_line(f, task, held_value, Q, active)), surface_of(f).x_top
    if x_top:  # the excluded region can hold only the values between the bubble and dew points of its lowest isobar
        liquid_side, vapor_side, _ = sides(f, dome_at_w(f, like(Q, x_top)), task.held, held_value)
        impossible = (state.code == NEAR_CRITICAL) & (liquid_side | vapor_side)
        state = with_code(state, where(impossible, NO_SOLUTION, state.code))
    return state
