"""The stages over a tile of packs. Lanes that lag behind their neighbours are gathered, so that no pack runs half idle.

A tile is a row of blocks, each of which holds the two inputs and the solution of one pack.
"""

from typing import Any

import numpy as np

from .._kernels.boundary import call_stage_into
from .._kernels.codes import LOCATE, PRESUME, SETTLE, SOLVE, WET, WIDEN, Solution
from .._kernels.records import FluidRecord, Task
from .._simd import WIDTH, any_of, inline, like, maximum
from .._simd.memory import address_of, pointer_to, stack
from .stages import stage_address, waits_for

TILE = 256
PACKS = TILE // WIDTH
A, B, SOLUTION, CODE, BLOCK = 0, 1, 2, 8, 9
TILE_ROOM = (PACKS + 1) * BLOCK
"""The last block is where lanes are gathered."""
_SPARE = PACKS * BLOCK


@inline
def solution_in(tile: Any, block: int) -> Solution:
    at = block + SOLUTION
    return Solution(tile[at], tile[at + 1], tile[at + 2], tile[at + 3], tile[at + 4], tile[at + 5], tile[at + 6])


@inline
def put_solution(tile: Any, block: int, state: Solution) -> None:
    at = block + SOLUTION
    tile[at], tile[at + 1], tile[at + 2], tile[at + 3], tile[at + 4], tile[at + 5], tile[at + 6] = state


@inline
def _run_block(address: int, f: FluidRecord, task: Task, tile: Any, block: int) -> None:
    a, b, hint, other = tile[block + A], tile[block + B], tile[block + SOLUTION], tile[block + SOLUTION + 1]
    call_stage_into(
        address, address_of(tile) + 8 * WIDTH * (block + SOLUTION), f, task, a, b, hint, other, like(a, True)
    )


@inline
def _run_stage(f: FluidRecord, task: Task, tile: Any, packs: int, stage: int) -> tuple[bool, int]:
    """Whether any lane still waits, and how many went through this stage."""
    numbers, address = pointer_to(address_of(tile), np.float64), stage_address(task, stage)
    queue, queued, whole, latest = stack(np.intp(0), TILE), 0, 0, like(tile[0], 0.0)
    for block in range(0, packs * BLOCK, BLOCK):
        waiting = waits_for(stage, tile[block + CODE])
        if not any_of(~waiting):
            task.stage, whole = stage, whole + WIDTH
            _run_block(address, f, task, tile, block)
        elif any_of(waiting):
            for lane in range(block * WIDTH, (block + 1) * WIDTH):
                queue[queued] = lane  # with no branch, which shuffled phases would defeat
                queued += waits_for(stage, numbers[lane + CODE * WIDTH])
        latest = maximum(latest, tile[block + CODE])
    for start in range(0, queued, WIDTH):
        for i in range(WIDTH):
            lane = queue[min(start + i, queued - 1)]
            for field in range(SOLUTION + 2):
                numbers[(_SPARE + field) * WIDTH + i] = numbers[lane + field * WIDTH]
        task.stage = stage
        _run_block(address, f, task, tile, _SPARE)
        for i in range(min(queued - start, WIDTH)):
            lane = queue[start + i]
            for field in range(SOLUTION, BLOCK):
                numbers[lane + field * WIDTH] = numbers[(_SPARE + field) * WIDTH + i]
        latest = maximum(latest, tile[_SPARE + CODE])
    return any_of(latest > stage), whole + queued


@inline
def flash_tile(f: FluidRecord, task: Task, tile: Any, packs: int, presuming: bool) -> bool:
    """From the inputs in the tile to their solutions. Returns whether the next tile should start with PRESUME."""
    start = PRESUME if presuming and stage_address(task, PRESUME) else LOCATE
    for block in range(0, packs * BLOCK, BLOCK):
        tile[block + CODE] = like(tile[0], start)
    unfinished, settled = True, 0
    for stage in range(start, WIDEN + 1):
        if (unfinished or stage == WIDEN) and stage_address(task, stage):
            unfinished, count = _run_stage(f, task, tile, packs, stage)
            if stage in (PRESUME, WET, SETTLE):
                settled += count
            elif stage == SOLVE or (stage == LOCATE and start == PRESUME):
                settled -= count
    return 4 * settled > 3 * packs * WIDTH
