"""The kinetic theory of thin gases. `sigma` is the molecule's diameter in m, and `epsilon` its well depth in K."""

from collections.abc import Callable
from dataclasses import dataclass

from ..._simd import Real, exp, horner, log, maximum, minimum, only_where, sqrt
from .correlation import Conditions
from .functions import power_sum
from .series import Numbers, Powers

_AVOGADRO = 6.02214129e23  # as the correlations were fitted
_PLAUSIBLE_EXPONENTS = (0.6, 1.8)  # of T, in the viscosity or conductivity of a dilute gas


def lennard_jones_integral(x: Real) -> Real:
    """The collision integral at x = T/epsilon, as Neufeld, Janzen and Aziz (1972) fitted it."""
    return 1.16145 * x**-0.14874 + 0.52487 * exp(-0.7732 * x) + 2.16178 * exp(-2.43787 * x)


def continued(value: Callable[[Real], Real], T: Real, span: Numbers, exponents: Numbers) -> Real:
    """`value(T)` within a span of temperature. Below and above it, a power of T goes on from the value at that end."""
    (low, high), (cold, hot) = span, exponents
    beyond = minimum(T / low, 1.0) ** cold * maximum(T / high, 1.0) ** hot
    return value(minimum(maximum(T, low), high)) * (1 + only_where((T < low) | (T > high), [beyond - 1])[0])


@dataclass(frozen=True)
class Polynomial:
    """sum n_i T^i from T_low to T_high. Outside, it would run wild, so a power of T with the same slope takes over."""

    n: Numbers
    T_low: float
    T_high: float

    def _exponent(self, T: float) -> float:
        terms = [n * T**i for i, n in enumerate(self.n)]
        least, most = _PLAUSIBLE_EXPONENTS
        return min(max(sum(i * term for i, term in enumerate(terms)) / sum(terms), least), most)

    def __call__(self, at: Conditions) -> Real:
        span = self.T_low, self.T_high
        return continued(lambda T: horner(T, self.n), at.T, span, tuple(map(self._exponent, span)))


@dataclass(frozen=True)
class ChapmanEnskog:
    """mu0 = 26.692e-27 sqrt(1000 M T)/(sigma^2 Omega(T/epsilon))"""

    sigma: float
    epsilon: float

    def __call__(self, at: Conditions) -> Real:
        scale = 26.692e-27 * (1000 * at.molar_mass) ** 0.5 / self.sigma**2
        return scale * sqrt(at.T) / lennard_jones_integral(at.T / self.epsilon)


@dataclass(frozen=True)
class CollisionIntegral:
    """mu0 = C sqrt(T)/exp(sum a_i ln(T/epsilon)^i)"""

    C: float
    epsilon: float
    a: Numbers

    def __call__(self, at: Conditions) -> Real:
        return self.C * sqrt(at.T) * exp(-horner(log(at.T / self.epsilon), self.a))


@dataclass(frozen=True)
class RainwaterFriend:
    """The first effect of density on viscosity: mu0 (N_A rho/M) sigma^3 sum n (T/epsilon)^t"""

    sigma: float
    epsilon: float
    n: Numbers
    t: Numbers

    def __call__(self, at: Conditions) -> Real:
        volume = _AVOGADRO * self.sigma**3 / at.molar_mass
        return at.dilute * at.rho * volume * power_sum(at.T / self.epsilon, self.n, self.t)


@dataclass(frozen=True)
class Eucken(ChapmanEnskog):
    """k0 = mu0 R (15/4 + 1000 f (cp0/R - 5/2)), where f weighs the molecule's internal motions"""

    f: Powers

    def __call__(self, at: Conditions) -> Real:
        return super().__call__(at) * at.equation.R * (3.75 + 1000 * self.f(at) * (at.cp0 - 2.5))
