"""CSV and TSV."""

import codecs
import contextlib
import csv
import io
import itertools
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, BinaryIO

from .source import Row, Source

_DELIMITERS = ",;\t|"
_SAMPLE_LINES = 100


def _as_windows_1252(error: Any) -> tuple[str, int]:
    warnings.warn(
        "the file is not UTF-8, so its text is read as Windows-1252; --encoding names another code page", stacklevel=1
    )
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


codecs.register_error("thermo_kernels_1252", _as_windows_1252)


def _marked_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return name
    return None


def _undecodable(error: Exception) -> ValueError:
    return ValueError(f"the file cannot be decoded ({error}); name its encoding with --encoding")


def _rows(lines: Iterator[str], delimiter: str, skipped: int) -> Iterator[tuple[int, Row]]:
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        yield from (line.rstrip("\x1a") for line in lines)  # DOS ends a file with that character
        ended = True

    reader, start = csv.reader(watched(), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for row in reader:
            if ended:  # only an open quotation makes the reader look past the end, and it has swallowed rows
                raise csv.Error("a quotation mark is not closed")
            yield start + skipped, row
            start = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {start + skipped}: {error}") from None
    except UnicodeError as error:
        raise _undecodable(error) from None


@contextlib.contextmanager
def read_delimited(
    stream: Any, encoding: str | None, delimiter: str | None, score: Callable[[Row], int]
) -> Iterator[Source]:
    """`score` says how much a row looks like the header, and so picks the delimiter."""
    start = stream.peek(4096)[:4096]
    encoding = _marked_encoding(start) or encoding
    try:
        text = io.TextIOWrapper(
            stream, encoding or "utf-8", "strict" if encoding else "thermo_kernels_1252", newline=""
        )
    except LookupError as error:
        raise _undecodable(error) from None
    with text:
        try:
            sample = list(itertools.islice(text, _SAMPLE_LINES))
        except UnicodeError as error:
            raise _undecodable(error) from None
        is_plain = not encoding and "".join(sample).encode().startswith(start[:1024].partition(b"\n")[0])
        csv.field_size_limit(1 << 24)
        declared = re.fullmatch(r'"?sep=(.)"?[\r\n]*', sample[0], re.IGNORECASE) if sample else None
        if declared:
            delimiter, sample = delimiter or declared[1], sample[1:]

        def fit(candidate: str) -> tuple[int, int]:
            rows = csv.reader((line[:100_000] for line in sample), delimiter=candidate, skipinitialspace=True)
            return max(((score(row), len(row)) for row in rows), default=(0, 0))

        delimiter = delimiter or max(_DELIMITERS, key=fit)
        size = os.fstat(stream.fileno()).st_size if stream.seekable() else 0
        rows = _rows(itertools.chain(sample, text), delimiter, bool(declared))
        yield Source(rows, lambda: stream.tell() / size if size else 0.0, delimiter, not is_plain)


class DelimitedWriter:
    def __init__(self, stream: BinaryIO, headings: Row, delimiter: str, byte_order_mark: bool) -> None:
        self._stream, self._delimiter = stream, delimiter
        stream.write(codecs.BOM_UTF8 * byte_order_mark)
        self.write([headings])

    def write(self, rows: Sequence[Row]) -> None:
        text = io.StringIO()
        csv.writer(text, delimiter=self._delimiter, lineterminator="\n").writerows(rows)
        self._stream.write(text.getvalue().encode())

    def close(self) -> None:
        self._stream.flush()
