"""A first guess for a wet state of given h and s. In these the dome is too thin for a chart, but isobars are straight.

The table has a row for each isobar, from the top down in equal steps of w: h at s = 0, dh/ds, and s at both ends.
"""

import numpy as np

from ..._kernels.curves import rows_of_four
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._simd import Real, clip, inline, like, where

_HALVINGS = 9
ISOBARS = 2**_HALVINGS


@inline
def _isobar(table: int, number: Real, s: Real, h: Real) -> tuple[Real, Real, Real]:
    """How far it lies above the state, and its two ends."""
    intercept, slope, s_f, s_g = rows_of_four(table, number)
    return intercept + slope * s - h, s_f, s_g


@inline
def guess_on_isentrope(f: FluidRecord, task: Task, s: Real, h: Real) -> Real:
    """The coordinate w; NaN if the state seems not to be wet."""
    table, last_above, stride = task.plan.wet_isobars, like(s, 0.0), float(ISOBARS)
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
    w = f.saturation.w_dome + (f.saturation.by_p.high - f.saturation.w_dome) / ISOBARS * (middle + share + 1.0)
    return where((s > s_f) & (s < s_g) & (abs(share) < 1.5), w, np.nan)
