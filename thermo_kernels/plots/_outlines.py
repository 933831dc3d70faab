"""The dome with its critical point, and the edge of the model's range."""

from typing import Any

import numpy as np

from .._api.state import State
from .._api.substance import traced_envelope
from .._base.extras import require
from .._runtime.arrays import Array
from ._canvas import Canvas
from ._display import place_in_words
from ._tracing import follow
from ._window import Window, inside, saturation_pressures

_OUT_OF_RANGE = "0.93"
_HEAVY = {"color": "black", "linewidth": 1.5, "zorder": 3}
_BISECTIONS, _SLOW_BISECTIONS = 7, 3
_SPECK = 2e-4  # of the window's area; a grid breaks a strip thinner than its cells into such specks


def _side(window: Window, Q: float) -> tuple[Array, State]:
    if traced := traced_envelope(window.fluid):  # p and Q would miss its retrograde part
        on_side = np.flatnonzero((traced.is_dew == Q) | (traced.T == traced.T_critical))[:: 1 if Q else -1]
        state = window.fluid.state(T=traced.T[on_side], p=traced.p[on_side], errors="nan")
        if state.status.all():
            raise ValueError(f"the dome of {window.fluid.name} cannot be drawn: the model refuses one of its sides")
        return window.points(state), state
    p = np.union1d(saturation_pressures(window.fluid, 0.0), saturation_pressures(window.fluid, window.p_low))
    return follow(window, lambda p: window.fluid.state(p=p, Q=Q, errors="nan"), p)


def _critical_point(window: Window, liquid: Array, vapor: Array) -> tuple[Array, bool]:
    """And whether it is a state of the model. If not, it lies at Tc or pc above the middle of the dome's top."""
    fluid, middle = window.fluid, (liquid[-1] + vapor[-1]) / 2
    other: dict[str, Any] = {"p": fluid.p_critical} if traced_envelope(fluid) else {"Q": 1.0}
    point = window.points(fluid.state(T=fluid.T_critical, **other, errors="nan"))
    if np.isfinite(point).all():
        return point, True
    if (name := window.names[1]) != "h":
        height = np.log(fluid.p_critical) if name == "p" else fluid.T_critical
        middle[1] = (height - window.low[1]) / (window.high[1] - window.low[1])
    return middle, False


def draw_dome(canvas: Canvas) -> list[Array]:
    """Gives the lines, for labels to keep clear of."""
    window, units, fluid = canvas.window, canvas.units, canvas.window.fluid
    (liquid, ends), (vapor, _) = (_side(window, Q) for Q in (0.0, 1.0))
    liquid, vapor = (side[np.isfinite(side).all(axis=1)] for side in (liquid, vapor))
    canvas.plot(liquid, **_HEAVY, gid="bubble")
    canvas.plot(vapor, **_HEAVY, gid="dew")
    critical, exact = _critical_point(window, liquid, vapor)
    # A virial equation stops too far below the critical point to say where that lies.
    placed = exact or np.nanmax(ends.T) > 0.97 * fluid.T_critical
    # A historical equation stops short of the critical point; dots close its dome without claiming states.
    t, apex = np.linspace(-1, 1, 21)[:, None], critical if placed else (liquid[-1] + vapor[-1]) / 2
    top = apex + t * (vapor[-1] - liquid[-1]) / 2 + t**2 * ((vapor[-1] + liquid[-1]) / 2 - apex)
    canvas.plot(top, **_HEAVY, linestyle=(0, (1, 1)), gid="dome top")
    if placed and inside(critical):
        place = place_in_words(fluid.T_critical, fluid.p_critical, units)
        style = {"marker": "o", "markersize": 6, "linestyle": "none", "markerfacecolor": "black" if exact else "white"}
        canvas.plot(critical[None], **_HEAVY, **style, label=f"critical point, {place}", gid="critical point")
    return [liquid, vapor, top]


def _on_the_edge(window: Window, vertices: Array, outside: Array) -> Array:
    """A contour's vertices lie midway between a valid and an invalid node of the grid; bisect for the true edge."""
    cells = np.array(outside.shape[::-1]) - 1
    below, above = np.floor(vertices + 0.25).astype(int), np.ceil(vertices - 0.25).astype(int)
    flipped = outside[below[:, 1], below[:, 0], None]
    valid, invalid = np.where(flipped, above, below) / cells, np.where(flipped, below, above) / cells
    for _ in range(_SLOW_BISECTIONS if window.is_slow else _BISECTIONS):
        middle = (valid + invalid) / 2
        refused = window.states(middle).status[:, None] != 0
        valid, invalid = np.where(refused, valid, middle), np.where(refused, middle, invalid)
    return (valid + invalid) / 2


def _area(polygon: Array) -> float:
    x, y = polygon.T
    return abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def shade_out_of_range(canvas: Canvas, sample: State) -> None:
    """So that a line which ends in mid-air is seen to end at the edge of the model."""
    outside, path_type = sample.status != 0, require("matplotlib.path").Path
    contours = require("contourpy").contour_generator(z=outside.astype(float), fill_type="OuterOffset")
    rings = [
        ring
        for vertices, offsets in zip(*contours.filled(0.5, 1.5), strict=True)
        for ring in np.split(vertices, offsets[1:-1])
        if _area(ring) > _SPECK * outside.size
    ]
    if rings:
        edges = (np.column_stack(canvas.data(_on_the_edge(canvas.window, ring, outside))) for ring in rings)
        path = path_type.make_compound_path(*(path_type(edge, closed=True) for edge in edges))
        style = {"facecolor": _OUT_OF_RANGE, "edgecolor": "0.7", "linewidth": 0.5, "zorder": 1}
        canvas.ax.add_patch(
            require("matplotlib.patches").PathPatch(path, **style, label="outside the model", gid="outside")
        )
