"""Writing an Excel workbook, in which every cell keeps its value."""

import datetime
import decimal
import math
import numbers
import re
import zipfile
from collections.abc import Sequence
from typing import Any, BinaryIO

from ...._base.extras import require
from ..rows.blocks import Block
from ..source import Percent, Row
from .limits import MAX_COLUMNS, MAX_SHEET_ROWS, check_count

_MAX_TEXT = 32_767
_TOO_LARGE = "the output must be CSV or Parquet, since as a workbook it"
# What XML cannot hold, or reads back as something else, and text that looks like the escape for it.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def _fits_a_double(value: Any) -> bool:
    if isinstance(value, numbers.Integral):
        return abs(int(value)) <= 2**53
    if isinstance(value, decimal.Decimal):
        return decimal.Decimal(repr(float(value))) == value
    return isinstance(value, numbers.Real) and math.isfinite(value)


def _fits_a_date(value: Any) -> bool:
    """Whether Excel can hold this date. It has no time zones, no years before 1900 and no microseconds."""
    if not isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return False
    microseconds = getattr(value, "microsecond", getattr(value, "microseconds", 0))
    too_fine = microseconds % 1000 or getattr(value, "nanosecond", 0)
    return not too_fine and getattr(value, "tzinfo", None) is None and getattr(value, "year", 1900) >= 1900


class WorkbookWriter:
    def __init__(self, stream: BinaryIO, headings: Row) -> None:
        self._new_cell = require("openpyxl.cell.cell").WriteOnlyCell
        self._stream, self._book, self._count = stream, require("openpyxl").Workbook(write_only=True), 0
        self._sheet = self._book.create_sheet("states")
        self._sheet.freeze_panes = "A2"
        for i, heading in enumerate(headings[:MAX_COLUMNS], 1):
            letter = require("openpyxl.utils").get_column_letter(i)
            self._sheet.column_dimensions[letter].width = min(max(len(str(heading)), 11) + 2, 50)
        self.write([headings])

    def _verbatim(self, text: str, data_type: str) -> Any:
        """Makes a cell of exactly this text. openpyxl would round numbers, and take a leading = for a formula."""
        cell = self._new_cell(self._sheet, text)
        cell.data_type = data_type
        return cell

    def _cell(self, value: Any) -> Any:
        if value is None or value != value:
            return None
        if not isinstance(value, str):
            if isinstance(value, bool) or _fits_a_date(value):
                return value
            if _fits_a_double(value):
                cell = self._verbatim(repr(float(value)).removesuffix(".0"), "n")
                if isinstance(value, Percent):
                    cell.number_format = "0.00%"
                return cell
        text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value))
        check_count(len(text), _MAX_TEXT, "characters in a cell", _TOO_LARGE)
        return self._verbatim(text, "s") if text else None

    def write(self, rows: Sequence[Row]) -> None:
        self._count += len(rows)
        check_count(self._count, MAX_SHEET_ROWS, "rows", _TOO_LARGE)
        for row in rows:
            check_count(len(row), MAX_COLUMNS, "columns", _TOO_LARGE)
            self._sheet.append([self._cell(value) for value in row])

    def add(self, block: Block) -> None:
        rows = zip(*block.columns, *block.added, strict=True)
        self.write([(*row, *block.surplus.get(i, ())) for i, row in enumerate(rows)])

    def close(self) -> None:
        # After a failed write, `Workbook.save` leaves its sheets and archive open, and each then prints a traceback.
        for sheet in self._book.worksheets:
            sheet.close()
        with zipfile.ZipFile(self._stream, "w", zipfile.ZIP_DEFLATED) as archive:
            require("openpyxl.writer.excel").ExcelWriter(self._book, archive).save()
