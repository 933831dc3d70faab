"""The part of a fluid's surface that a diagram shows."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from .._api.substance import is_flashed_directly, limits_of
from .._base.wording import amount, span
from .._runtime.arrays import Array, values_of
from ._by_pressure import states_by_pressure
from ._display import check_the_units

AXES = {"ph": ("h", "p"), "ts": ("s", "T"), "hs": ("s", "h")}
_ICE_POINT = 273.15
_USUAL_T, _MOLLIER_T = 1.45, 1.66  # of Tc: transcritical CO2 is discharged at 170 degC, and steam is raised to 800
_GAS_TO_DOME = 0.62  # in enthalpy
_GAS_ABOVE_DOME = 1.2  # the most height above the critical point on T-s, in heights of the dome
_MOLLIER_Q = 0.75
Limits = Mapping[str, Any] | None


class Window(NamedTuple):
    """Points on it are rows of (x, y), which run from 0 to 1 across the Axes."""

    fluid: Fluid
    names: tuple[str, str]
    low: Array
    high: Array
    """The corners in SI units, but with the logarithm of a pressure."""
    p_low: float
    p_high: float
    T_high: float
    """The pressures and the top temperature of interest, which the tracing of lines must span."""
    p_floor: float = 0.0
    p_ceiling: float = np.inf
    """Lines end at these pressures."""

    @property
    def is_slow(self) -> bool:
        """Whether its two axes are a slow pair for the flash."""
        return self.names[1] != "p" and is_flashed_directly(self.fluid)

    def spans(self, p: Any) -> Any:
        """Whether lines are drawn at these pressures."""
        return (p >= self.p_floor) & (p <= self.p_ceiling)

    def points(self, states: State) -> Array:
        return (_coordinates(self.names, states) - self.low) / (self.high - self.low)

    def values(self, points: Array) -> dict[str, Array]:
        """The two properties at these points, in SI units."""
        x, y = np.moveaxis(self.low + points * (self.high - self.low), -1, 0)
        return {self.names[0]: x, self.names[1]: np.exp(y) if self.names[1] == "p" else y}

    def states(self, points: Array) -> State:
        """The states at these points. They are only approximate if the window `is_slow`."""
        values, y = self.values(points), self.names[1]
        if self.is_slow:
            return states_by_pressure(self.fluid, values["s"], y, values[y], self.p_low)
        return self.fluid.state(**values, errors="nan")

    def sample(self) -> State:
        """The states on an even grid, which is coarser where they are slow to find or to refuse."""
        is_coarse = self.names == AXES["hs"] or is_flashed_directly(self.fluid)
        columns, rows = (200, 150) if is_coarse else (360, 260)
        return self.states(np.stack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows)), axis=-1))


def _coordinates(names: tuple[str, str], states: State) -> Array:
    x, y = (np.ma.filled(getattr(states, name), np.nan) for name in names)
    return np.stack([x, np.log(y) if names[1] == "p" else y], axis=-1)


def inside(points: Array) -> Any:
    return ((points >= 0) & (points <= 1)).all(axis=-1)


def saturation_pressures(fluid: Fluid, p_low: float) -> Array:
    """Up to the top of the dome, closer together where it flattens."""
    top = min(limits_of(fluid).p_dome, fluid.p_max)
    count = 40 if is_flashed_directly(fluid) else 300  # without a fit, each saturated state costs a search
    return top * (max(p_low, limits_of(fluid).p_sat_min) / top) ** (np.linspace(1, 0, count) ** 3)


def axes_of(kind: str) -> tuple[str, str]:
    if (key := str(kind).casefold().replace("-", "")) not in AXES:
        raise ValueError(f"kind must be 'ph', 'Ts' or 'hs', not {kind!r}")
    return AXES[key]


def _lowest_pressure(fluid: Fluid) -> float:
    """Well below one atmosphere; lower still for a fluid whose condenser is under a vacuum."""
    at_ice_point = fluid.props("p", T=max(_ICE_POINT, fluid.T_min), Q=1.0, errors="nan")
    usual = np.nanmin([fluid.p_critical / 100, 4e4, np.maximum(at_ice_point, 500.0)])
    return float(max(limits_of(fluid).p_sat_min, usual))


def choose_window(fluid: Fluid, names: tuple[str, str], shown: Sequence[State], whole: bool = False) -> Window:
    """The dome, gas well past the critical point, and all the states shown.

    Unless it is to be `whole`, it leaves out a heavy fluid's hottest gas, and on h-s the liquid side as Mollier does.
    """
    mollier = names == AXES["hs"] and not whole
    p, T = (np.concatenate([[], *(np.ma.filled(getattr(x, name), np.nan).ravel() for x in shown)]) for name in "pT")
    p_low = np.nanmin(p / 1.5, initial=_lowest_pressure(fluid))
    p_high = np.nanmax(p * 1.3, initial=np.clip(fluid.p_max, 1.25 * fluid.p_critical, 3 * fluid.p_critical))
    dome = fluid.state(p=saturation_pressures(fluid, p_low)[:, None], Q=[0.0, 1.0], errors="nan")
    T_usual = (_MOLLIER_T if mollier else _USUAL_T) * fluid.T_critical
    if not whole:  # a heavy gas would take most of the page
        h_most = np.nanmax(dome.h) + _GAS_TO_DOME * (np.nanmax(dome.h) - np.nanmin(dome.h))
        T_usual = np.fmin(T_usual, fluid.props("T", p=p_low, h=h_most, errors="nan"))
    if names == AXES["ts"] and not whole:  # a high triple point, as of CO2, makes a low dome
        T_usual = np.fmin(T_usual, fluid.T_critical + _GAS_ABOVE_DOME * (fluid.T_critical - np.nanmin(dome.T)))
    T_high = min(np.nanmax(T, initial=T_usual), fluid.T_max)
    if mollier:
        dome = fluid.state(p=dome.p, Q=[_MOLLIER_Q, 1.0], errors="nan")
    # At the lowest pressure, hot gas would squeeze the dome into the left of an entropy axis.
    hot = fluid.state(T=T_high, p=[p_low if names[1] == "p" else np.sqrt(p_low * fluid.p_critical)], errors="nan")
    seen = np.concatenate([_coordinates(names, states).reshape(-1, 2) for states in (dome, hot, *shown)])
    low, high = np.nanmin(seen, axis=0), np.nanmax(seen, axis=0)
    margin = 0.04 * (high - low)
    low, high = low - margin * [1, names[1] == "h" or bool(shown)], high + margin * [1, bool(shown)]
    if names[1] == "p":
        low[1], high[1] = np.log([p_low, p_high])
    return Window(fluid, names, low, high, p_low, p_high, T_high)


def limited(window: Window, limits: Limits) -> Window:
    """With the caller's ends in place of its own."""
    corners = np.array([window.low, window.high])
    for name, ends in (limits or {}).items():
        if name not in window.names:
            raise ValueError(f"limits are for this diagram's axes, {' and '.join(window.names)}, not for {name!r}")
        if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
            raise ValueError(f"the limits of {name} must be a low and a high value (or None), not {ends!r}")
        for corner, end in zip(corners, ends, strict=True):
            if end is not None:
                value = values_of(name, end).item()
                if not np.isfinite(value) or (name == "p" and value <= 0):
                    rule = "finite and positive (above a vacuum)" if name == "p" else "finite"
                    raise ValueError(f"a limit of {name} must be {rule}, not {amount(name, value)}")
                corner[window.names.index(name)] = np.log(value) if name == "p" else value
    for name, low, high in zip(window.names, *corners, strict=True):
        if low >= high:
            low, high = np.exp([low, high]) if name == "p" else (low, high)
            raise ValueError(
                f"the limits of {name} must run from low to high, but are {span(name, low, high)}; {check_the_units()}"
            )
    window = window._replace(low=corners[0], high=corners[1])
    if window.names[1] == "p":
        return window._replace(p_low=np.exp(window.low[1]), p_high=np.exp(window.high[1]))
    return window._replace(T_high=window.high[1]) if window.names[1] == "T" and limits else window
