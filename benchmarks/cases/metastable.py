"""An imposed phase at metastable states, against the same pair at stable states of that phase."""

from functools import partial
from typing import Any

import numpy as np

from ..regions import random_states
from ..timing import Comparison, Work, sides
from ..workloads import COUNT, HELMHOLTZ, fluid_of

_REGIONS = {"gas": "vapour", "liquid": "liquid"}


def _metastable_states(label: str, phase: str) -> dict[str, Any]:
    """Supersaturated vapour or superheated liquid, up to 0.1 Tc past saturation, wherever that exists."""
    fluid, rng = fluid_of(label), np.random.default_rng(1)
    T_saturated = rng.uniform(max(fluid.T_min, 0.6 * fluid.T_critical), 0.97 * fluid.T_critical, 8 * COUNT)
    p = fluid.props("p", T=T_saturated, Q=0.0)
    T = T_saturated + (-0.1 if phase == "gas" else 0.1) * fluid.T_critical * rng.random(p.size)
    state = fluid.state(T=T, p=p, phase=phase, errors="nan")
    return {name: getattr(state, name)[state.status == 0][:COUNT] for name in "Tpvhs"}


def _work(label: str, phase: str, pair: str, is_imposed: bool) -> Work:
    fluid = fluid_of(label)
    states = _metastable_states(label, phase) if is_imposed else random_states(fluid, _REGIONS[phase], COUNT)
    outputs, inputs = tuple(name for name in "Tpv" if name not in pair), {name: states[name] for name in pair}
    return Work(partial(fluid.props, outputs, phase=phase if is_imposed else None, **inputs), states["T"].size)


COMPARISONS = [
    Comparison(
        f"metastable {phase} ({','.join(pair)}) {label} : our stable {phase}",
        sides(partial(_work, label, phase, pair, True), partial(_work, label, phase, pair, False)),
        family=f"metastable {phase} ({','.join(pair)}) : our stable {phase}",
    )
    for phase in _REGIONS
    for pair in ("Tp", "Tv", "ph", "ps")
    for label in HELMHOLTZ
]
