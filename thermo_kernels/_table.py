"""A table of properties, and its plain renderings."""

import csv
import io
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ._arrays import Array
from ._messages import SI_UNITS


class Column(NamedTuple):
    name: str
    unit: str
    values: Array

    @property
    def heading(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


def si_column(name: str, quantity: str, values: Array) -> Column:
    return Column(name, SI_UNITS.get(quantity, ""), values)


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
        rows = zip(*(column.values.tolist() for column in self._columns), strict=True)
        writer.writerows(["" if math.isnan(value) else value for value in row] for row in rows)
        if path is not None:
            Path(path).write_text(text.getvalue(), encoding="utf-8")
        return text.getvalue()

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the same column names; `attrs["units"]` holds their units."""
        from ._extras import require

        frame = require("pandas").DataFrame({column.name: column.values for column in self._columns})
        frame.attrs["units"] = self.units
        return frame

    def _lines(self) -> Iterator[str]:
        body = [column for column in self._columns if column.name not in self._block_by]
        heads = [column for column in self._columns if column.name in self._block_by]
        cells = [[column.heading, *map(_cell, column.values.tolist())] for column in body]
        widths = [max(map(len, column)) for column in cells]
        header, *rows = ("  ".join(map(str.rjust, row, widths)).rstrip() for row in zip(*cells, strict=True))
        yield self.title
        for i, row in enumerate(rows):
            if i == 0 or (heads and heads[0].values[i] != heads[0].values[i - 1]):
                yield ""
                if heads:
                    shown = [column for column in heads if not math.isnan(column.values[i])]
                    yield ", ".join(f"{column.name} = {_cell(column.values[i])} {column.unit}" for column in shown)
                yield header
            yield row

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def __repr__(self) -> str:
        return f"<Table: {self.title}; {len(self)} rows of {', '.join(self.columns)}>"
