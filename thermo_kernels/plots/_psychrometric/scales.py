"""What stands outside the saturation curve: the scale of enthalpy and the protractor. Geometry is in points."""

from typing import Any, NamedTuple

import numpy as np

from ..._base.units import Unit
from ..._runtime.arrays import Array
from .._labels import Labeller
from .._window import inside
from .lines import AirLine, fine_step, multiples
from .window import AirWindow

_SCALE_GAP, _LONGEST_EXTENSION, _CLOSEST_TICKS = 27.0, 70.0, 3.0  # points
_RADIUS, _AROUND = 68.0, 24.0  # of the protractor, and the room for its numbers
_ROOM = 297.15, 0.5  # T and RH of the air for which the protractor is exact
_NUMBERED_RATIOS = (1.0, 0.8, 0.6, 0.4, 0.2, 0.0, -0.5, -2.0, 2.0)
_OTHER_RATIOS = (0.9, 0.7, 0.5, 0.3, 0.1)
_READABLE_SLOPES = 0.25, 2.5  # on the page, of a process that is half sensible; beyond these the ticks crowd


class ScaleLabeller(Labeller):
    """It also writes the numbers of scales."""

    def beyond(self, point: Array, direction: Array, words: str, color: str, sway: float = 0.0) -> bool:
        """Write just beyond a point, if there is room. To keep off lines it may turn by `sway` radians."""
        text, half = self._text(words, color=color, fontsize=7.0, parse_math=False)
        turns = np.linspace(-sway, sway, 13)
        angles = np.arctan2(direction[1], direction[0]) + turns
        ways = np.column_stack([np.cos(angles), np.sin(angles)])
        reach = (half / np.maximum(abs(ways), 1e-9)).min(axis=1, keepdims=True)
        centres = self._ax.transAxes.transform(point) + np.concatenate(
            [ways * (reach + gap * self._point) for gap in (1.0, 3.5, 6.0)]
        )
        cost = np.add.outer([0.0, 1.0, 2.0], abs(turns)).ravel()
        cost[self._crosses(centres, half - self._point / 2)] = np.inf
        return self._settle(text, cost, centres, np.broadcast_to(half, centres.shape), np.zeros(len(centres)))

    def name_point(self, point: Array, words: str, color: str) -> None:
        """Like `beside`, for a name of any length. It has a white ground, since it lies over the lines."""
        ground = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.8}
        text, half = self._text(words, color=color, fontsize=9.0, fontweight="bold", parse_math=False, bbox=ground)
        text.set_zorder(7)
        turns, gaps = (x.reshape(-1, 1) for x in np.meshgrid(np.arange(16) * np.pi / 8, [4.0, 8.0, 14.0, 22.0]))
        ways = np.hstack([np.cos(turns), np.sin(turns)])
        centres = self._ax.transAxes.transform(point) + ways * gaps * self._point + half * (1.5 * ways).clip(-1, 1)
        cost = gaps.ravel() + 30 * self._crosses(centres, half) + 2 * abs(ways.prod(axis=1))
        self._settle(text, cost, centres, np.broadcast_to(half, centres.shape), np.zeros(len(centres)))

    def _crosses(self, centres: Array, half: Array) -> Array:
        """Whether a heavy line passes through the upright box around each centre."""
        return (abs(self._heavy.data - centres[:, None]) < half).all(axis=2).any(axis=1)


class Ticks(NamedTuple):
    """Each field has a row for each line of constant h."""

    feet: Array
    """Where the line meets saturation."""
    tips: Array
    """Where it meets the scale, if it is drawn on straight."""
    outward: Array
    """Its direction there, of length 1."""
    normal: Array
    """The direction away from the saturation curve, of length 1."""


def _unit_vectors(vectors: Array) -> Array:
    return vectors / np.hypot(*vectors.T)[:, None]


def _ticks(window: AirWindow, h: Array, size: Array) -> Ticks:
    def on_page(**inputs: Any) -> Array:
        return size * window.points(np.column_stack(window.props(("T", "W"), **inputs)))

    feet = on_page(h=h, RH=1.0)
    T = window.props("T", h=h, RH=1.0)
    along = _unit_vectors(on_page(T=T + 0.1, RH=1.0) - on_page(T=T - 0.1, RH=1.0))
    outward, normal = _unit_vectors(feet - on_page(h=h, RH=0.9)), along[:, ::-1] * [-1, 1]
    length = np.minimum(_SCALE_GAP / (outward * normal).sum(axis=1), _LONGEST_EXTENSION)
    return Ticks(feet, feet + length[:, None] * outward, outward, normal)


