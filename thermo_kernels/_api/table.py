"""A table of properties, and its plain renderings."""

import csv
import io
import itertools
import math
import operator
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base.extras import require
from .._base.units import unit_of
from .._runtime.arrays import Array


class Column(NamedTuple):
    name: str
    unit: str
    values: Array
    quantity: str = ""
    """The property whose units the column has, if they may be converted."""
    cells: Sequence[str] | None = None
    """The values as text, where their digits are prescribed or they are not numbers."""

    def text(self) -> Sequence[str]:
        return [_cell(value) for value in self.values.tolist()] if self.cells is None else self.cells

    def exact(self) -> Sequence[Any]:
        return (
            ["" if math.isnan(value) else value for value in self.values.tolist()] if self.cells is None else self.cells
        )

    def for_workbook(self) -> list[Any]:
        if self.values.dtype.kind != "f":
            return list(self.text())
        return [None if cell == "" else float(cell) for cell in self.exact()]

    def converted(self, system: str) -> "Column":
        unit = unit_of(self.quantity, system)
        if not self.quantity or unit.label == self.unit:
            return self
        values = unit.from_SI(self.values)
        # Undo the rounding error of the offset, so that -40 degC does not come back as -39.99999999999997.
        return Column(self.name, unit.label, values.round(10) + 0.0 if unit.shift else values)

    @property
    def heading(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


def si_column(name: str, quantity: str, values: Array) -> Column:
    return Column(name, unit_of(quantity).label, values, quantity)


def text_column(name: str, texts: Sequence[str]) -> Column:
    return Column(name, "", np.array(texts, str), cells=texts)


def _cell(value: float) -> str:
    if math.isnan(value):
        return ""
    return f"{value:.0f}" if 1e6 <= abs(value) < 1e12 else f"{value:.6g}"


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Named columns with one row per state. `table["h"]` is a column as an array; NaN is a blank."""

    title: str
    _columns: Sequence[Column]
    _block_by: Sequence[str] = ()
    """In text, these columns head each block of rows that shares the first of them."""

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(column.name for column in self._columns)

    @property
    def units(self) -> dict[str, str]:
        return {column.name: column.unit for column in self._columns}

    def __len__(self) -> int:
        return len(self._columns[0].values)

    def __getitem__(self, name: str) -> Array:
        if name not in self.columns:
            raise KeyError(f"no column {name!r}; the table has {', '.join(self.columns)}")
        return self._columns[self.columns.index(name)].values

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """The table as CSV, at full precision, with units in the headings. Also written to `path`, if given."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(column.heading for column in self._columns)
        writer.writerows(zip(*(column.exact() for column in self._columns), strict=True))
        if path is not None:
            Path(path).write_text(text.getvalue(), encoding="utf-8")
        return text.getvalue()

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the same column names; `attrs["units"]` holds their units."""
        frame = require("pandas").DataFrame({column.name: column.values for column in self._columns})
        frame.attrs["units"] = self.units
        return frame

    def _lines(self) -> Iterator[str]:
        body = [column for column in self._columns if column.name not in self._block_by]
        heads = [column for column in self._columns if column.name in self._block_by]
        cells = [[column.heading, *column.text()] for column in body]
        widths = [max(map(len, column)) for column in cells]
        pads = [str.rjust if column.values.dtype.kind == "f" else str.ljust for column in body]
        header, *rows = ("  ".join(map(operator.call, pads, row, widths)).rstrip() for row in zip(*cells, strict=True))
        yield self.title
        for i, row in enumerate(rows):
            if i == 0 or (heads and heads[0].values[i] != heads[0].values[i - 1]):
                yield ""
                if heads:
                    shown = [
                        (column, _cell(column.values[i]) if column.cells is None else column.cells[i])
                        for column in heads
                    ]
                    yield ", ".join(f"{column.name} = {text} {column.unit}".rstrip() for column, text in shown if text)
                yield header
            yield row

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def __repr__(self) -> str:
        lines = list(itertools.islice(self._lines(), 41))
        return "\n".join(
            lines if len(lines) <= 40 else [*lines[:30], f"... {len(self)} rows in all; print() shows them"]
        )
