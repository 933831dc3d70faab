"""The model of a recipe that has no fitted surface, and the rule for which recipes are not even tried."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._base.once import once
from ..._boundaries.blend.fitting.equilibrium import UntraceableError
from ..._boundaries.direct.boundary import DirectBoundary
from ..._models.mixture import Mixture
from ..model import CriticalPoint, FluidInfo, Model
from . import gerg2008
from .binary_parameters import GERG, Component, GivenPairs, mixture_of, pair_caveats, sources_of
from .blend_range import RANGE_CAVEAT, hottest_plausible, mean_limit
from .envelope_tracing import TracedEnvelope, trace_envelope

_MOST_FITTED_COMPONENTS = 12
_WIDE_BOILING = ((2.2, 0.5, 1e-3), (2.4, 0.5, 4e-4), (3.7, 0.05, 0.5))
"""A ratio of critical temperatures, and the least mole fractions of a light and a heavy group that lie so far apart.

The first two rows are for a gas with a heavy tail, and the last for hydrogen or helium in a heavier fluid.
"""
_LEAST_METHANE_IN_BIOGAS, _LEAST_CO2_IN_BIOGAS, _LEAST_OF_BOTH = 0.4, 0.1, 0.97
_DENSEST = 4.5  # times the reducing density; no liquid in a mixture's range is denser

_CAVEATS = (
    RANGE_CAVEAT,
    "Each state is found by the direct flash. Its test of stability is a search and not a proof, and it knows neither "
    "solids nor hydrates.",
    "Two-phase states have no derivatives. T_critical and p_critical are NaN if the phase envelope has no critical "
    "point within the range.",
)


def is_beyond_the_fit(components: Sequence[Component], z: Sequence[float]) -> bool:
    """Whether a recipe goes to the direct flash with no attempt to fit its wet states.

    The rule comes from trials, and is cautious. A recipe that it lets pass may still fail to be fitted, which costs
    only time.
    """
    if components[0].family == GERG or len(components) > _MOST_FITTED_COMPONENTS:
        return True
    T, shares = np.array([component.model.info.T_critical for component in components]), np.array(z)
    for (ratio, least_light, least_heavy), T_heavy in itertools.product(_WIDE_BOILING, T):
        light, heavy = shares[ratio * T <= T_heavy].sum(), shares[T >= T_heavy].sum()
        if round(light, 12) >= least_light and round(heavy, 12) >= least_heavy:
            return True
    # Methane and CO2 boil closer together than that, but their cold liquid splits in two.
    named = {component.model.info.name: share for component, share in zip(components, z, strict=True)}
    methane, CO2 = named.get("Methane", 0.0), named.get("CarbonDioxide", 0.0)
    return methane >= _LEAST_METHANE_IN_BIOGAS and CO2 >= _LEAST_CO2_IN_BIOGAS and methane + CO2 >= _LEAST_OF_BOTH


@dataclass(frozen=True, eq=False, kw_only=True)
class DirectModel(Model):
    """Its `info` has no critical point, because tracing the envelope takes longer than all else that loading does.

    `rho_critical` is the reducing density, which parts the gas from the liquid.
    """

    components: tuple[Component, ...]
    mixture: Mixture
    z: tuple[float, ...]

    @property
    def mass_fractions(self) -> dict[str, float]:
        masses = {
            pure.model.info.name: x * pure.model.info.molar_mass
            for pure, x in zip(self.components, self.z, strict=True)
        }
        return {name: mass / self.info.molar_mass for name, mass in masses.items()}

    @once
    def envelope(self) -> TracedEnvelope | None:
        """None if the recipe has no dew point within its range."""
        try:
            return trace_envelope(self.components, self.mixture, self.z)
        except UntraceableError:
            return None

    @property
    def critical(self) -> CriticalPoint:
        if not (traced := self.envelope):
            return CriticalPoint(math.nan, math.nan, math.nan)
        return CriticalPoint(traced.T_critical, traced.p_critical, traced.rho_critical * self.info.molar_mass)


def direct_model(name: str, components: Sequence[Component], z: tuple[float, ...], given: GivenPairs) -> DirectModel:
    """Make the model for the mole fractions z, on the components' own zeros of h and s."""
    mixture, family = mixture_of(components, given), components[0].family
    equation, names = mixture.at_composition(z), ", ".join(component.model.info.name for component in components)
    source = f"The reference equations of {names}, mixed by the parameters of {sources_of(components, given)}"
    T_min, T_max, p_max = (mean_limit(components, z, limit) for limit in ("T_min", "T_max", "p_max"))
    info = FluidInfo(
        name=name,
        model=family,
        aliases=(),
        source=gerg2008.SOURCE if family == GERG else source,
        molar_mass=mixture.molar_mass(z),
        T_critical=math.nan,
        p_critical=math.nan,
        T_min=T_min,
        T_max=hottest_plausible(equation, components, T_max),
        p_max=p_max,
    )
    return DirectModel(
        info,
        (*_CAVEATS, *pair_caveats(components, given)),
        equation,
        DirectBoundary.starting_at(T_min),
        equation.rho_reducing,
        _DENSEST * equation.rho_reducing,
        can_extrapolate=True,
        is_custom=True,
        components=tuple(components),
        mixture=mixture,
        z=z,
    )
