"""The density of a phase, on the vapour's or the liquid's branch of its isotherm.

Between those two branches an equation has false loops, which may even have the lowest Gibbs energy (Gernert, Jaeger and
Span 2014). Two bounds on delta keep every search out of them. Their constants were fitted to fourteen sets of
components.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.equation_calls import call_formula
from ..._simd import (
    Flag,
    Real,
    any_of,
    clip,
    exp,
    inline,
    like,
    log,
    maximum,
    minimum,
    rough_exp,
    rough_log,
    sqrt,
    where,
)
from ..._simd.memory import address_of, stack, variable_stack
from ..._simd.structs import Address, Record, maker
from ..linear import copy_where
from ..records import MixtureRecord, PhasePoint, Vector, arguments_of

LOOPED = 1.005
"""At a higher coldness, the middle of an isotherm is out of bounds."""
_TWO_ROOTS = 0.98  # at a lower coldness, an isotherm has only one root
_LATE_LOOP = 1.2  # up to here a loop may begin so late that the only root lies between the bounds
_STIFFEST_VAPOR = 1.05  # kappa; a stiffer point below the vapour's bound is on a false loop
_LAST_STEP = 1e-7  # relative; it is applied without another evaluation
_MOST_STEPS = 60


@inline
def branch_bounds(coldness: Real) -> tuple[Real, Real]:
    """The highest delta of a vapour, and the lowest of a liquid."""
    depth = sqrt(maximum(coldness - LOOPED, 0.0))
    return rough_exp(-3.2 * depth), minimum(1.0 + 2.0 * depth, 1.78)


@inline
def log_liquid_delta(coldness: Real) -> Real:
    """ln delta a little above the saturated liquid's, by Rackett's equation."""
    return math.log(1.03) - math.log(0.265) * rough_exp(2.0 / 7.0 * rough_log(maximum(1.0 - 1.0 / coldness, 0.03)))


@inline
def liquid_density(point: PhasePoint) -> Real:
    return rough_exp(log_liquid_delta(point.coldness)) / point.v_reducing


@inline
def _is_on_a_branch(coldness: Real, delta: Real, kappa: Real) -> Flag:
    vapor_top, liquid_bottom = branch_bounds(coldness)
    is_vapor = (delta <= vapor_top) & (kappa < _STIFFEST_VAPOR)
    return (kappa > 0.0) & ((coldness <= LOOPED) | is_vapor | (delta >= liquid_bottom))


@inline
def is_sound(point: PhasePoint) -> Flag:
    """Whether an evaluated point is mechanically stable, and lies on one of the two true branches."""
    return _is_on_a_branch(point.coldness, point.delta, point.kappa) & (abs(point.g) < np.inf)


class _Root(NamedTuple):
    delta: Real
    g: Real
    """The Gibbs energy over R T, less what both branches share. It is infinite if there is no root."""


@entry
def find_root(
    m: MixtureRecord,
    point: PhasePoint,
    kept: Address,
    ideal_delta: Real,
    start: Real,
    liquid: bool,
    bounded: Flag,
    active: Flag,
) -> _Root:
    """Find delta on one branch by a bracketed Newton's method. `start` may be NaN."""
    vapor_top, liquid_bottom = branch_bounds(point.coldness)
    low, high = where(bounded & liquid, liquid_bottom, 0.0), where(bounded & (not liquid), vapor_top, np.inf)
    if liquid:
        delta = rough_exp(log_liquid_delta(point.coldness))
    else:
        delta = where(bounded, ideal_delta, minimum(ideal_delta, 1.0 + 0.3 * rough_log(1.0 + ideal_delta)))
    delta = where((start > low) & (start < high), start, delta)
    root, g_rest, results = like(delta, np.nan), like(delta, np.inf), stack(delta, 3)
    active, was_above = active & (delta < high), like(delta, False)
    for _ in range(_MOST_STEPS):
        if not any_of(active):
            break
        point.delta = delta
        call_formula(m.isotherm, arguments_of(point), results, kept)
        Z, Z_wanted = 1.0 + results[1], ideal_delta / delta
        kappa = Z + results[2]
        step, stiff = (Z_wanted - Z) / kappa, kappa > 0.0
        done = active & stiff & (abs(step) < _LAST_STEP)
        if any_of(done):
            found = done & (~bounded | _is_on_a_branch(point.coldness, delta, kappa))
            root, g_rest = (
                where(found, delta + delta * step, root),
                where(found, results[0] + log(delta) + Z_wanted, g_rest),
            )
        lies_higher = where(stiff | ~bounded, Z_wanted > Z, like(delta, liquid))
        low, high = where(lies_higher, delta, low), where(lies_higher, high, delta)
        proposed = delta + delta * clip(step, -0.5, where(delta > 1.5, 0.15, 0.6))
        inside = stiff & (proposed > low) & (proposed < high)
        # A vapour's p(rho) is concave and a liquid's convex, so a step crosses a bound only if there is no root.
        lost = bounded & ~inside & (was_above | stiff | (not liquid))
        was_above = was_above | (stiff & ~lies_higher)
        delta = where(inside, proposed, where(high < np.inf, 0.5 * (low + high), 1.1 * delta))
        active = active & ~(done | lost | (step != step))
    return _Root(root, g_rest)


