"""Which reader and which writer a file gets."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import click

from ..formats import BINDING_ENDINGS
from ..pipes import can_seek
from .file_types.delimited_reader import read_delimited
from .file_types.delimited_writer import DelimitedWriter
from .file_types.parquet import ParquetWriter, read_parquet
from .file_types.workbook_reader import read_workbook
from .file_types.workbook_writer import WorkbookWriter
from .request import Request
from .results.added_columns import Results
from .source import Source

_KINDS = {".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx", ".parquet": "parquet", ".pq": "parquet"}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old-style or encrypted Excel file; save it as xlsx or CSV",
    b"%PDF-": "a PDF file; export the data as CSV",
    **dict.fromkeys((b"\x1f\x8b", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"), "compressed; unpack it, or pipe it to `eval -`"),
}


def output_kind(path: Path | None) -> str:
    suffix = path.suffix.lower() if path else ""
    if suffix not in _KINDS and suffix in BINDING_ENDINGS.split():
        raise click.UsageError(f"cannot write {suffix} files; use .xlsx, .csv, .tsv or .parquet")
    return _KINDS.get(suffix, "as the input")  # such as .txt or .dat


def is_same_file(path: Path, output: Path | None) -> bool:
    if output is None or not output.is_file():
        return False
    return os.path.samestat(os.fstat(sys.stdin.fileno()) if str(path) == "-" else path.stat(), output.stat())


@contextlib.contextmanager
def opened(
    path: Path, request: Request, encoding: str | None, delimiter: str | None, sheet: str | None
) -> Iterator[Source]:
    """The kind of file is told by its first bytes, not by its name."""
    with contextlib.ExitStack() as stack:
        stream: Any = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
        start = stream.peek(8)[:8]
        for signature, what in _UNREADABLE.items():
            if start.startswith(signature):
                raise ValueError(f"{path} is {what}")
        if start[:4] not in (b"PK\x03\x04", b"PAR1"):
            yield stack.enter_context(read_delimited(stream, encoding, delimiter, request))
            return
        if not can_seek(stream):
            stream, pipe = stack.enter_context(tempfile.TemporaryFile()), stream
            shutil.copyfileobj(pipe, stream)
            stream.flush()
        if start[:4] == b"PAR1" and request.header_row:
            raise ValueError("a Parquet file names its own columns, so --header-row does not apply")
        yield read_parquet(stream) if start[:4] == b"PAR1" else read_workbook(stream, sheet, request)


def writer_for(
    stream: BinaryIO, kind: str, source: Source, results: Results, mark: Callable[[], str]
) -> WorkbookWriter | ParquetWriter | DelimitedWriter:
    if kind == "xlsx":
        return WorkbookWriter(stream, results.headings)
    if kind == "parquet":
        return ParquetWriter(stream, results.headings, source.schema, results.are_numbers)
    delimiter = {"tsv": "\t", "csv": ";" if source.delimiter == ";" else ","}.get(kind, source.delimiter or ",")
    return DelimitedWriter(stream, results.headings, delimiter, source, stream is not sys.stdout.buffer, mark)
