"""Multiparameter Helmholtz equations: a/(R T) = ln(delta) + ideal terms + residual terms."""

import functools
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar, cast

from .._simd import log
from .jet import Jet, Monomial
from .terms import Gaussian, NonAnalytic, Power, Term

Item = TypeVar("Item")

_BELOW_ROUNDING = -50.0  # the logarithm of a term that no property can feel
_NARROW_BELL = 10.0  # a Gaussian term with a larger eta vanishes in most of the liquid


def _grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> Iterable[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups.values()


def _plus_power_terms(total: Jet, block: list[Power], tau: Jet, delta: Jet) -> Jet:
    """Add terms that share one exponential of delta, or have none. It and their lowest power of delta are taken out."""
    zero, has_decay = Jet(tau.orders, {}), bool(block[0].g)
    polynomial, lowest = (zero, min(term.d for term in block)) if has_decay else (total, 0)
    for group in _grouped(block, lambda term: term.d):
        polynomial = polynomial + sum((term.in_tau(tau) for term in group), zero) * delta ** (group[0].d - lowest)
    if not has_decay:
        return polynomial
    return total.plus_product_with_exp(polynomial, cast(Monomial, delta**lowest), block[0].log_decay(delta))


def _where_felt(terms: Sequence[Gaussian | NonAnalytic], tau: Jet, delta: Jet) -> Jet:
    """The sum of terms that matter only near the critical point. Compiled code skips them far from it."""
    felt = functools.reduce(operator.or_, (term.log_size(tau, delta).value > _BELOW_ROUNDING for term in terms))
    return sum((term(tau, delta) for term in terms), Jet(tau.orders, {})).only_where(felt)


def sum_of_terms(terms: Sequence[Term], tau: Jet, delta: Jet) -> Jet:
    """Equal to the plain sum, but with common factors taken out, and without the terms that vanish here."""
    total = Jet(tau.orders, {})
    for block in _grouped((term for term in terms if isinstance(term, Power)), lambda term: (term.g, term.l)):
        total = _plus_power_terms(total, block, tau, delta)
    narrow = [term for term in terms if isinstance(term, Gaussian) and term.eta >= _NARROW_BELL]
    non_analytic = [term for term in terms if isinstance(term, NonAnalytic)]
    total = sum(
        (term(tau, delta) for term in terms if not isinstance(term, Power | NonAnalytic) and term not in narrow), total
    )
    for group in (narrow, non_analytic):
        total = total + _where_felt(group, tau, delta) if group else total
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
        # A traced number puts off a constant factor, which would then recur in every term. The power applies it.
        return (self.T_reducing / T) ** 1, (rho / self.rho_reducing) ** 1

    def alpha_residual(self, T: Jet, rho: Jet) -> Jet:
        return sum_of_terms(self.residual, *self.reduced(T, rho))

    def alpha(self, T: Jet, rho: Jet) -> Jet:
        tau, delta = self.reduced(T, rho)
        return sum_of_terms(self.ideal, tau, delta) + log(delta) + self.alpha_residual(T, rho)
