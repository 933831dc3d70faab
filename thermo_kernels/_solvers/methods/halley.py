"""The stage FIRST_STEP for (T,p): one step of Halley's method along the isotherm.

Halley's method (1694) uses the isotherm's curvature too, so the error after a step is of the order of the step cubed.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import isotherm_point_at, prepare_isotherm
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.solution import MORE_STEPS, RANGE_CHECK, Guess, Solution, waiting
from ..._kernels.tolerances import ROUNDING
from ..._kernels.valid_range import bound_at, gas_code, range_code
from ..._simd import Flag, Real, any_of, inverse, like, where
from ..._simd.memory import address_of
from ..chain import isotherm_cache_at
from .acceptance import phase_at

_LONGEST_STEP = 2e-6  # relative; v is then exact to rounding, and h and s to a few times the step's square
_CLOSING_IN = 0.3  # after a longer step than this, more steps are unlikely to converge


@entry
def halley_step(f: FluidRecord, task: Task, T: Real, p: Real, guess: Guess, active: Flag) -> Solution:
    """Correct the guessed density. h and s follow the step by their slopes, which saves a second evaluation."""
    cache, rho = isotherm_cache_at(task.isotherm_cache, T), guess.rho
    kept = address_of(cache[1])
    if any_of(T != cache.equation_T):
        cache.equation_T, cache.rho_gas = T, bound_at(f.phase_bounds, f.phase_bounds.rho_gas, T)
        prepare_isotherm(f.equation, T, kept)
    point = isotherm_point_at(f.equation, T, rho, kept)

    compressibility = inverse(rho * point.p_rho)
    v, newton_step = point.p_rho * compressibility, (p - point.p) * compressibility
    curvature = 0.5 * point.bend * rho * compressibility
    step = newton_step - curvature * newton_step * newton_step  # relative, of the density
    converged = active & (abs(newton_step) * (1.0 + abs(curvature)) <= _LONGEST_STEP) & (compressibility > 0.0)
    rho = rho + rho * step

    phase = gas_code(f.critical, T, p)
    if any_of(~(rho <= cache.rho_gas)):
        phase = phase_at(f, task, T, rho, p, point.p_rho, converged)[0]
    if any_of((T < f.range.T_min) | (T < f.range.T_melting_max)):  # GUESS has checked the other limits
        phase = where(phase < 0.0, phase, range_code(f, T, p, phase, ROUNDING))

    # Along an isotherm ds = J (dp/dT) dv, and dh = T ds + J v dp.
    s_change = -f.J * point.p_T * v * step * (1.0 - 0.5 * step)
    v, nan = v - v * step * (1.0 - step), like(T, np.nan)
    state = Solution(T, p, v, point.h + T * s_change + f.J * v * (p - point.p), point.s + s_change, nan, phase)
    if any_of(active & ~(converged & (phase >= 0.0))):
        closing_in = ~converged & (abs(step) < _CLOSING_IN)
        onward = waiting(where(closing_in, float(MORE_STEPS), float(RANGE_CHECK)), T, rho)
        return where(converged & (phase >= 0.0), state, onward)
    return state
