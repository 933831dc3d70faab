"""The stage GUESS: check the inputs, and read an initial guess from a table of bicubic cells over them.

A guess is mostly good to about 1e-6, so that one evaluation of the equation finishes the state. A cell is fitted when
a state first falls in it (`cells`). The work on a tile is cut into short loops, whose packs the processor can overlap.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import P_, T_, V_
from ..._kernels.solution import BOUNDARY, FIRST_STEP, RANGE_CHECK, WET_BOUNDARY
from ..._kernels.valid_range import bounds_at, input_code
from ..._simd import Real, any_of, horner, inline, like, rough_exp, where
from ..._simd.memory import address_of
from ..._simd.single_rows import interpolator, row_key
from ..._simd.structs import Pointer, Record, field_pointer, maker
from ..slots import TILE_PACKS, Slot, put_guess
from .axes import cell_and_fraction, coordinate, rough_vapor_pressure
from .cells import DENSITY_UNIT, NOT_FITTED, density_unit, fit_cells
from .thin_gas import thin_gas_density, thin_gas_key, thin_gas_row


class _Place(Record):
    """Where a pack's states lie in the table: the `row_key` of the cell and of how far across it, and how far up it."""

    key: Real
    up: Real


_new_places, _key_of = maker(_Place, TILE_PACKS), field_pointer(_Place, "key")


def _cell_reader(width: int) -> Callable[[FluidRecord, Task, _Place], tuple[Real, ...]]:
    cubics = interpolator(4, width, indirect=True)

    @inline
    def read_cells(f: FluidRecord, task: Task, place: _Place) -> tuple[Real, ...]:
        """Evaluate each lane's cell at `across`. What remains are the coefficients of its cubics in `up`."""
        table = task.plan.guesses
        while True:
            c = cubics(table.coefficients, table.stored_at, _key_of(place))
            if not any_of(c[0] == NOT_FITTED) or task.missing_stage:
                return c
            fit_cells(f, task, address_of(_key_of(place)), place.up)

    return read_cells


_one_cubic, _two_cubics = _cell_reader(4), _cell_reader(8)


@inline
def _put_table_guess(f: FluidRecord, task: Task, slot: Slot, reduced_T: Real, log_rho: Real) -> None:
    """The sign of the table's T says which stage comes next; see `cells`. An input takes the place of its guess."""
    stage, is_point = like(reduced_T, FIRST_STEP), reduced_T > 0.0
    T = slot.held_value if task.held == T_ else reduced_T * f.critical.T
    volume_is_given = V_ in (task.held, task.sought)
    rho = 1.0 / (slot.held_value if task.held == V_ else slot.target) if volume_is_given else _density(f, log_rho)
    if any_of(~is_point):
        not_wet = where(reduced_T == 0.0, float(BOUNDARY), float(RANGE_CHECK))
        stage = where(is_point, stage, where(reduced_T < 0.0, float(WET_BOUNDARY), not_wet))
        T = where(is_point, T, where((reduced_T < 0.0) & (task.held == V_), reduced_T, np.nan))
        rho = where(is_point, rho, _density(f, log_rho)) if task.held == V_ else rho
    put_guess(slot, where(slot.code < 0.0, slot.code, stage), T, rho)


@inline
def _density(f: FluidRecord, log_rho: Real) -> Real:
    return DENSITY_UNIT * f.critical.rho * rough_exp(log_rho)


