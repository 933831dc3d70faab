"""Which lines a diagram draws: the caller's choice, or round values that suit the fluid."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._api.state import State
from .._base.units import Unit
from .._runtime.arrays import Array, values_of
from ._display import COLORS
from ._gauge import round_gauge_pressures
from ._tracing import CONTOURED, REGIONS, regions_of
from ._window import AXES, Window, inside

Lines = str | Iterable[str] | Mapping[str, Any] | None

_USUAL = {("h", "p"): ("T", "s", "v", "Q"), ("s", "T"): ("p", "h", "Q"), ("s", "h"): ("p", "T", "Q")}
# The least distance between the lines of a family, in printer's points.
_SPACING = {"T": 12.0, "s": 14.5, "h": 19.0, "p": 15.0, "v": 30.0}
_SPACING_ON = {AXES["ph"]: {"T": 6.5}, AXES["hs"]: {"p": 22.0}}
_OTHER_SPACING, _LABEL_SPACING, _SPACING_IN_THE_DOME = 17.0, 11.0, 42.0
_LOWEST_ISOBAR = 1e-3  # of the window's lowest saturation pressure; a heavy gas's corner holds many decades more
_HIGHEST_ISOBAR = 4.6  # of pc, which is 100 MPa for steam and 30 MPa for CO2; many equations go twenty times as far
_ONE_MORE_ISOBAR = 1.5  # room for a round pressure above that of the highest marked state
_LEAST_SHARE_WITH_LINES = 1 / 3  # of the states in view; limits that leave less have asked for the extreme pressures
_NEAR_CRITICAL_T = 1.08  # of Tc; here the isobars of a gas cooler or a supercritical boiler lie farthest apart
_NEAR_CRITICAL_SPACING = 25.0  # points; wider than usual, because they draw together on either side
_NEAR_CRITICAL_RUNGS = (1, 5, 2, 3, 1.5, 8, 4, 6, 1.2, 2.5, 9, 7)  # the roundest first
_COARSE_ISOTHERMS = 0.04  # of Tc; labelled ones farther apart get thin ones between them
_MOST_LINES = 50
_RUNGS = ([1.0], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 5, 7], [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8])


def requested_lines(lines: Lines, axes: tuple[str, str]) -> dict[str, Array | None]:
    """Each family's values in SI units, or None for the default ones."""
    if lines is None:
        lines = _USUAL[axes]
    if not isinstance(lines, Mapping):
        lines = dict.fromkeys([lines] if isinstance(lines, str) else lines)
    for name in lines:
        if name not in COLORS:
            raise ValueError(f"there are no lines of constant {name!r}; choose from {', '.join(COLORS)}")
    return {name: None if x is None else np.unique(values_of(name, x)) for name, x in lines.items()}


class Level(NamedTuple):
    value: float
    regions: Collection[str] = REGIONS
    """Where it is drawn."""
    is_minor: bool = False
    """It lies between labelled lines, and needs no label."""


class _Field(NamedTuple):
    """One property across one region of the page, in the unit shown."""

    low: float
    high: float
    slope: float
    """Its change per printer's point, where it is fairly steep."""

    def step(self, spacing: float, factors: Sequence[float] = (1, 2, 5, 10)) -> float:
        """The least round one that leaves so many points between lines."""
        least = max(self.slope * spacing, (self.high - self.low) / _MOST_LINES)
        steps = 10.0 ** np.floor(np.log10(least)) * np.array(factors)
        return float(steps[steps >= least * (1 - 1e-9)][0])

    def wider_step(self, step: float, spacing: float) -> float:
        """The same among the multiples of a step."""
        factors = (1, 2, 4, 10, 20) if f"{step:.1e}".startswith(("2.5", "5")) else (1, 2, 5, 10, 20, 50)
        return step * next((n for n in factors if n * step >= self.slope * spacing), factors[-1])

    def multiples(self, step: float) -> Array:
        return step * np.arange(np.ceil(self.low / step), np.floor(self.high / step) + 1)


def _is_multiple(values: Any, step: float) -> Any:
    return abs(values / step - np.round(values / step)) < 1e-6


def _field(values: Array, where: Array, size: Array, tails: tuple[float, float] = (0, 100)) -> _Field | None:
    values = np.where(where, values, np.nan)
    slopes = np.hypot(*np.gradient(values, *(size[::-1] / values.shape)))
    if not (slopes > 0).any():
        return None
    low, high = np.nanpercentile(values, tails)
    return _Field(low, high, np.nanpercentile(slopes[slopes > 0], 60))


def _ladder(field: _Field, spacing: float) -> Array:
    """For a field of logarithms: as many rungs to a decade as have room, or even steps over less than one."""
    if field.high - field.low < 0.7:
        linear = _Field(10**field.low, 10**field.high, field.slope * np.log(10) * 10**field.high)
        return linear.multiples(linear.step(spacing))
    room = min(1 / (field.slope * spacing), _MOST_LINES / (field.high - field.low))
    rungs = max((rungs for rungs in _RUNGS if len(rungs) <= max(room, 1)), key=len)
    values = np.outer(10.0 ** np.arange(np.floor(field.low), np.ceil(field.high)), rungs).ravel()
    return values[(values >= 10**field.low) & (values <= 10**field.high)]


