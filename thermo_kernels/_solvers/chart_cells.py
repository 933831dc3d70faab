"""Fitting one cell of a chart, from the solutions of the later stages at its own sixteen nodes.

So a cell does not depend on which state asked for it, and two threads that fit it at once write the same numbers. It
holds T and log rho; or minus 1 - Q and log p if it is wet throughout; or zero if the boundary finishes all its states
otherwise; or NaN. For (T,p) it holds rho alone, times T/p below the ridge.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._kernels.codes import LIQUID, P_, REFUSE, RESCUE, SETTLE, SOLVE, TWO_PHASE, V_, failure
from .._kernels.domain import input_code
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task, plan_at
from .._simd import Real, any_of, inline, like, log, where
from .._simd.memory import address_of, pointer_like, pointer_to, publish, variable_stack
from .._simd.rows import lane_count
from .axes import ridge_at, value_at
from .newton import MOST_STEPS, newton
from .stages import advance

NODES = (1 + np.polynomial.chebyshev.chebpts1(4)) / 2
TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True))
_CENTRE_FIRST = np.array([5, 6, 9, 10, 1, 2, 4, 7, 8, 11, 13, 14, 0, 3, 12, 15])
_A, _B, _T, _RHO, _CODE, _Q, _P, _FITTED = range(8)  # sixteen numbers each
_OFF_THE_EQUATION = -0.5
BLANK_SLOT, WET_SLOT, SETTLED_SLOT, FIRST_OWN_SLOT = range(1, 5)
SHARED_SLOTS = {BLANK_SLOT: np.nan, WET_SLOT: -1.0, SETTLED_SLOT: 0.0}
"""Cells that hold no more than one of these values share their place, and so stay in the processor's cache."""


@inline
def _numbers(nodes: int, field: int) -> Any:
    return pointer_to(nodes + 128 * field, np.float64)


@inline
def _packs(nodes: int, field: int, model: Real) -> Any:
    return pointer_like(nodes + 128 * field, model)


@inline
def _fit(values: Any, address: int, stride: int) -> None:
    """The powers of `up` lie side by side, and those of `across` a stride apart."""
    target = pointer_to(address, np.float64)
    for i in range(4):
        for j in range(4):
            total = 0.0
            for node in range(16):
                total += TO_POWERS[i, node >> 2] * TO_POWERS[j, node & 3] * values[node]
            target[i * stride + j] = total


@inline
def _solve_nodes(f: FluidRecord, task: Task, column: int, row: int, model: Real, nodes: int) -> None:
    """The code of a node is kept if it is on the equation or wet, and is else negative."""
    plan = plan_at(task.plan)
    for node in range(16):
        _numbers(nodes, _A)[node], _numbers(nodes, _B)[node] = NODES[node >> 2], row + NODES[node & 3]
    for k in range(16 // lane_count(model)):
        across = _packs(nodes, _A, model)[k]
        a, b = value_at(plan.across, column + across), value_at(plan.up, _packs(nodes, _B, model)[k])
        if task.second == P_:
            ridge = ridge_at(plan, like(a, column), across)
            b = ridge + b * where(b < 0.0, ridge, f.p_critical)
        fault = input_code(f, task.first, a, task.second, b)
        state = advance(f, task, a, b, failure(where(fault < 0.0, fault, float(REFUSE))), REFUSE, SETTLE)
        kept = (state.code == SOLVE) | (state.code == TWO_PHASE)
        other = where((state.code >= 0.0) & (state.code < SOLVE), _OFF_THE_EQUATION, -1.0)
        state = advance(f, task, a, b, state, SOLVE, RESCUE)
        for field, value in enumerate((a, b, state.T, 1.0 / state.v, where(kept, state.code, other), state.Q, state.p)):
            _packs(nodes, field, model)[k] = value


@inline
def _carry_on(f: FluidRecord, task: Task, model: Real, nodes: int, k: int, seed: int) -> tuple[Real, Real]:
    """T and rho in the seed's phase, which the equation carries on smoothly into the dome and out of the range."""
    a, b, code = _packs(nodes, _A, model)[k], _packs(nodes, _B, model)[k], _packs(nodes, _CODE, model)[k]
    T, rho = _packs(nodes, _T, model)[k], _packs(nodes, _RHO, model)[k]
    is_liquid = _numbers(nodes, _CODE)[seed] == LIQUID
    other = (code < 0.0) | (code == TWO_PHASE) | ((code != LIQUID) if is_liquid else (code == LIQUID))
    if not any_of(other):
        return T, rho
    T_seed, rho_seed = like(a, _numbers(nodes, _T)[seed]), like(a, _numbers(nodes, _RHO)[seed])
    found = newton(f, task, a, b, T_seed, rho_seed, MOST_STEPS, other)
    sound = (found.error <= 0.0) & (found.p_rho > 0.0)
    return where(other, where(sound, found.T, T_seed), T), where(other, where(sound, found.rho, rho_seed), rho)


@inline
def _fit_curves(f: FluidRecord, task: Task, model: Real, nodes: int, seed: int, below_ridge: bool, slot: int) -> None:
    for k in range(16 // lane_count(model)):
        x, y = -1.0 - _packs(nodes, _Q, model)[k], _packs(nodes, _P, model)[k]
        if seed >= 0:
            x, y = _carry_on(f, task, model, nodes, k, seed)
        if task.second == P_:
            x = y * _packs(nodes, _A, model)[k] / _packs(nodes, _B, model)[k] if below_ridge else y
        _packs(nodes, _FITTED, model)[k], _packs(nodes, _FITTED + 1, model)[k] = x, log(y)
    curves = 1 if task.second == P_ else 2
    for curve in range(curves):
        _fit(_numbers(nodes, _FITTED + curve), plan_at(task.plan).cells + 128 * curves * slot + 32 * curve, 4 * curves)


@entry
def fit_cell(f: FluidRecord, task: Task, cell: int, model: Real) -> int:
    """Returns where the cell now is."""
    plan, stage = plan_at(task.plan), task.stage
    column, row = divmod(cell, int(plan.up.count))
    nodes = address_of(variable_stack(model, 9 * 16 // lane_count(model)))
    _solve_nodes(f, task, column, row, model, nodes)
    seed, wet, settled = -1, 0, 0
    for i in range(16):
        code = _numbers(nodes, _CODE)[_CENTRE_FIRST[i]]
        wet += code == TWO_PHASE
        settled += code in (TWO_PHASE, _OFF_THE_EQUATION)
        if seed < 0 and code >= 0.0 and code != TWO_PHASE:
            seed = _CENTRE_FIRST[i]
    task.stage, slot = stage, FIRST_OWN_SLOT + cell
    if seed < 0 and (wet < 16 or task.first != V_):  # only on an isochore does a guess of a wet state pay
        slot = WET_SLOT if wet == 16 else SETTLED_SLOT if settled == 16 else BLANK_SLOT
    else:
        _fit_curves(f, task, model, nodes, seed, row < plan.up.below, slot)
    publish(plan.slots, cell, slot)
    return slot
