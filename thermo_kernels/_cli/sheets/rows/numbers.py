"""Cells as numbers, with either decimal mark."""

import math
import numbers
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..source import Percent

_LOOKALIKES = {0x2212: "-"} | {code + 0xFEE0: chr(code) for code in b"0123456789+-.,"}  # and full-width forms
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
# In lines of plain numbers, a point that `_EITHER` would not match.
_SURELY_DECIMAL = re.compile(
    r"\.(?:(?!\d{3}\s*$)|(?<=\d{4}\.)|(?<![1-9]\.)(?<![1-9]\d\.)(?<![1-9]\d\d\.))", re.MULTILINE
)
_SWAP_MARKS = str.maketrans(".,", ",.")


def _floats(cells: Sequence[str]) -> Any:
    """The cells as numbers, with NaN for each that `float` refuses. After a refusal, `map` goes on with the next."""
    values, remaining = list[float](), map(float, cells)
    while len(values) < len(cells):
        try:
            values.extend(remaining)
        except ValueError:
            values.append(math.nan)
    return np.array(values)


def _normal(cell: str) -> str:
    text = cell.strip().translate(_LOOKALIKES)
    return f"-{text[:-1]}" if text.endswith("-") else text  # as some business programs write a negative number


class NumberReader:
    """`1,234` is read only if --decimal, or other numbers in the file, say what its comma means.

    So columns are first scanned, which gathers that evidence, and then settled.
    """

    def __init__(self, stated: str | None, delimiter: str | None) -> None:
        self._stated, self._delimiter = stated, delimiter
        self._seen: set[str] = set()
        self._doubtful: set[str] = set()  # the marks that may instead separate thousands

    def mark(self) -> str:
        return self._stated or ("," if self._seen == {","} else ".")

    def _value(self, cell: Any, whole: float) -> float:
        if isinstance(cell, Percent):
            return cell * whole
        if not isinstance(cell, str):
            is_number = isinstance(cell, numbers.Number) and not isinstance(cell, bool)
            return float(str(cell) if isinstance(cell, int) else cell) if is_number else math.nan
        text, scale = _normal(cell), 1.0
        if text.endswith("%"):
            text, scale = text[:-1].rstrip(), whole / 100
        elif match := _EITHER.fullmatch(text):
            self._doubtful.add(match[1])
            return float(text.replace(",", "."))
        if _PLAIN.fullmatch(text):
            mark = "," if "," in text else "." if "." in text else None
        elif match := _GROUPED.fullmatch(text):
            text, mark = text.replace(match[1], ""), match[2] or {",": ".", ".": ","}.get(match[1])
        else:
            return math.nan
        if mark:
            self._seen.add(mark)
        return math.nan if mark and self._stated not in (None, mark) else float(text.replace(",", ".")) * scale

    def _plain_values(self, cells: Sequence[Any]) -> Any:
        """Reads the plain numbers of a whole column quickly. Other cells are NaN, and are left to `_value`."""
        try:
            text = "\n".join(cells)
        except TypeError:
            return np.array([cell if type(cell) is float else math.nan for cell in cells])
        mark = self._stated or ("," if text.count(",") > text.count(".") else ".")
        if "_" in text or text.count("\n") != len(cells) - 1:
            return np.full(len(cells), math.nan)
        if mark == ",":
            text = text.translate(_SWAP_MARKS)
            cells = text.split("\n")
        values = _floats(cells)
        if np.isnan(values).any():
            text = "\n".join(cell for cell, value in zip(cells, values.tolist(), strict=True) if value == value)
        if "." in text:
            self._doubtful.add(mark)
            if mark not in self._seen and _SURELY_DECIMAL.search(text):
                self._seen.add(mark)
        return values

    def scan(self, cells: Sequence[Any], whole: float = math.nan) -> Any:
        """Reads a column as if every mark were a decimal one. For fractions, `whole` is the value of 100%."""
        values = self._plain_values(cells)
        odd = np.flatnonzero(~np.isfinite(values)).tolist()
        others = [cells[i] for i in odd]
        texts = {text: self._value(text, whole) for text in {x for x in others if type(x) is str}}
        values[odd] = [texts[x] if type(x) is str else self._value(x, whole) for x in others]
        return values

    def _is_decimal(self, mark: str) -> bool:
        if self._stated:
            return mark == self._stated
        if mark == ",":
            return self._seen == {","} and self._delimiter != ","
        # Programs that separate with semicolons usually group thousands with points.
        return self._seen == {"."} or (not self._seen and self._delimiter != ";")

    def settle(self, values: Any, cells: Sequence[Any], lines: Sequence[int]) -> None:
        """Corrects the scanned values whose mark separates thousands."""
        if marks := {mark for mark in self._doubtful if not self._is_decimal(mark)}:
            for i in np.flatnonzero(~np.isnan(values)).tolist():
                if isinstance(cells[i], str) and (match := _EITHER.fullmatch(_normal(cells[i]))) and match[1] in marks:
                    if not self._stated:
                        raise ValueError(
                            f"line {lines[i]}: in {match[0]!r} the {match[1]!r} could mark decimals or thousands; "
                            "say which with --decimal"
                        )
                    values[i] = float(match[0].replace(match[1], ""))
