"""The kernel behind every array call. It works through a block of rows and columns, one tile at a time."""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.flash_records import BOUNDARY_MEMORY, Request, Stream, Task, new_task
from ..._kernels.property_index import PHASE_, Q_, STATUS_
from ..._kernels.solution import BOUNDARY_FIRST, FIRST_STEP, NEAR_CRITICAL, UNKNOWN, Solution
from ..._simd import WIDTH, Real, any_of, inline, maximum, where
from ..._simd.memory import address_of, call_c, repeated, stack, variable_stack
from ..._simd.structs import Pointer, maker
from ..chain import begin
from ..properties.derived import FIRST_DERIVED, call_derive, flash_property
from ..slots import HELD_VALUE, TARGET, TILE_PACKS, TILE_STATES, Slot, complete, fields_of, solution_in
from .faults import FaultRecord, note_faults
from .operands import Operand, TileSpan, Walk, lanes_in, operands_at, read_field, walk, write_field, write_pack
from .tile import finish_plain_states, new_tile, run_stages

_SOLUTION_SIZE = len(Solution._fields)
_FEWEST_ROWS_TO_RUN_DOWN = 4
_MOST_STREAMS = 8
_new_streams = maker(Stream, _MOST_STREAMS)


@inline
def _read_inputs(request: Request, tile: Pointer[Slot], span: TileSpan, inputs: Pointer[Operand]) -> None:
    for i in range(2):
        field, is_density = (TARGET, request.sought_is_density) if i else (HELD_VALUE, request.held_is_density)
        read_field(tile, field, span, walk(inputs[i], span))
        for k in range(span.packs if is_density else 0):
            fields_of(tile[k])[field] = 1.0 / fields_of(tile[k])[field]


@inline
def _finish_solutions(
    request: Request, tile: Pointer[Slot], span: TileSpan, positions: Walk, faults: FaultRecord
) -> None:
    """Complete each solution, and count the states that were refused."""
    # These are read once. Inside the loop, each store would have to wait for them to be read again.
    held, sought, needed_field = request.held, request.sought, request.needed_field
    for k in range(span.packs):
        slot, fields = tile[k], fields_of(tile[k])
        complete(slot, held, sought)
        code, needed = slot.code, fields[needed_field]
        if any_of((code < 0.0) | (needed != needed)):
            code = where((code >= 0.0) & (needed != needed), NEAR_CRITICAL, code)
            position = positions.start + k * positions.pack_stride
            held_value = 1.0 / slot.held_value if request.held_is_density else slot.held_value
            target = 1.0 / slot.target if request.sought_is_density else slot.target
            note_faults(code, held_value, target, lanes_in(span, k), position, positions.lane_stride, faults)


@inline
def _write_derived(
    request: Request, tile: Pointer[Slot], span: TileSpan, room: Pointer[Real], outputs: Pointer[Operand]
) -> None:
    f = request.fluid
    for k in range(span.packs):
        call_derive(f.solvers.derive, f, request, solution_in(tile[k]), room)
        for j in range(request.output_count):
            if request.outputs[j] >= FIRST_DERIVED:
                target = walk(outputs[j], span)
                write_pack(target.start + k * target.pack_stride, target.lane_stride, lanes_in(span, k), room[j])


@inline
def _write_outputs(
    request: Request, tile: Pointer[Slot], span: TileSpan, room: Pointer[Real], outputs: Pointer[Operand]
) -> None:
    """Write what the request asks for. `room` has a place for each output."""
    if request.groups:
        _write_derived(request, tile, span, room, outputs)
    for j in range(request.output_count):
        name = field = request.outputs[j]
        if name >= FIRST_DERIVED:
            continue
        if name > Q_:  # it is no field of a solution, so it borrows the place of an input
            field = HELD_VALUE
            for k in range(span.packs):
                value = flash_property(request.fluid.R, solution_in(tile[k]), name)
                if name in (PHASE_, STATUS_):
                    value = where(value < 0.0, UNKNOWN, value) if name == PHASE_ else maximum(-value, 0.0)
                tile[k].held_value = value
        write_field(tile, field, span, walk(outputs[j], span), name in (PHASE_, STATUS_))


