"""Functions that tracing lacks, written in those that it has. They are good to about 1e-14."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from ..._simd import Real, exp, horner, where

_TAN_EIGHTH = math.sqrt(2) - 1  # tan(pi/8)
_ROUNDER = 1.5 * 2.0**52  # adding this leaves no bits for a fraction
_SINE_SERIES = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(14))


@functools.cache
def _arctangent_series() -> tuple[float, ...]:
    """atan(z)/z in powers of z^2, up to tan(pi/8)."""
    fit = np.polynomial.Chebyshev.interpolate(lambda s: np.arctan(s**0.5) / s**0.5, 10, [0, _TAN_EIGHTH**2])
    return tuple(map(float, fit.convert(kind=np.polynomial.Polynomial).coef))


def atan(x: Real) -> Real:
    """For x >= 0."""
    small, large = x < _TAN_EIGHTH, x > 1 / _TAN_EIGHTH
    z = where(small, x, where(large, -1.0, x - 1)) / where(small, 1.0, where(large, x, x + 1))
    return where(small, 0.0, where(large, math.pi / 2, math.pi / 4)) + z * horner(z * z, _arctangent_series())


def sin(x: Real) -> Real:
    turns = (x / math.tau + _ROUNDER) - _ROUNDER
    r = x - math.tau * turns
    return r * horner(r * r, _SINE_SERIES)


def cosh(x: Real) -> Real:
    grown = exp(abs(x))
    return (grown + 1 / grown) / 2


def power_sum(x: Real, factors: Sequence[float], exponents: Sequence[float]) -> Real:
    return sum(n * x**t for n, t in zip(factors, exponents, strict=True))
