"""Dense states, the harder pairs and refusals, each against the easy call that it could be mistaken for."""

from functools import partial

from ..regions import OUTSIDE
from ..timing import Comparison
from ..workloads import flash, pair_label, per_fluid

COUNT = 30_000


def _rows(pair: str, region: str, easy_pair: str, easy_region: str) -> list[Comparison]:
    kind = "out of range" if region in OUTSIDE else "helmholtz"
    return per_fluid(
        f"{kind} {pair_label(pair)} {{}} {region} : {pair_label(easy_pair)} {easy_region}",
        partial(flash, pair=pair, region=region, count=COUNT),
        partial(flash, pair=easy_pair, region=easy_region, count=COUNT),
        rounds=6,
    )


_CASES = [
    *((pair, region, pair, "vapour") for region in ("supercritical", "near-critical") for pair in ("Tp", "ph")),
    *((pair, region, "ph", region) for pair in ("Ts", "hs", "uv") for region in ("vapour", "liquid")),
    *((pair, region, "uv", region) for pair in ("vh", "vs", "pu") for region in ("vapour", "liquid", "two-phase")),
    *((pair, way, pair, "vapour") for pair in ("Tp", "ph", "hs", "uv") for way in OUTSIDE),
]
COMPARISONS = [row for case in _CASES for row in _rows(*case)]
