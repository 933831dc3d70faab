"""The general path of `humid_air.props`, which takes any kind of input and explains every error."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.units import ATMOSPHERE
from ..._base.wording import amount, either, may_lack_a_unit, span
from ..._humid_air import constants as limits
from ..._humid_air.driver import air_flash_block, air_flash_one
from ..._runtime.arrays import Array
from ..._runtime.arrays.broadcasting import Faults, Inputs, check_outputs, gather_inputs, new_output
from ..._runtime.arrays.labelled import container_props, is_container
from ..._runtime.calls import Errors, check_errors, report
from ..._runtime.engine import dtype_of
from ..._runtime.linked_humid_air import INPUTS, OUTPUTS, Given, LinkedAir, given_of
from ..._runtime.shortcuts.kernels import LARGEST_ARRAY
from ..._runtime.shortcuts.registry import Shortcuts
from ..._simd.toolchain import with_compiler
from ..engines import built_in_model
from ..evaluation import checked_names
from ..medium import spelling_hint
from ..messages import describe
from ..names import find

shortcuts = Shortcuts(INPUTS, (air_flash_one, air_flash_block))
_TEMPERATURES = ("T", "T_wb", "T_dew")


@functools.cache
def _new_linked_air() -> LinkedAir:
    return LinkedAir(built_in_model(find("Air", "pseudo-pure")), built_in_model(find("Water", "helmholtz")))


@functools.cache
def linked_air() -> LinkedAir:
    """The one `LinkedAir`. The lock keeps two threads from making one each, of which one would be freed in use."""
    return with_compiler(_new_linked_air)


def check_output(name: str) -> str:
    if not isinstance(name, str) or name not in OUTPUTS:
        raise ValueError(f"humid air has no {name!r}{spelling_hint(name, OUTPUTS)}; choose from {', '.join(OUTPUTS)}")
    return name


def _saturated(inputs: dict[str, float]) -> str:
    """How much water saturated air holds at the given T, if that is given."""
    _, (W,) = linked_air().flash_one(("T", "RH", "p"), ("W",), (inputs.get("T", math.nan), 1.0, inputs["p"]))
    return f", where saturated air has W = {amount('W', W)}" * bool(W == W)


def _hint(status: Status, inputs: dict[str, float]) -> str:
    """A guess at a mistaken unit."""
    too_cold = [name for name in _TEMPERATURES if inputs.get(name, math.inf) < limits.T_MIN]
    is_fog, is_valid = status == Status.SUPERSATURATED, status != Status.INVALID_INPUT
    hints = (
        ("RH", 1.5 < inputs.get("RH", 0) <= 100, "RH is a fraction from 0 to 1, not a percentage", "50%"),
        ("T", bool(too_cold), f"{' and '.join(too_cold)} must be in kelvin, not degC", "25C"),
        ("p", 0 < inputs["p"] < 1100, "p must be in pascal, not hPa, kPa or bar", "1013hPa"),
        ("h", is_fog and 0 < inputs.get("h", 0) < 500, "h must be in J/kg, not kJ/kg", "50kJ/kg"),
        ("W", is_valid and 1 <= inputs.get("W", 0) < 100, "W is in kg per kg of dry air, not in g/kg", "8g/kg"),
    )
    return "".join(
        f" Check the units: {either(python=hint, command=f'a bare number is SI, so add its unit, as in {example}')}."
        for name, applies, hint, example in hints
        if applies and may_lack_a_unit(name)
    )


def why_refused(status: Status, inputs: dict[str, float]) -> str:
    is_dense = bool(inputs["p"] > limits.P_OF_DENSE_AIR)
    lowest = amount("T", limits.T_MIN_OF_DENSE_AIR if is_dense else limits.T_MIN)
    lowest += f", the limit above {amount('p', limits.P_OF_DENSE_AIR, 7)}" * is_dense
    causes = {
        Status.MISSING_INPUT: "an input is NaN",
        Status.INVALID_INPUT: "every input must be finite, p, v and temperatures positive, and humidity not negative",
        Status.T_TOO_LOW: f"a temperature is below {lowest}",
        Status.T_TOO_HIGH: f"a temperature is above {amount('T', limits.T_MAX)}",
        Status.P_TOO_LOW: f"the pressure is below {amount('p', limits.P_MIN)}",
        Status.P_TOO_HIGH: f"the pressure is above {amount('p', limits.P_MAX)}",
        Status.SUPERSATURATED: f"it would be supersaturated{_saturated(inputs)}, and fog is not modelled",
        Status.COMPOSITION_OUT_OF_RANGE: f"no air with W from {span('W', 0.0, limits.W_MAX)} has these values",
        Status.UNDERDETERMINED: "dry air has these values at every temperature",
    }
    return f"humid air at {describe(inputs)}: {causes.get(status, 'no air has these values')}.{_hint(status, inputs)}"


def _one_state(given: Given, inputs: Inputs, names: tuple[str, ...], errors: Errors) -> list[Any]:
    numbers = [float(x) for x in inputs.arrays]
    code, results = linked_air().flash_one(given, names, numbers)
    if errors != "nan":
        named = dict(zip(given, numbers, strict=True))
        if code < 0:
            raise StateError(why_refused(Status(int(-code)), named), Status(int(-code)))
        for name in (name for name, value in zip(names, results, strict=True) if value != value):
            message = f"humid air at {describe(named)} has no {name}: it is so dry that this would lie below the range."
            raise StateError(message, Status.OK)
    kinds: dict[str, Any] = {"phase": lambda x: Phase(int(x)), "status": lambda x: Status(int(x))}
    return [kinds.get(name, float)(value) for name, value in zip(names, results, strict=True)]


def _many_states(given: Given, inputs: Inputs, names: tuple[str, ...], out: Any, errors: Errors) -> list[Array]:
    *pair, p = inputs.arrays
    if out is None:
        out = [new_output(inputs.shape, dtype_of(name)) for name in names]
    else:
        check_outputs(out, [(name, dtype_of(name)) for name in names], inputs.shape)
        p = p.copy() if any(np.may_share_memory(p, array) for array in out) else p  # the message needs it afterwards

    def explain(first: Faults) -> str:
        numbers = *first.inputs, float(np.broadcast_to(p, inputs.shape).flat[first.position])
        return why_refused(first.status, dict(zip(given, numbers, strict=True)))

    report(linked_air().flash_arrays(given, names, [*pair, p], out), inputs.shape, errors, explain)
    return [inputs.masked(array) for array in out]


def pressure_at_altitude(altitude: Any) -> Any:
    if is_container(altitude):
        return container_props(lambda _, altitude: [pressure_at_altitude(altitude)], ("p",), {"altitude": altitude})[0]
    inputs = gather_inputs({"altitude": altitude})
    z = np.broadcast_to(inputs.arrays[0], inputs.shape).astype(float)
    if np.any((z < -5000.0) | (z > 11000.0)):
        raise ValueError("the altitude must lie between -5,000 and 11,000 m")
    p = ATMOSPHERE * (1.0 - 2.25577e-5 * z) ** 5.2559
    return float(p) if inputs.is_scalar else inputs.masked(np.asarray(p))


def without_labels(values: dict[str, Any]) -> dict[str, Any]:
    """The inputs as plain or masked arrays in SI units, since a state holds no labels."""
    if not any(map(is_container, values.values())):
        return values
    inputs = gather_inputs(values)
    return {
        name: inputs.masked(np.broadcast_to(x, inputs.shape)) for name, x in zip(values, inputs.arrays, strict=True)
    }


def props(names: str | Sequence[str], /, out: Any = None, errors: Errors = None, **values: Any) -> Any:
    wanted, given = checked_names(names, check_output), given_of(values)
    check_errors(errors)
    if out is None and any(map(is_container, values.values())):
        results = container_props(functools.partial(props, errors=errors), wanted, values)
        return results[0] if isinstance(names, str) else tuple(results)
    inputs = gather_inputs({name: values[name] for name in given})
    if out is None and isinstance(names, str | tuple) and max(x.size for x in inputs.arrays) <= LARGEST_ARRAY:
        packed = bool(inputs.shape)
        shortcuts.remember(names, given, packed, lambda: linked_air().request(given, wanted, packed))
    if inputs.is_scalar and out is None:
        results = _one_state(given, inputs, wanted, errors)
    else:
        results = _many_states(given, inputs, wanted, out if isinstance(out, tuple | list | None) else (out,), errors)
    return results[0] if isinstance(names, str) else tuple(results)
