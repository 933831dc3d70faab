"""Newton's method in ln T and ln rho, for any two properties.

In these variables the equation is explicit, and most pairs stay regular at the critical point, where (T,p) does not.
See Span (2000), Multiparameter Equations of State, for flashes of this kind.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at, point_in_place
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import CriticalPoint, FluidRecord
from ..._kernels.property_index import H_, P_, S_, T_, U_, V_
from ..._kernels.solution import (
    BISECT,
    FIRST_STEP,
    GAS,
    LIQUID,
    MORE_STEPS,
    RANGE_CHECK,
    SOLVE,
    Guess,
    Solution,
    unsolved,
    waiting,
)
from ..._kernels.tolerances import P_MIN, ROUNDING
from ..._kernels.valid_range import bounds_by_key, bounds_key, is_extrapolated, range_code
from ..._models.contract import Point
from ..._simd import Flag, Real, any_of, clip, inline, like, maximum, minimum, where
from ..._simd.structs import Pointer
from ..slots import Slot, bounds_key_of, fetch_ahead, fields_of, put_solution, solution_in, takes_pack
from .acceptance import phase_at, plain_phase, single_phase

MOST_STEPS = 25
_FEW_STEPS = 8  # for the stage MORE_STEPS

# The last step is applied to first order, so its error is its square times a curvature that grows with the density.
# These are the longest relative steps that leave about 1e-12.
_LAST_STEP_IN_THIN_GAS = 2e-6
_LAST_STEP_AT_GIVEN_P = 5e-7
_LAST_STEP_IN_DENSE_GAS, _LAST_STEP_IN_LIQUID = 2e-7, 5e-8  # a stiff liquid turns an error in rho into a large one in p
_LAST_STEP_AT_TC, _LAST_STEP_PER_REDUCED_T = 1e-11, 1e-4  # non-analytic terms vary on the scale of |T - Tc|

_COLDEST, _HOTTEST, _DENSEST = 0.8, 1.2, 1.1  # times the range's limits; an iterate stays within these
_LONGEST_T_STEP = 0.3  # relative; the density may at most double or halve
_DIVERGED = 1e30  # a step this long comes from a singular Jacobian
_THINNEST = 1e-60  # kg/m3
_SETTLED_DENSITY_STEP = 0.01  # an iterate that presses on a limit of T, and moves less than this, will not come back
_CLOSING_IN = 0.2  # after a longer first step than this, more steps are unlikely to converge
_JUST_OUTSIDE = 0.01  # of T or p; so far beyond its range an equation is still sound enough to say why a state fails
_CLEARLY_FALLING = 1e-5  # of rho R T; h or u must fall this steeply along an isotherm to fix the density


class _Start(NamedTuple):
    """Where a step starts."""

    T: Real
    rho: Real
    v: Real


class Iterate(NamedTuple):
    """The state after the last step. `error` says by how much that step was too long, so it is negative on success."""

    T: Real
    rho: Real
    p: Real
    h: Real
    s: Real
    p_rho: Real
    p_T: Real
    error: Real


@inline
def linearised(J: float, name: int, point: Point, T: Real, rho: Real, v: Real) -> tuple[Real, Real, Real]:
    """A property, and its derivatives by ln T and by ln rho."""
    p_by_T, p_by_rho = T * point.p_T, rho * point.p_rho
    if name == P_:
        return point.p, p_by_T, p_by_rho
    if name == S_:
        return point.s, point.cv, -J * point.p_T * v
    if name == V_:
        return v, like(v, 0.0), -v
    if name == T_:
        return T, T, like(v, 0.0)
    h_by_T, h_by_rho = T * point.cv + J * v * p_by_T, J * v * (p_by_rho - p_by_T)
    if name == H_:
        return point.h, h_by_T, h_by_rho
    return point.h - point.p * v, h_by_T - v * p_by_T, h_by_rho + v * (point.p - p_by_rho)


@inline
def _longest_last_step(critical: CriticalPoint, held: int, T: Real, rho: Real) -> Real:
    dense = like(T, _LAST_STEP_AT_GIVEN_P)
    if held != P_:
        dense = where(rho < 1.5 * critical.rho, _LAST_STEP_IN_DENSE_GAS, _LAST_STEP_IN_LIQUID)
    near_critical = _LAST_STEP_AT_TC + abs(T - critical.T) * (_LAST_STEP_PER_REDUCED_T / critical.T)
    dense = minimum(dense, where(abs(rho - critical.rho) < critical.rho, near_critical, 1.0))
    return where(rho < 0.25 * critical.rho, _LAST_STEP_IN_THIN_GAS, dense)


@inline
def _step(J: float, task: Task, held_value: Real, target: Real, point: Point, at: _Start) -> tuple[Real, Real]:
    """The relative changes of T and rho, by Cramer's rule. a is the held property, and b the sought one."""
    T, rho, v = at
    b, b_by_T, b_by_rho = linearised(J, task.sought, point, T, rho, v)
    if task.held == T_:
        return like(T, 0.0), (target - b) / b_by_rho
    a, a_by_T, a_by_rho = linearised(J, task.held, point, T, rho, v)
    scale = 1.0 / (a_by_T * b_by_rho - a_by_rho * b_by_T)
    dT = ((held_value - a) * b_by_rho - (target - b) * a_by_rho) * scale
    return dT, ((target - b) * a_by_T - (held_value - a) * b_by_T) * scale


