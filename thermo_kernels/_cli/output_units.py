"""The unit of each result: a system's, unless --output-unit names another."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

from .._base.quantities import QUANTITIES, derivative_of
from .._base.units import PLANT_SIZES, ChosenUnits, Unit, as_gauge, parse_unit
from .._base.wording import command_line
from .._runtime.linked_humid_air import OUTPUTS as OF_HUMID_AIR
from .atmosphere import atmosphere_option, local

PROPERTY_HELP = f"Choose from {', '.join(QUANTITIES)}, and derivatives such as 'drho/dp|h'."
PROPERTY_HELP += " Humid air also has RH, W, T_wb, x_w and p_w."
_NAMES = (*QUANTITIES, *OF_HUMID_AIR)
_WITH_UNITS = (*dict.fromkeys(_NAMES), *PLANT_SIZES)


def output_unit_option(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --output-unit. It may name a gauge unit, so --atmosphere always comes with it."""
    return click.option(
        "--output-unit",
        "output_units",
        multiple=True,
        metavar="NAME=UNIT",
        help="One quantity's unit in the output, as in p=psig; it overrides --units. May be repeated.",
    )(atmosphere_option(command))


def _variable(text: str) -> str | None:
    """Case matters only where it tells two properties apart, as gamma and Gamma."""
    if text in _NAMES:
        return text
    wanted = "q" if text in ("x", "X") else text.casefold()
    return next((name for name in _NAMES if name.casefold() == wanted), None)


def property_name(text: str, offered: Sequence[str] = _WITH_UNITS) -> str:
    """A property or a derivative, as the library spells it. x stands for Q."""
    text = text.strip()
    if name := _variable(text):
        return name
    top, _, rest = text.partition("/")
    bottom, _, constant = rest.partition("|")
    derivative = f"d{_variable(top[1:])}/d{_variable(bottom[1:])}|{_variable(constant)}"
    if (top[:1] + bottom[:1]).casefold() == "dd" and derivative_of(derivative):
        return derivative
    # Humid air has no derivatives, and they take no unit of their own.
    derivatives = ", or a derivative such as 'drho/dp|h'" * set(offered).issubset(QUANTITIES)
    raise ValueError(f"unknown property {text!r}; choose from {', '.join(offered)}{derivatives}")


def _parsed(choices: Sequence[str]) -> dict[str, Unit]:
    chosen: dict[str, Unit] = {}
    for choice in (part for text in choices for part in text.split(",")):
        name, equals, unit = choice.partition("=")
        if not equals:
            raise ValueError(f"--output-unit takes NAME=UNIT, as in p=bar; got {choice!r}")
        if derivative_of(name := name if name in PLANT_SIZES else property_name(name)):
            raise ValueError(f"--output-unit: {name} takes its unit from its variables; choose theirs, as in p=bar")
        if name in chosen:
            raise ValueError(f"--output-unit is given twice for {name}")
        chosen[name] = parse_unit(name, unit.strip())
    return chosen


class OutputUnits(ChosenUnits):
    """The units that --units, --output-unit and --atmosphere ask for. The command's messages use them too.

    `defaults` come before the system's units, but after those of --output-unit.
    """

    def __init__(
        self, system: str | None, choices: Sequence[str] = (), defaults: Mapping[str, Unit] | None = None
    ) -> None:
        super().__init__(system or "si", {**(defaults or {}), **_parsed(choices)})
        if caller := command_line():
            caller.shown = self

    def __call__(self, name: str) -> Unit:
        return local(super().__call__(name))

    def use_a_gauge(self) -> None:
        """Count pressures from the atmosphere. A metric gauge reads bar, unless another unit is chosen."""
        usual = parse_unit("p", "bar") if self._system == "metric" else self("p")
        self._chosen["p"] = as_gauge(self._chosen.get("p", usual))
