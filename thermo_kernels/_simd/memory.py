"""Moving `Real` values to and from raw memory. These exist only inside kernels, and check no bounds."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .instructions import DOUBLE, INT32, INT64, WIDTH, call_named
from .lanes import lanes


def element_pointer(
    builder: ir.IRBuilder, address: ir.Value, kind: ir.Type, index: ir.Value, element: ir.Type = DOUBLE
) -> Any:
    return builder.bitcast(builder.gep(builder.inttoptr(address, element.as_pointer()), [index]), kind.as_pointer())


def uninitialised(builder: ir.IRBuilder, kind: ir.Type, size: int = 1) -> ir.Value:
    """Stack space. Numba's own helper would clear it at every use."""
    with builder.goto_entry_block():
        return builder.alloca(kind, size=size)


def _prefetch(builder: ir.IRBuilder, address: ir.Value, start: ir.Value) -> None:
    for offset in range(0, WIDTH, 8):
        line = element_pointer(builder, address, ir.IntType(8), builder.add(start, start.type(offset)))
        call_named(builder, "llvm.prefetch.p0", ir.VoidType(), line, INT32(0), INT32(3), INT32(1))


def _prefetch_ahead(builder: ir.IRBuilder, address: ir.Value, start: ir.Value) -> None:
    """Packs are so far apart in time that the processor's own prefetcher lags. A prefetch past the end is harmless."""
    _prefetch(builder, address, builder.add(start, start.type(2 * WIDTH)))


def _is_full(builder: ir.IRBuilder, count: ir.Value) -> ir.Value:
    return builder.icmp_signed(">=", count, count.type(WIDTH))


@intrinsic
def load(typingctx: Any, address: Any, start: Any, count: Any) -> Any:
    """Lanes from the float64 array at `address`. Those past `count` repeat the last value, so they behave like it."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        base, first, n = values
        kind = context.get_value_type(lanes)
        result = uninitialised(builder, kind)
        with builder.if_else(_is_full(builder, n), likely=True) as (full, partial):
            with full:
                builder.store(builder.load(element_pointer(builder, base, kind, first), align=8), result)
                _prefetch_ahead(builder, base, first)
            with partial:
                spare = uninitialised(builder, DOUBLE, WIDTH)
                with cgutils.for_range(builder, n.type(WIDTH)) as loop:
                    last = builder.sub(n, n.type(1))
                    index = builder.select(builder.icmp_signed("<", loop.index, n), loop.index, last)
                    value = builder.load(element_pointer(builder, base, DOUBLE, builder.add(first, index)))
                    builder.store(value, builder.gep(spare, [loop.index]))
                builder.store(builder.load(builder.bitcast(spare, kind.as_pointer()), align=8), result)
        return builder.load(result)

    return lanes(types.intp, types.intp, types.intp), emit


@intrinsic
def load_pack(typingctx: Any, address: Any) -> Any:
    """A whole pack of float64 from `address`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        return builder.load(builder.inttoptr(values[0], context.get_value_type(lanes).as_pointer()), align=8)

    return lanes(types.intp), emit


@intrinsic
def store_pack(typingctx: Any, address: Any, value: Any) -> Any:
    """Write a whole pack of float64 to `address`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        builder.store(values[1], builder.inttoptr(values[0], values[1].type.as_pointer()), align=8)
        return context.get_dummy_value()

    return types.none(types.intp, lanes), emit


@intrinsic
def prefetch_pack(typingctx: Any, address: Any) -> Any:
    """Start to bring a pack from memory into the processor's cache. Any address is harmless."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        _prefetch(builder, values[0], INT64(0))
        return context.get_dummy_value()

    return types.none(types.intp), emit


@intrinsic
def repeated(typingctx: Any, value: Any) -> Any:
    """A pack with this value in every lane."""
    return lanes(lanes), lambda context, builder, signature, values: values[0]


