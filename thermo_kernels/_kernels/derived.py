"""Properties that follow from a solved state: heat capacities, speed of sound and transport."""

from __future__ import annotations

from typing import Any, NamedTuple

import numba
import numpy as np

from .._models import transport as transport_model
from .._models.transport import viscosity_and_conductivity
from .._simd import Flag, Real, any_of, inline, sqrt, where
from .._simd.memory import record_at
from .eos import point_at
from .layout import GAS, LIQUID, SUPERCRITICAL
from .linking import entry
from .liquid import liquid_at, liquid_cp

_transport_constants = record_at(numba.from_dtype(transport_model.CONSTANTS))


class Derived(NamedTuple):
    cp: Real
    cv: Real
    gamma: Real
    gamma_s: Real
    a: Real


class Transport(NamedTuple):
    mu: Real
    k: Real


@inline
def _is_gas(Q: Real, phase: Real) -> Flag:
    return (phase == GAS) | (phase == SUPERCRITICAL) | (Q == 1.0)


@entry
def derived(f: Any, T: Real, p: Real, v: Real, Q: Real, phase: Real) -> Derived:
    """NaN inside the dome, and where the equation is not stable. The approximate liquid has cp alone."""
    liquid = (phase == LIQUID) | (Q == 0.0)
    on_equation = _is_gas(Q, phase) | (liquid & (f.true_liquid != 0))
    point = point_at(f, T, 1.0 / v)
    cv = where(on_equation, point.cv, np.nan)
    # a^2 is computed apart from gamma because it stays finite at the critical point.
    lift = f.work_factor * T * point.p_T * point.p_T * v * v
    cp = where(point.p_rho > 0.0, cv + lift / point.p_rho, np.nan)
    a_squared = point.p_rho + lift / cv
    gamma = cp / cv
    if not f.true_liquid and any_of(liquid):
        cp = where(liquid & (T <= f.T_liquid), liquid_cp(liquid_at(f, T), T, p), cp)
    return Derived(cp, cv, gamma, a_squared / (p * v), sqrt(a_squared))


@entry
def transport(f: Any, T: Real, v: Real, Q: Real, phase: Real) -> Transport:
    mu, k = viscosity_and_conductivity(_transport_constants(f.transport_constants), T, v)
    valid = _is_gas(Q, phase)
    # The conductivity is a straight line in T, which goes negative in cold R14.
    return Transport(where(valid & (mu > 0.0), mu, np.nan), where(valid & (k > 0.0), k, np.nan))