def _strokes(starts: Array, ends: Array) -> Array:
    """Separate strokes as one line, with NaN between them."""
    return np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1).reshape(-1, 2)


class EnthalpyScale(NamedTuple):
    """A ruler that runs beside the saturation curve. Its points are from 0 to 1 across the Axes."""

    spine: Array
    ticks: Array
    extensions: Array
    """The lines of h, drawn on from saturation through the scale."""
    title_line: Array
    ends: dict[float, tuple[Array, Array]]
    """By h, the end of each extension and its direction."""


def enthalpy_scale(
    window: AirWindow, lines: list[AirLine], size: Array, unit: Unit, are_round: bool
) -> EnthalpyScale | None:
    """The `EnthalpyScale`, or None if no line of h meets it in view. Only round lines have ticks between them."""

    def in_view(h: Array) -> tuple[Array, Ticks]:
        ticks = _ticks(window, h, size)
        seen = inside(ticks.feet / size) & inside((ticks.tips + 6 * ticks.outward) / size)
        return h[seen], Ticks(*(field[seen] for field in ticks))

    values = np.array([line.value for line in lines if line.name == "h"])
    h, main = in_view(values)
    if not h.size:
        return None
    T = np.linspace(window.low[0], np.fmin(window.high[0], window.props("T", RH=1.0, W=window.high[1])), 300)
    h_along, along = in_view(window.props("h", T=T, RH=1.0))
    ticks = np.empty((0, 2))
    if are_round and len(values) > 1 and len(h_along) > 1:
        steepest = (np.diff(h_along) / np.hypot(*np.diff(along.tips, axis=0).T)).max()
        step = fine_step((values[1] - values[0]) / unit.scale, _CLOSEST_TICKS * steepest / unit.scale)
        _, fine = in_view(unit.to_SI(multiples(step, unit.from_SI(h_along))))
        ticks = _strokes(fine.tips, fine.tips + 3 * fine.outward)
    ends = main.tips + 6 * main.outward
    return EnthalpyScale(
        along.tips / size,
        ticks / size,
        _strokes(main.feet, ends) / size,
        (along.tips + 33 * along.normal) / size,
        dict(zip(h.tolist(), zip(ends / size, main.outward, strict=True), strict=True)),
    )


class Protractor(NamedTuple):
    """It gives the slope of a process from its sensible heat ratio. Its points are from 0 to 1 across the Axes."""

    centre: Array
    outline: Array
    ticks: Array
    ends: dict[float, tuple[Array, Array]]
    """By each numbered ratio, its place on the rim and its direction."""


def protractor(window: AirWindow, size: Array) -> Protractor | None:
    """It stands in the top left corner, if that is empty and the chart shows room air."""
    T, RH = _ROOM
    W = window.props("W", T=T, RH=RH)
    centre = np.array([_RADIUS + _AROUND, size[1] - _AROUND])
    nearest = (
        window.low + (window.high - window.low) * (centre + [1, -1] * np.array(_RADIUS + _AROUND + _SCALE_GAP)) / size
    )
    is_empty = nearest[1] > max(window.props("W", T=nearest[0], RH=1.0), window.low[1])
    if not (inside(window.points(np.array([T, W]))) and is_empty and size.min() > 4 * _RADIUS):
        return None
    h, cp = window.props(("h", "cp"), T=T, W=W)
    h_vapor = (h - window.props("h", T=T, W=0.99 * W)) / (0.01 * W)
    ratios = np.array(_NUMBERED_RATIOS + _OTHER_RATIOS)
    ways = _unit_vectors(np.column_stack([ratios / cp, (1 - ratios) / h_vapor]) * size / (window.high - window.low))
    ways *= np.where(ratios > 1, 1, -1)[:, None]  # into the lower half
    run, rise = ways[ratios == 0.5][0]
    if not _READABLE_SLOPES[0] < rise / run < _READABLE_SLOPES[1]:
        return None
    angles = np.r_[np.linspace(0, -np.pi, 90), 0]
    rim = centre + _RADIUS * ways
    marks = _strokes(np.vstack([rim, centre]), np.vstack([rim - 4 * ways, centre - [0, 4]]))
    ends = {ratio: (rim[i] / size, ways[i]) for i, ratio in enumerate(_NUMBERED_RATIOS)}
    outline = centre + _RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    return Protractor(centre / size, outline / size, marks / size, ends)
