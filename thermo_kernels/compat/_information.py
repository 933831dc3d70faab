"""CoolProp's functions that describe fluids and keys."""

import ctypes
import os
import sys
from pathlib import Path
from typing import Any

from .._api.names import cas_number, find, fluids
from .._api.recipes import natural_gases
from ._coolants.names import names_of
from ._enums import KEY_OF, parameters, phases
from ._equation import FURTHER_KEYS
from ._errors import Refusal
from ._flash.substance import STORED_CONSTANTS, is_constant
from ._keys import CONSTANTS, PROPERTIES
from ._names import coolprop_facts, extract_backend
from ._real import lacking, pass_on
from ._selection import select
from ._settings import config, has_added_fluids

VERSION = "8.1.0"
"""The version of CoolProp whose interface this package follows."""
_REFPROP_LIBRARIES = {"win32": "REFPRP64.dll", "darwin": "librefprop.dylib"}


def FluidsList() -> list[str]:
    """Return the names of CoolProp's pure and pseudo-pure fluids."""
    if has_added_fluids():
        return pass_on(lacking("an added fluid"), lambda real: real.FluidsList())
    return [facts["name"] for facts in coolprop_facts().values()]


def _facts(text: str) -> dict[str, Any]:
    """What is known of a fluid, or of a mixture's first component. It needs no equation, so none is loaded."""
    backend, name = extract_backend(text)
    try:
        info = find(name, None)
    except ValueError:
        info = None
    if backend != "?" or not info or info.name not in coolprop_facts():
        info = find(select(backend, name).names[0], None)
    own = {"name": info.name, "aliases": info.aliases, "CAS": cas_number(info.name) or "", "REFPROP_name": "N/A"}
    return coolprop_facts().get(info.name) or own | {"pure": str(bool(own["CAS"])).lower()}


def get_fluid_param_string(fluid: str, key: str) -> str:
    """Return a text about a fluid, such as its 'CAS' or 'formula'. A mixture gives that of its first component."""
    try:
        facts = _facts(fluid)
        value = ",".join(facts[key]) if key == "aliases" else facts.get({"CAS_number": "CAS"}.get(key, key))
        if not isinstance(value, str):
            raise lacking(f"the text {key!r}")
    except ValueError as error:
        return pass_on(error, lambda real: real.get_fluid_param_string(fluid, key))
    return value


def get_aliases(fluid: str) -> list[str]:
    try:
        return list(_facts(fluid)["aliases"])
    except ValueError as error:
        return pass_on(error, lambda real: real.get_aliases(fluid))


def get_REFPROPname(fluid: str) -> str:
    return get_fluid_param_string(fluid, "REFPROP_name")


def _may_have_refprop() -> bool:
    """Tell whether REFPROP's library is in any of the places where the real CoolProp looks for it."""
    library = _REFPROP_LIBRARIES.get(sys.platform, "librefprop.so")
    folders = config["ALTERNATIVE_REFPROP_PATH"], os.environ.get("COOLPROP_REFPROP_ROOT"), "/opt/refprop", "."
    if config["ALTERNATIVE_REFPROP_LIBRARY_PATH"] or any(Path(x, library).exists() for x in folders if x):
        return True
    try:
        ctypes.CDLL(library, winmode=0)  # this searches the system's own folders, and on Windows PATH
    except OSError:
        return False
    return True


def get_global_param_string(key: str) -> str:
    """Return a text about the library, such as its 'version', 'FluidsList' or 'predefined_mixtures'."""
    if key in ("FluidsList", "fluids_list", "fluidslist"):
        return ",".join(FluidsList())
    if key == "predefined_mixtures":
        names = [f"{info.name}.mix" for info in fluids() if info.model == "mixture"]
        names += [f"{name}.mix" for name in natural_gases()]
        return ",".join(sorted(names + [name.upper() for name in names]))
    if key == "parameter_list":
        return ",".join(sorted({*PROPERTIES, *CONSTANTS, *FURTHER_KEYS, *STORED_CONSTANTS}))
    if key == "REFPROP_version" and not _may_have_refprop():
        return "n/a"
    if key in ("incompressible_list_pure", "incompressible_list_solution") and not has_added_fluids():
        return ",".join(names_of(key.rpartition("_")[2]))
    texts = {"version": VERSION, "gitrevision": "thermo_kernels", "errstring": "", "warnstring": ""}
    if key in texts:
        return texts[key]
    return pass_on(lacking(f"the text {key!r}"), lambda real: real.get_global_param_string(key))


def get_errstr() -> str:
    """Return the last error that was not raised. There is none, since every error here is raised."""
    return get_global_param_string("errstring")


def get_parameter_index(key: str) -> Any:
    """Return the constant for a key such as 'Hmass'."""
    meanings: dict[str, Any] = PROPERTIES | CONSTANTS
    for parameter, spelling in KEY_OF.items():
        if key in (spelling, spelling.upper()) or meanings.get(key, 0) == meanings.get(spelling):
            return parameters(parameter)
    raise Refusal(f"Your input name [{key}] is not valid in get_parameter_index: it is not the name of a parameter")


def is_trivial_parameter(key: int) -> bool:
    """Tell whether a parameter, such as iT_critical, is a constant of the fluid."""
    if key not in KEY_OF:
        raise Refusal(f"{key!r} is not a parameter, such as iHmass")
    return is_constant(KEY_OF[key]) or key == parameters.iHmolar_formation


def get_phase_index(name: str) -> Any:
    """Return the constant for a name such as 'phase_gas'."""
    if f"i{name}" not in phases.__members__:
        raise Refusal(f"{name!r} is not a phase; these are: {', '.join(phase.name[1:] for phase in phases)}")
    return phases[f"i{name}"]
