"""The stage RANGE_CHECK: a state that lies clearly beyond an edge of the range needs no search to say so."""

from __future__ import annotations

from ..._kernels.curves import rows_of_eight
from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import S_, V_
from ..._kernels.solution import BOUNDARY, GAS, LIQUID, Guess, Solution, waiting
from ..._kernels.tolerances import ROUNDING
from ..._kernels.valid_range import range_code
from ..._simd import Flag, Real, clip, floor, inline, like, log, where
from ..._simd.structs import Address
from ..guess.axes import coordinate, position_inside

STRIPS_PER_CELL = 4
"""The table of edges cuts each column of the guess table into so many strips."""
ISOTHERM_STRIPS = 512
"""The table of extremes on isotherms has so many equal strips of 1/T."""


@inline
def _code_by_table(table: Address, x: Real, y: Real) -> Real:
    """Each strip of x has a straight line below all valid y and one above, each with the cause of a refusal."""
    low, low_slope, too_low, high, high_slope, too_high, _, _ = rows_of_eight(table, x)
    x = x - floor(x)
    return where(y < low + low_slope * x, too_low, where(y > high + high_slope * x, too_high, float(BOUNDARY)))


@entry
def check_range(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """Compare the sought input with the table of `_layout.range_edges`."""
    across = task.plan.guesses.across
    x = STRIPS_PER_CELL * position_inside(across, coordinate(across, held_value))
    code = _code_by_table(task.plan.range_edges, x, log(target) if task.sought == V_ else target)
    return waiting(code, guess.T, guess.rho)


@entry
def check_range_Tp(f: FluidRecord, task: Task, T: Real, p: Real, guess: Guess, active: Flag) -> Solution:
    """The range is stated in T and p, so this pair needs no table.

    The phase matters only below T_min, where the gas lies under the dome's lowest pressure and the liquid above it.
    """
    code = range_code(f, T, p, where(p < f.saturation.p_sat_min, GAS, like(T, LIQUID)), ROUNDING)
    return waiting(where(code < 0.0, code, float(BOUNDARY)), guess.T, guess.rho)


@inline
def _beyond_cold_liquid(f: FluidRecord, name: int) -> float:
    """An h, u or s above that of any liquid below T_min. A value beyond it may belong to a gas, with another cause."""
    return f.estimates.s_cold + f.R if name == S_ else f.estimates.h_cold + 2.0 * f.R * f.critical.T


@entry
def check_isotherm(f: FluidRecord, task: Task, T: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """Compare h, u or s with the table of `_layout.isotherm_extremes`. For s, the edges of the range come first."""
    share = (1.0 - f.range.T_lowest / T) / (1.0 - f.range.T_lowest / f.range.T_max)
    code = _code_by_table(task.plan.isotherm_extremes, ISOTHERM_STRIPS * clip(share, 0.0, 1.0 - ROUNDING), target)
    code = where((T < f.range.T_min) & (target > _beyond_cold_liquid(f, task.sought)), float(BOUNDARY), code)
    if task.sought == S_:
        by_edges = check_range(f, task, T, target, guess, active).code
        code = where(by_edges < 0.0, by_edges, code)
    return waiting(code, guess.T, guess.rho)
