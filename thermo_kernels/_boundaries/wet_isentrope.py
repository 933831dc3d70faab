"""A first guess for a wet state of given h and s. In these the dome is too thin for a chart, but isobars are straight.

The table has a row for each isobar, from the top down in equal steps of w: h at s = 0, dh/ds, and s at both ends.
"""

import numpy as np

from .._kernels.records import FluidRecord, Task, plan_at
from .._simd import WIDTH, Real, clip, inline, like, where
from .._simd.memory import stack
from .._simd.rows import columns, each_lane, lane_count, load_row

_HALVINGS = 9
ISOBARS = 2**_HALVINGS


@inline
def _isobar(table: int, number: Real, s: Real, h: Real) -> tuple[Real, Real, Real]:
    """How far it lies above the state, and its two ends."""
    numbers, rows = each_lane(number, np.int32), stack(load_row(table, 0, 4), WIDTH)
    for i in range(lane_count(s)):
        rows[i] = load_row(table, numbers[i], 4)
    intercept, slope, s_f, s_g = columns(rows, s)
    return intercept + slope * s - h, s_f, s_g


@inline
def guess_on_isentrope(f: FluidRecord, task: Task, s: Real, h: Real) -> Real:
    """The coordinate w; NaN if the state seems not to be wet."""
    table, last_above, stride = plan_at(task.plan).isobars, like(s, 0.0), float(ISOBARS)
    for _ in range(_HALVINGS):
        stride *= 0.5
        above, s_f, _ = _isobar(table, last_above + stride, s, h)
        last_above = where((above > 0.0) | (s < s_f), last_above + stride, last_above)
    middle = clip(last_above, 1.0, ISOBARS - 2.0)
    here, s_f, s_g = _isobar(table, middle, s, h)
    before, after = _isobar(table, middle - 1.0, s, h)[0], _isobar(table, middle + 1.0, s, h)[0]
    slope, bend = 0.5 * (after - before), 0.5 * (after + before) - here
    share = -here / slope
    share = -here / (slope + bend * share)
    w = f.w_dome + (f.by_p.high - f.w_dome) / ISOBARS * (middle + share + 1.0)
    return where((s > s_f) & (s < s_g) & (abs(share) < 1.5), w, np.nan)
