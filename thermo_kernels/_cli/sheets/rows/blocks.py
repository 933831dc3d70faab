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
from .numbers import NumberReader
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
    added: Sequence[Any] = ()
    """The columns of results: arrays of floats, and lists of words."""

    def cells(self, position: int) -> Sequence[Any]:
        """One column. A later header may put an input beyond the last one, where there are no readings."""
        return self.columns[position] if position < len(self.columns) else [""] * len(self.batch.rows)


def _with_words(block: Block, among: list[int]) -> list[int]:
    """The rows that may be headings or comments. Rows of 'NaN' or 'n/a' are left out, since there may be very many."""
    readings = block.cells(block.layout.inputs[0].position)
    texts = {cell for i in among if type(cell := readings[i]) is str}
    failures = {text for text in texts if text[:1].isalpha() and known.MISSING.fullmatch(text)}
    others = (i for i in among if i in block.marks or type(readings[i]) is not str or readings[i] not in failures)
    return [i for i in others if any(type(x) is str and x and not x[0].isdigit() for x in block.batch.rows[i])]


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

    def _scanned(self, batch: Batch, marks: dict[int, str]) -> Block:
        columns, surplus, slipped = self._squared(batch.rows)
        block = Block(batch, self._layout, columns, surplus, {}, slipped | marks)
        for column in self._layout.inputs:
            cells = block.cells(column.position)
            cells = ["" if i in block.marks else cell for i, cell in enumerate(cells)] if block.marks else cells
            whole = 1 / column.unit.scale if column.heading.name in ("Q", "RH") else math.nan
            block.numbers[column.position] = self._numbers.scan(cells, whole)
        return block

    def _block(
        self, batch: Batch, layout: Layout | ValueError | None, marks: dict[int, str], scanned: Block | None = None
    ) -> Block:
        if isinstance(layout, ValueError) and len(marks) < len(batch.rows):
            raise ValueError(f"{self._source.place(self._heading_line)}: {layout}")
        if isinstance(layout, Layout):
            self._layout = layout
        else:
            marks = dict.fromkeys(range(len(batch.rows)), _OTHER_TABLE) | marks
        block = scanned if scanned and scanned.layout == layout else self._scanned(batch, marks)
        for position, values in block.numbers.items():
            self._numbers.settle(values, block.cells(position), batch.lines)
        summaries = self._summaries.find(block.columns, block.numbers)
        return block._replace(marks=block.marks | marks | dict.fromkeys(summaries, SUMMARY))

    def _split(self, batch: Batch) -> Iterator[Block]:
        whole = self._scanned(batch, {})
        has_number = ~np.isnan(list(whole.numbers.values())).all(axis=0)
        has_data = self._has_data | np.logical_or.accumulate(has_number)
        start, marks, layout = 0, dict[int, str](), self._sections.layout
        for i in _with_words(whole, np.flatnonzero(~has_number).tolist()):
            line = batch.lines[i]
            stands_apart = line > 1 + (batch.lines[i - 1] if i else self._last_line)
            kind = self._sections.classify(batch.rows[i], self._source.place(line), has_data[i], stands_apart)
            if self._sections.layout != layout:
                if i > start:
                    yield self._block(batch.part(start, i), layout, marks)
                start, marks, layout, self._heading_line = i, {}, self._sections.layout, line
            if kind:
                marks[i - start] = kind
        self._has_data, self._last_line = has_data[-1], batch.lines[-1]
        yield self._block(batch.part(start), layout, marks, None if start else whole)

    def blocks(self, batches: Iterator[Batch], most_rows: int) -> Iterator[Block]:
        length = max(min(most_rows, BATCH_SIZE // (CELL_SIZE * self._width)), 1)
        for batch in batches:
            for start in range(0, len(batch.rows), length):
                yield from self._split(batch.part(start, start + length))
