"""The region that is left out around a critical point whose cap cannot be fitted. The direct flash serves it.

Close to its critical point, an equation may have a third phase, or be too rough to follow, as with nearly pure CO2.
Then a border of single-phase states closes the dome in place of the cap, so the solvers need no special case. It runs
from the bubble point of the cap's base to the dew point, and passes above every state that is known to be wet.

Here a set of points is an array with two rows, T and ln rho, and `ends` are the two ends of the border.
"""

import contextlib
from typing import NamedTuple

import numpy as np

from ...._fitting.patches import Surface, fit_surface
from ...._fitting.piecewise import Array
from .cap_edges import SinglePhase
from .continuation import NO_CRITICAL_POINT, QUALITIES, Lines
from .envelope import H_, LOG_P, S_, T_, V_F, Z_G, peak, phase_envelope
from .equilibrium import LOG_LIQUID, LOG_T, LOG_VAPOR, Equilibrium, UntraceableError

_HEADROOM = 1.3  # times the height that just covers all states that are known to be wet
_FLATNESSES = (0.7, 0.0)  # a flat border excludes fewer good states, but p may have two peaks along it
_NEARLY_PURE = 0.01  # of T; the lines of a nearly pure fluid end this close to the top of its unstable states
_BORDER_TOLERANCE = 1e-12
_MOST_PATCHES = 500


class ExcludedRegion(NamedTuple):
    surface: Surface
    """It stands in for the cap. Its two edges are the border, and the states between them mean nothing."""
    critical: tuple[float, float, float]
    """Estimates of the critical T, p and density."""


def _unstable_points(equilibrium: Equilibrium, T_low: float, log_rho_span: Array) -> Array:
    """The points of a grid above T_low at which the pressure of one phase falls with its density."""
    temperatures = T_low * (1 + np.geomspace(1e-5, 0.1, 400))
    T, log_rho = np.meshgrid(temperatures, np.linspace(log_rho_span[0], log_rho_span[1], 100))
    p = equilibrium.phase(T, np.exp(log_rho), equilibrium.z[:, None, None] + 0 * T).p
    return np.array([T[1:], log_rho[1:]])[:, np.diff(p, axis=0) < 0]


def _known_wet(equilibrium: Equilibrium, upper: Lines, ends: Array) -> tuple[Array, Array]:
    """The points that are known to be wet, and the one that is taken for the critical point."""
    traced = np.c_[upper.u[[LOG_T, LOG_LIQUID], :, 0], upper.u[[LOG_T, LOG_VAPOR], :, -1]]
    traced[0] = np.exp(traced[0])
    last = upper.u[:, -1]
    if upper.along[-1] == 1:
        middle = last[:, len(QUALITIES) // 2]
        return traced, np.array([np.exp(middle[LOG_T]), (middle[LOG_LIQUID] + middle[LOG_VAPOR]) / 2])
    # The lines ended early, so the top of the dome is unknown. Only in a nearly pure fluid do the van der Waals loops
    # of the single phase show where it is.
    unstable = _unstable_points(equilibrium, ends[0].min(), ends[1, ::-1])
    if not unstable.size or (abs(np.exp(last[LOG_T]) / unstable[0].max() - 1) > _NEARLY_PURE).any():
        raise UntraceableError(NO_CRITICAL_POINT)
    glide = np.array([[np.ptp(ends[0])], [0.0]])
    return np.c_[traced, unstable + glide], unstable[:, unstable[0] == unstable[0].max()].mean(1)


def _border(single: SinglePhase, ends: Array, wet: Array, flatness: float) -> Surface:
    """Fit a border that passes above the `wet` points. With no flatness, its T is a parabola in ln rho.

    A place on it runs from -1 at the bubble point to 1 at the dew point.
    """
    T_middle, log_rho_middle = ends.mean(1)
    T_half, log_rho_half = (ends[:, 1] - ends[:, 0]) / 2

    def shape(place: Array) -> Array:
        return (1 - place**2) * (1 + flatness * place**2)

    places = (wet[1] - log_rho_middle) / log_rho_half
    needed = ((wet[0] - T_middle - T_half * places) / shape(places))[abs(places) < 0.95]  # the shape ends at zero
    height = max(_HEADROOM * needed.max(initial=0.0), abs(T_half))

    def on_border(place: Array) -> Array:
        T = T_middle + T_half * place + height * shape(place)
        v = np.exp(-log_rho_middle - log_rho_half * place) / single.M
        quantities = np.zeros((len(single.scales), len(place)))
        quantities[[T_, V_F, LOG_P, H_, S_]] = T, v, *single.at(T, v)
        quantities[Z_G] = v / single.ideal_volume(quantities)
        return quantities

    def between_sides(share: Array, Q: Array, coarser: Surface | None) -> Array:
        return (1 - Q) * on_border(-share) + Q * on_border(share)

    return fit_surface(between_sides, [0.0, 1.0], single.scales, lambda share: _BORDER_TOLERANCE, _MOST_PATCHES)[0]


def fit_excluded_region(single: SinglePhase, upper: Lines, base: Array) -> ExcludedRegion:
    """Close the dome above the isobar whose unknowns are `base`, with the flattest border on which p has one peak."""
    ends = np.array([np.exp(base[LOG_T, [0, -1]]), [base[LOG_LIQUID, 0], base[LOG_VAPOR, -1]]])
    wet, (T, log_rho) = _known_wet(single.equilibrium, upper, ends)
    for flatness in _FLATNESSES:
        border = _border(single, ends, wet, flatness)
        with contextlib.suppress(UntraceableError):
            peak(phase_envelope(border), LOG_P)
            break
    rho = float(np.exp(log_rho) * single.M)
    p = np.exp(single.at(np.array([T]), np.array([1 / rho]))[0][0] + single.log_p_zero)
    return ExcludedRegion(border, (round(float(T), 2), round(float(p), -2), rho))
