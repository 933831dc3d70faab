"""Wet states close to the critical point, where the conditions of equilibrium are too nearly singular to be solved.

Every quantity is a power series in r and (2 Q - 1) r, right through r = 0. So it is fitted from both sides.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ...._fitting.piecewise import Array
from .continuation import QUALITIES

_REACHES = (0.2, 0.12, 0.06, 0.03, 0.015)  # of r; a short one suits an equation that is not analytic
_SHARES = np.sin(np.linspace(0.25, np.pi / 2, 12))
_DEGREE = 14
_GOOD_ENOUGH = 2e-9


def _basis(share: Array, Q: Array) -> Array:
    powers = share[:, None] ** np.arange(_DEGREE + 1), chebyshev.chebvander(2 * Q - 1, _DEGREE)
    k, j = np.tril_indices(_DEGREE + 1)
    return powers[0][:, k] * powers[1][:, j]


class Core(NamedTuple):
    error: float
    reach: float
    level: Array
    coefficients: Array

    def __call__(self, r: Array, Q: Array) -> Array:
        return self.level + (_basis(r / self.reach, Q) @ self.coefficients).T


def fit_core(exact: Callable[[Array, Array], Array], scales: Array) -> Core:
    """From the quantities at r and Q. The error is how far a fit of lower degree differs."""
    share, Q = (x.ravel() for x in np.meshgrid(np.r_[-_SHARES, _SHARES], QUALITIES))
    inner, weights = 0.6 * np.where(abs(share) > _SHARES[0], share, 0.0), share[:, None] ** 2
    basis, trial, fewer = weights * _basis(share, Q), _basis(inner, Q), (_DEGREE - 1) * _DEGREE // 2
    orthogonal, triangle = np.linalg.qr(basis)
    best = Core(np.inf, 0.0, scales, scales)
    for reach in _REACHES:
        values = exact(reach * share, Q)
        if not np.isfinite(values).all():
            continue
        level = values.mean(1, keepdims=True)
        projected = orthogonal.T @ (weights * (values - level).T)
        fine, coarse = (np.linalg.solve(triangle[:n, :n], projected[:n]) for n in (len(triangle), fewer))
        if (error := float((abs(trial @ fine - trial[:, :fewer] @ coarse) / scales).max())) < best.error:
            best = Core(error, reach, level, fine)
        if best.error < _GOOD_ENOUGH:
            break
    return best
