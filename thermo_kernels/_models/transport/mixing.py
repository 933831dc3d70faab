"""Estimates of a mixture's viscosity and conductivity from those of its components.

The same rules serve a fixed recipe, whose mole fractions x are floats, and a `Mixture`, whose fractions are traced.
Each property is that of the dilute gas, plus a dense part by corresponding states or by residual entropy scaling.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.once import once
from ..._simd import Flag, Real, exp, only_where, sqrt, where
from ..contract import pressure
from .correlation import Conditions, Sum
from .critical import OlchowySengers
from .entropy_curves import InMixtures
from .gas import continued
from .residual_entropy import conductivity_scale, entropy_of, viscosity_scale

_ABSENT = 1e-50  # a smaller mole fraction stands for zero
_ROUNDING = 1e-12  # of a sum of mole fractions
_COLD_AND_HOT_EXPONENTS = (1.0, 0.75)  # of T, in a dilute gas's mu or k: about those of kinetic theory
# Mason and Saxena multiply phi by 1.065 for all pairs, which makes air 2 % too low. Here the factor grows from 1 with
# the difference of the masses. This constant is chosen to meet the full kinetic theory for mixtures with hydrogen.
_UNLIKE_MASSES = 0.15


@dataclass(frozen=True)
class Exclusion:
    """States in which an estimate is known to fail, because of some of the components."""

    quantity: str
    members: tuple[int, ...]
    shares: tuple[float, float]
    """The members' mole fractions add up to a value between these,"""
    delta: float
    """the density over the reducing one is above this,"""
    T: float
    """and the temperature is below this."""
    states: str
    reason: str
    """Which states those are, and why the estimate fails there, in words for the user."""

    def concerns(self, x: Sequence[Real]) -> Flag:
        share = sum(x[i] for i in self.members)
        return (share > self.shares[0] + _ROUNDING) & (share < self.shares[1] - _ROUNDING)

    def holds(self, x: Sequence[Real], T: Real, delta: Real) -> Flag:
        return (where(self.concerns(x), delta, 0.0) > self.delta) & (T < self.T)


@dataclass(frozen=True)
class MixingRules:
    """All that the estimates need of a set of components."""

    viscosities: tuple[Sum, ...]
    conductivities: tuple[Sum, ...]
    """Each is empty unless every component has the property."""
    Z_critical: tuple[float, ...]
    by_corresponding_states: tuple[str, ...]
    """The quantities whose dense part follows that rule. The others follow entropy scaling."""
    exclusions: tuple[Exclusion, ...]

    def parts_of(self, quantity: str) -> tuple[Sum, ...]:
        return self.viscosities if quantity == "viscosity" else self.conductivities

    def failure(self, quantities: Iterable[str], x: Sequence[float], T: float, delta: float) -> str | None:
        """Say why one of these quantities is withheld at a state, if it is."""
        for exclusion in self.exclusions:
            if exclusion.quantity in quantities and exclusion.holds(x, T, delta):
                return f"it is not offered {exclusion.states}, where {exclusion.reason}"
        return None


def _data(pure: Sum) -> InMixtures:
    assert pure.in_mixtures, "every built-in correlation has this table"
    return pure.in_mixtures


def _dilute(pure: Sum, T: Real) -> Real:
    return continued(pure.dilute, T, (_data(pure).T_low, _data(pure).T_high), _COLD_AND_HOT_EXPONENTS)


class _MixtureEnhancement(OlchowySengers):
    """Here T_ref changes with the composition, so no term of the equation can be left out beforehand."""

    def stiffness_at_T_ref(self, at: Conditions) -> Real:
        return pressure(at.equation, self.T_ref, at.rho)[1]


