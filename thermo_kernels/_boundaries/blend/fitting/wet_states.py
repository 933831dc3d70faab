"""A recipe's wet states as one surface over x and Q, which `_boundaries.surface` describes."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...._fitting.patches import Surface, fit_surface
from ...._fitting.piecewise import Array
from ...._models.mixture import R
from . import continuation as tracing
from .cap_edges import Seams
from .continuation import QUALITIES, Lines, VaporPressures
from .critical_core import fit_core
from .envelope import LOG_P, T_, UNKNOWNS, V_F, outline_of, peak
from .equilibrium import LOG_LIQUID, LOG_T, LOG_VAPOR, Equilibrium, UntraceableError
from .excluded_region import fence
from .liquid_split import STEP, warmest_split, warmest_split_between_lines

TOLERANCE = 2e-12
STAGES = 4
_WORST_MISS = 300.0  # times the tolerance, below the cap
_WORST_IN_CAP = 1e-3
_NOISE = 5e-13
_MOST_IN_CAP, _MOST_IN_BODY = 100, 500  # patches; a cap that needs more is rough, and better fenced in
_FOOT_OF_CAP, _FOOT_OF_FENCE = 0.7, 0.35  # of r


class Fit(NamedTuple):
    surface: Surface
    x_cap: float
    p_top: float
    T_min: float
    p_max: float
    T_split: float
    """Zero if the liquid does not split."""
    cap_error: float
    """NaN if a fence stands in for the cap."""
    critical: tuple[float, float, float]
    """T, p and the density."""


def _between_lines(along: Array, u: Array, x: Array, Q: Array) -> Array:
    on_lines = tracing.interpolate(along, u, x[:, None] + 0 * QUALITIES)
    j = (np.searchsorted(QUALITIES, Q) - 1).clip(0)
    share, points = (Q - QUALITIES[j]) / np.diff(QUALITIES)[j], np.arange(len(Q))
    return on_lines[:, j, points] * (1 - share) + on_lines[:, j + 1, points] * share


class _Fitter:
    def __init__(self, equilibrium: Equilibrium, upper: Lines, least_r: float) -> None:
        self.equilibrium, self.upper, mixture, z = equilibrium, upper, equilibrium.mixture, equilibrium.z
        self.log_p_foot, self.foot = tracing.foot_of_cap(equilibrium, upper, least_r)
        T, M = mixture.T_reducing(z), mixture.molar_mass(z)
        # The unknowns serve for guesses and for the phases' compositions, which need fewer digits.
        self.scales = np.r_[T / 5, 1, mixture.v_reducing(z) / M / 3, 1, R * T / M, R / M, [100] * len(self.foot)]
        self.seams = Seams(equilibrium, self.log_p_foot, self.scales)

    def quantities(self, u: Array, Q: Array) -> Array:
        (liquid, vapor), T = self.equilibrium.phases(u, Q), np.exp(u[LOG_T])
        M_f, M_g, M = map(self.equilibrium.mixture.molar_mass, (liquid.x, vapor.x, self.equilibrium.z))
        h, s = ((1 - Q) * f / M_f + Q * g / M_g for f, g in ((liquid.h, vapor.h), (liquid.s, vapor.s)))
        Z_g = vapor.p * M / (vapor.rho * M_g * R * T)
        return np.array([T, np.log(vapor.p) - self.log_p_foot, 1 / (liquid.rho * M_f), Z_g, h, s, *u])

    def at_r(self, r: Array, Q: Array) -> Array:
        """A negative r is the state at -r and 1 - Q, with the phases' names exchanged."""
        traced = self.upper.u[:, ::-1]
        guess = _between_lines(traced[LOG_LIQUID] - traced[LOG_VAPOR], traced, abs(r), np.where(r > 0, Q, 1 - Q))
        middle, scale = (guess[LOG_LIQUID] + guess[LOG_VAPOR]) / 2, r / (guess[LOG_LIQUID] - guess[LOG_VAPOR])
        guess = np.array([guess[LOG_T], middle + r / 2, middle - r / 2, *(guess[3:] * scale)])
        return self.quantities(self.equilibrium.solve(guess, Q, "r", r), Q)

    def cap(self, listed: tuple[float, float]) -> tuple[Surface, float]:
        """Over the share of the foot's r, and its error."""
        core, r_foot = fit_core(self.at_r, self.scales), self.foot[LOG_LIQUID] - self.foot[LOG_VAPOR]
        if not core.error < _WORST_IN_CAP:
            raise UntraceableError("its bubble and dew lines do not meet smoothly at a critical point")
        core = self.seams.centred(core, listed)
        inner = min(0.6 * core.reach / r_foot.max(), 0.4)

        def exact(share: Array, Q: Array, coarser: Surface | None) -> Array:
            lines, line = np.unique(Q, return_inverse=True)
            guess = np.array([np.interp(lines, QUALITIES, row) for row in self.foot])
            foot = self.equilibrium.solve(guess, lines, "log p", self.log_p_foot)
            r = share * (foot[LOG_LIQUID] - foot[LOG_VAPOR])[line]
            values, near = np.empty((len(self.scales), len(r))), share <= inner * (1 + 1e-9)
            values[:, near], values[:, ~near] = core(r[near], Q[near]), self.at_r(r[~near], Q[~near])
            return values

        def tolerance(share: Array) -> Array:
            """The exact solutions' noise of rounding falls with the cube of r."""
            noise = np.maximum(_NOISE / (np.maximum(share, inner) * r_foot.min()) ** 3, core.error * (share == inner))
            # The core is smooth, and must be followed closely: near r = 0 the least error of slope folds the surface.
            return np.where(share < inner, TOLERANCE / 20, TOLERANCE + noise)

        edges = np.r_[0, np.geomspace(inner, 1, 1 + math.ceil(-math.log2(inner)))]
        surface, misses = fit_surface(exact, edges, self.scales, tolerance, _MOST_IN_CAP)
        error = (np.maximum(misses, 1) * tolerance(surface.boxes[:, 0])).max()
        if not error < _WORST_IN_CAP:
            raise UntraceableError("its critical region is not smooth")
        return self.seams.joined(surface), float(max(error, core.error))

    def body(self, lower: Lines, top: float, bottom: float) -> tuple[Surface, Array]:
        """Over sqrt(ln(p_top / p)), given ln p of the top and the bottom."""

        def exact(x: Array, Q: Array, coarser: Surface | None) -> Array:
            log_p, along = top - x * x, -lower.along[:, None] + 0 * QUALITIES
            guess = coarser(x, Q)[UNKNOWNS] if coarser else _between_lines(along, lower.u, -log_p, Q)
            u = self.equilibrium.solve(guess, Q, "log p", log_p)
            if coarser and (lost := np.isnan(u[0])).any():  # a coarse fit of a wide glide may swing wildly
                guess = _between_lines(along, lower.u, -log_p[lost], Q[lost])
                u[:, lost] = self.equilibrium.solve(guess, Q[lost], "log p", log_p[lost])
            return self.quantities(u, Q)

        x_cap, x_bottom = math.sqrt(top - self.log_p_foot), math.sqrt(top - bottom)
        edges = [x_cap, *(x for x in np.arange(0.5, x_bottom - 0.2, 0.5) if x > x_cap + 0.1), x_bottom]
        return fit_surface(exact, edges, self.scales, lambda x: TOLERANCE, _MOST_IN_BODY)


