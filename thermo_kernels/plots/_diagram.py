"""Log p-h, T-s and h-s diagrams."""

from typing import Any, NamedTuple

import numpy as np

from .._api.catalog import as_fluid
from .._api.fluid import Fluid
from .._api.state import State
from .._base.codes import Phase
from .._runtime.arrays import Array
from ._display import COLORS, Units, axis_title, heading, number, unit_system
from ._frame import axes_or_new, finish_frame
from ._labels import Labeller
from ._levels import Lines, default_levels, requested_lines
from ._overlay import Overlay, cycle_loops, overlays_of
from ._tracing import CONTOURED, contoured_line, flashed_line, single_phase_grids
from ._window import Window, choose_window, saturation_pressures

_OVERLAY_COLORS = ("#e8590c", "#0b7285", "#a61e4d", "#5c940d")
_OUT_OF_RANGE = "0.94"
# Where a family's first label would like to be. Each further one follows its neighbour, so that they line up.
_FIRST_LABEL = {"T": (0.3, 0.1), "p": (1.0, 0.8), "v": (0.6, 0.85), "h": (0.75, 0.0), "s": (0.1, 0.3), "Q": (0.1, 0.15)}


class _Isoline(NamedTuple):
    name: str
    value: float
    pieces: list[Array]
    is_default: bool


class _Canvas(NamedTuple):
    ax: Any
    window: Window
    units: Units

    def data(self, points: Array) -> list[Array]:
        return [self.units[name].from_SI(values) for name, values in self.window.values(points).items()]

    def plot(self, points: Array, **style: Any) -> Any:
        return self.ax.plot(*self.data(points), **style)[0]


def diagram(
    fluid: Fluid | str,
    kind: str = "ph",
    *,
    lines: Lines = None,
    states: Any = None,
    units: str = "metric",
    ax: Any = None,
) -> Any:
    """Draw a 'ph', 'Ts' or 'hs' diagram with the dome and labelled lines, and return its matplotlib Axes.

    `lines` names the families to draw, from T, p, v, h, s, Q, Z, a and gamma_s, or maps each name to its values in SI
    units (None for round ones). `states` takes a State, a cycle, or a list of them. `units` is 'metric' (degC, kPa,
    kJ/kg), 'si' or 'ip', and is also the unit of anything that you add to the Axes.
    """
    fluid, shown = as_fluid(fluid), unit_system(units)
    overlays = overlays_of(states, fluid)
    window = choose_window(fluid, kind, [state for overlay in overlays for state in overlay])
    requested = requested_lines(lines, window)
    grid, sample = window.sample(*((200, 150) if window.names == ("s", "h") else (360, 260)))  # (h,s) is slow to refuse
    isolines = _trace(window, sample, requested, shown)

    canvas = _Canvas(axes_or_new(ax), window, shown)
    x_limits, y_limits = canvas.data(np.array([[0.0, 0.0], [1.0, 1.0]]))
    canvas.ax.set(yscale="log" if window.names[1] == "p" else "linear", xlim=x_limits, ylim=y_limits)
    heavy = _draw_dome(canvas)
    for name in dict.fromkeys(line.name for line in isolines):
        canvas.ax.plot([], [], color=COLORS[name], linewidth=1, label=heading(name, shown))
    _shade_out_of_range(canvas, grid, sample)
    colored = [(overlay, _OVERLAY_COLORS[i % len(_OVERLAY_COLORS)]) for i, overlay in enumerate(overlays)]
    for overlay, color in colored:
        heavy += _draw_overlay(canvas, overlay, color)
    reference = f", {fluid.reference} reference" if fluid.reference else ""
    finish_frame(canvas.ax, f"{fluid.name} ({fluid.model}{reference})", *(axis_title(x, shown) for x in window.names))

    labeller = Labeller(canvas.ax, heavy, [piece for line in isolines for piece in line.pieces])
    for overlay, color in colored:
        if len(overlay) > 1 and overlay[0].shape == ():
            for count, state in enumerate(overlay, 1):
                if not state.status:
                    labeller.beside(window.points(state), str(count), color)
    _draw_isolines(canvas, isolines, labeller)
    return canvas.ax


