"""The kernels of an imposed phase. The tables of guesses and Newton's method are a fluid's own; these do the rest.

Above the critical temperature an isotherm has one branch. The gas has all of it, and the liquid has it from the
critical pressure up.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._kernels.boundary_calls import Verdict
from ..._kernels.curves import lookup
from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Request, Task
from ..._kernels.fluid_record import Curves, FluidRecord
from ..._kernels.property_index import P_, S_, T_, V_
from ..._kernels.solution import (
    BEYOND_SPINODAL,
    GAS,
    LIQUID,
    P_TOO_HIGH,
    P_TOO_LOW,
    SOLVE,
    T_TOO_HIGH,
    T_TOO_LOW,
    Guess,
    Solution,
    unsolved,
    with_code,
)
from ..._kernels.tolerances import P_MIN, ROUNDING, SOLVED
from ..._simd import Flag, Real, any_of, clip, exp, inline, like, maximum, minimum, sqrt, where
from ..._simd.structs import Pointer, Record, Ref, viewer
from ..._solvers.methods.acceptance import phase_at, single_phase
from ..._solvers.methods.newton import MOST_STEPS, linearised, newton
from ..._solvers.properties.derived import call_derive

_MOST_STEPS = 120  # enough to bisect from the thinnest gas down to rounding
_LAST_DENSITY_STEP, _LAST_T_STEP, _CLOSED_BRACKET = 1e-9, 1e-6, 1e-14  # all relative
# Toward a spinodal a property changes as a square root, so by at most twice what its slope says. A search ends once a
# wall is this near, relatively, and Newton's step is so many times longer than the way there.
_NEAR_WALL, _OUT_OF_REACH = 0.05, 8.0


class BranchRecord(Record):
    """The `own_record` of this boundary."""

    is_gas: int
    T_of_most_tension: float
    spinodal: Curves
    """Against z: the logarithms of a density on the branch, and of one just past its spinodal."""
    stable: Ref[FluidRecord]
    """The fluid with no phase imposed."""


class _Bracket(NamedTuple):
    """An end is a wall, where the branch or the range ends, until a point beyond the root has replaced it."""

    low: Real
    high: Real
    low_is_wall: Real
    high_is_wall: Real


class Density(NamedTuple):
    rho: Real
    miss: Real
    """Zero at a root. Else it is 1 if the root would be denser than the branch goes, and -1 if thinner."""


_branch_at = viewer(BranchRecord)


@inline
def _densities(f: FluidRecord, T: Real) -> tuple[Real, Real, Flag]:
    """A density on the branch and one past its end; and whether T is supercritical, so that these do not apply."""
    curves = lookup(_branch_at(f.boundary.own_record).spinodal, sqrt(maximum((f.critical.T - T) / T, 0.0)))
    return exp(curves[0]), exp(curves[1]), T >= f.critical.T * (1.0 - ROUNDING)


@entry
def phase_of(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real) -> Verdict:
    """Accept a point of the equation if it is stable and belongs to the branch."""
    _, rho_outside, is_supercritical = _densities(f, T)
    is_stable = (p_rho > where(is_supercritical, -SOLVED * f.R * T, 0.0)) & (point_at(f.equation, T, rho).cv > 0.0)
    if _branch_at(f.boundary.own_record).is_gas:
        return Verdict(where(is_stable & (is_supercritical | (rho <= rho_outside)), GAS, BEYOND_SPINODAL), p)
    is_on_branch = where(is_supercritical, p >= f.critical.p * (1.0 - SOLVED), rho >= rho_outside)
    return Verdict(where(is_stable & is_on_branch, where(is_supercritical, GAS, LIQUID), BEYOND_SPINODAL), p)


@inline
def _narrowed(bracket: _Bracket, x: Real, is_too_high: Flag, is_wall: Flag) -> _Bracket:
    wall = where(is_wall, 1.0, 0.0)
    above, below = (
        _Bracket(bracket.low, x, bracket.low_is_wall, wall),
        _Bracket(x, bracket.high, wall, bracket.high_is_wall),
    )
    return where(is_too_high, above, below)


@inline
def _is_hopeless(bracket: _Bracket, x: Real, step: Real) -> Flag:
    """Whether a root lies beyond a wall, given Newton's relative step from x."""
    way = abs(where(step > 0.0, bracket.high, bracket.low) / x - 1.0)
    heads_for_wall = where(step > 0.0, bracket.high_is_wall, bracket.low_is_wall) > 0.0
    return heads_for_wall & (way < _NEAR_WALL) & (abs(step) > _OUT_OF_REACH * way + _LAST_T_STEP)


