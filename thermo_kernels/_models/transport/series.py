"""Plain sums of powers, which most correlations are made of."""

from dataclasses import dataclass

from ..._simd import Real, exp, maximum, where
from .correlation import Conditions
from .functions import power_sum

Numbers = tuple[float, ...]


@dataclass(frozen=True)
class Powers:
    """sum n x^t r^d exp(-g r^l), with x = T/T_reducing and r = rho/rho_reducing"""

    n: Numbers
    t: Numbers
    d: Numbers = ()
    g: Numbers = ()
    l: Numbers = ()  # noqa: E741
    T_reducing: float = 1.0
    rho_reducing: float = 1.0

    def __call__(self, at: Conditions) -> Real:
        x, r, zeros = at.T / self.T_reducing, at.rho / self.rho_reducing, (0.0,) * len(self.n)
        terms = zip(self.n, self.t, self.d or zeros, self.g or zeros, self.l or zeros, strict=True)
        return sum(n * x**t * r**d * (exp(-g * r**power) if g else 1.0) for n, t, d, g, power in terms)


@dataclass(frozen=True)
class Ratio:
    """numerator/denominator"""

    numerator: Powers
    denominator: Powers

    def __call__(self, at: Conditions) -> Real:
        return self.numerator(at) / self.denominator(at)


@dataclass(frozen=True)
class SurfaceTension:
    """sum n (1 - T/T_critical)^t, and zero above the fit's own T_critical"""

    n: Numbers
    t: Numbers
    T_critical: float

    def __call__(self, T: Real) -> Real:
        distance = maximum((self.T_critical - T) / self.T_critical, 1e-300)
        return where(T >= self.T_critical, 0.0, maximum(power_sum(distance, self.n, self.t), 0.0))