class MixedState(Conditions):
    """One phase of a mixture. `equation` is the mixture's at the composition x, per kilogram."""

    def __init__(self, rules: MixingRules, equation: Any, x: Sequence[Real], T: Real, rho: Real) -> None:
        self._rules, self.equation, self.x, self.T, self.rho = rules, equation, x, T, rho
        self._masses = [pure.molar_mass for pure in rules.viscosities]
        self.molar_mass = self._mean(self._masses)

    def _mean(self, values: Iterable[Real]) -> Any:
        """By moles."""
        return sum(x * value for x, value in zip(self.x, values, strict=True))

    def _dilute_mixture(self, parts: Sequence[Sum], correction: float) -> Real:
        """sum x_i y_i / sum_j x_j phi_ij, as Wilke (1950) has it for viscosity and Mason and Saxena (1958) for heat

        phi_ij = (1 + c d^2) (1 + sqrt(mu_i/mu_j) (M_j/M_i)^(1/4))^2 / sqrt(8 (1 + M_i/M_j))
        The mu are dilute viscosities, c is the `correction`, and d = (M_i - M_j)/(M_i + M_j).
        """
        roots = [sqrt(_dilute(pure, self.T)) / pure.molar_mass**0.25 for pure in self._rules.viscosities]

        def phi(i: int, j: int) -> Real:
            ratio = self._masses[i] / self._masses[j]
            factor = (1 + correction * ((ratio - 1) / (ratio + 1)) ** 2) / math.sqrt(8 * (1 + ratio))
            return 1.0 if i == j else factor * (1 + roots[i] * (1 / roots[j])) ** 2

        numbers = range(len(parts))
        return self._mean(_dilute(parts[i], self.T) / self._mean(phi(i, j) for j in numbers) for i in numbers)

    def _corresponding_states(self, parts: Sequence[Sum], e: float) -> Real:
        """n^(2/3) sqrt(T) M^e sum x_i r_i, with r_i = (y_i(T_i, n_i) - y_i(T_i, 0))/(n_i^(2/3) sqrt(T_i) M_i^e)

        n is the molar density. Each component is taken at the mixture's tau and delta, without critical enhancement.
        """
        excesses = []
        for x, pure in zip(self.x, parts, strict=True):
            warmer = pure.equation.T_reducing / self.equation.T_reducing
            denser, heavier = pure.equation.rho_reducing / self.equation.rho_reducing, self.molar_mass / pure.molar_mass
            value = pure.background(warmer * self.T, denser * self.rho)
            excess = where(value > 0, value, np.nan) - pure.dilute(warmer * self.T)
            excesses.append(
                where(x > _ABSENT, (denser * heavier) ** (-2 / 3) * warmer**-0.5 * heavier**e * excess, 0.0)
            )
        return self._mean(excesses)

    def _mean_F(self, parts: Sequence[Sum]) -> Real:
        s = entropy_of(self)
        return self._mean(_data(pure).F(s) for pure in parts)

    def _critical_enhancement(self) -> Real:
        """The reducing state stands for the critical point, and the other constants are means by moles."""
        T, rho = self.equation.T_reducing, self.equation.rho_reducing
        data = [_data(pure) for pure in self._rules.conductivities]
        enhancement = _MixtureEnhancement(
            p_critical=self._mean(self._rules.Z_critical) * rho * self.equation.R * T,
            rho_critical=rho,
            T_ref=1.5 * T,
            xi0=self._mean(each.xi0 for each in data),
            Gamma=self._mean(each.Gamma for each in data),
            qD=1 / self._mean(1 / each.qD for each in data),
            R0=1.02,
        )
        return only_where(self.T < enhancement.T_ref, [enhancement(self)])[0]

    @once
    def mu(self) -> Real:
        parts = self._rules.viscosities
        if "viscosity" in self._rules.by_corresponding_states:
            dense = self._corresponding_states(parts, 0.5)
        else:
            dense = viscosity_scale(self) * (exp(self._mean_F(parts)) - 1)
        return self._dilute_mixture(parts, 0.0) + dense

    @once
    def k(self) -> Real:
        parts = self._rules.conductivities
        if "conductivity" in self._rules.by_corresponding_states:
            dense = self._corresponding_states(parts, -0.5)
        else:
            root_by_mass = self._mean(M**1.5 for M in self._masses) / self.molar_mass
            dense = conductivity_scale(self, root_by_mass) * self._mean_F(parts)
        return self._dilute_mixture(parts, _UNLIKE_MASSES) + dense + self._critical_enhancement()

    def offered(self, quantity: str) -> Real:
        """The estimate; or NaN where it is known to fail, is not positive and finite, or a component lacks it."""
        if not self._rules.parts_of(quantity):
            return np.nan
        value, delta = self.mu if quantity == "viscosity" else self.k, self.rho / self.equation.rho_reducing
        for exclusion in self._rules.exclusions:
            if exclusion.quantity == quantity:
                value = where(exclusion.holds(self.x, self.T, delta), np.nan, value)
        return where((value > 0) & (value < np.inf), value, np.nan)
