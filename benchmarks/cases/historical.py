"""Arrays on the historical models: (T,p) -> v, h, s, and flashes."""

from functools import partial
from typing import Any

import numba
import numpy as np

import thermo_kernels as tk

from ..peers import fast_evaluate
from ..regions import random_states, shuffled_states
from ..timing import Comparison, Work, sides
from ..workloads import COUNT, HISTORICAL, MILLION, flash, fluid_of, ours, pair_label, per_fluid

LABELS = ("R22 talcott1977", "ammonia milora1977")
VHS = ("v", "h", "s")


def _million(name: str, outputs: tuple[str, ...] = VHS, threads: int = 1, repeats: int = 1) -> Work:
    states = random_states(tk.fluid(name), "vapour", MILLION)
    return ours(tk.fluid(name), {key: np.tile(states[key], repeats) for key in "Tp"}, "Tp", outputs, threads)


@numba.njit
def _stream(T: Any, p: Any, v: Any, h: Any, s: Any) -> None:
    for i in range(T.size):
        v[i], h[i], s[i] = T[i] + p[i], T[i] - p[i], T[i] * p[i]


def _streaming() -> Work:
    return Work(partial(_stream, *(np.ones(MILLION) for _ in range(5))), MILLION)


def _shuffled(label: str, pair: str) -> Work:
    return ours(fluid_of(label), shuffled_states(fluid_of(label), COUNT), pair, ("T",))


def _flash_rows(pair: str) -> list[Comparison]:
    name, vapour = f"{pair_label(pair)} {{}}", partial(flash, pair=pair, region="vapour")
    tables = partial(fast_evaluate, backend="BICUBIC", pair="ph", region="vapour")
    return [
        *per_fluid(f"{name} : BICUBIC fast_evaluate (p,h)", vapour, tables, labels=LABELS),
        *per_fluid(f"{name} phases shuffled : vapour", partial(_shuffled, pair=pair), vapour, labels=LABELS),
    ]


_R22 = partial(_million, "R22")
COMPARISONS = [
    *per_fluid("(T,p) to v, h and s {}", partial(flash, pair="Tp", region="vapour", outputs=VHS), labels=HISTORICAL),
    *per_fluid(
        "(T,p) {} : BICUBIC fast_evaluate",
        partial(flash, pair="Tp", region="vapour", outputs=VHS),
        partial(fast_evaluate, backend="BICUBIC", pair="Tp", region="vapour"),
        labels=LABELS,
    ),
    Comparison("(T,p) R508B : streaming five arrays", sides(partial(_million, "R508B"), _streaming), rounds=40),
    Comparison("(T,p) R22 two threads : one", sides(partial(_R22, threads=2), _R22), rounds=60, threaded=True),
    Comparison(
        "(T,p) R22 100 million : 10 million",
        sides(partial(_R22, repeats=100), partial(_R22, repeats=10)),
        option="large",
        rounds=3,
    ),
    *_flash_rows("ph"),
    *_flash_rows("ps"),
]
