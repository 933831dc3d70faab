"""Running the stages over a tile: a row of packs that is small enough to stay in the processor's first cache.

Each stage runs over the whole tile before the next. Where only some lanes of a pack wait for a stage, they are gathered
into a fresh pack with others like them, so that no stage runs half idle.
"""

import numpy as np

from ..._kernels.boundary_calls import call_stage_into
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.solution import BOUNDARY, BOUNDARY_FIRST, EXTRAPOLATE, GUESS, SOLVE, WET_BOUNDARY, Guess, Solution
from ..._simd import WIDTH, Real, any_of, inline, like, maximum
from ..._simd.memory import address_of, pointer_like, pointer_to, stack
from ..._simd.structs import Pointer, Record, maker
from ..chain import kernel_of, waits_for

TILE_STATES = 256
TILE_PACKS = TILE_STATES // WIDTH


class Slot(Record):
    """One pack of a tile: the fields of its `Solution`, and then its two inputs."""

    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    Q: Real
    code: Real
    held_value: Real
    target: Real


new_tile = maker(Slot, TILE_PACKS + 1)
"""A tile has one slot more than it has packs. Lanes are gathered there."""

_FIELDS = tuple(Slot.__annotations__)
_CODE, _SOLUTION_SIZE = _FIELDS.index("code"), len(Solution._fields)
_STAGE_INPUTS = tuple(_FIELDS.index(name) for name in ("T", "p", "held_value", "target"))
_SLOT_FLOATS = len(_FIELDS) * WIDTH


@inline
def fields_of(slot: Slot) -> Pointer[Real]:
    """A slot's fields by number. Those of T, p, v, h, s and Q are the numbers of `property_index`."""
    return pointer_like(address_of(slot), slot.T)


@inline
def solution_in(slot: Slot) -> Solution:
    return Solution(slot.T, slot.p, slot.v, slot.h, slot.s, slot.Q, slot.code)


@inline
def put_solution(slot: Slot, state: Solution) -> None:
    slot.T, slot.p, slot.v, slot.h, slot.s, slot.Q, slot.code = state


@inline
def _run_on_slot(f: FluidRecord, task: Task, stage: int, slot: Slot) -> None:
    task.stage, guess = stage, Guess(slot.T, slot.p)
    call_stage_into(
        kernel_of(task, stage), address_of(slot), f, task, slot.held_value, slot.target, guess, like(slot.T, True)
    )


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
def flash_tile(f: FluidRecord, task: Task, tile: Pointer[Slot], packs: int, boundary_first: bool) -> bool:
    """Turn the inputs in a tile into solutions.

    Returns whether the boundary finished most of them, so that the next tile should start with BOUNDARY_FIRST.
    """
    first_stage = BOUNDARY_FIRST if boundary_first and kernel_of(task, BOUNDARY_FIRST) else GUESS
    for k in range(packs):
        tile[k].code = first_stage
    unfinished, finished_by_boundary = True, 0
    for stage in range(first_stage, EXTRAPOLATE + 1):
        if (unfinished or stage == EXTRAPOLATE) and kernel_of(task, stage):
            unfinished, count = _run_stage(f, task, stage, tile, packs)
            if stage in (BOUNDARY_FIRST, WET_BOUNDARY, BOUNDARY):
                finished_by_boundary += count
            elif stage == SOLVE or (stage == GUESS and first_stage == BOUNDARY_FIRST):  # it sent these on
                finished_by_boundary -= count
    return 4 * finished_by_boundary > 3 * packs * WIDTH
