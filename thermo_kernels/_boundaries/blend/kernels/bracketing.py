"""The slow, sure way to a true mixture's wet state, where Newton's method fails: a bracket in each coordinate.

At any x, each of v, h, s and u rises with Q. Along a line on which one of them is held, the other input falls with x.
"""

from __future__ import annotations

from typing import Any

from ...._kernels.entries import entry
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import H_, P_, S_, T_, V_
from ...._kernels.roots import falling_root
from ...._simd import Flag, Real, any_of, inline, like, maximum, where
from ...dome.saturation import dome_at_p, tolerance
from .surface import CRITICAL_X, surface_at, surface_of, with_slopes
from .surface_newton import EDGE, Found, found_at, miss_of, newton_on_surface, nothing_found

_KNOWN_WET = 1e3  # tolerances; the dome's curves, which said so, may miss the surface's edge by more than one


@inline
def _short_of(Q: Real, arguments: Any) -> Real:
    f, name, value, x, active = arguments
    return value - with_slopes(surface_at(f, x, Q, active), name)[0]


@entry
def quality_at(f: FluidRecord, name: int, value: Real, x: Real, active: Flag) -> Real:
    """0 or 1 if the value lies outside the dome."""
    return falling_root(_short_of, (f, name, value, x, active), like(x, 0.0), like(x, 1.0), 0.0, active)


@inline
def _excess_at(x: Real, arguments: Any) -> Real:
    """Positive above the state, also where the held line has left the dome."""
    f, held, a, sought, b, active = arguments
    Q = quality_at(f, held, a, x, active)
    at = surface_at(f, x, Q, active)
    outside, by_x, _ = miss_of(f, at, held, a, False)
    # Below the cap a dry fluid's line may leave on the vapour side and return, so it is followed on along the isobar.
    beyond = where(Q == 1.0, at.T * (a - at.s), 0.0) if held == S_ and sought == H_ else like(x, 0.0)
    excess = -miss_of(f, at, sought, b - beyond, False)[0]
    leads_in = (
        (Q == 1.0) & (outside * by_x > 0.0) & ((x < surface_of(f.boundary.own_record).x_cap) | (held == V_))
    ) | (Q == 0.0)
    return where(leads_in, maximum(excess, abs(outside)), excess)


@entry
def search_surface(f: FluidRecord, first: int, a: Real, second: int, b: Real, active: Flag) -> Found:
    """For any pair but (T,p)."""
    surface, known = surface_of(f.boundary.own_record), first in (T_, P_)
    arguments = (f, second, b, first, a, active) if known else (f, first, a, second, b, active)
    _, held, value, _, _, _ = arguments
    top, bottom = like(a, max(surface.x_top, CRITICAL_X)), like(a, surface.strips.high)
    x = falling_root(_excess_at, arguments, top, bottom, 1e-6, active)
    Q = quality_at(f, held, value, x, active)
    at = surface_at(f, x, Q, active)
    miss = maximum(abs(miss_of(f, at, first, a, False)[0]), abs(miss_of(f, at, second, b, False)[0]))
    return where(active & (miss <= (_KNOWN_WET if known else EDGE)), found_at(at, x, Q), nothing_found(a))


@entry
def wet_by_volume(f: FluidRecord, p: Real, v: Real, active: Flag) -> Found:
    dome = dome_at_p(f, p)
    found = newton_on_surface(f, P_, p, V_, v, p, (v - dome.v_f) / (dome.v_g - dome.v_f), active)
    lost = active & ~(found.x >= 0.0)
    return where(lost, search_surface(f, P_, p, V_, v, lost), found) if any_of(lost) else found


@inline
def _colder_at(v: Real, arguments: Any) -> Real:
    f, T, p, active = arguments
    return T - wet_by_volume(f, p, v, active).T


@entry
def search_isobar(f: FluidRecord, T: Real, p: Real, active: Flag) -> Found:
    """(T,p). In the cap neither is monotonic in Q; but along an isobar, T rises with v."""
    dome = dome_at_p(f, p)
    found = wet_by_volume(f, p, falling_root(_colder_at, (f, T, p, active), dome.v_f, dome.v_g, 0.0, active), active)
    return where(abs(found.T - T) <= _KNOWN_WET * tolerance(f, T_, T), found, nothing_found(T))
