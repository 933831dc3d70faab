"""Getting a `Fluid`, by name or from a file."""

import functools
import os
from pathlib import Path

from .._loading.fluid_file import read_text
from .._loading.references import reference_name
from .engines import built_in_model, model_from_text
from .fluid import Fluid
from .messages import Setting
from .names import find


# Pickles name these two functions, and hold their arguments.
@functools.cache
def _built_in(name: str, model: str, reference: str | None, extrapolate: bool) -> Fluid:
    setting = Setting(built_in_model(find(name, model)), reference, extrapolate)
    return Fluid(setting, (_built_in, (name, model, reference, extrapolate)))


@functools.lru_cache(maxsize=64)
def _from_text(text: str, path: str, reference: str | None, extrapolate: bool = False) -> Fluid:
    # The text travels with a pickle, so another machine needs no copy of the file.
    setting = Setting(model_from_text(text, path), reference, extrapolate)
    return Fluid(setting, (_from_text, (text, path, reference, extrapolate)))


@functools.lru_cache(maxsize=1024)
def _by_spelling(name: str, model: str | None, reference: str | None, extrapolate: bool) -> Fluid:
    info = find(name, model)
    return _built_in(info.name, info.model, reference_name(reference), bool(extrapolate))


def fluid(name: str, model: str | None = None, reference: str | None = None, *, extrapolate: bool = False) -> Fluid:
    """A built-in fluid by name or alias, such as 'ammonia', 'R717' or 'NH3'.

    `model` is one of those that `fluids()` lists for it; by default its historical source if it has one, else
    'helmholtz'. `reference` is 'IIR', 'ASHRAE' or 'NBP'; by default h and s are on the source's own scale.
    `extrapolate` widens a Helmholtz equation's range to 1.5 T_max, and for the gas to 0.8 T_min.
    """
    return _by_spelling(name, model, reference, extrapolate)


def as_fluid(name_or_fluid: Fluid | str) -> Fluid:
    return name_or_fluid if isinstance(name_or_fluid, Fluid) else fluid(name_or_fluid)


def load_fluid(path: str | os.PathLike[str], reference: str | None = None, *, extrapolate: bool = False) -> Fluid:
    """A fluid from a file in the format of the built-in ones. A fault in it raises `FluidFileError`, naming the key."""
    return _from_text(read_text(Path(path)), str(Path(path).absolute()), reference_name(reference), bool(extrapolate))
