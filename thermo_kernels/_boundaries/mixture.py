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
    Q_,
    ROUNDING,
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
from .._kernels.roots import falling_root
from .._simd import Flag, Real, any_of, inline, like, maximum, minimum, sqrt, where
from . import coexistence
from .coexistence import on_the_lever, phase_of
from .dome import depth_of, dome_at_p, dome_at_T, mixture, sides
from .guesses import off_the_dome, starting_at
from .on_surface import Found, as_solution, newton_on_surface, nothing_found, stepped
from .quality_lines import first_on_line, start_of_line
from .surface import CRITICAL_X, surface_at, surface_of, with_slopes
from .surface_search import search_isobar, search_surface
from .wet_isobar import find_on_isobar

__all__ = ["along_quality", "at_quality", "on_isobar", "on_isotherm", "on_other_line", "phase_of", "wet_slopes"]

# An entry calls others by name.
_lever_on_isotherm, _lever_on_isobar = coexistence.on_isotherm, coexistence.on_isobar


@entry
def find_wet(f: FluidRecord, first: int, a: Real, second: int, b: Real, p: Real, Q: Real, active: Flag) -> Found:
    """From a guess of p and Q, by the fastest method that arrives."""
    found = nothing_found(a)
    if P_ in (first, second):
        found = find_on_isobar(f, a, second, b, Q, active) if first == P_ else find_on_isobar(f, b, T_, a, Q, active)
    active = active & ~(found.x >= 0.0)
    if any_of(active):
        found = where(active, newton_on_surface(f, first, a, second, b, p, Q, active), found)
        active = active & ~(found.x >= 0.0)
    if any_of(active):
        sure = search_isobar(f, a, b, active) if second == P_ else search_surface(f, first, a, second, b, active)
        found = where(active, sure, found)
    return found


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
    return _corrected(f, task, T, b, lever, active)


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    lever = _lever_on_isobar(f, task, p, b, hint, other, active)
    return _corrected(f, task, p, b, lever, active)


@entry
def on_other_line(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    none, found = like(a, np.nan), nothing_found(a)
    if task.first == V_ and any_of(active & (hint < 0.0)):
        found = newton_on_surface(f, task.first, a, task.second, b, other, -1.0 - hint, active & (hint < 0.0))
    active = active & ~(found.x >= 0.0)
    if not any_of(active):
        return as_solution(f, found)
    dome, Q, surplus, wet = on_the_lever(f, task, a, b, none, none, active)
    # Isobars sag below the lever's straight lines, the lowest one too.
    cold, hot, _ = sides(f, dome, task.first, a)
    fenced = wet & (surface_of(f.boundary).x_top > 0.0) & (dome.T_f > f.T_min)
    wet = active & (wet | (~cold & ~hot & (surplus < 0.0)))
    if any_of(wet):
        found = where(wet, find_wet(f, task.first, a, task.second, b, dome.p_f, Q, wet), found)
    T, rho = off_the_dome(f, task, dome, a, b, surplus, Q < 0.5)
    # In h and s, rounding can turn a liquid at T_min into a colder state with a trace of vapour.
    wet = (found.x >= 0.0) & ~((found.T < f.T_min * (1.0 - SOLVED)) & (found.Q < 1e-4))
    return where(wet | (fenced & ~(found.x >= 0.0)), as_solution(f, found), starting_at(T, rho, hint, other))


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
    surface = surface_of(f.boundary)
    if name == P_:
        low = high = _x_of(f, value)
    else:
        dome = dome_at_T(f, value)
        low, high = _x_of(f, dome.p_f), _x_of(f, dome.p_g)
    capped = (low < surface.x_cap) | (high < surface.x_cap)
    searching = active & (capped | (low < high))
    if not any_of(searching):
        return low
    top, bottom = where(capped, max(surface.x_top, CRITICAL_X), low), maximum(high, surface.x_cap)
    return where(searching, falling_root(_excess_at, (f, name, value, Q, searching), top, bottom, 1e-6, searching), low)


@inline
def _found_at(f: FluidRecord, x: Real, Q: Real, active: Flag) -> Found:
    return stepped(surface_at(f, x, Q, active), x, Q, like(x, 0.0), like(x, 0.0))


@inline
def _newton_along_line(f: FluidRecord, T: Real, Q: Real, p: Real, active: Flag) -> Found:
    """(T,Q) below the cap, from a guess of p."""
    x, x_cap, found = _x_of(f, p), surface_of(f.boundary).x_cap, nothing_found(T)
    for _ in range(6):
        active = active & (x >= x_cap)
        if not any_of(active):
            break
        at = surface_at(f, x, Q, active)
        dx = (T - at.T) / at.T_x
        done = active & (abs(dx) < 5e-8 * minimum(x, 1.0 / x))
        found, active, x = where(done, stepped(at, x, Q, dx, like(x, 0.0)), found), active & ~done, x + dx
    return found


@entry
def at_quality(f: FluidRecord, task: Task, a: Real, Q: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """Above its critical value, a T or p has two states of one Q, or none."""
    if task.first == T_:
        state, bottom, critical, top = mixture(dome_at_T(f, a), Q), f.T_min, f.T_critical, f.T_sat
    else:
        state, bottom, critical, top = mixture(dome_at_p(f, a), Q), f.p_sat_min, f.p_critical, f.p_sat
    too_cold, too_hot = a < bottom * (1.0 - ROUNDING), a > critical * (1.0 + ROUNDING)
    at_top = a >= critical * (1.0 - ROUNDING)
    inside = active & ~too_cold & ~too_hot & (at_top | ((Q > 0.0) & (Q < 1.0)))
    if any_of(inside):
        if task.first == T_:
            found = _newton_along_line(f, a, Q, state.p, inside & ~at_top)
        else:
            found = find_on_isobar(f, a, Q_, Q, Q, inside)
        left = inside & ~(found.x >= 0.0)
        if any_of(left):
            x = where(at_top, 0.0, place_on_line(f, task.first, a, Q, left & ~at_top))
            found = where(left, _found_at(f, x, Q, left), found)
        state = where(inside, as_solution(f, found), state)
    x_top = surface_of(f.boundary).x_top
    if x_top:
        reached = (state.T if task.first == T_ else state.p) >= a * (1.0 - ROUNDING)
        too_hot = too_hot | ~reached | (depth_of(f, state.p) < x_top * x_top - ROUNDING)
    code = where(too_hot, where(a > top, NO_SATURATION, NEAR_CRITICAL), state.code)
    return with_code(state, where(too_cold | (state.T < f.T_min * (1.0 - 10.0 * ROUNDING)), T_TOO_LOW, code))


@inline
def _line(f: FluidRecord, name: int, x: Real, Q: Real, active: Flag) -> tuple[Real, Real]:
    value, by_x, _ = with_slopes(surface_at(f, x, Q, active), name)
    return value, by_x


@entry
def along_quality(f: FluidRecord, task: Task, a: Real, Q: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """(v,Q), (h,Q) or (s,Q). A line of constant Q may pass a value several times; the lowest pressure counts."""
    start, found = start_of_line(task, a, Q), nothing_found(a)
    for attempt in range(2):
        x = first_on_line(_line, f, task, a, Q, start, active)
        found = where(active & (x == x), _found_at(f, x, Q, active & (x == x)), found)
        active = active & (found.T < f.T_min * (1.0 - SOLVED))
        if attempt or not any_of(active):
            break
        start = place_on_line(f, T_, like(a, f.T_min), Q, active)  # the line reaches T_min before the lowest isobar
    return as_solution(f, found)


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
