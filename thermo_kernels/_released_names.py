"""What released pickles and users' Numba caches name, led to today's objects."""

import importlib
import sys
from types import ModuleType
from typing import Any

from numba.core.registry import CPUDispatcher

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

_NAMED_BY_STORED_CODE = {
    "_kernels.derived": ("derived", "transport"),
    "_kernels.dispatch": ("flash_fully",),
    "_kernels.layout": (),
}
"""The released functions of `jit` were pickled with their code, which names these. They need only exist."""


def _rebuild(cls: type, py_func: Any, **states: Any) -> Any:
    """Unpickle a Numba function. One of `jit` becomes today's, for its stored code would misread today's records."""
    if py_func.__module__ == f"{__package__}.jit":
        return getattr(importlib.import_module(py_func.__module__), py_func.__name__)
    return _numba_rebuild(cls, py_func=py_func, **states)


_numba_rebuild = CPUDispatcher._rebuild.__func__


def install() -> None:
    sys.modules.update({f"{__package__}.{name}": module for name, module in _MOVED.items()})
    for name, members in _NAMED_BY_STORED_CODE.items():
        module = sys.modules[f"{__package__}.{name}"] = ModuleType(f"{__package__}.{name}")
        vars(module).update(dict.fromkeys(members))
    CPUDispatcher._rebuild = classmethod(_rebuild)
