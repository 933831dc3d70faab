"""The stage GUESS: check the inputs, and read an initial guess from a table of bicubic cells over them.

A guess is mostly good to about 1e-6, so that one evaluation of the equation finishes the state. A cell is fitted when
a state first falls in it (`cells`).
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import P_, T_, V_
from ..._kernels.solution import BOUNDARY, FIRST_STEP, RANGE_CHECK, WET_BOUNDARY, Guess, Solution, unsolved, waiting
from ..._kernels.tolerances import P_MIN
from ..._kernels.valid_range import input_code
from ..._simd import WIDTH, Flag, Real, any_of, exp, horner, inline, inverse, like, where
from ..._simd.memory import published, stack
from ..._simd.rows import columns, each_lane, lane_count, load_row
from ..._simd.structs import Pointer
from .axes import cell_and_fraction, rough_vapor_pressure
from .cells import fit_cell
from .thin_gas import thin_gas_density


@inline
def _find_slots(f: FluidRecord, task: Task, cell: Real, slots: Pointer[int]) -> None:
    """Write where each lane's cell lies in the table, after fitting the cells that no state has visited yet."""
    index, table, all_fitted = each_lane(cell, np.int32), task.plan.guesses.slots, True
    for i in range(lane_count(cell)):
        slots[i] = published(table, index[i])
        all_fitted &= slots[i] != 0
    if not all_fitted:
        for i in range(lane_count(cell)):
            slots[i] = published(table, index[i]) or fit_cell(f, task, index[i], cell)


def _cell_reader(width: int) -> Callable[[FluidRecord, Task, Real, Real, Real], tuple[Real, ...]]:
    @inline
    def read_cells(f: FluidRecord, task: Task, column: Real, row: Real, across: Real) -> tuple[Real, ...]:
        """Evaluate each lane's cell at `across`. What remains are the coefficients of its cubics in `up`."""
        slots, fractions, table = (
            stack(np.intp(0), WIDTH),
            each_lane(across, np.float64),
            task.plan.guesses.coefficients,
        )
        _find_slots(f, task, column * task.plan.guesses.up.cell_count + row, slots)
        rows = stack(load_row(table, 0, width), WIDTH)
        for i in range(lane_count(across)):
            at = 4 * slots[i]
            c0, c1 = load_row(table, at, width), load_row(table, at + 1, width)
            c2, c3 = load_row(table, at + 2, width), load_row(table, at + 3, width)
            rows[i] = horner(fractions[i], (c0, c1, c2, c3))
        return columns(rows, across)

    return read_cells


_one_cubic, _two_cubics = _cell_reader(4), _cell_reader(8)


@entry
def guess_from_table(
    f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag
) -> Solution:
    """Guess T and rho. The sign of the table's T says which stage comes next; see `cells`."""
    fault = input_code(f, task.held, held_value, task.sought, target)
    column, across = cell_and_fraction(task.plan.guesses.across, held_value)
    row, up = cell_and_fraction(task.plan.guesses.up, target)
    c = _two_cubics(f, task, column, row, across)
    T, log_rho = horner(up, (c[0], c[1], c[2], c[3])), horner(up, (c[4], c[5], c[6], c[7]))
    off_the_equation = where(T < 0.0, float(WET_BOUNDARY), where(T == 0.0, float(BOUNDARY), float(RANGE_CHECK)))
    stage = where(T > 0.0, float(FIRST_STEP), off_the_equation)
    T = where((T > 0.0) | ((T < 0.0) & (task.held == V_)), T, np.nan)
    return waiting(where(fault < 0.0, fault, stage), T, exp(log_rho))


@entry
def guess_density(f: FluidRecord, task: Task, T: Real, p: Real, guess: Guess, active: Flag) -> Solution:
    """Guess rho at (T,p). The second axis is the distance from the vapour pressure, where the density jumps."""
    thin_density, thin = thin_gas_density(f, task, T, p)
    thin = thin & (p >= P_MIN)
    if not any_of(~thin):
        return waiting(like(T, FIRST_STEP), T, thin_density)
    table, fault = task.plan.guesses, input_code(f, T_, T, P_, p)
    if not any_of(fault == 0.0):
        return unsolved(fault)
    column, across = cell_and_fraction(table.across, T)
    p_vapor = rough_vapor_pressure(table, column, across)
    is_vapor = p < p_vapor
    p_unit = where(is_vapor, p_vapor, f.critical.p)
    scale = inverse(p_unit * T)  # one division serves for both 1/p_unit and 1/T
    row, up = cell_and_fraction(table.up, (p - p_vapor) * scale * T)
    fitted = horner(up, _one_cubic(f, task, column, row, across))
    rho = where(thin, thin_density, fitted * where(is_vapor, p * p_unit * scale, 1.0))
    stage = where(rho > 0.0, float(FIRST_STEP), where(rho == rho, float(BOUNDARY), float(RANGE_CHECK)))
    return waiting(where(fault < 0.0, fault, stage), T, rho)


@entry
def check_inputs(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage GUESS for the pairs that need no search on the equation: (T,v), and those with Q."""
    fault = input_code(f, task.held, held_value, task.sought, target)
    return unsolved(where(fault < 0.0, fault, float(BOUNDARY)))
