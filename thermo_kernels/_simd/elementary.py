"""exp and log within two ulp, from arithmetic and bit operations alone: libm has no vector form in Numba."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir

from .compilation import primitive
from .instructions import (
    HAS_AVX512,
    INT32,
    call_llvm,
    constant,
    emit_any,
    emit_comparison,
    emit_estrin,
    emit_horner,
    emit_select,
    integers_like,
    padded,
    per_register,
    split,
)
from .lanes import Real, real_type

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the high part ends in zeros, so k times it is exact
# Adding this rounds to an integer k, and leaves the exponent field of 2^k in the low bits.
_ROUNDER = 1.5 * 2.0**52 + 1023
_TABLE_LANES = 8
_BIAS = 2.0**52 + 1023  # of an exponent field that has been moved into the low bits of 2^52


def _economised(taylor: list[float], low: float, high: float, degree: int) -> list[float]:
    """A near-minimax polynomial on [low, high], by dropping the tail of a Taylor series in Chebyshev form."""
    polynomial = np.polynomial.Polynomial(taylor)
    tail = polynomial.convert(kind=np.polynomial.Chebyshev, domain=[low, high])
    tail.coef[: degree + 1] = 0.0
    return [float(c) for c in (polynomial - tail.convert(kind=np.polynomial.Polynomial)).coef[: degree + 1]]


# exp(r) = 1 + r + r^2 P(r) for |r| <= ln(2)/2
_EXP_SERIES = _economised([1 / math.factorial(n) for n in range(2, 16)], -0.3466, 0.3466, 9)
_EXP2_TAYLOR = [math.log(2) ** n / math.factorial(n) for n in range(16)]
# 2^r for |r| <= 1/2, and for |r| <= 1/32
_EXP2_SERIES = [1.0, *_economised(_EXP2_TAYLOR[1:], -0.5, 0.5, 9)]
_TABLE_EXP2_SERIES = [1.0, *_economised(_EXP2_TAYLOR[1:12], -1 / 32, 1 / 32, 5)]
# log((1 + s)/(1 - s)) = 2 s + s^3 P(s^2) for |s| <= 3 - sqrt(8)
_LOG_SERIES = _economised([2 / (2 * n + 3) for n in range(12)], 0.0, 0.02944, 6)
# The same three, to about 1e-9.
_ROUGH_EXP2_SERIES = _economised(_EXP2_TAYLOR, -0.5, 0.5, 6)
_ROUGH_TABLE_EXP2_SERIES = _economised(_EXP2_TAYLOR[:12], -1 / 32, 1 / 32, 3)
_ROUGH_LOG_SERIES = _economised([2 / (2 * n + 1) for n in range(12)], 0.0, 0.02944, 3)


class _Emitter:
    """Shorthand for LLVM instructions on one floating-point type; Python floats become constants."""

    def __init__(self, builder: ir.IRBuilder, kind: ir.Type) -> None:
        self.builder, self.kind, self.integers = builder, kind, integers_like(kind)
        self.is_pack = isinstance(kind, ir.VectorType)

    def __call__(self, name: str, *operands: Any) -> ir.Value:
        values = [constant(self.kind, x) if isinstance(x, float) else x for x in operands]
        if name in ("fmuladd", "fabs"):
            return call_llvm(self.builder, name, *values)
        if name in ("<", ">", "=="):
            return emit_comparison(self.builder, name, *values)
        if name == "select":
            return emit_select(self.builder, *values)
        return getattr(self.builder, name)(*values)

    def on_bits(self, name: str, x: ir.Value, operand: int) -> ir.Value:
        bits = getattr(self.builder, name)(self.builder.bitcast(x, self.integers), constant(self.integers, operand))
        return self.builder.bitcast(bits, self.kind)

    def series(self, x: ir.Value, coefficients: list[float]) -> ir.Value:
        """A polynomial, in as many independent chains as it takes to keep the arithmetic units busy."""
        terms = [constant(self.kind, term) for term in coefficients]
        if not self.is_pack:
            return emit_estrin(self.builder, x, terms, 2)
        if not HAS_AVX512:
            square = self("fmul", x, x)
            terms = [emit_horner(self.builder, square, terms[parity::2]) for parity in (0, 1)]
        return emit_horner(self.builder, x, terms)

    def avx512(self, name: str, *operands: Any) -> ir.Value:
        """Apply a masked AVX-512 instruction to each register of a pack, with all lanes on."""
        all_lanes, current_rounding = ir.IntType(8)(-1), INT32(4)
        arguments = (*operands, operands[0], all_lanes, current_rounding)
        return per_register(self.builder, f"avx512.mask.{name}.pd.512", *arguments)

    def unless(self, unusual: ir.Value, usual: ir.Value, general: Callable[[], ir.Value]) -> ir.Value:
        """`usual`, or `general()` if any lane is unusual. The two must agree in the other lanes."""
        before = self.builder.block
        with self.builder.if_then(emit_any(self.builder, unusual), likely=False):
            other, inside = general(), self.builder.block
        result = self.builder.phi(self.kind)
        result.add_incoming(usual, before)
        result.add_incoming(other, inside)
        return result


def _emit_exp(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    do = _Emitter(builder, x.type)
    if native := do.is_pack and HAS_AVX512:
        x = do("select", do("<", x, -750.0), -750.0, x)
        x = do("select", do(">", x, 750.0), 750.0, x)
    biased = do("fmuladd", x, 1 / math.log(2), _ROUNDER)
    k = do("fsub", biased, _ROUNDER)
    r = do("fmuladd", k, -_LN2_LOW, do("fmuladd", k, -_LN2_HIGH, x))
    value = do("fmuladd", do.series(r, [1.0, *_EXP_SERIES]), r, 1.0)
    if native:
        return do.avx512("scalef", value, k)

    def at_the_extremes() -> ir.Value:
        # 2^k in two halves, since k may lie beyond the exponent field.
        half = do("fmuladd", k, 0.5, _ROUNDER)
        rest = do("fadd", do("fsub", k, do("fsub", half, _ROUNDER)), _ROUNDER)
        scaled = do("fmul", do("fmul", value, do.on_bits("shl", half, 52)), do.on_bits("shl", rest, 52))
        return do("select", do("<", x, -750.0), 0.0, do("select", do(">", x, 750.0), math.inf, scaled))

    return do.unless(do(">", do("fabs", x), 700.0), do("fmul", value, do.on_bits("shl", biased, 52)), at_the_extremes)


def _exp2_by_table(do: _Emitter, x: ir.Value, series: list[float]) -> ir.Value:
    """2^x = 2^(k/16) 2^r, where AVX-512 can hold the sixteen powers in two registers (Tang 1989)."""
    rounder = 1.5 * 2.0**48  # adding it rounds to sixteenths, and leaves their number in the low bits
    rounded = do("fadd", x, rounder)
    exponent = do("fsub", rounded, rounder)
    low, high = (do.kind([2 ** ((first + i % 8) / 16) for i in range(do.kind.count)]) for first in (0, 8))
    power = per_register(do.builder, "avx512.vpermi2var.pd.512", low, do.builder.bitcast(rounded, do.integers), high)
    return do.avx512("scalef", do("fmul", do.series(do("fsub", x, exponent), series), power), exponent)


def emit_saturating_exp2(builder: ir.IRBuilder, x: ir.Value, rough: bool = False) -> ir.Value:
    """2^x for formulas, with no branch, within about 4 ulp.

    It stops falling at 2^-216, so that the far tails of terms do not become denormal and a hundred times slower.
    """
    do = _Emitter(builder, x.type)
    for symbol, bound in (("<", constant(x.type, -216.0)), (">", constant(x.type, 1010.0))):
        x = builder.select(builder.fcmp_ordered(symbol, x, bound), bound, x)
    if HAS_AVX512:  # a float fills a register too, so that it gets the same bits as a lane does
        wide = x if getattr(x.type, "count", 1) >= _TABLE_LANES else padded(builder, x, _TABLE_LANES)
        series = _ROUGH_TABLE_EXP2_SERIES if rough else _TABLE_EXP2_SERIES
        return split(builder, _exp2_by_table(_Emitter(builder, wide.type), wide, series), x.type)[0]
    rounder = 1.5 * 2.0**52
    rounded = do("fadd", x, rounder)
    r = do("fsub", x, do("fsub", rounded, rounder))
    # Adding to the exponent field multiplies by 2^k, and spares the busy multipliers.
    parts = do.series(r, _ROUGH_EXP2_SERIES if rough else _EXP2_SERIES), do.on_bits("shl", rounded, 52)
    return builder.bitcast(builder.add(*(builder.bitcast(part, do.integers) for part in parts)), x.type)


def _log_of_parts(do: _Emitter, k: ir.Value, m: ir.Value) -> ir.Value:
    """log(2^k m), for m between sqrt(1/2) and sqrt(2)."""
    f, sum_ = do("fsub", m, 1.0), do("fadd", m, 1.0)
    s = do("fdiv", f, sum_)  # the divider works beside the multipliers, which are the busy ones
    square = do("fmul", s, s)
    # 2 s = f - s f, which keeps the rounding error of s out of the leading term.
    log_m = do("fmuladd", s, do("fmuladd", square, do.series(square, _LOG_SERIES), do("fneg", f)), f)
    return do("fmuladd", k, _LN2_HIGH, do("fmuladd", k, _LN2_LOW, log_m))


def _exponent_and_mantissa(do: _Emitter, x: ir.Value, bias: Any) -> tuple[ir.Value, ir.Value]:
    """Split a normal x into 2^k m, with m between sqrt(1/2) and sqrt(2), by shifting its bits by those of sqrt(1/2)."""
    sqrt_half = 0x3FE6A09E667F3BCD
    bits = do.on_bits("add", x, (1023 << 52) - sqrt_half)
    m = do.on_bits("add", do.on_bits("and_", bits, (1 << 52) - 1), sqrt_half)
    biased = do.on_bits("or_", do.on_bits("lshr", bits, 52), 0x433 << 52)
    return do("fsub", biased, bias), m


def _log_of_normal(do: _Emitter, x: ir.Value, bias: Any) -> ir.Value:
    return _log_of_parts(do, *_exponent_and_mantissa(do, x, bias))


def emit_saturating_log(builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    """log for formulas, with no branch. It stays between -710 and 710, even at zero and infinity."""
    do = _Emitter(builder, x.type)
    value = _log_of_normal(do, x, _BIAS)
    return builder.select(builder.fcmp_ordered(">=", x, constant(x.type, 0.0)), value, constant(x.type, math.nan))


def _emit_log(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    do = _Emitter(builder, x.type)
    if do.is_pack and HAS_AVX512:
        # These two give the right special values: NaN as the mantissa of a negative, and infinite exponents.
        m = do.avx512("getmant", x, INT32(0b1100))
        k = do.avx512("getexp", x)
        upper = do(">", m, math.sqrt(2))
        m, k = do("select", upper, do("fmul", m, 0.5), m), do("select", upper, do("fadd", k, 1.0), k)
        return _log_of_parts(do, k, m)

    def of_any() -> ir.Value:
        denormal = do("<", x, 2.0**-1022)
        scaled = do("select", denormal, do("fmul", x, 2.0**54), x)
        value = _log_of_normal(do, scaled, do("select", denormal, _BIAS + 54, _BIAS))
        special = do("select", do("==", x, 0.0), -math.inf, do("select", do(">", x, 0.0), x, math.nan))
        return do("select", builder.and_(do(">", x, 0.0), do("<", x, math.inf)), value, special)

    usual = _log_of_normal(do, x, _BIAS)
    normal = builder.and_(do(">", x, 2.0**-1022), do("<", x, math.inf))
    return do.unless(builder.not_(normal), usual, of_any)


@primitive(lambda x: (real_type(x)(real_type(x)), _emit_exp))
def exp(x: Real) -> Real:
    return np.exp(x)


@primitive(lambda x: (real_type(x)(real_type(x)), _emit_log))
def log(x: Real) -> Real:
    return np.log(x)


def _power(x: Any, y: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, base: ir.Value, exponent: ir.Value) -> ir.Value:
        return _emit_exp(context, builder, builder.fmul(exponent, _emit_log(context, builder, base)))

    real = real_type(x, y)
    return real(real, real), emit


@primitive(_power)
def power(x: Real, y: Real) -> Real:
    """x^y for positive x, within about |y log x| + 2 ulp."""
    return np.power(x, y)


def _emit_rough_exp(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    return emit_saturating_exp2(builder, builder.fmul(x, constant(x.type, 1 / math.log(2))), rough=True)


@primitive(lambda x: (real_type(x)(real_type(x)), _emit_rough_exp))
def rough_exp(x: Real) -> Real:
    """exp to about 2e-9, for guesses. It stops falling at about exp(-150)."""
    return np.exp(x)


def _emit_rough_log(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    do = _Emitter(builder, x.type)
    k, m = _exponent_and_mantissa(do, x, _BIAS)
    s = do("fdiv", do("fsub", m, 1.0), do("fadd", m, 1.0))
    return do("fmuladd", s, do.series(do("fmul", s, s), _ROUGH_LOG_SERIES), do("fmul", k, math.log(2)))


@primitive(lambda x: (real_type(x)(real_type(x)), _emit_rough_log))
def rough_log(x: Real) -> Real:
    """log to about 1e-9, for guesses. It is finite, but means nothing, unless x is positive and finite."""
    return np.log(x)


def _emit_rough_log2(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    do = _Emitter(builder, x.type)
    # The bits of a float, read as an integer, are this function; 2^52 turns their upper part into a float again.
    return do("fmuladd", do.on_bits("or_", do.on_bits("lshr", x, 12), 0x433 << 52), 2.0**-40, -(2.0**12) - 1023)


@primitive(lambda x: (real_type(x)(real_type(x)), _emit_rough_log2))
def rough_log2(x: Real) -> Real:
    """log2 at the powers of two, and straight lines between them, to 40 bits. It is finite for any x at all."""
    mantissa, exponent = np.frexp(x)
    return exponent + 2 * mantissa - 2
