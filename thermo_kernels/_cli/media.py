"""What `state`, `table`, `eval` and `plot` work on: a fluid, a coolant or humid air."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import click

from .._api.coolants.coolant import Coolant, coolant
from .._api.coolants.names import is_coolant, split_name
from .._api.fluid import Fluid
from .._api.humid_air import calls
from .._api.imposed_phase import imposed_phase
from .._api.medium import offered_by
from .._api.names import models_of, name_key
from .._base.units import BTU_PER_LB
from .._base.wording import amount, callers_unit
from .._runtime.linked_humid_air import INPUTS, OUTPUTS, given_of
from .atmosphere import local_pressure
from .options import chosen_fluid
from .output_units import OutputUnits
from .values import assignments, read_value

HUMID_AIR = "humid-air"
OVER_ICE = "RH and the dew point are taken over ice below 0 degC, whereas weather data give them over liquid water"
TRIPLE_POINT = 273.16  # K; below it, humid air is saturated over ice
CHART_DATUM = (
    "h counts from 0 degC (32 degF), whereas inch-pound charts count dry air from 0 degF, and so read 7.69 Btu/lb more"
)


class HumidAir:
    """Humid air, with the `props` that a fluid has."""

    props = staticmethod(calls.props)


AnyMedium = Fluid | Coolant | HumidAir


def is_humid_air(name: str | None) -> bool:
    return name_key(name or "") in ("humidair", "moistair")


def names_a_coolant(name: str) -> bool:
    """A name that is also a fluid's, such as water, needs the prefix INCOMP:: or a fraction to mean the coolant."""
    plain, _ = split_name(name)
    is_marked = plain != name.strip() and not re.search("[:&]", plain)  # a recipe has fractions too
    return is_marked or (is_coolant(name) and not models_of(name))


def refuse_options(subject: str, **options: Any) -> None:
    """Raise an error if any of these options was given."""
    if given := [f"--{name.replace('_', '-')}" for name, value in options.items() if value]:
        raise click.UsageError(f"{subject} takes no {' or '.join(given)}")


def chosen_medium(name: str | None, **choice: Any) -> AnyMedium:
    if is_humid_air(name):
        refuse_options("humid air", **choice)
        return HumidAir()
    if name is not None and names_a_coolant(name):
        refuse_options("a coolant", **choice)
        return coolant(name)
    return chosen_fluid(name, **choice)


def properties_of(medium: AnyMedium) -> Sequence[str]:
    return OUTPUTS if isinstance(medium, HumidAir) else offered_by(medium)


def check_inputs(medium: AnyMedium, names: Iterable[str], phase: str | None = None) -> None:
    """Raise a `ValueError` unless these inputs fix a state."""
    try:
        if isinstance(medium, HumidAir):
            given_of(names)
        else:
            (imposed_phase(medium, phase) if phase and isinstance(medium, Fluid) else medium)._pair_of(names)
    except TypeError as error:
        raise ValueError(str(error)) from None


def air_inputs(words: Sequence[str], unit_of: OutputUnits) -> dict[str, Any]:
    """One state of humid air, from words such as T=25C and RH=50%. Its pressure is by default the atmosphere's."""
    inputs = {name: read_value(name, text, unit_of) for name, text in assignments(words, INPUTS).items()}
    if "p" not in inputs:
        inputs["p"] = local_pressure()
    check_inputs(HumidAir(), inputs)
    return inputs


def at_the_atmosphere(p: float) -> str:
    return f"p is the atmosphere's, {amount('p', p)}; --p or --atmosphere gives another"


def air_notes(unit_of: OutputUnits) -> list[str]:
    """What a reader of humid air's properties must know."""
    is_inch_pound = BTU_PER_LB in (unit_of("h").scale, callers_unit("h").scale)
    return [
        f"W, h, s, v, u, cp and cv are per {'pound' if is_inch_pound else 'kilogram'} of dry air",
        "Datum: h = 0 and s = 0 for dry air at 0 degC and 101325 Pa",
        *[CHART_DATUM] * is_inch_pound,
    ]
