"""The two ends of the dome, from the fluid's fitted curves, and mixtures of them."""

from typing import NamedTuple

from ..._kernels.curves import lookup
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, P_, Q_, S_, T_, V_
from ..._kernels.solution import TWO_PHASE, Solution
from ..._kernels.tolerances import ROUNDING
from ..._simd import Flag, Real, any_of, clip, exp, inline, inverse, like, log, maximum, minimum, sqrt, where

CLEAR_OF_THE_DOME = 1e-9
"""A liquid compressed by this much, relatively, is beyond the `tolerance` of the dome's edge in every property."""


class Dome(NamedTuple):
    """Saturated liquid (f) and vapour (g). Only for a blend do their temperatures or pressures differ."""

    T_f: Real
    T_g: Real
    p_f: Real
    p_g: Real
    v_f: Real
    v_g: Real
    h_f: Real
    h_g: Real
    s_f: Real
    s_g: Real


@inline
def top_of_dome(f: FluidRecord) -> float:
    """The critical temperature; but a true mixture's dome reaches a little beyond."""
    return max(f.critical.T, f.saturation.T_sat)


# Both coordinates are square roots of the distance from the top, in which classical equations are analytic.
@inline
def T_coordinate(f: FluidRecord, T: Real) -> Real:
    return sqrt(maximum((top_of_dome(f) - T) / T, 0.0))


@inline
def density_slack(f: FluidRecord, T: Real) -> Real:
    """The relative uncertainty of the saturated densities, which near the critical point are sensitive to rounding."""
    return minimum(1e-7 + 1e-10 / T_coordinate(f, T), 1e-3)


@inline
def depth_of(f: FluidRecord, p: Real) -> Real:
    return log(f.saturation.p_sat / p)


@inline
def p_coordinate(f: FluidRecord, p: Real) -> Real:
    """w; and below its cap, a true mixture's x."""
    return sqrt(maximum(depth_of(f, p), 0.0))


@inline
def dome_at_T(f: FluidRecord, T: Real) -> Dome:
    log_p_f, log_p_g, v_f, Z_g, h_f, h_g, s_f, s_g = lookup(f.saturation.by_T, T_coordinate(f, T))
    p_g = f.critical.p * exp(log_p_g)
    p_f = f.critical.p * exp(log_p_f) if any_of(log_p_f != log_p_g) else p_g
    return Dome(T, T, p_f, p_g, v_f, Z_g * f.R * T * inverse(p_g), h_f, h_g, s_f, s_g)


@inline
def dome_at(f: FluidRecord, coordinate: Real, p: Real) -> Dome:
    T_f, T_g, v_f, Z_g, h_f, h_g, s_f, s_g = lookup(f.saturation.by_p, coordinate)
    return Dome(T_f, T_g, p, p, v_f, Z_g * f.R * T_g * inverse(p), h_f, h_g, s_f, s_g)


@inline
def dome_at_depth(f: FluidRecord, coordinate: Real) -> Dome:
    return dome_at(f, coordinate, f.saturation.p_sat * exp(-coordinate * coordinate))


@inline
def dome_at_p(f: FluidRecord, p: Real) -> Dome:
    return dome_at(f, p_coordinate(f, p), p)


@inline
def ends(dome: Dome, name: int) -> tuple[Real, Real]:
    """A property of the saturated liquid and of the vapour."""
    if name == H_:
        return dome.h_f, dome.h_g
    if name == S_:
        return dome.s_f, dome.s_g
    if name == V_:
        return dome.v_f, dome.v_g
    if name == T_:
        return dome.T_f, dome.T_g
    if name == Q_:
        return like(dome.v_f, 0.0), like(dome.v_f, 1.0)
    return dome.h_f - dome.p_f * dome.v_f, dome.h_g - dome.p_g * dome.v_g


@inline
def tolerance(f: FluidRecord, name: int, value: Real) -> Real:
    """How far a value may lie outside the dome and still be on its edge: several times the error of the curves."""
    if name in (T_, P_):
        return ROUNDING * value
    if name == V_:
        return 4e-12 * value
    return like(value, 1e-11 * (f.R if name == S_ else f.R * f.critical.T))


@inline
def sides(f: FluidRecord, dome: Dome, name: int, value: Real) -> tuple[Flag, Flag, Real]:
    """Whether the value lies on the liquid side of the dome or on the vapour side, and the quality if on neither."""
    liquid, vapor = ends(dome, name)
    slack = tolerance(f, name, value)
    # A saturated state must come back with Q exactly 0 or 1, where heat capacities exist, in spite of rounding.
    Q = where(value > vapor - 0.1 * slack, 1.0, clip((value - liquid) / (vapor - liquid), 0.0, 1.0))
    return value < liquid - slack, value > vapor + slack, where(value < liquid + 0.1 * slack, 0.0, Q)


@inline
def _between(liquid: Real, vapor: Real, Q: Real) -> Real:
    # The vapour may be NaN where the liquid is not, and equal ends must come back exactly.
    return where(Q == 0.0, liquid, where(Q == 1.0, vapor, liquid + Q * (vapor - liquid)))


@inline
def mixture(dome: Dome, Q: Real) -> Solution:
    return Solution(
        _between(dome.T_f, dome.T_g, Q),
        _between(dome.p_f, dome.p_g, Q),
        _between(dome.v_f, dome.v_g, Q),
        _between(dome.h_f, dome.h_g, Q),
        _between(dome.s_f, dome.s_g, Q),
        Q,
        like(Q, TWO_PHASE),
    )
