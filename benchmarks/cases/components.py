"""What component models ask for: transport properties, and the density derivatives beside a flash."""

from functools import partial

from ..peers import update_loop
from ..workloads import flash, per_fluid

COMPARISONS = [
    *(
        row
        for region in ("vapour", "liquid")
        for row in per_fluid(
            f"transport (T,p) {{}} {region} : HEOS update loop",
            partial(flash, pair="Tp", region=region, outputs=("rho", "cp", "mu", "k")),
            partial(update_loop, backend="HEOS", pair="Tp", region=region, count=500, transport=True),
            rounds=8,
        )
    ),
    *(
        row
        for region in ("vapour", "liquid", "two-phase")
        for row in per_fluid(
            f"density derivatives (p,h) {{}} {region} : T alone",
            partial(flash, pair="ph", region=region, outputs=("T", "drho/dp|h", "drho/dh|p")),
            partial(flash, pair="ph", region=region),
            rounds=8,
        )
    ),
]
