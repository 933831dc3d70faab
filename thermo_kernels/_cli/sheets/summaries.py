"""Rows of totals, means and extremes, whose numbers are not a measured state."""

import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from . import vocabulary as known
from .source import Row, is_blank, text_of

_ROUNDING = 2e-3
"""How far a printed total may be from the sum of its column."""
_DIGITS_AND_SIGNS = b"0123456789+-.,:/ "
_KINDS = dict.fromkeys(known.TOTALS, "total") | dict.fromkeys(known.MEANS, "mean")
_KINDS |= dict.fromkeys(known.EXTREMES, "extreme")
_ANY_WORD = re.compile("|".join(_KINDS))


def _statistic(cell: Any) -> str | None:
    if not isinstance(cell, str) or len(cell) > 60 or not _ANY_WORD.search(cell.casefold()):
        return None
    words = [word.casefold() for word in known.words_of(re.sub(r"\(.*\)", "", cell))]
    words = [word for word in words if word not in known.SUMMARY_FILLERS]
    named = [word for word in words if not word.isdigit()]
    kind = _KINDS.get(named[-1]) if named else None
    # Excel's subtotals end in the word, as in 'Rig A Total'; but '10 min' is a time.
    return kind if kind != "extreme" or len(words) == 1 else None


def _sort_of(cell: Any) -> str:
    return "blank" if is_blank(cell) else "number" if text_of(cell).lstrip("+-.")[:1].isdigit() else "word"


def _statistics_in(cells: Sequence[Any]) -> dict[str, str]:
    try:
        text = "".join(cells)
    except TypeError:
        text = "".join(cells := [cell for cell in cells if isinstance(cell, str)])
    letters = text.encode().translate(None, _DIGITS_AND_SIGNS).decode().casefold()
    if not any(word in letters for word in _KINDS):
        return {}
    return {cell: kind for cell in set(cells) if (kind := _statistic(cell))}


def _labels(columns: Sequence[Row], inputs: Collection[int]) -> Iterator[tuple[int, int, str]]:
    """Row, column and kind of each label that names a statistic. A label is the first cell that is not an input."""
    rows: Sequence[int] = range(len(columns[0]))
    for at, column in enumerate(columns):
        if at in inputs:
            continue
        cells = column if len(rows) == len(column) else [column[i] for i in rows]
        # After the inputs come remarks, such as 'above average'.
        kinds = {x: kind for x, kind in _statistics_in(cells).items() if at < min(inputs) or len(x.split()) == 1}
        if kinds:
            yield from (
                (i, at, kinds[x]) for i, x in zip(rows, cells, strict=True) if isinstance(x, str) and x in kinds
            )
        if "" not in cells and None not in cells:
            return
        rows = [i for i, cell in zip(rows, cells, strict=True) if cell in ("", None)]


class Summaries:
    """Finds them by their label, or else by their being the sums of the rows above."""

    def __init__(self) -> None:
        self._first: Row = ()
        self._last: Row = ()
        self._count = 0
        self._sum, self._low, self._high = np.zeros((1, 1)), np.full((1, 1), np.nan), np.full((1, 1), np.nan)

    def _labelled(self, columns: Sequence[Row], inputs: Collection[int]) -> tuple[list[int], list[int]]:
        """The rows that their label marks, and those that it marks only if their numbers are the extremes."""
        sure, unsure = list[int](), list[int]()
        for i, at, kind in _labels(columns, inputs):
            usual = _statistic(self._first[at])  # every row may be a mean
            if kind == "total" and (at == 0 or usual != kind):
                sure.append(i)
            elif not usual or usual == "total":
                is_load = kind == "extreme" and (at or _sort_of(self._first[at]) == "word")  # as in idle, half, max
                (unsure if is_load else sure).append(i)
        return sure, unsure

    def find(self, columns: Sequence[Row], inputs: dict[int, Any], is_data: Any) -> list[int]:
        """`inputs` holds the numbers of those columns, by position."""
        if not is_data.any():
            return []

        def row(i: int) -> Row:
            return [column[i] for column in columns] if i >= 0 else self._last

        self._first = self._first or row(int(is_data.argmax()))
        found, unsure = self._labelled(columns, inputs)
        values, counted = np.array(list(inputs.values())), is_data.copy()
        counted[found + unsure] = False
        measured = np.where(counted & np.isfinite(values), values, np.nan)
        with np.errstate(all="ignore"):
            sums = self._sum + np.nancumsum(measured, axis=1)
            are_sums = (np.abs(sums - 2 * measured) < _ROUNDING * np.abs(measured)).all(axis=0)
        for i in np.flatnonzero(are_sums & (self._count + counted.cumsum() > 2)).tolist():
            # A grid of 1, 2, 3 has such a row too, but nothing else about that one stands out.
            if any(_sort_of(cell) != _sort_of(above) for cell, above in itertools.zip_longest(row(i), row(i - 1))):
                found.append(i)
        lows = np.fmin(self._low, np.fmin.accumulate(measured, axis=1))
        highs = np.fmax(self._high, np.fmax.accumulate(measured, axis=1))
        found += [i for i in unsure if any((values[:, i] == x[:, i]).all() for x in (lows, highs))]
        self._sum, self._low, self._high = sums[:, -1:], lows[:, -1:], highs[:, -1:]
        self._count, self._last = self._count + int(counted.sum()), row(len(is_data) - 1)
        return [i for i in found if is_data[i]]
