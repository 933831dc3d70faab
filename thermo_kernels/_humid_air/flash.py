"""From p and two other inputs to T and x, or to the cause why there is no such air.

The held input is T if that is given, else the water content (W, x_w, p_w or T_dew), and else RH.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._kernels.entries import entry
from .._kernels.property_index import H_, P_, S_, T_, V_
from .._kernels.solution import (
    COMPOSITION_OUT_OF_RANGE,
    INVALID_INPUT,
    P_TOO_HIGH,
    P_TOO_LOW,
    SUPERSATURATED,
    T_TOO_HIGH,
    T_TOO_LOW,
    UNDERDETERMINED,
)
from .._kernels.tolerances import ROUNDING, SOLVED
from .._kernels.valid_range import first_fault, input_fault
from .._simd import Flag, Real, any_of, inline, like, minimum, where
from . import constants as limits
from .constants import MASS_RATIO, P_W_, RH_, T_DEW_, T_WB_, W_, X_MAX, X_W_
from .gas import gas_at, humidity_ratio, mole_fraction
from .ideal import CP_AIR, CP_VAPOR, H_VAPOR, R_PER_KG, ZERO_CELSIUS
from .saturation import saturated_at
from .solver import ISOTHERM, SAME_RH, SAME_WATER, Line, Root, Start, dew_point, find_root, lies_on_ice, start_in_phase
from .tables import AirTables

COLDEST_WET_BULB = limits.T_MIN - 0.5
"""The wet bulb of the coldest air lies slightly below it."""
_T_ROOM, _T_FROST, _S_VAPOR = 300.0, 268.0, 9000.0  # for guesses


class Air(NamedTuple):
    T: Real
    x: Real
    x_saturated: Real
    code: Real
    """Zero, or minus the status."""


@inline
def lowest_T(p: Real) -> Real:
    return where(p > limits.P_OF_DENSE_AIR * (1.0 + ROUNDING), limits.T_MIN_OF_DENSE_AIR, like(p, limits.T_MIN))


@inline
def _outside(value: Real, low: Real, high: Real, too_low: float, too_high: float) -> Real:
    return where(value < low * (1.0 - ROUNDING), too_low, where(value > high * (1.0 + ROUNDING), too_high, 0.0))


@inline
def _fault_of(name: int, value: Real, p: Real) -> Real:
    """What is wrong with one input, whatever the other is; or zero."""
    fault = like(value, 0.0)
    if name in (T_, T_DEW_, T_WB_):
        low = like(p, COLDEST_WET_BULB) if name == T_WB_ else lowest_T(p)
        return first_fault(input_fault(T_, value), _outside(value, low, limits.T_MAX, T_TOO_LOW, T_TOO_HIGH))
    if name in (RH_, W_, X_W_, P_W_):
        fault = where(value < 0.0, INVALID_INPUT, where((value > 1.0 + SOLVED) & (name == RH_), SUPERSATURATED, 0.0))
    return first_fault(input_fault(name, value), fault)


@inline
def _water_content(tables: AirTables, name: int, value: Real, p: Real) -> Real:
    """x, from W, x_w, p_w or the dew point."""
    if name == T_DEW_:
        return saturated_at(tables, value, p, 0).x
    return mole_fraction(value) if name == W_ else value / p if name == P_W_ else value


@inline
def _line(tables: AirTables, sought: int, p: Real, held: Real, target: Real) -> tuple[Line, Real]:
    """The line, with a wet bulb turned into an enthalpy; and a fault if no water is liquid at that wet bulb."""
    if sought != T_WB_:
        return Line(p, held, target, like(p, 0.0)), like(p, 0.0)
    x, h_condensate = saturated_at(tables, target, p, 1)
    h = gas_at(tables, target, p, x, 0).h - humidity_ratio(x) * h_condensate
    return Line(p, held, h, h_condensate), where(x < 1.0, 0.0, COMPOSITION_OUT_OF_RANGE)


@inline
def _on_isotherm(tables: AirTables, sought: int, line: Line, x_saturated: Real, active: Flag) -> Root:
    """x at a given T."""
    T, high = line.held, humidity_ratio(minimum(x_saturated, X_MAX))
    if sought == S_:
        guess, slope = 0.5 * high, like(T, _S_VAPOR)
    elif sought == V_:
        slope = R_PER_KG / MASS_RATIO * T / line.p
        guess, is_dense = line.target / slope - MASS_RATIO, line.p > limits.P_OF_DENSE_AIR
        if any_of(is_dense):  # in cold, dense air, the attraction of water may outweigh its own volume
            dry, moist = gas_at(tables, T, line.p, 0.0 * T, 0), gas_at(tables, T, line.p, mole_fraction(high), 0)
            slope = where(is_dense & (moist.v < dry.v), -slope, slope)
    else:
        slope = H_VAPOR + CP_VAPOR * (T - ZERO_CELSIUS) - line.h_condensate
        guess = (line.target - CP_AIR * (T - ZERO_CELSIUS)) / slope
    W, code = find_root(tables, ISOTHERM, sought, line, Start(guess, slope, like(T, 0.0), high), active)
    too_wet = where((code == T_TOO_HIGH) & (x_saturated < X_MAX), SUPERSATURATED, COMPOSITION_OUT_OF_RANGE)
    return Root(mole_fraction(W), where((code == T_TOO_HIGH) | (code == T_TOO_LOW), too_wet, code))


@inline
def _guess_T(sought: int, line: Line, W: Real) -> tuple[Real, Real]:
    """T of ideal gases with this humidity ratio, and the slope of the sought property by T."""
    cp = CP_AIR + CP_VAPOR * W
    if sought == S_:
        return like(W, _T_ROOM), cp / _T_ROOM
    if sought == V_:
        slope = R_PER_KG * (1.0 + W / MASS_RATIO) / line.p
        return line.target / slope, slope
    return ZERO_CELSIUS + (line.target - W * (H_VAPOR - line.h_condensate)) / cp, cp


@entry
def with_given_water(tables: AirTables, sought: int, line: Line, active: Flag) -> Air:
    """Below the dew point the virial series may run wild, so whatever fails is tried again from the dew point up."""
    p, x, low, high = line.p, line.held, lowest_T(line.p), like(line.p, limits.T_MAX)
    guess, slope = _guess_T(sought, line, humidity_ratio(x))
    T, code = find_root(tables, SAME_WATER, sought, line, Start(guess, slope, low, high), active)
    x_saturated = saturated_at(tables, T, p, 0).x
    again = active & (code != T_TOO_HIGH) & ~((code == 0.0) & (x <= x_saturated * (1.0 + SOLVED)))
    if any_of(again):
        dew = dew_point(tables, p, x, low, high, again)
        root = find_root(tables, SAME_WATER, sought, line, Start(dew.value, slope, dew.value, high), again)
        T = where(again, root.value, T)
        code = where(again, where((root.code == T_TOO_LOW) & (dew.code == 0.0), SUPERSATURATED, root.code), code)
        x_saturated = saturated_at(tables, T, p, 0).x
        x = where(again, minimum(x, x_saturated), x)
    return Air(T, x, x_saturated, code)


@inline
def _T_with_given_RH(tables: AirTables, sought: int, line: Line, active: Flag) -> Root:
    low, high = lowest_T(line.p), like(line.p, limits.T_MAX)
    slope = _guess_T(sought, line, like(low, 0.0))[1]
    on_ice = lies_on_ice(tables, SAME_RH, sought, line, slope * (1.0 - X_MAX), high)
    guess = where(on_ice, _T_FROST, like(low, _T_ROOM))  # not at an end, where this rough slope would judge the miss
    T, code = find_root(tables, SAME_RH, sought, line, start_in_phase(on_ice, guess, slope, low, high), active)
    return Root(T, where(on_ice & (code == T_TOO_HIGH), 0.0, code))  # too warm for ice and too cold for the liquid


@inline
def _solved(tables: AirTables, held: int, value: Real, sought: int, target: Real, p: Real, active: Flag) -> Air:
    """The air, before the test of whether it can hold that much water."""
    zero, is_caloric = like(p, 0.0), sought in (H_, S_, V_, T_WB_)
    if held not in (T_, RH_):
        value = _water_content(tables, held, value, p)
    line, fault = _line(tables, sought, p, value, target)
    if held not in (T_, RH_):
        fault = where(value <= X_MAX * (1.0 + SOLVED), fault, COMPOSITION_OUT_OF_RANGE)
    active = active & (fault == 0.0)
    if held == T_:
        x_saturated = saturated_at(tables, value, p, 0).x
        if is_caloric:
            x, code = _on_isotherm(tables, sought, line, x_saturated, active)
        else:
            x, code = (
                minimum(target, 1.0) * x_saturated if sought == RH_ else _water_content(tables, sought, target, p),
                zero,
            )
        return Air(value, x, x_saturated, first_fault(fault, code))
    if held != RH_ and is_caloric:
        air = with_given_water(tables, sought, line, active)
        return Air(air.T, air.x, air.x_saturated, first_fault(fault, air.code))
    if held == RH_:
        T, code = _T_with_given_RH(tables, sought, line, active)
    else:
        is_dry = (value == 0.0) & (target == 0.0)
        T, code = dew_point(
            tables, p, value / minimum(target, 1.0), lowest_T(p), like(p, limits.T_MAX), active & ~is_dry
        )
        code = where(is_dry, UNDERDETERMINED, code)
    x_saturated = saturated_at(tables, T, p, 0).x
    return Air(T, minimum(value, 1.0) * x_saturated if held == RH_ else value, x_saturated, first_fault(fault, code))


@inline
def flash_air(tables: AirTables, held: int, value: Real, sought: int, target: Real, p: Real) -> Air:
    """The air at these inputs. Where it is refused, T and x are NaN."""
    fault = first_fault(input_fault(P_, p), _outside(p, limits.P_MIN, limits.P_MAX, P_TOO_LOW, P_TOO_HIGH))
    fault = first_fault(first_fault(fault, _fault_of(held, value, p)), _fault_of(sought, target, p))
    T, x, x_saturated, code = _solved(tables, held, value, sought, target, p, fault == 0.0)
    too_wet = where(x_saturated < X_MAX, SUPERSATURATED, COMPOSITION_OUT_OF_RANGE)
    code = where((code == 0.0) & ~(x <= minimum(x_saturated, X_MAX) * (1.0 + SOLVED)), too_wet, code)
    code = where(fault < 0.0, fault, code)
    return Air(where(code == 0.0, T, np.nan), where(code == 0.0, minimum(x, x_saturated), np.nan), x_saturated, code)
