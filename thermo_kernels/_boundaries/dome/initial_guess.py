"""Where the solvers start when a boundary sends a state on to the equation.

The guesses extend the nearest saturated state by rough rules, such as a constant heat capacity. Their factors are
empirical, and affect only the speed, because the stage BISECT finds what Newton's method misses.
"""

from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, S_, U_, V_
from ..._kernels.solution import SOLVE, Guess, Solution, waiting
from ..._kernels.tolerances import P_MIN, SOLVED
from ..._simd import Flag, Real, clip, exp, inline, like, log, maximum, minimum, where
from .saturation import Dome, ends

BRACKET_MARGIN = 1e-7
"""A bracket reaches this share of the density into the dome, so that it holds the root of a saturated input."""

_MOST_LOG_T_RISE = 6.0  # keeps the exponential from overflowing
_MEAN_T_OVER_DEW_T = 1.1  # the vapour's heat capacity is taken a little above the dew point
_CP_PER_DEPARTURE = 9.5  # a vapour's cp exceeds the ideal gas's by about this times R (1 - Z)
_LEAST_T_OVER_DEW_T = 0.8  # for a gas below the dome's lowest pressure
_COVOLUME = 0.3  # the molecules' own volume, as a share of the critical volume
_ENTROPY_CURVATURE = 0.3  # the liquid's T is not linear in s, but sags below the straight line
_LIQUID_OVER_GAS_CV = 2.0
_LIQUID_PRESSURE_RISE = 8.0  # v (dp/dT) / R along a liquid's isochore; it is 1 in the ideal gas
_DENSEST_GAS = 1.3  # of the critical density


@inline
def between_densities(f: FluidRecord, low: Real, high: Real) -> Solution:
    """Send a state of known T on to SOLVE, with a bracket. Zero and infinity stand for the ends of the range."""
    thinnest, densest = 0.5 * P_MIN / (f.R * f.range.T_max), f.range.rho_max * (1.0 + 2.0 * SOLVED)
    return waiting(like(low, SOLVE), maximum(low, thinnest), minimum(high, densest))


@inline
def starting_at(T: Real, rho: Real, guess: Guess) -> Solution:
    """Send the state on to SOLVE, from the guess of an earlier stage if there is one, and else from T and rho."""
    guessed = guess.T > 0.0
    return waiting(like(T, SOLVE), where(guessed, guess.T, T), where(guessed, guess.rho, rho))


@inline
def _heated(name: int, T: Real, surplus: Real, heat_capacity: Real) -> Real:
    """The temperature after s, h or u has risen by `surplus` at a constant heat capacity."""
    return T * exp(minimum(surplus / heat_capacity, _MOST_LOG_T_RISE)) if name == S_ else T + surplus / heat_capacity


@inline
def gas_on_isobar(f: FluidRecord, dome: Dome, p: Real, sought: int, target: Real) -> tuple[Real, Real]:
    """Guess T and rho of a gas. `dome` is at p, or at the nearest pressure that has a saturated vapour."""
    T_g, estimates = dome.T_g, f.estimates
    departure = 1.0 - dome.p_g * dome.v_g / (f.R * T_g)
    if sought == V_:
        return maximum(p * target / (f.R * (1.0 - departure * minimum(dome.v_g / target, 1.0))), T_g), 1.0 / target
    surplus = target - ends(dome, sought)[1] + (f.R * log(p / dome.p_g) if sought == S_ else like(p, 0.0))
    ideal_cp = estimates.cp_base + _MEAN_T_OVER_DEW_T * estimates.cp_slope * T_g
    heat_capacity = ideal_cp + f.R * (_CP_PER_DEPARTURE * departure - (sought == U_))
    T = _heated(sought, T_g, surplus, heat_capacity)
    T = clip(T, T_g * where(p < dome.p_g, _LEAST_T_OVER_DEW_T, 1.0), f.range.T_max)
    ratio = T_g / T  # the departure from the ideal gas fades with about its cube
    Z = 1.0 - departure * ratio * ratio * ratio * minimum(p / dome.p_g, 1.0)
    return T, 1.0 / (Z * f.R * T / p + _COVOLUME / f.critical.rho * clip(p / dome.p_g - 1.0, 0.0, 1.0))


@inline
def liquid_temperature(f: FluidRecord, dome: Dome, sought: int, target: Real) -> Real:
    """Guess T of a liquid, by interpolating between the liquid at T_min and the saturated liquid of `dome`."""
    T_min, estimates = f.range.T_min, f.estimates
    at_T_min = estimates.s_cold if sought == S_ else estimates.v_cold if sought == V_ else estimates.h_cold
    share = clip((target - at_T_min) / (ends(dome, sought)[0] - at_T_min), 0.0, 1.0)
    if sought == S_:
        share = share - share * (1.0 - share) * _ENTROPY_CURVATURE * (1.0 - T_min / dome.T_f)
    elif sought == V_:  # the density is closer to linear in T than the volume is
        share = clip(share * dome.v_f / target, 0.0, 1.0)
    return T_min + (dome.T_f - T_min) * share


@inline
def off_the_dome(
    f: FluidRecord, task: Task, dome: Dome, held_value: Real, target: Real, surplus: Real, liquid: Flag
) -> tuple[Real, Real]:
    """Guess T and rho on an isochore or an isentrope. `dome` and `surplus` are those of `lever_rule.meet_dome`."""
    cv = f.estimates.cp_base + f.estimates.cp_slope * dome.T_g - f.R
    if task.held == V_:
        heat_capacity = cv + f.R * (task.sought == H_) * where(liquid, _LIQUID_PRESSURE_RISE, 1.0)
        heat_capacity = heat_capacity * where(liquid, _LIQUID_OVER_GAS_CV, 1.0)
        return _heated(task.sought, dome.T_g, maximum(surplus, 0.0), heat_capacity), 1.0 / held_value
    s, h = held_value, target
    T = maximum(dome.T_g + (h - dome.h_g) / (cv + f.R), dome.T_g)
    rho = minimum(exp((dome.s_g - s + cv * log(T / dome.T_g)) * (1.0 / f.R)) / dome.v_g, _DENSEST_GAS * f.critical.rho)
    return where(liquid, dome.T_f, T), where(liquid, 1.0 / dome.v_f, rho)
