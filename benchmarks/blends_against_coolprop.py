"""Check the true mixtures with CoolProp's equations: one phase, the fugacities of wet states, and its own flash.

python -m benchmarks.blends_against_coolprop [--states 200] [BLEND ...]
"""

import argparse
import sys
from collections import Counter
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np

import thermo_kernels as tk
from thermo_kernels._api.catalog import on_own_datum
from thermo_kernels._api.substance import limits_of
from thermo_kernels._loading.blends.binary_parameters import estimated_pairs

LIMITS = {"one phase": 1e-9, "wet": 1e-8, "wet, above 0.98 pc": 1e-8}
FLASH_LIMIT = 1e-6  # CoolProp stops early; its phases' fugacities differ by up to 3e-7


class Reference:
    """CoolProp's mixture at any composition. Its ideal part has two faults, so that is built from its pure fluids."""

    def __init__(self, names: list[str]) -> None:
        self.state = CP.AbstractState("HEOS", "&".join(names))
        self.pure = [CP.AbstractState("HEOS", name) for name in names]
        self.M = np.array([pure.molar_mass() for pure in self.pure])
        for state in (self.state, *self.pure):
            state.specify_phase(CP.iphase_gas)

    def moles(self, by_mass: Any) -> Any:
        return by_mass / self.M / np.sum(by_mass / self.M)

    def at(self, by_mass: Any, T: float, rho: float) -> dict[str, Any]:
        x, state = self.moles(by_mass), self.state
        M = x @ self.M
        state.set_mole_fractions(x.tolist())
        state.update(CP.DmolarT_INPUTS, rho / M, T)
        R, tau, delta = state.gas_constant(), state.tau(), state.delta()
        u, a = R * tau * state.dalphar_dTau(), R * state.alphar()
        cv = -R * tau**2 * state.d2alphar_dTau2()
        for x_i, pure in zip(x, self.pure, strict=True):
            pure.update(CP.DmolarT_INPUTS, 1e-3, T)
            R_i, log_delta = pure.gas_constant(), np.log(pure.delta())
            u += x_i * R_i * pure.tau() * pure.dalpha0_dTau()
            a += x_i * (R_i * (pure.alpha0() - log_delta) + R * (log_delta + np.log(x_i * rho / M / 1e-3)))
            cv -= x_i * R_i * pure.tau() ** 2 * pure.d2alpha0_dTau2()
        D = delta * state.dalphar_dDelta()
        stiffness = 1 + 2 * D + delta**2 * state.d2alphar_dDelta2()
        lift = 1 + D - delta * tau * state.d2alphar_dDelta_dTau()
        return {
            "p": state.p(),
            "p_rho": R * T * stiffness / M,
            "h": T * (u + R * (1 + D)) / M,
            "s": (u - a) / M,
            "cp": (cv + R * lift**2 / stiffness) / M,
            "a": np.sqrt(abs(R * T / M * (stiffness + R * lift**2 / cv))),
            "rho": rho,
        }

    def phase(self, by_mass: Any, T: float, p: float, rho: float) -> dict[str, Any]:
        """At this pressure, by Newton's method from a density beyond it; with the fugacities."""
        for _ in range(60):
            here = self.at(by_mass, T, rho)
            if abs(step := (p - here["p"]) / here["p_rho"]) < 1e-14 * rho:
                break
            rho += step
        return here | {"f": np.array([self.state.fugacity(i) for i in range(len(by_mass))])}

    def reducing_density(self, by_mass: Any) -> float:
        self.at(by_mass, 300.0, 1.0)
        return self.state.rhomass_reducing()


def one_phase_error(fluid: tk.Fluid, reference: Reference, count: int, rng: np.random.Generator) -> float:
    T, p = rng.uniform(fluid.T_min, fluid.T_max, count), np.exp(rng.uniform(np.log(100), np.log(fluid.p_max), count))
    state, R, z = fluid.state(T=T, p=p, errors="nan"), 8.314 / fluid.molar_mass, np.array([*fluid.components.values()])
    errors, refused = [], state.status == tk.Status.SOLID
    if box := limits_of(fluid).irregular:
        refused |= (T > box.T_low) & (T < box.T_high) & (p > box.p_low) & (p < box.p_high)
    for i in np.flatnonzero(np.isnan(state.Q) & ~refused):
        theirs = reference.at(z, T[i], state.rho[i])
        scales = {"p": theirs["p_rho"] * theirs["rho"], "h": R * fluid.T_critical, "s": R}
        for name in ("p", "h", "s", "cp", "a"):
            errors.append(abs(getattr(state, name)[i] - theirs[name]) / scales.get(name, theirs[name]))
    return float(np.max(errors))


