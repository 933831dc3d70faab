"""The pressure of a chart, and the part of the plane of T and W that it shows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ... import humid_air
from ..._base.units import ATMOSPHERE
from ..._humid_air.constants import P_OF_DENSE_AIR, T_MAX, T_MIN, T_MIN_OF_DENSE_AIR, W_MAX
from ..._runtime.arrays import Array, values_of
from .._display import Units
from .._window import Limits

ICE_POINT = 273.15
_USUAL_SPAN, _USUAL_W = 50.0, 0.03  # K from the ice point, and kg/kg: ASHRAE's chart no. 1
_MARGIN = 0.06  # of the window, around the states shown
_WEATHER = 0.05  # how far a state's pressure may be from the chart's; its RH is misread by the same share


class AirWindow(NamedTuple):
    p: float
    low: Array
    high: Array
    """The corners, each as T and W in SI units."""

    def props(self, names: str | tuple[str, ...], **inputs: Any) -> Any:
        """Properties at the chart's pressure, and NaN where there is no such air."""
        return humid_air.props(names, p=self.p, errors="nan", **inputs)

    def points(self, states: Array) -> Array:
        """Turn rows of T and W into points from 0 to 1 across the Axes."""
        return (states - self.low) / (self.high - self.low)

    def sample(self) -> humid_air.HumidAirState:
        """The states on an even grid, with a row for each W."""
        T, W = np.linspace(self.low, self.high, 120).T
        return humid_air.state(p=self.p, T=T, W=W[:, None], errors="nan")


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is not below `least`."""
    steps = 10.0 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10])
    return float(steps[steps >= least * (1 - 1e-9)][0])


def _one_number(name: str, value: Any, role: str) -> float:
    values = values_of(name, value)
    if values.size != 1 or not np.isfinite(values).all():
        raise ValueError(f"{role} must be one finite number, not {value!r:.60}")
    return values.item()


def chart_pressure(p: Any, altitude: Any, of_states: Array) -> float:
    """The pressure that was asked for, or else that of the states, or else one atmosphere."""
    if p is not None and altitude is not None:
        raise ValueError("give the pressure p or the altitude, not both")
    if altitude is not None:
        p = humid_air.pressure_at_altitude(_one_number("altitude", altitude, "the altitude"))
    elif p is None:
        p = np.median(of_states) if of_states.size else ATMOSPHERE
    p = _one_number("p", p, "the pressure")
    humid_air.state(p=p, T=ICE_POINT, W=0.0)  # for its error, if this pressure is out of range
    if (strays := of_states[abs(of_states / p - 1) > _WEATHER]).size:
        raise ValueError(
            f"a state at {strays[0]:g} Pa does not belong on a chart for {p:g} Pa; the two may differ by {_WEATHER:.0%}"
        )
    return p


def _given_ends(limits: Limits) -> dict[str, Array]:
    """The low and the high end of each axis, with NaN for one that is left to choose."""
    given = {"T": np.full(2, np.nan), "W": np.full(2, np.nan)}
    if not isinstance(limits, Mapping | None):
        raise TypeError(f"limits must name its axes, as in {{'T': (273.15, 323.15)}}, not {limits!r:.60}")
    for name, ends in (limits or {}).items():
        if name not in given:
            raise ValueError(f"the axes of a psychrometric chart are T and W, so it has no limits of {name!r}")
        if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
            raise ValueError(f"the limits of {name} must be a low and a high value (or None), not {ends!r}")
        given[name][:] = [np.nan if end is None else _one_number(name, end, f"a limit of {name}") for end in ends]
    return given


def _ends(name: str, given: Array, usual: Array, shown: Array, bounds: tuple[float, float], units: Units) -> Array:
    """The usual ends, moved out to round values that hold the states shown, unless the caller gave others."""
    unit, held = units[name], np.r_[usual, shown]
    margin, step = _MARGIN * np.ptp(held), round_step(np.ptp(held) / unit.scale / 25)
    low, high = unit.from_SI(np.array([(shown - margin).min(initial=usual[0]), (shown + margin).max(initial=usual[1])]))
    rounded = unit.to_SI(step * np.array([np.floor(low / step + 1e-6), np.ceil(high / step - 1e-6)]))
    ends = np.where(np.isnan(given), rounded.clip(*bounds), given)
    if not bounds[0] <= ends[0] < ends[1] <= bounds[1]:
        raise ValueError(
            f"the limits of {name} must rise, and lie from {bounds[0]:g} to {bounds[1]:g} "
            f"{'K' if name == 'T' else 'kg/kg'}; they are {ends[0]:g} and {ends[1]:g}"
        )
    return ends


def choose_window(p: float, shown: Array, limits: Limits, units: Units) -> AirWindow:
    """`shown` has a row of T and W for each state that the window should hold."""
    given, T_min = _given_ends(limits), T_MIN_OF_DENSE_AIR if p > P_OF_DENSE_AIR else T_MIN
    T_usual = np.array([ICE_POINT, ICE_POINT + _USUAL_SPAN])
    if given["T"][0] >= T_usual[1] or given["T"][1] <= T_usual[0]:
        T_usual = np.array([np.nanmax(given["T"]) - _USUAL_SPAN, np.nanmin(given["T"]) + _USUAL_SPAN])
    T = _ends("T", given["T"], T_usual, shown[:, 0], (T_min, T_MAX), units)

    # A hotter chart goes to wetter air, as the handbook's do. No chart need go above saturation at its highest T.
    W_usual = _USUAL_W * ATMOSPHERE / p * max((T[1] - ICE_POINT) / _USUAL_SPAN, 1.0) ** 2
    W_saturated = humid_air.props("W", T=T[1], p=p, RH=1.0, errors="nan")
    W_low = np.fmax(given["W"][0], 0.0)
    W_high = max(np.nanmin([W_usual, W_saturated, W_MAX]), 2 * W_low)
    W_shown = shown[(shown[:, 0] >= T[0]) & (shown[:, 0] <= T[1]), 1]
    W = _ends("W", given["W"], np.array([0.0, W_high]), W_shown, (0.0, W_MAX), units)
    return AirWindow(p, *np.column_stack([T, W]))
