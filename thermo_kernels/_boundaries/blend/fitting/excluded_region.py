"""What stands in for a cap that cannot be fitted: an arch of single-phase states around it. Those inside are refused.

Close to its critical point, an equation may have a third phase, or be too rough to follow, as with nearly pure CO2.
"""

import contextlib
from typing import NamedTuple

import numpy as np

from ...._fitting.patches import Surface, fit_surface
from ...._fitting.piecewise import Array
from .cap_edges import Seams
from .continuation import NO_CRITICAL_POINT, QUALITIES, Lines
from .envelope import H_, LOG_P, S_, T_, V_F, Z_G, outline_of, peak
from .equilibrium import LOG_LIQUID, LOG_T, LOG_VAPOR, Equilibrium, UntraceableError

_HEADROOM = 1.3  # times the height that just holds all that is known to be wet
_FLATNESS = (0.7, 0.0)  # the first fences in fewer good states, but p may have two peaks along it
_NEARLY_PURE = 0.01  # of T


class Fence(NamedTuple):
    surface: Surface
    """Only its edges mean anything."""
    critical: tuple[float, float, float]
    """Estimates of T, p and the density."""


def _unstable_points(equilibrium: Equilibrium, T_low: float, log_rho: Array) -> Array:
    """T and ln rho where the pressure of one phase falls with its density."""
    T, log_rho = np.meshgrid(T_low * (1 + np.geomspace(1e-5, 0.1, 400)), np.linspace(log_rho[0], log_rho[1], 100))
    p = equilibrium.phase(T, np.exp(log_rho), equilibrium.z[:, None, None] + 0 * T).p
    return np.array([T[1:], log_rho[1:]])[:, np.diff(p, axis=0) < 0]


def _known_wet(equilibrium: Equilibrium, upper: Lines, feet: Array) -> tuple[Array, Array]:
    """T and ln rho of such states, and of the one that is taken for the critical point."""
    traced = np.c_[upper.u[[LOG_T, LOG_LIQUID], :, 0], upper.u[[LOG_T, LOG_VAPOR], :, -1]]
    traced[0], ends = np.exp(traced[0]), upper.u[:, -1]
    if upper.along[-1] == 1:
        middle = ends[:, len(QUALITIES) // 2]
        return traced, np.array([np.exp(middle[LOG_T]), (middle[LOG_LIQUID] + middle[LOG_VAPOR]) / 2])
    # Lines that end early may go anywhere, unless the blend is so like a pure fluid that its own loops tell.
    unstable = _unstable_points(equilibrium, feet[0].min(), feet[1, ::-1])
    if not unstable.size or (abs(np.exp(ends[LOG_T]) / unstable[0].max() - 1) > _NEARLY_PURE).any():
        raise UntraceableError(NO_CRITICAL_POINT)
    glide = np.array([[np.ptp(feet[0])], [0.0]])
    return np.c_[traced, unstable + glide], unstable[:, unstable[0] == unstable[0].max()].mean(1)


def _arch(seams: Seams, feet: Array, wet: Array, flatness: float) -> Surface:
    """In T and ln rho, from one foot to the other and over all that is wet. With no flatness it is a parabola."""
    (T_middle, log_rho_middle), (T_half, log_rho_half) = feet.mean(1), (feet[:, 1] - feet[:, 0]) / 2

    def shape(side: Array) -> Array:
        return (1 - side**2) * (1 + flatness * side**2)

    sides = (wet[1] - log_rho_middle) / log_rho_half
    needed = ((wet[0] - T_middle - T_half * sides) / shape(sides))[abs(sides) < 0.95]
    height = max(_HEADROOM * needed.max(initial=0.0), abs(T_half))

    def on_arch(side: Array) -> Array:
        T, v = T_middle + T_half * side + height * shape(side), np.exp(-log_rho_middle - log_rho_half * side) / seams.M
        quantities = np.zeros((len(seams.scales), len(side)))
        quantities[[T_, V_F, LOG_P, H_, S_]] = T, v, *seams.one_phase(T, v)
        quantities[Z_G] = v / seams.ideal_volume(quantities)
        return quantities

    def between_sides(share: Array, Q: Array, coarser: Surface | None) -> Array:
        return (1 - Q) * on_arch(-share) + Q * on_arch(share)

    return fit_surface(between_sides, [0.0, 1.0], seams.scales, lambda share: 1e-12, 500)[0]


def fence(seams: Seams, upper: Lines, foot: Array) -> Fence:
    """From the bubble point of the isobar `foot` to its dew point."""
    feet = np.array([np.exp(foot[LOG_T, [0, -1]]), [foot[LOG_LIQUID, 0], foot[LOG_VAPOR, -1]]])
    wet, (T, log_rho) = _known_wet(seams.equilibrium, upper, feet)
    for flatness in _FLATNESS:
        with contextlib.suppress(UntraceableError):
            peak(outline_of(arch := _arch(seams, feet, wet, flatness)), LOG_P)
            break
    rho = float(np.exp(log_rho) * seams.M)
    p = np.exp(seams.one_phase(np.array([T]), np.array([1 / rho]))[0][0] + seams.log_p_zero)
    return Fence(arch, (round(float(T), 2), round(float(p), -2), rho))
