"""The models and engines that have been made, so that each is made once."""

import functools
from pathlib import Path

from .._loading import references
from .._loading.blends.blend_model import blend_model
from .._loading.blends.pairs import Component
from .._loading.blends.transport import with_correlations_of, with_estimates
from .._loading.extrapolation import extrapolated
from .._loading.fluid_file import read_model, read_text
from .._loading.model import FluidInfo, Model
from .._runtime.engine import Engine
from .names import cas_number, find, models_of, path_of
from .recipes import Recipe, named_recipes


@functools.lru_cache(maxsize=256)
def model_from_text(text: str, path: str) -> Model:
    return read_model(text, Path(path))


@functools.cache
def built_in_model(info: FluidInfo) -> Model:
    if info.model == "mixture":
        return recipe_model(named_recipes()[info.name], info.name, info)
    return read_model(read_text(path_of(info)), path_of(info))


@functools.lru_cache(maxsize=64)
def recipe_model(recipe: Recipe, name: str, listed: FluidInfo | None = None) -> Model:
    z = recipe.fractions("mole")
    components = [Component(built_in_model(find(pure, "helmholtz")), cas_number(pure) or pure) for pure in z]
    model = blend_model(name, components, tuple(z.values()), recipe.fractions("mass"), listed)
    for other in models_of(name):
        if other.model == "pseudo-pure":
            return with_correlations_of(model, built_in_model(other))
    return with_estimates(model, [component.model for component in components], tuple(z.values()))


@functools.lru_cache(maxsize=512)
def engine_for(model: Model, reference: str | None, extrapolate: bool) -> Engine:
    offsets = references.offsets(model, reference)
    return Engine(model, offsets, Engine(extrapolated(model), offsets) if extrapolate else None)
