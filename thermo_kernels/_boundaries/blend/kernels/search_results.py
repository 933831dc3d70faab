"""What the searches on a true mixture's surface have in common: how they measure a miss, and what they return.

A search returns a `Solution`. As everywhere, a negative code means that there is no state. But a state that was found
is always wet, so its code holds the coordinate x instead of the phase, until `finished` makes it a stage's result.
"""

import numpy as np

from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import P_, V_
from ...._kernels.solution import NEAR_CRITICAL, NO_SOLUTION, T_TOO_LOW, TWO_PHASE, Solution, unsolved
from ...._kernels.tolerances import SOLVED
from ...._simd import Flag, Real, inline, like, log, maximum, where
from ...dome.saturation import tolerance
from .surface import SurfacePoint, surface_of, with_slopes


@inline
def miss_of(f: FluidRecord, at: SurfacePoint, name: int, target: Real, by_logarithm: bool) -> tuple[Real, Real, Real]:
    """How far a property falls short of its target, and its slopes by x and Q, all in units of its tolerance.

    With `by_logarithm`, Newton's step for p or v becomes that for its logarithm, which is closer to linear.
    """
    value, by_x, by_Q = with_slopes(at, name)
    unit = 1.0 / tolerance(f, name, value)
    gap = value * log(target / value) if by_logarithm and name in (P_, V_) else target - value
    return gap * unit, by_x * unit, by_Q * unit


@inline
def nothing_found(model: Real) -> Solution:
    """The result of a search that has failed, with as many lanes as `model`."""
    return unsolved(like(model, NO_SOLUTION))


@inline
def found_at(at: SurfacePoint, x: Real, Q: Real) -> Solution:
    """The result of a search that ends at this point."""
    return Solution(at.T, at.p, at.v, at.h, at.s, Q, x)


@inline
def found_after_step(at: SurfacePoint, x: Real, Q: Real, dx: Real, dQ: Real) -> Solution:
    """The result of a search that ends a short step from this point. Taking it to first order saves an evaluation."""
    T, p, v = at.T + at.T_x * dx + at.T_Q * dQ, at.p + at.p_x * dx + at.p_Q * dQ, at.v + at.v_x * dx + at.v_Q * dQ
    return Solution(T, p, v, at.h + at.h_x * dx + at.h_Q * dQ, at.s + at.s_x * dx + at.s_Q * dQ, Q + dQ, x + dx)


@inline
def is_found(found: Solution) -> Flag:
    """Whether the search has found a state."""
    return found.code >= 0.0


@inline
def x_of(found: Solution) -> Real:
    """The coordinate x of the state, or NaN if none was found."""
    return where(is_found(found), found.code, np.nan)


@inline
def finished(f: FluidRecord, found: Solution) -> Solution:
    """Give a search's result its phase or its refusal. A missing state lies in the excluded region, if there is one."""
    missing = NEAR_CRITICAL if surface_of(f).x_top else NO_SOLUTION
    code = where(found.T < f.range.T_min * (1.0 - SOLVED), T_TOO_LOW, where(is_found(found), TWO_PHASE, missing))
    return Solution(maximum(found.T, f.range.T_min), found.p, found.v, found.h, found.s, found.Q, code)
