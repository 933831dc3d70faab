"""exp and log within two ulp, from arithmetic and bit operations alone: libm has no vector form in Numba."""

import math
from typing import Any

import numpy as np
from llvmlite import ir

from .compilation import primitive
from .lanes import HAS_AVX512, INT32, Real, call_llvm, call_named, real_type, shuffle
from .primitives import concatenate, constant, emit_inverse, integers_like

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the high part ends in zeros, so k times it is exact
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to an integer, and leaves that integer in the low bits


def _economised(taylor: list[float], low: float, high: float, degree: int) -> list[float]:
    """A near-minimax polynomial on [low, high], by dropping the tail of a Taylor series in Chebyshev form."""
    polynomial = np.polynomial.Polynomial(taylor)
    tail = polynomial.convert(kind=np.polynomial.Chebyshev, domain=[low, high])
    tail.coef[: degree + 1] = 0.0
    return [float(c) for c in (polynomial - tail.convert(kind=np.polynomial.Polynomial)).coef[: degree + 1]]


# exp(r) = 1 + r + r^2 P(r) for |r| <= ln(2)/2
_EXP_SERIES = _economised([1 / math.factorial(n) for n in range(2, 16)], -0.3466, 0.3466, 9)
# log((1 + s)/(1 - s)) = 2 s + s^3 P(s^2) for |s| <= 3 - sqrt(8)
_LOG_SERIES = _economised([2 / (2 * n + 3) for n in range(12)], 0.0, 0.02944, 6)


class _Emitter:
    """Shorthand for LLVM instructions on one floating-point type; Python floats become constants."""

    def __init__(self, builder: ir.IRBuilder, kind: ir.Type) -> None:
        self.builder, self.kind, self.integers = builder, kind, integers_like(kind)
        self.is_pack = isinstance(kind, ir.VectorType)

    def __call__(self, name: str, *operands: Any) -> ir.Value:
        values = [constant(self.kind, x) if isinstance(x, float) else x for x in operands]
        if name == "fmuladd":
            return call_llvm(self.builder, name, *values)
        if name in ("<", ">", "=="):
            return self.builder.fcmp_ordered(name, *values)
        return getattr(self.builder, name)(*values)

    def on_bits(self, name: str, x: ir.Value, operand: int) -> ir.Value:
        bits = getattr(self.builder, name)(self.builder.bitcast(x, self.integers), constant(self.integers, operand))
        return self.builder.bitcast(bits, self.kind)

    def series(self, x: ir.Value, terms: list[Any]) -> ir.Value:
        while len(terms) > 2 and not self.is_pack:  # Estrin's scheme, for a short dependency chain
            odd = terms[-1:] if len(terms) % 2 else []
            terms = [self("fmuladd", high, x, low) for low, high in zip(terms[::2], terms[1::2], strict=False)] + odd
            x = self("fmul", x, x)
        total = terms[-1]
        for term in reversed(terms[:-1]):
            total = self("fmuladd", total, x, term)
        return total

    def avx512(self, name: str, *operands: Any) -> ir.Value:
        """Apply a masked AVX-512 instruction to each register of a pack, with all lanes on."""
        parts = []
        for start in range(0, self.kind.count, 8):
            values = [x if x.type == INT32 else shuffle(self.builder, x, x, range(start, start + 8)) for x in operands]
            current_rounding = INT32(4)
            arguments = (*values, values[0], ir.IntType(8)(-1), current_rounding)
            parts.append(call_named(self.builder, f"llvm.x86.avx512.mask.{name}.pd.512", values[0].type, *arguments))
        return concatenate(self.builder, parts)


def _emit_exp(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    do = _Emitter(builder, x.type)
    x = do("select", do("<", x, -750.0), -750.0, x)
    x = do("select", do(">", x, 750.0), 750.0, x)
    k = do("fsub", do("fmuladd", x, 1 / math.log(2), _ROUNDER), _ROUNDER)
    r = do("fmuladd", k, -_LN2_LOW, do("fmuladd", k, -_LN2_HIGH, x))
    value = do("fmuladd", do.series(r, [1.0, *_EXP_SERIES]), r, 1.0)
    if do.is_pack and HAS_AVX512:
        return do.avx512("scalef", value, k)
    # 2^k in two halves, since k may lie beyond the exponent field.
    half = do("fmuladd", k, 0.5, _ROUNDER)
    rest = do("fadd", do("fsub", k, do("fsub", half, _ROUNDER)), _ROUNDER)
    for part in (half, rest):
        value = do("fmul", value, do.on_bits("shl", do.on_bits("add", part, 1023), 52))
    return value


def _emit_log(context: Any, builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
    do = _Emitter(builder, x.type)
    if native := do.is_pack and HAS_AVX512:
        # These two give the right special values: NaN as the mantissa of a negative, and infinite exponents.
        m = do.avx512("getmant", x, INT32(0b1100))
        k = do.avx512("getexp", x)
        upper = do(">", m, math.sqrt(2))
        m, k = do("select", upper, do("fmul", m, 0.5), m), do("select", upper, do("fadd", k, 1.0), k)
    else:
        denormal = do("<", x, 2.0**-1022)
        # Shifting the bits by those of sqrt(1/2) splits x into 2^k m with m between sqrt(1/2) and sqrt(2).
        sqrt_half = 0x3FE6A09E667F3BCD
        bits = do.on_bits("add", do("select", denormal, do("fmul", x, 2.0**54), x), (1023 << 52) - sqrt_half)
        m = do.on_bits("add", do.on_bits("and_", bits, (1 << 52) - 1), sqrt_half)
        biased = do.on_bits("or_", do.on_bits("lshr", bits, 52), 0x433 << 52)
        k = do("fsub", biased, do("select", denormal, 2.0**52 + 1077, 2.0**52 + 1023))
    f = do("fsub", m, 1.0)
    s = (
        do("fmul", f, emit_inverse(context, builder, do("fadd", m, 1.0)))
        if native
        else do("fdiv", f, do("fadd", m, 1.0))
    )
    square = do("fmul", s, s)
    # 2 s = f - s f, which keeps the rounding error of s out of the leading term.
    log_m = do("fmuladd", s, do("fmuladd", square, do.series(square, _LOG_SERIES), do("fneg", f)), f)
    value = do("fmuladd", k, _LN2_HIGH, do("fmuladd", k, _LN2_LOW, log_m))
    if native:
        return value
    special = do("select", do("==", x, 0.0), -math.inf, do("select", do(">", x, 0.0), x, math.nan))
    return do("select", builder.and_(do(">", x, 0.0), do("<", x, math.inf)), value, special)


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
