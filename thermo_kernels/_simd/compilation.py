"""From a Python function to a kernel: `lowering` gives its LLVM code, and `toolchain` optimises that as a whole."""

import contextlib
import functools
import gc
import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from llvmlite import binding as llvm
from llvmlite import ir
from numba import types
from numba.core import config
from numba.extending import lower_builtin, type_callable

from . import bitcode, cache, toolchain
from .lowering import Lowered, lower

Function = TypeVar("Function", bound=Callable[..., Any])

SHARED_SOURCES = ("_base/codes.py", "_base/quantities.py", "_models/contract.py", "_simd/*.py", "_kernels/*.py")
"""What any kernel may absorb, besides the files of its own layer."""


def primitive(typer: Callable[..., Any]) -> Callable[[Function], Function]:
    """Give a Python function a body in LLVM. `typer` maps argument types to (signature, emitter)."""

    def register(function: Function) -> Function:
        @type_callable(function)
        def _(context: Any) -> Any:
            @functools.wraps(function)
            def signature_of(*arguments: Any) -> Any:
                return typer(*arguments)[0]

            return signature_of

        @lower_builtin(function, types.VarArg(types.Any))
        def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return typer(*signature.args)[1](context, builder, *values)

        return function

    return register


def _emit_call(lowered: Lowered, context: Any, builder: ir.IRBuilder, *values: ir.Value) -> ir.Value:
    context.add_linking_libs([lowered.library])
    return lowered.emit_call(builder, values)


def inline(function: Function) -> Function:
    """Make a function callable from kernels, which absorb it. From Python it stays a plain function."""

    def typer(*arguments: types.Type) -> Any:
        lowered = lower(function, tuple(map(types.unliteral, arguments)))
        return lowered.signature, functools.partial(_emit_call, lowered)

    return primitive(typer)(function)


def c_type(context: Any, signature: Any) -> ir.FunctionType:
    """How a compiled kernel is called. A tuple comes back through a pointer, which is then the first argument."""
    arguments = [context.get_value_type(kind) for kind in signature.args]
    result = context.get_value_type(signature.return_type)
    if isinstance(signature.return_type, types.BaseTuple):
        return ir.FunctionType(ir.VoidType(), [result.as_pointer(), *arguments])
    return ir.FunctionType(result, arguments)


@contextlib.contextmanager
def _compiling() -> Iterator[None]:
    """Kernels have no interpreted form for NUMBA_DISABLE_JIT to fall back on; and collecting would only cost time."""
    disabled, config.DISABLE_JIT, collecting = config.DISABLE_JIT, False, gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        config.DISABLE_JIT = disabled
        if collecting:
            gc.enable()


@functools.cache
def _announce() -> None:
    if sys.stderr and sys.stderr.isatty():
        print("Compiling kernels. This takes some seconds, and only at their first use.", file=sys.stderr, flush=True)


def kernel_module(function: Callable[..., Any], signature: Any, symbol: str) -> Any:
    """The optimised LLVM module of a kernel."""
    with _compiling():
        lowered = lower(function, signature.args, signature.return_type)
    context, module = lowered.context, ir.Module(symbol)
    wrapper = ir.Function(module, c_type(context, signature), symbol)
    wrapper.attributes.add("nounwind")
    builder = ir.IRBuilder(wrapper.append_basic_block())
    values = wrapper.args[len(wrapper.args) - len(signature.args) :]
    result = lowered.emit_call(builder, values)
    if isinstance(signature.return_type, types.BaseTuple):
        builder.store(result, wrapper.args[0])
        builder.ret_void()
    else:
        builder.ret(result)
    whole = lowered.library.whole_module()
    outer = llvm.parse_assembly(str(module))
    outer.triple, outer.data_layout = whole.triple, whole.data_layout
    outer.link_in(whole)
    outer.verify()
    toolchain.optimise(outer, symbol)
    return outer


def kernel_symbol(function: Callable[..., Any], signature: Any) -> str:
    return cache.symbol_for(function.__name__, f"{function.__module__} {signature}".encode())


@functools.cache
def compile_kernel(function: Callable[..., Any], signature: Any) -> int:
    """The address of a kernel, which is called as `c_type` says."""

    def build(symbol: str) -> Any:
        if (module := bitcode.read(symbol)) is not None:
            return module
        _announce()
        return kernel_module(function, signature, symbol)

    folder = function.__module__.split(".")[1]
    absorbs_solvers = folder in ("_runtime", "compat", "_mixtures", "_coolants", "_humid_air")
    layers: tuple[str, ...] = (folder, "_solvers") if absorbs_solvers else (folder,)
    if "._boundaries.branch." in function.__module__:
        layers = ("_boundaries/branch", "_solvers")
    if "._boundaries.direct." in function.__module__:
        layers = ("_boundaries/direct", "_mixtures", "_solvers")
    version = cache.source_digest(*SHARED_SOURCES) + cache.source_digest(*(f"{layer}/**/*.py" for layer in layers))
    return cache.load_kernel(kernel_symbol(function, signature), version, build)
