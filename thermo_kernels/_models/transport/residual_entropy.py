"""Residual entropy scaling of viscosity (Martinek et al. 2025) and of conductivity (Li, Duan and Yang 2024).

What density adds to either property is, in reduced form, a function F of one variable: s, the negated residual entropy
over R. Below, N is the number of molecules per m3, and m the mass of one.
"""

from dataclasses import dataclass

from ..._simd import Real, exp, maximum, sqrt, where
from .correlation import Conditions
from .functions import power_sum
from .series import Numbers

AVOGADRO, BOLTZMANN = 6.02214076e23, 1.380649e-23
_LEAST_ENTROPY = 1e-100  # an equation that is extrapolated to very hot gas can make s negative


def entropy_of(at: Conditions) -> Real:
    return maximum(-at.residual_entropy, _LEAST_ENTROPY)


def _collision_scale(at: Conditions) -> Real:
    """(N/s)^(2/3) sqrt(kB T)"""
    return (at.rho * AVOGADRO / (at.molar_mass * entropy_of(at))) ** (2 / 3) * sqrt(BOLTZMANN * at.T)


def viscosity_scale(at: Conditions) -> Real:
    """(N/s)^(2/3) sqrt(m kB T)"""
    return _collision_scale(at) * sqrt(at.molar_mass / AVOGADRO)


def conductivity_scale(at: Conditions, root_of_molar_mass: Real) -> Real:
    """(N/s)^(2/3) kB sqrt(kB T/m). A mixture has its own rule for the root of the mass."""
    return _collision_scale(at) * (BOLTZMANN * AVOGADRO**0.5) / root_of_molar_mass


@dataclass(frozen=True)
class EntropyCurve:
    """F = sum n (s/xi)^t"""

    n: Numbers
    t: Numbers
    xi: float = 1.0

    def F(self, s: Real) -> Real:
        return power_sum(s, [n / self.xi**t for n, t in zip(self.n, self.t, strict=True)], self.t)


class EntropyViscosity(EntropyCurve):
    """(N/s)^(2/3) sqrt(m kB T) (exp(F) - 1)"""

    def __call__(self, at: Conditions) -> Real:
        return viscosity_scale(at) * (exp(self.F(entropy_of(at))) - 1)


class EntropyConductivity(EntropyCurve):
    """(N/s)^(2/3) kB sqrt(kB T/m) F"""

    def __call__(self, at: Conditions) -> Real:
        return conductivity_scale(at, at.molar_mass**0.5) * self.F(entropy_of(at))


@dataclass(frozen=True, kw_only=True)
class InMixtures(EntropyCurve):
    """What a fluid brings to the mu or k of a mixture, whose states may lie far outside its own range."""

    s_max: float
    """The greatest s of the pure fluid. Beyond it a polynomial would run wild, so F goes on as a straight line."""
    T_low: float
    T_high: float
    """Between these, the fluid's correlation for the dilute gas is sound."""
    xi0: float = 1.94e-10
    Gamma: float = 0.0496
    qD: float = 2e9
    """For a conductivity, the constants of `OlchowySengers`."""

    def F(self, s: Real) -> Real:
        end = float(super().F(self.s_max))
        slope = sum(n * t * (self.s_max / self.xi) ** t for n, t in zip(self.n, self.t, strict=True)) / self.s_max
        return where(s > self.s_max, end + max(slope, 0.0) * (s - self.s_max), super().F(s))
