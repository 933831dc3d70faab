"""Filling in the `MixtureRecord` of a set of components."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._loading.blends.binary_parameters import Component
from .._loading.blends.blend_range import hottest_plausible
from .._mixtures.records import ComponentRecord, MixtureRecord, ReducingPair, ReducingRecord
from .._models.mixture import Mixture, Reducing
from .._simd.structs import Memory, dtype_of

_WATER = "Water"
_TRIPLE_POINTS = {_WATER: 273.16, "HeavyWater": 276.969, "CarbonDioxide": 216.592}  # K
_KEEP_APART = {_WATER, "HeavyWater", "Helium"}
_POLAR = {_WATER, "HeavyWater", "ammonia", "Methanol", "Ethanol", "Acetone", "HydrogenChloride", "SulfurDioxide"}
"""Two of these may attract each other far more than an ideal solution's components do."""
_HOTTEST = 6000.0  # K


def may_form_second_liquid(components: Sequence[Component]) -> bool:
    """Whether a component could form a phase of its own outside the envelope of liquid and vapour."""
    return any(component.model.info.name in _KEEP_APART | _POLAR for component in components)


def _acentric_factor(component: Component) -> float:
    """From the vapour pressure at 0.7 Tc. Below the triple point, ln p is taken as straight in 1/T."""
    model = component.model
    Tc, pc = model.info.T_critical, model.info.p_critical
    T = max(0.7 * Tc, model.boundary.T_min)
    return -math.log10(model.dew_pressure(T) / pc) * (1 / 0.7 - 1) / (Tc / T - 1) - 1


def _component_fields(component: Component) -> dict[str, Any]:
    info = component.model.info
    T_plausible = hottest_plausible(component.model.equation, [component], _HOTTEST)
    return {
        **{name: getattr(info, name) for name in ("molar_mass", "T_critical", "p_critical", "T_min", "T_max", "p_max")},
        "log_p_critical": math.log(info.p_critical),
        "acentric": _acentric_factor(component),
        "T_plausible": T_plausible,
        "T_freezing": _TRIPLE_POINTS.get(info.name, 0.0),
        "needs_thorough_test": info.name in _KEEP_APART,
    }


def _set_reducing(record: ReducingRecord, reducing: Reducing, memory: Memory) -> None:
    record.pure = memory.copy(np.array(reducing.pure))
    record.pairs = memory.copy(np.array(list(reducing.pairs), dtype_of(ReducingPair)))


def lay_out_mixture(components: Sequence[Component], mixture: Mixture, memory: Memory) -> tuple[MixtureRecord, int]:
    """Make the record, and give it with its address. The addresses of its formulas are still to be filled in."""
    names, kind = [component.model.info.name for component in components], dtype_of(ComponentRecord)
    rows = [
        tuple(fields[name] for name in ComponentRecord.__annotations__) for fields in map(_component_fields, components)
    ]
    m, address = memory.new(
        MixtureRecord,
        size=len(names),
        R=mixture.R,
        components=memory.copy(np.array(rows, kind)),
        departure_count=len(mixture.departures),
        departure_pairs=memory.copy(np.array([(i, j) for i, j, _ in mixture.departures], np.intp)),
        water=names.index(_WATER) if _WATER in names else -1,
        has_attraction=len(_POLAR.intersection(names)) > 1,
    )
    _set_reducing(m.T_reducing, mixture.T_reducing, memory)
    _set_reducing(m.v_reducing, mixture.v_reducing, memory)
    return m, address
