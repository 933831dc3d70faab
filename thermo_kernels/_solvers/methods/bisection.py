"""The stage BISECT for pairs without T: the slow but sure way to a state, or to the reason why there is none.

Along an isobar, an isochore or an isentrope, the other input rises with T. So this bisects in T, and at each
temperature runs a whole flash on the isotherm, which cannot go astray. Where that is refused, the line has a *gap*.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, P_, S_, T_, V_
from ..._kernels.solution import (
    NEAR_CRITICAL,
    NO_SOLUTION,
    P_TOO_HIGH,
    P_TOO_LOW,
    SOLID,
    SOLVE,
    T_TOO_HIGH,
    T_TOO_LOW,
    TWO_PHASE,
    Guess,
    Solution,
    unsolved,
)
from ..._simd import Flag, Real, any_of, inline, like, where
from ..chain import flash_in_range
from .newton import newton_stage

_MOST_STEPS = 50
_STEPS_PER_TRY = 6  # after so many halvings, Newton's method gets another try
_CLOSED_BRACKET = 1e-13  # relative width
_SAME_VOLUME = 1e-13  # relative
# No equation is steeper than these: d(ln v)/d(ln T), and the heat capacity over R.
_STEEPEST_VOLUME, _STEEPEST_HEAT = 1e4, 1e5


@inline
def _value(state: Solution, name: int) -> Real:
    return state.h if name == H_ else state.s if name == S_ else state.v if name == V_ else state.h - state.p * state.v


@inline
def _gap_is_too_hot(held: int, code: Real, doubtful_gaps_are_hot: bool) -> Flag:
    """Whether a refusal with this code lies on the hot side of the valid states, along a line of constant p, v or s."""
    if held == P_:
        return (code == NEAR_CRITICAL) & doubtful_gaps_are_hot
    if held == V_:
        return code == P_TOO_HIGH
    doubtful = (code == NEAR_CRITICAL) | (code == SOLID)
    return (code != P_TOO_LOW) & (code != T_TOO_LOW) & (~doubtful | doubtful_gaps_are_hot)


@inline
def _is_out_of_reach(R: float, sought: int, state: Solution, target: Real, width: Real) -> Flag:
    """Whether no equation is steep enough to carry the state to the target within this relative change of T."""
    if sought == V_:
        return abs(state.v - target) > _STEEPEST_VOLUME * state.v * width
    steepest = _STEEPEST_HEAT * R * (like(width, 1.0) if sought == S_ else state.T)
    return abs(_value(state, sought) - target) > steepest * width


@inline
def _is_too_hot(
    f: FluidRecord, task: Task, held_value: Real, target: Real, T: Real, state: Solution, doubtful_gaps_are_hot: bool
) -> Flag:
    """Whether the answer lies below T, given the state, or the refusal, that the held line has there."""
    gap, too_hot = state.code < 0.0, _value(state, task.sought) > target
    T_density_maximum = f.anomalies.T_density_maximum
    if task.sought == V_ and T_density_maximum:  # water expands again below 4 degC
        too_hot = too_hot & ((T > T_density_maximum) | (point_at(f.equation, T, 1.0 / state.v).p_T > 0.0))
    too_hot = where(gap, _gap_is_too_hot(task.held, state.code, doubtful_gaps_are_hot), too_hot)
    if task.held == V_ and any_of(gap & too_hot):  # deep in the solid, an equation's pressure may be anything
        point = point_at(f.equation, T, 1.0 / held_value)
        too_hot = too_hot & (~gap | ((point.p_T > 0.0) & (point.cv > 0.0)) | (T > f.range.T_melting_max))
    return too_hot


@inline
def _bisect(
    f: FluidRecord,
    task: Task,
    held_value: Real,
    target: Real,
    span: tuple[float, float],
    doubtful_gaps_are_hot: bool,
    active: Flag,
) -> tuple[Solution, Flag, Real]:
    """Search a span of T. Returns the solution or why there is none, whether a gap's side was in doubt, and the last T.

    Each end of the bracket has a cause: the refusal that was met there, or NO_SOLUTION for a valid state.
    """
    held, sought, low, high = task.held, task.sought, like(target, span[0]), like(target, span[1])
    cause_below, cause_above = like(target, T_TOO_LOW), like(target, T_TOO_HIGH)
    nearest = result = unsolved(like(target, NO_SOLUTION))
    was_in_doubt = nearest_is_untried = like(target, False)
    for step in range(_MOST_STEPS):
        T = high if step == 0 else low if step == 1 else 0.5 * (low + high)
        state = flash_in_range(f, T_, T, held, held_value, active)
        gap, too_hot = state.code < 0.0, _is_too_hot(f, task, held_value, target, T, state, doubtful_gaps_are_hot)
        doubtful = (state.code == NEAR_CRITICAL) | ((state.code == SOLID) & (held == S_))
        was_in_doubt = was_in_doubt | (active & doubtful & (held != V_))
        one_phase = active & ~gap & (state.code != TWO_PHASE)
        nearest, nearest_is_untried = where(one_phase, state, nearest), nearest_is_untried | one_phase

        down, up = active & too_hot, active & ~too_hot
        high, low = where(down, T, high), where(up, T, low)
        cause_above = where(down, where(gap, state.code, T_TOO_LOW if step == 1 else NO_SOLUTION), cause_above)
        cause_below = where(up, where(gap, state.code, T_TOO_HIGH if step == 0 else NO_SOLUTION), cause_below)
        width = (high - low) / high
        one_gap = where(cause_below == NO_SOLUTION, cause_above != NO_SOLUTION, cause_above == NO_SOLUTION)
        at_a_limit = one_gap & ((nearest.T == low) | (nearest.T == high)) & (step > 1)
        hopeless = at_a_limit & _is_out_of_reach(f.R, sought, nearest, target, width)
        over = (width <= _CLOSED_BRACKET) | (step == _MOST_STEPS - 1) | hopeless

        trying = active & nearest_is_untried & (over | (step % _STEPS_PER_TRY == _STEPS_PER_TRY - 1))
        if any_of(trying):
            task.stage = SOLVE
            found = newton_stage(f, task, held_value, target, Guess(nearest.T, 1.0 / nearest.v), trying)
            if sought == V_:  # at the density maximum itself, Newton's method has no slope to follow
                found = where(
                    (found.code >= SOLVE) & (abs(nearest.v - target) <= _SAME_VOLUME * target), nearest, found
                )
            solved = trying & (found.code >= 0.0) & (found.code < SOLVE)
            result, nearest_is_untried, active = (
                where(solved, found, result),
                nearest_is_untried & ~trying,
                active & ~solved,
            )
        active = active & ~over
        if not any_of(active):
            break
    below_says_little = ((cause_below == NO_SOLUTION) | (cause_below == T_TOO_LOW)) & (low < f.range.T_max)
    above_says_more = (cause_above != NO_SOLUTION) | (cause_below == NO_SOLUTION)
    cause = where(below_says_little & above_says_more, cause_above, cause_below)
    return where(result.code >= 0.0, result, unsolved(cause)), was_in_doubt, high


@entry
def bisect_in_T(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """Search the whole range of T. If the side of a gap was in doubt, search again with the opposite choice.

    Where the dome ends short of the critical point, an isentrope can leave the range and enter it again. It is then
    also searched in three stretches: up to the end of the dome, from there to Tc, and above.
    """
    T_lowest, T_dome, Tc, T_max = f.range.T_lowest, f.saturation.T_dome, f.critical.T, f.range.T_max
    spans = (T_lowest, T_max), (T_lowest, T_dome), (T_dome, Tc), (Tc, T_max)
    result, was_in_doubt = unsolved(like(target, np.nan)), active
    in_stretches, ended_in_dome = task.held == S_ and T_dome < Tc, like(target, False)
    for attempt in range(8 if in_stretches else 2):
        span, is_second_choice = attempt // 2, attempt % 2 == 1
        trying = active & was_in_doubt if is_second_choice else active
        if span == 1:  # a search that has ended in this stretch would only be repeated
            trying = trying & ~ended_in_dome
        if any_of(trying):
            found, was_in_doubt, T_end = _bisect(f, task, held_value, target, spans[span], is_second_choice, trying)
            ended_in_dome = ended_in_dome | (trying & (T_end < T_dome) & (span == 0))
            result = where(trying & ((found.code >= 0.0) | (attempt == 0)), found, result)
            active = active & ~(result.code >= 0.0)
    return result
