"""The compositions from which the stability test starts.

A component's activity is its fugacity over its estimated vapour pressure. The starts are, in this order:

1. and 2. A liquid whose fractions follow the activities, and an ideal gas. The kind unlike the feed comes first.
3. A nearly pure liquid of each component that can be one, in the order of their activities. For a split, a component
   near its critical point is tried twice: with some of the first liquid in it, and with some of the gas.
4. Dense phases that lie between the two of a split, or halfway from a dense feed's ideal gas to its heaviest
   component and to the feed itself.
"""

from __future__ import annotations

import numpy as np

from ..._simd import Flag, Real, inline, like, log, maximum, minimum, rough_exp, sqrt, where
from ..._simd.structs import Record, maker
from ..linear import normalise
from ..records import PRESENT, ComponentRecord, MixtureRecord, PhasePoint, Vector, Work
from .evaluation import reducing_state

_FIRST, _SECOND, _PURE, _BETWEEN, _NONE = 0.0, 1.0, 2.0, 3.0, 6.0  # three starts lie between, a quarter apart
_HOTTEST_LIQUID, _HOTTEST_BESIDE_LIQUID = 1.15, 1.6  # times a component's Tc; the second if no phase is a gas
_THIN_DELTA = 0.3  # no other gas can split from a phase as thin as this
_HELIUM_T_CRITICAL, _HELIUM_LOG_FACTOR = 6.0, 4.6  # helium dissolves a hundred times less than Wilson's K says
_MUCH_HELIUM = 0.01
_TRIED_ONCE = -1e4  # added to the logarithm of an activity, so that its second try comes after all first ones
_DRY_DELTA, _DRY_ACTIVITY = 0.5, 0.5  # the least sum of activities that was found in an unstable gas is 0.6


@inline
def log_vapor_pressure(component: ComponentRecord, T: Real) -> Real:
    """The estimate of Ambrose and Walton (1989), and above the critical temperature that of Wilson (1969)."""
    omega, reduced_T = component.acentric, T * (1.0 / component.T_critical)
    a = -5.97616 - omega * (5.03365 + 0.64771 * omega)
    b = 1.29874 + omega * (1.11505 + 2.41539 * omega)
    c = -0.60394 - omega * (5.41217 + 4.26979 * omega)
    d = -1.06841 - omega * (7.46628 - 3.25259 * omega)
    t = 1.0 - reduced_T
    below = a + sqrt(maximum(t, 0.0)) * (b + c * t) + d * (t * t) * (t * t)
    value = t / reduced_T * where(t > 0.0, below, -5.373 * (1.0 + omega))
    return component.log_p_critical + (_HELIUM_LOG_FACTOR if component.T_critical < _HELIUM_T_CRITICAL else 0.0) + value


@inline
def is_dry_gas(m: MixtureRecord, point: PhasePoint) -> Flag:
    """Whether an evaluated feed is so far from condensing that it needs no test. The rule is empirical."""
    total = light = like(point.T, 0.0)
    for i in range(m.size):
        total += rough_exp(point.log_f[i] - log_vapor_pressure(m.components[i], point.T))
        light += point.x[i] * (m.components[i].T_critical < _HELIUM_T_CRITICAL)
    densest = where(light > _MUCH_HELIUM, _THIN_DELTA, _DRY_DELTA)  # helium may split a gas into two gases
    return (point.delta < densest) & (total < _DRY_ACTIVITY) & (m.has_attraction == 0)


class Starts(Record):
    """Where each lane stands in its list of starts."""

    next: Real
    least_delta: Real
    """Of the known phases."""
    liquid: Vector
    gas: Vector
    untried: Vector
    """The logarithm of the activity of each component whose pure liquid is still to be tried; else minus infinity."""
    log_x: Vector
    log_y: Vector
    """Of the known phases."""


new_starts = maker(Starts)


