"""A true mixture's wet states at a given pressure below its cap. Most flashes in a cycle are of this kind.

The pressure gives x, so only Q is unknown.
"""

from __future__ import annotations

import numpy as np

from ...._kernels.curves import TERMS, lookup
from ...._kernels.entries import entry
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import Q_
from ...._kernels.solution import Solution
from ...._simd import WIDTH, Flag, Real, any_of, clip, like, minimum, where
from ...._simd.memory import stack
from ...._simd.rows import ROW, each_lane, lane_count, load_row
from ...dome.saturation import CONVERGED_MISS, SATURATED_MISS, p_coordinate
from .search_results import found_after_step, found_at, miss_of, nothing_found
from .surface import patch_at, point_from_rows, surface_of

_MOST_STEPS = 8
_ROWS = TERMS * WIDTH  # the coefficients of one polynomial in Q for each lane


@entry
def find_on_isobar(f: FluidRecord, p: Real, sought: int, target: Real, Q: Real, active: Flag) -> Solution:
    """Find the state by Newton's method in Q, from a guess. It finds nothing in the cap.

    Most of the work is to reduce a lane's patch to polynomials in Q at its x. So these are kept from step to step,
    unless Q moves to another patch.
    """
    surface, x, found = surface_of(f), p_coordinate(f, p), nothing_found(p)
    across, _, first_patch, _, _, _, _, _ = lookup(surface.strips, x)
    active, table, places = active & (x >= surface.x_cap), surface.coefficients, each_lane(across, np.float64)
    zero, reduced_patches = load_row(table, 0, ROW) * 0.0, each_lane(like(x, -1.0), np.int32)
    in_Q, values, by_Q = stack(zero, _ROWS), stack(zero, WIDTH), stack(zero, WIDTH)
    for _ in range(_MOST_STEPS):
        Qs, first_patches = each_lane(Q, np.float64), each_lane(where(active, first_patch, -1.0), np.int32)
        for i in range(lane_count(x)):
            row, row_Q = zero, zero
            if first_patches[i] >= 0:
                patch, up, up_by_Q = patch_at(surface, first_patches[i], Qs[i])
                if patch != reduced_patches[i]:
                    reduced_patches[i] = patch
                    for j in range(TERMS):
                        last = TERMS * (TERMS * (patch + 1) - j) - 1
                        term = load_row(table, last, ROW)
                        for k in range(1, TERMS):
                            term = term * places[i] + load_row(table, last - k, ROW)
                        in_Q[TERMS * i + j] = term
                for j in range(TERMS):
                    row, row_Q = row * up + in_Q[TERMS * i + j], row_Q * up + row
                row_Q = row_Q * up_by_Q
            values[i], by_Q[i] = row, row_Q
        at = point_from_rows(f, x, Q, values, by_Q, by_Q, like(x, 0.0))  # the slopes by x are not needed, and are zero
        if sought == Q_:
            return where(active, found_at(at, x, Q), found)
        miss, _, slope = miss_of(f, at, sought, target, False)
        dQ, to_edge = miss / slope, minimum(Q, 1.0 - Q)
        short = abs(dQ) < surface.short_step * to_edge
        done = active & (short | (abs(miss) <= where(to_edge == 0.0, SATURATED_MISS, CONVERGED_MISS)))
        if any_of(done):
            found = where(done, found_after_step(at, x, Q, like(x, 0.0), where(short, dQ, 0.0)), found)
        active = active & ~done
        if not any_of(active):
            break
        Q = clip(Q + dQ, 0.0, 1.0)
    return found
