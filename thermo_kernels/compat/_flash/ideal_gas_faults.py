"""The two ways in which CoolProp's ideal gas of a mixture departs from its components' own.

Both are small, but programs compare h and s with numbers that they have stored from CoolProp.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..._models.mixture import Mixture, _rescaled
from ..._models.terms import Power
from .._names import coolprop_facts


def on_critical_points(mixture: Mixture, names: Sequence[str]) -> Mixture:
    """Reduce each ideal gas by its fluid's stored critical point. For a few, that is not the reducing state."""
    equations = list(mixture.equations)
    for i, (name, pure) in enumerate(zip(names, mixture.equations, strict=True)):
        if critical := coolprop_facts().get(name, {}).get("reducing_in_mixtures"):
            T, rhomolar = critical
            constant = Power(math.log(pure.rho_reducing / (mixture.molar_masses[i] * rhomolar)), 0, 0)
            equations[i] = replace(pure, ideal=(*_rescaled(pure.ideal, T / pure.T_reducing), constant))
    return replace(mixture, equations=tuple(equations))


def entropy_terms(mixture: Mixture, z: Sequence[float], molar_mass: float) -> tuple[float, float]:
    """Return a and b, for which CoolProp's s is higher by a + b ln(v), in mass-based units.

    It multiplies the logarithm of each partial density by that fluid's own gas constant, and not by the mixture's. No
    equation of state can hold this term, because it leaves the pressure alone.
    """
    a = b = 0.0
    for x, pure, M, v in zip(z, mixture.equations, mixture.molar_masses, mixture.v_reducing.pure, strict=True):
        weight = x * (pure.R * M - mixture.R) / molar_mass
        a, b = a - weight * math.log(x * v / molar_mass), b + weight
    return a, b
