"""First guesses of T and density on an isobar. They affect speed alone: `newton` accepts only a verified state."""

from typing import Any

from .._simd import Flag, Real, any_of, clip, horner, inline, inverse, log, maximum, minimum, where
from .cells import GAS_H, GAS_S, LIQUID_H, LIQUID_S, cell_at, gas_density, guided, liquid_density
from .layout import H_, S_, V_
from .saturation import Dome, ends


@inline
def gas_temperature(f: Any, dome: Dome, p: Real, second: int, b: Real) -> Real:
    """Extrapolate from the saturated vapour, whose departure from the ideal gas raises its heat capacity."""
    T_g = dome.T_g
    departure = f.R * T_g - dome.p_g * dome.v_g
    if second == V_:
        return maximum(p * b * T_g / (f.R * T_g - departure * minimum(dome.v_g / b, 1.0)), T_g)
    # The mean heat capacity is taken at a typical superheat.
    over_cp = T_g * inverse(T_g * (f.cp_base + 1.1 * f.cp_slope * T_g) + 9.5 * departure)
    if second == H_:
        return T_g + maximum(b - dome.h_g, 0.0) * over_cp
    rise = b - dome.s_g
    if any_of(p != dome.p_g):
        rise = rise + f.R * log(p / dome.p_g)
    return T_g * horner(maximum(rise, 0.0) * over_cp, (1.0, 1.0, 0.5, 1 / 6))


@inline
def liquid_temperature(f: Any, dome: Dome, second: int, b: Real) -> Real:
    """Interpolate between the coldest liquid and the saturated one."""
    if second == V_ and f.true_liquid:  # an isochore is nearly straight, and from this side it never meets the dome
        return dome.T_f
    cold = f.h_cold if second == H_ else f.s_cold if second == S_ else f.v_cold
    share = clip((b - cold) * inverse(ends(dome, second)[0] - cold), 0.0, 1.0)
    if second == S_:
        share = share - share * (1.0 - share) * 0.3 * (1.0 - f.T_min * inverse(dome.T_f))
    elif second == V_:
        share = clip(share * dome.v_f / b, 0.0, 1.0)
    return f.T_min + (dome.T_f - f.T_min) * share


@inline
def refined(f: Any, T: Real, p: Real, second: int, b: Real, liquid: Flag, gas: Flag) -> tuple[Real, Real]:
    """A Newton step on the coarse tables, which costs a fraction of one on the equation, and the density there."""
    if second == V_:
        return T, 1.0 / b
    if second == H_:
        table = where(liquid, float(LIQUID_H), float(GAS_H))
    else:
        table, b = where(liquid, float(LIQUID_S), float(GAS_S)), where(liquid, b, b + f.R * log(p))
    value, slope, reach = guided(f, table, T, p)
    better = where(reach <= 1.5, T + clip((b - value) * inverse(slope), -0.3 * T, 0.3 * T), T)
    # The gas's cell is that of the old T, which is near enough and need not wait for the step.
    rho = gas_density(f, cell_at(f, T), better, p) if any_of(gas) else T
    return better, where(liquid, liquid_density(f, better, p), rho) if any_of(liquid) else rho
