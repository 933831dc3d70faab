"""CoolProp's high-level functions: `PropsSI`, `PropsSImulti`, `Props1SI` and `PhaseSI`."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._arrays import Results, many_states, place_among_inputs, reader, shortcut_for
from ._coolants.liquid import Incompressible, incompressible_named
from ._coolants.names import COOLANT_BACKENDS
from ._enums import phases
from ._errors import Refusal, with_words
from ._flash.substance import FREE, Substance, checked_keys, is_constant
from ._information import get_phase_index
from ._keys import Key
from ._names import EXACT_BACKENDS, extract_backend
from ._props_si import NUMBERS, output_keys
from ._real import lacking, pass_on, real_coolprop
from ._selection import set_reference_state as set_reference_state  # stored pickles look for it here
from ._selection import substance_named
from ._settings import cache_until_settings_change


def _with_phase(first: str, second: str) -> tuple[tuple[Key, Key], int]:
    """Split input keys such as 'T|liquid' and 'P' into the two keys and the imposed phase."""
    (first, _, one), (second, _, other) = first.partition("|"), second.partition("|")
    if one and other:
        raise Refusal("Phase can only be specified on one of the input key strings")
    phase = (one or other).lower().removeprefix("i").removeprefix("phase_")
    return checked_keys(first, second), get_phase_index(f"phase_{phase}") if phase else FREE


@cache_until_settings_change
def _one_state(output: str, first: str, second: str, name: str) -> Callable[[Any, Any], float]:
    """Make the function that computes one output from two numbers. It is cached, so keys are parsed only once."""
    backend, bare_name = extract_backend(name) if isinstance(name, str) else ("?", name)
    if backend in COOLANT_BACKENDS:
        return incompressible_named(bare_name).one_state(output, first, second)
    if backend not in EXACT_BACKENDS:  # this only saves time
        real_function = pass_on(lacking(f"the back end {backend!r}"), lambda real: real.PropsSI)
        return lambda a, b: real_function(output, first, a, second, b, name)
    substance = substance_named(name)
    if is_constant(output):
        return lambda a, b: substance.constants[output]
    keys, imposed = _with_phase(first, second)
    if (place := place_among_inputs(output, keys)) is not None:
        return lambda *values: float(values[place])
    read, shortcut = reader(substance, output, keys, imposed), shortcut_for(substance, keys, imposed)
    return lambda a, b: read(shortcut(a, b) or substance.solve(keys, a, b, imposed))


def _fluid_named(name: str) -> Substance | Incompressible:
    if isinstance(name, str) and (parts := extract_backend(name))[0] in COOLANT_BACKENDS:
        return incompressible_named(parts[1])
    return substance_named(name)


def _fill_from_real(results: Results, outputs: list[str], first: str, a: Any, second: str, b: Any, name: str) -> None:
    """Ask the real CoolProp for the values that this library lacks. Without an answer they stay inf."""
    (row, *_), (column, *_) = np.nonzero(results.is_lacking)
    states = results.is_lacking.any(axis=0)
    try:
        _one_state(outputs[row], first, second, name)(float(a[column]), float(b[column]))
        reason = ValueError(f"{outputs[row]} of {name} has no value at some elements of an array")
    except ValueError as error:
        reason = ValueError(str(error))
    with contextlib.suppress(ValueError):
        theirs = pass_on(reason, lambda real: real.PropsSI(outputs, first, a[states], second, b[states], name))
        results.rows[results.is_lacking] = np.reshape(theirs, (-1, len(outputs))).T[results.is_lacking[:, states]]


def _many_states(output: Any, first: str, a: Any, second: str, b: Any, name: str) -> Any:
    """Do the work of `PropsSI` for arrays or for several outputs, and give the result CoolProp's shape."""
    substance, a, b, outputs = _fluid_named(name), np.asarray(a, float), np.asarray(b, float), output_keys(output)
    if max(a.ndim, b.ndim) > 1:
        raise Refusal("vectorized PropsSI input is not one-dimensional")
    if isinstance(output, str) and a.ndim == b.ndim == 0:
        return _one_state(output, first, second, name)(float(a), float(b))
    if a.size != b.size and 1 not in (a.size, b.size):
        raise TypeError(f"the vectorized inputs have incompatible lengths, {a.size} and {b.size}")
    a, b = np.broadcast_arrays(np.atleast_1d(a), np.atleast_1d(b))
    if isinstance(substance, Incompressible):
        rows, is_lacking = results = substance.many_states(outputs, first, a, second, b)
    else:
        keys, imposed = _with_phase(*(("T", "P") if all(map(is_constant, outputs)) else (first, second)))
        rows, is_lacking = results = many_states(substance, outputs, keys, a, b, imposed)
    if is_lacking.any() and real_coolprop():
        _fill_from_real(results, outputs, first, a, second, b, name)
    if rows.size and np.isinf(rows).all():
        try:
            _one_state(outputs[0], first, second, name)(float(a[0]), float(b[0]))
        except ValueError as error:
            raise with_words(error, "No outputs were able to be calculated") from None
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
    try:
        if type(a) in NUMBERS and type(b) in NUMBERS and type(output) is str:
            return _one_state(output, first, second, name)(a, b)
        return _many_states(*arguments)
    except ValueError as error:
        return pass_on(error, lambda real: real.PropsSI(*arguments))


def PropsSImulti(
    outputs: Sequence[str],
    first: str,
    a: Sequence[float],
    second: str,
    b: Sequence[float],
    backend: str,
    fluids: Sequence[str],
    fractions: Sequence[float],
) -> list[list[float]]:
    """Like `PropsSI`, with the fluid in parts. It returns a list of outputs for each state, or none for bad arguments.

    >>> round(PropsSImulti(["T"], "P", [1e5], "Q", [0], "HEOS", ["Water"], [1.0])[0][0], 2)
    372.76
    """
    has_fractions = len(fluids) > 1 or (backend in COOLANT_BACKENDS and len(fractions) > 0)
    parts = [f"{name}[{float(x)!r}]" for name, x in zip(fluids, fractions, strict=False)] if has_fractions else fluids
    try:
        rows = _many_states(list(outputs), first, a, second, b, f"{backend}::{'&'.join(parts)}")
        return rows.reshape(-1, len(outputs)).tolist()
    except Refusal:
        return []
    except ValueError as error:
        return pass_on(error, lambda real: real.PropsSImulti(outputs, first, a, second, b, backend, fluids, fractions))


def Props1SI(first: str, second: str) -> float:
    """Return a constant of a fluid, such as 'Tcrit'. The key and the fluid may come in either order."""
    if not (isinstance(first, str) and isinstance(second, str)):
        raise TypeError(f"give a constant and a fluid as text, such as 'Tcrit' and 'R134a', not {first!r}, {second!r}")
    name, key = (first, second) if is_constant(second) or extract_backend(first)[0] != "?" else (second, first)
    try:
        if not is_constant(key):
            raise ValueError(f"neither {first!r} nor {second!r} is a constant that is supported, such as 'Tcrit'")
        return _fluid_named(name).constants[key]
    except ValueError as error:
        return pass_on(error, lambda real: real.PropsSI(first, second))


def PhaseSI(first: str, a: float, second: str, b: float, name: str) -> str:
    """Return the name of the phase, such as 'liquid' or 'twophase'. A bad state gives 'unknown' and the reason."""
    try:
        return phases(int(_one_state("Phase", first, second, name)(a, b))).name.removeprefix("iphase_")
    except ValueError as error:
        try:
            return pass_on(error, lambda real: real.PhaseSI(first, a, second, b, name))
        except ValueError:
            return f"unknown: {error}"
