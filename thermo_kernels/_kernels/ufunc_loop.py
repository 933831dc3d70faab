"""The inner loop of the NumPy ufuncs."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._simd import inline
from .._simd.memory import address_of, pointer_to, stack
from .layout import PROPERTY_COUNT, fluid_at
from .runs import flash_elements
from .sorting import TILE, Order


@intrinsic
def _call(typingctx: Any, address: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        builder.call(builder.inttoptr(values[0], ir.FunctionType(ir.VoidType(), []).as_pointer()), [])
        return context.get_dummy_value()

    return types.none(types.intp), emit


@inline
def _contiguous(address: int, step: int, count: int, tile: Any) -> int:
    if step == 8:
        return address
    for i in range(count):
        tile[i] = pointer_to(address + i * step, np.float64)[0]
    return address_of(tile)


def inner_loop(operands: Any, sizes: Any, steps: Any, task: Any) -> None:
    """`task` holds the fluid, the two inputs, the output, and NumPy's function that clears floating-point flags."""
    tile_a, tile_b, tile_out, faults = stack(0.0, TILE), stack(0.0, TILE), stack(0.0, TILE), stack(0.0, 5)
    out = stack(np.intp(0), PROPERTY_COUNT)
    for i in range(PROPERTY_COUNT):
        out[i] = 0
    faults[0] = 0.0
    for start in range(0, sizes[0], TILE):
        count = min(sizes[0] - start, TILE)
        a = _contiguous(operands[0] + start * steps[0], steps[0], count, tile_a)
        b = _contiguous(operands[1] + start * steps[1], steps[1], count, tile_b)
        target = operands[2] + start * steps[2]
        out[task[3]] = target if steps[2] == 8 else address_of(tile_out)
        flash_elements(fluid_at(task[0]), task[1], a, task[2], b, count, out, faults, Order(start, False, out))
        if steps[2] != 8:
            for i in range(count):
                pointer_to(target + i * steps[2], np.float64)[0] = tile_out[i]
    # Idle lanes compute with NaN, which NumPy would otherwise report as invalid values.
    _call(task[4])


SIGNATURE = types.void(*[types.CPointer(types.intp)] * 4)