def _trace(window: Window, sample: State, requested: dict[str, Array | None], units: Units) -> list[_Isoline]:
    grids = single_phase_grids(window) if requested.keys() & CONTOURED else []
    isolines = []
    for name, values in requested.items():
        # In the dome of an h-s diagram isotherms are isobars, and in its liquid they all hug the saturation line.
        through_dome = not (name == "T" and values is None and "p" in requested and window.names == ("s", "h"))
        for value in default_levels(window, sample, name, units[name]) if values is None else values:
            if name in CONTOURED:
                pieces = contoured_line(window, grids, name, value)
            else:
                pieces = flashed_line(window, name, value, through_dome=through_dome)
            if pieces:
                isolines.append(_Isoline(name, value, pieces, values is None))
            elif values is not None:
                raise ValueError(
                    f"the line {name} = {value:g} does not cross this diagram of {window.fluid.name}; "
                    "give the values of lines in SI units"
                )
    return isolines


def _draw_dome(canvas: _Canvas) -> list[Array]:
    window = canvas.window
    p = np.union1d(saturation_pressures(window.fluid, 0.0), saturation_pressures(window.fluid, window.p_low))
    sides = [window.points(window.fluid.state(p=p, Q=Q, errors="nan")) for Q in (0.0, 1.0)]
    liquid, vapor = (side[np.isfinite(side).all(axis=1)] for side in sides)
    top = np.array([liquid[-1], vapor[-1]])
    canvas.plot(liquid, color="black", linewidth=1.5, zorder=3, gid="bubble")
    canvas.plot(vapor, color="black", linewidth=1.5, zorder=3, gid="dew")
    # A historical equation stops short of the critical point; dots close its dome without claiming states.
    canvas.plot(top, color="black", linewidth=1.5, zorder=3, linestyle=(0, (1, 1)), gid="dome top")
    return [liquid, vapor, top]


def _shade_out_of_range(canvas: _Canvas, grid: Array, sample: State) -> None:
    """So that a line which ends in mid-air is seen to end at the edge of the model."""
    outside = sample.phase == Phase.UNKNOWN
    if outside.mean() > 0.004:
        canvas.ax.contourf(*canvas.data(grid), outside.astype(float), [0.5, 1.5], colors=[_OUT_OF_RANGE], zorder=0)
        canvas.ax.fill([], [], facecolor=_OUT_OF_RANGE, edgecolor="0.8", label="outside the model")


def _draw_overlay(canvas: _Canvas, overlay: Overlay, color: str) -> list[Array]:
    loops = cycle_loops(canvas.window, overlay) if len(overlay) > 1 else []
    for loop in loops:
        canvas.plot(loop, color=color, linewidth=2, zorder=5, gid="cycle")
    dots = np.concatenate([canvas.window.points(state).reshape(-1, 2) for state in overlay])
    size = 5.5 if len(dots) < 50 else 2.5
    canvas.plot(dots, color=color, linestyle="none", marker="o", markersize=size, zorder=6, gid="states")
    return [*loops, *dots[:: len(dots) // 500 + 1, None]]


def _draw_isolines(canvas: _Canvas, isolines: list[_Isoline], labeller: Labeller) -> None:
    last_label: dict[str, Array] = {}
    for name, value, pieces, is_default in sorted(isolines, key=lambda line: line.is_default):
        words = number(canvas.units[name].from_SI(value))
        near = last_label.get(name, np.array(_FIRST_LABEL.get(name, (0.8, 0.5))))
        place = labeller.along(pieces, words, COLORS[name], near)
        if place is not None:
            last_label[name] = place
        elif is_default:
            continue  # a line without its value says nothing
        for piece in pieces:
            canvas.plot(piece, color=COLORS[name], linewidth=0.6, zorder=2, gid=f"{name}={value:.12g}")
