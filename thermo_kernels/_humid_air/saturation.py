"""Saturated air, which holds slightly more water than the vapour pressure alone gives: x = f p_ws / p."""

from __future__ import annotations

from typing import NamedTuple

from .._kernels.entries import entry
from .._simd import Real, any_of, exp, horner, inline, inverse, like, maximum, where
from .constants import R_WATER
from .tables import AirTables, curves_at

_MOST_STEPS = 8
_LAST_STEP = 1e-6  # in ln f; after a step of Newton's this short, the error is below 1e-13


class Saturated(NamedTuple):
    x: Real
    """Above the boiling point it exceeds 1, and serves only to define the relative humidity."""
    h_condensate: Real
    """Per kilogram of the liquid or the ice."""


@inline
def _gas_phase_terms(virials: tuple[Real, ...], q: Real) -> tuple[Real, ...]:
    """The terms of ln f that depend on x, as the coefficients of a polynomial. With a = 1 - x, they are

    q a^2 (B_aa - 2 B_aw + B_ww) + q^2 (a^3 C_aaa + 1.5 a^2 (1 - 2 a) C_aaw - 3 a^2 x C_aww - (1.5 - x) x^2 C_www
    + a^2 x (2 - 3 x) (B_aa B_ww + 2 B_aw^2) + 2 a^3 (1 - 3 x) B_aa B_aw + 6 a^2 x^2 B_ww B_aw - 1.5 a^4 B_aa^2
    + (2 - 1.5 x) x^3 B_ww^2)
    """
    B_aa, B_aw, B_ww, C_aaa, C_aaw, C_aww, C_www, _ = virials
    excess, q2 = q * (B_aa - 2.0 * B_aw + B_ww), q * q
    cross, aa_aw, ww_aw, aa, ww = B_aa * B_ww + 2.0 * B_aw * B_aw, B_aa * B_aw, B_ww * B_aw, B_aa * B_aa, B_ww * B_ww
    constant = C_aaa - 1.5 * C_aaw + 2.0 * aa_aw - 1.5 * aa
    linear = -3.0 * C_aaa + 6.0 * C_aaw - 3.0 * C_aww + 2.0 * cross - 12.0 * aa_aw + 6.0 * aa
    square = 3.0 * C_aaa - 7.5 * C_aaw + 6.0 * C_aww - 1.5 * C_www - 7.0 * cross + 24.0 * aa_aw + 6.0 * ww_aw - 9.0 * aa
    cube = 3.0 * (C_aaw - C_aww) + C_www - C_aaa + 8.0 * cross - 20.0 * aa_aw - 12.0 * ww_aw + 6.0 * aa + 2.0 * ww
    return excess + q2 * constant, q2 * linear - 2.0 * excess, excess + q2 * square, q2 * cube, -1.5 * excess * excess


@inline
def _enhancement(virials: tuple[Real, ...], water: tuple[Real, ...], T: Real, p: Real, x_ideal: Real) -> Real:
    """Solve for the enhancement factor f, by Newton's method in ln f. `x_ideal` is p_s / p."""
    B_ww, C_www, dissolved, above = virials[2], virials[6], water[5] * p, p * (1.0 - x_ideal)
    q = p * inverse(R_WATER * T)
    q_s, (c0, c1, c2, c3, c4) = q * x_ideal, _gas_phase_terms(virials, q)
    volume = horner(above, (water[2], water[3], water[4]))
    c0 = c0 + (volume - B_ww) * (q - q_s) + 0.5 * q_s * q_s * (C_www - B_ww * B_ww)
    log_f, f, active = like(T, 0.0), like(T, 1.0), x_ideal < 1.0
    for _ in range(_MOST_STEPS):
        x = f * x_ideal
        # The mole fraction of air in the liquid is below 0.01, so this series is ln(1 - air) to rounding.
        air = dissolved * (1.0 - x)
        miss = horner(x, (c0, c1, c2, c3, c4)) - air * horner(air, (1.0, 1 / 2, 1 / 3, 1 / 4, 1 / 5)) - log_f
        step = miss * inverse(1.0 - x * (horner(x, (c1, 2.0 * c2, 3.0 * c3, 4.0 * c4)) + dissolved * (1.0 + air)))
        goes_on = active & (abs(step) > _LAST_STEP)
        f, log_f, active = where(active, f + f * step * (1.0 + 0.5 * step), f), log_f + step, goes_on
        if not any_of(active):
            break
        f = where(active, exp(log_f), f)
    return f


@entry
def saturated_at(tables: AirTables, T: Real, p: Real, with_condensate: int) -> Saturated:
    water = curves_at(tables.saturation, T)
    x_ideal = exp(water[0]) * inverse(p)
    x = h = x_ideal * _enhancement(curves_at(tables.virials, T), water, T, p, x_ideal * water[1])
    if with_condensate:
        c = curves_at(tables.condensate, T)
        h = horner(maximum(p - p * x_ideal * water[1], 0.0), (c[0], c[1], c[2], c[3]))
    return Saturated(x, h)
