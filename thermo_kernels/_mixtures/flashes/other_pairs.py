"""The pairs without p: a search in ln p, which repeats a flash on an isobar.

That inner flash takes one of the inputs, and the search matches the other. Along an isentrope or an isochore, the other
rises with p. For (T,h), (T,u) and the pairs with Q it may not, so the search first scans upward for the lowest
crossing.
"""

from __future__ import annotations

import math

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.property_index import S_, T_, V_
from ..._kernels.solution import NO_SATURATION, NO_SOLUTION, P_TOO_HIGH, P_TOO_LOW, T_TOO_HIGH
from ..._kernels.tolerances import P_MIN
from ..._simd import Flag, Real, any_of, exp, inline, like, log, minimum, where
from ..chain import copy_work, run_chain
from ..records import MixturePlan, MixtureRecord, Work, new_work, plan_at
from ..results import finish, value_of

_MATCHED, _GOOD_ENOUGH = 1e-13, 1e-10  # of the miss; the second is for where rounding stops the search
_NARROWEST = 1e-13  # of ln p
_MOST_PROBES, _EDGE_HALVINGS = 120, 16
_LOG_LOWEST_SCANNED_P, _LOG_THIN_P = math.log(1e-3), math.log(1e3)
_THIN_STRIDE, _STRIDE = math.log(10.0), math.log(1.3)
_LOG_FIRST_P = math.log(1e6)


@entry
def probe_isobar(m: MixtureRecord, plan: MixturePlan, work: Work, probe: Work, log_p: Real, active: Flag) -> Real:
    """Flash at this pressure, and give the relative miss of the outer input; or NaN, with the cause in `probe.code`."""
    copy_work(m, work, probe, like(log_p, True))
    probe.p = minimum(exp(log_p), work.p_max)
    run_chain(m, plan_at(plan.inner), probe, active)
    state, R = finish(m, probe, True, active), m.R / work.molar_mass
    probe.code = where(state.code < 0.0, state.code, probe.code)
    value, target = value_of(state, plan.held), work.outer_target
    miss = log(value / target) if plan.held in (T_, V_) else (value - target) / (R if plan.held == S_ else R * state.T)
    return where(state.code >= 0.0, miss, np.nan)


@entry
def refine_pressure(
    m: MixtureRecord, plan: MixturePlan, work: Work, low: Real, high: Real, log_p: Real, sign: Real, active: Flag
) -> Real:
    """The secant method within a bracket, for a miss that rises with p once it is multiplied by `sign`.

    Stores the state where it is found, and returns zero there. Elsewhere it returns the likely cause.
    """
    probe, lowest, highest, nan = new_work(log_p), low, high, like(log_p, np.nan)
    last_log_p, last_miss, best, cause, searching = nan, nan, like(nan, _GOOD_ENOUGH), like(nan, NO_SOLUTION), active
    for number in range(_MOST_PROBES):
        miss = sign * probe_isobar(m, plan, work, probe, log_p, searching)
        is_best = searching & (abs(miss) < best)
        copy_work(m, probe, work, is_best)
        best, cause = where(is_best, abs(miss), best), where(searching & (miss != miss), probe.code, cause)
        lies_lower = where(miss == miss, miss > 0.0, probe.code == T_TOO_HIGH)
        low, high = where(searching & ~lies_lower, log_p, low), where(searching & lies_lower, log_p, high)
        secant = log_p - miss * (log_p - last_log_p) / (miss - last_miss)
        is_safe = (secant > low) & (secant < high) & ((number % 4 != 3) | (abs(miss) < 0.1 * abs(last_miss)))
        last_log_p, last_miss = where(miss == miss, log_p, last_log_p), where(miss == miss, miss, last_miss)
        middle = 0.5 * (low + high)
        log_p = where(is_safe, secant, where(low == lowest, middle + 0.45 * (high - low) * (number < 4), middle))
        searching = searching & (best > _MATCHED) & (high - low > _NARROWEST * (1.0 + abs(high)))
        if not any_of(searching):
            break
    cause = where(high == highest, P_TOO_HIGH, where(low == lowest, P_TOO_LOW, cause))
    return where(best < _GOOD_ENOUGH, 0.0, cause)


@entry
def search_pressure(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage FEED, which finishes the state, for a miss that rises with p."""
    one = like(work.p_max, 1.0)
    cause = refine_pressure(m, plan, work, math.log(P_MIN) * one, log(work.p_max), _LOG_FIRST_P * one, one, active)
    work.code = where(active & (cause < 0.0), cause, work.code)
    return 0


@inline
def _toward_edge(
    m: MixtureRecord, plan: MixturePlan, work: Work, inside: Real, miss: Real, outside: Real, active: Flag
) -> tuple[Real, Flag]:
    """Look between an answered and a refused pressure for a miss of the other sign. Returns where, and whether."""
    probe, found = new_work(miss), like(miss, False)
    for _ in range(_EDGE_HALVINGS):
        middle = 0.5 * (inside + outside)
        here = probe_isobar(m, plan, work, probe, middle, active & ~found)
        inside, outside = where(~found & (here == here), middle, inside), where(here == here, outside, middle)
        found = found | (active & (here * miss <= 0.0))
    return inside, found


@entry
def scan_pressure(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """The stage FEED, which finishes the state, for a miss that may cross zero more than once."""
    probe, top = new_work(work.p_max), log(work.p_max)
    log_p, last_log_p, last_miss = like(top, _LOG_LOWEST_SCANNED_P), like(top, np.nan), like(top, np.nan)
    work.code = where(active, NO_SOLUTION, work.code)
    while any_of(active):
        miss = probe_isobar(m, plan, work, probe, log_p, active)
        low, high, crosses = last_log_p, log_p, active & (miss * last_miss <= 0.0)
        enters, leaves = (
            active & (miss == miss) & (last_miss != last_miss) & (low == low),
            active & (miss != miss) & (last_miss == last_miss),
        )
        if any_of(enters | leaves):
            inside, outside = where(enters, high, low), where(enters, low, high)
            place, found = _toward_edge(m, plan, work, inside, where(enters, miss, last_miss), outside, enters | leaves)
            low, high, crosses = where(enters, place, low), where(leaves, place, high), crosses | found
        if any_of(crosses):
            sign = where((miss > 0.0) | (last_miss < 0.0), 1.0, -1.0)
            active = active & ~(
                crosses & (refine_pressure(m, plan, work, low, high, 0.5 * (low + high), sign, crosses) == 0.0)
            )
        active = active & (log_p < top) & ~(leaves & (probe.code == NO_SATURATION))
        last_log_p, last_miss = log_p, miss
        log_p = minimum(log_p + where(log_p < _LOG_THIN_P, _THIN_STRIDE, _STRIDE), top)
    return 0
