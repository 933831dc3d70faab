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
    """A liquid and a vapour in equilibrium, as `equilibrium` returns them.

    Attributes
    ----------
    T, p : float or array
        K and Pa.
    x, y : float or array
        The mole fraction of O2 in the liquid and in the vapour.
    K_O2, K_Kr, K_Xe : float or array
        For each gas, its mole fraction in the vapour over that in the liquid.
    H_O2, H_Kr, H_Xe : float or array
        Henry's constants, K times p, Pa.
    h_liquid, h_vapor : float or array
        The enthalpies, J/mol, counted from saturated liquid CO2 at 233.2 K. Use these in energy balances.
    h_liquid_tabulated : float or array
        The liquid's enthalpy as the report prints it, J/mol. Its program has a unit error in the heat of solution.
    status : Status or array of int8
        `Status.OK`, or why the values are NaN.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> phases = co2_o2.equilibrium(T=253.2, p=3e6)
    >>> round(phases.y / phases.x, 2), round(phases.K_O2, 2)
    (12.23, 12.23)
    """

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
    h_liquid_tabulated: Any
    h_vapor: Any
    status: Any


@dataclass(frozen=True, eq=False)
class Flash:
    """How a feed splits into liquid and vapour, as `flash` returns it.

    Attributes
    ----------
    vapor_fraction : float or array
        Moles of vapour per mole of feed.
    x, y : float or array
        The mole fraction of O2 in the liquid and in the vapour. It is NaN where that phase is absent.
    h : float or array
        The enthalpy, J per mole of feed.
    Kr_in_liquid, Kr_in_vapor, Xe_in_liquid, Xe_in_vapor : float or array
        The share of the feed's krypton, or xenon, that is in each phase, from 0 to 1.
    status : Status or array of int8
        `Status.OK`, or why the values are NaN.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> split = co2_o2.flash(T=253.2, p=3e6, z=0.1)
    >>> print(f"{split.Kr_in_liquid:.1%} of the krypton stays in the liquid")
    25.7% of the krypton stays in the liquid
    """

    vapor_fraction: Any
    x: Any
    y: Any
    h: Any
    Kr_in_liquid: Any
    Kr_in_vapor: Any
    Xe_in_liquid: Any
    Xe_in_vapor: Any
    status: Any


@dataclass(frozen=True, eq=False)
class SaturatedCO2:
    """Pure CO2 at saturation, as `saturated_co2` returns it.

    Attributes
    ----------
    p : float or array
        The vapour pressure, Pa.
    rho_liquid, rho_vapor : float or array
        The densities, kg/m3.
    mu_liquid : float or array
        The liquid's viscosity, Pa s.
    std_per_liquid, std_per_vapor : float or array
        The volume of gas at 70 degF and 1 atm that a unit volume of the liquid, or of the vapour, makes.
    status : Status or array of int8
        `Status.OK`, or why the values are NaN.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> round(co2_o2.saturated_co2(253.2).std_per_liquid)
    562
    """

    p: Any
    rho_liquid: Any
    rho_vapor: Any
    mu_liquid: Any
    std_per_liquid: Any
    std_per_vapor: Any
    status: Any


