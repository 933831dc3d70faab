"""CoolProp's high-level functions: `PropsSI`, `Props1SI`, `PhaseSI` and `set_reference_state`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.codes import Phase
from .._base.quantities import derivative_of
from .._base.recent import cache_of_fluids
from .._loading.reference_states import reference_name
from ._enums import phases
from ._flash.coolprop_fluid import (
    FREE,
    NEAR_CRITICAL,
    REFERENCES,
    SATURATION_BAND,
    CoolPropFluid,
    coolprop_fluid,
    is_constant,
    is_nan_in_dome,
    on_reference,
)
from ._flash.quality import our_inputs
from ._information import get_phase_index
from ._keys import FROM_STATE, PROPERTIES, Key, input_keys, output_key
from ._names import EXACT_BACKENDS, extract_backend, most_accurate
from ._props_si import NUMBERS, output_keys
from ._real import real_coolprop


def _other_backend(name: Any) -> Any:
    """Return the real CoolProp if the name asks for a back end that this library lacks, and otherwise None."""
    if not isinstance(name, str):
        raise TypeError(f"the fluid must be one name, such as 'R134a', not {name!r}")
    backend = extract_backend(name)[0]
    return None if backend in EXACT_BACKENDS else real_coolprop(f"the back end {backend!r}")


def _with_phase(first: str, second: str) -> tuple[tuple[Key, Key], int]:
    """Split input keys such as 'T|liquid' and 'P' into the two keys and the imposed phase."""
    (first, _, one), (second, _, other) = first.partition("|"), second.partition("|")
    if one and other:
        raise ValueError("a phase may be imposed on only one of the two inputs")
    phase = (one or other).lower().removeprefix("i").removeprefix("phase_")
    return input_keys(first, second), get_phase_index(f"phase_{phase}") if phase else FREE


@cache_of_fluids
def _one_state(output: str, first: str, second: str, name: str) -> Callable[[Any, Any], float]:
    """Make the function that computes one output from two numbers. It is cached, so keys are parsed only once."""
    if real := _other_backend(name):
        return lambda a, b: real.PropsSI(output, first, a, second, b, name)
    cp_fluid = coolprop_fluid(most_accurate(name))
    if is_constant(output):
        return lambda a, b: cp_fluid.constant(output)
    keys, imposed = _with_phase(first, second)
    if (wanted := output_key(output)) in keys and wanted.name != "Q":  # CoolProp hands an input back unseen
        return lambda *values: float(values[keys.index(wanted)])
    shortcut = cp_fluid.shortcut(keys, imposed) or (lambda a, b: None)
    as_imposed = wanted.name == "phase" and cp_fluid.uses_imposed_phase(keys, imposed)
    read = (lambda _: float(imposed)) if as_imposed else cp_fluid.reader(output)
    return lambda a, b: read(shortcut(a, b) or cp_fluid.solve(keys, a, b, imposed))


def _or_inf(one_state: Callable[[Any, Any], float], a: float, b: float) -> float:
    try:
        return one_state(a, b)
    except ValueError:
        return math.inf


def _in_one_pass(cp_fluid: CoolPropFluid, outputs: list[str], keys: tuple[Key, Key], a: Any, b: Any) -> tuple[Any, Any]:
    """Compute all states as arrays.

    Return a row for each output, and the indices of the unusual states, which the caller must compute one by one.
    """
    fluid, stated = cp_fluid.extended, cp_fluid.stated
    inputs = our_inputs(fluid, keys, (a, b))
    state, rows = cp_fluid.flash_arrays(inputs), np.empty((len(outputs), len(a)))
    for row, key in zip(rows, outputs, strict=True):
        if is_constant(key):
            row[:] = cp_fluid.constant(key)
            continue
        name, power = wanted = output_key(key)
        if wanted in keys and name != "Q":
            row[:] = (a, b)[keys.index(wanted)]
            continue
        if name in FROM_STATE:
            row[:] = FROM_STATE[name](state)
        elif variables := derivative_of(name):
            row[:] = np.where(cp_fluid.lacks_slope(name, state.T, state.Q), np.nan, state.derivative(*variables))
        else:
            row[:] = getattr(state, name)
        row *= fluid.molar_mass**power
        row[np.isnan(state.T if is_nan_in_dome(name) else row)] = np.inf
    if np.any((state.T > stated.T_max) | ((state.T < stated.T_min) & (state.phase == Phase.GAS))):
        cp_fluid.warn_of_extrapolation()
    unusual = (state.Q > 0) & any(PROPERTIES.get(key, Key("")).name == "cv" for key in outputs)
    if "p" in inputs:
        unusual |= np.isin(inputs["p"], list(cp_fluid.rounded_ends))
    if inputs.keys() == {"T", "p"}:
        unusual |= np.abs(state.superheat) < SATURATION_BAND * state.T
        unusual |= np.abs(inputs["T"] - cp_fluid.constant("Tcrit")) < NEAR_CRITICAL * inputs["T"]
    return rows, np.flatnonzero(unusual)


def _many_states(output: Any, first: str, a: Any, second: str, b: Any, name: str) -> Any:
    """Do the work of `PropsSI` for arrays or for several outputs, and give the result CoolProp's shape."""
    a, b, outputs = np.asarray(a, float), np.asarray(b, float), output_keys(output)
    if max(a.ndim, b.ndim) > 1:
        raise ValueError("vectorized PropsSI input is not one-dimensional")
    if isinstance(output, str) and a.ndim == b.ndim == 0:
        return _one_state(output, first, second, name)(float(a), float(b))
    if a.size != b.size and 1 not in (a.size, b.size):
        raise TypeError(f"the vectorized inputs have incompatible lengths, {a.size} and {b.size}")
    a, b = np.broadcast_arrays(np.atleast_1d(a), np.atleast_1d(b))
    one_by_one = [_one_state(key, first, second, name) for key in outputs]
    rows, unusual = np.empty((len(outputs), a.size)), range(a.size)
    if a.size > 1 and "|" not in first + second and not all(map(is_constant, outputs)):
        rows, unusual = _in_one_pass(coolprop_fluid(most_accurate(name)), outputs, input_keys(first, second), a, b)
    for i in unusual:
        rows[:, i] = [_or_inf(one_state, a[i], b[i]) for one_state in one_by_one]
    if rows.size and np.isinf(rows).all():
        try:
            one_by_one[0](a[0], b[0])
        except ValueError as error:
            raise ValueError(f"No outputs were able to be calculated. The first: {error}") from None
    return rows.ravel() if 1 in rows.shape else rows.T.copy()


