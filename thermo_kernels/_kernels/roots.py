"""Root finders that keep a bracket, for kernels. Each calls `residual(x, arguments)`, an `@inline` function."""

import math
from typing import Any

from .._simd import Flag, Real, any_of, clip, inline, like, where

_MOST_STEPS = 100
_TWO_ULP = 4e-16


@inline
def falling_root(residual: Any, arguments: Any, low: Real, high: Real, floor: float, active: Flag) -> Real:
    """Find where the residual falls through zero between positive `low` and `high`, or else give the nearer end.

    This is Chandrupatla's method (1997): inverse quadratic interpolation where that is safe, and bisection elsewhere.
    It stops at the rounding error of x + floor / x. A positive `floor` suits an x that is the square root of a small
    difference, and so is less certain near zero.
    """
    x = x1 = x3 = r1 = r2 = r3 = low
    x2 = high
    for iteration in range(_MOST_STEPS):
        r = residual(x, arguments)
        if iteration == 0:
            r1 = r
            active = active & (r > 0.0)
            x = where(active, x2, x)
            continue
        if iteration == 1:
            r2 = r
            active = active & (r < 0.0)
            fraction = like(x, 0.5)
        else:
            same_side = (r > 0.0) & (r1 > 0.0) | (r <= 0.0) & (r1 <= 0.0)
            x3, r3 = where(same_side, x1, x2), where(same_side, r1, r2)
            x2, r2 = where(same_side, x2, x1), where(same_side, r2, r1)
            x1, r1 = x, r
            margin = _TWO_ULP * (x + floor / x) / abs(x2 - x1)
            active = active & (margin < 0.5) & (r != 0.0)
            xi, phi = (x1 - x2) / (x3 - x2), (r1 - r2) / (r3 - r2)
            smooth = (phi * phi < xi) & ((1.0 - phi) * (1.0 - phi) < 1.0 - xi)
            interpolated = r1 / (r2 - r3) * (r3 / (r2 - r1) - (x3 - x1) / (x2 - x1) * r2 / (r3 - r1))
            fraction = clip(where(smooth, interpolated, 0.5), margin, 1.0 - margin)
        if not any_of(active):
            break
        x = where(active, x1 + fraction * (x2 - x1), x)
    return x


_SCAN_STEPS = 32
_GOLDEN_STEPS = 45  # they shrink the interval to 4e-10 of its width
_SCAN_FLOOR = 1e-4  # see `falling_root`
_GOLDEN = (math.sqrt(5) - 1) / 2


@inline
def _signed(x: Real, arguments: Any) -> Real:
    residual, inner, sign = arguments
    return sign * residual(x, inner)


@inline
def _lowest_point(residual: Any, arguments: Any, low: Real, high: Real) -> tuple[Real, Real]:
    """Find the minimum of the residual by golden-section search (Kiefer 1953). Returns x and the residual there."""
    x, r = low, like(low, math.inf)
    for _ in range(_GOLDEN_STEPS):
        trial = x + (1.0 - _GOLDEN) * (where(high - x > x - low, high, low) - x)
        r_trial = residual(trial, arguments)
        better = r_trial < r
        x, r, worse = where(better, trial, x), where(better, r_trial, r), where(better, x, trial)
        low, high = where(worse < x, worse, low), where(worse > x, worse, high)
    return x, r


@inline
def highest_root(residual: Any, arguments: Any, low: float, high: float, tolerance: Real, active: Flag) -> Real:
    """The highest x between positive `low` and `high` at which a smooth `residual` is zero within `tolerance`; or NaN.

    It scans downward for a change of sign, and looks into each dip for a pair of roots that it has stepped over. The
    residual is called with a float wherever all lanes share their x.
    """
    r = residual(high, arguments)
    sign = where(r < 0.0, -1.0, 1.0)
    signed = (residual, arguments, sign)
    root = where(active & (abs(r) <= tolerance), high, math.nan)
    scanning, crossed = active & (root != root), like(r, False)
    beyond = before = like(r, high)
    r_last = r_earlier = sign * r
    x_last = x_earlier = high
    for step in range(1, _SCAN_STEPS + 1):
        t = 1.0 - step / _SCAN_STEPS
        x = low + (high - low) * t * t * (3.0 - 2.0 * t)  # closest at the ends, where a dip would go unnoticed
        r, nearest = sign * residual(x, arguments), like(r, x)
        dip = scanning & (r_last <= r_earlier) & ((r_last <= r) | ((step == _SCAN_STEPS) & (r > tolerance)))
        r_least = r
        if any_of(dip):
            x_dip, r_dip = _lowest_point(_signed, signed, nearest, like(r, x_earlier))
            nearest, r_least = where(dip, x_dip, nearest), where(dip, r_dip, r)
        touches, crosses = scanning & (abs(r_least) <= tolerance), scanning & (r_least < 0.0)
        root = where(touches & ~crosses, nearest, root)
        beyond, before = where(crosses, nearest, beyond), where(crosses, where(dip, x_earlier, x_last), before)
        scanning, crossed = scanning & ~touches & ~crosses, crossed | crosses
        if not any_of(scanning):
            break
        x_earlier, x_last, r_earlier, r_last = x_last, x, r_last, r
    return where(
        crossed, falling_root(_signed, (residual, arguments, -sign), beyond, before, _SCAN_FLOOR, crossed), root
    )
