"""The two functions of `expansion`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._api.catalog import as_fluid
from .._api.fluid import Fluid
from .._api.messages import describe
from .._api.substance import is_flashed_directly
from .._base.codes import Status
from .._base.wording import either
from .._runtime.calls import Call, Errors, fault_where, first_fault, missing
from ._paths import FrozenPath, Path, RealPath
from ._stations import (
    Expansion,
    Station,
    find_area,
    find_condensation,
    find_mach,
    find_throat,
    scan_for_condensation,
    station_values,
)

_LOWEST = {"pressure_ratio": 1.0, "mach": 0.0, "area_ratio": 1.0}


def _expand(path: Path, T0: Any, p0: Any, stations: dict[str, Any], supersonic: Any, errors: Errors) -> Expansion:
    stations = {name: value for name, value in stations.items() if value is not None}
    if len(stations) > 1:
        raise TypeError(f"give only one of pressure_ratio, mach and area_ratio; got {' and '.join(stations)}")
    if np.asarray(supersonic).dtype != bool:
        raise TypeError(f"supersonic must be True or False, or an array of them, not {supersonic!r:.40}")
    side = {"supersonic": np.asarray(supersonic, float)} if "area_ratio" in stations else {}
    origin, call = Call({"T0": T0, "p0": p0}, errors), Call({"T0": T0, "p0": p0, **stations, **side}, errors)
    T0, p0 = (np.asarray(value, float) for value in origin.inputs.values())
    rest, x_max, at_rest = path.start(T0, p0)

    x_throat, status = find_throat(path, rest, x_max)
    throat = station_values(path, x_throat, rest, None, first_fault(at_rest, status))
    choked_flux = Station(*throat).mass_flux
    condensation = None
    if isinstance(path, RealPath):
        is_direct = is_flashed_directly(path.fluid)
        x, status = scan_for_condensation(path, rest, x_max) if is_direct else find_condensation(path, T0, rest)
        condensation = Station(
            *map(origin.deliver, station_values(path, x, rest, choked_flux, first_fault(at_rest, status)))
        )

    values = throat
    for name in stations:
        target = np.asarray(call.inputs[name], float)
        invalid = fault_where(~(target >= _LOWEST[name]) | np.isinf(target), Status.INVALID_INPUT)
        if name == "pressure_ratio":
            x, status = np.log(target), invalid
        elif name == "mach":
            x, status = find_mach(path, target, rest, x_throat, x_max)
        else:
            x, status = find_area(path, choked_flux / target, np.asarray(supersonic), rest, x_throat, x_max)
            status = first_fault(throat[-1], status)
        values = station_values(path, x, rest, choked_flux, first_fault(missing(call.inputs), at_rest, invalid, status))

    def explain(status: Status, inputs: dict[str, float]) -> str:
        if status in (Status.INVALID_INPUT, Status.MISSING_INPUT):
            rule = either(
                python="T0 and p0 must be positive, pressure_ratio (p0/p) and area_ratio at least 1, "
                "and mach at least 0",
                command="--T0 must be above absolute zero, --p0 above vacuum, --pressure-ratio and --area-ratio at "
                "least 1, and --mach at least 0",
            )
            return f"expansion at {describe(inputs)}: {rule}."
        if status == Status.NO_SOLUTION:
            ratio = either(python="p0/p", command="--pressure-ratio")
            return f"expansion at {describe(inputs)}: the flow skips this station or leaves the range. Give {ratio}."
        return path.explain(status, inputs)

    return Expansion(*call.finish(values, explain), Station(*map(origin.deliver, throat)), condensation)  # type: ignore[call-arg]


def frozen(
    mole_fractions: Mapping[Any, float],
    *,
    T0: Any,
    p0: Any,
    pressure_ratio: Any = None,
    mach: Any = None,
    area_ratio: Any = None,
    supersonic: Any = True,
    errors: Errors = None,
) -> Expansion:
    """Expand a mixture of ideal gases from rest, in steady isentropic flow.

    The heat capacities vary with temperature. The composition does not change, and condensation is ignored.

    Parameters
    ----------
    mole_fractions : mapping
        The mole fraction of each gas, by name or by `Fluid`. They must add up to 1.
    T0, p0 : float or array
        The temperature (K) and pressure (Pa) at rest, as in the chamber before a nozzle.
    pressure_ratio, mach, area_ratio : float or array, optional
        The stations at which you want the flow: by p0/p, by Mach number, or by the area over the throat's. Give at
        most one of these. With none, the station is the throat.
    supersonic : bool or array of bool, optional
        Whether an `area_ratio` lies after the throat (the default) or before it.
    errors : {None, 'raise', 'nan'}, optional
        By default a bad state raises `StateError`, and in an array it is NaN with one `StateWarning`. 'raise' always
        raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    Expansion
        The state and the flow at each station, and at the throat.

    Examples
    --------
    >>> from thermo_kernels import expansion
    >>> flow = expansion.frozen({"argon": 1.0}, T0=600.0, p0=5e5, mach=3.0)
    >>> print(f"{flow.T:.1f} K, p0/p = {flow.pressure_ratio:.1f}, area ratio {flow.area_ratio:.2f}")
    150.0 K, p0/p = 32.0, area ratio 3.00
    """
    stations = {"pressure_ratio": pressure_ratio, "mach": mach, "area_ratio": area_ratio}
    with np.errstate(all="ignore"):
        return _expand(FrozenPath(mole_fractions), T0, p0, stations, supersonic, errors)


def real(
    fluid: Fluid | str,
    *,
    T0: Any,
    p0: Any,
    pressure_ratio: Any = None,
    mach: Any = None,
    area_ratio: Any = None,
    supersonic: Any = True,
    errors: Errors = None,
) -> Expansion:
    """Expand one real fluid from rest, in steady isentropic flow.

    The flow may enter the dome. Its two phases then stay in equilibrium and move at one velocity.

    Parameters
    ----------
    fluid : Fluid or str
        A name stands for its default model.
    T0, p0 : float or array
        The temperature (K) and pressure (Pa) at rest, as in the chamber before a nozzle.
    pressure_ratio, mach, area_ratio : float or array, optional
        The stations at which you want the flow: by p0/p, by Mach number, or by the area over the throat's. Give at
        most one of these. With none, the station is the throat.
    supersonic : bool or array of bool, optional
        Whether an `area_ratio` lies after the throat (the default) or before it.
    errors : {None, 'raise', 'nan'}, optional
        By default a bad state raises `StateError`, and in an array it is NaN with one `StateWarning`. 'raise' always
        raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    Expansion
        The state and the flow at each station, and at the throat.

    Examples
    --------
    >>> from thermo_kernels import expansion
    >>> steam = expansion.real("water", T0=520.0, p0=1e6, area_ratio=2.0)
    >>> print(f"{steam.velocity:.0f} m/s, Q = {steam.Q:.3f}, {steam.choked_mass_flux:.0f} kg/(m2 s) in the throat")
    882 m/s, Q = 0.938, 1389 kg/(m2 s) in the throat
    """
    stations = {"pressure_ratio": pressure_ratio, "mach": mach, "area_ratio": area_ratio}
    with np.errstate(all="ignore"):
        return _expand(RealPath(as_fluid(fluid)), T0, p0, stations, supersonic, errors)
