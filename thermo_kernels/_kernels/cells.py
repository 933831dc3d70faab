"""Coarse tables over T and p, whose bounds settle most phase questions and whose fits start the solvers.

Nothing in them affects a result beyond rounding.
"""

from typing import Any, NamedTuple

import numpy as np

from .._simd import WIDTH, Real, any_of, clip, floor, horner, inline, inverse, minimum, where
from .._simd.memory import stack
from .._simd.rows import columns, each_lane, lane, lane_count, load_row, repeated_columns

CELL_COUNT = 640
"""Of equal width from T_min, or in log p from p_sat down. One more cell holds all that lies beyond."""
ISOBARS, GAS_CELLS, GAS_H, GAS_S, LIQUID_H, LIQUID_S, LIQUID_RHO = range(7)
"""The first two tables have rows of `Isobar` and `Cell`, and the others of `Guide`. GAS_S holds s - R depth."""
GAS_BEND, LIQUID_BEND = 0.45, -0.2


class Isobar(NamedTuple):
    """The dome in a cell of depth = log(p_sat / p)."""

    h_gas: Real
    """Above this enthalpy the fluid is certainly a gas,"""
    s_gas: Real
    """and likewise above this entropy. The other fields hold for the middle of the cell."""
    h_f: Real
    s_f: Real
    T_g: Real
    h_g: Real
    shifted_s_g: Real
    """s_g - R depth."""
    over_cp: Real
    """Of the gas, on average up to a typical superheat."""


class Cell(NamedTuple):
    p_gas: Real
    """Below this pressure the fluid is certainly a gas,"""
    rho_gas: Real
    """and likewise below this density, which also brackets the root at any such pressure."""
    over_p_fitted: Real
    """Up to p_fitted, p v is near R T + (B + B_T T) q + (C + C_T T) q^2 + D q^3, q = `stretched` p."""
    B: Real
    B_T: Real
    C: Real
    C_T: Real
    D: Real


class Guide(NamedTuple):
    """A property at the middle of the cell as a cubic in `stretched` p, and its slope by T as a quadratic."""

    over_p_fitted: Real
    y0: Real
    y1: Real
    y2: Real
    y3: Real
    slope0: Real
    slope1: Real
    slope2: Real


@inline
def _row(f: Any, table: Real, x: Real, origin: float, cells_per_unit: float) -> tuple[tuple[Real, ...], Real]:
    """The row of each lane's cell, and how far x lies above the middle of that cell."""
    first = table * (CELL_COUNT + 1.0)
    position = clip(x * cells_per_unit + (first - origin * cells_per_unit), first, first + CELL_COUNT)
    cell = floor(position)
    offset = x - origin - (cell - first + 0.5) * (1.0 / cells_per_unit)
    positions, address = each_lane(position, np.int32), f.cells
    if not any_of(cell != lane(cell, 0)):  # as along a row of a grid
        return repeated_columns(load_row(address, positions[0]), x), offset
    rows = stack(load_row(address, 0), WIDTH)
    for i in range(lane_count(x)):
        rows[i] = load_row(address, positions[i])
    return columns(rows, x), offset


@inline
def cell_at(f: Any, T: Real) -> Cell:
    return Cell(*_row(f, float(GAS_CELLS), T, f.T_min, f.cells_per_kelvin)[0])


@inline
def isobar_at(f: Any, depth: Real) -> Isobar:
    return Isobar(*_row(f, float(ISOBARS), depth, 0.0, f.cells_per_depth)[0])


@inline
def stretched(x: Real, bend: Real) -> Real:
    """Isotherms are straighter in this than in x = p / p_fitted: a gas's steepen, and a liquid's flatten."""
    y = bend * x
    return x + x * y + x * y * y * (0.6 + 2.6 * y)


@inline
def gas_density(f: Any, cell: Cell, T: Real, p: Real) -> Real:
    q = stretched(minimum(p * cell.over_p_fitted, 1.0), GAS_BEND)
    return p * inverse(horner(q, (f.R * T, cell.B + cell.B_T * T, cell.C + cell.C_T * T, cell.D)))


@inline
def guided(f: Any, table: Real, T: Real, p: Real) -> tuple[Real, Real, Real]:
    """A property near (T,p), its slope by T, and p / p_fitted, which must not be much above 1."""
    row, offset = _row(f, table, T, f.T_min, f.cells_per_kelvin)
    guide = Guide(*row)
    x = p * guide.over_p_fitted
    q = stretched(minimum(x, 1.0), where(table < LIQUID_H, GAS_BEND, LIQUID_BEND))
    slope = horner(q, (guide.slope0, guide.slope1, guide.slope2))
    return horner(q, (guide.y0, guide.y1, guide.y2, guide.y3)) + slope * offset, slope, x


@inline
def liquid_density(f: Any, T: Real, p: Real) -> Real:
    # The flat isotherms near the critical point are a poor place to start from.
    return clip(guided(f, float(LIQUID_RHO), T, p)[0], 1.25 * f.rho_critical, f.rho_max)
