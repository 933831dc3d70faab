"""The private modules that released pickles and users' Numba caches name, pointing at today's objects."""

import sys
from types import ModuleType

from ._api import catalog, fluid, names, state
from ._api.tables import table
from ._base import codes, errors
from ._runtime import handle, threads, ufuncs

_MOVED: dict[str, ModuleType] = {
    "_catalog": catalog,
    "_codes": codes,
    "_errors": errors,
    "_fluid": fluid,
    "_handle": handle,
    "_index": names,
    "_state": state,
    "_table": table,
    "_threads": threads,
    "_ufuncs": ufuncs,
}


def install() -> None:
    sys.modules.update({f"{__package__}.{name}": module for name, module in _MOVED.items()})
