"""The stage RANGE_CHECK: a state that lies clearly beyond an edge of the range needs no search to say so."""

from __future__ import annotations

from ..._kernels.curves import rows_of_eight
from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import V_
from ..._kernels.solution import BOUNDARY, GAS, LIQUID, Guess, Solution, waiting
from ..._kernels.tolerances import ROUNDING
from ..._kernels.valid_range import range_code
from ..._simd import Flag, Real, floor, like, log, where
from ..guess.axes import coordinate, position_inside

STRIPS_PER_CELL = 4
"""The table of edges cuts each column of the guess table into so many strips."""


@entry
def check_range(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """Compare the sought input with the table of `_layout.range_edges`.

    For each strip of the held input it has a straight line below all valid values and one above, each with its cause.
    """
    across = task.plan.guesses.across
    x = STRIPS_PER_CELL * position_inside(across, coordinate(across, held_value))
    low, low_slope, too_low, high, high_slope, too_high, _, _ = rows_of_eight(task.plan.range_edges, x)
    x, y = x - floor(x), log(target) if task.sought == V_ else target
    code = where(y < low + low_slope * x, too_low, where(y > high + high_slope * x, too_high, float(BOUNDARY)))
    return waiting(code, guess.T, guess.rho)


@entry
def check_range_Tp(f: FluidRecord, task: Task, T: Real, p: Real, guess: Guess, active: Flag) -> Solution:
    """The range is stated in T and p, so this pair needs no table.

    The phase matters only below T_min, where the gas lies under the dome's lowest pressure and the liquid above it.
    """
    code = range_code(f, T, p, where(p < f.saturation.p_sat_min, GAS, like(T, LIQUID)), ROUNDING)
    return waiting(where(code < 0.0, code, float(BOUNDARY)), guess.T, guess.rho)


@entry
def pass_unchecked(f: FluidRecord, task: Task, T: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """For (T,h) and (T,u), whose extremes on an isotherm are not at its ends, so that the edges say nothing of them."""
    return waiting(like(T, BOUNDARY), guess.T, guess.rho)
