"""Humid air by ASHRAE's real-gas model (RP-1485), from 130 to 623.15 K and from 10 Pa to 10 MPa.

Give the pressure and two more inputs. W, h, s, v, u, cp and cv are per kilogram of dry air, as on a psychrometric
chart. rho, mu and k are the humid air's. Dry air has h = 0 and s = 0 at 0 degC and 101325 Pa.

>>> from thermo_kernels import humid_air
>>> W, h = humid_air.props(("W", "h"), T=298.15, p=101325.0, RH=0.5)
>>> print(f"{1000 * W:.2f} g/kg, {h / 1000:.1f} kJ/kg")
9.93 g/kg, 50.4 kJ/kg

`humid_air.handle` is what `jit.humid_air_props` takes in compiled code.
"""

from collections.abc import Sequence as _Sequence
from typing import Any as _Any

from numpy.typing import ArrayLike as _ArrayLike

from ._api.evaluation import given_inputs as _given_inputs
from ._api.humid_air import calls as _calls
from ._api.humid_air.state import STORED as _STORED
from ._api.humid_air.state import HumidAirState
from ._base.signatures import hide_annotations as _hide_annotations
from ._runtime.calls import Errors as _Errors
from ._runtime.handle import AirHandle as _AirHandle
from ._runtime.linked_humid_air import INPUTS as _INPUTS

__all__ = ["HumidAirState", "caveats", "pressure_at_altitude", "props", "state"]

caveats = (
    "Below 273.16 K, RH and the dew point are over ice. Weather data give them over liquid water at every T.",
    "Near 0 degC air has two wet bulbs, up to 1.4 K apart. The one over liquid water is given whenever it exists.",
    "The entropy is the report's, and T ds/dT falls short of cp: by 5e-5 in room air, by 2 % in moist air at 1 MPa.",
    "mu and k are estimates by Wilke's rule, from dry air and from water vapour at the air's own temperature.",
)
"""What a user should know about the model."""

_shortcuts = _calls.shortcuts


def props(
    names: str | _Sequence[str],
    *,
    p: _ArrayLike | None = None,
    T: _ArrayLike | None = None,
    RH: _ArrayLike | None = None,
    W: _ArrayLike | None = None,
    T_wb: _ArrayLike | None = None,
    T_dew: _ArrayLike | None = None,
    h: _ArrayLike | None = None,
    s: _ArrayLike | None = None,
    v: _ArrayLike | None = None,
    x_w: _ArrayLike | None = None,
    p_w: _ArrayLike | None = None,
    out: _Any = None,
    errors: _Errors = None,
) -> _Any:
    """The named properties of humid air: one value for a name, and a tuple for several.

    Give `p` and two more inputs. One of those two must be T, RH or the water content, which is any of W, T_dew, x_w
    and p_w. Arrays broadcast. pandas and xarray inputs keep their labels, and dask inputs stay lazy.

    Parameters
    ----------
    names : str or sequence of str
        Any of the inputs below, or u, rho, Z, cp, cv, gamma, gamma_s, a, mu, k, Pr, phase and status.
        `HumidAirState` describes each.
    p, p_w : float or array
        The pressure, and the partial pressure of water, Pa.
    T, T_wb, T_dew : float or array
        The dry bulb, the wet bulb and the dew point, K.
    RH : float or array
        The relative humidity, from 0 to 1. Below 273.16 K it is over ice.
    W, x_w : float or array
        Kilograms of water per kilogram of dry air, and the mole fraction of water.
    h, s, v : float or array
        Per kilogram of dry air: J/kg, J/(kg K) and m3/kg.
    out : array or tuple of arrays, optional
        Where to write the results: float64, or int8 for phase and status.
    errors : {None, "raise", "nan"}
        By default a bad state raises `StateError` for scalars, and is NaN with one `StateWarning` for arrays. Fog is
        refused with the status SUPERSATURATED.

    Returns
    -------
    float, array or tuple
        In SI units.

    Examples
    --------
    >>> from thermo_kernels import humid_air
    >>> T_wb = humid_air.props("T_wb", T=[293.15, 303.15], p=101325.0, RH=0.5)
    >>> print((T_wb - 273.15).round(1))
    [13.8 22. ]
    """
    results = _shortcuts.call(names, out, errors, p, T, RH, W, T_wb, T_dew, h, s, v, x_w, p_w)
    if results is None:
        return _calls.props(
            names, out, errors, **_given_inputs((p, T, RH, W, T_wb, T_dew, h, s, v, x_w, p_w), {}, _INPUTS)
        )
    return results


def state(
    *,
    p: _ArrayLike | None = None,
    T: _ArrayLike | None = None,
    RH: _ArrayLike | None = None,
    W: _ArrayLike | None = None,
    T_wb: _ArrayLike | None = None,
    T_dew: _ArrayLike | None = None,
    h: _ArrayLike | None = None,
    s: _ArrayLike | None = None,
    v: _ArrayLike | None = None,
    x_w: _ArrayLike | None = None,
    p_w: _ArrayLike | None = None,
    errors: _Errors = None,
) -> HumidAirState:
    """The state of humid air, with every property as an attribute.

    Parameters
    ----------
    p, T, RH, W, T_wb, T_dew, h, s, v, x_w, p_w : float or array
        p and two more, as for `props`. They are in Pa, K, fractions from 0 to 1, and per kilogram of dry air.
    errors : {None, "raise", "nan"}
        As for `props`.

    Returns
    -------
    HumidAirState

    Examples
    --------
    >>> from thermo_kernels import humid_air
    >>> air = humid_air.state(p=101325.0, h=50e3, W=0.01)
    >>> print(f"{air.T - 273.15:.1f} degC, RH {air.RH:.0%}, dew point {air.T_dew - 273.15:.1f} degC")
    24.4 degC, RH 52%, dew point 14.0 degC
    """
    given = p, T, RH, W, T_wb, T_dew, h, s, v, x_w, p_w
    # An input comes back as it came, so those that are not always stored are asked for too.
    names = _STORED
    if not (T_wb is None and T_dew is None and s is None and p_w is None):
        names += tuple(name for name in _given_inputs(given, {}, _INPUTS) if name not in _STORED)
    values = _shortcuts.call(names, None, errors, *given)
    if values is None:
        inputs = _given_inputs(given, {}, _INPUTS)
        values = _calls.props(names, None, errors, **_calls.without_labels(inputs))
    return HumidAirState(dict(zip(names, values, strict=True)))


def pressure_at_altitude(altitude: _ArrayLike) -> _Any:
    """The pressure of the standard atmosphere, as ASHRAE's Fundamentals give it.

    Parameters
    ----------
    altitude : float or array
        From -5,000 to 11,000 m. Any other altitude raises a `ValueError`.

    Returns
    -------
    float or array
        In Pa.

    Examples
    --------
    >>> from thermo_kernels import humid_air
    >>> round(humid_air.pressure_at_altitude(1500.0))
    84556
    """
    return _calls.pressure_at_altitude(altitude)


_hide_annotations(*map(globals().get, __all__))


def __getattr__(name: str) -> _Any:
    """`handle` is made when it is first read, because that compiles the kernels."""
    if name != "handle":
        raise AttributeError(f"thermo_kernels.humid_air has no {name!r}; it has handle, {', '.join(__all__)}")
    return globals().setdefault(name, _AirHandle(_calls.linked_air().link_everything()))
