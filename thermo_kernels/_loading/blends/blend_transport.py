"""Giving a blend its transport properties: the correlations of its pseudo-pure model, or else estimates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..._models.transport.blend import Borrowed, Estimate, GasOnly
from ..model import Model

_EXPONENTS = {"viscosity": 0.5, "conductivity": -0.5}  # the `e` of `Estimate`

# Liquids that associate through hydrogen bonds. Those of one family mix almost ideally with each other.
_WATERS = ("Water", "HeavyWater")
_ASSOCIATING_FAMILIES = (_WATERS, ("Methanol", "Ethanol"), ("PropyleneGlycol",), ("ammonia",))
# The mole fraction up to which a solute is too dilute to spoil the estimate. For methanol in water, the error then
# stays below 10 %.
_DILUTE_SOLUTE = {"viscosity": 0.01, "conductivity": 0.1}


def with_correlations_of(model: Model, pseudo_pure: Model) -> Model:
    """Add the transport properties of the same blend's pseudo-pure model."""
    T_min = pseudo_pure.info.T_min
    found: dict[str, Any] = {name: Borrowed(getattr(pseudo_pure, name), T_min) for name in _EXPONENTS}
    caveat = f"Viscosity and conductivity are the pseudo-pure model's correlations, which start at {T_min:g} K."
    return replace(model, **found, surface_tension=pseudo_pure.surface_tension, caveats=(*model.caveats, caveat))


def _why_the_liquid_fails(name: str, fractions: dict[str, float]) -> str | None:
    """Say why the estimate of this property fails in the liquid, or return None if it holds.

    Corresponding states cannot see the hydrogen bonds that form or break when unlike liquids are mixed. These bonds
    govern the viscosity of every associating liquid, but only in water do they carry most of the heat.
    """
    for family in _ASSOCIATING_FAMILIES if name == "viscosity" else (_WATERS,):
        members = [component for component in fractions if component in family]
        share = sum(fractions[component] for component in members)
        if round(min(share, 1 - share), 12) > _DILUTE_SOLUTE[name]:
            return (
                f"mixing changes the hydrogen bonds of {' and '.join(members)}, which the estimate of the {name} "
                "leaves out"
            )
    return None


def with_estimates(model: Model, pure: Sequence[Model], z: tuple[float, ...]) -> Model:
    """Add an estimate of each property that all the components have, for the phases in which it holds."""
    equation: Any = model.equation
    fractions = {component.info.name: x for component, x in zip(pure, z, strict=True)}
    found: dict[str, Any] = {}
    caveats = list(model.caveats)
    for name, exponent in _EXPONENTS.items():
        if not all(parts := tuple(getattr(component, name) for component in pure)):
            continue
        found[name] = Estimate(parts, z, equation.T_reducing, equation.rho_reducing, exponent)
        caveats.append(
            f"The {name} is an estimate from the components', with no critical enhancement; it was within 14 % for the "
            "four fluorocarbon blends that have correlations of their own."
        )
        if reason := _why_the_liquid_fails(name, fractions):
            found[name] = GasOnly(found[name], model.rho_critical, reason)
            caveats.append(f"The {name} is undefined in the liquid, and above the critical density: {reason}.")
    return replace(model, **found, caveats=tuple(caveats))
