"""The models and engines that have been made, so that each is made once."""

import functools
from pathlib import Path

from .._loading import references
from .._loading.extrapolation import extrapolated
from .._loading.fluid_file import read_model, read_text
from .._loading.model import FluidInfo, Model
from .._runtime.engine import Engine
from .names import path_of


@functools.lru_cache(maxsize=256)
def model_from_text(text: str, path: str) -> Model:
    return read_model(text, Path(path))


@functools.cache
def built_in_model(info: FluidInfo) -> Model:
    return read_model(read_text(path_of(info)), path_of(info))


@functools.lru_cache(maxsize=512)
def engine_for(model: Model, reference: str | None, extrapolate: bool) -> Engine:
    offsets = references.offsets(model, reference)
    return Engine(model, offsets, Engine(extrapolated(model), offsets) if extrapolate else None)
