"""The slow but sure search for a true mixture's wet state, for when Newton's method fails.

It nests two bracketed searches by Chandrupatla's method (`_kernels.roots.falling_root`). The inner one finds Q, because
at any x each of v, h, s and u rises with Q. The outer one finds x, because along a line on which one of those is held,
the other input falls as x grows.
"""

from __future__ import annotations

from ...._kernels.entries import entry
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import H_, P_, S_, T_, V_
from ...._kernels.roots import falling_root
from ...._kernels.solution import Solution
from ...._simd import Flag, Real, any_of, inline, like, maximum, where
from ...dome.saturation import ACCEPTED_MISS, dome_at_p, tolerance
from .search_results import found_at, is_found, miss_of, nothing_found
from .surface import CRITICAL_X, surface_at, surface_of, with_slopes
from .surface_newton import newton_on_surface

X_ROUNDING_FLOOR = 1e-6
"""The `floor` of `falling_root` for a search in x."""

# The miss, in tolerances, that is accepted of a state that the saturation curves have already called wet. It is wide
# because those curves may differ from the edge of the surface by more than one tolerance.
_MISS_IF_KNOWN_WET = 1e3


@inline
def _shortfall_at(Q: Real, arguments: tuple[FluidRecord, int, Real, Real, Flag]) -> Real:
    """How far the property at this Q falls short of its value."""
    f, name, value, x, active = arguments
    return value - with_slopes(surface_at(f, x, Q, active), name)[0]


@entry
def quality_at(f: FluidRecord, name: int, value: Real, x: Real, active: Flag) -> Real:
    """Find the Q at which a property has this value at x. It is 0 or 1 if the value lies outside the dome."""
    return falling_root(_shortfall_at, (f, name, value, x, active), like(x, 0.0), like(x, 1.0), 0.0, active)


@inline
def _excess_at(x: Real, arguments: tuple[FluidRecord, int, Real, int, Real, Flag]) -> Real:
    """How far the sought property exceeds its target on the held line at this x, in tolerances.

    It is kept positive where that line lies outside the dome and can enter it only at a larger x.
    """
    f, held, held_value, sought, target, active = arguments
    Q = quality_at(f, held, held_value, x, active)
    at = surface_at(f, x, Q, active)
    outside, by_x, _ = miss_of(f, at, held, held_value, False)
    # Below the cap, a dry fluid's isentrope may leave on the vapour side and return. So the isobar goes on: dh = T ds.
    superheat = where(Q == 1.0, at.T * (held_value - at.s), 0.0) if held == S_ and sought == H_ else like(x, 0.0)
    excess = -miss_of(f, at, sought, target - superheat, False)[0]
    nears_dew_line = (Q == 1.0) & (outside * by_x > 0.0) & ((x < surface_of(f).x_cap) | (held == V_))
    return where(nears_dew_line | (Q == 0.0), maximum(excess, abs(outside)), excess)


@entry
def search_surface(f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, active: Flag) -> Solution:
    """Find the wet state of any pair but (T,p). T and p need not rise with Q, so the other input takes their role."""
    surface, known_wet = surface_of(f), held in (T_, P_)
    as_given, swapped = (f, held, held_value, sought, target, active), (f, sought, target, held, held_value, active)
    arguments = swapped if known_wet else as_given
    _, fixes_Q, value, _, _, _ = arguments
    top, bottom = like(target, max(surface.x_top, CRITICAL_X)), like(target, surface.strips.high)
    x = falling_root(_excess_at, arguments, top, bottom, X_ROUNDING_FLOOR, active)
    Q = quality_at(f, fixes_Q, value, x, active)
    at = surface_at(f, x, Q, active)
    miss = maximum(abs(miss_of(f, at, held, held_value, False)[0]), abs(miss_of(f, at, sought, target, False)[0]))
    accepted = active & (miss <= (_MISS_IF_KNOWN_WET if known_wet else ACCEPTED_MISS))
    return where(accepted, found_at(at, x, Q), nothing_found(x))


@entry
def wet_by_volume(f: FluidRecord, p: Real, v: Real, active: Flag) -> Solution:
    """Find the wet state of given p and v, by Newton's method if it converges, and else by the sure search."""
    dome = dome_at_p(f, p)
    found = newton_on_surface(f, P_, p, V_, v, p, (v - dome.v_f) / (dome.v_g - dome.v_f), active)
    missing = active & ~is_found(found)
    return where(missing, search_surface(f, P_, p, V_, v, missing), found) if any_of(missing) else found


@inline
def _T_shortfall_at(v: Real, arguments: tuple[FluidRecord, Real, Real, Flag]) -> Real:
    """How far the wet state of this volume on the isobar falls short of T."""
    f, T, p, active = arguments
    return T - wet_by_volume(f, p, v, active).T


@entry
def search_isobar(f: FluidRecord, T: Real, p: Real, active: Flag) -> Solution:
    """Find the wet state of given T and p. In the cap neither is monotonic in Q, but T rises with v along an isobar."""
    dome = dome_at_p(f, p)
    v = falling_root(_T_shortfall_at, (f, T, p, active), dome.v_f, dome.v_g, 0.0, active)
    found = wet_by_volume(f, p, v, active)
    return where(abs(found.T - T) <= _MISS_IF_KNOWN_WET * tolerance(f, T_, T), found, nothing_found(T))
