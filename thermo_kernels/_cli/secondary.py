"""The states and tables of coolants and humid air, and the command `coolants`."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import click
import numpy as np

from .._api.coolants.coolant import Coolant
from .._api.coolants.names import coolants_matching
from .._api.tables import Table, layout, secondary, si_columns, text_column
from .._base.errors import StateError, StateWarning
from .._base.wording import amount
from .._runtime.arrays import Array
from .atmosphere import local_pressure
from .media import OVER_ICE, TRIPLE_POINT, HumidAir, air_inputs, air_notes, at_the_atmosphere, check_inputs
from .options import STATE_INPUTS
from .report import Arrangement, Report, as_list, report_options
from .values import assignments, read_value

_USUAL_OF_AIR = ("T", "p", "RH", "W", "T_wb", "T_dew", "h", "s", "v", "rho", "p_w", "cp", "mu", "k", "Pr")


@click.command()
@click.argument("words", nargs=-1, metavar="[SEARCH]...")
@report_options
def coolants(words: tuple[str, ...], report: Report) -> None:
    """List the glycols, brines and heat-transfer oils, or search among them.

    A solution in water needs its fraction after its name, as in MEG-30%. A search looks within codes, names and
    descriptions, and all its words must match.

    \b
    Example:
      thermo-kernels coolants propylene glycol --units metric
    """
    if not (records := coolants_matching(search := " ".join(words))):
        raise ValueError(f"no coolant matches {search!r}; with no search, all are listed")
    fractions = [f"{100 * (x.fraction_min or 0):g} to {100 * (x.fraction_max or 0):g} % by {x.basis}" for x in records]
    limits = {"T_min": "T", "T_max": "T"}
    columns = [
        text_column("code", [info.code for info in records]),
        text_column("fraction", [text if x.basis else "" for x, text in zip(records, fractions, strict=True)]),
        *si_columns({name: [getattr(info, name) for info in records] for name in limits}, limits),
        text_column("description", [info.description for info in records]),
        text_column("aliases", ["; ".join(info.aliases) for info in records]),
    ]
    report.write(Table("Built-in coolants", columns, _notes=["A weak solution freezes above T_min"]))


def _state_values(medium: Coolant | HumidAir, names: Sequence[str], inputs: dict[str, Any]) -> dict[str, Any]:
    """A refused state is an error. A property that it lacks gets a warning, or an error if nothing else is left."""
    medium.props("v", **inputs)
    values = dict(zip(names, medium.props(names, **inputs, errors="nan"), strict=True))
    blanks = [name for name, value in values.items() if math.isnan(value)]
    for name in blanks:
        try:
            medium.props(name, **inputs)
        except StateError as error:
            if len(blanks) == len(names):
                raise
            warnings.warn(str(error), StateWarning, stacklevel=1)
    return values


def _write(report: Report, table: Table, arrange: Arrangement | None = None) -> None:
    """CSV has no place for the title and the notes, without which the numbers may be misread."""
    report.write(table, arrange)
    if report.kind in ("csv", "tsv"):
        click.echo(f"Note: {'. '.join([table.title, *table._notes])}", err=True)


def coolant_state(coolant: Coolant, words: Sequence[str], names: list[str] | None, report: Report) -> None:
    inputs = {name: read_value(name, text, report.unit_of) for name, text in assignments(words, STATE_INPUTS).items()}
    notes = [f"Datum: {coolant.datum}"]
    if len(inputs) == 1 and inputs.keys() <= {"T", "h", "s"}:
        inputs["p"] = local_pressure()
        notes.insert(0, at_the_atmosphere(inputs["p"]))
    check_inputs(coolant, inputs)
    values = _state_values(coolant, names or ["T", "p", *secondary.usual_of(coolant), "s", "beta"], inputs)
    _write(report, Table(secondary.title_of(coolant), si_columns(values), _notes=notes), as_list)


def air_state(words: Sequence[str], names: list[str] | None, report: Report) -> None:
    inputs, air = air_inputs(words, report.unit_of), HumidAir()
    values = _state_values(air, names or _USUAL_OF_AIR, inputs)
    notes = air_notes(report.unit_of)
    if "p" not in assignments(words, inputs):
        notes.insert(0, at_the_atmosphere(inputs["p"]))
    if np.fmin(*air.props(("T", "T_dew"), **inputs, errors="nan")) < TRIPLE_POINT:
        notes.append(OVER_ICE)
    _write(report, Table("Humid air", si_columns(values), _notes=notes), as_list)


def coolant_table(coolant: Coolant, T: Array | None, p: Array | None, names: list[str] | None, report: Report) -> None:
    table = secondary.coolant_table(coolant, T, np.array([local_pressure()]) if p is None else p, names, report.unit_of)
    _write(report, replace(table, _notes=[f"Datum: {coolant.datum}", *table._notes]))


def _humidities_abreast(table: Table, width: int) -> Iterable[layout.Panel]:
    """The pressure stands in a note, so its column is left out."""
    return layout.fitted(layout.blocks([x for x in table._columns if x.name != "p"], ("RH",)), width)


def air_table(grid: dict[str, Array | None], saturation: bool, names: list[str] | None, report: Report) -> None:
    if grid["p"] is not None and grid["p"].size > 1:
        raise click.UsageError("a table of humid air has one pressure")
    p = local_pressure() if grid["p"] is None else grid["p"].item()
    if saturation:
        table = secondary.saturated_air_table(grid["T"], p, names, report.unit_of)
    else:
        table = secondary.psychrometric_table(grid["T"], grid["RH"], p, names, report.unit_of)
    pressure = at_the_atmosphere(p) if grid["p"] is None else f"p = {amount('p', p)}"
    is_icy = any((table[name] < TRIPLE_POINT).any() for name in ("T", "T_dew") if name in table.columns)
    notes = [pressure, *table._notes, *air_notes(report.unit_of), *[OVER_ICE] * is_icy]
    _write(report, replace(table, _notes=notes), None if saturation else _humidities_abreast)
