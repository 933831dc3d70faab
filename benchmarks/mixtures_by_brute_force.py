"""Check the direct flash on random mixtures, by a brute-force search below the tangent plane and by round trips.

python -m benchmarks.mixtures_by_brute_force [--seed 1] [--sets 40] [--states 2500]

The search shares only the equations with the flash. It takes successive substitution from many starts, with derivatives
by finite differences and no bounds on the density. A phase that it finds counts if its isotherm rises all the way from
zero density, or all the way up to a very high one, and if it is no denser than a real liquid can be.
"""

import argparse
import functools
import sys
from collections import Counter
from typing import Any

import numba
import numpy as np

import thermo_kernels as tk
from thermo_kernels._api.engines import components_named
from thermo_kernels._api.names import find
from thermo_kernels._loading.blends import gerg2008
from thermo_kernels._loading.blends.binary_parameters import mixture_of
from thermo_kernels._models.mixture import phase
from thermo_kernels._simd import WIDTH
from thermo_kernels._simd.emission import compile_formula
from thermo_kernels._simd.memory import address_of, call_c, load, repeated, store, variable_stack

from .report import print_headings, print_row

REFRIGERANTS = (
    "R32",
    "R125",
    "R134a",
    "R143a",
    "R152a",
    "R1234yf",
    "R1234ze(E)",
    "R227ea",
    "CO2",
    "propane",
    "isobutane",
)
BELOW = -1e-8
"""A tangent-plane distance, over R T, that proves an answer wrong."""
_RANDOM_STARTS, _STEPS, _HIGHEST_DELTA = 5, 40, 4.5


@numba.njit
def _call_formula(formula: int, arguments: Any, results: Any) -> None:
    size = arguments.shape[1]
    given, found = variable_stack(repeated(0.0), len(arguments)), variable_stack(repeated(0.0), len(results))
    for start in range(0, size, WIDTH):
        for i in range(len(arguments)):
            given[i] = load(arguments[i].ctypes.data, start, size - start)
        call_c(formula, np.intp, (address_of(given), address_of(found), 0))
        for i in range(len(results)):
            store(results[i].ctypes.data, start, size - start, found[i])


