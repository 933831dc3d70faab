"""The arguments `units` and `atmosphere` of the functions that make tables."""

from collections.abc import Mapping
from typing import Any

from ..._base.quantities import QUANTITIES
from ..._base.units import SYSTEMS, ChosenUnits, checked_atmosphere, parse_unit
from ..._runtime.arrays import values_of

Units = str | Mapping[str, str]


def chosen_units(units: Units, atmosphere: Any) -> ChosenUnits:
    """From the name of a system, or from a mapping such as {'system': 'ip', 'p': 'psig'}."""
    choices = dict(units) if isinstance(units, Mapping) else {"system": units}
    if (system := str(choices.pop("system", "si")).casefold()) not in SYSTEMS:
        raise ValueError(f"units must be 'si', 'metric', 'ip' or a mapping such as {{'p': 'bar'}}, not {units!r}")
    if unknown := [name for name in choices if name not in QUANTITIES]:
        raise ValueError(f"the keys of units are 'system' and properties such as 'p', not {unknown[0]!r}")
    chosen = {name: parse_unit(name, str(text)) for name, text in choices.items()}
    return ChosenUnits(system, chosen, checked_atmosphere(values_of("p", atmosphere).item()))
