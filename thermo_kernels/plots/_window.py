"""The part of a fluid's surface that a diagram shows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from .._api.substance import limits_of
from .._runtime.arrays import Array

AXES = {"ph": ("h", "p"), "ts": ("s", "T"), "hs": ("s", "h")}


class Window(NamedTuple):
    """Points on it are rows of (x, y), which run from 0 to 1 across the Axes."""

    fluid: Fluid
    names: tuple[str, str]
    low: Array
    high: Array
    """The corners in SI units, but with the logarithm of a pressure."""
    p_low: float
    p_high: float
    T_low: float
    T_high: float
    """The pressures and temperatures of interest, which default lines span."""

    def points(self, states: State) -> Array:
        return (_coordinates(self.names, states) - self.low) / (self.high - self.low)

    def values(self, points: Array) -> dict[str, Array]:
        """The two properties at these points, in SI units."""
        x, y = np.moveaxis(self.low + points * (self.high - self.low), -1, 0)
        return {self.names[0]: x, self.names[1]: np.exp(y) if self.names[1] == "p" else y}

    def sample(self, columns: int, rows: int) -> tuple[Array, State]:
        """An even grid of points, and the states there."""
        points = np.stack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows)), axis=-1)
        return points, self.fluid.state(**self.values(points), errors="nan")


def _coordinates(names: tuple[str, str], states: State) -> Array:
    x, y = (np.ma.filled(getattr(states, name), np.nan) for name in names)
    return np.stack([x, np.log(y) if names[1] == "p" else y], axis=-1)


def inside(points: Array) -> Any:
    return ((points >= 0) & (points <= 1)).all(axis=-1)


def saturation_pressures(fluid: Fluid, p_low: float) -> Array:
    """Up to the top of the dome, closer together where it flattens."""
    top = min(limits_of(fluid).p_dome, fluid.p_max)
    return top * (max(p_low, limits_of(fluid).p_sat_min) / top) ** (np.linspace(1, 0, 300) ** 3)


def choose_window(fluid: Fluid, kind: str, shown: Sequence[State]) -> Window:
    """The dome from below one atmosphere, gas well past the critical point, and all the states shown."""
    if str(kind).casefold().replace("-", "") not in AXES:
        raise ValueError(f"kind must be 'ph', 'Ts' or 'hs', not {kind!r}")
    names = AXES[kind.casefold().replace("-", "")]
    p, T = (np.concatenate([[], *(np.ma.filled(getattr(x, name), np.nan).ravel() for x in shown)]) for name in "pT")
    p_floor = max(limits_of(fluid).p_sat_min, min(fluid.p_critical / 100, 4e4))
    p_low = np.nanmin(p / 1.5, initial=p_floor)
    p_high = np.nanmax(p * 1.3, initial=np.clip(fluid.p_max, 1.25 * fluid.p_critical, 3 * fluid.p_critical))
    T_high = min(np.nanmax(T, initial=1.4 * fluid.T_critical), fluid.T_max)
    dome = fluid.state(p=saturation_pressures(fluid, p_low)[:, None], Q=[0.0, 1.0], errors="nan")
    # At the lowest pressure, hot gas would squeeze the dome into the left of an entropy axis.
    hot = fluid.state(T=T_high, p=[p_low if names[1] == "p" else np.sqrt(p_low * fluid.p_critical)], errors="nan")
    seen = np.concatenate([_coordinates(names, states).reshape(-1, 2) for states in (dome, hot, *shown)])
    low, high = np.nanmin(seen, axis=0), np.nanmax(seen, axis=0)
    margin = 0.04 * (high - low)
    low, high = low - margin * [1, names[1] == "h" or bool(shown)], high + margin * [1, bool(shown)]
    if names[1] == "p":
        low[1], high[1] = np.log([p_low, p_high])
    return Window(fluid, names, low, high, p_low, p_high, float(np.nanmin(dome.T)), T_high)
