"""Numba as the front end of the kernels: it types a Python function and lowers it to LLVM code, unoptimised.

Numba's own pipeline is made for one large function at a time. A kernel absorbs dozens of small ones, so this one leaves
out the steps that kernels do not need, and does no work twice.
"""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from llvmlite import binding as llvm
from llvmlite import ir
from numba import types
from numba.core import bytecode, cgutils, compiler, funcdesc, interpreter, ir_utils, lowering, ssa, typed_passes
from numba.core import ir as numba_ir
from numba.core.codegen import JITCodeLibrary
from numba.core.cpu import FastMathOptions
from numba.core.registry import cpu_target
from numba.core.rewrites import rewrite_registry
from numba.core.targetconfig import ConfigStack

_serial_numbers = itertools.count()


class _UnoptimisedLibrary(JITCodeLibrary):
    """One function's code. Numba's own library would optimise it, and copy all that it calls, for each caller."""

    _shared_module: Any

    def add_ir_module(self, module: ir.Module) -> None:
        self._final_module = llvm.parse_assembly(cgutils.normalize_ir_text(str(module)))

    def finalize(self) -> None:
        self._finalized = True

    def _with_callees(self, found: dict[Any, None]) -> dict[Any, None]:
        found[self] = None
        for library in self._linking_libraries:
            if isinstance(library, _UnoptimisedLibrary) and library not in found:
                library._with_callees(found)
            found[library] = None  # one of Numba's own libraries holds its callees already
        return found

    def whole_module(self) -> Any:
        """A new module that holds this function, and one copy of each function that it needs."""
        module = self._final_module.clone()
        for library in list(self._with_callees({}))[1:]:
            is_ours = isinstance(library, _UnoptimisedLibrary)
            module.link_in(library._final_module if is_ours else library._get_module_for_linking(), preserve=True)
        return module

    def _get_module_for_linking(self) -> Any:
        """What a user's own compiled function absorbs. It may get the same helper from several libraries."""
        if self._shared_module is None:
            self._shared_module = self.whole_module()
            for function in self._shared_module.functions:
                if not function.is_declaration and function.linkage == llvm.Linkage.external:
                    function.linkage = "linkonce_odr"
        return self._shared_module


class _TypingContext:
    """Numba's typing context, with a memory. Numba tries every overload of an operator again at each use of it."""

    def __init__(self) -> None:
        self._signatures: dict[Any, Any] = {}
        self.resolve_getattr = functools.cache(cpu_target.typing_context.resolve_getattr)

    def __getattr__(self, name: str) -> Any:
        return getattr(cpu_target.typing_context, name)

    def resolve_function_type(self, function: Any, arguments: Sequence[types.Type], keywords: Any) -> Any:
        call = function, tuple(arguments), tuple(dict(keywords).items())
        if self._signatures.get(call) is None:
            self._signatures[call] = cpu_target.typing_context.resolve_function_type(function, arguments, keywords)
        return self._signatures[call]


_typing_context = functools.cache(_TypingContext)


@functools.cache
def _operator_emitter(operator: Any, operands: tuple[types.Type, ...]) -> Any:
    function = _typing_context().resolve_value_type(operator)
    return _target_context().get_function(function, _typing_context().resolve_function_type(function, operands, {}))


class _Lowering(lowering.Lower):
    """Numba's lowering, without asking LLVM for the size of each variable, which only a debugger needs."""

    def lower_binop(self, result: types.Type, expression: Any, operator: Any) -> ir.Value:
        """As Numba does it, but without typing the operator again."""
        if expression.static_lhs is not numba_ir.UNDEFINED or expression.static_rhs is not numba_ir.UNDEFINED:
            return super().lower_binop(result, expression, operator)
        signature = self.fndesc.calltypes[expression]
        operands = list(map(self._cast_var, (expression.lhs, expression.rhs), signature.args))
        value = _operator_emitter(operator, signature.args)(self.builder, operands)
        return self.context.cast(self.builder, value, signature.return_type, result)

    def pre_block(self, block: Any) -> None:
        """Numba would look for `try` and `del` here, which kernels do not have."""
        self._cur_ir_block = block

    def storevar(self, value: ir.Value, name: str, argidx: int | None = None) -> None:
        super().storevar(value, name)

    def alloca_lltype(self, name: str, kind: ir.Type, datamodel: Any = None) -> ir.Value:
        return cgutils.alloca_once(self.builder, kind, name=name)


