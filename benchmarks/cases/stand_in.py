"""`compat.CoolProp` against the real one, running the same Python. Times are per state."""

from collections.abc import Callable
from functools import partial
from typing import Any

from thermo_kernels import compat

from ..peers import coolprop
from ..regions import random_states
from ..timing import Comparison, Work, sides

FLUIDS = ("R134a", "Water")


def _states(name: str, given: str, regions: tuple[str, ...], count: int) -> list[tuple[float, float]]:
    """Pairs of p and the other input, taking the regions in turn."""
    from thermo_kernels.compat._names import most_accurate

    drawn = [random_states(most_accurate(name), region, count // len(regions)) for region in regions]
    pairs = (zip(states["p"].tolist(), states[given].tolist(), strict=True) for states in drawn)
    return [pair for turn in zip(*pairs, strict=True) for pair in turn]


def _updates(library: Any, count: int, name: str, given: str, regions: tuple[str, ...]) -> Work:
    """In the vapour alone the phase is imposed, and a mixture has its envelope built: CoolProp's fastest calls."""
    state, inputs = library.AbstractState("HEOS", name), _states(name, given, regions, count)
    if regions == ("vapour",) and given == "T":
        state.specify_phase(library.iphase_gas)
    if name.endswith(".mix"):
        state.build_phase_envelope("")
    by_pT, by_hp = library.PT_INPUTS, library.HmassP_INPUTS

    def forward() -> None:
        for p, T in inputs:
            state.update(by_pT, p, T)
            state.rhomass(), state.hmass(), state.smass()

    def inverse() -> None:
        for p, h in inputs:
            try:
                state.update(by_hp, h, p)
                state.T(), state.rhomass(), state.smass()
            except ValueError:  # CoolProp fails on a few states of a mixture
                if library is compat.CoolProp:
                    raise

    return Work(forward if given == "T" else inverse, len(inputs))


def _props_si(library: Any, count: int, name: str) -> Work:
    PropsSI, inputs = library.PropsSI, _states(name, "T", ("vapour",), count)
    return Work(lambda: [PropsSI("H", "P", p, "T", T, name) for p, T in inputs], len(inputs))


def _new_states(library: Any, count: int) -> Work:
    def run() -> None:
        for i in range(count):
            library.AbstractState("HEOS", FLUIDS[i % 2]).update(library.PT_INPUTS, 1e5, 400.0)

    return Work(run, count)


def _new_compositions(library: Any, count: int) -> Work:
    state = library.AbstractState("HEOS", "R32&R1234yf")

    def run() -> None:
        for i in range(count):
            state.set_mole_fractions([x := (i + 0.5) / count, 1 - x])
            state.update(library.PT_INPUTS, 1e6, 330.0)

    return Work(run, count)


def _second_derivatives(library: Any, count: int) -> Work:
    state, inputs = library.AbstractState("HEOS", "R134a"), _states("R134a", "T", ("vapour",), count)
    keys = library.iDmass, library.iP, library.iHmass, library.iHmass, library.iP

    def run() -> None:
        for p, T in inputs:
            state.update(library.PT_INPUTS, p, T)
            state.second_partial_deriv(*keys)

    return Work(run, len(inputs))


def _one_update(library: Any, count: int, name: str, phase: str, pair: str, inputs: tuple[float, float]) -> Work:
    """The same update again and again, which may be refused."""
    state, number = library.AbstractState("HEOS", name), getattr(library, f"{pair}_INPUTS")
    state.specify_phase(getattr(library, f"iphase_{phase}"))

    def run() -> None:
        for _ in range(count):
            try:
                state.update(number, *inputs)
                state.hmass()
            except ValueError:
                pass

    return Work(run, count)


def _same_call(library: Any, count: int, function: str, arguments: tuple[Any, ...]) -> Work:
    call = getattr(library, function)
    return Work(lambda: [call(*arguments) for _ in range(count)], count)


def _row(name: str, work: Callable[..., Work], peers_count: int, ours: Any = compat.CoolProp) -> Comparison:
    return Comparison(name, sides(partial(work, ours, 3000), lambda: work(coolprop(), peers_count)))


_UPDATES = {
    "metastable vapour by (T,p)": ("R134a", "gas", "PT", (8e5, 300.0)),
    "(D,T) with a phase imposed": ("R134a", "gas", "DmassT", (20.0, 300.0)),
    "metastable (D,T)": ("R134a", "gas", "DmassT", (40.0, 300.0)),
    "refused (T,Q)": ("R134a", "not_imposed", "QT", (0.5, 400.0)),
}
_CALLS = {
    "INCOMP (T,p)": ("PropsSI", ("D", "T", 280.0, "P", 2e5, "INCOMP::MEG-30%")),
    "humid air (T,RH)": ("HAPropsSI", ("H", "T", 300.0, "P", 1e5, "R", 0.5)),
    "wet bulb": ("HAPropsSI", ("B", "T", 300.0, "P", 1e5, "R", 0.5)),
}
_ALL = ("vapour", "liquid", "two-phase")
COMPARISONS = [
    *(
        _row(
            f"compat update ({given},p) and three reads, {name}, {' '.join(regions)} : HEOS",
            partial(_updates, name=name, given=given, regions=regions),
            30 if name.endswith(".mix") else 600,
        )
        for name, given, regions in (
            *((name, "T", ("vapour",)) for name in FLUIDS),
            *((name, "T", _ALL[:2]) for name in FLUIDS),
            *((name, "h", _ALL) for name in (*FLUIDS, "R407C.mix")),
        )
    ),
    *(
        _row(f"scalar {label}.PropsSI {name} : PropsSI", partial(_props_si, name=name), 100, ours)
        for label, ours in (("compat.CoolProp", compat.CoolProp), ("compat", compat))
        for name in FLUIDS
    ),
    _row("compat new AbstractState and update : HEOS", _new_states, 300),
    _row("compat new composition and update (T,p), R32&R1234yf : HEOS", _new_compositions, 100),
    _row("compat update (T,p) and a second derivative, R134a : HEOS", _second_derivatives, 600),
    *(
        _row(f"compat {label} : HEOS", partial(_one_update, name=name, phase=phase, pair=pair, inputs=inputs), 600)
        for label, (name, phase, pair, inputs) in _UPDATES.items()
    ),
    *(
        _row(f"compat scalar {label} : {function}", partial(_same_call, function=function, arguments=arguments), 100)
        for label, (function, arguments) in _CALLS.items()
    ),
]
