"""The option --atmosphere: the local pressure from which gauge pressures count, both as inputs and in the output."""

import re
from dataclasses import dataclass

import click

from .._base.units import ATMOSPHERE, Unit, checked_atmosphere, is_gauge, parse_unit, with_atmosphere

_KEY = "thermo_kernels.atmosphere"
_METRES = {"m": 1.0, "ft": 0.3048}
_ALTITUDES = (-2000.0, 9000.0)  # m; from deep mines to the highest summit


@dataclass
class _Local:
    pressure: float
    is_used: bool = False


def _at_altitude(metres: float) -> float:
    """The pressure of the standard atmosphere's lowest layer, in Pa."""
    low, high = _ALTITUDES
    if not low <= metres <= high:
        raise ValueError(f"an altitude must lie between {low:g} and {high:g} m")
    return ATMOSPHERE * (1 - 0.0065 * metres / 288.15) ** 5.25588


def _pressure(text: str) -> float:
    match = re.fullmatch(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*?)?\s*", text)
    if not match:
        comma = ", with no comma" * ("," in text)
        raise ValueError(
            f"give a pressure such as 84kPa or 12.2psia, or an altitude such as 1600m{comma}; not {text!r}"
        )
    if match[2] in _METRES:
        return _at_altitude(float(match[1]) * _METRES[match[2]])
    unit = parse_unit("p", match[2] or "Pa")
    if is_gauge(unit):
        raise ValueError(f"the atmosphere is an absolute pressure, and {unit.label} is a gauge unit")
    return checked_atmosphere(unit.to_SI(float(match[1])))


def _keep(context: click.Context, _: click.Parameter, text: str | None) -> None:
    if text is not None:
        try:
            context.meta[_KEY] = _Local(_pressure(text))
        except ValueError as error:
            raise click.BadParameter(str(error)) from None


atmosphere_option = click.option(
    "--atmosphere",
    metavar="VALUE",
    callback=_keep,
    expose_value=False,
    help="The local air pressure for gauge units and humid air, such as 84kPa, or the altitude, such as 1600m. "
    "Default: 101.325kPa.",
)


def local(unit: Unit) -> Unit:
    """A gauge unit as it counts from the atmosphere of the running command. Any other unit stays as it is."""
    context = click.get_current_context(silent=True)
    if not (context and is_gauge(unit) and (given := context.meta.get(_KEY))):
        return unit
    given.is_used = True
    return with_atmosphere(unit, given.pressure)


def is_given() -> bool:
    return _KEY in click.get_current_context().meta


def local_pressure() -> float:
    """The atmosphere of the running command, in Pa."""
    if not is_given():
        return ATMOSPHERE
    given: _Local = click.get_current_context().meta[_KEY]
    given.is_used = True
    return given.pressure


def warn_if_unused(context: click.Context) -> None:
    """Someone who gives an atmosphere believes that some pressure is a gauge's."""
    if (given := context.meta.get(_KEY)) and not given.is_used:
        click.echo("Warning: --atmosphere has no effect, since no pressure is in a gauge unit such as psig", err=True)
