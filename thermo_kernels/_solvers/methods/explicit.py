"""The stage GUESS for (T,v). The equation is explicit in these two, so it needs no guess, and finishes most states."""

from __future__ import annotations

from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, S_, T_, V_
from ..._kernels.solution import BOUNDARY
from ..._kernels.valid_range import bounds_at, input_code
from ..._simd import any_of, like, where
from ..._simd.structs import Pointer
from ..slots import Slot, fetch_ahead
from .acceptance import plain_phase


@entry
def evaluate_directly(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Finish the states that are plainly gas or liquid, and send the others to the boundary."""
    all_finished = True
    for k in range(count):
        slot = slots[k]
        fetch_ahead(task, k)
        T, v, rho = slot.held_value, slot.target, 1.0 / slot.target
        bounds, is_plain = bounds_at(f.phase_bounds, T), like(T, False)
        if any_of((rho <= bounds.rho_gas) | (rho >= bounds.rho_liquid)):
            point = point_at(task.equation, T, rho)
            slot.code, is_plain = plain_phase(f, bounds, T, rho, point.p, point.p_rho)
            slot.p = point.p
            if task.wanted_fields & (1 << H_ | 1 << S_):
                slot.h, slot.s = point.h, point.s
        if any_of(~is_plain):
            fault = input_code(f, T_, T, V_, v)
            slot.code, all_finished = where(is_plain, slot.code, where(fault < 0.0, fault, float(BOUNDARY))), False
    return all_finished
