"""Flashes that must find the temperature: (p,h), (p,s), (p,v), (h,s) and (u,v).

Each settles the dome by the lever rule, then hands a guess to Newton's method. A lane where that finds no real state
keeps the code NO_SOLUTION, for `rescue`.
"""

from __future__ import annotations

from typing import Any

from .._simd import Real, any_of, clip, exp, horner, inline, inverse, like, log, maximum, minimum, where
from .._simd.memory import gather
from .dome_solver import solve_dome
from .domain import cell_of, checked, failure, input_code
from .eos import point_at
from .layout import H_, NO_SOLUTION, P_, P_TOO_HIGH, ROUNDING, S_, SOLVED, T_TOO_LOW, U_, UNDERDETERMINED, V_, Solution
from .linking import entry
from .liquid import solve_liquid
from .newton import newton
from .saturation import Dome, dome_at_p, ends, mixture, sides, tolerance


@inline
def _gas_guess(f: Any, dome: Dome, p: Real, second: int, b: Real) -> tuple[Real, Real]:
    """Extrapolate from the saturated vapour, with a departure from the ideal gas that fades as T^-3."""
    inverse_T_g = inverse(dome.T_g)
    departure = 1.0 - dome.p_g * dome.v_g * inverse_T_g * (1.0 / f.R)
    cp = f.cp_base + f.cp_slope * dome.T_g
    if second == V_:
        return maximum(p * b / (f.R * (1.0 - departure * minimum(dome.v_g / b, 1.0))), dome.T_g), 1.0 / b
    rise = (b - dome.h_g) * inverse_T_g if second == H_ else b - dome.s_g
    if second == S_ and any_of(p != dome.p_g):
        rise = rise + f.R * log(p / dome.p_g)
    # x is the rise of T relative to T_g; one pass estimates it, and a second refines the mean heat capacity.
    x = maximum(rise, 0.0) * inverse(cp + 5.0 * f.R * departure)
    fading = inverse(1.0 + x * (1.2 + 6.0 * departure))
    x = maximum(rise, 0.0) * inverse(cp + 0.5 * f.cp_slope * dome.T_g * minimum(x, 1.0) + 8.5 * f.R * departure * fading * (1.0 + 2.0 * departure))
    if second == S_:
        x = x * horner(x, (1.0, 0.5, 1 / 6, 1 / 24))
    T = dome.T_g * (1.0 + x)
    growth = horner(x, (1.0, 3.5 + 6.0 * departure, 4.0, 3.0))
    return T, p * growth * inverse(f.R * T * (growth - departure))


@inline
def _liquid_guess(f: Any, dome: Dome, second: int, b: Real) -> Real:
    """Interpolate T between the coldest liquid and the saturated one."""
    cold = f.h_cold if second == H_ else f.s_cold if second == S_ else f.v_cold
    share = clip((b - cold) * inverse(ends(dome, second)[0] - cold), 0.0, 1.0)
    if second == S_:
        share = share - share * (1.0 - share) * 0.3 * (1.0 - f.T_min * inverse(dome.T_f))
    elif second == V_:
        share = clip(share * dome.v_f / b, 0.0, 1.0)
    return f.T_min + (dome.T_f - f.T_min) * share


@entry
def flash_isobaric(f: Any, p: Real, second: int, b: Real) -> Solution:
    """(p,h), (p,s) or (p,v)."""
    fault = input_code(f, P_, p, second, b)
    dome = dome_at_p(f, clip(p, f.p_sat_min, f.p_dome))
    cold, hot, Q = sides(f, dome, second, b)
    single = fault == 0.0
    reaches_dome = p >= f.p_sat_min * (1.0 - ROUNDING)
    above_dome = p >= f.p_dome if f.true_liquid else p > f.p_dome * (1.0 + ROUNDING)
    wet = single & reaches_dome & ~above_dome & ~cold & ~hot
    # Compression can lift a liquid's h a little above that of the hottest saturated liquid.
    cold = single & reaches_dome & (cold | (above_dome & (Q < 0.1)))
    state = failure(like(p, NO_SOLUTION))
    if any_of(wet):
        state = where(wet, mixture(dome, Q), state)
        fault = where(wet & (state.T < f.T_min * (1.0 - SOLVED)), T_TOO_LOW, fault)
        single = single & ~wet
    T, rho = _gas_guess(f, dome, p, second, b)
    if any_of(cold):
        T_liquid = _liquid_guess(f, dome, second, b)
        if f.true_liquid:
            T = where(cold, T_liquid, T)
            if second != V_:
                rho = where(cold, gather(f.cell_rho_liquid, cell_of(f, T_liquid)), rho)
        else:
            liquid = solve_liquid(f, P_, p, second, b, T_liquid, cold)
            # Above the dome a dense gas can have the enthalpy of a liquid, so the equation gets its turn.
            settled = cold & ((liquid.code >= 0.0) | ~above_dome)
            state, single = where(settled, liquid, state), single & ~settled
            T, rho = where(cold, 1.02 * f.T_critical, T), where(cold, 0.9 * f.rho_max, rho)
    if any_of(single):
        state = where(single, newton(f, P_, p, second, b, T, rho, single), state)
    return checked(state, fault)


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
