"""The fastest ways to ask CoolProp for the states that are timed. A label's model does not matter: it has only one."""

import functools
import importlib
from typing import Any

import numpy as np

from .regions import States, random_states
from .timing import Work
from .workloads import COUNT, fluid_of


def coolprop() -> Any:
    """Imported on first use, because that takes seconds, and many rows do without."""
    return importlib.import_module("CoolProp.CoolProp")


def coolprop_name(label: str) -> str:
    return label.partition(" ")[0]


@functools.cache
def _tables(backend: str, name: str) -> Any:
    return coolprop().AbstractState(f"{backend}&HEOS", name)


def coolprop_states(label: str, region: str, count: int) -> States:
    """The same kind of states, on CoolProp's own equation and reference state."""
    return random_states(fluid_of(coolprop_name(label)), region, count)


def _inputs(pair: str, states: States) -> tuple[int, Any, Any]:
    kind, a, b = {"Tp": ("PT", "p", "T"), "ph": ("HmassP", "h", "p"), "ps": ("PSmass", "p", "s")}[pair]
    return getattr(coolprop(), f"{kind}_INPUTS"), states[a], states[b]


def fast_evaluate(label: str, backend: str, pair: str, region: str, count: int = COUNT) -> Work:
    """CoolProp's batch call on lookup tables. BICUBIC takes molar values only, which are converted beforehand."""
    CP, state = coolprop(), _tables(backend, coolprop_name(label))
    kind, a, b = _inputs(pair, coolprop_states(label, region, count))
    keys = [CP.iDmass, CP.iHmass, CP.iSmass] if pair == "Tp" else [CP.iT]
    if backend == "BICUBIC" and pair == "Tp":
        keys = [CP.iDmolar, CP.iHmolar, CP.iSmolar]
    elif backend == "BICUBIC" and pair == "ph":
        kind, a = CP.HmolarP_INPUTS, a * state.molar_mass()
    results, statuses = np.zeros((count, len(keys))), np.zeros(count, np.int32)
    return Work(functools.partial(state.fast_evaluate, kind, a, b, np.array(keys, np.int32), results, statuses), count)


def update_loop(label: str, backend: str, pair: str, region: str, count: int, transport: bool = False) -> Work:
    """One reused state object. For the exact equation the phase is imposed, which is its fastest call."""
    CP = coolprop()
    if backend == "HEOS":
        state = CP.AbstractState(backend, coolprop_name(label))
        state.specify_phase(CP.iphase_gas if region == "vapour" else CP.iphase_liquid)
    else:
        state = _tables(backend, coolprop_name(label))
    kind, a, b = _inputs(pair, coolprop_states(label, region, count))
    inputs = list(zip(a.tolist(), b.tolist(), strict=True))
    update, rho, h, s, T = state.update, state.rhomass, state.hmass, state.smass, state.T
    cp, mu, k = state.cpmass, state.viscosity, state.conductivity

    def forward() -> None:
        for x, y in inputs:
            update(kind, x, y)
            rho(), h(), s()

    def with_transport() -> None:
        for x, y in inputs:
            try:
                update(kind, x, y)
                rho(), cp(), mu(), k()
            except ValueError:  # its corresponding-states solver fails in thin gas
                pass

    def inverse() -> None:
        for x, y in inputs:
            update(kind, x, y)
            T()

    return Work(with_transport if transport else forward if pair == "Tp" else inverse, count)
