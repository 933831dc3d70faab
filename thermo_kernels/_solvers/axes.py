"""The coordinates of the charts, whose cells are narrow at the critical point and widen away from it."""

import math

import numpy as np

from .._kernels.records import Axis, Plan
from .._simd import WIDTH, Real, clip, exp, floor, horner, inline, log, rough_log2, where
from .._simd.memory import stack
from .._simd.rows import columns, each_lane, lane_count, load_row

CELLS_PER_OCTAVE = 16


@inline
def position(axis: Axis, value: Real) -> Real:
    """In cells from the lower end. Within a cell it is linear in the value, or in its logarithm."""
    z = ((log(value) if axis.logarithmic else value) - axis.centre) * axis.scale
    distance = CELLS_PER_OCTAVE * rough_log2(1.0 + abs(z))
    return axis.below + where(z < 0.0, -distance, distance)


@inline
def place(axis: Axis, value: Real) -> tuple[Real, Real]:
    """The cell, and the fraction of the way across it. Whatever lies outside is put at an end."""
    x = clip(position(axis, value), 0.0, axis.count - 1e-9)
    return floor(x), x - floor(x)


@inline
def value_at(axis: Axis, x: Real) -> Real:
    """The inverse of `position`."""
    octaves = abs(x - axis.below) * (1.0 / CELLS_PER_OCTAVE)
    distance = exp(math.log(2.0) * floor(octaves)) * (1.0 + octaves - floor(octaves)) - 1.0
    value = axis.centre + where(x < axis.below, -distance, distance) / axis.scale
    return exp(value) if axis.logarithmic else value


@inline
def ridge_at(plan: Plan, column: Real, across: Real) -> Real:
    """The vapour pressure, roughly, and its tangent beyond the critical point."""
    index, rows = each_lane(column, np.int32), stack(load_row(plan.ridge, 0, 4), WIDTH)
    for i in range(lane_count(column)):
        rows[i] = load_row(plan.ridge, index[i], 4)
    return horner(across, columns(rows, column))
