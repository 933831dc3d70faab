"""Helpers for plain element-by-element kernels, such as the CO2-O2 model's, which `_runtime.calls.compute` runs."""

import numpy as np
from numba import types

from .._simd import Real, inline, where
from .._simd.memory import store, store_codes
from .._simd.structs import Address, Pointer
from .solution import INVALID_INPUT, MISSING_INPUT
from .tolerances import ROUNDING

SIGNATURE = types.none(types.CPointer(types.float64), *[types.CPointer(types.intp)] * 2, types.intp)
"""Such a kernel takes its parameters (a NaN ends them), the addresses of its input arrays, those of its output arrays
(the status is the last), and the number of elements."""


@inline
def parameter_count(parameters: Pointer[float]) -> int:
    count = 0
    while parameters[count] == parameters[count]:
        count += 1
    return count


@inline
def limits_code(code: Real, x: Real, low: Real, high: Real, too_low: float, too_high: float) -> Real:
    """`code`, or where that is zero the fault of x, if any. A missing input outranks every other fault."""
    outside = where(x < low * (1.0 - ROUNDING), too_low, where(x > high * (1.0 + ROUNDING), too_high, 0.0))
    return where(x != x, MISSING_INPUT, where(code != 0.0, code, where(abs(x) < np.inf, outside, INVALID_INPUT)))


@inline
def store_results(out: Pointer[Address], start: int, count: int, values: tuple[Real, ...], code: Real) -> None:
    """Store the values, with NaN wherever `code` is not zero, and then the status."""
    for j, value in enumerate(values):
        store(out[j], start, count, where(code == 0.0, value, np.nan))
    store_codes(out[len(values)], start, count, -code)
