"""Wet states by the lever rule: along each isobar, every property is linear in Q, and so is the T of a blend.

At a given pressure that is one division. For other pairs, the isobar is found by a search in its coordinate w.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.boundary_calls import Slopes
from ..._kernels.curves import lookup
from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord, Range
from ..._kernels.property_index import H_, Q_, S_, T_, V_
from ..._kernels.roots import falling_root
from ..._kernels.solution import NO_SATURATION, P_TOO_HIGH, T_TOO_LOW, TWO_PHASE, Guess, Solution, with_code
from ..._kernels.tolerances import ROUNDING, SOLVED
from ..._simd import Flag, Real, any_of, clip, exp, inline, inverse, like, log, maximum, minimum, sqrt, where
from .quality_lines import first_on_line, first_root
from .saturation import (
    ACCEPTED_MISS,
    CONVERGED_MISS,
    SATURATED_MISS,
    Dome,
    dome_at,
    dome_at_p,
    dome_at_T,
    dome_at_w,
    ends,
    mixture,
    p_coordinate,
    sides,
    tolerance,
    w_squared,
)
from .wet_isentrope import guess_on_isentrope

CRITICAL_W = 1e-7
"""Closer to the critical point than this w, the two phases are equal to rounding."""

_W_OF_CRITICAL_SLOPE = 1e-4  # here the slope of the vapour pressure is clear of rounding, and within 1e-5 of its limit
_W_ROUNDING_FLOOR = 1e-4  # the `floor` of `falling_root`
_MOST_SECANT_STEPS = 9
_FIRST_SECANT_STEP = 1e-6  # in w
_FAR_INSIDE = -1e3  # a distance outside the dome that is so negative that it has no effect
_TRACE_OF_VAPOR = 1e-5  # a Q; more vapour than this always shows in h and s
_CLEAR_GLIDE = 100.0  # tolerances of h; if h_fg and T s_fg differ by more, the cause is a glide and not rounding


@inline
def _excess(f: FluidRecord, dome: Dome, held: int, held_value: Real, sought: int, target: Real) -> Real:
    """How far the sought property exceeds its target on this isobar, at the Q that the held property implies.

    It falls as w grows. Where the held line has left the dome for good, the excess is kept positive, because any wet
    state on that line lies at a lower pressure.
    """
    held_f, held_g = ends(dome, held)
    sought_f, sought_g = ends(dome, sought)
    Q = (held_value - held_f) / (held_g - held_f)
    isochore = held == V_ and sought != T_
    # Only water's coldest liquid has an isochore that starts outside the dome and then enters it.
    Q = where(isochore & (held_value < f.estimates.v_cold), minimum(Q, 1.0), clip(Q, 0.0, 1.0))
    excess = sought_f + Q * (sought_g - sought_f) - target
    if held == S_ and sought == H_:
        # A dry fluid's isentrope can return from the vapour side, so there the isobar is extended by dh = T ds.
        s = held_value
        excess = maximum(excess + dome.T_g * maximum(s - held_g, 0.0), dome.T_f * (held_f - s))
    elif isochore:
        v = held_value
        outside = maximum(log(v / held_g), where(v < f.estimates.v_cold, _FAR_INSIDE, 1.0 - v / held_f))
        excess = maximum(excess, f.R * outside * (like(v, 1.0) if sought == S_ else dome.T_f))
    return excess


@inline
def _excess_at(w: Real, arguments: tuple[FluidRecord, int, Real, int, Real]) -> Real:
    """`_excess` as a residual in w."""
    f, held, held_value, sought, target = arguments
    return _excess(f, dome_at_w(f, w), held, held_value, sought, target)


@entry
def find_dome(f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, active: Flag) -> Dome:
    """Find the isobar on which a wet state has both inputs, by Chandrupatla's method over the whole dome.

    If there is none, give the isobar where the held line leaves the dome, or else the top or the bottom of the dome.
    """
    top, bottom = like(target, maximum(f.saturation.w_dome, CRITICAL_W)), like(target, f.saturation.by_p.high)
    arguments = (f, held, held_value, sought, target)
    return dome_at_w(f, falling_root(_excess_at, arguments, top, bottom, _W_ROUNDING_FLOOR, active))


@inline
def _find_dome_near(
    f: FluidRecord, task: Task, held_value: Real, target: Real, w: Real, active: Flag
) -> tuple[Dome, Flag]:
    """Find the isobar by the secant method from a good guess of w. The flag marks a state well inside the dome."""
    top, bottom = maximum(f.saturation.w_dome, CRITICAL_W), f.saturation.by_p.high
    step, last_excess = like(w, _FIRST_SECANT_STEP), like(w, 0.0)
    for iteration in range(_MOST_SECANT_STEPS):
        dome = dome_at_w(f, w)
        if task.held == S_:
            excess = _excess(f, dome, S_, held_value, task.sought, target)
        else:  # the lever rule goes on past the edges, so that a state near one meets no kink
            sought_f, sought_g = ends(dome, task.sought)
            excess = sought_f + (held_value - dome.v_f) / (dome.v_g - dome.v_f) * (sought_g - sought_f) - target
        converged = abs(excess) <= CONVERGED_MISS * tolerance(f, task.sought, target)
        if not any_of(active & ~converged):
            break
        if iteration:
            step = step * excess / (last_excess - excess)
        elif task.held == S_:  # on an isentrope dh = v dp, which gives Newton's step
            step = excess / (2.0 * w * dome.p_g * mixture(dome, sides(f, dome, S_, held_value)[2]).v)
        w, last_excess = where(converged, w, w + step), excess
        active = active & (w > top) & (w < bottom)
    Q = sides(f, dome, task.held, held_value)[2]
    return dome, active & converged & (Q > 0.0) & (Q < 1.0) & (w > top) & (w < bottom)


@inline
def wet_state(limits: Range, dome: Dome, Q: Real) -> Solution:
    """The wet state of this quality. It is refused if it lies outside the range."""
    state = mixture(dome, Q)
    code = where(state.p > limits.p_max * (1.0 + SOLVED), P_TOO_HIGH, TWO_PHASE)
    return with_code(state, where(state.T < limits.T_min * (1.0 - SOLVED), T_TOO_LOW, code))


@inline
def wet_on_isotherm(f: FluidRecord, dome: Dome, sought: int, target: Real, Q: Real, wet: Flag) -> Solution:
    """The wet state at the temperature of `dome`. With a glide, its isobar and its Q must first be found."""
    gliding = wet & (dome.p_f != dome.p_g)
    if any_of(gliding):
        isobar = find_dome(f, sought, target, T_, dome.T_f, gliding)
        Q = where(gliding, target if sought == Q_ else sides(f, isobar, sought, target)[2], Q)
        dome = where(gliding, isobar, dome)
    return wet_state(f.range, dome, Q)


@inline
def wet_between_pressures(f: FluidRecord, T: Real, p: Real) -> Solution:
    """The wet state of a blend at a pressure between the dew and the bubble pressure of T."""
    isobar = dome_at_p(f, p)
    return mixture(isobar, clip((T - isobar.T_f) / (isobar.T_g - isobar.T_f), 0.0, 1.0))


@inline
def guess_isobar(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess) -> Real:
    """Guess the w of a wet state on an isentrope or an isochore, or give NaN."""
    if task.held == S_:
        return guess_on_isentrope(f.saturation, task.plan.wet_isobars, held_value, target)
    p_guess = guess.rho  # a wet guess holds its pressure there
    if any_of(guess.T > 0.0):  # a root of the equation just inside the dome has nearly the wet state's T
        p_guess = where(guess.T > 0.0, dome_at_T(f, guess.T).p_g, p_guess)
    return where(guess.T == guess.T, sqrt(w_squared(f, p_guess)), np.nan)


@inline
def meet_dome(
    f: FluidRecord, task: Task, held_value: Real, target: Real, w: Real, active: Flag
) -> tuple[Dome, Real, Real, Flag]:
    """Find the wet state on an isentrope or an isochore, or else the point where that line leaves the dome.

    The search starts at w, unless that is NaN.
    Returns the isobar, Q on it, the surplus of the target over the sought property there, and whether the state is wet.
    """
    held, sought = task.held, task.sought
    if any_of(active & (w == w)):
        dome, found = _find_dome_near(f, task, held_value, target, w, active & (w == w))
        if any_of(active & ~found):
            dome = where(found, dome, find_dome(f, held, held_value, sought, target, active & ~found))
    else:
        dome = find_dome(f, held, held_value, sought, target, active)
    liquid_side, vapor_side, Q = sides(f, dome, held, held_value)
    sought_f, sought_g = ends(dome, sought)
    surplus = target - (sought_f + Q * (sought_g - sought_f))
    wet = active & ~liquid_side & ~vapor_side & (abs(surplus) <= ACCEPTED_MISS * tolerance(f, sought, target))
    return dome, Q, surplus, wet


@inline
def yield_to_liquid(f: FluidRecord, s: Real, h: Real, dome: Dome, wet: Flag) -> tuple[Dome, Flag]:
    """Find the bubble point of this entropy, and say whether a state that seems wet is really liquid.

    Two cases need this. In the (h,s) plane, the straight line between a blend's bubble and dew points cuts through the
    liquid. And at low pressure, an isobar runs so close to the bubble line that rounding can look like some vapour.
    """
    glides = abs(dome.h_g - dome.h_f - dome.T_f * (dome.s_g - dome.s_f)) > _CLEAR_GLIDE * tolerance(f, H_, h)
    doubtful = wet & (glides | (s - dome.s_f < _TRACE_OF_VAPOR * (dome.s_g - dome.s_f)))
    if not any_of(doubtful):
        return dome, doubtful
    edge = find_dome(f, Q_, like(s, 0.0), S_, s, doubtful)
    on_edge = abs(s - edge.s_f) <= tolerance(f, S_, s)
    return edge, doubtful & on_edge & (h >= edge.h_f - SATURATED_MISS * tolerance(f, H_, h))


@inline
def saturated(f: FluidRecord, held: int, held_value: Real, Q: Real, active: Flag) -> tuple[Solution, Flag]:
    """The state at (T,Q) or (p,Q), and whether that is the critical point."""
    saturation, T_min = f.saturation, f.range.T_min
    if held == T_:
        T = held_value
        critical, above = abs(T - f.critical.T) <= ROUNDING * T, T > saturation.T_sat * (1.0 + ROUNDING)
        inside = active & (Q > 0.0) & (Q < 1.0) & ~above
        state = wet_on_isotherm(f, dome_at_T(f, T), Q_, Q, Q, inside)
        above = above | (inside & ~(abs(state.T - T) <= SOLVED * T))  # with a glide, no isobar may have this T and Q
        code = where(T < T_min * (1.0 - ROUNDING), T_TOO_LOW, state.code)
    else:
        p = held_value
        # A correlation may miss the stated critical pressure by its rounding, so all between the two is critical.
        low, high = minimum(saturation.p_sat, f.critical.p), maximum(saturation.p_sat, f.critical.p)
        critical = (p >= low * (1.0 - ROUNDING)) & (p <= high * (1.0 + SOLVED))
        above = (p > saturation.p_sat * (1.0 + ROUNDING)) & ~(critical & (saturation.T_sat == f.critical.T))
        state = mixture(dome_at_p(f, p), Q)
        too_cold = (p < saturation.p_sat_min * (1.0 - ROUNDING)) | (state.T < T_min * (1.0 - ROUNDING))
        code = where(too_cold, T_TOO_LOW, TWO_PHASE)
    return with_code(state, where(above, NO_SATURATION, code)), critical


@inline
def _slopes_by_w(f: FluidRecord, w: Real, dome: Dome) -> Dome:
    """The derivative of each field of `dome` by w. Those of p and v_g follow from p = p_sat exp(-w^2) = Z R T / v."""
    T_f_w, T_g_w, v_f_w, Z_g_w, h_f_w, h_g_w, s_f_w, s_g_w = lookup(f.saturation.by_p_slopes, w)
    v_g_w = Z_g_w * f.R * dome.T_g / dome.p_g + dome.v_g * (T_g_w / dome.T_g + 2.0 * w)
    p_w = -2.0 * w * dome.p_g
    return Dome(T_f_w, T_g_w, p_w, p_w, v_f_w, v_g_w, h_f_w, h_g_w, s_f_w, s_g_w)


@inline
def _line(f: FluidRecord, name: int, w: Real, Q: Real, curves: tuple[Real, ...], active: Flag) -> tuple[Real, Real]:
    """A property on a line of constant Q, and its slope by w."""
    _, _, liquid, vapor, T_g, liquid_w, vapor_w, T_g_w = curves
    if name == V_:  # the vapour's curve is that of Z
        R_over_p = f.R * inverse(f.saturation.p_sat * exp(-w * w))
        vapor, vapor_w = vapor * T_g * R_over_p, (vapor_w * T_g + vapor * (T_g_w + 2.0 * w * T_g)) * R_over_p
    return liquid + Q * (vapor - liquid), liquid_w + Q * (vapor_w - liquid_w)


@inline
def _state_on_line(f: FluidRecord, w: Real, Q: Real, active: Flag) -> Solution:
    """The whole state on a line of constant Q."""
    return wet_state(f.range, dome_at_w(f, w), Q)


@entry
def along_quality(f: FluidRecord, task: Task, held_value: Real, Q: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY for (v,Q), (h,Q) and (s,Q). Of several such states, it gives that of lowest pressure."""
    return first_on_line(_line, _state_on_line, f, task, held_value, Q, active)


