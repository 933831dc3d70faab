"""Access to the real CoolProp, which gets whatever this library lacks. `pass_on` is the one way there."""

import contextlib
import importlib
import os
import re
import sys
import threading
import warnings
from collections.abc import Callable, Hashable
from enum import IntEnum
from types import ModuleType
from typing import Any

from ._errors import Refusal, brief_text, with_words

NAMES = ("CoolProp", "CoolProp.CoolProp", "CoolProp.HumidAirProp", "CoolProp.constants")
CHILD_PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_child_path")
"""The folder whose module `CoolProp` installs the stand-in in a child process."""
displaced: dict[str, Any] = {}
"""The real CoolProp's modules, if `install` took them out of sys.modules."""
_NUMBER = re.compile(r"(?<![\w.])-?\d[\d.e+-]*")
_NOT_INSTALLED = "This would be passed to the real CoolProp, but that is not installed: pip install CoolProp"

_loaded: list[ModuleType | None] = []
"""The real `CoolProp.CoolProp` once it has been looked for, or None if it is not installed."""
_settings: dict[Hashable, tuple[str, tuple[Any, ...]]] = {}
"""The calls that have changed a global setting, which the real CoolProp must repeat when it is loaded."""
_said: set[str] = set()
_lock = threading.RLock()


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
        module = importlib.import_module("CoolProp.CoolProp")
        displaced.update({name: sys.modules[name] for name in NAMES})
        return module
    finally:
        sys.path = search_path
        sys.modules.update(ours)


def real_coolprop() -> Any:
    """Return the real `CoolProp.CoolProp`, or None if it is not installed. The first call takes seconds."""
    with _lock:
        if not _loaded:
            try:
                _loaded.append(_import())
            except ImportError:
                _loaded.append(None)
            for name, arguments in _settings.values() if _loaded[0] else ():
                with contextlib.suppress(ValueError):  # a setting for a fluid or a pair that only this library has
                    call_real(getattr(_loaded[0], name), *arguments)
        return _loaded[0]


def call_real(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Call one of the real CoolProp's functions, which take plain numbers in place of our constants."""
    return function(*[int(x) if isinstance(x, IntEnum) else x for x in arguments], **keywords)


def share_setting(key: Hashable, name: str, *arguments: Any) -> None:
    """Give a global setting to the real CoolProp too: at once if that is loaded, and otherwise when it is.

    `name` is the function that sets it. A later setting with the same key replaces this one.
    """
    with _lock:
        _settings.pop(key, None)
        _settings[key] = name, arguments
        if _loaded and _loaded[0]:
            with contextlib.suppress(ValueError):
                call_real(getattr(_loaded[0], name), *arguments)


def has_warned(subject: str) -> bool:
    return subject in _said


def warn_once(subject: str, message: str) -> None:
    """Warn at the line of the caller's program, unless this subject has had its warning."""
    if subject in _said:
        return
    _said.add(subject)
    level, frame = 1, sys._getframe()
    while frame.f_back and str(frame.f_globals.get("__package__")).startswith(str(__package__)):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def pass_on(error: ValueError, ask: Callable[[Any], Any]) -> Any:
    """Return the real CoolProp's answer to a call that has raised this error here. `ask` takes the real module.

    The user is told once for each reason. If there is no answer, the error is raised, with CoolProp's words added.
    """
    if isinstance(error, Refusal):
        raise error
    if not (real := real_coolprop()):
        raise with_words(error, after=_NOT_INSTALLED)
    try:
        answer = ask(real)
    except ValueError as refusal:
        raise with_words(error, str(refusal)) from None
    if not has_warned(subject := f"{getattr(error, 'status', '')}" + _NUMBER.sub("", brief_text(error))):
        warn_once(subject, f"thermo_kernels passes such calls to the real CoolProp, which is slower: {error}")
    return answer


def lacking(what: str) -> ValueError:
    """Make the error for something that is left to the real CoolProp altogether."""
    return ValueError(f"{what} is not modelled by thermo_kernels")


def __getattr__(name: str) -> Any:
    """Stored pickles of `set_config_bool` and its relatives look for their functions here."""
    if name not in ("configure", "configured"):
        raise AttributeError(name)
    return getattr(sys.modules[f"{__package__}._settings"], name)


def passed_on(name: str, module: str = "CoolProp.CoolProp") -> Callable[..., Any]:
    """Make a function that calls the real CoolProp's function of this name."""
    real_function: list[Any] = []

    def function(*arguments: Any, **keywords: Any) -> Any:
        if not real_function:
            real_function.append(pass_on(lacking(name), lambda _: getattr(displaced[module], name)))
        return call_real(real_function[0], *arguments, **keywords)

    function.__doc__ = "Call the real CoolProp's function of this name. CoolProp must be installed."
    function.__name__ = function.__qualname__ = name
    function.__module__ = f"{__package__}.CoolProp"  # where pickle finds it again
    return function


class PassedOn:
    """An `AbstractState` of the real CoolProp, as the back end of ours.

    The real object cannot be pickled, so a pickle holds the calls that set it up, and repeats them.
    """

    values = None

    def __init__(self, backend: str, fluids: str, calls: dict[str, tuple[Any, ...]] | None = None) -> None:
        if not (real := real_coolprop()):
            raise with_words(lacking(f"this state of {backend}::{fluids}"), after=_NOT_INSTALLED)
        self._real = real.AbstractState(backend, fluids)
        self.shortcuts: dict[int, Any] = {}
        self._identity, self._calls = (backend, fluids), dict[str, tuple[Any, ...]]()
        for key, arguments in (calls or {}).items():
            self.call(key.partition(" ")[0], *arguments)

    def call(self, name: str, *arguments: Any, **keywords: Any) -> Any:
        given = arguments
        if name == "update_with_guesses":
            guesses = real_coolprop().GuessesStructure()
            for field in ("T", "p", "rhomolar", "hmolar", "smolar", "rhomolar_liq", "rhomolar_vap", "x", "y"):
                setattr(guesses, field, getattr(arguments[-1], field))
            given = *arguments[:-1], guesses
        result = call_real(getattr(self._real, name), *given, **keywords)
        if not keywords and (name.startswith("update") or is_setter(name)):
            # A setter with several arguments sets one of many things, which all but the last argument name.
            key = name if name.startswith("update") else f"{name} {arguments[:-1]}"
            self._calls.pop(key, None)
            self._calls[key] = arguments
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return PassedOn, (*self._identity, self._calls)


def is_setter(method: str) -> bool:
    """Tell whether a method of `AbstractState` changes the fluid or the imposed phase."""
    return method.startswith(("set_", "change_", "apply_", "specify_", "unspecify_"))
