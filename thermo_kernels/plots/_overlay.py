"""The states and cycles that a caller lays over a diagram."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from .._runtime.arrays import Array
from ._tracing import follow
from ._window import Window

Overlay = tuple[State, ...]
"""One State is drawn as dots, and several as the corners of a cycle."""

_MOST_DESIGNS = 50


def overlays_of(given: Any, fluid: Fluid) -> list[Overlay]:
    if given is None:
        return []
    if not isinstance(given, State) and not hasattr(given, "states"):
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise TypeError(f"states takes States and cycles, or a list of them, not {given!r:.60}")
        return [overlay for item in given for overlay in overlays_of(item, fluid)]
    states = (given,) if isinstance(given, State) else tuple(given.states)
    for state in states:
        if state.fluid != fluid:
            raise ValueError(f"a state of {state.fluid!r} does not belong on a diagram of {fluid!r}; pass that fluid")
    if len(states) > 1 and math.prod(states[0].shape) > _MOST_DESIGNS:
        raise ValueError(f"a sweep of shape {states[0].shape} is too much to draw; the most is {_MOST_DESIGNS} cycles")
    return [states]


def _leg(window: Window, start: dict[str, float], end: dict[str, float]) -> Array:
    """An isobar, a throttle's isenthalp, or else a machine whose entropy changes evenly with log p."""
    name = "h" if any(math.isclose(start[x], end[x], rel_tol=1e-9) for x in "ph") else "s"

    def states_at(t: Array) -> State:
        p, other = start["p"] * (end["p"] / start["p"]) ** t, start[name] + t * (end[name] - start[name])
        return window.fluid.state(p=p, **{name: other}, errors="nan")

    return follow(window, states_at, np.linspace(0, 1, 20))[0]


def cycle_loops(window: Window, states: Overlay) -> list[Array]:
    """A closed path for each valid design. It runs straight where the model has no states."""
    columns = np.broadcast_arrays(*(np.ma.filled(getattr(state, x), np.nan) for state in states for x in "phs"))
    designs = np.stack(columns, axis=-1).reshape(-1, len(states), 3)
    loops = []
    for design in designs[np.isfinite(designs).all(axis=(1, 2))]:
        corners = [dict(zip("phs", corner, strict=True)) for corner in design]
        loop = np.concatenate([_leg(window, *ends) for ends in zip(corners, corners[1:] + corners[:1], strict=True)])
        loops.append(loop[np.isfinite(loop).all(axis=1)])
    return loops
