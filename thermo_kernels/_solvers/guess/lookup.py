"""The stage GUESS: check the inputs, and read an initial guess from a table of bicubic cells over them.

A guess is mostly good to about 1e-6, so that one evaluation of the equation finishes the state. A cell is fitted when
a state first falls in it (`cells`). The work on a tile is cut into short loops, whose packs the processor can overlap.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import P_, T_, V_
from ..._kernels.solution import BOUNDARY, FIRST_STEP, RANGE_CHECK, WET_BOUNDARY
from ..._kernels.tolerances import P_MIN
from ..._kernels.valid_range import input_code
from ..._simd import WIDTH, Flag, Real, any_of, exp, horner, inline, like, where
from ..._simd.memory import published, stack
from ..._simd.rows import each_lane, lane_count
from ..._simd.single_rows import interpolator
from ..._simd.structs import Pointer, Record, maker
from ..slots import TILE_PACKS, Slot, put_guess
from .axes import cell_and_fraction, rough_vapor_pressure
from .cells import DENSITY_UNIT, fit_cell
from .thin_gas import thin_gas_density


class _Place(Record):
    """Where a pack's states lie in the table: the cell, and how far across it and up it."""

    cell: Real
    across: Real
    up: Real


_new_places = maker(_Place, TILE_PACKS)
# These evaluate each lane's cell at `across`. What remains are the coefficients of its cubics in `up`.
_one_cubic, _two_cubics = interpolator(4, 4), interpolator(4, 8)


@inline
def _find_cells(f: FluidRecord, task: Task, cell: Real, stored_at: Pointer[int]) -> None:
    """Write where each lane's cell is stored, after fitting the cells that no state has visited yet."""
    index, table, lowest = each_lane(cell, np.int32), task.plan.guesses.stored_at, 1
    for i in range(lane_count(cell)):
        stored_at[i] = published(table, index[i])
        lowest = min(lowest, stored_at[i])
    if lowest == 0:
        for i in range(lane_count(cell)):
            stored_at[i] = published(table, index[i]) or fit_cell(f, task, index[i], cell)


@entry
def guess_from_table(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Guess T and rho. The sign of the table's T says which stage comes next; see `cells`."""
    table, places, stored_at = task.plan.guesses, _new_places(slots[0].T), stack(np.int32(0), WIDTH)
    for k in range(count):
        slot, place = slots[k], places[k]
        slot.code = input_code(f, task.held, slot.held_value, task.sought, slot.target)
        column, place.across = cell_and_fraction(table.across, slot.held_value)
        row, place.up = cell_and_fraction(table.up, slot.target)
        place.cell = column * table.up.cell_count + row
    for k in range(count):
        slot, place = slots[k], places[k]
        if any_of(slot.code == 0.0):
            _find_cells(f, task, place.cell, stored_at)
            c = _two_cubics(table.coefficients, stored_at, place.across)
            slot.T, slot.p = horner(place.up, (c[0], c[1], c[2], c[3])), horner(place.up, (c[4], c[5], c[6], c[7]))
    for k in range(count):
        slot = slots[k]
        if any_of(slot.code == 0.0):
            reduced_T, rho = slot.T + 1.0, DENSITY_UNIT * f.critical.rho * exp(slot.p)
            stage, T = like(rho, FIRST_STEP), reduced_T * f.critical.T
            if any_of(~(reduced_T > 0.0)):
                not_wet = where(reduced_T == 0.0, float(BOUNDARY), float(RANGE_CHECK))
                stage = where(reduced_T > 0.0, stage, where(reduced_T < 0.0, float(WET_BOUNDARY), not_wet))
                T = where(reduced_T > 0.0, T, where((reduced_T < 0.0) & (task.held == V_), reduced_T, np.nan))
            put_guess(slot, where(slot.code < 0.0, slot.code, stage), T, rho)
    return False


@inline
def _guess_thin_gas(f: FluidRecord, task: Task, slot: Slot) -> Flag:
    """Send the lanes that are thin gas on to FIRST_STEP, and say which they are."""
    rho, is_thin = thin_gas_density(f, task, slot.held_value, slot.target)
    is_thin = is_thin & (slot.target >= P_MIN)
    slot.p, slot.code = rho, where(is_thin, float(FIRST_STEP), 0.0)
    return is_thin


@entry
def guess_density(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Guess rho at (T,p). The table's second axis is the distance from the vapour pressure, where the density jumps.

    Thin gas has a shorter way of its own. It lies below the vapour pressure, so a tile that starts above that does not
    try it first.
    """
    table, places, stored_at = task.plan.guesses, _new_places(slots[0].T), stack(np.int32(0), WIDTH)
    expects_thin_gas, all_thin = True, True
    for k in range(count):
        slot, place = slots[k], places[k]
        T, p = slot.held_value, slot.target
        slot.code = 0.0
        if expects_thin_gas and not any_of(~_guess_thin_gas(f, task, slot)):
            continue
        all_thin, fault = False, input_code(f, T_, T, P_, p)
        if any_of(fault == 0.0):
            column, place.across = cell_and_fraction(table.across, T)
            p_vapor = rough_vapor_pressure(table, column, place.across)
            is_vapor = p < p_vapor
            if not expects_thin_gas and any_of(is_vapor):
                _guess_thin_gas(f, task, slot)
            expects_thin_gas = any_of(is_vapor)
            row, place.up = cell_and_fraction(table.up, (p - p_vapor) / where(is_vapor, p_vapor, f.critical.p))
            place.cell = column * table.up.cell_count + row
            slot.T = where(is_vapor, p / T, 1.0) if any_of(is_vapor) else like(T, 1.0)  # what the table leaves out
        slot.code = where(fault < 0.0, fault, slot.code)
    for k in range(0 if all_thin else count):
        slot, place = slots[k], places[k]
        if any_of(slot.code == 0.0):
            _find_cells(f, task, place.cell, stored_at)
            rho = slot.T * horner(place.up, _one_cubic(table.coefficients, stored_at, place.across))
            stage = where(rho > 0.0, float(FIRST_STEP), where(rho == rho, float(BOUNDARY), float(RANGE_CHECK)))
            slot.p, slot.code = where(slot.code == 0.0, rho, slot.p), where(slot.code == 0.0, stage, slot.code)
    return False


@entry
def check_inputs(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """The stage GUESS for the pairs with Q, which go straight to the boundary."""
    for k in range(count):
        fault = input_code(f, task.held, slots[k].held_value, task.sought, slots[k].target)
        put_guess(slots[k], where(fault < 0.0, fault, float(BOUNDARY)), like(fault, np.nan), like(fault, np.nan))
    return False
