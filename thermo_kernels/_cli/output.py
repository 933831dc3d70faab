"""Writing results: atomically to a file, or to standard output."""

import contextlib
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from .._api.table import Table
from .sheets.workbook import WorkbookWriter

_KINDS = {".csv": "csv", ".md": "markdown", ".xlsx": "xlsx"}


@contextlib.contextmanager
def destination(path: Path | None) -> Iterator[BinaryIO]:
    """A file appears whole or not at all, so it may also be the input."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        return
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        with path.open("wb") as stream:
            yield stream
        return
    path = path.resolve()
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: its folder does not exist")
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
        if path.exists():
            shutil.copymode(path, draft)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _markdown(table: Table) -> str:
    columns = table._columns
    rows = [
        [column.heading for column in columns],
        ["---:"] * len(columns),
        *zip(*(x.text() for x in columns), strict=True),
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def emit(table: Table, units: str | None, kind: str | None, output: Path | None) -> None:
    kind = kind or _KINDS.get(output.suffix.lower() if output else "", "text")
    if kind == "xlsx" and output is None:
        raise ValueError("xlsx needs a file: add -o table.xlsx")
    table = replace(table, _columns=[column.converted(units or "si") for column in table._columns])
    with destination(output) as stream:
        if kind == "xlsx":
            writer = WorkbookWriter(stream, [column.heading for column in table._columns])
            writer.write(list(zip(*(column.for_workbook() for column in table._columns), strict=True)))
            writer.close()
        else:
            stream.write(
                (table.to_csv() if kind == "csv" else _markdown(table) if kind == "markdown" else f"{table}\n").encode()
            )
