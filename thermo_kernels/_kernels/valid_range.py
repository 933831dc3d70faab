"""Which inputs make sense, and which states belong to a fluid's range."""

from typing import NamedTuple

import numpy as np

from .._simd import Flag, Real, any_of, clip, inline, like, log, where
from .._simd.memory import on_stack
from .._simd.single_rows import interpolator, row_key
from .._simd.structs import Pointer
from .curves import lookup
from .fluid_record import CriticalPoint, FluidRecord, PhaseBounds, Range
from .property_index import P_, Q_, T_, V_
from .solution import (
    GAS,
    INVALID_INPUT,
    LIQUID,
    MISSING_INPUT,
    P_TOO_HIGH,
    P_TOO_LOW,
    QUALITY_OUT_OF_RANGE,
    SOLID,
    SUPERCRITICAL,
    T_TOO_HIGH,
    T_TOO_LOW,
    TOO_DENSE,
)
from .tolerances import P_MIN, ROUNDING

_LARGEST_FLOAT = float(np.finfo(float).max)
_SMALLEST_VOLUME = 1e-9  # m3/kg; far denser than any fluid, and safe to evaluate an equation at


@inline
def input_fault(name: int, value: Real) -> Real:
    """What is wrong with an input, whatever the range; or zero."""
    if name == Q_:
        fault = where((value >= 0.0) & (value <= 1.0), 0.0, QUALITY_OUT_OF_RANGE)
    else:
        fault = where(value > 0.0, 0.0, INVALID_INPUT) if name in (T_, P_, V_) else like(value, 0.0)
    return where(value != value, MISSING_INPUT, where(abs(value) < np.inf, fault, INVALID_INPUT))


@inline
def first_fault(first: Real, second: Real) -> Real:
    """Of two codes, the first that is a refusal. A missing input outranks the others."""
    return where((first >= 0.0) | (second == MISSING_INPUT), second, first)


@inline
def _limits(f: FluidRecord, name: int) -> tuple[float, float, float, float]:
    """The lowest and highest value of an input, and the codes with which a value below or above them is refused."""
    if name == T_:
        return f.range.T_lowest * (1.0 - ROUNDING), f.range.T_max * (1.0 + ROUNDING), T_TOO_LOW, T_TOO_HIGH
    if name == P_:
        return f.range.p_min * (1.0 - ROUNDING), f.range.p_max * (1.0 + ROUNDING), P_TOO_LOW, P_TOO_HIGH
    if name == V_:
        return _SMALLEST_VOLUME, f.R * f.range.T_max / P_MIN * (1.0 + ROUNDING), TOO_DENSE, P_TOO_LOW
    if name == Q_:
        return 0.0, 1.0, QUALITY_OUT_OF_RANGE, QUALITY_OUT_OF_RANGE
    return -_LARGEST_FLOAT, _LARGEST_FLOAT, INVALID_INPUT, INVALID_INPUT


@inline
def _is_within_limits(f: FluidRecord, name: int, value: Real) -> Flag:
    low, high, _, _ = _limits(f, name)
    return (value >= low) & (value <= high)


@inline
def _code_of_one_input(f: FluidRecord, name: int, value: Real) -> Real:
    low, _, too_low, too_high = _limits(f, name)
    code = where(value < low, too_low, too_high)
    if name != Q_:
        code = where((value > 0.0) & (value < np.inf), code, INVALID_INPUT)
    return where(_is_within_limits(f, name, value), 0.0, where(value != value, MISSING_INPUT, code))


@inline
def input_code(f: FluidRecord, held: int, held_value: Real, sought: int, target: Real) -> Real:
    """Zero where both inputs are acceptable, and else the code of the first fault. A missing input outranks others."""
    if not any_of(~(_is_within_limits(f, held, held_value) & _is_within_limits(f, sought, target))):
        return like(held_value, 0.0)
    return first_fault(_code_of_one_input(f, held, held_value), _code_of_one_input(f, sought, target))


class Bounds(NamedTuple):
    """Limits at one temperature. A state that passes them needs no look at the exact saturation and melting lines."""

    rho_gas: Real
    """Up to this density the fluid is certainly a gas."""
    rho_liquid: Real
    """From this density on, a point of the equation is certainly a liquid if it also has the pressure `p_liquid`."""
    p_liquid: Real
    """From this pressure on, the fluid is certainly a liquid."""
    p_fluid: Real
    """Up to this pressure it is certainly neither frozen nor above p_max."""


_read_bounds = interpolator(1, len(Bounds._fields))


@inline
def bounds_key(table: PhaseBounds, T: Real) -> Real:
    """The first half of `bounds_at`, for loops that can do it ahead."""
    return row_key(clip((T - table.T_lowest) * table.cells_per_kelvin, 0.0, table.last_cell), 0.0)


@inline
def bounds_by_key(table: PhaseBounds, key: Pointer[Real]) -> Bounds:
    return Bounds(*_read_bounds(table.rows, 0, key))


@inline
def bounds_at(table: PhaseBounds, T: Real) -> Bounds:
    return bounds_by_key(table, on_stack(bounds_key(table, T)))


@inline
def gas_code(critical: CriticalPoint, T: Real, p: Real) -> Real:
    """The phase of a state that is not a liquid: SUPERCRITICAL or GAS."""
    return where((T >= critical.T * (1.0 - ROUNDING)) & (p >= critical.p * (1.0 - ROUNDING)), SUPERCRITICAL, GAS)


@inline
def is_solid(f: FluidRecord, T: Real, p: Real, slack: float) -> Flag:
    """Whether the state lies beyond the melting line, or where the equation is unstable, by more than this fraction."""
    suspect = (T < f.range.T_melting_max) & (p > f.range.p_melting_min)
    if any_of(suspect):
        suspect = suspect & (p > bounds_at(f.phase_bounds, T).p_fluid)
        if any_of(suspect):
            return suspect & (p > lookup(f.range.melting_line, T * (1.0 + slack))[0] * (1.0 + slack))
    return suspect


@inline
def is_extrapolated(limits: Range) -> bool:
    return limits.cold_gas.a > -np.inf


@inline
def _exists_below_T_min(limits: Range, T: Real, p: Real, phase: Real, slack: float) -> Flag:
    """Whether a state below the bottom of the dome is in range all the same: extrapolated gas, or compressed water."""
    T = T * (1.0 + slack)
    log_p_highest = limits.cold_gas.a + limits.cold_gas.b / T + limits.cold_gas.c * log(T)
    exists = (phase == GAS) & (log(p) <= log_p_highest)
    if limits.ice_line.coefficients:
        p_melting = lookup(limits.ice_line, T)[0]
        exists = exists | ((phase == LIQUID) & (T >= limits.ice_line.low) & (p * (1.0 + slack) >= p_melting))
    return exists & (T >= limits.T_lowest)


@inline
def range_code(f: FluidRecord, T: Real, p: Real, phase: Real, slack: float) -> Real:
    """The phase as given; but a refusal where T or p is out of range by more than the fraction `slack`."""
    limits = f.range
    too_cold = ~(T >= limits.T_min * (1.0 - slack))
    if limits.T_lowest < limits.T_min and any_of(too_cold):
        too_cold = too_cold & ~_exists_below_T_min(limits, T, p, phase, slack)
    code = where(is_solid(f, T, p, slack), SOLID, phase)
    code = where(p >= limits.p_min * (1.0 - slack), code, P_TOO_LOW)
    code = where(p > limits.p_max * (1.0 + slack), P_TOO_HIGH, code)
    return where(T > limits.T_max * (1.0 + slack), T_TOO_HIGH, where(too_cold, T_TOO_LOW, code))
