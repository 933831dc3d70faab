"""Log p-h, T-s and h-s diagrams."""

import math
from typing import Any

import numpy as np

from .._api.catalog import as_fluid
from .._api.fluid import Fluid
from .._api.substance import datum_in
from .._api.tables.subject import label_of
from .._base.units import ATMOSPHERE
from .._runtime.arrays import Array
from ._canvas import Canvas
from ._display import COLORS, OVERLAY_COLORS, UnitChoice, axis_title, check_the_units, heading, unit_system
from ._frame import axes_or_new, finish_frame, page_size
from ._gauge import set_pressure_scale
from ._isolines import MissingLineError, draw_isolines, trace
from ._labels import Labeller
from ._levels import Lines, requested_lines
from ._outlines import draw_dome, shade_out_of_range
from ._overlay import Overlay, joining_lines, overlays_of
from ._window import AXES, Limits, axes_of, choose_window, inside, limited


def diagram(
    fluid: Fluid | str,
    kind: str = "ph",
    *,
    lines: Lines = None,
    states: Any = None,
    join: str | None = None,
    limits: Limits = None,
    units: UnitChoice = "metric",
    atmosphere: Any = ATMOSPHERE,
    ax: Any = None,
) -> Any:
    """Draw a log p-h, T-s or h-s diagram of a fluid, with its dome and labelled lines.

    Parameters
    ----------
    fluid : Fluid or str
        A name stands for its default model.
    kind : {'ph', 'Ts', 'hs'}, optional
        The two axes.
    lines : list of str or mapping, optional
        The families of lines, from T, p, v, h, s, Q, Z, a and gamma_s. A mapping gives each family's values in SI
        units, or None for round ones, as in ``{'T': [300, 350], 'Q': None}``. By default they are the usual ones.
    states : State or cycle, or a list of them, optional
        What to mark. The diagram grows to hold them. Single states are numbered in order.
    join : {None, 'path', 'loop'}, optional
        'path' connects the single states in order, and 'loop' also connects the last to the first.
    limits : mapping, optional
        The low and high end of an axis in SI units, as in ``{'p': (1e5, None)}``. None keeps the usual end.
    units : str or mapping, optional
        'metric' (degC, kPa, kJ/kg), 'si' or 'ip' (degF, psia, Btu/lb). A mapping names single units, as in
        ``{'p': 'bar'}`` or ``{'system': 'ip', 'p': 'psig'}``; the others are metric unless it names a system.
        Whatever you add to the Axes must be in these units too.
    atmosphere : float, optional
        The pressure from which a gauge unit counts, Pa.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. Labels are spaced for its present size. By default there is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Save the picture with ``ax.figure.savefig('name.png')``.

    Examples
    --------
    >>> from thermo_kernels import cycles, plots
    >>> fridge = cycles.vapor_compression("R134a", T_evap=263.15, T_cond=313.15, superheat=5, eta_s=0.75)
    >>> ax = plots.diagram("R134a", "ph", states=fridge, units={"p": "bar"})
    >>> ax.get_ylabel()
    'Pressure p [bar]'
    """
    fluid, shown, names = as_fluid(fluid), unit_system(units, atmosphere), axes_of(kind)
    if math.isnan(fluid.T_critical):
        raise ValueError(f"{label_of(fluid)} has no critical point, and a diagram is laid out around one")
    overlays, requested = overlays_of(states, fluid, join), requested_lines(lines, names)
    Q = requested.get("Q")
    on_the_liquid_side = names == AXES["hs"] and Q is not None and bool((Q < 0.5).any())
    for whole in (on_the_liquid_side, True):  # the second try is for a line that misses the usual window
        window = limited(
            choose_window(fluid, names, [x for overlay in overlays for x in overlay.states], whole), limits
        )
        sample = window.sample()
        if sample.status.all():
            raise ValueError(f"{label_of(fluid)} has no state within these limits; {check_the_units()}")
        try:
            isolines = trace(window, sample, page_size(ax), requested, shown)
            break
        except MissingLineError as error:
            if whole:
                raise ValueError(*error.args) from None

    canvas = Canvas(axes_or_new(ax), window, shown)
    x_limits, y_limits = canvas.data(np.array([[0.0, 0.0], [1.0, 1.0]]))
    if names[1] == "p":
        set_pressure_scale(canvas.ax, shown["p"])
    else:
        canvas.ax.set_yscale("linear")
    canvas.ax.set(xlim=x_limits, ylim=y_limits)
    for name in dict.fromkeys(line.name for line in isolines):
        canvas.ax.plot([], [], color=COLORS[name], linewidth=1, label=heading(name, shown))
    heavy = draw_dome(canvas)
    shade_out_of_range(canvas, sample)
    colored = [(overlay, OVERLAY_COLORS[i % len(OVERLAY_COLORS)]) for i, overlay in enumerate(overlays)]
    for overlay, color in colored:
        heavy += _draw_overlay(canvas, overlay, color)
    x_title, y_title = (axis_title(name, shown) for name in names)
    datum = datum_in(fluid, shown["h"], shown["s"], shown["T"])
    finish_frame(canvas.ax, label_of(fluid), f"Datum: {datum}", x_title, y_title, shown)

    labeller = Labeller(canvas.ax, heavy, [run for line in isolines for run in line.runs])
    for (corners, _), color in colored:
        if len(corners) > 1 and corners[0].shape == ():
            for count, point in enumerate(map(window.points, corners), 1):
                if inside(point):
                    labeller.beside(point, str(count), color)
    draw_isolines(canvas, isolines, labeller, sample)
    return canvas.ax


def _draw_overlay(canvas: Canvas, overlay: Overlay, color: str) -> list[Array]:
    lines = joining_lines(canvas.window, overlay)
    for line in lines:
        canvas.plot(line, color=color, linewidth=2 if len(lines) == 1 else 1.1, zorder=5, gid="cycle")
    dots = np.concatenate([canvas.window.points(state).reshape(-1, 2) for state in overlay.states])
    size = 5.5 if len(dots) < 20 else 2.5
    canvas.plot(dots, color=color, linestyle="none", marker="o", markersize=size, zorder=6, gid="states")
    return [*lines, *dots[:: len(dots) // 500 + 1, None]]
