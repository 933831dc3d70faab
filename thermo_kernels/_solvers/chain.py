"""A flash finds the state that has two given properties. It is a chain of stages, each of which is one kernel.

A stage finishes a lane, refuses it, or sends it on to a later stage with a guess. Most states need only GUESS and
FIRST_STEP. `_runtime.input_pairs` says which kernel serves each stage of each input pair.

    BOUNDARY_FIRST  tries BOUNDARY at once, if that stage finished most states of the tile before
    GUESS           checks the inputs, and reads an initial guess from a table
    FIRST_STEP      evaluates the equation once, and corrects the guess by one step of Newton's method
    MORE_STEPS      takes a few more steps
    RANGE_CHECK     refuses what lies clearly beyond an edge of the range
    WET_BOUNDARY    is BOUNDARY for the states that GUESS took for wet, so that they share their packs with no others
    BOUNDARY        finishes wet states, and whatever else is not on the equation
    SOLVE           solves the equation from the boundary's guess, or between its two densities
    BISECT          finds what is left by a slow but sure search
    EXTRAPOLATE     flashes the refused states again: in the extrapolated range, or by a blend's direct flash

BOUNDARY, SOLVE and BISECT alone would give every answer. The stages before them are there for speed. A stage is
compiled and linked only when a state first reaches it; see `Task.missing_stage`.
"""

from __future__ import annotations

import numpy as np

from .._kernels.boundary_calls import call_stage
from .._kernels.entries import entry
from .._kernels.flash_records import NOT_LINKED, Task, new_task, plan_at
from .._kernels.fluid_record import FluidRecord, fluid_at
from .._kernels.solution import (
    BISECT,
    BOUNDARY,
    BOUNDARY_FIRST,
    EXTRAPOLATE,
    FIRST_STEP,
    GUESS,
    MORE_STEPS,
    T_TOO_LOW,
    Guess,
    Solution,
    unsolved,
    with_code,
)
from .._kernels.valid_range import input_code
from .._simd import Flag, Real, any_of, inline, like, where
from .._simd.structs import Address, maker
from .slots import Slot, call_on_slots, complete, put_solution, solution_in

INPUT_KINDS = 8
"""The properties that can be inputs are the first eight of `property_index`."""


ALL_FIELDS = -1
"""For `Task.wanted_fields`."""
_new_slot = maker(Slot)


@inline
def plan_slot(held: int, sought: int) -> int:
    return held * INPUT_KINDS + sought


@inline
def begin(f: FluidRecord, task: Task, held: int, sought: int) -> None:
    task.held, task.sought, task.missing_stage, task.equation = held, sought, 0, f.equation
    task.thin_packs = task.stream_count = task.boundary_memory = 0
    task.wanted_fields = ALL_FIELDS
    task.plan = plan_at(f.solvers.plans[plan_slot(held, sought)])


@inline
def kernel_of(task: Task, stage: int) -> Address:
    return task.plan.stages[stage - BOUNDARY_FIRST]


@inline
def has_stage(task: Task, stage: int) -> bool:
    """Whether the task's pair goes through this stage at all."""
    return kernel_of(task, stage) != 0


@inline
def enter(task: Task, stage: int) -> bool:
    """Make this the running stage, unless it or an earlier one has yet to be linked."""
    if not task.missing_stage and kernel_of(task, stage) == NOT_LINKED:
        task.missing_stage = stage
    task.stage = stage
    return not task.missing_stage


@inline
def waits_for(f: FluidRecord, stage: int, code: Real) -> Flag:
    """Whether a lane with this code goes through the stage. EXTRAPOLATE takes the refusals that it may mend."""
    if stage == EXTRAPOLATE:
        return ((code <= T_TOO_LOW) & (code >= f.solvers.lowest_retried)) | (code == f.solvers.also_retried)
    return code == stage


@entry
def advance(
    f: FluidRecord, task: Task, held_value: Real, target: Real, state: Solution, first: int, last: int
) -> Solution:
    """Take one pack, or one state, through the stages from `first` to `last`, which follow FIRST_STEP."""
    for stage in range(first, last + 1):
        active = waits_for(f, stage, state.code)
        if any_of(active) and has_stage(task, stage) and enter(task, stage):
            found = call_stage(kernel_of(task, stage), f, task, held_value, target, Guess(state.T, state.p), active)
            state = where(active, found, state)
            if not f.solvers.next_range and not any_of(state.code > stage):
                break
    return state


@inline
def _flash(f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, active: Flag, last: int) -> Solution:
    task, slot = new_task(), _new_slot(held_value)
    begin(f, task, held, sought)
    slot.held_value, slot.target = where(active, held_value, np.nan), target
    for stage in (GUESS, FIRST_STEP):
        if (
            has_stage(task, stage)
            and enter(task, stage)
            and call_on_slots(kernel_of(task, stage), f, task, slot, 1, True)
        ):
            break
    else:
        put_solution(slot, advance(f, task, held_value, target, solution_in(slot), MORE_STEPS, last))
        if task.missing_stage:
            return unsolved(like(target, task.missing_stage))
    complete(slot, held, sought)
    return solution_in(slot)


@entry
def flash(f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, active: Flag) -> Solution:
    """Take one pack, or one state, through all stages. For arrays, `drivers.tile` does so with fewer idle lanes.

    If a stage is not linked yet, its number comes back as the code. Kernels flash only pairs that are linked whole.
    """
    return _flash(f, held, held_value, sought, target, active, EXTRAPOLATE)


@entry
def flash_in_range(f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, active: Flag) -> Solution:
    """Like `flash`, but with no stage EXTRAPOLATE. The solvers' own flashes use it, so they need not link that."""
    return _flash(f, held, held_value, sought, target, active, BISECT)


@entry
def boundary_first(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY_FIRST. It keeps what the boundary finishes, and sends the rest to the start of the chain.

    The stages before BOUNDARY never finish such a state themselves, so skipping them changes no result.
    """
    valid, nan = input_code(f, task.held, held_value, task.sought, target) == 0.0, like(target, np.nan)
    task.stage = BOUNDARY
    state = call_stage(kernel_of(task, BOUNDARY), f, task, held_value, target, Guess(nan, nan), valid)
    finished = valid & (state.code >= 0.0) & (state.code < BOUNDARY_FIRST)
    return with_code(state, where(finished, state.code, float(GUESS)))


@entry
def extrapolate(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage EXTRAPOLATE. It comes last, so `extrapolate=True` changes no state that the stated range has."""
    return flash(fluid_at(f.solvers.next_range), task.held, held_value, task.sought, target, active)
