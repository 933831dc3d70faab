"""Newton's method on two phases, with one evaluation of each for a step. It serves every input pair.

The unknowns are ln K, beta and S, which is ln T or ln p. With the gap e = ln f(y) - ln f(x), s = x y / z and
c = (y - x) / z, equal fugacities and the balance of the moles ask for

    (diag(1/s) + (1 - beta) Phi_y + beta Phi_x) (s dlnK) = -e + (Phi_y (y c) - Phi_x (x c)) dbeta - de/dS dS
    s . dlnK = (y - x) . c dbeta

A given h, s, v, u or Q adds one equation, through the moles that pass into y: beta (1 - beta) s dlnK + s dbeta.
These equations stay regular at beta = 0 and 1. With Phi = 0 they are successive substitution, which serves far away.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.property_index import P_, Q_, S_, T_, U_, V_
from ..._simd import Flag, Real, any_of, clip, exp, inline, like, log, maximum, minimum, sqrt, where
from ..._simd.memory import stack
from ..._simd.structs import Record, maker
from ..linear import at, copy_where, dot, factorise, multiply, new_factors, solve
from ..records import MOST_COMPONENTS, MixtureRecord, PhasePoint, Vector, Work, new_point
from .density import Accepted, accept, corrected_density, is_sound, moved_density, new_accepted
from .division import divide, rachford_rice
from .evaluation import IDEAL_PARTS, evaluate, ideal_parts_at, is_near_pressure, reduced_target, sought_and_slope
from .stability import separation

_LAST_STEP, _LAST_STEP_IN_BETA = 1e-6, 1e-5  # applied without another evaluation, they leave about 1e-11 in ln f
_GAP_NOISE, _STEP_NOISE = 2e-13, 1e-9  # near a critical point, rounding alone keeps the steps longer than that
_SAME_PHASE = 1e-4  # two phases that are closer than this are one
_LONGEST_BETA_STEP, _LONGEST_T_STEP, _LONGEST_P_STEP = 0.3, 0.06, 0.5
_VANISHED = 1e-14  # of beta (1 - beta)
_RETREAT, _SMALLEST_SHARE = 0.4, 1e-3  # of a step
_MOST_STEPS, _MOST_MISSES = 60, 6.0


class _System(Record):
    """The step in ln K is `by_gap + by_beta dbeta + by_S dS + by_one multiplier`."""

    gap: Vector
    s: Vector
    by_gap: Vector
    by_beta: Vector
    by_S: Vector
    by_one: Vector
    step: Vector


_new_system = maker(_System)


class _Row(NamedTuple):
    """The linear equation constant + by_beta dbeta + by_S dS = 0."""

    constant: Real
    by_beta: Real
    by_S: Real


class _Step(NamedTuple):
    beta: Real
    S: Real
    apart: Real
    """How far apart the phases are."""
    Q_slope: Real


@inline
def _volume_gap(X: PhasePoint, Y: PhasePoint, i: int) -> Real:
    """The difference of a component's partial molar volumes, times p / (R T)."""
    return Y.q[i] * Y.Z_wanted / Y.kappa - X.q[i] * X.Z_wanted / X.kappa