def wet_error(fluid: tk.Fluid, reference: Reference, wet: tk.State, with_volume: bool) -> float:
    """Of the phases' fugacities and the balance of mass; and of v, h and s, rebuilt from the two phases."""
    liquids, vapors = (np.array([*phase.values()]).T for phase in wet.phase_compositions())
    R, z, errors = 8.314 / fluid.molar_mass, np.array([*fluid.components.values()]), []
    densest = fluid.props("rho", T=np.minimum(wet.T, 0.97 * fluid.T_critical), Q=0.0) / reference.reducing_density(z)
    for T, p, Q, v, h, s, x, y, delta in zip(
        wet.T, wet.p, wet.Q, wet.v, wet.h, wet.s, liquids, vapors, densest, strict=True
    ):
        start = 1.08 * delta * reference.reducing_density(x)
        f, g = reference.phase(x, T, p, start), reference.phase(y, T, p, 0.5 * p / (R * T))
        errors += [*abs(f["f"] / g["f"] - 1), *abs((1 - Q) * x + Q * y - z)]
        if with_volume:
            errors.append(abs(((1 - Q) / f["rho"] + Q / g["rho"]) / v - 1))
            errors.append(abs((1 - Q) * f["h"] + Q * g["h"] - h) / (R * fluid.T_critical))
            errors.append(abs((1 - Q) * f["s"] + Q * g["s"] - s) / R)
    return float(np.max(errors))


def _is_equilibrium(state: Any, reference: Reference, p: float) -> bool:
    """Whether CoolProp's own phases are a liquid and a vapour in equilibrium at p, which add up to the blend."""
    densities = state.saturated_liquid_keyed_output(CP.iDmass), state.saturated_vapor_keyed_output(CP.iDmass)
    fugacities = []
    for x, rho in zip((state.mole_fractions_liquid(), state.mole_fractions_vapor()), densities, strict=True):
        p_found = reference.at(x * reference.M, state.T(), rho)["p"]
        fugacities.append([reference.state.fugacity(i) for i in range(len(x))])
    total = np.dot([1 - state.Q(), state.Q()], [state.mole_fractions_liquid(), state.mole_fractions_vapor()])
    miss = max(abs(p_found / p - 1), *abs(np.divide(*fugacities) - 1), *abs(total - state.get_mole_fractions()))
    return miss < FLASH_LIMIT / 3 and densities[0] > 1.1 * reference.reducing_density(
        state.mole_fractions_liquid() * reference.M
    )


def flash_outcomes(fluid: tk.Fluid, reference: Reference, wet: tk.State) -> Counter[str]:
    state, outcomes = CP.AbstractState("HEOS", "&".join(fluid.components)), Counter[str]()
    state.set_mole_fractions(reference.moles(np.array([*fluid.components.values()])).tolist())
    for T, p, Q, rho in zip(wet.T, wet.p, wet.Q, wet.rho, strict=True):
        try:
            state.update(CP.PQmass_INPUTS, p, Q)
        except ValueError:
            outcomes["CoolProp fails"] += 1
            continue
        if max(abs(state.T() / T - 1), abs(state.rhomass() / rho - 1)) < FLASH_LIMIT:
            outcomes["agree"] += 1
        else:
            outcomes["differ" if _is_equilibrium(state, reference, p) else "CoolProp is off"] += 1
    return outcomes


def check(fluid: tk.Fluid, count: int) -> tuple[dict[str, float], Counter[str]]:
    """The largest error of each kind in LIMITS, and how CoolProp's own flash compares."""
    fluid, rng, reference = on_own_datum(fluid), np.random.default_rng(1), Reference([*fluid.components])
    top, lowest = limits_of(fluid).p_dome, fluid.props("p", T=fluid.T_min, Q=0.0) * (1 + 1e-9)
    Q = np.clip(rng.uniform(-0.1, 1.1, count), 0, 1)
    p = np.where(np.arange(count) % 2, np.geomspace(lowest, 0.98 * top, count), np.linspace(lowest, 0.98 * top, count))
    wet, cap = fluid.state(p=p, Q=Q), fluid.state(p=top * (1 - np.geomspace(1e-6, 0.02, len(Q[::4]))), Q=Q[::4])
    errors = one_phase_error(fluid, reference, count, rng), wet_error(fluid, reference, wet, True)
    errors += (wet_error(fluid, reference, cap, False),)
    return dict(zip(LIMITS, errors, strict=True)), flash_outcomes(fluid, reference, fluid.state(p=p[::3], Q=Q[::3]))


def add_estimated_pairs_to_coolprop() -> None:
    """CoolProp lacks these pairs. With our gamma_T it checks how their blends are solved, but not the estimates."""
    for row in estimated_pairs():
        pair = sorted((row["CAS1"], row["CAS2"]))  # CoolProp finds a new pair only in this order
        CP.apply_simple_mixing_rule(*pair, "Lorentz-Berthelot")
        CP.set_mixture_binary_pair_data(*pair, "gammaT", row["gammaT"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("blends", nargs="*", default=[info.name for info in tk.fluids() if info.model == "mixture"])
    parser.add_argument("--states", type=int, default=200)
    options = parser.parse_args()
    add_estimated_pairs_to_coolprop()
    worst, total = dict.fromkeys(LIMITS, 0.0), Counter[str]()
    for name in options.blends:
        errors, outcomes = check(tk.fluid(name, "mixture"), options.states)
        print(f"{name}:", *(f"{kind} {error:.1e};" for kind, error in errors.items()), dict(outcomes), flush=True)
        worst = {kind: float(np.maximum(worst[kind], errors[kind])) for kind in LIMITS}
        total.update(outcomes)
    print("worst:", *(f"{kind} {error:.1e};" for kind, error in worst.items()), dict(total))
    sys.exit(bool(total["differ"]) or not all(worst[kind] <= limit for kind, limit in LIMITS.items()))


if __name__ == "__main__":
    main()
