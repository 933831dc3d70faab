"""Rows of totals, means and extremes, whose numbers are not a measured state."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ..columns import vocabulary as known
from ..source import Row, text_of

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
    return "blank" if not text_of(cell) else "number" if text_of(cell).lstrip("+-.")[:1].isdigit() else "word"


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
        self._last_row: Row = ()
        self._count, self._sums, self._lows, self._highs = 0, np.zeros((1, 1)), *np.full((2, 1, 1), np.nan)

    def find(self, columns: Sequence[Row], inputs: dict[int, Any]) -> list[int]:
        """`inputs` holds the numbers of those columns, by position."""
        values = np.array(list(inputs.values()))
        is_data = ~np.isnan(values).all(axis=0)
        if not is_data.any():
            return []
        self._first_row = self._first_row or [column[is_data.argmax()] for column in columns]
        found, unsure, counted = list[int](), list[int](), is_data.copy()
        for i, at, kind in _labels(columns, inputs):
            usual = _statistic(self._first_row[at])  # every row may be a mean
            if not usual or (usual == "total") != (kind == "total") or (kind == "total" and at == 0):
                may_be_load = kind == "extreme" and (at or _sort_of(self._first_row[at]) == "word")  # idle, half, max
                (unsure if may_be_load else found).append(i)
        counted[found + unsure] = False
        measured = np.where(counted & np.isfinite(values), values, np.nan)
        lows = np.fmin(self._lows, np.fmin.accumulate(measured, axis=1))
        highs = np.fmax(self._highs, np.fmax.accumulate(measured, axis=1))
        found += [i for i in unsure if any((values[:, i] == x[:, i]).all() for x in (lows, highs))]
        with np.errstate(all="ignore"):
            sums = self._sums + np.nancumsum(measured, axis=1)
            are_sums = (np.abs(sums - 2 * measured) < _ROUNDING * np.abs(measured)).all(axis=0)
        for i in np.flatnonzero(are_sums & (self._count + counted.cumsum() > 2)).tolist():
            # A grid of 1, 2, 3 has such a row too, but nothing else about that one stands out from the row above.
            above = [cells[i - 1] for cells in columns] if i else self._last_row
            if any(_sort_of(cells[i]) != _sort_of(x) for cells, x in zip(columns, above, strict=True)):
                found.append(i)
        self._sums, self._lows, self._highs = sums[:, -1:], lows[:, -1:], highs[:, -1:]
        self._count, self._last_row = self._count + int(counted.sum()), [cells[-1] for cells in columns]
        return [i for i in found if is_data[i]]
