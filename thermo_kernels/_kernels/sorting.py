"""Sorting a tile of isobaric flashes by phase, and putting the results back in order."""

from typing import Any, NamedTuple

import numpy as np

from .._simd import WIDTH, inline
from .._simd.memory import address_of, load, pointer_to, stack, store_codes
from .flash_unknown_T import region_of
from .layout import PHASE_, PROPERTY_COUNT, RHO_, STATUS_, V_

TILE = 1024


class Order(NamedTuple):
    """Element i of a tile came from `start + positions[i]` if it is sorted, else from `start + i`."""

    start: int
    is_sorted: bool
    positions: Any


@inline
def sort_by_region(
    f: Any, p: int, second: int, b: int, count: int, positions: Any, sorted_p: Any, sorted_b: Any
) -> bool:
    """A counting sort. Returns whether the tile was shuffled enough to be worth it."""
    regions = stack(np.int8(0), TILE)
    for start in range(0, count, WIDTH):
        n = min(count - start, WIDTH)
        value = load(b, start, n)
        if second == RHO_:
            value = 1.0 / value
        store_codes(
            address_of(regions),
            start,
            n,
            region_of(f, load(p, start, n), V_ if second == RHO_ else second, value).number,
        )
    liquid = wet = changes = 0
    for i in range(count):
        liquid += regions[i] == 0
        wet += regions[i] == 1
        changes += regions[i] != regions[max(i - 1, 0)]
    next_liquid, next_wet, next_gas = 0, liquid, liquid + wet
    for i in range(count):
        # Arithmetic, because a branch on shuffled phases would be mispredicted.
        is_wet, is_gas = int(regions[i] & 1), int(regions[i] >> 1)
        is_liquid = 1 - is_wet - is_gas
        slot = is_liquid * next_liquid + is_wet * next_wet + is_gas * next_gas
        positions[slot], sorted_p[slot], sorted_b[slot] = i, pointer_to(p, np.float64)[i], pointer_to(b, np.float64)[i]
        next_liquid, next_wet, next_gas = next_liquid + is_liquid, next_wet + is_wet, next_gas + is_gas
    return changes * WIDTH > count


@inline
def _scatter(source: Any, target: Any, start: int, count: int, positions: Any) -> None:
    for i in range(count):
        target[start + positions[i]] = source[i]


@inline
def unsort(tiles: Any, out: Any, start: int, count: int, positions: Any) -> None:
    for name in range(PROPERTY_COUNT):
        if out[name] and name in (PHASE_, STATUS_):
            _scatter(pointer_to(tiles[name], np.int8), pointer_to(out[name], np.int8), start, count, positions)
        elif out[name]:
            _scatter(pointer_to(tiles[name], np.float64), pointer_to(out[name], np.float64), start, count, positions)
