"""The stages TEST_FEED, SPLIT and TEST_SPLIT, and what the stage FEED of several pairs has in common."""

from __future__ import annotations

import math

from ..._kernels.entries import entry
from ..._kernels.property_index import P_, Q_, T_
from ..._kernels.solution import GAS, LIQUID, SOLID, TWO_PHASE
from ..._kernels.tolerances import SOLVED
from ..._simd import Flag, Real, any_of, clip, inline, like, log, where
from ..chain import RESCUE, RESTART, SPLIT, TEST_FEED, TEST_SPLIT
from ..linear import copy_where, factorise, new_factors
from ..phases.density import Densities, find_densities
from ..phases.division import carry_densities, rachford_rice
from ..phases.evaluation import evaluate, reducing_state
from ..phases.split import solve_split
from ..phases.stability import STABLE, UNSTABLE, Trial, new_trial, search_below_plane
from ..phases.trial_phases import is_dry_gas, log_vapor_pressure
from ..records import NO_PHASE, MixturePlan, MixtureRecord, PhasePoint, Work

_NEARLY_PURE = 0.95  # a mole fraction
_COLDEST_WATER = 238.0  # K; colder, water's equations have no liquid, so the stability test cannot see it condense
_T_TRIPLE, _LOG_P_TRIPLE, _SUBLIMATION_HEAT = 273.16, math.log(611.657), 22.5  # of water; the last is over R T_triple
_ICE_VOLUME = 1.96e-5  # m3/mol
_LIQUID_VOLUME, _DOUBT_OF_LOG_P = 0.33, 2.0  # of a cold liquid, over the critical volume; of its vapour pressure


@inline
def feed_densities(
    m: MixtureRecord, plan: MixturePlan, point: PhasePoint, p: Real, last: Densities, active: Flag
) -> Densities:
    """The feed's densities, on the imposed branch if there is one."""
    return find_densities(m, point, p, last, plan.imposed != LIQUID, plan.imposed != GAS, active)


@inline
def _deposits_solid(m: MixtureRecord, work: Work) -> Flag:
    """Whether a component is supersaturated where it is too cold for its equation to have a sound liquid."""
    deposits, work_of_volume = like(work.T, False), work.p / (m.R * work.T)
    for i in range(m.size):
        component = m.components[i]
        if i == m.water:
            log_ice = _LOG_P_TRIPLE - _SUBLIMATION_HEAT * (_T_TRIPLE / work.T - 1.0) + _ICE_VOLUME * work_of_volume
            deposits = deposits | ((work.T < _COLDEST_WATER) & (work.log_f[i] > log_ice))
        elif any_of(work.T < component.T_far_below_triple):
            volume = _LIQUID_VOLUME * m.v_reducing.pure[i]
            log_liquid = log_vapor_pressure(component, work.T) + volume * work_of_volume + _DOUBT_OF_LOG_P
            deposits = deposits | ((work.T < component.T_far_below_triple) & (work.log_f[i] > log_liquid))
    return deposits


@inline
def has_frozen_liquid(m: MixtureRecord, work: Work, x_is_dense: Flag, y_is_dense: Flag) -> Flag:
    """Whether a phase is a liquid of one nearly pure component, below that component's `T_freezing`."""
    frozen = like(work.T, False)
    for i in range(m.size):
        nearly_pure = (x_is_dense & (work.x[i] > _NEARLY_PURE)) | (y_is_dense & (work.y[i] > _NEARLY_PURE))
        frozen = frozen | (nearly_pure & (work.T < m.components[i].T_freezing))
    return frozen


