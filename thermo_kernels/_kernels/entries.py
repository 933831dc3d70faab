"""Entries: kernels that are compiled separately, once for all fluids, and only when they are first needed.

A kernel copies each `@inline` function into itself, but calls an `@entry` as a C function. Whatever differs between
fluids, such as the equation, it calls through an address in the fluid's record (`@by_address`).
"""

import functools
import types as python_types
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .._simd.compilation import c_type, compile_kernel, kernel_symbol, primitive
from .._simd.lanes import flag_type, lanes, real_type
from .._simd.memory import uninitialised
from .._simd.structs import kernel_type

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = __name__.partition(".")[0]


def signature_of(function: Any, real: types.Type) -> Any:
    """The signature that its annotations give. They must be strings, or `Flag` could not be told from `Real`."""

    def kind(annotation: str) -> types.Type:
        return flag_type(real) if annotation == "Flag" else kernel_type(eval(annotation, function.__globals__), real)

    *parameters, result = map(kind, function.__annotations__.values())
    return result(*parameters)


def _emit_call(builder: ir.IRBuilder, callee: ir.Value, values: Any) -> ir.Value:
    kind = callee.function_type if isinstance(callee, ir.Function) else callee.type.pointee
    if len(kind.args) == len(values):
        return builder.call(callee, values)
    result = uninitialised(builder, kind.args[0].pointee)
    builder.call(callee, [result, *values])
    return builder.load(result)


def entry(function: Function) -> Function:
    """Compile this kernel apart from those that call it."""

    def typer(*arguments: types.Type) -> Any:
        signature = signature_of(function, real_type(*arguments))

        def emit(context: Any, builder: ir.IRBuilder, *values: ir.Value) -> ir.Value:
            symbol = kernel_symbol(function, signature)
            callee = cgutils.get_or_insert_function(builder.module, c_type(context, signature), symbol)
            return _emit_call(builder, callee, values)

        return signature, emit

    @functools.wraps(function)
    def stub(*arguments: Any) -> Any:
        return function(*arguments)

    stub.is_entry = True  # type: ignore[attr-defined]
    return cast(Function, primitive(typer)(stub))


def by_address(declaration: Function) -> Function:
    """Declare a call of the entry at the address in the first argument, whose signature is the rest."""

    def typer(*arguments: types.Type) -> Any:
        signature = signature_of(declaration, real_type(*arguments))

        def emit(context: Any, builder: ir.IRBuilder, address: ir.Value, *values: ir.Value) -> ir.Value:
            kind = c_type(context, signature.return_type(*signature.args[1:]))
            return _emit_call(builder, builder.inttoptr(address, kind.as_pointer()), values)

        return signature, emit

    return primitive(typer)(declaration)


@functools.cache
def _entries_called_by(function: Any) -> frozenset[Any]:
    found = set()
    for name in function.__code__.co_names:
        callee = function.__globals__.get(name)
        if getattr(callee, "is_entry", False):
            found.add(callee)
        elif isinstance(callee, python_types.FunctionType) and callee.__module__.startswith(_PACKAGE):
            found |= _entries_called_by(callee) if "._simd." not in callee.__module__ else set()
    return frozenset(found)


class KernelChoice(NamedTuple):
    """The arguments of `link`. They pickle, and mean the same on a processor whose packs have another width."""

    kernel: Any
    packed: bool
    signature: Any

    def function_and_signature(self) -> tuple[Any, Any]:
        function = getattr(self.kernel, "__wrapped__", self.kernel)
        return function, self.signature or signature_of(function, lanes if self.packed else types.float64)


linked_so_far: list[KernelChoice] = []
"""The kernels that this process has used. The wheel is built from this list."""


@functools.cache
def link(kernel: Any, packed: bool, signature: Any = None) -> int:
    """Compile or load an entry, after those that it calls, and give its address. A plain kernel needs a signature."""
    choice = KernelChoice(kernel, packed, signature)
    function, signature = choice.function_and_signature()
    for callee in _entries_called_by(function):
        link(callee, packed)
    linked_so_far.append(choice)
    return compile_kernel(function, signature)
