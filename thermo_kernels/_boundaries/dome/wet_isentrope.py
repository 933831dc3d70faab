"""An initial guess for a wet state of given h and s.

In the (h,s) plane the dome is too thin for a guess table, but its isobars are straight lines. So a table holds those
lines, from the top of the dome down in equal steps of w. Each row has h at s = 0, dh/ds, and s at both ends.
"""

import numpy as np

from ..._kernels.curves import rows_of_four
from ..._kernels.fluid_record import SaturationRecord
from ..._simd import Real, clip, inline, like, where
from ..._simd.structs import Address

_HALVINGS = 9
ISOBARS = 2**_HALVINGS
_FARTHEST_OFFSET = 1.5  # in rows; farther from its middle row, the parabola is not trusted


@inline
def _isobar(table: Address, row: Real, s: Real, h: Real) -> tuple[Real, Real, Real]:
    """How far this row's isobar lies above the state in h, and the entropies at its two ends."""
    intercept, slope, s_f, s_g = rows_of_four(table, row)
    return intercept + slope * s - h, s_f, s_g


@inline
def guess_on_isentrope(saturation: SaturationRecord, table: Address, s: Real, h: Real) -> Real:
    """Guess the coordinate w, or give NaN if the state seems not to be wet.

    Bisection finds the last isobar above the state. A parabola through it and its two neighbours then gives w.
    """
    last_above, stride = like(s, 0.0), float(ISOBARS)
    for _ in range(_HALVINGS):
        stride *= 0.5
        above, s_f, _ = _isobar(table, last_above + stride, s, h)
        last_above = where((above > 0.0) | (s < s_f), last_above + stride, last_above)
    middle = clip(last_above, 1.0, ISOBARS - 2.0)
    here, s_f, s_g = _isobar(table, middle, s, h)
    before, after = _isobar(table, middle - 1.0, s, h)[0], _isobar(table, middle + 1.0, s, h)[0]
    slope, curvature = 0.5 * (after - before), 0.5 * (after + before) - here
    offset = -here / slope
    offset = -here / (slope + curvature * offset)
    w = saturation.w_dome + (saturation.by_p.high - saturation.w_dome) / ISOBARS * (middle + offset + 1.0)
    return where((s > s_f) & (s < s_g) & (abs(offset) < _FARTHEST_OFFSET), w, np.nan)
