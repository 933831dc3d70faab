"""A bracketed root finder for kernels."""

from typing import Any

from .._simd import Flag, Real, any_of, clip, inline, like, where


@inline
def falling_root(residual: Any, arguments: Any, low: Real, high: Real, floor: float, active: Flag) -> Real:
    """Where `residual(x, arguments)` falls through zero between positive `low` and `high`; else the nearer end.

    Chandrupatla's method (1997): inverse quadratic interpolation where it is safe, and bisection elsewhere. It stops at
    the rounding error of x + floor / x.
    """
    x = x1 = x3 = r1 = r2 = r3 = low
    x2 = high
    for iteration in range(100):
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
            margin = 4e-16 * (x + floor / x) / abs(x2 - x1)
            active = active & (margin < 0.5) & (r != 0.0)
            xi, phi = (x1 - x2) / (x3 - x2), (r1 - r2) / (r3 - r2)
            smooth = (phi * phi < xi) & ((1.0 - phi) * (1.0 - phi) < 1.0 - xi)
            interpolated = r1 / (r2 - r3) * (r3 / (r2 - r1) - (x3 - x1) / (x2 - x1) * r2 / (r3 - r1))
            fraction = clip(where(smooth, interpolated, 0.5), margin, 1.0 - margin)
        if not any_of(active):
            break
        x = where(active, x1 + fraction * (x2 - x1), x)
    return x
