"""The stages of the pairs (p,h), (p,s), (p,v) and (p,u). On an isobar, each of those properties rises with T."""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.solution import (
    BEYOND_SPINODAL,
    GAS,
    NOT_CONVERGED,
    T_TOO_HIGH,
    T_TOO_LOW,
    THREE_PHASES,
    TWO_LIQUIDS,
    TWO_PHASE,
)
from ..._kernels.tolerances import SOLVED
from ..._simd import Flag, Real, any_of, clip, inline, like, rough_exp, sqrt, where
from ..._simd.memory import stack
from ..chain import ONE_PHASE, RESCUE, SPLIT, TEST_SPLIT, copy_work, run_chain
from ..phases.density import Densities, stable_densities
from ..phases.evaluation import (
    IDEAL_PARTS,
    evaluate,
    evaluate_residual,
    ideal_parts_at,
    reduced_target,
    set_composition,
    set_temperature,
    sought_and_slope,
)
from ..records import NO_PHASE, MixturePlan, MixtureRecord, PhasePoint, Work, new_point, new_work, plan_at
from ..results import finish, value_of
from .shared import feed_densities, restart_from_split, split, store_feed, test_split

_LAST_STEP = 1e-8  # in ln T; it is applied without another evaluation
_MOST_STEPS, _MOST_PROBES = 50, 45
_MATCHED = 1e-11  # in ln T


@inline
def _step_in_T(m: MixtureRecord, work: Work, point: PhasePoint, sought: int) -> Real:
    """Evaluate the feed at this point, and give Newton's step in ln T."""
    ideal = stack(point.T, IDEAL_PARTS)
    evaluate_residual(m, point, work.p)
    ideal_parts_at(m, point.T, ideal)
    value, slope = sought_and_slope(m, point, ideal, sought)
    return (reduced_target(m, sought, work.target * work.molar_mass, point.T, work.p) - value) / abs(slope)


@inline
def _start_between_roots(m: MixtureRecord, work: Work, point: PhasePoint, active: Flag) -> None:
    """Start a split from the feed's own liquid and vapour. That also serves azeotropes and nearly pure fluids."""
    n, roots = m.size, stable_densities(m, point, work.p, active)
    active = active & (roots.liquid > 1.01 * roots.vapor)
    for is_vapor in (False, True):
        point.rho = roots.vapor if is_vapor else roots.liquid
        evaluate(m, point, work.p)
        for i in range(n):
            work.log_K[i] = where(active, work.log_K[i] - point.log_f[i] if is_vapor else point.log_f[i], work.log_K[i])
    work.rho_x, work.rho_y = where(active, roots.liquid, work.rho_x), where(active, roots.vapor, work.rho_y)
    work.beta, work.code = where(active, 0.5, work.beta), where(active, float(SPLIT), work.code)


