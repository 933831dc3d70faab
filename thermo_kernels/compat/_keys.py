"""CoolProp's keys, such as 'Hmolar' and 'Tcrit', and how each one is computed from this library's properties."""

import functools
import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from .._api.substance import engine_of, limits_of
from .._base.codes import Phase
from .._base.quantities import QUANTITIES, VARIABLES
from .._models.helmholtz import Helmholtz
from .._runtime.input_pairs import PAIRS
from ._flash.quality import molar_quality
from ._names import facts_of


class Key(NamedTuple):
    name: str
    """The name of a property of `State`, or of an entry in FROM_STATE."""
    power: int = 0
    """The power of the molar mass that turns the property into CoolProp's."""


def with_capitals(table: dict[str, Any]) -> dict[str, Any]:
    """List each entry under all its space-separated spellings, and under those in capitals, as CoolProp does."""
    return {key: value for keys, value in table.items() for word in keys.split() for key in (word, word.upper())}


PROPERTIES: dict[str, Key] = with_capitals(
    {quantity.keys: Key(name) for name, quantity in QUANTITIES.items()}
    | {quantity.molar_keys: Key(name, -1 if name == "rho" else 1) for name, quantity in QUANTITIES.items()}
    | {"Helmholtzmass": Key("f"), "Helmholtzmolar": Key("f", 1)}
    | {"Qmass": Key("Qmass"), "Tau": Key("tau"), "Delta": Key("delta")}
)

CONSTANTS: dict[str, Callable[[Fluid], float]] = with_capitals(
    {
        "Tcrit T_critical": lambda fluid: fluid.T_critical,
        "pcrit Pcrit p_critical": lambda fluid: fluid.p_critical,
        "rhocrit rhomass_critical": lambda fluid: limits_of(fluid).rho_critical,
        "rhomolar_critical": lambda fluid: limits_of(fluid).rho_critical / fluid.molar_mass,
        "T_reducing": lambda fluid: helmholtz_of(fluid).T_reducing,
        "rhomass_reducing": lambda fluid: helmholtz_of(fluid).rho_reducing,
        "rhomolar_reducing": lambda fluid: helmholtz_of(fluid).rho_reducing / fluid.molar_mass,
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


def helmholtz_of(fluid: Fluid) -> Helmholtz:
    equation = engine_of(fluid).model.equation
    if not isinstance(equation, Helmholtz):
        raise ValueError(f"the reducing state of {fluid.name} is not supported: its equation has none")
    return equation


def _triple_temperature(fluid: Fluid) -> float:
    if fluid.model not in ("helmholtz", "pseudo-pure", "mixture"):
        raise ValueError(f"the triple point of {fluid.name} is not supported: its source does not give it")
    return fluid.T_min


_GAS, _SUPERCRITICAL, _WET, _LIQUID = map(int, (Phase.GAS, Phase.SUPERCRITICAL, Phase.TWO_PHASE, Phase.LIQUID))


def _phase_index(state: State[Any]) -> Any:
    """Return CoolProp's number for the phase.

    Liquid is 0, supercritical 1, supercritical gas 2, supercritical liquid 3, gas 5 and two-phase 6.
    """
    fluid, phase, T = state.fluid, state.phase, state.T
    if fluid.model == "mixture":  # it knows only liquid and gas for those, and tells them by density
        dry = 5 * ((phase != _WET) & (state.rho <= helmholtz_of(fluid).rho_reducing))
    else:
        # CoolProp counts the critical isobar itself as supercritical gas.
        on_isobar = state.p == facts_of(fluid).get("figures", {}).get("p_critical", fluid.p_critical)
        dry = (phase == _GAS) * (5 - 3 * (T > fluid.T_critical)) + (phase == _SUPERCRITICAL) * (1 + on_isobar)
        dry = dry + 3 * ((phase == _LIQUID) & (state.p > fluid.p_critical))
    return dry + 6 * (phase == _WET) + 0 * T  # NaN where T is


def _quality(state: State[Any]) -> Any:
    Q = molar_quality(state)
    return np.where(np.isnan(Q) & (state.status == 0), -1.0, Q)


FROM_STATE: dict[str, Callable[[State[Any]], Any]] = {
    "Q": _quality,
    "Qmass": lambda state: state.Q,
    "f": lambda state: state.u - state.T * state.s,
    "phase": _phase_index,
    "tau": lambda state: helmholtz_of(state.fluid).T_reducing / state.T,
    "delta": lambda state: state.rho / helmholtz_of(state.fluid).rho_reducing,
}
_DERIVATIVE = re.compile(r"d\((\w+)\)/d\((\w+)\)\|(\w+)")


def _unsupported(key: Any, role: str) -> ValueError:
    hint = " (only compat.CoolProp imposes a phase)" if role == "input" and "|" in str(key) else ""
    return ValueError(f"the {role} key {key!r} is not supported{hint}; docs/other-simulators.md lists those that are")


@functools.lru_cache(maxsize=1024)
def output_key(key: str) -> Key:
    """Translate an output key.

    A derivative is written 'd(Dmass)/d(P)|Hmass', or 'd(Hmass)/d(P)|sigma' along the saturation line.
    """
    if key in PROPERTIES:
        return PROPERTIES[key]
    if match := _DERIVATIVE.fullmatch(key):
        of, by, at = (PROPERTIES.get(word, Key("")) for word in match.groups())
        at = Key("Q") if match[3] == "sigma" else at
        if {of.name, by.name, at.name} <= set(VARIABLES) and "Q" not in (of.name, by.name) and by.name != at.name:
            return Key(f"d{of.name}/d{by.name}|{at.name}", of.power - by.power)
    raise _unsupported(key, "output")


def input_keys(first: Any, second: Any) -> tuple[Key, Key]:
    """Translate two input keys, or raise a ValueError if they are not a supported pair."""
    for key in (first, second):
        if not isinstance(key, str) or key not in PROPERTIES:
            raise _unsupported(key, "input")
    keys = PROPERTIES[first], PROPERTIES[second]
    if tuple(key.name.removesuffix("mass") for key in keys) not in PAIRS:
        pairs = "any two of T, P, D, H, S, U and Q, but for U with H, S or Q"
        raise ValueError(f"the input pair ({first}, {second}) is not supported; these are: {pairs}")
    return keys
