"""The stage GUESS for (T,v). The equation is explicit in these two, so it needs no guess, and finishes most states."""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import T_, V_
from ..._kernels.solution import BOUNDARY, Solution, unsolved
from ..._kernels.valid_range import bounds_at, input_code
from ..._simd import any_of, like, where
from ..._simd.structs import Pointer
from ..slots import Slot, put_solution
from .acceptance import plain_phase


@entry
def evaluate_directly(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Finish the states that are plainly gas or liquid, and send the others to the boundary."""
    all_finished = True
    for k in range(count):
        slot = slots[k]
        T, v, rho = slot.held_value, slot.target, 1.0 / slot.target
        bounds, nan = bounds_at(f.phase_bounds, T), like(T, np.nan)
        state, is_plain = unsolved(nan), like(T, False)
        if any_of((rho <= bounds.rho_gas) | (rho >= bounds.rho_liquid)):
            point = point_at(task.equation, T, rho)
            phase, is_plain = plain_phase(f, bounds, T, rho, point.p, point.p_rho)
            state, is_plain = Solution(T, point.p, v, point.h, point.s, nan, phase), is_plain & (rho > 0.0)
        if any_of(~is_plain):
            fault = input_code(f, T_, T, V_, v)
            state, all_finished = where(is_plain, state, unsolved(where(fault < 0.0, fault, float(BOUNDARY)))), False
        put_solution(slot, state)
    return all_finished
