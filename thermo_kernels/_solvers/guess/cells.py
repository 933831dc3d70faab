"""Fitting one cell of a guess table, by flashing its sixteen nodes with the later stages.

So a cell does not depend on which state asked for it, and two threads that fit it at once write the same numbers.
It holds two bicubic polynomials. The first is of the value below less 1, and the second of a logarithm:

    T/Tc, and the density         if any node is a point of the equation
    `packed_quality`, and p       if all nodes are wet; on other lines than isochores, just -1
    zero                          if the boundary finishes all nodes in some other way
    NaN                           if nothing can be said

The coefficients are single-precision. The offset and DENSITY_UNIT keep them small for a liquid, which needs that.
For (T,p) a cell holds only the first polynomial, of rho over `density_unit`.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import P_, V_
from ..._kernels.solution import (
    BISECT,
    BOUNDARY,
    LIQUID,
    RANGE_CHECK,
    SOLVE,
    TWO_PHASE,
    packed_quality,
    unsolved,
    with_code,
)
from ..._kernels.valid_range import input_code
from ..._simd import Flag, Real, any_of, inline, like, log, where
from ..._simd.memory import address_of, pointer_to, publish, published, variable_stack
from ..._simd.rows import lane, lane_count, with_lane
from ..._simd.structs import Address, Pointer, Record, viewer
from ..chain import advance
from ..methods.newton import MOST_STEPS, newton
from .axes import rough_vapor_pressure, value_at

NODES = (1 + np.polynomial.chebyshev.chebpts1(4)) / 2
"""Along each side of a cell, from 0 to 1."""
TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True))
"""Turns the values at the nodes into the coefficients of a cubic."""
DENSITY_UNIT = 2.5
"""Times the critical density. The second polynomial is the logarithm of its value in this unit."""
_LARGEST_SINGLE = 1e30  # no cell may evaluate to NOT_FITTED
_NODE_COUNT = 16
_CENTRE_FIRST = np.array([5, 6, 9, 10, 1, 2, 4, 7, 8, 11, 13, 14, 0, 3, 12, 15])
_FINISHED_OFF_THE_EQUATION, _REFUSED = -0.5, -1.0  # a node's code, if it is not a phase

NOT_FITTED = np.inf
UNFITTED_PLACE, BLANK_PLACE, WET_PLACE, OFF_THE_EQUATION_PLACE, FIRST_OWN_PLACE = range(5)
SHARED_PLACES = {UNFITTED_PLACE: NOT_FITTED, BLANK_PLACE: np.nan, WET_PLACE: -1.0, OFF_THE_EQUATION_PLACE: 0.0}
"""The cells that hold only one of these values share a place, which so stays in the processor's cache."""


class _Nodes(Record):
    """One pack of a cell's nodes, or one node. A row of these holds all sixteen."""

    held_value: Real
    target: Real
    T: Real
    rho: Real
    code: Real
    Q: Real
    p: Real
    first_fitted: Real
    second_fitted: Real


_nodes_at = viewer(_Nodes)
_FIELD_COUNT = len(_Nodes.__annotations__)


@inline
def density_unit(f: FluidRecord, T: Real, p: Real, is_vapor: Flag) -> Real:
    """For (T,p): the ideal gas's density below the vapour pressure, and about a liquid's above it."""
    dense = like(T, DENSITY_UNIT * f.critical.rho)
    return where(is_vapor, p / (f.R * T), dense) if any_of(is_vapor) else dense


