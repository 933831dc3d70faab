"""Which inputs make sense, and which states belong to a fluid's range."""

from typing import Any

import numpy as np

from .._simd import Flag, Real, any_of, clip, inline, like, minimum, where
from .cells import cell_at
from .curves import lookup
from .layout import (
    GAS,
    INVALID_INPUT,
    LIQUID,
    MISSING_INPUT,
    NEAR_CRITICAL,
    NO_SOLUTION,
    P_,
    P_MIN,
    P_TOO_HIGH,
    P_TOO_LOW,
    Q_,
    QUALITY_OUT_OF_RANGE,
    ROUNDING,
    SOLID,
    SOLVED,
    SUPERCRITICAL,
    T_,
    T_TOO_HIGH,
    T_TOO_LOW,
    TOO_DENSE,
    V_,
    Solution,
)
from .saturation import T_coordinate, dome_at_T

_LARGEST = float(np.finfo(float).max)


@inline
def _limits(f: Any, name: int) -> tuple[float, float, float, float]:
    """The lowest and highest value of an input, and the faults of passing them."""
    if name == T_:
        return f.T_min * (1.0 - ROUNDING), f.T_max * (1.0 + ROUNDING), T_TOO_LOW, T_TOO_HIGH
    if name == P_:
        return P_MIN * (1.0 - ROUNDING), f.p_max * (1.0 + ROUNDING), P_TOO_LOW, P_TOO_HIGH
    if name == V_:
        return 1e-9, f.R * f.T_max / P_MIN * (1.0 + ROUNDING), TOO_DENSE, P_TOO_LOW
    if name == Q_:
        return 0.0, 1.0, QUALITY_OUT_OF_RANGE, QUALITY_OUT_OF_RANGE
    return -_LARGEST, _LARGEST, INVALID_INPUT, INVALID_INPUT


@inline
def in_range(f: Any, name: int, x: Real) -> Flag:
    low, high, _, _ = _limits(f, name)
    return (x >= low) & (x <= high)


@inline
def _input_code(f: Any, name: int, x: Real) -> Real:
    low, _, too_low, too_high = _limits(f, name)
    code = where(x < low, too_low, too_high)
    if name != Q_:
        code = where((x > 0.0) & (x < np.inf), code, INVALID_INPUT)
    return where(in_range(f, name, x), 0.0, where(x != x, MISSING_INPUT, code))


@inline
def input_code(f: Any, first: int, a: Real, second: int, b: Real) -> Real:
    """Zero where both inputs are acceptable, else the code of the first fault; a missing input outranks the others."""
    if not any_of(~(in_range(f, first, a) & in_range(f, second, b))):
        return like(a, 0.0)
    code_a, code_b = _input_code(f, first, a), _input_code(f, second, b)
    return where((code_a == 0.0) | (code_b == MISSING_INPUT), code_b, code_a)


@inline
def failure(code: Real) -> Solution:
    nan = like(code, np.nan)
    return Solution(nan, nan, nan, nan, nan, nan, code)


@inline
def checked(solution: Solution, code: Real) -> Solution:
    """The solution with NaN wherever it failed, or `code` did. A fault in `code` takes precedence."""
    code = where(code < 0.0, code, solution.code)
    if any_of(code < 0.0):
        return where(code < 0.0, failure(code), solution)
    return solution


@inline
def gas_code(f: Any, T: Real, p: Real) -> Real:
    return where((T >= f.T_critical * (1.0 - ROUNDING)) & (p >= f.p_critical * (1.0 - ROUNDING)), SUPERCRITICAL, GAS)


@inline
def above_ceiling(f: Any, T: Real, p: Real, slack: float) -> Flag:
    """Whether the state lies beyond the melting line, or where the equation has lost its stability."""
    suspect = (T < f.T_ceiling) & (p > f.p_ceiling)
    if any_of(suspect):
        return suspect & (p > lookup(f.ceiling, T * (1.0 + slack))[0] * (1.0 + slack))
    return suspect


@inline
def range_code(f: Any, T: Real, p: Real, code: Real) -> Real:
    """`code`, unless a solved T or p is out of range."""
    code = where((code >= 0.0) & above_ceiling(f, T, p, SOLVED), SOLID, code)
    code = where(p > f.p_max * (1.0 + SOLVED), P_TOO_HIGH, where(p >= P_MIN * (1.0 - SOLVED), code, P_TOO_LOW))
    return where(T > f.T_max * (1.0 + SOLVED), T_TOO_HIGH, where(T >= f.T_min * (1.0 - SOLVED), code, T_TOO_LOW))


@inline
def single_phase(f: Any, T: Real, rho: Real, p: Real, p_rho: Real, h: Real, s: Real, active: Flag) -> Solution:
    """A point of the equation as a solution, whose code is negative unless the point is a real state of the fluid.

    The equation is stable throughout the region accepted here, so at most one such point fits a pair of inputs. This
    test is therefore all that stands between a solver and a spurious root, however the solver got there.
    """
    code = gas_code(f, T, p)
    doubtful = active & ~(rho <= cell_at(f, T).rho_gas)
    if any_of(doubtful):
        dome = dome_at_T(f, T)
        # Near the critical point the saturated densities are sensitive to rounding.
        slack = minimum(1e-7 + 1e-10 / T_coordinate(f, T), 1e-3)
        gas = rho * dome.v_g <= 1.0 + slack
        if f.true_liquid:
            liquid = ~gas & (rho * dome.v_f >= 1.0 - slack) & (T < f.T_critical)
            below = where(liquid, LIQUID, where(gas, code, NO_SOLUTION))
            # A liquid's pressure is a small difference of large terms, and rounding can push it below saturation.
            p = where(doubtful & liquid & (p < dome.p_f), dome.p_f, p)
        else:
            on_branch = (rho <= f.rho_branch) & (p_rho > 0.0) & (p <= dome.p_g * (1.0 + SOLVED))
            below = where(T <= f.T_dome, where(gas, code, NO_SOLUTION), where(on_branch, code, NEAR_CRITICAL))
        turned_over = (rho > 1.2 * f.rho_critical) & ~(p_rho > 0.0)
        exact = where(T >= f.T_critical * (1.0 - ROUNDING), code, below)
        code = where(doubtful, where((rho > f.rho_max * (1.0 + SOLVED)) | turned_over, TOO_DENSE, exact), code)
    code = where(code < 0.0, code, range_code(f, T, p, code))
    # A result on the edge of the range must be acceptable as an input.
    return Solution(clip(T, f.T_min, f.T_max), clip(p, P_MIN, f.p_max), 1.0 / rho, h, s, like(T, np.nan), code)
