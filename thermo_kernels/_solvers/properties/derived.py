"""Properties that follow from a solved state.

`_base.quantities` sorts them into groups that share their work. `derive` computes each group that a request needs into
a table of all properties, and picks the outputs from there. A group of several has a function here that returns a named
tuple, whose fields are that group's rows in `_base.quantities`.
"""

from __future__ import annotations

from collections import namedtuple
from typing import Any

import numpy as np

from ..._base.quantities import QUANTITIES, Group
from ..._kernels.boundary_calls import Slopes, liquid_slopes
from ..._kernels.entries import by_address, entry
from ..._kernels.equation_calls import response_at, value_at
from ..._kernels.flash_records import Request
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import G_, INDEX, P_, Q_, RHO_, U_, Z_
from ..._kernels.solution import LIQUID, TWO_PHASE, Solution
from ..._models.contract import Response
from ..._simd import Flag, Real, any_of, inline, like, maximum, sqrt, where
from ..._simd.memory import stack
from ..._simd.structs import Address, Pointer
from ..chain import flash_in_range
from .derivatives import DERIVATIVES, SLOPE_COUNT, derivative, equation_slopes, tabulate, tabulate_wet

PROPERTY_COUNT = len(QUANTITIES)
DERIVATIVES_BIT = 1
"""In `Request.groups`, beside the bit of each group."""


def bit_of(group: Group) -> int:
    return 1 << group.value


def _fields_of(group: Group) -> tuple[Any, int, int]:
    """The named tuple of a group's values, where they start in the table, and the group's bit."""
    names = [name for name, quantity in QUANTITIES.items() if quantity.group == group]
    return namedtuple(group.name, names), INDEX[names[0]], bit_of(group)


_Responses, _RESPONSES_AT, _RESPONSE = _fields_of(Group.RESPONSE)
_Transports, _TRANSPORTS_AT, _TRANSPORT = _fields_of(Group.TRANSPORT)
_Saturations, _SATURATIONS_AT, _SATURATION = _fields_of(Group.SATURATION)
_, _SIGMA, _SURFACE = _fields_of(Group.SURFACE)
_, _CP0, _IDEAL_GAS = _fields_of(Group.IDEAL_GAS)
_, _GAMMA, _CURVATURE = _fields_of(Group.CURVATURE)
FIRST_DERIVED = _RESPONSES_AT
"""The properties before this one belong to the group FLASH."""


@inline
def flash_property(R: float, state: Solution, name: int) -> Real:
    """Compute a property of the group FLASH that is no field of a solution. The phase and the status give the code."""
    if name == U_:
        return state.h - state.p * state.v
    if name == RHO_:
        return 1.0 / state.v
    if name == G_:
        return state.h - state.T * state.s
    return state.p * state.v / (R * state.T) if name == Z_ else state.code


@inline
def responses(J: float, state: Solution, r: Response, slopes: Slopes, on_equation: Flag) -> Any:
    """The heat capacities, the speed of sound and the coefficients of expansion.

    Those at constant p or T are quotients of Jacobians, so they also hold for a gas-only model's approximate liquid.
    """
    T_1, T_2, p_1, p_2, v_1, v_2, h_1, h_2, _, _, _, _ = slopes
    # What diverges at the critical point has no value where rounding makes the isotherm flat.
    determinant = T_1 * p_2 - T_2 * p_1
    scale = where(determinant > 0.0, 1.0 / determinant, np.nan)
    cp, cv = (h_1 * p_2 - h_2 * p_1) * scale, where(on_equation, r.cv, np.nan)
    a_squared = r.p_rho + J * state.T * r.p_T * r.p_T * state.v * state.v / cv
    return _Responses(
        cp=cp,
        cv=cv,
        gamma=cp / cv,
        gamma_s=a_squared / (state.p * state.v),
        a=sqrt(a_squared),
        beta=(v_1 * p_2 - v_2 * p_1) * scale / state.v,
        kappa=(v_1 * T_2 - v_2 * T_1) * scale / state.v,
        mu_JT=(h_1 * T_2 - h_2 * T_1) * scale / cp,
    )


@inline
def _transports(mu: Real, k: Real, cp: Real, on_equation: Flag) -> Any:
    """The transport properties, which are undefined where a correlation is not positive and finite."""
    mu = where(on_equation & (mu > 0.0) & (mu < np.inf), mu, np.nan)
    k = where(on_equation & (k > 0.0) & (k < np.inf), k, np.nan)
    return _Transports(mu=mu, k=k, Pr=mu * cp / k)


