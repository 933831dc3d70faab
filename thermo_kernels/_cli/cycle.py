"""The command `cycle`."""

import functools
import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np

from .. import cycles
from .._api.tables import Column, Table, layout, si_columns, text_column
from .._api.tables.subject import datum_note, label_of
from .options import chosen_fluid, fluid_options, name_and_rest
from .output import OutputPath
from .pictures import picture_format, picture_units, save_picture
from .report import Report, report_options
from .values import assignments, check_size, read_values


class _Kind(NamedTuple):
    title: str
    solve: Callable[..., Any]
    forms: Sequence[Sequence[str]]
    """The arguments that have no default."""
    figures: Sequence[str]
    inlets: Sequence[str]
    diagram: str

    @property
    def arguments(self) -> dict[str, Any]:
        """With their defaults."""
        parameters = inspect.signature(self.solve).parameters
        return {name: x.default for name, x in parameters.items() if name not in ("fluid", "errors")}


_KINDS = (
    _Kind(
        "Vapour-compression cycle",
        cycles.vapor_compression,
        [("T_evap", "T_cond"), ("T_evap", "p_high", "T_out")],
        ("cop", "cop_heating", "work", "heat_in", "heat_out", "volumetric_capacity", "T_discharge"),
        ("compressor", "condenser", "valve", "evaporator"),
        "ph",
    ),
    _Kind(
        "Rankine cycle",
        cycles.rankine,
        [("p_high", "T_high", "T_cond")],
        ("efficiency", "net_work", "turbine_work", "pump_work", "heat_in", "heat_out"),
        ("pump", "boiler", "turbine", "condenser"),
        "Ts",
    ),
)
_ARGUMENTS = tuple(dict.fromkeys(name for kind in _KINDS for name in kind.arguments))
_OF_A_STATE = ("T", "p", "v", "h", "s", "Q", "phase")
_QUANTITIES = dict.fromkeys(("work", "net_work", "turbine_work", "pump_work", "heat_in", "heat_out"), "h")
_QUANTITIES |= {"volumetric_capacity": "h_per_volume", "T_discharge": "T"}
_QUANTITIES |= dict.fromkeys(("T_evap", "T_cond", "T_out", "T_high"), "T") | {"p_high": "p"}
_QUANTITIES |= {f"{name}{n}": name for name in _OF_A_STATE for n in "1234"}


def _kind_of(given: Sequence[str]) -> _Kind:
    for kind in _KINDS:
        optional = [name for name, default in kind.arguments.items() if isinstance(default, float)]
        if set(given) - set(optional) in map(set, kind.forms):
            return kind
    raise click.UsageError(
        "for vapour compression give T_evap, and T_cond or both p_high and T_out, and if you like superheat, "
        "subcooling and eta_s; for Rankine give p_high, T_high and T_cond, and if you like eta_turbine and eta_pump"
    )


def _solve(kind: _Kind, fluid: Any, design: dict[str, Any]) -> Any:
    """A sweep with no working design at all is an error, and its first design says why."""
    result = kind.solve(fluid, **design, errors="nan")
    if np.all(result.status):
        kind.solve(fluid, **{name: np.ravel(value)[0] for name, value in design.items()})
    return kind.solve(fluid, **design) if np.any(result.status) else result  # once more, for its warning


def _named(table: Table, names: Sequence[str]) -> list[Column]:
    return [column for name in names for column in table._columns if column.name == name]


def _one_design(kind: _Kind, table: Table, width: int) -> Iterator[layout.Panel]:
    inlets = [f"{n} {part} inlet" for n, part in enumerate(kind.inlets, 1)]
    columns = [
        text_column(
            "state", [x.replace("condenser", "gas cooler") for x in inlets] if "T_out" in table.columns else inlets
        )
    ]
    for name in _OF_A_STATE:
        corners = _named(table, [f"{name}{n}" for n in "1234"])
        values = np.concatenate([column.values for column in corners])
        columns.append(corners[0]._replace(name=name, values=values, cells=corners[0].cells and values.tolist()))
    yield layout.plain(columns)
    yield layout.listed(_named(table, [*kind.figures, "pressure_ratio"]))


def _sweep(kind: _Kind, swept: Sequence[str], table: Table, width: int) -> Iterator[layout.Panel]:
    status = ["status"] * bool((table["status"] != "ok").any())
    yield layout.plain(_named(table, [*swept, *kind.figures, "pressure_ratio", *status]))


def _in_words(columns: Sequence[Column]) -> list[str]:
    return [", ".join(f"{x.name} = {x.text()[0]} {x.unit}".rstrip() for x in columns)] if columns else []


@click.command()
@click.argument("words", nargs=-1, metavar="FLUID NAME=VALUES ...")
@fluid_options
@click.option("--plot", type=OutputPath(), help="Draw it too, in a .png, .svg or .pdf file.")
@click.option(
    "--diagram", type=click.Choice(["ph", "Ts", "hs"], case_sensitive=False), help="Default: ph, or Ts for Rankine."
)
@report_options
def cycle(words: tuple[str, ...], plot: Path | None, diagram: str | None, report: Report, **choice: Any) -> None:
    """Solve a vapour-compression or Rankine cycle. Lists and ranges make a sweep.

    \b
    cycle R134a T_evap=-10C T_cond=40C superheat=5 subcooling=3 eta_s=0.75
    cycle CO2 T_evap=-5C p_high=80:120:5bar T_out=35C
    cycle water p_high=80bar T_high=480C T_cond=40C eta_turbine=0.85 eta_pump=0.7

    Superheat and subcooling are 0 by default, and the isentropic efficiencies 1.
    """
    name, rest = name_and_rest(words)
    axes = {key: read_values(key, text, report.unit_of) for key, text in assignments(rest, _ARGUMENTS).items()}
    kind = _kind_of(list(axes))
    if plot is not None:
        picture_format(plot)
    elif diagram:
        raise click.UsageError("--diagram goes with --plot")
    fluid, swept = chosen_fluid(name, **choice), [key for key, values in axes.items() if len(values) > 1]
    check_size(rows := math.prod(map(len, axes.values())))
    grid = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    given = {key: values.ravel() if key in swept else values.flat[0] for key, values in grid.items()}
    design = {key: given.get(key, usual) for key, usual in kind.arguments.items() if key in given or usual is not None}
    result = _solve(kind, fluid, design)
    if plot is not None:
        from .. import plots

        units = picture_units(report.system, report.chosen_units)
        save_picture(plot, functools.partial(plots.diagram, fluid, diagram or kind.diagram, states=result, units=units))

    values = {key: np.broadcast_to(value, rows) for key, value in design.items()}
    values |= {key: getattr(result, key) for key in kind.figures}
    values["pressure_ratio"] = result.states[1].p / result.states[0].p
    values |= {f"{key}{n}": getattr(state, key) for n, state in enumerate(result.states, 1) for key in _OF_A_STATE}
    fixed = Table("", si_columns({key: x for key, x in design.items() if key not in swept}, _QUANTITIES))
    notes = [datum_note(fluid), *_in_words(report.converted(fixed)._columns)]
    columns = si_columns(values | {"status": result.status}, _QUANTITIES)
    arrange = functools.partial(_sweep, kind, swept) if swept else functools.partial(_one_design, kind)
    report.write(Table(f"{kind.title} of {label_of(fluid)}", columns, _notes=notes), arrange)
