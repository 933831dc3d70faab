"""Reading tables of single-precision numbers, in which each lane has its own rows.

Guesses and coarse bounds need only seven digits. At half the size, twice as many of them fit into a register and into
the processor's caches. The results are ordinary `Real` values.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .instructions import DOUBLE, INT32, INT64, call_named, concatenate, padded, shuffle, splat
from .lanes import real_type
from .memory import element_pointer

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


@intrinsic
def row_key(typingctx: Any, cell: Any, x: Any) -> Any:
    """What a table is read by: each lane's cell as an int32, then each lane's x as a single, in a `Real`'s bits.

    A key is read lane by lane from memory, which is fastest if it was stored there a while before.
    """
    real = real_type(cell, x)

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        cells, xs = (padded(builder, value, getattr(real, "count", 1)) for value in values)
        words = ir.VectorType(INT32, cells.type.count)
        singles = builder.bitcast(builder.fptrunc(xs, ir.VectorType(_SINGLE, words.count)), words)
        return builder.bitcast(concatenate(builder, [builder.fptosi(cells, words), singles]), values[0].type)

    return real(real, real), emit


def interpolator(terms: int, width: int, indirect: bool = False) -> Any:
    """Make a kernel function `interpolate(table, stored_at, key)` that gives `width` values, 4 or 8.

    A cell of the table has `terms` rows of that width: the coefficients of polynomials, constant term first. `key`
    points to a `row_key`, and each lane evaluates its own cell's polynomials at its own x.
    If the table is `indirect`, the int32 array at `stored_at` says where each cell is; see `memory.published`.
    """
    row_type, fused = ir.VectorType(_SINGLE, width), f"llvm.fmuladd.v{width}f32"

    @intrinsic
    def interpolate(typingctx: Any, table: Any, stored_at: Any, key: Any) -> Any:
        count, result = getattr(key.dtype, "count", 1), types.UniTuple(key.dtype, width)

        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            start, places, key = values
            cells, xs = (builder.bitcast(key, kind.as_pointer()) for kind in (INT32, _SINGLE))
            if count > 1:
                _keep_in_memory(builder, key)
            rows = []
            for i in range(count):
                index = builder.zext(builder.load(builder.gep(cells, [INT32(i)])), INT64)
                if indirect:
                    place = builder.load_atomic(element_pointer(builder, places, INT32, index, INT32), "acquire", 4)
                    index = builder.zext(place, INT64)
                cell = element_pointer(builder, start, row_type, builder.mul(index, INT64(terms)), row_type)
                x = splat(builder, builder.load(builder.gep(xs, [INT32(count + i)])), width)
                total, *lower = (builder.load(builder.gep(cell, [INT32(n)]), align=4) for n in reversed(range(terms)))
                for term in lower:
                    total = call_named(builder, fused, row_type, total, x, term)
                rows.append(total)
            return context.make_tuple(builder, result, _columns(builder, rows))

        return result(types.intp, types.intp, key), emit

    return interpolate
