"""What the published layouts share."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.tables import Column
from ..._base.codes import Phase
from ..._base.units import Unit
from ..._runtime.arrays import Array
from ..values import parse_values


def grid(text: str) -> Array:
    """Numbers and START:STOP:STEP ranges, sorted."""
    return np.unique(parse_values("", text).round(9))


def printed(name: str, unit: Unit, values: Any, decimals: Any) -> Column:
    """A column of SI values in the source's unit, with a number of decimals for all or for each."""
    shown = unit.from_SI(np.asarray(values, float))
    places = np.broadcast_to(decimals, shown.shape).tolist()
    cells = [
        "" if math.isnan(x) else f"{round(x, n) + 0.0:.{max(n, 0)}f}"
        for x, n in zip(shown.tolist(), places, strict=True)
    ]
    return Column(name, unit.label, shown, cells=cells)


def blocks(pressures: Array, temperatures: Iterable[Array]) -> tuple[Array, Array]:
    """Rows of T and p, from each pressure's own temperatures."""
    rows = list(temperatures)
    return np.concatenate(rows), np.repeat(pressures, [len(T) for T in rows])


def gas_values(fluid: Fluid, T: Array, p: Array) -> list[Array]:
    """v, h and s, blank where the fluid is not a gas."""
    *values, phase = fluid.props(("v", "h", "s", "phase"), T=T, p=p, errors="nan")
    return [np.where((phase == Phase.GAS) | (phase == Phase.SUPERCRITICAL), value, np.nan) for value in values]
