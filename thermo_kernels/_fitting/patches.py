"""Fitting several quantities over x and Q by patches of Chebyshev series in both variables.

The method is that of `piecewise`. The patches lie in strips of x, and each strip is cut in Q as finely as it needs.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .._kernels.curves import TERMS
from .piecewise import FROM_VALUES, NODES, Array

_WORST_ROUNDING = 100.0  # times the tolerance; a larger error is never taken for the equation's own rounding
# The nodes include the patches' edges, so an error in Q does not reach the bubble and dew lines, which matter most.
_TOLERANCE_IN_Q = 10  # times that in x


def _basis(x: Array, low: Any, high: Any) -> Array:
    """The Chebyshev polynomials of the interval from `low` to `high`, at x."""
    return chebyshev.chebvander((2 * x - low - high) / (high - low), TERMS - 1)


@dataclass(frozen=True)
class Surface:
    """Quantities over x and Q, with one series on each rectangular patch."""

    boxes: Array
    """A row for each patch, with its lowest and highest x and its lowest and highest Q. The rows are sorted."""
    coefficients: Array
    """Indexed by patch, degree in x, degree in Q and quantity."""

    def patch_at(self, x: Array, Q: Array) -> Array:
        """The index of the patch that holds each point. Since Q is at most 1, 2 strip + Q orders all patches."""
        starts, strips = np.unique(self.boxes[:, 0], return_inverse=True)
        strip = np.maximum(np.searchsorted(starts, x, side="right") - 1, 0)
        return np.searchsorted(2 * strips + self.boxes[:, 2], 2 * strip + Q, side="right") - 1

    def __call__(self, x: Array, Q: Array) -> Array:
        """The quantities along the first axis, at flat arrays of x and Q."""
        patches, values = self.patch_at(x, Q), np.empty((self.coefficients.shape[-1], len(x)))
        for patch in np.unique(patches):
            here, box = patches == patch, self.boxes[patch]
            in_Q = _basis(x[here], *box[:2]) @ self.coefficients[patch].reshape(TERMS, -1)
            values[:, here] = np.einsum("nd,ndc->cn", _basis(Q[here], *box[2:]), in_Q.reshape(len(in_Q), TERMS, -1))
        return values

    def edge(self, Q: int) -> tuple[Array, Array]:
        """The x at which the strips start and end, and each strip's series in x along Q = 0 or Q = 1."""
        outer = self.boxes[:, 2 + Q] == Q
        series = np.einsum("pijc,j->pic", self.coefficients[outer], (2.0 * Q - 1) ** np.arange(TERMS))
        return np.r_[self.boxes[outer, 0], self.boxes[-1, 1]], series

    def in_strips(self, edges: Array) -> "Surface":
        """The same surface, cut into strips at these x. They must include the ends of its present strips."""
        boxes, series = [], []
        for low, high in itertools.pairwise(edges):
            for patch in np.flatnonzero((self.boxes[:, 0] <= low) & (low < self.boxes[:, 1])):
                narrowing = FROM_VALUES @ _basis(low + (high - low) * (1 + NODES) / 2, *self.boxes[patch, :2])
                narrowing[:, 0] = np.eye(TERMS)[0]  # exactly, for the constant term is by far the largest
                boxes.append([low, high, *self.boxes[patch, 2:]])
                series.append(np.einsum("mi,ijc->mjc", narrowing, self.coefficients[patch]))
        return Surface(np.array(boxes), np.array(series))


def _tails(coefficients: Array, axis: int, scales: Array) -> Array:
    """Estimate each patch's error along one axis, from the size of its last two terms."""
    last, before = (abs(coefficients.take(degree, axis)).sum(1) for degree in (-1, -2))
    return ((last + before / 8) / scales).max(-1)


def fit_surface(
    exact: Callable[[Array, Array, Surface | None], Array],
    x_edges: Sequence[float] | Array,
    scales: Array,
    tolerance: Callable[[Array], Any],
    most_patches: int,
) -> tuple[Surface, Array]:
    """Fit a surface to `exact(x, Q, coarser)`, halving patches until they meet `tolerance(x)` or become too many.

    `coarser` is the fit of the round before, if there was one, and serves for initial guesses. Also return by what
    factor each patch misses the tolerance at its lowest x. That factor is NaN if an exact value was.
    """
    strips = {strip: [0.0, 1.0] for strip in itertools.pairwise(x_edges)}  # each with its cuts in Q
    coarser: Surface | None = None
    patches: dict[tuple[float, ...], Array] = {}
    misses = np.empty((2, 0))
    while True:
        boxes = sorted((*strip, *span) for strip, cuts in strips.items() for span in itertools.pairwise(cuts))
        if not (new := np.array([box for box in boxes if box not in patches])).size:
            break
        # Interpolate the exact values on the patches that are new.
        x, Q = (new[:, k, None] + (new[:, k + 1] - new[:, k])[:, None] * (1 + NODES) / 2 for k in (0, 2))
        x, Q = np.broadcast_arrays(x[:, :, None], Q[:, None].clip(0, 1))
        values = np.moveaxis(exact(x.ravel(), Q.ravel(), coarser).reshape(-1, *x.shape), 0, -1)
        offset = values[:, :1, :1]  # removed first, so that the transform's rounding scales with the variation alone
        series = np.einsum("im,jn,pmnc->pijc", FROM_VALUES, FROM_VALUES, values - offset, optimize=True)
        series[:, :1, :1] += offset
        patches |= zip(map(tuple, new.tolist()), series, strict=True)
        # Estimate every patch's error, and halve those that miss. A cut in x goes through a whole strip.
        corners = np.array(boxes)
        parent_misses = misses[:, coarser.patch_at(corners[:, 0], corners[:, 2:].mean(1))] if coarser else np.inf
        coarser = Surface(corners, np.array([patches[box] for box in boxes]))
        allowed = tolerance(coarser.boxes[:, 0])
        tail_in_x, tail_in_Q = (_tails(coarser.coefficients, axis, scales) for axis in (1, 2))
        misses = np.array([tail_in_x / allowed, tail_in_Q / (_TOLERANCE_IN_Q * allowed)])
        # An error that halving does not reduce is the equation's own rounding. Some equations have much in the cold.
        in_x, in_Q = np.where((misses < _WORST_ROUNDING) & (misses > parent_misses / 4), 0.0, misses)
        if len(boxes) + 2 * np.sum(np.maximum(in_x, in_Q) > 1) > most_patches:
            break
        for (start, end, low, high), miss in zip(boxes, in_Q, strict=True):
            if miss > 1:
                strips[start, end] = sorted([*strips[start, end], (low + high) / 2])
        for low, high in {box[:2] for box, miss in zip(boxes, in_x, strict=True) if miss > 1}:
            strips[low, (low + high) / 2] = strips[(low + high) / 2, high] = strips.pop((low, high))
    assert coarser is not None
    return coarser, misses.max(0)
