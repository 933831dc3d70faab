"""Fitting a recipe's wet states as one surface over x and Q, which `_boundaries.blend.kernels.surface` evaluates.

The `upper` lines are those that were traced toward the critical point, and the `lower` ones those toward the cold end.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._fitting.patches import Surface, fit_surface
from ...._fitting.piecewise import Array
from ...._models.mixture import R
from . import continuation
from .cap_edges import SinglePhase, with_exact_critical_point, with_exact_edges
from .continuation import QUALITIES, Lines, VaporPressures
from .critical_core import TRUSTED_SHARE, fit_core
from .envelope import LOG_P, T_, UNKNOWNS, V_F, peak, phase_envelope
from .equilibrium import LOG_K, LOG_LIQUID, LOG_T, LOG_VAPOR, Equilibrium, UntraceableError, r_of
from .excluded_region import fit_excluded_region
from .liquid_split import T_STEP, warmest_split, warmest_split_between_lines

PROGRESS_STEPS = 4

_TOLERANCE = 2e-12  # of each quantity's scale
_WORST_MISS_IN_BODY = 300.0  # times the tolerance; the range ends before a patch that misses by more
_WORST_ERROR_IN_CAP = 1e-3  # a cap with more is given up
_NOISE_TIMES_R_CUBED = 5e-13  # the rounding error of the exact states grows as 1 / r^3
_ON_THE_JOINT = 1e-9  # relative; a node that rounding puts just outside the core still belongs to it
_MOST_PATCHES_IN_CAP, _MOST_PATCHES_IN_BODY = 100, 500  # a cap that needs more is rough, and is better excluded
_LEAST_R_OF_CAP, _LEAST_R_OF_EXCLUDED_REGION = 0.7, 0.35  # at their bases


class WetStates(NamedTuple):
    """The fitted surface, and the range that the fit leaves."""

    surface: Surface
    x_cap: float
    """Where the cap ends and the body starts."""
    p_top: float
    """The cricondenbar. The surface's LOG_P is ln(p / p_top)."""
    T_min: float
    p_max: float
    T_split: float
    """The warmest temperature at which the liquid splits in two, or zero if it does not."""
    cap_error: float
    """NaN if an excluded region stands in for the cap."""
    critical: tuple[float, float, float]
    """T, p and the density."""


def _between_lines(along: Array, u: Array, x: Array, Q: Array) -> Array:
    """An initial guess of the unknowns, interpolated along the traced lines at x, and then between them in Q."""
    on_lines = continuation.interpolate(along, u, x[:, None] + 0 * QUALITIES)
    line, points = (np.searchsorted(QUALITIES, Q) - 1).clip(0), np.arange(len(Q))
    share = (Q - QUALITIES[line]) / np.diff(QUALITIES)[line]
    return on_lines[:, line, points] * (1 - share) + on_lines[:, line + 1, points] * share


