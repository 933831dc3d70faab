"""Where the solvers start when a boundary sends a state on to the equation. Guesses affect speed alone."""

from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, S_, U_, V_
from ..._kernels.solution import SOLVE, Guess, Solution, waiting
from ..._kernels.tolerances import P_MIN, SOLVED
from ..._simd import Flag, Real, clip, exp, inline, like, log, maximum, minimum, where
from .saturation import Dome, ends


@inline
def between_densities(f: FluidRecord, low: Real, high: Real) -> Solution:
    """On an isotherm. Zero stands for the thinnest gas, and infinity for the densest fluid."""
    thinnest, densest = 0.5 * P_MIN / (f.R * f.range.T_max), f.range.rho_max * (1.0 + 2.0 * SOLVED)
    return waiting(like(low, SOLVE), maximum(low, thinnest), minimum(high, densest))


@inline
def starting_at(T: Real, rho: Real, guess: Guess) -> Solution:
    """Send the state on to SOLVE, from the guess of an earlier stage if there is one, and else from T and rho."""
    guessed = guess.T > 0.0
    return waiting(like(T, SOLVE), where(guessed, guess.T, T), where(guessed, guess.rho, rho))


@inline
def _heated(f: FluidRecord, name: int, T: Real, surplus: Real, heat_capacity: Real) -> Real:
    return T * exp(minimum(surplus / heat_capacity, 6.0)) if name == S_ else T + surplus / heat_capacity


@inline
def gas_on_isobar(f: FluidRecord, dome: Dome, p: Real, name: int, value: Real) -> tuple[Real, Real]:
    """T and rho, from the saturated vapour at the nearest pressure that has one."""
    T_g = dome.T_g
    departure = 1.0 - dome.p_g * dome.v_g / (f.R * T_g)
    if name == V_:
        return maximum(p * value / (f.R * (1.0 - departure * minimum(dome.v_g / value, 1.0))), T_g), 1.0 / value
    surplus = value - ends(dome, name)[1] + (f.R * log(p / dome.p_g) if name == S_ else like(p, 0.0))
    # A vapour's departure from the ideal gas raises its heat capacity.
    cp = f.estimates.cp_base + 1.1 * f.estimates.cp_slope * T_g + f.R * (9.5 * departure - (name == U_))
    T = clip(_heated(f, name, T_g, surplus, cp), T_g * where(p < dome.p_g, 0.8, 1.0), f.range.T_max)
    cooling = T_g / T
    Z = 1.0 - departure * cooling * cooling * cooling * minimum(p / dome.p_g, 1.0)
    # The last factor holds the density back where the molecules' own volume tells.
    return T, 1.0 / (Z * f.R * T / p + 0.3 / f.critical.rho * clip(p / dome.p_g - 1.0, 0.0, 1.0))


@inline
def liquid_temperature(f: FluidRecord, dome: Dome, name: int, value: Real) -> Real:
    """Between the coldest liquid and the saturated one."""
    cold = f.estimates.s_cold if name == S_ else f.estimates.v_cold if name == V_ else f.estimates.h_cold
    share = clip((value - cold) / (ends(dome, name)[0] - cold), 0.0, 1.0)
    if name == S_:
        share = share - share * (1.0 - share) * 0.3 * (1.0 - f.range.T_min / dome.T_f)
    elif name == V_:
        share = clip(share * dome.v_f / value, 0.0, 1.0)
    return f.range.T_min + (dome.T_f - f.range.T_min) * share


@inline
def off_the_dome(
    f: FluidRecord, task: Task, dome: Dome, a: Real, b: Real, surplus: Real, liquid: Flag
) -> tuple[Real, Real]:
    """T and rho on an isochore or isentrope, from where it leaves the dome."""
    cv = f.estimates.cp_base + f.estimates.cp_slope * dome.T_g - f.R
    if task.held == V_:
        heat_capacity = (cv + f.R * (task.sought == H_) * where(liquid, 8.0, 1.0)) * where(liquid, 2.0, 1.0)
        return _heated(f, task.sought, dome.T_g, maximum(surplus, 0.0), heat_capacity), 1.0 / a
    T = maximum(dome.T_g + (b - dome.h_g) / (cv + f.R), dome.T_g)
    rho = minimum(exp((dome.s_g - a + cv * log(T / dome.T_g)) * (1.0 / f.R)) / dome.v_g, 1.3 * f.critical.rho)
    return where(liquid, dome.T_f, T), where(liquid, 1.0 / dome.v_f, rho)
