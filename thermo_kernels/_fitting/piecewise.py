"""Fitting eight curves at once by Chebyshev series on pieces, which are halved until the series converge.

Each piece interpolates at Chebyshev points, and its last coefficients estimate its error. See Trefethen (2013),
Approximation Theory and Approximation Practice. There are eight curves because kernels read eight floats as one row.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .._kernels.curves import TERMS
from .._kernels.fluid_record import Curves as CurvesRecord
from .._simd.rows import ROW
from .._simd.structs import Memory

Array = np.ndarray[Any, Any]
Curves = Callable[[Array], Sequence[Array]]
"""Gives the exact values of eight curves at an array of x."""

# These nodes include both ends, so neighbouring pieces meet to rounding.
NODES = chebyshev.chebpts2(TERMS)
FROM_VALUES = np.linalg.inv(chebyshev.chebvander(NODES, TERMS - 1))
"""Turns the values at NODES into Chebyshev coefficients."""
TO_POWERS = np.array([np.pad(chebyshev.cheb2poly([0] * n + [1]), (0, TERMS - 1 - n)) for n in range(TERMS)]).T
"""Turns Chebyshev coefficients into those of powers."""

_TOLERANCE = 3e-13  # of a curve's scale
_WORST_ROUNDING = 30 * _TOLERANCE  # a smaller error that halving does not reduce is the curve's own rounding
_MOST_PIECES = 4000
_BINS = 2048  # equal bins of x, from which a kernel finds its piece without a search
_BIN_OVERLAP = 1e-6  # of a bin, so that rounding cannot put an x before the first piece of its bin


class RoughCurvesError(ValueError):
    """The curves cannot be fitted."""


@dataclass(frozen=True)
class Piecewise:
    """Curves of one variable, as a Chebyshev series on each piece between two `edges`."""

    edges: Array
    coefficients: Array
    """Indexed by piece, degree and curve."""

    def __call__(self, x: Any) -> Array:
        """The curves at x, along the first axis."""
        piece = np.clip(np.searchsorted(self.edges, x, side="right") - 1, 0, len(self.coefficients) - 1)
        low, high = self.edges[piece], self.edges[piece + 1]
        basis = chebyshev.chebvander((2 * x - low - high) / (high - low), TERMS - 1).reshape(*np.shape(x), TERMS)
        return np.einsum("...d,...dc->c...", basis, self.coefficients[piece])

    def derivative(self) -> "Piecewise":
        slopes = chebyshev.chebder(self.coefficients, axis=1) * (2 / np.diff(self.edges))[:, None, None]
        return Piecewise(self.edges, np.pad(slopes, ((0, 0), (0, 1), (0, 0))))

    def shifted(self, offsets: Sequence[float]) -> "Piecewise":
        """The same curves, with a constant added to each."""
        coefficients = self.coefficients.copy()
        coefficients[:, 0] += offsets
        return Piecewise(self.edges, coefficients)

    def then(self, other: "Piecewise") -> "Piecewise":
        """These pieces followed by those of `other`, which starts where this ends."""
        return Piecewise(np.r_[self.edges, other.edges[1:]], np.concatenate([self.coefficients, other.coefficients]))

    def lay_out(self, target: CurvesRecord, memory: Memory) -> None:
        """Write the curves into the record that `_kernels.curves.lookup` reads, as series of plain powers."""
        edges = self.edges
        target.low, target.high = edges[0], edges[-1]
        target.bins_per_unit = _BINS / (edges[-1] - edges[0])
        bin_starts = edges[0] + (np.arange(_BINS + 1) - _BIN_OVERLAP) / target.bins_per_unit
        first_piece = np.maximum(np.searchsorted(edges, bin_starts, side="right") - 1, 0)
        target.first_piece = memory.copy(first_piece.astype(np.uint16))
        target.pieces = memory.copy(np.c_[np.r_[edges[1:-1], np.inf], (edges[1:] + edges[:-1]) / 2, 2 / np.diff(edges)])
        target.coefficients = memory.copy(np.einsum("kd,pdc->pkc", TO_POWERS, self.coefficients))


def polyline(x: Array, *curves: Array) -> Piecewise:
    """Join the points by straight lines. The rest of the eight curves are zero."""
    coefficients = np.zeros((len(x) - 1, TERMS, ROW))
    for i, y in enumerate(curves):
        coefficients[:, 0, i], coefficients[:, 1, i] = (y[1:] + y[:-1]) / 2, np.diff(y) / 2
    return Piecewise(x, coefficients)


def fit(
    curves: Curves,
    edges: Sequence[float] | Array,
    scales: Sequence[float],
    *,
    narrowest: float = 1e-8,
    noise: Callable[[Array], Any] = lambda x: 0.0,
) -> Piecewise:
    """Fit the curves, halving the pieces between `edges` until each curve is within about 1e-13 of its scale.

    `noise(x)` is the further error to allow where the curves themselves are inexact. No piece is made narrower than
    `narrowest`, so a kink ends the halving. A curve may be NaN throughout a piece.
    """
    low, high = np.asarray(edges[:-1], float), np.asarray(edges[1:], float)
    parent_error = np.full(low.shape, np.inf)
    starts, series = [], []
    while low.size:
        x = np.clip((low + high)[:, None] / 2 + (high - low)[:, None] / 2 * NODES, low[:, None], high[:, None])
        values = np.stack(np.broadcast_arrays(*curves(x.ravel())), axis=-1).reshape(*x.shape, ROW)
        offset = values[:, :1]  # removed first, so that the transform's rounding scales with the variation alone
        coefficients = np.einsum("dn,pnc->pdc", FROM_VALUES, values - offset)
        coefficients[:, :1] += offset
        tail = (abs(coefficients[:, -1]) + abs(coefficients[:, -2]) / 8) / scales
        error = np.nanmax(tail, axis=1).astype(float)
        stalled = (error < _WORST_ROUNDING) & (error > parent_error / 8)
        done = (error < _TOLERANCE + noise(x[:, 1])) | stalled | (high - low < 2 * narrowest)
        starts.append(low[done])
        series.append(coefficients[done].astype(float))
        if sum(map(len, starts)) + low.size > _MOST_PIECES:
            raise RoughCurvesError(f"no {_MOST_PIECES} polynomial pieces fit the curves")
        middle = (low + high)[~done] / 2
        low, high = np.r_[low[~done], middle], np.r_[middle, high[~done]]
        parent_error = np.tile(error[~done], 2)
    order = np.argsort(np.concatenate(starts))
    return Piecewise(np.r_[np.concatenate(starts)[order], edges[-1]], np.concatenate(series)[order])
