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

from .._api.from_saturation import OF_PRESSURE_ALONE
from .options import chosen_fluid, digits_option, fluid_options, output_option, units_option
from .output import destination
from .output_units import PROPERTY_HELP, OutputUnits, output_unit_option, property_name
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

_BATCH = 20_000
_WORTH_A_BAR = 1000  # rows


def _delimiter(text: str | None) -> str | None:
    text = "\t" if text in ("tab", r"\t") else text
    if text not in (None, ALIGNED) and (len(str(text)) != 1 or str(text) in '"\r\n'):
        raise click.UsageError(f"--delimiter must be one character, 'tab' or '{ALIGNED}'")
    return text


@click.command("eval")
@click.argument("path", type=click.Path(path_type=Path, allow_dash=True), metavar="FILE")
@click.option("--fluid", "name", help="The fluid's name, such as R134a.")
@fluid_options
@click.option("--props", default="v,h,s", show_default=True, help=f"The properties to add. {PROPERTY_HELP}")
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
    props: str,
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

    \b
    Examples:
      thermo-kernels eval rig.csv --fluid R134a --props h,superheat -o out.xlsx
      thermo-kernels eval log.csv --fluid R410A --props T_dew --unit p=psig
      thermo-kernels eval log.csv --fluid R32 --column T=TT1 --column p=PT1
    """
    fluid, unit_of, kind = chosen_fluid(**choice), OutputUnits(units, output_units), output_kind(output)
    names = [name for name in dict.fromkeys(map(property_name, props.split(","))) if name != "status"]
    given = by_input("--column", columns)
    pressure_is_enough = {*names, *(name for name, _ in given)} <= OF_PRESSURE_ALONE
    request = Request(given, by_input("--unit", input_units), header_row, pressure_is_enough)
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
        account = Account(source, header, layout, fluid)
        with contextlib.closing(writer):
            for block in with_bar(itertools.chain(first, later), source.progress, lambda: results.rows, hidden):
                account.follow(block.layout, block.batch.lines[0])
                writer.add(block)
        if not results.answered and output and output.is_file():
            account.finish(results)  # its error spares the file that would be replaced
    account.finish(results)
