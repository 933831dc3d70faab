"""The dome of a pseudo-pure equation: its densities at the fitted bubble and dew pressures.

Those pressures peak short of their end, and there the equation may have no root at all. So above a stated share of
the critical pressure they are bent to meet at the critical point.
"""

import numpy as np
from scipy.optimize import brentq

from thermo_kernels._fitting.piecewise import Array
from thermo_kernels._fitting.saturation_curves import z_of
from thermo_kernels._loading.files.section import Section
from thermo_kernels._models.contract import Point
from thermo_kernels._models.helmholtz import Helmholtz
from tools.maxwell import CONVERGED, exact, point


class FittedPressures:
    def __init__(self, c: Helmholtz, table: Section, molar_mass: float) -> None:
        self._equation, self._table = c, table
        self._Tc, self._rho_c = table.number("T_critical_K"), table.number("rho_critical_mol_m3") * molar_mass
        self._pc = point(c, exact(self._Tc), exact(self._rho_c)).p[0]
        self.critical = self._Tc, float(self._pc), self._rho_c
        self._T_bend = self.bubble_point(table.number("bent_above") * float(self._pc))
        self.z_bend = z_of(self._T_bend, self._Tc)

    def published(self, T: Array) -> Array:
        """The bubble and dew pressures."""
        table, x = self._table, T / self._table.number("T_reducing_K")
        terms = [zip(table.numbers(f"{side}_n"), table.numbers(f"{side}_t"), strict=True) for side in ("bubble", "dew")]
        return table.number("p_reducing_Pa") * np.exp([sum(n * (1 - x) ** t for n, t in side) / x for side in terms])

    def bubble_point(self, p: float) -> float:
        return brentq(lambda T: np.log(self.published(T)[0] / p), 0.3 * self._Tc, 0.9995 * self._Tc, xtol=1e-13)

    def _pressures(self, T: Array) -> Array:
        """Their distance from the critical isochore fades, and each arrives from its own side, clear of any loop."""
        around = self._T_bend + (self._Tc - self._T_bend) * exact([1e-5, 0, -1e-5])
        isochore, at_bend = (point(self._equation, x, exact(self._rho_c)).p for x in (T, around))
        above, distance, below = (self.published(around) - at_bend).T[..., None]
        share = np.minimum((self._Tc - T) / (self._Tc - self._T_bend), 1)
        outward = np.array([[1], [-1]]) * abs(distance).max()
        start = np.where(distance * outward > 0, distance, outward)
        smoothing = ((below - above) / 2e-5 - 2 * distance + start) * share**3 * (share - 1)  # so that no kink is left
        bent = isochore + share * (share * distance + (1 - share) * start + smoothing)
        return np.where(T > self._T_bend, bent, self.published(np.minimum(T, exact(self._T_bend))))

    def curves(self, z: Array) -> list[Array]:
        c, T = self._equation, self._Tc / (1 + exact(z) ** 2)
        p = self._pressures(T)

        def newton_step(T: Array, p: Array, rho: Array) -> tuple[Point, Array]:
            both = point(c, T, rho)
            return both, (p - both.p) / (both.p_rho * rho)

        # From outside, Newton's method cannot pass the first root of either branch. Doubles take the many first steps.
        rho = np.array([np.minimum(1.5 + 3 * z, 3.6) * self._rho_c, p[1] / (c.R * T)], float)
        for _ in range(60):
            rho = rho * (1 + newton_step(T.astype(float), p.astype(float), rho)[1])
        rho = exact(rho)
        for _ in range(10):
            both, step = newton_step(T, p, rho)
            rho = rho * (1 + step)
            if np.all(abs(step) < CONVERGED):
                break
        if not np.all((abs(step) < CONVERGED) & (both.p_rho > 0) & (rho[0] > rho[1] * (1 - 1e-12))):
            raise ValueError("the equation has no liquid and vapour at the fitted pressures")
        return [*np.log(p / self._pc), 1 / rho[0], p[1] / (rho[1] * c.R * T), *both.h, *both.s]
