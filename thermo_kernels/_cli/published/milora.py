"""Tables 9 to 12 of Milora and Combs (1977)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.tables import Column, Table
from ..._api.tables.digits import aligned
from ..._api.tables.layout import Group, Panel, Strip
from ..._base.units import Unit, parse_unit, unit_of
from .layout import blocks, gas_values, grid, printed

_CELSIUS, _KPA = unit_of("T", "metric"), unit_of("p", "metric")
_UNITS = {"v": parse_unit("v", "cm3/g"), "h": unit_of("h", "metric"), "s": unit_of("s", "metric")}
_ACROSS, _DOWN = 11, 13  # temperatures and pressures on a page
_SATURATION_T = {"ammonia": "-20:132:2", "isobutane": "-20:134:2, -11.73"}
_SUPERHEAT_T = {"ammonia": "-50:330:5", "isobutane": "-40:500:10"}
_SUPERHEAT_P = {
    "ammonia": "5, 10, 50, 100, 101.33, 200:900:100, 1000:10000:200, 10100:12000:100, 12200:15000:200, "
    "16000:25000:1000, 26000:50000:2000",
    "isobutane": "5, 50, 100, 101.33, 200:1000:100, 1200:2000:200, 2100:5000:100, 5200:7000:200, 7500:9000:500, "
    "10000:25000:1000",
}


def _four_digits(name: str, unit: Unit, values: Any, tens_from: float = np.inf) -> Column:
    shown = np.array([float(f"{x:.4g}") for x in np.nan_to_num(abs(unit.from_SI(values)))])
    decimals = 3 - np.floor(np.log10(np.where(shown > 0, shown, 1))).astype(int)
    return printed(name, unit, values, np.where(shown >= tens_from, -1, decimals))


def _plain(name: str, unit: Unit, values: Any) -> Column:
    shown = unit.from_SI(values).round(9) + 0.0
    return Column(name, unit.label, shown, cells=[f"{x:g}" for x in shown])


def saturation(fluid: Fluid) -> Table:
    t = grid(_SATURATION_T[fluid.name])
    ends = fluid.state(T=np.r_[_CELSIUS.to_SI(t), fluid.T_critical], Q=[[0.0], [1.0]], errors="nan")
    labels = _CELSIUS.to_SI(np.r_[t, round(_CELSIUS.from_SI(fluid.T_critical), 1)])
    columns = [_plain("T", _CELSIUS, labels), _four_digits("p", _KPA, ends.p[1])]
    for name, unit in _UNITS.items():
        liquid, vapor = getattr(ends, name)
        columns += [
            _four_digits(f"{name}_{side}", unit, x) for side, x in (("f", liquid), ("fg", vapor - liquid), ("g", vapor))
        ]
    return Table(f"Saturated {fluid.name}, after Milora and Combs (1977)", columns)


def superheat(fluid: Fluid) -> Table:
    pressures = _KPA.to_SI(grid(_SUPERHEAT_P[fluid.name]))
    T, p = blocks(pressures, [_CELSIUS.to_SI(grid(_SUPERHEAT_T[fluid.name]))] * len(pressures))
    values = zip(_UNITS.items(), gas_values(fluid, T, p), (1000, np.inf, np.inf), strict=True)
    columns = [
        _plain("p", _KPA, p),
        _plain("T", _CELSIUS, T),
        *(_four_digits(name, unit, x, tens) for (name, unit), x, tens in values),
    ]
    return Table(f"Superheated {fluid.name}, after Milora and Combs (1977)", columns, ("p",))


def superheat_pages(table: Table, width: int) -> Iterator[Panel]:
    """Temperatures across and pressures down, with a line each for v, h and s. Blank pages are left out."""
    count = np.unique(table["p"]).size
    p, T, *cells = (np.array(column.text()).reshape(count, -1) for column in table._columns)
    values = np.stack(cells, axis=1)
    for left in range(0, T.shape[1], _ACROSS):
        for top in range(0, count, _DOWN):
            page = values[top : top + _DOWN, :, left : left + _ACROSS]
            if not (page != "").any():
                continue
            pressures = [cell for value in p[top : top + _DOWN, 0] for cell in (str(value), "", "")]
            names = [column.heading for column in table._columns[2:]] * len(page)
            body = [
                Strip(str(t), _CELSIUS.label, column.tolist())
                for t, column in zip(T[0, left:], page.reshape(len(names), -1).T, strict=False)
            ]
            yield [Group([Strip("p", _KPA.label, aligned(pressures)), Strip("", "", names, False)]), Group(body)]
