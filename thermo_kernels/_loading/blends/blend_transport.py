"""A mixture's transport properties: its own correlations if it has any, and else estimates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..._models.transport.blend import Borrowed, Estimate
from ..model import Model

_EXPONENTS = {"viscosity": 0.5, "conductivity": -0.5}


def with_correlations_of(model: Model, pseudo_pure: Model) -> Model:
    T_min = pseudo_pure.info.T_min
    found: dict[str, Any] = {name: Borrowed(getattr(pseudo_pure, name), T_min) for name in _EXPONENTS}
    caveat = f"Viscosity and conductivity are the pseudo-pure model's correlations, which start at {T_min:g} K."
    return replace(model, **found, surface_tension=pseudo_pure.surface_tension, caveats=(*model.caveats, caveat))


def with_estimates(model: Model, pure: Sequence[Model], z: tuple[float, ...]) -> Model:
    """Of each property that all components have."""
    equation: Any = model.equation
    found: dict[str, Any] = {
        name: Estimate(parts, z, equation.T_reducing, equation.rho_reducing, e)
        for name, e in _EXPONENTS.items()
        if all(parts := tuple(getattr(component, name) for component in pure))
    }
    caveats = [
        f"The {name} is an estimate from the components', with no critical enhancement; it was within 14 % for the "
        "four fluorocarbon blends that have correlations of their own."
        for name in found
    ]
    return replace(model, **found, caveats=(*model.caveats, *caveats))