@inline
def _linearise(
    m: MixtureRecord, work: Work, X: PhasePoint, Y: PhasePoint, beta: Real, held: int, system: _System
) -> tuple[_Row, Flag, Flag]:
    """Solve for the parts of the step.

    Returns the balance, whether the matrix is definite, and whether Phi was used.
    """
    n, factors = m.size, new_factors(beta)
    x_c, y_c, from_x = stack(beta, MOST_COMPONENTS), stack(beta, MOST_COMPONENTS), stack(beta, MOST_COMPONENTS)
    distance = spread = like(beta, 0.0)
    for i in range(n):
        per_z = 1.0 / work.z[i]
        gap, c = Y.log_f[i] - X.log_f[i], (Y.x[i] - X.x[i]) * per_z
        system.gap[i], system.s[i], x_c[i], y_c[i] = gap, X.x[i] * (Y.x[i] * per_z), X.x[i] * c, Y.x[i] * c
        system.by_gap[i], system.by_one[i] = -gap, 1.0
        system.by_S[i] = -_volume_gap(X, Y, i) if held == T_ else Y.eta[i] - X.eta[i]
        distance, spread = distance + maximum(X.x[i], Y.x[i]) * gap * gap, spread + (Y.x[i] - X.x[i]) * c
    is_newton = distance <= 1.0
    for k in range(at(n, 0)):
        factors.lower[k] = where(is_newton, Y.Phi[k] + beta * (X.Phi[k] - Y.Phi[k]), 0.0)
    multiply(n, X.Phi, x_c, from_x)
    multiply(n, Y.Phi, y_c, system.by_beta)
    for i in range(n):
        system.by_beta[i] = where(is_newton, system.by_beta[i] - from_x[i], 0.0)
    definite = factorise(n, factors.lower, system.s, factors)
    for side in (system.by_gap, system.by_beta, system.by_S, system.by_one):
        solve(n, factors, side)
    s = system.s
    return (
        _Row(dot(n, s, system.by_gap), dot(n, s, system.by_beta) - spread, dot(n, s, system.by_S)),
        definite,
        is_newton,
    )


@inline
def _given_row(
    m: MixtureRecord, work: Work, X: PhasePoint, Y: PhasePoint, beta: Real, p: Real, sought: int, system: _System
) -> _Row:
    """The equation that the given h, s, v, u or Q adds."""
    n, weight = m.size, stack(beta, MOST_COMPONENTS)
    total = value = own_slope = like(beta, 0.0)
    for i in range(n):  # the change of the property when a mole of this component passes from x into y
        if sought == Q_:
            change = m.components[i].molar_mass / work.molar_mass
            value += beta * Y.x[i] * change
        elif sought == V_:
            change = _volume_gap(X, Y, i)
        else:
            change = Y.eta[i] - X.eta[i]
            change -= system.gap[i] if sought == S_ else _volume_gap(X, Y, i) if sought == U_ else like(beta, 0.0)
        weight[i] = change * system.s[i]
        total += weight[i]
    target = work.target
    if sought != Q_:
        ideal = stack(beta, IDEAL_PARTS)
        ideal_parts_at(m, X.T, ideal)
        (of_x, slope_x), (of_y, slope_y) = sought_and_slope(m, X, ideal, sought), sought_and_slope(m, Y, ideal, sought)
        value, own_slope = of_x + beta * (of_y - of_x), slope_x + beta * (slope_y - slope_x)
        target = reduced_target(m, sought, target * work.molar_mass, X.T, p)
    both = beta * (1.0 - beta)
    return _Row(
        both * dot(n, weight, system.by_gap) + value - target,
        both * dot(n, weight, system.by_beta) + total,
        both * dot(n, weight, system.by_S) + own_slope,
    )


