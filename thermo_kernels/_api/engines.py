"""Making models and engines, and caching them so that each is made only once."""

import contextlib
import functools
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from .._base.errors import StateError
from .._base.recent import cache_of_fluids, count_fluid
from .._loading import reference_states
from .._loading.blends.binary_parameters import GERG, Component
from .._loading.blends.blend_model import blend_model, needs_new_fit
from .._loading.blends.blend_transport import with_correlations_of, with_estimates
from .._loading.blends.direct_model import DirectModel, direct_model
from .._loading.blends.gerg2008 import in_gerg
from .._loading.extrapolation import extrapolated
from .._loading.files.fluid_file import read_built_in_model, read_model
from .._loading.model import FluidInfo, Model
from .._runtime.engine import Engine
from .._runtime.input_pairs import PAIRS
from .names import cas_number, find, models_of, path_of
from .recipes import Recipe, named_recipes


@cache_of_fluids
def model_from_text(text: str, path: str) -> Model:
    count_fluid((text, path))
    return replace(read_model(text, Path(path)), is_custom=True)


@functools.cache
def built_in_model(info: FluidInfo) -> Model:
    if info.model == "mixture":
        return recipe_model(named_recipes()[info.name], info.name, info)
    return read_built_in_model(path_of(info))


def components_named(names: Iterable[str], model: str = "mixture") -> list[Component]:
    """The pure fluids with these usual names, as a mixture of this model has them."""
    components = [Component(built_in_model(find(name, "helmholtz")), cas_number(name) or name) for name in names]
    return list(map(in_gerg, components)) if model == GERG else components


@cache_of_fluids
def recipe_model(recipe: Recipe, name: str, listed: FluidInfo | None = None, *, may_fit: bool = True) -> Model:
    """The model of a blend, with its transport properties. `listed` is its entry in `fluids()` if it is built in.

    Without `may_fit`, it is a `DirectModel` whatever the recipe.
    """
    if not listed:
        count_fluid(recipe)
    z = recipe.fractions("mole")
    components = components_named(z, recipe.model)
    if may_fit:
        model = blend_model(name, components, tuple(z.values()), recipe.fractions("mass"), listed, recipe.given)
    else:
        model = direct_model(name, components, tuple(z.values()), recipe.given)
    for other in models_of(name):
        if other.model == "pseudo-pure":
            return with_correlations_of(model, built_in_model(other))
    return with_estimates(model, [component.model for component in components], tuple(z.values()))


def awaits_fit(recipe: Recipe) -> bool:
    """Whether `recipe_model` would have to fit this recipe of a user's."""
    z = recipe.fractions("mole")
    return needs_new_fit(components_named(z, recipe.model), tuple(z.values()), recipe.given)


def direct_offsets(model: DirectModel, reference: str) -> tuple[float, float]:
    """What puts h and s of a recipe with no fitted curves on this reference state. Its bubble point is flashed."""
    given, value, h, s = reference_states.REFERENCES[reference]
    *_, h_own, s_own, _, code = engine_for(model, None, False).flash_one(PAIRS[given, "Q"], value, 0.0)
    if code < 0:
        raise reference_states.no_reference_state(model, reference, "it has no bubble point there")
    return h - h_own, s - s_own


def usual_reference(info: FluidInfo) -> str | None:
    """IIR for a mixture that has a liquid at 0 degC. Its own zeros are its components', which no printed table uses."""
    has_liquid = info.T_min <= reference_states.REFERENCES["IIR"][1] < info.T_critical
    return "IIR" if info.model == "mixture" and has_liquid else None


def usual_reference_of(model: Model) -> str | None:
    """The same for a recipe, which may have no fit. A gas is then not even asked, so that making one takes no flash."""
    if not isinstance(model, DirectModel):
        return usual_reference(model.info)
    if model.mixture.T_reducing(model.z) > reference_states.REFERENCES["IIR"][1]:
        with contextlib.suppress(StateError):
            direct_offsets(model, "IIR")
            return "IIR"
    return None


def _offsets(model: Model, reference: str | None) -> tuple[float, float]:
    """What puts h and s on this reference state. One that is colder than a blend's fit is flashed directly."""
    if reference and isinstance(model, DirectModel):
        return direct_offsets(model, reference)
    try:
        return reference_states.offsets(model, reference)
    except StateError:
        if reference and isinstance(model.beyond_the_fit, DirectModel):
            with contextlib.suppress(StateError):
                return direct_offsets(model.beyond_the_fit, reference)
        raise


@cache_of_fluids
def engine_for(model: Model, reference: str | None, extrapolate: bool) -> Engine:
    """The engine that runs this model's kernels. Others may follow it: for a wider range, and beyond a blend's fit."""
    offsets = _offsets(model, reference)
    direct = Engine(model.beyond_the_fit, offsets) if model.beyond_the_fit else None
    return Engine(model, offsets, Engine(extrapolated(model), offsets, direct) if extrapolate else direct)
