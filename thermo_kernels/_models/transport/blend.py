"""The viscosity or conductivity of a fixed recipe: an estimate, or the correlation of its pseudo-pure model."""

from dataclasses import dataclass

import numpy as np

from ..._simd import Real, where
from ..contract import Correlation
from ..helmholtz import Helmholtz
from .mixing import MixedState, MixingRules


@dataclass(frozen=True)
class Estimate:
    quantity: str
    rules: MixingRules
    equation: Helmholtz
    x: tuple[float, ...]

    def __call__(self, T: Real, rho: Real) -> Real:
        return MixedState(self.rules, self.equation, self.x, T, rho).offered(self.quantity)

    def failure(self, T: float, rho: float) -> str | None:
        """Say why the estimate is withheld at a state, if it is."""
        return self.rules.failure([self.quantity], self.x, T, rho / self.equation.rho_reducing)


@dataclass(frozen=True)
class Borrowed:
    """The correlation of a blend's pseudo-pure equation, whose range ends higher."""

    correlation: Correlation
    T_min: float

    def __call__(self, T: Real, rho: Real) -> Real:
        return where(T >= self.T_min, self.correlation(T, rho), np.nan)
