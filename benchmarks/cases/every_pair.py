"""The cells of the map as rows, so that each can be timed beside another revision."""

from functools import partial

from ..regions import INSIDE, OUTSIDE, input_pairs
from ..workloads import HELMHOLTZ, flash, pair_label, per_fluid

LABELS = (*HELMHOLTZ, "R22 talcott1977")
COUNT = 20_000
ROUNDS = 5

COMPARISONS = [
    row
    for pair in input_pairs()
    for region in (*INSIDE, *OUTSIDE)
    for row in per_fluid(
        f"map {pair_label(pair)} {{}} {region}",
        partial(flash, pair=pair, region=region, count=COUNT),
        labels=LABELS,
        option="map",
        rounds=ROUNDS,
    )
]
