"""A flash is a chain of stages. Each finishes a lane, or sends it on with two hints.

    PRESUME  SETTLE at once, for a tile whose forerunner was mostly finished there
    LOCATE   check the inputs, and read a first guess from the chart
    POLISH   one evaluation of the equation, which is all that most states need
    REFINE   a few more
    REFUSE   compare with the edges of the range
    WET      SETTLE for states in the chart's wet cells, so that they share their packs with no others
    SETTLE   the boundary's turn: the dome, and whatever else is not on the equation
    SOLVE    the equation, from the boundary's guess or between its densities
    RESCUE   bisection, for what is left
    WIDEN    all again in the extrapolated range, for what was refused

Only the last five are needed for a right answer; the others are what makes it fast.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._kernels.boundary import call_stage
from .._kernels.codes import (
    H_,
    LOCATE,
    P_,
    PRESUME,
    Q_,
    S_,
    SETTLE,
    T_,
    T_TOO_LOW,
    V_,
    WIDEN,
    Solution,
    failure,
    with_code,
)
from .._kernels.domain import input_code
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task, fluid_at, new_task, plan_at
from .._simd import Flag, Real, any_of, inline, like, where
from .._simd.memory import address_of, pointer_to, variable_stack

INPUT_KINDS = 8
MEMO_T, MEMO_GAS_BOUND, MEMO_ROW_T, MEMO_ROW, MEMO_KEPT = 0, 1, 2, 3, 11
"""Where (T,p) remembers, in `Real` values, what depends on T alone; each part under the T that it belongs to."""


@inline
def plan_slot(first: int, second: int) -> int:
    return first * INPUT_KINDS + second


@inline
def begin(f: FluidRecord, task: Task, first: int, second: int) -> None:
    task.first, task.second, task.memo = first, second, 0
    task.plan = pointer_to(f.plans, np.intp)[plan_slot(first, second)]


@inline
def memo_size(f: FluidRecord, task: Task) -> int:
    return MEMO_KEPT + f.isotherm_size if task.second == P_ else MEMO_KEPT


@inline
def attach_memo(task: Task, room: Any, model: Real) -> None:
    room[MEMO_T] = room[MEMO_ROW_T] = like(model, np.nan)
    task.memo = address_of(room)


@inline
def stage_address(task: Task, stage: int) -> int:
    return pointer_to(plan_at(task.plan).stages, np.intp)[stage - PRESUME]


@inline
def waits_for(stage: int, code: Real) -> Flag:
    return code <= T_TOO_LOW if stage == WIDEN else code == stage


@entry
def advance(f: FluidRecord, task: Task, a: Real, b: Real, state: Solution, first: int, last: int) -> Solution:
    """Through the stages from `first` to `last`."""
    for stage in range(first, last + 1):
        active = waits_for(stage, state.code)
        if any_of(active) and stage_address(task, stage):
            task.stage = stage
            state = where(
                active, call_stage(stage_address(task, stage), f, task, a, b, state.T, state.p, active), state
            )
            if not f.wider and not any_of(state.code > stage):
                break
    return state


@inline
def finished(state: Solution, first: int, a: Real, second: int, b: Real) -> Solution:
    """The inputs come back exactly as given, not as the solver reproduced them; and a fault is NaN throughout."""
    T, p, v, h, s, Q, code = state
    T, p, v = a if first == T_ else T, a if first == P_ else b if second == P_ else p, b if second == V_ else v
    v, h, s = a if first == V_ else v, b if second == H_ else h, b if second == S_ else s
    state = Solution(T, p, v, a if first == H_ else h, a if first == S_ else s, b if second == Q_ else Q, code)
    return where(code < 0.0, failure(code), state) if any_of(code < 0.0) else state


@entry
def flash(f: FluidRecord, first: int, a: Real, second: int, b: Real, active: Flag) -> Solution:
    """Through all stages at once. `runs` does the same for many packs, and does not let lanes idle."""
    task = new_task()
    begin(f, task, first, second)
    attach_memo(task, variable_stack(a, memo_size(f, task)), a)
    state = advance(f, task, a, b, failure(where(active, float(LOCATE), like(a, -1.0))), LOCATE, WIDEN)
    return finished(state, first, a, second, b)


@entry
def presume(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """A state that SETTLE finishes passes the stages before it untouched, so skipping those changes no result."""
    valid, nan = input_code(f, task.first, a, task.second, b) == 0.0, like(a, np.nan)
    task.stage = SETTLE
    state = call_stage(stage_address(task, SETTLE), f, task, a, b, nan, nan, valid)
    return with_code(state, where(valid & (state.code >= 0.0) & (state.code < PRESUME), state.code, float(LOCATE)))


@entry
def widen(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """So the extrapolated range has no say in any state of the stated one."""
    return flash(fluid_at(f.wider), task.first, a, task.second, b, active)
