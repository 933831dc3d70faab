"""Compressed liquid for the gas-only models, to first order about saturation. With dp = p - psat(T):

v = vf        h = hf + (vf - T vf') dp = h0(T) + (vf - T vf') p        s = sf - vf' dp = s0(T) - vf' p
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._kernels.boundary_calls import Slopes
from ..._kernels.curves import lookup
from ..._kernels.entries import entry
from ..._kernels.fluid_record import Curves, FluidRecord
from ..._kernels.property_index import H_, P_, S_, U_, V_
from ..._kernels.solution import LIQUID, LIQUID_OUT_OF_RANGE, NO_SOLUTION, P_TOO_HIGH, T_TOO_LOW, Solution
from ..._kernels.tolerances import ROUNDING, SOLVED
from ..._simd import Flag, Real, any_of, clip, exp, inline, inverse, like, maximum, where
from ..._simd.structs import Record, viewer


class Approximation(Record):
    """What `FluidRecord.boundary` points to."""

    curves: Curves
    T_max: float
    margin: float
    """The approximation ends at T_max, and where T dvf/dT (p - psat) reaches this."""
    h_gas_min: float
    s_gas_min: float
    """No gas, however dense, has less."""
    closes: int
    """Whether the source defines saturation at Tc as the state (Tc, vc), although its equations do not reach it."""


approximation_at = viewer(Approximation)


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
def liquid_at(f: FluidRecord, T: Real) -> Liquid:
    return Liquid(*lookup(approximation_at(f.boundary.own_record).curves, T))


@inline
def liquid_cp(liquid: Liquid, T: Real, p: Real) -> Real:
    return liquid.h0_T - T * liquid.v_TT * p


@inline
def liquid_state(f: FluidRecord, liquid: Liquid, T: Real, p: Real, slack: float) -> Solution:
    p_sat = f.critical.p * exp(liquid.log_p_sat)
    limits = approximation_at(f.boundary.own_record)
    offered = (T <= limits.T_max * (1.0 + ROUNDING)) & (T * liquid.v_T * (p * (1.0 - slack) - p_sat) <= limits.margin)
    code = where(offered, where(p > f.range.p_max * (1.0 + slack), P_TOO_HIGH, LIQUID), LIQUID_OUT_OF_RANGE)
    h, s = liquid.h0 + (liquid.v - T * liquid.v_T) * p, liquid.s0 - liquid.v_T * p
    return Solution(T, clip(p, p_sat * (1.0 - slack), f.range.p_max), liquid.v, h, s, like(T, np.nan), code)


@entry
def liquid_slopes(f: FluidRecord, T: Real, p: Real) -> Slopes:
    liquid = liquid_at(f, T)
    one = where(T <= approximation_at(f.boundary.own_record).T_max, 1.0, np.nan)
    zero, cp, v_T = 0.0 * one, liquid_cp(liquid, T, p), liquid.v_T
    s_T = liquid.s0_T - liquid.v_TT * p
    return Slopes(one, zero, zero, one, v_T, zero, cp, liquid.v - T * v_T, s_T, -v_T, cp - p * v_T, -T * v_T)


@entry
def solve_liquid(f: FluidRecord, first: int, a: Real, second: int, b: Real, T: Real, active: Flag) -> Solution:
    """Newton's method in T, from a guess, for (p,h), (p,s), (p,v), (p,u), (s,h) or (v,h). One input gives p at each T.

    Beyond its range the approximation's h and s peak and then fall, so a falling slope counts as too hot.
    """
    T_max = approximation_at(f.boundary.own_record).T_max
    coldest, hottest = f.range.T_min * (1.0 - SOLVED), T_max * (1.0 + SOLVED)
    low, high = like(T, coldest), like(T, hottest)
    T = clip(T, coldest, hottest)
    for _ in range(80):
        liquid = liquid_at(f, T)
        h_p = liquid.v - T * liquid.v_T
        if first == P_:
            p, p_T = a, like(a, 0.0)
        elif first == S_:
            p = (liquid.s0 - a) / liquid.v_T
            p_T = (liquid.s0_T - liquid.v_TT * p) / liquid.v_T
        else:
            p = (b - liquid.h0) / h_p
            p_T = -liquid_cp(liquid, T, p) / h_p
        if first == V_:
            excess, slope = liquid.v - a, liquid.v_T
        elif second == H_:
            excess, slope = liquid.h0 + h_p * p - b, liquid_cp(liquid, T, p) + h_p * p_T
        elif second == S_:
            excess, slope = liquid.s0 - liquid.v_T * p - b, liquid.s0_T - liquid.v_TT * p
        elif second == U_:
            excess, slope = liquid.h0 - T * liquid.v_T * p - b, liquid_cp(liquid, T, p) - p * liquid.v_T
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
    state = liquid_state(f, moved, clip(T_solved, f.range.T_min, T_max), maximum(p + p_T * step, 0.0), 1e-5)
    code = where(converged & (T_solved <= hottest), state.code, LIQUID_OUT_OF_RANGE)
    if first == V_:  # where compression lowers h, no liquid has more than the saturated one
        code = where(h_p > 0.0, code, NO_SOLUTION)
    code = where((T_solved < coldest) & (T < f.range.T_min * (1.0 + 1e-6)), T_TOO_LOW, code)
    return Solution(state.T, state.p, state.v, state.h, state.s, state.Q, code)
