"""The stage FIRST_STEP for (T,p). The step itself is part of the fluid's formula: `_models.contract.density_step`."""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import density_step_at, prepare_isotherm
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.solution import FIRST_STEP, MORE_STEPS, RANGE_CHECK
from ..._kernels.tolerances import ROUNDING
from ..._kernels.valid_range import bounds_at, gas_code, range_code
from ..._models.contract import DensityStep
from ..._simd import Flag, any_of, where
from ..._simd.memory import address_of, variable_stack
from ..._simd.structs import Pointer
from ..slots import Slot, fetch_ahead, put_guess, takes_pack
from .acceptance import phase_at, plain_phase

_LARGEST_ERROR = 1e-13  # of v; in thin gas it allows a step of 2e-6, which leaves about 1e-12 R T in h
_CLOSING_IN = 1e-2  # with a larger error than this, more steps are unlikely to converge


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
    all_finished, prepared_T = True, slots[0].held_value * np.nan
    kept = address_of(variable_stack(prepared_T, f.equation.isotherm_size))
    is_thin_gas, task.is_thin_gas = task.is_thin_gas, False
    for k in range(count):
        slot = slots[k]
        T, p, active = slot.held_value, slot.target, slot.code == FIRST_STEP
        fetch_ahead(task, k)
        if not takes_pack(active, part_packs):
            all_finished = False
            continue
        is_prepared = not any_of(T != prepared_T)
        if not is_prepared and k + 1 < count and not any_of(T != slots[k + 1].held_value):
            prepare_isotherm(task.equation, T, kept)
            is_prepared, prepared_T = True, T
        step = density_step_at(task.equation, T, p, slot.p, kept if is_prepared else 0)
        phase, is_plain = gas_code(f.critical, T, p), step.p_rho > 0.0
        if not is_thin_gas:
            phase, is_plain = plain_phase(f, bounds_at(f.phase_bounds, T), T, 1.0 / step.v, p, step.p_rho)
        is_plain = active & is_plain & (step.error <= _LARGEST_ERROR)
        slot.v, slot.h, slot.s, slot.code = step.v, step.h, step.s, where(is_plain, phase, slot.code)
        if any_of(~is_plain):
            all_finished = judge_step(f, task, slot, step, active & ~is_plain)
    return all_finished
