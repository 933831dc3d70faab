"""The stage FIRST_STEP for (T,p): one step of Halley's method along the isotherm.

Halley's method (1694) uses the isotherm's curvature too, so the error after a step is of the order of the step cubed.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import isotherm_point_at, prepare_isotherm
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.solution import FIRST_STEP, MORE_STEPS, RANGE_CHECK, Solution, waiting, with_code
from ..._kernels.tolerances import ROUNDING
from ..._kernels.valid_range import bounds_at, range_code
from ..._simd import Flag, any_of, inline, like, where
from ..._simd.memory import address_of
from ..._simd.structs import Pointer
from ..chain import isotherm_cache_at
from ..slots import Slot, put_solution, solution_in, takes_pack
from .acceptance import phase_at, plain_phase

_LONGEST_STEP = 2e-6  # relative; v is then exact to rounding, and h and s to a few times the step's square
_CLOSING_IN = 0.3  # after a longer step than this, more steps are unlikely to converge


@inline
def _step(f: FluidRecord, task: Task, slot: Slot, active: Flag) -> bool:
    """Correct the guessed density, and say whether that plainly finished every lane.

    h and s follow the step by their slopes, which saves a second evaluation.
    """
    T, p, rho, cache = slot.held_value, slot.target, slot.p, isotherm_cache_at(task.isotherm_cache, slot.T)
    kept = address_of(cache[1])
    if any_of(T != cache.equation_T):
        cache.equation_T, cache.bounds = T, bounds_at(f.phase_bounds, T)
        prepare_isotherm(task.equation, T, kept)
    point = isotherm_point_at(task.equation, T, rho, kept)

    compressibility = 1.0 / (rho * point.p_rho)
    v, newton_step = point.p_rho * compressibility, (p - point.p) * compressibility
    curvature = 0.5 * point.bend * rho * compressibility
    step = newton_step - curvature * newton_step * newton_step  # relative, of the density
    converged = active & (abs(newton_step) * (1.0 + abs(curvature)) <= _LONGEST_STEP) & (compressibility > 0.0)
    # Along an isotherm ds = J (dp/dT) dv, and dh = T ds + J v dp.
    s_change = -f.J * point.p_T * v * step * (1.0 - 0.5 * step)
    rho, v = rho + rho * step, v - v * step * (1.0 - step)
    h, s = point.h + T * s_change + f.J * v * (p - point.p), point.s + s_change

    phase, is_plain = plain_phase(f, cache.bounds, T, rho, p, point.p_rho)
    state = Solution(T, p, v, h, s, like(T, np.nan), phase)
    if not any_of(~(converged & is_plain)):
        put_solution(slot, state)
        return True
    phase = phase_at(f, task, T, rho, p, point.p_rho, converged)[0]
    phase = where(phase < 0.0, phase, range_code(f, T, p, phase, ROUNDING))
    closing_in = ~converged & (abs(step) < _CLOSING_IN)
    onward = waiting(where(closing_in, float(MORE_STEPS), float(RANGE_CHECK)), T, rho)
    state = where(converged & (phase >= 0.0), with_code(state, phase), onward)
    put_solution(slot, where(active, state, solution_in(slot)))
    return False


@entry
def halley_step(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    all_finished = True
    for k in range(count):
        active = slots[k].code == FIRST_STEP
        all_finished &= takes_pack(active, part_packs) and _step(f, task, slots[k], active)
    return all_finished