def _logarithmic_levels(window: Window, name: str, values: Array, gas_only: bool) -> list[Level]:
    if name == "v":
        return [Level(v, ("gas",) if gas_only and window.names == AXES["ph"] else ("gas", "wet")) for v in values]
    # Below the critical pressure, the liquid's isobars all hug the saturation line.
    return [Level(p, REGIONS if p > window.fluid.p_critical else ("gas", "wet")) for p in values]


def within_usual_pressures(window: Window, sample: State, isobars: Array | None) -> Window:
    """The window with its default lines kept to the pressures of practice, and to any isobars that the caller gave."""
    if window.names[1] == "p":
        return window
    given = np.empty(0) if isobars is None else isobars[isobars > 0]
    floor = given.min(initial=_LOWEST_ISOBAR * window.p_low)
    ceiling = given.max(initial=max(_HIGHEST_ISOBAR * window.fluid.p_critical, _ONE_MORE_ISOBAR * window.p_high))
    usual, p = window._replace(p_floor=floor, p_ceiling=ceiling), sample.p[sample.status == 0]
    return usual if usual.spans(p).mean() > _LEAST_SHARE_WITH_LINES else window


def _with_supercritical_isobars(window: Window, isobars: Array, size: Array, unit: Unit) -> Array:
    """Add round isobars above the critical pressure where they have room, for they fan out above the dome."""
    fluid = window.fluid
    lowest = abs(unit.from_SI(fluid.p_critical))
    values = np.outer(_NEAR_CRITICAL_RUNGS, 10.0 ** (np.floor(np.log10(lowest)) + np.arange(2))).ravel()
    candidates = unit.to_SI(np.sign(unit.scale) * values)
    candidates = candidates[(candidates > fluid.p_critical) & (candidates < _HIGHEST_ISOBAR * fluid.p_critical)]
    p = np.r_[isobars, candidates]
    points = window.points(fluid.state(T=_NEAR_CRITICAL_T * fluid.T_critical, p=p, errors="nan"))
    chosen = list(range(len(isobars)))
    for index in range(len(isobars), len(p)):
        distances = abs(points[chosen, 0] - points[index, 0]) * size[0]
        if inside(points[index]) and not (distances < _NEAR_CRITICAL_SPACING).any():
            chosen.append(index)
    return np.sort(p[chosen])


def default_levels(window: Window, sample: State, size: Array, name: str, unit: Unit) -> list[Level]:
    """Round in the unit shown, and spaced for where they are read. `sample` covers a window of this size in points."""
    is_gauge = name == "p" and bool(unit.shift)
    regions, values = regions_of(sample), getattr(sample, name)
    values = np.where(window.spans(sample.p), values, np.nan)
    if not is_gauge and name != "Q":  # the logarithm needs absolute pressures, and the steps of Q are fractions
        values = unit.from_SI(values)
    spacing = (_SPACING | _SPACING_ON.get(window.names, {})).get(name, _OTHER_SPACING)
    in_gas = name != "Q" and regions["gas"].mean() > 0.1  # limits may leave little of it in view
    read_in = regions["gas"] if in_gas else sample.status == 0
    # The tails of a and gamma_s, in dense gas, would take all the lines.
    tails = (1, 88) if name in ("a", "gamma_s") else (0.1, 99.9)
    if not (field := _field(np.log10(values) if name in ("p", "v") else values, read_in, size, tails)):
        return []
    if name in ("p", "v"):
        gap = max(field.slope * spacing, (field.high - field.low) / _MOST_LINES)
        rungs = round_gauge_pressures(unit, 10**field.low, 10**field.high, gap) if is_gauge else _ladder(field, spacing)
        levels = unit.to_SI(rungs)
        if name == "p" and window.names == AXES["ts"]:
            levels = _with_supercritical_isobars(window, levels, size, unit)
        return _logarithmic_levels(window, name, levels, in_gas)
    step = field.step(spacing, (1, 2, 2.5, 5, 10)) if name == "s" else field.step(spacing)
    if name == "Q":
        whole_dome = field.high - field.low > 0.9 and window.names != AXES["hs"]
        return [Level(Q) for Q in field.multiples(0.1 if whole_dome else min(step, 0.2)).round(9) if 0 < Q < 1]
    if name in CONTOURED:
        return [Level(value) for value in unit.to_SI(field.multiples(step))]
    if name == "T" and window.names == AXES["hs"] and in_gas:  # in its dome, a pure fluid's isotherms are its isobars
        return [Level(T, ("gas",)) for T in unit.to_SI(field.multiples(step))]
    everywhere = field._replace(low=np.nanmin(values), high=np.nanmax(values)).multiples(step)
    if name == "T":
        labelled = field.wider_step(step, _LABEL_SPACING)
        major = _is_multiple(everywhere, labelled)
        minor = everywhere[~major & (labelled * unit.scale > _COARSE_ISOTHERMS * window.fluid.T_critical)]
        return [
            *map(Level, unit.to_SI(everywhere[major])),
            *(Level(T, ("gas", "wet"), True) for T in unit.to_SI(minor)),
        ]
    # Lines close enough to trace a machine in the gas would blacken the dome, so only some go on through it.
    wet = _field(values, regions["wet"], size)
    coarse = wet.wider_step(step, _SPACING_IN_THE_DOME) if wet and in_gas else step
    return [
        Level(unit.to_SI(x), REGIONS if _is_multiple(x, coarse) else ("gas", "liquid"))
        for x in everywhere
        if _is_multiple(x, coarse) or field.low <= x <= field.high
    ]
