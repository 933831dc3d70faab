"""A true mixture's wet states, as polynomial patches over Q and a coordinate x.

From x_cap on, x is the w of the dome's curves, so its lines are isobars. Below it lies the critical cap, where isobars
turn back on themselves; there x falls to zero at the critical point, in step with ln(rho_liquid / rho_vapour).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...._kernels.curves import TERMS, lookup
from ...._kernels.entries import entry
from ...._kernels.fluid_record import Curves, FluidRecord
from ...._kernels.property_index import H_, P_, S_, T_, V_
from ...._simd import WIDTH, Flag, Real, clip, exp, inline, inverse, where
from ...._simd.memory import pointer_to, stack
from ...._simd.rows import ROW, columns, each_lane, lane_count, load_row
from ...._simd.structs import Record, viewer

CRITICAL_X = 1e-12
"""From here to zero, nothing changes by more than rounding."""


class SurfaceRecord(Record):
    x_cap: float
    x_top: float
    """Zero; or x_cap if the cap could not be fitted, and only fences in the states that are refused."""
    short_step: float
    """A step of this share of the way to the nearer edge in Q, or a tenth of it in x, is exact to first order."""
    strips: Curves
    """Against x: its place from -1 to 1 within its strip, the slope of that, and the strip's first patch."""
    patches: int
    """The address of each patch's highest Q, its middle and the inverse of its half width."""
    coefficients: int
    """By patch, power of Q and power of x: T, ln(p / p_sat), v of the liquid, p v/(R T) of the vapour, h and s."""


surface_of = viewer(SurfaceRecord)


class Local(NamedTuple):
    """The state at (x, Q), and its slopes."""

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
def patch_at(surface: SurfaceRecord, first: Any, Q: float) -> tuple[Any, float, float]:
    """From the first patch of a strip: the one that holds Q, the place within it from -1 to 1, and its slope."""
    patch, patches = np.intp(first), pointer_to(surface.patches, np.float64)
    while Q > patches[3 * patch]:
        patch += 1
    return patch, (Q - patches[3 * patch + 1]) * patches[3 * patch + 2], patches[3 * patch + 2]


@inline
def local_state(f: FluidRecord, x: Real, Q: Real, values: Any, by_across: Any, by_Q: Any, k: Real) -> Local:
    """From each lane's row of fitted quantities, and their slopes. k turns a slope across the strip into one by x."""
    T, log_p, v_f, Z_g, h, s, _, _ = columns(values, x)
    T_x, log_p_x, v_f_x, Z_g_x, h_x, s_x, _, _ = columns(by_across, x)
    T_Q, log_p_Q, v_f_Q, Z_g_Q, h_Q, s_Q, _, _ = columns(by_Q, x)
    p, log_p_Q = f.saturation.p_sat * exp(log_p), where(x < surface_of(f.boundary.own_record).x_cap, log_p_Q, 0.0)
    R_by_p = f.R * inverse(p)
    v_g = Z_g * T * R_by_p
    v_g_x, v_g_Q = (Z_g_x * T + Z_g * T_x) * R_by_p - v_g * log_p_x, (Z_g_Q * T + Z_g * T_Q) * R_by_p - v_g * log_p_Q
    v, v_x, v_Q = v_f + Q * (v_g - v_f), v_f_x + Q * (v_g_x - v_f_x), v_f_Q + Q * (v_g_Q - v_f_Q) + v_g - v_f
    return Local(T, p, v, h, s, k * T_x, k * p * log_p_x, k * v_x, k * h_x, k * s_x, T_Q, p * log_p_Q, v_Q, h_Q, s_Q)


@entry
def surface_at(f: FluidRecord, x: Real, Q: Real, active: Flag) -> Local:
    """As in `curves.lookup`, each lane evaluates all quantities as one vector. Idle lanes cost nothing."""
    surface = surface_of(f.boundary.own_record)
    across, across_by_x, first, _, _, _, _, _ = lookup(surface.strips, x)
    Q, table = clip(Q, 0.0, 1.0), surface.coefficients
    xs, Qs = each_lane(across, np.float64), each_lane(Q, np.float64)
    firsts, zero = each_lane(where(active, first, -1.0), np.int32), load_row(table, 0, ROW) * 0.0
    values, by_x, by_Q = stack(zero, WIDTH), stack(zero, WIDTH), stack(zero, WIDTH)
    for i in range(lane_count(x)):
        value, value_x, value_Q = zero, zero, zero
        if firsts[i] >= 0:
            patch, up, up_by_Q = patch_at(surface, firsts[i], Qs[i])
            for j in range(TERMS):
                last = TERMS * (TERMS * (patch + 1) - j) - 1
                row, row_x = load_row(table, last, ROW), zero
                for k in range(1, TERMS):
                    row, row_x = row * xs[i] + load_row(table, last - k, ROW), row_x * xs[i] + row
                value, value_x, value_Q = value * up + row, value_x * up + row_x, value_Q * up + value
            value_Q = value_Q * up_by_Q
        values[i], by_x[i], by_Q[i] = value, value_x, value_Q
    return local_state(f, x, Q, values, by_x, by_Q, across_by_x)


@inline
def with_slopes(at: Local, name: int) -> tuple[Real, Real, Real]:
    """A property, and its slopes by x and by Q."""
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
