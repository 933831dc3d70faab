"""The range of a blend, as far as it follows from its components' ranges."""

import math
from collections.abc import Sequence

import numpy as np

from ..._models.contract import Equation, ideal_heat_capacity
from .binary_parameters import Component

RANGE_CAVEAT = "The limits start from the means of the components', and ignore freezing."
_FALL_OF_CP = 0.99  # of the highest ideal-gas heat capacity at any lower temperature


def mean_limit(components: Sequence[Component], z: tuple[float, ...], limit: str) -> float:
    """The mean by moles of the components' T_min, T_max or p_max, rounded so that it prints well."""
    return float(f"{np.dot(z, [getattr(component.model.info, limit) for component in components]):.12g}")


def hottest_plausible(equation: Equation, components: Sequence[Component], T_max: float) -> float:
    """Lower T_max to where the ideal gas's heat capacity starts to fall.

    No real one does, but a component's equation may, far beyond its own range.
    """
    T = np.arange(math.floor(min(component.model.info.T_max for component in components)), T_max, 10.0)
    (cp0,) = ideal_heat_capacity(equation, T)
    return float(T[cp0 < _FALL_OF_CP * np.maximum.accumulate(cp0)].min(initial=T_max))