@entry
def store_feed(m: MixtureRecord, plan: MixturePlan, work: Work, point: PhasePoint, code: Real, active: Flag) -> int:
    """End the stage FEED with the feed as one phase at this point. `code` is what it becomes if it is stable."""
    n = m.size
    work.T, work.beta = where(active, point.T, work.T), where(active, 0.0, work.beta)
    work.rho_x, work.rho_y = where(active, point.rho, work.rho_x), where(active, point.rho, work.rho_y)
    copy_where(n, active, work.z, work.x)
    copy_where(n, active, work.z, work.y)
    work.code = where(active, code, work.code)
    tested = active & (point.T <= plan.T_one_phase) & (plan.imposed == NO_PHASE)
    if not any_of(tested):
        return 0
    for i in range(n):
        point.log_x[i] = log(point.x[i])
    evaluate(m, point, work.p)
    copy_where(n, tested, point.log_f, work.log_f)
    is_convex = (point.kappa > 0.0) & factorise(n, point.Phi, point.x, new_factors(code))
    work.code_if_stable = where(tested, where(is_convex, code, float(RESTART)), work.code_if_stable)
    code = where(is_convex & is_dry_gas(m, point), code, float(TEST_FEED))
    if_solid = SOLID if plan.held == T_ else float(RESCUE)  # at another T, that component may be liquid
    work.code = where(tested, where(_deposits_solid(m, work), if_solid, code), work.code)
    return 0


@inline
def start_with_trial(m: MixtureRecord, work: Work, found: Trial, beta: Real, chosen: Flag) -> None:
    """Prepare a split between the phase x and the trial phase, which takes the place of y. `beta` is a guess."""
    for i in range(m.size):
        work.log_K[i] = where(chosen, log(found.w[i] / work.x[i]) - found.distance, work.log_K[i])
    copy_where(m.size, chosen, found.w, work.y)
    work.beta = where(chosen, rachford_rice(m, work.z, work.log_K, beta), work.beta)
    work.rho_y = where(chosen, found.rho, work.rho_y)


@inline
def restart_from_split(m: MixtureRecord, work: Work) -> None:
    """Make a solved split the start of the next one."""
    for i in range(m.size):
        work.log_K[i] = log(work.y[i] / work.x[i])


@entry
def test_feed(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage TEST_FEED."""
    found = new_trial(work.T)
    verdict = search_below_plane(m, work, False, found, active)
    splits = active & (verdict == UNSTABLE)
    if any_of(splits):
        start_with_trial(m, work, found, like(verdict, 0.01), splits)
        work.beta = where(splits, clip(work.beta, 1e-12, 0.5), work.beta)
        carry_densities(m, work, splits)
    code = where(verdict == STABLE, work.code_if_stable, where(splits, float(SPLIT), float(RESTART)))
    work.code = where(active, code, work.code)
    return 0


@inline
def reduced_densities(m: MixtureRecord, work: Work) -> tuple[Real, Real]:
    return work.rho_x * reducing_state(m, work.x, work.T).v, work.rho_y * reducing_state(m, work.y, work.T).v


@inline
def is_usual_branch(m: MixtureRecord, plan: MixturePlan, work: Work) -> Flag:
    """At a given Q: whether y is the vapour, and grows with T or as p falls. A retrograde state does the opposite."""
    delta_x, delta_y = reduced_densities(m, work)
    is_vapor = (delta_x > delta_y) & ((delta_y <= 1.0) | (work.T >= reducing_state(m, work.y, work.T).T_loop))
    return is_vapor & (work.Q_slope < 0.0 if plan.held == T_ else work.Q_slope > 0.0)


@inline
def is_in_range(m: MixtureRecord, work: Work) -> Flag:
    """Whether a split lies in the range, and has no frozen liquid. Elsewhere the equations have false answers."""
    delta_x, delta_y = reduced_densities(m, work)
    in_range = (work.T >= work.T_min * (1.0 - SOLVED)) & (work.T <= work.T_max * (1.0 + SOLVED))
    return (
        in_range & (work.p <= work.p_max * (1.0 + SOLVED)) & ~has_frozen_liquid(m, work, delta_x > 1.0, delta_y > 1.0)
    )


@entry
def split(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage SPLIT."""
    solved = solve_split(m, work, plan.held, plan.sought, active)
    if plan.sought == Q_:
        solved = solved & is_usual_branch(m, plan, work)
    if plan.sought != P_:
        solved = solved & is_in_range(m, work)
    work.code = where(active, where(solved, float(TEST_SPLIT), float(RESTART)), work.code)
    return 0


@entry
def test_split(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage TEST_SPLIT."""
    verdict = search_below_plane(m, work, True, new_trial(work.T), active)
    code = where(verdict == STABLE, where(_deposits_solid(m, work), SOLID, TWO_PHASE), float(RESCUE))
    work.code = where(active, code, work.code)
    return 0
