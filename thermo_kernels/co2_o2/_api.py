"""The functions and results of `co2_o2`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._api.messages import describe
from .._base.codes import Status
from .._base.wording import amount, either
from .._runtime.calls import Call, Errors, Explain, compute, value_count
from . import _mixture_kernels, _pure_kernels
from ._correlations import ATM, P_MAX, T_MAX, T_MIN, vapor_pressure


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A liquid (x) and a vapour (y) in equilibrium. K = y/x of each gas, and H = K p in Pa."""

    T: Any
    p: Any
    x: Any
    y: Any
    K_O2: Any
    K_Kr: Any
    K_Xe: Any
    H_O2: Any
    H_Kr: Any
    H_Xe: Any
    h_liquid: Any
    """By the report's equations: use this in energy balances."""
    h_liquid_tabulated: Any
    """As in the report's tables, whose program has a unit slip in the heat of solution."""
    h_vapor: Any
    status: Any


@dataclass(frozen=True, eq=False)
class Flash:
    """How a feed splits. x or y is NaN where that phase is absent."""

    vapor_fraction: Any
    """Moles of vapour per mole of feed."""
    x: Any
    y: Any
    h: Any
    """Per mole of feed."""
    Kr_in_liquid: Any
    """The share of the feed's krypton that is in the liquid."""
    Kr_in_vapor: Any
    Xe_in_liquid: Any
    Xe_in_vapor: Any
    status: Any


@dataclass(frozen=True, eq=False)
class SaturatedCO2:
    """Pa, kg/m3 and Pa s."""

    p: Any
    rho_liquid: Any
    rho_vapor: Any
    mu_liquid: Any
    std_per_liquid: Any
    """The volume of gas at 70 degF and 1 atm that a unit volume of the liquid makes."""
    std_per_vapor: Any
    status: Any


@dataclass(frozen=True, eq=False)
class Gas:
    rho: Any
    """kg/m3."""
    Z: Any
    status: Any


def _explainer(subject: str, T_min: float, T_max: float, p_max: float = P_MAX) -> Explain:
    def explain(status: Status, inputs: dict[str, float]) -> str:
        boiling = (
            ATM * float(vapor_pressure(np.float64(inputs.get("T", T_min))))
            if status == Status.BELOW_VAPOR_PRESSURE
            else 0
        )
        in_atm, units = (
            either(python=f" ({p_max:g} atm)", command=""),
            either(python="; units are K and Pa", command=""),
        )
        cause = {
            Status.T_TOO_LOW: f"that needs a temperature below the lower limit, {amount('T', T_min)}",
            Status.T_TOO_HIGH: f"that needs a temperature above the upper limit, {amount('T', T_max)}",
            Status.P_TOO_HIGH: f"that needs a pressure above the upper limit, {amount('p', p_max * ATM, 7)}{in_atm}",
            Status.BELOW_VAPOR_PRESSURE: "there is no liquid below the vapour pressure of CO2, "
            + amount("p", boiling, 7),
            Status.COMPOSITION_OUT_OF_RANGE: "a mole fraction must lie between 0 and 1",
        }.get(status, "every input must be a finite number, and p positive")
        return f"{subject} (glass1976) at {describe(inputs)}: {cause}. Stay in range{units}."

    return explain


_MIXTURE = _explainer("CO2-O2", T_MIN, T_MAX)


def equilibrium(*, T: Any = None, p: Any = None, x: Any = None, y: Any = None, errors: Errors = None) -> Equilibrium:
    """The two phases at (T,p), (T,x), (T,y), (p,x) or (p,y), from 218.15 to 273.2 K and up to 60 atm.

    For pure CO2 (x = 0) up to 283.6 K there are still p and the constants of Kr and Xe; the rest is NaN.
    """
    given = {name: value for name, value in {"T": T, "p": p, "x": x, "y": y}.items() if value is not None}
    if len(given) != 2 or given.keys() == {"x", "y"}:
        raise TypeError(f"give (T, p), (T, x), (T, y), (p, x) or (p, y); got ({', '.join(given)})")
    call = Call(given, errors)
    kernel = _mixture_kernels.equilibrium_Tp if x is y is None else _mixture_kernels.equilibrium_inverse
    results = compute(kernel, ["T" in given, "y" in given], list(call.inputs.values()), value_count(Equilibrium))
    if x is not None or y is not None:  # the given fraction comes back exactly
        np.copyto(results[2 if y is None else 3], call.inputs["x" if y is None else "y"], where=results[-1] == 0)
    return Equilibrium(*call.finish(results, _MIXTURE))


def flash(*, T: Any, p: Any, z: Any, errors: Errors = None) -> Flash:
    """Split a feed whose O2 mole fraction is z. Outside x..y it stays one phase, by the same rule for h."""
    call = Call({"T": T, "p": p, "z": z}, errors)
    results = compute(_mixture_kernels.flash_feed, [], list(call.inputs.values()), value_count(Flash))
    return Flash(*call.finish(results, _MIXTURE))


def saturated_co2(T: Any, *, errors: Errors = None) -> SaturatedCO2:
    """Pure saturated CO2 from 233.2 to 273.2 K (Appendix D)."""
    call = Call({"T": T}, errors)
    results = compute(_pure_kernels.saturated, [], [call.inputs["T"]], value_count(SaturatedCO2))
    return SaturatedCO2(*call.finish(results, _explainer("saturated CO2", _pure_kernels.SATURATED_T_MIN, T_MAX)))


def gas(name: str, *, T: Any, p: Any, errors: Errors = None) -> Gas:
    """'CO2', 'O2', 'N2' or 'air' by Beattie-Bridgeman, from 293.15 to 303.2 K and to 35 atm (Appendix E)."""
    known = {key.casefold(): constants for key, constants in _pure_kernels.BEATTIE_BRIDGEMAN.items()}
    if str(name).casefold() not in known:
        raise ValueError(f"unknown gas {name!r}; choose from {', '.join(_pure_kernels.BEATTIE_BRIDGEMAN)}")
    call = Call({"T": T, "p": p}, errors)
    results = compute(_pure_kernels.beattie_bridgeman, known[name.casefold()], list(call.inputs.values()), 2)
    limits = _pure_kernels.GAS_T_MIN, _pure_kernels.GAS_T_MAX, _pure_kernels.GAS_P_MAX
    return Gas(*call.finish(results, _explainer(name, *limits)))
