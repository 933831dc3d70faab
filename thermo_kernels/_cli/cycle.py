"""The command `cycle`."""

import functools
import inspect
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np

from .. import cycles
from .._api.substance import limits_of
from .._api.tables import Column, Table, layout, si_columns, text_column
from .._api.tables.subject import datum_note, label_of
from .._base.units import PLANT_SIZES
from ..cycles._saturation import CONDENSER, EVAPORATOR, POINTS
from .options import chosen_fluid, fluid_options, name_and_rest
from .output import OutputPath
from .pictures import picture_format, picture_units, save_picture
from .report import Report, report_options
from .values import assignments, check_size, known_name, read_values


class _Kind(NamedTuple):
    title: str
    solve: Callable[..., Any]
    forms: Sequence[Sequence[str]]
    """The sets of arguments that fix the cycle. A pressure may stand for `T_evap` or `T_cond`."""
    figures: Sequence[str]
    inlets: Sequence[str]
    diagram: str

    @property
    def arguments(self) -> dict[str, Any]:
        """With their defaults."""
        parameters = inspect.signature(self.solve).parameters
        return {name: x.default for name, x in parameters.items() if name not in ("fluid", "errors")}


_PER_KILOGRAM = ("work", "heat_in", "heat_out", "volumetric_capacity")
_KINDS = (
    _Kind(
        "Vapour-compression cycle",
        cycles.vapor_compression,
        [("T_evap", "T_cond"), ("T_evap", "p_high", "T_out")],
        ("cop", "cop_heating", *_PER_KILOGRAM, "T_discharge", "pressure_ratio"),
        ("compressor", "condenser", "valve", "evaporator"),
        "ph",
    ),
    _Kind(
        "Rankine cycle",
        cycles.rankine,
        [("p_high", "T_high", "T_cond")],
        ("efficiency", "net_work", "turbine_work", "pump_work", "heat_in", "heat_out", "pressure_ratio"),
        ("pump", "boiler", "turbine", "condenser"),
        "Ts",
    ),
)
_INLETS_WITH_EXCHANGER = ("compressor", "condenser", "IHX liquid", "valve", "evaporator", "IHX vapour")
_SIDES = (EVAPORATOR, CONDENSER)
_ARGUMENTS = tuple(dict.fromkeys(name for kind in _KINDS for name in kind.arguments))
_PLAIN_ARGUMENTS = {"T_evap", "T_cond", "p_high", "T_out", "T_high", "superheat", "subcooling"}
_PLAIN_ARGUMENTS |= {"eta_s", "eta_turbine", "eta_pump"}
"""With only these, programs rely on the columns of a CSV file, so it gets no more."""
_OF_A_STATE = ("T", "p", "v", "h", "s", "Q", "phase")
_QUANTITIES = dict.fromkeys(("work", "net_work", "turbine_work", "pump_work", "heat_in", "heat_out", "heat_ihx"), "h")
_QUANTITIES |= {"volumetric_capacity": "h_per_volume", "p_high": "p", "p_evap": "p", "p_cond": "p"}
_QUANTITIES |= dict.fromkeys(("T_evap", "T_cond", "T_out", "T_high", "T_discharge"), "T")
_QUANTITIES |= {f"{side.T}_{point}": "T" for side in _SIDES for point in POINTS}
_QUANTITIES |= {f"{name}{n}": name for name in _OF_A_STATE for n in "123456"}


def _kind_of(given: Collection[str]) -> _Kind:
    as_temperature = {side.p: side.T for side in _SIDES}
    names = {as_temperature.get(name, name) for name in given}
    for kind in _KINDS:
        if kind.arguments.keys() >= set(given) and names & set().union(*kind.forms) in map(set, kind.forms):
            return kind
    raise click.UsageError(
        "for vapour compression give T_evap, and T_cond or both p_high and T_out; for Rankine give p_high, T_high and "
        "T_cond. p_evap and p_cond may stand for T_evap and T_cond. See cycle --help for the other inputs of each"
    )


