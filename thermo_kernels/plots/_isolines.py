"""The families of lines on a diagram, and where their labels stand."""

from typing import NamedTuple

import numpy as np

from .._api.state import State
from .._base.wording import amount
from .._runtime.arrays import Array
from ._canvas import Canvas
from ._display import COLORS, Units, check_the_units, number
from ._labels import Labeller
from ._levels import Level, default_levels, within_usual_pressures
from ._tracing import CONTOURED, Pieces, contoured_line, flashed_line, regions_of, single_phase_grids
from ._window import AXES, Window

# A family's labels line up along a guide across the Axes, which keeps clear of those of the other families.
_FOOT, _SECOND_ROW = [(0.0, 0.08), (1.0, 0.08)], [(0.0, 0.17), (1.0, 0.17)]
_RIGHT, _TOP_AND_RIGHT = [(0.95, 0.0), (0.95, 1.0)], [(0.0, 0.93), (0.96, 0.93), (0.96, 0.0)]
_INNER_TOP_AND_RIGHT = [(0.0, 0.82), (0.85, 0.82), (0.85, 0.0)]
_DIAGONAL = [(0.45, 1.0), (0.75, 0.68), (0.93, 0.15)]
_TOP_ROW = 0.3  # of the way from the critical pressure to the top of a p-h diagram; 10 MPa for CO2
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


def _ending_on_isobars(window: Window, isobars: list[Level], sample: State) -> Window:
    """Where lines end before the model does, the outermost isobar makes a clean border for them."""
    if len(isobars) < 2:
        return window
    p = [level.value for level in isobars]
    floor = min(p) if np.nanmin(sample.p) < window.p_floor else window.p_floor
    ceiling = max(p) if np.nanmax(sample.p) > window.p_ceiling else window.p_ceiling
    return window._replace(p_floor=floor, p_ceiling=ceiling)


def trace(
    window: Window, sample: State, size: Array, requested: dict[str, Array | None], units: Units
) -> list[Isoline]:
    """The lines of each family. Default lines keep to the usual pressures, and given ones are drawn whole."""
    grids = single_phase_grids(window) if requested.keys() & CONTOURED else []
    usual = within_usual_pressures(window, sample, requested.get("p"))
    levels = {
        name: default_levels(usual, sample, size, name, units[name]) if values is None else list(map(Level, values))
        for name, values in requested.items()
    }
    if "p" in requested and requested["p"] is None:
        usual = _ending_on_isobars(usual, levels["p"], sample)
    isolines = []
    for name, values in requested.items():
        extent = usual if values is None else window
        for level in levels[name]:
            if name in CONTOURED:
                pieces = contoured_line(extent, grids, name, level.value)
            else:
                pieces = flashed_line(extent, name, level.value)
            if pieces := {region: runs for region, runs in pieces.items() if runs and region in level.regions}:
                isolines.append(Isoline(name, level, pieces, values is None))
            elif values is not None:
                raise MissingLineError(
                    f"the line {name} = {amount(name, level.value)} does not cross this diagram of "
                    f"{window.fluid.name}; {check_the_units()}"
                )
    return isolines


def _up_the_dome(window: Window, sample: State) -> Array:
    """A guide midway between two lines of quality, in the part of the dome that shows."""
    Q = sample.Q[regions_of(sample)["wet"]]
    usual = 0.875 if window.names == AXES["hs"] else 0.45
    runs = flashed_line(window, "Q", usual if 0.2 < (Q < usual).mean() < 0.9 else np.median(Q))["wet"] if Q.size else []
    return max(runs, key=len, default=np.array(_DIAGONAL))


def _critical_height(window: Window) -> float:
    """The height of the critical pressure on a p-h diagram, from 0 to 1. It is infinite on the other diagrams."""
    if window.names != AXES["ph"]:
        return np.inf
    return float((np.log(window.fluid.p_critical) - window.low[1]) / (window.high[1] - window.low[1]))


def draw_isolines(canvas: Canvas, isolines: list[Isoline], labeller: Labeller, sample: State) -> None:
    guides, in_the_dome = _GUIDES[canvas.window.names], _up_the_dome(canvas.window, sample)
    critical_height = _critical_height(canvas.window)
    top_row = np.array([(x, (1 - _TOP_ROW) * critical_height + _TOP_ROW) for x in (0.0, 1.0)])

    def label(line: Isoline, runs: list[Array], guide: Array) -> bool:
        words = number(canvas.units[line.name].from_SI(line.level.value))
        return bool(runs) and labeller.along(runs, words, COLORS[line.name], guide)

    def label_in(line: Isoline, region: str, top: float = np.inf) -> bool:
        guide = np.array(guides.get((line.name, region), in_the_dome if region == "wet" else _DIAGONAL))
        return label(line, [run[run[:, 1] < top] for run in line.pieces.get(region, [])], guide)

    for line in sorted(isolines, key=lambda line: (line.is_default, line.level.is_minor)):
        # A gas cooler is read far from the foot of the page, so isotherms get a second row above the dome.
        has_top_row = line.name == "T" and 0 < critical_height < 1
        in_gas = above = False
        if not line.level.is_minor:
            in_gas = label_in(line, "gas", critical_height if has_top_row else np.inf)
            above = has_top_row and label(line, [run[run[:, 1] > critical_height] for run in line.runs], top_row)
        if not (label_in(line, "wet") or in_gas or above or line.level.is_minor):
            label_in(line, "liquid")
        style = {"color": COLORS[line.name], "linewidth": 0.3 if line.level.is_minor else 0.55, "zorder": 2}
        for run in line.runs:
            canvas.plot(run, **style, gid=f"{line.name}={line.level.value:.12g}")
