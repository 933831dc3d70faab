"""The flash and the derived properties of a coolant. They take the place of a fluid's under the same drivers.

The Gibbs energy is g0(T) + p v(T), so with c the fitted heat capacity:

    h = integral c dT + p (v - T dv/dT)
    s = integral c/T dT - p dv/dT
"""

from __future__ import annotations

import numpy as np

from .._kernels.boundary_calls import Slopes
from .._kernels.entries import entry
from .._kernels.flash_records import Request, Task
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import H_, INDEX, P_, Q_, S_, T_
from .._kernels.solution import (
    BELOW_VAPOR_PRESSURE,
    LIQUID,
    NO_SATURATION,
    P_TOO_HIGH,
    SOLID,
    T_TOO_HIGH,
    T_TOO_LOW,
    TWO_PHASE,
    UNDERDETERMINED,
    Solution,
)
from .._kernels.tolerances import ROUNDING, SOLVED
from .._kernels.valid_range import first_fault, input_fault
from .._simd import Flag, Real, any_of, clip, exp, inline, inverse, like, log, where
from .._simd.memory import stack
from .._simd.structs import Pointer
from .._solvers.properties.derivatives import DERIVATIVES, SLOPE_COUNT, derivative, tabulate
from .._solvers.properties.derived import DERIVATIVES_BIT, FIRST_DERIVED
from .._solvers.slots import Slot, fetch_ahead
from .records import CoolantRecord, Correlation, RangeEnd, Series, coolant_at

_MOST_STEPS = 12
_LAST_STEP = 1e-5  # K; after a step of Newton's this short, the error is at the rounding of T
_CP, _CV, _BETA, _KAPPA, _MU_JT, _MU, _K, _PR = (
    INDEX[name] for name in ("cp", "cv", "beta", "kappa", "mu_JT", "mu", "k", "Pr")
)


@inline
def _value(c: CoolantRecord, series: Series, T: Real) -> Real:
    z, total = (T - c.T_centre) * c.per_T_half_span, like(T, series.coefficients[series.count - 1])
    for i in range(series.count - 2, -1, -1):
        total = total * z + series.coefficients[i]
    return total


@inline
def _correlated(c: CoolantRecord, fit: Correlation, T: Real) -> Real:
    value = _value(c, fit.series, T)
    if fit.pole_factor or fit.log_factor:
        y = 1.0 / (T + fit.T_shift)
        value = value + (fit.log_factor * log(y + y * y) if fit.log_factor else fit.pole_factor * y)
    return exp(value) if fit.is_logarithm else value


@inline
def _volume(c: CoolantRecord, T: Real) -> tuple[Real, Real]:
    """v and dv/dT."""
    v = 1.0 / _value(c, c.rho, T)
    return v, -_value(c, c.rho_by_T, T) * v * v


@inline
def _h_by_T(c: CoolantRecord, T: Real, p: Real, v: Real, v_by_T: Real) -> Real:
    """The true slope of h along an isobar, c - p T d2v/dT2."""
    v_by_T2 = -v * (2.0 * _value(c, c.rho_by_T, T) * v_by_T + _value(c, c.rho_by_T2, T) * v)
    return _value(c, c.cp, T) - p * T * v_by_T2


@inline
def _h_or_s(c: CoolantRecord, name: int, T: Real, p: Real, v: Real, v_by_T: Real) -> Real:
    if name == H_:
        return _value(c, c.h, T) + p * (v - T * v_by_T)
    return _value(c, c.s, T) + c.s_per_log_T * log(T * c.per_T_centre) - p * v_by_T


@inline
def _at_end(end: RangeEnd, name: int, p: Real) -> Real:
    return end.h + end.h_by_p * p if name == H_ else end.s + end.s_by_p * p


@inline
def _temperature(c: CoolantRecord, sought: int, p: Real, target: Real) -> Real:
    """Solve for T at a given h or s by Newton's method, from the straight line between the ends of the range.

    Beyond an end the fits mean nothing, so the result is then that line's.
    """
    lowest, highest = _at_end(c.coldest, sought, p), _at_end(c.hottest, sought, p)
    share = (target - lowest) * inverse(highest - lowest)
    T, active = c.T_min + share * (c.T_max - c.T_min), (share > 0.0) & (share < 1.0)
    for _ in range(_MOST_STEPS):
        v, v_by_T = _volume(c, T)
        step = (target - _h_or_s(c, sought, T, p, v, v_by_T)) * inverse(_h_by_T(c, T, p, v, v_by_T))
        step = step * T if sought == S_ else step
        T, active = where(active, clip(T + step, c.T_min, c.T_max), T), active & (abs(step) > _LAST_STEP)
        if not any_of(active):
            break
    return T


