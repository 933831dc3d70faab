"""Tables IV to VI of Chari (1960)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.state import State
from ..._api.tables import Column, Table, layout
from ..._base.units import Unit, unit_of
from ..._runtime.arrays import Array
from .layout import blocks, gas_values, grid, printed

_UNIT = {name: unit_of(name, "ip") for name in ("p", "v", "rho", "h", "s")} | {"T": Unit("degF", 1 / 1.8, 459.69)}
_ATMOSPHERE = 14.696


def _by_band(psia: Array, upper_ends: list[float], decimals: list[int]) -> Array:
    return np.array(decimals)[np.searchsorted(upper_ends, psia.round(6))]


def _pressures(psia: Array, decimals: Any, gauge_decimals: Any) -> list[Column]:
    gauge = np.where(psia < _ATMOSPHERE - 1e-9, 29.92 - 2.036 * psia, psia - _ATMOSPHERE)
    in_full = np.where(abs(psia - _ATMOSPHERE) < 1e-9, 3, decimals)
    return [
        printed("p", Unit("psia"), psia, in_full),
        printed("gauge", Unit("inHg vacuum or psig"), gauge, gauge_decimals),
    ]


def _saturated(ends: State, v_g_decimals: Any, rho_g_decimals: Any) -> list[Column]:
    rows = [
        ("v_f", "v", ends.v[0], 6),
        ("v_g", "v", ends.v[1], v_g_decimals),
        ("rho_f", "rho", ends.rho[0], 3),
        ("rho_g", "rho", ends.rho[1], rho_g_decimals),
        ("h_f", "h", ends.h[0], 4),
        ("h_fg", "h", ends.h[1] - ends.h[0], 3),
        ("h_g", "h", ends.h[1], 4),
        ("s_f", "s", ends.s[0], 4),
        ("s_g", "s", ends.s[1], 4),
    ]
    return [printed(name, _UNIT[quantity], values, decimals) for name, quantity, values, decimals in rows]


def saturation_by_T(fluid: Fluid) -> Table:
    ends = fluid.state(T=np.r_[_UNIT["T"].to_SI(grid("-270:-51:1")), fluid.T_critical], Q=[[0.0], [1.0]], errors="nan")
    psia = _UNIT["p"].from_SI(ends.p[1])
    decimals = _by_band(psia, [1, 10, 115], [5, 4, 3, 2])
    columns = [printed("T", _UNIT["T"], ends.T[1], 0), *_pressures(psia, decimals, decimals)]
    return Table(
        "Saturated R14, after Chari (1960), Table IV",
        columns + _saturated(ends, 5, _by_band(psia, [1, 14.7], [6, 5, 4])),
    )


def saturation_by_p(fluid: Fluid) -> Table:
    psia = grid(
        "0.22:0.6:0.02, 0.6:1.5:0.05, 1.5:4:0.1, 4:10:0.2, 10:30:0.5, 14.696, 30:100:1, 100:300:2, 300:540:5, 543.16"
    )
    ends, bands = fluid.state(p=_UNIT["p"].to_SI(psia), Q=[[0.0], [1.0]], errors="nan"), [1, 9.99, 14.69, 99.9]
    columns = _pressures(psia, _by_band(psia, [9.99, 543], [2, 1, 2]), _by_band(psia, bands, [5, 4, 3, 3, 2]))
    columns.append(printed("T", _UNIT["T"], ends.T[1], 2))
    columns += _saturated(ends, _by_band(psia, bands, [3, 4, 4, 5, 5]), _by_band(psia, bands, [6, 5, 5, 4, 4]))
    return Table("Saturated R14, after Chari (1960), Table V", columns)


def _block_temperatures(psia: float, t_sat: float) -> Array:
    if np.isnan(t_sat):
        return np.arange(-20 if psia <= 2000 else 0 if psia <= 2800 else 160, 701, 20.0)
    return 10 * (np.floor(t_sat / 10) + np.arange(1, 32))


def superheat(fluid: Fluid) -> Table:
    psia = grid(
        "0.2:1.2:0.1, 1.2:2:0.2, 2:10:0.5, 10:40:1, 14.696, 40:100:2, 100:200:5, 200:300:10, 300:540:20, "
        "600:1000:100, 1000:3000:200, 3500, 4000, 5000"
    )
    t_sat = _UNIT["T"].from_SI(fluid.props("T", p=_UNIT["p"].to_SI(psia), Q=1.0, errors="nan"))
    t, psia = blocks(psia, map(_block_temperatures, psia, t_sat))
    T, p = _UNIT["T"].to_SI(t), _UNIT["p"].to_SI(psia)
    heads = [*_pressures(psia, 1, 2), printed("T_sat", _UNIT["T"], fluid.props("T", p=p, Q=1.0, errors="nan"), 2)]
    body = [printed(name, _UNIT[name], x, 4) for name, x in zip("vhs", gas_values(fluid, T, p), strict=True)]
    return Table(
        "Superheated R14, after Chari (1960), Table VI",
        [*heads, printed("T", _UNIT["T"], T, 2), *body],
        ("p", "gauge", "T_sat"),
    )


def superheat_pages(table: Table, width: int) -> Iterator[layout.Panel]:
    """Each pressure has its own temperatures, so a page holds as many as fit."""
    return layout.fitted(layout.blocks(table._columns, table._block_by), width)
