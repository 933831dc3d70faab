"""CoolProp's functions that describe fluids and keys."""

from typing import Any

from .._api.names import cas_number, fluids
from .._api.recipes import natural_gases
from ._enums import KEY_OF, parameters, phases
from ._keys import CONSTANTS, PROPERTIES
from ._names import EXACT_BACKENDS, coolprop_facts, extract_backend, extract_fractions, facts_of, single
from ._real import passed_on, real_coolprop

VERSION = "8.1.0"
"""The version of CoolProp whose interface this package follows."""


def FluidsList() -> list[str]:
    """Return the names of CoolProp's pure and pseudo-pure fluids."""
    return [facts["name"] for facts in coolprop_facts().values()]


def _facts(name: str) -> dict[str, Any]:
    fluid = single(extract_fractions(name)[0][0])
    fluid = single(next(iter(fluid.components))) if fluid.model == "mixture" else fluid
    own = {"name": fluid.name, "aliases": fluid.aliases, "CAS": cas_number(fluid.name) or "", "REFPROP_name": "N/A"}
    return facts_of(fluid) or own | {"pure": str(len(fluid.components) == 1).lower()}


def get_fluid_param_string(fluid: str, key: str) -> str:
    """Return a text about a fluid, such as its 'CAS' or 'formula'. A mixture gives that of its first component."""
    backend, name = extract_backend(fluid)
    if backend not in EXACT_BACKENDS:
        return real_coolprop(f"the back end {backend!r}").get_fluid_param_string(fluid, key)
    facts = _facts(name)
    value = ",".join(facts[key]) if key == "aliases" else facts.get({"CAS_number": "CAS"}.get(key, key))
    return value if isinstance(value, str) else real_coolprop(f"the text {key!r}").get_fluid_param_string(fluid, key)


def get_aliases(fluid: str) -> list[str]:
    return list(_facts(fluid)["aliases"])


def get_REFPROPname(fluid: str) -> str:
    return get_fluid_param_string(fluid, "REFPROP_name")


def get_global_param_string(key: str) -> str:
    """Return a text about the library, such as its 'version', 'FluidsList' or 'predefined_mixtures'."""
    if key in ("FluidsList", "fluids_list", "fluidslist"):
        return ",".join(FluidsList())
    if key == "predefined_mixtures":
        names = [f"{info.name}.mix" for info in fluids() if info.model == "mixture"]
        names += [f"{name}.mix" for name in natural_gases()]
        return ",".join(sorted(names + [name.upper() for name in names]))
    if key == "parameter_list":
        return ",".join(sorted(PROPERTIES | CONSTANTS))
    texts = {"version": VERSION, "gitrevision": "thermo_kernels", "errstring": "", "warnstring": ""}
    return texts[key] if key in texts else real_coolprop(f"the text {key!r}").get_global_param_string(key)


def get_parameter_index(key: str) -> Any:
    """Return the constant for a key such as 'Hmass'."""
    meanings: dict[str, Any] = PROPERTIES | CONSTANTS
    for parameter, spelling in KEY_OF.items():
        if key in (spelling, spelling.upper()) or meanings.get(key, 0) == meanings.get(spelling):
            return parameters(parameter)
    raise ValueError(f"{key!r} is not the name of a parameter")


def get_phase_index(name: str) -> Any:
    """Return the constant for a name such as 'phase_gas'."""
    if f"i{name}" not in phases.__members__:
        raise ValueError(f"{name!r} is not a phase; these are: {', '.join(phase.name[1:] for phase in phases)}")
    return phases[f"i{name}"]


HAPropsSI, HAProps_Aux, cair_sat = map(passed_on, ("HAPropsSI", "HAProps_Aux", "cair_sat"))
get_parameter_information = passed_on("get_parameter_information")
