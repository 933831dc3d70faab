"""Evaluating the surface of a true mixture's wet states, which is made of polynomial patches over x and Q.

From x_cap on, x is the w of the saturation curves, so a line of constant x is an isobar. Smaller x belong to the cap
around the critical point, where isobars turn back on themselves. There x falls to zero at the critical point, in step
with ln(rho_liquid / rho_vapour). The surface is cut into strips of x, and each strip into patches of Q.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._kernels.curves import TERMS, lookup
from ...._kernels.entries import entry
from ...._kernels.fluid_record import Curves, FluidRecord
from ...._kernels.property_index import H_, P_, S_, T_, V_
from ...._kernels.tolerances import ROUNDING
from ...._simd import WIDTH, Flag, Real, clip, exp, inline, inverse, where
from ...._simd.memory import stack
from ...._simd.rows import ROW, columns, each_lane, lane_count, load_row
from ...._simd.structs import Address, Pointer, Record, viewer

CRITICAL_X = 1e-12
"""Between this x and zero, no property changes by more than rounding."""
FIT_ERROR = 10.0 * ROUNDING
"""By this share, the surface may differ in T or p from a state that lies on it."""


class Patch(Record):
    """The range of Q that one patch covers."""

    highest_Q: float
    middle_Q: float
    inverse_half_width: float


class SurfaceRecord(Record):
    """A true mixture's `BoundaryRecord.own_record`."""

    x_cap: float
    x_top: float
    """The least x of a valid state. It is zero, or x_cap if an excluded region takes the place of the cap."""
    short_step: float
    """A step in Q of this share of the distance to Q = 0 or 1 is so short that it may be applied to first order."""
    strips: Curves
    """Against x: its place from -1 to 1 within its strip, the slope of that place, and the strip's first patch."""
    patches: Pointer[Patch]
    coefficients: Address
    """By patch, power of Q and power of x: T, ln(p / p_sat), v of the liquid, p v/(R T) of the vapour, h and s."""


_surface_record_at = viewer(SurfaceRecord)


@inline
def surface_of(f: FluidRecord) -> SurfaceRecord:
    """The record of this blend's surface."""
    return _surface_record_at(f.boundary.own_record)


class SurfacePoint(NamedTuple):
    """The state at (x, Q), and its slopes by x and by Q."""

    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    T_x: Real
    p_x: Real
    v_x: Real
    h_x: Real
    s_x: Real
    T_Q: Real
    p_Q: Real
    v_Q: Real
    h_Q: Real
    s_Q: Real


@inline
def patch_at(surface: SurfaceRecord, first_patch: int, Q: float) -> tuple[np.intp, float, float]:
    """Find the patch of a strip that holds Q. Returns it, the place of Q in it from -1 to 1, and that place's slope."""
    patch, patches = np.intp(first_patch), surface.patches
    while Q > patches[patch].highest_Q:
        patch += 1
    slope = patches[patch].inverse_half_width
    return patch, (Q - patches[patch].middle_Q) * slope, slope


@inline
def point_from_rows(
    f: FluidRecord,
    x: Real,
    Q: Real,
    values: Pointer[Real],
    by_across: Pointer[Real],
    by_Q: Pointer[Real],
    across_by_x: Real,
) -> SurfacePoint:
    """Make the state from each lane's row of the fitted quantities, and from the rows of their slopes.

    `by_across` has the slopes by the place within the strip, and `across_by_x` turns them into slopes by x.
    """
    T, log_p, v_f, Z_g, h, s, _, _ = columns(values, x)
    T_x, log_p_x, v_f_x, Z_g_x, h_x, s_x, _, _ = columns(by_across, x)
    T_Q, log_p_Q, v_f_Q, Z_g_Q, h_Q, s_Q, _, _ = columns(by_Q, x)
    p = f.saturation.p_sat * exp(log_p)
    log_p_Q = where(x < surface_of(f).x_cap, log_p_Q, 0.0)  # below the cap, p depends on x alone
    R_by_p = f.R * inverse(p)
    v_g = Z_g * T * R_by_p
    v_g_x = (Z_g_x * T + Z_g * T_x) * R_by_p - v_g * log_p_x
    v_g_Q = (Z_g_Q * T + Z_g * T_Q) * R_by_p - v_g * log_p_Q
    v = v_f + Q * (v_g - v_f)
    v_x = v_f_x + Q * (v_g_x - v_f_x)
    v_Q = v_f_Q + Q * (v_g_Q - v_f_Q) + v_g - v_f
    k = across_by_x
    return SurfacePoint(
        T, p, v, h, s, k * T_x, k * p * log_p_x, k * v_x, k * h_x, k * s_x, T_Q, p * log_p_Q, v_Q, h_Q, s_Q
    )


@entry
def surface_at(f: FluidRecord, x: Real, Q: Real, active: Flag) -> SurfacePoint:
    """Evaluate the surface and its slopes by Horner's rule, in x and then in Q.

    As in `_kernels.curves.lookup`, each lane evaluates all quantities as one vector. Idle lanes are skipped.
    """
    surface = surface_of(f)
    across, across_by_x, first_patch, _, _, _, _, _ = lookup(surface.strips, x)
    Q, table = clip(Q, 0.0, 1.0), surface.coefficients
    places, Qs = each_lane(across, np.float64), each_lane(Q, np.float64)
    first_patches, zero = each_lane(where(active, first_patch, -1.0), np.int32), load_row(table, 0, ROW) * 0.0
    values, by_across, by_Q = stack(zero, WIDTH), stack(zero, WIDTH), stack(zero, WIDTH)
    for i in range(lane_count(x)):
        value, value_x, value_Q = zero, zero, zero
        if first_patches[i] >= 0:
            patch, up, up_by_Q = patch_at(surface, first_patches[i], Qs[i])
            for j in range(TERMS):
                last = TERMS * (TERMS * (patch + 1) - j) - 1
                row, row_x = load_row(table, last, ROW), zero
                for k in range(1, TERMS):
                    row, row_x = row * places[i] + load_row(table, last - k, ROW), row_x * places[i] + row
                value, value_x, value_Q = value * up + row, value_x * up + row_x, value_Q * up + value
            value_Q = value_Q * up_by_Q
        values[i], by_across[i], by_Q[i] = value, value_x, value_Q
    return point_from_rows(f, x, Q, values, by_across, by_Q, across_by_x)


@inline
def with_slopes(at: SurfacePoint, name: int) -> tuple[Real, Real, Real]:
    """One of T, p, v, s, h and u, and its slopes by x and by Q."""
    if name == T_:
        return at.T, at.T_x, at.T_Q
    if name == P_:
        return at.p, at.p_x, at.p_Q
    if name == V_:
        return at.v, at.v_x, at.v_Q
    if name == S_:
        return at.s, at.s_x, at.s_Q
    if name == H_:
        return at.h, at.h_x, at.h_Q
    return at.h - at.p * at.v, at.h_x - at.p * at.v_x - at.v * at.p_x, at.h_Q - at.p * at.v_Q - at.v * at.p_Q
