"""Working lane by lane: each reads its own row of a table, and the rows become one pack per column."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .instructions import DOUBLE, INT32, INT64, call_named, concatenate, shuffle
from .lanes import Pack, real_type
from .memory import element_pointer, uninitialised

ROW = 8
"""The most columns that a table has. A row of four or eight is one vector."""


@intrinsic
def lane_count(typingctx: Any, x: Any) -> Any:
    count = x.count if isinstance(x, Pack) else 1
    return types.intp(x), lambda context, builder, signature, values: context.get_constant(types.intp, count)


@intrinsic
def lane(typingctx: Any, x: Any, index: Any) -> Any:
    """One lane of a pack. A float is its own only lane."""
    if not isinstance(x, Pack):
        return x(x, types.intp), lambda context, builder, signature, values: values[0]
    return x.element(x, types.intp), lambda context, builder, signature, values: builder.extract_element(*values)


@intrinsic
def count_of(typingctx: Any, flags: Any, first: Any) -> Any:
    """How many of the first so many lanes are true."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        is_set = builder.icmp_signed("!=", values[0], values[0].type(None))
        bits = builder.zext(builder.bitcast(is_set, ir.IntType(flags.count)), INT64)
        return builder.ctpop(builder.and_(bits, builder.sub(builder.shl(INT64(1), values[1]), INT64(1))))

    return types.intp(flags, types.intp), emit


@intrinsic
def lowest_lane(typingctx: Any, x: Any) -> Any:
    """The least of a pack's lanes, none of which may be NaN."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        return call_named(builder, f"llvm.vector.reduce.fmin.v{x.count}f64", DOUBLE, values[0])

    return types.float64(x), emit


@intrinsic
def with_lane(typingctx: Any, x: Any, index: Any, value: Any) -> Any:
    """x with one lane replaced by this float."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        return builder.insert_element(values[0], values[2], values[1]) if isinstance(x, Pack) else values[2]

    return x(x, types.intp, types.float64), emit


@intrinsic
def each_lane(typingctx: Any, x: Any, element: Any) -> Any:
    """The lanes of x on the stack, as np.float64 or cut to np.int32: cheaper than `lane` in a loop over them all."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        value, kind = values[0], context.get_value_type(element.dtype)
        if kind != DOUBLE:
            value = builder.fptosi(value, ir.VectorType(kind, x.count) if isinstance(x, Pack) else kind)
        room = uninitialised(builder, value.type)
        builder.store(value, room)
        return builder.bitcast(room, kind.as_pointer())

    return types.CPointer(element.dtype)(x, element), emit


@intrinsic(prefer_literal=True)
def load_row(typingctx: Any, address: Any, index: Any, size: Any) -> Any:
    if not isinstance(size, types.IntegerLiteral):
        return None
    row = Pack(types.float64, size.literal_value)

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        kind = context.get_value_type(row)
        return builder.load(element_pointer(builder, values[0], kind, values[1], kind), align=8)

    return row(types.intp, types.intp, size), emit


def _transposed(builder: ir.IRBuilder, block: list[ir.Value]) -> list[ir.Value]:
    size = len(block)
    for step in (1, 2, 4)[: size.bit_length() - 1]:
        low = [i if not i & step else size + i - step for i in range(size)]
        high = [i + step if not i & step else size + i for i in range(size)]
        block = [shuffle(builder, block[i & ~step], block[i | step], high if i & step else low) for i in range(size)]
    return block


@intrinsic
def columns(typingctx: Any, rows: Any, model: Any) -> Any:
    """Transpose one row per lane of `model` into a tuple of one `Real` per column."""
    real, size = real_type(model), rows.dtype.count
    result = types.UniTuple(real, size)

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        if not isinstance(real, Pack):
            only = builder.load(values[0])
            return context.make_tuple(builder, result, [builder.extract_element(only, INT32(i)) for i in range(size)])
        loaded = [builder.load(builder.gep(values[0], [INT32(i)])) for i in range(real.count)]
        blocks = [_transposed(builder, loaded[start : start + size]) for start in range(0, real.count, size)]
        return context.make_tuple(
            builder, result, [concatenate(builder, [block[i] for block in blocks]) for i in range(size)]
        )

    return result(rows, model), emit


@intrinsic
def gather(typingctx: Any, address: Any, index: Any) -> Any:
    """Each lane's element of the float64 array at `address`. The index is a `Real`, and is cut to a whole number."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        if not isinstance(index, Pack):
            return builder.load(element_pointer(builder, values[0], DOUBLE, builder.fptosi(values[1], INT32)))
        places, result = builder.fptosi(values[1], ir.VectorType(INT32, index.count)), values[1]
        for i in map(INT32, range(index.count)):
            value = builder.load(element_pointer(builder, values[0], DOUBLE, builder.extract_element(places, i)))
            result = builder.insert_element(result, value, i)
        return result

    return index(types.intp, index), emit