@inline
def _after_last_step(
    f: FluidRecord, task: Task, held_value: Real, target: Real, point: Point, at: _Start, dT: Real, drho: Real
) -> Iterate:
    """Apply a step to first order, which saves evaluating the equation again."""
    (T, rho, v), p = at, held_value if task.held == P_ else target
    if P_ not in (task.held, task.sought):
        p = point.p + T * point.p_T * dT + rho * point.p_rho * drho
    s_change = point.cv * dT - f.J * point.p_T * v * drho
    h = point.h + T * s_change + f.J * v * (p - point.p)
    error = maximum(abs(dT), abs(drho)) - _longest_last_step(f.critical, task.held, T, rho)
    error = where(point.cv > 0.0, error, np.nan)
    return Iterate(T + T * dT, rho + rho * drho, p, h, point.s + s_change, point.p_rho, point.p_T, error)


@entry
def newton(
    f: FluidRecord, task: Task, held_value: Real, target: Real, T: Real, rho: Real, most_steps: int, active: Flag
) -> Iterate:
    """Iterate from T and rho, with damped steps. A finished lane is frozen, so no result depends on its neighbours."""
    coldest, hottest, densest = _COLDEST * f.range.T_lowest, _HOTTEST * f.range.T_max, _DENSEST * f.range.rho_max
    T, was_outside = held_value if task.held == T_ else clip(T, coldest, hottest), like(T, False)
    rho = 1.0 / held_value if task.held == V_ else 1.0 / target if task.sought == V_ else clip(rho, _THINNEST, densest)
    for iteration in range(most_steps):
        at, point = _Start(T, rho, 1.0 / rho), point_at(f.equation, T, rho)
        dT, drho = _step(f.J, task, held_value, target, point, at)
        size = maximum(abs(dT), abs(drho))
        active = active & (size > _longest_last_step(f.critical, task.held, T, rho)) & (size < _DIVERGED)
        if iteration == most_steps - 1 or not any_of(active):
            break
        damping = minimum(1.0 / maximum(abs(dT) * (1 / _LONGEST_T_STEP), maximum(drho, -2.0 * drho)), 1.0)
        proposed = T + T * dT * damping
        outside = (proposed < coldest) | (proposed > hottest)
        active, was_outside = active & ~(was_outside & outside & (abs(drho) < _SETTLED_DENSITY_STEP)), outside
        T = where(active, clip(proposed, coldest, hottest), T)
        rho = where(active, minimum(rho + rho * drho * damping, densest), rho)
    return _after_last_step(f, task, held_value, target, point, at, dT, drho)


@inline
def _may_have_a_better_twin(f: FluidRecord, task: Task, found: Iterate, phase: Real) -> Flag:
    """Whether a second state may have the same two inputs, and be the one that the manual promises."""
    if task.held == P_ and task.sought == V_:  # below a density maximum, the warmer twin is the answer
        return (phase == LIQUID) & (found.p_T < 0.0)
    if task.held != T_ or task.sought == P_:
        return like(phase, False)
    anomalous = (phase == LIQUID) & (found.T < f.anomalies.T_density_maximum)
    if task.sought == S_:
        return anomalous
    # Along an isotherm h and u fall, and then rise again; in thin gas they hardly change at all.
    # In some cold gases, and beyond an equation's stated range, they may also rise first.
    fall = found.T * found.p_T - (found.p if task.sought == U_ else found.rho * found.p_rho)
    may_rise_first = (found.T < f.anomalies.T_rising_energy) | is_extrapolated(f.range)
    return anomalous | may_rise_first | ~(fall > _CLEARLY_FALLING * found.rho * f.R * found.T)