@inline
def _refusal(c: CoolantRecord, task: Task, slot: Slot, T: Real, p: Real, boils: Flag) -> Real:
    """Why a state is refused, if it is."""
    code = where(boils, BELOW_VAPOR_PRESSURE, 0.0)
    if task.sought == Q_:
        code = where(T >= c.T_min_p_sat * (1.0 - ROUNDING), code, NO_SATURATION)
    code = where(T > c.T_max * (1.0 + ROUNDING), T_TOO_HIGH, code)
    code = where(T < c.T_min * (1.0 - ROUNDING), where(T < c.T_freeze, SOLID, T_TOO_LOW), code)
    code = where((p > c.p_max * (1.0 + ROUNDING)) & (task.sought != Q_), P_TOO_HIGH, code)
    return first_fault(
        first_fault(input_fault(task.held, slot.held_value), input_fault(task.sought, slot.target)), code
    )


@inline
def _flash_slot(c: CoolantRecord, task: Task, slot: Slot) -> bool:
    if task.held == T_:
        T, p = slot.held_value, slot.target
    else:
        T, p = _temperature(c, task.sought, slot.held_value, slot.target), slot.held_value
    if task.sought == Q_:
        p, boils = _correlated(c, c.p_sat, T), slot.target != 0.0
        slot.Q, slot.code = slot.target, like(T, TWO_PHASE)
        is_plain = (T >= c.T_min_p_sat) & ~boils
    else:
        boils, slot.code = T > c.T_min_p_sat * (1.0 + ROUNDING), like(T, LIQUID)
        if any_of(boils):
            boils = boils & (p < _correlated(c, c.p_sat, T) * (1.0 - SOLVED))
        is_plain = (p > 0.0) & (p <= c.p_max) & ~boils
    all_plain = not any_of(~(is_plain & (T >= c.T_min) & (T <= c.T_max)))
    if not all_plain:
        refusal = _refusal(c, task, slot, T, p, boils)
        slot.code, T = where(refusal < 0.0, refusal, slot.code), clip(T, c.T_min, c.T_max)
    slot.T, slot.p = T, p
    if task.wanted_fields != 1 << T_:
        slot.v, v_by_T = _volume(c, T)
        slot.h = _h_or_s(c, H_, T, p, slot.v, v_by_T)
        slot.s = _h_or_s(c, S_, T, p, slot.v, v_by_T) if task.wanted_fields & 1 << S_ else slot.h
    return all_plain


@entry
def flash_coolant(f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool) -> bool:
    """The stage GUESS, which finishes every state. Only compiled callers can give a pair that a coolant lacks."""
    c, all_plain = coolant_at(f.boundary.own_record), True
    has_pair = task.sought in (P_, Q_) if task.held == T_ else task.held == P_ and task.sought in (H_, S_)
    for k in range(count):
        fetch_ahead(task, k)
        if has_pair:
            all_plain &= _flash_slot(c, task, slots[k])
        else:
            slots[k].code = like(slots[k].target, UNDERDETERMINED)
    return all_plain and has_pair


@inline
def _slopes(c: CoolantRecord, T: Real, p: Real) -> Slopes:
    """The derivatives by T and by p."""
    (v, v_by_T), zero, one = _volume(c, T), 0.0 * T, 1.0 + 0.0 * T
    h_by_T = _h_by_T(c, T, p, v, v_by_T)
    h_by_p, u_by_T = v - T * v_by_T, h_by_T - p * v_by_T
    return Slopes(one, zero, zero, one, v_by_T, zero, h_by_T, h_by_p, h_by_T / T, -v_by_T, u_by_T, -T * v_by_T)


@inline
def _property(c: CoolantRecord, name: int, state: Solution) -> Real:
    """A derived property, or NaN if a coolant has no such. cp is the fitted heat capacity, as on a data sheet."""
    T = state.T
    if name in (_CP, _CV):
        return _value(c, c.cp, T) + 0.0 * T
    if name in (_MU, _K):
        return _correlated(c, c.mu if name == _MU else c.k, T) + 0.0 * T
    if name == _PR:
        return _correlated(c, c.mu, T) * _value(c, c.cp, T) / _correlated(c, c.k, T) + 0.0 * T
    slopes = _slopes(c, T, state.p)
    if name == _BETA:
        return slopes.v_1 / state.v
    return -slopes.h_2 / slopes.h_1 if name == _MU_JT else 0.0 * T if name == _KAPPA else like(T, np.nan)


@entry
def derive_coolant(f: FluidRecord, request: Request, state: Solution, results: Pointer[Real]) -> int:
    """What `_solvers.properties.derived.derive` is to a fluid."""
    c, slopes = coolant_at(f.boundary.own_record), stack(state.T, SLOPE_COUNT)
    if request.groups & DERIVATIVES_BIT:
        tabulate(state, _slopes(c, state.T, state.p), np.nan, slopes)
    for j in range(request.output_count):
        name = request.outputs[j]
        if name >= FIRST_DERIVED:
            results[j] = derivative(name, state, slopes, slopes) if name >= DERIVATIVES else _property(c, name, state)
    return 0
