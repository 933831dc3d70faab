"""The stage POLISH for (T,p): one step of Halley's method along the isotherm."""

from __future__ import annotations

import numpy as np

from .._kernels.codes import REFINE, REFUSE, ROUNDING, Solution, waiting
from .._kernels.domain import bound, gas_code, range_code
from .._kernels.equation import isotherm_point_at, prepare_isotherm
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task
from .._simd import Flag, Real, any_of, inverse, like, where
from .._simd.memory import pointer_like
from .._simd.rows import lane_count
from .acceptance import phase_at
from .stages import MEMO_GAS_BOUND, MEMO_KEPT, MEMO_T

_LONGEST_STEP = 2e-6  # v is then exact to rounding, and h and s to a few times its square


@entry
def polish_Tp(f: FluidRecord, task: Task, T: Real, p: Real, hint: Real, rho: Real, active: Flag) -> Solution:
    """Packs that follow each other at the same temperatures, as in a grid, share what depends on T alone."""
    memo, kept = pointer_like(task.memo, T), task.memo + 8 * lane_count(T) * MEMO_KEPT
    if any_of(T != memo[MEMO_T]):
        memo[MEMO_T], memo[MEMO_GAS_BOUND] = T, bound(f, f.bounds.rho_gas, T)
        prepare_isotherm(f, T, kept)
    point = isotherm_point_at(f, T, rho, kept)
    softness = inverse(rho * point.p_rho)
    v, step, bend = point.p_rho * softness, (p - point.p) * softness, 0.5 * point.bend * rho * softness
    change = step - bend * step * step  # relative, of the density
    converged = active & (abs(step) * (1.0 + abs(bend)) <= _LONGEST_STEP) & (softness > 0.0)
    rho = rho + rho * change
    phase = gas_code(f, T, p)
    if any_of(~(rho <= memo[MEMO_GAS_BOUND])):
        phase = phase_at(f, task, T, rho, p, point.p_rho, converged)[0]
    if any_of((T < f.T_min) | (T < f.T_ceiling)):  # LOCATE has checked the other limits
        phase = where(phase < 0.0, phase, range_code(f, T, p, phase, ROUNDING))
    s_change = -f.J * point.p_T * v * change * (1.0 - 0.5 * change)
    v, nan = v - v * change * (1.0 - change), like(T, np.nan)
    state = Solution(T, p, v, point.h + T * s_change + f.J * v * (p - point.p), point.s + s_change, nan, phase)
    if any_of(active & ~(converged & (phase >= 0.0))):
        closing_in = ~converged & (abs(change) < 0.3)
        onward = waiting(where(closing_in, float(REFINE), float(REFUSE)), T, rho)
        return where(converged & (phase >= 0.0), state, onward)
    return state
