"""Reading one sheet of an Excel workbook, a few rows at a time.

openpyxl's own loader would unpack parts of any size, fill a gap of any length between two rows, drop rows that are out
of order and parse unwanted sheets, so its stages are run here one by one.
"""

import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO
from xml.etree.ElementTree import iterparse

from ...._base.extras import require
from ..columns.header_search import SEARCHED_ROWS, fit
from ..request import Request
from ..source import Batch, Percent, Source, filled_width, refusing
from . import limits

_BATCH_ROWS = 2000  # a fraction of a second, so that the progress bar moves
_MAX_SHARED_TEXTS = 4_000_000
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # in a number format, a % within these does not scale
_ATTACHMENTS = re.compile(r"drawings/|comments|pivot|tables/|vbaProject|worksheets/_rels/")
_DAMAGED_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
_DAMAGE = (*_DAMAGED_ARCHIVE, SyntaxError, LookupError, TypeError, ValueError, AttributeError)
_UNREADABLE = "the file is not a readable xlsx workbook: {}"
_UNCOMPUTED = "some formulas have no stored value, and are read as empty; open the workbook in Excel and save it"


def _shared_texts(archive: limits.Archive, name: str) -> list[str]:
    texts: list[str] = []
    with archive.open(name) as part:
        limits.check_size(part.size, limits.MAX_PART_SIZE, "the text of its cells")
        events = iterparse(part, ("start", "end"))
        _, root = next(events)
        for event, node in events:
            if event == "end" and node.tag == f"{_MAIN}si":
                runs = [node, *node.findall(f"{_MAIN}r")]
                texts.append("".join(run.findtext(f"{_MAIN}t") or "" for run in runs))
                root.clear()
                part.release()
                limits.check_count(len(texts), _MAX_SHARED_TEXTS, "different texts", "it")
    return texts


class _Workbook:
    def __init__(self, stream: BinaryIO) -> None:
        reader = require("openpyxl.reader.excel").ExcelReader(stream, read_only=True, data_only=True, keep_links=False)
        self._archive = reader.archive = limits.Archive(stream)
        reader.read_manifest()
        shared = reader.package.find(require("openpyxl.xml.constants").SHARED_STRINGS)
        self._texts = _shared_texts(self._archive, shared.PartName[1:]) if shared else []
        reader.read_workbook()
        self._book, self._size = reader.wb, os.fstat(stream.fileno()).st_size
        require("openpyxl.styles.stylesheet").apply_stylesheet(self._archive, self._book)
        formats = dict(enumerate(self._book._number_formats, 164)) | require("openpyxl.styles.numbers").BUILTIN_FORMATS
        shown = (_LITERALS.sub("", formats.get(style.numFmtId, "")) for style in self._book._cell_styles)
        self._percent_styles = {i for i, text in enumerate(shown) if "%" in text}
        found = list(reader.parser.find_sheets())
        self.sheets = {sheet.name: link.target for sheet, link in found if "chartsheet" not in link.Type}
        self.progress, self.doubts, self.left_behind = 0.0, set[str](), set[str]()
        if len(found) > 1:
            self.left_behind.add("the other sheets")
        if any(map(_ATTACHMENTS.search, self._archive.namelist())):
            self.left_behind.add("the charts, notes, links or tables")

    def _parser(self, part: Any) -> Any:
        book = self._book
        parser = require("openpyxl.worksheet._reader").WorkSheetParser(
            part, self._texts, True, book.epoch, book._date_formats, book._timedelta_formats
        )
        parse_cell = parser.parse_cell

        def column_and_value(element: Any) -> tuple[int, Any]:
            cell = parse_cell(element)
            limits.check_count(cell["column"], limits.MAX_COLUMNS, "columns", f"row {parser.row_counter}")
            value = cell["value"]
            if element.find(f"{_MAIN}f") is not None:
                self.left_behind.add("the formulas")
                if value is None and element.get("t") != "str":
                    self.doubts.add(_UNCOMPUTED)
            if cell["style_id"] in self._percent_styles and type(value) in (int, float):
                value = Percent(value)
            elif isinstance(value, str) and "_x" in value:
                value = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
            return cell["column"], value

        parser.parse_cell = column_and_value
        return parser

    def batches(self, sheet: str, start: int, length: int = _BATCH_ROWS) -> Iterator[Batch]:
        """The rows that are not blank, from the one with the number `start`."""
        numbers, rows, held, unpacked = [], [], 0, 0
        with refusing(_DAMAGE, _UNREADABLE), self._archive.open(self.sheets[sheet]) as part:
            parser = self._parser(part)
            for count, (number, cells) in enumerate(parser.parse(), 1):
                limits.check_count(max(count, number), limits.MAX_SHEET_ROWS, "rows", "the sheet")
                part.release()
                parser.row_dimensions.clear()
                values = {column: value for column, value in cells if value is not None}
                row = list(map(values.get, range(1, max(values, default=0) + 1)))
                size = limits.CELL_SIZE * len(row) + sum(len(x) for x in values.values() if isinstance(x, str))
                limits.check_size(size, limits.MAX_ROW_SIZE, f"row {number}")
                limits.check_expansion(unpacked := unpacked + size, self._size)
                self.progress = part.position / part.size
                if number >= start and filled_width(row):
                    numbers.append(number)
                    rows.append(row)
                    held += size
                if len(rows) == length or held > limits.BATCH_SIZE:
                    yield Batch(numbers, rows)
                    numbers, rows, held = [], [], 0
        if rows:
            yield Batch(numbers, rows)


def _chosen_sheet(book: _Workbook, name: str | None, request: Request) -> str:
    sheets = [sheet for sheet in book.sheets if name is None or sheet.casefold().strip() == name.casefold().strip()]
    if len(sheets) > 1:
        tops = ((sheet, next(book.batches(sheet, request.header_row or 1, SEARCHED_ROWS), None)) for sheet in sheets)
        fits = {sheet: fit(top.rows, request) for sheet, top in tops if top}
        with_inputs = [sheet for sheet in fits if fits[sheet].inputs >= 2]
        sheets = [sheet for sheet in with_inputs if fits[sheet].data_rows] or with_inputs or list(fits)
        book.doubts.clear()
    if len(sheets) != 1:
        raise ValueError(f"choose one of the sheets {', '.join(map(repr, sheets or book.sheets))} with --sheet")
    return sheets[0]


def read_workbook(stream: BinaryIO, sheet_name: str | None, request: Request) -> Source:
    warnings.filterwarnings("ignore", ".*(extension|default style|conditional formatting)", module="openpyxl")
    with refusing(_DAMAGE, _UNREADABLE):
        book = _Workbook(stream)
    sheet = _chosen_sheet(book, sheet_name, request)
    batches = book.batches(sheet, request.header_row or 1)
    return Source(batches, lambda: book.progress, sheet=sheet, doubts=book.doubts, left_behind=book.left_behind)
