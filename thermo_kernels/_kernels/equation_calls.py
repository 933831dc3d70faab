"""How kernels call the first contract: the formulas of `_models.contract`, as compiled for one fluid."""

import numpy as np

from .._models.contract import DensityStep, Point, Response
from .._simd import Real, inline
from .._simd.memory import address_of, call_c, stack
from .._simd.structs import Address
from .fluid_record import EquationRecord

_MOST_RESULTS = 7


@inline
def _call(formula: Address, T: Real, rho: Real, kept: Address) -> tuple[Real, ...]:
    """Call a formula as `_simd.emission` describes. Of the seven results, those beyond its own mean nothing."""
    arguments, results = stack(T, 2), stack(T, _MOST_RESULTS)
    arguments[0], arguments[1] = T, rho
    call_c(formula, np.intp, (address_of(arguments), address_of(results), kept))
    return results[0], results[1], results[2], results[3], results[4], results[5], results[6]


@inline
def point_at(equation: EquationRecord, T: Real, rho: Real) -> Point:
    """Evaluate the equation, on the fluid's datum."""
    p, p_rho, p_T, h, s, cv, _ = _call(equation.point, T, rho, 0)
    return Point(p, p_rho, p_T, h + equation.h_offset, s + equation.s_offset, cv)


@inline
def prepare_isotherm(equation: EquationRecord, T: Real, kept: Address) -> None:
    """Compute the `isotherm_size` values that depend on T alone, and leave them at `kept`."""
    _call(equation.isotherm, T, T, kept)


@inline
def density_step_at(equation: EquationRecord, T: Real, p: Real, rho: Real, kept: Address) -> DensityStep:
    """Step from rho toward p. `kept` is zero, or what `prepare_isotherm` has left. Both give the same bits."""
    arguments, results = stack(T, 3), stack(T, _MOST_RESULTS)
    arguments[0], arguments[1], arguments[2] = T, p, rho
    call_c(
        equation.step_on_isotherm if kept else equation.density_step,
        np.intp,
        (address_of(arguments), address_of(results), kept),
    )
    return DensityStep(
        results[0], results[1] + equation.h_offset, results[2] + equation.s_offset, results[3], results[4]
    )


@inline
def response_at(equation: EquationRecord, T: Real, rho: Real, with_transport: bool) -> tuple[Response, Real, Real]:
    """The second derivatives, and then mu and k, which mean nothing unless they were asked for."""
    formula = equation.transport if with_transport else equation.response
    p_rho, p_T, cv, pv_by_rho, energy_by_rho, mu, k = _call(formula, T, rho, 0)
    return Response(p_rho, p_T, cv, pv_by_rho, energy_by_rho), mu, k


@inline
def value_at(formula: Address, T: Real, rho: Real) -> Real:
    """Evaluate a formula that has one result."""
    return _call(formula, T, rho, 0)[0]
