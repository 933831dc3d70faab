"""The states and cycles that a caller lays over a diagram."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from .._runtime.arrays import Array
from ._tracing import follow
from ._window import Window

JOINS = (None, "path", "loop")


class Overlay(NamedTuple):
    states: tuple[State, ...]
    """Several single states are numbered."""
    join: str | None = None


_MOST_DESIGNS = 50
_THROTTLE = 0.2  # the most dh/(T ds) of one, since states typed from readings never have quite the same h


def _items(given: Any) -> Iterator[Any]:
    if isinstance(given, State) or hasattr(given, "states"):
        yield given
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes):
        for item in given:
            yield from _items(item)
    elif given is not None:
        raise TypeError(f"states takes States and cycles, or a list of them, not {given!r:.60}")


def overlays_of(given: Any, fluid: Fluid, join: str | None) -> list[Overlay]:
    """One for each cycle and each array of states, and one for all the single states."""
    if join not in JOINS:
        raise ValueError(f"join must be 'path', 'loop' or None, not {join!r}")
    overlays, singles = [], []
    for item in _items(given):
        if isinstance(item, State) and item.shape == ():
            singles.append(item)
        else:
            overlays.append(Overlay((item,)) if isinstance(item, State) else Overlay(tuple(item.states), "loop"))
    overlays += [Overlay(tuple(singles), join)] if singles else []
    for states, joined in overlays:
        for state in states:
            if state.fluid != fluid:
                raise ValueError(
                    f"a state of {state.fluid!r} does not belong on a diagram of {fluid!r}; pass that fluid"
                )
        if joined and (designs := math.prod(states[0].shape)) > _MOST_DESIGNS:
            raise ValueError(f"a sweep of {designs} cycles is too much to draw; the most is {_MOST_DESIGNS}")
    return overlays


def _leg(window: Window, start: dict[str, float], end: dict[str, float]) -> Array:
    """An isobar, an isotherm, a throttle, or else a machine whose entropy changes evenly with log p."""
    same_p, same_T = (math.isclose(start[name], end[name], rel_tol=1e-9) for name in "pT")
    throttled = abs(end["h"] - start["h"]) < _THROTTLE * start["T"] * abs(end["s"] - start["s"])
    first, second = ("p", "h") if same_p or throttled else ("T" if same_T else "p", "s")

    def states_at(t: Array) -> State:
        inputs = {first: start[first] * (end[first] / start[first]) ** t}
        inputs[second] = start[second] + t * (end[second] - start[second])
        return window.fluid.state(**inputs, errors="nan")

    return follow(window, states_at, np.linspace(0, 1, 20))[0][1:-1]


def joining_lines(window: Window, overlay: Overlay) -> list[Array]:
    """One for each valid design. It runs straight where the model has no states."""
    if not overlay.join or len(overlay.states) < 2:
        return []
    states = overlay.states + overlay.states[: overlay.join == "loop"]
    columns = np.broadcast_arrays(*(np.ma.filled(getattr(state, x), np.nan) for state in states for x in "phsT"))
    designs = np.stack(columns, axis=-1).reshape(-1, len(states), 4)
    dots = np.stack([window.points(state).reshape(-1, 2) for state in states], axis=1)
    lines = []
    for design, ends in zip(designs, dots, strict=True):
        valid = np.isfinite(design).all(axis=1)
        if valid.sum() > 1:
            corners = [dict(zip("phsT", corner, strict=True)) for corner in design[valid]]
            legs = (_leg(window, *pair) for pair in itertools.pairwise(corners))
            line = np.vstack([ends[valid][0], *itertools.chain(*zip(legs, ends[valid][1:], strict=True))])
            lines.append(line[np.isfinite(line).all(axis=1)])
    return lines
