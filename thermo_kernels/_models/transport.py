"""Viscosity and conductivity of a gas, as Talcott (1977, eqs. 23-34) computes them."""

from typing import Any

import numpy as np

from .._simd import Real, exp, horner, inline, power, sqrt, where
from .contract import floats

DILUTE = np.dtype(floats("constant linear root rational d0 d1 d2 d3"), align=True)
"""constant + linear T + sqrt(T) (root + rational / (d0 + d1/T + d2/T^2 + d3/T^3)) holds all the source's forms."""

CONSTANTS = np.dtype([*floats("v_critical xi"), ("mu0", DILUTE), ("k0", DILUTE)], align=True)

_LN10 = float(np.log(10.0))


@inline
def _dilute(c: Any, T: Real) -> Real:
    return c.constant + c.linear * T + sqrt(T) * (c.root + c.rational / horner(1.0 / T, (c.d0, c.d1, c.d2, c.d3)))


@inline
def viscosity_and_conductivity(c: Any, T: Real, v: Real) -> tuple[Real, Real]:
    r = c.v_critical / v
    cubic = r * r * r - 10.65
    shift = where(r > 2.2, 4.75e-4 * cubic * cubic, 0.0)
    dense = exp(-_LN10 * (3.0 + exp(_LN10 * (0.6439 - 0.1005 * r - shift))))
    thin = r <= 0.1
    moderate = where(thin, 16.56e-8, 0.607e-8) * power(where(thin, r, 9.045 * r + 0.63), where(thin, 1.111, 1.739))
    mu = _dilute(c.mu0, T) + where(r <= 0.9, moderate, dense) / c.xi
    k = _dilute(c.k0, T) + 7.18e-3 * (exp(r) - 1.0)
    return mu, k
