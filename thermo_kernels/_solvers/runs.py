"""The kernel behind every array call: a request, over a block of rows and columns of strided operands."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._kernels.codes import LOCATE, MISSING_INPUT, NEAR_CRITICAL, P_, PHASE_, Q_, STATUS_, UNKNOWN, failure
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Request, fluid_at, new_task
from .._simd import WIDTH, Real, any_of, inline, like, maximum, where
from .._simd.memory import address_of, load, pointer_to, repeated, stack, store, store_codes, variable_stack
from .._simd.rows import each_lane
from .derived import FIRST_DERIVED, call_derive, flash_property
from .stages import begin, memo_size
from .tiles import BLOCK, CODE, PACKS, SOLUTION, TILE, TILE_ROOM, A, B, flash_tile, put_solution, solution_in

FAULT_FIELDS = 5
"""How many states are bad; then the status, position and inputs of the first."""


@inline
def _at(operands: Any, operand: int, row: int, column: int) -> tuple[int, int]:
    """The address of an element, and the step to the next. An operand is its address and its two strides."""
    step = operands[3 * operand + 2]
    return operands[3 * operand] + row * operands[3 * operand + 1] + column * step, step


@inline
def _read(operands: Any, operand: int, row: int, column: int, count: int) -> Real:
    """Lanes past `count` repeat the last value, so they behave like it."""
    address, step = _at(operands, operand, row, column)
    if step == 8:
        return load(address, 0, count)
    if step == 0:
        return repeated(pointer_to(address, np.float64)[0])
    values = stack(0.0, WIDTH)
    for i in range(WIDTH):
        values[i] = pointer_to(address + min(i, count - 1) * step, np.float64)[0]
    return load(address_of(values), 0, WIDTH)


@inline
def _write(operands: Any, operand: int, row: int, column: int, count: int, name: int, value: Real) -> None:
    address, step = _at(operands, operand, row, column)
    if name in (PHASE_, STATUS_):
        value = where(value < 0.0, UNKNOWN, value) if name == PHASE_ else maximum(-value, 0.0)
        if step == 1:
            store_codes(address, 0, count, value)
        else:
            for i in range(count):
                pointer_to(address + i * step, np.int8)[0] = each_lane(value, np.int32)[i]
    elif step == 8:
        store(address, 0, count, value)
    else:
        values = each_lane(value, np.float64)
        for i in range(count):
            pointer_to(address + i * step, np.float64)[0] = values[i]


@inline
def _note_faults(
    request: Request, code: Real, a: Real, b: Real, count: int, position: int, weight: int, faults: Any
) -> None:
    codes = each_lane(code, np.float64)
    for i in range(count):
        faults[0] += codes[i] < MISSING_INPUT
    if faults[1] and faults[2] < position:
        return
    for i in range(count):
        if codes[i] < MISSING_INPUT and (not faults[1] or position + i * weight < faults[2]):
            x, y = each_lane(a, np.float64)[i], each_lane(b, np.float64)[i]
            faults[1], faults[2] = -codes[i], position + i * weight
            faults[3], faults[4] = 1.0 / x if request.reciprocal == 1 else x, 1.0 / y if request.reciprocal == 2 else y


@inline
def _deliver(
    f: FluidRecord, request: Request, tile: Any, block: int, derived: Any, operands: Any, where_to: Any
) -> None:
    first_output, row, column, count = where_to
    state, outputs = solution_in(tile, block), pointer_to(request.outputs, np.intp)
    if request.groups:
        call_derive(f.derive, f, request, state, address_of(derived))
    for j in range(request.count):
        name = outputs[j]
        if name <= Q_:
            value = tile[block + SOLUTION + name]
        else:
            value = derived[j] if name >= FIRST_DERIVED else flash_property(f, state, name)
        _write(operands, first_output + j, row, column, count, name, value)


@entry
def run(request: Request, rows: int, columns: int, operands_at: int, faults_at: int) -> int:
    """The operands are the two inputs, the outputs, and last what a row and a column add to a fault's position.

    Where T repeats from row to row, a tile runs down the rows, so that its packs share their isotherms.
    """
    f, task = fluid_at(request.fluid), new_task()
    operands, faults = pointer_to(operands_at, np.intp), pointer_to(faults_at, np.float64)
    begin(f, task, request.first, request.second)
    model = repeated(0.0)
    tile, memo = stack(model, TILE_ROOM), variable_stack(model, memo_size(f, task))
    derived = variable_stack(model, request.count)
    memo[0], task.memo = like(model, np.nan), address_of(memo)
    downward = request.second == P_ and operands[1] == 0 and operands[2] != 0 and rows >= 4
    down, across = (1, 0) if downward else (0, WIDTH)
    for top in range(0, rows, PACKS if downward else 1):
        for left in range(0, columns, WIDTH if downward else TILE):
            packs = min(rows - top if downward else (columns - left + WIDTH - 1) // WIDTH, PACKS)
            for k in range(packs):
                row, column = top + k * down, left + k * across
                a, b = (
                    _read(operands, 0, row, column, columns - column),
                    _read(operands, 1, row, column, columns - column),
                )
                if request.reciprocal:
                    a, b = (1.0 / a, b) if request.reciprocal == 1 else (a, 1.0 / b)
                tile[k * BLOCK + A], tile[k * BLOCK + B], tile[k * BLOCK + CODE] = a, b, like(a, LOCATE)
            flash_tile(f, task, tile, packs)
            for k in range(packs):
                row, column, block = top + k * down, left + k * across, k * BLOCK
                count, a, b, code = min(columns - column, WIDTH), tile[block + A], tile[block + B], tile[block + CODE]
                tile[block + SOLUTION + request.first] = a
                if request.second <= Q_:
                    tile[block + SOLUTION + request.second] = b
                if any_of(code < 0.0):
                    put_solution(tile, block, where(code < 0.0, failure(code), solution_in(tile, block)))
                essential = tile[block + SOLUTION + request.essential]
                if any_of(essential != essential):
                    position, weight = _at(operands, 2 + request.count, row, column)
                    code = where((code >= 0.0) & (essential != essential), NEAR_CRITICAL, code)
                    _note_faults(request, code, a, b, count, position, weight, faults)
                _deliver(f, request, tile, block, derived, operands, (2, row, column, count))
    return 0


@entry
def read_out_run(request: Request, rows: int, columns: int, operands_at: int, faults_at: int) -> int:
    """Like `run`, for states that are solved already. The inputs are the fields of a solution."""
    f, operands = fluid_at(request.fluid), pointer_to(operands_at, np.intp)
    tile, derived = stack(repeated(0.0), BLOCK), variable_stack(repeated(0.0), request.count)
    for row in range(rows):
        for column in range(0, columns, WIDTH):
            count = min(columns - column, WIDTH)
            for field in range(BLOCK - SOLUTION):
                tile[SOLUTION + field] = _read(operands, field, row, column, count)
            _deliver(f, request, tile, 0, derived, operands, (BLOCK - SOLUTION, row, column, count))
    return 0