class _Fitter:
    """Fits the cap and the body. `base` holds the unknowns on the isobar between them, from which ln p is measured."""

    def __init__(self, equilibrium: Equilibrium, upper: Lines, least_r: float) -> None:
        self.equilibrium, self.upper = equilibrium, upper
        self.log_p_base, self.base = continuation.base_of_cap(equilibrium, upper, least_r)
        self.highest_T_min = 0.97 * math.exp(self.base[LOG_T, 0])  # a fit that starts warmer has no body to speak of
        mixture, z = equilibrium.mixture, equilibrium.z
        T, M = mixture.T_reducing(z), mixture.molar_mass(z)
        # The unknowns serve for guesses and for the phases' compositions, which need fewer digits.
        self.scales = np.r_[T / 5, 1, mixture.v_reducing(z) / M / 3, 1, R * T / M, R / M, [100] * len(self.base)]
        self.single_phase = SinglePhase(equilibrium, self.log_p_base, self.scales)

    def quantities(self, u: Array, Q: Array) -> Array:
        """The quantities of the surface, from solved unknowns."""
        (liquid, vapor), T = self.equilibrium.phases(u, Q), np.exp(u[LOG_T])
        M_f, M_g, M = map(self.equilibrium.mixture.molar_mass, (liquid.x, vapor.x, self.equilibrium.z))
        h, s = ((1 - Q) * f / M_f + Q * g / M_g for f, g in ((liquid.h, vapor.h), (liquid.s, vapor.s)))
        Z_g = vapor.p * M / (vapor.rho * M_g * R * T)
        return np.array([T, np.log(vapor.p) - self.log_p_base, 1 / (liquid.rho * M_f), Z_g, h, s, *u])

    def at_r(self, r: Array, Q: Array) -> Array:
        """The exact quantities at r and Q. A negative r is the state at -r and 1 - Q, with the phases exchanged."""
        traced = self.upper.u[:, ::-1]
        near = _between_lines(r_of(traced), traced, abs(r), np.where(r > 0, Q, 1 - Q))
        # Close to the critical point, each ln K is proportional to r.
        middle, scale = (near[LOG_LIQUID] + near[LOG_VAPOR]) / 2, r / r_of(near)
        guess = np.array([near[LOG_T], middle + r / 2, middle - r / 2, *(near[LOG_K] * scale)])
        return self.quantities(self.equilibrium.solve(guess, Q, "r", r), Q)

    def cap(self, listed: tuple[float, float]) -> tuple[Surface, float]:
        """Fit the cap, and estimate its error. Its x is r as a share of the base's r at the same Q."""
        core, r_base = fit_core(self.at_r, self.scales), r_of(self.base)
        if not core.error < _WORST_ERROR_IN_CAP:
            raise UntraceableError("its bubble and dew lines do not meet smoothly at a critical point")
        core = with_exact_critical_point(core, self.single_phase, listed)
        core_end = min(TRUSTED_SHARE * core.reach / r_base.max(), 0.4)

        def exact(share: Array, Q: Array, coarser: Surface | None) -> Array:
            qualities, line = np.unique(Q, return_inverse=True)
            guess = np.array([np.interp(qualities, QUALITIES, row) for row in self.base])
            r = share * r_of(self.equilibrium.solve(guess, qualities, "log p", self.log_p_base))[line]
            in_core = share <= core_end * (1 + _ON_THE_JOINT)
            values = np.empty((len(self.scales), len(r)))
            values[:, in_core] = core(r[in_core], Q[in_core])
            values[:, ~in_core] = self.at_r(r[~in_core], Q[~in_core])
            return values

        def tolerance(share: Array) -> Array:
            """Allow for the rounding of the exact states, and for the core's error in the strip that adjoins it."""
            rounding = _NOISE_TIMES_R_CUBED / (np.maximum(share, core_end) * r_base.min()) ** 3
            noise = np.maximum(rounding, core.error * (share == core_end))
            # The core is smooth, and must be followed closely: near r = 0 the least error of slope folds the surface.
            return np.where(share < core_end, _TOLERANCE / 20, _TOLERANCE + noise)

        edges = np.r_[0, np.geomspace(core_end, 1, 1 + math.ceil(-math.log2(core_end)))]
        surface, misses = fit_surface(exact, edges, self.scales, tolerance, _MOST_PATCHES_IN_CAP)
        error = (np.maximum(misses, 1) * tolerance(surface.boxes[:, 0])).max()
        if not error < _WORST_ERROR_IN_CAP:
            raise UntraceableError("its critical region is not smooth")
        return with_exact_edges(surface, self.single_phase), float(max(error, core.error))

    def body(self, lower: Lines, log_p_top: float, log_p_bottom: float) -> tuple[Surface, Array]:
        """Fit the body over x = sqrt(ln(p_top / p)). Also return by what factor each patch misses the tolerance."""

        def exact(x: Array, Q: Array, coarser: Surface | None) -> Array:
            log_p, along = log_p_top - x * x, -lower.along[:, None] + 0 * QUALITIES
            guess = coarser(x, Q)[UNKNOWNS] if coarser else _between_lines(along, lower.u, -log_p, Q)
            u = self.equilibrium.solve(guess, Q, "log p", log_p)
            if coarser and (lost := np.isnan(u[LOG_T])).any():  # a coarse fit of a wide glide may swing wildly
                guess = _between_lines(along, lower.u, -log_p[lost], Q[lost])
                u[:, lost] = self.equilibrium.solve(guess, Q[lost], "log p", log_p[lost])
            return self.quantities(u, Q)

        x_cap, x_bottom = math.sqrt(log_p_top - self.log_p_base), math.sqrt(log_p_top - log_p_bottom)
        edges = [x_cap, *(x for x in np.arange(0.5, x_bottom - 0.2, 0.5) if x > x_cap + 0.1), x_bottom]
        return fit_surface(exact, edges, self.scales, lambda x: _TOLERANCE, _MOST_PATCHES_IN_BODY)


