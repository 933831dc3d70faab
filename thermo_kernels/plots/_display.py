"""How each quantity is shown: its unit, symbol and colour."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._api.tables.choice_of_units import chosen_units
from .._api.tables.digits import with_signs
from .._base.units import Unit, unit_of
from .._base.wording import either

Units = dict[str, Unit]
UnitChoice = str | Mapping[str, str] | Callable[[str], Unit]
"""The name of a system, or a unit by property. The command line passes a function, which gives each quantity's unit."""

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


def unit_system(choice: UnitChoice, atmosphere: Any) -> Units:
    """The unit of each quantity on a diagram. What a mapping leaves out is metric."""
    if not callable(choice):
        choice = chosen_units({"system": "metric", **choice} if isinstance(choice, Mapping) else choice, atmosphere)
    return {name: choice(name)._replace(label=with_signs(choice(name).label)) for name in COLORS}


def with_gauge_note(note: str, units: Units) -> str:
    """Add the pressure from which a gauge unit counts, if the diagram has one."""
    if not (unit := units["p"]).shift:
        return note
    absolute = unit_of("p", "ip" if unit.label == "psig" else "metric")
    return "; ".join(
        filter(None, [note, f"gauge zero at {number(absolute.from_SI(unit.to_SI(0.0)))} {absolute.label}"])
    )


def heading(name: str, units: Units) -> str:
    symbol = r"$\gamma_s$" if name == "gamma_s" else name
    return f"{symbol} [{units[name].label}]" if units[name].label else symbol


def axis_title(name: str, units: Units) -> str:
    return f"{_AXIS_NAMES[name]} {heading(name, units)}"


def number(value: float, digits: int = 6) -> str:
    """Short, without the rounding noise of a unit conversion."""
    value = float(f"{value:.{digits}g}") if abs(value) > 1e-9 else 0.0
    return np.format_float_positional(value, trim="-").replace("-", "\N{MINUS SIGN}")


def place_in_words(T: float, p: float, units: Units) -> str:
    """Such as '30.98 °C, 7377 kPa'. Near absolute zero a Celsius temperature needs more digits."""
    T_shown = units["T"].from_SI(T)
    extra_digits = max(round(np.log10(max(abs(T_shown) * units["T"].scale / T, 1.0))), 0)
    return (
        f"{number(T_shown, 4 + extra_digits)} {units['T'].label}, {number(units['p'].from_SI(p), 4)} {units['p'].label}"
    )


def check_the_units() -> str:
    """The advice for a value that misses the diagram."""
    return either(python="give values in SI units", command="give each value its unit, as in 20C or 5bar")
