"""Flashes on the historical models: arrays, single calls, and calls from compiled code."""

from functools import partial
from typing import Any

import CoolProp.CoolProp as CP
import numba
import numpy as np

import thermo_kernels as tk
from thermo_kernels import jit

from ..timing import Comparison, Work
from ..workloads import coolprop_states, fast_evaluate, ours, random_states, shuffled_states, update_loop


def _vapour(name: str, pair: str) -> Work:
    return ours(tk.fluid(name), random_states(tk.fluid(name), "vapour"), pair, ("T",))


def against_bicubic(name: str, pair: str) -> tuple[Work, Work]:
    return _vapour(name, pair), fast_evaluate("BICUBIC", name, "vapour", "ph")


def shuffled(name: str, pair: str) -> tuple[Work, Work]:
    return ours(tk.fluid(name), shuffled_states(tk.fluid(name)), pair, ("T",)), _vapour(name, pair)


def isentropes(name: str) -> tuple[Work, Work]:
    """Both sides return a State. The isentropes start at 20 bar, superheated 2-100 K, and many end in the dome."""
    fluid = tk.fluid(name)
    s = fluid.props("s", p=20e5, T=fluid.props("T", p=20e5, Q=1.0) + np.linspace(2, 100, 1000))
    p, states = np.geomspace(20e5, 1e5, 1000), random_states(fluid, "vapour")
    return Work(lambda: fluid.isentrope(s, p=p), 10**6), Work(lambda: fluid.state(p=states["p"], s=states["s"]), 10**6)


def scalar(name: str, pair: str) -> tuple[Work, Work]:
    fluid = tk.fluid(name)
    mine, theirs = (
        list(zip(states[pair[0]].tolist(), states[pair[1]].tolist(), strict=True))
        for states in (random_states(fluid, "vapour", 10_000), coolprop_states(name, "vapour", 300))
    )
    if pair == "Tp":
        return (
            Work(lambda: [fluid.props("h", T=T, p=p) for T, p in mine], len(mine)),
            Work(lambda: [CP.PropsSI("H", "T", T, "P", p, name) for T, p in theirs], len(theirs)),
        )
    return (
        Work(lambda: [fluid.state(p=p, h=h).T for p, h in mine], len(mine)),
        Work(lambda: [CP.PropsSI("T", "P", p, "H", h, name) for p, h in theirs], len(theirs)),
    )


@numba.njit
def _compiled_loop(handle: Any, p: Any, h: Any, T: Any) -> None:
    for i in range(p.size):
        T[i] = jit.state_ph(handle, p[i], h[i]).T


def compiled(name: str) -> tuple[Work, Work]:
    fluid = tk.fluid(name)
    states = random_states(fluid, "vapour", 50_000)
    mine = Work(lambda: _compiled_loop(fluid.handle, states["p"], states["h"], states["T"]), 50_000)
    return mine, update_loop("BICUBIC&HEOS", name, "vapour", "ph", 20_000)


COMPARISONS = [
    row
    for name in ("ammonia", "R22")
    for row in (
        Comparison(f"(p,h) {name} : BICUBIC fast_evaluate", partial(against_bicubic, name, "ph"), at_least=2.5),
        Comparison(f"(p,s) {name} : BICUBIC fast_evaluate (p,h)", partial(against_bicubic, name, "ps"), at_least=2.5),
        Comparison(f"(p,h) {name} phases shuffled : vapour", partial(shuffled, name, "ph"), at_most=1.5),
        Comparison(f"(p,s) {name} phases shuffled : vapour", partial(shuffled, name, "ps"), at_most=1.5),
        Comparison(f"isentropes {name} : random (p,s)", partial(isentropes, name), at_most=1),
        Comparison(f"scalar props(T,p) {name} : PropsSI", partial(scalar, name, "Tp"), at_least=30),
        Comparison(f"scalar state(p,h) {name} : PropsSI", partial(scalar, name, "ph"), at_least=30),
        Comparison(f"jit.state_ph {name} : BICUBIC update loop", partial(compiled, name), at_least=2),
    )
]
