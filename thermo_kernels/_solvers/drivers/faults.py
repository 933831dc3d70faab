"""Counting the states that an array call refuses, and noting the first of them for the message."""

import numpy as np

from ..._kernels.solution import MISSING_INPUT
from ..._simd import Real, inline
from ..._simd.rows import count_of, each_lane, lane
from ..._simd.structs import Record, maker


class FaultRecord(Record):
    """How many states of a call were refused, and the first of them. A missing input does not count."""

    total: int
    status: int
    """Zero until there is a first."""
    position: int
    """In the flattened result."""
    held_value: float
    target: float
    tiles_done: int
    """Where to go on, after the call has returned for a missing stage."""


new_fault_record = maker(FaultRecord)


@inline
def note_faults(
    code: Real, held_value: Real, target: Real, count: int, position: int, step: int, faults: FaultRecord
) -> None:
    """Count the refusals in the first `count` lanes, which lie `step` apart in the result from `position` on."""
    refused = count_of(code < MISSING_INPUT, count)
    faults.total += refused
    if not refused or (faults.status and faults.position < position):
        return
    codes = each_lane(code, np.float64)
    for i in range(count):
        if codes[i] < MISSING_INPUT and (not faults.status or position + i * step < faults.position):
            faults.status, faults.position = int(-codes[i]), position + i * step
            faults.held_value, faults.target = lane(held_value, i), lane(target, i)
