"""Branch-free operations on `Real` values. Each has a NumPy body for Python and an LLVM body for kernels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from .compilation import primitive
from .instructions import call_llvm, call_named, emit_any, emit_estrin, emit_horner, emit_inverse, emit_select
from .lanes import Flag, Pack, Real, flag_type, real_type


def _where(condition: Any, chosen: Any, other: Any) -> Any:
    if isinstance(chosen, types.BaseTuple):

        def emit(context: Any, builder: Any, flag: Any, x: Any, y: Any) -> Any:
            for i in range(len(chosen)):
                picked = emit_select(builder, flag, builder.extract_value(x, i), builder.extract_value(y, i))
                x = builder.insert_value(x, picked, i)
            return x

        return chosen(flag_type(chosen[0]), chosen, chosen), emit
    real = real_type(condition, chosen, other)
    if chosen in (types.boolean, flag_type(real)):
        flag = flag_type(real)
        return flag(flag, flag, flag), lambda context, b, c, x, y: b.or_(b.and_(c, x), b.and_(b.not_(c), y))
    return real(flag_type(real), real, real), lambda context, builder, flag, x, y: emit_select(builder, flag, x, y)


@primitive(_where)
def where(condition: Flag, chosen: Any, other: Any) -> Any:
    """Select lane by lane. In kernels the two choices may be flags or named tuples."""
    return np.where(condition, chosen, other)


@primitive(lambda flag: (types.boolean(flag), lambda context, builder, value: emit_any(builder, value)))
def any_of(flag: Flag) -> bool:
    return bool(np.any(flag))


def _like(model: Any, value: Any) -> Any:
    real = real_type(model)
    kind = flag_type(real) if isinstance(value, types.Boolean) else real
    return kind(model, kind), lambda context, builder, _, x: x


@primitive(_like)
def like(model: Real, value: Any) -> Any:
    """`value` in every lane of `model`."""
    return np.full(np.shape(model), value)


def _extremum(symbol: str) -> Any:
    def typer(x: Any, bound: Any) -> Any:
        real = real_type(x, bound)
        return real(real, real), lambda context, builder, a, b: builder.select(builder.fcmp_ordered(symbol, b, a), b, a)

    return typer


@primitive(_extremum("<"))
def minimum(x: Real, bound: Real) -> Real:
    """The smaller of the two; `x` if either is NaN."""
    return np.where(bound < x, bound, x)


@primitive(_extremum(">"))
def maximum(x: Real, bound: Real) -> Real:
    """The larger of the two; `x` if either is NaN."""
    return np.where(bound > x, bound, x)


def _clip(x: Any, low: Any, high: Any) -> Any:
    def emit(context: Any, builder: Any, value: Any, lower: Any, upper: Any) -> Any:
        value = builder.select(builder.fcmp_ordered(">", value, lower), value, lower)
        return builder.select(builder.fcmp_ordered("<", value, upper), value, upper)

    real = real_type(x, low, high)
    return real(real, real, real), emit


@primitive(_clip)
def clip(x: Real, low: Real, high: Real) -> Real:
    """`x` forced into [low, high]. NaN becomes `low`, so the result is safe as a table index."""
    return np.fmin(np.fmax(x, low), high)


@primitive(lambda x: (real_type(x)(real_type(x)), lambda context, builder, value: call_llvm(builder, "sqrt", value)))
def sqrt(x: Real) -> Real:
    return np.sqrt(x)


def _emit_rough_sqrt(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    count = getattr(x.type, "count", 0)
    singles, suffix = (ir.VectorType(ir.FloatType(), count), f"v{count}f32") if count else (ir.FloatType(), "f32")
    return builder.fpext(call_named(builder, f"llvm.sqrt.{suffix}", singles, builder.fptrunc(x, singles)), x.type)


@primitive(lambda x: (real_type(x)(real_type(x)), _emit_rough_sqrt))
def rough_sqrt(x: Real) -> Real:
    """The square root in single precision, for guesses. It takes a third of the time."""
    return np.sqrt(x)


@primitive(lambda x: (real_type(x)(real_type(x)), lambda context, builder, value: call_llvm(builder, "floor", value)))
def floor(x: Real) -> Real:
    return np.floor(x)


@primitive(lambda x: (real_type(x)(real_type(x)), emit_inverse))
def inverse(x: Real) -> Real:
    """1/x within an ulp, several times faster than a 512-bit division. Zero and infinity may give NaN."""
    return 1.0 / x


def _horner(x: Any, coefficients: Any) -> Any:
    real = real_type(x, *coefficients)

    def emit(context: Any, builder: Any, value: Any, packed: Any) -> Any:
        terms = [
            context.cast(builder, builder.extract_value(packed, i), kind, real) for i, kind in enumerate(coefficients)
        ]
        # A lone float would wait on each step of a long polynomial.
        return emit_horner(builder, value, terms) if isinstance(real, Pack) else emit_estrin(builder, value, terms, 3)

    return real(real, coefficients), emit


@primitive(_horner)
def horner(x: Real, coefficients: Sequence[Real]) -> Real:
    """The polynomial with this tuple of coefficients, constant term first."""
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total
