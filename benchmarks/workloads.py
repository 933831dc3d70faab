"""The states that are timed, and the fastest ways to ask this library and CoolProp for them."""

import functools
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np

import thermo_kernels as tk

from .timing import Work

MILLION = 1_000_000
States = dict[str, Any]


def random_states(fluid: tk.Fluid, region: str, count: int = MILLION) -> States:
    """p log-uniform in 1-20 bar (CO2: 15-60 bar), with 2-100 K of superheat or 2-40 K of subcooling."""
    rng = np.random.default_rng(1)
    low, high = (15e5, 60e5) if fluid.name == "CarbonDioxide" else (1e5, 20e5)
    p = np.exp(rng.uniform(np.log(low), np.log(high), count))
    T = fluid.props("T", p=p, Q=1.0)
    T = (
        T + rng.uniform(2, 100, count)
        if region == "vapour"
        else np.maximum(T - rng.uniform(2, 40, count), fluid.T_min + 3)
    )
    h, s = fluid.props(("h", "s"), T=T, p=p, errors="raise")
    return {"T": T, "p": p, "h": h, "s": s}


def shuffled_states(fluid: tk.Fluid) -> States:
    """A third each of vapour, liquid and two-phase states, in random order."""
    rng = np.random.default_rng(2)
    vapour, liquid = random_states(fluid, "vapour"), random_states(fluid, "liquid")
    wet = fluid.state(p=vapour["p"], Q=rng.random(MILLION))
    which = rng.integers(3, size=MILLION)
    return {name: np.choose(which, [vapour[name], liquid[name], getattr(wet, name)]) for name in "phs"}


def ours(fluid: tk.Fluid, states: States, pair: str, outputs: tuple[str, ...], threads: int = 1) -> Work:
    inputs = {name: states[name] for name in pair}
    shape = np.broadcast(*inputs.values()).shape
    out = tuple(np.zeros(shape) for _ in outputs)

    def call() -> None:
        tk.set_num_threads(threads)
        fluid.props(outputs, **inputs, out=out, errors="raise")
        tk.set_num_threads(1)

    return Work(call, out[0].size)


@functools.cache
def coolprop_state(backend: str, name: str) -> Any:
    return CP.AbstractState(backend, name)


def coolprop_states(name: str, region: str, count: int) -> States:
    """The same kind of states, on CoolProp's own equation and reference state."""
    return random_states(tk.fluid(name, "helmholtz"), region, count)


def fast_evaluate(backend: str, name: str, region: str, pair: str, count: int = MILLION) -> Work:
    """CoolProp's batch call on lookup tables. BICUBIC takes molar values only, which are converted beforehand."""
    state, states = coolprop_state(f"{backend}&HEOS", name), coolprop_states(name, region, count)
    molar = backend == "BICUBIC"
    kind, a, b, keys = {
        "Tp": (
            CP.PT_INPUTS,
            "p",
            "T",
            [CP.iDmolar, CP.iHmolar, CP.iSmolar] if molar else [CP.iDmass, CP.iHmass, CP.iSmass],
        ),
        "ph": (CP.HmolarP_INPUTS if molar else CP.HmassP_INPUTS, "h", "p", [CP.iT]),
        "ps": (CP.PSmass_INPUTS, "p", "s", [CP.iT]),
    }[pair]
    if molar:
        states["h"] = states["h"] * state.molar_mass()
    arguments = (
        kind,
        states[a],
        states[b],
        np.array(keys, np.int32),
        np.zeros((count, len(keys))),
        np.zeros(count, np.int32),
    )
    return Work(lambda: state.fast_evaluate(*arguments), count)


def update_loop(backend: str, name: str, region: str, pair: str, count: int) -> Work:
    """One reused state object. For the exact equation the phase is imposed, which is its fastest call."""
    state, states = CP.AbstractState(backend, name), coolprop_states(name, region, count)
    if backend == "HEOS":
        state.specify_phase(CP.iphase_gas if region == "vapour" else CP.iphase_liquid)
    kind, a, b = {
        "Tp": (CP.PT_INPUTS, "p", "T"),
        "ph": (CP.HmassP_INPUTS, "h", "p"),
        "ps": (CP.PSmass_INPUTS, "p", "s"),
    }[pair]
    inputs = list(zip(states[a].tolist(), states[b].tolist(), strict=True))
    update, rho, h, s, T = state.update, state.rhomass, state.hmass, state.smass, state.T

    def forward() -> None:
        for x, y in inputs:
            update(kind, x, y)
            rho(), h(), s()

    def inverse() -> None:
        for x, y in inputs:
            update(kind, x, y)
            T()

    return Work(forward if pair == "Tp" else inverse, count)
