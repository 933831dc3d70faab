"""What this processor offers, and the LLVM instructions for floats and vectors of them that suit it."""

import functools
from typing import Any

from llvmlite import ir
from numba.core import config
from numba.core.codegen import get_host_cpu_features

FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
HAS_AVX512 = "+avx512f" in FEATURES.split(",")
_HAS_AVX2_ONLY = "+avx2" in FEATURES.split(",") and not HAS_AVX512
INSTRUCTION_SET = "avx512" if HAS_AVX512 else "avx2" if _HAS_AVX2_ONLY else "portable"
"""Processors that share this name get the same LLVM code. `bitcode.PROCESSORS` has one of each."""
# Two registers per value let one work while the other waits on its previous result. With more, values spill.
WIDTH = 16 if HAS_AVX512 else 8
_X86_REGISTER = 8 if HAS_AVX512 else 4

DOUBLE = ir.DoubleType()
INT32 = ir.IntType(32)
INT64 = ir.IntType(64)
# AVX2 has no mask registers, and LLVM would squeeze one-bit lanes into bytes and widen them again at every use.
FLAG_LANE = INT64 if _HAS_AVX2_ONLY else ir.IntType(1)
_AVX_PREDICATES = {"==": 0, "<": 1, "<=": 2, "!=": 4, ">=": 13, ">": 14}


def constant(kind: ir.Type, value: float) -> ir.Constant:
    return _constant(kind, value) if value else kind(None)


@functools.lru_cache(maxsize=256)  # writing one out costs more than an instruction does
def _constant(kind: ir.Type, value: float) -> ir.Constant:
    return kind([kind.element(value)] * kind.count) if isinstance(kind, ir.VectorType) else kind(value)


def integers_like(kind: ir.Type) -> ir.Type:
    return ir.VectorType(INT64, kind.count) if isinstance(kind, ir.VectorType) else INT64


@functools.cache  # a constant also remembers its text
def _shuffle_mask(indices: tuple[int, ...]) -> ir.Constant:
    return ir.Constant(ir.VectorType(INT32, len(indices)), list(indices))


def shuffle(builder: ir.IRBuilder, first: ir.Value, second: ir.Value, indices: Any) -> ir.Value:
    return builder.shuffle_vector(first, second, _shuffle_mask(tuple(indices)))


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


def join(builder: ir.IRBuilder, values: list[ir.Value]) -> ir.Value:
    """Floats, or packs, as one longer vector. Their number is a power of two."""
    if len(values) == 1 or isinstance(values[0].type, ir.VectorType):
        return concatenate(builder, values)
    whole = ir.VectorType(DOUBLE, len(values))(None)
    for i, value in enumerate(values):
        whole = builder.insert_element(whole, value, INT32(i))
    return whole


def padded(builder: ir.IRBuilder, value: ir.Value, count: int) -> ir.Value:
    """A float or a short vector, repeated to fill so many lanes."""
    if not isinstance(value.type, ir.VectorType):
        return splat(builder, value, count)
    return shuffle(builder, value, value, [i % value.type.count for i in range(count)])


def split(builder: ir.IRBuilder, whole: ir.Value, kind: ir.Type) -> list[ir.Value]:
    """The inverse of `join`."""
    if whole.type == kind:
        return [whole]
    if kind == DOUBLE:
        return [builder.extract_element(whole, INT32(i)) for i in range(whole.type.count)]
    return [shuffle(builder, whole, whole, range(i, i + kind.count)) for i in range(0, whole.type.count, kind.count)]


def per_register(builder: ir.IRBuilder, name: str, *operands: ir.Value) -> ir.Value:
    """Apply an x86 intrinsic to each register of the packs among the operands. The result is like the first."""
    parts = []
    for start in range(0, operands[0].type.count, _X86_REGISTER):
        part = range(start, start + _X86_REGISTER)
        values = [shuffle(builder, x, x, part) if isinstance(x.type, ir.VectorType) else x for x in operands]
        parts.append(call_named(builder, f"llvm.x86.{name}", values[0].type, *values))
    return concatenate(builder, parts)


def _is_wide(value: ir.Value) -> bool:
    return _HAS_AVX2_ONLY and isinstance(value.type, ir.VectorType)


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
    if _is_wide(flag) and flag.type.element == FLAG_LANE:
        while (half := flag.type.count // 2) >= _X86_REGISTER:
            flag = builder.or_(*(shuffle(builder, flag, flag, range(start, start + half)) for start in (0, half)))
        flag = builder.icmp_signed("<", flag, flag.type(None))
    if not isinstance(flag.type, ir.VectorType):
        return flag
    bits = ir.IntType(flag.type.count)
    return builder.icmp_unsigned("!=", builder.bitcast(flag, bits), bits(0))


def emit_inverse(context: Any, builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    one = constant(value.type, 1.0)
    if not (HAS_AVX512 and getattr(value.type, "count", 1) >= _X86_REGISTER):
        return builder.fdiv(one, value)
    estimate = per_register(builder, "avx512.rcp14.pd.512", value, value, ir.IntType(8)(-1))
    for _ in range(2):
        error = call_llvm(builder, "fma", builder.fneg(value), estimate, one)
        estimate = call_llvm(builder, "fma", error, estimate, estimate)
    return estimate


def emit_horner(builder: ir.IRBuilder, x: ir.Value, terms: list[ir.Value]) -> ir.Value:
    total = terms[-1]
    for term in reversed(terms[:-1]):
        total = call_llvm(builder, "fmuladd", total, x, term)
    return total


def emit_estrin(builder: ir.IRBuilder, x: ir.Value, terms: list[ir.Value], longest: int) -> ir.Value:
    """The same polynomial, folded in pairs until at most `longest` terms wait on each other."""
    while len(terms) > longest:
        terms = [emit_horner(builder, x, terms[i : i + 2]) for i in range(0, len(terms), 2)]
        x = builder.fmul(x, x)
    return emit_horner(builder, x, terms)