@entry
def feed_on_isobar(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage FEED: a bracketed Newton's method in T, for one phase.

    It may end on an edge of the range, or in the jump from the liquid to the vapour. A wet state may fit in either
    case.
    """
    p, nan, point = work.p, like(work.p, np.nan), new_point(work.p)
    set_composition(m, point, work.z, nan)
    T = clip((1.3 if plan.imposed <= GAS else 0.7) * point.T_reducing, work.T_min, work.T_max)
    low, high, last_step = 0.999 * work.T_min, 1.001 * work.T_max, like(p, np.inf)
    roots, rho, code, searching = Densities(nan, nan, nan), nan, like(p, ONE_PHASE), active
    for _ in range(_MOST_STEPS):
        set_temperature(point, T)
        roots = feed_densities(m, plan, point, p, roots, searching)
        point.rho = roots.best
        step = _step_in_T(m, work, point, plan.sought)
        # An imposed gas that has no root is too cold, and an imposed liquid too hot.
        lies_higher = where(step == step, step > 0.0, like(p, plan.imposed == GAS))
        low, high = where(lies_higher, T, low), where(lies_higher, high, T)
        proposed = clip(T + T * clip(step, -0.3, 0.5), work.T_min, work.T_max)
        done = abs(step) < _LAST_STEP
        at_edge = ~done & (proposed == T) & (step == step)
        shrinks = (abs(step) < 0.7 * last_step) | (abs(step) > 0.3)
        is_newton = done | at_edge | ((proposed > low) & (proposed < high) & shrinks)
        width = high / low - 1.0
        in_jump = (width < 0.03) & (abs(step) > 4.0 * width) & ((roots.liquid > 1.01 * roots.vapor) | (width < 0.002))
        in_jump = ~is_newton & in_jump & (plan.imposed == NO_PHASE)
        proposed = where(done, T + T * step, where(is_newton, proposed, sqrt(low * high)))
        rho = where(searching & (done | at_edge), point.rho * (1.0 - where(done, point.expansion * step, 0.0)), rho)
        code = where(searching & at_edge, where(lies_higher, T_TOO_HIGH, T_TOO_LOW), code)
        moved = point.rho * rough_exp(-clip(point.expansion * (proposed / T - 1.0), -0.3, 0.3))
        vapor, liquid = (
            where(roots.vapor == point.rho, moved, roots.vapor),
            where(roots.liquid == point.rho, moved, roots.liquid),
        )
        roots, T, last_step = (
            Densities(nan, vapor, liquid),
            where(searching, proposed, T),
            where(is_newton, abs(step), np.inf),
        )
        searching = searching & ~(done | at_edge | in_jump)
        if not any_of(searching):
            break
    set_temperature(point, T)
    point.rho = rho
    work.T = where(active, T, work.T)
    work.code = where(active, float(RESCUE) if plan.imposed == NO_PHASE else BEYOND_SPINODAL, work.code)
    store_feed(m, plan, work, point, code, active & (rho > 0.0))
    if plan.imposed == NO_PHASE and any_of(active & ~(rho > 0.0)):
        _start_between_roots(m, work, point, active & ~(rho > 0.0))
    return 0


@inline
def polish_split(m: MixtureRecord, plan: MixturePlan, probe: Work, active: Flag) -> None:
    """Go on from a wet (T,p) state to the plan's own inputs, by the stages SPLIT and TEST_SPLIT."""
    restart_from_split(m, probe)
    split(m, plan, probe, active)
    if any_of(active & (probe.code == TEST_SPLIT)):
        test_split(m, plan, probe, active & (probe.code == TEST_SPLIT))


@entry
def bisect_on_isobar(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stages RESTART and RESCUE: bisection in T on the (T,p) flash, with Newton's method from each state it finds.

    A state that is refused counts as too cold, since that is where solids and further liquids appear.
    """
    probe, point = new_work(work.p), new_point(work.p)
    low, high = work.T_min, work.T_max
    T, cause = clip(work.T, low, high), like(low, NOT_CONVERGED)
    for _ in range(_MOST_PROBES):
        copy_work(m, work, probe, like(T, True))
        probe.T = T
        run_chain(m, plan_at(plan.inner), probe, active)
        is_single, state = active & (probe.code == ONE_PHASE), finish(m, probe, True, active)
        is_wet = active & ((state.code == TWO_PHASE) | (state.code == TWO_LIQUIDS))
        lies_lower = ((state.code >= 0.0) | is_wet) & (value_of(state, plan.sought) > work.target)
        low, high = where(lies_lower, low, T), where(lies_lower, T, high)
        cause = where(lies_lower, cause, where(state.code < 0.0, state.code, NOT_CONVERGED))
        set_composition(m, point, work.z, T)
        point.rho = probe.rho_x
        step = where(is_single, _step_in_T(m, work, point, plan.sought), np.nan)
        if any_of(is_wet):
            polish_split(m, plan, probe, is_wet)
            cause = where(is_wet & (probe.code == RESCUE) & (cause == NOT_CONVERGED), THREE_PHASES, cause)
        found = (is_wet & (probe.code == TWO_PHASE)) | (abs(step) < _MATCHED)
        copy_work(m, probe, work, found)
        is_closed = active & ~found & (high - low < SOLVED * high)
        at_edge = where(high < work.T_min * (1.0 + 2.0 * SOLVED), T_TOO_LOW, T_TOO_HIGH)
        is_inside = (high >= work.T_min * (1.0 + 2.0 * SOLVED)) & (low <= work.T_max * (1.0 - 2.0 * SOLVED))
        work.code = where(active & ~found, where(is_inside, cause, at_edge), work.code)
        active = active & ~(found | is_closed)
        if not any_of(active):
            break
        proposed, middle = T + T * step, clip(sqrt(low * high), 0.85 * T, 1.15 * T)
        T = where((proposed > low) & (proposed < high) & (abs(step) < 0.02), proposed, middle)
    return 0
