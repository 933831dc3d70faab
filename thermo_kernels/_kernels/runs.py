"""The kernels that Python calls: over a run of contiguous elements, or for one state."""

from typing import Any

import numpy as np
from numba import types

from .._simd import WIDTH, Real, any_of, inline, maximum, where
from .._simd.memory import address_of, load, pointer_to, stack, store, store_codes
from .._simd.rows import lane
from .derived import derived, transport
from .dispatch import flash, flash_fully, flash_slowly
from .layout import (
    A_,
    CP_,
    CV_,
    GAMMA_,
    GAMMA_S_,
    H_,
    K_,
    LIQUID,
    MISSING_INPUT,
    MU_,
    NO_SOLUTION,
    P_,
    PHASE_,
    PR_,
    PROPERTY_COUNT,
    Q_,
    RHO_,
    S_,
    STATUS_,
    T_,
    TWO_PHASE,
    U_,
    UNKNOWN,
    V_,
    Z_,
    Solution,
    fluid_at,
)
from .sorting import TILE, Order, sort_by_region, unsort

_OUTPUT_ROOM = TILE * PROPERTY_COUNT


@inline
def _rescued(f: Any, first: int, a: Real, second: int, b: Real, state: Solution, count: int) -> Solution:
    fields = stack(a, 7)
    for j, field in enumerate(state):
        fields[j] = field
    values = pointer_to(address_of(fields), np.float64)
    for i in range(count):
        if values[6 * WIDTH + i] == NO_SOLUTION:
            for j, value in enumerate(flash_slowly(f, first, lane(a, i), second, lane(b, i))):
                values[j * WIDTH + i] = value
    return Solution(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5], fields[6])


@inline
def _store_wanted(out: Any, name: int, start: int, count: int, value: Real) -> None:
    if out[name]:
        store(out[name], start, count, value)


@inline
def _store_derived(f: Any, out: Any, start: int, count: int, T: Real, p: Real, v: Real, Q: Real, phase: Real) -> None:
    if out[CP_] | out[CV_] | out[GAMMA_] | out[GAMMA_S_] | out[A_] | out[MU_] | out[K_] | out[PR_]:
        values = derived(f, T, p, v, Q, phase)
        for j, value in enumerate(values):
            _store_wanted(out, CP_ + j, start, count, value)
        if out[MU_] | out[K_] | out[PR_]:
            mu, k = transport(f, T, v, Q, phase)
            for j, value in enumerate((mu, k, mu * values.cp / k)):
                _store_wanted(out, MU_ + j, start, count, value)


@inline
def _store_others(f: Any, out: Any, start: int, count: int, state: Solution) -> None:
    """All but T, v, h and s. The commonest calls want none of these, and skip their tests at once."""
    T, p, v, h, _, Q, code = state
    _store_wanted(out, P_, start, count, p)
    _store_wanted(out, Q_, start, count, Q)
    if out[U_]:
        store(out[U_], start, count, h - p * v)
    if out[RHO_]:
        store(out[RHO_], start, count, 1.0 / v)
    if out[Z_]:
        store(out[Z_], start, count, p * v / (f.R * T))
    if out[PHASE_]:
        store_codes(out[PHASE_], start, count, where(code < 0.0, UNKNOWN, code))
    if out[STATUS_]:
        store_codes(out[STATUS_], start, count, maximum(-code, 0.0))
    _store_derived(f, out, start, count, T, p, v, Q, code)


