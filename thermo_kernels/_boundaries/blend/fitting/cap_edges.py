"""Making the edges of the cap agree with the equation of one phase.

Each quantity of the cap is fitted on its own, and less closely than the solvers work. Uncorrected, the dome's edge
would differ from the single phase beside it, with gaps and overlaps between the two. So T and the volume are kept, and
the equation gives the rest: from those two it is well conditioned even at the critical point.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...._fitting.patches import Surface
from ...._fitting.piecewise import Array, fit
from ...._models.mixture import R
from .critical_core import Core
from .envelope import H_, LOG_P, S_, T_, V_F, Z_G
from .equilibrium import Equilibrium

_CORRECTED = [LOG_P, Z_G, H_, S_]
_VOLUME_DIFFERENCE = 1e-6  # relative; it gives the slope of the isotherm
_NARROWEST_STRIP = 1e-5  # of x


@dataclass(frozen=True)
class SinglePhase:
    """The equation of one phase at the recipe's own composition, in the quantities of the surface."""

    equilibrium: Equilibrium
    log_p_zero: float
    """The quantity LOG_P is ln p less this."""
    scales: Array
    """The size of each quantity, against which its error is measured."""

    @property
    def M(self) -> float:
        return float(self.equilibrium.mixture.molar_mass(self.equilibrium.z))

    def at(self, T: Array, v: Array) -> tuple[Array, Array, Array]:
        """The quantities LOG_P, H_ and S_."""
        phase = self.equilibrium.phase(T, 1 / (self.M * v), self.equilibrium.z[:, None] + 0 * v)
        return np.log(phase.p) - self.log_p_zero, phase.h / self.M, phase.s / self.M

    def ideal_volume(self, quantities: Array) -> Array:
        """The volume of the ideal gas at the T and p of these quantities."""
        return R / self.M * quantities[T_] / np.exp(quantities[LOG_P] + self.log_p_zero)


def with_exact_critical_point(core: Core, single: SinglePhase, listed: tuple[float, float]) -> Core:
    """Shift the series so that at r = 0 both phases are one point of the equation.

    That point takes the `listed` T and p if they are within the series' error. The last digits of a fit depend on the
    processor, and must not contradict `fluids()`.
    """
    (T_listed, p_listed), fitted = listed, core(np.zeros(1), np.zeros(1))
    critical, largest_shift = fitted.copy(), 10 * core.error
    if abs(T_listed - fitted[T_, 0]) < largest_shift * single.scales[T_]:
        critical[T_] = T_listed
        # One Newton step in the volume reaches the listed pressure.
        below, log_p, above = single.at(critical[T_], critical[V_F] * (1 + _VOLUME_DIFFERENCE * np.arange(-1, 2)))[0]
        step = (np.log(p_listed) - single.log_p_zero - log_p) * 2 * _VOLUME_DIFFERENCE / (above - below)
        critical[V_F] *= 1 + np.nan_to_num(step).clip(-largest_shift, largest_shift)
    critical[[LOG_P, H_, S_]] = single.at(critical[T_], critical[V_F])
    critical[Z_G] = critical[V_F] / single.ideal_volume(critical)
    return core._replace(constant=core.constant + (critical - fitted))


def _edge_corrections(cap: Surface, single: SinglePhase, x: Array, Q: int) -> list[Array]:
    """What must be added to each of _CORRECTED on the bubble line (Q = 0) or the dew line (Q = 1)."""
    edge = cap(x, np.full(x.shape, float(Q)))
    log_p, h, s = single.at(edge[T_], edge[Z_G] * single.ideal_volume(edge) if Q else edge[V_F])
    return [log_p - edge[LOG_P], edge[Z_G] * np.expm1(log_p - edge[LOG_P]), h - edge[H_], s - edge[S_]]


def with_exact_edges(cap: Surface, single: SinglePhase) -> Surface:
    """Correct the two edges, and the states between them linearly in Q."""

    def corrections(x: Array) -> list[Array]:
        return _edge_corrections(cap, single, x, 0) + _edge_corrections(cap, single, x, 1)

    fitted = fit(corrections, cap.edge(0)[0], [*single.scales[_CORRECTED]] * 2, narrowest=_NARROWEST_STRIP)
    finer = cap.in_strips(fitted.edges)
    bubble, dew = np.split(fitted.coefficients[np.searchsorted(fitted.edges, finer.boxes[:, 0])], 2, axis=-1)
    Q_low, Q_high = finer.boxes[:, 2, None, None], finer.boxes[:, 3, None, None]
    added = np.zeros(finer.coefficients.shape)
    added[:, :, 0][..., _CORRECTED] = bubble + (dew - bubble) * (Q_low + Q_high) / 2
    added[:, :, 1][..., _CORRECTED] = (dew - bubble) * (Q_high - Q_low) / 2
    return replace(finer, coefficients=finer.coefficients + added)
