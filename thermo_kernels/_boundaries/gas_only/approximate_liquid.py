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
from ..._kernels.solution import LIQUID, LIQUID_OUT_OF_RANGE, NO_SOLUTION, P_TOO_HIGH, T_TOO_LOW, Solution, with_code
from ..._kernels.tolerances import ROUNDING, SOLVED
from ..._simd import Flag, Real, any_of, clip, exp, inline, inverse, like, maximum, where
from ..._simd.structs import Record, viewer

_MOST_STEPS = 80  # enough for bisection alone to close the bracket
_LAST_STEP = 1e-7  # of T; a step this short is applied to first order
_CLOSED_BRACKET = 1e-12  # of T; a bracket this narrow holds no root
_LAGGING_P_SAT = 1e-5  # the relative slack in p after the last step, which does not update psat
_AT_T_MIN = 1e-6  # of T; an iterate this close to T_min that still steps down belongs to a colder state


class Approximation(Record):
    """A gas-only model's `BoundaryRecord.own_record`."""

    curves: Curves
    """The fields of `Liquid`, against T."""
    T_max: float
    margin: float
    """The approximation ends at T_max, and where T dvf/dT (p - psat) reaches this."""
    h_gas_min: float
    s_gas_min: float
    """No gas, however dense, has a lower h or s than these."""
    closes: int
    """Whether the source defines saturation at Tc as the state (Tc, vc), although its equations do not reach it."""


_approximation_at = viewer(Approximation)


@inline
def approximation_of(f: FluidRecord) -> Approximation:
    """The record of this model's approximate liquid."""
    return _approximation_at(f.boundary.own_record)


class Liquid(NamedTuple):
    """The terms of the approximation at one temperature. Each trailing T marks a derivative by T."""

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
    """Evaluate the terms of the approximation at T."""
    return Liquid(*lookup(approximation_of(f).curves, T))


@inline
def liquid_cp(liquid: Liquid, T: Real, p: Real) -> Real:
    """The derivative of h by T at constant p."""
    return liquid.h0_T - T * liquid.v_TT * p


@inline
def liquid_state(f: FluidRecord, liquid: Liquid, T: Real, p: Real, slack: float) -> Solution:
    """The liquid at T and p. It is refused if p passes a limit by more than the relative `slack`."""
    p_sat = f.critical.p * exp(liquid.log_p_sat)
    limits = approximation_of(f)
    in_range = (T <= limits.T_max * (1.0 + ROUNDING)) & (T * liquid.v_T * (p * (1.0 - slack) - p_sat) <= limits.margin)
    code = where(in_range, where(p > f.range.p_max * (1.0 + slack), P_TOO_HIGH, LIQUID), LIQUID_OUT_OF_RANGE)
    h, s = liquid.h0 + (liquid.v - T * liquid.v_T) * p, liquid.s0 - liquid.v_T * p
    return Solution(T, clip(p, p_sat * (1.0 - slack), f.range.p_max), liquid.v, h, s, like(T, np.nan), code)


@entry
def liquid_slopes(f: FluidRecord, T: Real, p: Real) -> Slopes:
    """The slopes of the approximate liquid by T and by p. Above its highest temperature, those of T and p are NaN."""
    liquid = liquid_at(f, T)
    one = where(T <= approximation_of(f).T_max, 1.0, np.nan)
    zero, cp, v_T = 0.0 * one, liquid_cp(liquid, T, p), liquid.v_T
    s_T = liquid.s0_T - liquid.v_TT * p
    return Slopes(one, zero, zero, one, v_T, zero, cp, liquid.v - T * v_T, s_T, -v_T, cp - p * v_T, -T * v_T)


@entry
def solve_liquid(
    f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, T: Real, active: Flag
) -> Solution:
    """Find the liquid of given (p,h), (p,s), (p,v), (p,u), (s,h) or (v,h), from a guess of T.

    At each T, one input gives p and the other a residual. The method is Newton's, with bisection wherever a step would
    leave the bracket. Beyond its range the approximation's h and s peak and then fall, so a falling residual counts as
    too hot.
    """
    T_max = approximation_of(f).T_max
    coldest, hottest = f.range.T_min * (1.0 - SOLVED), T_max * (1.0 + SOLVED)
    low, high = like(T, coldest), like(T, hottest)
    T = clip(T, coldest, hottest)
    for _ in range(_MOST_STEPS):
        liquid = liquid_at(f, T)
        h_p = liquid.v - T * liquid.v_T
        if held == P_:
            p, p_T = held_value, like(T, 0.0)
        elif held == S_:
            p = (liquid.s0 - held_value) / liquid.v_T
            p_T = (liquid.s0_T - liquid.v_TT * p) / liquid.v_T
        else:
            p = (target - liquid.h0) / h_p
            p_T = -liquid_cp(liquid, T, p) / h_p
        if held == V_:
            excess, slope = liquid.v - held_value, liquid.v_T
        elif sought == H_:
            excess, slope = liquid.h0 + h_p * p - target, liquid_cp(liquid, T, p) + h_p * p_T
        elif sought == S_:
            excess, slope = liquid.s0 - liquid.v_T * p - target, liquid.s0_T - liquid.v_TT * p
        elif sought == U_:
            excess, slope = liquid.h0 - T * liquid.v_T * p - target, liquid_cp(liquid, T, p) - p * liquid.v_T
        else:
            excess, slope = liquid.v - target, liquid.v_T
        step = -excess * inverse(slope)
        converged = (abs(step) <= _LAST_STEP * T) & (slope > 0.0)
        too_hot = (excess > 0.0) | ~(slope > 0.0)
        low, high = where(active & ~too_hot, T, low), where(active & too_hot, T, high)
        active = active & ~converged & (high - low > _CLOSED_BRACKET * T)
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
    state = liquid_state(f, moved, clip(T_solved, f.range.T_min, T_max), maximum(p + p_T * step, 0.0), _LAGGING_P_SAT)
    code = where(converged & (T_solved <= hottest), state.code, LIQUID_OUT_OF_RANGE)
    if held == V_:  # where compression lowers h, no liquid has more than the saturated one
        code = where(h_p > 0.0, code, NO_SOLUTION)
    code = where((T_solved < coldest) & (T < f.range.T_min * (1.0 + _AT_T_MIN)), T_TOO_LOW, code)
    return with_code(state, code)
