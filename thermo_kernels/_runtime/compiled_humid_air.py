"""The body of `jit.humid_air_props` that the user's compiled code absorbs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core.errors import TypingError
from numba.cpython.unsafe.tuple import tuple_setitem
from numba.extending import overload, register_jitable

from .._humid_air.constants import NUMBERS
from .._humid_air.driver import bits_of, new_air_request
from .._simd.memory import address_of, call_c, stack
from .compiled_calls import OPTIONS
from .handle import air_handle_type, air_record_of
from .linked_humid_air import INPUTS, OUTPUTS, given_of

_ROOM = len(OUTPUTS)


def _is_given(argument: Any) -> bool:
    return argument is not None and not isinstance(argument, types.NoneType | types.Omitted)


def _literal_names(names: Any) -> list[str]:
    items = list(names) if isinstance(names, types.BaseTuple) else [names]
    if not 0 < len(items) <= _ROOM or not all(isinstance(item, types.StringLiteral) for item in items):
        raise TypingError("the names of the properties must be written out in the call, as in ('W', 'h')")
    if unknown := [item.literal_value for item in items if item.literal_value not in OUTPUTS]:
        raise TypingError(f"humid air has no {unknown[0]!r}; choose from {', '.join(OUTPUTS)}")
    return [item.literal_value for item in items]


def _choose(
    handle: Any,
    names: Any,
    p: Any = None,
    T: Any = None,
    RH: Any = None,
    W: Any = None,
    T_wb: Any = None,
    T_dew: Any = None,
    h: Any = None,
    s: Any = None,
    v: Any = None,
    x_w: Any = None,
    p_w: Any = None,
) -> Any:
    if handle != air_handle_type:
        raise TypingError("the first argument must be humid_air.handle")
    arguments = zip(INPUTS, (p, T, RH, W, T_wb, T_dew, h, s, v, x_w, p_w), strict=True)
    try:
        given = given_of(name for name, argument in arguments if _is_given(argument))
    except TypeError as error:
        raise TypingError(str(error)) from None
    numbers = tuple(NUMBERS[name] for name in _literal_names(names))
    held, sought, held_place, sought_place = *(NUMBERS[name] for name in given[:2]), *map(INPUTS.index, given[:2])
    groups, zeros, is_tuple = bits_of(*numbers), (0.0,) * len(numbers), isinstance(names, types.BaseTuple)
    result_of = _as_tuple if is_tuple else _as_float

    def compiled(
        handle: Any,
        names: Any,
        p: Any = None,
        T: Any = None,
        RH: Any = None,
        W: Any = None,
        T_wb: Any = None,
        T_dew: Any = None,
        h: Any = None,
        s: Any = None,
        v: Any = None,
        x_w: Any = None,
        p_w: Any = None,
    ) -> Any:
        inputs, request = (p, T, RH, W, T_wb, T_dew, h, s, v, x_w, p_w), new_air_request()
        outputs, results, call = stack(np.intp(0), _ROOM), stack(0.0, _ROOM), request.call
        for i, number in enumerate(numbers):
            outputs[i] = number
        request.air = air_record_of(handle)
        call.held, call.sought, call.groups, call.output_count, call.outputs = (
            held,
            sought,
            groups,
            len(numbers),
            outputs,
        )
        a, b = float(inputs[held_place]), float(inputs[sought_place])
        call_c(request.air.flash_one, np.float64, (address_of(request), a, b, address_of(results), float(p)))
        return result_of(results, zeros)

    return compiled


@register_jitable(**OPTIONS)
def _as_tuple(results: Any, values: tuple[float, ...]) -> tuple[float, ...]:
    for i in range(len(values)):
        values = tuple_setitem(values, i, results[i])
    return values


@register_jitable(**OPTIONS)
def _as_float(results: Any, values: tuple[float, ...]) -> float:
    return results[0]


def make_callable_from_numba(in_python: Callable[..., Any]) -> None:
    overload(in_python, jit_options=OPTIONS, strict=False, prefer_literal=True)(_choose)
