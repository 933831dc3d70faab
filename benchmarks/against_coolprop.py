"""Compare the Helmholtz models with CoolProp's exact equations over their whole range; mpmath settles disagreements.

python -m benchmarks.against_coolprop [--states 2000] [FLUID ...]
"""

import argparse
import sys
from collections import Counter
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np

import thermo_kernels as tk

from .exact_helmholtz import ExactHelmholtz

TOLERANCE = 1e-9
OUTCOMES = ("agree", "mpmath sides with us", "CoolProp refuses", "both refuse", "we refuse", "wrong")
READERS = {"p": "p", "rho": "rhomass", "h": "hmass", "s": "smass", "cp": "cpmass", "a": "speed_sound"}
Values = dict[str, float]


def _distance(fluid: tk.Fluid, ours: Values, theirs: Values) -> float:
    R = 8.314 / fluid.molar_mass
    scales = {"h": R * fluid.T_critical, "s": R}
    return float(np.max([abs(ours[name] - theirs[name]) / scales.get(name, theirs[name]) for name in ours]))


def _allowed(fluid: tk.Fluid, T: float) -> float:
    """Within 0.1 % of Tc, cp varies as a power of the distance from it, and magnifies rounding errors accordingly."""
    return TOLERANCE * max(1.0, 1e-3 / max(abs(T / fluid.T_critical - 1), 1e-12)) ** 1.5


def _coolprop(state: Any, kind: int, a: float, b: float) -> Values | None:
    """CoolProp's answer. Its flash leaves h, s and cp at the last iterate, so they are redone at its density."""
    try:
        state.unspecify_phase()
        state.update(kind, a, b)
        p = a if kind == CP.PT_INPUTS else state.p()
        state.specify_phase(CP.iphase_gas)
        state.update(CP.DmassT_INPUTS, state.rhomass(), b)
        return {name: getattr(state, reader)() for name, reader in READERS.items()} | {"p": p}
    except ValueError:
        return None


def _rows(fluid: tk.Fluid, **inputs: Any) -> list[Values]:
    columns = fluid.props(tuple(READERS), **inputs, errors="nan")
    return [dict(zip(READERS, row, strict=True)) for row in np.transpose(columns).tolist()]


def single_phase_inputs(fluid: tk.Fluid, count: int, rng: np.random.Generator) -> tuple[Any, Any]:
    """A quarter each: log-uniform, uniform in p, beside the saturation line, and around the critical point."""
    n, Tc, pc = count // 4, fluid.T_critical, fluid.p_critical
    T = np.exp(rng.uniform(np.log(fluid.T_min), np.log(fluid.T_max), (2, n)))
    T_sat = rng.uniform(fluid.T_min, Tc, n)
    offsets = 1 + rng.choice([-1, 1], (3, n)) * 10 ** rng.uniform(-5, -1, (3, n))
    p_log = np.exp(rng.uniform(np.log(0.01), np.log(fluid.p_max), n))
    p_sat = fluid.props("p", T=T_sat, Q=1.0)
    p = np.r_[p_log, rng.uniform(0, fluid.p_max, n), p_sat * offsets[0], pc * offsets[1]]
    return np.minimum(np.r_[T.ravel(), T_sat, Tc * offsets[2]], fluid.T_max), np.minimum(p, fluid.p_max)


def _is_right_phase(fluid: tk.Fluid, exact: ExactHelmholtz, T: float, root: Values, theirs: Values) -> bool:
    """Settle our root, refined by mpmath, against theirs by the exact saturation pressure; above Tc, by stability."""
    if T >= fluid.T_critical:
        return not (theirs["cp"] > 0 and theirs["a"] > 0)
    liquid, vapor = exact.saturated(T, *fluid.props("rho", T=T, Q=[0.0, 1.0]))
    if abs(root["p"] / vapor["p"] - 1) < TOLERANCE:
        return True
    # At a few micropascals above saturation, the liquid's exact density rounds to the saturated one.
    return root["rho"] < vapor["rho"] if root["p"] < vapor["p"] else root["rho"] >= liquid["rho"]


def compare(fluid: tk.Fluid, count: int, seed: int = 1) -> tuple[Counter[str], list[str]]:
    """Outcomes of `count` (T,p) states and a quarter as many saturated ones, and a line about each wrong one."""
    rng, state, exact = np.random.default_rng(seed), CP.AbstractState("HEOS", fluid.name), ExactHelmholtz(fluid.name)
    counts, complaints = Counter[str](), []

    def judge(T: float, ours: Values, theirs: Values | None, referee: Any) -> None:
        if np.isnan(ours["rho"]):
            outcome = "we refuse" if theirs else "both refuse"
        elif theirs and _distance(fluid, ours, theirs) <= _allowed(fluid, T):
            outcome = "agree"
        else:
            right = _distance(fluid, ours, truth := referee()) <= _allowed(fluid, T)
            if right and theirs and abs(theirs["rho"] / ours["rho"] - 1) > 1e-4:
                right = _is_right_phase(fluid, exact, T, truth, theirs)
            outcome = "wrong" if not right else "mpmath sides with us" if theirs else "CoolProp refuses"
        counts[outcome] += 1
        if outcome == "wrong":
            complaints.append(f"T={T!r}: ours {ours}, CoolProp {theirs}, mpmath {truth}")

    T, p = single_phase_inputs(fluid, count, rng)
    for x, y, ours in zip(T.tolist(), p.tolist(), _rows(fluid, T=T, p=p), strict=True):
        judge(x, ours, _coolprop(state, CP.PT_INPUTS, y, x), lambda x=x, y=y, rho=ours["rho"]: exact.at_Tp(x, y, rho))
    n = count // 16
    T = np.r_[rng.uniform(fluid.T_min, fluid.T_critical, n), fluid.T_critical * (1 - 10 ** rng.uniform(-6, -1, n))]
    for x, *ends in zip(T.tolist(), _rows(fluid, T=T, Q=0.0), _rows(fluid, T=T, Q=1.0), strict=True):
        for Q, ours in enumerate(ends):
            theirs = _coolprop(state, CP.QT_INPUTS, Q, x)
            judge(x, ours, theirs, lambda x=x, Q=Q, ends=ends: exact.saturated(x, ends[0]["rho"], ends[1]["rho"])[Q])
    return counts, complaints


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("fluids", nargs="*", default=[info.name for info in tk.fluids() if info.model == "helmholtz"])
    parser.add_argument("--states", type=int, default=2000)
    options = parser.parse_args()
    total = Counter[str]()
    for name in options.fluids:
        counts, complaints = compare(tk.fluid(name, "helmholtz"), options.states)
        print(f"{name}:", ", ".join(f"{counts[kind]} {kind}" for kind in OUTCOMES if counts[kind]), flush=True)
        for complaint in complaints[:2]:
            print("   ", complaint)
        total.update(counts)
    print("total:", ", ".join(f"{total[kind]} {kind}" for kind in OUTCOMES))
    sys.exit(bool(total["wrong"]))


if __name__ == "__main__":
    main()
