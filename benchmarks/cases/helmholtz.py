"""The reference equations on vapour and liquid, against the same equations in CoolProp and its tables of them."""

from functools import partial
from typing import Any

from ..peers import fast_evaluate, update_loop
from ..timing import Comparison
from ..workloads import flash, pair_label, per_fluid


def _rows(backend: str, pairs: tuple[str, ...], **options: Any) -> list[Comparison]:
    rows = []
    for region in ("vapour", "liquid"):
        for pair in pairs:
            peer = partial(update_loop, count=1000 if pair == "Tp" else 150) if backend == "HEOS" else fast_evaluate
            call = "update loop" if backend == "HEOS" else "fast_evaluate"
            rows += per_fluid(
                f"helmholtz {pair_label(pair)} {{}} {region} : {backend} {call}",
                partial(flash, pair=pair, region=region),
                partial(peer, backend=backend, pair=pair, region=region),
                rounds=8,
                **options,
            )
    return rows


COMPARISONS = [
    *_rows("HEOS", ("Tp", "ph", "ps")),
    *_rows("BICUBIC", ("Tp", "ph")),
    *_rows("SVDSBTL", ("Tp", "ph", "ps"), labels=("R134a", "ammonia"), option="svd"),
]
