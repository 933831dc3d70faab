"""Where a command's table goes, in which format and in which units."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import click

from .._api.tables import Table, html, layout, text
from .formats import FORMATS, format_for
from .options import Decorator, digits_option, output_option, system_option, together
from .output import destination
from .output_units import OutputUnits, output_unit_option
from .sheets.file_types.workbook_writer import WorkbookWriter

Arrangement = Callable[[Table, int], Iterable[layout.Panel]]
"""Sets a table on a page so many characters wide, in place of its own layout."""


def as_list(table: Table, width: int) -> Iterable[layout.Panel]:
    return [layout.listed(table._columns)]


def _markdown_lines(table: Table) -> Iterator[str]:
    columns = table._columns
    rows = [
        [column.heading.replace("|", r"\|") for column in columns],
        ["---:"] * len(columns),
        *zip(*(column.text() for column in columns), strict=True),
    ]
    yield from (f"| {' | '.join(row)} |" for row in rows)
    if table._notes:
        yield from ("", f"{'. '.join([table.title, *table._notes])}.")


class _AnnotatedWorkbook(WorkbookWriter):
    def add_notes(self, lines: Iterable[str]) -> None:
        """On a sheet of their own, so that the first still starts with its header."""
        sheet = self._book.create_sheet("about")
        for line in lines:
            sheet.append([self._cell(line)])


def _write_workbook(table: Table, stream: BinaryIO) -> None:
    writer = _AnnotatedWorkbook(stream, [column.heading for column in table._columns])
    writer.write(list(zip(*(column.for_workbook() for column in table._columns), strict=True)))
    if table._notes:
        writer.add_notes([table.title, *table._notes])
    writer.close()


@dataclass(frozen=True)
class Report:
    system: str | None
    chosen_units: tuple[str, ...]
    unit_of: OutputUnits
    kind: str
    path: Path | None
    width: int | None
    digits: int | None

    @property
    def is_laid_out(self) -> bool:
        """The other formats have a row per state, for programs."""
        return self.kind in ("text", "html")

    def converted(self, table: Table) -> Table:
        return table._in_units(self.unit_of)._with_digits(self.digits)

    def _page_width(self) -> int:
        if self.kind == "html":
            return html.PAGE_WIDTH
        return text.terminal_width() if self.path is None or str(self.path) == "-" else text.PAGE_WIDTH

    def _content(self, table: Table, arrange: Arrangement | None) -> str:
        if self.kind in ("csv", "tsv"):
            return table._delimited("," if self.kind == "csv" else "\t")
        if self.kind == "markdown":
            return "\n".join([*_markdown_lines(table), ""])
        width = self.width or self._page_width()
        page = layout.Page(table.title, table._notes, arrange(table, width)) if arrange else table._page(width)
        return html.document(page) if self.kind == "html" else "\n".join([*text.lines_of(page, width), ""])

    def write(self, table: Table, arrange: Arrangement | None = None) -> None:
        table = self.converted(table)
        with destination(self.path) as stream:
            if self.kind == "xlsx":
                _write_workbook(table, stream)
            else:
                stream.write(self._content(table, arrange).encode())


def report_options_for(default_system: str) -> Decorator:
    """The options of the output. The command gets them as one `report`, checked before it does any work."""
    format_option = click.option(
        "--format",
        "kind",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="Default: by the file's ending, or text.",
    )

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @together(system_option(default_system), output_unit_option, digits_option, format_option, output_option)
        @functools.wraps(command)
        def with_report(
            units: str | None, output_units: tuple[str, ...], kind: str | None, output: Path | None, **rest: Any
        ) -> None:
            unit_of, width, digits = OutputUnits(units, output_units), rest.pop("width", None), rest.pop("digits")
            command(
                report=Report(units, output_units, unit_of, format_for(kind, output), output, width, digits), **rest
            )

        return with_report

    return decorate


report_options = report_options_for("si")
