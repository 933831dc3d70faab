"""Compare the Helmholtz models' derivatives with CoolProp's, over their whole range. Prints the worst of each kind.

python -m benchmarks.derivatives_against_coolprop [--states 400] [FLUID ...]

CoolProp's equation is evaluated at our T and rho, so its flash plays no part; against_coolprop checks those.
"""

import argparse
import itertools
import sys
from collections.abc import Iterator
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np

import thermo_kernels as tk

from .against_coolprop import single_phase_inputs
from .exact_helmholtz import ExactHelmholtz

TOLERANCE = 1e-8
NEAR_CRITICAL = 1e-3  # of Tc; closer to it, slopes along the dome magnify the rounding of both libraries
KEYS = {"T": CP.iT, "p": CP.iP, "rho": CP.iDmass, "h": CP.iHmass, "s": CP.iSmass, "u": CP.iUmass, "g": CP.iGmass}
READERS = {
    "g": "gibbsmass",
    "beta": "isobaric_expansion_coefficient",
    "kappa": "isothermal_compressibility",
    "cp0": "cp0mass",
    "Gamma": "fundamental_derivative_of_gas_dynamics",
}
Errors = Iterator[tuple[str, Any]]


def _relative(ours: Any, theirs: Any, floor: Any = 0.0) -> Any:
    """`floor` is the natural size of a quantity that passes through zero. A missing value is infinitely wrong."""
    return np.nan_to_num(abs(ours - theirs) / np.maximum(abs(theirs), floor), nan=np.inf)


def _placed(fluid: tk.Fluid, T: Any, rho: Any) -> Iterator[Any]:
    state = CP.AbstractState("HEOS", fluid.name)
    state.specify_phase(CP.iphase_gas)
    for x, y in zip(T.tolist(), rho.tolist(), strict=True):
        state.update(CP.DmassT_INPUTS, y, x)
        yield state


def _gradients(fluid: tk.Fluid, T: Any, rho: Any) -> dict[str, Any]:
    """Each variable's value, and its derivatives by T and rho."""
    rows = [
        [
            (x.keyed_output(k), x.first_partial_deriv(k, CP.iT, CP.iDmass), x.first_partial_deriv(k, CP.iDmass, CP.iT))
            for k in KEYS.values()
        ]
        for x in _placed(fluid, T, rho)
    ]
    return dict(zip(KEYS, np.transpose(rows, (1, 2, 0)), strict=True))


def one_phase(fluid: tk.Fluid, count: int, rng: np.random.Generator) -> Errors:
    T, p = single_phase_inputs(fluid, count, rng)
    # In thinner gas, CoolProp loses the digits of what vanishes with the density.
    keep = fluid.props("rho", T=T, p=p, errors="nan") > 1e-2
    state = fluid.state(T=T[keep], p=p[keep])
    T, R = state.T, 8.314 / fluid.molar_mass
    triples = list(itertools.permutations(KEYS, 3))
    theirs = np.transpose(
        [
            [getattr(x, reader)() for reader in READERS.values()]
            + [x.first_partial_deriv(KEYS[a], KEYS[b], KEYS[c]) for a, b, c in triples]
            for x in _placed(fluid, T, state.rho)
        ]
    )
    floors = {"g": R * T, "beta": 1e-3 / T, "Gamma": 1.0}
    for name, values in zip(READERS, theirs, strict=False):
        yield name, _relative(getattr(state, name), values, floors.get(name, 0.0))
    partials = dict(zip(triples, theirs[len(READERS) :], strict=True))
    yield "mu_JT", _relative(state.mu_JT, partials["T", "p", "h"], 1e-3 * state.v / state.cp)
    for triple, values in partials.items():
        # Either Jacobian of the quotient may pass through zero, so the outer tenths are judged by their angle.
        size = abs(values)
        small, large = np.quantile(size, [0.1, 0.9]) + 1e-300
        error = _relative(state.derivative(*triple), values, small)
        yield "one phase", error * large / np.maximum(size, large)


