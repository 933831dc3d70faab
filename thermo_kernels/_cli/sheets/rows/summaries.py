"""Rows of totals, means and extremes, whose numbers are not a measured state."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ..columns import vocabulary as known
from ..source import Row, is_blank, text_of

_ROUNDING = 2e-3
"""How far a printed total may be from the sum of its column."""
_DIGITS_AND_SIGNS = b"0123456789+-.,:/ "
_KINDS = dict.fromkeys(known.TOTALS, "total") | dict.fromkeys(known.MEANS, "mean")
_KINDS |= dict.fromkeys(known.EXTREMES, "extreme")


def _statistic(cell: Any) -> str | None:
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    words = [word.casefold() for word in known.words_of(re.sub(r"\(.*\)", "", cell))]
    words = [word for word in words if word not in known.SUMMARY_FILLERS]
    named = [word for word in words if not word.isdigit()]
    kind = _KINDS.get(named[-1]) if named else None
    # Excel's subtotals end in the word, as in 'Rig A Total'; but '10 min' is a time.
    return kind if kind != "extreme" or len(words) == 1 else None


def _sort_of(cell: Any) -> str:
    return "blank" if is_blank(cell) else "number" if text_of(cell).lstrip("+-.")[:1].isdigit() else "word"


def _labels(columns: Sequence[Row], inputs: Collection[int]) -> Iterator[tuple[int, int, str]]:
    """Row, column and kind of each label that names a statistic. A label is the first cell that is not an input."""
    rows: Sequence[int] = range(len(columns[0]))
    for at, column in ((at, column) for at, column in enumerate(columns) if at not in inputs):
        texts = [cell for i in rows if type(cell := column[i]) is str]
        letters = "".join(texts).encode().translate(None, _DIGITS_AND_SIGNS).decode().casefold()
        if any(word in letters for word in _KINDS):
            # After the inputs come remarks, such as 'above average'.
            kinds = {x: _statistic(x) for x in set(texts) if at < min(inputs) or len(x.split()) == 1}
            yield from ((i, at, kind) for i in rows if (kind := kinds.get(str(column[i]))))
        rows = [i for i in rows if column[i] in ("", None)]


class Summaries:
    """Finds summary rows by their label, or else by their being the sums of the rows above."""

    def __init__(self) -> None:
        self._first_row: Row = ()
        self._count, self._sums = 0, np.zeros((1, 1))

    def _labelled(self, columns: Sequence[Row], inputs: dict[int, Any]) -> Iterator[int]:
        for i, at, kind in _labels(columns, inputs):
            usual = _statistic(self._first_row[at])  # every row may be a mean
            may_be_load = kind == "extreme" and (at or _sort_of(self._first_row[at]) == "word")  # idle, half, max
            if may_be_load and not all(values[i] in values[:i] for values in inputs.values()):
                continue
            if not usual or (usual == "total") != (kind == "total") or (kind == "total" and at == 0):
                yield i

    def find(self, columns: Sequence[Row], inputs: dict[int, Any]) -> list[int]:
        """`inputs` holds the numbers of those columns, by position."""
        is_data = ~np.isnan(list(inputs.values())).all(axis=0)
        if not is_data.any():
            return []
        self._first_row = self._first_row or [column[is_data.argmax()] for column in columns]
        found, values, counted = list(self._labelled(columns, inputs)), np.array([*inputs.values()]), is_data.copy()
        counted[found] = False
        measured = np.where(counted & np.isfinite(values), values, np.nan)
        with np.errstate(all="ignore"):
            sums = self._sums + np.nancumsum(measured, axis=1)
            are_sums = (np.abs(sums - 2 * measured) < _ROUNDING * np.abs(measured)).all(axis=0)
        for i in np.flatnonzero(are_sums & (self._count + counted.cumsum() > 2)).tolist():
            # A grid of 1, 2, 3 has such a row too, but nothing else about that one stands out.
            if any(_sort_of(cells[i]) != _sort_of(x) for cells, x in zip(columns, self._first_row, strict=True)):
                found.append(i)
        self._count, self._sums = self._count + int(counted.sum()), sums[:, -1:]
        return [i for i in found if is_data[i]]