def _solve(solve: Callable[..., Any], design: dict[str, Any]) -> Any:
    """A sweep with no working design at all is an error, and its first design says why."""
    try:
        result = solve(**design, errors="nan")
    except TypeError as error:  # inputs that do not go together; they have the same names here
        raise click.UsageError(str(error)) from None
    if np.all(result.status):
        solve(**{name: np.ravel(value)[0] for name, value in design.items()})
    return solve(**design) if np.any(result.status) else result  # once more, for its warning


def _saturation_temperatures(result: Any, given: Collection[str]) -> dict[str, Any]:
    """Those that the inputs do not show: a blend's along its glide, and a pure fluid's at a given pressure."""
    is_rankine = isinstance(result, cycles.RankineCycle)
    found: dict[str, Any] = {}
    for side, state in zip(_SIDES, (result.states[0], result.states[0 if is_rankine else 1]), strict=True):
        if side.T not in given and side.p not in given:
            continue
        dew, bubble = (result.fluid.props("T", p=state.p, Q=Q, errors="nan") for Q in (1.0, 0.0))
        if limits_of(result.fluid).glides:
            mean = result.T_evap_mean if side is EVAPORATOR else (dew + bubble) / 2
            found |= {f"{side.T}_dew": dew, f"{side.T}_mean": mean, f"{side.T}_bubble": bubble}
        elif side.p in given:
            found[side.T] = dew
    return found


def _meanings(result: Any) -> list[str]:
    """A note that says what a blend's given temperatures stand for."""
    words = {"dew": "the dew point", "bubble": "the bubble point", "mean": "the mean of the dew point and the {}"}
    parts = [
        f"{side.T} is {words[point].format('inlet' if side is EVAPORATOR else 'bubble point')}"
        for side in _SIDES
        if (point := getattr(result, side.point, None))
    ]
    return ["; ".join(parts)] if parts and limits_of(result.fluid).glides else []


def _named(table: Table, names: Sequence[str]) -> list[Column]:
    return [column for name in dict.fromkeys(names) for column in table._columns if column.name == name]


def _one_design(kind: _Kind, figures: Sequence[str], table: Table, width: int) -> Iterator[layout.Panel]:
    parts = _INLETS_WITH_EXCHANGER if "eta_ihx" in table.columns else kind.inlets
    if "T_out" in table.columns:
        parts = [part.replace("condenser", "gas cooler") for part in parts]
    columns = [text_column("state", [f"{n} {part} inlet" for n, part in enumerate(parts, 1)])]
    for name in _OF_A_STATE:
        corners = _named(table, [f"{name}{n + 1}" for n in range(len(parts))])
        values = np.concatenate([column.values for column in corners])
        columns.append(corners[0]._replace(name=name, values=values, cells=corners[0].cells and values.tolist()))
    yield layout.plain(columns)
    yield layout.listed(_named(table, figures))


def _sweep(swept: Sequence[str], figures: Sequence[str], table: Table, width: int) -> Iterator[layout.Panel]:
    """To fit a page, it leaves out most of a blend's glide, and the figures per kilogram if it has the flows."""
    dew_points = [f"{side.T}_dew" for side in _SIDES if side.p in table.columns]
    left_out = [name for name in figures if name.endswith(POINTS) and name not in dew_points]
    left_out += [*_PER_KILOGRAM, "heat_ihx"] if "mass_flow" in table.columns else []
    status = ["status"] * bool((table["status"] != "ok").any())
    yield layout.plain(_named(table, [*swept, *(name for name in figures if name not in left_out), *status]))


def _in_words(columns: Sequence[Column]) -> list[str]:
    return [", ".join(f"{x.name} = {x.text()[0]} {x.unit}".rstrip() for x in columns)] if columns else []


