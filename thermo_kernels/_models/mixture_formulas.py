"""The formulas that a mixture of variable composition compiles for its flash. Amounts are moles.

They hold only what depends on the components' own equations. The kernels of `_mixtures` do the rest, and so compile
once for all mixtures.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._simd import Real, log
from . import contract
from .helmholtz import sum_of_terms
from .jet import Jet, reduced_variables, variables
from .mixture import Mixture
from .terms import Power, Term
from .transport.mixing import MixedState, MixingRules

_SECOND_ORDER = (2, 0), (1, 1), (0, 2)


def _residual(mixture: Mixture, tau: Jet, delta: Jet, x: Sequence[Real]) -> Jet:
    """The residual Helmholtz energy over R T.

    Power terms of one form in delta are summed before that form multiplies.
    """
    weighted: list[tuple[Real, Sequence[Term]]] = [
        *((x_i, pure.residual) for x_i, pure in zip(x, mixture.equations, strict=True)),
        *((x[i] * x[j], terms) for i, j, terms in mixture.departures),
    ]
    powers = [
        replace(term, n=weight * term.n) for weight, terms in weighted for term in terms if isinstance(term, Power)
    ]
    total = sum_of_terms(powers, tau, delta)
    for weight, terms in weighted:
        total = total + sum_of_terms([term for term in terms if not isinstance(term, Power)], tau, delta) * weight
    return total


def isotherm(mixture: Mixture, delta: Real, tau: Real, *x: Real) -> Sequence[Real]:
    """ar, D ar and DD ar, which are all that a search for the density needs."""
    ar = _residual(mixture, *reduced_variables(tau, delta, (2, 0)), x)
    return ar[0, 0], ar[1, 0], ar[2, 0]


def residual_parts(mixture: Mixture, delta: Real, tau: Real, *x: Real) -> Sequence[Real]:
    """ar, and D, H, DD, DH and HH of it. Then b_i, D b_i and H b_i for each component, and last each departure ar_ij.

    b_i is the derivative of ar by x_i at constant tau and delta.
    """
    tau_jet, delta_jet = reduced_variables(tau, delta, *_SECOND_ORDER)
    b = [sum_of_terms(pure.residual, tau_jet, delta_jet) for pure in mixture.equations]
    ar: Any = sum(b_i * x_i for b_i, x_i in zip(b, x, strict=True))
    departures = []
    for i, j, terms in mixture.departures:
        part = sum_of_terms(terms, tau_jet, delta_jet)
        ar, b[i], b[j] = ar + part * (x[i] * x[j]), b[i] + part * x[j], b[j] + part * x[i]
        departures.append(part.value)
    first_order = (0, 0), (1, 0), (0, 1)
    by_x = (b_i[order] for b_i in b for order in first_order)
    return *(ar[order] for order in (*first_order, *_SECOND_ORDER)), *by_x, *departures


def _ideal_terms(mixture: Mixture, T: Jet, one: Jet) -> list[Jet]:
    """Each component's ideal-gas Helmholtz energy over R T, less ln(x_i rho)."""
    rows = zip(mixture.equations, mixture.molar_masses, mixture.v_reducing.pure, strict=True)
    return [
        sum_of_terms(pure.ideal, pure.T_reducing / T, one) * (pure.R * M / mixture.R) + math.log(v)
        for pure, M, v in rows
    ]


def ideal_and_residual(mixture: Mixture, T: Jet, rho: Jet, x: Sequence[Real]) -> tuple[Jet, Jet]:
    """The two parts of one phase's Helmholtz energy over R T. None of the fractions may be zero."""
    ideal = ((part + log(x_i)) * x_i for part, x_i in zip(_ideal_terms(mixture, T, rho), x, strict=True))
    return sum(ideal, log(rho)), _residual(mixture, T**-1 * mixture.T_reducing(x), rho * mixture.v_reducing(x), x)


def ideal_parts(mixture: Mixture, T: Real) -> Sequence[Real]:
    """For each component: its ideal term, and H and HH of that."""
    return [part[0, order] for part in _ideal_terms(mixture, *variables(T, 1.0, (0, 2))) for order in range(3)]


@dataclass(frozen=True, eq=False)
class _OnePhase:
    """A mixture at a traced composition, as a `contract.Equation`. It lacks the constant entropy of mixing."""

    mixture: Mixture
    x: Sequence[Real]
    molar_mass: Real = 1.0
    """With the default, the equation is per mole."""
    J = 1.0

    @property
    def R(self) -> Any:
        return self.mixture.R / self.molar_mass

    @property
    def T_reducing(self) -> Real:
        return self.mixture.T_reducing(self.x)

    @property
    def rho_reducing(self) -> Real:
        return self.molar_mass / self.mixture.v_reducing(self.x)

    def alpha_residual(self, T: Jet, rho: Jet) -> Jet:
        delta = rho * (self.mixture.v_reducing(self.x) / self.molar_mass)
        return _residual(self.mixture, T**-1 * self.T_reducing, delta, self.x)

    def alpha(self, T: Jet, rho: Jet) -> Jet:
        ideal = (part * x_i for part, x_i in zip(_ideal_terms(self.mixture, T, rho), self.x, strict=True))
        return sum(ideal, log(rho) + self.alpha_residual(T, rho))


def fundamental_derivative(mixture: Mixture, rho: Real, T: Real, *x: Real) -> Sequence[Real]:
    return contract.fundamental_derivative(_OnePhase(mixture, x), T, rho)


def transport(mixture: Mixture, rules: MixingRules, rho: Real, T: Real, *x: Real) -> Sequence[Real]:
    """The viscosity and the conductivity."""
    M = mixture.molar_mass(x)
    state = MixedState(rules, _OnePhase(mixture, x, M), x, T, rho * M)
    return state.offered("viscosity"), state.offered("conductivity")
