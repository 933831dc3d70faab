"""Choosing the transport rules of a set of components, and saying what they are worth.

A blend with a pseudo-pure model takes that model's correlations. Any other blend, and a `Mixture`, has estimates.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..._models.transport.blend import Borrowed, Estimate
from ..._models.transport.mixing import Exclusion, MixingRules
from ..._models.transport.series import SurfaceTension
from ..model import Model

_QUANTITIES = ("viscosity", "conductivity")

# Greatest ratios of the components' critical temperatures. Beyond the first, corresponding states would take a
# component far outside the range of its correlation. Beyond the second, the surface is much richer in the light
# component than the liquid is, which the rule for surface tension leaves out.
_ALIKE_IN_BULK, _ALIKE_AT_SURFACE = 2.0, 1.5

# Liquids that associate through hydrogen bonds. Those of one family mix almost ideally with each other.
_WATERS = ("Water", "HeavyWater")
_ASSOCIATING_FAMILIES = (_WATERS, ("Methanol", "Ethanol"), ("PropyleneGlycol",), ("ammonia",))
# The mole fraction up to which a solute is too dilute to spoil the estimate. For methanol in water, the error then
# stays below 10 %.
_DILUTE_SOLUTE = {"viscosity": 0.01, "conductivity": 0.1}

QUANTUM_GASES = ("Helium", "Hydrogen", "ParaHydrogen")
T_CLASSICAL = 100.0
"""Above this temperature those gases follow entropy scaling, and their curves for mixtures are fitted."""
_FEW_QUANTUM_MOLECULES = 0.1  # mole fraction
_THIN_GAS = 0.1  # times the reducing density; below it the dense part is a few percent at most


def with_correlations_of(model: Model, pseudo_pure: Model) -> Model:
    """Add the transport properties of the same blend's pseudo-pure model."""
    T_min = pseudo_pure.info.T_min
    found: dict[str, Any] = {name: Borrowed(getattr(pseudo_pure, name), T_min) for name in _QUANTITIES}
    caveat = f"Viscosity and conductivity are the pseudo-pure model's correlations, which start at {T_min:g} K."
    return replace(model, **found, surface_tension=pseudo_pure.surface_tension, caveats=(*model.caveats, caveat))


def _members(pure: Sequence[Model], family: Sequence[str]) -> tuple[tuple[int, ...], str]:
    """The numbers and the names of the components that belong to a family."""
    members = tuple(i for i, component in enumerate(pure) if component.info.name in family)
    return members, " and ".join(pure[i].info.name for i in members)


def _spread(pure: Sequence[Model]) -> float:
    """The ratio of the highest critical temperature to the lowest."""
    T = [component.info.T_critical for component in pure]
    return max(T) / min(T)


def _exclusions(pure: Sequence[Model], quantity: str, by_entropy: bool) -> Iterator[Exclusion]:
    """Neither rule can see the hydrogen bonds that form or break when unlike liquids are mixed.

    These bonds govern the viscosity of every associating liquid, but only in water do they carry most of the heat.
    """
    for family in _ASSOCIATING_FAMILIES if quantity == "viscosity" else (_WATERS,):
        members, names = _members(pure, family)
        if 0 < len(members) < len(pure):
            least = _DILUTE_SOLUTE[quantity]
            states = f"for a liquid or dense fluid with {100 * least:g} to {100 - 100 * least:g} % of {names} by moles"
            reason = f"mixing changes the hydrogen bonds of {names}, which the estimate leaves out"
            yield Exclusion(quantity, members, (least, 1 - least), 1.0, math.inf, states, reason)
    members, names = _members(pure, QUANTUM_GASES)
    if members and by_entropy:
        share = f"over {100 * _FEW_QUANTUM_MOLECULES:g} % of {names} by moles"
        states = f"below {T_CLASSICAL:g} K for a liquid or compressed gas with {share}"
        reason = "quantum effects spoil entropy scaling"
        yield Exclusion(quantity, members, (_FEW_QUANTUM_MOLECULES, 2.0), _THIN_GAS, T_CLASSICAL, states, reason)


def mixing_rules(pure: Sequence[Model]) -> MixingRules:
    """The rules depend on the components alone, so that a recipe and a `Mixture` of the same fluids agree."""
    parts: dict[str, Any] = {name: tuple(getattr(component, name) for component in pure) for name in _QUANTITIES}
    parts = {name: found if all(found) else () for name, found in parts.items()}
    by_corresponding_states: tuple[str, ...] = ()
    if _spread(pure) <= _ALIKE_IN_BULK:
        by_corresponding_states = _QUANTITIES if _members(pure, QUANTUM_GASES)[0] else ("viscosity",)
    Z_critical = tuple(
        each.info.p_critical / (each.rho_critical * each.equation.R * each.info.T_critical) for each in pure
    )
    exclusions = tuple(
        exclusion
        for name in _QUANTITIES
        if parts[name]
        for exclusion in _exclusions(pure, name, name not in by_corresponding_states)
    )
    return MixingRules(parts["viscosity"], parts["conductivity"], Z_critical, by_corresponding_states, exclusions)


def transport_caveats(pure: Sequence[Model], x: Sequence[float] | None = None) -> list[str]:
    """What to know of the estimates, at the mole fractions x or at any."""
    rules, caveats = mixing_rules(pure), []
    for name in filter(rules.parts_of, _QUANTITIES):
        rule = "corresponding states" if name in rules.by_corresponding_states else "residual entropy scaling"
        caveats.append(
            f"The {name} is an estimate from the components', by {rule}, and shares their caveats. Expect errors of "
            "up to 10 %, and more near the critical point or in a liquid of very unlike molecules."
        )
    caveats += [
        f"The {exclusion.quantity} is undefined {exclusion.states}, where {exclusion.reason}."
        for exclusion in rules.exclusions
        if x is None or exclusion.concerns(x)
    ]
    return caveats


def _surface_tension(model: Model, pure: Sequence[Model], x: Sequence[float]) -> SurfaceTension | None:
    """The mean by mass of the components' values at the blend's T/Tc, or None where that rule does not hold."""
    is_unlike = any(0 < len(_members(pure, family)[0]) < len(pure) for family in _ASSOCIATING_FAMILIES)
    fits: list[Any] = [component.surface_tension for component in pure]
    if is_unlike or _spread(pure) > _ALIKE_AT_SURFACE or not all(fits) or math.isnan(model.info.T_critical):
        return None
    by_mass = [x_i * component.info.molar_mass / model.info.molar_mass for x_i, component in zip(x, pure, strict=True)]
    n = tuple(w * n for w, fit in zip(by_mass, fits, strict=True) for n in fit.n)
    return SurfaceTension(n, tuple(t for fit in fits for t in fit.t), model.info.T_critical)


def with_estimates(model: Model, pure: Sequence[Model], z: tuple[float, ...]) -> Model:
    """Add an estimate of each property that all the components have, for the states in which it holds."""
    equation: Any = model.equation
    rules, caveats = mixing_rules(pure), transport_caveats(pure, z)
    rules = replace(rules, exclusions=tuple(exclusion for exclusion in rules.exclusions if exclusion.concerns(z)))
    found: dict[str, Any] = {name: Estimate(name, rules, equation, z) for name in filter(rules.parts_of, _QUANTITIES)}
    if sigma := _surface_tension(model, pure, z):
        caveats.append(
            "The surface tension is an estimate for the bubble point at the state's temperature: the mean by mass of "
            "the components' at the same T/Tc. It was checked for blends of hydrofluorocarbons only."
        )
    return replace(model, **found, surface_tension=sigma, caveats=(*model.caveats, *caveats))
