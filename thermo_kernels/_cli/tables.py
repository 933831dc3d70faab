"""The command `table`."""

import math
from pathlib import Path
from typing import Any

import click

from .._api import tabulation
from .options import chosen_fluid, fluid_options, table_options
from .output import emit
from .published import published_table
from .values import check_size, parse_values


@click.command()
@click.argument("name", required=False, metavar="FLUID")
@fluid_options
@click.option("--saturation", is_flag=True, help="Saturated liquid and vapour, at --T or at --p.")
@click.option("--isentrope", is_flag=True, help="States along isentropes --s, at --T or at --p.")
@click.option("--published", is_flag=True, help="The source's own table: its grid, units and digits.")
@click.option("--by", type=click.Choice(["T", "p"]), help="Which of a source's two saturation tables.")
@click.option("--T", "T", metavar="VALUES", help="Temperatures, such as -40:100:10C or 300,350K.")
@click.option("--p", "p", metavar="VALUES", help="Pressures, such as 1,2,5bar.")
@click.option("--s", "s", metavar="VALUES", help="Entropies of the isentropes, such as 1.7,1.8kJ/kgK.")
@table_options
def table(
    name: str | None,
    saturation: bool,
    isentrope: bool,
    published: bool,
    by: str | None,
    T: str | None,
    p: str | None,
    s: str | None,
    units: str | None,
    kind: str | None,
    output: Path | None,
    **choice: Any,
) -> None:
    """Print a superheat table, a saturation table or isentropes."""
    isentrope = isentrope or s is not None
    for wrong, advice in (
        (saturation and isentrope, "choose either --saturation or isentropes"),
        ((saturation or isentrope) and T and p, "give either --T or --p for this table"),
        (by and not (published and saturation), "--by goes with --published --saturation"),
        (
            published and (T or p or s or units or choice["reference"] or choice["fluid_file"]),
            "--published fixes the grid, the units and the reference state, and is for built-in fluids",
        ),
    ):
        if wrong:
            raise click.UsageError(advice)
    fluid = chosen_fluid(name, **choice)
    if published:
        emit(
            published_table(fluid, f"saturation by {by or 'T'}" if saturation else "isentrope" if isentrope else None),
            None,
            kind,
            output,
        )
        return
    grid = {key: None if text is None else parse_values(key, text) for key, text in (("T", T), ("p", p), ("s", s))}
    sizes = [len(values) for values in grid.values() if values is not None]
    check_size(
        math.prod(sizes) * (20 if len(sizes) < 2 and not saturation else 1)
    )  # a default axis has about 20 values
    if isentrope:
        result = tabulation.isentrope_table(fluid, grid["s"], grid["T"], grid["p"], units or "si")
    else:
        build = tabulation.saturation_table if saturation else tabulation.superheat_table
        result = build(fluid, grid["T"], grid["p"], units or "si")
    emit(result, units, kind, output)
