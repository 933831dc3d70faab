"""The states and processes that a caller lays over a chart."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ... import humid_air
from ..._runtime.arrays import Array
from .._overlay import JOINS

_SATURATED = 1 - 1e-6  # an RH


class Mark(NamedTuple):
    """A single state, or an array of states."""

    name: str
    is_single: bool
    rows: Array
    """T, W and p of each valid state."""


def _is_group(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _mark(state: Any, name: str) -> Mark:
    if _is_group(state):
        raise TypeError(f"the name {name!r} must have one state or one array of states; put several paths in a list")
    if not isinstance(state, humid_air.HumidAirState):
        raise TypeError(f"states takes results of humid_air.state, or lists or dicts of them, not {state!r:.60}")
    rows = np.column_stack([np.ravel(np.ma.filled(x, np.nan)) for x in (state.T, state.W, state.p)])
    return Mark(name, state.shape == (), rows[np.isfinite(rows).all(axis=1)])


def _groups(given: Any, numbers: Iterator[int]) -> Iterator[list[Mark]]:
    if isinstance(given, Mapping):
        yield [_mark(state, str(name)) for name, state in given.items()]
        return
    marks = []
    for item in given if _is_group(given) else [given]:
        if _is_group(item):
            yield from _groups(item, numbers)
        else:
            mark = _mark(item, "")
            marks.append(mark._replace(name=str(next(numbers))) if mark.is_single else mark)
    yield marks


def groups_of(states: Any, join: str | None) -> list[list[Mark]]:
    """One group for each list and each dict. The single states of lists are numbered through all of them."""
    if join not in JOINS:
        raise ValueError(f"join must be 'path', 'loop' or None, not {join!r}")
    if isinstance(states, humid_air.HumidAirState):
        return [[_mark(states, "")]]
    return [] if states is None else [marks for marks in _groups(states, itertools.count(1)) if marks]


def split_off_clouds(marks: list[Mark], join: str | None) -> tuple[list[Mark], list[Mark]]:
    """The marks of a group's process, and its clouds. An array between two joined states is part of the process."""
    singles = [i for i, mark in enumerate(marks) if mark.is_single]
    in_process = range(singles[0], singles[-1] + 1) if join and singles else singles
    return [marks[i] for i in in_process], [mark for i, mark in enumerate(marks) if i not in in_process]


def joining_line(marks: list[Mark], join: str | None) -> Array:
    """Rows of T and W through the states.

    Each leg is straight in h and W, as the mixing of two streams is. Between saturated states it follows saturation.
    """
    rows = np.concatenate([np.empty((0, 3)), *(mark.rows for mark in marks)])
    if not join or len(rows) < 2:
        return np.empty((0, 2))
    rows = np.vstack([rows, rows[: int(join == "loop")]])
    h, RH = humid_air.props(("h", "RH"), T=rows[:, 0], W=rows[:, 1], p=rows[:, 2], errors="nan")
    corners, share = np.column_stack([rows, h]), np.linspace(0, 1, 24)[:, None]
    T, W, p, h = np.moveaxis(corners[:-1, None] + share * np.diff(corners, axis=0)[:, None], -1, 0)
    along_saturation = np.minimum(RH[:-1], RH[1:])[:, None] > _SATURATED
    T = np.where(along_saturation, T, humid_air.props("T", h=h, W=W, p=p, errors="nan"))
    W = np.where(along_saturation, humid_air.props("W", T=T, RH=1.0, p=p, errors="nan"), W)
    line = np.vstack([np.column_stack([T.ravel(), W.ravel()]), rows[-1:, :2]])
    return line[np.isfinite(line).all(axis=1)]  # so it runs straight through fog
