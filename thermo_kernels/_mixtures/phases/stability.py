"""The stability test: a search for a phase that lies below the tangent plane of the known ones (Michelsen 1982).

From each of several starts, Newton's method descends the tangent-plane distance in composition and density together,
with one evaluation for each step. A lane that has finished with one start goes on to its next at once, whatever the
others do. This is a search and not a proof. `benchmarks.mixtures_by_brute_force` checks its rules.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._kernels.entries import entry
from ..._simd import Flag, Real, any_of, inline, like, log, maximum, minimum, rough_exp, sqrt, where
from ..._simd.memory import stack
from ..._simd.structs import Pointer, Record, maker
from ..linear import copy_where, dot, factorise, new_factors, normalise, solve
from ..records import MOST_COMPONENTS, MixtureRecord, PhasePoint, Vector, Work, new_point
from .density import (
    LOOPED,
    Accepted,
    accept,
    branch_bounds,
    corrected_density,
    is_sound,
    liquid_density,
    moved_density,
    new_accepted,
)
from .evaluation import evaluate, is_near_pressure, reduce
from .trial_phases import Starts, is_between, new_starts, next_start, prepare_starts

STABLE, UNSTABLE, UNDECIDED = 0.0, 1.0, -1.0
_BELOW_THE_PLANE = -1e-10  # of the distance over R T; anything higher may be rounding
_LONGEST_STEP = 0.7  # the weighted root mean square of the changes of ln w
_WILD_MOVE = 0.5  # where substitution moves the fractions by more than this in sum, it is the better step
_LARGEST_DOUBT = 0.02  # of the distance; with more, the density must be corrected before the composition moves
_RETREAT, _SMALLEST_SHARE = 0.4, 0.02  # of a step
# A descent that takes many steps may be circling. So it gives up substitution, and lets no doubt hide a rise.
_MANY_STEPS, _LEAST_DOUBT = 14.0, 1e-6
_MOST_STEPS, _MOST_MISSES = 120.0, 3.0  # for each start
_FAR_ABOVE = 0.3  # a distance from which no short step reaches the plane


class Trial(Record):
    """A phase below the plane, and its distance from it."""

    distance: Real
    rho: Real
    w: Vector


new_trial = maker(Trial)


class _Direction(NamedTuple):
    fall: Real
    """Twice what Newton's step should gain."""
    is_plain: Real
    """1 if it is Newton's own step, on a convex surface; otherwise 0."""


@inline
def _descent(
    m: MixtureRecord,
    point: PhasePoint,
    is_careful: Flag,
    log_f: Pointer[Real],
    gradient: Pointer[Real],
    step: Pointer[Real],
) -> _Direction:
    """Write the gradient of the distance, and the step in ln w."""
    n, factors, substituted = m.size, new_factors(point.T), stack(point.T, MOST_COMPONENTS)
    mean = dot(n, point.x, point.log_f) - dot(n, point.x, log_f)
    total = move = square = like(mean, 0.0)
    for i in range(n):
        gradient[i] = point.log_f[i] - log_f[i] - mean
        step[i], substituted[i] = -gradient[i], point.x[i] * rough_exp(-gradient[i])
        total += substituted[i]
    definite = factorise(n, point.Phi, point.x, factors)
    solve(n, factors, step)
    for i in range(n):
        move, square = move + abs(substituted[i] - point.x[i] * total), square + point.x[i] * step[i] * step[i]
    is_tame = ((move <= _WILD_MOVE * total) | is_careful) & (square < np.inf)
    scale, fall = minimum(_LONGEST_STEP / sqrt(square), 1.0), point.kappa * point.shortfall * point.shortfall
    for i in range(n):
        step[i] = where(is_tame, scale * step[i], -gradient[i])
        if any_of(is_careful):  # then a fraction rises linearly, since a trace may grow to change everything
            step[i] = where(is_careful & (step[i] > 0.0), log(1.0 + step[i]), step[i])
        fall -= point.x[i] * step[i] * gradient[i]
    return _Direction(fall, where(definite & is_tame, 1.0, 0.0))


@inline
def separation(
    n: int, x: Pointer[Real], log_x: Pointer[Real], y: Pointer[Real], log_y: Pointer[Real], log_ratio: Real
) -> Real:
    """The square of how far apart two phases are. `log_ratio` is that of their densities."""
    total = log_ratio * log_ratio
    for i in range(n):
        total += (x[i] - y[i]) * (log_x[i] - log_y[i])
    return total


@inline
def _joins(
    n: int, base: Accepted, point: PhasePoint, change: Real, x: Pointer[Real], log_x: Pointer[Real], rho: Real
) -> Flag:
    """Whether the step from `base` to `point`, which changes ln rho by `change`, closes in on a known phase."""
    log_ratio = log(base.rho / rho)
    before = separation(n, base.x, base.log_x, x, log_x, log_ratio)
    after = separation(n, point.x, point.log_x, x, log_x, log_ratio + change)
    return (before < 1e-9) | ((before < 0.1) & (after < 0.03 * before))