class Densities(NamedTuple):
    """Molar densities, or NaN where there is no such root."""

    best: Real
    """The root of least Gibbs energy among those that were asked for."""
    vapor: Real
    liquid: Real


@entry
def find_densities(
    m: MixtureRecord, point: PhasePoint, p: Real, last: Densities, want_vapor: bool, want_liquid: bool, active: Flag
) -> Densities:
    """Find the densities at the point's composition and T. `last` holds guesses, or NaN.

    Above the critical temperature the one root counts as both a vapour and a liquid.
    """
    kept = address_of(variable_stack(p, m.isotherm_size))
    call_formula(m.prepare_isotherm, arguments_of(point), arguments_of(point), kept)
    coldness, v_reducing = point.coldness, point.v_reducing
    ideal_delta, bounded = p * v_reducing / (m.R * point.T), coldness > LOOPED
    seeks_vapor = active & (~bounded | want_vapor)
    vapor = find_root(m, point, kept, ideal_delta, last.vapor * v_reducing, False, bounded, seeks_vapor)
    best, liquid = vapor.delta, _Root(like(p, np.nan), like(p, np.inf))
    seeks_liquid = active & (coldness > _TWO_ROOTS) & want_liquid
    if any_of(seeks_liquid):
        liquid = find_root(m, point, kept, ideal_delta, last.liquid * v_reducing, True, bounded, seeks_liquid)
        best = where(liquid.g < (vapor.g if want_vapor else like(p, np.inf)), liquid.delta, best)
    missing = active & (best != best) & (coldness < _LATE_LOOP) & (want_vapor and want_liquid)
    if any_of(missing):
        anywhere = find_root(m, point, kept, ideal_delta, like(p, np.nan), True, like(p, False), missing)
        best = where(missing, anywhere.delta, best)
    scale = 1.0 / v_reducing
    return Densities(best * scale, vapor.delta * scale, liquid.delta * scale)


@inline
def stable_densities(m: MixtureRecord, point: PhasePoint, p: Real, active: Flag) -> Densities:
    """Find both roots, with no guess."""
    nan = like(p, np.nan)
    return find_densities(m, point, p, Densities(nan, nan, nan), True, True, active)


class Accepted(Record):
    """The last point that an iteration accepted. The next one is a step, or a share of a step, from it."""

    T: Real
    rho: Real
    delta: Real
    coldness: Real
    kappa: Real
    shortfall: Real
    expansion: Real
    x: Vector
    log_x: Vector
    q: Vector
    v_slopes: Vector


new_accepted = maker(Accepted)


@inline
def accept(n: int, point: PhasePoint, base: Accepted, chosen: Flag) -> None:
    base.T, base.rho = where(chosen, point.T, base.T), where(chosen, point.rho, base.rho)
    base.delta, base.coldness = where(chosen, point.delta, base.delta), where(chosen, point.coldness, base.coldness)
    base.kappa, base.shortfall = where(chosen, point.kappa, base.kappa), where(chosen, point.shortfall, base.shortfall)
    base.expansion = where(chosen, point.expansion, base.expansion)
    copy_where(n, chosen, point.x, base.x)
    copy_where(n, chosen, point.log_x, base.log_x)
    copy_where(n, chosen, point.q, base.q)
    copy_where(n, chosen, point.v_slopes, base.v_slopes)


@entry
def moved_density(m: MixtureRecord, point: PhasePoint, base: Accepted, change: Real) -> Real:
    """Predict the density at the point's new composition. `change` is that of ln rho for all other reasons.

    A dense phase steps in delta, which varies far less with the composition than rho does.
    """
    swelling = distance = reducing_change = like(change, 0.0)
    for i in range(m.size):
        dx = point.x[i] - base.x[i]
        swelling, reducing_change = swelling + base.q[i] * dx, reducing_change + base.v_slopes[i] * dx
        distance += abs(dx)
    change -= swelling / base.kappa
    dense_change = clip(change + reducing_change, -0.25, 0.2)
    far_and_cold = (base.coldness > 1.2) & (base.delta > 2.0) & (distance > 0.2)
    if any_of(far_and_cold):  # the slopes do not reach so far, but corresponding states do
        similar = log_liquid_delta(point.coldness) - log_liquid_delta(base.coldness) + clip(base.shortfall, -0.1, 0.1)
        dense_change = where(far_and_cold, similar, dense_change)
    is_dense, bounded = base.delta > 1.0, point.coldness > LOOPED
    factor, (vapor_top, liquid_bottom) = (
        exp(where(is_dense, dense_change, clip(change, -0.7, 0.4))),
        branch_bounds(point.coldness),
    )
    dense = maximum(base.delta * factor, where(bounded, 1.001 * liquid_bottom, 0.0))
    thin = minimum(base.rho * point.v_reducing * factor, where(bounded, 0.999 * vapor_top, np.inf))
    return where(is_dense, dense, thin) / point.v_reducing


@inline
def corrected_density(point: PhasePoint) -> Real:
    """Take a step in the density alone."""
    return point.rho * rough_exp(clip(point.shortfall, -0.2, where(point.delta > 1.0, 0.15, 0.4)))
