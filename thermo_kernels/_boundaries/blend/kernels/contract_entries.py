"""The boundary kernels for a true mixture, as `_kernels.boundary_calls` declares them.

Its saturation curves are the two branches of its phase envelope, on either side of the highest T or p. They say whether
a state is wet, as for a pure fluid. But the two phases differ in composition, so the lever rule between those curves
gives only a guess of p and Q. From that guess, `find_wet` finds the state on the fitted surface.
"""

from __future__ import annotations

import numpy as np

from ...._kernels.boundary_calls import Slopes
from ...._kernels.entries import entry
from ...._kernels.flash_records import Task
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import P_, T_, U_, V_
from ...._kernels.roots import falling_root
from ...._kernels.solution import Guess, Solution, is_wet, packed_quality
from ...._kernels.tolerances import SOLVED
from ...._simd import Flag, Real, any_of, inline, like, maximum, where
from ...dome.initial_guess import off_the_dome, starting_at
from ...dome.lever_rule import CRITICAL_W
from ...dome.saturation import p_coordinate, sides
from ...pure import kernels as pure
from ...pure.kernels import meet_dome_or_liquid, phase_of
from .bracketing import X_ROUNDING_FLOOR, search_isobar, search_surface
from .given_pressure import find_on_isobar
from .given_quality import along_quality, at_quality
from .search_results import finished, is_found, nothing_found, x_of
from .surface import CRITICAL_X, FIT_ERROR, surface_at, surface_of, with_slopes
from .surface_newton import newton_on_surface

__all__ = ["along_quality", "at_quality", "on_isobar", "on_isotherm", "on_other_line", "phase_of", "wet_slopes"]

_NEAR_EXCLUDED = 2.0  # times x_top; the lever rule may misplace a state of the excluded region this far
_TRACE_OF_VAPOR = 1e-4  # a Q; below T_min, so little vapour is only the rounding of a liquid's h and s

# The linker finds the entries that a kernel calls by their global names, so it would miss `pure.on_isobar`.
_lever_on_isotherm, _lever_on_isobar = pure.on_isotherm, pure.on_isobar


@entry
def find_wet(
    f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, p: Real, Q: Real, active: Flag
) -> Solution:
    """Find a wet state from a guess of p and Q. Three methods are tried in turn, from the fastest to the surest."""
    found = nothing_found(target)
    if held == P_:
        found = find_on_isobar(f, held_value, sought, target, Q, active)
    elif sought == P_:
        found = find_on_isobar(f, target, T_, held_value, Q, active)
    active = active & ~is_found(found)
    if any_of(active):
        found = where(active, newton_on_surface(f, held, held_value, sought, target, p, Q, active), found)
        active = active & ~is_found(found)
    if any_of(active):
        if sought == P_:
            found = where(active, search_isobar(f, held_value, target, active), found)
        else:
            found = where(active, search_surface(f, held, held_value, sought, target, active), found)
    return found


@inline
def _onto_surface(
    f: FluidRecord, task: Task, held_value: Real, target: Real, lever: Solution, active: Flag
) -> Solution:
    """Replace each wet state of the lever rule by the true one. The other lanes stay as they are."""
    wet = active & (lever.Q >= 0.0)
    if not any_of(wet):
        return lever
    found = find_wet(f, task.held, held_value, task.sought, target, lever.p, lever.Q, wet)
    return where(wet, finished(f, found), lever)


