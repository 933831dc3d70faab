"""Which lines a diagram draws: the caller's choice, or round values that suit the fluid."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._api.state import State
from .._base.codes import Phase
from .._base.extras import require
from .._base.units import Unit
from .._runtime.arrays import Array, values_of
from ._display import COLORS
from ._window import Window

Lines = str | Iterable[str] | Mapping[str, Any] | None

_USUAL = {("h", "p"): ("T", "s", "v", "Q"), ("s", "T"): ("p", "h", "Q"), ("s", "h"): ("p", "T", "Q")}


def requested_lines(lines: Lines, window: Window) -> dict[str, Array | None]:
    """Each family's values in SI units, or None for the default ones."""
    if lines is None:
        lines = _USUAL[window.names]
    if not isinstance(lines, Mapping):
        lines = dict.fromkeys([lines] if isinstance(lines, str) else lines)
    for name in lines:
        if name not in COLORS:
            raise ValueError(f"there are no lines of constant {name!r}; choose from {', '.join(COLORS)}")
    return {name: None if x is None else np.unique(values_of(name, x)) for name, x in lines.items()}


def _even(span: Array, most: int) -> Array:
    low, high = span
    values = require("matplotlib.ticker").MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return values[(values > low) & (values < high)]


def _ladder(span: Array, most: int) -> Array:
    low, high = span
    for rungs in ([1, 2, 5], [1, 3], [1]):
        values = np.outer(10.0 ** np.arange(-12, 13), rungs).ravel()
        values = values[(values >= low) & (values <= high)]
        if values.size <= most:
            break
    return values


def default_levels(window: Window, sample: State, name: str, unit: Unit) -> Array:
    """In SI units, and round in the unit shown. `sample` covers the window."""
    if name == "Q":
        return np.arange(1, 5) / 5 if window.names == ("s", "h") else np.arange(1, 10) / 10
    if name == "p":
        return unit.to_SI(_ladder(unit.from_SI(np.array([window.p_low, window.p_high])), 11))
    if name == "T":
        return unit.to_SI(_even(unit.from_SI(np.array([window.T_low, window.T_high])), 16))
    gas = (sample.phase == Phase.GAS) | (sample.phase == Phase.SUPERCRITICAL)
    values = getattr(sample, name)[sample.phase != Phase.UNKNOWN if name in ("h", "s") else gas]
    values = unit.from_SI(values[np.isfinite(values)])
    if not values.size:
        return values
    if name == "v":
        return unit.to_SI(_ladder(np.percentile(values, [1, 97]), 9))
    # The tails of a and gamma_s, in dense gas, would take all the lines.
    return unit.to_SI(_even(np.percentile(values, [1, 99] if name in ("h", "s", "Z") else [1, 88]), 14))
