"""Passing arrays to the kernels that take rows and columns with any strides.

A grid then reaches the kernel as a grid, so no input is copied, and the work for one temperature can be reused.
"""

import functools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..._base.codes import Status
from ..._simd.structs import dtype_of
from ..._solvers.drivers.faults import FaultRecord
from ..c_api import data_address
from . import Array
from .broadcasting import Faults, apart_from, first_of, in_shares, is_one_share, run

Kernel = Callable[[int, int, int, int], object]
"""A driver with its request bound. It takes the numbers of rows and columns, and the addresses of its `Operand` records
and of its `FaultRecord`."""
Layout = tuple[tuple[int, ...], tuple[int, ...]]
"""The shape and the strides of an array."""

_SHORTEST_ROW = 32  # a block with shorter rows is transposed, or most lanes of its packs would idle
_SMALL_INPUT = 1 << 16  # elements; an input such as the axis of a grid is cheap to convert to float
_FAULT_RECORD = dtype_of(FaultRecord)


def _call(kernel: Kernel, rows: int, columns: int, operands: Sequence[Sequence[int]]) -> Faults | None:
    """Call the kernel once. Each operand is its address, its stride between rows and its stride between columns."""
    table, report = np.array(operands, np.intp), np.zeros(1, _FAULT_RECORD)
    kernel(rows, columns, data_address(table), data_address(report))
    total, status, position, held_value, target, _ = report.item()
    return Faults(total, Status(status), position, (held_value, target)) if total else None


def _strides(layout: Layout, shape: tuple[int, ...]) -> list[int]:
    """An array's strides once it is broadcast to this shape."""
    own = [stride * (size > 1) for size, stride in zip(*layout, strict=True)]
    return [0] * (len(shape) - len(own)) + own


@functools.lru_cache(maxsize=256)  # a simulation makes the same calls again and again
def _axes(shape: tuple[int, ...], layouts: tuple[Layout, ...]) -> tuple[tuple[int, tuple[int, ...]], ...]:
    """The length of each axis and every operand's stride along it.

    Neighbouring axes are merged wherever they can be, and axes of length one are added to make at least two.
    """
    # The position in the flattened result is one more operand, so that the kernel can say where a fault is.
    positions = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    strides = [*(_strides(layout, shape) for layout in layouts), positions]
    axes: list[tuple[int, tuple[int, ...]]] = []
    for length, steps in zip(shape, zip(*strides, strict=True), strict=True):
        if axes and all(outer == step * length for outer, step in zip(axes[-1][1], steps, strict=True)):
            axes[-1] = (axes[-1][0] * length, steps)
        elif length > 1:
            axes.append((length, steps))
    return (*[(1, (0,) * len(strides))] * (2 - len(axes)), *axes)


def run_blocks(kernel: Kernel, inputs: Sequence[Array], outputs: Sequence[Array], cost: int = 1) -> Faults | None:
    """Run a kernel over broadcast arrays, on several threads if they are large. An element counts `cost` times.

    Arrays that amount to rows and columns are passed in place. All others go through buffers, chunk by chunk.
    """
    shape = outputs[0].shape
    if not math.prod(shape):
        return None
    separate = (apart_from(array, outputs) for array in inputs)
    sources = [array.astype(float, copy=False) if array.size <= _SMALL_INPUT else array for array in separate]
    arrays = [*sources, *outputs]
    axes = _axes(shape, tuple([(array.shape, array.strides) for array in arrays]))
    if len(axes) > 2 or any(x.dtype != float for x in sources) or not all(x.flags.aligned for x in arrays):

        def on_chunks(*chunks: Array) -> Faults | None:
            return _call(kernel, 1, chunks[0].size, [*((data_address(x), 0, x.itemsize) for x in chunks), (0, 0, 1)])

        return run(on_chunks, inputs, outputs, cost)
    if axes[1][0] < min(axes[0][0], _SHORTEST_ROW):
        axes = axes[::-1]
    (rows, row_steps), (columns, column_steps) = axes
    starts = [*map(data_address, arrays), 0]
    if is_one_share(rows * columns * cost):
        return _call(kernel, rows, columns, list(zip(starts, row_steps, column_steps, strict=True)))
    by_rows = rows > columns * cost // 1024  # threads share out the rows, unless those are few and very long
    steps = row_steps if by_rows else column_steps

    def work(shares: Iterator[tuple[int, int]]) -> Iterator[Faults | None]:
        for first, last in shares:
            moved = [start + first * step for start, step in zip(starts, steps, strict=True)]
            size = (last - first, columns) if by_rows else (rows, last - first)
            yield _call(kernel, *size, list(zip(moved, row_steps, column_steps, strict=True)))

    count, weight = (rows, columns) if by_rows else (columns, rows)
    return first_of(in_shares(work, count, weight * cost))
