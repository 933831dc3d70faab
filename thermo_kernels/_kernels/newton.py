"""Newton's method in (T, rho) for any two properties. Unlike (T,p), these pairs stay regular at the critical point."""

from __future__ import annotations

from typing import Any

from .._models.contract import Point
from .._simd import Flag, Real, any_of, clip, inline, inverse, like, maximum, minimum, where
from .domain import single_phase
from .eos import point_at
from .layout import H_, LIQUID, NO_SOLUTION, P_, S_, V_, Solution
from .linking import entry


@inline
def _linearised(f: Any, name: int, point: Point, T: Real, rho: Real, v: Real) -> tuple[Real, Real, Real]:
    """A property, and its derivatives by log T and by log rho."""
    p_by_T, p_by_rho = T * point.p_T, rho * point.p_rho
    if name == P_:
        return point.p, p_by_T, p_by_rho
    if name == S_:
        return point.s, point.cv, -f.work_factor * point.p_T * v
    if name == V_:
        return v, like(v, 0.0), -v
    h_by_T, h_by_rho = T * point.cv + f.work_factor * v * p_by_T, f.work_factor * v * (p_by_rho - p_by_T)
    if name == H_:
        return point.h, h_by_T, h_by_rho
    return point.h - point.p * v, h_by_T - v * p_by_T, h_by_rho + v * (point.p - p_by_rho)


@entry
def newton(f: Any, first: int, a: Real, second: int, b: Real, T: Real, rho: Real, active: Flag) -> Solution:
    """Iterate from a guess. The code is NO_SOLUTION unless that ends at a real single-phase state."""
    coldest, hottest, densest = 0.999 * f.T_min, 1.001 * f.T_max, 1.001 * f.rho_max
    T, rho = clip(T, coldest, hottest), clip(rho, 1e-60, densest)
    wanted = active
    pinned = like(T, False)
    for iteration in range(25):
        point = point_at(f, T, rho)
        v = inverse(rho)
        a_here, a_by_T, a_by_rho = _linearised(f, first, point, T, rho, v)
        b_here, b_by_T, b_by_rho = _linearised(f, second, point, T, rho, v)
        determinant = a_by_T * b_by_rho - a_by_rho * b_by_T
        scale = inverse(determinant)
        dT = ((a - a_here) * b_by_rho - (b - b_here) * a_by_rho) * scale
        drho = ((b - b_here) * a_by_T - (a - a_here) * b_by_T) * scale
        size = maximum(abs(dT), abs(drho))
        # The last step is applied to first order, so the error is its square times a curvature that grows with density.
        loosest = where(rho < 0.25 * f.rho_critical, 4e-6, 5e-7) if first == P_ else like(T, 3e-8)
        # Non-analytic terms vary on the scale of the distance from the critical temperature.
        converged = size <= minimum(
            1e-11 + abs(T - f.T_critical) * where(rho < 0.25 * f.rho_critical, 1.0, 1e-4 / f.T_critical), loosest
        )
        active = active & ~converged & (size < 1e30)
        if iteration == 24 or not any_of(active):
            break
        if any_of(size > 0.3):
            damping = minimum(1.0 / maximum(abs(dT) * (1 / 0.3), maximum(drho, -2.0 * drho)), 1.0)
            dT, drho = dT * damping, drho * damping
        proposed = T + T * dT
        outside = (proposed < coldest) | (proposed > hottest)
        active = active & ~(pinned & outside & (abs(drho) < 0.01))
        pinned = outside
        T = where(active, clip(proposed, coldest, hottest), T)
        rho = where(active, minimum(rho + rho * drho, densest), rho)

    p = a if first == P_ else point.p + T * point.p_T * dT + rho * point.p_rho * drho
    s_change = point.cv * dT - f.work_factor * point.p_T * v * drho
    h = point.h + T * s_change + f.work_factor * v * (p - point.p)
    state = single_phase(f, T + T * dT, rho + rho * drho, p, point.p_rho, h, point.s + s_change, wanted & converged)
    valid = converged & (state.code >= 0.0) & (point.cv > 0.0)
    if first == P_ and second == V_:  # below a density maximum, the warmer twin is the answer
        valid = valid & ~((state.code == LIQUID) & (point.p_T < 0.0))
    return Solution(state.T, state.p, state.v, state.h, state.s, state.Q, where(valid, state.code, NO_SOLUTION))