@inline
def _newton_step(
    m: MixtureRecord,
    work: Work,
    X: PhasePoint,
    Y: PhasePoint,
    beta: Real,
    p: Real,
    held: int,
    sought: int,
    system: _System,
) -> tuple[_Step, Flag, Flag]:
    """Write the step in ln K.

    Returns the other steps, whether they are the last, and whether beta should be solved for.
    """
    n, zero = m.size, like(beta, 0.0)
    balance, definite, is_newton = _linearise(m, work, X, Y, beta, held, system)
    definite = definite & ((balance.by_beta < 0.0) | (sought == Q_))
    lowest, highest = maximum(-0.9 * beta, -_LONGEST_BETA_STEP), minimum(0.9 * (1.0 - beta), _LONGEST_BETA_STEP)
    d_beta, d_S, Q_slope = clip(balance.constant / abs(balance.by_beta), lowest, highest), zero, zero
    if sought != P_:
        given = _given_row(m, work, X, Y, beta, p, sought, system)
        determinant = balance.by_beta * given.by_S - balance.by_S * given.by_beta
        solved = clip((balance.by_S * given.constant - balance.constant * given.by_S) / determinant, lowest, highest)
        if sought == Q_:
            d_beta = where((work.target == 0.0) | (work.target == 1.0), work.target - beta, solved)
            d_S, Q_slope = -(balance.constant + balance.by_beta * d_beta) / balance.by_S, determinant / balance.by_beta
        else:  # T waits until the split is a minimum of the Gibbs energy
            d_beta = where(definite, solved, d_beta)
            d_S = where(
                definite, (balance.constant * given.by_beta - balance.by_beta * given.constant) / determinant, 0.0
            )
        longest = _LONGEST_P_STEP if held == T_ else _LONGEST_T_STEP
        d_S = clip(d_S, -longest, longest)

    # Where a step was cut, a multiplier restores the balance. A step in beta that would go uphill is dropped.
    multiplier = zero
    for _ in range(2):
        imbalance = balance.constant + balance.by_beta * d_beta + balance.by_S * d_S
        multiplier, rise = where(is_newton, -imbalance / dot(n, system.s, system.by_one), 0.0), zero
        for i in range(n):
            step = system.by_gap[i] + system.by_beta[i] * d_beta + system.by_S[i] * d_S + system.by_one[i] * multiplier
            system.step[i] = step
            rise += system.gap[i] * system.s[i] * (beta * (1.0 - beta) * step + d_beta)
        d_beta = where((rise > 0.0) & ~definite & (sought != Q_), 0.0, d_beta)

    square = largest_step = largest_gap = zero
    for i in range(n):
        square += maximum(X.x[i], Y.x[i]) * system.step[i] * system.step[i]
        largest_step, largest_gap = maximum(largest_step, abs(system.step[i])), maximum(largest_gap, abs(system.gap[i]))
    size, apart = sqrt(square), sqrt(separation(n, X.x, X.log_x, Y.x, Y.log_x, log(X.rho / Y.rho)))
    scale = where(is_newton, minimum(like(size, 1.0), minimum(apart, 1.0) / size), 1.0)
    for i in range(n):
        system.step[i] *= scale
    others = maximum(maximum(abs(X.shortfall), abs(Y.shortfall)), abs(d_S))
    is_small = maximum(maximum(largest_step, largest_gap), others) < _LAST_STEP * minimum(apart, 1.0)
    is_last = (is_small & (abs(d_beta) < _LAST_STEP_IN_BETA)) | ((largest_gap < _GAP_NOISE) & (others < _STEP_NOISE))
    is_last = is_last & definite & (abs(multiplier) < 1e-12) & (size == size)
    is_far = definite & (size > 0.02) & (apart > 1.2) & (sought != Q_)
    return _Step(scale * d_beta, scale * d_S, apart, Q_slope), is_last, is_far


@inline
def _next_density(
    m: MixtureRecord,
    point: PhasePoint,
    base: Accepted,
    share: Real,
    dlnT: Real,
    dp: Real,
    moving: Flag,
    corrects: Flag,
    pushed: Flag,
) -> Real:
    change = share * base.shortfall - base.expansion * dlnT + dp / (base.rho * m.R * base.T * base.kappa)
    rho = where(pushed, point.rho * where(point.delta > 1.0, 1.12, 0.6), point.rho)
    return where(moving, moved_density(m, point, base, change), where(corrects, corrected_density(point), rho))


@inline
def _store(
    m: MixtureRecord, work: Work, X: PhasePoint, Y: PhasePoint, base: Accepted, dlnT: Real, dlnp: Real, done: Flag
) -> None:
    """Store the phases after their last step. The fugacities follow that step to first order."""
    n, dx, response = m.size, stack(dlnT, MOST_COMPONENTS), stack(dlnT, MOST_COMPONENTS)
    for i in range(n):
        dx[i] = X.x[i] - base.x[i]
    multiply(n, X.Phi, dx, response)
    for i in range(n):
        by_S = (1.0 - X.eta[i]) * dlnT + X.q[i] * X.Z_wanted / X.kappa * dlnp
        work.log_f[i] = where(done, X.log_f[i] + X.log_x[i] - base.log_x[i] + response[i] + by_S, work.log_f[i])
    copy_where(n, done, X.x, work.x)
    copy_where(n, done, Y.x, work.y)
    work.T, work.rho_x, work.rho_y = (
        where(done, X.T, work.T),
        where(done, X.rho, work.rho_x),
        where(done, Y.rho, work.rho_y),
    )


