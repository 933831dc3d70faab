"""The Martin-Hou equation, in the form that holds fourteen of the historical fluids. With x = 1/(v - b):

    p = R T x + f2 x^2 + f3 x^3 + f4 x^4 + f5 x^5 + f6 exp(-a v) + f7 exp(-2 a v),    fn = An + Bn T + Cn g(T)

where g = exp(-K T), or T^-3. `J` scales every energy that comes from p and v, for sources whose conversion factor or
gas constant is not exact.
"""

from typing import Any, NamedTuple

import numpy as np

from .._simd import Real, any_of, exp, horner, inline, inverse, like, log, where
from . import ideal_polynomial
from .contract import Family, Point, floats, register_family
from .ideal_polynomial import ideal_gas

CONSTANTS = np.dtype(
    floats("R b K a rho_dense A2 A3 A4 A5 A6 A7 B2 B3 B4 B5 B6 B7 C2 C3 C4 C5 C6 C7")
    + ideal_polynomial.FIELDS
    + [("inverse_cube", np.int64)],
    align=True,
)
"""Below `rho_dense` the exponential terms are smaller than the rounding error of the others."""


class Isotherm(NamedTuple):
    T: Real
    g: Real
    f2: Real
    f3: Real
    f4: Real
    f5: Real


def isotherm(c: Any, T: Real, scratch: Any) -> Isotherm:
    g = inverse(T * T * T) if c.inverse_cube else exp(-c.K * T)
    return Isotherm(
        T,
        g,
        c.A2 + c.B2 * T + c.C2 * g,
        c.A3 + c.B3 * T + c.C3 * g,
        c.A4 + c.B4 * T + c.C4 * g,
        c.A5 + c.B5 * T + c.C5 * g,
    )


@inline
def _exponential_terms(c: Any, t: Isotherm, rho: Real, v: Real) -> tuple[Real, Real, Real]:
    """exp(-a v), and the two terms of p that it makes."""
    e = where(rho > c.rho_dense, exp(-c.a * v), 0.0)
    return e, (c.A6 + c.B6 * t.T + c.C6 * t.g) * e, (c.A7 + c.B7 * t.T + c.C7 * t.g) * e * e


@inline
def _polynomial(c: Any, t: Isotherm, x: Real) -> tuple[Real, Real, Real]:
    """Horner's scheme for the terms in x, their derivative and half their second derivative at once."""
    p = t.f5 * x + t.f4
    p_x = t.f5 * x + p
    half_p_xx = t.f5 * x + p_x
    p = p * x + t.f3
    p_x = p_x * x + p
    half_p_xx = half_p_xx * x + p_x
    p = p * x + t.f2
    p_x = p_x * x + p
    half_p_xx = half_p_xx * x + p_x
    p = p * x + c.R * t.T
    p_x = p_x * x + p
    return p * x, p_x, half_p_xx


def pressure(c: Any, t: Isotherm, rho: Real) -> tuple[Real, Real, Real]:
    q = inverse(1.0 - c.b * rho)
    p, p_x, half_p_xx = _polynomial(c, t, rho * q)
    x_rho = q * q
    p_rho = p_x * x_rho
    p_rhorho = half_p_xx * (2.0 * x_rho * x_rho) + p_x * (2.0 * c.b * q * x_rho)
    if any_of(rho > c.rho_dense):
        v = inverse(rho)
        _, p6, p7 = _exponential_terms(c, t, rho, v)
        rate = c.a * v * v
        p = p + (p6 + p7)
        p_rho = p_rho + rate * (p6 + 2.0 * p7)
        p_rhorho = p_rhorho + rate * (rate * (p6 + 4.0 * p7) - 2.0 * v * (p6 + 2.0 * p7))
    return p, p_rho, p_rhorho


def evaluate(c: Any, t: Isotherm, rho: Real) -> Point:
    T = t.T
    inverse_T = inverse(T)
    # g' = -first g and g'' = first second g
    first, second = (3.0 * inverse_T, 4.0 * inverse_T) if c.inverse_cube else (like(T, c.K), like(T, c.K))
    g_T = -first * t.g
    f2_T, f3_T, f4_T, f5_T = c.B2 + c.C2 * g_T, c.B3 + c.C3 * g_T, c.B4 + c.C4 * g_T, c.B5 + c.C5 * g_T
    v, q = inverse(rho), inverse(1.0 - c.b * rho)
    x = rho * q
    p, p_x, _ = _polynomial(c, t, x)
    p_rho = q * q * p_x
    p_T = x * horner(x, (c.R, f2_T, f3_T, f4_T, f5_T))
    # From v to infinity, the integrals of x^n; then those of the real-gas terms, their slope by T and their part in g.
    square = x * x
    X3, X4, X5 = 0.5 * square, (1 / 3) * x * square, 0.25 * square * square
    F = t.f2 * x + t.f3 * X3 + t.f4 * X4 + t.f5 * X5
    F_T = f2_T * x + f3_T * X3 + f4_T * X4 + f5_T * X5
    F_g = c.C2 * x + c.C3 * X3 + c.C4 * X4 + c.C5 * X5
    if any_of(rho > c.rho_dense):
        e, p6, p7 = _exponential_terms(c, t, rho, v)
        p6_T, p7_T = (c.B6 + c.C6 * g_T) * e, (c.B7 + c.C7 * g_T) * e * e
        p, p_T = p + (p6 + p7), p_T + (p6_T + p7_T)
        p_rho = p_rho + c.a * v * v * (p6 + 2.0 * p7)
        F = F + (p6 + 0.5 * p7) * (1.0 / c.a)
        F_T = F_T + (p6_T + 0.5 * p7_T) * (1.0 / c.a)
        F_g = F_g + e * (c.C6 + 0.5 * c.C7 * e) * (1.0 / c.a)
    u0, s0, cv0 = ideal_gas(c, T, inverse_T)
    h = u0 + c.J * (p * v + (F - T * F_T))
    s = s0 - c.J * F_T - c.J * c.R * log(x)
    return Point(p, p_rho, p_T, h, s, cv0 + c.J * T * second * g_T * F_g)


register_family(CONSTANTS, Family(isotherm, pressure, evaluate))
