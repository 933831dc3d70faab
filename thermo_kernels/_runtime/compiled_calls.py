"""The functions of `jit`. Each has a body for Python, and one that the user's compiled code absorbs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import config, njit, types
from numba.core.errors import TypingError
from numba.extending import overload, register_jitable

from .._base.quantities import QUANTITIES, derivative_of
from .._base.signatures import hide_annotations
from .._kernels.entries import by_address
from .._kernels.flash_records import Request
from .._kernels.fluid_record import FluidRecord
from .._kernels.solution import UNKNOWN, Solution
from .._simd import Flag, Real
from .._simd.memory import stack
from .._simd.structs import maker
from .._solvers.properties.derived import FIRST_DERIVED, call_derive, flash_property
from .handle import Handle, record_of
from .input_pairs import PAIRS, check_derivative
from .linked_record import group_bits, output_number

OPTIONS = {"error_model": "numpy", "forceinline": True}
_new_request = maker(Request)
_ROOM = len(QUANTITIES)


@by_address
def _call_flash(  # type: ignore[empty-body]
    address: int, f: FluidRecord, held: int, held_value: Real, sought: int, target: Real, active: Flag
) -> Solution:
    """Call `chain.flash` by its address."""


def _named(name: str, doc: str, function: Callable[..., Any]) -> Any:
    function.__name__ = function.__qualname__ = name
    function.__module__, function.__doc__ = "thermo_kernels.jit", doc
    hide_annotations(function)
    return function


def _either(compiled: Callable[..., Any], in_python: Callable[..., Any]) -> Any:
    """A Numba function, so that it can also be an argument of one; but plain Python under NUMBA_DISABLE_JIT."""
    if config.DISABLE_JIT:
        return in_python
    function = njit(**OPTIONS)(compiled)
    # It pickles by name. Numba would store its code, which holds only for this version's records.
    function.__reduce_ex__ = lambda protocol: compiled.__name__
    return function


@register_jitable(**OPTIONS)
def _fields(solution: Any, R: float) -> tuple[Any, ...]:
    T, p, v, h, s, Q, code = solution
    phase, status = (int(code), 0) if code >= 0.0 else (int(UNKNOWN), int(-code))
    return T, p, v, 1.0 / v, h, s, h - p * v, Q, p * v / (R * T), phase, status


@register_jitable(**OPTIONS)
def _solution(state: Any) -> Solution:
    code = -state.status if state.status else state.phase
    return Solution(state.T, state.p, state.v, state.h, state.s, state.Q, float(code))


@register_jitable(**OPTIONS)
def _derive(handle: Any, state: Any, numbers: tuple[int, ...], groups: int, results: Any) -> None:
    f, request, outputs = record_of(handle), _new_request(), stack(np.intp(0), _ROOM)
    for i, number in enumerate(numbers):
        outputs[i] = number
    request.output_count, request.outputs, request.groups = len(numbers), outputs, groups
    call_derive(f.solvers.derive, f, request, _solution(state), results)


def state_function(result: Any, first_name: str, second_name: str, doc: str) -> Any:
    pair = PAIRS[first_name, second_name]
    held, sought, swapped = pair.held, pair.sought, pair.names[0] != first_name
    held_is_density, sought_is_density = (name == "rho" for name in pair.names)

    def in_python(handle: Handle, a: float, b: float) -> Any:
        solution = handle._engine.flash_one(pair, *((float(b), float(a)) if swapped else (float(a), float(b))))
        return result(*_fields(solution, handle._engine.R))

    def compiled(handle: Any, a: float, b: float) -> Any:
        f, (x, y) = record_of(handle), (float(b), float(a)) if swapped else (float(a), float(b))
        x, y = 1.0 / x if held_is_density else x, 1.0 / y if sought_is_density else y
        return result(*_fields(_call_flash(f.solvers.flash, f, held, x, sought, y, True), f.R))

    return _either(*(_named(f"state_{first_name}{second_name}", doc, body) for body in (compiled, in_python)))


def derived_function(result: Any, doc: str) -> Any:
    names = result._fields
    numbers, groups = tuple(map(output_number, names)), group_bits(names)

    def in_python(handle: Handle, state: Any) -> Any:
        return result(*handle._engine.read_out_one(tuple(_solution(state)), names))

    def compiled(handle: Any, state: Any) -> Any:
        x = stack(0.0, _ROOM)
        _derive(handle, state, numbers, groups, x)
        return result(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7])

    return _either(*(_named("derived", doc, body) for body in (compiled, in_python)))


def property_function(doc: str) -> Any:
    def check(name: object) -> None:
        if variables := isinstance(name, str) and derivative_of(name):
            check_derivative(*variables)
        elif name not in QUANTITIES:
            raise ValueError(f"unknown property {name!r}; choose from {', '.join(QUANTITIES)}, or a derivative")

    def in_python(handle: Handle, state: Any, name: str) -> Any:
        check(name)
        if name in state._fields:
            return getattr(state, name)
        return handle._engine.read_out_one(tuple(_solution(state)), (name,))[0]

    def choose(handle: Any, state: Any, name: Any) -> Any:
        if not isinstance(name, types.StringLiteral):
            raise TypingError("the name of a property must be written out in the call, as in 'drho/dp|h'")
        try:
            check(text := name.literal_value)
        except ValueError as error:
            raise TypingError(str(error)) from None
        number, groups = output_number(text), group_bits([text])
        if text in state.fields:
            index = state.fields.index(text)
            return lambda handle, state, name: state[index]
        if number < FIRST_DERIVED:
            return lambda handle, state, name: flash_property(record_of(handle).R, _solution(state), number)

        def compiled(handle: Any, state: Any, name: Any) -> float:
            x = stack(0.0, 1)
            _derive(handle, state, (number,), groups, x)
            return x[0]

        return compiled

    overload(in_python, jit_options=OPTIONS, strict=False, prefer_literal=True)(choose)
    return _named("property", doc, in_python)
