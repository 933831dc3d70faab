"""Viscosity and conductivity of a gas, as Talcott (1977, eqs. 23-34) computes them."""

from dataclasses import dataclass

from ..._simd import Real, exp, horner, sqrt, where


@dataclass(frozen=True)
class Dilute:
    """constant + linear T + sqrt(T) (root + rational/(d0 + d1/T + d2/T^2 + d3/T^3)), which holds all of his forms"""

    constant: float = 0.0
    linear: float = 0.0
    root: float = 0.0
    rational: float = 0.0
    d: tuple[float, ...] = (1.0,)

    def __call__(self, T: Real) -> Real:
        return self.constant + self.linear * T + sqrt(T) * (self.root + self.rational / horner(1 / T, self.d))


@dataclass(frozen=True)
class Viscosity:
    dilute: Dilute
    rho_critical: float
    xi: float

    def __call__(self, T: Real, rho: Real) -> Real:
        r = rho / self.rho_critical
        shift = where(r > 2.2, 4.75e-4 * (r**3 - 10.65) ** 2, 0.0)
        dense = 10 ** (-3 - 10 ** (0.6439 - 0.1005 * r - shift))
        moderate = where(r <= 0.1, 16.56e-8 * r**1.111, 0.607e-8 * (9.045 * r + 0.63) ** 1.739)
        return self.dilute(T) + where(r <= 0.9, moderate, dense) / self.xi


@dataclass(frozen=True)
class Conductivity:
    dilute: Dilute
    rho_critical: float

    def __call__(self, T: Real, rho: Real) -> Real:
        return self.dilute(T) + 7.18e-3 * (exp(rho / self.rho_critical) - 1)
