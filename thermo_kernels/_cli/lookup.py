"""The commands `fluids` and `state`."""

import math
import warnings
from typing import Any

import click

from .._api.fluid import Fluid
from .._api.from_saturation import quality_for
from .._api.names import fluids as all_fluids
from .._api.names import near_names
from .._api.substance import offers
from .._api.tables import Table, si_columns, text_column
from .._api.tables.builders import TRANSPORT, usual_transport
from .._api.tables.subject import datum_note, label_of
from .._base.errors import StateError, StateWarning
from .options import chosen_fluid, fluid_options, name_and_rest, state_inputs
from .output_units import PROPERTY_HELP
from .report import Report, as_list, report_options
from .values import property_names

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
    if not (records := all_fluids(search)):
        raise ValueError(f"no fluid in the list matches {search!r}. {near_names(search)}")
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


@click.command()
@click.argument("words", nargs=-1, metavar="FLUID NAME=VALUE NAME=VALUE")
@fluid_options
@click.option("--props", metavar="NAMES", help=f"The properties to print, as in h,superheat. {PROPERTY_HELP}")
@report_options
def state(words: tuple[str, ...], props: str | None, report: Report, **choice: Any) -> None:
    """Print the properties of one state.

    Give two of T, p, v (or rho), h, s, u and Q, the vapour's mass fraction; or give p with superheat or subcooling.
    For --props T_dew,T_bubble the pressure is enough.

    \b
    Examples:
      thermo-kernels state ammonia T=80C p=10bar --units metric
      thermo-kernels state R410A p=118psig superheat=10F --units ip
      thermo-kernels state R407C p=4barg --props T_dew,T_bubble --units metric
    """
    name, rest = name_and_rest(words)
    Q = None if props is None else quality_for(property_names(props))
    fluid, inputs = chosen_fluid(name, **choice), state_inputs(rest, report.unit_of, pressure_is_enough=Q is not None)
    inputs |= {"Q": Q} if len(inputs) == 1 else {}
    transport = [key for key in TRANSPORT if offers(fluid, key)] if report.is_laid_out else usual_transport(fluid)
    usual = [*_USUAL[:3], *(key for key in inputs if key not in _USUAL), *_USUAL[3:], *transport]
    names = usual if props is None else property_names(props)
    found = fluid.state(**inputs)
    values = dict(zip(names, fluid.props(names, **inputs, errors="nan"), strict=True))
    if props is not None:
        _explain_blanks(fluid, values, inputs)
    elif math.isnan(found.h):
        click.echo(
            "Warning: this close to the critical point the model has only psat and the liquid's volume", err=True
        )
    report.write(Table(label_of(fluid), si_columns(values), _notes=[datum_note(fluid)]), as_list)
