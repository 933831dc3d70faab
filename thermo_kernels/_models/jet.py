"""Numbers that carry their own derivatives, so that an equation is written once and never differentiated by hand.

The derivatives are by D = delta d/d(delta) and H = tau d/d(tau), which turn powers into multiples of themselves.
Values may be NumPy arrays of any precision, or traced numbers.
"""

import functools
import math
from collections.abc import Iterable
from typing import Any

from .._simd import Flag, Real, exp, log, only_where
from .._simd.tracing import Number

Order = tuple[int, int]
"""How often D and H are applied."""


@functools.cache
def _leibniz(order: Order) -> list[tuple[int, Order, Order]]:
    """The terms of this derivative of exp(u): a weight, a derivative of u, and a lower derivative of exp(u)."""
    (i, j), (first_i, first_j) = order, (1, 0) if order[0] else (0, 1)
    i, j = i - first_i, j - first_j
    splits = [(m, n) for m in range(i, -1, -1) for n in range(j, -1, -1)]
    return [(math.comb(i, m) * math.comb(j, n), (m + first_i, n + first_j), (i - m, j - n)) for m, n in splits]


class Jet(Number):
    """`jet[i, j]` is D^i H^j of a quantity, for each of `orders`. Those that are zero are not stored."""

    __slots__ = ("orders", "parts")

    def __init__(self, orders: frozenset[Order], parts: dict[Order, Real]) -> None:
        self.orders, self.parts = orders, parts

    def __getitem__(self, order: Order) -> Real:
        return self.parts.get(order, 0.0)

    @property
    def value(self) -> Real:
        return self[0, 0]

    def __add__(self, other: Any) -> "Jet":
        parts = dict(self.parts)
        for order, part in other.parts.items() if isinstance(other, Jet) else [((0, 0), other)]:
            parts[order] = parts[order] + part if order in parts else part
        return Jet(self.orders, parts)

    def __mul__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.orders, {order: part * other for order, part in self.parts.items()})
        return Jet(self.orders, {}).plus_product(self, other)

    def __radd__(self, other: Any) -> "Jet":
        return self + other

    def __rmul__(self, other: Any) -> "Jet":
        return self * other

    def plus_product(self, first: "Jet", second: "Jet") -> "Jet":
        """self + first * second by Leibniz's rule, with each product added at once so that it fuses."""
        parts = dict(self.parts)
        for (i, j), x in first.parts.items():
            for (m, n), y in second.parts.items():
                if (order := (i + m, j + n)) in self.orders:
                    weight = math.comb(i + m, i) * math.comb(j + n, j)
                    term = x * y if weight == 1 else x * y * weight
                    parts[order] = parts[order] + term if order in parts else term
        return Jet(self.orders, parts)

    def _departure(self) -> "Jet":
        return Jet(self.orders, {order: part for order, part in self.parts.items() if order != (0, 0)})

    def _relative_derivatives(self) -> "Jet":
        """The derivatives of exp(self) over its value. They follow from D exp(u) = exp(u) D u, by Leibniz's rule."""
        parts: dict[Order, Real] = {(0, 0): 1.0}
        for order in sorted(self.orders)[1:]:
            terms = [
                weight * self.parts[of_u] * parts[rest]
                for weight, of_u, rest in _leibniz(order)
                if of_u in self.parts and rest in parts
            ]
            if terms:
                parts[order] = sum(terms[1:], terms[0])
        return Jet(self.orders, parts)

    def plus_product_with_exp(self, factor: "Jet", monomial: "Monomial", exponent: "Jet") -> "Jet":
        """self + factor * monomial * exp(exponent), with few products: the monomial's slopes join the exponent's."""
        return self + factor * (exponent + monomial.slopes_of_log())._relative_derivatives() * (
            monomial.value * exp(exponent.value)
        )

    def changed_variable(self, first: Real, second: Real, third: Real) -> "Jet":
        """The chain rule from derivatives by ln x to those by ln delta, given the first three of ln x."""
        weights = {(1, 1): first, (2, 1): second, (2, 2): first * first}
        weights |= {(3, 1): third, (3, 2): 3 * first * second, (3, 3): first * first * first}
        parts = {order: part for order, part in self.parts.items() if not order[0]}
        for i, j in self.orders:
            if i:
                parts[i, j] = sum(weights[i, k] * self[k, j] for k in range(1, i + 1))
        return Jet(self.orders, parts)

    def _series(self, coefficients: Iterable[float], scale: Real) -> "Jet":
        """c1 u + c2 u^2 + c3 u^3, where u is the jet's departure from its value, times `scale`."""
        u = power = self._departure() * scale
        total = Jet(self.orders, {})
        for coefficient in coefficients:
            total, power = total + power * coefficient, power * u
        return total

    def exp(self) -> "Jet":
        return self._relative_derivatives() * exp(self.value)

    def log(self) -> "Jet":
        return self._series((1, -1 / 2, 1 / 3), 1 / self.value) + log(self.value)

    def __pow__(self, t: float) -> "Jet":
        if t == 2:
            return self * self
        return (self._series((t, t * (t - 1) / 2, t * (t - 1) * (t - 2) / 6), 1 / self.value) + 1) * self.value**t

    def sqrt(self) -> "Jet":
        return self**0.5

    def only_where(self, condition: Flag) -> "Jet":
        """Zero elsewhere, and not computed at all if that is everywhere."""
        return Jet(self.orders, dict(zip(self.parts, only_where(condition, list(self.parts.values())), strict=True)))


