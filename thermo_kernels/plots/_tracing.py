"""Lines of one constant property, as pieces of points on a window."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._api.state import State
from .._api.substance import is_flashed_directly
from .._base.codes import Phase
from .._base.extras import require
from .._runtime.arrays import Array
from ._window import Window, inside, saturation_pressures

CONTOURED = ("Z", "a", "gamma_s")
"""No flash takes these as an input."""

REGIONS = ("gas", "wet", "liquid")
Pieces = dict[str, list[Array]]
"""A line's unbroken runs in each of the regions."""

_LONGEST_STEP = 0.008
_REFINEMENTS = 8
_SLOW_REFINEMENTS = 2  # for a line of Q with no fit, which is slow to refuse its last states before the critical point
_BELOW_T_MIN = 0.79  # extrapolated gas and compressed water go on below it


def follow(
    window: Window, states_at: Callable[[Array], State], steps: Array, rounds: int = _REFINEMENTS
) -> tuple[Array, State]:
    """Points along a path, refined where they are far apart, and at the corners where the phase changes."""
    for remaining in range(rounds, -1, -1):
        states = states_at(steps)
        points = window.points(states)
        start, end = points[:-1], points[1:]
        off_screen = ((np.maximum(start, end) < 0) | (np.minimum(start, end) > 1)).any(axis=1)
        coarse = ((np.hypot(*(end - start).T) > _LONGEST_STEP) | (np.diff(states.phase) != 0)) & ~off_screen
        if not remaining or not coarse.any():
            break
        # A state is slow to refuse, so of those outside the range only the nearest stay.
        valid = np.pad(states.status == 0, 1)
        kept = steps[valid[:-2] | valid[1:-1] | valid[2:]]
        steps = np.union1d(kept, np.linspace(steps[:-1][coarse], steps[1:][coarse], 5))
    return points, states


def _pieces(points: Array) -> list[Array]:
    """The unbroken runs that show."""
    runs = [points[run] for run in np.ma.clump_unmasked(np.ma.masked_invalid(points.sum(axis=1)))]
    return [run for run in runs if inside(run).sum() > 1 and np.ptp(run, axis=0).any()]


def regions_of(states: State) -> dict[str, Array]:
    phase = states.phase
    gas = (phase == Phase.GAS) | (phase == Phase.SUPERCRITICAL)
    return {"gas": gas, "wet": phase == Phase.TWO_PHASE, "liquid": phase == Phase.LIQUID}


def flashed_line(window: Window, name: str, value: float) -> Pieces:
    fluid = window.fluid
    fixed: dict[str, Any] = {name: value, "errors": "nan"}
    if name == "p":
        along, steps = "T", np.geomspace(_BELOW_T_MIN * fluid.T_min, fluid.T_max, 200)
    elif name == "Q":
        along, steps = "p", saturation_pressures(fluid, 0.0)
    else:
        along, steps = "p", np.geomspace(window.p_floor or window.p_low * 1e-6, min(window.p_ceiling, fluid.p_max), 400)

    def states_at(logarithms: Array) -> State:
        inputs: dict[str, Any] = {along: np.exp(logarithms).clip(steps[0], steps[-1])}
        return fluid.state(**fixed, **inputs)

    is_direct = is_flashed_directly(fluid)
    rounds = _SLOW_REFINEMENTS if is_direct and name == "Q" else _REFINEMENTS
    points, states = follow(window, states_at, np.log(steps), rounds)
    regions = regions_of(states)
    pieces = {region: _pieces(np.where(mask[:, None], points, np.nan)) for region, mask in regions.items()}
    # A pure fluid's isotherm or isobar jumps the dome in one step. A recipe with no fit has no such jump.
    if name in ("T", "p") and not is_direct:
        pieces["wet"] = _pieces(follow(window, lambda Q: fluid.state(**fixed, Q=Q), np.linspace(0, 1, 21))[0])
    return pieces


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


def contoured_line(window: Window, grids: list[State], name: str, value: float) -> Pieces:
    pieces: Pieces = {}
    for region, grid in zip(("gas", "liquid"), grids, strict=True):
        x, y = np.moveaxis(window.points(grid), -1, 0)
        values = np.where(window.spans(grid.p), getattr(grid, name), np.nan)
        contours = require("contourpy").contour_generator(x, y, np.ma.masked_invalid(values))
        pieces[region] = [piece for line in contours.lines(value) for piece in _pieces(line)]
    return pieces