@inline
def _inside(bracket: _Bracket, proposed: Real) -> Real:
    """The proposal if it lies within the bracket, and else the middle of that."""
    middle = maximum(sqrt(bracket.low * bracket.high), 0.25 * bracket.high)
    return where((proposed > bracket.low) & (proposed < bracket.high), proposed, middle)


@entry
def density_on_isotherm(f: FluidRecord, T: Real, sought: int, target: Real, active: Flag) -> Density:
    """Newton's method for p or s, safeguarded by bisection. It keeps to the monotonic part on which it starts."""
    rho, rho_outside, is_supercritical = _densities(f, T)
    thinnest, densest = like(T, 0.5 * P_MIN / (f.R * f.range.T_max)), like(T, f.range.rho_max * (1.0 + SOLVED))
    if _branch_at(f.boundary.own_record).is_gas:
        low, high, last_sound = thinnest, where(is_supercritical, densest, minimum(rho_outside, densest)), thinnest
        rho = minimum(rho, target / (f.R * T) if sought == P_ else 0.5 * rho_outside)
    else:
        low, high, last_sound = where(is_supercritical, thinnest, rho_outside), densest, densest
        rho = maximum(rho, 1.01 * rho_outside)
    bracket, miss, direction = _Bracket(low, high, like(T, 1.0), like(T, 1.0)), like(T, 1.0), like(T, 1.0)
    for iteration in range(_MOST_STEPS):
        point = point_at(f.equation, T, rho)
        value, _, slope = linearised(f.J, sought, point, T, rho, 1.0 / rho)
        if iteration == 0 and sought == S_:
            direction = where(slope > 0.0, 1.0, -1.0)
        is_sound, step = (point.p_rho > 0.0) & (point.cv > 0.0) & (direction * slope > 0.0), (target - value) / slope
        bracket = _narrowed(bracket, rho, where(is_sound, step < 0.0, rho > last_sound), ~is_sound)
        last_sound, is_closed = where(is_sound, rho, last_sound), bracket.high - bracket.low < _CLOSED_BRACKET * rho
        has_no_wall = bracket.low_is_wall + bracket.high_is_wall == 0.0
        arrived = is_sound & ((abs(step) < _LAST_DENSITY_STEP) | (is_closed & has_no_wall))
        miss = where(active & is_sound, where(arrived, 0.0, where(step > 0.0, 1.0, -1.0)), miss)
        proposed = rho * (exp(step) if sought == S_ else 1.0 + step)
        proposed = where(arrived & ~is_closed, proposed, _inside(bracket, where(is_sound, proposed, np.nan)))
        hopeless = is_sound & _is_hopeless(bracket, rho, step)
        rho, active = where(active, proposed, rho), active & ~arrived & ~is_closed & ~hopeless
        if not any_of(active):
            break
    return Density(rho, miss)


@inline
def _judged(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, h: Real, s: Real, p_rho: Real) -> Solution:
    return single_phase(f, T, rho, p, h, s, phase_at(f, task, T, rho, p, p_rho, like(T, True))[0])