class Monomial(Jet):
    """A multiple of delta^d tau^t, whose derivatives cost nothing."""

    __slots__ = ("d", "t")

    def __init__(self, orders: frozenset[Order], value: Real, d: float, t: float) -> None:
        parts = {(0, 0): value}
        for i, j in sorted(orders)[1:]:
            below, factor = ((i, j - 1), t) if j else ((i - 1, j), d)
            if factor and below in parts:
                parts[i, j] = parts[below] * factor
        super().__init__(orders, parts)
        self.d, self.t = d, t

    def __mul__(self, other: Any) -> Jet:
        if isinstance(other, Monomial):
            return Monomial(self.orders, self.value * other.value, self.d + other.d, self.t + other.t)
        if isinstance(other, Jet):
            return super().__mul__(other)
        return Monomial(self.orders, self.value * other, self.d, self.t)

    def __pow__(self, n: float) -> "Monomial":
        return Monomial(self.orders, self.value**n, n * self.d, n * self.t)

    def slopes_of_log(self) -> Jet:
        slopes = ((1, 0), self.d), ((0, 1), self.t)
        return Jet(self.orders, {order: n for order, n in slopes if n and order in self.orders})

    def log(self) -> Jet:
        return self.slopes_of_log() + log(self.value)


def log_of_quotient(top: Jet, bottom: Jet) -> Jet:
    """One logarithm, but the derivatives of two: those of the quotient would cancel where `bottom` is nearly 1."""
    return Jet(top.orders, (log(top) - log(bottom)).parts | {(0, 0): log(top.value / bottom.value)})


@functools.cache
def _up_to(highest: tuple[Order, ...]) -> frozenset[Order]:
    return frozenset((m, n) for i, j in highest for m in range(i + 1) for n in range(j + 1))


def reduced_variables(tau: Real, delta: Real, *highest: Order) -> tuple[Jet, Jet]:
    """Like `variables`, for a caller that has tau and delta already."""
    orders = _up_to(highest)
    return Monomial(orders, tau, 0, 1), Monomial(orders, delta, 1, 0)


def variables(T: Real, rho: Real, *highest: Order) -> tuple[Jet, Jet]:
    """T and rho as jets, with these derivatives (of third order at most) and all lower ones."""
    orders = _up_to(highest)
    return Monomial(orders, T, 0, -1), Monomial(orders, rho, 1, 0)
