"""The boundary of a true mixture, whose phases differ in composition.

Its curves by T and by p are the two branches of its dome on either side of the highest T and p. They say whether a
state is wet, as for `coexistence`; but what the lever finds between them is only the first guess for the surface.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._kernels.boundary import Slopes
from .._kernels.codes import (
    NEAR_CRITICAL,
    NO_SATURATION,
    P_,
    ROUNDING,
    SOLVE,
    SOLVED,
    T_,
    T_TOO_LOW,
    U_,
    V_,
    Solution,
    with_code,
)
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task
from .._kernels.roots import falling_root, highest_root
from .._simd import Flag, Real, any_of, inline, like, maximum, minimum, sqrt, where
from . import coexistence
from .coexistence import on_the_lever, phase_of
from .dome import depth_of, dome_at_p, dome_at_T, ends, mixture, sides, tolerance
from .guesses import off_the_dome, starting_at
from .on_surface import Found, as_solution, find_wet
from .surface import surface_at, surface_of, with_slopes

__all__ = ["along_quality", "at_quality", "on_isobar", "on_isotherm", "on_other_line", "phase_of", "wet_slopes"]

# An entry calls others by name.
_lever_on_isotherm, _lever_on_isobar = coexistence.on_isotherm, coexistence.on_isobar
_CRITICAL = 1e-12  # of x


@inline
def _corrected(f: FluidRecord, task: Task, a: Real, b: Real, lever: Solution, active: Flag) -> Solution:
    """The lever's wet states moved onto the surface."""
    wet = active & (lever.Q >= 0.0)
    if not any_of(wet):
        return lever
    return where(wet, as_solution(f, find_wet(f, task.first, a, task.second, b, lever.p, lever.Q, wet)), lever)


