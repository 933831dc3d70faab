"""The constants of CoolProp 8.1, with its numbers."""

import re
from enum import IntEnum
from typing import Any


def _numbered(kind: str, names: str, form: str = "{}", zero: str = "") -> Any:
    """Make an enum that counts from 0. `form` turns each name into a member, and `zero` names an extra first member."""
    members = [*zero.split(), *map(form.format, names.split())]
    return IntEnum(kind, members, module=__name__, start=0)  # type: ignore[misc]


parameters = _numbered(
    "parameters",
    """gas_constant molar_mass acentric_factor rhomolar_reducing rhomolar_critical T_reducing T_critical
    rhomass_reducing rhomass_critical P_critical P_reducing T_triple P_triple T_min T_max P_max P_min dipole_moment
    Hmolar_formation T P Q Qmass Tau Delta Dmolar Hmolar Smolar Cpmolar Cp0molar Cvmolar Umolar Gmolar Helmholtzmolar
    Hmolar_residual Smolar_residual Gmolar_residual Hmolar_idealgas Smolar_idealgas Umolar_idealgas Dmass Hmass Smass
    Cpmass Cp0mass Cvmass Umass Gmass Helmholtzmass Hmass_idealgas Smass_idealgas Umass_idealgas viscosity conductivity
    surface_tension Prandtl speed_sound isothermal_compressibility isobaric_expansion_coefficient
    isentropic_expansion_coefficient fundamental_derivative_of_gas_dynamics alphar dalphar_dtau_constdelta
    dalphar_ddelta_consttau alpha0 dalpha0_dtau_constdelta dalpha0_ddelta_consttau d2alpha0_ddelta2_consttau
    d3alpha0_ddelta3_consttau Bvirial Cvirial dBvirial_dT dCvirial_dT Z PIP fraction_min fraction_max T_freeze GWP20
    GWP100 GWP500 FH HH PH ODP Phase undefined_parameter""",
    "i{}",
    "INVALID_PARAMETER",
)
input_pairs = _numbered(
    "input_pairs",
    """QT QmassT PQ PQmass QSmolar QmassSmolar QSmass QmassSmass HmolarQ HmolarQmass HmassQ HmassQmass DmolarQ
    DmolarQmass DmassQ DmassQmass PT DmassT DmolarT HmolarT HmassT SmolarT SmassT TUmolar TUmass DmassP DmolarP HmassP
    HmolarP PSmass PSmolar PUmass PUmolar HmassSmass HmolarSmolar SmassUmass SmolarUmolar DmassHmass DmolarHmolar
    DmassSmass DmolarSmolar DmassUmass DmolarUmolar""",
    "{}_INPUTS",
    "INPUT_PAIR_INVALID",
)
phases = _numbered(
    "phases",
    "liquid supercritical supercritical_gas supercritical_liquid critical_point gas twophase unknown not_imposed",
    "iphase_{}",
)
fluid_types = _numbered(
    "fluid_types", "PURE PSEUDOPURE REFPROP INCOMPRESSIBLE_LIQUID INCOMPRESSIBLE_SOLUTION UNDEFINED", "FLUID_TYPE_{}"
)
fast_evaluate_status = _numbered(
    "fast_evaluate_status",
    "ok out_of_range two_phase_disallowed unsupported_input unsupported_output internal_error",
    "fast_evaluate_{}",
)
configuration_keys = _numbered(
    "configuration_keys",
    """NORMALIZE_GAS_CONSTANTS CRITICAL_WITHIN_1UK CRITICAL_SPLINES_ENABLED SAVE_RAW_TABLES ALTERNATIVE_TABLES_DIRECTORY
    ALTERNATIVE_SVDTABLES_DIRECTORY ALTERNATIVE_REFPROP_PATH ALTERNATIVE_REFPROP_HMX_BNC_PATH
    ALTERNATIVE_REFPROP_LIBRARY_PATH REFPROP_DONT_ESTIMATE_INTERACTION_PARAMETERS
    REFPROP_IGNORE_ERROR_ESTIMATED_INTERACTION_PARAMETERS REFPROP_USE_GERG REFPROP_ERROR_THRESHOLD
    REFPROP_USE_PENGROBINSON REFPROP_RESOLVE_COOLPROP_ALIASES MAXIMUM_TABLE_DIRECTORY_SIZE_IN_GB
    DONT_CHECK_PROPERTY_LIMITS HENRYS_LAW_TO_GENERATE_VLE_GUESSES PHASE_ENVELOPE_STARTING_PRESSURE_PA R_U_CODATA
    VTPR_UNIFAC_PATH SPINODAL_MINIMUM_DELTA OVERWRITE_FLUIDS OVERWRITE_DEPARTURE_FUNCTION OVERWRITE_BINARY_INTERACTION
    USE_GUESSES_IN_PROPSSI ASSUME_CRITICAL_POINT_STABLE VTPR_ALWAYS_RELOAD_LIBRARY FLOAT_PUNCTUATION
    ENABLE_SUPERANCILLARIES ENABLE_MELTING_CALORIC_HS HSU_D_TWOPHASE_EOS_POLISH LIST_STRING_DELIMITER
    ALLOW_SVDSBTL_IN_PROPSSI SVDSBTL_SAMPLING_THREADS TABULAR_NX MIXTURE_STABILITY_ALGORITHM TABULAR_NY
    SVDSBTL_SURFACE_CACHE_MAX_ENTRIES SVDSBTL_SURFACE_CACHE_MAX_SIZE_MB CHEBYSHEV_DENSITY_SOLVER
    INCOMP_PREFER_CHEBYSHEV_CALORIC""",
)

_RESPELT = {"acentric_factor": "acentric", "speed_sound": "speed_of_sound"}
_RESPELT |= {"P_critical": "p_critical", "P_reducing": "p_reducing", "P_triple": "p_triple"}
KEY_OF: dict[int, str] = {key: _RESPELT.get(key.name[1:], key.name[1:]) for key in parameters if key}
"""The key by which `PropsSI` knows each parameter."""
KEYS_OF: dict[int, tuple[str, ...]] = {
    pair: tuple(re.findall("[A-Z][a-z]*", pair.name.removesuffix("_INPUTS"))) for pair in input_pairs if pair
}
_PAIR_OF = {tuple(parameters[f"i{key}"] for key in keys): pair for pair, keys in KEYS_OF.items()}


def generate_update_pair(key1: int, value1: float, key2: int, value2: float) -> tuple[Any, float, float]:
    """Return the arguments of `AbstractState.update` for two parameters, which may come in any order."""
    if (key1, key2) in _PAIR_OF:
        return _PAIR_OF[key1, key2], float(value1), float(value2)
    if (key2, key1) in _PAIR_OF:
        return _PAIR_OF[key2, key1], float(value2), float(value1)
    return input_pairs.INPUT_PAIR_INVALID, 0.0, 0.0
