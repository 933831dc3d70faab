"""The pressure-temperature card of one or more refrigerants."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.codes import Status
from ..._base.errors import StateError
from ..._base.units import ATMOSPHERE, Unit
from ..._base.wording import span
from ..._runtime.arrays import Array
from ..substance import limits_of
from . import grids
from .column import Column, si_column
from .grids import UnitOf
from .subject import Subject, label_of, substance
from .table import Table

_COLDEST_EVAPORATOR, _HOTTEST_CONDENSER = 223.15, 343.15  # K; the range of most printed cards
_LEAST_LIFT = 50.0  # K; the card of a fluid with a high boiling point goes this far above it
_MOST_TEMPERATURES = 45
_MOST_PRESSURES_IN_A_BAND = 25
_BAND_EDGES = (1 / 16, 1 / 4, 1.0)  # as shares of the highest pressure; a lower band has finer steps
_GAUGE_RESOLUTION = 1000.0  # Pa; about what a service gauge shows
_RESOLVED_SHARE = 0.05  # a pressure that is too low for such a gauge is still shown to this share of itself


def _service_range(fluid: Subject) -> tuple[float, float]:
    """-50 to 70 degC, widened to include the normal boiling point, and then cut to the fluid's saturation range."""
    T_boiling = fluid.props("T", p=[ATMOSPHERE], Q=1.0, errors="nan")[0]
    low, high = np.fmin(_COLDEST_EVAPORATOR, T_boiling), np.fmax(_HOTTEST_CONDENSER, T_boiling + _LEAST_LIFT)
    top = min(high, limits_of(substance(fluid)).T_dome)
    return (max(low, fluid.T_min) if low < top else fluid.T_min), top


def _pressure_range(fluid: Subject, T: Array) -> tuple[float, float]:
    """The lowest and the highest saturation pressure at two temperatures. The dome's end replaces a NaN."""
    (cold, warm), limits = fluid.props("p", T=T[:, None], Q=[0.0, 1.0], errors="nan"), limits_of(substance(fluid))
    low, high = np.fmin(*cold), np.fmax(*warm)
    return (limits.p_sat_min if np.isnan(low) else low), (limits.p_dome if np.isnan(warm).any() else high)


def _default_axis(fluids: Sequence[Subject], by: str, unit: Unit) -> Array:
    """Round values that cover the service range of every fluid."""
    ranges = np.array([_service_range(fluid) for fluid in fluids])
    if by == "T":
        return grids.round_steps(unit, ranges.min(), ranges.max(), _MOST_TEMPERATURES)
    ends = np.array([_pressure_range(fluid, T) for fluid, T in zip(fluids, ranges, strict=True)])
    low, high = ends.min(), ends.max()
    edges = [low, *(share * high for share in _BAND_EDGES if share * high > 2 * low or share == 1)]
    bands = [grids.round_steps(unit, *band, _MOST_PRESSURES_IN_A_BAND) for band in itertools.pairwise(edges)]
    return np.unique(np.concatenate(bands))


def _decimals(column: Column, unit: Unit) -> int:
    """Temperatures are read to a tenth of a degree, and pressures as finely as a gauge shows them."""
    if column.quantity != "p":
        return 1
    resolution = min(_GAUGE_RESOLUTION, _RESOLVED_SHARE * np.nanmin(column.values, initial=math.inf))
    return max(math.ceil(math.log10(abs(unit.scale) / resolution) - 1e-9), 0)


def _columns_of(fluid: Subject, by: str, axis: Array) -> list[Column]:
    """The saturation pressure or temperature; or for a blend that glides, the bubble point, dew point and glide."""
    other = "p" if by == "T" else "T"
    limits = limits_of(substance(fluid))
    (bubble, dew), status = fluid.props((other, "status"), **{by: axis}, Q=[[0.0], [1.0]], errors="nan")
    if np.isnan(bubble).all() and np.isnan(dew).all():
        ends = (fluid.T_min, limits.T_dome) if by == "T" else (limits.p_sat_min, limits.p_dome)
        message = f"{label_of(fluid)} is saturated in no row of the card. Choose {by} from {span(by, *ends)}."
        raise StateError(message, Status(status[1, 0]))
    if not limits.glides:
        return [si_column(f"{other}_sat", other, dew)]
    glide = dew - bubble if by == "p" else axis - fluid.props("T", p=dew, Q=0.0, errors="nan")
    return [
        si_column(f"{other}_bubble", other, bubble),
        si_column(f"{other}_dew", other, dew),
        si_column("glide", "superheat", glide),  # which has the units of a temperature difference
    ]


def card(fluids: Sequence[Subject], T: Any, p: Any, by: str | None, unit_of: UnitOf) -> Table:
    """The card in SI units. Its default rows are round, and its decimals suit, in the units that `unit_of` gives."""
    if by not in (None, "T", "p"):
        raise ValueError(f"by must be 'T' or 'p', not {by!r}")
    if (T is not None and (p is not None or by == "p")) or (p is not None and by == "T"):
        raise TypeError("a card is either by T or by p")
    by, given = ("p", p) if by == "p" or p is not None else ("T", T)
    axis = _default_axis(fluids, by, unit_of(by)) if given is None else grids.axis(by, given)
    names = [fluid.name for fluid in fluids]
    columns = [si_column(by, by, axis)]
    for fluid in fluids:
        group = fluid.name if names.count(fluid.name) == 1 else label_of(fluid)
        for column in _columns_of(fluid, by, axis):
            name = f"{group} {column.name}" if len(fluids) > 1 else column.name
            columns.append(
                column._replace(name=name, decimals=_decimals(column, unit_of(column.quantity)), group=group)
            )
    notes = []
    if any(column.quantity == "superheat" for column in columns):
        at = ". The glide is that at the dew pressure" * (by == "T")
        notes.append(f"Use the dew point for superheat, and the bubble point for subcooling{at}")
    if any(np.isnan(column.values).any() for column in columns):
        notes.append("A blank lies outside the model's range of saturation")
    return Table(f"Pressure-temperature card of {', '.join(map(label_of, fluids))}", columns, _notes=notes)
