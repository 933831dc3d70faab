"""The stages of the pair (T,p). The other pairs fall back on this flash."""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.property_index import P_, T_
from ..._kernels.solution import BEYOND_SPINODAL, NOT_CONVERGED, SOLID, THREE_PHASES, TWO_PHASE
from ..._simd import Flag, any_of, clip, exp, inline, like, log, where
from ..chain import ONE_PHASE, RESTART, TEST_SPLIT, copy_work
from ..linear import copy_where, dot
from ..phases.density import Densities, stable_densities
from ..phases.division import carry_densities, divide
from ..phases.evaluation import reduce
from ..phases.split import solve_split
from ..phases.stability import STABLE, UNSTABLE, new_trial, search_below_plane
from ..phases.trial_phases import log_vapor_pressure
from ..records import NO_PHASE, PRESENT, MixturePlan, MixtureRecord, Work, new_point, new_work
from .shared import feed_densities, has_frozen_liquid, reduced_densities, start_with_trial, store_feed

_MOST_EXCHANGES = 4
_LOG_K_APART = 5.0
_CLEARLY_LOWER = 1e-11  # of the Gibbs energy over R T


@entry
def feed_at_T_and_p(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage FEED."""
    point, nan = new_point(work.T), like(work.T, np.nan)
    for i in range(m.size):
        point.x[i] = work.z[i]
    point.T = work.T
    reduce(m, point)
    point.rho = feed_densities(m, plan, point, work.p, Densities(nan, nan, nan), active).best
    work.code = where(active, float(RESTART) if plan.imposed == NO_PHASE else BEYOND_SPINODAL, work.code)
    return store_feed(m, plan, work, point, like(nan, ONE_PHASE), active & (point.rho > 0.0))


@inline
def _split_from_roots(m: MixtureRecord, work: Work, active: Flag) -> Flag:
    """Solve from `log_K` and `beta`, with each phase at its root of least Gibbs energy."""
    X, Y = new_point(work.T), new_point(work.T)
    divide(m, work.z, work.log_K, work.beta, work.T, X, Y)
    work.rho_x = where(active, stable_densities(m, X, work.p, active).best, work.rho_x)
    work.rho_y = where(active, stable_densities(m, Y, work.p, active).best, work.rho_y)
    return solve_split(m, work, T_, P_, active)


@entry
def restart_from_estimates(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage RESTART. It starts from the components' estimated K, scaled so that half of the feed is vapour.

    If that fails too, it starts from each component as a nearly pure phase of its own.
    """
    n, upper, lower = m.size, like(work.T, 0.0), like(work.T, 0.0)
    for i in range(n):
        work.log_K[i] = where(active, log_vapor_pressure(m.components[i], work.T), work.log_K[i])
        upper, lower = upper + work.z[i] * exp(0.5 * work.log_K[i]), lower + work.z[i] * exp(-0.5 * work.log_K[i])
    for i in range(n):
        work.log_K[i] = where(active, work.log_K[i] - log(upper / lower), work.log_K[i])
    work.beta, work.code = where(active, 0.5, work.beta), where(active, float(TEST_SPLIT), work.code)
    active = active & ~_split_from_roots(m, work, active)
    for own in range(n):
        tried = active & (work.z[own] > PRESENT)
        if any_of(tried):
            for i in range(n):
                work.log_K[i] = where(tried, _LOG_K_APART if i == own else -_LOG_K_APART, work.log_K[i])
            work.beta = where(tried, 0.9 * work.z[own], work.beta)
            active = active & ~_split_from_roots(m, work, tried)
    work.code = where(active, NOT_CONVERGED, work.code)
    return 0


@entry
def exchange_phases(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage RESCUE, for a split that is not stable. The third phase replaces each of the two in turn.

    If neither of the new splits has a lower Gibbs energy, the state has three phases.
    """
    n, everywhere = m.size, like(work.T, True)
    found, old, other = new_trial(work.T), new_work(work.T), new_work(work.T)
    work.code = where(active, NOT_CONVERGED, work.code)
    for _ in range(_MOST_EXCHANGES):
        verdict = search_below_plane(m, work, True, found, active)
        work.code = where(active & (verdict == STABLE), TWO_PHASE, work.code)
        active = active & (verdict == UNSTABLE)
        if not any_of(active):
            break
        copy_work(m, work, old, everywhere)
        found.distance, improved = 0.0, like(work.T, False)
        for keeps_y in (False, True):
            copy_work(m, old, other, everywhere)
            if keeps_y:
                copy_where(n, everywhere, old.y, other.x)
                other.rho_x = old.rho_y
            start_with_trial(m, other, found, like(work.T, 0.5), active)
            other.beta = clip(other.beta, 1e-6, 1.0 - 1e-6)
            carry_densities(m, other, active)
            solved = solve_split(m, other, T_, P_, active)
            lower = solved & (dot(n, work.z, other.log_f) < dot(n, work.z, work.log_f) - _CLEARLY_LOWER)
            copy_work(m, other, work, lower)
            improved = improved | lower
        delta_x, delta_y = reduced_densities(m, work)
        cause = where(has_frozen_liquid(m, work, delta_x > 1.0, delta_y > 1.0), SOLID, THREE_PHASES)
        work.code, active = where(active & ~improved, cause, work.code), active & improved
    return 0
