"""The axes of the guess tables. Their cells are narrow at the critical point, and widen away from it."""

import math

import numpy as np

from ..._kernels.flash_records import Axis, GuessTable
from ..._simd import Real, clip, exp, floor, horner, inline, rough_log, rough_log2, where
from ..._simd.rows import each_lane
from ..._simd.single_rows import interpolator

CELLS_PER_OCTAVE = 16
"""So many cells have one width. The next ones outward are twice as wide."""
_JUST_INSIDE = 1e-9  # of a cell; it keeps a value at the upper end in the last cell
_four_coefficients = interpolator(1, 4)


@inline
def position(axis: Axis, value: Real) -> Real:
    """Where a value lies, in cells from the lower end. Within a cell it is linear in the value or its logarithm."""
    z = ((rough_log(value) if axis.logarithmic else value) - axis.centre) * axis.scale
    distance = CELLS_PER_OCTAVE * rough_log2(1.0 + abs(z))
    return axis.cells_below_centre + where(z < 0.0, -distance, distance)


@inline
def position_inside(axis: Axis, value: Real) -> Real:
    """Like `position`, but a value that lies outside the axis is put at its nearer end, and NaN at the lower one."""
    return clip(position(axis, value), 0.0, axis.cell_count - _JUST_INSIDE)


@inline
def cell_and_fraction(axis: Axis, value: Real) -> tuple[Real, Real]:
    """The cell that holds a value, and how far across that cell the value lies, from 0 to 1."""
    x = position_inside(axis, value)
    return floor(x), x - floor(x)


@inline
def value_at(axis: Axis, x: Real) -> Real:
    """The inverse of `position`."""
    octaves = abs(x - axis.cells_below_centre) * (1.0 / CELLS_PER_OCTAVE)
    distance = exp(math.log(2.0) * floor(octaves)) * (1.0 + octaves - floor(octaves)) - 1.0
    value = axis.centre + where(x < axis.cells_below_centre, -distance, distance) / axis.scale
    return exp(value) if axis.logarithmic else value


@inline
def rough_vapor_pressure(table: GuessTable, column: Real, across: Real) -> Real:
    """The pressure from which the second axis of (T,p) is measured. Above Tc it is the vapour pressure's tangent."""
    return horner(across, _four_coefficients(table.vapor_pressure, 0, each_lane(column, np.int32), across))
