"""States from inside your own `numba.njit` code, `prange` loops included.

    @numba.njit
    def outlet_temperature(handle, p, h):
        return jit.state_ph(handle, p, h).T

    outlet_temperature(fluid.handle, 1e6, 1.6e6)

Units are mass-based SI. Nothing here raises or warns: a bad state is all NaN, and its `status` says why. The functions
also work from plain Python, where `Fluid.state` is more convenient.
"""

from typing import Any as _Any
from typing import NamedTuple as _NamedTuple

from . import humid_air as _humid_air
from ._base.quantities import PAIRS as _PAIRS
from ._runtime import compiled_calls as _calls
from ._runtime import compiled_humid_air as _compiled_humid_air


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


derived = _calls.derived_function(Derived)
property = _calls.property_function()


def humid_air_props(handle: _Any, names: str | tuple[str, ...], **inputs: float) -> _Any:
    """`humid_air.props` for one state in compiled code. `handle` is `humid_air.handle`.

    The names must be written out in the call, and the inputs given by keyword. Every result is a float. Those of a bad
    state are NaN, and its "status" says why.

    Examples
    --------
    >>> import numba
    >>> from thermo_kernels import humid_air, jit
    >>> @numba.njit
    ... def wet_bulb(air, T, RH):
    ...     return jit.humid_air_props(air, "T_wb", T=T, RH=RH, p=101325.0)
    >>> round(wet_bulb(humid_air.handle, 298.15, 0.5), 2)
    291.03
    """
    results = _humid_air.props(names, errors="nan", **inputs)  # type: ignore[arg-type]
    return float(results) if isinstance(names, str) else tuple(map(float, results))


_compiled_humid_air.make_callable_from_numba(humid_air_props)

# `state_Tp`, `state_ph`, `state_rhoh` and so on: one for each pair, and for each with rho in place of v.
_STATES = {
    f"state_{first}{second}": _calls.state_function(State, first, second)
    for pair in _PAIRS
    for first, second in dict.fromkeys([pair, tuple("rho" if name == "v" else name for name in pair)])
}
globals().update(_STATES)

__all__ = ["Derived", "State", "derived", "humid_air_props", "property"]
__all__ += _STATES


def __getattr__(name: str) -> _Any:
    """Its presence tells type checkers that the module has names which they cannot see."""
    raise AttributeError(f"thermo_kernels.jit has no {name!r}; it has {', '.join(__all__)}")
