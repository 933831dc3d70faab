"""Reading CSV, TSV and columns that are aligned with spaces."""

import contextlib
import csv
import io
import itertools
import os
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...pipes import can_seek
from ..columns.header_search import Fit, fit
from ..request import Request
from ..source import Batch, Source
from .decoding import Decoder
from .limits import MAX_COLUMNS, MAX_ROW_SIZE, check_count, check_size

ALIGNED = "spaces"
_DELIMITERS = ",;\t|"
_BLOCK = 1 << 17  # characters; the rows of one block stay in the processor's cache
_SAMPLE_LINES = 300
_WIDE_GAP = re.compile(r"\s{2,}|\t")
# A quotation, a bracketed unit and a leading # belong to the word beside them.
_WORD = re.compile(r'"([^"]*)"|((?:^#\s+)?(?:\[[^\[\]]{,40}\]|\([^()]{,40}\)|\S|(?<![\])]) (?=[\[(]))+)')
Splitter = Callable[[str], list[str]]


def _at_wide_gaps(line: str) -> list[str]:
    return [cell.strip('"') for cell in _WIDE_GAP.split(re.sub(r"^#\s+", "# ", line.strip()), MAX_COLUMNS)]


def _at_any_gap(line: str) -> list[str]:
    if len(line) > _BLOCK or not re.search(r'["\[(#]', line):
        return line.split(None, MAX_COLUMNS)
    return [quoted or word for quoted, word in _WORD.findall(line.strip())]


def _lines(block: str) -> list[str]:
    return list(io.StringIO(block.rstrip("\x1a"), newline=""))  # DOS ends a file with that character


def _reader(lines: Any, delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _records(lines: list[str], first: int, delimiter: str) -> tuple[Sequence[int], list[list[str]], list[str]]:
    """Line numbers, rows, and the lines of a last row whose quotation is still open."""
    # An added empty line comes back as a row of its own, unless an open quotation swallows it.
    reader, starts, rows = _reader([*lines, "\n"], delimiter), [0], []
    try:
        rows = list(reader)
        if len(rows) == len(lines) + 1:
            return range(first, first + len(lines)), rows[:-1], []
        reader = _reader([*lines, "\n"], delimiter)
        starts += [reader.line_num for _ in reader][:-1]
    except csv.Error as error:
        raise ValueError(f"line {first + reader.line_num - 1}: {error}") from None
    return [first + start for start in starts[:-1]], rows[:-1], lines[starts[-1] :]


def _batches(text: Decoder, lines: list[str], first: int, separator: str | Splitter) -> Iterator[Batch]:
    while lines:
        if isinstance(separator, str):
            numbers, rows, unfinished = _records(lines, first, separator)
        else:
            numbers, rows, unfinished = range(first, first + len(lines)), list(map(separator, lines)), []
        if max(map(len, rows), default=0) > MAX_COLUMNS:
            for number, row in zip(numbers, rows, strict=True):
                check_count(len(row), MAX_COLUMNS, "columns", f"line {number}")
        if not all(filled := list(map(str.strip, map("".join, rows)))):
            numbers, rows = list(itertools.compress(numbers, filled)), list(itertools.compress(rows, filled))
        if rows:
            yield Batch(numbers, rows)
        first, pending = first + len(lines) - len(unfinished), sum(map(len, unfinished))
        check_size(pending, MAX_ROW_SIZE, f"line {first}: a quotation mark is not closed, or the row")
        block = text.read_block(max(_BLOCK, pending // 2))
        if unfinished and not block:
            raise ValueError(f"line {first}: a quotation mark is not closed")
        lines = unfinished + _lines(block)


def _separator(lines: list[str], stated: str | None, request: Request) -> str | Splitter:
    """Chooses the delimiter that best gives a header with data. Spaces are tried last, since cells may hold them."""
    sample = [line[:100_000] for line in itertools.islice(filter(str.strip, lines), _SAMPLE_LINES)]
    delimited = {x: fit(list(_reader(sample, x)), request) for x in _DELIMITERS if not stated}
    if any(found.data_rows and found.inputs for found in delimited.values()):
        return max(delimited, key=delimited.__getitem__)
    aligned: dict[Any, Fit] = {x: fit(list(map(x, sample)), request) for x in (_at_wide_gaps, _at_any_gap)}
    fits = delimited | {split: found for split, found in aligned.items() if found.data_rows or stated}
    return max(fits, key=fits.__getitem__)


@contextlib.contextmanager
def read_delimited(stream: Any, encoding: str | None, delimiter: str | None, request: Request) -> Iterator[Source]:
    csv.field_size_limit(4 * MAX_ROW_SIZE)  # so that the limit on rows speaks first
    with Decoder(stream, encoding) as text:
        lines, first = _lines(text.read_block(_BLOCK)), 1
        declared = re.fullmatch(r'"?sep=(.)"?[\r\n]*', lines[0], re.IGNORECASE) if lines else None
        labview = re.match(r"LabVIEW Measurement([\t,])", lines[0]) if lines else None
        start = request.header_row or 1 + bool(declared)
        while lines and first + len(lines) <= start:
            lines, first = _lines(text.read_block(_BLOCK)), first + len(lines)
        lines = lines[start - first :] + _lines(text.read_block(_BLOCK))
        delimiter = delimiter or (declared[1] if declared else None) or (labview[1] if labview else None)
        separator = delimiter if delimiter and delimiter != ALIGNED else _separator(lines, delimiter, request)
        size = os.fstat(stream.fileno()).st_size if can_seek(stream) else 0
        yield Source(
            _batches(text, lines, start, separator),
            lambda: stream.tell() / size if size else 0.0,
            delimiter=separator if isinstance(separator, str) else None,
            is_aligned=separator == " " or not isinstance(separator, str),
            needs_byte_order_mark=bool(text.known_encoding or text.doubts),
            doubts=text.doubts,
        )
