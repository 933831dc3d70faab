"""The two entries that are compiled per family: properties at (T, rho), and the density at (T, p)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._models.contract import SCRATCH_SIZE, Point, evaluate, isotherm, pressure
from .._simd import Flag, Real, any_of, inverse, minimum, where
from .._simd.memory import reload_here, stack
from .linking import Constants, entry


class Root(NamedTuple):
    v: Real
    h: Real
    s: Real


@entry
def point_at(c: Constants, T: Real, rho: Real) -> Point:
    return evaluate(c, isotherm(c, T, stack(T, SCRATCH_SIZE)), rho)


@entry
def density_at(
    c: Constants, T: Real, p: Real, rho: Real, low: Real, high: Real, one_branch: Flag, active: Flag
) -> Root:
    """Solve p(T, rho) = p between `low` and `high` by Halley's method from `rho`, falling back on bisection.

    Where `one_branch` is set, a falling isotherm counts as too dense, which confines the search to the first rising
    stretch. v is NaN where there is no root. A finished lane is frozen, so no result depends on its neighbours.
    """
    at_T = isotherm(c, T, stack(T, SCRATCH_SIZE))
    untried = high
    # The closing Newton step squares an error of this size.
    tolerance = 1.5e-8
    while True:
        for _ in range(120):
            reload_here()
            p_here, p_rho, p_rhorho = pressure(c, at_T, rho)
            excess = p_here - p
            rising = p_rho > 0.0
            square = p_rho * p_rho
            bend = minimum(0.5 * excess * p_rhorho, 0.75 * square)
            scale = inverse(square - bend)
            step, curvature = excess * p_rho * scale, bend * scale * rho
            proposed = rho - step
            # On a rising isotherm the step points at the root, so the bracket need not be narrowed to test it.
            inside = rising & (proposed >= low) & (proposed <= high)
            finished = inside & (abs(step) * (curvature * curvature + 0.3 * step * step) <= tolerance * rho * rho * rho)
            if not any_of(active & ~finished):
                rho = where(active, proposed, rho)
                break
            too_dense = (excess > 0.0) | (one_branch & ~rising)
            narrowing = active & ~finished
            low, high = where(narrowing & ~too_dense, rho, low), where(narrowing & too_dense, rho, high)
            if any_of(active & ~inside):
                # Trying the upper end itself settles at once that a root lies beyond it.
                beyond = rising & (proposed > high) & (high == untried) & (rho < high)
                proposed = where(inside, proposed, where(beyond, high, 0.5 * (low + high)))
                finished = finished | (~inside & ~(high - low > 1e-15 * high))
            rho = where(active, proposed, rho)
            active = active & ~finished
            if not any_of(active):
                break
        point = evaluate(c, at_T, rho)
        v = inverse(rho)
        shortfall = p - point.p
        change = shortfall * v * inverse(point.p_rho)  # relative change of density
        converged = (abs(change) <= 4e-8) & (point.p_rho > 0.0)
        active = ~converged & (rho > 0.0) & (high > low)
        if tolerance < 1e-20 or not any_of(active):
            break
        tolerance = 1e-27
    # At the critical point the isotherm is flat: the pressure can be right although no step is small.
    found = converged | (abs(shortfall) <= 1e-12 * p)
    change = where(converged, change, 0.0)
    s_change = -c.J * point.p_T * v * change
    h = point.h + T * s_change + c.J * point.p_rho * change
    return Root(where(found, v - v * change * (1.0 - change), np.nan), h, point.s + s_change)
