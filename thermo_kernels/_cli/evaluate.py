"""The command `eval`: properties for every row of a spreadsheet."""

import contextlib
import functools
import gc
import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from .._api.coolants.coolant import Coolant
from .._api.fluid import Fluid
from .._api.from_saturation import OF_PRESSURE_ALONE
from .._api.tables.secondary import title_of, usual_of
from .._api.tables.subject import datum_for, label_of
from .._runtime.linked_humid_air import INPUTS as AIR_INPUTS
from . import atmosphere
from .media import AnyMedium, HumidAir, air_notes, chosen_medium, properties_of
from .options import STATE_INPUTS, digits_option, fluid_options, output_option, units_option
from .output import destination
from .output_units import PROPERTY_HELP, OutputUnits, output_unit_option
from .sheets.columns.header_search import find_header
from .sheets.columns.layout import lay_out
from .sheets.file_types.delimited_reader import ALIGNED
from .sheets.files import is_same_file, opened, output_kind, writer_for
from .sheets.request import Request, by_input
from .sheets.results.added_columns import Results
from .sheets.results.messages import Account, with_doubts
from .sheets.results.progress import with_bar
from .sheets.rows.blocks import Block, Body
from .sheets.rows.numbers import NumberReader
from .values import property_names, read_value

_BATCH = 20_000
_WORTH_A_BAR = 1000  # rows


def _delimiter(text: str | None) -> str | None:
    text = "\t" if text in ("tab", r"\t") else text
    if text not in (None, ALIGNED) and (len(str(text)) != 1 or str(text) in '"\r\n'):
        raise click.UsageError(f"--delimiter must be one character, 'tab' or '{ALIGNED}'")
    return text


def _usual(medium: AnyMedium) -> list[str]:
    if isinstance(medium, HumidAir):
        return ["RH", "W", "T_wb", "T_dew", "h", "v"]
    return ["v", "h", "s"] if isinstance(medium, Fluid) else usual_of(medium)


def _subject(medium: AnyMedium, unit_of: OutputUnits) -> str:
    if isinstance(medium, HumidAir):
        return ". ".join(["Humid air", *air_notes(unit_of)])
    if isinstance(medium, Fluid):
        return f"{label_of(medium)}; {datum_for(medium, unit_of)}"
    return f"{title_of(medium)}; {medium.datum}"


@click.command("eval")
@click.argument("path", type=click.Path(path_type=Path, allow_dash=True), metavar="FILE")
@click.option("--fluid", "name", help="The fluid's name, such as R134a, MEG-30% or humid-air.")
@fluid_options
@click.option(
    "--props",
    help=f"The properties to add. Default: v,h,s, or the usual ones of a coolant or humid air. {PROPERTY_HELP}",
)
@click.option("--p", "p", metavar="VALUE", help="The pressure of every row, for a log that has none, such as 2bar.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME=HEADING",
    help="An input's column, as in T='Inlet temp'; for one of several points, as in T_suction=TT101.",
)
@click.option(
    "--unit", "input_units", multiple=True, metavar="NAME=UNIT", help="An input's unit, as in p=bar or p_suction=psig."
)
@click.option("--header-row", type=click.IntRange(1), metavar="N", help="The header's line or row, counted from 1.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark.")
@click.option("--delimiter", help=f"The character between cells, 'tab', or '{ALIGNED}' for aligned columns.")
@click.option("--encoding", help="The file's code page, such as cp1250 or cp932.")
@click.option("--sheet", help="The sheet of a workbook.")
@units_option
@output_unit_option
@digits_option
@output_option
def evaluate(
    path: Path,
    props: str | None,
    p: str | None,
    columns: tuple[str, ...],
    input_units: tuple[str, ...],
    header_row: int | None,
    decimal: str | None,
    delimiter: str | None,
    encoding: str | None,
    sheet: str | None,
    units: str | None,
    output_units: tuple[str, ...],
    digits: int | None,
    output: Path | None,
    **choice: Any,
) -> None:
    """Add properties to each row of a CSV, TSV, xlsx or Parquet FILE; - is standard input.

    The headings name two inputs with their units, such as 'T [degC]' and 'p [barg]', or a pressure and 'Superheat [K]'.
    For T_dew and T_bubble a pressure is enough. Columns that share a name, such as T_suction and P_suction, are one
    point, and each point gets its own results. Standard error says how the file was read: check it.

    Humid air needs two columns such as 'T [degC]' and 'RH [%]'. If it has no pressure, it gets the atmosphere's.

    \b
    Examples:
      thermo-kernels eval rig.csv --fluid R134a --props h,superheat -o out.xlsx
      thermo-kernels eval log.csv --fluid R410A --props T_dew --unit p=psig
      thermo-kernels eval log.csv --fluid R32 --column T=TT1 --column p=PT1
      thermo-kernels eval chiller.csv --fluid MEG-30% --p 2bar
      thermo-kernels eval weather.csv --fluid humid-air --atmosphere 500m
    """
    fluid, unit_of, kind = chosen_medium(**choice), OutputUnits(units, output_units), output_kind(output)
    wanted = _usual(fluid) if props is None else property_names(props, properties_of(fluid))
    names = [name for name in wanted if name != "status"]
    is_air, pressure = isinstance(fluid, HumidAir), None if p is None else read_value("p", p, unit_of)
    inputs = AIR_INPUTS if is_air else STATE_INPUTS
    given, stated = by_input("--column", columns, inputs), by_input("--unit", input_units, inputs)
    if p is not None and any(name == "p" for name, _ in given):
        raise click.UsageError("give the pressure either with --p or with --column")
    pressure_is_enough = isinstance(fluid, Fluid) and {*names, *(name for name, _ in given)} <= OF_PRESSURE_ALONE
    is_coolant = isinstance(fluid, Coolant)
    request = Request(
        given, stated, header_row, pressure_is_enough, is_air, is_coolant, pressure, atmosphere.is_given()
    )
    in_place = is_same_file(path, output)
    # Rows form no cycles, and the garbage collector's search for some would take a fifth of the time.
    click.get_current_context().call_on_close(functools.partial(gc.set_threshold, *gc.get_threshold()))
    gc.set_threshold(5 * _BATCH)
    with (
        destination(output) as stream,
        opened(path, request, encoding, _delimiter(delimiter), sheet) as source,
        with_doubts(source),
    ):
        header, batches = find_header(source, request)
        layout = lay_out(header, request)
        numbers = NumberReader(decimal or source.decimal_mark, source.delimiter)
        results = Results(fluid, {name: unit_of(name) for name in names}, layout, digits)

        def outputs() -> Iterator[Block]:
            for block in Body(source, header, layout, request, numbers).blocks(batches, _BATCH):
                if in_place and source.left_behind:
                    lost = " and ".join(sorted(source.left_behind))
                    raise ValueError(f"writing over {output} would lose {lost}; give -o another name")
                yield results.of(block, kind == "xlsx", source.is_text)

        later = outputs()
        first = list(itertools.islice(later, 2))  # before any output, so that an early error leaves none
        hidden = results.rows < _WORTH_A_BAR or (stream is sys.stdout.buffer and sys.stdout.isatty())
        writer = writer_for(stream, kind, source, results, numbers.mark)
        account = Account(source, header, layout, request, _subject(fluid, unit_of))
        with contextlib.closing(writer):
            for block in with_bar(itertools.chain(first, later), source.progress, lambda: results.rows, hidden):
                account.follow(block.layout, block.batch.lines[0])
                writer.add(block)
        if not results.answered and output and output.is_file():
            account.finish(results)  # its error spares the file that would be replaced
    account.finish(results)
