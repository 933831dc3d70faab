"""States that are given by their pressure and their superheat or subcooling.

Each takes two ordinary flashes: (p,Q) finds the dew point or the bubble point, and (T,p) finds the state beside it.
"""

import contextlib
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._base.codes import Phase, Status
from .._base.errors import StateError
from .._runtime.arrays import Array
from .._runtime.arrays.broadcasting import Faults, Inputs, check_outputs, gather_inputs, new_output
from .._runtime.arrays.labelled import container_props, is_container
from .._runtime.calls import Errors, check_errors, fault_where, first_fault, report
from .._runtime.engine import dtype_of
from .._runtime.input_pairs import PAIRS
from . import evaluation, messages
from .messages import SIDES
from .state import STORED, State
from .substance import check_name

OF_PRESSURE_ALONE = frozenset(("p", "T_dew", "T_bubble"))
"""The properties that are the same for every state at one pressure."""

_LEAST_STEPS = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5)
"""In K. Within rounding of saturation, (T,p) may give either phase. So a tinier superheat or subcooling is raised to
the first of these that gives the right one."""
_CLEAR_OF_SATURATION = _LEAST_STEPS[-1]
_ABOVE_ABSOLUTE_ZERO = 1e-3  # K; so a huge subcooling is refused as too cold, and not as an invalid T
_PLAIN_NUMBERS = (float, int, np.float64)


def _distance_name(inputs: dict[str, Any]) -> str:
    """'superheat' or 'subcooling', whichever is given."""
    name = "superheat" if "superheat" in inputs else "subcooling"
    if len(inputs) != 2 or "p" not in inputs:
        raise TypeError(f"{name} goes with p and no other input; got ({', '.join(inputs)})")
    return name


def _usual_case(fluid: Any, call: Callable[..., Any], name: str, p: Any, distance: Any, errors: Errors) -> Any:
    """The result of `call` for two plain numbers, through the fluid's shortcuts. It is None if anything is unusual."""
    if type(p) in _PLAIN_NUMBERS and type(distance) in _PLAIN_NUMBERS:
        Q, sign = SIDES[name]
        with contextlib.suppress(StateError):  # the general path words it in terms of the caller's inputs
            if distance == 0:
                return call(p=p, Q=Q, errors=errors)
            T = fluid.props("T", p=p, Q=Q, errors="nan") + sign * distance
            if distance >= _CLEAR_OF_SATURATION and 0 < T < math.inf:
                return call(T=T, p=p, errors=errors)
    return None


def _temperatures(fluid: Any, name: str, p: Array, distance: Array) -> tuple[Array, Array]:
    """T of each state, and its status so far. T is NaN where the state is refused or saturated."""
    Q, sign = SIDES[name]
    T_saturated, of_saturation = fluid.props(("T", "status"), p=p, Q=Q, errors="nan")
    status = first_fault(
        fault_where(np.isnan(p) | np.isnan(distance), Status.MISSING_INPUT),
        fault_where((distance < 0) | np.isinf(distance), Status.INVALID_INPUT),
        of_saturation,
    )
    T = np.maximum(np.add(T_saturated, sign * distance, dtype=float), _ABOVE_ABSOLUTE_ZERO)
    T = np.where((status == 0) & (distance > 0), T, np.nan)
    unsure = np.array((distance < _CLEAR_OF_SATURATION) & (T > 0))
    wrong_phases = (Phase.TWO_PHASE, Phase.LIQUID if name == "superheat" else Phase.GAS)
    for step in _LEAST_STEPS if unsure.any() else ():
        T = np.where(unsure, T_saturated + sign * np.maximum(distance, step, dtype=float), T)
        unsure &= np.isin(fluid.props("phase", T=np.where(unsure, T, np.nan), p=p, errors="nan"), wrong_phases)
        if not unsure.any():
            break
    return np.where(unsure, np.nan, T), np.where(unsure, np.int8(Status.NEAR_CRITICAL), status)


def _report(fluid: Any, name: str, given: Inputs, status: Array, errors: Errors) -> None:
    """A missing input is a fault only in a scalar call."""
    bad = status > (Status.OK if given.is_scalar else Status.MISSING_INPUT)
    if errors == "nan" or not bad.any():
        return
    position = int(np.argmax(bad))
    p, distance = (float(np.broadcast_to(x, given.shape).flat[position]) for x in given.arrays)
    faults = Faults(int(np.count_nonzero(bad)), Status(int(status.flat[position])), position, (p, distance))
    explain = partial(messages.bad_state, fluid._setting, faults.status, {"p": p, name: distance}, bool(given.shape))
    report(faults, given.shape, errors, lambda _: explain())


