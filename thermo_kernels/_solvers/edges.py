"""The stage REFUSE: a state that lies clearly beyond an edge of the range needs no search to say so."""

from __future__ import annotations

import numpy as np

from .._kernels.codes import GAS, LIQUID, ROUNDING, SETTLE, V_, Solution, waiting
from .._kernels.domain import range_code
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task, plan_at
from .._simd import WIDTH, Flag, Real, clip, floor, like, log, where
from .._simd.memory import stack
from .._simd.rows import ROW, columns, each_lane, lane_count, load_row
from .axes import position

STRIPS_PER_CELL = 4


@entry
def refuse(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """Each strip of the first input has a line below and one above all valid values of the second, and their causes."""
    plan = plan_at(task.plan)
    x = STRIPS_PER_CELL * clip(position(plan.across, a), 0.0, plan.across.count - 1e-9)
    strip, rows = each_lane(x, np.int32), stack(load_row(plan.edges, 0, ROW), WIDTH)
    for i in range(lane_count(a)):
        rows[i] = load_row(plan.edges, strip[i], ROW)
    low, low_slope, too_low, high, high_slope, too_high, _, _ = columns(rows, a)
    x, y = x - floor(x), log(b) if task.second == V_ else b
    code = where(y < low + low_slope * x, too_low, where(y > high + high_slope * x, too_high, float(SETTLE)))
    return waiting(code, hint, other)


@entry
def refuse_Tp(f: FluidRecord, task: Task, T: Real, p: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """The range is stated in T and p. Below the dome, the gas lies under its lowest pressure and the liquid above."""
    code = range_code(f, T, p, where(p < f.p_sat_min, GAS, like(T, LIQUID)), ROUNDING)
    return waiting(where(code < 0.0, code, float(SETTLE)), hint, other)