def saturated(fluid: tk.Fluid, count: int, rng: np.random.Generator) -> Errors:
    """CoolProp's partial derivatives at both ends, joined by Clapeyron's equation and the lever rule."""
    T = rng.uniform(fluid.T_min, (1 - NEAR_CRITICAL) * fluid.T_critical, count)
    p, R, Q = fluid.props("p", T=T, Q=1.0), 8.314 / fluid.molar_mass, rng.uniform(0.01, 0.99, count)
    ends = [_gradients(fluid, T, fluid.props("rho", T=T, Q=end)) for end in (0.0, 1.0)]
    (v_f, h_f), (v_g, h_g) = [(1 / end["rho"][0], end["h"][0]) for end in ends]
    p_T = (h_g - h_f) / (T * (v_g - v_f))
    yield "dp/dT|Q", _relative(fluid.props("dp/dT|Q", T=T, Q=Q), p_T)
    slopes = []
    for quality, end in enumerate(ends):
        rho_T = (p_T - end["p"][1]) / end["p"][2]
        slopes.append({name: by_T + by_rho * rho_T for name, (_, by_T, by_rho) in end.items()})
        for name, floor in {"rho": 0.1 * end["rho"][0] / T, "h": R, "s": R / T, "u": R}.items():
            yield "along saturation", _relative(fluid.props(f"d{name}/dT|Q", T=T, Q=quality), slopes[-1][name], floor)
    v_p = -((1 - Q) * v_f**2 * slopes[0]["rho"] + Q * v_g**2 * slopes[1]["rho"]) / p_T
    h_p = ((1 - Q) * slopes[0]["h"] + Q * slopes[1]["h"]) / p_T
    rho, v_h = 1 / (v_f + Q * (v_g - v_f)), (v_g - v_f) / (h_g - h_f)
    yield "inside the dome", _relative(fluid.props("drho/dh|p", T=T, Q=Q), -(rho**2) * v_h)
    yield "inside the dome", _relative(fluid.props("drho/dp|h", T=T, Q=Q), -(rho**2) * (v_p - v_h * h_p))
    yield from _boiling_points(fluid, p)


def _boiling_points(fluid: tk.Fluid, p: Any) -> Errors:
    """Where CoolProp's saturation curve differs, mpmath's vapour pressure at our temperature settles it."""
    theirs, exact = CP.PropsSI("T", "P", p, "Q", 1.0, fluid.name), ExactHelmholtz(fluid.name)
    dew, bubble = fluid.props(("T_dew", "T_bubble"), T=fluid.T_critical, p=p)
    errors = _relative(dew, theirs)
    for i in np.flatnonzero(errors > TOLERANCE):
        vapor = exact.saturated(dew[i], *fluid.props("rho", T=dew[i], Q=[0.0, 1.0]))[1]
        errors[i] = abs(vapor["p"] / p[i] - 1)
    yield "T_dew, T_bubble", np.maximum(errors, _relative(bubble, dew))


def worst_errors(fluid: tk.Fluid, count: int, seed: int = 1) -> dict[str, float]:
    rng, worst = np.random.default_rng(seed), dict[str, float]()
    for kind, errors in (*one_phase(fluid, count, rng), *saturated(fluid, count // 4, rng)):
        worst[kind] = max(worst.get(kind, 0.0), float(errors.max()))
    return worst


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("fluids", nargs="*", default=[info.name for info in tk.fluids() if info.model == "helmholtz"])
    parser.add_argument("--states", type=int, default=400)
    options = parser.parse_args()
    worst: dict[str, tuple[float, str]] = {}
    for name in options.fluids:
        errors = worst_errors(tk.fluid(name, "helmholtz"), options.states)
        beyond = ", ".join(f"{kind} {error:.1e}" for kind, error in errors.items() if error > TOLERANCE)
        print(f"{name}: {beyond or 'agrees'}", flush=True)
        worst = {kind: max(worst.get(kind, (0.0, "")), (error, name)) for kind, error in errors.items()}
    for kind, (error, name) in worst.items():
        print(f"worst {kind}: {error:.1e} ({name})")
    sys.exit(max(worst.values())[0] > TOLERANCE)


if __name__ == "__main__":
    main()