@inline
def _solve_nodes(f: FluidRecord, task: Task, column: int, row: int, nodes: Pointer[_Nodes]) -> None:
    table, across, up = task.plan.guesses, nodes[0].T, nodes[0].T
    width = lane_count(across)
    for k in range(_NODE_COUNT // width):
        for i in range(width):
            node = k * width + i
            across, up = with_lane(across, i, NODES[node >> 2]), with_lane(up, i, row + NODES[node & 3])
        held_value, target = value_at(table.across, column + across), value_at(table.up, up)
        if task.sought == P_:
            p_vapor = rough_vapor_pressure(table, like(across, column), across)
            target = p_vapor + target * where(target < 0.0, p_vapor, f.critical.p)
        fault = input_code(f, task.held, held_value, task.sought, target)
        state = unsolved(where(fault < 0.0, fault, float(BOUNDARY)))
        state = advance(f, task, held_value, target, state, BOUNDARY, BOUNDARY)
        on_equation_or_wet = (state.code == SOLVE) | (state.code == TWO_PHASE)
        other_code = where((state.code >= 0.0) & (state.code < SOLVE), _FINISHED_OFF_THE_EQUATION, _REFUSED)
        state = advance(f, task, held_value, target, state, SOLVE, SOLVE)
        if any_of(state.code == BISECT):  # only then is RANGE_CHECK worth linking
            checked = with_code(state, where(state.code == BISECT, float(RANGE_CHECK), _REFUSED))
            checked = advance(f, task, held_value, target, checked, RANGE_CHECK, RANGE_CHECK)
            state = with_code(state, where((state.code == BISECT) & (checked.code < 0.0), checked.code, state.code))
            state = advance(f, task, held_value, target, state, BISECT, BISECT)
        pack = nodes[k]
        pack.held_value, pack.target, pack.T, pack.rho = held_value, target, state.T, 1.0 / state.v
        pack.code, pack.Q, pack.p = where(on_equation_or_wet, state.code, other_code), state.Q, state.p


@inline
def _in_phase_of_seed(f: FluidRecord, task: Task, nodes: Pointer[_Nodes], k: int, seed: int) -> tuple[Real, Real]:
    """T and rho of pack k, in the phase of the node `seed`.

    The equation continues smoothly into the dome and out of the range, so a cell on an edge still has a smooth fit.
    """
    pack, width = nodes[k], lane_count(nodes[k].T)
    seed_pack, seed_lane = nodes[seed // width], seed % width
    other_phase = (pack.code != LIQUID) if lane(seed_pack.code, seed_lane) == LIQUID else (pack.code == LIQUID)
    other = (pack.code < 0.0) | (pack.code == TWO_PHASE) | other_phase
    if not any_of(other):
        return pack.T, pack.rho
    T_seed, rho_seed = like(pack.T, lane(seed_pack.T, seed_lane)), like(pack.T, lane(seed_pack.rho, seed_lane))
    found = newton(f, task, pack.held_value, pack.target, T_seed, rho_seed, MOST_STEPS, other)
    stable = (found.error <= 0.0) & (found.p_rho > 0.0)
    T, rho = where(stable, found.T, T_seed), where(stable, found.rho, rho_seed)
    return where(other, T, pack.T), where(other, rho, pack.rho)


@inline
def _fit_polynomials(f: FluidRecord, task: Task, nodes: Pointer[_Nodes], seed: int, is_vapor: bool, place: int) -> None:
    """Write the cell's coefficients. Each power of `across` has a row, which holds the powers of `up` of each cubic."""
    width = lane_count(nodes[0].T)
    for k in range(_NODE_COUNT // width):
        pack = nodes[k]
        first, second = packed_quality(pack.Q), pack.p
        if seed >= 0:
            T, second = _in_phase_of_seed(f, task, nodes, k, seed)
            first = T / f.critical.T
        pack.first_fitted, pack.second_fitted = first - 1.0, log(second / (DENSITY_UNIT * f.critical.rho))
        if task.sought == P_:
            pack.first_fitted = second / density_unit(f, pack.held_value, pack.target, like(second, is_vapor)) - 1.0
    cubics = 1 if task.sought == P_ else 2
    coefficients = pointer_to(task.plan.guesses.coefficients, np.float32)
    for cubic in range(cubics):
        for i in range(4):
            for j in range(4):
                total = 0.0
                for node in range(_NODE_COUNT):
                    pack = nodes[node // width]
                    value = lane(pack.second_fitted if cubic else pack.first_fitted, node % width)
                    total += TO_POWERS[i, node >> 2] * TO_POWERS[j, node & 3] * value
                coefficients[4 * (cubics * (4 * place + i) + cubic) + j] = (
                    total if abs(total) < _LARGEST_SINGLE else np.nan
                )


@inline
def _fit_cell(f: FluidRecord, task: Task, cell: int, nodes: Pointer[_Nodes]) -> None:
    table, stage, width = task.plan.guesses, task.stage, lane_count(nodes[0].T)
    column, row = divmod(cell, int(table.up.cell_count))
    nodes[0].T = 0.0
    _solve_nodes(f, task, column, row, nodes)
    task.stage = stage
    if task.missing_stage:
        return
    # The seed is the most central node that is a point of the equation.
    seed, wet, off_the_equation = -1, 0, 0
    for i in range(_NODE_COUNT):
        node = _CENTRE_FIRST[i]
        code = lane(nodes[node // width].code, node % width)
        wet += code == TWO_PHASE
        off_the_equation += code in (TWO_PHASE, _FINISHED_OFF_THE_EQUATION)
        if seed < 0 and code >= 0.0 and code != TWO_PHASE:
            seed = node
    place = FIRST_OWN_PLACE + cell
    if seed < 0 and (wet < _NODE_COUNT or task.held != V_):  # a guess of a wet state pays only on an isochore
        place = (
            WET_PLACE
            if wet == _NODE_COUNT
            else OFF_THE_EQUATION_PLACE
            if off_the_equation == _NODE_COUNT
            else BLANK_PLACE
        )
    else:
        _fit_polynomials(f, task, nodes, seed, row < table.up.cells_below_centre, place)
    publish(table.stored_at, cell, place)


@entry
def fit_cells(f: FluidRecord, task: Task, key: Address, model: Real) -> int:
    """Fit those cells of a `row_key` that no state has visited yet. `model` says only how many lanes there are."""
    nodes = _nodes_at(address_of(variable_stack(model, _FIELD_COUNT * _NODE_COUNT // lane_count(model))), model)
    for i in range(lane_count(model)):
        cell = pointer_to(key, np.int32)[i]
        if published(task.plan.guesses.stored_at, cell) == UNFITTED_PLACE and not task.missing_stage:
            _fit_cell(f, task, cell, nodes)
    return 0