@inline
def _aim_streams(task: Task, operands: Pointer[Operand], count: int, span: TileSpan) -> None:
    """Point the task's streams at the tile after this one, in each of the first operands that is contiguous."""
    task.stream_count = 0
    for i in range(min(count, _MOST_STREAMS)):
        here = walk(operands[i], span)
        if here.lane_stride == 8 and here.pack_stride:
            stream = task.streams[task.stream_count]
            stream.start = here.start + 8 * (WIDTH if span.runs_down else min(span.columns_left, TILE_STATES))
            stream.pack_stride, task.stream_count = here.pack_stride, task.stream_count + 1


@entry
def flash_block(request: Request, rows: int, columns: int, operands: Pointer[Operand], faults: FaultRecord) -> int:
    """Flash every state of a block, and write its outputs.

    The operands are the two inputs, then the outputs, and last an element's position in the flattened result, which is
    counted as if it were an address. Where the held input repeats from row to row, a tile runs down the rows, so that
    its packs share what depends on that input alone.

    Returns zero, or a stage that Python must link before it calls again with the same `faults`.
    """
    f, task, pack = request.fluid, new_task(), repeated(0.0)
    begin(f, task, request.held, request.sought)
    task.streams = _new_streams()
    task.equation, task.wanted_fields, to_skip = request.equation, request.wanted_fields, faults.tiles_done
    tile, room, boundary_first = new_tile(pack), variable_stack(pack, request.output_count), False
    outputs, positions = operands_at(address_of(operands[2])), operands[2 + request.output_count]
    runs_down = operands[0].row_stride == 0 and operands[0].column_stride != 0 and rows >= _FEWEST_ROWS_TO_RUN_DOWN
    if runs_down or operands[0].column_stride == 0:
        memory = stack(pack, BOUNDARY_MEMORY)
        memory[0], task.boundary_memory = repeated(np.nan), address_of(memory)
    for top in range(0, rows, TILE_PACKS if runs_down else 1):
        for left in range(0, columns, WIDTH if runs_down else TILE_STATES):
            if to_skip:
                to_skip -= 1
                continue
            packs = min(rows - top if runs_down else (columns - left + WIDTH - 1) // WIDTH, TILE_PACKS)
            span = TileSpan(top, left, packs, columns - left, int(runs_down))
            _read_inputs(request, tile, span, operands)
            _aim_streams(task, operands, 2 + request.output_count, span)
            is_plain = not boundary_first and finish_plain_states(f, task, tile, packs)
            if not is_plain:
                task.stream_count = 0
                boundary_first = run_stages(f, task, tile, packs, BOUNDARY_FIRST if boundary_first else FIRST_STEP)
                if task.missing_stage:
                    return task.missing_stage
            if not (is_plain and request.wants_only_results):
                _finish_solutions(request, tile, span, walk(positions, span), faults)
            _write_outputs(request, tile, span, room, outputs)
            faults.tiles_done += 1
    call_c(request.clear_float_flags, np.intp, ())
    return 0


@entry
def read_out_block(request: Request, rows: int, columns: int, operands: Pointer[Operand], faults: FaultRecord) -> int:
    """Like `flash_block`, for states that are solved already. The inputs are the fields of a `Solution`."""
    pack = repeated(0.0)
    tile, room = new_tile(pack), variable_stack(pack, request.output_count)
    for row in range(rows):
        for left in range(0, columns, TILE_STATES):
            span = TileSpan(row, left, min((columns - left + WIDTH - 1) // WIDTH, TILE_PACKS), columns - left, 0)
            for field in range(_SOLUTION_SIZE):
                read_field(tile, field, span, walk(operands[field], span))
            _write_outputs(request, tile, span, room, operands_at(address_of(operands[_SOLUTION_SIZE])))
    call_c(request.clear_float_flags, np.intp, ())
    return 0
