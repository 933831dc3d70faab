"""CoolProp's interface on this library's equations. It stands for both `CoolProp` and `CoolProp.CoolProp`.

docs/other-simulators.md lists what it offers, and every difference.
"""

import functools as _functools
import sys as _sys
from typing import Any

from . import _information, _real
from ._abstract_state import AbstractState
from ._enums import configuration_keys, generate_update_pair, input_pairs, parameters, phases
from ._envelope import CriticalState, GuessesStructure, PhaseEnvelopeData
from ._high_level import PhaseSI, Props1SI, PropsSI, set_reference_state
from ._information import (
    FluidsList,
    HAProps_Aux,
    HAPropsSI,
    cair_sat,
    get_aliases,
    get_fluid_param_string,
    get_global_param_string,
    get_parameter_index,
    get_parameter_information,
    get_phase_index,
    get_REFPROPname,
)
from ._names import extract_backend, extract_fractions

__version__, __gitrevision__ = _information.VERSION, get_global_param_string("gitrevision")
PyCriticalState, PyGuessesStructure, PyPhaseEnvelopeData = CriticalState, GuessesStructure, PhaseEnvelopeData

for _kind in (parameters, input_pairs, phases, configuration_keys):
    globals().update(_kind.__members__)
for _type in ("string", "bool", "double", "int"):
    globals()[f"set_config_{_type}"] = _functools.partial(_real.configure, f"set_config_{_type}")
    globals()[f"get_config_{_type}"] = _functools.partial(_real.configured, f"get_config_{_type}")

CoolProp = HumidAirProp = constants = _sys.modules[__name__]
for _name in _real.NAMES[1:]:
    _sys.modules[f"{__package__}.{_name}"] = CoolProp


def __getattr__(name: str) -> Any:
    if name == "__fluids__":
        return FluidsList()
    if name in ("__incompressibles_pure__", "__incompressibles_solution__"):
        return get_global_param_string(f"incompressible_list_{name.strip('_').partition('_')[2]}").split(",")
    raise AttributeError(f"thermo_kernels.compat.CoolProp has no {name!r}; docs/other-simulators.md lists what it has")
