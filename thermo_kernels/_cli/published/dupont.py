"""Tables 1 and 2 of DuPont (2004)."""

import itertools
from collections.abc import Iterator

import numpy as np

from ..._api.fluid import Fluid
from ..._api.tables import Table, layout
from ..._base.units import unit_of
from .layout import blocks, gas_values, grid, printed

_UNIT = {name: unit_of(name, "metric") for name in ("T", "p", "v", "rho", "h", "s")}
_ACROSS, _DOWN = 4, 31  # pressures and temperatures on a page
_DECIMALS = {"v": 4, "h": 1, "s": 4}


def saturation(fluid: Fluid) -> Table:
    T = _UNIT["T"].to_SI(grid("-110:10:1"))
    liquid, vapor = fluid.state(T=T, Q=0.0), fluid.state(T=T, Q=1.0)
    columns = [printed("T", _UNIT["T"], T, 0)]
    for name, places in (("p", (1, 1)), ("v", (4, 4)), ("rho", (1, 3)), ("h", (1, 1)), ("s", (4, 4))):
        columns.append(printed(f"{name}_f", _UNIT[name], getattr(liquid, name), places[0]))
        if name == "h":
            columns.append(printed("h_fg", _UNIT["h"], vapor.h - liquid.h, 1))
        columns.append(printed(f"{name}_g", _UNIT[name], getattr(vapor, name), places[1]))
    return Table("Saturated R508B, after DuPont (2004), Table 1", columns)


def superheat(fluid: Fluid) -> Table:
    pressures = _UNIT["p"].to_SI(grid("10:400:10, 101.325, 425:750:25, 800:1000:50, 1100:2000:100, 2200:3800:200"))
    # A page starts above the dew point of its lowest pressure.
    dew = _UNIT["T"].from_SI(fluid.props("T", p=pressures[np.arange(len(pressures)) // _ACROSS * _ACROSS], Q=1.0))
    T, p = blocks(pressures, (_UNIT["T"].to_SI(5 * (np.floor(t / 5) + np.arange(1, _DOWN + 1))) for t in dew))
    vapor = fluid.state(p=p, Q=1.0)
    heads = [printed("p", _UNIT["p"], p, np.where(abs(p - 101325) < 1, 3, 1)), printed("T_dew", _UNIT["T"], vapor.T, 2)]
    heads += [printed(f"{name}_g", _UNIT[name], getattr(vapor, name), places) for name, places in _DECIMALS.items()]
    body = [
        printed(name, _UNIT[name], x, _DECIMALS[name]) for name, x in zip("vhs", gas_values(fluid, T, p), strict=True)
    ]
    columns = [*heads, printed("T", _UNIT["T"], T, 0), *body]
    return Table("Superheated R508B, after DuPont (2004), Table 2", columns, [column.name for column in heads])


def _as_printed(strip: layout.Strip) -> layout.Strip:
    saturated, *cells = strip.cells
    return strip._replace(cells=[f"({saturated})", *(f"{cell or '-'} " for cell in cells)])


def superheat_pages(table: Table, width: int) -> Iterator[layout.Panel]:
    """Four pressures across with T at both ends, the saturated vapour in parentheses, and a dash for a liquid."""
    dew = [column for column in table._columns if column.name.endswith("_g")]
    rest = [column for column in table._columns if not column.name.endswith("_g")]
    groups = layout.blocks(rest, ("p", "T_dew"), [column.part(slice(None, None, _DOWN)) for column in dew])
    while page := list(itertools.islice(groups, _ACROSS)):
        axis, *pressures = layout.abreast(page)
        yield [axis, *(group._replace(strips=list(map(_as_printed, group.strips))) for group in pressures), axis]
