"""Compressed liquid for the gas-only models, to first order about saturation. With dp = p - psat(T):

v = vf        h = hf + (vf - T vf') dp = h0(T) + (vf - T vf') p        s = sf - vf' dp = s0(T) - vf' p
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._simd import Flag, Real, any_of, clip, exp, inline, inverse, like, maximum, where
from .curves import lookup
from .layout import H_, LIQUID, LIQUID_OUT_OF_RANGE, P_, P_TOO_HIGH, ROUNDING, S_, SOLVED, T_TOO_LOW, Solution
from .linking import entry


class Liquid(NamedTuple):
    """The curves at one temperature; a trailing _T is a derivative."""

    log_p_sat: Real
    v: Real
    v_T: Real
    v_TT: Real
    h0: Real
    h0_T: Real
    s0: Real
    s0_T: Real


@inline
def liquid_at(f: Any, T: Real) -> Liquid:
    return Liquid(*lookup(f.liquid, T))


@inline
def liquid_cp(liquid: Liquid, T: Real, p: Real) -> Real:
    return liquid.h0_T - T * liquid.v_TT * p


@inline
def liquid_state(f: Any, liquid: Liquid, T: Real, p: Real, slack: float) -> Solution:
    p_sat = f.p_critical * exp(liquid.log_p_sat)
    offered = (T <= f.T_liquid * (1.0 + ROUNDING)) & (T * liquid.v_T * (p * (1.0 - slack) - p_sat) <= f.liquid_margin)
    code = where(offered, where(p > f.p_max * (1.0 + slack), P_TOO_HIGH, LIQUID), LIQUID_OUT_OF_RANGE)
    h, s = liquid.h0 + (liquid.v - T * liquid.v_T) * p, liquid.s0 - liquid.v_T * p
    return Solution(T, clip(p, p_sat * (1.0 - slack), f.p_max), liquid.v, h, s, like(T, np.nan), code)


@entry
def solve_liquid(f: Any, first: int, a: Real, second: int, b: Real, T: Real, active: Flag) -> Solution:
    """Newton's method in T, from a guess, for (p,h), (p,s), (p,v) or (s,h). The first input gives p at each T.

    Beyond its range the approximation's h and s peak and then fall, so a falling slope counts as too hot.
    """
    coldest, hottest = f.T_min * (1.0 - SOLVED), f.T_liquid * (1.0 + SOLVED)
    low, high = like(T, coldest), like(T, hottest)
    T = clip(T, coldest, hottest)
    for _ in range(80):
        liquid = liquid_at(f, T)
        if first == P_:
            p, p_T = a, like(a, 0.0)
        else:
            p = (liquid.s0 - a) / liquid.v_T
            p_T = (liquid.s0_T - liquid.v_TT * p) / liquid.v_T
        h_p = liquid.v - T * liquid.v_T
        if second == H_:
            excess, slope = liquid.h0 + h_p * p - b, liquid_cp(liquid, T, p) + h_p * p_T
        elif second == S_:
            excess, slope = liquid.s0 - liquid.v_T * p - b, liquid.s0_T - liquid.v_TT * p
        else:
            excess, slope = liquid.v - b, liquid.v_T
        step = -excess * inverse(slope)
        converged = (abs(step) <= 1e-7 * T) & (slope > 0.0)
        too_hot = (excess > 0.0) | ~(slope > 0.0)
        low, high = where(active & ~too_hot, T, low), where(active & too_hot, T, high)
        active = active & ~converged & (high - low > 1e-12 * T)
        if not any_of(active):
            break
        proposed = clip(T + step, coldest, hottest)
        inside = (slope > 0.0) & (proposed >= low) & (proposed <= high)
        T = where(active, where(inside, proposed, 0.5 * (low + high)), T)
    moved = Liquid(
        liquid.log_p_sat,
        liquid.v + liquid.v_T * step,
        liquid.v_T + liquid.v_TT * step,
        liquid.v_TT,
        liquid.h0 + liquid.h0_T * step,
        liquid.h0_T,
        liquid.s0 + liquid.s0_T * step,
        liquid.s0_T,
    )
    T_solved = T + step
    # psat is that of the last iterate, hence the wider slack.
    state = liquid_state(f, moved, clip(T_solved, f.T_min, f.T_liquid), maximum(p + p_T * step, 0.0), 1e-5)
    code = where(converged & (T_solved <= hottest), state.code, LIQUID_OUT_OF_RANGE)
    code = where((T_solved < coldest) & (T < f.T_min * (1.0 + 1e-6)), T_TOO_LOW, code)
    return Solution(state.T, state.p, state.v, state.h, state.s, state.Q, code)
