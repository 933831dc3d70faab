"""Numba types for a pack of floats and a pack of booleans, with their operators.

They are LLVM vectors, so vectorisation does not depend on the optimiser's mood, loops may depend on the data, and LLVM
maps them onto whatever registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

from .instructions import DOUBLE, FLAG_LANE, WIDTH, call_llvm, emit_comparison, splat

Real: TypeAlias = Any
"""A float, a pack of floats, or (outside compiled code) a NumPy array."""
Flag: TypeAlias = Any
"""The result of comparing two `Real` values."""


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
        element = FLAG_LANE if pack.element == types.boolean else DOUBLE
        super().__init__(manager, pack, ir.VectorType(element, pack.count))


def real_type(*operands: types.Type) -> types.Type:
    """The type of arithmetic on these operands: a pack if any of them is one, or is a tuple or record of them."""
    operands = tuple(operand.dtype if isinstance(operand, types.BaseTuple) else operand for operand in operands)
    operands = tuple(getattr(operand, "real", operand) for operand in operands)
    counts = [operand.count for operand in operands if isinstance(operand, Pack)]
    return Pack(types.float64, counts[0]) if counts else types.float64


def flag_type(real: types.Type) -> types.Type:
    return Pack(types.boolean, real.count) if isinstance(real, Pack) else types.boolean


@lower_cast(types.Number, Pack)
@lower_cast(types.Boolean, Pack)
@lower_cast(types.IntegerLiteral, Pack)
@lower_cast(types.BooleanLiteral, Pack)
def _repeat(context: Any, builder: ir.IRBuilder, source: types.Type, pack: Pack, value: ir.Value) -> ir.Value:
    value = context.cast(builder, value, source, pack.element)
    return splat(builder, builder.sext(value, FLAG_LANE) if pack.element == types.boolean else value, pack.count)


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
