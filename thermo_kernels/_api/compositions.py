"""What a fluid and its two phases are made of."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.errors import UnsupportedPropertyError
from .._boundaries.blend.boundary import BlendBoundary
from .._loading.blends.direct_model import DirectModel
from .._loading.model import Model
from .._runtime.engine import Engine
from .names import find
from .recipes import named_recipes

Fractions = dict[str, Any]
_TREATED_AS_ONE = ("pseudo-pure", "dupont2004")


def components_of(model: Model) -> dict[str, float]:
    """The mass fraction of each pure fluid. A model that treats a named blend as one substance gives its recipe."""
    name = model.info.name
    if isinstance(model.boundary, BlendBoundary):
        by_mass = model.boundary.components
    elif isinstance(model, DirectModel):
        by_mass = model.mass_fractions
    elif model.info.model in _TREATED_AS_ONE and name in named_recipes():
        by_mass = named_recipes()[name].fractions("mass")
    else:
        return {name: 1.0}
    return {pure: float(f"{share:.14g}") for pure, share in by_mass.items()}  # drops the rounding left by moles


def phase_compositions(engine: Engine, T: Any, p: Any, v: Any, Q: Any) -> tuple[Fractions, Fractions]:
    """The mass fractions in the liquid and in the vapour, shaped like Q. They are NaN where the state is not wet."""
    model = engine.model
    names, info = list(components_of(model)), model.info
    wet = np.ma.filled(Q, np.nan) >= 0
    fractions = np.full((2, len(names), *np.shape(Q)), np.nan)
    if isinstance(model.boundary, BlendBoundary):
        fitted = wet & model.boundary.covers(np.asarray(T), np.asarray(p))
        on_surface = (np.asarray(x)[fitted] for x in (T, p, v, Q))
        fractions[..., fitted] = model.boundary.compositions(model.equation.R, *on_surface)
        if (direct := wet & ~fitted).any():
            fractions[..., direct] = engine.direct_compositions(*(np.asarray(x)[direct] for x in (T, p, Q)))
    elif isinstance(model, DirectModel):
        fractions[..., wet] = engine.direct_compositions(*(np.asarray(x)[wet] for x in (T, p, Q)))
    elif len(names) == 1 and not model.boundary.glides:
        fractions[..., wet] = 1.0
    else:
        remedy = ' Try model="mixture".' * (len(names) > 1)
        raise UnsupportedPropertyError(f"{info.name} ({info.model}) treats the blend as one substance.{remedy}")

    def shaped(values: Any) -> Any:
        if isinstance(Q, np.ma.MaskedArray):
            return np.ma.MaskedArray(values, np.ma.getmaskarray(Q).copy())
        return values if isinstance(Q, np.ndarray) else float(values)

    liquid, vapor = (dict(zip(names, map(shaped, phase), strict=True)) for phase in fractions)
    return liquid, vapor


def molar_masses_of(model: Model) -> dict[str, float]:
    """Of each pure fluid in a true mixture. GERG-2008 has its own."""
    if isinstance(model, DirectModel):
        return {pure.model.info.name: pure.model.info.molar_mass for pure in model.components}
    return {name: find(name, "helmholtz").molar_mass for name in components_of(model)}


def on_basis(
    basis: str, phases: tuple[Fractions, Fractions], molar_masses: Callable[[], dict[str, float]]
) -> tuple[Fractions, Fractions]:
    """The mass fractions of both phases as they are, or by mole."""
    if basis not in ("mass", "mole"):
        raise ValueError(f"basis must be 'mass' or 'mole', not {basis!r}")
    if basis == "mass" or len(phases[0]) == 1:
        return phases
    M = molar_masses()

    def by_mole(by_mass: Fractions) -> Fractions:
        total = sum(share / M[name] for name, share in by_mass.items())
        return {name: share / M[name] / total for name, share in by_mass.items()}

    return by_mole(phases[0]), by_mole(phases[1])


def molar_quality(state: Any) -> Any:
    """The vapour's share of the moles, which is CoolProp's Q. Only for a true mixture does it differ from ours."""
    if state.fluid.model != "mixture":
        return state.Q
    moles = (
        sum(share / find(name, "helmholtz").molar_mass for name, share in phase.items())
        for phase in state.phase_compositions()
    )
    liquid, vapor = moles
    return state.Q * vapor / (state.Q * vapor + (1 - state.Q) * liquid)
