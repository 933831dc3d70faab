"""The saturated liquid and vapour from a fluid's fitted curves, and where a given value lies between the two.

`_fitting.saturation_curves` describes the curves. Those by temperature have the coordinate z = sqrt(T_top/T - 1), and
those by pressure w = sqrt(ln(p_sat/p)). Both are zero at the top of the dome, and grow toward the triple point. They
are square roots because a classical equation's saturated properties are smooth in these, even at the critical point.
"""

from collections.abc import Callable
from typing import NamedTuple

from ..._kernels.curves import lookup
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, P_, Q_, S_, T_, V_
from ..._kernels.solution import TWO_PHASE, Solution
from ..._kernels.tolerances import ROUNDING
from ..._simd import Flag, Real, any_of, clip, exp, inline, inverse, like, log, maximum, minimum, sqrt, where
from ..._simd.structs import Record, viewer

CLEAR_OF_THE_DOME = 1e-9
"""A liquid that is compressed by this share of its density is beyond the dome's `tolerance` in every property."""

# A miss is the distance of a property from its target. These three are in units of its `tolerance`.
ACCEPTED_MISS = 4.0
"""A wet state that misses its inputs by no more than this is accepted."""
SATURATED_MISS = 0.1
"""A state this close to an edge of the dome is saturated. Its Q must be exactly 0 or 1, or it would have no cp."""
CONVERGED_MISS = 0.02
"""An iteration inside the dome stops at this miss."""

_VOLUME_TOLERANCE = 4e-12  # relative
_ENERGY_TOLERANCE = 1e-11  # of R Tc for h and u, and of R for s

# The relative uncertainty of a saturated density has a constant part, a part that grows as 1/z, and a limit.
_DENSITY_SLACK, _DENSITY_SLACK_TIMES_Z, _MOST_DENSITY_SLACK = 1e-7, 1e-10, 1e-3


class Dome(NamedTuple):
    """The saturated liquid (f) and vapour (g) at one T or one p. Only for a blend does the other of the two differ."""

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
    """The highest temperature of the dome: the critical one, or a true mixture's cricondentherm."""
    return max(f.critical.T, f.saturation.T_sat)


@inline
def T_coordinate(f: FluidRecord, T: Real) -> Real:
    """The coordinate z of the curves by temperature. It is zero above the dome."""
    return sqrt(maximum((top_of_dome(f) - T) / T, 0.0))


@inline
def density_slack(f: FluidRecord, T: Real) -> Real:
    """The relative uncertainty of the saturated densities. Near the critical point they are sensitive to rounding."""
    return minimum(_DENSITY_SLACK + _DENSITY_SLACK_TIMES_Z / T_coordinate(f, T), _MOST_DENSITY_SLACK)


@inline
def w_squared(f: FluidRecord, p: Real) -> Real:
    """How far ln p lies below the end of the saturation line. It is negative above that end."""
    return log(f.saturation.p_sat / p)


@inline
def p_coordinate(f: FluidRecord, p: Real) -> Real:
    """The coordinate w of the curves by pressure. Below a true mixture's cap, it is also the x of its surface."""
    return sqrt(maximum(w_squared(f, p), 0.0))


@inline
def dome_at_T(f: FluidRecord, T: Real) -> Dome:
    """The bubble point and the dew point at this temperature."""
    log_p_f, log_p_g, v_f, Z_g, h_f, h_g, s_f, s_g = lookup(f.saturation.by_T, T_coordinate(f, T))
    p_g = f.critical.p * exp(log_p_g)
    p_f = f.critical.p * exp(log_p_f) if any_of(log_p_f != log_p_g) else p_g
    return Dome(T, T, p_f, p_g, v_f, Z_g * f.R * T * inverse(p_g), h_f, h_g, s_f, s_g)


@inline
def dome_at(f: FluidRecord, w: Real, p: Real) -> Dome:
    """The bubble point and the dew point of an isobar, for a caller that has both its w and its p."""
    T_f, T_g, v_f, Z_g, h_f, h_g, s_f, s_g = lookup(f.saturation.by_p, w)
    return Dome(T_f, T_g, p, p, v_f, Z_g * f.R * T_g * inverse(p), h_f, h_g, s_f, s_g)


@inline
def dome_at_w(f: FluidRecord, w: Real) -> Dome:
    """The bubble point and the dew point of the isobar with this coordinate."""
    return dome_at(f, w, f.saturation.p_sat * exp(-w * w))


@inline
def dome_at_p(f: FluidRecord, p: Real) -> Dome:
    """The bubble point and the dew point at this pressure."""
    return dome_at(f, p_coordinate(f, p), p)


class _LastDome(Record):
    """What a task's `boundary_memory` holds."""

    held_value: Real
    dome: Dome


_last_dome_at = viewer(_LastDome)


@inline
def remembered(dome_of: Callable[[FluidRecord, Real], Dome], f: FluidRecord, task: Task, held_value: Real) -> Dome:
    """`dome_of(f, held_value)`. Along an isobar or a family of isentropes it is computed once for many packs."""
    last = _last_dome_at(task.boundary_memory, held_value)
    if task.boundary_memory and not any_of(held_value != last.held_value):
        return last.dome
    dome = dome_of(f, held_value)
    if task.boundary_memory:
        last.held_value, last.dome = held_value, dome
    return dome


@inline
def ends(dome: Dome, name: int) -> tuple[Real, Real]:
    """One of h, s, v, T, Q and u, for the saturated liquid and for the saturated vapour."""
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
    """How far a value may lie outside the dome and still be on its edge. It is several times the curves' error."""
    if name in (T_, P_):
        return ROUNDING * value
    if name == V_:
        return _VOLUME_TOLERANCE * value
    return like(value, _ENERGY_TOLERANCE * (f.R if name == S_ else f.R * f.critical.T))


@inline
def sides(f: FluidRecord, dome: Dome, name: int, value: Real) -> tuple[Flag, Flag, Real]:
    """Whether the value lies on the liquid side of the dome, whether on the vapour side, and Q by the lever rule."""
    liquid, vapor = ends(dome, name)
    slack = tolerance(f, name, value)
    Q = where(value > vapor - SATURATED_MISS * slack, 1.0, clip((value - liquid) / (vapor - liquid), 0.0, 1.0))
    return value < liquid - slack, value > vapor + slack, where(value < liquid + SATURATED_MISS * slack, 0.0, Q)


@inline
def _between(liquid: Real, vapor: Real, Q: Real) -> Real:
    """Interpolate in Q. Each end comes back exactly, even where the other end is NaN."""
    return where(Q == 0.0, liquid, where(Q == 1.0, vapor, liquid + Q * (vapor - liquid)))


@inline
def mixture(dome: Dome, Q: Real) -> Solution:
    """The wet state of this quality by the lever rule, with no check of the range."""
    return Solution(
        _between(dome.T_f, dome.T_g, Q),
        _between(dome.p_f, dome.p_g, Q),
        _between(dome.v_f, dome.v_g, Q),
        _between(dome.h_f, dome.h_g, Q),
        _between(dome.s_f, dome.s_g, Q),
        Q,
        like(Q, TWO_PHASE),
    )
