"""Finding the pressure of a two-phase state when neither input gives it directly."""

from __future__ import annotations

from typing import Any

from .._simd import Flag, Real, any_of, clip, exp, inline, like, log, maximum, minimum, where
from .layout import H_, U_
from .linking import entry
from .saturation import Dome, dome_at, ends


@inline
def _residual(f: Any, first: int, a: Real, second: int, b: Real, w: Real) -> tuple[Real, Dome]:
    """How far `first` exceeds its target at the quality that `second` implies. It falls as the coordinate w grows."""
    dome = dome_at(f, w, f.p_sat * exp(-w * w))
    a_f, a_g = ends(dome, first)
    b_f, b_g = ends(dome, second)
    Q = (b - b_f) / (b_g - b_f)
    # Only water's coldest liquid has an isochore that starts outside the dome and then enters it.
    Q = where((first == U_) & (b < f.v_cold), minimum(Q, 1.0), clip(Q, 0.0, 1.0))
    excess = a_f + Q * (a_g - a_f) - a
    # Once the line has left the dome for good, anything that it holds is colder.
    if first == H_:  # a dry fluid's isentrope can return from the vapour side, so the lever rule is extended there
        excess = maximum(excess + dome.T_g * maximum(b - b_g, 0.0), dome.T_f * (b_f - b))
    elif first == U_:
        outside = maximum(log(b / b_g), where(b < f.v_cold, -1e3, 1.0 - b / b_f))
        excess = maximum(excess, f.R * dome.T_f * outside)
    return excess, dome


@entry
def solve_dome(f: Any, first: int, a: Real, second: int, b: Real, active: Flag) -> Dome:
    """The dome that holds both inputs; else where the line of `second` leaves the dome; else an end of the curve.

    Chandrupatla's method (1997): inverse quadratic interpolation where it is safe, and bisection elsewhere.
    """
    x1, x2 = like(a, maximum(f.w_dome, 1e-7)), like(a, f.by_p.high)
    x3 = r1 = r2 = r3 = x1
    x = x1
    for iteration in range(100):
        r, dome = _residual(f, first, a, second, b, x)
        if iteration == 0:
            r1 = r
            active = active & (r > 0.0)
            x = where(active, x2, x)
            continue
        if iteration == 1:
            r2 = r
            active = active & (r < 0.0)
            fraction = like(a, 0.5)
        else:
            same_side = (r > 0.0) & (r1 > 0.0) | (r <= 0.0) & (r1 <= 0.0)
            x3, r3 = where(same_side, x1, x2), where(same_side, r1, r2)
            x2, r2 = where(same_side, x2, x1), where(same_side, r2, r1)
            x1, r1 = x, r
            margin = 4e-16 * (x + 1e-4 / x) / abs(x2 - x1)
            active = active & (margin < 0.5) & (r != 0.0)
            xi, phi = (x1 - x2) / (x3 - x2), (r1 - r2) / (r3 - r2)
            smooth = (phi * phi < xi) & ((1.0 - phi) * (1.0 - phi) < 1.0 - xi)
            interpolated = r1 / (r2 - r3) * (r3 / (r2 - r1) - (x3 - x1) / (x2 - x1) * r2 / (r3 - r1))
            fraction = clip(where(smooth, interpolated, 0.5), margin, 1.0 - margin)
        if not any_of(active):
            break
        x = where(active, x1 + fraction * (x2 - x1), x)
    return dome
