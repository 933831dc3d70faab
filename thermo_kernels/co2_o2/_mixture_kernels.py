"""Equilibrium and flash over arrays. Inputs and outputs are SI; `_correlations` works in atm and Btu."""

from typing import Any

import numpy as np

from .._kernels.elementwise import limits_code, store_results
from .._kernels.roots import falling_root
from .._kernels.solution import (
    BELOW_VAPOR_PRESSURE,
    COMPOSITION_OUT_OF_RANGE,
    INVALID_INPUT,
    P_TOO_HIGH,
    T_TOO_HIGH,
    T_TOO_LOW,
)
from .._simd import WIDTH, Real, clip, inline, inverse, like, maximum, where
from .._simd.memory import load
from ._correlations import (
    ATM,
    BTU_PER_LBMOL,
    P_MAX,
    R_SOLUTION,
    R_SOLUTION_TABULATED,
    T_MAX,
    T_MAX_TRACE,
    T_MIN,
    henry_Kr,
    henry_O2,
    henry_Xe,
    liquid_enthalpy,
    liquid_fraction,
    vapor_enthalpy,
    vapor_pressure,
)

_ROUNDING = 1e-13  # of a mole fraction


@inline
def _shortfall(unknown: Real, arguments: Any) -> Real:
    """Falls as the unknown rises: x and y rise with P and fall with T."""
    known, fraction, given_T, given_y = arguments
    T, P = (known, unknown) if given_T else (unknown, known)
    value = liquid_fraction(T, P, vapor_pressure(T))
    if given_y:
        value = value * henry_O2(T, P) * inverse(P)
    return fraction - value if given_T else value - fraction


@inline
def _store_equilibrium(out: Any, start: int, count: int, T: Real, p: Real, Ps: Real, code: Real) -> None:
    P = p * (1.0 / ATM)
    x = where(P > Ps * (1.0 + 1e-14), maximum(liquid_fraction(T, P, Ps), 0.0), 0.0)
    # Above T_MAX only the trace gases' constants have data behind them.
    known = where(T <= T_MAX * (1.0 + 1e-12), 1.0, np.nan)
    H_O2, H_Kr, H_Xe, over_P = henry_O2(T, P), henry_Kr(T), henry_Xe(T), inverse(P)
    y, to_SI = H_O2 * over_P * x, known * BTU_PER_LBMOL
    ratios = known * H_O2 * over_P, H_Kr * over_P, H_Xe * over_P
    constants = known * H_O2 * ATM, H_Kr * ATM, H_Xe * ATM
    liquid = to_SI * liquid_enthalpy(T, Ps, x, R_SOLUTION), to_SI * liquid_enthalpy(T, Ps, x, R_SOLUTION_TABULATED)
    store_results(out, start, count, (T, p, x, y, *ratios, *constants, *liquid, to_SI * vapor_enthalpy(T, y)), code)


@inline
def _Tp_code(T: Real, p: Real, Ps: Real) -> Real:
    code = limits_code(like(T, 0.0), T, T_MIN, T_MAX, T_TOO_LOW, T_TOO_HIGH)
    code = where((code == 0.0) & (p <= 0.0), INVALID_INPUT, code)
    return limits_code(code, p, ATM * Ps, ATM * P_MAX, BELOW_VAPOR_PRESSURE, P_TOO_HIGH)


def equilibrium_Tp(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T, p = load(inputs[0], start, count), load(inputs[1], start, count)
        Ps = vapor_pressure(T)
        _store_equilibrium(out, start, count, T, p, Ps, _Tp_code(T, p, Ps))


def equilibrium_inverse(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    """From T or p, and x or y; the two parameters say which. Within the range each has one solution or none."""
    given_T, given_y = parameters[0] != 0.0, parameters[1] != 0.0
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        known, fraction = load(inputs[0], start, count), load(inputs[1], start, count)
        code = limits_code(like(known, 0.0), fraction, 0.0, 1.0, COMPOSITION_OUT_OF_RANGE, COMPOSITION_OUT_OF_RANGE)
        if given_T:
            code = limits_code(code, known, T_MIN, where(fraction == 0.0, T_MAX_TRACE, T_MAX), T_TOO_LOW, T_TOO_HIGH)
            low, high, own_units = vapor_pressure(known), like(known, P_MAX), known
        else:
            lowest = ATM * vapor_pressure(like(known, T_MIN))
            code = limits_code(code, known, lowest, ATM * P_MAX, BELOW_VAPOR_PRESSURE, P_TOO_HIGH)
            low, high, own_units = like(known, T_MIN), like(known, T_MAX), known * (1.0 / ATM)
        arguments = own_units, fraction, given_T, given_y
        root = falling_root(_shortfall, arguments, low, high, 0.0, code == 0.0)
        miss = _shortfall(root, arguments)
        cause = where(miss > 0.0, P_TOO_HIGH if given_T else T_TOO_HIGH, T_TOO_LOW)
        code = where((code == 0.0) & (abs(miss) > _ROUNDING), cause, code)
        T, p = (known, root * ATM) if given_T else (root, known)
        _store_equilibrium(out, start, count, T, p, vapor_pressure(T), code)


def flash_feed(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T, p, z = load(inputs[0], start, count), load(inputs[1], start, count), load(inputs[2], start, count)
        P, Ps = p * (1.0 / ATM), vapor_pressure(T)
        code = limits_code(_Tp_code(T, p, Ps), z, 0.0, 1.0, COMPOSITION_OUT_OF_RANGE, COMPOSITION_OUT_OF_RANGE)
        x = maximum(liquid_fraction(T, P, Ps), 0.0)
        y = x * henry_O2(T, P) / P
        V = clip((z - x) / (y - x), 0.0, 1.0)
        x, y = where(V > 0.0, x, z), where(V < 1.0, y, z)
        h = BTU_PER_LBMOL * ((1.0 - V) * liquid_enthalpy(T, Ps, x, R_SOLUTION) + V * vapor_enthalpy(T, y))
        Kr, Xe = V * henry_Kr(T) / P, V * henry_Xe(T) / P
        per_Kr, per_Xe = 1.0 / (1.0 - V + Kr), 1.0 / (1.0 - V + Xe)
        shares = (1.0 - V) * per_Kr, Kr * per_Kr, (1.0 - V) * per_Xe, Xe * per_Xe
        store_results(out, start, count, (V, where(V < 1.0, x, np.nan), where(V > 0.0, y, np.nan), h, *shares), code)
