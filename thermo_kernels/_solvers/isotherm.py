"""The stages SOLVE and RESCUE at a given temperature: a search between two densities that cannot go astray."""

from __future__ import annotations

import numpy as np

from .._kernels.codes import (
    H_,
    IDEAL_GAS,
    LIQUID,
    NEAR_CRITICAL,
    NO_SOLUTION,
    P_,
    P_TOO_HIGH,
    P_TOO_LOW,
    RESCUE,
    ROUNDING,
    S_,
    SOLVE,
    SOLVED,
    T_TOO_LOW,
    TOO_DENSE,
    U_,
    UNDERDETERMINED,
    V_,
    Solution,
    waiting,
    with_code,
)
from .._kernels.domain import above_ceiling, gas_code, range_code
from .._kernels.equation import point_at
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task
from .._simd import Flag, Real, any_of, clip, exp, inline, like, maximum, minimum, sqrt, where
from .acceptance import phase_at, single_phase
from .newton import is_extrapolated, linearised


@inline
def _search(f: FluidRecord, task: Task, T: Real, b: Real, low: Real, high: Real, active: Flag) -> tuple[Real, Flag]:
    """The lowest density with this property, and whether it converged. Newton's method, falling back on bisection."""
    second, bottom, top, rho = task.second, low, high, low
    converged = heading_there = top_tried = like(T, False)
    direction = like(T, 1.0 if second == P_ else -1.0)
    for iteration in range(120):
        point = point_at(f, T, rho)
        value, _, slope = linearised(f, second, point, T, rho, 1.0 / rho)
        if iteration == 0 and second != P_:
            direction = where(b > value, 1.0, -1.0)
            heading_there = direction * slope > 0.0
            # In the cold, some equations' rounding puts the saturated liquid further from its curves than they allow.
            on_edge = abs(b - value) <= SOLVED * f.R * (1.0 if second == S_ else f.T_critical)
            converged = on_edge & ~heading_there & (low > f.rho_critical) & (task.stage == SOLVE)
            active = active & ~converged
        # Beyond the vapour branch, or far above the highest pressure, the equation says nothing.
        lost = ~(point.p_rho > 0.0) & ((rho > 1.2 * f.rho_critical) | (task.stage == SOLVE))
        lost = lost | (point.p > 1.2 * f.p_max) | above_ceiling(f, T, point.p, 1e-2)
        turned_back = heading_there & ~(direction * slope > 0.0)
        too_dense = (direction * (value - b) > 0.0) | ((lost | turned_back) & (rho > low))
        if second != P_:
            active = active & (too_dense | ~((point.p > f.p_max * (1.0 + 1e-6)) | above_ceiling(f, T, point.p, 1e-6)))
        low, high = where(active & ~too_dense, rho, low), where(active & too_dense, rho, high)
        step = (b - value) / slope
        # An ideal gas's entropy is linear in log rho, and its pressure in rho.
        proposed = clip(rho * (exp(step) if second == S_ else 1.0 + step), bottom, top)
        # Trying the top itself settles at once that a root lies beyond it. Any other return to an end could cycle.
        top_tried, tiny = top_tried | (rho == top), abs(step) < 1e-9
        fresh = (proposed > low) & ((proposed < high) | ((high == top) & ~top_tried))
        inside = ~lost & (direction * slope > 0.0) & (fresh | tiny)
        arrived = active & inside & tiny
        rho = where(active, where(inside, proposed, maximum(sqrt(low * high), 0.25 * high)), rho)
        converged, active = converged | arrived, active & ~arrived & (high - low > 1e-15 * high)
        if not any_of(active):
            break
    return rho, converged


@inline
def _cause_of_miss(f: FluidRecord, second: int, T: Real, rho: Real, p: Real, low: Real) -> Real:
    """The search ends at a limit when there is no root; which limit is the cause."""
    at_the_loop = (T < f.T_critical) & (f.rho_max >= f.rho_critical) & (rho < 1.2 * f.rho_critical)
    cause = where(at_the_loop, NEAR_CRITICAL, TOO_DENSE)
    if second in (H_, U_):
        cause = where(rho > 0.999 * f.rho_max, TOO_DENSE, NO_SOLUTION)
    cause = where(p > 0.99 * f.p_max, P_TOO_HIGH, cause)
    cause = where((rho <= low * (1.0 + 1e-6)) & (rho < f.rho_critical), P_TOO_LOW, cause) if second == S_ else cause
    return where(T < f.T_min * (1.0 - ROUNDING), T_TOO_LOW, cause)


@inline
def noise_of(f: FluidRecord, name: int, T: Real, value: Real) -> Real:
    return ROUNDING * value if name == P_ else like(T, 1e-9 * f.R) if name == S_ else 1e-11 * f.R * T


@inline
def may_hold_a_loop(f: FluidRecord, T: Real) -> Flag:
    """Just above the critical temperature a loop may remain, and the root lie beyond it."""
    return (T >= f.T_critical * (1.0 - ROUNDING)) & (T < f.T_loop * (1.0 + 1e-6))


@entry
def along_isotherm(f: FluidRecord, task: Task, T: Real, b: Real, low: Real, high: Real, active: Flag) -> Solution:
    second = task.second
    ideal = wavy = like(T, False)
    if second in (H_, U_):
        low = maximum(low, minimum(IDEAL_GAS * f.rho_critical, high))
        value, _, slope = linearised(f, second, point_at(f, T, low), T, low, 1.0 / low)
        ideal = (low <= IDEAL_GAS * f.rho_critical) & (abs(value - slope - b) <= abs(slope) + 1e-11 * f.R * T)
        wavy = (slope > 0.0) & ~ideal & (low < f.rho_critical) & is_extrapolated(f)
    if second in (S_, U_):
        wavy = wavy | ((T < f.T_anomaly) & (low > f.rho_critical))
    wavy = wavy & (task.stage == SOLVE)
    active = active & ~wavy
    rho, found = (1.0 / b, active) if second == V_ else _search(f, task, T, b, low, high, active)
    point = point_at(f, T, rho)
    if second == P_:  # the boundary has settled the phase by the pressure, which is surer than by the density
        phase = where((low > 0.5 * f.rho_critical) & (T < f.T_critical), LIQUID, gas_code(f, T, b))
        state = Solution(T, b, 1.0 / rho, point.h, point.s, like(T, np.nan), range_code(f, T, b, phase, ROUNDING))
    else:
        phase, p = phase_at(f, task, T, rho, point.p, point.p_rho, active)
        state = single_phase(f, T, rho, p, point.h, point.s, phase)
    if second == V_:
        cold = (state.code == NO_SOLUTION) & (T < f.T_min)
        return with_code(state, where(cold, T_TOO_LOW, state.code))
    value = linearised(f, second, point, T, rho, 1.0 / rho)[0]
    # At the critical point the isotherm is flat, and likewise h at its turn: the value can be right at a long step.
    missed = ~found & ~(abs(value - b) <= noise_of(f, second, T, b))
    code = where(
        missed & ((state.code >= 0.0) | (phase < 0.0)), _cause_of_miss(f, second, T, rho, point.p, low), state.code
    )
    code = where(ideal, UNDERDETERMINED, code)
    past_loop = missed & may_hold_a_loop(f, T) & (task.stage == SOLVE)
    return where(past_loop | wavy, waiting(like(T, RESCUE), low, high), with_code(state, code))
