"""Running the stages over a tile: a row of packs that is small enough to stay in the processor's first cache.

Each stage runs over the whole tile before the next. Where only some lanes of a pack wait for a stage, they are gathered
into a fresh pack with others like them, so that no stage runs half idle.
"""

import numpy as np

from ..._kernels.boundary_calls import call_stage_into
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import P_, T_
from ..._kernels.solution import (
    BOUNDARY,
    BOUNDARY_FIRST,
    EXTRAPOLATE,
    FIRST_STEP,
    GUESS,
    SOLVE,
    WET_BOUNDARY,
    Guess,
)
from ..._simd import WIDTH, any_of, inline, like, minimum, where
from ..._simd.memory import address_of, pointer_to, stack
from ..._simd.rows import lowest_lane
from ..._simd.structs import Pointer, maker
from ..chain import enter, has_stage, kernel_of, waits_for
from ..slots import CODE, HELD_VALUE, TARGET, TILE_PACKS, TILE_STATES, Slot, call_on_slots, fields_of

new_tile = maker(Slot, TILE_PACKS + 1)
"""A tile has one slot more than it has packs. Lanes are gathered there."""

_STAGE_INPUTS = HELD_VALUE, TARGET, T_, P_
_SLOT_FLOATS = len(Slot.__annotations__) * WIDTH
_NO_STAGE = EXTRAPOLATE + 1


@inline
def _floats_of(slot: Slot) -> Pointer[float]:
    """The lanes of a slot's fields. Those of the field with the number n start at n * WIDTH."""
    return pointer_to(address_of(fields_of(slot)), np.float64)


@inline
def _run_on_slot(f: FluidRecord, task: Task, stage: int, slot: Slot) -> None:
    kernel = kernel_of(task, stage)
    if stage in (GUESS, FIRST_STEP):
        slot.code, task.thin_packs = stage, 0
        call_on_slots(kernel, f, task, slot, 1, False)  # type: ignore[arg-type]
    else:
        guess, all_lanes = Guess(slot.T, slot.p), like(slot.T, True)
        call_stage_into(kernel, address_of(fields_of(slot)), f, task, slot.held_value, slot.target, guess, all_lanes)


@inline
def _run_on_lanes(
    f: FluidRecord, task: Task, stage: int, tile: Pointer[Slot], lanes: Pointer[int], start: int, end: int
) -> None:
    """Gather `lanes[start:end]` into the spare slot, run the stage on it, and put the results back.

    A lane is named by the place of its T among the tile's floats. Spare lanes repeat the last one.
    """
    floats, spare = _floats_of(tile[0]), _floats_of(tile[TILE_PACKS])
    for i in range(WIDTH):
        lane = lanes[min(start + i, end - 1)]
        for field in _STAGE_INPUTS:
            spare[field * WIDTH + i] = floats[field * WIDTH + lane]
    _run_on_slot(f, task, stage, tile[TILE_PACKS])
    for i in range(end - start):
        lane = lanes[start + i]
        for field in range(CODE + 1):
            floats[field * WIDTH + lane] = spare[field * WIDTH + i]


@inline
def _run_stage(f: FluidRecord, task: Task, stage: int, tile: Pointer[Slot], packs: int) -> tuple[int, int]:
    """Run one stage on all lanes that wait for it. Returns the next stage that any lane waits for, and how many ran."""
    floats, stragglers = _floats_of(tile[0]), stack(np.intp(0), TILE_STATES)
    straggler_count, in_whole_packs, next_stage = 0, 0, like(tile[0].code, _NO_STAGE)
    for k in range(packs):
        waiting = waits_for(f, stage, tile[k].code)
        if any_of(waiting):
            if not enter(task, stage):
                return _NO_STAGE, 0
            if any_of(~waiting):
                for lane in range(k * _SLOT_FLOATS, k * _SLOT_FLOATS + WIDTH):
                    stragglers[straggler_count] = lane  # with no branch, which states of mixed phases would defeat
                    straggler_count += waits_for(f, stage, floats[CODE * WIDTH + lane])
            else:
                _run_on_slot(f, task, stage, tile[k])
                in_whole_packs += WIDTH
        next_stage = where(tile[k].code > stage, minimum(next_stage, tile[k].code), next_stage)
    for start in range(0, straggler_count, WIDTH):
        _run_on_lanes(f, task, stage, tile, stragglers, start, min(start + WIDTH, straggler_count))
        next_stage = where(tile[TILE_PACKS].code > stage, minimum(next_stage, tile[TILE_PACKS].code), next_stage)
    return int(lowest_lane(next_stage)), in_whole_packs + straggler_count


@inline
def finish_plain_states(f: FluidRecord, task: Task, tile: Pointer[Slot], packs: int) -> bool:
    """Run GUESS and FIRST_STEP straight through a tile, and say whether that finished it, as it mostly does."""
    for stage in (GUESS, FIRST_STEP):
        if (
            has_stage(task, stage)
            and enter(task, stage)
            and call_on_slots(kernel_of(task, stage), f, task, tile, packs, False)
        ):
            return True
    return False


@inline
def run_stages(f: FluidRecord, task: Task, tile: Pointer[Slot], packs: int, first_stage: int) -> bool:
    """Run the stages from BOUNDARY_FIRST, or from FIRST_STEP for the lanes that `finish_plain_states` has left.

    Returns whether the boundary finished most of the tile, so that the next one should start with BOUNDARY_FIRST.
    """
    for k in range(packs if first_stage == BOUNDARY_FIRST else 0):
        tile[k].code = BOUNDARY_FIRST
    stage, finished_by_boundary = first_stage, 0
    while stage < _NO_STAGE and not task.missing_stage:
        next_stage, count = _run_stage(f, task, stage, tile, packs)
        if stage in (BOUNDARY_FIRST, WET_BOUNDARY, BOUNDARY):
            finished_by_boundary += count
        elif stage in (GUESS, SOLVE):  # the boundary sent these on
            finished_by_boundary -= count
        stage = min(next_stage, EXTRAPOLATE) if stage < EXTRAPOLATE and has_stage(task, EXTRAPOLATE) else next_stage
    return has_stage(task, BOUNDARY_FIRST) and 4 * finished_by_boundary > 3 * packs * WIDTH
