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
def _is_out_of_reach(f: Any, sought: int, state: Solution, target: float, width: float) -> bool:
    """Whether no slope of these equations could carry the state to the target within this relative change of T."""
    steepest = 1e4 * state.v if sought == V_ else 1e5 * f.R * (1.0 if sought == S_ else state.T)
    return abs(_value(state, sought) - target) > steepest * width


@inline
def _bisect(
    f: Any, first: int, a: float, second: int, b: float, low: float, high: float, doubtful_gaps_are_hot: bool
) -> tuple[Solution, bool]:
    """The solution or the cause of failure, and whether the search had to guess the side of a gap."""
    held, held_value, sought, target = (first, a, second, b) if first == P_ else (second, b, first, a)
    cause_below, cause_above = T_TOO_LOW, T_TOO_HIGH
    nearest = failure(NO_SOLUTION)
    guessed = untried = False
    for step in range(50):
        T = high if step == 0 else low if step == 1 else 0.5 * (low + high)
        state = flash_Tp(f, T, held_value) if held == P_ else flash_isothermal(f, T, held, held_value)
        if state.code < 0.0:
            too_hot = _gap_is_too_hot(held, state.code, doubtful_gaps_are_hot)
            guessed = guessed or too_hot != _gap_is_too_hot(held, state.code, not doubtful_gaps_are_hot)
        elif state.code == LIQUID and not f.true_liquid and held == P_:
            too_hot = False  # the approximate liquid has had its turn, and need not join the gas monotonically
        else:
            too_hot = _value(state, sought) > target
            if sought == V_ and too_hot:  # water expands again below 4 degC
                too_hot = point_at(f, T, 1.0 / state.v).p_T > 0.0
            if state.code != TWO_PHASE and (state.code != LIQUID or f.true_liquid):
                nearest, untried = state, True
        cause = state.code if state.code < 0.0 else NO_SOLUTION
        if too_hot:
            high, cause_above = T, cause if step != 1 or state.code < 0.0 else T_TOO_LOW
        else:
            low, cause_below = T, cause if step != 0 or state.code < 0.0 else T_TOO_HIGH
        width = (high - low) / high
        at_a_limit = (
            step > 1 and (cause_below == NO_SOLUTION) != (cause_above == NO_SOLUTION) and nearest.T in (low, high)
        )
        finished = width <= 1e-13 or step == 49 or (at_a_limit and _is_out_of_reach(f, sought, nearest, target, width))
        if untried and (finished or step % 6 == 5):
            solution, untried = newton(f, first, a, second, b, nearest.T, 1.0 / nearest.v, True), False
            if solution.code >= 0.0:
                return solution, guessed
            if sought == V_ and abs(nearest.v - target) <= 1e-13 * target:  # at the density maximum itself
                return nearest, guessed
        if finished:
            break
    if low >= f.T_max:
        return failure(cause_below), guessed
    return failure(cause_above if cause_below in (NO_SOLUTION, T_TOO_LOW) else cause_below), guessed


@entry
def rescue(f: Any, first: int, a: Real, second: int, b: Real) -> Solution:
    """For floats only. Along an isobar, isochore or isentrope the other input rises with T.

    A gas-only model's isentrope can leave the range just below the critical point and enter it again, so after the
    whole range it is searched in three stretches.
    """
    edges = (f.T_min, f.T_max, f.T_min, f.T_dome, f.T_dome, f.T_critical, f.T_critical, f.T_max)
    result, guessed = failure(NO_SOLUTION), False
    for attempt in range(8 if first == H_ and not f.true_liquid else 2):
        stretch, second_guess = attempt // 2, attempt % 2 == 1
        if second_guess and not guessed:
            continue
        solution, guessed = _bisect(f, first, a, second, b, edges[2 * stretch], edges[2 * stretch + 1], second_guess)
        if solution.code >= 0.0:
            return solution
        if attempt == 0:
            result = solution
    return result
