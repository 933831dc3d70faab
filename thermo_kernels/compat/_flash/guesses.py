"""How the guesses of `update_with_guesses` choose between two states that have the same inputs."""

import math

import numpy as np

from ..._api.fluid import Fluid
from ..._api.substance import engine_of, limits_of
from ..._base.codes import Phase
from ..._base.recent import cache_of_fluids

_SAMPLES = 400  # along the saturation line; its turning points are much further apart than these
_CLOSEST_TO_CRITICAL = 1e-4  # in sqrt(1 - T/Tc); closer than this, the slopes are mostly rounding error
_T_TOLERANCE = 1e-12  # K


def side_of_guess(fluid: Fluid, rhomolar: float) -> Phase | None:
    """Return the phase, liquid or gas, that a guess of the molar density points to. An unset guess gives None."""
    if not 0 < rhomolar < math.inf:
        return None
    return Phase.LIQUID if rhomolar * fluid.molar_mass > limits_of(fluid).rho_critical else Phase.GAS


@cache_of_fluids
def _monotonic_sections(fluid: Fluid, name: str, Q: float) -> list[float]:
    """Return the temperatures between which a property only rises or only falls along a line of constant Q."""
    from scipy.optimize import brentq  # it is slow to import, and few programs need it

    coldest, T_critical = engine_of(fluid).model.boundary.T_min, fluid.T_critical
    distance = np.linspace(math.sqrt(1 - coldest / T_critical), _CLOSEST_TO_CRITICAL, _SAMPLES)
    T = np.maximum(T_critical * (1 - distance**2), coldest)

    def slope(T: float) -> float:
        return fluid.props(f"d{name}/dT|Q", T=T, Q=Q, errors="nan")

    slopes = np.array([*map(slope, T.tolist())])
    turns = [brentq(slope, T[i], T[i + 1]) for i in np.flatnonzero(slopes[:-1] * slopes[1:] < 0)]
    return [coldest, *turns, T_critical]


def saturation_temperature_near(fluid: Fluid, name: str, value: float, Q: float, T_guess: float) -> float | None:
    """Return the temperature at which a pure fluid of quality Q has this value of 'h', 's' or 'rho'.

    As in CoolProp, the search stays on the monotonic section of the saturation line that holds the guess. The result is
    None if that section has no such state.
    """
    from scipy.optimize import brentq

    if fluid.model != "helmholtz" or not (0 <= Q <= 1 and 0 < T_guess < math.inf):
        return None
    ends = _monotonic_sections(fluid, name, Q)
    section = int(np.searchsorted(ends[1:-1], T_guess))
    low, high = ends[section : section + 2]

    def miss(T: float) -> float:
        return fluid.props(name, T=T, Q=Q, errors="nan") - value

    return brentq(miss, low, high, xtol=_T_TOLERANCE) if miss(low) * miss(high) <= 0 else None