@inline
def _on_isotherm(f: FluidRecord, task: Task, T: Real, target: Real, active: Flag) -> Solution:
    rho, miss = (
        Density(1.0 / target, like(T, 0.0))
        if task.sought == V_
        else density_on_isotherm(f, T, task.sought, target, active)
    )
    point = point_at(f.equation, T, rho)
    state = _judged(f, task, T, rho, target if task.sought == P_ else point.p, point.h, point.s, point.p_rho)
    if _branch_at(f.boundary.own_record).is_gas:
        cause = where(miss < 0.0, P_TOO_LOW, where(T < f.critical.T, BEYOND_SPINODAL, P_TOO_HIGH))
    else:
        cause = where((miss > 0.0) & (point.p > f.range.p_max), P_TOO_HIGH, BEYOND_SPINODAL)
    return with_code(state, where(miss == 0.0, state.code, cause))


@inline
def _on_isobar(f: FluidRecord, task: Task, p: Real, target: Real, active: Flag) -> Solution:
    """Newton's method in T, safeguarded by bisection, comes near the root. Newton's in T and rho then finishes it."""
    coldest, hottest, nan = like(p, f.range.T_lowest), like(p, f.range.T_max), like(p, np.nan)
    T = clip(like(p, (1.2 if _branch_at(f.boundary.own_record).is_gas else 0.7) * f.critical.T), coldest, hottest)
    high = hottest
    if not _branch_at(f.boundary.own_record).is_gas:
        T = where(p < 0.0, _branch_at(f.boundary.own_record).T_of_most_tension, T)
        high = where(p < f.critical.p * (1.0 - SOLVED), f.critical.T, hottest)
    bracket, T_near, rho_near, last_step, searching = (
        _Bracket(coldest, high, like(p, 1.0), like(p, 1.0)),
        nan,
        nan,
        nan,
        active,
    )
    for _ in range(_MOST_STEPS):
        rho, miss = density_on_isotherm(f, T, P_, p, searching)
        point = point_at(f.equation, T, rho)
        value, by_T, by_rho = linearised(f.J, task.sought, point, T, rho, 1.0 / rho)
        step = where(miss == 0.0, (target - value) / (by_T - by_rho * T * point.p_T / (rho * point.p_rho)), np.nan)
        is_too_hot = where(miss == 0.0, step < 0.0, where(T_near > 0.0, T > T_near, miss < 0.0))
        bracket = where(searching, _narrowed(bracket, T, is_too_hot, miss != 0.0), bracket)
        is_sound, hopeless = searching & (miss == 0.0), searching & _is_hopeless(bracket, T, step)
        T_near, rho_near, last_step = (
            where(is_sound, T, T_near),
            where(is_sound, rho, rho_near),
            where(is_sound, step, last_step),
        )
        is_near = (abs(step) < _LAST_T_STEP) | (bracket.high - bracket.low < SOLVED * T)
        active, searching = active & ~hopeless, searching & ~hopeless & ~is_near
        if not any_of(searching):
            break
        T = _inside(bracket, T + T * step)
    found = newton(f, task, p, target, T_near, rho_near, MOST_STEPS, active & (T_near > 0.0))
    state = _judged(f, task, found.T, found.rho, p, found.h, found.s, found.p_rho)
    cause = where((last_step < 0.0) & (bracket.low == coldest), T_TOO_LOW, BEYOND_SPINODAL)
    cause = where((last_step > 0.0) & (bracket.high == hottest), T_TOO_HIGH, cause)
    return with_code(state, where(active & (T_near > 0.0) & (found.error <= 0.0), state.code, cause))


@entry
def solve_on_branch(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage SOLVE. It needs no guess, and finishes or refuses every state."""
    if task.held == T_:
        return _on_isotherm(f, task, held_value, target, active)
    return _on_isobar(f, task, held_value, target, active)


@entry
def send_on(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stages RANGE_CHECK and BOUNDARY, which have nothing to do here."""
    return unsolved(like(target, SOLVE))


@entry
def derive_as_stable(f: FluidRecord, request: Request, state: Solution, results: Pointer[Real]) -> int:
    """Further properties follow from T and rho as for any state. Those of saturation need the fluid's own dome."""
    stable = _branch_at(f.boundary.own_record).stable
    return call_derive(stable.solvers.derive, stable, request, state, results)
