"""The commands `fluids` and `state`."""

import math
import warnings
from typing import Any

import click

from .._api.coolants.names import coolants_matching
from .._api.fluid import Fluid
from .._api.from_saturation import quality_for
from .._api.messages import with_added_Q
from .._api.names import fluids as all_fluids
from .._api.names import near_names
from .._api.substance import offers
from .._api.tables import Table, si_columns, text_column
from .._api.tables.builders import TRANSPORT, usual_transport
from .._api.tables.subject import datum_note, label_of, phase_notes
from .._base.errors import StateError, StateWarning
from .._runtime.linked_humid_air import INPUTS as AIR_INPUTS
from .media import HumidAir, check_inputs, chosen_medium, properties_of, refuse_options
from .options import STATE_INPUTS, Decorator, fluid_options, name_and_rest, phase_option, state_inputs, together
from .output_units import PROPERTY_HELP
from .report import Report, as_list, report_options
from .secondary import air_state, coolant_state
from .values import property_names

_INPUTS = tuple(dict.fromkeys((*STATE_INPUTS, *AIR_INPUTS)))
_USUAL = ("phase", "T", "p", "v", "rho", "h", "s", "u", "Q", "Z", "cp", "cv", "gamma", "gamma_s", "a")


@click.command()
@click.argument("words", nargs=-1, metavar="[SEARCH]...")
@report_options
def fluids(words: tuple[str, ...], report: Report) -> None:
    """List the fluids, or search among them.

    Each row has a model, its range and the fluid's other names. A fluid's default model comes first. A search looks
    within names, chemical names, CAS numbers and models, and all its words must match.

    \b
    Examples:
      thermo-kernels fluids R45 --units metric
      thermo-kernels fluids butane helmholtz
    """
    search = " ".join(words)
    has_coolants = bool(words and coolants_matching(search))
    see_coolants = f"`thermo-kernels coolants {search}` lists the coolants that match." * has_coolants
    if not (records := all_fluids(search)):
        raise ValueError(f"no fluid in the list matches {search!r}. {see_coolants or near_names(search)}")
    if see_coolants:
        click.echo(f"Note: {see_coolants}", err=True)
    limits = {"T_min": "T", "T_max": "T", "p_max": "p", "T_critical": "T", "p_critical": "p"}
    columns = [
        text_column("name", [info.name for info in records]),
        text_column("model", [info.model for info in records]),
        *si_columns({name: [getattr(info, name) for info in records] for name in limits}, limits),
        text_column("aliases", ["; ".join(info.aliases) for info in records]),
    ]
    report.write(Table("Built-in fluids", columns))


def _explain_blanks(fluid: Fluid, values: dict[str, Any], inputs: dict[str, Any]) -> None:
    """Each with a warning; or with an error, if nothing else is left."""
    reasons = []
    for name in (name for name, value in values.items() if math.isnan(value)):
        try:
            fluid.props(name, **inputs)
            reasons.append(f"{label_of(fluid)} has no {name} at this state, which lies outside the two-phase dome")
        except StateError as error:
            reasons.append(str(error))
    if len(reasons) == len(values):
        raise ValueError(reasons[0])
    for reason in reasons:
        warnings.warn(reason, StateWarning, stacklevel=1)


def _flag(name: str) -> Decorator:
    """--T 25C says the same as T=25C. The help has no line for each."""
    return click.option(
        *dict.fromkeys([f"--{name}", f"--{name.replace('_', '-')}"]), f"input_{name}", multiple=True, hidden=True
    )


@click.command()
@click.argument("words", nargs=-1, metavar="FLUID NAME=VALUE NAME=VALUE")
@together(*map(_flag, _INPUTS))
@fluid_options
@phase_option
@click.option("--props", metavar="NAMES", help=f"The properties to print, as in h,superheat. {PROPERTY_HELP}")
@report_options
def state(words: tuple[str, ...], props: str | None, phase: str | None, report: Report, **choice: Any) -> None:
    """Print the properties of one state.

    Give two of T, p, v (or rho), h, s, u and Q, the vapour's mass fraction; or give p with superheat or subcooling.
    For --props T_dew,T_bubble the pressure is enough. T=80C may also be written --T 80C.

    A coolant takes T, h or s. The FLUID humid-air takes two of T, RH, W, T_wb, T_dew, h, s, v, x_w and p_w. For
    both, p is by default the atmosphere's.

    \b
    Examples:
      thermo-kernels state ammonia T=80C p=10bar --units metric
      thermo-kernels state R410A p=118psig superheat=10F --units ip
      thermo-kernels state R407C p=4barg --props T_dew,T_bubble --units metric
      thermo-kernels state MEG-30% T=5C p=2bar --units metric
      thermo-kernels state humid-air T=25C RH=50% --atmosphere 1600m
    """
    name, rest = name_and_rest(words)
    rest = [*rest, *(f"{key}={text}" for key in _INPUTS for text in choice.pop(f"input_{key}"))]
    medium = chosen_medium(name, **choice)
    names = None if props is None else property_names(props, properties_of(medium))
    if isinstance(medium, Fluid):
        _fluid_state(medium, rest, names, phase, report)
    elif isinstance(medium, HumidAir):
        refuse_options("humid air", phase=phase)
        air_state(rest, names, report)
    else:
        refuse_options("a coolant", phase=phase)
        coolant_state(medium, rest, names, report)


def _fluid_state(fluid: Fluid, words: list[str], props: list[str] | None, phase: str | None, report: Report) -> None:
    Q = None if props is None else quality_for(props)
    inputs = state_inputs(words, report.unit_of, pressure_is_enough=Q is not None)
    transport = [key for key in TRANSPORT if offers(fluid, key)] if report.is_laid_out else usual_transport(fluid)
    usual = [*_USUAL[:3], *(key for key in inputs if key not in _USUAL), *_USUAL[3:], *transport]
    names = usual if props is None else props
    if phase:
        check_inputs(fluid, inputs, phase)
        inputs["phase"] = phase
    found = with_added_Q(fluid.state, **inputs, Q=Q) if len(inputs) == 1 else fluid.state(**inputs)
    values = dict(zip(names, fluid.props(names, **inputs, errors="nan"), strict=True))
    if props is not None:
        _explain_blanks(fluid, values, inputs)
    elif math.isnan(found.h):
        click.echo(
            "Warning: this close to the critical point the model has only psat and the liquid's volume", err=True
        )
    notes = [datum_note(fluid, report.unit_of), *phase_notes(phase)]
    report.write(Table(label_of(fluid), si_columns(values), _notes=notes), as_list)
