"""Flashes that must find the temperature: (p,h), (p,s), (p,v), (h,s) and (u,v).

Each settles the dome by the lever rule, then hands a guess to Newton's method. A lane where that finds no real state
keeps the code NO_SOLUTION, for `rescue`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from .._simd import Flag, Real, any_of, clip, exp, inline, like, log, maximum, minimum, sqrt, where
from .cells import Isobar, isobar_at
from .domain import checked, failure, input_code
from .dome_solver import solve_dome
from .eos import point_at
from .guesses import gas_temperature, gas_temperature_from_volume, liquid_temperature, refined
from .layout import H_, NO_SOLUTION, P_, P_TOO_HIGH, ROUNDING, S_, SOLVED, T_TOO_LOW, U_, UNDERDETERMINED, V_, Solution
from .linking import entry
from .liquid import solve_liquid
from .newton import newton
from .saturation import depth_of, dome_at, dome_at_p, ends, mixture, sides, tolerance


class Region(NamedTuple):
    number: Real


@inline
def _is_surely_gas(isobar: Isobar, second: int, b: Real) -> Flag:
    return b > (isobar.h_gas if second == H_ else isobar.s_gas)


@entry
def region_of(f: Any, p: Real, second: int, b: Real) -> Region:
    """0, 1 or 2 as `flash_isobaric` would take its liquid, two-phase or gas route, roughly."""
    if second == V_:
        cold, hot, _ = sides(f, dome_at_p(f, clip(p, f.p_sat_min, f.p_dome)), second, b)
    else:
        isobar = isobar_at(f, depth_of(f, p))
        cold, hot = b < (isobar.h_f if second == H_ else isobar.s_f), _is_surely_gas(isobar, second, b)
    return Region(where(cold, 0.0, where(hot | (p > f.p_dome), 2.0, 1.0)))


@entry
def flash_isobaric(f: Any, p: Real, second: int, b: Real) -> Solution:
    """(p,h), (p,s) or (p,v)."""
    fault, depth = input_code(f, P_, p, second, b), depth_of(f, p)
    state, single = failure(like(p, NO_SOLUTION)), fault == 0.0
    T, cold, dense, needs_dome = like(p, f.T_critical), like(p, False), like(p, False), True
    if second != V_:
        isobar = isobar_at(f, depth)
        T = gas_temperature(f, isobar, depth, second, b)
        needs_dome = any_of(single & ~_is_surely_gas(isobar, second, b))
    if needs_dome:
        dome = dome_at(f, sqrt(maximum(depth, f.w_dome * f.w_dome)), clip(p, f.p_sat_min, f.p_dome))
        cold, hot, Q = sides(f, dome, second, b)
        reaches_dome = p >= f.p_sat_min * (1.0 - ROUNDING)
        above_dome = p >= f.p_dome if f.true_liquid else p > f.p_dome * (1.0 + ROUNDING)
        wet = single & reaches_dome & ~above_dome & ~cold & ~hot
        # Compression can lift a liquid's h a little above that of the hottest saturated liquid.
        cold = single & reaches_dome & (cold | (above_dome & (Q < 0.1)))
        if any_of(wet):
            state = where(wet, mixture(dome, Q), state)
            fault = where(wet & (state.T < f.T_min * (1.0 - SOLVED)), T_TOO_LOW, fault)
            single = single & ~wet
        if second == V_:
            T = gas_temperature_from_volume(f, dome, p, b)
        if any_of(cold):
            T = where(cold, liquid_temperature(f, dome, second, b), T)
            if not f.true_liquid:
                liquid = _approximate_liquid(f, p, second, b, T, cold, above_dome)
                # Above the dome a dense gas can have the enthalpy of a liquid, so the equation gets its turn.
                settled = cold & ((liquid.code >= 0.0) | (liquid.code == UNDERDETERMINED) | ~above_dome)
                state, single = where(settled, liquid, state), single & ~settled
                cold, dense = like(p, False), cold
    if any_of(single):
        T, rho = refined(f, T, p, depth, second, b, cold, single & ~cold)
        T, rho = where(dense, 1.02 * f.T_critical, T), where(dense, 0.9 * f.rho_max, rho)
        state = where(single, newton(f, P_, p, second, b, T, rho, single), state)
    return checked(state, fault)


@inline
def _approximate_liquid(f: Any, p: Real, second: int, b: Real, T: Real, cold: Flag, above_dome: Flag) -> Solution:
    liquid = solve_liquid(f, P_, p, second, b, T, cold)
    if second == V_:  # a poor liquid correlation can reach volumes that the equation covers too
        both = cold & (liquid.code >= 0.0) & (b * f.rho_max >= 1.0) & above_dome
        if any_of(both):
            edge = point_at(f, like(p, f.T_critical * (1.0 - SOLVED)), 1.0 / b)
            liquid = where(both & (edge.p <= p), failure(like(p, UNDERDETERMINED)), liquid)
    return liquid


@entry
def flash_caloric(f: Any, first: int, a: Real, second: int, b: Real) -> Solution:
    """(h,s) or (u,v)."""
    fault = input_code(f, first, a, second, b)
    single = fault == 0.0
    dome = solve_dome(f, first, a, second, b, single)
    cold, hot, Q = sides(f, dome, second, b)
    a_f, a_g = ends(dome, first)
    surplus = a - (a_f + Q * (a_g - a_f))
    wet = single & ~cold & ~hot & (abs(surplus) <= 4.0 * tolerance(f, first, a))
    state = where(wet, mixture(dome, Q), failure(like(a, NO_SOLUTION)))
    fault = where(wet & (state.T < f.T_min * (1.0 - SOLVED)), T_TOO_LOW, fault)
    fault = where(wet & (state.p > f.p_max * (1.0 + SOLVED)), P_TOO_HIGH, fault)
    single = single & ~wet
    liquid_side = single & (Q < 0.5)
    cv = f.cp_base + f.cp_slope * dome.T_g - f.R
    if first == U_:
        T, rho = dome.T_g + maximum(surplus, 0.0) / cv * where(liquid_side, 0.5, 1.0), 1.0 / b
    else:
        T = maximum(dome.T_g + (a - dome.h_g) / (cv + f.R), dome.T_g)
        rho = minimum(exp((dome.s_g - b + cv * log(T / dome.T_g)) * (1.0 / f.R)) / dome.v_g, 1.3 * f.rho_critical)
        T, rho = where(liquid_side, dome.T_f, T), where(liquid_side, 1.0 / dome.v_f, rho)
    if not f.true_liquid:
        liquid_side = liquid_side & (dome.T_f <= 1.001 * f.T_liquid)
        if first == U_:
            # The approximate liquid shares each of its (u,v) with a two-phase state, which is the physical answer.
            settled = (liquid_side | (fault == T_TOO_LOW)) & (b * f.rho_max * (1.0 + SOLVED) < 1.0)
            fault = where(settled, UNDERDETERMINED, fault)
            single = single & ~settled
            # The liquid correlation and the equation overlap a little on the dense side of the critical point.
            dense = wet & (b * f.rho_critical < 1.0) & (b * f.rho_max * (1.0 + SOLVED) >= 1.0)
            if any_of(dense):
                edge = point_at(f, like(a, f.T_critical * (1.0 - SOLVED)), 1.0 / b)
                fault = where(dense & (edge.h - edge.p * b <= a), UNDERDETERMINED, fault)
        elif any_of(liquid_side):
            liquid = solve_liquid(f, S_, b, H_, a, dome.T_f, liquid_side)
            settled = liquid_side & (liquid.code >= 0.0) & (surplus > 0.0)
            state, single = where(settled, liquid, state), single & ~settled
    if any_of(single):
        state = where(single, newton(f, first, a, second, b, T, rho, single), state)
    return checked(state, fault)
