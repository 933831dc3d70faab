"""Extended corresponding states (Huber, Laesecke and Perkins 2003): a fluid borrows the dense part of another's.

The reference is taken at the state that has the same residual Helmholtz energy and the same compressibility factor.
"""

from dataclasses import dataclass

from ..._simd import Flag, Real, exp, horner, iterate, maximum, minimum, only_where, sqrt, where
from ..._simd.tracing import shared
from ..jet import variables
from .correlation import Conditions, Sum, Viscosity
from .series import Numbers, Powers

_MOST_STEPS = 24
_LONGEST_STEP = 0.5
_FARTHEST = 1.5  # in log T from the plain scaling; beyond it the search has run away
_TOLERANCE = 1e-8  # of the property, which feels an error of the shape about delta + delta^4 times
_LOOSEST = 1e-6  # of the shape
_REACH = 2.0  # in u; this far beyond its span, a guess's last value is still better than none
_THIN = 0.4  # the delta below which the solutions can end at a fold
_THINNEST = 1e-11  # the delta below which rounding hides the third virial coefficient, and so T0


@dataclass(frozen=True)
class Guess:
    """Of the shape, for delta = rho/rho_reducing in (delta[0], delta[1]]. It saves steps, and changes no result.

    x and y are polynomials sum c_ij u^i v^j, where u and v map the spans of tau and delta to [-1, 1].
    """

    tau: Numbers
    delta: Numbers
    x: tuple[Numbers, ...]
    y: tuple[Numbers, ...]

    def __call__(self, tau: Real, delta: Real) -> list[Real]:
        u, v = ((2 * z - (low + high)) / (high - low) for z, (low, high) in ((tau, self.tau), (delta, self.delta)))
        shape = [horner(minimum(maximum(u, -1.0), 1.0), [horner(v, row) for row in rows]) for rows in (self.x, self.y)]
        return only_where((delta > self.delta[0]) & (delta <= self.delta[1]) & (abs(u) < _REACH), shape)


@dataclass(frozen=True)
class CorrespondingStates:
    """sqrt(T/T0) (n/n0)^(2/3) (M/M0)^(1/2 for mu, -1/2 for k) times the reference's dense part at T0 and psi n0

    n is the molar density. In thin gas there may be no such state; T0/T and n0/n are then those of the critical points.
    """

    reference: Sum
    T_ratio: float
    n_ratio: float
    psi: Powers
    guesses: tuple[Guess, ...] = ()

    def _scaled(self, at: Conditions) -> tuple[Real, Real]:
        return at.T * self.T_ratio, at.rho * (self.n_ratio * self.reference.molar_mass / at.molar_mass)

    def _step(self, at: Conditions, x: Real, y: Real) -> tuple[Real, Real, Real, Real]:
        """Chebyshev's third-order step: the new x and y, their likely error, and the inverse of the determinant."""
        T0, rho0 = self._scaled(at)
        a = self.reference.equation.alpha_residual(*variables(T0 * exp(x), rho0 * exp(y), (3, 0), (2, 1), (1, 2)))
        scale = 1 / (a[1, 0] * a[1, 1] - a[0, 1] * a[2, 0])

        def solve(f: Real, g: Real) -> tuple[Real, Real]:
            """The changes of log tau and log delta that undo these errors of the energy and of Z."""
            return (a[2, 0] * f - a[1, 0] * g) * scale, (a[0, 1] * g - a[1, 1] * f) * scale

        u, v = solve(a[0, 0] - at.residual[0, 0], a[1, 0] - at.residual[1, 0])
        du, dv = solve(*((a[i, 2] * u * u + a[i + 2, 0] * v * v) / 2 + a[i + 1, 1] * u * v for i in (0, 1)))
        size, bend = maximum(abs(u), abs(v)) + 1e-30, maximum(abs(du), abs(dv))
        u, v = u + where(bend < size / 2, du, 0.0), v + where(bend < size / 2, dv, 0.0)
        share = _LONGEST_STEP / maximum(size, _LONGEST_STEP)
        return x - share * u, y + share * v, size**3 + 2 * bend * bend / size, scale

    def shape(self, at: Conditions) -> tuple[Real, Real]:
        """x and y, the logarithms of the factors by which T0 and n0 depart from the plain scaling."""
        tau, delta = at.equation.T_reducing / at.T, at.rho / at.equation.rho_reducing
        tolerance = minimum(_TOLERANCE / (delta + delta**4), _LOOSEST)

        def step(x: Real, y: Real, _: Real, side_before: Real) -> tuple[tuple[Real, ...], Flag]:
            x, y, error, side = self._step(at, x, y)
            # Steps towards a solution do not cross the fold, where the determinant changes its sign.
            is_lost = (delta < _THINNEST) | (abs(x) > _FARTHEST) | ((delta < _THIN) & (side * side_before < 0))
            return (x, y, where(is_lost, 1.0, error), side), (error > tolerance) & ~is_lost

        guesses = [guess(tau, delta) for guess in self.guesses]
        x, y = (sum(guess[i] for guess in guesses) for i in (0, 1))
        x, y, error, _ = iterate(step, [x, y, tau, 0.0], _MOST_STEPS)
        return where(error <= tolerance, x, 0.0), where(error <= tolerance, y, 0.0)

    def __call__(self, at: Conditions) -> Real:
        search = at.equation, self.reference.equation, self.T_ratio, self.n_ratio  # which mu and k have in common
        (T0, rho0), (x, y) = self._scaled(at), shared(search, (at.T, at.rho), lambda: self.shape(at))
        mass = sqrt(at.molar_mass / self.reference.molar_mass) ** (1 if isinstance(self.reference, Viscosity) else -1)
        factor = mass / (self.T_ratio**0.5 * self.n_ratio ** (2 / 3)) * exp(-x / 2 - 2 / 3 * y)
        return factor * self.reference.dense(T0 * exp(x), rho0 * exp(y) * self.psi(at))
