"""CoolProp's global settings. The real CoolProp gets each of them too, for the calls that are passed to it."""

import json
from collections.abc import Callable
from typing import Any

from .._base.recent import cache_of_fluids
from ._enums import configuration_keys
from ._real import passed_on, share_setting

_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(configuration_keys.__members__, False),
    **{name: "" for name in configuration_keys.__members__ if name.endswith(("_PATH", "_DIRECTORY"))},
    **dict.fromkeys(("NORMALIZE_GAS_CONSTANTS", "CRITICAL_WITHIN_1UK", "CRITICAL_SPLINES_ENABLED"), True),
    **dict.fromkeys(("ENABLE_SUPERANCILLARIES", "ENABLE_MELTING_CALORIC_HS", "HSU_D_TWOPHASE_EOS_POLISH"), True),
    **dict.fromkeys(("CHEBYSHEV_DENSITY_SOLVER", "INCOMP_PREFER_CHEBYSHEV_CALORIC"), True),
    "REFPROP_RESOLVE_COOLPROP_ALIASES": True,
    "REFPROP_ERROR_THRESHOLD": 0,
    "MAXIMUM_TABLE_DIRECTORY_SIZE_IN_GB": 1.0,
    "PHASE_ENVELOPE_STARTING_PRESSURE_PA": 100.0,
    "R_U_CODATA": 8.31446261815324,
    "SPINODAL_MINIMUM_DELTA": 0.5,
    "FLOAT_PUNCTUATION": ".",
    "LIST_STRING_DELIMITER": ",",
    "MIXTURE_STABILITY_ALGORITHM": 1,
    "TABULAR_NX": 200,
    "TABULAR_NY": 200,
    "SVDSBTL_SAMPLING_THREADS": 1,
    "SVDSBTL_SURFACE_CACHE_MAX_ENTRIES": 16,
    "SVDSBTL_SURFACE_CACHE_MAX_SIZE_MB": 512,
}
_GAS_CONSTANT_OF_MIXTURES = ("NORMALIZE_GAS_CONSTANTS", "R_U_CODATA")
_TYPE_NAMES = {str: "string", bool: "bool", float: "double", int: "int"}

config = dict(_DEFAULTS)
"""The value of each configuration key, by name."""
_debug_level = [0]
_replaced: dict[str, str] = {}
"""For 'fluids' and for 'mixtures', the function that has given the real CoolProp other models than this library's.

One that has only added models is under 'further fluids' or 'further mixtures'.
"""
_caches: list[Any] = []


def cache_until_settings_change(function: Callable[..., Any]) -> Any:
    """Like `cache_of_fluids`, for a function whose result depends on a global setting."""
    _caches.append(cached := cache_of_fluids(function))
    return cached


def settings_have_changed() -> None:
    for cached in _caches:
        cached.cache_clear()


def check_models_are_ours(is_mixture: bool) -> None:
    """Raise a ValueError if the program has changed the real CoolProp's models in a way that ours cannot follow."""
    causes = [_replaced.get("fluids")]
    if is_mixture:
        changed = (name for name in _GAS_CONSTANT_OF_MIXTURES if config[name] != _DEFAULTS[name])
        causes += [_replaced.get("mixtures"), *changed]
    for cause in filter(None, causes):
        raise ValueError(f"the models that {cause} has changed are not modelled by thermo_kernels")


def note_replaced(kind: str, function: str) -> None:
    _replaced[kind] = function
    settings_have_changed()


def has_added_fluids() -> bool:
    return "fluids" in _replaced or "further fluids" in _replaced


def replacing(kind: str, name: str, only_if: str = "") -> Callable[..., Any]:
    """Like `passed_on`, for a function that changes the models of 'fluids' or 'mixtures'. Those are then passed on too.

    If `only_if` names a configuration key, the function only adds models unless that key is set.
    """
    real_function = passed_on(name)

    def function(*arguments: Any) -> Any:
        result = real_function(*arguments)
        note_replaced(kind if not only_if or config[only_if] else f"further {kind}", name)
        return result

    for attribute in ("__name__", "__qualname__", "__module__", "__doc__"):
        setattr(function, attribute, getattr(real_function, attribute))
    return function


def _checked_name(function: str, key: int) -> str:
    name = configuration_keys(key).name
    if not function.endswith(kind := _TYPE_NAMES[type(_DEFAULTS[name])]):
        raise ValueError(f"type does not match: {name} is a {kind}")
    return name


def configure(setter: str, key: int, value: Any) -> None:
    """Do the work of `set_config_bool` and its relatives, of which `setter` names one."""
    config[_checked_name(setter, key)] = value
    share_setting(configuration_keys(key).name, setter, key, value)
    settings_have_changed()


def configured(getter: str, key: int) -> Any:
    """Do the work of `get_config_bool` and its relatives."""
    return config[_checked_name(getter, key)]


def get_config_as_json_string() -> str:
    """Return all configuration keys with their values."""
    return json.dumps(config, separators=(",", ":"), sort_keys=True)


def set_config_as_json_string(text: str) -> None:
    """Set several configuration keys, as in '{"TABULAR_NX": 100}'."""
    values = json.loads(text)
    if unknown := values.keys() - config.keys():
        raise ValueError(f"these are not configuration keys: {', '.join(sorted(unknown))}")
    for name, value in values.items():
        configure(f"set_config_{_TYPE_NAMES[type(_DEFAULTS[name])]}", configuration_keys[name], value)


def set_debug_level(level: int) -> None:
    """Set how much the real CoolProp prints. This library prints nothing at any level."""
    _debug_level[0] = level
    share_setting("debug level", "set_debug_level", level)


def get_debug_level() -> int:
    return _debug_level[0]
