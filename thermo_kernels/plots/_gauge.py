"""Gauge pressures on a logarithmic scale.

A gauge pressure may be zero or negative, and so has no logarithm. The scale is therefore that of the absolute pressure,
and only its numbers are gauge.
"""

from typing import Any

import numpy as np

from .._base.units import Unit
from .._runtime.arrays import Array

_FINEST_STEP = 1.0  # Pa; near a vacuum, finer steps would need labels of more than six digits
_LEAST_STEP_IN_GAPS = 0.4  # a finer step would squeeze an odd value, such as 142, between 100 and 200
_LOWEST_PRESSURE = 1e-30  # Pa; keeps the logarithm finite where rounding gives a perfect vacuum


def set_pressure_scale(ax: Any, unit: Unit) -> None:
    """Make the y axis logarithmic in the absolute pressure, for data in this unit."""
    if not unit.shift:
        ax.set_yscale("log")
        return

    sign = np.sign(unit.scale)  # a vacuum unit counts downward, and matplotlib needs a rising function

    def logarithm(gauge: Array) -> Array:
        return sign * np.log10(np.maximum(unit.to_SI(gauge), _LOWEST_PRESSURE))

    ax.set_yscale("function", functions=(logarithm, lambda exponent: unit.from_SI(10.0 ** (sign * exponent))))


def round_gauge_pressures(unit: Unit, p_low: float, p_high: float, gap: float) -> Array:
    """Round values in a gauge unit, between two absolute pressures in Pa and at least `gap` decades apart.

    The roundest values are placed first, starting with zero, and less round ones fill the room that is left.
    """
    spread = unit.from_SI(np.geomspace(p_low, p_high, 400))
    decades = 10.0 ** np.arange(np.ceil(np.log10(abs(spread).max())) + 1, -12, -1)
    steps = np.outer(decades, [1, 0.5]).ravel()
    chosen: list[float] = []
    for step in steps[steps * abs(unit.scale) >= _FINEST_STEP]:
        for value in sorted(np.unique(np.round(spread / step)) * step, key=abs):
            p = unit.to_SI(value)
            is_round = step * abs(unit.scale) >= _LEAST_STEP_IN_GAPS * p * (10**gap - 1)
            if is_round and p_low <= p <= p_high and (abs(np.log10(unit.to_SI(np.array(chosen)) / p)) >= gap).all():
                chosen.append(value)
    return np.sort(chosen)
