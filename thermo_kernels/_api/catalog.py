"""Getting a `Fluid`, by name or from a file."""

import functools
import os
from pathlib import Path

from .._loading.fluid_file import read_model, read_text
from .._loading.model import Model
from .._loading.references import reference_name
from .fluid import Fluid
from .names import find, path_of


@functools.lru_cache(maxsize=256)
def _model(text: str, path: str) -> Model:
    return read_model(text, Path(path))


@functools.cache
def _built_in(name: str, model: str, reference: str | None) -> Fluid:
    path = path_of(find(name, model))
    return Fluid(_model(read_text(path), str(path)), reference, (fluid, (name, model, reference)))


@functools.lru_cache(maxsize=64)
def _from_text(text: str, path: str, reference: str | None) -> Fluid:
    # The text travels with a pickle, so another machine needs no copy of the file.
    return Fluid(_model(text, path), reference, (_from_text, (text, path, reference)))


@functools.lru_cache(maxsize=1024)
def _by_spelling(name: str, model: str | None, reference: str | None) -> Fluid:
    info = find(name, model)
    return _built_in(info.name, info.model, reference_name(reference))


def fluid(name: str, model: str | None = None, reference: str | None = None) -> Fluid:
    """A built-in fluid by name or alias, such as 'ammonia', 'R717' or 'NH3'.

    `model` is one of those that `fluids()` lists for it; by default its historical source if it has one, else
    'helmholtz'. `reference` is 'IIR', 'ASHRAE' or 'NBP'; by default h and s are on the source's own scale.
    """
    return _by_spelling(name, model, reference)


def as_fluid(name_or_fluid: Fluid | str) -> Fluid:
    return name_or_fluid if isinstance(name_or_fluid, Fluid) else fluid(name_or_fluid)


def load_fluid(path: str | os.PathLike[str], reference: str | None = None) -> Fluid:
    """A fluid from a file in the format of the built-in ones. A fault in it raises `FluidFileError`, naming the key."""
    return _from_text(read_text(Path(path)), str(Path(path).absolute()), reference_name(reference))