class Judge:
    """Compositions have the components on their first axis."""

    def __init__(self, names: list[str], model: str) -> None:
        self.mixture = mixture_of(components_named(names, model))
        self._code = compile_formula(functools.partial(phase, self.mixture), "whole", True, True, fractions=len(names))

    def evaluate(self, T: Any, rho: Any, x: Any) -> tuple[Any, Any]:
        """The pressure, and the logarithms of the fugacities."""
        results, RT = np.empty((3 + len(x), T.size)), self.mixture.R * T
        _call_formula(self._code.address, np.ascontiguousarray(np.vstack([T, rho, x])), results)
        return results[0] * rho * RT, results[3:] + np.log(x * rho * RT)

    def is_on_an_outer_branch(self, T: Any, rho: Any, x: Any) -> Any:
        def rises(densities: Any) -> Any:
            return np.all(np.diff([self.evaluate(T, row, x)[0] for row in densities], axis=0) > 0, axis=0)

        top = np.maximum(_HIGHEST_DELTA / self.mixture.v_reducing(x), rho * 1.2)
        return rises(np.linspace(rho / 200, rho, 200)) | rises(
            np.linspace(rho, np.minimum(top, 1.3 * rho + top / 2), 100)
        )

    def liquid_delta(self, T: Any, x: Any) -> Any:
        tau = self.mixture.T_reducing(x) / T
        return np.where(tau > 0.8, 1.3 + 2.9 * np.maximum(1 - 0.95 / tau, 0) ** 0.35, 1.0)

    def thin_delta(self, T: Any, p: Any, x: Any) -> Any:
        return np.minimum(p * self.mixture.v_reducing(x) / (self.mixture.R * T), 0.3)

    @staticmethod
    def _stepped(delta: Any, shortfall: Any, slope: Any) -> tuple[Any, Any]:
        """Newton's step in ln rho, or one away from a falling isotherm; and delta after a limited part of it."""
        step = np.where(slope > 0, shortfall / slope, np.where(delta > 1, 1, -1))
        return step, delta * (1 + np.clip(step, -0.1 - 0.4 * (delta < 1), 0.08 + 0.3 * (delta < 0.5)))

    def root(self, T: Any, p: Any, x: Any, delta: Any) -> Any:
        v_reducing = self.mixture.v_reducing(x)
        for _ in range(_STEPS):
            here, beside = (self.evaluate(T, delta / v_reducing * factor, x)[0] for factor in (1, 1 + 1e-6))
            delta = self._stepped(delta, p - here, (beside - here) * 1e6)[1]
        return delta / v_reducing

    def descend(self, T: Any, p: Any, plane: Any, w: Any, delta: Any) -> Any:
        """The least distance that one start reaches."""
        least, at_w, at_rho, RT = np.zeros(T.size), w, delta, self.mixture.R * T
        for number in range(_STEPS):
            rho = delta / self.mixture.v_reducing(w)
            (here, log_f), (beside, log_f_beside) = self.evaluate(T, rho, w), self.evaluate(T, rho * (1 + 1e-6), w)
            slope = (beside - here) * 1e6
            distance = (w * (log_f - plane)).sum(0) + (p - here) / (rho * RT)  # never below that at the true root
            is_lower = (slope > 0) & (distance < least) & (delta < _HIGHEST_DELTA)
            least, at_w, at_rho = (np.where(is_lower, *pair) for pair in ((distance, least), (w, at_w), (rho, at_rho)))
            step, delta = self._stepped(delta, p - here, slope)
            amounts = np.log(w) + plane - log_f - (log_f_beside - log_f) * 1e6 * step
            amounts = np.exp(np.maximum(amounts - amounts.max(0), -150))
            w = np.where((abs(step) < 0.05) & (slope > 0) & (number > 1), amounts / amounts.sum(0), w)
        if (found := np.flatnonzero(least < BELOW)).size:
            least[found] *= self.is_on_an_outer_branch(T[found], at_rho[found], at_w[:, found])
        return least

    def least_distance(self, T: Any, p: Any, plane: Any, known: list[Any], rng: np.random.Generator) -> Any:
        count = len(plane)
        pure = [np.repeat(0.998 * unit[:, None] + 0.002 / count, T.size, 1) for unit in np.eye(count)]
        random = [rng.dirichlet(np.full(count, 0.7), T.size).T + 1e-12 for _ in range(_RANDOM_STARTS)]
        gas = np.exp(plane - plane.max(0))
        least = np.zeros(T.size)
        for w in (*pure, *random, *known, sum(known) / len(known)):
            least = np.minimum(least, self.descend(T, p, plane, w, self.liquid_delta(T, w)))
        for w in (gas / gas.sum(0), random[0], known[-1]):
            least = np.minimum(least, self.descend(T, p, plane, w, self.thin_delta(T, p, w)))
        return least


def random_mixture(rng: np.random.Generator) -> tk.Mixture:
    """Mostly two to five fluids, and sometimes up to ten: of GERG-2008 in either model, or refrigerants."""
    while True:
        kind, count = rng.integers(4), rng.choice([2, 3, 4, 5, 7, 10], p=[0.25, 0.25, 0.2, 0.15, 0.1, 0.05])
        pool = REFRIGERANTS if kind == 0 else list(gerg2008.fluids_by_cas())
        names = [find(str(name), None).name for name in rng.choice(pool, count, replace=False)]
        try:
            return tk.mixture(names, "gerg2008" if kind > 1 else None)
        except ValueError:  # a pair has no parameters
            continue


def random_states(mixture: tk.Mixture, count: int, rng: np.random.Generator) -> tuple[Any, Any, Any]:
    """T around the components' critical temperatures, p up to 35 MPa, and mole fractions with the components last."""
    z = np.maximum(rng.dirichlet(np.full(len(mixture.components), 0.6), count), 1e-7)
    z /= z.sum(1, keepdims=True)
    T_critical = z @ [find(name, "helmholtz").T_critical for name in mixture.components]
    p = np.where(
        rng.random(count) < 0.5, np.exp(rng.uniform(np.log(1e4), np.log(35e6), count)), rng.uniform(1e6, 12e6, count)
    )
    return T_critical * rng.uniform(0.55, 1.35, count), p, z


