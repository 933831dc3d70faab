"""How kernels call the first contract: the formulas of `_models.contract`, as compiled for one fluid."""

from typing import Any

import numpy as np

from .._models.contract import IsothermPoint, Point, Response
from .._simd import Real, inline
from .._simd.memory import address_of, call_c, stack
from .records import FluidRecord


@inline
def _call(formula: int, x: Real, y: Real, kept: int) -> Any:
    """As many results as any formula has. Those beyond its own mean nothing."""
    arguments, results = stack(x, 2), stack(x, 8)
    arguments[0], arguments[1] = x, y
    call_c(formula, np.intp, (address_of(arguments), address_of(results), kept))
    return results[0], results[1], results[2], results[3], results[4], results[5], results[6]


@inline
def point_at(f: FluidRecord, T: Real, rho: Real) -> Point:
    p, p_rho, p_T, h, s, cv, _ = _call(f.point, T, rho, 0)
    return Point(p, p_rho, p_T, h + f.h_offset, s + f.s_offset, cv)


@inline
def prepare_isotherm(f: FluidRecord, T: Real, kept: int) -> None:
    """Leave at the address `kept` the `f.isotherm_size` values that depend on T alone."""
    _call(f.isotherm, T, T, kept)


@inline
def isotherm_point_at(f: FluidRecord, T: Real, rho: Real, kept: int) -> IsothermPoint:
    p, p_rho, bend, p_T, h, s, _ = _call(f.isotherm_point, T, rho, kept)
    return IsothermPoint(p, p_rho, bend, p_T, h + f.h_offset, s + f.s_offset)


@inline
def response_at(f: FluidRecord, T: Real, rho: Real, with_transport: bool) -> tuple[Response, Real, Real]:
    """With mu and k, which mean nothing unless they were asked for."""
    p_rho, p_T, cv, pv_by_rho, energy_by_rho, mu, k = _call(f.transport if with_transport else f.response, T, rho, 0)
    return Response(p_rho, p_T, cv, pv_by_rho, energy_by_rho), mu, k


@inline
def value_at(formula: int, T: Real, rho: Real) -> Real:
    """Of a formula that has one result."""
    return _call(formula, T, rho, 0)[0]