@entry
def solve_split(m: MixtureRecord, work: Work, held: int, sought: int, active: Flag) -> Flag:
    """Start from `log_K`, `beta` and the two densities of `work`. Store the split where it converges, and say where."""
    n, p, zero = m.size, work.p, like(work.p, 0.0)
    X, Y, base_x, base_y, system = new_point(p), new_point(p), new_accepted(p), new_accepted(p), _new_system(p)
    log_K, base_step = stack(p, MOST_COMPONENTS), stack(p, MOST_COMPONENTS)
    for i in range(n):
        log_K[i] = work.log_K[i]
    proposed_beta = work.beta
    beta = divide(m, work.z, log_K, proposed_beta, work.T, X, Y)
    X.rho, Y.rho = work.rho_x, work.rho_y
    base_beta, base_p, base_g, share, misses = beta, p, like(p, np.inf), like(p, 1.0), zero
    step, converged = _Step(zero, zero, zero, zero), like(p, False)
    for _ in range(_MOST_STEPS):
        evaluate(m, X, p)
        evaluate(m, Y, p)
        is_first, sound_x, sound_y = base_g == np.inf, is_sound(X), is_sound(Y)
        usable = sound_x & sound_y & is_near_pressure(X) & is_near_pressure(Y)
        g, doubt = X.g + beta * (Y.g - X.g), X.g_doubt + beta * (Y.g_doubt - X.g_doubt)
        accepted = active & usable & ((g - doubt < base_g + 1e-13) | (sought != P_))
        new_step, is_last, is_far = _newton_step(m, work, X, Y, beta, p, held, sought, system)
        accept(n, X, base_x, accepted)
        accept(n, Y, base_y, accepted)
        copy_where(n, accepted, system.step, base_step)
        base_g, base_beta, base_p = (
            where(accepted, g + doubt, base_g),
            where(accepted, beta, base_beta),
            where(accepted, p, base_p),
        )
        step = where(accepted, new_step, step)

        # A sound pair with a poor density gets a step in density alone. From any other, the step is taken back.
        corrects = sound_x & sound_y & ~usable & (is_first | (share > 0.2))
        moving = accepted | ~(is_first | corrects)
        share = where(accepted, 1.0, where(moving, _RETREAT * share, share))
        misses += where(sound_x & sound_y, 0.0, 1.0)
        has_vanished = (beta * (1.0 - beta) < _VANISHED) & (sought != Q_)
        for i in range(n):
            log_K[i] = where(moving, base_y.log_x[i] - base_x.log_x[i] + share * base_step[i], log_K[i])
        new_beta = base_beta + share * step.beta
        if any_of(accepted & is_far):
            new_beta = where(accepted & is_far, rachford_rice(m, work.z, log_K, base_beta), new_beta)
        if sought != Q_:
            new_beta = clip(new_beta, 0.1 * base_beta, 1.0 - 0.1 * (1.0 - base_beta))
        dlnT, dlnp = (zero, share * step.S) if held == T_ else (share * step.S, zero)
        proposed_beta, p = where(moving, new_beta, proposed_beta), where(moving, base_p * exp(dlnp), p)
        beta = divide(m, work.z, log_K, proposed_beta, where(moving, base_x.T * exp(dlnT), X.T), X, Y)
        X.rho = _next_density(m, X, base_x, share, dlnT, base_p * dlnp, moving, corrects, is_first & ~sound_x)
        Y.rho = _next_density(m, Y, base_y, share, dlnT, base_p * dlnp, moving, corrects, is_first & ~sound_y)

        has_merged = accepted & ~(step.apart > _SAME_PHASE)
        done = accepted & is_last & ~has_merged
        if any_of(done):
            _store(m, work, X, Y, base_x, dlnT, dlnp, done)
            work.p, work.beta = where(done, p, work.p), where(done, beta, work.beta)
            work.Q_slope, converged = where(done, step.Q_slope, work.Q_slope), converged | done
        active = active & ~(done | has_merged | has_vanished | (misses >= _MOST_MISSES) | (share < _SMALLEST_SHARE))
        if not any_of(active):
            break
    return converged
