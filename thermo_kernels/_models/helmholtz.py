"""Multiparameter Helmholtz equations: a/(R T) = ln(delta) + ideal terms + residual terms."""

import functools
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .._simd import log
from .jet import Jet
from .terms import NonAnalytic, Power, Term

Item = TypeVar("Item")

_BELOW_ROUNDING = -50.0  # the logarithm of a term that no property can feel


def _grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> Iterable[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups.values()


def sum_of_terms(terms: Sequence[Term], tau: Jet, delta: Jet) -> Jet:
    """Equal to the plain sum, but with common factors taken out, and without the terms that vanish here."""
    total = zero = Jet(tau.orders, {})
    for block in _grouped((term for term in terms if isinstance(term, Power)), lambda term: (term.g, term.l)):
        polynomial = zero if block[0].g else total
        for group in _grouped(block, lambda term: term.d):
            polynomial = polynomial + sum((term.in_tau(tau) for term in group), zero) * delta ** group[0].d
        total = total.plus_product(polynomial, block[0].decay(delta)) if block[0].g else polynomial
    total = sum((term(tau, delta) for term in terms if not isinstance(term, Power | NonAnalytic)), total)
    if critical := [term for term in terms if isinstance(term, NonAnalytic)]:
        near = functools.reduce(operator.or_, (term.log_psi(tau, delta).value > _BELOW_ROUNDING for term in critical))
        total = total + sum((term(tau, delta) for term in critical), zero).only_where(near)
    return total


@dataclass(frozen=True)
class Helmholtz:
    R: float
    T_reducing: float
    rho_reducing: float
    ideal: tuple[Term, ...]
    residual: tuple[Term, ...]
    J = 1.0

    def reduced(self, T: Jet, rho: Jet) -> tuple[Jet, Jet]:
        """tau and delta."""
        return self.T_reducing / T, rho / self.rho_reducing

    def alpha_residual(self, T: Jet, rho: Jet) -> Jet:
        return sum_of_terms(self.residual, *self.reduced(T, rho))

    def alpha(self, T: Jet, rho: Jet) -> Jet:
        tau, delta = self.reduced(T, rho)
        return sum_of_terms(self.ideal, tau, delta) + log(delta) + self.alpha_residual(T, rho)
