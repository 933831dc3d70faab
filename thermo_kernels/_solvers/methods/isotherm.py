"""The stages SOLVE and BISECT at a given temperature: a search between two densities, which cannot go astray."""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, P_, S_, U_, V_
from ..._kernels.solution import (
    BISECT,
    LIQUID,
    NEAR_CRITICAL,
    NO_SOLUTION,
    P_TOO_HIGH,
    P_TOO_LOW,
    SOLVE,
    T_TOO_LOW,
    TOO_DENSE,
    UNDERDETERMINED,
    Bracket,
    Solution,
    waiting,
    with_code,
)
from ..._kernels.tolerances import IDEAL_GAS, ROUNDING, SOLVED
from ..._kernels.valid_range import gas_code, is_extrapolated, is_solid, range_code
from ..._simd import Flag, Real, any_of, clip, exp, inline, like, maximum, minimum, sqrt, where
from .acceptance import CLEARLY_DENSE, phase_at, single_phase
from .newton import linearised

_MOST_STEPS = 120  # enough to bisect from the thinnest gas down to rounding
_LAST_STEP = 1e-9  # relative; after a step of Newton's this short, the error is below rounding
_CLOSED_BRACKET = 1e-15  # relative width
_FAR_ABOVE_P_MAX, _FAR_INTO_SOLID = 1.2, 1e-2  # a factor and a fraction; beyond these the equation says nothing
_PAST_A_LIMIT = 1e-6  # relative; more than a solver's error
_AT_P_MAX, _AT_RHO_MAX = 0.99, 0.999  # a search that ends above these shares of a limit was stopped by it
_ENTROPY_NOISE, _ENERGY_NOISE = 1e-9, 1e-11  # the rounding of s over R, and of h or u over R T


@inline
def _search(
    f: FluidRecord, task: Task, T: Real, target: Real, low: Real, high: Real, active: Flag
) -> tuple[Real, Flag]:
    """Find the lowest density at which the sought property has its target, and say whether that converged.

    This is Newton's method, safeguarded by bisection wherever a step would leave the bracket (Press et al. 2007, 9.4).
    """
    sought, bottom, top, rho = task.sought, low, high, low
    converged = heading_there = top_tried = like(T, False)
    direction = like(T, 1.0 if sought == P_ else -1.0)
    for iteration in range(_MOST_STEPS):
        point = point_at(f.equation, T, rho)
        value, _, slope = linearised(f.J, sought, point, T, rho, 1.0 / rho)
        if iteration == 0 and sought != P_:
            direction = where(target > value, 1.0, -1.0)
            heading_there = direction * slope > 0.0
            # In the cold, some equations' rounding puts the saturated liquid further from its curves than they allow.
            on_edge = abs(target - value) <= SOLVED * f.R * (1.0 if sought == S_ else f.critical.T)
            converged = on_edge & ~heading_there & (low > f.critical.rho) & (task.stage == SOLVE)
            active = active & ~converged
        unstable = ~(point.p_rho > 0.0) & ((rho > CLEARLY_DENSE * f.critical.rho) | (task.stage == SOLVE))
        meaningless = unstable | (point.p > _FAR_ABOVE_P_MAX * f.range.p_max) | is_solid(f, T, point.p, _FAR_INTO_SOLID)
        turned_back = heading_there & ~(direction * slope > 0.0)
        too_dense = (direction * (value - target) > 0.0) | ((meaningless | turned_back) & (rho > low))
        if sought != P_:  # a root that lies beyond a point that is out of range is out of range too
            outside = (point.p > f.range.p_max * (1.0 + _PAST_A_LIMIT)) | is_solid(f, T, point.p, _PAST_A_LIMIT)
            active = active & (too_dense | ~outside)
        low, high = where(active & ~too_dense, rho, low), where(active & too_dense, rho, high)
        step = (target - value) / slope
        # An ideal gas's entropy is linear in ln rho, and its pressure in rho.
        proposed = clip(rho * (exp(step) if sought == S_ else 1.0 + step), bottom, top)
        # Trying the top itself settles at once that a root lies beyond it. Any other return to an end could cycle.
        top_tried, is_last = top_tried | (rho == top), abs(step) < _LAST_STEP
        untried = (proposed > low) & ((proposed < high) | ((high == top) & ~top_tried))
        by_newton = ~meaningless & (direction * slope > 0.0) & (untried | is_last)
        arrived = active & by_newton & is_last
        rho = where(active, where(by_newton, proposed, maximum(sqrt(low * high), 0.25 * high)), rho)
        converged, active = converged | arrived, active & ~arrived & (high - low > _CLOSED_BRACKET * high)
        if not any_of(active):
            break
    return rho, converged


