"""Tables of coolants and of humid air. Default grids are round in the units that `unit_of` gives."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.wording import amount
from ..._runtime.arrays import Array
from ..coolants.coolant import Coolant
from ..humid_air import calls as humid_air
from ..substance import offers
from . import grids
from .builders import TRANSPORT, Props, chosen_names
from .column import si_column, si_columns
from .grids import UnitOf
from .table import Table

_MOST_ROWS = 32
_DRY_BULBS = (263.15, 323.16)  # K; a little more than a chart for normal temperatures
_SATURATED_AIR = (213.15, 363.16)  # K; the range of table 2 in the first chapter of ASHRAE's Fundamentals
_HUMIDITIES = np.arange(1, 11) / 10
_ALSO_OF_DRY_AIR = ("v", "h", "s", "u")


def usual_of(coolant: Coolant) -> list[str]:
    """The properties that a heat exchanger needs, as far as the coolant has them."""
    return ["rho", "cp", "h", *(name for name in TRANSPORT if offers(coolant, name))]


def _evaluated(props: Callable[..., Any], names: list[str], is_chosen: bool, **axes: Any) -> dict[str, Array]:
    """The axes and the properties, with a row for each state of the grid.

    A refused state is blank, with a warning, if the user has chosen the temperatures. Otherwise it is left out.
    """
    inputs = dict(zip(axes, map(np.ravel, np.meshgrid(*axes.values(), indexing="ij")), strict=True))
    *values, status = props((*names, "status"), **inputs, errors="nan")
    if status.all():
        props("v", **{name: x[0] for name, x in inputs.items()})  # for its error
    if is_chosen and status.any():
        props("v", **inputs)  # for its warning
    found = inputs | dict(zip(names, values, strict=True))
    return {name: x[is_chosen | (status == 0)] for name, x in found.items()}


def coolant_table(coolant: Coolant, T: Array | None, p: Array, props: Props, unit_of: UnitOf) -> Table:
    """A block for each pressure. The default rows run from the freezing point for as long as it is liquid."""
    names, rows = chosen_names(props, usual_of(coolant), ("T", "p")), T
    if rows is None:
        steps = grids.round_steps(unit_of("T"), coolant.T_min, coolant.T_max, _MOST_ROWS).clip(max=coolant.T_max)
        rows = np.r_[coolant.T_min, steps[~np.isclose(steps, coolant.T_min)]]
    found = _evaluated(coolant.props, names, T is not None, p=p, T=rows)
    boils = T is None and len(found["T"]) < p.size * rows.size
    notes = ["The rows end where it boils. A higher pressure gives more of them"] * boils
    return Table(title_of(coolant), si_columns(found), ("p",), notes)


def title_of(coolant: Coolant) -> str:
    """Its name, with the basis of its fraction and its freezing point."""
    title = coolant.name + f" by {coolant.basis}" * bool(coolant.basis) + f" ({coolant.description})"
    if math.isnan(coolant.T_freeze):
        return f"{title}; its freezing point is not known, and its data start at {amount('T', coolant.T_min, 4)}"
    return f"{title}, which freezes at {amount('T', coolant.T_freeze, 4)}"


def psychrometric_table(T: Array | None, RH: Array | None, p: float, props: Props, unit_of: UnitOf) -> Table:
    """Properties over the dry bulb, in a block for each relative humidity."""
    names = chosen_names(props, ("W",), ("T", "RH", "p"))
    rows = grids.round_steps(unit_of("T"), *_DRY_BULBS, _MOST_ROWS) if T is None else T
    found = _evaluated(humid_air.props, names, T is not None, p=p, RH=_HUMIDITIES if RH is None else RH, T=rows)
    return Table("Humid air", si_columns(found), ("RH",))


def saturated_air_table(T: Array | None, p: float, props: Props, unit_of: UnitOf) -> Table:
    """Saturated air beside dry air, with the subscripts of ASHRAE's Fundamentals."""
    names = chosen_names(props, ("W", "v", "h", "s", "p_w"), ("T", "RH", "p"))
    rows = grids.round_steps(unit_of("T"), *_SATURATED_AIR, _MOST_ROWS) if T is None else T
    found = _evaluated(humid_air.props, names, T is not None, p=p, RH=1.0, T=rows)
    columns = si_columns({name: found[name] for name in ("p", "T")})
    for name in names:
        if name in _ALSO_OF_DRY_AIR:
            dry = humid_air.props(name, T=found["T"], p=p, W=0.0, errors="nan")
            columns.append(si_column(f"{name}_da", name, dry))
        columns.append(si_column(f"{name}_s", name, found[name]))
    notes = ["_da is dry air, and _s is saturated air"]
    return Table("Saturated humid air", columns, ("p",), notes)
