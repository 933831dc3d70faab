"""The stages of the pairs (p,Q) and (T,Q).

A mixture may have two states with the same inputs, and the one at the higher T or the lower p is promised. There Q
mostly rises with T and falls with p, so the quick methods accept no other state. The last one scans from that side.
"""

from __future__ import annotations

import math

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.property_index import Q_, T_
from ..._kernels.solution import NO_SATURATION, NOT_CONVERGED, T_TOO_LOW, TWO_PHASE
from ..._simd import Flag, Real, any_of, exp, inline, like, log, maximum, minimum, rough_exp, where
from ..chain import RESCUE, SPLIT, TEST_SPLIT, copy_work, run_chain
from ..phases.density import liquid_density
from ..phases.division import divide, rachford_rice
from ..phases.split import solve_split
from ..phases.stability import STABLE, new_trial, search_below_plane
from ..phases.trial_phases import log_vapor_pressure
from ..records import PRESENT, MixturePlan, MixtureRecord, Work, new_point, new_work, plan_at
from ..results import finish, mean_critical_pressure
from .shared import is_in_range, is_usual_branch, reduced_densities, restart_from_split, split, test_split

_LOG_T_SPAN, _LOG_P_SPAN = (math.log(2.0), math.log(2000.0)), (math.log(1e-40), math.log(1e10))
_HALVINGS, _MISSED_Q = 18, 0.1
_HIGHEST_START = 0.9  # of beta; from closer to 1, Rachford and Rice's equation takes too many steps to leave that pole
_CLEARLY_COLD = 0.7  # times T_min
_SURELY_SUBCRITICAL = 0.7  # times the mean of the components' critical pressures
_LOG_P_DROP, _LOG_T_DROP = 2.5, 0.25  # how far below its goal the walk along a line of constant Q starts
_SHORTEST_STRIDE, _MOST_STRIDES = 1e-5, 60  # of that distance
_LOWEST_SCANNED_P = 1e3  # Pa
_HOTTEST_SCANNED = 1.3  # times the highest critical temperature; a light gas can raise the dome above that temperature
_SCAN_STRIDES, _MOST_PROBES = 48.0, 300
_FINEST_STEP = 2.0**-14  # of a stride; the dome of a nearly pure fluid may be this narrow
_STEP_AT_EDGE, _STEP_GROWTH = 2.0**-7, 4.0  # the scan places an edge of the dome to this share of a stride
# Next to a critical point, Q can turn back within a fraction of a kelvin. A root found without the scan stands,
# unless the scan finds one that is further than this from it in ln T or ln p.
_SAME_TURN, _ALIKE_DENSITIES = 1e-3, 1.2
_FLAT_Q = 0.1  # a slope of Q by ln T or ln p; with less, the vapour is only a light gas that does not dissolve
_ALL_LIQUID, _TOO_LITTLE_VAPOR, _REFUSED, _TOO_MUCH_VAPOR, _ALL_GAS = -2.0, -1.0, 0.0, 1.0, 2.0
"""What a probe of the scan may find."""


