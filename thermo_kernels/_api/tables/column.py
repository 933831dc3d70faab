"""One column of a table: its values, its unit and its cells."""

import math
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from ..._base.codes import Phase, Status
from ..._base.units import Unit, unit_of
from ..._runtime.arrays import Array
from . import digits

# By name, or else by SI unit. Anything smaller is the rounding of a datum's constants or of a flash, and reads as zero.
_RESOLUTIONS = {"s": 1e-4, "Q": 1e-6, "K": 1e-5, "J/kg": 1e-2, "J/mol": 1e-3}
_CODES: dict[str, type[IntEnum]] = {"phase": Phase, "status": Status}


class Column(NamedTuple):
    """Pickles hold its fields in this order, so a new one goes last and has a default."""

    name: str
    unit: str
    values: Array
    quantity: str = ""
    """The property whose units the column has, if they may be converted."""
    cells: Sequence[str] | None = None
    """The values as text, where their digits are prescribed or they are not numbers."""
    scale: float = 1.0
    """The size of its unit in SI."""
    decimals: int | None = None
    """How many are printed, if that does not follow from the values."""
    significant: int | None = None
    """The digits that the user has asked for. They hold in every format."""
    group: str = ""
    """In print, neighbouring columns with the same group stand under it as a heading."""

    @property
    def heading(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind == "f"

    @property
    def largest(self) -> float:
        return float(np.max(abs(self.values), where=np.isfinite(self.values), initial=0.0)) if self.is_numeric else 0.0

    def part(self, rows: slice) -> "Column":
        return self._replace(values=self.values[rows], cells=self.cells and self.cells[rows])

    def text(self, largest: float | None = None) -> Sequence[str]:
        """To be read. A part of a column takes the `largest` of the whole, to keep the same decimals."""
        if self.cells is not None:
            return self.cells
        resolution = _RESOLUTIONS.get(self.quantity) or _RESOLUTIONS.get(unit_of(self.quantity).label)
        if self.significant:
            is_noise = abs(self.values) < (resolution or 0) / self.scale / 2
            return digits.significant(np.where(is_noise, 0.0, self.values), self.significant)
        if self.decimals is not None:
            return digits.fixed(self.values, self.decimals)
        if resolution is None:
            return digits.from_zero(self.values)
        return digits.from_a_datum(self.values, self.largest if largest is None else largest, resolution / self.scale)

    def exact(self) -> Sequence[Any]:
        if self.significant:
            return self.text()
        return (
            ["" if math.isnan(value) else value for value in self.values.tolist()] if self.cells is None else self.cells
        )

    def for_workbook(self) -> list[Any]:
        if not self.is_numeric:
            return list(self.text())
        return [None if cell == "" else float(cell) for cell in self.exact()]

    def converted(self, unit: Unit) -> "Column":
        """From SI."""
        if not self.quantity or unit.label == self.unit:
            return self
        values = unit.from_SI(self.values)
        # Undo the rounding error of the offset, so that -40 degC does not come back as -39.99999999999997.
        values = values.round(10) + 0.0 if unit.shift else values
        return self._replace(unit=unit.label, values=values, scale=unit.scale)


def in_words(member: IntEnum) -> str:
    """A Phase or a Status."""
    words = member.name.lower().replace("two_", "two-").replace("_", " ")
    return f"T{words[1:]}" if words.startswith("t ") else words


def text_column(name: str, texts: Sequence[str]) -> Column:
    return Column(name, "", np.array(texts, str), cells=texts)


def si_column(name: str, quantity: str, values: Any) -> Column:
    """Flattened. A phase or a status is put in words, and is blank where it is NaN."""
    values = np.ravel(values)
    if quantity in _CODES:
        words = {member.value: in_words(member) for member in _CODES[quantity]}
        return text_column(name, [words.get(code, "") for code in values.tolist()])
    return Column(name, unit_of(quantity).label, values, quantity)


def si_columns(values: Mapping[str, Any], quantities: Mapping[str, str] | None = None) -> list[Column]:
    """`quantities` is for the names that are not those of a property."""
    return [si_column(name, (quantities or {}).get(name, name), value) for name, value in values.items()]
