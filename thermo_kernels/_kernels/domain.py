"""Which inputs make sense, and which states belong to a fluid's range."""

import numpy as np

from .._simd import Flag, Real, any_of, clip, inline, like, log, where
from .._simd.rows import gather
from .codes import (
    GAS,
    INVALID_INPUT,
    LIQUID,
    MISSING_INPUT,
    P_,
    P_MIN,
    P_TOO_HIGH,
    P_TOO_LOW,
    Q_,
    QUALITY_OUT_OF_RANGE,
    ROUNDING,
    SOLID,
    SUPERCRITICAL,
    T_,
    T_TOO_HIGH,
    T_TOO_LOW,
    TOO_DENSE,
    V_,
)
from .curves import lookup
from .records import FluidRecord

_LARGEST = float(np.finfo(float).max)


@inline
def _limits(f: FluidRecord, name: int) -> tuple[float, float, float, float]:
    """The lowest and highest value of an input, and the faults of passing them."""
    if name == T_:
        return f.T_lowest * (1.0 - ROUNDING), f.T_max * (1.0 + ROUNDING), T_TOO_LOW, T_TOO_HIGH
    if name == P_:
        return P_MIN * (1.0 - ROUNDING), f.p_max * (1.0 + ROUNDING), P_TOO_LOW, P_TOO_HIGH
    if name == V_:
        return 1e-9, f.R * f.T_max / P_MIN * (1.0 + ROUNDING), TOO_DENSE, P_TOO_LOW
    if name == Q_:
        return 0.0, 1.0, QUALITY_OUT_OF_RANGE, QUALITY_OUT_OF_RANGE
    return -_LARGEST, _LARGEST, INVALID_INPUT, INVALID_INPUT


@inline
def _in_range(f: FluidRecord, name: int, x: Real) -> Flag:
    low, high, _, _ = _limits(f, name)
    return (x >= low) & (x <= high)


@inline
def _fault(f: FluidRecord, name: int, x: Real) -> Real:
    low, _, too_low, too_high = _limits(f, name)
    code = where(x < low, too_low, too_high)
    if name != Q_:
        code = where((x > 0.0) & (x < np.inf), code, INVALID_INPUT)
    return where(_in_range(f, name, x), 0.0, where(x != x, MISSING_INPUT, code))


@inline
def input_code(f: FluidRecord, first: int, a: Real, second: int, b: Real) -> Real:
    """Zero where both inputs are acceptable, else the code of the first fault; a missing input outranks the others."""
    if not any_of(~(_in_range(f, first, a) & _in_range(f, second, b))):
        return like(a, 0.0)
    code_a, code_b = _fault(f, first, a), _fault(f, second, b)
    return where((code_a == 0.0) | (code_b == MISSING_INPUT), code_b, code_a)


@inline
def bound(f: FluidRecord, table: int, T: Real) -> Real:
    """The entry for T in one of the tables of `f.bounds`."""
    return gather(table, clip((T - f.T_lowest) * f.bounds.cells_per_kelvin, 0.0, f.bounds.last_cell))


@inline
def gas_code(f: FluidRecord, T: Real, p: Real) -> Real:
    return where((T >= f.T_critical * (1.0 - ROUNDING)) & (p >= f.p_critical * (1.0 - ROUNDING)), SUPERCRITICAL, GAS)


@inline
def above_ceiling(f: FluidRecord, T: Real, p: Real, slack: float) -> Flag:
    """Whether the state lies beyond the melting line, or where the equation has lost its stability."""
    suspect = (T < f.T_ceiling) & (p > f.p_ceiling)
    if any_of(suspect):
        suspect = suspect & (p > bound(f, f.bounds.p_fluid, T))
        if any_of(suspect):
            return suspect & (p > lookup(f.ceiling, T * (1.0 + slack))[0] * (1.0 + slack))
    return suspect


@inline
def _survives_the_cold(f: FluidRecord, T: Real, p: Real, code: Real, slack: float) -> Flag:
    """Whether a state below the bottom of the dome is in range all the same."""
    T = T * (1.0 + slack)
    log_frost = f.frost_constant + f.frost_by_inverse_T / T + f.frost_by_log_T * log(T)
    survives = (code == GAS) & (log(p) <= log_frost)
    if f.floor.coefficients:
        survives = survives | ((code == LIQUID) & (T >= f.floor.low) & (p * (1.0 + slack) >= lookup(f.floor, T)[0]))
    return survives & (T >= f.T_lowest)


@inline
def range_code(f: FluidRecord, T: Real, p: Real, code: Real, slack: float) -> Real:
    """The phase `code`, unless T or p is out of range by more than this fraction."""
    cold = ~(T >= f.T_min * (1.0 - slack))
    if f.T_lowest < f.T_min and any_of(cold):
        cold = cold & ~_survives_the_cold(f, T, p, code, slack)
    code = where(above_ceiling(f, T, p, slack), SOLID, code)
    code = where(p > f.p_max * (1.0 + slack), P_TOO_HIGH, where(p >= P_MIN * (1.0 - slack), code, P_TOO_LOW))
    return where(T > f.T_max * (1.0 + slack), T_TOO_HIGH, where(cold, T_TOO_LOW, code))
