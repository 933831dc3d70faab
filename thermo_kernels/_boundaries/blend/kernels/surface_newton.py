"""Finding a true mixture's wet state from any two properties, by Newton's method in x and Q with damped steps."""

from __future__ import annotations

from ...._kernels.entries import entry
from ...._kernels.fluid_record import FluidRecord
from ...._kernels.property_index import V_
from ...._kernels.solution import Solution
from ...._simd import Flag, Real, any_of, clip, exp, inline, like, maximum, minimum, sqrt, where
from ...dome.saturation import ACCEPTED_MISS, CONVERGED_MISS, SATURATED_MISS, p_coordinate
from .search_results import found_after_step, miss_of, nothing_found
from .surface import SurfacePoint, surface_at, surface_of

SHORT_STEP_IN_X = 0.1
"""The share of `SurfaceRecord.short_step` that holds for a relative step in x."""

_MOST_STEPS = 20
_STRICT_STEPS, _MISS_PER_LATE_STEP = 6, 0.05  # after so many steps rounding is the obstacle, and more miss is allowed
_LEAST_START = 0.1  # of x_cap; at the critical point itself the Jacobian is singular
_LONGEST_X_STEP = 0.5  # both as a share of x and in x itself
_MOST_LOG_V_STEP = 20.0  # keeps the exponential from overflowing
_MOST_SHRINKING = 0.01  # in the cap, a step leaves at least this share of x^2
_TINY_X = 1e-30  # keeps a division by x finite

# After the first steps, the step in Q is limited. The limit shrinks when the step turns back, and grows otherwise.
_FREE_STEPS, _REACH_SHRINKS, _REACH_GROWS = 2, 0.6, 1.3


@inline
def _step_in_cap(x: Real, Q: Real, dx: Real, dQ: Real, on_edge: Flag, x_cap: float) -> tuple[Real, Real]:
    """The next x and Q in the cap.

    Near the critical point, properties are nearly linear in (2 Q - 1) x, which runs along the edge of the dome, and in
    x^2, which runs into it. So the step is taken in those two.
    """
    along, into = (2.0 * Q - 1.0) * dx + 2.0 * x * dQ, 2.0 * x * dx
    damping = minimum(x_cap / maximum(2.0 * abs(along), abs(into) / x_cap), 1.0)
    along = (2.0 * Q - 1.0) * x + damping * along
    x = maximum(where(on_edge, _TINY_X, sqrt(maximum(x * x + damping * into, _MOST_SHRINKING * x * x))), abs(along))
    return x, clip(0.5 + 0.5 * along / x, 0.0, 1.0)


@inline
def _step_below_cap(
    x: Real, Q: Real, dx: Real, dQ: Real, reach: Real, at: SurfacePoint, by_volume: bool
) -> tuple[Real, Real]:
    """The next x and Q below the cap. `reach` is the longest step in Q."""
    damping = minimum(minimum(minimum(_LONGEST_X_STEP * x, _LONGEST_X_STEP) / abs(dx), reach / abs(dQ)), 1.0)
    dQ = damping * dQ
    if by_volume:  # the step was for ln v, but v itself is nearly linear in Q
        scale = at.v / at.v_Q
        dQ = scale * (exp(minimum(dQ / scale, _MOST_LOG_V_STEP)) - 1.0)
    return x + damping * dx, clip(Q + dQ, 0.0, 1.0)


@entry
def newton_on_surface(
    f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, p: Real, Q: Real, active: Flag
) -> Solution:
    """Iterate from a guess of p and Q. At most one wet state has both inputs, so any root is the answer."""
    surface = surface_of(f)
    x = clip(p_coordinate(f, p), max(_LEAST_START * surface.x_cap, surface.x_top), surface.strips.high)
    Q, found, reach, last_dQ = clip(Q, 0.0, 1.0), nothing_found(x), like(x, 1.0), like(x, 0.0)
    for iteration in range(_MOST_STEPS):
        at = surface_at(f, x, Q, active)
        # Cramer's rule for the two equations, with a for the held property and b for the sought one.
        a_miss, a_x, a_Q = miss_of(f, at, held, held_value, True)
        b_miss, b_x, b_Q = miss_of(f, at, sought, target, True)
        scale = 1.0 / (a_x * b_Q - a_Q * b_x)
        dx, dQ = (a_miss * b_Q - b_miss * a_Q) * scale, (b_miss * a_x - a_miss * b_x) * scale

        # A short last step is taken to first order. Where rounding keeps the steps long, the misses decide.
        to_edge, short_step = minimum(Q, 1.0 - Q), surface.short_step
        short = (abs(dQ) < short_step * to_edge) & (abs(dx) < SHORT_STEP_IN_X * short_step * minimum(x, 1.0))
        leaving = (to_edge == 0.0) & ~((Q - 0.5) * dQ < 0.0)
        allowed = where(to_edge == 0.0, SATURATED_MISS, CONVERGED_MISS)
        allowed = where(leaving, ACCEPTED_MISS, allowed + _MISS_PER_LATE_STEP * max(iteration - _STRICT_STEPS, 0))
        done = active & (short | (maximum(abs(a_miss), abs(b_miss)) <= allowed))
        if any_of(done):
            final_dx, final_dQ = where(short, dx, 0.0), where(short, dQ, 0.0)
            saturated = to_edge * maximum(abs(a_Q), abs(b_Q)) < SATURATED_MISS
            final_dQ = where(saturated, where(Q < 0.5, -Q, 1.0 - Q), final_dQ)
            found = where(done, found_after_step(at, x, Q, final_dx, final_dQ), found)
        active = active & ~done
        if not any_of(active):
            break

        # A step that would leave the dome follows its edge instead, toward the least sum of squared misses.
        dx, dQ = where(leaving, (a_miss * a_x + b_miss * b_x) / (a_x * a_x + b_x * b_x), dx), where(leaving, 0.0, dQ)
        if iteration > _FREE_STEPS:  # a wide glide is S-shaped in Q, and full steps would swing to and fro for ever
            reach = where(dQ * last_dQ < 0.0, _REACH_SHRINKS * abs(last_dQ), _REACH_GROWS * reach)
        x_next, Q_next = _step_below_cap(x, Q, dx, dQ, reach, at, V_ in (held, sought))
        in_cap = x < surface.x_cap
        if any_of(in_cap):
            x_next, Q_next = where(in_cap, _step_in_cap(x, Q, dx, dQ, leaving, surface.x_cap), (x_next, Q_next))
        x, Q, last_dQ = clip(x_next, surface.x_top, surface.strips.high), Q_next, Q_next - Q
    return found
