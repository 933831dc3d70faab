"""Fluid names as other libraries spell them."""

import functools

from .._api.catalog import fluid
from .._api.fluid import Fluid
from .._api.names import models_of


@functools.lru_cache(maxsize=256)
def most_accurate(name: str) -> Fluid:
    """The Helmholtz model wherever there is one, which is the equation that CoolProp uses."""
    backend, _, bare = name.rpartition("::")
    if backend not in ("", "HEOS"):
        raise ValueError(f"the back end {backend!r} is not supported; leave it out, or use HEOS")
    if "&" in bare or "[" in bare or bare.endswith(".mix"):
        raise ValueError(f"mixtures such as {name!r} are not supported; only pure fluids and R508B are")
    return fluid(
        bare, next((info.model for info in models_of(bare) if info.model in ("helmholtz", "pseudo-pure")), None)
    )
