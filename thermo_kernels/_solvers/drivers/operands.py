"""Moving values between a tile and the caller's arrays, which have rows and columns with any strides."""

from typing import NamedTuple

import numpy as np

from ..._kernels.property_index import PHASE_, STATUS_
from ..._simd import WIDTH, Real, inline
from ..._simd.memory import address_of, load_pack, pointer_to, repeated, stack, store_codes, store_pack
from ..._simd.rows import each_lane
from ..._simd.structs import Address, Pointer, Record, viewer
from ..slots import Slot, fields_of

_FLOAT, _CODE = 8, 1  # the bytes of a float64, and of the int8 of a phase or a status


class Operand(Record):
    """One array of a call. Its strides are in bytes, and are zero along an axis over which it is broadcast."""

    address: Address
    row_stride: int
    column_stride: int


operands_at = viewer(Operand)


class TileSpan(NamedTuple):
    """Where a tile lies in the call's rows and columns. Its packs run along a row, or down a strip of columns."""

    row: int
    column: int
    packs: int
    columns_left: int
    runs_down: int


class Walk(NamedTuple):
    """Where a tile's elements lie in one operand."""

    start: Address
    pack_stride: int
    lane_stride: int


@inline
def lanes_in(span: TileSpan, pack: int) -> int:
    """How many lanes of this pack hold states. The last pack of a row may be short."""
    return min(span.columns_left - (0 if span.runs_down else pack * WIDTH), WIDTH)


@inline
def _full_packs(span: TileSpan) -> int:
    return span.packs * (span.columns_left >= WIDTH) if span.runs_down else min(span.columns_left // WIDTH, span.packs)


@inline
def walk(operand: Operand, span: TileSpan) -> Walk:
    start = element_address(operand, span.row, span.column)
    return Walk(start, operand.row_stride if span.runs_down else WIDTH * operand.column_stride, operand.column_stride)


@inline
def _lanes_of(slot: Slot, field: int) -> Pointer[float]:
    return pointer_to(address_of(fields_of(slot)) + field * WIDTH * _FLOAT, np.float64)


@inline
def read_field(tile: Pointer[Slot], field: int, span: TileSpan, source: Walk) -> None:
    """Fill one field of each slot. The spare lanes of a short pack repeat its last value, so they behave like it."""
    start, pack_stride, lane_stride = source
    whole = span.packs if lane_stride == 0 else _full_packs(span) if lane_stride == _FLOAT else 0
    for k in range(whole):
        address = start + k * pack_stride
        value = load_pack(address) if lane_stride else repeated(pointer_to(address, np.float64)[0])
        fields_of(tile[k])[field] = value
    for k in range(whole, span.packs):
        for i in range(WIDTH):
            address = start + k * pack_stride + min(i, lanes_in(span, k) - 1) * lane_stride
            _lanes_of(tile[k], field)[i] = pointer_to(address, np.float64)[0]


@inline
def element_address(operand: Operand, row: int, column: int) -> Address:
    return operand.address + row * operand.row_stride + column * operand.column_stride


@inline
def read_pack(operand: Operand, row: int, column: int, count: int) -> Real:
    """One pack of an input. The spare lanes of a short pack repeat its last value."""
    start, stride = element_address(operand, row, column), operand.column_stride
    if stride == _FLOAT and count == WIDTH:
        return load_pack(start)
    if stride == 0:
        return repeated(pointer_to(start, np.float64)[0])
    values = stack(0.0, WIDTH)
    for i in range(WIDTH):
        values[i] = pointer_to(start + min(i, count - 1) * stride, np.float64)[0]
    return load_pack(address_of(values))


@inline
def write_pack(address: Address, lane_stride: int, count: int, value: Real) -> None:
    """Write the first `count` lanes of one pack."""
    if lane_stride == _FLOAT and count == WIDTH:
        store_pack(address, value)
        return
    values = each_lane(value, np.float64)
    for i in range(count):
        pointer_to(address + i * lane_stride, np.float64)[0] = values[i]


@inline
def write_output(operand: Operand, name: int, row: int, column: int, count: int, value: Real) -> None:
    """Write one pack of the output with this number of `property_index`. A phase or a status is an int8."""
    start, stride = element_address(operand, row, column), operand.column_stride
    if name in (PHASE_, STATUS_):
        codes = each_lane(value, np.float64)
        for i in range(count):
            pointer_to(start + i * stride, np.int8)[0] = int(codes[i])
    else:
        write_pack(start, stride, count, value)


@inline
def write_field(tile: Pointer[Slot], field: int, span: TileSpan, target: Walk, as_codes: bool) -> None:
    """Write one field of each slot, as float64 or as the int8 of a code."""
    start, pack_stride, lane_stride = target
    whole = _full_packs(span) if lane_stride == (_CODE if as_codes else _FLOAT) else 0
    for k in range(whole):
        if as_codes:
            store_codes(start + k * pack_stride, 0, WIDTH, fields_of(tile[k])[field])
        else:
            store_pack(start + k * pack_stride, fields_of(tile[k])[field])
    for k in range(whole, span.packs):
        for i in range(lanes_in(span, k)):
            value, address = _lanes_of(tile[k], field)[i], start + k * pack_stride + i * lane_stride
            if as_codes:
                pointer_to(address, np.int8)[0] = int(value)
            else:
                pointer_to(address, np.float64)[0] = value
