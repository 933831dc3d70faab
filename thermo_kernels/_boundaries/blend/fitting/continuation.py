"""Lines of constant Q, traced step by step from a first guess: up to the critical region, then down to the cold end."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._fitting.piecewise import Array
from ...._models.mixture import R
from .equilibrium import LOG_LIQUID, LOG_T, LOG_VAPOR, Equilibrium, UntraceableError, liquid_density

VaporPressures = Callable[[float], list[float]]
"""Rough ones of the pure components, at any T."""

QUALITIES = np.sin(np.linspace(0, np.pi / 2, 17)) ** 2
LOWEST_PRESSURE = 1.0
"""Below it, the volatilities differ so widely that the surface would need ever more patches."""
NO_CRITICAL_POINT = "its bubble and dew lines do not lead to one critical point"
_ROUGHLY = 1e-5
_NEAR_CRITICAL_R = 0.1
_TOGETHER = 0.1  # of ln T, at the lines' ends


class Lines(NamedTuple):
    """The unknowns, by step and line. `along` is what was given at each step."""

    along: Array
    u: Array


def _march(solve: Callable[[Array, float], Array], u: Array, start: float, end: float, longest: float) -> Lines:
    """As far toward `end` as there are solutions that follow smoothly from the last."""
    along, found, step = [start], [u], longest / 16
    while along[-1] != end and step > longest / 2000 and len(along) < 400:
        target = float(np.clip(end, along[-1] - step, along[-1] + step))
        slope = (found[-1] - found[-2]) / (along[-1] - along[-2]) if len(along) > 1 else 0.0
        guess = found[-1] + slope * (target - along[-1])
        u = solve(guess, target)
        surprise = max(abs(u - guess).max(), 15 * abs(u - guess)[[LOG_T, LOG_LIQUID]].max())
        if surprise < 0.3:
            along.append(target)
            found.append(u)
        step = min(longest, step * (2 if surprise < 0.03 else 1 if surprise < 0.3 else 0.25))
    return Lines(np.array(along), np.stack(found, axis=1))


def _bubble_point(equilibrium: Equilibrium, vapor_pressures: VaporPressures, T: float) -> Array:
    """Solve for the bubble point at T, from the guess of Raoult's law."""
    z, mixture, p_pure = equilibrium.z, equilibrium.mixture, vapor_pressures(T)
    p = z @ p_pure
    log_K = np.log(np.array(p_pure) / (z * p_pure @ mixture.molar_masses) * mixture.molar_mass(z))
    guess = np.r_[np.log([T, float(liquid_density(mixture, np.array(T), z)), p / (R * T)]), log_K]
    return equilibrium.solve(guess[:, None], np.zeros(1), "log T", np.log(T), _ROUGHLY)


def _first_isotherm(equilibrium: Equilibrium, vapor_pressures: VaporPressures, T: float) -> Array | None:
    def solve(guess: Array, angle: float) -> Array:
        return equilibrium.solve(guess, np.sin([angle]) ** 2, "log T", np.log(T), _ROUGHLY)

    start = _bubble_point(equilibrium, vapor_pressures, T)
    if not start[LOG_LIQUID] - start[LOG_VAPOR] > 0.5:
        return None
    line = _march(solve, start, 0.0, np.pi / 2, 0.3)
    if line.along[-1] < np.pi / 2:
        return None
    guess = np.array([np.interp(np.arcsin(np.sqrt(QUALITIES)), line.along, row) for row in line.u[..., 0]])
    u = equilibrium.solve(guess, QUALITIES, "log T", np.log(T), _ROUGHLY)
    return u if np.isfinite(u).all() else None


def toward_critical(equilibrium: Equilibrium, vapor_pressures: VaporPressures) -> Lines:
    """Each line by equal shares of its r, until all are close to the critical point, at 1; or as far as they go."""
    traces = []
    for reduced_T in (0.7, 0.8, 0.6, 0.88):
        start = _first_isotherm(equilibrium, vapor_pressures, reduced_T * equilibrium.mixture.T_reducing(equilibrium.z))
        if start is None:
            continue
        r = start[LOG_LIQUID] - start[LOG_VAPOR]

        def solve(guess: Array, share: float, r: Array = r) -> Array:
            return equilibrium.solve(guess, QUALITIES, "r", r + share * (_NEAR_CRITICAL_R - r), _ROUGHLY)

        lines = _march(solve, start, 0.0, 1.0, 0.04)
        if np.ptp(lines.u[LOG_T, -1]) < _TOGETHER:  # else a cold start has sent the bubble line toward two liquids
            traces.append(lines)
            if lines.along[-1] == 1:
                break
    if not traces:
        raise UntraceableError(NO_CRITICAL_POINT)
    return min(traces, key=lambda lines: (lines.u[LOG_LIQUID, -1] - lines.u[LOG_VAPOR, -1]).max())


def interpolate(along: Array, u: Array, x: Array) -> Array:
    """Each line's unknowns at its own x. `along` is by step and line, and rises with the step."""
    return np.array([[np.interp(x[..., j], along[:, j], row[:, j]) for j in range(u.shape[2])] for row in u])


def foot_of_cap(equilibrium: Equilibrium, upper: Lines, least_r: float) -> tuple[float, Array]:
    """ln p of an isobar below which T and p fall along every line, and the unknowns on it."""
    r, log_p = upper.u[LOG_LIQUID] - upper.u[LOG_VAPOR], np.log(equilibrium.phases(upper.u, QUALITIES)[1].p)
    lines = range(len(QUALITIES))
    peaks = np.maximum(r[log_p.argmax(0), lines], r[upper.u[LOG_T].argmax(0), lines])
    foot = min(np.interp(-least_r - 1.3 * peaks[j], -r[:, j], log_p[:, j]) for j in lines)
    guess = interpolate(np.maximum.accumulate(log_p), upper.u, np.full(len(QUALITIES), foot))
    u = equilibrium.solve(guess, QUALITIES, "log p", foot)
    if not (u[LOG_LIQUID] - u[LOG_VAPOR] > 0.7 * least_r).all():
        raise UntraceableError("its retrograde region is too wide")
    return float(foot), u


def toward_cold(equilibrium: Equilibrium, log_p: float, u: Array, T_min: float) -> Lines:
    """By ln p from this isobar, until the dew point is below T_min or a line gives out."""

    def solve(guess: Array, log_p: float) -> Array:
        done = guess[LOG_T, -1] < np.log(0.96 * T_min)
        return guess + np.nan if done else equilibrium.solve(guess, QUALITIES, "log p", log_p, _ROUGHLY)

    return _march(solve, u, log_p, np.log(LOWEST_PRESSURE), 0.4)
