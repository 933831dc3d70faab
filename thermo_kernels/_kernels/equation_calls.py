"""How kernels call the first contract: the formulas of `_models.contract`, as compiled for one fluid."""

import numpy as np

from .._models.contract import Point, Response
from .._simd import Real, inline
from .._simd.memory import address_of, call_c, stack
from .._simd.structs import Address, Pointer
from .fluid_record import EquationRecord

_MOST_RESULTS = 7


@inline
def call_formula(formula: Address, arguments: Pointer[Real], results: Pointer[Real], kept: Address) -> None:
    """Call a formula as `_simd.emission` describes."""
    call_c(formula, np.intp, (address_of(arguments), address_of(results), kept))


@inline
def _call(formula: Address, T: Real, rho: Real) -> tuple[Real, ...]:
    """Of the seven results, those beyond the formula's own mean nothing."""
    arguments, results = stack(T, 2), stack(T, _MOST_RESULTS)
    arguments[0], arguments[1] = T, rho
    call_formula(formula, arguments, results, 0)
    return results[0], results[1], results[2], results[3], results[4], results[5], results[6]


@inline
def point_in_place(equation: EquationRecord, T_and_rho: Pointer[Real]) -> Point:
    """Evaluate the equation, on the fluid's datum, at a T and a density that lie next to each other in memory."""
    x = stack(T_and_rho[0], _MOST_RESULTS)
    call_formula(equation.point, T_and_rho, x, 0)
    return Point(x[0], x[1], x[2], x[3] + equation.h_offset, x[4] + equation.s_offset, x[5])


@inline
def point_at(equation: EquationRecord, T: Real, rho: Real) -> Point:
    """Evaluate the equation, on the fluid's datum."""
    arguments = stack(T, 2)
    arguments[0], arguments[1] = T, rho
    return point_in_place(equation, arguments)


@inline
def prepare_isotherm(equation: EquationRecord, arguments: Pointer[Real], kept: Address) -> None:
    """Compute the `isotherm_size` values of `density_step` that depend on T alone, and leave them at `kept`."""
    call_formula(equation.isotherm, arguments, arguments, kept)


@inline
def take_density_step(
    equation: EquationRecord, arguments: Pointer[Real], results: Pointer[Real], kept: Address
) -> None:
    """Write the fields of a `DensityStep` to `results`, on the fluid's datum.

    `kept` is zero, or what `prepare_isotherm` has left. Both give the same bits.
    """
    call_formula(equation.step_on_isotherm if kept else equation.density_step, arguments, results, kept)
    if equation.h_offset or equation.s_offset:
        results[1], results[2] = results[1] + equation.h_offset, results[2] + equation.s_offset


@inline
def response_at(equation: EquationRecord, T: Real, rho: Real, with_transport: bool) -> tuple[Response, Real, Real]:
    """The second derivatives, and then mu and k, which mean nothing unless they were asked for."""
    formula = equation.transport if with_transport else equation.response
    p_rho, p_T, cv, pv_by_rho, energy_by_rho, mu, k = _call(formula, T, rho)
    return Response(p_rho, p_T, cv, pv_by_rho, energy_by_rho), mu, k


@inline
def value_at(formula: Address, T: Real, rho: Real) -> Real:
    """Evaluate a formula that has one result."""
    return _call(formula, T, rho)[0]
