"""Axes that take the points of a window."""

from typing import Any, NamedTuple

from .._runtime.arrays import Array
from ._display import Units
from ._window import Window


class Canvas(NamedTuple):
    ax: Any
    window: Window
    units: Units

    def data(self, points: Array) -> list[Array]:
        return [self.units[name].from_SI(values) for name, values in self.window.values(points).items()]

    def plot(self, points: Array, **style: Any) -> Any:
        return self.ax.plot(*self.data(points), **style)[0]
