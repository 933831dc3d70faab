"""Moving values between a tile and the caller's arrays. An operand is an address, a row's stride and a column's."""

from typing import Any, NamedTuple

import numpy as np

from .._simd import WIDTH, Real, inline
from .._simd.memory import address_of, load, pointer_to, repeated, store, store_codes
from .._simd.rows import each_lane
from .tiles import BLOCK


class Span(NamedTuple):
    """Where a tile lies: its packs run along a row, or down a strip of columns."""

    row: int
    column: int
    packs: int
    columns_left: int
    downward: int


@inline
def lanes_in(span: Span, pack: int) -> int:
    return min(span.columns_left - (0 if span.downward else pack * WIDTH), WIDTH)


@inline
def _full_packs(span: Span) -> int:
    return span.packs * (span.columns_left >= WIDTH) if span.downward else min(span.columns_left // WIDTH, span.packs)


@inline
def walk(operands: Any, operand: int, span: Span) -> tuple[int, int, int]:
    """The address of the tile's first element, the stride from pack to pack, and the step from lane to lane."""
    address, row_step, step = operands[3 * operand], operands[3 * operand + 1], operands[3 * operand + 2]
    return address + span.row * row_step + span.column * step, row_step if span.downward else WIDTH * step, step


@inline
def read_field(tile: Any, field: int, span: Span, source: tuple[int, int, int]) -> None:
    """The spare lanes of a pack repeat its last value, so they behave like it."""
    start, stride, step = source
    whole = span.packs if step == 0 else _full_packs(span) if step == 8 else 0
    for k in range(whole):
        address = start + k * stride
        tile[k * BLOCK + field] = load(address, 0, WIDTH) if step else repeated(pointer_to(address, np.float64)[0])
    numbers = pointer_to(address_of(tile), np.float64)
    for k in range(whole, span.packs):
        for i in range(WIDTH):
            address = start + k * stride + min(i, lanes_in(span, k) - 1) * step
            numbers[(k * BLOCK + field) * WIDTH + i] = pointer_to(address, np.float64)[0]


@inline
def write_pack(address: int, step: int, count: int, value: Real) -> None:
    if step == 8 and count == WIDTH:
        store(address, 0, WIDTH, value)
        return
    values = each_lane(value, np.float64)
    for i in range(count):
        pointer_to(address + i * step, np.float64)[0] = values[i]


@inline
def write_field(tile: Any, field: int, span: Span, target: tuple[int, int, int], as_codes: bool) -> None:
    start, stride, step = target
    whole = _full_packs(span) if step == (1 if as_codes else 8) else 0
    for k in range(whole):
        if as_codes:
            store_codes(start + k * stride, 0, WIDTH, tile[k * BLOCK + field])
        else:
            store(start + k * stride, 0, WIDTH, tile[k * BLOCK + field])
    numbers = pointer_to(address_of(tile), np.float64)
    for k in range(whole, span.packs):
        for i in range(lanes_in(span, k)):
            value, address = numbers[(k * BLOCK + field) * WIDTH + i], start + k * stride + i * step
            if as_codes:
                pointer_to(address, np.int8)[0] = int(value)
            else:
                pointer_to(address, np.float64)[0] = value
