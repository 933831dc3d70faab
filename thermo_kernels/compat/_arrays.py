"""CoolProp's outputs for many states."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._api.state import STORED
from .._base.codes import Phase
from .._base.quantities import QUANTITIES, Group, derivative_of
from .._runtime.arrays import Array
from ._errors import Refusal
from ._flash.coolprop_fluid import CoolPropFluid
from ._flash.fluid_outputs import NEAR_CRITICAL, SATURATION_BAND
from ._flash.quality import our_inputs
from ._flash.refusals import is_refused_by_coolprop
from ._flash.substance import FREE, Reader, Shortcut, Solution, Substance, is_constant
from ._keys import FROM_STATE, PROPERTIES, Key, output_key


def shortcut_for(substance: Substance, keys: tuple[Key, Key], imposed: int) -> Shortcut:
    """Return the pair's shortcut. If it has none, return one that leaves every state to `Substance.solve`."""
    return substance.shortcut(keys, imposed) or (lambda a, b: None)


def reader(substance: Substance, output: str, keys: tuple[Key, Key], imposed: int) -> Reader:
    """Make the function that reads an output from a state. Q and the phase depend on how that state was given."""
    read, name = substance.readers[output], PROPERTIES.get(output, Key("")).name
    if name == "Q":
        return lambda values: read(values) if values[5] >= 0 else substance.dry_quality(keys, imposed, values)
    return (lambda _: float(imposed)) if name == "phase" and substance.uses_imposed_phase(keys, imposed) else read


def place_among_inputs(output: str, keys: tuple[Key, Key]) -> int | None:
    """Return which input an output is, if any. CoolProp hands that back unseen, even if the state is bad."""
    wanted = PROPERTIES.get(output)
    return keys.index(wanted) if wanted and wanted in keys and wanted.name != "Q" else None


class Results(NamedTuple):
    rows: Array
    """A row for each output, and a column for each state. A value that this library does not have is inf."""
    is_lacking: Array
    """Where the real CoolProp may have such a value."""


def _row(fluid: CoolPropFluid, output: str, state: Any, keys: tuple[Key, Key]) -> Any:
    """Compute one output of all states on the kernels. It is NaN where a state must be read on its own."""
    try:
        name, power = output_key(output)
    except ValueError:
        return math.nan
    if name == "Q":
        return np.where(state.Q >= 0, FROM_STATE["Q"](state), fluid.dry_quality(keys, FREE, None))
    variables = derivative_of(name)
    if name in FROM_STATE:
        row = FROM_STATE[name](state)
    else:
        row = state.derivative(*variables) if variables else getattr(state, name)
    is_of_equation = name == "Z" or name not in QUANTITIES or QUANTITIES[name].group != Group.FLASH
    differs_if_wet = (fluid.has_glide_in_T and name in ("g", "f")) or (is_of_equation and name not in FROM_STATE)
    if variables and "Q" in variables:
        row = np.where(fluid.has_glide_in_T | (state.T < fluid.stated.T_min), np.nan, row)
    return np.where((state.Q > 0) & (state.Q < 1) & differs_if_wet, np.nan, row) * fluid.molar_mass**power


def _unusual(fluid: CoolPropFluid, inputs: dict[str, Array], state: Any) -> Array:
    """Tell which states only `CoolPropFluid.solve` gets right."""
    unusual = np.isin(inputs.get("p", state.p * np.nan), list(fluid.rounded_ends))
    if inputs.keys() == {"T", "p"}:
        unusual |= np.abs(state.superheat) < SATURATION_BAND * state.T
        unusual |= np.abs(inputs["T"] - fluid.constants["Tcrit"]) < NEAR_CRITICAL * inputs["T"]
    if fluid.has_glide_in_T:
        unusual |= fluid.published_dome.covers(state.T, state.p) | (np.isnan(state.T) & ("Q" in inputs))
        unusual |= (state.Q >= 0) & ("T" in inputs and "Q" not in inputs)
    return unusual


def _in_one_pass(
    fluid: CoolPropFluid, outputs: Sequence[str], keys: tuple[Key, Key], a: Array, b: Array, results: Results
) -> Callable[[int], Solution | None]:
    """Fill in what the kernels give for all states at once, and leave NaN for the rest.

    Return a function that gives the solution of a state by its index, or None if it must be solved again.
    """
    inputs, stated = our_inputs(fluid.fluid, keys, (a, b)), fluid.stated
    state = fluid.flash_arrays(inputs)
    if np.any((state.T > stated.T_max) | ((state.T < stated.T_min) & (state.phase == Phase.GAS))):
        fluid.warn_of_extrapolation()
    for row, output in zip(results.rows, outputs, strict=True):
        row[:] = _row(fluid, output, state, keys)
    unusual = _unusual(fluid, inputs, state)
    results.rows[:, unusual] = np.nan
    if (refused := (state.status != 0) & ~unusual).any():
        results.rows[:, refused] = np.inf
        results.is_lacking[:] = refused & ~is_refused_by_coolprop(fluid.fluid, inputs, state.status, False)
    *fields, phase, _ = (getattr(state, name) for name in STORED)
    return lambda i: None if unusual[i] else (*[float(field[i]) for field in fields], Phase(phase[i]))


def _of_states(
    substance: Substance, outputs: Sequence[str], keys: tuple[Key, Key], a: Array, b: Array, imposed: int
) -> Results:
    readers = [reader(substance, output, keys, imposed) for output in outputs]
    shortcut = shortcut_for(substance, keys, imposed)
    rows, is_lacking = results = Results(
        np.full((len(outputs), a.size), np.nan), np.zeros((len(outputs), a.size), bool)
    )
    is_fast = isinstance(substance, CoolPropFluid) and imposed == FREE and a.size > 1
    solved = _in_one_pass(substance, outputs, keys, a, b, results) if is_fast else lambda i: None  # type: ignore[arg-type]
    is_open = np.isnan(rows)
    for i in np.flatnonzero(is_open.any(axis=0)).tolist():
        try:
            values = solved(i) or shortcut(float(a[i]), float(b[i])) or substance.solve(keys, a[i], b[i], imposed)
        except ValueError as error:
            rows[:, i], is_lacking[:, i] = np.inf, not isinstance(error, Refusal)
            continue
        for j, read in enumerate(readers):
            try:
                rows[j, i] = read(values) if is_open[j, i] else rows[j, i]
            except ValueError as error:
                rows[j, i], is_lacking[j, i] = np.inf, not isinstance(error, Refusal)
    return results


def many_states(
    substance: Substance, outputs: Sequence[str], keys: tuple[Key, Key], a: Array, b: Array, imposed: int
) -> Results:
    """Compute the outputs for one-dimensional inputs of the same length."""
    results, computed = Results(np.empty((len(outputs), a.size)), np.zeros((len(outputs), a.size), bool)), []
    for j, output in enumerate(outputs):
        if is_constant(output):
            results.rows[j] = substance.constants[output]
        elif (place := place_among_inputs(output, keys)) is not None:
            results.rows[j] = (a, b)[place]
        else:
            computed.append(j)
    if computed:
        found = _of_states(substance, [outputs[j] for j in computed], keys, a, b, imposed)
        results.rows[computed], results.is_lacking[computed] = found
    return results
