"""Superheat, saturation and isentrope tables of a fluid. `system` names the units in which default grids are round."""

import math
from typing import Any

import numpy as np

from .._base.codes import Phase, Status
from .._base.units import Unit, unit_of
from .._runtime.arrays import Array, values_of
from .substance import limits_of, offers
from .table import Table, si_column

# A liquid is blank by design; any other cause of a blank is the caller's to know about.
_LIQUID_STATUSES = (Status.OK, Status.LIQUID_OUT_OF_RANGE, Status.SOLID)


def _axis(name: str, values: Any) -> Array:
    axis = values_of(name, values)
    if axis.ndim > 1:
        raise ValueError(f"{name} of a table must be a number or a one-dimensional list, not of shape {axis.shape}")
    return np.atleast_1d(axis)


def _round_steps(unit: Unit, low: float, high: float, most: int) -> Array:
    """At most about `most` values, in SI, that are multiples of 1, 2 or 5 times a power of ten in this unit."""
    low, high = unit.from_SI(low), unit.from_SI(high)
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= most)
    return unit.to_SI(np.round(np.arange(math.ceil(low / step - 1e-11), math.floor(high / step) + 1) * step, 10))


def _default_pressures(fluid: Any, system: str) -> Array:
    record = limits_of(fluid)
    low, high = max(record.p_sat_min, fluid.p_critical / 150), min(record.p_dome, fluid.p_max)
    ladder = unit_of("p", system).to_SI(np.outer(10.0 ** np.arange(-2, 9), [1, 2, 5]).ravel())
    return ladder[(ladder >= low) & (ladder <= high)] if high > 3 * low else np.array([low, high])


def _default_temperatures(fluid: Any, p: Array, system: str) -> Array:
    record = limits_of(fluid)
    top = min(record.p_dome, fluid.p_max)
    ends = np.clip([np.nanmin(p, initial=top), np.nanmax(p, initial=0.0)], record.p_sat_min, top)
    low, high = fluid.props("T", p=ends, Q=1.0)
    return _round_steps(unit_of("T", system), min(low, high), min(high + 0.3 * fluid.T_critical, fluid.T_max), 24)


def superheat_table(fluid: Any, T: Any, p: Any, system: str = "si") -> Table:
    p = _default_pressures(fluid, system) if p is None else _axis("p", p)
    T = _default_temperatures(fluid, p, system) if T is None else _axis("T", T)
    *values, phase, status = fluid.props(("v", "h", "s", "phase", "status"), T=T, p=p[:, None], errors="nan")
    unexpected = ~np.isin(status, _LIQUID_STATUSES)
    if unexpected.any():
        fluid.props("v", T=np.where(unexpected, T, np.nan), p=p[:, None])  # for its warning
    gas = (phase == Phase.GAS) | (phase == Phase.SUPERCRITICAL)
    columns = [
        si_column("p", "p", np.repeat(p, T.size)),
        si_column("T_sat", "T", np.repeat(fluid.props("T", p=p, Q=1.0, errors="nan"), T.size)),
        si_column("T", "T", np.tile(T, p.size)),
        *(
            si_column(name, name, np.where(gas, value, np.nan).ravel())
            for name, value in zip("vhs", values, strict=True)
        ),
    ]
    return Table(f"Superheated {fluid.name} ({fluid.model})", columns, ("p", "T_sat"))


def saturation_table(fluid: Any, T: Any, p: Any, system: str = "si") -> Table:
    if T is not None and p is not None:
        raise TypeError("give either T or p")
    if T is None and p is None:
        T = _round_steps(unit_of("T", system), fluid.T_min, limits_of(fluid).T_dome - 0.01, 40)
    given, other, axis = ("T", "p", _axis("T", T)) if p is None else ("p", "T", _axis("p", p))
    ends = fluid.state(**{given: axis[:, None]}, Q=[0.0, 1.0], errors=None)
    columns = [si_column(given, given, axis)]
    if limits_of(fluid).glides:
        columns += [
            si_column(f"{other}_{side}", other, getattr(ends, other)[:, i].copy()) for i, side in enumerate("fg")
        ]
    else:
        columns.append(si_column(other, other, getattr(ends, other)[:, 0].copy()))
    for name in "vhs":
        liquid, vapor = getattr(ends, name).T.copy()
        latent = [si_column("h_fg", name, vapor - liquid)] if name == "h" else []
        columns += [si_column(f"{name}_f", name, liquid), *latent, si_column(f"{name}_g", name, vapor)]
    return Table(f"Saturated {fluid.name} ({fluid.model})", columns)


def isentrope_table(fluid: Any, s: Array | None, T: Array | None, p: Array | None, system: str) -> Table:
    """Talcott's columns along each isentrope. On a default grid, states outside the range are left out."""
    chosen = s is not None and (T is not None or p is not None)
    if s is None:
        low, high = fluid.props(
            "s",
            T=[0.9 * limits_of(fluid).T_dome, min(1.3 * fluid.T_critical, fluid.T_max)],
            p=_default_pressures(fluid, system)[[1, 0]],
        )
        s = _round_steps(unit_of("s", system), low - (high - low) / 2, high, 6)
    if T is None and p is None:
        T = _round_steps(unit_of("T", system), fluid.T_min, min(1.6 * fluid.T_critical, fluid.T_max), 45)
    states = fluid.isentrope(s, T=T, p=p, errors=None if chosen else "nan")
    keep = np.ravel(chosen | ((states.status == 0) & (states.p >= limits_of(fluid).p_sat_min)))
    names = [
        "T",
        "v",
        "p",
        "h",
        "a",
        "cp",
        "gamma",
        "gamma_s",
        "Z",
        *(["mu", "k", "Pr"] * offers(fluid, "mu")),
        "Q",
    ]
    values: dict[str, Any] = (
        {"s": s[:, None]} | {name: getattr(states, name) for name in names} | ({"T": T} if p is None else {"p": p})
    )
    columns = [
        si_column(name, name, np.broadcast_to(value, states.shape).ravel()[keep]) for name, value in values.items()
    ]
    return Table(f"Isentropes of {fluid.name} ({fluid.model})", columns, ("s",))
