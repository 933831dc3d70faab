"""Running the stages over a tile: a row of packs that is small enough to stay in the processor's first cache.

Each stage runs over the whole tile before the next. Where only some lanes of a pack wait for a stage, they are gathered
into a fresh pack with others like them, so that no stage runs half idle.
"""

import numpy as np

from ..._kernels.boundary_calls import call_stage_into
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.solution import (
    BOUNDARY,
    BOUNDARY_FIRST,
    EXTRAPOLATE,
    FIRST_STEP,
    GUESS,
    SOLVE,
    WET_BOUNDARY,
    Guess,
    Solution,
)
from ..._simd import WIDTH, any_of, inline, like, maximum
from ..._simd.memory import address_of, pointer_to, stack
from ..._simd.structs import Pointer, maker
from ..chain import enter, has_stage, kernel_of, waits_for
from ..slots import TILE_PACKS, TILE_STATES, Slot, call_on_slots

new_tile = maker(Slot, TILE_PACKS + 1)
"""A tile has one slot more than it has packs. Lanes are gathered there."""

_FIELDS = tuple(Slot.__annotations__)
_CODE, _SOLUTION_SIZE = _FIELDS.index("code"), len(Solution._fields)
_STAGE_INPUTS = tuple(_FIELDS.index(name) for name in ("T", "p", "held_value", "target"))
_SLOT_FLOATS = len(_FIELDS) * WIDTH


@inline
def _run_on_slot(f: FluidRecord, task: Task, stage: int, slot: Slot) -> None:
    kernel = kernel_of(task, stage)
    if stage in (GUESS, FIRST_STEP):
        slot.code = stage
        call_on_slots(kernel, f, task, slot, 1, False)
    else:
        guess, all_lanes = Guess(slot.T, slot.p), like(slot.T, True)
        call_stage_into(kernel, address_of(slot), f, task, slot.held_value, slot.target, guess, all_lanes)


@inline
def _run_on_lanes(
    f: FluidRecord, task: Task, stage: int, tile: Pointer[Slot], lanes: Pointer[int], start: int, end: int
) -> None:
    """Gather `lanes[start:end]` into the spare slot, run the stage on it, and put the results back.

    A lane is named by the place of its T among the tile's floats. Spare lanes repeat the last one.
    """
    floats, spare = pointer_to(address_of(tile), np.float64), pointer_to(address_of(tile[TILE_PACKS]), np.float64)
    for i in range(WIDTH):
        lane = lanes[min(start + i, end - 1)]
        for field in _STAGE_INPUTS:
            spare[field * WIDTH + i] = floats[field * WIDTH + lane]
    _run_on_slot(f, task, stage, tile[TILE_PACKS])
    for i in range(end - start):
        lane = lanes[start + i]
        for field in range(_SOLUTION_SIZE):
            floats[field * WIDTH + lane] = spare[field * WIDTH + i]


@inline
def _run_stage(f: FluidRecord, task: Task, stage: int, tile: Pointer[Slot], packs: int) -> tuple[bool, int]:
    """Run one stage on all lanes that wait for it. Returns whether any lane still waits, and how many went through."""
    floats, stragglers = pointer_to(address_of(tile), np.float64), stack(np.intp(0), TILE_STATES)
    straggler_count, in_whole_packs, highest_code = 0, 0, like(tile[0].code, 0.0)
    for k in range(packs):
        waiting = waits_for(stage, tile[k].code)
        if any_of(waiting) and not enter(task, stage):
            return False, 0
        if not any_of(~waiting):
            _run_on_slot(f, task, stage, tile[k])
            in_whole_packs += WIDTH
        elif any_of(waiting):
            for lane in range(k * _SLOT_FLOATS, k * _SLOT_FLOATS + WIDTH):
                stragglers[straggler_count] = lane  # with no branch, which states of mixed phases would defeat
                straggler_count += waits_for(stage, floats[_CODE * WIDTH + lane])
        highest_code = maximum(highest_code, tile[k].code)
    for start in range(0, straggler_count, WIDTH):
        _run_on_lanes(f, task, stage, tile, stragglers, start, min(start + WIDTH, straggler_count))
        highest_code = maximum(highest_code, tile[TILE_PACKS].code)
    return any_of(highest_code > stage), in_whole_packs + straggler_count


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
    unfinished, finished_by_boundary = True, 0
    for stage in range(first_stage, EXTRAPOLATE + 1):
        if (unfinished or stage == EXTRAPOLATE) and has_stage(task, stage) and not task.missing_stage:
            unfinished, count = _run_stage(f, task, stage, tile, packs)
            if stage in (BOUNDARY_FIRST, WET_BOUNDARY, BOUNDARY):
                finished_by_boundary += count
            elif stage in (GUESS, SOLVE):  # the boundary sent these on
                finished_by_boundary -= count
    return has_stage(task, BOUNDARY_FIRST) and 4 * finished_by_boundary > 3 * packs * WIDTH
