"""The command `card`."""

from dataclasses import replace
from pathlib import Path

import click

from .._api.fluid import Fluid
from .._api.names import models_of
from .._api.tables.card import card as card_of
from .._base.units import Unit, is_gauge
from .options import chosen_fluid
from .output_units import OutputUnits
from .report import Report, report_options_for
from .values import read_values, typed_unit


def _fluids(names: tuple[str, ...], model: str | None, files: tuple[Path, ...]) -> list[Fluid]:
    """No model serves both pure fluids and blends, so --model holds for those fluids that have it."""
    has_it = [not models_of(name) or str(model).casefold() in [x.model for x in models_of(name)] for name in names]
    models = [model if has or not any(has_it) else None for has in has_it]
    named = [chosen_fluid(name, own, None, None, False) for name, own in zip(names, models, strict=True)]
    return list(dict.fromkeys([*named, *(chosen_fluid(None, None, None, file, False) for file in files)]))


def _units(report: Report, typed: dict[str, Unit], gauge: bool) -> OutputUnits:
    """The rows keep the unit in which they were typed, unless --output-unit says otherwise. It also sets the system."""
    is_inch_pound = any(unit.label.startswith(("degF", "degR", "psi", "inHg")) for unit in typed.values())
    system = report.system or ("ip" if is_inch_pound else "metric")
    units = OutputUnits(system, report.chosen_units, defaults=typed)
    if gauge:
        units.use_a_gauge()
    units.show_differences_in_degF()
    return units


@click.command()
@click.argument("names", nargs=-1, metavar="FLUID...")
@click.option("--T", "T", metavar="VALUES", help="A row for each of these temperatures, such as -40:60:5C.")
@click.option("--p", "p", metavar="VALUES", help="A row for each of these pressures, such as 0:400:10psig.")
@click.option("--by", type=click.Choice(["T", "p"]), help="The rows if neither is given. Default: T.")
@click.option("--gauge", is_flag=True, help="Gauge pressures: barg, or psig with --units ip.")
@click.option("--model", help="A model such as helmholtz, for those of the fluids that have it.")
@click.option("--fluid-file", "files", multiple=True, type=click.Path(path_type=Path), help="Your own fluid.")
@click.option("--width", type=click.IntRange(20), help="The page's width in characters. Default: the terminal's.")
@report_options_for("that of --T or --p, or else metric")
def card(
    names: tuple[str, ...],
    T: str | None,
    p: str | None,
    by: str | None,
    gauge: bool,
    model: str | None,
    files: tuple[Path, ...],
    report: Report,
) -> None:
    """Print a pressure-temperature card of one or more refrigerants.

    A blend has a bubble point, a dew point and a glide. The default rows cover the usual service range.

    \b
    Examples:
      thermo-kernels card R134a R410A R454B --gauge
      thermo-kernels card R407C --p 20:400:10psig --atmosphere 5000ft
      thermo-kernels card R32 --by p --gauge --units ip -o r32.html
    """
    texts = {name: text for name, text in (("T", T), ("p", p)) if text is not None}
    if len({*texts, *filter(None, [by])}) > 1:
        raise click.UsageError("a card has rows of either T or p; give only one of --T, --p and --by")
    if not names and not files:
        raise click.UsageError("name at least one fluid, as in: card R134a R410A")
    if gauge and p is not None and not is_gauge(typed_unit("p", p)):
        raise click.UsageError("with --gauge, give --p in a gauge unit such as barg or psig")
    rows = {name: read_values(name, text, report.unit_of) for name, text in texts.items()}
    report = replace(
        report, unit_of=_units(report, {name: typed_unit(name, text) for name, text in texts.items()}, gauge)
    )
    report.write(card_of(_fluids(names, model, files), rows.get("T"), rows.get("p"), by, report.unit_of))
