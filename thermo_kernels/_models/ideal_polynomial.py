"""The ideal gas of the historical sources: cv0 = c0 + c1 T + c2 T^2 + c3 T^3 + cf / T^2."""

from typing import Any

from .._simd import Real, horner, inline, log
from .contract import floats

FIELDS = floats("c0 c1 c2 c3 cf h0 s0 J")


@inline
def ideal_gas(c: Any, T: Real, inverse_T: Real) -> tuple[Real, Real, Real]:
    """u, the part of s that depends on T, and cv."""
    tail = c.cf * inverse_T * inverse_T
    u = horner(T, (c.h0, c.c0, c.c1 * 0.5, c.c2 * (1 / 3), c.c3 * 0.25)) - c.cf * inverse_T
    s = horner(T, (c.s0, c.c1, c.c2 * 0.5, c.c3 * (1 / 3))) + c.c0 * log(T) - 0.5 * tail
    return u, s, horner(T, (c.c0, c.c1, c.c2, c.c3)) + tail
