"""Keeping the tables of built-in fluids on disk, because computing them is most of the time of a fluid's first use."""

import pickle
from collections.abc import Callable

import numpy as np

from .._fitting.piecewise import Array
from .._loading.model import Model
from .._simd import cache, toolchain

_COMPUTED_BY = ("_layout/*.py", "_models/*.py", "_fitting/*.py", "_loading/model.py", "_solvers/guess/thin_gas.py")


def stored(name: str, model: Model, limits: tuple[float, ...], compute: Callable[[], Array]) -> Array:
    """Return what `compute` gives, to the last bit. It must depend on no more than the model and these limits."""
    if model.is_custom or model.cold_gas_limit:  # an extrapolated range is not compiled ahead, and seldom needed
        return compute()
    info, curves = model.info, model.boundary.by_T.coefficients.tobytes()
    identity = repr((toolchain.TARGET, info.name, info.model, *map(float, limits))).encode()
    file = cache.file_name(cache.symbol_for(name, identity), is_custom=False)
    version = cache.source_digest(*_COMPUTED_BY) + np.__version__.encode() + repr(model.equation).encode() + curves
    if (content := cache.read(file, version)) is not None:
        return pickle.loads(content)
    table = compute()
    cache.write(file, version, pickle.dumps(table))
    return table
