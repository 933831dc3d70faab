"""The kernel behind every array call: a request, over a block of rows and columns of strided operands."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._kernels.codes import MISSING_INPUT, NEAR_CRITICAL, P_, PHASE_, Q_, STATUS_, UNKNOWN, failure
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Request, fluid_at, new_task
from .._simd import WIDTH, Real, any_of, inline, maximum, where
from .._simd.memory import address_of, call_c, pointer_to, repeated, stack, variable_stack
from .._simd.rows import each_lane
from .derived import FIRST_DERIVED, call_derive, flash_property
from .operands import Span, lanes_in, read_field, walk, write_field, write_pack
from .stages import attach_memo, begin, memo_size
from .tiles import BLOCK, CODE, PACKS, SOLUTION, TILE, TILE_ROOM, A, B, flash_tile, put_solution, solution_in

FAULT_FIELDS = 5
"""How many states are bad; then the status, position and inputs of the first."""


@inline
def _note_faults(
    request: Request, tile: Any, block: int, code: Real, count: int, position: int, weight: int, faults: Any
) -> None:
    codes = each_lane(code, np.float64)
    for i in range(count):
        faults[0] += codes[i] < MISSING_INPUT
    if faults[1] and faults[2] < position:
        return
    for i in range(count):
        if codes[i] < MISSING_INPUT and (not faults[1] or position + i * weight < faults[2]):
            x, y = each_lane(tile[block + A], np.float64)[i], each_lane(tile[block + B], np.float64)[i]
            faults[1], faults[2] = -codes[i], position + i * weight
            faults[3], faults[4] = 1.0 / x if request.reciprocal == 1 else x, 1.0 / y if request.reciprocal == 2 else y


@inline
def _finish(request: Request, tile: Any, span: Span, positions: tuple[int, int, int], faults: Any) -> None:
    """What `stages.finished` does, in place; and the faults are counted."""
    start, stride, weight = positions
    first, second, essential = SOLUTION + request.first, SOLUTION + request.second, SOLUTION + request.essential
    for k in range(span.packs):
        block = k * BLOCK
        tile[block + first] = tile[block + A]
        if second < CODE:
            tile[block + second] = tile[block + B]
        code, value = tile[block + CODE], tile[block + essential]
        if any_of((code < 0.0) | (value != value)):
            put_solution(tile, block, where(code < 0.0, failure(code), solution_in(tile, block)))
            code = where((code >= 0.0) & (value != value), NEAR_CRITICAL, code)
            _note_faults(request, tile, block, code, lanes_in(span, k), start + k * stride, weight, faults)


@inline
def _deliver(f: FluidRecord, request: Request, tile: Any, span: Span, derived: Any, operands: Any, first: int) -> None:
    """The outputs are the operands from `first` on. Those not yet in the tile pass through the place of input A."""
    outputs = pointer_to(request.outputs, np.intp)
    for k in range(span.packs if request.groups else 0):
        call_derive(f.derive, f, request, solution_in(tile, k * BLOCK), address_of(derived))
        for j in range(request.count):
            if outputs[j] >= FIRST_DERIVED:
                start, stride, step = walk(operands, first + j, span)
                write_pack(start + k * stride, step, lanes_in(span, k), derived[j])
    for j in range(request.count):
        name = outputs[j]
        for block in range(0, span.packs * BLOCK if Q_ < name < FIRST_DERIVED else 0, BLOCK):
            value = flash_property(f, solution_in(tile, block), name)
            if name in (PHASE_, STATUS_):
                value = where(value < 0.0, UNKNOWN, value) if name == PHASE_ else maximum(-value, 0.0)
            tile[block + A] = value
        if name < FIRST_DERIVED:
            field = SOLUTION + name if name <= Q_ else A
            write_field(tile, field, span, walk(operands, first + j, span), name in (PHASE_, STATUS_))


@entry
def run(request: Request, rows: int, columns: int, operands_at: int, faults_at: int) -> int:
    """The operands are the two inputs, the outputs, and last the position of an element in the flattened result.

    Where T repeats from row to row, a tile runs down the rows, so that its packs share their isotherms.
    """
    f, task, model = fluid_at(request.fluid), new_task(), repeated(0.0)
    operands, faults = pointer_to(operands_at, np.intp), pointer_to(faults_at, np.float64)
    begin(f, task, request.first, request.second)
    attach_memo(task, variable_stack(model, memo_size(f, task)), model)
    tile, derived, presuming = stack(model, TILE_ROOM), variable_stack(model, request.count), False
    downward = request.second == P_ and operands[1] == 0 and operands[2] != 0 and rows >= 4
    for top in range(0, rows, PACKS if downward else 1):
        for left in range(0, columns, WIDTH if downward else TILE):
            packs = min(rows - top if downward else (columns - left + WIDTH - 1) // WIDTH, PACKS)
            span = Span(top, left, packs, columns - left, int(downward))
            for field in range(2):
                read_field(tile, field, span, walk(operands, field, span))
                for block in range(0, packs * BLOCK if request.reciprocal == field + 1 else 0, BLOCK):
                    tile[block + field] = 1.0 / tile[block + field]
            presuming = flash_tile(f, task, tile, packs, presuming)
            _finish(request, tile, span, walk(operands, 2 + request.count, span), faults)
            _deliver(f, request, tile, span, derived, operands, 2)
    call_c(request.clear_flags, np.intp, ())
    return 0


@entry
def read_out_run(request: Request, rows: int, columns: int, operands_at: int, faults_at: int) -> int:
    """Like `run`, for states that are solved already. The inputs are the fields of a solution."""
    f, operands, model = fluid_at(request.fluid), pointer_to(operands_at, np.intp), repeated(0.0)
    tile, derived = stack(model, TILE_ROOM), variable_stack(model, request.count)
    for row in range(rows):
        for left in range(0, columns, TILE):
            span = Span(row, left, min((columns - left + WIDTH - 1) // WIDTH, PACKS), columns - left, 0)
            for field in range(BLOCK - SOLUTION):
                read_field(tile, SOLUTION + field, span, walk(operands, field, span))
            _deliver(f, request, tile, span, derived, operands, BLOCK - SOLUTION)
    call_c(request.clear_flags, np.intp, ())
    return 0
