"""First guesses of T and density on an isobar. They affect speed alone: `newton` accepts only a verified state."""

from typing import Any

from .._simd import Flag, Real, any_of, clip, horner, inline, inverse, maximum, minimum, where
from .cells import GAS_H, GAS_S, LIQUID_H, LIQUID_S, Isobar, cell_at, gas_density, guided, liquid_density
from .layout import H_, S_, V_
from .saturation import Dome, ends


@inline
def gas_temperature(f: Any, isobar: Isobar, depth: Real, second: int, b: Real) -> Real:
    """Extrapolate from the saturated vapour to this h or s."""
    if second == H_:
        return isobar.T_g + maximum(b - isobar.h_g, 0.0) * isobar.over_cp
    rise = maximum(b - f.R * depth - isobar.shifted_s_g, 0.0)
    return isobar.T_g * horner(rise * isobar.over_cp, (1.0, 1.0, 0.5, 1 / 6))


@inline
def gas_temperature_from_volume(f: Any, dome: Dome, p: Real, v: Real) -> Real:
    T_g = dome.T_g
    departure = f.R * T_g - dome.p_g * dome.v_g
    return maximum(p * v * T_g / (f.R * T_g - departure * minimum(dome.v_g / v, 1.0)), T_g)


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
def refined(f: Any, T: Real, p: Real, depth: Real, second: int, b: Real, liquid: Flag, gas: Flag) -> tuple[Real, Real]:
    """A Newton step on the coarse tables, which costs a fraction of one on the equation, and the density there."""
    if second == V_:
        return T, 1.0 / b
    if second == H_:
        table = where(liquid, float(LIQUID_H), float(GAS_H))
    else:
        table, b = where(liquid, float(LIQUID_S), float(GAS_S)), where(liquid, b, b - f.R * depth)
    value, slope, reach = guided(f, table, T, p)
    better = where(reach <= 1.5, T + clip((b - value) * inverse(slope), -0.3 * T, 0.3 * T), T)
    # The gas's cell is that of the old T, which is near enough and need not wait for the step.
    rho = gas_density(f, cell_at(f, T), better, p) if any_of(gas) else T
    return better, where(liquid, liquid_density(f, better, p), rho) if any_of(liquid) else rho