@inline
def _saturations(f: FluidRecord, state: Solution) -> Any:
    """The dew and bubble points at the state's pressure, and its distances from them."""
    T_dew = flash_in_range(f, P_, state.p, Q_, like(state.p, 1.0), state.code >= 0.0).T
    T_bubble = flash_in_range(f, P_, state.p, Q_, like(state.p, 0.0), state.code >= 0.0).T
    # A saturated state is at its own saturation temperature exactly, whichever curve it came from.
    same = (state.code == TWO_PHASE) & (T_dew == T_bubble)
    T_dew, T_bubble = where(same | (state.Q == 1.0), state.T, T_dew), where(same | (state.Q == 0.0), state.T, T_bubble)
    return _Saturations(T_dew=T_dew, T_bubble=T_bubble, superheat=state.T - T_dew, subcooling=T_bubble - state.T)


@inline
def put_values(table: Pointer[Real], start: int, values: tuple[Real, ...]) -> None:
    for i in range(len(values)):
        table[start + i] = values[i]


@inline
def derived_output(name: int, state: Solution, table: Pointer[Real], single: Pointer[Real], wet: Pointer[Real]) -> Real:
    """Pick a property from the table, or compute a derivative from the slopes of one phase and of a wet state."""
    return derivative(name, state, single, wet) if name >= DERIVATIVES else table[name]


@entry
def derive(f: FluidRecord, request: Request, state: Solution, results: Pointer[Real]) -> int:
    """Write each derived output of the request to its place in `results`, which has a place for every output."""
    T, rho, groups = state.T, 1.0 / state.v, request.groups
    table, single, wet = stack(T, PROPERTY_COUNT), stack(T, SLOPE_COUNT), stack(T, SLOPE_COUNT)
    one_phase = (state.code >= 0.0) & ~((state.Q > 0.0) & (state.Q < 1.0))
    approximate = ((state.code == LIQUID) | (state.Q == 0.0)) & (f.boundary.liquid_slopes != 0)
    on_equation = one_phase & ~approximate
    if groups & (_RESPONSE | _TRANSPORT | DERIVATIVES_BIT):
        nan, with_transport = like(T, np.nan), groups & _TRANSPORT != 0 and f.equation.transport != 0
        response, mu, k = Response(nan, nan, nan, nan, nan), nan, nan
        if any_of(on_equation):
            response, mu, k = response_at(f.equation, T, rho, with_transport)
        slopes = equation_slopes(f.J, where(on_equation, T, np.nan), rho, state.v, response)
        if any_of(approximate):
            slopes = where(approximate, liquid_slopes(f.boundary.liquid_slopes, f, T, state.p), slopes)
        if groups & (_RESPONSE | _TRANSPORT):
            values = responses(f.J, state, response, slopes, on_equation)
            put_values(table, _RESPONSES_AT, values)
            put_values(table, _TRANSPORTS_AT, _transports(mu, k, values.cp, on_equation & with_transport))
        if groups & DERIVATIVES_BIT:
            tabulate(state, slopes, np.nan, single)
            if any_of(state.code == TWO_PHASE):
                tabulate_wet(f, state, wet)
    if groups & _SURFACE:
        sigma = value_at(f.equation.surface_tension, T, T) if f.equation.surface_tension else like(T, np.nan)
        table[_SIGMA] = where(state.code == TWO_PHASE, maximum(sigma, 0.0), np.nan)
    if groups & _SATURATION:
        put_values(table, _SATURATIONS_AT, _saturations(f, state))
    if groups & _IDEAL_GAS:
        table[_CP0] = value_at(f.equation.ideal_heat_capacity, T, T)
    if groups & _CURVATURE:
        table[_GAMMA] = where(on_equation, value_at(f.equation.fundamental_derivative, T, rho), np.nan)
    for j in range(request.output_count):
        name = request.outputs[j]
        if name >= FIRST_DERIVED:
            results[j] = derived_output(name, state, table, single, wet)
    return 0


@by_address
def call_derive(  # type: ignore[empty-body]
    address: Address, f: FluidRecord, request: Request, state: Solution, results: Pointer[Real]
) -> int:
    """Call `derive` by its address, so that it is compiled only if a request needs it."""
