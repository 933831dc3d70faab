"""Finding a true mixture's wet state from two of its properties: Newton's method in x and Q, kept on the surface."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._kernels.entries import entry
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import P_, V_
from ...._kernels.solution import NEAR_CRITICAL, NO_SOLUTION, T_TOO_LOW, TWO_PHASE, Solution
from ...._kernels.tolerances import SOLVED
from ...._simd import Flag, Real, any_of, clip, exp, inline, like, log, maximum, minimum, sqrt, where
from ...dome.saturation import p_coordinate, tolerance
from .surface import Local, surface_at, surface_of, with_slopes

EDGE = 4.0
"""By this many tolerances a state may lie outside the surface, and count as on its edge."""
_MOST_STEPS = 20


class Found(NamedTuple):
    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    Q: Real
    x: Real
    """NaN if there is no such wet state."""


@inline
def nothing_found(model: Real) -> Found:
    nan = like(model, np.nan)
    return Found(nan, nan, nan, nan, nan, nan, nan)


@inline
def stepped(at: Local, x: Real, Q: Real, dx: Real, dQ: Real) -> Found:
    T, p, v = at.T + at.T_x * dx + at.T_Q * dQ, at.p + at.p_x * dx + at.p_Q * dQ, at.v + at.v_x * dx + at.v_Q * dQ
    return Found(T, p, v, at.h + at.h_x * dx + at.h_Q * dQ, at.s + at.s_x * dx + at.s_Q * dQ, Q + dQ, x + dx)


@inline
def found_at(at: Local, x: Real, Q: Real) -> Found:
    return Found(at.T, at.p, at.v, at.h, at.s, Q, x)


@inline
def miss_of(f: FluidRecord, at: Local, name: int, target: Real, by_logarithm: bool) -> tuple[Real, Real, Real]:
    """How far a property is from its target, and its slopes by x and Q, all in units of its tolerance."""
    value, by_x, by_Q = with_slopes(at, name)
    unit = 1.0 / tolerance(f, name, value)
    gap = value * log(target / value) if by_logarithm and name in (P_, V_) else target - value
    return gap * unit, by_x * unit, by_Q * unit


@inline
def _step_in_cap(x: Real, Q: Real, dx: Real, dQ: Real, on_edge: Flag, x_cap: float) -> tuple[Real, Real]:
    """Near the critical point, properties are nearly linear in (2 Q - 1) x, along the dome, and in x^2, into it."""
    along, into = (2.0 * Q - 1.0) * dx + 2.0 * x * dQ, 2.0 * x * dx
    damping = minimum(x_cap / maximum(2.0 * abs(along), abs(into) / x_cap), 1.0)
    along = (2.0 * Q - 1.0) * x + damping * along
    x = maximum(where(on_edge, 1e-30, sqrt(maximum(x * x + damping * into, 0.01 * x * x))), abs(along))
    return x, clip(0.5 + 0.5 * along / x, 0.0, 1.0)


@inline
def _step_below_cap(x: Real, Q: Real, dx: Real, dQ: Real, reach: Real, at: Local, by_volume: bool) -> tuple[Real, Real]:
    damping = minimum(minimum(minimum(0.5 * x, 0.5) / abs(dx), reach / abs(dQ)), 1.0)
    dQ = damping * dQ
    if by_volume:  # the step was for ln v, but v itself is nearly linear in Q
        scale = at.v / at.v_Q
        dQ = scale * (exp(minimum(dQ / scale, 20.0)) - 1.0)
    return x + damping * dx, clip(Q + dQ, 0.0, 1.0)


@entry
def newton_on_surface(
    f: FluidRecord, first: int, a: Real, second: int, b: Real, p: Real, Q: Real, active: Flag
) -> Found:
    """From a guess of p and Q. Two properties fit at most one wet state, so whatever it converges to is the answer."""
    surface = surface_of(f.boundary.own_record)
    x = clip(p_coordinate(f, p), max(0.1 * surface.x_cap, surface.x_top), surface.strips.high)
    Q, found, reach, last_dQ = clip(Q, 0.0, 1.0), nothing_found(a), like(a, 1.0), like(a, 0.0)
    for iteration in range(_MOST_STEPS):
        at = surface_at(f, x, Q, active)
        (a_miss, a_x, a_Q), (b_miss, b_x, b_Q) = miss_of(f, at, first, a, True), miss_of(f, at, second, b, True)
        scale = 1.0 / (a_x * b_Q - a_Q * b_x)
        dx, dQ = (a_miss * b_Q - b_miss * a_Q) * scale, (b_miss * a_x - a_miss * b_x) * scale
        # A short last step is taken to first order. Where rounding keeps the steps long, the misses decide.
        edge = minimum(Q, 1.0 - Q)
        short = (abs(dQ) < surface.short_step * edge) & (abs(dx) < 0.1 * surface.short_step * minimum(x, 1.0))
        barred = (edge == 0.0) & ~((Q - 0.5) * dQ < 0.0)
        allowed = where(barred, EDGE, where(edge == 0.0, 0.1, 0.02) + 0.05 * max(iteration - 6, 0))
        done = active & (short | (maximum(abs(a_miss), abs(b_miss)) <= allowed))
        if any_of(done):
            i, j = where(short, dx, 0.0), where(short, dQ, 0.0)
            # A saturated state must come back with Q exactly 0 or 1.
            j = where(edge * maximum(abs(a_Q), abs(b_Q)) < 0.1, where(Q < 0.5, -Q, 1.0 - Q), j)
            found = where(done, stepped(at, x, Q, i, j), found)
        active = active & ~done
        if not any_of(active):
            break
        # A step that would leave the dome follows its edge instead, toward the nearest point.
        dx, dQ = where(barred, (a_miss * a_x + b_miss * b_x) / (a_x * a_x + b_x * b_x), dx), where(barred, 0.0, dQ)
        # A wide glide is S-shaped in Q, and full steps would swing from side to side for ever.
        reach = where(dQ * last_dQ < 0.0, 0.6 * abs(last_dQ), 1.3 * reach) if iteration > 2 else reach
        x_next, Q_next = _step_below_cap(x, Q, dx, dQ, reach, at, V_ in (first, second))
        if any_of(x < surface.x_cap):
            x_next, Q_next = where(
                x < surface.x_cap, _step_in_cap(x, Q, dx, dQ, barred, surface.x_cap), (x_next, Q_next)
            )
        x, Q, last_dQ = clip(x_next, surface.x_top, surface.strips.high), Q_next, Q_next - Q
    return found


@inline
def as_solution(f: FluidRecord, found: Found) -> Solution:
    missing = NEAR_CRITICAL if surface_of(f.boundary.own_record).x_top else NO_SOLUTION
    code = where(found.T < f.range.T_min * (1.0 - SOLVED), T_TOO_LOW, where(found.x >= 0.0, TWO_PHASE, missing))
    return Solution(maximum(found.T, f.range.T_min), found.p, found.v, found.h, found.s, found.Q, code)
