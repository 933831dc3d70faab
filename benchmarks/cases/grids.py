"""Work with a structure: T-by-p grids, superheat tables and isentropes, against as many unrelated states."""

from functools import partial

import numpy as np

from ..regions import random_states, superheat_axes
from ..timing import Work
from ..workloads import COUNT, HELMHOLTZ, HISTORICAL, flash, fluid_of, grid, per_fluid

LABELS = (*HELMHOLTZ, *HISTORICAL)


def _table(label: str) -> Work:
    axes = superheat_axes(fluid_of(label), 300)
    return Work(partial(fluid_of(label).superheat_table, T=axes["T"], p=axes["p"]), 300**2)


def _isentropes(label: str, along: str) -> Work:
    """They start superheated at the highest pressure of the random vapour, and many end in the dome."""
    axes = superheat_axes(fluid_of(label), 300)
    path = axes["p"][::-1].copy() if along == "p" else np.linspace(axes["T"][0], axes["T"][0] - 60, 300)
    return Work(partial(fluid_of(label).isentrope, axes["s"], **{along: path}, errors="raise"), 300**2)


def _random_states(label: str, along: str) -> Work:
    """Like an isentrope, this returns a `State`."""
    states = random_states(fluid_of(label), "vapour", COUNT)
    return Work(partial(fluid_of(label).state, s=states["s"], **{along: states[along]}), COUNT)


_RANDOM = partial(flash, pair="Tp", region="vapour")
COMPARISONS = [
    *per_fluid("grid {} with T down the rows : random (T,p)", partial(grid, T_axis=0), _RANDOM, labels=LABELS),
    *per_fluid("grid {} with T along the rows : random (T,p)", partial(grid, T_axis=1), _RANDOM, labels=LABELS),
    *per_fluid("superheat_table {} : random (T,p)", _table, _RANDOM, labels=LABELS),
    *(
        row
        for along in "Tp"
        for row in per_fluid(
            f"isentropes by {along} {{}} : random ({along},s)",
            partial(_isentropes, along=along),
            partial(_random_states, along=along),
            labels=LABELS,
            rounds=6,
        )
    ),
]
