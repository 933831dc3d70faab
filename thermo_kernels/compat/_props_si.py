"""CoolProp's `PropsSI`, on this library's kernels."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from .._api.substance import limits_of
from .._base.codes import Phase
from .._runtime.pairs import PAIRS
from ._names import most_accurate


def _with_capitals(table: dict[str, Any]) -> dict[str, Any]:
    """Each entry under all its space-separated spellings, and those in capitals, as CoolProp accepts them."""
    return {key: value for keys, value in table.items() for word in keys.split() for key in (word, word.upper())}


# The property here, and the power of the molar mass that turns it into CoolProp's.
_PROPERTIES = _with_capitals(
    {
        "T": ("T", 0),
        "P": ("p", 0),
        "Q": ("Q", 0),
        "Z": ("Z", 0),
        "D Dmass": ("rho", 0),
        "Dmolar": ("rho", -1),
        "H Hmass": ("h", 0),
        "Hmolar": ("h", 1),
        "S Smass": ("s", 0),
        "Smolar": ("s", 1),
        "U Umass": ("u", 0),
        "Umolar": ("u", 1),
        "G Gmass": ("g", 0),
        "Gmolar": ("g", 1),
        "Helmholtzmass": ("f", 0),
        "Helmholtzmolar": ("f", 1),
        "C Cpmass": ("cp", 0),
        "Cpmolar": ("cp", 1),
        "O Cvmass": ("cv", 0),
        "Cvmolar": ("cv", 1),
        "A speed_of_sound": ("a", 0),
        "isentropic_expansion_coefficient": ("gamma_s", 0),
        "V viscosity": ("mu", 0),
        "L conductivity": ("k", 0),
        "Prandtl": ("Pr", 0),
        "Phase": ("phase", 0),
    }
)

_CONSTANTS: dict[str, Callable[[Fluid], float]] = _with_capitals(
    {
        "Tcrit T_critical": lambda fluid: fluid.T_critical,
        "pcrit Pcrit p_critical": lambda fluid: fluid.p_critical,
        "rhocrit rhomass_critical": lambda fluid: limits_of(fluid).rho_critical,
        "rhomolar_critical": lambda fluid: limits_of(fluid).rho_critical / fluid.molar_mass,
        "M molar_mass molarmass molemass": lambda fluid: fluid.molar_mass,
        "gas_constant": lambda fluid: limits_of(fluid).R * fluid.molar_mass,
        "Tmin T_min": lambda fluid: fluid.T_min,
        "Tmax T_max": lambda fluid: fluid.T_max,
        "pmax P_max": lambda fluid: fluid.p_max,
        "pmin P_min": lambda fluid: fluid.props("p", T=fluid.T_min, Q=1.0),
        "Ttriple T_triple": lambda fluid: _triple_temperature(fluid),
        "ptriple p_triple": lambda fluid: fluid.props("p", T=_triple_temperature(fluid), Q=1.0),
        "acentric": lambda fluid: -1 - math.log10(fluid.props("p", T=0.7 * fluid.T_critical, Q=1.0) / fluid.p_critical),
    }
)


def _triple_temperature(fluid: Fluid) -> float:
    if fluid.model != "helmholtz":
        raise ValueError(f"the triple point of {fluid.name} is not supported: its source does not give it")
    return fluid.T_min


def _phase_index(state: State) -> Any:
    """CoolProp's: liquid 0, supercritical 1, supercritical gas 2, supercritical liquid 3, gas 5, two-phase 6."""
    index = np.array([5.0, 1.0, 6.0, 0.0, np.nan])[state.phase]
    index = np.where((state.phase == Phase.GAS) & (state.T > state.fluid.T_critical), 2.0, index)
    return np.where((state.phase == Phase.LIQUID) & (state.p > state.fluid.p_critical), 3.0, index)


_FROM_STATE: dict[str, Callable[[State], Any]] = {
    "Q": lambda state: np.where(np.isnan(state.Q) & (state.status == 0), -1.0, state.Q),
    "g": lambda state: state.h - state.T * state.s,
    "f": lambda state: state.u - state.T * state.s,
    "phase": _phase_index,
}


def _lookup(key: Any, role: str) -> tuple[str, int]:
    if not isinstance(key, str) or key not in _PROPERTIES:
        hint = " (a phase cannot be imposed)" if "|" in str(key) else ""
        raise ValueError(
            f"the {role} key {key!r} is not supported{hint}; docs/other-simulators.md lists those that are"
        )
    return _PROPERTIES[key]


def _output(fluid: Fluid, key: str, inputs: dict[str, Any]) -> Any:
    if key in _CONSTANTS:
        shape = np.broadcast(*inputs.values()).shape
        return np.full(shape, _CONSTANTS[key](fluid)) if shape else _CONSTANTS[key](fluid)
    name, power = _lookup(key, "output")
    value = _FROM_STATE[name](fluid.state(**inputs)) if name in _FROM_STATE else fluid.props(name, **inputs)
    value = value * fluid.molar_mass**power if power else value
    return value if isinstance(value, float) or np.ndim(value) else float(value)


def _output_keys(output: Any) -> list[str]:
    keys = list(output) if isinstance(output, Iterable) and not isinstance(output, str) else [output]
    if not keys or not all(isinstance(key, str) for key in keys):
        raise ValueError(f"the output must be a key such as 'H', or a list of at least one; not {output!r}")
    return keys


def _constants(fluid: Fluid, output: Any, keys: list[str]) -> Any:
    for key in keys:
        if key not in _CONSTANTS:
            raise ValueError(f"the constant {key!r} is not supported")
    values = [_CONSTANTS[key](fluid) for key in keys]
    return values[0] if isinstance(output, str) else np.array(values)


def _inputs(fluid: Fluid, first: Any, a: Any, second: Any, b: Any) -> dict[str, Any]:
    inputs = {}
    for key, value in ((first, a), (second, b)):
        name, power = _lookup(key, "input")
        inputs[name] = np.multiply(value, fluid.molar_mass**-power) if power else value
    if tuple(inputs) not in PAIRS:
        pairs = "T with P, D, S or Q; P with H, S, D or Q; H with S; U with D"
        raise ValueError(f"the input pair ({first}, {second}) is not supported; these are: {pairs}")
    return inputs


def PropsSI(output: Any, *arguments: Any) -> Any:
    """`PropsSI("H", "T", 300, "P", 1e5, "R134a")` or `PropsSI("Tcrit", "R134a")`, as in CoolProp.

    Values may be arrays, and `output` a list. Whatever is not supported, and a bad scalar state, raises ValueError; a
    bad element of an array is NaN, with a warning.
    """
    if len(arguments) not in (1, 5):
        raise ValueError("PropsSI takes (output, name1, value1, name2, value2, fluid) or (constant, fluid)")
    if not isinstance(arguments[-1], str):
        raise ValueError(f"the fluid must be one name; {arguments[-1]!r} is not supported")
    if len(arguments) == 1 and isinstance(output, str) and arguments[0] in _CONSTANTS:
        output, arguments = arguments[0], (output,)  # CoolProp takes these two in either order
    fluid, keys = most_accurate(arguments[-1]), _output_keys(output)
    if len(arguments) == 1 or arguments[0] == arguments[2] == "":
        return _constants(fluid, output, keys)
    try:
        inputs = _inputs(fluid, *arguments[:4])
    except ValueError:
        if not all(key in _CONSTANTS for key in keys):
            raise
        return _constants(fluid, output, keys)  # they need no state, so any dummy will do
    columns = [_output(fluid, key, inputs) for key in keys]
    return np.stack(columns, axis=-1) if len(columns) > 1 else columns[0]