def _emit_store(builder: ir.IRBuilder, base: Any, first: Any, n: Any, value: Any) -> None:
    element = value.type.element
    with builder.if_else(_is_full(builder, n), likely=True) as (full, partial):
        with full:
            builder.store(value, element_pointer(builder, base, value.type, first, element), align=1)
            if element == DOUBLE:
                _prefetch_ahead(builder, base, first)
        with partial, cgutils.for_range(builder, n) as loop:
            target = element_pointer(builder, base, element, builder.add(first, loop.index), element)
            builder.store(builder.extract_element(value, loop.index), target)


@intrinsic
def store(typingctx: Any, address: Any, start: Any, count: Any, value: Any) -> Any:
    """Write the first `count` lanes to the float64 array at `address`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        _emit_store(builder, *values)
        return context.get_dummy_value()

    return types.none(types.intp, types.intp, types.intp, lanes), emit


@intrinsic
def store_codes(typingctx: Any, address: Any, start: Any, count: Any, value: Any) -> Any:
    """Write the first `count` lanes, which hold small whole numbers, to the int8 array at `address`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        codes = builder.trunc(
            builder.fptosi(values[3], ir.VectorType(INT32, WIDTH)), ir.VectorType(ir.IntType(8), WIDTH)
        )
        _emit_store(builder, values[0], values[1], values[2], codes)
        return context.get_dummy_value()

    return types.none(types.intp, types.intp, types.intp, lanes), emit


@intrinsic
def pointer_to(typingctx: Any, address: Any, element: Any) -> Any:
    """`address` as a pointer that can be indexed, such as `pointer_to(address, np.float64)`."""
    result = types.CPointer(element.dtype)
    return result(types.intp, element), (
        lambda context, builder, signature, values: builder.inttoptr(values[0], context.get_value_type(result))
    )


@intrinsic
def address_of(typingctx: Any, pointer: Any) -> Any:
    return types.intp(pointer), (
        lambda context, builder, signature, values: builder.ptrtoint(values[0], context.get_value_type(types.intp))
    )


@intrinsic(prefer_literal=True)
def stack(typingctx: Any, model: Any, size: Any) -> Any:
    """Room on the stack for a constant number of values of the type of `model`, until the calling function returns."""
    if not isinstance(size, types.IntegerLiteral):
        return None
    element = types.unliteral(model)

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        return uninitialised(builder, context.get_data_type(element), size.literal_value)

    return types.CPointer(element)(element, size), emit


@intrinsic
def on_stack(typingctx: Any, value: Any) -> Any:
    """A pointer to a copy of this value, until the calling function returns."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        room = uninitialised(builder, values[0].type)
        builder.store(values[0], room)
        return room

    return types.CPointer(value)(value), emit


@intrinsic
def variable_stack(typingctx: Any, model: Any, size: Any) -> Any:
    """Like `stack`, for a size that is known only at run time. Each execution takes more room."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        return builder.alloca(context.get_data_type(model), size=values[1])

    return types.CPointer(model)(model, types.intp), emit


@intrinsic
def published(typingctx: Any, address: Any, index: Any) -> Any:
    """An element of an int32 array. If `publish` wrote it, all that its thread wrote before is visible too."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        return builder.load_atomic(element_pointer(builder, values[0], INT32, values[1], INT32), "acquire", 4)

    return types.int32(types.intp, types.intp), emit


@intrinsic
def publish(typingctx: Any, address: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        builder.store_atomic(values[2], element_pointer(builder, values[0], INT32, values[1], INT32), "release", 4)
        return context.get_dummy_value()

    return types.none(types.intp, types.intp, types.int32), emit


@intrinsic
def call_c(typingctx: Any, address: Any, result: Any, arguments: Any) -> Any:
    """Call a C function with a tuple of floats and pointer-sized integers. `result` is np.float64 or np.intp."""
    kinds = [types.float64 if isinstance(kind, types.Float) else types.intp for kind in arguments]

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        given = zip(cgutils.unpack_tuple(builder, values[2]), arguments, kinds, strict=True)
        passed = [context.cast(builder, *each) for each in given]
        kind = ir.FunctionType(context.get_value_type(result.dtype), [value.type for value in passed])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), passed)

    return result.dtype(types.intp, result, arguments), emit
