"""The command `table`."""

import math
from typing import Any

import click

from .._api import tables
from .._api.fluid import Fluid
from .media import HumidAir, chosen_medium, is_humid_air, properties_of, refuse_options
from .options import fluid_options, phase_option
from .output_units import PROPERTY_HELP
from .published import SUPERHEAT_PAGES, published_table
from .report import Report, report_options
from .secondary import air_table, coolant_table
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
@click.option("--RH", "RH", metavar="VALUES", help="Relative humidities of humid-air, such as 20:100:20%.")
@phase_option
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
    RH: str | None,
    phase: str | None,
    props: str | None,
    report: Report,
    **choice: Any,
) -> None:
    """Print a superheat table, a saturation table or isentropes.

    The default is a superheat table of v, h and s. An axis that you leave out gets round values that suit the fluid.
    A coolant's table is over T. That of humid-air is over T and RH, or with --saturation over T alone.

    \b
    Examples:
      thermo-kernels table R134a --T -20:80:10C --p 1,2,5bar --units metric
      thermo-kernels table R410A --saturation --units ip -o r410a.xlsx
      thermo-kernels table R12 --isentrope --s 0.7kJ/kgK --T 300:400:20K
      thermo-kernels table MEG-30% --units metric
      thermo-kernels table humid-air --props T_wb --units metric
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
        ((saturation or isentrope) and T and p and not is_humid_air(name), "give either --T or --p for this table"),
        (phase and (published or not isentrope), "--phase goes with isentropes, and not with --published"),
        (RH and saturation, "saturated air has no --RH to choose"),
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
    fluid = chosen_medium(name, **choice)
    if isinstance(fluid, HumidAir):
        refuse_options("humid air", isentrope=isentrope, published=published)
    elif isinstance(fluid, Fluid):
        refuse_options("only humid-air has a humidity, so a fluid", RH=RH)
    else:
        refuse_options("a coolant", isentrope=isentrope, published=published, saturation=saturation, RH=RH)
    if published and isinstance(fluid, Fluid):
        kind = f"saturation by {by or 'T'}" if saturation else "isentrope" if isentrope else None
        report.write(
            published_table(fluid, kind), SUPERHEAT_PAGES.get(fluid.model) if side_by_side and not kind else None
        )
        return
    texts = {"T": T, "p": p, "s": s, "RH": RH}
    grid = {key: None if text is None else read_values(key, text, report.unit_of) for key, text in texts.items()}
    sizes = [len(values) for values in grid.values() if values is not None]
    check_size(math.prod(sizes) * (_DEFAULT_AXIS if len(sizes) < 2 and not saturation else 1))
    names = None if props is None else property_names(props, properties_of(fluid))
    if isinstance(fluid, HumidAir):
        air_table(grid, saturation, names, report)
    elif not isinstance(fluid, Fluid):
        coolant_table(fluid, grid["T"], grid["p"], names, report)
    elif isentrope:
        report.write(tables.isentrope_table(fluid, grid["s"], grid["T"], grid["p"], names, report.unit_of, phase))
    else:
        build = tables.saturation_table if saturation else tables.superheat_table
        report.write(build(fluid, grid["T"], grid["p"], names, report.unit_of))
