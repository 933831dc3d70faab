"""A viscosity or conductivity as a sum of parts: the dilute gas's, those that density adds, and a critical one."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._base.once import once
from ..._simd import Flag, Real, where
from .. import contract
from ..helmholtz import Helmholtz, sum_of_terms
from ..jet import Jet, variables
from .entropy_curves import InMixtures

_NO_DENSITY = np.float64(1e-30)  # zero to rounding, but its logarithm is finite
_VIRIAL_DELTA = 1e-12  # the third virial coefficient is lost in rounding here

Part = Callable[["Conditions"], Real]


@dataclass(frozen=True)
class Densest:
    """A polyline of density against rising T, beyond which a correlation runs wild. Past its ends there is no limit."""

    T: tuple[float, ...]
    rho: tuple[float, ...]

    def is_passed(self, T: Real, rho: Real) -> Flag:
        limit = np.inf
        for (T0, rho0), (T1, rho1) in itertools.pairwise(zip(self.T, self.rho, strict=True)):
            limit = where(T >= T0, rho0 + (rho1 - rho0) / (T1 - T0) * (T - T0), limit)
        return (rho > limit) & (T <= self.T[-1])


@dataclass(frozen=True)
class Sum:
    """Without `dilute_parts`, the dense ones are the whole correlation and do not vanish with the density."""

    equation: Helmholtz
    molar_mass: float
    dilute_parts: tuple[Part, ...]
    dense_parts: tuple[Part, ...]
    critical: Part | None = None
    viscosity: "Viscosity | None" = None
    """Which the parts of a conductivity may read."""
    densest: Densest | None = None
    coldest_gas: float = 0.0
    coldest_liquid: float = 0.0
    """The temperatures below which the correlation runs wild in that phase. Zero means that there is no limit."""
    hottest: float = 0.0
    """The temperature above which it runs wild, or zero."""
    in_mixtures: InMixtures | None = None

    def dilute(self, T: Real) -> Real:
        """The value at zero density."""
        at = Conditions(self, T, _NO_DENSITY)
        return sum(part(at) for part in self.dilute_parts or self.dense_parts)

    def dense(self, T: Real, rho: Real) -> Real:
        at = Conditions(self, T, rho)
        return sum(part(at) for part in self.dense_parts)

    def background(self, T: Real, rho: Real) -> Real:
        """The value without its critical enhancement, or NaN where the correlation runs wild."""
        total = self.dense(T, rho) + (self.dilute(T) if self.dilute_parts else 0.0)
        if self.coldest_gas:
            total = where((T < self.coldest_gas) & (rho < self.equation.rho_reducing), np.nan, total)
        if self.coldest_liquid:
            total = where((T < self.coldest_liquid) & (rho > self.equation.rho_reducing), np.nan, total)
        if self.hottest:
            total = where(T > self.hottest, np.nan, total)
        return where(self.densest.is_passed(T, rho), np.nan, total) if self.densest else total


class Viscosity(Sum):
    """(dilute + dense) critical"""

    def __call__(self, T: Real, rho: Real) -> Real:
        return self.background(T, rho) * (self.critical(Conditions(self, T, rho)) if self.critical else 1.0)


class Conductivity(Sum):
    """dilute + dense + critical"""

    def __call__(self, T: Real, rho: Real) -> Real:
        return self.background(T, rho) + (self.critical(Conditions(self, T, rho)) if self.critical else 0.0)


class Conditions:
    """What a part may read of a state, in mass-based SI. Each is worked out only if it is read."""

    def __init__(self, owner: Sum, T: Real, rho: Real) -> None:
        self._owner, self.equation, self.molar_mass, self.T, self.rho = owner, owner.equation, owner.molar_mass, T, rho

    @once
    def dilute(self) -> Real:
        """The property itself, at zero density."""
        return self._owner.dilute(self.T)

    @once
    def mu0(self) -> Real:
        return self._viscosity.dilute(self.T)

    @once
    def mu(self) -> Real:
        mu = self._viscosity(self.T, self.rho)
        return where(mu > 0, mu, np.nan)

    @property
    def _viscosity(self) -> Viscosity:
        if self._owner.viscosity is None:
            raise ValueError("it needs a viscosity")
        return self._owner.viscosity

    @once
    def residual(self) -> Jet:
        """The residual Helmholtz energy over R T, to the order that `response` has worked out already."""
        return self.equation.alpha_residual(*variables(self.T, self.rho, (2, 0), (1, 1), (0, 2)))

    @once
    def residual_entropy(self) -> Real:
        """Over R."""
        return self.residual[0, 1] - self.residual.value

    @once
    def response(self) -> contract.Response:
        return contract.response(self.equation, self.T, self.rho)

    @once
    def cp(self) -> Real:
        return self.response.cv + self.T * (self.response.p_T / self.rho) ** 2 / self.response.p_rho

    @once
    def cp0(self) -> Real:
        """Of the ideal gas, over R."""
        ideal = sum_of_terms(self.equation.ideal, *self.equation.reduced(*variables(self.T, self.rho, (0, 2))))
        return 1 + ideal[0, 1] - ideal[0, 2]

    @once
    def virial(self) -> tuple[Real, Real]:
        """The second virial coefficient, and its slope by T."""
        rho = _VIRIAL_DELTA * self.equation.rho_reducing
        a = self.equation.alpha_residual(*variables(self.T, rho, (1, 1)))
        return a[1, 0] / rho, -a[1, 1] / (rho * self.T)
