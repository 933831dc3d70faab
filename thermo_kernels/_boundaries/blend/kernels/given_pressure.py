"""A true mixture's wet states at a given pressure below its cap, where only Q is unknown: the flash of most cycles."""

from __future__ import annotations

import numpy as np

from ...._kernels.curves import TERMS, lookup
from ...._kernels.entries import entry
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import Q_
from ...._simd import WIDTH, Flag, Real, any_of, clip, like, minimum, where
from ...._simd.memory import stack
from ...._simd.rows import ROW, each_lane, lane_count, load_row
from ...dome.saturation import p_coordinate
from .surface import local_state, patch_at, surface_of
from .surface_newton import Found, found_at, miss_of, nothing_found, stepped

_MOST_STEPS = 8
_ROWS = TERMS * WIDTH


@entry
def find_on_isobar(f: FluidRecord, p: Real, name: int, value: Real, Q: Real, active: Flag) -> Found:
    """Newton's method from this Q. A lane's patch is reduced to polynomials in Q once, which is most of the work."""
    surface, x, found = surface_of(f.boundary.own_record), p_coordinate(f, p), nothing_found(p)
    across, _, first, _, _, _, _, _ = lookup(surface.strips, x)
    active, table, xs = active & (x >= surface.x_cap), surface.coefficients, each_lane(across, np.float64)
    zero, reduced = load_row(table, 0, ROW) * 0.0, each_lane(like(x, -1.0), np.int32)
    in_Q, values, by_Q = stack(zero, _ROWS), stack(zero, WIDTH), stack(zero, WIDTH)
    for _ in range(_MOST_STEPS):
        Qs, firsts = each_lane(Q, np.float64), each_lane(where(active, first, -1.0), np.int32)
        for i in range(lane_count(x)):
            row, row_Q = zero, zero
            if firsts[i] >= 0:
                patch, up, up_by_Q = patch_at(surface, firsts[i], Qs[i])
                if patch != reduced[i]:
                    reduced[i] = patch
                    for j in range(TERMS):
                        last = TERMS * (TERMS * (patch + 1) - j) - 1
                        term = load_row(table, last, ROW)
                        for k in range(1, TERMS):
                            term = term * xs[i] + load_row(table, last - k, ROW)
                        in_Q[TERMS * i + j] = term
                for j in range(TERMS):
                    row, row_Q = row * up + in_Q[TERMS * i + j], row_Q * up + row
                row_Q = row_Q * up_by_Q
            values[i], by_Q[i] = row, row_Q
        at = local_state(f, x, Q, values, by_Q, by_Q, like(x, 0.0))  # with no slopes by x
        if name == Q_:
            return where(active, found_at(at, x, Q), found)
        miss, _, slope = miss_of(f, at, name, value, False)
        dQ, edge = miss / slope, minimum(Q, 1.0 - Q)
        short = abs(dQ) < surface.short_step * edge
        done = active & (short | (abs(miss) <= where(edge == 0.0, 0.1, 0.02)))
        if any_of(done):
            found = where(done, stepped(at, x, Q, like(x, 0.0), where(short, dQ, 0.0)), found)
        active = active & ~done
        if not any_of(active):
            break
        Q = clip(Q + dQ, 0.0, 1.0)
    return found
