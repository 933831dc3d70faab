"""Finding the pressure of a two-phase state when neither input gives it directly."""

from __future__ import annotations

from typing import Any

from .._simd import Flag, Real, clip, exp, inline, like, log, maximum, minimum, where
from .layout import H_, U_
from .linking import entry
from .roots import falling_root
from .saturation import Dome, dome_at, ends


@inline
def _residual(w: Real, arguments: Any) -> Real:
    """How far `first` exceeds its target at the quality that `second` implies. It falls as the coordinate w grows."""
    f, first, a, second, b = arguments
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
    return excess


@entry
def solve_dome(f: Any, first: int, a: Real, second: int, b: Real, active: Flag) -> Dome:
    """The dome that holds both inputs; else where the line of `second` leaves the dome; else an end of the curve."""
    top, bottom = like(a, maximum(f.w_dome, 1e-7)), like(a, f.by_p.high)
    w = falling_root(_residual, (f, first, a, second, b), top, bottom, 1e-4, active)
    return dome_at(f, w, f.p_sat * exp(-w * w))
