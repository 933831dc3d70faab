"""How each quantity is shown: its unit, symbol and colour."""

from collections.abc import Callable

import numpy as np

from .._api.tables.digits import with_signs
from .._base.units import SYSTEMS, Unit, unit_of

Units = dict[str, Unit]
UnitChoice = str | Callable[[str], Unit]
"""The name of a system. The command line passes a function instead, which gives each quantity's unit."""

_AXIS_NAMES = {"T": "Temperature", "p": "Pressure", "h": "Enthalpy", "s": "Entropy"}

COLORS = {
    "T": "#c0392b",
    "p": "#7b4fa3",
    "v": "#2e8b57",
    "h": "#b9770e",
    "s": "#2471a3",
    "Q": "#666666",
    "Z": "#008b8b",
    "a": "#8c564b",
    "gamma_s": "#c2409a",
}
OVERLAY_COLORS = ("#e8590c", "#0b7285", "#a61e4d", "#5c940d")


def unit_system(choice: UnitChoice) -> Units:
    if not callable(choice) and str(choice).casefold() not in SYSTEMS:
        raise ValueError(f"units must be 'si', 'metric' (degC, kPa, kJ/kg) or 'ip' (inch-pound), not {choice!r}")
    units = {name: choice(name) if callable(choice) else unit_of(name, choice.casefold()) for name in COLORS}
    return {key: unit._replace(label=with_signs(unit.label)) for key, unit in units.items()}


def heading(name: str, units: Units) -> str:
    symbol = r"$\gamma_s$" if name == "gamma_s" else name
    return f"{symbol} [{units[name].label}]" if units[name].label else symbol


def axis_title(name: str, units: Units) -> str:
    return f"{_AXIS_NAMES[name]} {heading(name, units)}"


def number(value: float, digits: int = 6) -> str:
    """Short, without the rounding noise of a unit conversion."""
    value = float(f"{value:.{digits}g}") if abs(value) > 1e-9 else 0.0
    return np.format_float_positional(value, trim="-").replace("-", "\N{MINUS SIGN}")