def _write(
    report: Report, kind: _Kind, result: Any, design: dict[str, Any], points: dict[str, str], swept: Sequence[str]
) -> None:
    rows = np.size(result.status)
    figures = {name: getattr(result, name, None) for name in (*kind.figures, "heat_ihx", *PLANT_SIZES)}
    figures = {name: value for name, value in figures.items() if value is not None}
    if report.is_laid_out or points or design.keys() - _PLAIN_ARGUMENTS:
        figures |= _saturation_temperatures(result, design)
    inputs = {name: np.broadcast_to(value, rows) for name, value in design.items()}
    states = {f"{name}{n}": getattr(state, name) for n, state in enumerate(result.states, 1) for name in _OF_A_STATE}
    results = {name: value for name, value in figures.items() if name not in inputs} | states
    columns = [
        *si_columns(inputs, _QUANTITIES),
        *(text_column(name, [point] * rows) for name, point in points.items()),
        *si_columns(results | {"status": result.status}, _QUANTITIES),
    ]
    fixed = Table("", si_columns({name: x for name, x in design.items() if name not in swept}, _QUANTITIES))
    notes = [datum_note(result.fluid, report.unit_of), *_in_words(report.converted(fixed)._columns), *_meanings(result)]
    arrange = functools.partial(_sweep, swept) if swept else functools.partial(_one_design, kind)
    table = Table(f"{kind.title} of {label_of(result.fluid)}", columns, _notes=notes)
    report.write(table, functools.partial(arrange, [name for name in figures if name not in design]))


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
    cycle R134a T_evap=-10C T_cond=40C superheat=5 eta_s=0.75 capacity=10kW
    cycle R454B p_evap=7barg p_cond=26barg subcooling=3
    cycle CO2 T_evap=-5C p_high=80:120:5bar T_out=35C eta_ihx=0.6
    cycle water p_high=80bar T_high=480C T_cond=40C eta_turbine=0.85

    \b
    Vapour compression:
      T_evap or p_evap       the evaporator
      T_cond or p_cond       the condenser; or p_high and T_out, a gas cooler
      evap_point=dew         what a blend's T_evap is: dew, mean or bubble
      cond_point=bubble      the same for T_cond
      superheat=0            at the evaporator's outlet, from the dew point
      subcooling=0           at the condenser's outlet, from the bubble point
      eta_s=1, eta_v=1       isentropic and volumetric efficiency
      eta_ihx                effectiveness of an internal heat exchanger (IHX)
      capacity               in W, kW, Btu/h or TR; or one of heating_capacity,
                             power, mass_flow and swept_volume

    \b
    Rankine:
      p_high, T_high         the turbine's inlet
      T_cond or p_cond       the condenser; cond_point is as above
      eta_turbine=1, eta_pump=1
    """
    name, rest = name_and_rest(words)
    texts = assignments(rest, _ARGUMENTS)
    kind = _kind_of(texts)
    points = {x.point: known_name(texts.pop(x.point), POINTS, x.point) for x in _SIDES if x.point in texts}
    axes = {key: read_values(key, text, report.unit_of) for key, text in texts.items()}
    if plot is not None:
        picture_format(plot)
    elif diagram:
        raise click.UsageError("--diagram goes with --plot")
    fluid = chosen_fluid(name, **choice)
    check_size(math.prod(map(len, axes.values())))
    grid = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    given = {key: values.ravel() if len(axes[key]) > 1 else values.flat[0] for key, values in grid.items()}
    design = {key: given.get(key, usual) for key, usual in kind.arguments.items() if key in given or usual is not None}
    result = _solve(functools.partial(kind.solve, fluid, **points), design)
    if plot is not None:
        from .. import plots

        units = picture_units(report.system, report.chosen_units)
        save_picture(plot, functools.partial(plots.diagram, fluid, diagram or kind.diagram, states=result, units=units))
    _write(report, kind, result, design, points, swept=[key for key, values in axes.items() if len(values) > 1])
