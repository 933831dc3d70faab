"""A slot holds one pack of states, or one state, while it is being flashed. A tile is a row of slots."""

from __future__ import annotations

import numpy as np

from .._kernels.entries import by_address
from .._kernels.flash_records import Task
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import Q_
from .._kernels.solution import TWO_PHASE, Solution, unsolved
from .._simd import WIDTH, Flag, Real, any_of, inline, where
from .._simd.memory import prefetch_pack
from .._simd.structs import Address, Pointer, Record, field_pointer

TILE_STATES = 256
TILE_PACKS = TILE_STATES // WIDTH


class Slot(Record):
    """The two inputs, and then the fields of a `Solution`. Formulas read and write them in place, in this order."""

    held_value: Real
    target: Real
    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    Q: Real
    code: Real


fields_of = field_pointer(Slot, "T")
"""A slot's fields by number. Those of T, p, v, h, s and Q are the numbers of `property_index`."""
bounds_key_of = field_pointer(Slot, "Q")
"""Until a state is solved its Q is free, and FIRST_STEP keeps the key of its `Bounds` there."""
HELD_VALUE, TARGET, CODE = -2, -1, Solution._fields.index("code")


@inline
def solution_in(slot: Slot) -> Solution:
    return Solution(slot.T, slot.p, slot.v, slot.h, slot.s, slot.Q, slot.code)


@inline
def put_solution(slot: Slot, state: Solution) -> None:
    slot.T, slot.p, slot.v, slot.h, slot.s, slot.Q, slot.code = state


@inline
def put_guess(slot: Slot, code: Real, T: Real, rho: Real) -> None:
    """Send the slot's lanes on to the stages that `code` names. This writes less than `put_solution(waiting(...))`."""
    slot.T, slot.p, slot.code = T, rho, code


@inline
def complete(slot: Slot, held: int, sought: int) -> None:
    """Make a finished slot what the caller gets. The stages need not write its inputs, nor Q outside the dome.

    The inputs come back exactly as they came, not as a solver reproduced them. A refused state is all NaN.
    """
    slot.Q = where(slot.code == TWO_PHASE, slot.Q, np.nan)
    fields_of(slot)[held] = slot.held_value
    if sought <= Q_:  # u is no field of a solution
        fields_of(slot)[sought] = slot.target
    if any_of(slot.code < 0.0):
        put_solution(slot, where(slot.code < 0.0, unsolved(slot.code), solution_in(slot)))


@inline
def fetch_ahead(task: Task, pack: int) -> None:
    """Start to fetch this pack of the next tile, of each input and output."""
    for i in range(task.stream_count):
        prefetch_pack(task.streams[i].start + pack * task.streams[i].pack_stride)


@inline
def takes_pack(waiting: Flag, part_packs: bool) -> bool:
    """Whether FIRST_STEP works on a pack in which these lanes wait for it."""
    return any_of(waiting) if part_packs else not any_of(~waiting)


@by_address
def call_on_slots(  # type: ignore[empty-body]
    address: Address, f: FluidRecord, task: Task, slots: Pointer[Slot], count: int, part_packs: bool
) -> bool:
    """Run GUESS or FIRST_STEP on `count` slots, and say whether that finished every lane with no refusal.

    Nearly all states take just these two stages, so they loop over the slots themselves. GUESS takes every lane.
    FIRST_STEP passes over a pack in which only some lanes wait for it, unless `part_packs` is set.
    """
