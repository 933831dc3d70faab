"""The stage RESCUE without T: the slow, sure way to a state. Bisect in T, with a whole flash at each temperature."""

from __future__ import annotations

import numpy as np

from .._kernels.codes import (
    H_,
    NEAR_CRITICAL,
    NO_SOLUTION,
    P_,
    P_TOO_HIGH,
    P_TOO_LOW,
    S_,
    SOLID,
    SOLVE,
    T_,
    T_TOO_HIGH,
    T_TOO_LOW,
    TWO_PHASE,
    V_,
    Solution,
    failure,
)
from .._kernels.equation import point_at
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task
from .._simd import Flag, Real, any_of, inline, like, where
from .newton import by_newton
from .stages import flash


@inline
def _value(state: Solution, name: int) -> Real:
    return state.h if name == H_ else state.s if name == S_ else state.v if name == V_ else state.h - state.p * state.v


@inline
def _gap_is_too_hot(held: int, code: Real, doubtful_gaps_are_hot: bool) -> Flag:
    """On which side of the valid states a failure lies, along a line of constant p, s or v."""
    if held == P_:
        return (code == NEAR_CRITICAL) & doubtful_gaps_are_hot
    if held == V_:
        return code == P_TOO_HIGH
    doubtful = (code == NEAR_CRITICAL) | (code == SOLID)
    return (code != P_TOO_LOW) & (code != T_TOO_LOW) & (~doubtful | doubtful_gaps_are_hot)


@inline
def _is_out_of_reach(f: FluidRecord, sought: int, state: Solution, target: Real, width: Real) -> Flag:
    """Whether no slope of these equations could carry the state to the target within this relative change of T."""
    steepest = 1e4 * state.v if sought == V_ else 1e5 * f.R * (like(width, 1.0) if sought == S_ else state.T)
    return abs(_value(state, sought) - target) > steepest * width


@inline
def _bisect(
    f: FluidRecord, task: Task, a: Real, b: Real, span: tuple[float, float], doubtful_gaps_are_hot: bool, active: Flag
) -> tuple[Solution, Flag]:
    """The solution or the cause of failure, and whether the search had to guess the side of a gap."""
    held, sought, low, high = task.first, task.second, like(a, span[0]), like(a, span[1])
    cause_below, cause_above = like(a, T_TOO_LOW), like(a, T_TOO_HIGH)
    nearest = result = failure(like(a, NO_SOLUTION))
    guessed = untried = like(a, False)
    for step in range(50):
        T = high if step == 0 else low if step == 1 else 0.5 * (low + high)
        state = flash(f, T_, T, held, a, active)
        gap, too_hot = state.code < 0.0, _value(state, sought) > b
        if sought == V_ and f.T_anomaly:  # water expands again below 4 degC
            too_hot = too_hot & ((T > f.T_anomaly) | (point_at(f, T, 1.0 / state.v).p_T > 0.0))
        too_hot = where(gap, _gap_is_too_hot(held, state.code, doubtful_gaps_are_hot), too_hot)
        if held == V_ and any_of(gap & too_hot):  # deep in the solid, an equation's pressure may be anything
            point = point_at(f, T, 1.0 / a)
            too_hot = too_hot & (~gap | ((point.p_T > 0.0) & (point.cv > 0.0)) | (T > f.T_ceiling))
        doubtful = (state.code == NEAR_CRITICAL) | ((state.code == SOLID) & (held == S_))
        guessed = guessed | (active & doubtful & (held != V_))
        single = active & ~gap & (state.code != TWO_PHASE)
        nearest, untried = where(single, state, nearest), untried | single
        down, up = active & too_hot, active & ~too_hot
        high, low = where(down, T, high), where(up, T, low)
        cause_above = where(down, where(gap, state.code, T_TOO_LOW if step == 1 else NO_SOLUTION), cause_above)
        cause_below = where(up, where(gap, state.code, T_TOO_HIGH if step == 0 else NO_SOLUTION), cause_below)
        width = (high - low) / high
        one_gap = where(cause_below == NO_SOLUTION, cause_above != NO_SOLUTION, cause_above == NO_SOLUTION)
        at_a_limit = one_gap & ((nearest.T == low) | (nearest.T == high)) & (step > 1)
        over = (width <= 1e-13) | (step == 49) | (at_a_limit & _is_out_of_reach(f, sought, nearest, b, width))
        trying = active & untried & (over | (step % 6 == 5))
        if any_of(trying):
            task.stage = SOLVE
            found = by_newton(f, task, a, b, nearest.T, 1.0 / nearest.v, trying)
            if sought == V_:  # at the density maximum itself
                found = where((found.code >= SOLVE) & (abs(nearest.v - b) <= 1e-13 * b), nearest, found)
            solved = trying & (found.code >= 0.0) & (found.code < SOLVE)
            result, untried, active = where(solved, found, result), untried & ~trying, active & ~solved
        active = active & ~over
        if not any_of(active):
            break
    below_is_silent = ((cause_below == NO_SOLUTION) | (cause_below == T_TOO_LOW)) & (low < f.T_max)
    cause = where(
        below_is_silent & ((cause_above != NO_SOLUTION) | (cause_below == NO_SOLUTION)), cause_above, cause_below
    )
    return where(result.code >= 0.0, result, failure(cause)), guessed


@entry
def rescue(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """Along an isobar, isochore or isentrope the other input rises with T.

    Where the dome ends short of the critical point, an isentrope can leave the range and enter it again; so after the
    whole range it is searched in three stretches.
    """
    edges = (f.T_lowest, f.T_max, f.T_lowest, f.T_dome, f.T_dome, f.T_critical, f.T_critical, f.T_max)
    result, guessed = failure(like(a, np.nan)), active
    for attempt in range(8 if task.first == S_ and f.T_dome < f.T_critical else 2):
        stretch, second_guess = attempt // 2, attempt % 2 == 1
        trying = active & guessed if second_guess else active
        if any_of(trying):
            span = edges[2 * stretch], edges[2 * stretch + 1]
            found, guessed = _bisect(f, task, a, b, span, second_guess, trying)
            result = where(trying & ((found.code >= 0.0) | (attempt == 0)), found, result)
            active = active & ~(result.code >= 0.0)
    return result
