"""The stage LOCATE: first guesses from bicubic cells over the two inputs, mostly good enough for one evaluation.

A cell is fitted when a state first falls in it. For (T,p) the second coordinate is the distance from the ridge, so
that no cell straddles the jump in density.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._kernels.codes import P_, P_MIN, POLISH, REFUSE, SETTLE, T_, V_, WET, Solution, failure, waiting
from .._kernels.domain import input_code
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task, plan_at
from .._simd import WIDTH, Flag, Real, any_of, exp, horner, inline, inverse, like, where
from .._simd.memory import published, stack
from .._simd.rows import columns, each_lane, lane_count, load_row
from .axes import place, ridge_at
from .chart_cells import fit_cell
from .thin_gas import thin_gas_density


@inline
def _find_slots(f: FluidRecord, task: Task, cell: Real, slots: Any) -> None:
    index, table, ready = each_lane(cell, np.int32), plan_at(task.plan).slots, True
    for i in range(lane_count(cell)):
        slots[i] = published(table, index[i])
        ready &= slots[i] != 0
    for i in range(0 if ready else lane_count(cell)):
        slots[i] = published(table, index[i]) or fit_cell(f, task, index[i], cell)


@entry
def locate(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    plan, fault = plan_at(task.plan), input_code(f, task.first, a, task.second, b)
    (column, across), (row, up) = place(plan.across, a), place(plan.up, b)
    slots, x, cells = stack(np.intp(0), WIDTH), each_lane(across, np.float64), plan.cells
    _find_slots(f, task, column * plan.up.count + row, slots)
    rows = stack(load_row(cells, 0, 8), WIDTH)
    for i in range(lane_count(a)):
        at = 4 * slots[i]
        terms = (
            load_row(cells, at, 8),
            load_row(cells, at + 1, 8),
            load_row(cells, at + 2, 8),
            load_row(cells, at + 3, 8),
        )
        rows[i] = horner(x[i], terms)
    c = columns(rows, a)
    T = horner(up, (c[0], c[1], c[2], c[3]))
    code = where(T > 0.0, float(POLISH), where(T < 0.0, float(WET), where(T == 0.0, float(SETTLE), float(REFUSE))))
    T = where((T > 0.0) | ((T < 0.0) & (task.first == V_)), T, np.nan)
    return waiting(where(fault < 0.0, fault, code), T, exp(horner(up, (c[4], c[5], c[6], c[7]))))


@entry
def locate_Tp(f: FluidRecord, task: Task, T: Real, p: Real, hint: Real, other: Real, active: Flag) -> Solution:
    thin_density, thin = thin_gas_density(f, task, T, p)
    thin = thin & (p >= P_MIN)
    if not any_of(~thin):
        return waiting(like(T, POLISH), T, thin_density)
    plan, fault = plan_at(task.plan), input_code(f, T_, T, P_, p)
    if not any_of(fault == 0.0):
        return failure(fault)
    column, across = place(plan.across, T)
    ridge = ridge_at(plan, column, across)
    below = p < ridge
    unit = where(below, ridge, f.p_critical)
    scale = inverse(unit * T)
    row, up = place(plan.up, (p - ridge) * scale * T)
    slots, x, cells = stack(np.intp(0), WIDTH), each_lane(across, np.float64), plan.cells
    _find_slots(f, task, column * plan.up.count + row, slots)
    rows = stack(load_row(cells, 0, 4), WIDTH)
    for i in range(lane_count(T)):
        at = 4 * slots[i]
        terms = (
            load_row(cells, at, 4),
            load_row(cells, at + 1, 4),
            load_row(cells, at + 2, 4),
            load_row(cells, at + 3, 4),
        )
        rows[i] = horner(x[i], terms)
    rho = where(thin, thin_density, horner(up, columns(rows, T)) * where(below, p * unit * scale, 1.0))
    return waiting(
        where(fault < 0.0, fault, where(rho > 0.0, float(POLISH), where(rho == rho, float(SETTLE), float(REFUSE)))),
        T,
        rho,
    )


@entry
def without_chart(f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other: Real, active: Flag) -> Solution:
    """For the pairs that need no search on the equation."""
    fault = input_code(f, task.first, a, task.second, b)
    return failure(where(fault < 0.0, fault, float(SETTLE)))
