"""`compat.PropsSI`, which takes CoolProp's keys but otherwise behaves like the rest of this library.

It takes arrays of any shape, gives NaN and a warning for a bad element, and does not extrapolate.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._base.recent import cache_of_fluids
from ._flash.quality import only_scaled, our_inputs
from ._keys import CONSTANTS, FROM_STATE, input_keys, output_key
from ._names import most_accurate

NUMBERS = frozenset({float, int, np.float64})


def _output(fluid: Fluid, key: str, inputs: dict[str, Any]) -> Any:
    if key in CONSTANTS:
        shape = np.broadcast(*inputs.values()).shape
        return np.full(shape, CONSTANTS[key](fluid)) if shape else CONSTANTS[key](fluid)
    name, power = output_key(key)
    value = FROM_STATE[name](fluid.state(**inputs)) if name in FROM_STATE else fluid.props(name, **inputs)
    value = value * fluid.molar_mass**power if power else value
    return value if isinstance(value, float) or np.ndim(value) else float(value)


def output_keys(output: Any) -> list[str]:
    keys = list(output) if isinstance(output, Iterable) and not isinstance(output, str) else [output]
    if not keys or not all(isinstance(key, str) for key in keys):
        raise ValueError(f"the output must be a key such as 'H', or a list of at least one; not {output!r}")
    return keys


def _constants(fluid: Fluid, output: Any, keys: list[str]) -> Any:
    for key in keys:
        if key not in CONSTANTS:
            raise ValueError(f"the constant {key!r} is not supported")
    values = [CONSTANTS[key](fluid) for key in keys]
    return values[0] if isinstance(output, str) else np.array(values)


@cache_of_fluids
def _shortcut(output: str, first: str, second: str, name: str) -> Callable[[float, float], float] | None:
    """Make a fast function for one state. Return None unless each key is one of our properties times a constant."""
    if output in CONSTANTS:
        return None
    fluid, (x, y), wanted = most_accurate(name), input_keys(first, second), output_key(output)
    if wanted.name in FROM_STATE or not only_scaled(fluid, (x, y)):
        return None
    props, M = fluid.props, fluid.molar_mass
    (of, scale), (x_name, x_scale), (y_name, y_scale) = (wanted.name, M**wanted.power), *((k, M**-n) for k, n in (x, y))
    return lambda a, b: scale * props(of, **{x_name: a * x_scale, y_name: b * y_scale})  # type: ignore[call-overload]


def PropsSI(output: Any, *arguments: Any) -> Any:
    """`PropsSI("H", "T", 300, "P", 1e5, "R134a")` or `PropsSI("Tcrit", "R134a")`, as in CoolProp.

    Values may be arrays, and `output` a list. Whatever is not supported, and a bad scalar state, raises ValueError; a
    bad element of an array is NaN, with a warning.
    """
    if len(arguments) == 5:
        first, a, second, b, name = arguments
        if (
            type(a) in NUMBERS
            and type(b) in NUMBERS
            and type(output) is type(first) is type(second) is type(name) is str
        ):
            shortcut = first and _shortcut(output, first, second, name)
            if shortcut:
                return shortcut(a, b)
    if len(arguments) not in (1, 5):
        raise ValueError("PropsSI takes (output, name1, value1, name2, value2, fluid) or (constant, fluid)")
    if not isinstance(arguments[-1], str):
        raise ValueError(f"the fluid must be one name; {arguments[-1]!r} is not supported")
    if len(arguments) == 1 and isinstance(output, str) and arguments[0] in CONSTANTS:
        output, arguments = arguments[0], (output,)  # CoolProp takes these two in either order
    fluid, keys = most_accurate(arguments[-1]), output_keys(output)
    if len(arguments) == 1 or arguments[0] == arguments[2] == "":
        return _constants(fluid, output, keys)
    try:
        inputs = our_inputs(fluid, input_keys(arguments[0], arguments[2]), arguments[1:4:2])
    except ValueError:
        if not all(key in CONSTANTS for key in keys):
            raise
        return _constants(fluid, output, keys)  # they need no state, so any dummy will do
    columns = [_output(fluid, key, inputs) for key in keys]
    return np.stack(columns, axis=-1) if len(columns) > 1 else columns[0]
