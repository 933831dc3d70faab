"""Numba types for a pack of floats and a pack of booleans, with their operators.

They are LLVM vectors, so vectorisation does not depend on the optimiser's mood, loops may depend on the data, and LLVM
maps them onto whatever registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import config
from numba.core.codegen import get_host_cpu_features
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

Real: TypeAlias = Any
"""A float, a pack of floats, or (outside compiled code) a NumPy array."""
Flag: TypeAlias = Any
"""The result of comparing two `Real` values."""

_FEATURES = (get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES).split(",")
HAS_AVX512 = "+avx512f" in _FEATURES
HAS_AVX2_ONLY = "+avx2" in _FEATURES and not HAS_AVX512
# Four registers per value keep the arithmetic units busy while each waits on its own previous result. AVX2 has so few
# registers that two do better.
WIDTH = 32 if HAS_AVX512 else 8
_X86_REGISTER = 8 if HAS_AVX512 else 4

DOUBLE = ir.DoubleType()
INT32 = ir.IntType(32)
INT64 = ir.IntType(64)
# AVX2 has no mask registers, and LLVM would squeeze one-bit lanes into bytes and widen them again at every use.
_FLAG_LANE = INT64 if HAS_AVX2_ONLY else ir.IntType(1)
_AVX_PREDICATES = {"==": 0, "<": 1, "<=": 2, "!=": 4, ">=": 13, ">": 14}


class Pack(types.Type):
    """`count` values of one scalar type. A scalar converts to a pack by repetition."""

    def __init__(self, element: types.Type, count: int) -> None:
        self.element = element
        self.count = count
        super().__init__(f"{element}x{count}")

    def _accepts(self, other: types.Type) -> bool:
        kinds = types.Boolean if self.element == types.boolean else (types.Float, types.Integer)
        return isinstance(other, kinds)

    def can_convert_from(self, typingctx: Any, other: types.Type) -> Conversion | None:
        return Conversion.safe if self._accepts(other) else None

    def unify(self, typingctx: Any, other: types.Type) -> types.Type | None:
        return self if self._accepts(other) else None


lanes = Pack(types.float64, WIDTH)
mask = Pack(types.boolean, WIDTH)


@register_model(Pack)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pack: Pack) -> None:
        element = _FLAG_LANE if pack.element == types.boolean else DOUBLE
        super().__init__(manager, pack, ir.VectorType(element, pack.count))


def real_type(*operands: types.Type) -> types.Type:
    """The type of arithmetic on these operands: a pack if any of them is one."""
    counts = [operand.count for operand in operands if isinstance(operand, Pack)]
    return Pack(types.float64, counts[0]) if counts else types.float64


def flag_type(real: types.Type) -> types.Type:
    return Pack(types.boolean, real.count) if isinstance(real, Pack) else types.boolean


def shuffle(builder: ir.IRBuilder, first: ir.Value, second: ir.Value, indices: Any) -> ir.Value:
    indices = list(indices)
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(INT32, len(indices)), indices))


def splat(builder: ir.IRBuilder, value: ir.Value, count: int) -> ir.Value:
    single = builder.insert_element(ir.Constant(ir.VectorType(value.type, count), ir.Undefined), value, INT32(0))
    return shuffle(builder, single, single, [0] * count)


def call_llvm(builder: ir.IRBuilder, name: str, *arguments: ir.Value) -> ir.Value:
    """Call the overload of an LLVM floating-point intrinsic that fits the first argument."""
    kind = arguments[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
    return call_named(builder, f"llvm.{name}.{suffix}", kind, *arguments)


def call_named(builder: ir.IRBuilder, name: str, result: ir.Type, *arguments: ir.Value) -> ir.Value:
    function = builder.module.globals.get(name) or ir.Function(
        builder.module, ir.FunctionType(result, [argument.type for argument in arguments]), name
    )
    return builder.call(function, arguments)


def concatenate(builder: ir.IRBuilder, parts: list[ir.Value]) -> ir.Value:
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=True)
        parts = [shuffle(builder, low, high, range(2 * low.type.count)) for low, high in pairs]
    return parts[0]


def per_register(builder: ir.IRBuilder, name: str, *operands: ir.Value) -> ir.Value:
    """Apply an x86 intrinsic to each register of the packs among the operands. The result is like the first."""
    parts = []
    for start in range(0, operands[0].type.count, _X86_REGISTER):
        part = range(start, start + _X86_REGISTER)
        values = [shuffle(builder, x, x, part) if isinstance(x.type, ir.VectorType) else x for x in operands]
        parts.append(call_named(builder, f"llvm.x86.{name}", values[0].type, *values))
    return concatenate(builder, parts)


def _is_wide(value: ir.Value) -> bool:
    return HAS_AVX2_ONLY and isinstance(value.type, ir.VectorType)


def emit_comparison(builder: ir.IRBuilder, symbol: str, x: ir.Value, y: ir.Value) -> ir.Value:
    if _is_wide(x):
        flags = per_register(builder, "avx.cmp.pd.256", x, y, ir.IntType(8)(_AVX_PREDICATES[symbol]))
        return builder.bitcast(flags, ir.VectorType(INT64, x.type.count))
    return (builder.fcmp_unordered if symbol == "!=" else builder.fcmp_ordered)(symbol, x, y)


def emit_select(builder: ir.IRBuilder, flag: ir.Value, chosen: ir.Value, other: ir.Value) -> ir.Value:
    if _is_wide(flag):
        return per_register(builder, "avx.blendv.pd.256", other, chosen, builder.bitcast(flag, chosen.type))
    return builder.select(flag, chosen, other)


def emit_any(builder: ir.IRBuilder, flag: ir.Value) -> ir.Value:
    if _is_wide(flag):
        while (half := flag.type.count // 2) >= _X86_REGISTER:
            flag = builder.or_(*(shuffle(builder, flag, flag, range(start, start + half)) for start in (0, half)))
        flag = builder.icmp_signed("<", flag, flag.type(None))
    if not isinstance(flag.type, ir.VectorType):
        return flag
    bits = ir.IntType(flag.type.count)
    return builder.icmp_unsigned("!=", builder.bitcast(flag, bits), bits(0))


@lower_cast(types.Number, Pack)
@lower_cast(types.Boolean, Pack)
@lower_cast(types.IntegerLiteral, Pack)
@lower_cast(types.BooleanLiteral, Pack)
def _repeat(context: Any, builder: ir.IRBuilder, source: types.Type, pack: Pack, value: ir.Value) -> ir.Value:
    value = context.cast(builder, value, source, pack.element)
    return splat(builder, builder.sext(value, _FLAG_LANE) if pack.element == types.boolean else value, pack.count)


def _define(
    function: Any, arity: int, emit: Callable[..., ir.Value], *, on: types.Type, compares: bool = False
) -> None:
    class Template(AbstractTemplate):
        def generic(self, operands: tuple[types.Type, ...], keywords: Any) -> Any:
            packs = [operand for operand in operands if isinstance(operand, Pack) and operand.element == on]
            if not packs or len(operands) != arity:
                return None
            return (flag_type(packs[0]) if compares else packs[0])(*[packs[0]] * arity)

    infer_global(function)(Template)
    lower_builtin(function, *[Pack] * arity)(lambda context, builder, signature, values: emit(builder, *values))


def _define_operators() -> None:
    build = ir.IRBuilder
    for name, emit in {"add": build.fadd, "sub": build.fsub, "mul": build.fmul, "truediv": build.fdiv}.items():
        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(function, 2, emit, on=types.float64)
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
        _define(
            getattr(operator, name),
            2,
            lambda builder, x, y, symbol=symbol: emit_comparison(builder, symbol, x, y),
            on=types.float64,
            compares=True,
        )
    _define(operator.neg, 1, build.fneg, on=types.float64)
    _define(abs, 1, lambda builder, x: call_llvm(builder, "fabs", x), on=types.float64)
    for function, emit in {operator.and_: build.and_, operator.or_: build.or_}.items():
        _define(function, 2, emit, on=types.boolean)
    _define(operator.invert, 1, lambda builder, x: builder.xor(x, x.type([-1] * x.type.count)), on=types.boolean)


_define_operators()
