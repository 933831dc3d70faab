"""Reading tables of single-precision numbers, in which each lane has its own rows.

Guesses and coarse bounds need only seven digits. At half the size, twice as many of them fit into a register and into
the processor's caches. The results are ordinary `Real` values.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .instructions import DOUBLE, INT32, INT64, call_named, concatenate, shuffle, splat
from .lanes import Pack, real_type
from .memory import element_pointer, uninitialised

_SINGLE = ir.FloatType()
_GROUP = 8  # lanes that are transposed together


def _keep_in_memory(builder: ir.IRBuilder, pointer: ir.Value) -> None:
    """Hide from LLVM what was stored there. It would pick each lane out of a register, which is slower than a load."""
    builder.asm(ir.FunctionType(ir.VoidType(), [pointer.type]), "", "r,~{memory}", [pointer], side_effect=True)


def _four_columns(builder: ir.IRBuilder, rows: list[ir.Value], first: int) -> list[ir.Value]:
    """Transpose four columns of eight rows. Most of the shuffles stay within 128 bits, where they are cheapest."""
    width, columns = rows[0].type.count, range(first, first + 4)
    a, b, c, d = (shuffle(builder, rows[i], rows[i + 4], [*columns, *(width + j for j in columns)]) for i in range(4))
    result = []
    for interleave in ([0, 8, 1, 9, 4, 12, 5, 13], [2, 10, 3, 11, 6, 14, 7, 15]):
        ab, cd = shuffle(builder, a, b, interleave), shuffle(builder, c, d, interleave)
        result += [
            shuffle(builder, ab, cd, pick) for pick in ([0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15])
        ]
    return result


def _columns(builder: ir.IRBuilder, rows: list[ir.Value]) -> list[ir.Value]:
    """From one row for each lane to one `Real` for each column."""
    width = rows[0].type.count
    if len(rows) == 1:
        return [builder.fpext(builder.extract_element(rows[0], INT32(j)), DOUBLE) for j in range(width)]
    groups = [
        [
            column
            for first in range(0, width, 4)
            for column in _four_columns(builder, rows[start : start + _GROUP], first)
        ]
        for start in range(0, len(rows), _GROUP)
    ]
    doubles = ir.VectorType(DOUBLE, _GROUP)
    return [concatenate(builder, [builder.fpext(group[j], doubles) for group in groups]) for j in range(width)]


def interpolator(terms: int, width: int, indirect: bool = False) -> Any:
    """Make a kernel function `interpolate(table, stored_at, cells, x)` that gives `width` values, 4 or 8.

    A cell of the table has `terms` rows of that width: the coefficients of polynomials, constant term first. `cells`
    points to each lane's cell as an int32, and the lane evaluates that cell's polynomials at its own x.
    If the table is `indirect`, the int32 array at `stored_at` says where each cell is; see `memory.published`.
    """
    row_type = ir.VectorType(_SINGLE, width)

    @intrinsic
    def interpolate(typingctx: Any, table: Any, stored_at: Any, cells: Any, x: Any) -> Any:
        real = real_type(x)
        count, result = real.count if isinstance(real, Pack) else 1, types.UniTuple(real, width)

        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            start, places, indices, fraction = values
            singles = builder.fptrunc(fraction, ir.VectorType(_SINGLE, count) if count > 1 else _SINGLE)
            fractions = uninitialised(builder, singles.type)
            if terms > 1:
                builder.store(singles, fractions)
            if count > 1:
                _keep_in_memory(builder, indices)
                _keep_in_memory(builder, fractions)
            rows = []
            for i in map(INT32, range(count)):
                index = builder.zext(builder.load(builder.gep(indices, [i])), INT64)
                if indirect:
                    place = builder.load_atomic(element_pointer(builder, places, INT32, index, INT32), "acquire", 4)
                    index = builder.zext(place, INT64)
                first = builder.mul(index, INT64(terms))
                cell = element_pointer(builder, start, row_type, first, row_type)
                total = builder.load(builder.gep(cell, [INT32(terms - 1)]), align=4)
                for power in reversed(range(terms - 1)):
                    own = builder.load(builder.gep(builder.bitcast(fractions, _SINGLE.as_pointer()), [i]))
                    term = builder.load(builder.gep(cell, [INT32(power)]), align=4)
                    total = call_named(
                        builder, f"llvm.fmuladd.v{width}f32", row_type, total, splat(builder, own, width), term
                    )
                rows.append(total)
            return context.make_tuple(builder, result, _columns(builder, rows))

        return result(types.intp, types.intp, types.CPointer(types.int32), real), emit

    return interpolate
