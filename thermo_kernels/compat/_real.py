"""Access to the real CoolProp, for the back ends that this library does not model."""

import functools
import importlib
import os
import sys
import threading
from collections.abc import Callable
from enum import IntEnum
from types import ModuleType
from typing import Any

NAMES = ("CoolProp", "CoolProp.CoolProp", "CoolProp.HumidAirProp", "CoolProp.constants")
CHILD_PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_child_path")
"""The folder whose module `CoolProp` installs the stand-in in a child process."""
displaced: dict[str, Any] = {}
"""The real CoolProp's modules, if `install` took them out of sys.modules."""
settings: dict[int, tuple[str, Any]] = {}
"""The setter and the value of each configuration key that a program has set."""
_loaded: list[ModuleType] = []
_lock = threading.Lock()


def search_path_of_real() -> list[str]:
    """Return sys.path without the folder that hides the real CoolProp."""
    return [entry for entry in sys.path if entry != CHILD_PATH]


def _import() -> ModuleType:
    """Import the real CoolProp, and leave the stand-in in its place if it is installed."""
    if CHILD_PATH in sys.path and "CoolProp" not in sys.modules:
        importlib.import_module("CoolProp")  # in a child process, the stand-in must take the name first
    ours = {
        name: sys.modules[name] for name in NAMES if getattr(sys.modules.get(name), "__package__", 0) == __package__
    }
    for name in ours:
        del sys.modules[name]
    sys.modules.update(displaced if ours else {})
    search_path, sys.path = sys.path, search_path_of_real()
    try:
        return importlib.import_module("CoolProp.CoolProp")
    finally:
        sys.path = search_path
        sys.modules.update(ours)


def real_coolprop(purpose: str) -> Any:
    """Return the real module, importing it at first use. `purpose` tells in the error why it is needed."""
    with _lock:
        if not _loaded:
            try:
                _loaded.append(_import())
            except ImportError as error:
                raise ValueError(
                    f"{purpose} is not modelled by thermo_kernels, and the real CoolProp, to which it would be passed, "
                    "is not installed: pip install CoolProp"
                ) from error
            for key, (setter, value) in settings.items():
                call_real(getattr(_loaded[0], setter), key, value)
        return _loaded[0]


def call_real(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    return function(*(int(x) if isinstance(x, IntEnum) else x for x in arguments), **keywords)


def passed_on(name: str) -> Callable[..., Any]:
    """Make a function that calls the real CoolProp's function of this name."""

    def function(*arguments: Any, **keywords: Any) -> Any:
        return call_real(getattr(real_coolprop(name), name), *arguments, **keywords)

    function.__doc__ = "Call the real CoolProp's function of this name. CoolProp must be installed."
    function.__name__ = function.__qualname__ = name
    function.__module__ = f"{__package__}.CoolProp"  # where pickle finds it again
    return function


def configure(setter: str, key: int, value: Any) -> None:
    """Store a setting, and give it to the real CoolProp once that is loaded. No setting affects our own results."""
    settings[key] = setter, value
    if _loaded:
        call_real(getattr(_loaded[0], setter), key, value)


def configured(getter: str, key: int) -> Any:
    return settings[key][1] if key in settings else passed_on(getter)(key)


class PassedOn:
    """The back end of an `AbstractState` that uses the real CoolProp.

    The real object cannot be pickled, so a pickle holds the calls that set it up, and repeats them.
    """

    values = None

    def __init__(self, backend: str, fluids: str, calls: dict[str, tuple[Any, ...]] | None = None) -> None:
        self.real = real_coolprop(f"the back end {backend!r}").AbstractState(backend, fluids)
        self.shortcuts: dict[int, Any] = {}
        self._identity, self._calls = (backend, fluids), dict[str, tuple[Any, ...]]()
        for name, arguments in (calls or {}).items():
            self.call(name, *arguments)

    def call(self, name: str, *arguments: Any) -> Any:
        result = call_real(getattr(self.real, name), *arguments)
        if name.startswith(("set_", "update")) or name.endswith("specify_phase"):
            self._calls.pop(name, None)
            self._calls[name] = arguments
        return result

    def further_methods(self, cls: type) -> dict[str, Any]:
        names = (name for name in dir(self.real) if name[0] != "_" and not hasattr(cls, name))
        return {name: functools.partial(self.call, name) for name in names}

    def __reduce__(self) -> tuple[Any, ...]:
        return PassedOn, (*self._identity, self._calls)
