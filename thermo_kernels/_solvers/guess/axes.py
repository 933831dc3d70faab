"""The axes of the guess tables. Their cells are narrow at the critical point, and widen away from it."""

import math

from ..._kernels.flash_records import Axis, GuessTable
from ..._simd import Real, clip, exp, floor, horner, inline, rough_log, rough_log2, where
from ..._simd.memory import on_stack
from ..._simd.single_rows import interpolator, row_key

CELLS_PER_OCTAVE = 16
"""So many cells have one width. The next ones outward are twice as wide."""
_JUST_INSIDE = 1e-9  # of a cell; it keeps a value at the upper end in the last cell
_four_coefficients = interpolator(1, 4)


@inline
def coordinate(axis: Axis, value: Real) -> Real:
    """The value, or its logarithm, whichever the axis measures."""
    return rough_log(value) if axis.logarithmic else value


@inline
def position(axis: Axis, x: Real) -> Real:
    """Where a `coordinate` lies, in cells from the lower end. Within a cell the position is linear in it."""
    offset = x - axis.centre
    octaves = rough_log2(1.0 + abs(offset) * axis.scale)
    return axis.cells_below_centre + where(offset < 0.0, -CELLS_PER_OCTAVE, CELLS_PER_OCTAVE) * octaves


@inline
def position_inside(axis: Axis, x: Real) -> Real:
    """Like `position`, but whatever lies outside the axis is put at its nearer end, and NaN at the lower one."""
    return clip(position(axis, x), 0.0, axis.cell_count - _JUST_INSIDE)


@inline
def cell_and_fraction(axis: Axis, x: Real) -> tuple[Real, Real]:
    """The cell that holds a `coordinate`, and how far across that cell it lies, from 0 to 1."""
    place = position_inside(axis, x)
    return floor(place), place - floor(place)


@inline
def value_at(axis: Axis, x: Real) -> Real:
    """The value that lies at a position."""
    octaves = abs(x - axis.cells_below_centre) * (1.0 / CELLS_PER_OCTAVE)
    distance = exp(math.log(2.0) * floor(octaves)) * (1.0 + octaves - floor(octaves)) - 1.0
    value = axis.centre + where(x < axis.cells_below_centre, -distance, distance) / axis.scale
    return exp(value) if axis.logarithmic else value


@inline
def rough_vapor_pressure(table: GuessTable, column: Real, across: Real) -> Real:
    """The pressure from which the second axis of (T,p) is measured. Above Tc it is the vapour pressure's tangent."""
    return horner(across, _four_coefficients(table.vapor_pressure, 0, on_stack(row_key(column, 0.0))))