def fit_wet_states(
    equilibrium: Equilibrium,
    vapor_pressures: VaporPressures,
    T_min: float,
    p_max: float,
    listed: tuple[float, float],
    fenced: bool,
    advance: Callable[[], None],
) -> Fit:
    """Down to T_min, or as near it as the liquid stays whole and the lines go. It calls `advance` at each of STAGES.

    `listed` is the critical T and p in the index, or zeros.
    """
    upper = tracing.toward_critical(equilibrium, vapor_pressures)
    if upper.along[-1] < 1 and not fenced:
        raise UntraceableError(tracing.NO_CRITICAL_POINT)
    fitter = _Fitter(equilibrium, upper, _FOOT_OF_FENCE if fenced else _FOOT_OF_CAP)
    if fenced:
        (cap, critical), cap_error = fence(fitter.seams, upper, fitter.foot), math.nan
    else:
        cap, cap_error = fitter.cap(listed)
        T, log_p, v = outline_of(cap)(0.0)[[T_, LOG_P, V_F]]
        critical = T, math.exp(log_p + fitter.log_p_foot), 1 / v
    top = fitter.log_p_foot + peak(outline_of(cap), LOG_P)[1]  # until now, ln p has been measured from the foot
    advance()
    lower = tracing.toward_cold(equilibrium, fitter.log_p_foot, fitter.foot, T_min)
    advance()
    log_T_dew, log_p = lower.u[LOG_T, ::-1, -1], lower.along[::-1]
    T_min = max(T_min, math.ceil(1.002 * math.exp(log_T_dew[0])))
    T_split, p_max = warmest_split(equilibrium, lower, T_min, p_max)
    T_min = max(T_min, math.ceil(T_split + 1.5 * STEP))
    advance()
    warmest = 0.97 * math.exp(fitter.foot[LOG_T, 0])
    while T_min < warmest:
        bottom = max(np.interp(math.log(0.999 * T_min), log_T_dew, log_p), log_p[0])
        body, misses = fitter.body(lower, top, bottom)
        if not (misses < _WORST_MISS).all():
            x_sound = body.boxes[~(misses < _WORST_MISS), 0].min()
            T_min = math.ceil(max(1.02 * T_min, 1.002 * math.exp(np.interp(top - x_sound**2, log_p, log_T_dew))))
            continue
        if (T_between := warmest_split_between_lines(equilibrium, body)) + STEP > T_min:
            T_split, T_min = T_between, math.ceil(T_between + 2 * STEP)
        if T_min < warmest:
            break
    else:
        cause = f"splits in two up to {T_split:.0f} K" if T_split else "cannot be followed"
        raise UntraceableError(f"its liquid {cause}, which leaves no range below the critical region")
    advance()
    x_cap = body.boxes[0, 0]
    cap = replace(cap, boxes=cap.boxes * [x_cap, x_cap, 1, 1])
    surface = Surface(np.r_[cap.boxes, body.boxes], np.r_[cap.coefficients, body.coefficients])
    surface.coefficients[:, 0, 0, LOG_P] -= top - fitter.log_p_foot
    return Fit(surface, x_cap, math.exp(top), float(T_min), p_max, T_split, cap_error, critical)