def PropsSI(*arguments: Any) -> Any:
    """`PropsSI("H", "T", 300, "P", 1e5, "R134a")` or `PropsSI("Tcrit", "R134a")`, as in CoolProp.

    The values may be one-dimensional, and the output a list. A bad state raises ValueError; in an array it is inf.
    """
    if len(arguments) != 6:
        if len(arguments) == 2:
            return Props1SI(*arguments)
        raise TypeError("PropsSI takes (output, name1, value1, name2, value2, fluid) or (constant, fluid)")
    output, first, a, second, b, name = arguments
    if not (isinstance(first, str) and isinstance(second, str)):
        raise TypeError(f"the inputs' names must be keys such as 'T' and 'P', not {first!r} and {second!r}")
    if type(a) in NUMBERS and type(b) in NUMBERS and type(output) is str:
        return _one_state(output, first, second, name)(a, b)
    if real := _other_backend(name):
        return real.PropsSI(*arguments)
    return _many_states(*arguments)


def Props1SI(first: str, second: str) -> float:
    """Return a constant of a fluid, such as 'Tcrit'. The key and the fluid may come in either order."""
    if real := _other_backend(first) or _other_backend(second):
        return real.Props1SI(first, second)
    name, key = (first, second) if is_constant(second) else (second, first)
    if not is_constant(key):
        raise ValueError(f"neither {first!r} nor {second!r} is a constant that is supported, such as 'Tcrit'")
    return coolprop_fluid(most_accurate(name)).constant(key)


def PhaseSI(first: str, a: float, second: str, b: float, name: str) -> str:
    """Return the name of the phase, such as 'liquid' or 'twophase'. A bad state gives 'unknown' and the reason."""
    if real := _other_backend(name):
        return real.PhaseSI(first, a, second, b, name)
    try:
        return phases(int(PropsSI("Phase", first, a, second, b, name))).name.removeprefix("iphase_")
    except ValueError as error:
        return f"unknown: {error}"


def set_reference_state(name: str, reference: str) -> None:
    """Set a fluid's reference state to 'IIR', 'ASHRAE', 'NBP' or 'DEF'.

    It applies to later calls of this module's functions, and to each `AbstractState` that is made afterwards.
    """
    if real := _other_backend(name):
        return real.set_reference_state(name, reference)
    stated = most_accurate(name)
    chosen = None if reference in ("DEF", "RESET") else reference_name(reference)
    on_reference(stated, chosen)  # it raises if the fluid has no such state
    REFERENCES[stated] = chosen
    _one_state.cache_clear()
