"""Labels that keep clear of each other, of the frame and of the heavy lines. All geometry is in pixels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from .._base.extras import require
from .._runtime.arrays import Array
from ._window import inside

_FONT_SIZE = 7.0
# In points. Line close to a number, or a short end of it beyond the gap, would read as a minus sign.
_GAP, _SHORTEST_END = 4.5, 14.0
_ONE_MORE_LINE = 14.0  # how far a label strays from its guide rather than hide another line


def _backing(x: float, y: float, width: float, height: float, font_size: float) -> Any:
    """The box style that clears the gap before and after a label, and nothing above or below it."""
    gap = _GAP * font_size / _FONT_SIZE
    corners = [(x - gap, y), (x + width + gap, y), (x + width + gap, y + height), (x - gap, y + height), (x - gap, y)]
    return require("matplotlib.path").Path(corners, closed=True)


class Labeller:
    """Make it once the figure has its layout. Lines are given as points from 0 to 1 across the Axes."""

    def __init__(self, ax: Any, heavy: Sequence[Array], light: Sequence[Array]) -> None:
        self._ax = ax
        self._point = ax.figure.dpi / 72
        self._heavy, self._light = (
            KDTree(np.concatenate([np.empty((0, 2)), *map(self._dotted, lines)])) for lines in (heavy, light)
        )
        self._taken = np.empty((0, 2, 2))  # centre and half-size of each upright bounding box

    def _dotted(self, line: Array) -> Array:
        """The visible part of a line, as dots one printer's point apart."""
        pixels = self._ax.transAxes.transform(line[np.isfinite(line).all(axis=1)].clip(-5, 6))
        if not len(pixels):
            return pixels
        distance = np.concatenate([[0], np.hypot(*np.diff(pixels, axis=0).T).cumsum()])
        even = np.arange(0, distance[-1] + self._point / 2, self._point)
        dots = np.column_stack([np.interp(even, distance, coordinate) for coordinate in pixels.T])
        return dots[inside(self._ax.transAxes.inverted().transform(dots))]

    def _text(self, words: str, **style: Any) -> tuple[Any, Array]:
        text = self._ax.text(0, 0, words, ha="center", va="center", clip_on=True, zorder=4, **style)
        text.set_in_layout(False)
        return text, text.get_window_extent().size / 2 + self._point

    def _is_free(self, centres: Array, halves: Array) -> Array:
        frame = self._ax.bbox
        gaps = abs(centres[:, None] - self._taken[:, 0]) - halves[:, None] - self._taken[:, 1]
        framed = ((centres - halves > frame.min + self._point) & (centres + halves < frame.max - self._point)).all(1)
        return framed & np.all(np.any(gaps > 0, axis=2), axis=1)

    def _settle(self, text: Any, cost: Array, centres: Array, halves: Array, angles: Array) -> bool:
        cost = np.where(self._is_free(centres, halves), cost, np.inf)
        if not np.isfinite(cost).any():
            text.remove()
            return False
        best = cost.argmin()
        text.set(position=self._ax.transData.inverted().transform(centres[best]), rotation=np.degrees(angles[best]))
        self._taken = np.concatenate([self._taken, [[centres[best], halves[best]]]])
        return True

    def _stretches(self, piece: Array, length: float) -> Array:
        """The centres of a line's straight stretches that have room for a label, and the chords across them."""
        dots, reach = self._dotted(piece), int(length / self._point + _GAP) + 1
        spare = reach + int(_SHORTEST_END)
        middle = np.arange(spare, len(dots) - spare, 2)
        chords = dots[middle + reach] - dots[middle - reach]
        straight = abs(np.hypot(*chords.T) / (2 * reach * self._point) - 1) < 0.02
        unbroken = np.hypot(*(dots[middle + spare] - dots[middle - spare]).T) < (2 * spare + 1) * self._point
        return np.stack([dots[middle], chords])[:, straight & unbroken]

    def along(self, pieces: Sequence[Array], words: str, color: str, guide: Array) -> bool:
        """Write on a straight, uncrowded stretch close to the line or point `guide`, if there is room."""
        backing = {"facecolor": "white", "edgecolor": "none", "boxstyle": _backing}
        text, (length, height) = self._text(words, color=color, fontsize=_FONT_SIZE, bbox=backing)
        centres, chords = np.concatenate([self._stretches(piece, length) for piece in pieces], axis=1)
        # Vertical text reads upwards whichever way its line leans.
        angles = (np.arctan2(chords[:, 1], chords[:, 0]) + np.radians(84)) % np.pi - np.radians(84)
        direction = np.column_stack([np.cos(angles), np.sin(angles)])
        cleared = length + (_GAP - 1) * self._point
        spine = centres[:, None] + np.linspace(-1, 1, 9)[:, None] * (cleared - height / 2) * direction[:, None]
        crowding = self._light.query_ball_point(spine, height, return_length=True).mean(axis=1)
        astray = KDTree(self._dotted(guide)).query(centres)[0] / self._point
        cost = crowding / (2 * height / self._point) + astray / _ONE_MORE_LINE
        cost[self._heavy.query(spine)[0].min(axis=1) < height + self._point] = np.inf
        return self._settle(text, cost, centres, cleared * abs(direction) + height * abs(direction[:, ::-1]), angles)

    def beside(self, point: Array, words: str, color: str) -> None:
        text, half = self._text(words, color=color, fontsize=_FONT_SIZE + 2, fontweight="bold")
        turns, radii = (x.ravel() for x in np.meshgrid(np.arange(16) * np.pi / 8, [11.0, 15.0, 21.0]))
        offsets = self._point * radii[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
        centres = self._ax.transAxes.transform(point) + offsets
        cost = 0.8 * radii - np.minimum(self._heavy.query(centres)[0] / self._point, 10)
        self._settle(text, cost, centres, np.broadcast_to(half, centres.shape), np.zeros(len(centres)))
