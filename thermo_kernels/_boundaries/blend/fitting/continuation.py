"""Tracing lines of constant Q through the dome: up to the critical region, and then down to the cold end.

The method is continuation with a secant predictor: each solution, extrapolated, is the initial guess of the next.
The lines are rough. They only show how far the dome reaches, and give the fit its initial guesses.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._fitting.piecewise import Array
from ...._models.mixture import R
from .equilibrium import LOG_LIQUID, LOG_T, Equilibrium, UntraceableError, liquid_density, r_of

VaporPressures = Callable[[float], list[float]]
"""Gives rough vapour pressures of the pure components at any T."""

QUALITIES = np.sin(np.linspace(0, np.pi / 2, 17)) ** 2
"""The Q of each line. They are closest near 0 and 1, where the phases' compositions change fastest."""
LOWEST_PRESSURE = 1.0
"""In Pa. Below it, the volatilities differ so widely that the surface would need ever more patches."""
NO_CRITICAL_POINT = "its bubble and dew lines do not lead to one critical point"

_TRACING_TOLERANCE = 1e-5
_MOST_POINTS = 400
# How far a solution lies from its prediction. A larger correction than the first may be a jump to another branch;
# after a smaller one than the second, the step is doubled.
_LARGEST_CORRECTION, _EASY_CORRECTION = 0.3, 0.03
_STIFF_WEIGHT = 15  # a correction of T or of the liquid's density counts so many times

_STARTING_TEMPERATURES = (0.7, 0.8, 0.6, 0.88)  # times the reducing temperature, in the order of trial
_LEAST_STARTING_R = 0.5  # with less, the first bubble point may be the trivial solution of two equal phases
_NEAR_CRITICAL_R = 0.1  # where the lines end
_SPREAD_OF_ENDS = 0.1  # of ln T; lines that end further apart do not lead to one point


class Lines(NamedTuple):
    """Traced lines, one for each of QUALITIES."""

    along: Array
    """The parameter of the continuation at each step."""
    u: Array
    """Indexed by unknown, step and line."""


def _continue(solve: Callable[[Array, float], Array], u: Array, start: float, end: float, longest: float) -> Lines:
    """Follow the solution `u` from `start` toward `end` for as long as it changes smoothly. `longest` limits a step."""
    along, found, step = [start], [u], longest / 16
    shortest = longest / 2000
    while along[-1] != end and step > shortest and len(along) < _MOST_POINTS:
        target = float(np.clip(end, along[-1] - step, along[-1] + step))
        slope = (found[-1] - found[-2]) / (along[-1] - along[-2]) if len(along) > 1 else 0.0
        guess = found[-1] + slope * (target - along[-1])
        u = solve(guess, target)
        correction = max(abs(u - guess).max(), _STIFF_WEIGHT * abs(u - guess)[[LOG_T, LOG_LIQUID]].max())
        if correction < _LARGEST_CORRECTION:
            along.append(target)
            found.append(u)
        growth = 2 if correction < _EASY_CORRECTION else 1 if correction < _LARGEST_CORRECTION else 0.25
        step = min(longest, step * growth)
    return Lines(np.array(along), np.stack(found, axis=1))


def _bubble_point(equilibrium: Equilibrium, vapor_pressures: VaporPressures, T: float) -> Array:
    """Solve for the bubble point at T, with an initial guess from Raoult's law."""
    z, mixture, p_pure = equilibrium.z, equilibrium.mixture, vapor_pressures(T)
    p = z @ p_pure
    log_K = np.log(np.array(p_pure) / (z * p_pure @ mixture.molar_masses) * mixture.molar_mass(z))
    guess = np.r_[np.log([T, float(liquid_density(mixture, np.array(T), z)), p / (R * T)]), log_K]
    return equilibrium.solve(guess[:, None], np.zeros(1), "log T", np.log(T), _TRACING_TOLERANCE)


