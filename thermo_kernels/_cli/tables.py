"""The command `table`."""

import math
from typing import Any

import click

from .._api import tables
from .options import chosen_fluid, fluid_options
from .output_units import PROPERTY_HELP
from .published import SUPERHEAT_PAGES, published_table
from .report import Report, report_options
from .values import check_size, property_names, read_values

_DEFAULT_AXIS = 20  # about so many values


@click.command()
@click.argument("name", required=False, metavar="FLUID")
@fluid_options
@click.option("--saturation", is_flag=True, help="Saturated liquid and vapour, at --T or at --p.")
@click.option("--isentrope", is_flag=True, help="States along isentropes --s, at --T or at --p.")
@click.option("--published", is_flag=True, help="The source's own table: its grid, units and digits.")
@click.option("--side-by-side", is_flag=True, help="Arrange a --published superheat table as its source's pages do.")
@click.option(
    "--by", type=click.Choice(["T", "p"]), help="With --published --saturation: the table by T, or the one by p."
)
@click.option("--T", "T", metavar="VALUES", help="Temperatures, such as -40:100:10C or 300,350K.")
@click.option("--p", "p", metavar="VALUES", help="Pressures, such as 1,2,5bar.")
@click.option("--s", "s", metavar="VALUES", help="Entropies of the isentropes, such as 1.7,1.8kJ/kgK.")
@click.option("--props", metavar="NAMES", help=f"The properties to tabulate, as in rho,cp. {PROPERTY_HELP}")
@click.option("--width", type=click.IntRange(20), help="The page's width in characters. Default: the terminal's.")
@report_options
def table(
    name: str | None,
    saturation: bool,
    isentrope: bool,
    published: bool,
    side_by_side: bool,
    by: str | None,
    T: str | None,
    p: str | None,
    s: str | None,
    props: str | None,
    report: Report,
    **choice: Any,
) -> None:
    """Print a superheat table, a saturation table or isentropes.

    The default is a superheat table of v, h and s. An axis that you leave out gets round values that suit the fluid.

    \b
    Examples:
      thermo-kernels table R134a --T -20:80:10C --p 1,2,5bar --units metric
      thermo-kernels table R410A --saturation --units ip -o r410a.xlsx
      thermo-kernels table R12 --isentrope --s 0.7kJ/kgK --T 300:400:20K
    """
    isentrope = isentrope or s is not None
    chosen = (
        T,
        p,
        s,
        props,
        report.system,
        report.chosen_units,
        report.digits,
        choice["reference"],
        choice["fluid_file"],
    )
    for wrong, advice in (
        (saturation and isentrope, "choose either --saturation or isentropes"),
        ((saturation or isentrope) and T and p, "give either --T or --p for this table"),
        (by and not (published and saturation), "--by goes with --published --saturation"),
        (side_by_side and not report.is_laid_out, f"--side-by-side is for text and html, not {report.kind}"),
        (
            published and any(chosen),
            "--published fixes the grid, the properties, the units, the digits and the reference state, and is "
            "for built-in fluids",
        ),
    ):
        if wrong:
            raise click.UsageError(advice)
    fluid = chosen_fluid(name, **choice)
    if published:
        kind = f"saturation by {by or 'T'}" if saturation else "isentrope" if isentrope else None
        report.write(
            published_table(fluid, kind), SUPERHEAT_PAGES.get(fluid.model) if side_by_side and not kind else None
        )
        return
    texts = {"T": T, "p": p, "s": s}
    grid = {key: None if text is None else read_values(key, text, report.unit_of) for key, text in texts.items()}
    sizes = [len(values) for values in grid.values() if values is not None]
    check_size(math.prod(sizes) * (_DEFAULT_AXIS if len(sizes) < 2 and not saturation else 1))
    names = None if props is None else property_names(props)
    if isentrope:
        report.write(tables.isentrope_table(fluid, grid["s"], grid["T"], grid["p"], names, report.unit_of))
    else:
        build = tables.saturation_table if saturation else tables.superheat_table
        report.write(build(fluid, grid["T"], grid["p"], names, report.unit_of))
