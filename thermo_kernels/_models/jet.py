"""Numbers that carry their own derivatives, so that an equation is written once and never differentiated by hand.

The derivatives are by D = delta d/d(delta) and H = tau d/d(tau), which turn powers into multiples of themselves.
Values may be NumPy arrays of any precision, or traced numbers.
"""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any

from .._simd import Flag, Real, exp, log, only_where
from .._simd.tracing import Number

Order = tuple[int, int]
"""How often D and H are applied."""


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

    def polynomial(self, coefficients: Sequence["Jet"]) -> "Jet":
        """c1 x + c2 x^2 + ..., by way of its Taylor series about the value, which takes fewer products of jets."""
        series = [Jet(self.orders, {}), *coefficients]
        for settled in range(min(4, len(coefficients))):
            for n in reversed(range(settled, len(coefficients))):
                series[n] = series[n] + series[n + 1] * self.value
        total, power = series[0], self._departure()
        for coefficient in series[1:4]:
            total, power = total.plus_product(coefficient, power), power * self._departure()
        return total

    def _series(self, coefficients: Iterable[float], scale: Real = None) -> "Jet":
        """c1 u + c2 u^2 + c3 u^3, where u is the jet's departure from its value, times `scale`."""
        u = power = self._departure() if scale is None else self._departure() * scale
        total = Jet(self.orders, {})
        for coefficient in coefficients:
            total, power = total + power * coefficient, power * u
        return total

    def exp(self) -> "Jet":
        return (self._series((1, 1 / 2, 1 / 6)) + 1) * exp(self.value)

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

    def __pow__(self, n: float) -> Jet:
        return Monomial(self.orders, self.value**n, n * self.d, n * self.t)

    def log(self) -> Jet:
        slopes = {order: n for order, n in (((1, 0), self.d), ((0, 1), self.t)) if n and order in self.orders}
        return Jet(self.orders, {(0, 0): log(self.value), **slopes})


def log_of_quotient(top: Jet, bottom: Jet) -> Jet:
    """One logarithm, but the derivatives of two: those of the quotient would cancel where `bottom` is nearly 1."""
    return Jet(top.orders, (log(top) - log(bottom)).parts | {(0, 0): log(top.value / bottom.value)})


@functools.cache
def _up_to(highest: tuple[Order, ...]) -> frozenset[Order]:
    return frozenset((m, n) for i, j in highest for m in range(i + 1) for n in range(j + 1))


def variables(T: Real, rho: Real, *highest: Order) -> tuple[Jet, Jet]:
    """T and rho as jets, with these derivatives (of third order at most) and all lower ones."""
    orders = _up_to(highest)
    return Monomial(orders, T, 0, -1), Monomial(orders, rho, 1, 0)
