"""A mixture's flash is a chain of stages, like a pure fluid's. `_runtime.linked_mixture` chooses them for each pair.

    FEED        solves for the feed as one phase; or, where Q is given, guesses a split
    TEST_FEED   searches for a phase that would split from it
    SPLIT       solves for two phases
    RESTART     tries another start, where that failed
    TEST_SPLIT  searches for a third phase
    RESCUE      finds what is left by a slow search

A stage works on the lanes of a `Work` whose code is its number. A solved state has the code ONE_PHASE or TWO_PHASE,
until `results.finish` checks it against the range and names its phase.
"""

from __future__ import annotations

import numpy as np

from .._kernels.entries import by_address, entry
from .._kernels.solution import COMPOSITION_OUT_OF_RANGE, GAS, MISSING_INPUT
from .._simd import Flag, Real, any_of, inline, like, maximum, minimum, where
from .._simd.structs import Address
from .records import MOST_COMPONENTS, TRACE, WORK_NUMBERS, WORK_VECTORS, MixturePlan, MixtureRecord, Work, values_of

STAGES = range(6, 12)
FEED, TEST_FEED, SPLIT, RESTART, TEST_SPLIT, RESCUE = STAGES
ONE_PHASE = GAS

SUM_TOLERANCE = 1e-6
"""How far the sum of the fractions may be from 1."""
_NEGATIVE_ROUNDING = -1e-12  # as in 1 - a - b
_FELT = 1e-4  # a smaller mole fraction cannot spoil the heat capacity


@by_address
def call_stage(address: Address, m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:  # type: ignore[empty-body]
    """Run a stage on the active lanes, and leave the others as they are."""


@entry
def run_chain(m: MixtureRecord, plan: MixturePlan, work: Work, active: Flag) -> int:
    """Take one pack through all stages. For arrays, `driver` does so with fewer idle lanes."""
    work.code = where(active, float(FEED), work.code)
    for stage in range(FEED, RESCUE + 1):
        waiting = active & (work.code == stage)
        if any_of(waiting):
            call_stage(plan.stages[stage - FEED], m, plan, work, waiting)
    return 0


@inline
def used_place(n: int, k: int) -> int:
    """The place in `values_of(work)` of the k-th value that a mixture of n components uses."""
    return k if k < WORK_NUMBERS else WORK_NUMBERS + (k - WORK_NUMBERS) // n * MOST_COMPONENTS + (k - WORK_NUMBERS) % n


@inline
def used_count(n: int) -> int:
    return WORK_NUMBERS + WORK_VECTORS * n


@entry
def copy_work(m: MixtureRecord, source: Work, target: Work, chosen: Flag) -> int:
    for k in range(used_count(m.size)):
        place = used_place(m.size, k)
        values_of(target)[place] = where(chosen, values_of(source)[place], values_of(target)[place])
    return 0


@inline
def set_feed(m: MixtureRecord, work: Work, by_mass: bool) -> Real:
    """Turn the fractions in `work.z` into mole fractions, and set what follows from them.

    Returns their fault, or zero.
    """
    n, total = m.size, like(work.z[0], 0.0)
    moles, least = total, like(total, 1.0)
    for i in range(n):
        total, least = total + work.z[i], minimum(least, work.z[i])
        work.z[i] = maximum(work.z[i] * (1.0 / m.components[i].molar_mass if by_mass else 1.0), TRACE)
        moles += work.z[i]
    scale, T_plausible = 1.0 / moles, like(total, np.inf)
    molar_mass = T_min = T_max = p_max = like(total, 0.0)
    for i in range(n):
        component = m.components[i]
        work.z[i] = z = work.z[i] * scale
        molar_mass, p_max = molar_mass + z * component.molar_mass, p_max + z * component.p_max
        T_min, T_max = T_min + z * component.T_min, T_max + z * component.T_max
        T_plausible = where(z > _FELT, minimum(T_plausible, component.T_plausible), T_plausible)
    work.molar_mass, work.T_min, work.T_max, work.p_max = molar_mass, T_min, minimum(T_max, T_plausible), p_max
    is_valid = (least >= _NEGATIVE_ROUNDING) & (abs(total - 1.0) <= SUM_TOLERANCE)
    return where(is_valid, 0.0, where(total != total, MISSING_INPUT, COMPOSITION_OUT_OF_RANGE))
