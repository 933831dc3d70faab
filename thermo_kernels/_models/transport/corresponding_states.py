"""Extended corresponding states (Huber, Laesecke and Perkins 2003): a fluid borrows the dense part of another's.

The reference is taken at the state that has the same residual Helmholtz energy and the same compressibility factor.
"""

from dataclasses import dataclass

from ..._simd import Flag, Real, exp, iterate, maximum, sqrt, where
from ..jet import variables
from .correlation import Conditions, Sum, Viscosity
from .series import Powers

_MOST_STEPS = 20
_LONGEST_STEP = 0.5
_THINNEST = 1e-11  # rho/rho_reducing, below which rounding hides the third virial coefficient, and so T0
_SETTLED = 2e-4  # a step of third order leaves about the cube of this
_FARTHEST = 1.5  # in log T from the plain scaling; beyond it the search has run away


@dataclass(frozen=True)
class CorrespondingStates:
    """sqrt(T/T0) (n/n0)^(2/3) (M/M0)^(1/2 for mu, -1/2 for k) times the reference's dense part at T0 and psi n0

    n is the molar density. In thin gas there may be no such state; T0/T and n0/n are then those of the critical points.
    """

    reference: Sum
    T_ratio: float
    n_ratio: float
    psi: Powers

    def shape(self, at: Conditions) -> tuple[Real, Real]:
        """The logarithms of the factors by which T0 and n0 depart from that plain scaling."""
        T0, rho0 = self._scaled(at)
        is_dense_enough = at.rho > _THINNEST * at.equation.rho_reducing

        def step(x: Real, y: Real, _: Real) -> tuple[tuple[Real, Real, Real], Flag]:
            a = self.reference.equation.alpha_residual(*variables(T0 * exp(x), rho0 * exp(y), (3, 0), (2, 1), (1, 2)))
            scale = 1 / (a[1, 0] * a[1, 1] - a[0, 1] * a[2, 0])

            def solve(f: Real, g: Real) -> tuple[Real, Real]:
                """The changes of log tau and log delta that undo these errors of the energy and of Z."""
                return (a[2, 0] * f - a[1, 0] * g) * scale, (a[0, 1] * g - a[1, 1] * f) * scale

            u, v = solve(a[0, 0] - at.residual[0, 0], a[1, 0] - at.residual[1, 0])
            bends = [(a[i, 2] * u * u + a[i + 2, 0] * v * v) / 2 + a[i + 1, 1] * u * v for i in (0, 1)]
            du, dv = solve(*bends)
            size = maximum(abs(u), abs(v))
            bend = where(maximum(abs(du), abs(dv)) < 0.5 * size, 1.0, 0.0)
            share = _LONGEST_STEP / maximum(size, _LONGEST_STEP)
            x, y = x - share * (u + bend * du), y + share * (v + bend * dv)
            return (x, y, size), (size > _SETTLED) & (abs(x) < _FARTHEST) & is_dense_enough

        x, y, size = iterate(step, [0.0, 0.0, at.T], _MOST_STEPS)
        return where(size <= _SETTLED, x, 0.0), where(size <= _SETTLED, y, 0.0)

    def _scaled(self, at: Conditions) -> tuple[Real, Real]:
        return at.T * self.T_ratio, at.rho * (self.n_ratio * self.reference.molar_mass / at.molar_mass)

    def __call__(self, at: Conditions) -> Real:
        (T0, rho0), (x, y) = self._scaled(at), self.shape(at)
        mass = sqrt(at.molar_mass / self.reference.molar_mass) ** (1 if isinstance(self.reference, Viscosity) else -1)
        factor = mass / (self.T_ratio**0.5 * self.n_ratio ** (2 / 3)) * exp(-x / 2 - 2 / 3 * y)
        return factor * self.reference.dense(T0 * exp(x), rho0 * exp(y) * self.psi(at))