@entry
def find_bubble_point(f: FluidRecord, task: Task, held_value: Real, active: Flag) -> Real:
    """The w at which the saturated liquid has the held value, or NaN. The task's plan must have `quality_lines`."""
    return first_root(_line, f, task, held_value, like(held_value, 0.0), active)


@entry
def wet_slopes(f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:
    """The slopes of a wet state by w and by Q. At the critical point only p, and a pure fluid's T, have one by w."""
    w = p_coordinate(f, p)
    nan_at_top, w = where(w > CRITICAL_W, 0.0, np.nan), where(w <= CRITICAL_W, _W_OF_CRITICAL_SLOPE, w)
    dome = dome_at(f, w, p)
    by_w, v = mixture(_slopes_by_w(f, w, dome), Q), mixture(dome, Q).v
    T_Q, v_Q, h_Q, s_Q = dome.T_g - dome.T_f, dome.v_g - dome.v_f, dome.h_g - dome.h_f, dome.s_g - dome.s_f
    T_w = by_w.T + where(T_Q == 0.0, 0.0, nan_at_top)
    v_w, h_w, s_w = by_w.v + nan_at_top, by_w.h + nan_at_top, by_w.s + nan_at_top
    u_w = by_w.h - p * by_w.v - v * by_w.p + nan_at_top
    return Slopes(T_w, T_Q, by_w.p, like(p, 0.0), v_w, v_Q, h_w, h_Q, s_w, s_Q, u_w, h_Q - p * v_Q)
