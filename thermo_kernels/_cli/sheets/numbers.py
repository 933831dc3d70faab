"""Cells as numbers, with either decimal mark."""

import math
import numbers
import re
from collections.abc import Sequence
from typing import Any

_LOOKALIKES = {0x2212: "-"} | {code + 0xFEE0: chr(code) for code in b"0123456789+-.,"}  # and full-width forms
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


class NumberReader:
    """`1,234` is read only if --decimal, or other numbers in the file, say what its comma means."""

    def __init__(self, stated: str | None, delimiter: str | None) -> None:
        self._stated, self._delimiter = stated, delimiter
        self._seen: set[str] = set()

    @property
    def mark(self) -> str:
        return self._stated or ("," if self._seen == {","} else ".")

    def _value(self, cell: Any) -> float | str:
        """The number, NaN if there is none, or the text itself if its one mark could be either kind."""
        if not isinstance(cell, str):
            return float(cell) if isinstance(cell, numbers.Number) and not isinstance(cell, bool) else math.nan  # type: ignore[arg-type]
        text = cell.strip().translate(_LOOKALIKES)
        if _EITHER.fullmatch(text):
            return text
        if _PLAIN.fullmatch(text):
            mark = "," if "," in text else "." if "." in text else None
        elif match := _GROUPED.fullmatch(text):
            text, mark = text.replace(match[1], ""), match[2] or {",": ".", ".": ","}.get(match[1])
        else:
            return math.nan
        if mark:
            self._seen.add(mark)
        return math.nan if mark and self._stated not in (None, mark) else float(text.replace(",", "."))

    def _settled(self, text: str, line: int) -> float:
        mark = text[-4]
        if self._stated:
            return float(text.replace(mark, "." if mark == self._stated else ""))
        if mark == ",":
            is_decimal = self._seen == {","} and self._delimiter != ","
        else:  # programs that separate with semicolons usually group thousands with points
            is_decimal = self._seen == {"."} or (not self._seen and self._delimiter != ";")
        if not is_decimal:
            raise ValueError(
                f"line {line}: in {text!r} the {mark!r} could mark decimals or thousands; say which with --decimal"
            )
        return float(text.replace(",", "."))

    def read(self, columns: Sequence[Sequence[Any]], lines: Sequence[int]) -> list[list[float]]:
        values = [[self._value(cell) for cell in column] for column in columns]
        return [
            [self._settled(x, line) if isinstance(x, str) else x for x, line in zip(column, lines, strict=True)]
            for column in values
        ]
