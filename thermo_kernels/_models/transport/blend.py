"""A blend's viscosity or conductivity, estimated from its components' by corresponding states.

    y = Wilke(y_i(T, 0)) + rho^(2/3) sqrt(T) M^e sum x_i r_i
    r_i = (y_i(T_i, rho_i) - y_i(T_i, 0)) / (rho_i^(2/3) sqrt(T_i) M_i^e)

Each component is taken at the blend's tau and delta, without its critical enhancement. Densities here are molar.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._simd import Real, sqrt, where
from ..contract import Correlation
from .correlation import Sum


@dataclass(frozen=True)
class Estimate:
    components: tuple[Sum, ...]
    x: tuple[float, ...]
    T_reducing: float
    rho_reducing: float
    e: float
    """1/2 for viscosity, and -1/2 for conductivity."""

    def _dilute(self, T: Real) -> Real:
        """By the rule of Wilke (1950)."""
        parts = [(x, pure.molar_mass, pure.dilute(T)) for x, pure in zip(self.x, self.components, strict=True)]
        total = 0.0
        for x_i, M_i, y_i in parts:
            weights = (
                x * (1 + sqrt(y_i / y) * (M / M_i) ** 0.25) ** 2 / math.sqrt(8 * (1 + M_i / M)) for x, M, y in parts
            )
            total = total + x_i * y_i / sum(weights)
        return total

    def __call__(self, T: Real, rho: Real) -> Real:
        M, total = sum(x * pure.molar_mass for x, pure in zip(self.x, self.components, strict=True)), self._dilute(T)
        for x, pure in zip(self.x, self.components, strict=True):
            warmer, denser = pure.equation.T_reducing / self.T_reducing, pure.equation.rho_reducing / self.rho_reducing
            value, lighter = pure.background(warmer * T, denser * rho), M / pure.molar_mass
            excess = where(value > 0, value, np.nan) - pure.dilute(warmer * T)
            total = total + x * (denser * lighter) ** (-2 / 3) * warmer**-0.5 * lighter**self.e * excess
        return total


@dataclass(frozen=True)
class GasOnly:
    """An estimate that is known to fail for this blend's liquid, and so is undefined above the critical density."""

    estimate: Estimate
    rho_critical: float
    reason: str
    """Why it fails, for the error message."""

    def __call__(self, T: Real, rho: Real) -> Real:
        return where(rho < self.rho_critical, self.estimate(T, rho), np.nan)


@dataclass(frozen=True)
class Borrowed:
    """The correlation of a blend's pseudo-pure equation, whose range ends higher."""

    correlation: Correlation
    T_min: float

    def __call__(self, T: Real, rho: Real) -> Real:
        return where(T >= self.T_min, self.correlation(T, rho), np.nan)
