"""Newton's method in (T, rho) for any two properties. Unlike (T,p), most pairs stay regular at the critical point."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._kernels.codes import (
    GAS,
    H_,
    LIQUID,
    P_,
    P_MIN,
    POLISH,
    REFINE,
    REFUSE,
    RESCUE,
    ROUNDING,
    S_,
    SOLVE,
    T_,
    U_,
    V_,
    Solution,
    waiting,
)
from .._kernels.domain import range_code
from .._kernels.equation import point_at
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task
from .._models.contract import Point
from .._simd import Flag, Real, any_of, clip, inline, inverse, like, maximum, minimum, where
from .acceptance import phase_at, single_phase

MOST_STEPS = 25
_JUST_OUTSIDE = 0.01  # of T or p; so far beyond its range an equation is still sound enough to say why a state fails


class Iterate(NamedTuple):
    """After the last step, which is applied to first order. `error` is how far that step was too long."""

    T: Real
    rho: Real
    p: Real
    h: Real
    s: Real
    p_rho: Real
    p_T: Real
    error: Real


@inline
def linearised(f: FluidRecord, name: int, point: Point, T: Real, rho: Real, v: Real) -> tuple[Real, Real, Real]:
    """A property, and its derivatives by log T and by log rho."""
    p_by_T, p_by_rho = T * point.p_T, rho * point.p_rho
    if name == P_:
        return point.p, p_by_T, p_by_rho
    if name == S_:
        return point.s, point.cv, -f.J * point.p_T * v
    if name == V_:
        return v, like(v, 0.0), -v
    if name == T_:
        return T, T, like(v, 0.0)
    h_by_T, h_by_rho = T * point.cv + f.J * v * p_by_T, f.J * v * (p_by_rho - p_by_T)
    if name == H_:
        return point.h, h_by_T, h_by_rho
    return point.h - point.p * v, h_by_T - v * p_by_T, h_by_rho + v * (point.p - p_by_rho)


@inline
def _longest_step(f: FluidRecord, first: int, T: Real, rho: Real) -> Real:
    """The error is the square of the last step times a curvature, which grows with density."""
    thin = rho < 0.25 * f.rho_critical
    # Without p among the inputs, a liquid's stiffness turns an error in its density into a large one in p.
    dense = like(T, 5e-7) if first == P_ else where(rho < 1.5 * f.rho_critical, 2e-7, 5e-8)
    # Non-analytic terms vary on the scale of the distance from the critical temperature.
    near_critical = 1e-11 + abs(T - f.T_critical) * (1e-4 / f.T_critical)
    return where(thin, 2e-6, minimum(dense, where(abs(rho - f.rho_critical) < f.rho_critical, near_critical, 1.0)))


@entry
def newton(f: FluidRecord, task: Task, a: Real, b: Real, T: Real, rho: Real, most: int, active: Flag) -> Iterate:
    """A finished lane is frozen, so no result depends on its neighbours."""
    first, second = task.first, task.second
    coldest, hottest, densest = 0.8 * f.T_lowest, 1.2 * f.T_max, 1.1 * f.rho_max
    T = a if first == T_ else clip(T, coldest, hottest)
    rho = inverse(a if first == V_ else b) if V_ in (first, second) else clip(rho, 1e-60, densest)
    pinned = like(T, False)
    for iteration in range(most):
        point, v = point_at(f, T, rho), inverse(rho)
        a_here, a_by_T, a_by_rho = linearised(f, first, point, T, rho, v)
        b_here, b_by_T, b_by_rho = linearised(f, second, point, T, rho, v)
        scale = inverse(a_by_T * b_by_rho - a_by_rho * b_by_T)
        dT = ((a - a_here) * b_by_rho - (b - b_here) * a_by_rho) * scale
        drho = ((b - b_here) * a_by_T - (a - a_here) * b_by_T) * scale
        size, longest = maximum(abs(dT), abs(drho)), _longest_step(f, first, T, rho)
        active = active & (size > longest) & (size < 1e30)
        if iteration == most - 1 or not any_of(active):
            break
        damping = minimum(1.0 / maximum(abs(dT) * (1 / 0.3), maximum(drho, -2.0 * drho)), 1.0)
        proposed = T + T * dT * damping
        outside = (proposed < coldest) | (proposed > hottest)
        active, pinned = active & ~(pinned & outside & (abs(drho) < 0.01)), outside
        T = where(active, clip(proposed, coldest, hottest), T)
        rho = where(active, minimum(rho + rho * drho * damping, densest), rho)

    p = a if first == P_ else b if second == P_ else point.p + T * point.p_T * dT + rho * point.p_rho * drho
    s_change = point.cv * dT - f.J * point.p_T * v * drho
    h = point.h + T * s_change + f.J * v * (p - point.p)
    error = where(point.cv > 0.0, size - longest, np.nan)
    return Iterate(T + T * dT, rho + rho * drho, p, h, point.s + s_change, point.p_rho, point.p_T, error)


@inline
def is_extrapolated(f: FluidRecord) -> bool:
    return f.frost_constant > -np.inf


@inline
def _has_a_better_twin(f: FluidRecord, task: Task, found: Iterate, phase: Real) -> Flag:
    """Whether another state may have the same inputs, and be the answer."""
    if task.first == P_ and task.second == V_:  # below a density maximum, the warmer twin is the answer
        return (phase == LIQUID) & (found.p_T < 0.0)
    if task.first != T_ or task.second == P_:
        return like(phase, False)
    anomalous = (phase == LIQUID) & (found.T < f.T_anomaly)
    if task.second == S_:
        return anomalous
    # Along an isotherm h and u fall, and then rise again; in thin gas they hardly change at all.
    # In some cold gases, and beyond an equation's stated range, they may also rise first.
    fall = found.T * found.p_T - (found.p if task.second == U_ else found.rho * found.p_rho)
    return anomalous | (found.T < f.T_bulge) | ~(fall > 1e-5 * found.rho * f.R * found.T) | is_extrapolated(f)


@entry
def by_newton(f: FluidRecord, task: Task, a: Real, b: Real, T: Real, rho: Real, active: Flag) -> Solution:
    """The stages POLISH, REFINE and SOLVE, which differ in their patience."""
    stage = task.stage
    found = newton(f, task, a, b, T, rho, 1 if stage == POLISH else 8 if stage == REFINE else MOST_STEPS, active)
    converged = active & (found.error <= 0.0)
    phase, p = phase_at(f, task, found.T, found.rho, found.p, found.p_rho, converged)
    state = single_phase(f, found.T, found.rho, p, found.h, found.s, phase)
    sound = converged & (phase >= 0.0) & ~_has_a_better_twin(f, task, found, phase)
    if task.first == P_:  # below the dome's pressures a liquid is superheated, if too slightly for its density to tell
        sound = sound & ((phase != LIQUID) | (a >= f.p_sat_min * (1.0 - ROUNDING)))
    if not any_of(active & ~(sound & (state.code >= 0.0))):
        return state
    if stage == SOLVE:
        near = (range_code(f, found.T, maximum(p, P_MIN), phase, _JUST_OUTSIDE) >= 0.0) & (p > 0.0)
        sound = sound & (near | ((phase == GAS) & (found.T < f.T_min)))  # so thin a gas is sound however cold
        return where(sound, state, waiting(like(T, RESCUE), T, rho))
    closing_in = (found.error > 0.0) & (found.error < 0.2) & (stage == POLISH)
    usable = closing_in | (converged & (found.p_rho > 0.0))
    onward = waiting(where(closing_in, float(REFINE), float(REFUSE)), where(usable, found.T, np.nan), found.rho)
    return where(sound & (state.code >= 0.0), state, onward)
