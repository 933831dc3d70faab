"""The unit of each result: a system's, unless --output-unit names another."""

from collections.abc import Sequence

import click

from .._base.quantities import QUANTITIES, derivative_of
from .._base.units import PLANT_SIZES, Unit, derivative_unit, kind_of, parse_unit, unit_of

output_unit_option = click.option(
    "--output-unit",
    "output_units",
    multiple=True,
    metavar="NAME=UNIT",
    help="One quantity's unit in the output, as in p=psig; it overrides --units. May be repeated.",
)


def _variable(text: str) -> str | None:
    """Case matters only where it tells two properties apart, as gamma and Gamma."""
    if text in QUANTITIES:
        return text
    wanted = "q" if text in ("x", "X") else text.casefold()
    return next((name for name in QUANTITIES if name.casefold() == wanted), None)


def property_name(text: str) -> str:
    """A property or a derivative, as the library spells it. x stands for Q."""
    text = text.strip()
    if name := _variable(text):
        return name
    top, _, rest = text.partition("/")
    bottom, _, constant = rest.partition("|")
    derivative = f"d{_variable(top[1:])}/d{_variable(bottom[1:])}|{_variable(constant)}"
    if (top[:1] + bottom[:1]).casefold() == "dd" and derivative_of(derivative):
        return derivative
    raise ValueError(
        f"unknown property {text!r}; choose from {', '.join(QUANTITIES)}, or a derivative such as 'drho/dp|h'"
    )


class OutputUnits:
    """Call it with a property's name for its unit.

    A choice for T, p, h or s also holds for the others of its kind (T_dew, u, cp) and within derivatives.
    """

    def __init__(self, system: str | None, choices: Sequence[str] = ()) -> None:
        self._system = system or "si"
        self._chosen: dict[str, Unit] = {}
        for choice in (part for text in choices for part in text.split(",")):
            name, equals, unit = choice.partition("=")
            if not equals:
                raise ValueError(f"--output-unit takes NAME=UNIT, as in p=bar; got {choice!r}")
            if derivative_of(name := name if name in PLANT_SIZES else property_name(name)):
                raise ValueError(f"--output-unit: {name} takes its unit from its variables; choose theirs, as in p=bar")
            if name in self._chosen:
                raise ValueError(f"--output-unit is given twice for {name}")
            self._chosen[name] = parse_unit(name, unit.strip())

    def __call__(self, name: str) -> Unit:
        if variables := derivative_of(name):
            return derivative_unit(variables, self)
        if unit := self._chosen.get(name) or self._chosen.get(kind_of(name)):
            return unit
        if kind_of(name) == "dT" and "T" in self._chosen:
            return unit_of(name, "si" if self._chosen["T"].scale == 1 else "ip")
        return unit_of(name, self._system)
