"""(T,p) -> v, h, s on the historical models."""

from functools import partial
from typing import Any

import numba
import numpy as np

import thermo_kernels as tk

from ..timing import Comparison, Work
from ..workloads import MILLION, fast_evaluate, ours, random_states

VHS = ("v", "h", "s")


def _random(name: str, outputs: tuple[str, ...] = VHS, threads: int = 1, repeats: int = 1) -> Work:
    fluid = tk.fluid(name)
    states = {key: np.tile(values, repeats) for key, values in random_states(fluid, "vapour").items() if key in "Tp"}
    return ours(fluid, states, "Tp", outputs, threads)


def against_bicubic(name: str) -> tuple[Work, Work]:
    return _random(name), fast_evaluate("BICUBIC", name, "vapour", "Tp")


@numba.njit
def _stream(T: Any, p: Any, v: Any, h: Any, s: Any) -> None:
    for i in range(T.size):
        v[i], h[i], s[i] = T[i] + p[i], T[i] - p[i], T[i] * p[i]


def against_streaming() -> tuple[Work, Work]:
    arrays = [np.ones(MILLION) for _ in range(5)]
    return _random("R508B"), Work(lambda: _stream(*arrays), MILLION)


def grid(name: str) -> tuple[Work, Work]:
    fluid = tk.fluid(name)
    T = fluid.props("T", p=20e5, Q=1.0) + np.linspace(2, 100, 1000)
    return ours(fluid, {"T": T[:, None], "p": np.geomspace(1e5, 20e5, 1000)}, "Tp", VHS), _random(name)


def ufunc(name: str) -> tuple[Work, Work]:
    fluid = tk.fluid(name)
    states, out = random_states(fluid, "vapour"), np.zeros(MILLION)
    return Work(lambda: fluid.ufuncs.enthalpy(states["T"], states["p"], out=out), MILLION), _random(name, ("h",))


COMPARISONS = [
    Comparison("(T,p) R22 : BICUBIC fast_evaluate", partial(against_bicubic, "R22"), at_least=10),
    Comparison("(T,p) ammonia : BICUBIC fast_evaluate", partial(against_bicubic, "ammonia"), at_least=7),
    Comparison("(T,p) R508B : streaming five arrays", against_streaming, at_most=4, rounds=40),
    Comparison("(T,p) R22 grid : random states", partial(grid, "R22"), at_most=1, rounds=40),
    Comparison("(T,p) R22 enthalpy ufunc : props", partial(ufunc, "R22"), at_most=1.3, rounds=40),
    Comparison(
        "(T,p) R22 two threads : one", lambda: (_random("R22", threads=2), _random("R22")), at_least=1.7, rounds=60
    ),
    Comparison(
        "(T,p) R22 100 million : 10 million",
        lambda: (_random("R22", repeats=100), _random("R22", repeats=10)),
        at_most=1.3,
        option="large",
        rounds=3,
    ),
]