def _first_isotherm(equilibrium: Equilibrium, vapor_pressures: VaporPressures, T: float) -> Array | None:
    """The unknowns of every line at T, traced from the bubble point with Q = sin^2(angle); or None if that fails."""

    def solve(guess: Array, angle: float) -> Array:
        return equilibrium.solve(guess, np.sin([angle]) ** 2, "log T", np.log(T), _TRACING_TOLERANCE)

    start = _bubble_point(equilibrium, vapor_pressures, T)
    if not r_of(start) > _LEAST_STARTING_R:
        return None
    isotherm = _continue(solve, start, 0.0, np.pi / 2, longest=0.3)
    if isotherm.along[-1] < np.pi / 2:
        return None
    guess = np.array([np.interp(np.arcsin(np.sqrt(QUALITIES)), isotherm.along, row) for row in isotherm.u[..., 0]])
    u = equilibrium.solve(guess, QUALITIES, "log T", np.log(T), _TRACING_TOLERANCE)
    return u if np.isfinite(u).all() else None


def toward_critical(equilibrium: Equilibrium, vapor_pressures: VaporPressures) -> Lines:
    """Trace the lines from an isotherm toward the critical point, by lowering r. Unlike T and p, r never turns back.

    `along` runs from 0 at the isotherm to 1 near the critical point. If no start leads that far, the result is the
    trace that came closest.
    """
    traces = []
    for reduced_T in _STARTING_TEMPERATURES:
        start = _first_isotherm(equilibrium, vapor_pressures, reduced_T * equilibrium.mixture.T_reducing(equilibrium.z))
        if start is None:
            continue
        r = r_of(start)

        def solve(guess: Array, share: float, r: Array = r) -> Array:
            return equilibrium.solve(guess, QUALITIES, "r", r + share * (_NEAR_CRITICAL_R - r), _TRACING_TOLERANCE)

        lines = _continue(solve, start, 0.0, 1.0, longest=0.04)
        # From a cold start, the bubble line may run toward two liquids instead, and end far from the others.
        if np.ptp(lines.u[LOG_T, -1]) < _SPREAD_OF_ENDS:
            traces.append(lines)
            if lines.along[-1] == 1:
                break
    if not traces:
        raise UntraceableError(NO_CRITICAL_POINT)
    return min(traces, key=lambda lines: r_of(lines.u[:, -1]).max())


def interpolate(along: Array, u: Array, x: Array) -> Array:
    """Each line's unknowns at its own x. `along` is indexed by step and line, and must rise with the step."""
    return np.array([[np.interp(x[..., j], along[:, j], row[:, j]) for j in range(u.shape[2])] for row in u])


def base_of_cap(equilibrium: Equilibrium, upper: Lines, least_r: float) -> tuple[float, Array]:
    """Choose the isobar that parts the cap from the body. Return its ln p, and the unknowns on it.

    Below it, T and p must fall along every line. So its r is at least `least_r` beyond each line's highest T and p.
    """
    r, log_p = r_of(upper.u), np.log(equilibrium.phases(upper.u, QUALITIES)[1].p)
    lines = range(len(QUALITIES))
    r_of_peaks = np.maximum(r[log_p.argmax(0), lines], r[upper.u[LOG_T].argmax(0), lines])
    log_p_base = min(np.interp(-least_r - 1.3 * r_of_peaks[j], -r[:, j], log_p[:, j]) for j in lines)
    guess = interpolate(np.maximum.accumulate(log_p), upper.u, np.full(len(QUALITIES), log_p_base))
    u = equilibrium.solve(guess, QUALITIES, "log p", log_p_base)
    if not (r_of(u) > 0.7 * least_r).all():
        raise UntraceableError("its retrograde region is too wide")
    return float(log_p_base), u


def toward_cold(equilibrium: Equilibrium, log_p: float, u: Array, T_min: float) -> Lines:
    """Trace the lines down in ln p from this isobar, until the dew point is well below T_min or a line ends."""

    def solve(guess: Array, log_p: float) -> Array:
        if guess[LOG_T, -1] < np.log(0.96 * T_min):
            return guess + np.nan
        return equilibrium.solve(guess, QUALITIES, "log p", log_p, _TRACING_TOLERANCE)

    return _continue(solve, u, log_p, np.log(LOWEST_PRESSURE), longest=0.4)