def _flash_one(fluid: Any, name: str, given: Inputs, errors: Errors) -> tuple[float, ...]:
    p, distance = given.arrays
    T, status = _temperatures(fluid, name, p, distance)
    if status:
        solution = (*[math.nan] * 6, -float(status))
    elif distance == 0:
        solution = fluid._engine.flash_one(PAIRS["p", "Q"], float(p), SIDES[name][0])
    else:
        solution = fluid._engine.flash_one(PAIRS["T", "p"], float(T), float(p))
    _report(fluid, name, given, np.array(max(-int(solution[-1]), 0)), errors)
    return solution


def _flash(
    fluid: Any, name: str, given: Inputs, names: tuple[str, ...], out: Sequence[Array] | None, errors: Errors
) -> list[Array]:
    """Flash arrays of states, and write the named properties into `out` or into new arrays."""
    if out is None:
        out = [new_output(given.shape, dtype_of(key)) for key in names]
    else:
        check_outputs(out, [(key, dtype_of(key)) for key in names], given.shape)
        # The inputs are read again after the outputs are written.
        kept = [x.copy() if any(np.may_share_memory(x, y) for y in out) else x for x in given.arrays]
        given = given._replace(arrays=kept)
    p, distance = given.arrays
    T, status = _temperatures(fluid, name, p, distance)
    arrays, with_status = [*map(np.asarray, out), new_output(given.shape, np.int8)], (*names, "status")
    fluid._engine.flash(PAIRS["T", "p"], [T, p], with_status, arrays)
    if (saturated := (distance == 0) & (status == 0)).any():
        found = fluid.props(with_status, p=np.broadcast_to(p, given.shape)[saturated], Q=SIDES[name][0], errors="nan")
        for array, values in zip(arrays, found, strict=True):
            array[saturated] = values
    status = first_fault(status, arrays[-1])
    for key, array in zip(names, arrays, strict=False):
        if key == "status":
            array[...] = status
    _report(fluid, name, given, status, errors)
    return [given.masked(array) for array in out]


def state(fluid: Any, inputs: dict[str, Any], errors: Errors) -> State[Any]:
    """`Fluid.state`, for inputs that include a superheat or a subcooling."""
    name = _distance_name(inputs)
    if (found := _usual_case(fluid, fluid.state, name, inputs["p"], inputs[name], errors)) is not None:
        return found
    check_errors(errors)
    given = gather_inputs({key: inputs[key] for key in ("p", name)})
    if given.is_scalar:
        return State(fluid, _flash_one(fluid, name, given, errors))
    return State(fluid, tuple(_flash(fluid, name, given, STORED, None, errors)))


def props(fluid: Any, names: str | Sequence[str], /, out: Any = None, errors: Errors = None, **inputs: Any) -> Any:
    """`Fluid.props`, for inputs that include a superheat or a subcooling."""
    name = _distance_name(inputs)
    if out is None:
        found = _usual_case(fluid, partial(fluid.props, names), name, inputs["p"], inputs[name], errors)
        if found is not None:
            return found
    check_errors(errors)
    wanted = evaluation.checked_names(names, partial(check_name, fluid))
    if out is None and any(map(is_container, inputs.values())):
        results = container_props(partial(props, fluid, errors=errors), wanted, inputs)
    elif (given := gather_inputs({key: inputs[key] for key in ("p", name)})).is_scalar and out is None:
        numbers = dict(zip(("p", name), map(float, given.arrays), strict=True))
        results = evaluation.read_one(fluid, _flash_one(fluid, name, given, errors), numbers, wanted, errors)
    else:
        results = _flash(fluid, name, given, wanted, out if isinstance(out, tuple | list | None) else (out,), errors)
    return results[0] if isinstance(names, str) else tuple(results)


def quality_for(names: str | Sequence[str]) -> float | None:
    """The Q of a state that has these properties, if they depend on the pressure alone. Otherwise it is None."""
    wanted = set(evaluation.checked_names(names, str)) - {"status"}
    if wanted - {"p"} and wanted <= OF_PRESSURE_ALONE:
        return 1.0 if "T_dew" in wanted else 0.0
    return None
