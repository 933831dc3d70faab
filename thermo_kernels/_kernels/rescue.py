"""The slow, sure way to a state that Newton's method missed: bisect in T, with a flash at each temperature."""

from __future__ import annotations

from typing import Any

from .._simd import Real, inline
from .domain import failure
from .eos import point_at
from .flash_given_T import flash_isothermal, flash_Tp
from .layout import (
    H_,
    LIQUID,
    NEAR_CRITICAL,
    NO_SOLUTION,
    P_,
    P_TOO_HIGH,
    P_TOO_LOW,
    S_,
    SOLID,
    T_TOO_HIGH,
    T_TOO_LOW,
    TWO_PHASE,
    V_,
    Solution,
)
from .linking import entry
from .newton import newton


@inline
def _value(state: Solution, name: int) -> float:
    if name == H_:
        return state.h
    if name == S_:
        return state.s
    return state.v if name == V_ else state.h - state.p * state.v


@inline
def _gap_is_too_hot(held: int, code: float, doubtful_gaps_are_hot: bool) -> bool:
    """On which side of the valid states a failure lies, along a line of constant p, s or v."""
    if held == P_ or code == P_TOO_LOW:
        return False
    if held == V_:
        return code == P_TOO_HIGH
    return doubtful_gaps_are_hot if code in (NEAR_CRITICAL, SOLID) else True


@inline
def _bisect(
    f: Any, first: int, a: float, second: int, b: float, low: float, high: float, doubtful_gaps_are_hot: bool
) -> Solution:
    held, held_value, sought, target = (first, a, second, b) if first == P_ else (second, b, first, a)
    cause_below, cause_above = T_TOO_LOW, T_TOO_HIGH
    nearest = failure(NO_SOLUTION)
    for step in range(50):
        T = high if step == 0 else low if step == 1 else 0.5 * (low + high)
        state = flash_Tp(f, T, held_value) if held == P_ else flash_isothermal(f, T, held, held_value)
        if state.code < 0.0:
            too_hot = _gap_is_too_hot(held, state.code, doubtful_gaps_are_hot)
        elif state.code == LIQUID and not f.true_liquid and held == P_:
            too_hot = False  # the approximate liquid has had its turn, and need not join the gas monotonically
        else:
            too_hot = _value(state, sought) > target
            if sought == V_ and too_hot:  # water expands again below 4 degC
                too_hot = point_at(f, T, 1.0 / state.v).p_T > 0.0
            if state.code != TWO_PHASE and (state.code != LIQUID or f.true_liquid):
                nearest = state
        cause = state.code if state.code < 0.0 else NO_SOLUTION
        if too_hot:
            high, cause_above = T, cause if step != 1 or state.code < 0.0 else T_TOO_LOW
        else:
            low, cause_below = T, cause if step != 0 or state.code < 0.0 else T_TOO_HIGH
        finished = high - low <= 1e-13 * high or step == 49
        if nearest.code >= 0.0 and (finished or step % 6 == 5):
            solution = newton(f, first, a, second, b, nearest.T, 1.0 / nearest.v, True)
            if solution.code >= 0.0:
                return solution
            if sought == V_ and abs(nearest.v - target) <= 1e-13 * target:  # at the density maximum itself
                return nearest
            nearest = failure(NO_SOLUTION)
        if finished:
            break
    if high <= f.T_min * (1.0 + 1e-9):
        return failure(T_TOO_LOW if cause_above == NO_SOLUTION else cause_above)
    if low >= f.T_max:
        return failure(cause_below)
    return failure(cause_above if cause_below in (NO_SOLUTION, T_TOO_LOW) else cause_below)


@entry
def rescue(f: Any, first: int, a: Real, second: int, b: Real) -> Solution:
    """For floats only. Along an isobar, isochore or isentrope the other input rises with T.

    An isentrope can leave the range just below the critical point and enter it again, so it is searched in three
    stretches.
    """
    edges = (f.T_min, f.T_max, f.T_min, f.T_dome, f.T_dome, f.T_critical, f.T_critical, f.T_max)
    result = failure(NO_SOLUTION)
    for attempt in range(8 if first == H_ else 1):
        stretch = attempt // 2
        if attempt == 1 and result.code in (T_TOO_HIGH, P_TOO_LOW):
            break
        low, high = min(edges[2 * stretch], f.T_max), min(edges[2 * stretch + 1], f.T_max)
        solution = _bisect(f, first, a, second, b, low, high, attempt % 2 == 1)
        if solution.code >= 0.0:
            return solution
        if attempt == 0:
            result = solution
    return result