@inline
def prepare_starts(m: MixtureRecord, work: Work, is_split: bool, starts: Starts) -> None:
    n, T = m.size, work.T
    starts.next, starts.least_delta = _FIRST, work.rho_x * reducing_state(m, work.x, T).v
    if is_split:
        starts.least_delta = minimum(starts.least_delta, work.rho_y * reducing_state(m, work.y, T).v)
    hottest = where(starts.least_delta > 1.0, _HOTTEST_BESIDE_LIQUID, _HOTTEST_LIQUID)
    for i in range(n):
        starts.untried[i] = starts.log_x[i] = work.log_f[i] - log_vapor_pressure(m.components[i], T)
        starts.log_y[i] = work.log_f[i]
    normalise(n, starts.log_x, starts.liquid)
    normalise(n, starts.log_y, starts.gas)
    for i in range(n):
        is_new = (work.z[i] > PRESENT) & (T < hottest * m.components[i].T_critical) & (starts.liquid[i] < 0.999)
        starts.untried[i] = where(is_new, starts.untried[i], -np.inf)
        starts.log_x[i], starts.log_y[i] = log(work.x[i]), log(work.y[i])


@inline
def is_between(starts: Starts) -> Flag:
    """Whether the running start lies between known phases. Its descent is to search nearby, and so must not leap."""
    return starts.next > _BETWEEN


@inline
def next_start(
    m: MixtureRecord, work: Work, is_split: bool, starts: Starts, point: PhasePoint, wanted: Flag
) -> tuple[Flag, Flag]:
    """Put the wanted lanes of the point at their next start.

    Returns whether they have one, and whether it is a liquid.
    """
    n, highest, T_critical = m.size, like(work.T, -np.inf), like(work.T, 0.0)
    heaviest = like(work.T, 0.0)
    for i in range(n):
        heaviest = where(work.z[i] > PRESENT, maximum(heaviest, m.components[i].molar_mass), heaviest)
        T_critical = where(starts.untried[i] > highest, m.components[i].T_critical, T_critical)
        highest = maximum(highest, starts.untried[i])
    kind = where((starts.next == _SECOND) & (starts.least_delta < _THIN_DELTA), _PURE, starts.next)
    kind = where((kind == _PURE) & (highest == -np.inf), _BETWEEN if is_split else _BETWEEN + 1.0, kind)
    kind = where((kind >= _BETWEEN) & (starts.least_delta < 1.0) & (not is_split), _NONE, kind)
    is_pure = wanted & (kind == _PURE)
    starts.next = where(wanted, where(is_pure, _PURE, kind + 1.0), starts.next)

    is_gas = kind == where(starts.least_delta > 1.0, _FIRST, _SECOND)
    is_cold, is_second_try = work.T < 0.9 * T_critical, is_pure & (highest < 0.5 * _TRIED_ONCE)
    impurity = where(is_pure, where(is_cold, 0.001, 0.1), 1.0)
    for i in range(n):
        chosen = is_pure & (starts.untried[i] == highest)
        starts.untried[i] = where(
            chosen, where(is_cold | is_second_try | (not is_split), -np.inf, highest + _TRIED_ONCE), starts.untried[i]
        )
        w = impurity * where(is_gas | is_second_try, starts.gas[i], starts.liquid[i]) + where(
            chosen, 1.0 - impurity, 0.0
        )
        one, other = work.x[i], work.y[i]
        if not is_split:
            is_heaviest = where(m.components[i].molar_mass == heaviest, 1.0, 0.0)
            one, other = where(kind > _BETWEEN + 1.0, one, is_heaviest), starts.gas[i]
        w = where(kind >= _BETWEEN, one + (0.25 * minimum(kind - _PURE, 3.0) if is_split else 0.5) * (other - one), w)
        point.x[i], point.log_x[i] = where(wanted, w, point.x[i]), where(wanted, log(w), point.log_x[i])
    return kind < _NONE, ~is_gas