@functools.cache
def _flags() -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.forceinline = True
    # Of the fast-math flags only fusing is safe: the others assume that NaN never occurs, and NaN is how errors travel.
    flags.error_model, flags.fastmath, flags.nrt = "numpy", FastMathOptions({"contract"}), False
    return flags


@functools.cache
def _target_context() -> Any:
    return compiler._make_subtarget(cpu_target.target_context, _flags())


@functools.cache
def _translated(function: Callable[..., Any]) -> tuple[Any, Any]:
    """Numba's own form of a function, for typing and for lowering. Both serve any types of argument."""
    identity = bytecode.FunctionIdentity.from_function(function)
    code = interpreter.Interpreter(identity).interpret(bytecode.ByteCode(identity))
    # This finds the constant indices and exponents.
    rewrite_registry.apply("before-inference", compiler.StateDict(func_ir=code, typemap=None, calltypes=None))
    # Only generators and reference counts need the lifetimes. Keeping them would slow the garbage collector.
    code.variable_lifetime, code.block_entry_vars = None, {}
    for_typing = ssa.reconstruct_ssa(code)
    for_lowering = typed_passes.PreLowerStripPhis()._strip_phi_nodes(for_typing.copy())
    for form in (for_typing, for_lowering):
        form._definitions = ir_utils.build_definitions(form.blocks)
    return for_typing, for_lowering


class Lowered(NamedTuple):
    """A function as LLVM code, for one signature."""

    signature: Any
    descriptor: Any
    library: _UnoptimisedLibrary
    context: Any

    def emit_call(self, builder: ir.IRBuilder, values: Sequence[ir.Value]) -> ir.Value:
        """Call it in Numba's convention. Kernels never raise, so the status and the exception are not read."""
        callee = self.context.declare_function(builder.module, self.descriptor)
        result, exception = callee.function_type.args[:2]
        room = cgutils.alloca_once(builder, result.pointee)
        arguments = self.context.get_arg_packer(self.signature.args).as_arguments(builder, values)
        builder.call(callee, [room, cgutils.alloca_once(builder, exception.pointee), *arguments])
        return self.context.get_returned_value(builder, self.signature.return_type, builder.load(room))


def _unique_name(name: str, arguments: Sequence[types.Type], **_: Any) -> str:
    return str(cpu_target.target_context.mangler(name, arguments, uid=next(_serial_numbers)))


@functools.cache
def lower(function: Callable[..., Any], arguments: tuple[types.Type, ...], result: types.Type | None = None) -> Lowered:
    """Type a function for these arguments, and lower it."""
    cpu_target.target_context.refresh()
    context = _target_context()
    library = _UnoptimisedLibrary(context.codegen(), function.__name__)
    with ConfigStack().enter(_flags().copy()):
        for_typing, for_lowering = _translated(function)
        variables, result, calls, _ = typed_passes.type_inference_stage(
            _typing_context(), context, for_typing, arguments, result
        )
        descriptor = funcdesc.PythonFunctionDescriptor.from_specialized_function(
            for_lowering, variables, result, calls, mangler=_unique_name, inline=True, noalias=False, abi_tags=()
        )
        with context.push_code_library(library):
            _Lowering(context, library, descriptor, for_lowering, metadata={}).lower()
    descriptor.typemap = descriptor.calltypes = None  # they are large, and callers need neither
    return Lowered(result(*arguments), descriptor, library, context)
