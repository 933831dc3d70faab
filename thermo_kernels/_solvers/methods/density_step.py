"""The stage FIRST_STEP for (T,p). The step itself is part of the fluid's formula: `_models.contract.density_step`."""

from __future__ import annotations

from ..._kernels.entries import entry
from ..._kernels.equation_calls import prepare_isotherm, take_density_step
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.solution import FIRST_STEP, MORE_STEPS, RANGE_CHECK
from ..._kernels.tolerances import ROUNDING
from ..._kernels.valid_range import bounds_at, gas_code, range_code
from ..._models.contract import DensityStep
from ..._simd import Flag, any_of, where
from ..._simd.memory import address_of, variable_stack
from ..._simd.structs import Pointer, field_pointer
from ..slots import Slot, fetch_ahead, put_guess, takes_pack
from .acceptance import phase_at, plain_phase

_LARGEST_ERROR = 1e-13  # of v; in thin gas it allows a step of 2e-6, which leaves about 1e-12 R T in h
_CLOSING_IN = 1e-2  # with a larger error than this, more steps are unlikely to converge
_inputs_and_guess, _step_results = field_pointer(Slot, "held_value"), field_pointer(Slot, "v")


@entry
def judge_step(f: FluidRecord, task: Task, slot: Slot, step: DensityStep, doubtful: Flag) -> bool:
    """For the lanes that are not plainly finished: accept them by the exact test, or send them on."""
    T, p, rho = slot.held_value, slot.target, 1.0 / step.v
    converged = doubtful & (step.error <= _LARGEST_ERROR) & (step.p_rho > 0.0) & (rho > 0.0)
    phase = phase_at(f, task, T, rho, p, step.p_rho, converged)[0]
    phase = where(phase < 0.0, phase, range_code(f, T, p, phase, ROUNDING))
    next_stage = where(~converged & (abs(step.error) < _CLOSING_IN), float(MORE_STEPS), float(RANGE_CHECK))
    put_guess(slot, where(doubtful, where(converged & (phase >= 0.0), phase, next_stage), slot.code), T, rho)
    return False


@entry
def step_density(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """Packs that follow each other at the same temperatures, as in a grid, share what depends on T alone."""
    all_finished, prepared = True, -1
    kept = address_of(variable_stack(slots[0].T, f.equation.isotherm_size))
    thin_packs, task.thin_packs = task.thin_packs, 0
    for k in range(count):
        slot, is_thin_gas = slots[k], thin_packs >> k & 1
        T, code = slot.held_value, slot.code
        fetch_ahead(task, k)
        if not is_thin_gas and not takes_pack(code == FIRST_STEP, part_packs):
            all_finished = False
            continue
        is_prepared = prepared >= 0 and not any_of(T != slots[prepared].held_value)
        if not is_prepared and k + 1 < count and not any_of(T != slots[k + 1].held_value):
            prepare_isotherm(task.equation, _inputs_and_guess(slot), kept)
            is_prepared, prepared = True, k
        # v, h and s land in their own fields, and the two other results in those of Q and the code.
        take_density_step(task.equation, _inputs_and_guess(slot), _step_results(slot), kept if is_prepared else 0)
        T, p, step = slot.held_value, slot.target, DensityStep(slot.v, slot.h, slot.s, slot.Q, slot.code)
        if is_thin_gas and not any_of(~((step.p_rho > 0.0) & (step.error <= _LARGEST_ERROR))):
            slot.code = gas_code(f.critical, T, p)
            continue
        phase, is_plain = plain_phase(f, bounds_at(f.phase_bounds, T), T, 1.0 / step.v, p, step.p_rho)
        is_plain = (code == FIRST_STEP) & is_plain & (step.error <= _LARGEST_ERROR)
        slot.code = where(is_plain, phase, code)
        if any_of(~is_plain):
            all_finished = judge_step(f, task, slot, step, (code == FIRST_STEP) & ~is_plain)
    return all_finished
