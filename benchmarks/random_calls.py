"""Make the same random sequences of `AbstractState` calls on CoolProp and on `compat.CoolProp`, and compare them.

python -m benchmarks.random_calls [--seed N] [--states N] [--show N] [FLUID ...]

The stand-in is kept from passing calls to CoolProp, so its numbers are its own. Some inputs are bad on purpose.
"""

import argparse
import collections
import contextlib
import pickle
import re
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple
from unittest import mock

import CoolProp.CoolProp as CP
import numpy as np

from thermo_kernels.compat import CoolProp, _real
from thermo_kernels.compat._backend import KEY_OF_METHOD
from thermo_kernels.compat._errors import Refusal

AGREE, BOTH_REFUSE, ONLY_OURS, PASSED_ON, DEAD_END, DIFFER, THEIR_FAULT, OTHER_STATE = OUTCOMES = (
    "agree",
    "both refuse",
    "only CoolProp refuses",
    "passed on",
    "refused only here",
    "differ",
    "CoolProp misses the state that gave the inputs",
    "another state for inputs that were spoilt",
)
MIXTURES = ("R454B.mix", "R32&R1234yf", "Methane&Ethane&Propane", "CO2&Nitrogen")
_PAIRS = """P T, Dmass T, Dmolar T, Hmass P, Hmolar P, P Smass, P Smolar, P Umass, Dmass P, Smass T, Hmass Smass,
Dmass Hmass, Dmolar Smolar, Dmass Umass, P Q, Q T, P Qmass""".replace("\n", " ").split(", ")
_PAIRS_OF_MIXTURES = ["P T", "Hmass P", "P Smolar", "P Q", "Q T"]  # CoolProp's others are missing or unreliable
_VARIABLES = ["T", "P", "Dmass", "Hmolar", "Smass", "Umass"]
_CORRELATIONS = {"viscosity", "conductivity", "Prandtl", "surface_tension"}
_FOLLOWS_FROM_ENTROPY = re.compile("^sm|gibbs|helmholtz|alpha0|iSm|iGm")
_SLOW_FOR_MIXTURES = {"T_critical", "p_critical", "rhomass_critical", "rhomolar_critical"}
_END_OF_SPLINE = 0.7  # always the same, because CoolProp keeps a result until the next update, whatever this is
_TOLERANCE = 1e-6  # relative
_IDEAL_GAS_FAULT = 5e-5  # relative; how far CoolProp's ideal gas of a mixture moves its s, and what follows from that
_TOLERANCE_OF = dict.fromkeys(("Cvirial", "dCvirial_dT"), 5e-3)  # CoolProp's have only three or four digits
_SAME_STATE = 1e-7  # relative, in T and density; CoolProp's solvers stop at about this error


class Call(NamedTuple):
    outcome: str
    method: str
    details: tuple[Any, ...]


def _key(name: str) -> Any:
    return getattr(CP, f"i{name}")


def _set_random_state(rng: np.random.Generator, guide: Any, is_mixture: bool) -> Any:
    """Put `guide` in a liquid, wet, gaseous or supercritical state. Return the phase that may be imposed."""
    T_top = 0.85 * guide.T_reducing() if is_mixture else 0.998 * guide.T_critical()
    T = rng.uniform(max(0.8 * T_top if is_mixture else 0.5 * T_top, 1.02 * guide.Tmin()), T_top)
    region = rng.choice(["liquid", "wet", "gas", "hot"])
    guide.update(CP.QT_INPUTS, int(region != "liquid"), T)
    p = guide.p()
    if region == "wet":
        guide.update(CP.PQ_INPUTS, p, np.clip(rng.uniform(-0.2, 1.2), 0, 1))
    elif region == "hot":
        guide.update(CP.PT_INPUTS, p * rng.uniform(0.5, 4), guide.T_reducing() * rng.uniform(1.05, 1.2))
    else:
        guide.update(CP.PT_INPUTS, p * (rng.uniform(1.05, 3) if region == "liquid" else rng.uniform(0.1, 0.95)), T)
    return {"liquid": CP.iphase_liquid, "gas": CP.iphase_gas}.get(region)


