"""Residual entropy scaling of viscosity (Martinek et al. 2025) and of conductivity (Li, Duan and Yang 2024).

What density adds to either property is, in reduced form, a function F of one variable: s, the negated residual entropy
over R. Below, N is the number of molecules per m3, and m the mass of one.
"""

from ..._simd import Real, exp, maximum, sqrt
from .correlation import Conditions
from .entropy_curves import EntropyCurve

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


class EntropyViscosity(EntropyCurve):
    """(N/s)^(2/3) sqrt(m kB T) (exp(F) - 1)"""

    def __call__(self, at: Conditions) -> Real:
        return viscosity_scale(at) * (exp(self.F(entropy_of(at))) - 1)


class EntropyConductivity(EntropyCurve):
    """(N/s)^(2/3) kB sqrt(kB T/m) F"""

    def __call__(self, at: Conditions) -> Real:
        return conductivity_scale(at, at.molar_mass**0.5) * self.F(entropy_of(at))
