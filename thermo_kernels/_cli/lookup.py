"""The commands `fluids` and `state`."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._api.names import fluids as all_fluids
from .._api.substance import offers
from .._api.table import Column, Table, si_column, text_column
from .._runtime.engine import TRANSPORT
from .options import INPUT_NAMES, chosen_fluid, fluid_options, input_pair, table_options
from .output import destination, emit
from .values import assignments, parse_value

SHOWN = ("T", "p", "v", "rho", "h", "s", "u", "Q", "Z", "cp", "cv", "gamma", "gamma_s", "a", *TRANSPORT)


def in_words(member: Any) -> str:
    """A Phase or a Status."""
    words = member.name.lower().replace("two_", "two-").replace("_", " ")
    return f"T{words[1:]}" if words.startswith("t ") else words


def emit_record(title: str, columns: list[Column], units: str | None, kind: str | None, output: Path | None) -> None:
    """One state reads best as a line per property; the other formats keep it as a row."""
    if kind not in (None, "text") or (kind is None and output and output.suffix.lower() in (".csv", ".md", ".xlsx")):
        emit(Table(title, columns), units, kind, output)
        return
    shown = [column.converted(units or "si") for column in columns if column.text()[0]]
    width = max(len(column.name) for column in shown)
    lines = [f"{column.name:<{width}}  {column.text()[0]:>13}  {column.unit}".rstrip() for column in shown]
    with destination(output) as stream:
        stream.write("\n".join([title, *lines, ""]).encode())


def number_columns(values: Mapping[str, Any], quantities: Mapping[str, str] | None = None) -> list[Column]:
    return [si_column(name, (quantities or {}).get(name, name), np.ravel(value)) for name, value in values.items()]


@click.command()
@table_options
def fluids(units: str | None, kind: str | None, output: Path | None) -> None:
    """List the fluids, with their models, ranges and other names. A fluid's default model comes first."""
    records = all_fluids()
    limits = {"T_min": "T", "T_max": "T", "p_max": "p", "T_critical": "T", "p_critical": "p"}
    columns = [
        text_column("name", [info.name for info in records]),
        text_column("model", [info.model for info in records]),
        *number_columns({name: [getattr(info, name) for info in records] for name in limits}, limits),
        text_column("aliases", ["; ".join(info.aliases) for info in records]),
    ]
    emit(Table("Built-in fluids", columns), units, kind, output)


@click.command()
@click.argument("words", nargs=-1, metavar="FLUID NAME=VALUE NAME=VALUE")
@fluid_options
@table_options
def state(words: tuple[str, ...], units: str | None, kind: str | None, output: Path | None, **choice: Any) -> None:
    """Print a whole state, as in: state ammonia T=80C p=10bar"""
    name = words[0] if words and "=" not in words[0] else None
    fluid = chosen_fluid(name, **choice)
    inputs = {key: parse_value(key, text) for key, text in assignments(words[name is not None :], INPUT_NAMES).items()}
    input_pair(tuple(inputs))
    found = fluid.state(errors=None, **inputs)
    offered = [key for key in SHOWN if offers(fluid, key)]
    columns = [
        text_column("phase", [in_words(found.phase)]),
        *number_columns({key: getattr(found, key) for key in offered}),
    ]
    if math.isnan(found.h):
        click.echo(
            "Warning: this close to the critical point the model has only psat and the liquid's volume", err=True
        )
    emit_record(f"{fluid.name} ({fluid.model})", columns, units, kind, output)
