"""Phase equilibrium of a Helmholtz equation, from the library's own model code run in higher precision.

The Maxwell condition loses three digits for each decade of z = sqrt(Tc/T - 1), so it is solved in mpmath, which gives
the same digits on every platform. mpmath is slow, so away from the critical point the first steps are taken in doubles.
"""

import itertools
from typing import Any

import mpmath
import numpy as np
from scipy.interpolate import PchipInterpolator

from thermo_kernels._fitting.piecewise import Array
from thermo_kernels._fitting.saturation_curves import z_of
from thermo_kernels._models import contract
from thermo_kernels._models.helmholtz import Helmholtz
from thermo_kernels._models.jet import variables
from thermo_kernels._models.terms import NonAnalytic

CONVERGED = 1e-17
"""A relative step in density that no longer changes the stored doubles."""
_NEAR_CRITICAL = 0.04
"""Below this z, doubles are too coarse for Newton's method."""
_CONVERGED_IN_DOUBLES = 1e-8
"""Well above their noise. The step is still taken, which leaves an error of about its square."""

mpmath.mp.dps = 45
# NumPy applies exp and log to an array of objects by calling these methods.
mpmath.mpf.exp = lambda x: mpmath.exp(x)
mpmath.mpf.log = lambda x: mpmath.log(x)
exact = np.frompyfunc(lambda x: mpmath.mpf(float(x)), 1, 1)


def point(c: Helmholtz, T: Any, rho: Any) -> contract.Point:
    return contract.point(c, *np.broadcast_arrays(np.atleast_1d(T), rho))


def _slopes(c: Helmholtz, T: Any, rho: Any) -> tuple[Array, Array]:
    """dp/drho, and rho times the second derivative. Both vanish at the critical point."""
    T, rho = np.broadcast_arrays(T, np.atleast_1d(rho))
    a = c.alpha(*variables(T, rho, (3, 0)))
    return c.R * T * (a[1, 0] + a[2, 0]), c.R * T * (a[2, 0] + a[3, 0])


def has_non_analytic_terms(c: Helmholtz) -> bool:
    return any(isinstance(term, NonAnalytic) for term in c.residual)


def _rough_critical_point(c: Helmholtz) -> tuple[float, float]:
    """The top of the highest loop of the isotherms, which is seldom exactly the reducing state."""
    rho = np.linspace(0.6, 1.5, 9001) * c.rho_reducing
    low, high = 0.98 * c.T_reducing, 1.02 * c.T_reducing
    for _ in range(45):
        T = (low + high) / 2
        p_rho = _slopes(c, T, rho)[0]
        low, high = (T, high) if p_rho.min() < 0 else (low, T)
    return T, rho[np.argmin(p_rho)]


class Maxwell:
    """The critical point, and coexisting states against z from a ladder of solutions that supplies first guesses."""

    def __init__(self, c: Helmholtz, T_min: float) -> None:
        self._equation = c
        self._Tc, self._rho_c = self._critical_point(c)
        self._pc = point(c, self._Tc, self._rho_c).p[0]
        self.critical = float(self._Tc), float(self._pc), float(self._rho_c)
        start = 0.12
        ladder = {start: self._rung(start, np.log([1 + 1.95 * start**0.66, 1 - 1.75 * start**0.66]))}
        for rungs in (np.arange(start, z_of(T_min, self.critical[0]) + 0.04, 0.02), np.geomspace(start, 2e-7, 90)):
            exponent = np.full(2, 0.7)
            for before, z in itertools.pairwise(rungs):
                ladder[z] = self._rung(z, ladder[before] * (z / before) ** exponent)
                exponent = np.log(abs(ladder[z] / ladder[before])) / np.log(z / before)
        z = np.array(sorted(ladder))
        self._guess = PchipInterpolator(np.r_[0, z], np.array([[0, 0], *(ladder[x] for x in z)]).T, axis=1)

    def _critical_point(self, c: Helmholtz) -> tuple[Any, Any]:
        rho_reducing = 1 / mpmath.mpf(1 / c.rho_reducing)  # as the equation rounds it
        if has_non_analytic_terms(c):  # these terms put the inflection at the reducing density
            T = mpmath.findroot(lambda T: _slopes(c, T, rho_reducing)[0][0], (c.T_reducing, c.T_reducing + 1e-6))
            return T, rho_reducing
        return tuple(
            mpmath.findroot(lambda T, rho: [x[0] for x in _slopes(c, T, rho)], _rough_critical_point(c), maxsteps=50)
        )

    def _newton(self, z: Array, logs: Array, precise: bool) -> tuple[Array, Array]:
        """Newton's method for equal pressure and Gibbs energy, in log(rho/rho_c) of the liquid and the vapour.

        Returns those two, and the eight curves. It works in mpmath if `precise`, and in doubles otherwise. At z = 0,
        the critical point, there is nothing to solve.
        """
        c, (Tc, pc, rho_c) = self._equation, (self._Tc, self._pc, self._rho_c) if precise else self.critical
        tolerance = CONVERGED if precise else _CONVERGED_IN_DOUBLES
        if precise:
            z, logs = exact(z), exact(logs)
        T, moving = Tc / (1 + z * z), z > 0
        for _ in range(60):
            rho = np.exp(logs) * rho_c
            both = point(c, T, rho)
            g = both.h - T * both.s
            dp, dg, gap = both.p[0] - both.p[1], g[0] - g[1], np.where(moving, 1 / rho[1] - 1 / rho[0], 1)
            step = (dg - dp / rho[::-1]) / gap / np.where(moving, both.p_rho * rho, 1)
            limit = np.minimum([[0.05], [3.0]], 0.2 * (logs[0] - logs[1]))
            logs = logs + np.clip(step, -limit, limit)
            if np.all(abs(step) < tolerance):
                break
        if not np.all((abs(step) < tolerance) & (((both.p_rho > 0) & (logs[0] > logs[1])) | ~moving)):
            raise ValueError(f"no phase equilibrium for z from {float(z.min()):g} to {float(z.max()):g}")
        log_p = np.log(both.p[1] / pc)
        curves = np.array([log_p, log_p, 1 / rho[0], both.p[1] / (rho[1] * c.R * T), *both.h, *both.s])
        return logs.astype(float), curves

    def _rung(self, z: float, guess: Array) -> Array:
        """One solution of the ladder. It serves only as a guess, so doubles will do wherever they converge."""
        return self._newton(np.array([z]), guess[:, None], precise=z < _NEAR_CRITICAL)[0][:, 0]

    def curves(self, z: Array) -> list[Array]:
        """The eight curves of `saturation_curves`, as mpmath numbers."""
        logs, far = self._guess(z), z >= _NEAR_CRITICAL
        if far.any():
            logs[:, far] = self._newton(z[far], logs[:, far], precise=False)[0]
        values = np.empty((8, z.size), object)
        for part in (far, ~far):  # apart, because the far states need fewer of the slow steps
            if part.any():
                values[:, part] = self._newton(z[part], logs[:, part], precise=True)[1]
        return list(values)
