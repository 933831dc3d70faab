"""CoolProp's interface on this library's equations. It stands for both `CoolProp` and `CoolProp.CoolProp`.

What this library lacks is passed to the real CoolProp, if that is installed. docs/other-simulators.md lists what it
offers, and every difference.
"""

import functools as _functools
import sys as _sys
from typing import Any

from . import _information, _real, _settings
from ._abstract_state import AbstractState
from ._enums import (
    configuration_keys,
    fast_evaluate_status,
    fluid_types,
    generate_update_pair,
    input_pairs,
    parameters,
    phases,
)
from ._envelope import CriticalState, GuessesStructure, PhaseEnvelopeData
from ._high_level import PhaseSI, Props1SI, PropsSI, PropsSImulti, set_reference_state
from ._humid_air import HAProps, HAPropsSI, cair_sat
from ._information import (
    FluidsList,
    get_aliases,
    get_errstr,
    get_fluid_param_string,
    get_global_param_string,
    get_parameter_index,
    get_phase_index,
    get_REFPROPname,
    is_trivial_parameter,
)
from ._names import extract_backend, extract_fractions
from ._pairs import apply_simple_mixing_rule, get_mixture_binary_pair_data, set_mixture_binary_pair_data
from ._settings import get_config_as_json_string, get_debug_level, set_config_as_json_string, set_debug_level

__version__, __gitrevision__ = _information.VERSION, get_global_param_string("gitrevision")
PyCriticalState, PyGuessesStructure, PyPhaseEnvelopeData = CriticalState, GuessesStructure, PhaseEnvelopeData
set_reference_stateS = set_reference_stateD = set_reference_state
get = get_global_param_string

for _kind in (parameters, input_pairs, phases, configuration_keys, fluid_types, fast_evaluate_status):
    globals().update(_kind.__members__)
for _type in ("string", "bool", "double", "int"):
    globals()[f"set_config_{_type}"] = _functools.partial(_settings.configure, f"set_config_{_type}")
    globals()[f"get_config_{_type}"] = _functools.partial(_settings.configured, f"get_config_{_type}")

# The functions that only the real CoolProp has, by its module. Some change its models, and ours then stand aside.
_PASSED_ON = {
    "CoolProp": "copy_BibTeX_library get_include_directory",
    "CoolProp.CoolProp": """config_key_description get_BibTeXKey get_mixture_binary_pair_pcsaft saturation_ancillary
        get_parameter_information set_mixture_binary_pair_pcsaft set_predefined_mixtures HAProps_Aux""",
}
for _module, _names in _PASSED_ON.items():
    globals().update({_name: _real.passed_on(_name, _module) for _name in _names.split()})
add_fluids_as_JSON = _settings.replacing("fluids", "add_fluids_as_JSON", only_if="OVERWRITE_FLUIDS")
set_departure_functions = _settings.replacing("mixtures", "set_departure_functions", "OVERWRITE_DEPARTURE_FUNCTION")
set_interaction_parameters = _settings.replacing("mixtures", "set_interaction_parameters")
_REAL_OBJECTS = {
    "CoolProp": "State test",
    "CoolProp.CoolProp": """ChebyshevApproximation1D ChebyshevExpansion Expression IntervalMatch MonotonicExpansionMatch
        Plot PySpinodalData SimpleState SpinodalData SuperAncillary _capi""",
}

CoolProp = HumidAirProp = constants = _sys.modules[__name__]
for _name in _real.NAMES[1:]:
    _sys.modules[f"{__package__}.{_name}"] = CoolProp


def __getattr__(name: str) -> Any:
    if name == "__fluids__":
        return FluidsList()
    if name in ("__incompressibles_pure__", "__incompressibles_solution__"):
        return get_global_param_string(f"incompressible_list_{name.strip('_').partition('_')[2]}").split(",")
    for module in (module for module, names in _REAL_OBJECTS.items() if name in names.split()):
        try:
            _real.pass_on(_real.lacking("CoolProp.State" if name == "_capi" else f"CoolProp.{name}"), lambda _: None)
        except ValueError as error:
            raise AttributeError(str(error)) from None
        return getattr(_real.displaced[module], name)
    raise AttributeError(f"thermo_kernels.compat.CoolProp has no {name!r}; docs/other-simulators.md lists what it has")