@inline
def _leads_nowhere(
    n: int,
    work: Work,
    starts: Starts,
    base: Accepted,
    point: PhasePoint,
    gradient: Pointer[Real],
    step: Pointer[Real],
    distance: Real,
    fall: Real,
    is_split: bool,
) -> Flag:
    """Whether a plain step from above the plane shows that this descent will end above it, or on a known phase."""
    size = linear_fall = swelling = like(fall, 0.0)
    for i in range(n):
        dx = point.x[i] - base.x[i]
        size += maximum(point.x[i], base.x[i]) * step[i] * step[i]
        linear_fall, swelling = linear_fall - dx * gradient[i], swelling + dx * base.q[i]
    ends_above = (fall < 1e-13) | ((distance > 4.0 * fall) & (size < 0.04))
    ends_above = ends_above | (distance > _FAR_ABOVE + 4.0 * maximum(fall, linear_fall))
    change = base.shortfall - swelling / base.kappa
    joins = _joins(n, base, point, change, work.x, starts.log_x, work.rho_x)
    if is_split:
        joins = joins | _joins(n, base, point, change, work.y, starts.log_y, work.rho_y)
    return ends_above | joins


@inline
def _first_density(m: MixtureRecord, point: PhasePoint, p: Real, as_liquid: Flag) -> tuple[Real, Flag]:
    """The density at which a descent starts, and whether it is a liquid's. A gas may have no room at this pressure."""
    ideal = p / (m.R * point.T)
    crowded = (point.coldness > LOOPED) & (ideal * point.v_reducing > 0.8 * branch_bounds(point.coldness)[0])
    is_liquid = as_liquid | crowded
    return where(is_liquid, liquid_density(point), minimum(ideal, 1.5 / point.v_reducing)), is_liquid


@entry
def search_below_plane(m: MixtureRecord, work: Work, is_split: bool, found: Trial, active: Flag) -> Real:
    """Test the phases of `work`, whose fugacities are set. Returns STABLE, UNDECIDED, or UNSTABLE with a `Trial`."""
    n, p = m.size, work.p
    point, base, starts = new_point(p), new_accepted(p), new_starts(p)
    gradient, step, base_step = stack(p, MOST_COMPONENTS), stack(p, MOST_COMPONENTS), stack(p, MOST_COMPONENTS)
    prepare_starts(m, work, is_split, starts)
    point.T, verdict, starting = work.T, like(p, STABLE), active
    moving = is_liquid = as_liquid = like(p, False)
    distance = doubt = share = misses = steps = like(p, 0.0)
    while True:
        if any_of(starting):
            has_start, as_liquid = next_start(m, work, is_split, starts, point, starting)
            active, starting = active & (has_start | ~starting), starting & has_start
            if not any_of(active):
                return verdict
            distance, share = where(starting, np.inf, distance), where(starting, 1.0, share)
            doubt, misses, steps = (
                where(starting, 0.0, doubt),
                where(starting, 0.0, misses),
                where(starting, 0.0, steps),
            )
        reduce(m, point)
        if any_of(moving):
            point.rho = where(moving, moved_density(m, point, base, share * base.shortfall), point.rho)
        if any_of(starting):
            rho, as_liquid = _first_density(m, point, p, as_liquid)
            point.rho, is_liquid = where(starting, rho, point.rho), where(starting, as_liquid, is_liquid)

        evaluate(m, point, p)
        plane, is_first, sound = dot(n, point.x, work.log_f), distance == np.inf, is_sound(point)
        here, is_slow = point.g - plane, steps > _MANY_STEPS
        usable = (
            sound
            & is_near_pressure(point)
            & (is_first | (point.g_doubt < where(is_slow, _LEAST_DOUBT, _LARGEST_DOUBT)))
        )
        accepted = active & usable & (here - point.g_doubt < distance + doubt + 1e-12)
        direction = _descent(m, point, is_slow | is_between(starts), work.log_f, gradient, step)
        accept(n, point, base, accepted)
        copy_where(n, accepted, step, base_step)
        distance, doubt = where(accepted, here, distance), where(accepted, point.g_doubt, doubt)
        below = accepted & (point.g_bound - plane < _BELOW_THE_PLANE)

        # A sound point with a poor density gets a step in density alone. From any other, the step is taken back.
        evaporates = (point.delta > 1.0) & (point.shortfall < -0.25) & (point.Z_wanted * point.delta < 0.25)
        corrects = sound & ~usable & ~evaporates & (is_first | is_slow | (share > 0.2))
        moving = accepted | ~(is_first | corrects)
        share = where(accepted, 1.0, where(moving, _RETREAT * share, share))
        misses += where(evaporates & (distance > _FAR_ABOVE), _MOST_MISSES, where(evaporates | ~sound, 1.0, 0.0))
        pushed = where(is_first & ~sound, point.rho * where(is_liquid, 1.12, 0.5), point.rho)
        point.rho, steps = where(corrects, corrected_density(point), pushed), steps + 1.0
        for i in range(n):
            point.log_x[i] = where(moving, base.log_x[i] + share * base_step[i], point.log_x[i])
        normalise(n, point.log_x, point.x)

        if any_of(below):
            verdict, active = where(below, UNSTABLE, verdict), active & ~below
            found.distance = where(below, here, found.distance)
            reduce(m, point)
            found.rho = where(below, moved_density(m, point, base, base.shortfall), found.rho)
            copy_where(n, below, point.x, found.w)
        is_plain = accepted & (direction.is_plain > 0.0) & (here > _BELOW_THE_PLANE)
        ended = is_plain & _leads_nowhere(n, work, starts, base, point, gradient, step, here, direction.fall, is_split)
        ended = ended | (misses >= _MOST_MISSES) | (share < _SMALLEST_SHARE)  # the way down leaves this branch
        verdict = where(active & ~ended & (steps >= _MOST_STEPS), UNDECIDED, verdict)
        starting = active & (ended | (steps >= _MOST_STEPS))
        if not any_of(active):
            return verdict
