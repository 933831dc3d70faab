"""The Martin-Hou equation, in the form that holds fourteen of the historical fluids."""

from dataclasses import dataclass

from .._simd import exp, log
from .ideal_polynomial import IdealPolynomial
from .jet import Jet, Monomial


@dataclass(frozen=True)
class MartinHou:
    """p = R T x + f2 x^2 + f3 x^3 + f4 x^4 + f5 x^5 + f6 exp(-a v) + f7 exp(-2 a v)

    x = 1/(v - b),    fn = An + Bn T + Cn g,    g = exp(-K T), or T^-3 if K is None
    """

    R: float
    J: float
    ideal: IdealPolynomial
    b: float
    A: tuple[float, ...]
    B: tuple[float, ...]
    C: tuple[float, ...]
    K: float | None
    a: float
    rho_dense: float = 0.0
    """Below this density the two exponential terms are smaller than the rounding error of the others."""

    def alpha(self, T: Jet, rho: Jet) -> Jet:
        g_over_T = (T**-3 if self.K is None else exp(-self.K * T)) / T
        # Each f over R T, times the integral of its function of v from there to infinity.
        f = [
            A / self.R / T + B / self.R + C / self.R * g_over_T for A, B, C in zip(self.A, self.B, self.C, strict=True)
        ]
        # The sum is simplest by ln x, in which each term is a monomial. D ln x = 1 + b x.
        x = Monomial(rho.orders, rho.value / (1 - self.b * rho.value), d=1, t=0)
        by_x = sum((f[n - 1] * (x**n / n) for n in (1, 2, 3, 4)), log(x))
        bx = self.b * x.value
        alpha = by_x.changed_variable(1 + bx, bx * (1 + bx), bx * (1 + bx) * (1 + 2 * bx))
        alpha = self.ideal.massieu(T) / (-self.J * self.R) + alpha
        if self.a:
            v = 1 / rho
            dense = f[4] * exp(-self.a * v) / self.a + f[5] * exp(-2 * self.a * v) / (2 * self.a)
            alpha = alpha + dense.only_where(rho.value > self.rho_dense)
        return alpha
