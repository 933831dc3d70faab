"""The rows below the header, as columns, with the inputs as numbers."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..columns import vocabulary as known
from ..columns.header_search import Header
from ..columns.layout import Layout
from ..file_types.limits import BATCH_SIZE, CELL_SIZE
from ..request import Request
from ..source import Batch, Row, Source, filled_width
from .later_headings import COMMENT, HEADING, Sections
from .numbers import NumberReader, Scan
from .summaries import Summaries

SUMMARY = "summary row"
NOT_DATA = (HEADING, COMMENT, SUMMARY)
_OTHER_TABLE = "under other headings"


class Block(NamedTuple):
    """Consecutive rows under the same headings, turned into columns."""

    batch: Batch
    layout: Layout
    columns: list[Sequence[Any]]
    surplus: dict[int, Row]
    numbers: dict[int, Any]
    """The numbers of each input column, by its position, in the column's own unit."""
    marks: dict[int, str]
    """The status of each row that is not evaluated, such as 'comment'."""


def _with_words(rows: Sequence[Row], among: list[int], readings: Sequence[Any]) -> list[int]:
    """The rows that may be headings or comments. Rows of 'NaN' or 'n/a' are left out, since there may be very many."""
    texts = {cell for i in among if type(cell := readings[i]) is str}
    failures = {text for text in texts if text[:1].isalpha() and known.MISSING.fullmatch(text)}
    return [
        i
        for i in among
        if not (type(readings[i]) is str and readings[i] in failures)
        and any(type(x) is str and x and not x[0].isdigit() for x in rows[i])
    ]


class Body:
    def __init__(self, source: Source, header: Header, layout: Layout, request: Request, numbers: NumberReader) -> None:
        self._source, self._width, self._numbers, self._layout = source, len(header.headings), numbers, layout
        self._sections, self._summaries = Sections(header, layout, request), Summaries()
        self._has_data, self._last_line, self._heading_line = False, max(header.lines, default=0), 0

    def _squared(self, rows: Sequence[Row]) -> tuple[list[Sequence[Any]], dict[int, Row], dict[int, str]]:
        """Returns the columns, the cells beyond the last heading, and a status for rows of the wrong length."""
        width, surplus, slipped = self._width, {}, {}
        if set(map(len, rows)) != {width}:
            rows, empty = list(rows), "" if self._source.is_text else None
            for i, row in enumerate(rows):
                if len(row) < width:
                    rows[i] = [*row, *[empty] * (width - len(row))]
                    if self._source.is_aligned:
                        slipped[i] = "fewer cells than headings"
                elif len(row) > width and any(x != "" for x in row[width:]) and filled_width(row) > width:
                    surplus[i], slipped[i] = row[width:], "more cells than headings"
        return list(itertools.islice(zip(*rows, strict=False), width)), surplus, slipped

    def _scanned(self, columns: list[Sequence[Any]], layout: Layout, skipped: dict[int, str]) -> dict[int, Scan]:
        scans = {}
        for column in layout.inputs:
            cells = columns[column.position] if column.position < self._width else [""] * len(columns[0])
            cells = ["" if i in skipped else cell for i, cell in enumerate(cells)] if skipped else cells
            whole = 1 / column.unit.scale if column.heading.name == "Q" else math.nan
            scans[column.position] = self._numbers.scan(cells, whole)
        return scans

    def _block(
        self, batch: Batch, layout: Layout | ValueError | None, marks: dict[int, str], ready: Any = None
    ) -> Block:
        if isinstance(layout, ValueError) and len(marks) < len(batch.rows):
            raise ValueError(f"{self._source.place(self._heading_line)}: {layout}")
        if isinstance(layout, Layout):
            self._layout = layout
        else:
            marks = dict.fromkeys(range(len(batch.rows)), _OTHER_TABLE) | marks
        columns, surplus, slipped, scans = ready or (*self._squared(batch.rows), None)
        marks = slipped | marks
        if scans is None or not isinstance(layout, Layout):
            scans = self._scanned(columns, self._layout, marks)
        numbers = {position: self._numbers.settle(scan, batch.lines) for position, scan in scans.items()}
        is_data = ~np.isnan(list(numbers.values())).all(axis=0)
        marks |= dict.fromkeys(self._summaries.find(columns, numbers, is_data), SUMMARY)
        return Block(batch, self._layout, columns, surplus, numbers, marks)

    def _split(self, batch: Batch) -> Iterator[Block]:
        columns, surplus, slipped = self._squared(batch.rows)
        scans = self._scanned(columns, self._layout, slipped)
        has_number = ~np.isnan([scan.values for scan in scans.values()]).all(axis=0)
        has_data = self._has_data | np.logical_or.accumulate(has_number)
        start, marks, layout = 0, dict[int, str](), self._sections.layout
        for i in _with_words(batch.rows, np.flatnonzero(~has_number).tolist(), next(iter(scans.values())).cells):
            line = batch.lines[i]
            stands_apart = line > 1 + (batch.lines[i - 1] if i else self._last_line)
            kind = self._sections.classify(batch.rows[i], self._source.place(line), has_data[i], stands_apart)
            if self._sections.layout != layout:
                if i > start:
                    yield self._block(batch.part(start, i), layout, marks)
                start, marks, layout, self._heading_line = i, {}, self._sections.layout, line
                scans = {}
            if kind:
                marks[i - start] = kind
        self._has_data, self._last_line = has_data[-1], batch.lines[-1]
        yield self._block(batch.part(start), layout, marks, (columns, surplus, slipped, scans) if scans else None)

    def blocks(self, batches: Iterator[Batch], most_rows: int) -> Iterator[Block]:
        length = max(min(most_rows, BATCH_SIZE // (CELL_SIZE * self._width)), 1)
        for batch in batches:
            for start in range(0, len(batch.rows), length):
                yield from self._split(batch.part(start, start + length))