@inline
def _cause_of_miss(f: FluidRecord, sought: int, T: Real, rho: Real, p: Real, low: Real) -> Real:
    """Why there is no root. The search then ends at a limit, and that limit is the cause."""
    in_the_loop = (T < f.critical.T) & (f.range.rho_max >= f.critical.rho) & (rho < CLEARLY_DENSE * f.critical.rho)
    cause = where(in_the_loop, NEAR_CRITICAL, TOO_DENSE)
    if sought in (H_, U_):
        cause = where(rho > _AT_RHO_MAX * f.range.rho_max, TOO_DENSE, NO_SOLUTION)
    cause = where(p > _AT_P_MAX * f.range.p_max, P_TOO_HIGH, cause)
    if sought == S_:
        cause = where((rho <= low * (1.0 + _PAST_A_LIMIT)) & (rho < f.critical.rho), P_TOO_LOW, cause)
    return where(T < f.range.T_min * (1.0 - ROUNDING), T_TOO_LOW, cause)


@inline
def noise_of(R: float, name: int, T: Real, value: Real) -> Real:
    """How far rounding may put the equation's p, s, h or u from its true value."""
    return ROUNDING * value if name == P_ else like(T, _ENTROPY_NOISE * R) if name == S_ else _ENERGY_NOISE * R * T


@inline
def may_hold_a_loop(f: FluidRecord, T: Real) -> Flag:
    """Whether the isotherm is just above the critical one, where a loop may remain and the root lie beyond it."""
    return (T >= f.critical.T * (1.0 - ROUNDING)) & (T < f.anomalies.T_loop * (1.0 + _PAST_A_LIMIT))


@entry
def along_isotherm(f: FluidRecord, task: Task, T: Real, target: Real, bracket: Bracket, active: Flag) -> Solution:
    """Solve between the boundary's two densities. An isotherm that may hold several roots is sent on to BISECT."""
    sought, (low, high) = task.sought, bracket
    is_ideal = not_monotonic = like(T, False)
    if sought in (H_, U_):
        low = maximum(low, minimum(IDEAL_GAS * f.critical.rho, high))
        value, _, slope = linearised(f.J, sought, point_at(f.equation, T, low), T, low, 1.0 / low)
        # At zero density the value is `value - slope`. A target that is no further from it cannot fix the density.
        as_ideal_gas = abs(value - slope - target) <= abs(slope) + _ENERGY_NOISE * f.R * T
        is_ideal = (low <= IDEAL_GAS * f.critical.rho) & as_ideal_gas
        not_monotonic = (slope > 0.0) & ~is_ideal & (low < f.critical.rho) & is_extrapolated(f.range)
    if sought in (S_, U_):
        not_monotonic = not_monotonic | ((T < f.anomalies.T_density_maximum) & (low > f.critical.rho))
    not_monotonic = not_monotonic & (task.stage == SOLVE)
    active = active & ~not_monotonic
    rho, found = (1.0 / target, active) if sought == V_ else _search(f, task, T, target, low, high, active)
    point = point_at(f.equation, T, rho)
    if sought == P_:  # the boundary has settled the phase by the pressure, which is surer than by the density
        phase = where((low > 0.5 * f.critical.rho) & (T < f.critical.T), LIQUID, gas_code(f.critical, T, target))
        code = range_code(f, T, target, phase, ROUNDING)
        state = Solution(T, target, 1.0 / rho, point.h, point.s, like(T, np.nan), code)
    else:
        phase, p = phase_at(f, task, T, rho, point.p, point.p_rho, active)
        state = single_phase(f, T, rho, p, point.h, point.s, phase)
    if sought == V_:
        too_cold = (state.code == NO_SOLUTION) & (T < f.range.T_min)
        return with_code(state, where(too_cold, T_TOO_LOW, state.code))
    value = linearised(f.J, sought, point, T, rho, 1.0 / rho)[0]
    # At the critical point the isotherm is flat, and likewise h at its turn: the value can be right at a long step.
    missed = ~found & ~(abs(value - target) <= noise_of(f.R, sought, T, target))
    needs_a_cause = missed & ((state.code >= 0.0) | (phase < 0.0))
    code = where(needs_a_cause, _cause_of_miss(f, sought, T, rho, point.p, low), state.code)
    code = where(is_ideal, UNDERDETERMINED, code)
    past_loop = missed & may_hold_a_loop(f, T) & (task.stage == SOLVE)
    return where(past_loop | not_monotonic, waiting(like(T, BISECT), low, high), with_code(state, code))
