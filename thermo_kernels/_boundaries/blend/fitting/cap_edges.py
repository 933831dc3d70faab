"""Joining the critical cap to the equation of one phase.

Each quantity of the cap is fitted on its own, and less closely than the solvers work. Left so, the dome's edge would
differ from the single phase beside it, with gaps and overlaps between the two. So T and the volume are kept, and the
equation gives the rest: from those two it is well conditioned even at the critical point.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...._fitting.patches import Surface
from ...._fitting.piecewise import Array, fit
from ...._models.mixture import R
from .critical_core import Core
from .envelope import H_, LOG_P, S_, T_, V_F, Z_G
from .equilibrium import Equilibrium

_MENDED = [LOG_P, Z_G, H_, S_]
_NUDGE = 1e-6  # of the volume


@dataclass(frozen=True)
class Seams:
    equilibrium: Equilibrium
    log_p_zero: float
    """From which the quantity ln p is measured."""
    scales: Array

    @property
    def M(self) -> float:
        return float(self.equilibrium.mixture.molar_mass(self.equilibrium.z))

    def one_phase(self, T: Array, v: Array) -> tuple[Array, Array, Array]:
        """The quantities ln p, h and s."""
        phase = self.equilibrium.phase(T, 1 / (self.M * v), self.equilibrium.z[:, None] + 0 * v)
        return np.log(phase.p) - self.log_p_zero, phase.h / self.M, phase.s / self.M

    def ideal_volume(self, quantities: Array) -> Array:
        return R / self.M * quantities[T_] / np.exp(quantities[LOG_P] + self.log_p_zero)

    def centred(self, core: Core, listed: tuple[float, float]) -> Core:
        """With one volume for both phases at the critical point, and the `listed` T and p if they are within its error.

        The last digits of that point depend on the processor, and must not contradict `fluids()`.
        """
        fitted = core(np.zeros(1), np.zeros(1))
        critical, leeway = fitted.copy(), 10 * core.error
        if abs(listed[0] - fitted[T_, 0]) < leeway * self.scales[T_]:
            critical[T_] = listed[0]
            below, log_p, above = self.one_phase(critical[T_], critical[V_F] * (1 + _NUDGE * np.arange(-1, 2)))[0]
            swelling = (np.log(listed[1]) - self.log_p_zero - log_p) * 2 * _NUDGE / (above - below)
            critical[V_F] *= 1 + np.nan_to_num(swelling).clip(-leeway, leeway)
        critical[[LOG_P, H_, S_]] = self.one_phase(critical[T_], critical[V_F])
        critical[Z_G] = critical[V_F] / self.ideal_volume(critical)
        return core._replace(level=core.level + (critical - fitted))

    def _gaps(self, cap: Surface, x: Array, Q: int) -> list[Array]:
        edge = cap(x, np.full(x.shape, float(Q)))
        log_p, h, s = self.one_phase(edge[T_], edge[Z_G] * self.ideal_volume(edge) if Q else edge[V_F])
        return [log_p - edge[LOG_P], edge[Z_G] * np.expm1(log_p - edge[LOG_P]), h - edge[H_], s - edge[S_]]

    def joined(self, cap: Surface) -> Surface:
        """What the two edges lack is added, linearly in Q."""
        scales = [*self.scales[_MENDED]] * 2
        gaps = fit(lambda x: self._gaps(cap, x, 0) + self._gaps(cap, x, 1), cap.edge(0)[0], scales, narrowest=1e-5)
        cap = cap.in_strips(gaps.edges)
        bubble, dew = np.split(gaps.coefficients[np.searchsorted(gaps.edges, cap.boxes[:, 0])], 2, axis=-1)
        low, high, mends = cap.boxes[:, 2, None, None], cap.boxes[:, 3, None, None], np.zeros(cap.coefficients.shape)
        mends[:, :, 0][..., _MENDED] = bubble + (dew - bubble) * (low + high) / 2
        mends[:, :, 1][..., _MENDED] = (dew - bubble) * (high - low) / 2
        return replace(cap, coefficients=cap.coefficients + mends)
