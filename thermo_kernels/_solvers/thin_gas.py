"""A shorter way to the first guess at (T,p) in thin gas, which is the commonest call and most of a superheat table.

Each equal cell of T has three rows of eight, the terms of a quadratic in T. The first column is 1/p at the top of the
cell's thin gas, and with x = p over that, the others give rho/x in powers of `straightened(x)`.
"""

import numpy as np

from .._kernels.records import FluidRecord, Task, plan_at
from .._simd import WIDTH, Flag, Real, any_of, clip, floor, horner, inline, sqrt
from .._simd.memory import pointer_like, stack
from .._simd.rows import ROW, columns, each_lane, lane_count, load_row
from .stages import MEMO_ROW, MEMO_ROW_T

CELLS = 512
"""From T_lowest. One more at each end holds no gas."""


@inline
def straightened(x: Real) -> Real:
    """An isotherm steepens like a square root towards its spinodal, which lies a little beyond x = 1."""
    return sqrt(1.0 - 0.8 * x)


@inline
def thin_gas_density(f: FluidRecord, task: Task, T: Real, p: Real) -> tuple[Real, Flag]:
    """With whether the guess applies; T is then in range, and p too unless it is too low."""
    memo = pointer_like(task.memo, T)
    if any_of(T != memo[MEMO_ROW_T]):
        plan = plan_at(task.plan)
        position = clip((T - f.T_lowest) * plan.thin_cells_per_kelvin + 1.0, 0.0, CELLS + 1.0)
        cell, across, table = (
            each_lane(position, np.int32),
            each_lane(position - floor(position), np.float64),
            plan.thin_gas,
        )
        rows = stack(load_row(table, 0, ROW), WIDTH)
        for i in range(lane_count(T)):
            at = 3 * cell[i]
            rows[i] = horner(
                across[i], (load_row(table, at, ROW), load_row(table, at + 1, ROW), load_row(table, at + 2, ROW))
            )
        values = columns(rows, T)
        memo[MEMO_ROW_T], memo[MEMO_ROW] = T, values[0]
        memo[MEMO_ROW + 1], memo[MEMO_ROW + 2], memo[MEMO_ROW + 3], memo[MEMO_ROW + 4] = (
            values[1],
            values[2],
            values[3],
            values[4],
        )
        memo[MEMO_ROW + 5], memo[MEMO_ROW + 6], memo[MEMO_ROW + 7] = values[5], values[6], values[7]
    c = pointer_like(task.memo + 8 * lane_count(T) * MEMO_ROW, T)
    x = p * c[0]
    return x * horner(straightened(x), (c[1], c[2], c[3], c[4], c[5], c[6], c[7])), x < 1.0