@entry
def on_isotherm(f: FluidRecord, task: Task, T: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    lever = _lever_on_isotherm(f, task, T, b, hint, other, active)
    state = _corrected(f, task, T, b, lever, active)
    at_top = active & (state.code == SOLVE) & (T > 0.999 * f.T_critical) & (T < f.T_loop)
    if task.second != P_ and any_of(at_top):
        # The curves by T are so steep there that they may miss the surface's edge by more than their tolerance.
        dome, reach = dome_at_T(f, T), 1e3 * tolerance(f, task.second, b)
        dense, light = ends(dome, task.second)
        beside = at_top & (minimum(abs(b - dense), abs(b - light)) < reach)
        if any_of(beside):
            found = find_wet(f, T_, T, task.second, b, dome.p_f, where(abs(b - dense) < reach, 0.0, 1.0), beside)
            state = where(found.x >= 0.0, as_solution(f, found), state)
    return state


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    lever = _lever_on_isobar(f, task, p, b, hint, other, active)
    return _corrected(f, task, p, b, lever, active)


@entry
def on_other_line(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    none = like(a, np.nan)
    found = Found(none, none, none, none, none, none, none)
    if task.first == V_ and any_of(active & (hint < 0.0)):
        found = find_wet(f, task.first, a, task.second, b, other, -1.0 - hint, active & (hint < 0.0))
    active = active & ~(found.x >= 0.0)
    if not any_of(active):
        return as_solution(f, found)
    dome, Q, surplus, wet = on_the_lever(f, task, a, b, none, none, active)
    # Isobars sag below the lever's straight lines, the lowest one too.
    cold, hot, _ = sides(f, dome, task.first, a)
    wet = active & (wet | (~cold & ~hot & (surplus < 0.0)))
    if any_of(wet):
        found = where(wet, find_wet(f, task.first, a, task.second, b, dome.p_f, Q, wet), found)
    T, rho = off_the_dome(f, task, dome, a, b, surplus, Q < 0.5)
    # In h and s, rounding can turn a liquid at T_min into a colder state with a trace of vapour.
    wet = (found.x >= 0.0) & ~((found.T < f.T_min * (1.0 - SOLVED)) & (found.Q < 1e-4))
    return where(wet, as_solution(f, found), starting_at(T, rho, hint, other))


@inline
def _excess_at(x: Real, arguments: Any) -> Real:
    f, name, value, Q, active = arguments
    return with_slopes(surface_at(f, x, Q, active), name)[0] - value


@inline
def _x_of(f: FluidRecord, p: Real) -> Real:
    """Exact below the cap."""
    return sqrt(maximum(depth_of(f, p), 0.0))


@entry
def place_on_line(f: FluidRecord, name: int, value: Real, Q: Real, active: Flag) -> Real:
    """The x at which a line of constant Q has this T or p. Below its critical value there is only one."""
    x_cap = surface_of(f.boundary).x_cap
    if name == P_:
        low = high = _x_of(f, value)
    else:
        dome = dome_at_T(f, value)
        low, high = _x_of(f, dome.p_f), _x_of(f, dome.p_g)
    capped = (low < x_cap) | (high < x_cap)
    searching = active & (capped | (low < high))
    if not any_of(searching):
        return low
    arguments = (f, name, value, Q, searching)
    root = falling_root(_excess_at, arguments, where(capped, _CRITICAL, low), maximum(high, x_cap), 1e-6, searching)
    return where(searching, root, low)


@inline
def _state_at(f: FluidRecord, x: Real, Q: Real, active: Flag) -> Solution:
    at = surface_at(f, x, Q, active)
    return as_solution(f, Found(at.T, at.p, at.v, at.h, at.s, Q, x))


@entry
def at_quality(f: FluidRecord, task: Task, a: Real, Q: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """Above its critical value, a T or p has two states of one Q, or none."""
    if task.first == T_:
        state, bottom, critical, top = mixture(dome_at_T(f, a), Q), f.T_min, f.T_critical, f.T_sat
    else:
        state, bottom, critical, top = mixture(dome_at_p(f, a), Q), f.p_sat_min, f.p_critical, f.p_sat
    at_top = a >= critical * (1.0 - ROUNDING)
    inside = active & (at_top | ((Q > 0.0) & (Q < 1.0)))
    if any_of(inside):
        x = where(at_top, 0.0, place_on_line(f, task.first, a, Q, inside & ~at_top))
        state = where(inside, _state_at(f, x, Q, inside), state)
    too_cold = (a < bottom * (1.0 - ROUNDING)) | (state.T < f.T_min * (1.0 - 10.0 * ROUNDING))
    code = where(a > critical * (1.0 + ROUNDING), where(a > top, NO_SATURATION, NEAR_CRITICAL), state.code)
    return with_code(state, where(too_cold, T_TOO_LOW, code))


@inline
def _excess_short_of(share: Real, arguments: Any) -> Real:
    inner, bottom = arguments
    return _excess_at(share * bottom, inner)


@entry
def along_quality(f: FluidRecord, task: Task, a: Real, Q: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """(v,Q), (h,Q) or (s,Q). A line of constant Q may pass a value several times; the lowest pressure counts."""
    bottom, slack = place_on_line(f, T_, like(a, f.T_min), Q, active), 4.0 * tolerance(f, task.first, a)
    share = highest_root(_excess_short_of, ((f, task.first, a, Q, active), bottom), 0.0, 1.0, slack, active)
    return _state_at(f, share * bottom, Q, active)


@entry
def wet_slopes(f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:
    """The first coordinate is x."""
    wet, doubled = Q >= 0.0, p >= f.p_critical
    x = place_on_line(f, P_, minimum(p, f.p_critical), Q, wet & ~doubled)
    if any_of(wet & doubled):
        x = where(doubled, find_wet(f, T_, T, P_, p, p, Q, wet & doubled).x, x)
    at = surface_at(f, x, Q, wet)
    _, u_x, u_Q = with_slopes(at, U_)
    p_x = where(x > 1e-7, at.p_x, np.nan)
    return Slopes(at.T_x, at.T_Q, p_x, at.p_Q, at.v_x, at.v_Q, at.h_x, at.h_Q, at.s_x, at.s_Q, u_x, u_Q)