def _random_read(rng: np.random.Generator, is_wet: bool, is_mixture: bool) -> tuple[Any, ...]:
    if rng.random() < 0.5:
        return (
            str(
                rng.choice(sorted(KEY_OF_METHOD.keys() - _CORRELATIONS - (_SLOW_FOR_MIXTURES if is_mixture else set())))
            ),
        )
    of, by, at, other = (_key(name) for name in rng.permutation(_VARIABLES)[:4])
    reads: list[tuple[Any, ...]] = [
        *[
            ("phase",),
            ("Q",),
            ("cpmass",),
            ("keyed_output", of),
            ("keyed_output", CP.iisentropic_expansion_coefficient),
        ],
        *[("fugacities",), ("fugacity_coefficients",), ("first_partial_deriv", of, by, at)],
        ("first_partial_deriv", _key(rng.choice(["Cpmass", "Cvmolar", "speed_sound", "Gmass"])), by, at),
        ("second_partial_deriv", of, by, at, other, by),
        *([] if is_mixture else [("viscosity",)]),
    ]
    if is_wet:
        h, p = (CP.iHmass, CP.iP) if rng.random() < 0.5 else (CP.iP, CP.iHmass)
        reads += [("saturated_liquid_keyed_output", of), ("saturated_vapor_keyed_output", CP.iCpmass)]
        reads += [("mole_fractions_liquid",), ("mole_fractions_vapor",)]
        reads += [("first_saturation_deriv", of, _key(rng.choice(["T", "P"])))] * 2
    if is_wet and not is_mixture:
        reads += [("first_two_phase_deriv", CP.iDmass, h, p), ("second_two_phase_deriv", CP.iDmass, h, p, p, h)]
        reads += [("first_two_phase_deriv_splined", CP.iDmass, h, p, _END_OF_SPLINE)] * 2
    return reads[rng.integers(len(reads))]


def _answer(state: Any, method: str, *arguments: Any) -> Any:
    try:
        return getattr(state, method)(*arguments)
    except ValueError as error:
        return error


def _outcome(ours: Any, theirs: Any, tolerance: float) -> str:
    if isinstance(theirs, ValueError) or (theirs is not None and not np.isfinite(theirs).all()):
        return BOTH_REFUSE if isinstance(ours, ValueError) else ONLY_OURS
    if isinstance(ours, ValueError):
        return DEAD_END if isinstance(ours, Refusal) else PASSED_ON
    is_same = ours is theirs or np.allclose(ours, theirs, tolerance, 0) or np.abs([ours, theirs]).max() < 1e-25
    return AGREE if is_same and type(ours).__name__ == type(theirs).__name__ else DIFFER


def _is_same_state(one: Any, other: Any, tolerance: float = _SAME_STATE) -> bool:
    is_wet = 0 < one.Q() < 1 or 0 < other.Q() < 1  # a liquid's p is too sensitive to be compared
    return np.allclose(*([state.T(), state.rhomolar(), state.p() * is_wet] for state in (one, other)), tolerance, 0)


