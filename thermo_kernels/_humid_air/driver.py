"""The kernels behind the calls for humid air: for one state, and for a block of rows and columns."""

from __future__ import annotations

import numpy as np

from .._kernels.entries import entry
from .._kernels.equation_calls import call_formula
from .._kernels.flash_records import Request
from .._kernels.property_index import H_, P_, PHASE_, RHO_, S_, STATUS_, T_, U_, V_, Z_
from .._kernels.solution import GAS, MISSING_INPUT, UNKNOWN
from .._simd import WIDTH, Real, any_of, inline, like, minimum, sqrt, where
from .._simd.memory import address_of, call_c, repeated, stack, variable_stack
from .._simd.structs import Address, Pointer, Record, Ref, maker, viewer
from .._solvers.drivers.faults import FaultRecord, note_faults
from .._solvers.drivers.operands import Operand, element_address, operands_at, read_pack, write_output
from .constants import NUMBERS, P_W_, RH_, T_DEW_, T_MAX, T_WB_, W_, X_W_, R
from .flash import COLDEST_WET_BULB, Air, flash_air, lowest_T
from .gas import gas_at, heat_capacities, humidity_ratio, moles_per_kg_of_dry_air
from .solver import dew_point, wet_bulb
from .tables import AirTables

_CP, _CV, _GAMMA, _GAMMA_S, _A, _MU, _K, _PR = (
    NUMBERS[name] for name in ("cp", "cv", "gamma", "gamma_s", "a", "mu", "k", "Pr")
)
_PROPERTY_COUNT = len(NUMBERS)


def bits_of(*numbers: int) -> int:
    """For `Request.groups`, which has a bit for each property of humid air that must be computed."""
    return sum({1 << number for number in numbers})


TRANSPORT = bits_of(_MU, _K, _PR)
_HEAT_CAPACITIES = bits_of(_CP, _CV, _GAMMA, _GAMMA_S, _A, _PR)
_GAS = bits_of(V_, H_, S_, U_, RHO_, Z_, T_WB_, _A) | TRANSPORT
_FROM_VOLUME = bits_of(U_, RHO_, Z_, _A) | TRANSPORT


class AirRecord(Record):
    """What the kernels know of humid air. There is one for floats and one for packs."""

    tables: AirTables
    transport: Address
    """The formula `_models.transport.humid_air.humid_air_transport`, once a call has needed it."""
    flash_one: Address
    """For compiled callers."""
    clear_float_flags: Address


class AirRequest(Record):
    """It starts as a fluid's `Request` does, so that the shortcuts serve both."""

    call: Request
    air: Ref[AirRecord]


air_at, new_air_request = viewer(AirRecord), maker(AirRequest)


@inline
def _derive(record: AirRecord, wanted: int, air: Air, p: Real, values: Pointer[Real]) -> None:
    """Write the wanted properties to their places in `values`. Those of a refused state come out as NaN."""
    T, x, tables, is_valid = air.T, air.x, record.tables, air.code == 0.0
    values[T_], values[P_], values[X_W_], values[P_W_] = T, p + 0.0 * T, x, x * p
    values[W_], values[RH_] = humidity_ratio(x), x / air.x_saturated
    values[PHASE_], values[STATUS_] = where(is_valid, GAS, like(T, UNKNOWN)), -air.code
    if wanted & _GAS:
        values[V_], values[H_], values[S_] = gas_at(tables, T, p, x, wanted & 1 << S_)
    if wanted & _FROM_VOLUME:
        values[U_], values[RHO_] = values[H_] - p * values[V_], (1.0 + values[W_]) / values[V_]
        values[Z_] = p * values[V_] / (moles_per_kg_of_dry_air(x) * R * T)
    if wanted & _HEAT_CAPACITIES:
        values[_CP], values[_CV], values[_GAMMA_S] = heat_capacities(tables, T, p, x)
        values[_GAMMA] = values[_CP] / values[_CV]
    if wanted & 1 << _A:
        values[_A] = sqrt(values[_GAMMA_S] * p / values[RHO_])
    if wanted & TRANSPORT:
        arguments, results = stack(T, 4), stack(T, 2)
        arguments[0], arguments[1], arguments[2], arguments[3] = T, p, x, values[Z_]
        call_formula(record.transport, arguments, results, 0)
        values[_MU], values[_K] = results[0] + 0.0 * T, results[1] + 0.0 * T
    if wanted & 1 << _PR:
        values[_PR] = values[_MU] * values[_CP] / ((1.0 + values[W_]) * values[_K])
    if wanted & 1 << T_DEW_:
        dew = dew_point(tables, p, x, lowest_T(p), minimum(T, T_MAX), is_valid)
        values[T_DEW_] = where(dew.code == 0.0, dew.value, np.nan)
    if wanted & 1 << T_WB_:
        values[T_WB_] = wet_bulb(tables, T, p, values[W_], values[H_], like(T, COLDEST_WET_BULB), is_valid)


@entry
def evaluate(request: AirRequest, held_value: Real, target: Real, p: Real, results: Pointer[Real]) -> Real:
    """Write the request's outputs to `results`, and return zero or minus the status. Inputs come back as they came."""
    call, values = request.call, stack(p, _PROPERTY_COUNT)
    air = flash_air(request.air.tables, call.held, held_value, call.sought, target, p)
    _derive(request.air, call.groups & ~(1 << call.held | 1 << call.sought), air, p, values)
    for j in range(call.output_count):
        name = call.outputs[j]
        value = held_value if name == call.held else target if name == call.sought else values[name]
        if name in (call.held, call.sought):
            value = (minimum(value, 1.0) if name == RH_ else value) + 0.0 * air.T
        results[j] = value
    return air.code


@entry
def air_flash_one(request: AirRequest, held_value: float, target: float, results: Pointer[float], p: float) -> float:
    code = evaluate(request, held_value, target, p, results)
    call_c(request.air.clear_float_flags, np.intp, ())
    return code


@entry
def air_flash_block(
    request: AirRequest, rows: int, columns: int, operands: Pointer[Operand], faults: FaultRecord
) -> int:
    """The operands are the two inputs, p, the outputs, and an element's position in the flattened result."""
    call, results = request.call, variable_stack(repeated(0.0), request.call.output_count)
    outputs, positions = operands_at(address_of(operands[3])), operands[3 + call.output_count]
    for row in range(rows):
        for column in range(0, columns, WIDTH):
            count = min(columns - column, WIDTH)
            held_value, target = read_pack(operands[0], row, column, count), read_pack(operands[1], row, column, count)
            code = evaluate(request, held_value, target, read_pack(operands[2], row, column, count), results)
            for j in range(call.output_count):
                write_output(outputs[j], call.outputs[j], row, column, count, results[j])
            if any_of(code < MISSING_INPUT):
                position = element_address(positions, row, column)
                note_faults(code, held_value, target, count, position, positions.column_stride, faults)
    call_c(request.air.clear_float_flags, np.intp, ())
    return 0
