"""Lines of one constant property, as pieces of points on a window."""

from collections.abc import Callable

import numpy as np

from .._api.state import State
from .._base.codes import Phase
from .._base.extras import require
from .._runtime.arrays import Array
from ._window import Window, inside, saturation_pressures

CONTOURED = ("Z", "a", "gamma_s")
"""No flash takes these as an input."""

_LONGEST_STEP = 0.008
_SHORTEST_PIECE = 0.03  # anything shorter looks like a stray mark


def follow(window: Window, states_at: Callable[[Array], State], steps: Array) -> tuple[Array, State]:
    """Points along a path, refined where they are far apart, and at the corners where the phase changes."""
    for remaining in range(8, -1, -1):
        states = states_at(steps)
        points = window.points(states)
        start, end = points[:-1], points[1:]
        off_screen = ((np.maximum(start, end) < 0) | (np.minimum(start, end) > 1)).any(axis=1)
        coarse = ((np.hypot(*(end - start).T) > _LONGEST_STEP) | (np.diff(states.phase) != 0)) & ~off_screen
        if not remaining or not coarse.any():
            break
        steps = np.union1d(steps, np.linspace(steps[:-1][coarse], steps[1:][coarse], 5))
    return points, states


def _pieces(points: Array) -> list[Array]:
    """The unbroken runs that are long enough to see."""
    runs = [points[run] for run in np.ma.clump_unmasked(np.ma.masked_invalid(points.sum(axis=1)))]
    return [
        run
        for run in runs
        if inside(run).any() and np.hypot(*np.diff(run.clip(0, 1), axis=0).T).sum() > _SHORTEST_PIECE
    ]


def flashed_line(window: Window, name: str, value: float, *, through_dome: bool = True) -> list[Array]:
    """An isobar or isotherm of a pure fluid jumps the dome in one step, which is straight on all three diagrams."""
    fluid = window.fluid
    if name == "p":
        along, steps = "T", np.log(np.geomspace(fluid.T_min, fluid.T_max, 200))
    elif name == "Q":
        along, steps = "p", np.log(saturation_pressures(fluid, 0.0))
    else:
        along, steps = "p", np.log(np.geomspace(window.p_low * 1e-6, fluid.p_max, 400))
    points, states = follow(window, lambda x: fluid.state(**{name: value, along: np.exp(x)}, errors="nan"), steps)
    if not through_dome:
        points[(states.phase == Phase.TWO_PHASE) | (states.phase == Phase.LIQUID)] = np.nan
    return _pieces(points)


def single_phase_grids(window: Window) -> list[State]:
    """A hot and a cold grid, each with one edge on the dome so that contours reach it. They meet above it."""
    fluid = window.fluid
    below = saturation_pressures(fluid, window.p_low / 3)[:-1]
    above = below[-1] * (min(fluid.p_max, 10 * window.p_high) / below[-1]) ** (np.linspace(0, 1, 150)[1:] ** 2)
    rarefied = np.geomspace(window.p_low * 1e-4, below[0], 40, endpoint=False)
    p = np.concatenate([rarefied, below, above])
    grids = []
    for Q, T_far, nudge in [(1.0, min(fluid.T_max, 1.3 * window.T_high), 1e-7), (0.0, fluid.T_min, -1e-7)]:
        T_edge = np.pad(fluid.props("T", p=below, Q=Q, errors="nan"), (rarefied.size, above.size), mode="edge")
        T = np.outer(T_far - T_edge, np.linspace(0, 1, 160) ** 2) + T_edge[:, None] * (1 + nudge)
        grids.append(fluid.state(T=T.clip(fluid.T_min, fluid.T_max), p=p[:, None], errors="nan"))
    return grids


def contoured_line(window: Window, grids: list[State], name: str, value: float) -> list[Array]:
    pieces = []
    for grid in grids:
        x, y = np.moveaxis(window.points(grid), -1, 0)
        contours = require("contourpy").contour_generator(x, y, np.ma.masked_invalid(getattr(grid, name)))
        pieces += [piece for line in contours.lines(value) for piece in _pieces(line)]
    return pieces