@inline
def _is_trusted(f: FluidRecord, task: Task, held_value: Real, found: Iterate, phase: Real) -> Flag:
    """Whether a converged iterate of this phase is the answer."""
    trusted = (found.error <= 0.0) & ~_may_have_a_better_twin(f, task, found, phase)
    if task.held == P_:  # below the dome's pressures a liquid is superheated, if too slightly for its density to tell
        return trusted & ((phase != LIQUID) | (held_value >= f.saturation.p_sat_min * (1.0 - ROUNDING)))
    return trusted


@entry
def judge(f: FluidRecord, task: Task, held_value: Real, found: Iterate, active: Flag) -> Solution:
    """Accept an iterate as the solution, refuse it, or send it on to the stage that should follow the running one."""
    converged = active & (found.error <= 0.0)
    phase, p = phase_at(f, task, found.T, found.rho, found.p, found.p_rho, converged)
    state = single_phase(f, found.T, found.rho, p, found.h, found.s, phase)
    accepted = active & (phase >= 0.0) & _is_trusted(f, task, held_value, found, phase)
    if not any_of(active & ~(accepted & (state.code >= 0.0))):
        return state
    if task.stage == SOLVE:  # a state just outside the range is refused here, with its cause
        near_range = (range_code(f, found.T, maximum(p, P_MIN), phase, _JUST_OUTSIDE) >= 0.0) & (p > 0.0)
        cold_gas = (phase == GAS) & (found.T < f.range.T_min)  # so thin a gas is sound however cold it is
        return where(accepted & (near_range | cold_gas), state, unsolved(like(p, BISECT)))
    onward = waiting(like(p, RANGE_CHECK), where(converged & (found.p_rho > 0.0), found.T, np.nan), found.rho)
    return where(accepted & (state.code >= 0.0), state, onward)


@entry
def judge_first_step(f: FluidRecord, task: Task, slot: Slot, point: Point, at: _Start, doubtful: Flag) -> bool:
    """For the lanes that are not plainly finished: take the step again from its evaluation, and judge it exactly."""
    dT, drho = _step(f.J, task, slot.held_value, slot.target, point, at)
    found = _after_last_step(f, task, slot.held_value, slot.target, point, at, dT, drho)
    put_solution(slot, where(doubtful, judge(f, task, slot.held_value, found, doubtful), solution_in(slot)))
    return False


@inline
def _first_step(f: FluidRecord, task: Task, slot: Slot, active: Flag) -> bool:
    """Correct the slot's guess, and say whether that plainly finished every lane."""
    point = point_in_place(task.equation, fields_of(slot))
    at, held_value, target = _Start(slot.T, slot.p, slot.v), slot.held_value, slot.target
    dT, drho = _step(f.J, task, held_value, target, point, at)
    found = _after_last_step(f, task, held_value, target, point, at, dT, drho)
    bounds = bounds_by_key(f.phase_bounds, bounds_key_of(slot))
    phase, is_plain = plain_phase(f, bounds, found.T, found.rho, found.p, found.p_rho)
    is_plain = active & is_plain & _is_trusted(f, task, held_value, found, phase)
    if task.wanted_fields & (1 << V_ | 1 << H_ | 1 << S_):
        slot.v, slot.h, slot.s = 1.0 / found.rho, found.h, found.s
    if any_of(~is_plain):
        closing_in = active & (found.error > 0.0) & (found.error < _CLOSING_IN)
        slot.T = where(is_plain | closing_in, found.T, at.T)
        slot.p = where(is_plain, found.p, where(closing_in, found.rho, at.rho))
        slot.code = where(is_plain, phase, where(closing_in, float(MORE_STEPS), slot.code))
        doubtful = active & ~is_plain & ~closing_in
        return any_of(doubtful) and judge_first_step(f, task, slot, point, at, doubtful)
    slot.T, slot.p, slot.code = found.T, found.p, phase
    return True


@entry
def newton_step(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """The stage FIRST_STEP."""
    all_finished = True
    for k in range(count):
        # These do not wait for the equation, so they go first. The bounds hold for any T that a converged step reaches.
        slot = slots[k]
        slot.v, slot.Q = 1.0 / slot.p, bounds_key(f.phase_bounds, slot.T * (1.0 - _LAST_STEP_IN_THIN_GAS))
    for k in range(count):
        fetch_ahead(task, k)
        active = slots[k].code == FIRST_STEP
        all_finished &= takes_pack(active, part_packs) and _first_step(f, task, slots[k], active)
    return all_finished


@entry
def newton_stage(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stages MORE_STEPS and SOLVE. They differ in how many steps they take, and in what comes next."""
    most_steps = _FEW_STEPS if task.stage == MORE_STEPS else MOST_STEPS
    return judge(
        f, task, held_value, newton(f, task, held_value, target, guess.T, guess.rho, most_steps, active), active
    )
