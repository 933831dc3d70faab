"""States from inside your own `numba.njit` code, `prange` loops included.

    @numba.njit
    def outlet_temperature(handle, p, h):
        return jit.state_ph(handle, p, h).T

    outlet_temperature(fluid.handle, 1e6, 1.6e6)

Units are mass-based SI. Nothing here raises or warns: a bad state is all NaN, and its `status` says why. The functions
also work from plain Python, where `Fluid.state` is more convenient.
"""

from collections.abc import Callable as _Callable
from typing import Any as _Any
from typing import NamedTuple as _NamedTuple

import numba as _numba
import numpy as _np

from ._kernels import layout as _layout
from ._kernels.derived import derived as _derived
from ._kernels.derived import transport as _transport
from ._kernels.dispatch import flash_fully as _flash_fully
from ._runtime.handle import record_of as _record_of

__all__ = [
    "Derived",
    "State",
    "derived",
    "state_TQ",
    "state_Tp",
    "state_Trho",
    "state_Ts",
    "state_Tv",
    "state_hs",
    "state_pQ",
    "state_ph",
    "state_prho",
    "state_ps",
    "state_pv",
    "state_urho",
    "state_uv",
]

_compile = _numba.njit(error_model="numpy", forceinline=True)


class State(_NamedTuple):
    """`phase` and `status` are integers that compare equal to the members of `Phase` and `Status`."""

    T: float
    p: float
    v: float
    rho: float
    h: float
    s: float
    u: float
    Q: float
    Z: float
    phase: int
    status: int


class Derived(_NamedTuple):
    """NaN where the state or the model has no such property."""

    cp: float
    cv: float
    gamma: float
    gamma_s: float
    a: float
    mu: float
    k: float
    Pr: float


def _flash(first_name: str, second_name: str) -> _Callable[[_Any, float, float], State]:
    first, second = _layout.PROPERTIES.index(first_name), _layout.PROPERTIES.index(second_name)

    def flash(handle: _Any, a: float, b: float) -> State:
        f = _record_of(handle)
        T, p, v, h, s, Q, code = _flash_fully(f, int(first), float(a), int(second), float(b))
        phase, status = (int(code), 0) if code >= 0.0 else (int(_layout.UNKNOWN), int(-code))
        return State(T, p, v, 1.0 / v, h, s, h - p * v, Q, p * v / (f.R * T), phase, status)

    flash.__name__ = flash.__qualname__ = f"state_{first_name}{second_name}"
    flash.__doc__ = f"The `State` of the fluid with this handle at {first_name} = a and {second_name} = b."
    return _compile(flash)


state_Tp = _flash("T", "p")
state_Tv = _flash("T", "v")
state_Trho = _flash("T", "rho")
state_Ts = _flash("T", "s")
state_TQ = _flash("T", "Q")
state_pQ = _flash("p", "Q")
state_ph = _flash("p", "h")
state_ps = _flash("p", "s")
state_pv = _flash("p", "v")
state_prho = _flash("p", "rho")
state_hs = _flash("h", "s")
state_uv = _flash("u", "v")
state_urho = _flash("u", "rho")


@_compile
def derived(handle: _Any, state: State) -> Derived:
    """Heat capacities, speed of sound and transport properties of a state of the same fluid."""
    f, phase = _record_of(handle), float(state.phase)
    cp, cv, gamma, gamma_s, a = _derived(f, state.T, state.p, state.v, state.Q, phase)
    mu = k = _np.nan
    if f.transport_constants:
        mu, k = _transport(f, state.T, state.v, state.Q, phase)
    return Derived(cp, cv, gamma, gamma_s, a, mu, k, mu * cp / k)