def wrong_states(mixture: tk.Mixture, T: Any, p: Any, z: Any, rng: np.random.Generator) -> Any:
    """Which of these answered states are not the equilibrium."""
    judge, state = Judge(list(mixture.components), mixture.model), mixture.state(T=T, p=p, mole_fractions=z)
    M, is_wet = np.array(list(mixture.molar_masses.values()))[:, None], state.phase == tk.Phase.TWO_PHASE
    plane, feed = np.log(list(state.fugacities().values())), z.T * M / (z.T * M).sum(0)
    liquid, vapor = (np.where(is_wet, list(fractions.values()), feed) for fractions in state.phase_compositions())
    is_wrong = np.abs(liquid + np.nan_to_num(state.Q) * (vapor - liquid) - feed).max(0) > 1e-10
    known = [fractions / M / (fractions / M).sum(0) for fractions in (liquid, vapor)]
    volumes = []
    for x in known:  # each phase must have these fugacities, at a root of this pressure
        misses, moles = [], []
        for delta in judge.thin_delta(T, p, x), judge.liquid_delta(T, x):
            rho = np.where(is_wet, judge.root(T, p, x, delta), state.rho / (x * M).sum(0))
            here, log_f = judge.evaluate(T, rho, x)
            misses.append(np.nan_to_num(abs(log_f - plane).max(0) + abs(here - p) / (rho * judge.mixture.R * T), nan=1))
            moles.append(rho)
        volumes.append(1 / (np.choose(np.argmin(misses, 0), moles) * (x * M).sum(0)))
        is_wrong |= ~(np.fmin(*misses) < 1e-7)
    is_wrong |= abs((volumes[0] + np.nan_to_num(state.Q) * (volumes[1] - volumes[0])) / state.v - 1) > 1e-7
    return is_wrong | (judge.least_distance(T, p, plane, known, rng) < BELOW)


def round_trips(mixture: tk.Mixture, T: Any, p: Any, z: Any) -> Counter[str]:
    """Flash these answered states again by other pairs. With Q, a warmer state or one at a lower p is right too."""
    counts: Counter[str] = Counter()
    known = dict(zip("hsQ", mixture.props(("h", "s", "Q"), T=T, p=p, mole_fractions=z), strict=True)) | {"T": T, "p": p}
    for pair in ("ph", "ps", "pQ", "TQ"):
        rows = np.flatnonzero(np.isfinite(known[pair[1]]))[: None if "Q" not in pair else T.size // 10]
        inputs = {name: known[name][rows] for name in pair}
        T_found, p_found = mixture.props(("T", "p"), **inputs, mole_fractions=z[rows], errors="nan")
        miss = T[rows] / T_found - 1 + p_found / p[rows] - 1
        counts[f"{pair} tried"] += rows.size
        counts[f"{pair} refused"] += int(np.isnan(miss).sum())
        counts[f"{pair} {'another root' if 'Q' in pair else 'wrong'}"] += int(
            ((miss if "Q" in pair else abs(miss)) > 1e-6).sum()
        )
    return counts


def check(mixture: tk.Mixture, count: int, rng: np.random.Generator) -> Counter[str]:
    T, p, z = random_states(mixture, count, rng)
    status = mixture.props("status", T=T, p=p, mole_fractions=z, errors="nan")
    counts = Counter(tk.Status(code).name for code in status)
    T, p, z = (values[status == tk.Status.OK] for values in (T, p, z))
    if T.size:
        with np.errstate(all="ignore"):
            wrong = np.flatnonzero(wrong_states(mixture, T, p, z, rng))
        for i in wrong[:3]:
            print(f"wrong: {mixture!r}, T={T[i]}, p={p[i]}, mole_fractions={z[i].tolist()}", file=sys.stderr)
        counts.update(round_trips(mixture, T, p, z), wrong=wrong.size)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sets", type=int, default=40, help="of components")
    parser.add_argument("--states", type=int, default=2500, help="of each set")
    options = parser.parse_args()
    total: Counter[str] = Counter()
    for number in range(options.sets):
        rng = np.random.default_rng([options.seed, number])
        mixture = random_mixture(rng)
        counts = check(mixture, options.states, rng)
        troubles = {
            key: n for key, n in counts.items() if n and key.endswith(("wrong", "root", "refused", "CONVERGED"))
        }
        print(number, mixture, troubles or "", file=sys.stderr)
        total.update(counts)
    print_headings("Outcome", "States")
    for key, count in sorted(total.items()):
        print_row([key, f"{count:,}"])
    sys.exit(any(count for key, count in total.items() if key.endswith("wrong")))


if __name__ == "__main__":
    main()
