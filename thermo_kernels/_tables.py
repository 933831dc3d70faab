"""Superheat and saturation tables of a fluid."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array, gather_inputs
from ._codes import Phase, Status
from ._table import Table, si_column

if TYPE_CHECKING:
    from ._fluid import Fluid

# A liquid is blank by design; any other cause of a blank is the caller's to know about.
_LIQUID_STATUSES = (Status.OK, Status.LIQUID_OUT_OF_RANGE, Status.SOLID)


def _axis(name: str, values: Any) -> Array:
    axis = gather_inputs({name: values}).arrays[0].astype(float)
    if axis.ndim > 1:
        raise ValueError(f"{name} of a table must be a number or a one-dimensional list, not of shape {axis.shape}")
    return np.atleast_1d(axis)


def _round_steps(low: float, high: float, most: int) -> Array:
    """At most about `most` multiples of 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= most)
    return np.round(np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step, 10)


def _default_pressures(fluid: "Fluid") -> Array:
    record = fluid._engine.record
    low, high = max(record.p_sat_min, fluid.p_critical / 150), min(record.p_dome, fluid.p_max)
    ladder = np.outer(10.0 ** np.arange(9), [1, 2, 5]).ravel()
    return ladder[(ladder >= low) & (ladder <= high)] if high > 3 * low else np.array([low, high])


def _default_temperatures(fluid: "Fluid", p: Array) -> Array:
    record = fluid._engine.record
    ends = np.clip(
        [np.nanmin(p, initial=record.p_dome), np.nanmax(p, initial=0.0)],
        record.p_sat_min,
        min(record.p_dome, fluid.p_max),
    )
    low, high = fluid.props("T", p=ends, Q=1.0)
    return _round_steps(min(low, high), min(high + 0.3 * fluid.T_critical, fluid.T_max), 16)


def superheat_table(fluid: "Fluid", T: Any, p: Any) -> Table:
    p = _default_pressures(fluid) if p is None else _axis("p", p)
    T = _default_temperatures(fluid, p) if T is None else _axis("T", T)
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


def saturation_table(fluid: "Fluid", T: Any, p: Any) -> Table:
    if T is not None and p is not None:
        raise TypeError("give either T or p")
    if T is None and p is None:
        T = _round_steps(fluid.T_min, fluid._model.T_dome - 0.01, 40)
    given, other, axis = ("T", "p", _axis("T", T)) if p is None else ("p", "T", _axis("p", p))
    ends = fluid.state(**{given: axis[:, None]}, Q=[0.0, 1.0], errors=None)
    columns = [si_column(given, given, axis)]
    if fluid._model.is_blend:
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