@inline
def flash_elements(
    f: Any, first: int, a_address: int, second: int, b_address: int, size: int, out: Any, faults: Any, order: Any
) -> int:
    """Flash `size` elements, and store each property whose address in `out` is not zero.

    `faults` receives the number of bad states, and the status, position and inputs of the first.
    Returns how many packs held several phases.
    """
    mixed, wants_others = 0, False
    for name in range(PROPERTY_COUNT):
        wants_others |= out[name] != 0 and name not in (V_, H_, S_, T_)
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        a, b = load(a_address, start, count), load(b_address, start, count)
        state = flash(f, first, a, second, b)
        if any_of(state.code < MISSING_INPUT):
            if first != T_ and any_of(state.code == NO_SOLUTION):
                state = _rescued(f, first, a, second, b, state, count)
            for i in range(count):
                if lane(state.code, i) < MISSING_INPUT:
                    position = order.start + (order.positions[start + i] if order.is_sorted else start + i)
                    if faults[0] == 0 or position < faults[2]:
                        faults[1], faults[2], faults[3], faults[4] = (
                            -lane(state.code, i),
                            position,
                            lane(a, i),
                            lane(b, i),
                        )
                    faults[0] += 1
        _store_wanted(out, V_, start, count, state.v)
        _store_wanted(out, H_, start, count, state.h)
        _store_wanted(out, S_, start, count, state.s)
        _store_wanted(out, T_, start, count, state.T)
        if wants_others:
            _store_others(f, out, start, count, state)
        code = state.code
        if first == P_ and any_of(code == TWO_PHASE) + any_of(code == LIQUID) + any_of(code < TWO_PHASE) > 1:
            mixed += 1
    return mixed


def flash_run(fluid: int, first: int, a: int, second: int, b: int, size: int, out: Any, faults: Any) -> None:
    """A pack pays for every phase in it, so once phases prove shuffled, each tile is sorted by phase first."""
    f = fluid_at(fluid)
    positions, sorted_a, sorted_b = stack(np.intp(0), TILE), stack(0.0, TILE), stack(0.0, TILE)
    sorted_out, targets = stack(0.0, _OUTPUT_ROOM), stack(np.intp(0), PROPERTY_COUNT)
    shuffled = False
    for start in range(0, size, TILE):
        count = min(size - start, TILE)
        tile_a, tile_b, sort = a + 8 * start, b + 8 * start, shuffled
        if sort:
            shuffled = sort_by_region(f, tile_a, second, tile_b, count, positions, sorted_a, sorted_b)
            tile_a, tile_b = address_of(sorted_a), address_of(sorted_b)
        for name in range(PROPERTY_COUNT):
            in_place = out[name] + start * (1 if name in (PHASE_, STATUS_) else 8)
            targets[name] = 0 if not out[name] else address_of(sorted_out) + 8 * TILE * name if sort else in_place
        mixed = flash_elements(f, first, tile_a, second, tile_b, count, targets, faults, Order(start, sort, positions))
        if sort:
            unsort(targets, out, start, count, positions)
        else:
            shuffled = second != Q_ and 2 * mixed * WIDTH > count


def derived_run(fluid: int, T: int, p: int, v: int, Q: int, phase: int, size: int, out: Any) -> None:
    for start in range(0, size, WIDTH):
        n = min(size - start, WIDTH)
        state = load(T, start, n), load(p, start, n), load(v, start, n), load(Q, start, n), load(phase, start, n)
        _store_derived(fluid_at(fluid), out, start, n, *state)


def flash_one(fluid: int, first: int, a: float, second: int, b: float) -> tuple[float, ...]:
    T, p, v, h, s, Q, code = flash_fully(fluid_at(fluid), first, a, second, b)
    return T, p, v, h, s, Q, code


def derived_one(
    fluid: int, T: float, p: float, v: float, Q: float, phase: float, with_transport: bool
) -> tuple[float, ...]:
    f = fluid_at(fluid)
    cp, cv, gamma, gamma_s, a = derived(f, T, p, v, Q, phase)
    mu = k = np.nan
    if with_transport:
        mu, k = transport(f, T, v, Q, phase)
    return cp, cv, gamma, gamma_s, a, mu, k, mu * cp / k


_address, _real = types.intp, types.float64
SIGNATURES = {
    flash_run: (_address,) * 6 + (_address[::1], _real[::1]),
    derived_run: (_address,) * 7 + (_address[::1],),
    flash_one: (_address, _address, _real, _address, _real),
    derived_one: (_address,) + (_real,) * 5 + (types.boolean,),
}
