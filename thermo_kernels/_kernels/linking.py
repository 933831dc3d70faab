"""Entries: kernels that are compiled separately and call each other through addresses in the fluid's record.

So a solver compiles once for all families, only when first needed, and a user's compiled code does not recompile it.
"""

import functools
import types as python_types
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
from llvmlite import ir
from numba import types

from .._simd import compile_c
from .._simd.compilation import native_address, primitive
from .._simd.instructions import INT32
from .._simd.lanes import flag_type, lanes, real_type
from .._simd.memory import uninitialised
from .layout import fluid_type

Function = TypeVar("Function", bound=Callable[..., Any])


Constants: TypeAlias = Any
"""Annotates the first argument of an entry that is compiled per family, and receives its constants."""


def _kind(annotation: Any, real: types.Type) -> types.Type:
    if annotation == "Real":
        return real
    return flag_type(real) if annotation == "Flag" else types.intp


def _signature(function: Any, first: types.Type, real: types.Type) -> Any:
    *parameters, result = function.__annotations__.values()
    result = function.__globals__[result]
    return types.NamedUniTuple(real, len(result._fields), result)(
        first, *[_kind(kind, real) for kind in parameters[1:]]
    )


def _is_per_family(function: Any) -> bool:
    return bool(next(iter(function.__annotations__.values())) == "Constants")


def _slot(function: Any, real: types.Type) -> str:
    return f"{function.__name__}_{'lanes' if real == lanes else 'scalar'}"


def entry(function: Function) -> Function:
    """Make `function(f, ...)` an entry. Its annotations, as strings, give its signature: Real, Flag or int."""

    def typer(*arguments: types.Type) -> Any:
        real = real_type(*arguments)
        signature = _signature(function, fluid_type, real)

        def emit(context: Any, builder: ir.IRBuilder, fluid: ir.Value, *values: ir.Value) -> ir.Value:
            def field(name: str, kind: ir.Type) -> ir.Value:
                start = builder.bitcast(fluid, ir.IntType(8).as_pointer())
                return builder.load(
                    builder.bitcast(builder.gep(start, [INT32(fluid_type.offset(name))]), kind.as_pointer())
                )

            first = field("constants", fluid.type) if _is_per_family(function) else fluid
            kind = context.call_conv.get_function_type(signature.return_type, signature.args)
            callee = field(_slot(function, real), kind.as_pointer())
            # Entries never raise, so the status of Numba's calling convention is not needed.
            result, unused = (uninitialised(builder, pointer.pointee) for pointer in kind.args[:2])
            arguments = context.get_arg_packer(signature.args).as_arguments(builder, [first, *values])
            builder.call(callee, [result, unused, *arguments])
            return context.get_returned_value(builder, signature.return_type, builder.load(result))

        return signature, emit

    @functools.wraps(function)
    def stub(*arguments: Any) -> Any:
        return function(*arguments)

    stub.is_entry = True  # type: ignore[attr-defined]
    return cast(Function, primitive(typer)(stub))


@functools.cache
def _entries_called_by(function: Any) -> frozenset[Any]:
    found = set()
    for name in function.__code__.co_names:
        callee = function.__globals__.get(name)
        if getattr(callee, "is_entry", False):
            found.add(callee)
        elif isinstance(callee, python_types.FunctionType) and callee.__module__.startswith(__package__):
            found |= _entries_called_by(callee)
    return frozenset(found)


def link(record: Any, constants: Any, stub: Any, *, packed: bool) -> None:
    """Compile or load an entry and those that it calls, and write their addresses into a fluid's record."""
    function, real = stub.__wrapped__, lanes if packed else types.float64
    if record[_slot(function, real)]:
        return
    for callee in _entries_called_by(function):
        link(record, constants, callee, packed=packed)
    first = numba.typeof(constants) if _is_per_family(function) else fluid_type
    # Written last, so that another thread never sees an entry whose callees are missing.
    record[_slot(function, real)] = native_address(compile_c(function, _signature(function, first, real)))
