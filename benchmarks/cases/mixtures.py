"""Mixtures with a different composition in each state, against CoolProp's flash and pyaga8's GERG-2008."""

import contextlib
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import thermo_kernels as tk

from ..timing import Comparison, Work, sides

COUNT, PEER_COUNT = 4096, 24


class Stream(NamedTuple):
    """Mole fractions, each of which varies by a fifth, and the span of T and p."""

    recipe: dict[str, float]
    T: tuple[float, float]
    p_max: float


_PIPELINE = {"Methane": 0.906724, "Nitrogen": 0.031284, "CarbonDioxide": 0.004676, "Ethane": 0.045279}
_PIPELINE |= {"n-Propane": 0.00828, "IsoButane": 0.001037, "n-Butane": 0.001563, "Isopentane": 0.000321}
_PIPELINE |= {"n-Pentane": 0.000443, "n-Hexane": 0.000393}
_LNG = {"Methane": 0.9, "Ethane": 0.06, "n-Propane": 0.02, "n-Butane": 0.01, "Nitrogen": 0.01}
STREAMS = {
    "pipeline gas": Stream(_PIPELINE, (250, 350), 12e6),
    "LNG": Stream(_LNG, (100, 220), 8e6),
    "CO2/N2": Stream({"CarbonDioxide": 0.95, "Nitrogen": 0.05}, (220, 320), 12e6),
    "R32/R1234yf/CO2": Stream({"R32": 0.4, "R1234yf": 0.4, "CarbonDioxide": 0.2}, (230, 380), 8e6),
}
_COLD_PIPELINE = Stream(_PIPELINE, (150, 260), 10e6)
_IN_PYAGA8 = "methane nitrogen carbon_dioxide ethane propane isobutane n_butane isopentane n_pentane hexane"


def _states(label: str, phases: str) -> dict[str, Any]:
    stream = _COLD_PIPELINE if (label, phases) == ("pipeline gas", "two phases") else STREAMS[label]
    rng, size = np.random.default_rng(5), 4 * COUNT
    z = np.array(list(stream.recipe.values())) * rng.uniform(0.8, 1.2, (size, len(stream.recipe)))
    states = {"T": rng.uniform(*stream.T, size), "p": rng.uniform(1e5, stream.p_max, size), "z": z / z.sum(1)[:, None]}
    mixture = tk.mixture(list(stream.recipe))
    phase, states["h"] = mixture.props(
        ("phase", "h"), T=states["T"], p=states["p"], mole_fractions=states["z"], errors="nan"
    )
    rows = np.flatnonzero((phase != tk.Phase.UNKNOWN) & ((phase == tk.Phase.TWO_PHASE) == (phases == "two phases")))
    return {name: values[rows[:COUNT]] for name, values in states.items()}


def _ours(label: str, pair: str, phases: str) -> Work:
    states, mixture = _states(label, phases), tk.mixture(list(STREAMS[label].recipe))
    inputs, output = {name: states[name] for name in pair}, "rho" if pair == "Tp" else "T"
    return Work(partial(mixture.props, output, **inputs, mole_fractions=states["z"], errors="raise"), states["p"].size)


def _coolprop(label: str, pair: str, phases: str) -> Work:
    import CoolProp

    states, state = _states(label, phases), CoolProp.AbstractState("HEOS", "&".join(STREAMS[label].recipe))
    code, names = (CoolProp.PT_INPUTS, "pT") if pair == "Tp" else (CoolProp.HmassP_INPUTS, "hp")
    rows = list(zip(*(states[name][:PEER_COUNT].tolist() for name in (*names, "z")), strict=True))

    def loop() -> None:
        for first, second, z in rows:
            state.set_mole_fractions(z)
            with contextlib.suppress(ValueError):
                state.update(code, first, second)

    return Work(loop, len(rows))


def _gerg_gas() -> Work:
    states, gas = _states("pipeline gas", "one phase"), tk.mixture(list(_PIPELINE), "gerg2008")
    T, p, z = (np.concatenate([states[name]] * 5) for name in "Tpz")
    return Work(partial(gas.props, "rho", T=T, p=p, mole_fractions=z, phase="gas"), T.size)


def _ten_million() -> Work:
    states, gas = _states("pipeline gas", "one phase"), tk.mixture(list(_PIPELINE), "gerg2008")
    T, out = np.linspace(300, 350, 2500)[:, None], np.zeros((2500, COUNT))
    return Work(partial(gas.props, "rho", T=T, p=states["p"] / 10, mole_fractions=states["z"], out=out), out.size)


def _gerg_blend() -> Work:
    states, gas = _states("pipeline gas", "one phase"), tk.blend(_PIPELINE, "mole", model="gerg2008")
    return Work(partial(gas.props, "rho", T=np.tile(states["T"], 5), p=np.tile(states["p"], 5)), 5 * states["T"].size)


def _pyaga8(varies: bool) -> Work:
    import pyaga8

    states, gas, rows = _states("pipeline gas", "one phase"), pyaga8.Gerg2008(), []
    for T, p, z in zip(*(states[name][:1000].tolist() for name in "Tpz"), strict=True):
        composition = pyaga8.Composition()
        for name, fraction in zip(_IN_PYAGA8.split(), z, strict=True):
            setattr(composition, name, fraction)
        rows.append((T, p / 1000, composition))
    gas.set_composition(rows[0][2])

    def loop() -> None:
        for gas.temperature, gas.pressure, composition in rows:
            if varies:
                gas.set_composition(composition)
            gas.calc_density(0)

    return Work(loop, len(rows))


COMPARISONS = [
    Comparison("mixture of ten million states", sides(_ten_million), option="large", rounds=1),
    *(
        Comparison(
            f"mixture ({pair[0]},{pair[1]}) {label} {phases} : CoolProp update",
            sides(partial(_ours, label, pair, phases), partial(_coolprop, label, pair, phases)),
            rounds=5,
            family=f"mixture ({pair[0]},{pair[1]})",
        )
        for pair in ("Tp", "ph")
        for label in STREAMS
        for phases in ("one phase", "two phases")
    ),
    Comparison("mixture GERG-2008 gas density : pyaga8", sides(_gerg_gas, partial(_pyaga8, varies=True))),
    Comparison("mixture GERG-2008 gas density as a blend : pyaga8", sides(_gerg_blend, partial(_pyaga8, varies=False))),
]
