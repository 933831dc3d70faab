"""The command `eval`: properties for every row of a spreadsheet."""

import contextlib
import functools
import itertools
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import click
import numpy as np

from .._api.fluid import Fluid
from .._base.codes import Phase, Status
from .._base.units import Unit, unit_of
from .._kernels.layout import PROPERTIES
from .lookup import in_words
from .options import INPUT_NAMES, chosen_fluid, fluid_options, output_option, units_option
from .output import destination
from .sheets.delimited import DelimitedWriter, read_delimited
from .sheets.headings import choose_inputs, find_header, header_score
from .sheets.numbers import NumberReader
from .sheets.parquet import ParquetWriter, read_parquet
from .sheets.source import Row, Source, Writer, is_blank
from .sheets.workbook import WorkbookWriter, read_workbook
from .values import assignments, known_name

_BATCH = 20_000
_KINDS = {".tsv": "tsv", ".xlsx": "xlsx", ".parquet": "parquet", ".pq": "parquet"}
_PHASES, _STATUSES = (
    np.array([None if phase == Phase.UNKNOWN else in_words(phase) for phase in Phase], object),
    np.array([*map(in_words, Status)], object),
)


@contextlib.contextmanager
def _opened(
    path: Path, chosen: dict[str, str], encoding: str | None, delimiter: str | None, sheet: str | None
) -> Iterator[Source]:
    """The kind of file is told by its first bytes, not by its name."""
    with contextlib.ExitStack() as stack:
        stream: Any = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
        start = stream.peek(4)[:4]
        if start == b"\xd0\xcf\x11\xe0":
            raise ValueError(f"{path} is an old-style or encrypted Excel file; save it as xlsx or CSV")
        if start not in (b"PK\x03\x04", b"PAR1"):
            score = functools.partial(header_score, chosen=chosen)
            yield stack.enter_context(read_delimited(stream, encoding, delimiter, score))
            return
        if not stream.seekable():
            stream, pipe = stack.enter_context(tempfile.TemporaryFile()), stream
            shutil.copyfileobj(pipe, stream)
        yield read_parquet(stream) if start == b"PAR1" else read_workbook(stream, sheet)


class _Evaluation:
    """Turns batches of rows into the same rows with results and a status."""

    def __init__(
        self,
        fluid: Fluid,
        names: list[str],
        system: str,
        headings: list[str],
        inputs: list[tuple[str, int, Unit]],
        numbers: NumberReader,
    ) -> None:
        self._fluid, self._inputs, self._numbers, self._width = fluid, inputs, numbers, len(headings)
        self._units = {name: unit_of(name, system) for name in names}
        self.headings, self.rows, self.bad = list(headings), 0, 0
        for heading in [
            *(f"{name} [{unit.label}]" if unit.label else name for name, unit in self._units.items()),
            "status",
        ]:
            numbered = (heading if n == 1 else f"{heading} ({n})" for n in itertools.count(1))
            self.headings.append(next(text for text in numbered if text not in self.headings))

    def _statuses(self, rows: list[list[Any]], codes: Any, results: dict[str, Any]) -> Any:
        words = _STATUSES[codes]
        for i in np.flatnonzero(codes == Status.MISSING_INPUT):
            if len(rows[i]) > self._width:
                words[i] = "more cells than headings"
            else:
                words[i] = "empty cell" if any(is_blank(rows[i][at]) for _, at, _ in self._inputs) else "not a number"
        for name, values in results.items():
            undefined = (codes == 0) & (values != values) & (name != "Q")
            words[undefined] += f"; {name} undefined"
        return words

    def __call__(self, batch: list[tuple[int, Row]], kind: str) -> list[Row]:
        width = self._width
        rows = [[*row, *[None] * (width - len(row))] if not any(row[width:]) else list(row) for _, row in batch]
        rows = [row if any(not is_blank(cell) for cell in row[width:]) else row[:width] for row in rows]
        # With too many cells, the columns may have slipped, as when decimal commas are not quoted.
        cells = [[row[at] if len(row) == width else None for row in rows] for _, at, _ in self._inputs]
        numbers = self._numbers.read(cells, [line for line, _ in batch])
        inputs = {
            name: unit.to_SI(np.array(values)) for (name, _, unit), values in zip(self._inputs, numbers, strict=True)
        }
        *values, codes = self._fluid.props([*self._units, "status"], errors="nan", out=None, **inputs)
        results = dict(zip(self._units, values, strict=True))
        self.rows, self.bad = self.rows + len(rows), self.bad + int(np.count_nonzero(codes))
        columns = [
            _PHASES[x] if name == "phase" else self._cells(self._units[name].from_SI(x), kind)
            for name, x in results.items()
        ]
        if kind == "xlsx":  # the inputs are numbers, although all other text stays text
            for (_, at, _), column in zip(self._inputs, numbers, strict=True):
                for row, number in zip(rows, column, strict=True):
                    row[at] = number if number == number else row[at]
        added = zip(*columns, self._statuses(rows, codes, results), strict=True)
        return [[*row[:width], *new, *row[width:]] for row, new in zip(rows, added, strict=True)]

    def _cells(self, values: Any, kind: str) -> Sequence[Any]:
        if kind in ("xlsx", "parquet"):
            return [x if x == x else None for x in values.tolist()]
        mark = self._numbers.mark
        return [f"{x:.12g}".replace(".", mark) if x == x else None for x in values.tolist()]