def _T_min_above(log_T_dew: float) -> float:
    """The lowest temperature for a range whose wet states are known down to this dew point, with a small margin."""
    return 1.002 * math.exp(log_T_dew)


def _no_range_left(T_split: float) -> UntraceableError:
    cause = f"splits in two up to {T_split:.0f} K" if T_split else "cannot be followed"
    return UntraceableError(f"its liquid {cause}, which leaves no range below the critical region")


def _fit_body(
    fitter: _Fitter, lower: Lines, log_p_top: float, T_min: float, T_split: float
) -> tuple[Surface, float, float]:
    """Fit the body, raising T_min until every patch is good and no liquid splits. Return it with T_min and T_split."""
    log_T_dew, log_p = lower.u[LOG_T, ::-1, -1], lower.along[::-1]
    while T_min < fitter.highest_T_min:
        log_p_bottom = max(np.interp(math.log(0.999 * T_min), log_T_dew, log_p), log_p[0])
        body, misses = fitter.body(lower, log_p_top, log_p_bottom)
        if (bad := ~(misses < _WORST_MISS_IN_BODY)).any():
            log_p_good = log_p_top - body.boxes[bad, 0].min() ** 2
            T_min = math.ceil(max(1.02 * T_min, _T_min_above(np.interp(log_p_good, log_p, log_T_dew))))
            continue
        if (T_between := warmest_split_between_lines(fitter.equilibrium, body)) + T_STEP > T_min:
            T_split, T_min = T_between, math.ceil(T_between + 2 * T_STEP)
        if T_min < fitter.highest_T_min:
            return body, float(T_min), T_split
    raise _no_range_left(T_split)


def fit_wet_states(
    equilibrium: Equilibrium,
    vapor_pressures: VaporPressures,
    T_min: float,
    p_max: float,
    listed: tuple[float, float],
    exclude_cap: bool,
    show_progress: Callable[[], None],
) -> WetStates:
    """Fit the wet states down to T_min, or as far as the liquid does not split and the lines can be traced.

    `listed` is the critical T and p that `fluids()` gives, or zeros for a user's recipe. With `exclude_cap`, an
    excluded region stands in for the cap. `show_progress` is called PROGRESS_STEPS times.
    """
    upper = continuation.toward_critical(equilibrium, vapor_pressures)
    if upper.along[-1] < 1 and not exclude_cap:
        raise UntraceableError(continuation.NO_CRITICAL_POINT)
    fitter = _Fitter(equilibrium, upper, _LEAST_R_OF_EXCLUDED_REGION if exclude_cap else _LEAST_R_OF_CAP)
    # The cold end comes first, because it is quick, and most fits that fail do so there.
    lower = continuation.toward_cold(equilibrium, fitter.log_p_base, fitter.base, T_min)
    T_min = max(T_min, math.ceil(_T_min_above(lower.u[LOG_T, -1, -1])))
    if not T_min < fitter.highest_T_min:
        raise _no_range_left(0.0)
    show_progress()

    T_split, p_max = warmest_split(equilibrium, lower, T_min, p_max)
    T_min = max(T_min, math.ceil(T_split + 1.5 * T_STEP))
    if not T_min < fitter.highest_T_min:
        raise _no_range_left(T_split)
    show_progress()

    if exclude_cap:
        cap, critical = fit_excluded_region(fitter.single_phase, upper, fitter.base)
        cap_error = math.nan
    else:
        cap, cap_error = fitter.cap(listed)
        T, log_p, v = phase_envelope(cap)(0.0)[[T_, LOG_P, V_F]]
        critical = T, math.exp(log_p + fitter.log_p_base), 1 / v
    log_p_top = fitter.log_p_base + peak(phase_envelope(cap), LOG_P)[1]
    show_progress()

    body, T_min, T_split = _fit_body(fitter, lower, log_p_top, T_min, T_split)
    show_progress()

    # Stretch the cap's x to end where the body's starts, and measure ln p from the cricondenbar instead of the base.
    x_cap = body.boxes[0, 0]
    surface = Surface(np.r_[cap.boxes * [x_cap, x_cap, 1, 1], body.boxes], np.r_[cap.coefficients, body.coefficients])
    surface.coefficients[:, 0, 0, LOG_P] -= log_p_top - fitter.log_p_base
    return WetStates(surface, x_cap, math.exp(log_p_top), T_min, p_max, T_split, cap_error, critical)
