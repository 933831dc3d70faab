"""Draw states over a fluid's whole range, crowded where solvers fail, and recover each from every pair.

python -m benchmarks.round_trips [--states 1000000] [--model helmholtz] [FLUID ...]
"""

import argparse
import itertools
import sys
from collections import Counter
from typing import Any

import numpy as np

import thermo_kernels as tk
from thermo_kernels._api.substance import engine_of, limits_of
from thermo_kernels._base.quantities import PAIRS

FIELDS = ("T", "p", "v", "h", "s", "u", "Q", "phase")
HISTORICAL = ("milora1977", "chari1960", "dupont2004", "talcott1977")
TARGET = 1e-9
OUTCOMES = ("exact", "conditioned", "underdetermined", "two-valued", "failed", "wrong")
States = dict[str, Any]


def _batches(fluid: tk.Fluid, n: int, rng: np.random.Generator) -> list[States]:
    def spread(low: float, high: float) -> Any:
        return np.exp(rng.uniform(np.log(low), np.log(high), n))

    def near(value: Any, closest: float = 1e-9) -> Any:
        return value * (1 + rng.choice([-1, 1], n) * spread(closest, 0.1))

    Tc, pc, limits = fluid.T_critical, fluid.p_critical, limits_of(fluid)
    T_any, p_any = spread(fluid.T_min, fluid.T_max), spread(min(1.0, limits.p_sat_min / 100), fluid.p_max)
    T_wet = np.where(
        rng.random(n) < 0.7, rng.uniform(fluid.T_min, limits.T_dome, n), limits.T_dome * (1 - spread(1e-9, 0.1))
    )
    T_wet[: n // 50], T_wet[n // 50 : n // 25] = fluid.T_min, limits.T_dome
    dew, bubble = (fluid.props("p", T=T_wet, Q=Q, errors="nan") for Q in (1.0, 0.0))
    return [
        {"T": T_any, "p": p_any},
        {"T": spread(fluid.T_min, fluid.T_max), "p": rng.uniform(0, fluid.p_max, n)},
        {"T": spread(fluid.T_min, min(1.3 * Tc, fluid.T_max)), "p": rng.uniform(0, min(3 * pc, fluid.p_max), n)},
        {"T": T_any, "rho": rng.uniform(0, limits.rho_max, n)},
        {"T": T_wet, "p": dew * (1 - spread(1e-9, 0.1))},
        {"T": T_wet, "p": bubble * (1 + spread(1e-9, 0.1))},
        {"T": T_wet, "Q": rng.random(n)},
        {"T": T_wet, "Q": rng.choice([0.0, 1e-12, 1 - 1e-12, 1.0], n)},
        {"T": np.where(rng.random(n) < 0.5, T_any, near(Tc)), "p": min(pc, fluid.p_max)},
        {"T": Tc, "p": np.where(rng.random(n) < 0.5, p_any, near(pc))},
        {"T": near(Tc, 1e-7), "p": near(pc, 1e-7)},
        {"T": rng.choice([fluid.T_min, fluid.T_max, min(0.98 * Tc, limits.T_dome), Tc], n), "p": p_any},
        {"T": T_any, "p": fluid.p_max},
        {"T": T_any, "rho": limits.rho_max},
        {"T": spread(0.8 * fluid.T_min, fluid.T_min), "p": p_any},  # cold water, and the gas of an extrapolated range
    ]


def _is_beyond_the_fit(fluid: tk.Fluid, states: States) -> Any:
    """The states that a fitted blend may leave to the direct flash, which has checks of its own."""
    T, p = states["T"], states["p"]
    beyond = (T < fluid.T_min * (1 - 1e-9)) & (engine_of(fluid).model.beyond_the_fit is not None)
    if box := limits_of(fluid).irregular:
        beyond |= (T > box.T_low) & (T <= box.T_high) & (p > box.p_low * (1 + 1e-12)) & (p <= box.p_high)
    return beyond


def draw_states(fluid: tk.Fluid, count: int, seed: int) -> States:
    """`count` valid states."""
    rng = np.random.default_rng(seed)
    drawn = [fluid.props(FIELDS, **inputs, errors="nan") for inputs in _batches(fluid, count // 7, rng)]
    columns = {name: np.concatenate([batch[i] for batch in drawn]) for i, name in enumerate(FIELDS)}
    chosen = rng.permutation(np.flatnonzero(np.isfinite(columns["h"]) & ~_is_beyond_the_fit(fluid, columns)))[:count]
    return {name: column[chosen] for name, column in columns.items()}


def _distance(T: Any, v: Any, T_other: Any, v_other: Any) -> Any:
    return np.maximum(abs(T / T_other - 1), abs(np.log(v / v_other)))


def _rounding(fluid: tk.Fluid, name: str, value: Any) -> Any:
    """The uncertainty that a property carries from the arithmetic and the saturation curves that produced it."""
    R = 8.314 / fluid.molar_mass
    return {
        "h": 2e-11 * R * fluid.T_critical,
        "u": 2e-11 * R * fluid.T_critical,
        "s": 2e-11 * R,
        "v": 4e-12 * value,
        "Q": 0.0,
    }.get(name, 2e-13 * value)


def _conditioning(fluid: tk.Fluid, inputs: States, T: Any, v: Any) -> Any:
    """How far the answer moves when the inputs move by their rounding."""
    reach = np.zeros_like(T)
    for signs in itertools.product((-1, 0, 1), repeat=2):
        moved = {
            name: value + sign * _rounding(fluid, name, value)
            for sign, (name, value) in zip(signs, inputs.items(), strict=True)
        }
        reach = np.fmax(reach, _distance(*fluid.props(("T", "v"), **moved, errors="nan"), T, v))
    if "".join(inputs) in ("Th", "Tu"):  # the moved input may fix no state at all, so the slope must tell
        name = list(inputs)[1]
        slope = fluid.props(f"d{name}/dv|T", T=T, v=v * (1 + 1e-6), errors="nan")
        reach = np.fmax(reach, _rounding(fluid, name, 0) / abs(v * slope + 1e-300))
    return reach


def _twin(fluid: tk.Fluid, pair: tuple[str, ...], states: States) -> tuple[Any, Any]:
    """Whether the answer has the same inputs when it is computed again from another pair, and a lower pressure."""
    T, p, v, Q = fluid.props(("T", "p", "v", "Q"), **{name: states[name] for name in pair}, errors="nan")
    again = [
        fluid.props(pair, **other, errors="nan") for other in ({"p": p, "Q": Q}, {"T": T, "p": p}, {"T": T, "v": v})
    ]

    def slack(name: str, value: Any) -> Any:
        """A Q that was given is exact, but not one that is computed again."""
        return TARGET if name == "Q" and fluid.model == "mixture" else 50 * _rounding(fluid, name, value)

    same = [
        np.all([abs(x - states[name]) <= slack(name, x) for name, x in zip(pair, values, strict=True)], 0)
        for values in again
    ]
    # Chlorine's equation has a jump just below Tc, across which "lower" means no more than this.
    return np.any(same, axis=0), p < states["p"] * (1 + 1e-6)


def _has_approximate_liquid(fluid: tk.Fluid) -> bool:
    """A historical model, or a user's file of that kind, whose dome stops short of Tc."""
    return fluid.model in HISTORICAL or (fluid.model == "custom" and limits_of(fluid).T_dome < fluid.T_critical)


def _is_two_valued(fluid: tk.Fluid, pair: tuple[str, ...], states: States) -> Any:
    """The cases in which docs/api.md says that two states share a pair of inputs."""
    liquid = (states["phase"] == tk.Phase.LIQUID) | (states["Q"] == 0)
    if fluid.model == "pseudo-pure" and "".join(pair) in ("hs", "vQ", "hQ", "sQ"):
        # Its wet states overlap the liquid in h and s, and its lines of Q wave where the dome is bent.
        overlap = states["Q"] < 0.3 if pair == ("h", "s") else states["p"] > 0.94 * fluid.p_critical
        same, lower = _twin(fluid, pair, states)
        return same & (overlap | (lower & ("Q" in pair)))
    if fluid.model == "mixture" and "".join(pair) in ("TQ", "pQ"):
        # At its own T or p the critical point is the answer; just below, a wide glide may bend a line of Q back.
        distance = abs(states[pair[0]] / getattr(fluid, f"{pair[0]}_critical") - 1)
        return (distance <= 1e-12) | ((distance < 1e-2) & np.all(_twin(fluid, pair, states), axis=0))
    if "".join(pair) in ("Th", "Tu", "vQ", "hQ", "sQ"):
        return np.all(_twin(fluid, pair, states), axis=0)
    if _has_approximate_liquid(fluid):
        shared = (states["phase"] == tk.Phase.LIQUID) & ("".join(pair) in ("uv", "vh", "vs"))
        return shared | (np.all(_twin(fluid, pair, states), axis=0) & (pair == ("v", "h")))
    if pair not in (("p", "v"), ("T", "s")):
        return np.zeros_like(liquid)
    # A liquid that contracts on warming, here or at the saturation pressure of its temperature.
    T = np.clip(states["T"], fluid.T_min, 0.99 * fluid.T_critical)
    v, warmer = (fluid.props("v", T=T + dT, Q=0.0, errors="nan") for dT in (0, 1e-3))
    return liquid & (warmer < v)


def _is_underdetermined(fluid: tk.Fluid, pair: tuple[str, ...], states: States) -> Any:
    """The cases in which docs/api.md says that the inputs fix no state."""
    dense = states["v"] * limits_of(fluid).rho_critical < 1
    if "".join(pair) in ("Th", "Tu"):  # gas so thin that it is ideal; or cold oxygen, which comes back to that value
        thin = 3e6 / limits_of(fluid).rho_critical
        ideal, nearly = (fluid.props(pair[1], T=states["T"], v=v, errors="nan") for v in (1e9 * thin, thin))
        departure = abs(nearly - ideal) + 2e-11 * limits_of(fluid).R * states["T"]
        return (states["v"] > thin) | (~dense & (abs(states[pair[1]] - ideal) <= departure))
    if not _has_approximate_liquid(fluid) or "v" not in pair or "Q" in pair:
        return np.zeros_like(dense)
    if "T" in pair:
        return dense & ~(states["Q"] > 0)
    # The liquid, and its overlap or the dome's with the dense gas.
    return dense & ((states["T"] > 0.9 * fluid.T_critical) | ((states["phase"] == tk.Phase.LIQUID) & ("p" not in pair)))


def _is_too_near_critical(fluid: tk.Fluid, pair: tuple[str, ...], states: States) -> Any:
    """The cases in which docs/blends.md says that a valid state's inputs are refused."""
    if fluid.model == "mixture" and "".join(pair) in ("TQ", "pQ"):
        return states[pair[0]] > getattr(fluid, f"{pair[0]}_critical")
    box = limits_of(fluid).irregular
    if box and "".join(pair) in ("Th", "Tu"):  # the twin at the lower pressure lies in the box
        return (states["T"] >= box.T_low * (1 - 1e-12)) & (states["T"] <= box.T_high) & (states["p"] > box.p_high)
    return np.zeros(states["T"].shape, bool)


def round_trip(fluid: tk.Fluid, pair: tuple[str, ...], states: States) -> tuple[States, Any]:
    """The states to which the pair applies, and the index in OUTCOMES of what became of each."""
    wet = states["phase"] == tk.Phase.TWO_PHASE
    applies = wet if "Q" in pair else np.ones_like(wet)
    if pair == ("T", "p"):  # a wet state has these for its own only where there is a glide
        bubble, dew = (fluid.props("p", T=states["T"], Q=Q, errors="nan") for Q in (0.0, 1.0))
        applies = ~wet | (bubble > dew * (1 + 1e-9))
    states = {name: column[applies] for name, column in states.items()}
    inputs = {name: states[name] for name in pair}
    T, v, status = fluid.props(("T", "v", "status"), **inputs, errors="nan")
    error = _distance(T, v, states["T"], states["v"])
    outcome = np.where(error <= TARGET, 0, np.where(status == 0, OUTCOMES.index("wrong"), OUTCOMES.index("failed")))
    off = np.flatnonzero(outcome)
    some = {name: column[off] for name, column in states.items()}
    reach = _conditioning(fluid, {name: some[name] for name in pair}, T[off], v[off])
    if pair == ("h", "s"):  # so little vapour is below the rounding of both, though not of v
        reach = np.where((some["Q"] <= 1e-12) & (abs(T[off] / some["T"] - 1) <= TARGET), np.inf, reach)
    too_near = _is_too_near_critical(fluid, pair, some) & (status[off] == tk.Status.NEAR_CRITICAL)
    outcome[off] = np.select(
        [
            error[off] <= TARGET + 2 * reach,
            too_near | (_is_underdetermined(fluid, pair, some) & (status[off] == tk.Status.UNDERDETERMINED)),
            _is_two_valued(fluid, pair, some) & (status[off] == 0),
        ],
        [1, 2, 3],
        outcome[off],
    )
    return states, outcome


def count_outcomes(fluid: tk.Fluid, count: int, seed: int = 1) -> tuple[Counter[str], list[str]]:
    """How many round trips had each outcome, and a line about each pair that failed or was wrong."""
    drawn, counts, complaints = draw_states(fluid, count, seed), Counter[str](), []
    for pair in PAIRS:
        states, outcome = round_trip(fluid, pair, drawn)
        counts.update(dict(zip(OUTCOMES, map(int, np.bincount(outcome, minlength=len(OUTCOMES))), strict=True)))
        for kind in ("failed", "wrong"):
            if (bad := np.flatnonzero(outcome == OUTCOMES.index(kind))).size:
                state = {name: float(column[bad[0]]) for name, column in states.items()}
                got = fluid.state(**{name: state[name] for name in pair}, errors="nan")
                where = ", ".join(f"{name}={state[name]!r}" for name in ("T", "p", "v", "Q"))
                complaints.append(f"{','.join(pair)}: {bad.size} {kind}, first at {where}: got {got}")
    return counts, complaints


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("fluids", nargs="*")
    parser.add_argument("--states", type=int, default=1_000_000)
    parser.add_argument("--model", help="a model's name, or 'historical' for those of the historical sources")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--extrapolate", action="store_true", help="over the wider range; give a --model that has one")
    options = parser.parse_args()
    names = {tk.fluid(name).name for name in options.fluids}
    total = Counter[str]()
    for info in tk.fluids():
        kinds = (None, info.model, "historical" if info.model in HISTORICAL else info.model)
        if options.model in kinds and (not names or info.name in names):
            fluid = tk.fluid(info.name, info.model, extrapolate=options.extrapolate)
            counts, complaints = count_outcomes(fluid, options.states, options.seed)
            print(
                f"{info.name} ({info.model}):", ", ".join(f"{n} {kind}" for kind, n in counts.items() if n), flush=True
            )
            for complaint in complaints:
                print("   ", complaint)
            total.update(counts)
    print("total:", ", ".join(f"{total[kind]} {kind}" for kind in OUTCOMES))
    sys.exit(bool(total["failed"] or total["wrong"]))


if __name__ == "__main__":
    main()
