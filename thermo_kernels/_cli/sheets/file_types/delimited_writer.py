"""Writing CSV and TSV, a column at a time, which takes a third of the time of `csv.writer`."""

import codecs
import re
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO

import numpy as np

from ..rows.blocks import Block
from ..source import Row, Source, looks_numeric

_FORMULA = re.compile(r"\s*[-+=@\uff0b\uff0d\uff1d\uff20]\s*\S")


def _inert(cell: Any) -> str:
    """A typed cell as text. An apostrophe keeps a spreadsheet program from running text as a formula."""
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    return f"'{cell}" if _FORMULA.match(cell) and not looks_numeric(cell) else cell


class DelimitedWriter:
    def __init__(
        self, stream: BinaryIO, headings: Row, delimiter: str, source: Source, to_file: bool, mark: Callable[[], str]
    ) -> None:
        self._stream, self._delimiter, self._is_typed, self._mark = stream, delimiter, not source.is_text, mark
        self._special = f'{delimiter}"\r\n'
        stream.write(codecs.BOM_UTF8 * (to_file and source.needs_byte_order_mark))
        self._waiting = [delimiter.join(self._kept(headings))]  # so that on a terminal no note follows the header

    def _needs_quotes(self, text: str) -> bool:
        return any(character in text for character in self._special)

    def _quoted(self, cells: Sequence[str]) -> Sequence[str]:
        if not self._needs_quotes("".join(cells)):
            return cells
        quoted = {cell: '"' + cell.replace('"', '""') + '"' for cell in set(cells) if self._needs_quotes(cell)}
        return list(map(quoted.get, cells, cells))

    def _kept(self, cells: Sequence[Any]) -> Sequence[str]:
        return self._quoted(list(map(_inert, cells)) if self._is_typed else cells)

    def _added(self, values: Any) -> Sequence[str]:
        if not isinstance(values, np.ndarray):
            return self._quoted(values)
        text = "%.12g\n" * len(values) % tuple(values.tolist())
        return self._quoted(text.replace("nan", "").replace(".", self._mark()).splitlines())

    def _write(self, lines: list[str]) -> None:
        self._stream.write("\n".join([*self._waiting, *lines, ""]).encode())
        self._waiting = []

    def add(self, block: Block) -> None:
        columns = [*map(self._kept, block.columns), *map(self._added, block.added)]
        lines = list(map(self._delimiter.join, zip(*columns, strict=True)))
        for i, cells in block.surplus.items():
            lines[i] = self._delimiter.join([lines[i], *self._kept(cells)])
        self._write(lines)

    def close(self) -> None:
        self._write([])
        self._stream.flush()
