"""The gas at T, p and x, by the virial equation p = r R T (1 + B r + C r^2), where r is the molar density."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._kernels.entries import entry
from .._simd import Real, any_of, inline, inverse, like, log, maximum, where
from .constants import M_AIR, M_WATER, MASS_RATIO, R_AIR, R_WATER, R
from .tables import AirTables, curves_at

_MOST_STEPS = 12
_LAST_STEP = 1e-8  # relative; after a step of Newton's this short, the density is exact to rounding
_S_MIXTURE = 0.02366427495  # J/(mol K); the report adds it to put dry air's zero at 0 degC and 1 atm
_TINY = 1e-300  # x ln x vanishes with x


class Gas(NamedTuple):
    """Per kilogram of dry air."""

    v: Real
    h: Real
    s: Real


class HeatCapacities(NamedTuple):
    """cp and cv are per kilogram of dry air."""

    cp: Real
    cv: Real
    gamma_s: Real


@inline
def humidity_ratio(x: Real) -> Real:
    return MASS_RATIO * x / (1.0 - x)


@inline
def mole_fraction(W: Real) -> Real:
    return W / (MASS_RATIO + W)


@inline
def moles_per_kg_of_dry_air(x: Real) -> Real:
    """(1 + W) / M."""
    a = 1.0 - x
    return (a + MASS_RATIO * x) * inverse(a * (a * M_AIR + x * M_WATER))


@inline
def _mixed(virials: tuple[Real, ...], x: Real) -> tuple[Real, Real]:
    """B and C of the mixture, or their slopes, from those of the pairs and triples of molecules."""
    B_aa, B_aw, B_ww, C_aaa, C_aaw, C_aww, C_www, _ = virials
    a = 1.0 - x
    B = a * (a * B_aa + 2.0 * x * B_aw) + x * x * B_ww
    return B, a * a * (a * C_aaa + 3.0 * x * C_aaw) + x * x * (3.0 * a * C_aww + x * C_www)


@inline
def _density(B: Real, C: Real, r_ideal: Real) -> Real:
    """Solve for the molar density by Newton's method, from the reversed series. It is NaN if there is no gas."""
    r, active = r_ideal * (1.0 - r_ideal * (B - (2.0 * B * B - C) * r_ideal)), like(B, True)
    for _ in range(_MOST_STEPS):
        stiffness = 1.0 + r * (2.0 * B + 3.0 * C * r)
        step = where(stiffness > 0.0, (r_ideal - r * (1.0 + r * (B + C * r))) * inverse(stiffness), np.nan)
        r, active = where(active, r + step, r), active & (abs(step) > _LAST_STEP * r_ideal)
        if not any_of(active):
            break
    return where(active, np.nan, r)


@entry
def gas_at(tables: AirTables, T: Real, p: Real, x: Real, with_entropy: int) -> Gas:
    """The entropy is the report's. It takes each ideal gas at its own volume, so it is not quite consistent with h."""
    virials, slopes, a = curves_at(tables.virials, T), curves_at(tables.slopes, T), 1.0 - x
    (B, C), (B_slope, C_slope), r_ideal = _mixed(virials, x), _mixed(slopes, x), p * inverse(R * T)
    r, moles = _density(B, C, r_ideal), moles_per_kg_of_dry_air(x)
    h = s = a * virials[7] + x * slopes[7] + R * T * r * (B - B_slope + r * (C - 0.5 * C_slope))
    if with_entropy:
        ideal, r_ideal_air = curves_at(tables.saturation, T), r_ideal * (R / R_AIR)
        s_air = ideal[6] - R_AIR * log(p * _density(virials[0], virials[3], r_ideal_air) / r_ideal_air)
        s_water, mixing = ideal[7] - R_WATER * log(p), a * log(a) + x * log(maximum(x, _TINY))
        s = _S_MIXTURE + a * s_air + x * s_water - R * (r * (B + B_slope + 0.5 * r * (C + C_slope)) + mixing)
    return Gas(moles * inverse(r), moles * h, moles * s)


@entry
def heat_capacities(tables: AirTables, T: Real, p: Real, x: Real) -> HeatCapacities:
    curvatures = curves_at(tables.curvatures, T)
    (B, C), (B_slope, C_slope) = _mixed(curves_at(tables.virials, T), x), _mixed(curves_at(tables.slopes, T), x)
    (B_curvature, C_curvature), r = _mixed(curvatures, x), _density(B, C, p / (R * T))
    cp_ideal = (1.0 - x) * curvatures[7] + x * curves_at(tables.condensate, T)[4]
    cv = cp_ideal - R - R * r * (2.0 * B_slope + B_curvature + r * (C_slope + 0.5 * C_curvature))
    stiffness, heating = 1.0 + r * (2.0 * B + 3.0 * C * r), 1.0 + r * (B + B_slope + r * (C + C_slope))
    cp, moles = cv + R * heating * heating / stiffness, moles_per_kg_of_dry_air(x)
    return HeatCapacities(moles * cp, moles * cv, cp / cv * stiffness / (1.0 + r * (B + C * r)))