def _writer(
    stream: BinaryIO, kind: str, source: Source, headings: list[str], names: list[str], to_file: bool
) -> Writer:
    if kind == "xlsx":
        return WorkbookWriter(stream, headings)
    if kind == "parquet":
        kept = len(headings) - len(names) - 1
        kinds = source.column_types.types if source.column_types else [str] * kept
        return ParquetWriter(stream, headings, [*kinds, *(str if name == "phase" else float for name in names), str])
    delimiter = {"tsv": "\t", "csv": ";" if source.delimiter == ";" else ","}.get(kind, source.delimiter or ",")
    return DelimitedWriter(stream, headings, delimiter, to_file and source.needs_byte_order_mark)


@click.command("eval")
@click.argument("path", type=click.Path(path_type=Path, allow_dash=True), metavar="FILE")
@click.option("--fluid", "name", help="The fluid's name.")
@fluid_options
@click.option("--props", default="v,h,s", show_default=True, help="The properties to add.")
@click.option(
    "--column", "columns", multiple=True, metavar="NAME=HEADING", help="An input's column, as in T='Inlet temp'."
)
@click.option("--unit", "input_units", multiple=True, metavar="NAME=UNIT", help="An input's unit, as in p=bar.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark.")
@click.option("--delimiter", help="The character between cells, or 'tab'.")
@click.option("--encoding", help="The file's code page, such as cp1250.")
@click.option("--sheet", help="The sheet of a workbook.")
@units_option
@output_option
def evaluate(
    path: Path,
    props: str,
    columns: tuple[str, ...],
    input_units: tuple[str, ...],
    decimal: str | None,
    delimiter: str | None,
    encoding: str | None,
    sheet: str | None,
    units: str | None,
    output: Path | None,
    **choice: Any,
) -> None:
    """Add properties to each row of a CSV, TSV, xlsx or Parquet FILE; - is standard input."""
    fluid, chosen = chosen_fluid(**choice), assignments(columns, INPUT_NAMES)
    names = [
        name
        for name in dict.fromkeys(known_name(x, PROPERTIES, "property") for x in props.split(","))
        if name != "status"
    ]
    fluid._check_names([*names, "status"])
    delimiter = "\t" if delimiter in ("tab", r"\t") else delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise click.UsageError("--delimiter must be one character, or 'tab'")
    suffix = output.suffix.lower() if output else ""
    if suffix in (".xls", ".xlsm", ".ods"):
        raise click.UsageError(f"cannot write {suffix} files; use .xlsx, .csv, .tsv or .parquet")
    kind = "csv" if suffix == ".csv" else _KINDS.get(suffix, "as the input")
    with destination(output) as stream, _opened(path, chosen, encoding, delimiter, sheet) as source:
        headings, rows = find_header(source.rows, chosen)
        inputs = choose_inputs(headings, chosen, assignments(input_units, INPUT_NAMES))
        evaluation = _Evaluation(fluid, names, units or "si", headings, inputs, NumberReader(decimal, source.delimiter))
        batches = (evaluation(batch, kind) for batch in iter(lambda: list(itertools.islice(rows, _BATCH)), []))
        first = list(itertools.islice(batches, 1))  # before any output, so that an early error leaves none
        hidden = not sys.stderr.isatty() or evaluation.rows < _BATCH or (output is None and sys.stdout.isatty())
        with (
            contextlib.closing(_writer(stream, kind, source, evaluation.headings, names, output is not None)) as writer,
            click.progressbar(
                length=1000, file=sys.stderr, hidden=hidden, item_show_func=lambda count: count and f"{count:,} rows"
            ) as bar,
        ):
            for batch in itertools.chain(first, batches):
                writer.write(batch)
                bar.update(int(1000 * source.progress()) - bar.pos, evaluation.rows)  # type: ignore[arg-type]
    if evaluation.bad:
        click.echo(
            f"Warning: {evaluation.bad} of {evaluation.rows} rows have no result; the status column says why", err=True
        )
