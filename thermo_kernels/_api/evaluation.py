"""The general path of `Fluid.state` and `Fluid.props`, which takes any kind of input and explains every error.

A call comes here if `_runtime.shortcuts` cannot serve it. It leaves a shortcut behind for the next call of its kind.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._base.codes import Status
from .._base.errors import StateError
from .._base.quantities import QUANTITIES, Group, derivative_of
from .._runtime.arrays import Array
from .._runtime.arrays.broadcasting import Faults, Inputs, check_outputs, gather_inputs, new_output
from .._runtime.arrays.labelled import container_props, is_container
from .._runtime.calls import Errors, check_errors, report
from .._runtime.engine import SOLUTION, dtype_of
from .._runtime.input_pairs import Pair
from .._runtime.shortcuts.kernels import INPUTS, LARGEST_ARRAY
from .medium import Medium
from .state import STORED, State

WHOLE_STATE = object()
"""The key of the shortcuts for `state`. Those for `props` have the names of their properties as keys."""


def given_inputs(values: tuple[Any, ...], unknown: dict[str, Any], names: tuple[str, ...] = INPUTS) -> dict[str, Any]:
    """The keyword inputs that the caller gave. Unknown ones are kept, so that the error can name them."""
    return {name: value for name, value in zip(names, values, strict=False) if value is not None} | unknown


def checked_names(names: str | Sequence[str], check: Callable[[str], str]) -> tuple[str, ...]:
    if not isinstance(names, str | Sequence | np.ndarray) or not len(names):
        raise TypeError(f"name one property, or several in a tuple such as ('v', 'h'), not {names!r}")
    return tuple(map(check, (names,) if isinstance(names, str) else names))


def _report(fluid: Medium, pair: Pair, faults: Faults | None, shape: tuple[int, ...], errors: Errors) -> None:
    def explain(first: Faults) -> str:
        inputs = dict(zip(pair.names, first.inputs, strict=True))
        return fluid._why_refused(first.status, inputs, packed=bool(shape))

    report(faults, shape, errors, explain)


def _flash_one(fluid: Medium, pair: Pair, given: Inputs, errors: Errors) -> tuple[float, ...]:
    """Flash one state. The last value of the solution is its phase, or minus its status if it was refused."""
    a, b = map(float, given.arrays)
    solution = fluid._solver.flash_one(pair, a, b)
    if solution[-1] < 0:
        _report(fluid, pair, Faults(1, Status(int(-solution[-1])), 0, (a, b)), (), errors)
    return solution


def read_one(
    fluid: Medium, solution: tuple[float, ...], inputs: dict[str, float], names: Sequence[str], errors: Errors
) -> list[Any]:
    """The named properties of one state. One that is undefined there raises an error, unless `errors` is 'nan'."""
    state = State[float](fluid, solution)
    values = [state._derived(name) if derivative_of(name) else getattr(state, name) for name in names]
    for name, value in zip(names, values, strict=True):
        if value != value and name != "Q" and errors != "nan":
            of_the_flash = name in QUANTITIES and QUANTITIES[name].group == Group.FLASH
            message = fluid._why_undefined(name, inputs, solution)
            raise StateError(message, Status.NEAR_CRITICAL if of_the_flash else Status.OK)
    return values


def _flash(
    fluid: Medium, pair: Pair, given: Inputs, names: tuple[str, ...], out: Sequence[Array] | None, errors: Errors
) -> list[Array]:
    """Flash arrays of states, and write the named properties into `out` or into new arrays."""
    if out is None:
        out = [new_output(given.shape, dtype_of(name)) for name in names]
    else:
        check_outputs(out, [(name, dtype_of(name)) for name in names], given.shape)
    _report(fluid, pair, fluid._solver.flash(pair, given.arrays, names, out), given.shape, errors)
    return [given.masked(array) for array in out]


def _remember(fluid: Medium, key: Any, pair: Pair, given: Inputs, names: tuple[str, ...]) -> None:
    """Register a shortcut for calls with these names and this pair, if the arrays are small enough to gain from it."""
    if max(array.size for array in given.arrays) <= LARGEST_ARRAY and fluid._solver.allows_shortcuts(bool(given.shape)):
        packed = bool(given.shape)
        request = partial(fluid._engine.linked(packed).request, pair, names)
        fluid._shortcuts.remember(key, pair.names, packed, request, raw=key is WHOLE_STATE)


def _gather(fluid: Medium, inputs: dict[str, Any], errors: Errors) -> tuple[Pair, Inputs]:
    check_errors(errors)
    pair = fluid._pair_of(inputs)
    return pair, gather_inputs({name: inputs[name] for name in pair.names})


def state(fluid: Medium, inputs: dict[str, Any], errors: Errors) -> tuple[Any, ...]:
    """The values that a `State` holds."""
    pair, given = _gather(fluid, inputs, errors)
    _remember(fluid, WHOLE_STATE, pair, given, STORED if given.shape else SOLUTION)
    if given.is_scalar:
        return _flash_one(fluid, pair, given, errors)
    return tuple(_flash(fluid, pair, given, STORED, None, errors))


def props(fluid: Medium, names: str | Sequence[str], /, out: Any = None, errors: Errors = None, **inputs: Any) -> Any:
    wanted = checked_names(names, fluid._checked)
    if out is None and any(map(is_container, inputs.values())):
        check_errors(errors)
        fluid._pair_of(inputs)
        results = container_props(partial(props, fluid, errors=errors), wanted, inputs)
    else:
        pair, given = _gather(fluid, inputs, errors)
        if out is None and isinstance(names, str | tuple):
            _remember(fluid, names, pair, given, wanted)
        if given.is_scalar and out is None:
            numbers = dict(zip(pair.names, map(float, given.arrays), strict=True))
            results = read_one(fluid, _flash_one(fluid, pair, given, errors), numbers, wanted, errors)
        else:
            arrays = out if isinstance(out, tuple | list | None) else (out,)
            results = _flash(fluid, pair, given, wanted, arrays, errors)
    return results[0] if isinstance(names, str) else tuple(results)