def compare(name: str, states: int, seed: int = 0) -> Iterator[Call]:
    """Set so many random states of one fluid, read each five times, and yield what came of every call."""
    rng, is_mixture = np.random.default_rng([seed, *name.encode()]), "&" in name or name.endswith(".mix")
    ours, theirs, guide = (library.AbstractState("HEOS", name) for library in (CoolProp, CP, CP))
    for step in range(states):
        if "&" in name and step % 5 == 0:
            z = rng.dirichlet([12] + [2] * name.count("&")).tolist()
            for state in ours, theirs, guide:
                state.set_mole_fractions(z)
        try:
            phase = _set_random_state(rng, guide, is_mixture)
        except ValueError:
            continue
        is_wet, is_spoilt = 0 <= guide.Q() <= 1, not is_mixture and rng.random() < 0.15
        pairs = [pair for pair in (_PAIRS_OF_MIXTURES if is_mixture else _PAIRS) if is_wet or "Q" not in pair]
        if is_wet:  # on the edge of the dome, only Q says for certain that a state is wet
            pairs = [pair for pair in pairs if pair != "P T" and ("Q" in pair or 0 < guide.Q() < 1)]
        first, second = map(_key, rng.choice(pairs).split())
        a, b = guide.keyed_output(first), guide.keyed_output(second)
        if is_spoilt:
            a, b = (x * rng.choice([-1, 0.3, 0.7, 1, 1, 1.5, 5]) for x in (a, b))
        imposed = phase if phase is not None and not is_spoilt and rng.random() < 0.3 else None
        for state in ours, theirs:
            state.unspecify_phase() if imposed is None else state.specify_phase(imposed)
        inputs = CP.generate_update_pair(first, a, second, b)
        where = (name, inputs, imposed, guide.get_mole_fractions())
        updates = [_answer(state, "update", *inputs) for state in (ours, theirs)]
        outcome = _outcome(*updates, 0)
        is_moved = is_mixture and CP.iSmolar in (first, second)
        if outcome == AGREE and not _is_same_state(ours, theirs, _IDEAL_GAS_FAULT if is_moved else _SAME_STATE):
            outcome = OTHER_STATE if is_spoilt else THEIR_FAULT if _is_same_state(ours, guide) else DIFFER
        yield Call(
            outcome, "update", (*where, updates[0] or (ours.T(), ours.p()), updates[1] or (theirs.T(), theirs.p()))
        )
        if outcome != AGREE:
            theirs = CP.AbstractState("HEOS", name)  # a failure can leave a phase imposed
            theirs.set_mole_fractions(guide.get_mole_fractions())
            continue
        if is_moved:
            continue
        if rng.random() < 0.1:
            ours = pickle.loads(pickle.dumps(ours))
        # After (Q,T), CoolProp keeps the other phase of a pseudo-pure fluid from an earlier state.
        has_both_phases = inputs[0] != CP.QT_INPUTS or is_mixture or ours.fluid_param_string("pure") == "true"
        for _ in range(5):
            read = _random_read(rng, 0 <= theirs.Q() <= 1 and has_both_phases, is_mixture)
            has_entropy = _FOLLOWS_FROM_ENTROPY.search(" ".join(getattr(x, "name", str(x)) for x in read))
            tolerance = _IDEAL_GAS_FAULT if is_mixture and has_entropy else _TOLERANCE
            answers = [_answer(state, *read) for state in (ours, theirs)]
            yield Call(_outcome(*answers, _TOLERANCE_OF.get(read[0], tolerance)), read[0], (*where, read, *answers))


@contextlib.contextmanager
def on_its_own() -> Iterator[None]:
    """Within this block the stand-in behaves as if CoolProp were not installed."""
    with mock.patch.object(_real, "_loaded", [None]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*is extrapolated")
        yield


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fluids", nargs="*", default=[*sorted(CP.FluidsList()), *MIXTURES])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--states", type=int, default=100, help="for each fluid")
    parser.add_argument("--show", type=int, default=1, help="how many examples of each kind of disagreement")
    options = parser.parse_args()
    counts = collections.Counter[tuple[str, str]]()
    with on_its_own():
        for name in options.fluids:
            for outcome, method, details in compare(name, options.states, options.seed):
                counts[outcome, method] += 1
                if outcome in (PASSED_ON, DEAD_END, DIFFER, OTHER_STATE) and counts[outcome, method] <= options.show:
                    print(outcome, method, *details, flush=True)
    print("\n| Outcome | Calls | Mostly |\n|---|---|---|")
    for outcome in OUTCOMES:
        methods = collections.Counter({method: n for (kind, method), n in counts.items() if kind == outcome})
        print(f"| {outcome} | {methods.total():,} | {', '.join(f'{m} {n}' for m, n in methods.most_common(6))} |")


if __name__ == "__main__":
    main()
