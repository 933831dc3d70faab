"""The reference equations, against the same equations in CoolProp and against its tables of them."""

from functools import partial

import thermo_kernels as tk

from ..timing import Comparison, Work
from ..workloads import fast_evaluate, ours, random_states, update_loop

COUNT = 300_000
PEERS = {"HEOS": "HEOS update loop", "SVDSBTL": "SVDSBTL fast_evaluate", "BICUBIC": "BICUBIC fast_evaluate"}


def _prepare(peer: str, name: str, region: str, pair: str) -> tuple[Work, Work]:
    fluid = tk.fluid(name, "helmholtz")
    mine = ours(fluid, random_states(fluid, region, COUNT), pair, ("rho", "h", "s") if pair == "Tp" else ("T",))
    if peer == "HEOS":
        return mine, update_loop(peer, name, region, pair, 3000 if pair == "Tp" else 400)
    return mine, fast_evaluate(peer, name, region, pair, COUNT)


def _rows(peer: str, names: tuple[str, ...], targets: dict[str, float]) -> list[Comparison]:
    return [
        Comparison(
            f"helmholtz ({','.join(pair)}) {name} {region} : {PEERS[peer]}",
            partial(_prepare, peer, name, region, pair),
            at_least=target,
            option="svd" if peer == "SVDSBTL" else None,
            rounds=8,
        )
        for name in names
        for region in ("vapour", "liquid")
        for pair, target in targets.items()
    ]


COMPARISONS = [
    *_rows("HEOS", ("R134a", "ammonia"), {"Tp": 30, "ph": 80, "ps": 80}),
    *_rows("HEOS", ("water", "CO2"), {"Tp": 20, "ph": 20, "ps": 20}),
    *_rows("SVDSBTL", ("R134a", "ammonia"), {"Tp": 2.5, "ph": 1.2, "ps": 1.2}),
    *_rows("BICUBIC", ("R134a", "ammonia"), {"Tp": 1, "ph": 1}),
]
