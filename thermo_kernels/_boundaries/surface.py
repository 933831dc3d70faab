"""A true mixture's wet states, as polynomial patches over Q and a coordinate x.

From x_cap on, x is the w of the dome's curves, so its lines are isobars. Below it lies the critical cap, where isobars
turn back on themselves; there x falls to zero at the critical point, in step with ln(rho_liquid / rho_vapour).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._kernels.codes import H_, P_, S_, T_, V_
from .._kernels.curves import TERMS, lookup
from .._kernels.linking import entry
from .._kernels.records import Curves, FluidRecord
from .._simd import WIDTH, Flag, Real, clip, exp, inline, inverse, where
from .._simd.memory import pointer_to, stack
from .._simd.records import Record, viewer
from .._simd.rows import ROW, columns, each_lane, lane_count, load_row


class SurfaceRecord(Record):
    x_cap: float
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


@entry
def surface_at(f: FluidRecord, x: Real, Q: Real, active: Flag) -> Local:
    """As in `curves.lookup`, each lane evaluates all quantities as one vector. Idle lanes cost nothing."""
    surface = surface_of(f.boundary)
    across, across_by_x, first, _, _, _, _, _ = lookup(surface.strips, x)
    Q, table, patches = clip(Q, 0.0, 1.0), surface.coefficients, pointer_to(surface.patches, np.float64)
    xs, Qs = each_lane(across, np.float64), each_lane(Q, np.float64)
    firsts, zero = each_lane(where(active, first, -1.0), np.int32), load_row(table, 0, ROW) * 0.0
    values, by_x, by_Q = stack(zero, WIDTH), stack(zero, WIDTH), stack(zero, WIDTH)
    for i in range(lane_count(x)):
        value, value_x, value_Q, patch = zero, zero, zero, np.intp(firsts[i])
        if patch >= 0:
            while Qs[i] > patches[3 * patch]:
                patch += 1
            up = (Qs[i] - patches[3 * patch + 1]) * patches[3 * patch + 2]
            for j in range(TERMS):
                last = TERMS * (TERMS * (patch + 1) - j) - 1
                row, row_x = load_row(table, last, ROW), zero
                for k in range(1, TERMS):
                    row, row_x = row * xs[i] + load_row(table, last - k, ROW), row_x * xs[i] + row
                value, value_x, value_Q = value * up + row, value_x * up + row_x, value_Q * up + value
            value_Q = value_Q * patches[3 * patch + 2]
        values[i], by_x[i], by_Q[i] = value, value_x, value_Q
    T, log_p, v_f, Z_g, h, s, _, _ = columns(values, x)
    T_x, log_p_x, v_f_x, Z_g_x, h_x, s_x, _, _ = columns(by_x, x)
    T_Q, log_p_Q, v_f_Q, Z_g_Q, h_Q, s_Q, _, _ = columns(by_Q, x)
    p, log_p_Q = f.p_sat * exp(log_p), where(x < surface.x_cap, log_p_Q, 0.0)
    R_by_p, k = f.R * inverse(p), across_by_x
    v_g = Z_g * T * R_by_p
    v_g_x, v_g_Q = (Z_g_x * T + Z_g * T_x) * R_by_p - v_g * log_p_x, (Z_g_Q * T + Z_g * T_Q) * R_by_p - v_g * log_p_Q
    v, v_x, v_Q = v_f + Q * (v_g - v_f), v_f_x + Q * (v_g_x - v_f_x), v_f_Q + Q * (v_g_Q - v_f_Q) + v_g - v_f
    return Local(T, p, v, h, s, k * T_x, k * p * log_p_x, k * v_x, k * h_x, k * s_x, T_Q, p * log_p_Q, v_Q, h_Q, s_Q)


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
