"""The inner loop of the NumPy ufuncs."""

import numpy as np
from numba import types

from .._simd import inline
from .._simd.memory import address_of, call_c
from .._simd.structs import Address, Pointer, Record, maker, viewer
from .._solvers.drivers.faults import new_fault_record
from .._solvers.drivers.operands import Operand

SIGNATURE = types.none(*[types.CPointer(types.intp)] * 3, types.intp)
_OUTPUT = 2  # after the two inputs


class LoopData(Record):
    """What NumPy hands to the loop, besides the arrays."""

    request: Address
    flash_block: Address


_data_at, _new_operands = viewer(LoopData), maker(Operand, 4)


@inline
def _feeds_back(arrays: Pointer[Address], strides: Pointer[int], source: int, size: int) -> bool:
    """Whether an input reads what an earlier element wrote, as in `reduce` and `accumulate`."""
    if arrays[source] == arrays[_OUTPUT] and strides[source] == strides[_OUTPUT]:
        return strides[_OUTPUT] == 0
    first, last = arrays[source], arrays[source] + (size - 1) * strides[source]
    first_out, last_out = arrays[_OUTPUT], arrays[_OUTPUT] + (size - 1) * strides[_OUTPUT]
    return max(first, last) >= min(first_out, last_out) and max(first_out, last_out) >= min(first, last)


def inner_loop(arrays: Pointer[Address], sizes: Pointer[int], strides: Pointer[int], data_address: Address) -> None:
    """Flash one row of elements. Faults are not reported, so the operand of the positions is empty."""
    size, data, operands, faults = sizes[0], _data_at(data_address), _new_operands(), new_fault_record()
    one_by_one = _feeds_back(arrays, strides, 0, size) or _feeds_back(arrays, strides, 1, size)
    faults.total = faults.status = 0
    for start in range(size if one_by_one else 1):
        for i in range(4):
            operand, stride = operands[i], strides[i] if i <= _OUTPUT else 0
            operand.address = arrays[i] + start * stride if i <= _OUTPUT else 0
            operand.row_stride, operand.column_stride = 0, stride
        columns, faults.tiles_done = 1 if one_by_one else size, 0
        call_c(data.flash_block, np.intp, (data.request, 1, columns, address_of(operands), address_of(faults)))
