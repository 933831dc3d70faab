"""From a solved `Work` to the properties of the whole state, per kilogram."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._kernels.entries import entry
from .._kernels.property_index import H_, P_, S_, T_, V_
from .._kernels.solution import (
    GAS,
    LIQUID,
    P_TOO_HIGH,
    P_TOO_LOW,
    SOLID,
    SUPERCRITICAL,
    T_TOO_HIGH,
    T_TOO_LOW,
    TWO_LIQUIDS,
    TWO_PHASE,
)
from .._kernels.tolerances import P_MIN, SOLVED
from .._simd import Flag, Real, any_of, inline, like, where
from .._simd.memory import stack
from .._simd.structs import Pointer
from .flashes.shared import has_frozen_liquid
from .phases.evaluation import IDEAL_PARTS, caloric, evaluate_residual, ideal_parts_at, reducing_state, set_composition
from .records import MixtureRecord, Work, new_point


class Result(NamedTuple):
    """The fields of a `Solution`; then those of a `Response` and cp0, which hold for one phase and at Q = 0 or 1."""

    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    Q: Real
    code: Real
    p_rho: Real
    p_T: Real
    cv: Real
    pv_by_rho: Real
    energy_by_rho: Real
    cp0: Real


@inline
def value_of(state: Result, name: int) -> Real:
    """T, p, v, h, s or u."""
    if name in (T_, P_):
        return state.T if name == T_ else state.p
    if name in (V_, S_):
        return state.v if name == V_ else state.s
    return state.h if name == H_ else state.h - state.p * state.v


@inline
def range_code(work: Work, T: Real, p: Real, code: Real) -> Real:
    """The code, or the cause if T or p lies outside the range. Either may be NaN."""
    code = where(p > work.p_max * (1.0 + SOLVED), P_TOO_HIGH, where(p < P_MIN, P_TOO_LOW, code))
    return where(T < work.T_min * (1.0 - SOLVED), T_TOO_LOW, where(T > work.T_max * (1.0 + SOLVED), T_TOO_HIGH, code))


@inline
def mean_critical_pressure(m: MixtureRecord, work: Work) -> Real:
    total = like(work.T, 0.0)
    for i in range(m.size):
        total += work.z[i] * m.components[i].p_critical
    return total


@inline
def _phase_code(m: MixtureRecord, work: Work, is_wet: Flag) -> Real:
    """Name the phase, or refuse it. Also make y the phase of the lower reduced density.

    One phase is named as a pure fluid's is, with the reducing temperature and the mean critical pressure for Tc and pc.
    """
    T = work.T
    reduced = reducing_state(m, work.x, T)
    delta_x, p_critical = work.rho_x * reduced.v, mean_critical_pressure(m, work)
    code = where(T < reduced.T_loop, where(delta_x > 1.0, LIQUID, GAS), where(work.p >= p_critical, SUPERCRITICAL, GAS))
    frozen = has_frozen_liquid(m, work, delta_x > 1.0, like(T, False))
    if any_of(is_wet):
        other = reducing_state(m, work.y, T)
        delta_y = work.rho_y * other.v
        both_liquid = (delta_x > 1.0) & (delta_y > 1.0) & (T < reduced.T_loop) & (T < other.T_loop)
        code = where(is_wet, where(both_liquid, TWO_LIQUIDS, TWO_PHASE), code)
        frozen = frozen | has_frozen_liquid(m, work, like(T, False), is_wet & (delta_y > 1.0))
        swapped = is_wet & (delta_y > delta_x)
        for i in range(m.size):
            work.x[i], work.y[i] = where(swapped, work.y[i], work.x[i]), where(swapped, work.x[i], work.y[i])
        work.rho_x, work.rho_y = where(swapped, work.rho_y, work.rho_x), where(swapped, work.rho_x, work.rho_y)
        work.beta = where(swapped, 1.0 - work.beta, work.beta)
    return range_code(work, T, work.p, where(frozen, SOLID, code))


@inline
def _one_phase(m: MixtureRecord, work: Work, x: Pointer[Real], rho: Real, ideal: Pointer[Real]) -> Result:
    """One phase's h and s for each kilogram of the feed, if it held all the moles; and its response."""
    T, R, point, nan = work.T, m.R / work.molar_mass, new_point(rho), like(rho, np.nan)
    set_composition(m, point, x, T)
    point.rho = rho
    DD = evaluate_residual(m, point, work.p)
    here, p_T = caloric(m, point, ideal), rho * m.R * (point.Z - point.DH)
    return Result(
        nan,
        nan,
        nan,
        R * T * here.h,
        R * here.s,
        nan,
        nan,
        R * T * point.kappa,
        p_T,
        R * here.cv,
        R * T * DD,
        R * T * point.DH,
        R * here.cp0,
    )


@entry
def finish(m: MixtureRecord, work: Work, with_energies: bool, active: Flag) -> Result:
    """The state's properties.

    Those of a refused state are not cleared. Without energies, only T, p, v and Q are set.
    """
    T, nan, solved = work.T, like(work.T, np.nan), active & (work.code >= 0.0)
    is_wet = solved & (work.code == TWO_PHASE)
    code = where(solved, _phase_code(m, work, is_wet), work.code)
    beta, vapor_mass = work.beta, like(T, 0.0)
    v, Q = 1.0 / (work.rho_x * work.molar_mass), nan
    if any_of(is_wet):
        for i in range(m.size):
            vapor_mass += work.y[i] * m.components[i].molar_mass
        Q = where(is_wet, where(beta == 1.0, 1.0, beta * vapor_mass / work.molar_mass), nan)
        v = where(is_wet, (1.0 - beta) * v + beta / (work.rho_y * work.molar_mass), v)
    if with_energies and any_of(solved):
        ideal = stack(T, IDEAL_PARTS)
        ideal_parts_at(m, T, ideal)
        own = _one_phase(m, work, work.x, work.rho_x, ideal)
        h, s, cp0 = own.h, own.s, own.cp0
        if any_of(is_wet):
            vapor = _one_phase(m, work, work.y, work.rho_y, ideal)
            h, s = where(is_wet, h + beta * (vapor.h - h), h), where(is_wet, s + beta * (vapor.s - s), s)
            cp0, own = where(is_wet, cp0 + beta * (vapor.cp0 - cp0), cp0), where(is_wet & (beta > 0.5), vapor, own)
        return Result(T, work.p, v, h, s, Q, code, own.p_rho, own.p_T, own.cv, own.pv_by_rho, own.energy_by_rho, cp0)
    return Result(T, work.p, v, nan, nan, Q, code, nan, nan, nan, nan, nan, nan)
