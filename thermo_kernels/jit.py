"""States from inside your own `numba.njit` code, `prange` loops included.

There is a function `state_<pair>` for each pair of inputs, such as `state_Tp` and `state_ph`. `derived` and `property`
give further properties of its result. Each takes a fluid's `handle` first. Pass the handle as an argument of your
function: one compiled function then serves every fluid, and Numba can cache it.

Units are mass-based SI. Nothing here raises or warns: a bad state is all NaN, and its `status` says why. The functions
also work from plain Python, where `Fluid.state` is more convenient.

Examples
--------
>>> import numba
>>> import thermo_kernels as tk
>>> from thermo_kernels import jit
>>> @numba.njit
... def outlet_temperature(handle, p, h):
...     return jit.state_ph(handle, p, h).T
>>> round(outlet_temperature(tk.fluid("R134a").handle, 1e6, 4.5e5), 2)
341.23
"""

from typing import Any as _Any
from typing import NamedTuple as _NamedTuple

from . import humid_air as _humid_air
from ._base.quantities import PAIRS as _PAIRS
from ._base.quantities import QUANTITIES as _QUANTITIES
from ._base.signatures import hide_annotations as _hide_annotations
from ._runtime import compiled_calls as _calls
from ._runtime import compiled_humid_air as _compiled_humid_air


class State(_NamedTuple):
    """What each `state_<pair>` returns. The numbers of a bad state are NaN.

    Attributes
    ----------
    T, p : float
        Temperature in K, and pressure in Pa.
    v, rho : float
        Specific volume in m3/kg, and density in kg/m3.
    h, u, s : float
        Enthalpy and internal energy in J/kg, and entropy in J/(kg K).
    Q : float
        The vapour's share of the mass. It is NaN outside the dome.
    Z : float
        The compressibility factor.
    phase, status : int
        They compare equal to the members of `Phase` and `Status`.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> from thermo_kernels import jit
    >>> handle = tk.fluid("R134a").handle
    >>> state = jit.state_ph(handle, 3e5, 3e5)
    >>> round(state.Q, 3), state.status == tk.Status.OK
    (0.5, True)
    """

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
    """What `derived` returns. A property that the state or the model does not have is NaN.

    Attributes
    ----------
    cp, cv : float
        The heat capacities, J/(kg K).
    gamma, gamma_s : float
        cp/cv, and the isentropic exponent.
    a : float
        The speed of sound, m/s.
    mu, k, Pr : float
        Viscosity in Pa s, thermal conductivity in W/(m K), and the Prandtl number.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> from thermo_kernels import jit
    >>> handle = tk.fluid("R134a").handle
    >>> round(jit.derived(handle, jit.state_ph(handle, 1e6, 4.5e5)).cp)
    1044
    """

    cp: float
    cv: float
    gamma: float
    gamma_s: float
    a: float
    mu: float
    k: float
    Pr: float


_DERIVED_DOC = """The heat capacities, the speed of sound and the transport properties of a state, all at once.

Parameters
----------
handle : Handle
    The `handle` of a fluid or a coolant.
state : State
    A state of that same fluid, from a `state_<pair>`.

Returns
-------
Derived
    cp, cv, gamma, gamma_s, a, mu, k and Pr, in SI units. They are NaN inside the dome.

Examples
--------
>>> import thermo_kernels as tk
>>> from thermo_kernels import jit
>>> handle = tk.fluid("R134a").handle
>>> round(jit.derived(handle, jit.state_ph(handle, 1e6, 4.5e5)).a, 1)  # m/s
155.8
"""
_PROPERTY_DOC = """Any one property or derivative of a state.

Parameters
----------
handle : Handle
    The `handle` of a fluid or a coolant.
state : State
    A state of that same fluid, from a `state_<pair>`.
name : str
    A name that `Fluid.props` takes, such as "superheat" or "drho/dp|h". In compiled code it must be written out in
    the call, and cannot be a variable.

Returns
-------
float
    In SI units. It is NaN if the state or the model has no such property.

Examples
--------
>>> import thermo_kernels as tk
>>> from thermo_kernels import jit
>>> handle = tk.fluid("R134a").handle
>>> round(jit.property(handle, jit.state_ph(handle, 1e6, 4.5e5), "superheat"), 1)  # K
28.7
"""
_STATE_DOC = """The state of a fluid at {first} and {second}.

Parameters
----------
handle : Handle
    The fluid's `handle`.
a : float
    The input {first}. {first_meaning}
b : float
    The input {second}. {second_meaning}

Returns
-------
State
    If there is no such state, its numbers are NaN and its `status` says why.

Examples
--------
>>> import thermo_kernels as tk
>>> from thermo_kernels import jit
>>> r134a = tk.fluid("R134a")
>>> known = r134a.state(T=300.0, {known})
>>> round(jit.state_{first}{second}(r134a.handle, known.{first}, known.{second}).T, 2)
300.0
"""


def _state_doc(first: str, second: str) -> str:
    return _STATE_DOC.format(
        first=first,
        second=second,
        first_meaning=_QUANTITIES[first].doc,
        second_meaning="The vapour's share of the mass, from 0 to 1." if second == "Q" else _QUANTITIES[second].doc,
        known="Q=0.2" if second == "Q" else "p=2e5",
    )


derived = _calls.derived_function(Derived, _DERIVED_DOC)
property = _calls.property_function(_PROPERTY_DOC)


def humid_air_props(handle: _Any, names: str | tuple[str, ...], **inputs: float) -> _Any:
    """`humid_air.props` for one state in compiled code.

    Parameters
    ----------
    handle : AirHandle
        `humid_air.handle`.
    names : str or tuple of str
        The properties. They must be written out in the call, and cannot be variables.
    **inputs : float
        p (Pa) and two more, by keyword, as for `humid_air.props`: for example T (K) and RH (0 to 1).

    Returns
    -------
    float or tuple of float
        In SI units. Those of a bad state are NaN, and its "status" says why.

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
_hide_annotations(humid_air_props)

# `state_Tp`, `state_ph`, `state_rhoh` and so on: one for each pair, and for each with rho in place of v.
_STATES = {
    f"state_{first}{second}": _calls.state_function(State, first, second, _state_doc(first, second))
    for pair in _PAIRS
    for first, second in dict.fromkeys([pair, tuple("rho" if name == "v" else name for name in pair)])
}
globals().update(_STATES)

__all__ = ["Derived", "State", "derived", "humid_air_props", "property"]
__all__ += _STATES


def __getattr__(name: str) -> _Any:
    """Its presence tells type checkers that the module has names which they cannot see."""
    raise AttributeError(f"thermo_kernels.jit has no {name!r}; it has {', '.join(__all__)}")
