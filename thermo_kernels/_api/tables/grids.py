"""The axes of a table: the caller's, or values that suit the fluid and are round in the unit shown."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.units import Unit
from ..._runtime.arrays import Array, values_of
from ..substance import limits_of
from .subject import Subject, substance

UnitOf = Callable[[str], Unit]


def axis(name: str, values: Any) -> Array:
    found = values_of(name, values)
    if found.ndim > 1:
        raise ValueError(f"{name} of a table must be a number or a one-dimensional list, not of shape {found.shape}")
    if not found.size:
        raise ValueError(f"{name} of a table needs at least one value")
    return np.atleast_1d(found)


def round_steps(unit: Unit, low: float, high: float, most: int) -> Array:
    """At most about `most` values, in SI, that are multiples of 1, 2 or 5 times a power of ten in this unit."""
    low, high = sorted([unit.from_SI(low), unit.from_SI(high)])  # a vacuum gauge counts downward
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= most)
    return unit.to_SI(np.round(np.arange(math.ceil(low / step - 1e-11), math.floor(high / step) + 1) * step, 10))


def top_of_dome(fluid: Subject) -> tuple[float, float]:
    """The critical T and p; or for a blend that has no critical point, those at which its dome ends."""
    limits = limits_of(substance(fluid))
    return (limits.T_dome, limits.p_dome) if math.isnan(fluid.T_critical) else (fluid.T_critical, fluid.p_critical)


def pressures(fluid: Subject, unit_of: UnitOf) -> Array:
    limits, unit = limits_of(substance(fluid)), unit_of("p")
    low, high = max(limits.p_sat_min, top_of_dome(fluid)[1] / 150), min(limits.p_dome, fluid.p_max)
    unit = unit if unit.scale > 0 else Unit("Pa")  # a vacuum gauge has nothing to say above one atmosphere
    rungs = np.outer(10.0 ** np.arange(-7, 9), [1, 2, 5]).ravel()
    # On a gauge, the small rungs would all crowd just above one atmosphere.
    ladder = unit.to_SI(np.r_[0.0, rungs[rungs >= unit.shift / 2]] if unit.shift else rungs)
    ladder = ladder[(ladder >= low) & (ladder <= high)]
    return ladder if high > 3 * low and ladder.size else np.array([low, high])


def superheat_temperatures(fluid: Subject, p: Array, unit_of: UnitOf) -> Array:
    limits = limits_of(substance(fluid))
    top = min(limits.p_dome, fluid.p_max)
    ends = np.clip([np.nanmin(p, initial=top), np.nanmax(p, initial=0.0)], limits.p_sat_min, top)
    T_dew = fluid.props("T", p=ends, Q=1.0, errors="nan")  # a recipe with no fitted dome may lack either
    low, high = np.where(np.isnan(T_dew), [fluid.T_min, limits.T_dome], T_dew)
    return round_steps(unit_of("T"), min(low, high), min(high + 0.3 * top_of_dome(fluid)[0], fluid.T_max), 24)


def saturation_temperatures(fluid: Subject, unit_of: UnitOf) -> Array:
    return round_steps(unit_of("T"), fluid.T_min, limits_of(substance(fluid)).T_dome - 0.01, 40)


def isentrope_temperatures(fluid: Subject, unit_of: UnitOf) -> Array:
    return round_steps(unit_of("T"), fluid.T_min, min(1.6 * top_of_dome(fluid)[0], fluid.T_max), 45)


def entropies(fluid: Subject, unit_of: UnitOf) -> Array:
    T = [0.9 * limits_of(substance(fluid)).T_dome, min(1.3 * top_of_dome(fluid)[0], fluid.T_max)]
    low, high = fluid.props("s", T=T, p=pressures(fluid, unit_of)[:2][::-1])
    return round_steps(unit_of("s"), low - (high - low) / 2, high, 6)
