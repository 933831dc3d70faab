"""The kernel side of `_runtime.calls.compute`, for models other than the pure fluids."""

from typing import Any

import numpy as np
from numba import types

from .._simd import Real, inline, where
from .._simd.memory import store, store_codes
from .codes import INVALID_INPUT, MISSING_INPUT, ROUNDING

SIGNATURE = types.none(types.CPointer(types.float64), *[types.CPointer(types.intp)] * 2, types.intp)
"""Parameters, which a NaN ends; the addresses of the inputs; those of the outputs with the status last; their size."""


@inline
def parameter_count(parameters: Any) -> int:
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
def store_results(out: Any, start: int, count: int, values: Any, code: Real) -> None:
    """Store the values, with NaN wherever `code` is not zero, and then the status."""
    for j, value in enumerate(values):
        store(out[j], start, count, where(code == 0.0, value, np.nan))
    store_codes(out[len(values)], start, count, -code)