@entry
def estimate_split(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage FEED. It guesses the split from the components' estimated vapour pressures, by Raoult's law."""
    Q, given_T = work.target, plan.held == T_
    span = _LOG_P_SPAN if given_T else _LOG_T_SPAN
    low, high, T, log_p, excess = like(Q, span[0]), like(Q, span[1]), work.T, log(work.p), Q
    beta, is_saturated = Q, (Q == 0.0) | (Q == 1.0)
    for _ in range(_HALVINGS):
        middle, vapor_moles, vapor_mass = 0.5 * (low + high), like(Q, 0.0), like(Q, 0.0)
        T, log_p = (T, middle) if given_T else (exp(middle), log_p)
        for i in range(m.size):
            work.log_K[i] = where(active, log_vapor_pressure(m.components[i], T) - log_p, work.log_K[i])
        if any_of(active & ~is_saturated):
            beta = where(is_saturated, Q, rachford_rice(m, work.z, work.log_K, minimum(beta, _HIGHEST_START)))
        for i in range(m.size):
            K = rough_exp(work.log_K[i])
            share = work.z[i] / (1.0 - beta + beta * K)
            vapor_moles, vapor_mass = (
                vapor_moles + share * (K - 1.0),
                vapor_mass + share * K * m.components[i].molar_mass,
            )
        excess = where(is_saturated, vapor_moles, beta * vapor_mass - Q * work.molar_mass)
        lies_lower = excess < 0.0 if given_T else excess > 0.0
        low, high = where(lies_lower, low, middle), where(lies_lower, middle, high)
    # In a narrow dome, these halvings place T or p, but not beta.
    beta = where(is_saturated | (abs(excess) > _MISSED_Q * work.molar_mass), Q, beta)
    X, Y, p = new_point(Q), new_point(Q), exp(log_p) if given_T else work.p
    divide(m, work.z, work.log_K, beta, T, X, Y)
    work.T, work.p, work.beta = where(active, T, work.T), where(active, p, work.p), where(active, beta, work.beta)
    work.rho_x, work.rho_y = where(active, liquid_density(X), work.rho_x), where(active, p / (m.R * T), work.rho_y)
    work.code_if_stable = where(active, NO_SATURATION, work.code_if_stable)
    is_cold = T < _CLEARLY_COLD * work.T_min
    for i in range(m.size):  # the estimate is too poor to refuse by, for a gas that merely dissolves
        is_cold = is_cold & ((work.z[i] < PRESENT) | (T < m.components[i].T_critical))
    work.code = where(active, where(is_cold, T_TOO_LOW, float(SPLIT)), work.code)
    return 0


@entry
def follow_quality_line(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage RESTART.

    It starts at a lower pressure, where the estimate is good, and walks up the line of constant Q.
    """
    given_T, everywhere = plan.held == T_, like(work.T, True)
    last, probe = new_work(work.T), new_work(work.T)
    goal, drop = (work.T, _LOG_T_DROP) if given_T else (work.p, _LOG_P_DROP)
    work.code = where(active, float(RESCUE), work.code)
    copy_work(m, work, last, everywhere)
    last.T, last.p = (goal * math.exp(-drop), last.p) if given_T else (last.T, goal * math.exp(-drop))
    estimate_split(m, plan, last, active)
    active = solve_split(m, last, plan.held, Q_, active) & is_usual_branch(m, plan, last)
    left, stride = like(goal, 1.0), like(goal, 0.2)
    for _ in range(_MOST_STRIDES):
        if not any_of(active):
            break
        copy_work(m, last, probe, everywhere)
        restart_from_split(m, probe)
        stride = minimum(stride, left)
        value = goal * exp((stride - left) * drop)
        probe.T, probe.p = (value, probe.p) if given_T else (probe.T, value)
        solved = solve_split(m, probe, plan.held, Q_, active) & is_usual_branch(m, plan, probe)
        copy_work(m, probe, last, solved)
        left, stride = where(solved, left - stride, left), where(solved, 1.3 * stride, 0.3 * stride)
        probe.code = TEST_SPLIT
        copy_work(m, probe, work, solved & (left == 0.0) & is_in_range(m, probe))
        active = active & (left > 0.0) & (stride > _SHORTEST_STRIDE * minimum(left * 100.0, 1.0))
    return 0


@entry
def test_quality_split(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage TEST_SPLIT. It also sends a stable split on to the scan, if the promised state may be another one.

    That is so where the isobar or isotherm has no dew point, because Q then falls back to zero on the side of the gas.
    And Q may rise and fall more than once where it hardly changes, or where the vapour is as dense as a liquid.
    """
    test_split(m, plan, work, active)
    is_stable = active & (work.code == TWO_PHASE)
    work.code_if_stable = where(is_stable, TWO_PHASE, work.code_if_stable)
    is_high = work.p > _SURELY_SUBCRITICAL * mean_critical_pressure(m, work)
    doubtful = is_stable & is_high & (work.target < 1.0)
    is_flat = (abs(work.Q_slope) < _FLAT_Q) & (work.target > 0.0) & (work.target < 0.5)
    may_wave = doubtful & (is_flat | (reduced_densities(m, work)[1] > 1.0))
    work.code, doubtful = where(may_wave, float(RESCUE), work.code), doubtful & ~may_wave
    if any_of(doubtful):
        dew = new_work(work.T)
        copy_work(m, work, dew, like(work.T, True))
        dew.target = 1.0
        estimate_split(m, plan, dew, doubtful)
        split(m, plan, dew, doubtful)
        if any_of(doubtful & (dew.code != TEST_SPLIT)):
            follow_quality_line(m, plan, dew, doubtful & (dew.code != TEST_SPLIT))
        work.code = where(doubtful & (dew.code != TEST_SPLIT), float(RESCUE), work.code)
    return 0


@inline
def _scanned_span(m: MixtureRecord, work: Work, given_T: bool) -> tuple[Real, Real]:
    """The logarithms of the first and the last p or T."""
    if given_T:
        return like(work.T, math.log(_LOWEST_SCANNED_P)), log(work.p_max)
    hottest = work.T_min
    for i in range(m.size):
        hottest = where(work.z[i] > PRESENT, maximum(hottest, _HOTTEST_SCANNED * m.components[i].T_critical), hottest)
    return log(minimum(hottest, work.T_max)), log(work.T_min)


@inline
def _place_of(work: Work, given_T: bool, first: Real, stride: Real) -> Real:
    """How many strides this state lies from the start of the scan."""
    return (log(work.p if given_T else work.T) - first) / stride


@entry
def scan_for_quality(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage RESCUE. It scans (T,p) flashes from the side of the gas, until it reaches the best answer so far.

    Newton's method starts from each wet probe, and any stable state that it finds before that answer replaces it.
    Where two probes find different things, the scan halves the interval between them, and then goes on with short
    steps. So it also starts from the very edge of the dome, where Q may rise and fall within a small part of a stride.
    """
    given_T, nan = plan.held == T_, like(work.T, np.nan)
    probe, (first, last) = new_work(nan), _scanned_span(m, work, given_T)
    stride, cause = (last - first) / _SCAN_STRIDES, like(nan, NO_SATURATION)
    answer = where(work.code_if_stable == TWO_PHASE, _place_of(work, given_T, first, stride), np.inf)
    delta_x, delta_y = reduced_densities(m, work)
    is_near_critical = (answer < np.inf) & (delta_x < _ALIKE_DENSITIES * delta_y)
    least_gain = where(is_near_critical, _SAME_TURN / abs(stride), like(nan, _FINEST_STEP))
    # All is known up to the place `near`. If `far` lies ahead of it, the probe there found something else.
    near, far, step, found_near, scanning = like(nan, -1.0), like(nan, -1.0), like(nan, 1.0), nan, active
    resolution = nan
    for _ in range(_MOST_PROBES):
        end = minimum(answer - least_gain, _SCAN_STRIDES)
        scanning = scanning & (near < end)
        if not any_of(scanning):
            break
        halfway = where(far - near > resolution, 0.5 * (near + far), far)
        place = minimum(where(far > near, halfway, near + step), end)
        copy_work(m, work, probe, like(nan, True))
        value = exp(first + place * stride)
        probe.T, probe.p = (probe.T, value) if given_T else (value, probe.p)
        run_chain(m, plan_at(plan.inner), probe, scanning)
        state = finish(m, probe, False, scanning)
        is_wet = scanning & (state.code == TWO_PHASE)
        found = where(reduced_densities(m, probe)[0] < 1.0, _ALL_GAS, _ALL_LIQUID)
        found = where(is_wet, where(state.Q > work.target, _TOO_MUCH_VAPOR, _TOO_LITTLE_VAPOR), found)
        found = where(state.code < 0.0, _REFUSED, found)
        # If the states are refused before Q has come down to its target, that is why there is no answer.
        is_cause = scanning & (found == _REFUSED) & (found_near > 0.0) & (cause == NO_SATURATION)
        cause = where(is_cause, state.code, cause)
        if any_of(is_wet):
            restart_from_split(m, probe)
            solved = solve_split(m, probe, plan.held, Q_, is_wet)
            (delta_x, delta_y), root = reduced_densities(m, probe), _place_of(probe, given_T, first, stride)
            solved = solved & (root < answer - least_gain) & (delta_x > delta_y) & is_in_range(m, probe)
            if any_of(solved):
                solved = solved & (search_below_plane(m, probe, True, new_trial(nan), solved) == STABLE)
                copy_work(m, probe, work, solved)
                answer = where(solved, root, answer)

        differs = abs(found - found_near) > 0.0  # which is false at the first probe
        are_opposites = found == -found_near  # so a whole dome may lie between the two, or the answer does
        resolution = where(differs, where(are_opposites, _FINEST_STEP, _STEP_AT_EDGE), resolution)
        moves_on = scanning & ~(differs & (place - near > resolution))
        step = minimum(_STEP_GROWTH * where(far > near, _STEP_AT_EDGE, step), 1.0)
        far = where(moves_on, far, place)
        near, found_near = where(moves_on, place, near), where(moves_on, found, found_near)
    is_too_cold = (cause == NO_SATURATION) & (found_near > 0.0) & (not given_T)
    cause = where(scanning, NOT_CONVERGED, where(is_too_cold, T_TOO_LOW, cause))
    work.code = where(active, where(answer < np.inf, TWO_PHASE, cause), work.code)
    return 0
