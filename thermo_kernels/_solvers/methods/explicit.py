"""The stage GUESS for (T,v). The equation is explicit in these two, so it needs no guess, and finishes most states."""

from __future__ import annotations

from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_in_place
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, S_, T_, V_
from ..._kernels.solution import BOUNDARY, NO_SOLUTION
from ..._kernels.tolerances import SOLVED
from ..._kernels.valid_range import bounds_by_key, bounds_key, input_code, range_code
from ..._simd import Flag, Real, any_of, like, where
from ..._simd.structs import Pointer
from ..slots import Slot, bounds_key_of, fetch_ahead, fields_of
from .acceptance import is_clear_of_dome, plain_phase


@entry
def judge_others(f: FluidRecord, slot: Slot, phase: Real, others: Flag) -> bool:
    """Refuse the lanes that are not plain for a clear cause, and send the rest to the boundary.

    `phase` is negative unless the lane is a stable point outside the dome, whose pressure is in the slot.
    """
    T, v, code = slot.held_value, slot.target, like(phase, BOUNDARY)
    if any_of(others & (phase >= 0.0)):
        verdict = range_code(f, T, slot.p, phase, SOLVED)
        code = where((phase >= 0.0) & (verdict < 0.0) & (T >= f.range.T_min), verdict, code)
    fault = input_code(f, T_, T, V_, v)
    slot.code = where(others, where(fault < 0.0, fault, code), phase)
    return False


@entry
def evaluate_directly(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Finish the states that are plainly gas or liquid."""
    all_finished = True
    for k in range(count):
        slot = slots[k]
        slot.T, slot.p, slot.Q = slot.held_value, 1.0 / slot.target, bounds_key(f.phase_bounds, slot.held_value)
    for k in range(count):
        slot = slots[k]
        fetch_ahead(task, k)
        T, rho, bounds = slot.T, slot.p, bounds_by_key(f.phase_bounds, bounds_key_of(slot))
        in_range = (T >= f.range.T_min) & (T <= f.range.T_max)
        if not (any_of(in_range & (rho <= bounds.rho_gas)) or any_of(in_range & (rho >= bounds.rho_liquid))):
            all_finished = judge_others(f, slot, like(T, NO_SOLUTION), like(T, True))
            continue
        point = point_in_place(task.equation, fields_of(slot))
        T, rho = slot.T, slot.p
        slot.code, is_plain = plain_phase(f, bounds, T, rho, point.p, point.p_rho)
        slot.p = point.p
        if task.wanted_fields & (1 << H_ | 1 << S_):
            slot.h, slot.s = point.h, point.s
        if any_of(~is_plain):
            is_point = is_clear_of_dome(f, bounds, rho, point.p, point.p_rho)
            all_finished = judge_others(f, slot, where(is_point, slot.code, NO_SOLUTION), ~is_plain)
    return all_finished