@entry
def on_isotherm(f: FluidRecord, task: Task, T: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given T. It finishes wet states, and brackets the density of the others."""
    lever = _lever_on_isotherm(f, task, T, target, guess, active)
    return _onto_surface(f, task, T, target, lever, active)


@entry
def on_isobar(f: FluidRecord, task: Task, p: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given p. It finishes wet states, and guesses T and rho of the others."""
    lever = _lever_on_isobar(f, task, p, target, guess, active)
    return _onto_surface(f, task, p, target, lever, active)


@entry
def on_other_line(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY at a given s or v. It finishes wet states, and guesses T and rho of the others."""
    held, sought = task.held, task.sought
    nan, found = like(target, np.nan), nothing_found(target)
    if held == V_ and any_of(active & is_wet(guess)):
        p_guess, Q_guess = guess.rho, packed_quality(guess.T)
        found = newton_on_surface(f, held, held_value, sought, target, p_guess, Q_guess, active & is_wet(guess))
    active = active & ~is_found(found)
    if not any_of(active):
        return finished(f, found)
    dome, Q, surplus, wet = meet_dome_or_liquid(f, task, held_value, target, Guess(nan, nan), active)
    near_excluded = wet & (p_coordinate(f, dome.p_f) < _NEAR_EXCLUDED * surface_of(f).x_top)
    # True isobars sag below the lever rule's straight lines. So a state below the lowest such line may be wet too.
    liquid_side, vapor_side, _ = sides(f, dome, held, held_value)
    wet = active & (wet | (~liquid_side & ~vapor_side & (surplus < 0.0)))
    if any_of(wet):
        found = where(wet, find_wet(f, held, held_value, sought, target, dome.p_f, Q, wet), found)
    T, rho = off_the_dome(f, task, dome, held_value, target, surplus, Q < 0.5)
    wet = is_found(found) & ~((found.T < f.range.T_min * (1.0 - SOLVED)) & (found.Q < _TRACE_OF_VAPOR))
    return where(wet | (near_excluded & ~is_found(found)), finished(f, found), starting_at(T, rho, guess))


@inline
def _above_isobar(x: Real, arguments: tuple[FluidRecord, Real, Real, Flag]) -> Real:
    """How far the pressure on a line of constant Q exceeds p."""
    f, p, Q, active = arguments
    return surface_at(f, x, Q, active).p - p


@entry
def place_in_cap(f: FluidRecord, T: Real, p: Real, Q: Real, active: Flag) -> Real:
    """Find the coordinate x of a solved state in the cap, by a bracketed search for p along its line of Q.

    That line may meet the isobar more than once. Where it does, the glide is wide enough for (T,p) to fix the state.
    """
    top, bottom = like(p, CRITICAL_X), like(p, surface_of(f).x_cap)
    x = falling_root(_above_isobar, (f, p, Q, active), top, bottom, X_ROUNDING_FLOOR, active)
    at = surface_at(f, x, Q, active)
    wrong = active & (maximum(abs(at.T / T - 1.0), abs(at.p / p - 1.0)) > FIT_ERROR)
    return where(wrong, x_of(find_wet(f, T_, T, P_, p, p, Q, wrong)), x) if any_of(wrong) else x


@entry
def wet_slopes(f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:
    """The slopes of a wet state by x and by Q. At the critical point, that of p by x is lost in rounding.

    A state that the direct flash has found lies beyond the surface, and has none.
    """
    surface = surface_of(f)
    is_excluded = (surface.x_top > 0.0) & (p_coordinate(f, p * (1.0 - SOLVED)) < surface.x_top)
    is_beyond = is_excluded | (T < f.range.T_min * (1.0 - SOLVED))
    wet, nan = (Q >= 0.0) & ~is_beyond, like(T, np.nan)
    x = maximum(p_coordinate(f, p), surface.x_top)
    in_cap = x < surface.x_cap
    if any_of(wet & in_cap):
        x = where(in_cap, place_in_cap(f, T, p, Q, wet & in_cap), x)
    at = surface_at(f, x, Q, wet)
    _, u_x, u_Q = with_slopes(at, U_)
    p_x = where(x > CRITICAL_W, at.p_x, np.nan)
    slopes = Slopes(at.T_x, at.T_Q, p_x, at.p_Q, at.v_x, at.v_Q, at.h_x, at.h_Q, at.s_x, at.s_Q, u_x, u_Q)
    return where(is_beyond, Slopes(nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan), slopes)
