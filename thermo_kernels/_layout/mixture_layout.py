"""Filling in the `MixtureRecord` of a set of components."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._loading.blends.binary_parameters import Component
from .._loading.blends.blend_range import hottest_plausible
from .._mixtures.records import ComponentRecord, MixtureRecord, ReducingPair, ReducingRecord
from .._models.helmholtz import sum_of_terms
from .._models.jet import reduced_variables
from .._models.mixture import Mixture, Reducing
from .._models.terms import Term
from .._simd.structs import Memory, dtype_of

_WATER = "Water"
_TRIPLE_POINTS = {_WATER: 273.16, "HeavyWater": 276.969, "CarbonDioxide": 216.592}  # K
_POLAR = {_WATER, "HeavyWater", "ammonia", "Methanol", "Ethanol", "Acetone", "HydrogenChloride", "SulfurDioxide"}
"""Two of these may attract each other far more than an ideal solution's components do."""
_ONSET_TAU, _ONSET_DELTA = np.linspace(1, 1.2, 81), np.linspace(0.6, 1.5, 16)
_HOTTEST = 6000.0  # K
_FAR_BELOW_TRIPLE = 0.8


def may_form_second_liquid(components: Sequence[Component]) -> bool:
    """Whether a component could form a phase of its own outside the envelope of liquid and vapour."""
    return any(component.model.info.name in {"Helium", *_POLAR} for component in components)


def _acentric_factor(component: Component) -> float:
    """From the vapour pressure at 0.7 Tc. Below the triple point, ln p is taken as straight in 1/T."""
    model = component.model
    Tc, pc = model.info.T_critical, model.info.p_critical
    T = max(0.7 * Tc, model.boundary.T_min)
    return -math.log10(model.dew_pressure(T) / pc) * (1 / 0.7 - 1) / (Tc / T - 1) - 1


def _component_fields(component: Component) -> dict[str, Any]:
    info = component.model.info
    T_plausible = hottest_plausible(component.model.equation, [component], _HOTTEST)
    T_cold = _FAR_BELOW_TRIPLE * component.model.boundary.T_min
    return {
        **{name: getattr(info, name) for name in ("molar_mass", "T_critical", "p_critical", "T_min", "T_max", "p_max")},
        "log_p_critical": math.log(info.p_critical),
        "acentric": _acentric_factor(component),
        "T_plausible": T_plausible,
        "T_far_below_triple": T_cold,
        "T_freezing": _TRIPLE_POINTS.get(info.name, T_cold),
    }


def _loop_delays(mixture: Mixture) -> list[float]:
    """For each departure function, find the lowest tau at which an isotherm of its pair's equimolar mixture falls."""
    tau, delta = reduced_variables(_ONSET_TAU[:, None], _ONSET_DELTA, (2, 0))

    def stiffening(terms: Sequence[Term]) -> Any:
        ar = sum_of_terms(terms, tau, delta)
        return ar[1, 0] + ar[2, 0]

    of_pure, delays = functools.cache(lambda i: stiffening(mixture.equations[i].residual)), []
    for i, j, terms in mixture.departures:
        falls = (1 + (of_pure(i) + of_pure(j)) / 2 + stiffening(terms) / 4).min(axis=1) < 0
        delays.append(4 * (_ONSET_TAU[falls].min(initial=_ONSET_TAU[-1]) - 1))
    return delays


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
        loop_delays=memory.copy(np.array(_loop_delays(mixture))),
        water=names.index(_WATER) if _WATER in names else -1,
        has_attraction=len(_POLAR.intersection(names)) > 1,
    )
    _set_reducing(m.T_reducing, mixture.T_reducing, memory)
    _set_reducing(m.v_reducing, mixture.v_reducing, memory)
    return m, address