@dataclass(frozen=True, eq=False)
class Gas:
    """A pure gas near room temperature, as `gas` returns it.

    Attributes
    ----------
    rho : float or array
        The density, kg/m3.
    Z : float or array
        The compressibility factor.
    status : Status or array of int8
        `Status.OK`, or why the values are NaN.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> round(co2_o2.gas("CO2", T=298.15, p=2e6).Z, 3)
    0.891
    """

    rho: Any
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
    """Find the liquid and the vapour of CO2 and O2 that are in equilibrium.

    Give T and p, or one of them with x or y.

    Parameters
    ----------
    T : float or array, optional
        From 218.15 to 273.2 K. For pure CO2 (x = 0) it may reach 283.6 K, but above 273.2 K you get only p and the
        constants of Kr and Xe.
    p : float or array, optional
        In Pa, from the vapour pressure of CO2 to 60 atm.
    x, y : float or array, optional
        The mole fraction of O2 in the liquid, or in the vapour.
    errors : {None, 'raise', 'nan'}, optional
        By default a bad state raises `StateError`, and in an array it is NaN with one `StateWarning`. 'raise' always
        raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    Equilibrium
        Both phases, with the K values and Henry constants of O2, Kr and Xe.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> phases = co2_o2.equilibrium(T=253.2, p=3e6)
    >>> print(f"x = {phases.x:.4f}, y = {phases.y:.4f}")
    x = 0.0221, y = 0.2706
    >>> co2_o2.equilibrium(p=3e6, y=[0.1, 0.3]).T.round(1)
    array([262.6, 251.5])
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
    """Split a feed of CO2 and O2, with its traces of krypton and xenon, into liquid and vapour.

    A feed with less O2 than the saturated liquid, or with more than the saturated vapour, stays one phase.

    Parameters
    ----------
    T : float or array
        From 218.15 to 273.2 K.
    p : float or array
        In Pa, from the vapour pressure of CO2 to 60 atm.
    z : float or array
        The mole fraction of O2 in the feed.
    errors : {None, 'raise', 'nan'}, optional
        By default a bad state raises `StateError`, and in an array it is NaN with one `StateWarning`. 'raise' always
        raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    Flash
        The amount and composition of each phase, and where the krypton and xenon go.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> co2_o2.flash(T=253.2, p=3e6, z=[0.01, 0.1, 0.5]).vapor_fraction.round(3)
    array([0.   , 0.313, 1.   ])
    """
    call = Call({"T": T, "p": p, "z": z}, errors)
    results = compute(_mixture_kernels.flash_feed, [], list(call.inputs.values()), value_count(Flash))
    return Flash(*call.finish(results, _MIXTURE))


def saturated_co2(T: Any, *, errors: Errors = None) -> SaturatedCO2:
    """Give the properties of pure CO2 at saturation, from the report's Appendix D.

    Parameters
    ----------
    T : float or array
        From 233.2 to 273.2 K.
    errors : {None, 'raise', 'nan'}, optional
        By default a bad state raises `StateError`, and in an array it is NaN with one `StateWarning`. 'raise' always
        raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    SaturatedCO2
        The vapour pressure, both densities and the liquid's viscosity.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> co2 = co2_o2.saturated_co2(253.2)
    >>> print(f"{co2.p / 1e5:.1f} bar, {co2.rho_liquid:.0f} kg/m3")
    19.7 bar, 1031 kg/m3
    """
    call = Call({"T": T}, errors)
    results = compute(_pure_kernels.saturated, [], [call.inputs["T"]], value_count(SaturatedCO2))
    return SaturatedCO2(*call.finish(results, _explainer("saturated CO2", _pure_kernels.SATURATED_T_MIN, T_MAX)))


def gas(name: str, *, T: Any, p: Any, errors: Errors = None) -> Gas:
    """Give the density of a pure gas near room temperature, by the Beattie-Bridgeman equation (Appendix E).

    Parameters
    ----------
    name : {'CO2', 'O2', 'N2', 'air'}
        The gas.
    T : float or array
        From 293.15 to 303.2 K.
    p : float or array
        In Pa, up to 35 atm.
    errors : {None, 'raise', 'nan'}, optional
        By default a bad state raises `StateError`, and in an array it is NaN with one `StateWarning`. 'raise' always
        raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    Gas
        The density and the compressibility factor.

    Examples
    --------
    >>> from thermo_kernels import co2_o2
    >>> round(co2_o2.gas("O2", T=298.15, p=101325.0).rho, 3)
    1.309
    """
    known = {key.casefold(): constants for key, constants in _pure_kernels.BEATTIE_BRIDGEMAN.items()}
    if str(name).casefold() not in known:
        raise ValueError(f"unknown gas {name!r}; choose from {', '.join(_pure_kernels.BEATTIE_BRIDGEMAN)}")
    call = Call({"T": T, "p": p}, errors)
    results = compute(_pure_kernels.beattie_bridgeman, known[name.casefold()], list(call.inputs.values()), 2)
    limits = _pure_kernels.GAS_T_MIN, _pure_kernels.GAS_T_MAX, _pure_kernels.GAS_P_MAX
    return Gas(*call.finish(results, _explainer(name, *limits)))
