"""The boundary of a true mixture, whose phases differ in composition.

Its curves by T and by p are the two branches of its dome on either side of the highest T and p. They say whether a
state is wet, as for a pure fluid; but what the lever finds between them is only the first guess for the surface.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._kernels.boundary_calls import Slopes
from ...._kernels.entries import entry
from ...._kernels.flash_records import Task
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import P_, T_, U_, V_
from ...._kernels.roots import falling_root
from ...._kernels.solution import Guess, Solution, is_wet, packed_quality
from ...._kernels.tolerances import ROUNDING, SOLVED
from ...._simd import Flag, Real, any_of, inline, like, maximum, where
from ...dome.initial_guess import off_the_dome, starting_at
from ...dome.saturation import p_coordinate, sides
from ...pure import kernels as pure
from ...pure.kernels import on_the_lever, phase_of
from .bracketing import search_isobar, search_surface
from .given_pressure import find_on_isobar
from .given_quality import along_quality, at_quality
from .surface import CRITICAL_X, surface_at, surface_of, with_slopes
from .surface_newton import Found, as_solution, newton_on_surface, nothing_found

__all__ = ["along_quality", "at_quality", "on_isobar", "on_isotherm", "on_other_line", "phase_of", "wet_slopes"]

# An entry calls others by name.
_lever_on_isotherm, _lever_on_isobar = pure.on_isotherm, pure.on_isobar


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
    return where(wet, as_solution(f, find_wet(f, task.held, a, task.sought, b, lever.p, lever.Q, wet)), lever)


@entry
def on_isotherm(f: FluidRecord, task: Task, T: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    lever = _lever_on_isotherm(f, task, T, b, guess, active)
    return _corrected(f, task, T, b, lever, active)


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    lever = _lever_on_isobar(f, task, p, b, guess, active)
    return _corrected(f, task, p, b, lever, active)


@entry
def on_other_line(f: FluidRecord, task: Task, a: Real, b: Real, guess: Guess, active: Flag) -> Solution:
    none, found = like(a, np.nan), nothing_found(a)
    if task.held == V_ and any_of(active & is_wet(guess)):
        found = newton_on_surface(
            f, task.held, a, task.sought, b, guess.rho, packed_quality(guess.T), active & is_wet(guess)
        )
    active = active & ~(found.x >= 0.0)
    if not any_of(active):
        return as_solution(f, found)
    dome, Q, surplus, wet = on_the_lever(f, task, a, b, Guess(none, none), active)
    # Isobars sag below the lever's straight lines, the lowest one too.
    cold, hot, _ = sides(f, dome, task.held, a)
    fenced = wet & (p_coordinate(f, dome.p_f) < 2.0 * surface_of(f.boundary.own_record).x_top)
    wet = active & (wet | (~cold & ~hot & (surplus < 0.0)))
    if any_of(wet):
        found = where(wet, find_wet(f, task.held, a, task.sought, b, dome.p_f, Q, wet), found)
    T, rho = off_the_dome(f, task, dome, a, b, surplus, Q < 0.5)
    # In h and s, rounding can turn a liquid at T_min into a colder state with a trace of vapour.
    wet = (found.x >= 0.0) & ~((found.T < f.range.T_min * (1.0 - SOLVED)) & (found.Q < 1e-4))
    return where(wet | (fenced & ~(found.x >= 0.0)), as_solution(f, found), starting_at(T, rho, guess))


@inline
def _above_isobar(x: Real, arguments: Any) -> Real:
    f, p, Q, active = arguments
    return surface_at(f, x, Q, active).p - p


@entry
def place_in_cap(f: FluidRecord, T: Real, p: Real, Q: Real, active: Flag) -> Real:
    """A line of Q may meet an isobar more than once. Where it does, the glide is wide enough for T to tell."""
    top, foot = like(p, CRITICAL_X), like(p, surface_of(f.boundary.own_record).x_cap)
    x = falling_root(_above_isobar, (f, p, Q, active), top, foot, 1e-6, active)
    at = surface_at(f, x, Q, active)
    astray = active & (maximum(abs(at.T / T - 1.0), abs(at.p / p - 1.0)) > 10.0 * ROUNDING)
    return where(astray, find_wet(f, T_, T, P_, p, p, Q, astray).x, x) if any_of(astray) else x


@entry
def wet_slopes(f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:
    """The first coordinate is x."""
    surface, wet = surface_of(f.boundary.own_record), Q >= 0.0
    x = maximum(p_coordinate(f, p), surface.x_top)
    if any_of(wet & (x < surface.x_cap)):
        x = where(x < surface.x_cap, place_in_cap(f, T, p, Q, wet & (x < surface.x_cap)), x)
    at = surface_at(f, x, Q, wet)
    _, u_x, u_Q = with_slopes(at, U_)
    p_x = where(x > 1e-7, at.p_x, np.nan)
    return Slopes(at.T_x, at.T_Q, p_x, at.p_Q, at.v_x, at.v_Q, at.h_x, at.h_Q, at.s_x, at.s_Q, u_x, u_Q)
