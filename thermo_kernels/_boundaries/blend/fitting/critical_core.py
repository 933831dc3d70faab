"""Wet states close to the critical point, where the conditions of equilibrium are too nearly singular to be solved.

Every quantity is a power series in r and (2 Q - 1) r, which continues through r = 0. So the series is fitted by least
squares to exact states on both sides, and interpolates across the critical point.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ...._fitting.piecewise import Array
from .continuation import QUALITIES

TRUSTED_SHARE = 0.6
"""The share of its reach within which the series is checked and used."""
_REACHES = (0.2, 0.12, 0.06, 0.03, 0.015)  # of r, in the order of trial; a non-analytic equation needs a short one
_SHARES = np.sin(np.linspace(0.25, np.pi / 2, 12))  # of the reach, at which exact states are taken
_DEGREE = 14
_ACCEPTED_ERROR = 2e-9  # with less, no shorter reach is tried


def _basis(share: Array, Q: Array) -> Array:
    """The terms share^k T_j(2 Q - 1) for j <= k, in rising order of k. T_j is a Chebyshev polynomial."""
    in_r, in_Q = share[:, None] ** np.arange(_DEGREE + 1), chebyshev.chebvander(2 * Q - 1, _DEGREE)
    k, j = np.tril_indices(_DEGREE + 1)
    return in_r[:, k] * in_Q[:, j]


class Core(NamedTuple):
    """The series of every quantity, for |r| up to `reach`."""

    error: float
    """How far a series of lower degree differs, relative to the quantities' scales."""
    reach: float
    constant: Array
    coefficients: Array

    def __call__(self, r: Array, Q: Array) -> Array:
        return self.constant + (_basis(r / self.reach, Q) @ self.coefficients).T


def fit_core(exact: Callable[[Array, Array], Array], scales: Array) -> Core:
    """Fit the series to `exact(r, Q)`, with the reach that gives the least error. That is infinite if all fail."""
    share, Q = (x.ravel() for x in np.meshgrid(np.r_[-_SHARES, _SHARES], QUALITIES))
    weights = share[:, None] ** 2  # the exact states are noisier toward r = 0
    orthogonal, triangle = np.linalg.qr(weights * _basis(share, Q))
    checked = _basis(TRUSTED_SHARE * np.where(abs(share) > _SHARES[0], share, 0.0), Q)
    fewer_terms = (_DEGREE - 1) * _DEGREE // 2  # those of a series that is two degrees lower
    best = Core(np.inf, 0.0, scales, scales)
    for reach in _REACHES:
        values = exact(reach * share, Q)
        if not np.isfinite(values).all():
            continue
        mean = values.mean(1, keepdims=True)
        projected = orthogonal.T @ (weights * (values - mean).T)
        fine, coarse = (np.linalg.solve(triangle[:n, :n], projected[:n]) for n in (len(triangle), fewer_terms))
        error = float((abs(checked @ fine - checked[:, :fewer_terms] @ coarse) / scales).max())
        if error < best.error:
            best = Core(error, reach, mean, fine)
        if best.error < _ACCEPTED_ERROR:
            break
    return best
