"""The families of lines on a diagram, and where their labels stand."""

from typing import NamedTuple

import numpy as np

from .._api.state import State
from .._runtime.arrays import Array
from ._canvas import Canvas
from ._display import COLORS, Units, number
from ._labels import Labeller
from ._levels import Level, default_levels
from ._tracing import CONTOURED, Pieces, contoured_line, flashed_line, regions_of, single_phase_grids
from ._window import AXES, Window

# A family's labels line up along a guide across the Axes, which keeps clear of those of the other families.
_FOOT, _SECOND_ROW = [(0.0, 0.08), (1.0, 0.08)], [(0.0, 0.17), (1.0, 0.17)]
_RIGHT, _TOP_AND_RIGHT = [(0.95, 0.0), (0.95, 1.0)], [(0.0, 0.93), (0.96, 0.93), (0.96, 0.0)]
_INNER_TOP_AND_RIGHT = [(0.0, 0.82), (0.85, 0.82), (0.85, 0.0)]
_DIAGONAL = [(0.45, 1.0), (0.75, 0.68), (0.93, 0.15)]
_GUIDES = {
    AXES["ph"]: {("T", "gas"): _FOOT, ("v", "gas"): _RIGHT, ("s", "wet"): _SECOND_ROW, ("Q", "wet"): _FOOT},
    AXES["ts"]: {
        ("p", "gas"): _TOP_AND_RIGHT,
        ("h", "gas"): _INNER_TOP_AND_RIGHT,
        ("h", "wet"): _SECOND_ROW,
        ("Q", "wet"): _FOOT,
    },
    AXES["hs"]: {("p", "gas"): _INNER_TOP_AND_RIGHT, ("T", "gas"): _RIGHT, ("Q", "wet"): [(0.2, 0.4), (0.5, 0.0)]},
}


class MissingLineError(ValueError):
    """A line that the caller asked for does not cross the window."""


class Isoline(NamedTuple):
    name: str
    level: Level
    pieces: Pieces
    is_default: bool

    @property
    def runs(self) -> list[Array]:
        return [run for runs in self.pieces.values() for run in runs]


def trace(
    window: Window, sample: State, size: Array, requested: dict[str, Array | None], units: Units
) -> list[Isoline]:
    grids = single_phase_grids(window) if requested.keys() & CONTOURED else []
    isolines = []
    for name, values in requested.items():
        for level in default_levels(window, sample, size, name, units[name]) if values is None else map(Level, values):
            if name in CONTOURED:
                pieces = contoured_line(window, grids, name, level.value)
            else:
                pieces = flashed_line(window, name, level.value)
            if pieces := {region: runs for region, runs in pieces.items() if runs and region in level.regions}:
                isolines.append(Isoline(name, level, pieces, values is None))
            elif values is not None:
                raise MissingLineError(
                    f"the line {name} = {level.value:g} does not cross this diagram of {window.fluid.name}; "
                    "give the values of lines in SI units"
                )
    return isolines


def _up_the_dome(window: Window, sample: State) -> Array:
    """A guide midway between two lines of quality, in the part of the dome that shows."""
    Q = sample.Q[regions_of(sample)["wet"]]
    usual = 0.875 if window.names == AXES["hs"] else 0.45
    runs = flashed_line(window, "Q", usual if 0.2 < (Q < usual).mean() < 0.9 else np.median(Q))["wet"] if Q.size else []
    return max(runs, key=len, default=np.array(_DIAGONAL))


def draw_isolines(canvas: Canvas, isolines: list[Isoline], labeller: Labeller, sample: State) -> None:
    guides, in_the_dome = _GUIDES[canvas.window.names], _up_the_dome(canvas.window, sample)

    def label(line: Isoline, region: str) -> bool:
        guide = np.array(guides.get((line.name, region), in_the_dome if region == "wet" else _DIAGONAL))
        words = number(canvas.units[line.name].from_SI(line.level.value))
        return region in line.pieces and labeller.along(line.pieces[region], words, COLORS[line.name], guide)

    for line in sorted(isolines, key=lambda line: (line.is_default, line.level.is_minor)):
        in_gas, in_dome = not line.level.is_minor and label(line, "gas"), label(line, "wet")
        if not (in_gas or in_dome or line.level.is_minor):
            label(line, "liquid")
        style = {"color": COLORS[line.name], "linewidth": 0.3 if line.level.is_minor else 0.55, "zorder": 2}
        for run in line.runs:
            canvas.plot(run, **style, gid=f"{line.name}={line.level.value:.12g}")
