"""A table of properties."""

import csv
import io
import itertools
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..._base.extras import require
from ..._base.units import Unit, atmosphere_of, is_gauge
from ..._runtime.arrays import Array
from . import html, layout, text
from .column import Column  # released pickles find it in this module

_NOTEBOOK_ROWS = 600


def _written(content: str, path: str | os.PathLike[str] | None) -> str:
    if path is not None:
        Path(path).write_text(content, encoding="utf-8")
    return content


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Named columns with one row for each state. Get it from `pt_card`, or a fluid's table methods.

    `table["h"]` is a column as an array, in the unit `table.units["h"]`. NaN stands for a blank. `print(table)` lays
    it out for the terminal, and a notebook shows it as HTML.

    Attributes
    ----------
    title : str
        What the table holds, with the fluid and its model.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> table = tk.pt_card("R134a", T=[273.15, 283.15], units="metric")
    >>> table.units, table["p_sat"].round(1)
    ({'T': 'degC', 'p_sat': 'kPa'}, array([292.8, 414.6]))
    """

    # Released pickles hold the first three fields alone, so the others need their defaults.
    title: str
    _columns: Sequence[Column]
    _block_by: Sequence[str] = ()
    """In print, these columns head each block of rows that shares the first of them."""
    _notes: Sequence[str] = ()
    """Lines under the title."""
    _saturated: Sequence[Column] = ()
    """A first row for each block. Blocks that have one stand side by side."""

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns, in order."""
        return tuple(column.name for column in self._columns)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column, by name."""
        return {column.name: column.unit for column in self._columns}

    def __len__(self) -> int:
        return len(self._columns[0].values)

    def __getitem__(self, name: str) -> Array:
        if name not in self.columns:
            raise KeyError(f"no column {name!r}; the table has {', '.join(self.columns)}")
        return self._columns[self.columns.index(name)].values

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """The table as CSV, at full precision, with the units in the headings.

        Parameters
        ----------
        path : str or path, optional
            A file to write it to, in UTF-8.

        Returns
        -------
        str
            The text, whether or not it was written to a file.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> table = tk.pt_card("R134a", T=[273.15, 283.15], units="metric")
        >>> table.to_csv().splitlines()[0]
        'T [degC],p_sat [kPa]'
        """
        return _written(self._delimited(","), path)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """The table as a web page that prints on A4 or Letter.

        Parameters
        ----------
        path : str or path, optional
            A file to write it to, in UTF-8.

        Returns
        -------
        str
            The text, whether or not it was written to a file.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> table = tk.pt_card("R134a", T=[273.15, 283.15], units="metric")
        >>> page = table.to_html("r134a.html")
        """
        return _written(html.document(self._page(html.PAGE_WIDTH)), path)

    def to_dataframe(self) -> Any:
        """The table for pandas, which must be installed.

        Returns
        -------
        pandas.DataFrame
            With the same columns. `attrs["units"]` has their units.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> table = tk.pt_card("R134a", T=[273.15, 283.15], units="metric")
        >>> table.to_dataframe().attrs["units"]
        {'T': 'degC', 'p_sat': 'kPa'}
        """
        frame = require("pandas").DataFrame({column.name: column.values for column in self._columns})
        frame.attrs["units"] = self.units
        return frame

    def _delimited(self, delimiter: str) -> str:
        content = io.StringIO()
        writer = csv.writer(content, delimiter=delimiter, lineterminator="\n")
        writer.writerow(column.heading for column in self._columns)
        writer.writerows(zip(*(column.exact() for column in self._columns), strict=True))
        return content.getvalue()

    def _with_each(self, change: Callable[[Column], Column]) -> "Table":
        columns, saturated = (list(map(change, xs)) for xs in (self._columns, self._saturated))
        return replace(self, _columns=columns, _saturated=saturated)

    def _in_units(self, unit_of: Callable[[str], Unit]) -> "Table":
        """The table converted from SI. If it then has gauge pressures, a note says what they count from."""
        gauges = filter(is_gauge, (unit_of(column.quantity) for column in self._columns if column.quantity))
        note = [f"Gauge pressures count from {atmosphere_of(gauge)}" for gauge in gauges][:1]
        table = self._with_each(lambda column: column.converted(unit_of(column.quantity)))
        return replace(table, _notes=[*self._notes, *note])

    def _with_digits(self, digits: int | None) -> "Table":
        return self._with_each(lambda x: x._replace(significant=digits) if x.is_numeric else x)

    def _page(self, width: int) -> layout.Page:
        if len({column.group for column in self._columns[1:]}) > 1:
            return layout.Page(self.title, self._notes, layout.fitted(layout.grouped(self._columns), width))
        if not self._block_by or not len(self):
            return layout.Page(self.title, self._notes, [layout.plain(self._columns)])
        blocks = layout.blocks(self._columns, self._block_by, self._saturated)
        return layout.Page(self.title, self._notes, layout.fitted(blocks, width if self._saturated else 0))

    def _beginning(self, rows: int) -> "Table":
        """About so many rows, in whole blocks if a block is no longer."""
        size = len(self) // len(self._saturated[0].values) if self._saturated else 1
        count = max(rows // size, 1)
        columns = [column.part(slice(min(count * size, rows))) for column in self._columns]
        return replace(self, _columns=columns, _saturated=[column.part(slice(count)) for column in self._saturated])

    def __str__(self) -> str:
        width = text.terminal_width()
        return "\n".join(text.lines_of(self._page(width), width))

    def __repr__(self) -> str:
        width, shown = text.terminal_width(), self._beginning(_NOTEBOOK_ROWS)
        lines = list(itertools.islice(text.lines_of(shown._page(width), width), 41))
        whole = len(lines) <= 40 and len(shown) == len(self)
        return "\n".join(lines if whole else [*lines[:30], f"... {len(self)} rows in all; print() shows them"])

    def _repr_html_(self) -> str:
        shown = self._beginning(_NOTEBOOK_ROWS)
        more = f"<p>The first {len(shown)} of {len(self)} rows; to_html() gives them all.</p>"
        return html.fragment(shown._page(html.PAGE_WIDTH)) + more * (len(shown) < len(self))
