"""The kernel behind a mixture's calls. It works through a block of rows and columns, one tile at a time.

Each stage runs over the whole tile before the next, and the lanes that wait for it are gathered into full packs.
"""

from __future__ import annotations

import numpy as np

from .._kernels.entries import entry
from .._kernels.property_index import P_, RHO_, T_
from .._kernels.solution import MISSING_INPUT
from .._kernels.valid_range import input_fault
from .._simd import WIDTH, Real, any_of, inline, like, where
from .._simd.memory import address_of, call_c, pointer_to, repeated, stack, variable_stack
from .._simd.rows import each_lane
from .._simd.structs import Address, Pointer
from .._solvers.drivers.faults import FaultRecord, note_faults
from .._solvers.drivers.operands import Operand, element_address, operands_at, read_pack, write_output
from .chain import FEED, RESCUE, call_stage, set_feed, used_count, used_place
from .outputs import MixtureRequest, compute_outputs
from .records import MOST_COMPONENTS, WORK_NUMBERS, WORK_VECTORS, MixturePlan, MixtureRecord, Work, work_at
from .results import range_code

TILE_STATES = 512
_TILE_PACKS = TILE_STATES // WIDTH
_GIVEN_COUNT = 2 * _TILE_PACKS
_WORK_FLOATS = (WORK_NUMBERS + WORK_VECTORS * MOST_COMPONENTS) * WIDTH
TILE_FLOATS = (_TILE_PACKS + 1) * _WORK_FLOATS
"""The room that the caller must provide, since a thread's stack may be too small.

Lanes are gathered in the last pack.
"""


@inline
def set_inputs(plan: MixturePlan, work: Work, held_value: Real, target: Real, fault: Real) -> None:
    """Put the two inputs in their places, and send the state to FEED unless it has a fault. Its feed must be set."""
    nan = like(target, np.nan)
    work.T, work.p = held_value if plan.held == T_ else nan, held_value if plan.held == P_ else nan
    work.p, work.target, work.outer_target = target if plan.sought == P_ else work.p, target, held_value
    code = range_code(work, work.T, work.p, like(nan, FEED))
    for other in (input_fault(plan.sought, target), input_fault(plan.held, held_value), fault):
        code = where((other < 0.0) & (code != MISSING_INPUT), other, code)
    work.code = code


@inline
def _run_on_lanes(
    m: MixtureRecord, plan: MixturePlan, stage: int, tile: Pointer[Work], lanes: Pointer[int], start: int, count: int
) -> None:
    """Gather these lanes into the spare pack, run the stage on it, and put them back.

    Spare lanes repeat the last one.
    """
    floats, spare = pointer_to(address_of(tile[0]), np.float64), pointer_to(address_of(tile[_TILE_PACKS]), np.float64)
    for k in range(used_count(m.size)):
        place = used_place(m.size, k) * WIDTH
        for i in range(WIDTH):
            spare[place + i] = floats[place + lanes[start + min(i, count - 1)]]
    call_stage(plan.stages[stage - FEED], m, plan, tile[_TILE_PACKS], like(tile[0].code, True))
    for k in range(used_count(m.size)):
        place = used_place(m.size, k) * WIDTH
        for i in range(count):
            floats[place + lanes[start + i]] = spare[place + i]


@inline
def _run_stage(m: MixtureRecord, plan: MixturePlan, stage: int, tile: Pointer[Work], packs: int) -> None:
    """A lane is named by the place of its code among the tile's floats."""
    lanes, count = stack(np.intp(0), TILE_STATES), 0
    for k in range(packs):
        waiting = tile[k].code == stage
        if not any_of(~waiting):
            call_stage(plan.stages[stage - FEED], m, plan, tile[k], waiting)
        elif any_of(waiting):
            codes = each_lane(tile[k].code, np.float64)
            for i in range(WIDTH):
                lanes[count] = k * _WORK_FLOATS + i
                count += codes[i] == stage
    for start in range(0, count, WIDTH):
        _run_on_lanes(m, plan, stage, tile, lanes, start, min(count - start, WIDTH))


@entry
def flash_mixture_block(
    request: MixtureRequest, room: Address, rows: int, columns: int, operands: Pointer[Operand], faults: FaultRecord
) -> int:
    """Flash every state of a block, and write its outputs. `room` has TILE_FLOATS, and is aligned as a pack is.

    The operands are the two inputs, each component's fraction, the outputs, and an element's position in the result.
    """
    m, plan, pack = request.mixture, request.plan, repeated(0.0)
    tile, results = work_at(room, pack), variable_stack(pack, request.output_count)
    given, packs_per_row = stack(pack, _GIVEN_COUNT), (columns + WIDTH - 1) // WIDTH
    outputs, positions = operands_at(address_of(operands[2 + m.size])), operands[2 + m.size + request.output_count]
    for first_pack in range(0, rows * packs_per_row, _TILE_PACKS):
        packs = min(rows * packs_per_row - first_pack, _TILE_PACKS)
        for k in range(packs):
            row, column = (first_pack + k) // packs_per_row, (first_pack + k) % packs_per_row * WIDTH
            work, count = tile[k], min(columns - column, WIDTH)
            for i in range(m.size):
                work.z[i] = read_pack(operands[2 + i], row, column, count)
            first, second = read_pack(operands[0], row, column, count), read_pack(operands[1], row, column, count)
            given[2 * k], given[2 * k + 1] = first, second
            held_value = 1.0 / first if request.first_input == RHO_ else first
            target = 1.0 / second if request.second_input == RHO_ else second
            set_inputs(plan, work, held_value, target, set_feed(m, work, request.by_mass != 0))
        for stage in range(FEED, RESCUE + 1):
            _run_stage(m, plan, stage, tile, packs)
        for k in range(packs):
            row, column = (first_pack + k) // packs_per_row, (first_pack + k) % packs_per_row * WIDTH
            first, second, count = given[2 * k], given[2 * k + 1], min(columns - column, WIDTH)
            code = compute_outputs(request, tile[k], first, second, results)
            for j in range(request.output_count):
                write_output(outputs[j], request.outputs[j], row, column, count, results[j])
            if any_of(code < MISSING_INPUT):
                position = element_address(positions, row, column)
                note_faults(code, first, second, count, position, positions.column_stride, faults)
    call_c(request.clear_float_flags, np.intp, ())
    return 0
