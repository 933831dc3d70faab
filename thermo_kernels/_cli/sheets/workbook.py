"""Excel workbooks, streamed in both directions."""

import datetime
import math
import numbers
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from ..._base.extras import require
from .source import Row, Source

_MAX_ROWS, _MAX_TEXT = 1_048_576, 32_767


def read_workbook(stream: BinaryIO, sheet_name: str | None) -> Source:
    try:
        book = require("openpyxl").load_workbook(stream, read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError) as error:
        raise ValueError(f"the file is not a readable xlsx workbook ({error})") from None
    sheets = [
        sheet for sheet in book.worksheets if sheet_name is None or sheet.title.casefold() == sheet_name.casefold()
    ]
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if any(any(row) for row in sheet.iter_rows(max_row=100, values_only=True))]
    if len(sheets) != 1:
        raise ValueError(f"choose one of the sheets {', '.join(map(repr, book.sheetnames))} with --sheet")
    total, done = sheets[0].max_row or math.inf, 0
    sheets[0].reset_dimensions()  # some programs state too small a size, and the rows beyond it would be lost

    def rows() -> Iterator[tuple[int, Row]]:
        nonlocal done
        for row in sheets[0].iter_rows(values_only=True):
            done += 1
            yield done, row

    return Source(rows(), lambda: min(done / total, 1.0))


class WorkbookWriter:
    def __init__(self, stream: BinaryIO, headings: Row) -> None:
        self._cells = require("openpyxl.cell.cell")
        self._stream, self._book, self._count = stream, require("openpyxl").Workbook(write_only=True), 0
        self._sheet = self._book.create_sheet("states")
        self._sheet.freeze_panes = "A2"
        for i, heading in enumerate(headings, 1):
            letter = require("openpyxl.utils").get_column_letter(i)
            self._sheet.column_dimensions[letter].width = min(max(len(str(heading)), 11) + 2, 50)
        self.write([headings])

    def _cell(self, value: Any) -> Any:
        if isinstance(value, numbers.Real) and not math.isfinite(value):
            return None if math.isnan(value) else str(value)
        if value is None or isinstance(value, numbers.Number | datetime.date | datetime.time | datetime.timedelta):
            return value if getattr(value, "tzinfo", None) is None else str(value)
        text = self._cells.ILLEGAL_CHARACTERS_RE.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value))
        if len(text) > _MAX_TEXT:
            raise ValueError(f"a workbook cell holds at most {_MAX_TEXT} characters; write CSV or Parquet instead")
        cell = self._cells.WriteOnlyCell(self._sheet, text)
        cell.data_type = "s"  # text that starts with = must not become a formula
        return cell if text else None

    def write(self, rows: Sequence[Row]) -> None:
        self._count += len(rows)
        if self._count > _MAX_ROWS:
            raise ValueError(f"a workbook holds at most {_MAX_ROWS:,} rows; write CSV or Parquet instead")
        for row in rows:
            self._sheet.append([self._cell(value) for value in row])

    def close(self) -> None:
        self._book.save(self._stream)
