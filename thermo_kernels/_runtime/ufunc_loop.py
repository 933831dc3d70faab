"""The inner loop of the NumPy ufuncs."""

from typing import Any

import numpy as np
from numba import types

from .._simd import inline
from .._simd.memory import address_of, call_c, stack

SIGNATURE = types.none(*[types.CPointer(types.intp)] * 4)


@inline
def _feeds_back(operands: Any, steps: Any, source: int, size: int) -> bool:
    """Whether an input reads what an earlier element wrote, as in `reduce` and `accumulate`."""
    if operands[source] == operands[2] and steps[source] == steps[2]:
        return steps[2] == 0
    first, last = operands[source], operands[source] + (size - 1) * steps[source]
    other_first, other_last = operands[2], operands[2] + (size - 1) * steps[2]
    return max(first, last) >= min(other_first, other_last) and max(other_first, other_last) >= min(first, last)


def inner_loop(operands: Any, sizes: Any, steps: Any, task: Any) -> None:
    """`task` holds the request and the kernel `run`."""
    size, table, faults = sizes[0], stack(np.intp(0), 12), stack(0.0, 5)
    one_by_one = _feeds_back(operands, steps, 0, size) or _feeds_back(operands, steps, 1, size)
    for start in range(size if one_by_one else 1):
        for i in range(3):
            table[3 * i], table[3 * i + 1], table[3 * i + 2] = operands[i] + start * steps[i], 0, steps[i]
            table[9 + i], faults[i] = 0, 0.0
        call_c(task[1], np.intp, (task[0], 1, 1 if one_by_one else size, address_of(table), address_of(faults)))
