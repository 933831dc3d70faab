"""Numbers as a printed table shows them: with common decimals, and their points one above the other."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ..._runtime.arrays import Array

_DIGITS = 6
_MOST_TYPED_DIGITS = 9
# Values in degC or a gauge unit are rounded to ten decimals, so with many more than these any value may look typed.
_MOST_TYPED_DECIMALS = 6
_SMALL, _HUGE = 1e-4, 1e10  # beyond these, an exponent is shorter


def _decimals_for(digits: int, sizes: Array | float) -> Array:
    # A value that rounds up to a power of ten belongs to that decade.
    return np.maximum(digits - 1 - np.floor(np.log10(sizes) + 1e-7), 0).astype(int)


def _typed_decimals(values: Array, largest: float) -> int | None:
    """The decimals of values that are all round, as a grid's are; None if they are not."""
    usual, most = (int(_decimals_for(digits, largest)) for digits in (_DIGITS, _MOST_TYPED_DIGITS))
    most = min(most, max(usual, _MOST_TYPED_DECIMALS))
    return next((n for n in range(most + 1) if np.allclose(values.round(n), values, rtol=1e-12, atol=0)), None)


def fixed(values: Array, decimals: Array | int) -> list[str]:
    pairs = zip(values.tolist(), np.broadcast_to(decimals, values.shape).tolist(), strict=True)
    return ["" if math.isnan(x) else f"{x:z.{n}f}" for x, n in pairs]


def from_a_datum(values: Array, largest: float, resolution: float) -> list[str]:
    """For T, h and the like, whose small values are no more precise than their `largest`."""
    values = np.where(abs(values) < resolution / 2, 0.0, values)
    largest = max(largest, resolution)
    decimals = _typed_decimals(values[np.isfinite(values)], largest)
    if decimals is None:
        decimals = int(min(_decimals_for(_DIGITS, largest), _decimals_for(1, resolution)))
    return fixed(values, decimals)


def from_zero(values: Array) -> list[str]:
    """For p, v and the like, which may span decades. No value has more than one digit fewer than the largest."""
    sizes = abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return fixed(values, 0)
    smallest, largest = sizes.min(), sizes.max()
    if smallest >= _SMALL and (typed := _typed_decimals(sizes, largest)) is not None:
        return fixed(values, typed)
    common = int(_decimals_for(_DIGITS, largest))
    decimals = np.maximum(_decimals_for(_DIGITS - 1, np.where(abs(values) > 0, abs(values), largest)), common)
    cells = fixed(values, decimals.max() if decimals.max(initial=common) <= common + 1 else decimals)
    all_small = smallest < _SMALL and largest < 100 * _SMALL
    for i in np.flatnonzero((abs(values) > 0) & (all_small | (abs(values) < _SMALL) | (abs(values) >= _HUGE))):
        cells[i] = f"{values[i]:.{_DIGITS - 1}e}"
    return cells


def rounded(values: Array, digits: int) -> Array:
    """Each value to so many significant digits."""
    with np.errstate(all="ignore"):
        decimals = digits - 1 - np.floor(np.log10(abs(values)))
        power = 10.0 ** abs(decimals)  # a negative power of ten would not be exact
        result = np.where(decimals < 0, np.round(values / power) * power, np.round(values * power) / power)
    return np.where(np.isfinite(result), result, values)


def significant(values: Array, digits: int) -> list[str]:
    """Each value to so many significant digits. Values that are all round, as a grid's are, get no more zeros."""
    shown, is_sized = rounded(values, digits), np.isfinite(values) & (values != 0)
    if not is_sized.any():
        return fixed(values, 0)
    decimals = _decimals_for(digits, np.where(is_sized, abs(shown), abs(shown[is_sized]).max()))
    typed = _typed_decimals(values[is_sized], abs(values[is_sized]).max())
    cells = fixed(shown, decimals if typed is None else np.minimum(decimals, typed))
    for i in np.flatnonzero(is_sized & ((abs(shown) < _SMALL) | (abs(shown) >= _HUGE))):
        cells[i] = f"{values[i]:.{digits - 1}e}"
    return cells


def aligned(cells: Sequence[str]) -> list[str]:
    """Padded on the right, so that the decimal points line up once the cells are set flush right."""
    tails = [len(cell) - cell.index(".") if "." in cell else 0 for cell in cells]
    longest = max(tails, default=0)
    return [cell and cell + " " * (longest - tail) for cell, tail in zip(cells, tails, strict=True)]


def with_signs(text: str) -> str:
    """Units as they are typeset: °C for degC, and m³ for m3."""
    text = re.sub(r"\bdeg(?=[CFR]\b)", "°", text)
    return re.sub(r"\b(c?m|ft)([23])\b", lambda match: match[1] + {"2": "²", "3": "³"}[match[2]], text)
