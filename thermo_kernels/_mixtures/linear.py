"""Vectors and symmetric matrices over the components, whose number `n` is known only at run time."""

from __future__ import annotations

from .._simd import Flag, Real, exp, inline, like, log, maximum, sqrt, where
from .._simd.structs import Pointer, Record, maker
from .records import Matrix, Vector

_SMALLEST_PIVOT, _REPLACED_PIVOT = 1e-12, 1e-3
_LOG_SMALLEST_AMOUNT = -400.0  # relative to the largest


@inline
def at(i: int, j: int) -> int:
    """The place of an element in a `Matrix`, for j <= i."""
    return i * (i + 1) // 2 + j


@inline
def dot(n: int, a: Pointer[Real], b: Pointer[Real]) -> Real:
    total = a[0] * b[0]
    for i in range(1, n):
        total += a[i] * b[i]
    return total


@inline
def copy_where(n: int, chosen: Flag, source: Pointer[Real], target: Pointer[Real]) -> None:
    for i in range(n):
        target[i] = where(chosen, source[i], target[i])


@inline
def multiply(n: int, matrix: Pointer[Real], vector: Pointer[Real], product: Pointer[Real]) -> None:
    for i in range(n):
        total = matrix[at(i, i)] * vector[i]
        for j in range(i):
            total += matrix[at(i, j)] * vector[j]
            product[j] += matrix[at(i, j)] * vector[i]
        product[i] = total


@inline
def normalise(n: int, log_x: Pointer[Real], x: Pointer[Real]) -> None:
    """Turn the logarithms of amounts into those of mole fractions, and write the fractions."""
    largest, total = log_x[0], like(log_x[0], 0.0)
    for i in range(1, n):
        largest = maximum(largest, log_x[i])
    for i in range(n):
        log_x[i] = maximum(log_x[i] - largest, _LOG_SMALLEST_AMOUNT)
        x[i] = exp(log_x[i])
        total += x[i]
    log_total, scale = log(total), 1.0 / total
    for i in range(n):
        log_x[i], x[i] = log_x[i] - log_total, x[i] * scale


class Factors(Record):
    """The factors L D L^T of I + sqrt(s) Phi sqrt(s). The diagonal holds 1/D."""

    lower: Matrix
    root: Vector
    inverse_root: Vector
    row: Vector


new_factors = maker(Factors)


@inline
def factorise(n: int, Phi: Pointer[Real], s: Pointer[Real], factors: Factors) -> Flag:
    """Factorise diag(1/s) + Phi, and say whether it is positive definite. `Phi` may be `factors.lower` itself.

    A pivot that is not positive is replaced by its magnitude, so that Newton's step still goes downhill.
    """
    lower, root, row, definite = factors.lower, factors.root, factors.row, like(s[0], True)
    for i in range(n):
        root[i] = sqrt(s[i])
        factors.inverse_root[i] = 1.0 / root[i]
        pivot = 1.0 + s[i] * Phi[at(i, i)]
        for j in range(i):
            value = root[i] * root[j] * Phi[at(i, j)]
            for k in range(j):
                value -= row[k] * lower[at(j, k)]
            row[j], lower[at(i, j)] = value, value * lower[at(j, j)]
            pivot -= value * lower[at(i, j)]
        definite = definite & (pivot > _SMALLEST_PIVOT)
        lower[at(i, i)] = 1.0 / where(pivot > _SMALLEST_PIVOT, pivot, maximum(-pivot, _REPLACED_PIVOT))
    return definite


@inline
def solve(n: int, factors: Factors, side: Pointer[Real]) -> None:
    """Replace the right side by the d that solves (diag(1/s) + Phi) (s d) = side."""
    lower = factors.lower
    for i in range(n):
        value = side[i] * factors.root[i]
        for j in range(i):
            value -= lower[at(i, j)] * side[j]
        side[i] = value
    for i in range(n):
        side[i] *= lower[at(i, i)]
    for i in range(n - 1, -1, -1):
        value = side[i]
        for j in range(i):
            side[j] -= lower[at(i, j)] * value
        side[i] = value * factors.inverse_root[i]
