"""Flashes at a given temperature: (T,p), (T,v) and (T,s)."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._simd import Flag, Real, any_of, clip, exp, inline, like, maximum, minimum, sqrt, where
from .cells import cell_at, gas_density, liquid_density
from .domain import above_ceiling, checked, failure, gas_code, in_range, input_code, single_phase
from .dome_solver import solve_dome
from .eos import Root, density_at, point_at
from .layout import (
    LIQUID,
    LIQUID_OUT_OF_RANGE,
    NEAR_CRITICAL,
    P_,
    P_MIN,
    P_TOO_HIGH,
    P_TOO_LOW,
    ROUNDING,
    SOLID,
    SOLVED,
    T_,
    TOO_DENSE,
    UNDERDETERMINED,
    V_,
    Solution,
)
from .linking import entry
from .liquid import liquid_at, liquid_state
from .saturation import dome_at_p, dome_at_T, mixture, sides


@entry
def flash_Tp(f: Any, T: Real, p: Real) -> Solution:
    cell = cell_at(f, T)
    guess = gas_density(f, cell, T, p)
    if any_of(~((p < cell.p_gas) & in_range(f, T_, T) & in_range(f, P_, p))):
        fault = input_code(f, T_, T, P_, p)
        return _flash_Tp_anywhere(f, T, p, fault, ~(p < cell.p_gas) & (fault == 0.0), guess, cell.rho_gas)
    root = density_at(f, T, p, minimum(guess, cell.rho_gas), 0.0, cell.rho_gas, False, True)
    code = where(root.v > 0.0, gas_code(f, T, p), TOO_DENSE)
    return checked(Solution(T, p, root.v, root.h, root.s, like(T, np.nan), code), code)


@inline
def _flash_Tp_anywhere(f: Any, T: Real, p: Real, fault: Real, doubtful: Flag, guess: Real, high: Real) -> Solution:
    """The same for a pack in which the coarse tables cannot vouch that every lane is gas."""
    dome = dome_at_T(f, T)
    subcritical = doubtful & (T < f.T_critical * (1.0 - ROUNDING))
    condensed = subcritical & (p > dome.p_g * (1.0 + ROUNDING))
    in_dome = subcritical & (T <= f.T_dome)
    one_branch = doubtful & (T < f.T_loop)
    high = where(
        doubtful,
        where(in_dome, (1.0 + 1e-7) / dome.v_g, where(one_branch, f.rho_branch, f.rho_max * (1.0 + SOLVED))),
        high,
    )
    rho, low = minimum(guess, high), like(T, 0.0)
    fault = where(doubtful & above_ceiling(f, T, p, ROUNDING), SOLID, fault)
    active = fault == 0.0
    if f.true_liquid:
        low, high = where(condensed, (1.0 - 1e-7) / dome.v_f, low), where(condensed, f.rho_max, high)
        rho = where(condensed, maximum(liquid_density(f, T, p), low), rho)
        one_branch = one_branch & ~condensed
    else:
        active = active & ~condensed
    root = Root(like(T, np.nan), T, T)
    if any_of(active):
        root = density_at(f, T, p, where(active, rho, np.nan), low, high, one_branch, active)
    past_loop = one_branch & ~subcritical & ~(root.v > 0.0)
    if any_of(past_loop):
        top = f.rho_max * (1.0 + SOLVED)
        root = where(
            past_loop,
            density_at(f, T, p, where(past_loop, 0.5 * (high + top), np.nan), 0.0, top, False, past_loop),
            root,
        )
    unsolved = where(subcritical & (f.rho_branch >= f.rho_critical), NEAR_CRITICAL, TOO_DENSE)
    code = where(root.v > 0.0, where(condensed, LIQUID, gas_code(f, T, p)), unsolved)
    state = Solution(T, p, root.v, root.h, root.s, like(T, np.nan), code)
    if not f.true_liquid and any_of(condensed):
        state = where(condensed, liquid_state(f, liquid_at(f, T), T, p, ROUNDING), state)
        wet = condensed & in_dome & (p <= dome.p_f * (1.0 + ROUNDING))
        if any_of(wet):  # between the dew and bubble pressures of a blend
            glide = dome_at_p(f, p)
            state = where(wet, mixture(glide, clip((T - glide.T_f) / (glide.T_g - glide.T_f), 0.0, 1.0)), state)
    return checked(state, fault)


@inline
def _density_from_entropy(f: Any, T: Real, s: Real, rho: Real, low: Real, high: Real, active: Flag) -> Real:
    """Newton's method in log rho, in which an ideal gas's entropy is linear, falling back on bisection."""
    bottom, top = low, high
    for _ in range(120):
        point = point_at(f, T, rho)
        # Beyond the vapour branch, or far above the highest pressure, the equation says nothing about the entropy.
        lost = (~(point.p_rho > 0.0) & ((T < f.T_critical) | (rho > 1.2 * f.rho_critical))) | (point.p > 1.2 * f.p_max)
        lost = lost | above_ceiling(f, T, point.p, 1e-2)
        too_dense = (point.s < s) | (lost & (rho > low))
        out_of_range = (point.p > f.p_max * (1.0 + 1e-6)) | above_ceiling(f, T, point.p, 1e-6)
        active = active & ~(out_of_range & ~too_dense)
        low, high = where(active & ~too_dense, rho, low), where(active & too_dense, rho, high)
        step = (point.s - s) * rho / (f.work_factor * point.p_T)
        proposed = clip(rho * exp(step), bottom, top)
        inside = ~lost & (proposed >= low) & (proposed <= high) & (point.p_T > 0.0)
        rho = where(active, where(inside, proposed, sqrt(low * high)), rho)
        active = active & ~(inside & (abs(step) < 1e-9)) & (high - low > 1e-15 * high)
        if not any_of(active):
            break
    return rho


@entry
def flash_isothermal(f: Any, T: Real, second: int, b: Real) -> Solution:
    """(T,v) or (T,s)."""
    fault = input_code(f, T_, T, second, b)
    state = failure(fault)
    single = fault == 0.0
    cold = like(T, False)
    low, high = (
        like(T, 0.5 * P_MIN / (f.R * f.T_max)),
        where(T < f.T_critical, f.rho_branch, f.rho_max * (1.0 + 2.0 * SOLVED)),
    )
    near_dome = single & (T < f.T_critical) & (T <= f.T_dome * (1.0 + ROUNDING))
    if second == V_:
        near_dome = near_dome & ~(b * cell_at(f, T).rho_gas > 1.0 + 1e-9)
    if any_of(near_dome):
        dome = dome_at_T(f, T)
        cold, hot, Q = sides(f, dome, second, b)
        cold, wet = near_dome & cold, near_dome & ~cold & ~hot
        single = single & ~wet
        low, high = where(cold, 1.0 / dome.v_f, low), where(cold, f.rho_max, where(near_dome, 1.0 / dome.v_g, high))
        if f.is_blend and any_of(wet):
            glide = solve_dome(f, T_, T, second, b, wet)
            state = where(wet, mixture(glide, sides(f, glide, second, b)[2]), state)
        else:
            state = where(wet, mixture(dome, Q), state)
        fault = where(wet & (state.p > f.p_max * (1.0 + SOLVED)), P_TOO_HIGH, fault)
        if not f.true_liquid:
            single = single & ~cold
            if second == V_:  # the saturated liquid has the same volume as every compressed liquid at its temperature
                flat = near_dome & (T <= f.T_liquid) & (abs(b - dome.v_f) <= 1e-12 * b)
                code = where(T <= f.T_liquid, UNDERDETERMINED, LIQUID_OUT_OF_RANGE)
                state = where(cold | flat, failure(code), state)
            elif any_of(cold):
                liquid = liquid_at(f, T)
                state = where(cold, liquid_state(f, liquid, T, (liquid.s0 - b) / liquid.v_T, SOLVED), state)
    if any_of(single):
        if second == V_:
            rho = 1.0 / b
        else:
            rho = _density_from_entropy(
                f, T, b, where(cold, low, 0.1 * minimum(high, f.rho_critical)), low, high, single
            )
        point = point_at(f, T, rho)
        found = single_phase(f, T, rho, point.p, point.p_rho, point.h, point.s, single)
        if second != V_:
            # The search ends at a limit when there is no root; which limit is the cause.
            missed = (found.code >= 0.0) & ~(abs(point.s - b) <= 1e-9 * f.R)
            limit = where(point.p > 0.99 * f.p_max, P_TOO_HIGH, where(T < f.T_critical, NEAR_CRITICAL, TOO_DENSE))
            fault = where(single & missed, where(b > point.s, P_TOO_LOW, limit), fault)
        state = where(single, found, state)
    return checked(state, fault)
