"""How large a file's parts may be. Each limit is far above real use, and keeps the memory and the time bounded."""

import contextlib
import zipfile
from typing import Any

MB = 1 << 20
MAX_ROW_SIZE = 16 * MB
MAX_COLUMNS, MAX_SHEET_ROWS = 16_384, 1_048_576  # Excel's own
MAX_PART_SIZE = 256 * MB
"""The limit on what must be unpacked at once: a workbook's shared text, or a column of a Parquet row group."""
BATCH_SIZE = 2 * MB
CELL_SIZE = 8
"""The bytes that each cell is counted as, besides its text."""
_MAX_TAGS = 1_000_000
_MAX_COMPRESSION = 100


def check_size(size: float, limit: int, what: str) -> None:
    if size > limit:
        raise ValueError(f"{what} is larger than the limit of {limit // MB} MB")


def check_count(count: int, limit: int, things: str, place: str) -> None:
    if count > limit:
        raise ValueError(f"{place} has more than the limit of {limit:,} {things}")


def check_expansion(unpacked: int, file_size: int, limit: int = 1000) -> None:
    if unpacked > max(MAX_PART_SIZE, limit * file_size):
        raise ValueError(f"the file unpacks to more than the limit of {limit:,} times its size")


class Part(contextlib.AbstractContextManager["Part"]):
    """One file of a workbook's archive. It limits the XML that is read between two calls of `release`."""

    def __init__(self, file: Any, size: int) -> None:
        self._file, self.size, self.position = file, size, 0
        self.release()

    def release(self) -> None:
        self._held = self._tags = 0

    def read(self, size: int = -1) -> bytes:
        data: bytes = self._file.read(size if size >= 0 else MAX_ROW_SIZE + 1)
        if b"<!ENTITY" in data:
            raise ValueError(f"{self._file.name} defines XML entities, as no workbook does")
        self.position += len(data)
        self._held += len(data)
        self._tags += data.count(b"<")
        check_size(self._held, MAX_ROW_SIZE, f"a row, a cell or another piece of {self._file.name}")
        check_count(self._tags, _MAX_TAGS, "XML tags", f"a row or another piece of {self._file.name}")
        return data

    def __exit__(self, *_: object) -> None:
        self._file.close()


class Archive(zipfile.ZipFile):
    """A workbook's zip archive, whose parts unpack within the limits."""

    def open(self, name: Any, *args: Any, **options: Any) -> Any:
        info = self.getinfo(name)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others cannot unpack by steps
            raise ValueError(f"{name} is compressed by a method that workbooks do not use")
        check_expansion(info.file_size, info.compress_size, _MAX_COMPRESSION)
        return Part(super().open(name, *args, **options), info.file_size)
