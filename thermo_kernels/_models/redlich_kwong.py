"""The Redlich-Kwong equation: p = R T / (v - b) - a / (sqrt(T) v (v + b))."""

from typing import Any, NamedTuple

import numpy as np

from .._simd import Real, inline, inverse, log, sqrt
from . import ideal_polynomial
from .contract import Family, Point, floats, register_family
from .ideal_polynomial import ideal_gas

CONSTANTS = np.dtype(floats("R a b") + ideal_polynomial.FIELDS, align=True)


class Isotherm(NamedTuple):
    T: Real
    attraction: Real


def isotherm(c: Any, T: Real, scratch: Any) -> Isotherm:
    return Isotherm(T, c.a * inverse(sqrt(T)))


@inline
def pressure(c: Any, t: Isotherm, rho: Real) -> tuple[Real, Real, Real]:
    RT = c.R * t.T
    q, r = inverse(1.0 - c.b * rho), inverse(1.0 + c.b * rho)
    p = rho * (RT * q - t.attraction * rho * r)
    p_rho = RT * q * q - t.attraction * rho * r * (1.0 + r)
    return p, p_rho, 2.0 * (RT * c.b * q * q * q - t.attraction * r * r * r)


def evaluate(c: Any, t: Isotherm, rho: Real) -> Point:
    p, p_rho, _ = pressure(c, t, rho)
    v, inverse_T = 1.0 / rho, inverse(t.T)
    x = inverse(v - c.b)
    g = t.attraction * log(1.0 + c.b * rho) * (1.0 / c.b)
    u0, s0, cv0 = ideal_gas(c, t.T, inverse_T)
    p_T = 1.5 * c.R * x - 0.5 * p * inverse_T
    return Point(
        p, p_rho, p_T, u0 - 1.5 * g + p * v, s0 - c.R * log(x) - 0.5 * g * inverse_T, cv0 + 0.75 * g * inverse_T
    )


register_family(CONSTANTS, Family(isotherm, pressure, evaluate))