@entry
def guess_from_table(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Guess T and rho, for any pair but (T,p)."""
    table, places = task.plan.guesses, _new_places(slots[0].T)
    column = across = slots[0].held_value
    for k in range(count):
        slot, place = slots[k], places[k]
        slot.code = input_code(f, task.held, slot.held_value, task.sought, slot.target)
        place.up = coordinate(table.up, slot.target)
        if k == 0 or not task.boundary_memory:  # which a task has only if all its packs hold the same values
            place.key = coordinate(table.across, slot.held_value)
    for k in range(count):
        place = places[k]
        if k == 0 or not task.boundary_memory:
            column, across = cell_and_fraction(table.across, place.key)
        row, place.up = cell_and_fraction(table.up, place.up)
        place.key = row_key(column * table.up.cell_count + row, across)
    for k in range(count):
        slot, place = slots[k], places[k]
        if any_of(slot.code == 0.0):
            c = _two_cubics(f, task, place)
            slot.T, slot.p = horner(place.up, (c[0], c[1], c[2], c[3])), horner(place.up, (c[4], c[5], c[6], c[7]))
    for k in range(count):
        if any_of(slots[k].code == 0.0):
            _put_table_guess(f, task, slots[k], 1.0 + slots[k].T, slots[k].p)
    return False


@inline
def _guess_thin_gas(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int) -> None:
    """Send the lanes that are thin gas on to FIRST_STEP, and give the others the code zero."""
    table, places, new_T = task.plan.guesses, _new_places(slots[0].T), 0
    for k in range(count):
        if k == 0 or any_of(slots[k].held_value != slots[k - 1].held_value):
            places[k].key, new_T = thin_gas_key(table, f.range.T_lowest, slots[k].held_value), new_T | 1 << k
    row, thin_packs = thin_gas_row(table, _key_of(places[0])), 0
    for k in range(count):
        slot = slots[k]
        if k and new_T >> k & 1:
            row = thin_gas_row(table, _key_of(places[k]))
        slot.p, is_thin = thin_gas_density(row, slot.target)
        slot.code = where(is_thin, float(FIRST_STEP), 0.0)
        thin_packs |= (not any_of(~is_thin)) << k
    task.thin_packs = thin_packs


@inline
def _locate_Tp(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, places: Pointer[_Place]) -> bool:
    """Find the place of each state, and say whether any lies below the vapour pressure.

    The table's second axis is the distance from the vapour pressure, where the density jumps. The slot's T takes the
    unit in which the table holds the density.
    """
    table, any_vapor, last_T = task.plan.guesses, False, slots[0].held_value * np.nan
    column = across = p_vapor = last_T
    for k in range(count):
        slot, place = slots[k], places[k]
        T, p = slot.held_value, slot.target
        if task.thin_packs >> k & 1 or not any_of(input_code(f, T_, T, P_, p) == 0.0):
            continue
        if any_of(T != last_T):
            (column, across), last_T = cell_and_fraction(table.across, T), T
            p_vapor = rough_vapor_pressure(table, column, across)
        is_vapor = p < p_vapor
        row, place.up = cell_and_fraction(table.up, (p - p_vapor) / where(is_vapor, p_vapor, f.critical.p))
        place.key = row_key(column * table.up.cell_count + row, across)
        slot.T = density_unit(f, T, p, is_vapor)
        any_vapor |= any_of(is_vapor)
    return any_vapor


@entry
def guess_density(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Guess rho at (T,p). Thin gas has a shorter way, which is tried first unless the tile starts with liquid."""
    first = slots[0]
    thin_gas_first = not any_of(first.target >= bounds_at(f.phase_bounds, first.held_value).p_liquid)
    task.thin_packs = 0
    if thin_gas_first:
        _guess_thin_gas(f, task, slots, count)
        if task.thin_packs == (1 << count) - 1:
            return False
    places = _new_places(first.T)
    any_vapor = _locate_Tp(f, task, slots, count, places)
    if any_vapor and not thin_gas_first:
        _guess_thin_gas(f, task, slots, count)
    for k in range(count):
        slot, place = slots[k], places[k]
        if task.thin_packs >> k & 1:
            continue
        code = slot.code if thin_gas_first or any_vapor else like(slot.T, 0.0)
        fault = input_code(f, T_, slot.held_value, P_, slot.target)
        slot.code = code = where(fault < 0.0, fault, code)
        if any_of(code == 0.0):
            rho = slot.T * (1.0 + horner(place.up, _one_cubic(f, task, place)))
            stage = where(rho > 0.0, float(FIRST_STEP), where(rho == rho, float(BOUNDARY), float(RANGE_CHECK)))
            slot.p, slot.code = where(code == 0.0, rho, slot.p), where(code == 0.0, stage, code)
    return False


@entry
def check_inputs(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """The stage GUESS for the pairs with Q, which go straight to the boundary."""
    for k in range(count):
        fault = input_code(f, task.held, slots[k].held_value, task.sought, slots[k].target)
        put_guess(slots[k], where(fault < 0.0, fault, float(BOUNDARY)), like(fault, np.nan), like(fault, np.nan))
    return False
