"""The lines of constant RH, wet bulb, enthalpy and volume: which to draw, and where they run."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..._base.codes import Status
from ..._base.units import Unit
from ..._humid_air.constants import T_TRIPLE
from ..._runtime.arrays import Array, values_of
from .._display import Units
from .._levels import Lines
from .._window import inside
from .window import ICE_POINT, AirWindow, round_step

FAMILIES = ("RH", "T_wb", "h", "v")
_SPACING = {"T_wb": 44.0, "h": 36.0, "v": 44.0}  # the least between labelled lines, in points
_CLOSEST = 6.5  # points between any two lines of a family
_EMPTY = 0.22  # a share of the air in view that is too large to go without a line of RH
_LOW_RH = np.outer(10.0 ** -np.arange(2, 8), [5, 2, 1]).ravel()
_LEAST_AIR = 0.005  # the share of the window that must be short of saturation
_POINTS = 200


class AirLine(NamedTuple):
    name: str
    value: float
    is_minor: bool
    """It lies between labelled lines, and needs no label."""
    states: Array
    """Rows of T and W."""


def requested_lines(lines: Lines) -> dict[str, Array | None]:
    """The values of each family, or None for round ones."""
    if not isinstance(lines, Mapping):
        lines = dict.fromkeys(FAMILIES if lines is None else [lines] if isinstance(lines, str) else lines)
    for name in lines:
        if name not in FAMILIES:
            raise ValueError(f"a psychrometric chart has no lines of {name!r}; choose from {', '.join(FAMILIES)}")
    return {name: None if x is None else np.unique(values_of(name, x)) for name, x in lines.items()}


def multiples(step: float, values: Array) -> Array:
    """Those within the range of the values."""
    return step * np.arange(np.ceil(np.nanmin(values) / step), np.floor(np.nanmax(values) / step) + 1)


def fine_step(step: float, least: float) -> float:
    """The finest round part of a round step that is not below `least`."""
    parts = {"1": (10, 5, 2), "2": (10, 4, 2), "5": (10, 5)}[f"{step:.0e}"[0]]
    return step / next((n for n in parts if step / n >= least), 1)


def _round_RH(RH: Array, size: Array) -> Array:
    """Tenths, but fewer where they would crowd the saturation curve, and lower ones too for hot air."""
    in_view = RH[np.isfinite(RH)]
    if 0 < np.ptp(in_view) < 0.6 and in_view.max() < 4 * in_view.min():  # a close-up
        return multiples(round_step(np.ptp(in_view) / 12), in_view)
    last_gap = ((RH > 0.8) & (RH < 0.9)).mean() * size[0]
    values = [tenths / 10 for tenths in range(1, 10)]
    if last_gap < _CLOSEST and (in_view > 0.9).any():
        values = [0.1, 0.2, 0.3, 0.4, 0.6, 0.8] if last_gap > _CLOSEST / 2 else [0.1, 0.2, 0.3, 0.5]
    for value in _LOW_RH:
        if (in_view < min(values)).mean() > _EMPTY:
            values.append(value)
    return np.sort(values)


def _round_levels(name: str, sample: Any, size: Array, unit: Unit) -> tuple[Array, Array]:
    """The values of the labelled lines and of those between them, spaced for Axes of this size in points."""
    if name == "RH":
        return _round_RH(sample.RH, size), np.empty(0)
    values = unit.from_SI(getattr(sample, name))
    slopes = np.hypot(*np.gradient(values, *(size[::-1] / values.shape)))
    if np.isnan(slopes).all():
        return np.empty(0), np.empty(0)
    typical, steep = np.nanpercentile(slopes, [50, 90])
    step = round_step(max(typical * _SPACING[name], steep * 2 * _CLOSEST))
    least = {"T_wb": steep * _CLOSEST, "h": step, "v": steep * 3 * _CLOSEST}[name]
    levels = multiples(fine_step(step, least), values)
    is_labelled = abs(levels / step - np.round(levels / step)) < 1e-6
    levels = unit.to_SI(levels)
    if name == "T_wb":  # the line of 0 degC is that of a wet wick, which the model has only from 0.01 degC on
        levels[abs(levels - ICE_POINT) < 1e-6] = T_TRIPLE if step * unit.scale > 0.5 else ICE_POINT
    return levels[is_labelled], levels[~is_labelled]


def trace(window: AirWindow, name: str, value: float) -> Array:
    """Rows of T and W along one line, up to saturation or to the top of the window."""
    (T_low, W_low), (T_high, W_high) = window.low, window.high
    if name == "RH":
        T_start, T_end = window.props("T", RH=value, W=[W_low, W_high])
        T = np.linspace(np.fmax(T_low, T_start), np.fmin(T_high, T_end), _POINTS)
        states = np.column_stack([T, window.props("W", T=T, RH=value)])
    else:
        W_hot, W_cold = window.props("W", T=[T_high, T_low], **{name: value})
        W_saturated = window.props("W", RH=1.0, **{name: value})
        W = np.linspace(np.fmax(W_low, W_hot), np.nanmin([W_high, W_cold, W_saturated]), _POINTS)
        states = np.column_stack([window.props("T", W=W, **{name: value}), W])
    return states[inside(window.points(states).round(6))]


def trace_lines(window: AirWindow, requested: dict[str, Array | None], size: Array, units: Units) -> list[AirLine]:
    """Every line in view. One whose value the caller gave must be in view."""
    sample, lines = window.sample(), []
    if (sample.status == Status.OK).mean() < _LEAST_AIR:
        raise ValueError("nearly all the air within these limits would be fog; give T in K and W in kg/kg")
    for name, given in requested.items():
        labelled, minor = _round_levels(name, sample, size, units[name]) if given is None else (given, np.empty(0))
        for values, is_minor in (labelled, False), (minor, True):
            for value in values.tolist():
                states = trace(window, name, value)
                if len(states) > 1 and np.ptp(window.points(states), axis=0).max() > 1e-3:
                    lines.append(AirLine(name, value, is_minor, states))
                elif given is not None:
                    advice = "RH is a fraction from 0 to 1" if name == "RH" and value > 1 else "give it in SI units"
                    raise ValueError(f"the line {name} = {value:g} does not cross this chart; {advice}")
    return lines
