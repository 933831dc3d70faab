"""The stage POLISH for (T,p): one step of Halley's method along the isotherm."""

from __future__ import annotations

import numpy as np

from .._kernels.codes import REFINE, REFUSE, ROUNDING, Solution, waiting
from .._kernels.domain import range_code
from .._kernels.equation import isotherm_point_at, prepare_isotherm
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task
from .._simd import Flag, Real, any_of, inverse, like, where
from .._simd.memory import pointer_like
from .._simd.rows import lane_count
from .acceptance import phase_at

_LONGEST_STEP = 2e-6  # v is then exact to rounding, and h and s to a few times its square


@entry
def polish_Tp(f: FluidRecord, task: Task, T: Real, p: Real, hint: Real, rho: Real, active: Flag) -> Solution:
    """Packs that follow each other at the same temperatures, as in a grid, share what depends on T alone."""
    memo, kept = pointer_like(task.memo, T), task.memo + 8 * lane_count(T)
    if any_of(T != memo[0]):
        memo[0] = T
        prepare_isotherm(f, T, kept)
    point, v = isotherm_point_at(f, T, rho, kept), inverse(rho)
    softness = inverse(point.p_rho)
    step, bend = (p - point.p) * softness, 0.5 * point.p_rhorho * softness
    change = step * v * (1.0 - bend * step)  # relative, of the density
    converged = active & (abs(step) * (v + abs(bend)) <= _LONGEST_STEP) & (point.p_rho > 0.0)
    rho = rho + rho * change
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
