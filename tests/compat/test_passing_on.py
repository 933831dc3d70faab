"""What this library lacks goes to the real CoolProp, with one warning. Without that, the error says what is missing."""

import copy
import pickle
import sys
import warnings

import CoolProp as real_package
import CoolProp.CoolProp as CP
import numpy as np
import pytest

from thermo_kernels.compat import CoolProp, _real, _settings
from thermo_kernels.compat._flash.coolprop_fluid import coolprop_fluid

pytestmark = pytest.mark.filterwarnings("ignore:thermo_kernels passes", "ignore:.*is extrapolated")


def gas(library, name="R134a"):
    state = library.AbstractState("HEOS", name)
    state.update(CP.PT_INPUTS, 1e5, 300)
    return state


def very_cold_water(library):
    """It goes to a state that only CoolProp has and back, and is copied on the way."""
    state = gas(library, "Water")
    state.update(CP.DmassT_INPUTS, 45, 227)
    twin = pickle.loads(pickle.dumps(state)) if library is CoolProp else state
    found = [twin.rhomass(), twin.p(), state.T(), state.keyed_output(CP.iSmass)]
    state.update(CP.PT_INPUTS, 1e6, 310)
    return [*found, state.rhomass(), state.cpmass()]


def with_another_equation(library):
    state = gas(library)
    state.change_EOS(0, "SRK")
    state = copy.copy(state) if library is CoolProp else state
    state.update(CP.PT_INPUTS, 1e5, 310)
    return state.rhomass(), state.cpmass()


def with_a_changed_pair(library):
    state = library.AbstractState("HEOS", "R32&R1234yf")
    state.set_binary_interaction_double(0, 1, "gammaT", 0.97)
    found = []
    for x in 0.3, 0.6:
        state.set_mole_fractions([x, 1 - x])
        state.update(CP.PT_INPUTS, 1e6, 320)
        found.append(state.neff())
    return found


def compressed_brine(library):
    state, found = library.AbstractState("INCOMP", "MEG"), []
    for x, p in (0.3, 1e5), (0.3, 2e7), (0.4, 3e7), (0.4, 1e5):
        state.set_mass_fractions([x])
        state.update(CP.PT_INPUTS, p, 300)
        found += [state.hmass(), state.viscosity()]
    return found


def read_after_a_failed_update(library):
    """fluprodia's tests do this."""
    state = gas(library, "Propane")
    with pytest.raises(ValueError, match="PY flash"):
        state.update(CP.HmassP_INPUTS, 1e7, 1e5)
    return state.smass()


CASES = {
    "has failed": read_after_a_failed_update,
    "INCOMP::IceEA": lambda library: library.PropsSI("D", "T", 260, "P", 1e5, "INCOMP::IceEA-20%"),
    "ZM outside": lambda library: library.PropsSI("D", "T", 300, "P", 1e5, "INCOMP::ZM-80%"),
    "T_max = 1000": lambda library: library.PropsSI("D", "T", 1200, "P", 1e6, "INCOMP::LiqNa"),
    "conductivity": lambda library: library.PropsSI("L", "T", 300, "P", 1e5, "INCOMP::HFE"),
    "p_max": compressed_brine,
    "supersaturated": lambda library: library.HAPropsSI("H", "T", 293.15, "P", 1e5, "W", [0.01, 0.02]),
    "so dry": lambda library: library.HAPropsSI("D", "T", 293.15, "P", 1e5, "W", 0),
    "back end 'IF97'": lambda library: library.PropsSI("H", "T", [300, 400], "P", 1e5, "IF97::Water"),
    "back end 'PR'": lambda library: library.PropsSI("Tcrit", "PR::R134a"),
    "Ethanol/Water": lambda library: gas(library, "Water").T() + library.PropsSI("M", "Ethanol[0.4]&Water[0.6]"),
    "add up to 1": lambda library: library.PropsSI("D", "T", 300, "P", 1e5, "R32[0.5]&R1234yf[0.6]"),
    "T_min": lambda library: library.PropsSI("P", "T", 227, "D", 45, "Water"),
    "chemical_potential": lambda library: gas(library).chemical_potential(0),
    "saturation_ancillary": lambda library: library.saturation_ancillary("Water", "P", 0, "T", 300),
    "T = 227 K": very_cold_water,
    "change_EOS": with_another_equation,
    "neff": with_a_changed_pair,
}


@pytest.mark.parametrize("missing", CASES)
def test_without_coolprop_the_error_names_what_is_missing(missing, on_its_own):
    _settings.settings_have_changed()
    with pytest.raises(ValueError, match=f"{missing}.*not installed"):
        CASES[missing](CoolProp)


@pytest.mark.parametrize("missing", CASES)
def test_with_coolprop_it_answers_and_says_so_once(missing, monkeypatch):
    monkeypatch.setattr(_real, "_said", set())
    _settings.settings_have_changed()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = [CASES[missing](CoolProp) for _ in range(2)]
    np.testing.assert_allclose(found, [CASES[missing](CP)] * 2, rtol=1e-8)
    assert [(missing in str(one.message), one.filename) for one in caught] == [(True, __file__)]


def test_only_the_lacking_elements_of_an_array_are_passed_on():
    arguments = ["P", "H"], "T", [227, 300, -1], "D", 45.0, "Water"
    np.testing.assert_allclose(CoolProp.PropsSI(*arguments), CP.PropsSI(*arguments), rtol=1e-8)


@pytest.mark.filterwarnings("ignore:.*by its own rules")
def test_each_phase_of_a_wet_mixture_has_the_transport_of_its_composition():
    state = CoolProp.AbstractState("HEOS", "R32&R1234yf")
    state.set_mole_fractions([0.6, 0.4])
    state.update(CP.PQ_INPUTS, 1e6, 0.3)
    for phase, read in ("liquid", state.saturated_liquid_keyed_output), ("gas", state.saturated_vapor_keyed_output):
        x = state.mole_fractions_liquid() if phase == "liquid" else state.mole_fractions_vapor()
        alone = CoolProp.PropsSI(["V", "L"], f"T|{phase}", state.T(), "P", 1e6, f"R32[{x[0]}]&R1234yf[{x[1]}]")
        assert [read(CP.iviscosity), read(CP.iconductivity)] == pytest.approx(alone, rel=1e-6)


@pytest.mark.parametrize("name", ["R454B.mix", "R32[0.6]&R1234yf[0.4]"])
def test_it_says_once_that_a_mixtures_transport_is_not_coolprops(name, monkeypatch, recwarn):
    monkeypatch.setattr(_real, "_said", set())
    coolprop_fluid.cache_clear()
    _settings.settings_have_changed()
    for key in "VLV":
        arguments = key, "T", 320, "P", 1e5, name
        assert CoolProp.PropsSI(*arguments) == pytest.approx(CP.PropsSI(*arguments), rel=0.1)
    assert [("own rules" in str(one.message), one.filename) for one in recwarn] == [(True, __file__)]


def test_a_state_keeps_its_reference_state_when_it_passes_a_call_on():
    expected, earlier = gas(CP).chemical_potential(0), gas(CoolProp)
    try:
        CoolProp.set_reference_state("R134a", "ASHRAE")
        assert earlier.chemical_potential(0) == pytest.approx(expected, rel=1e-9)
        assert abs(gas(CoolProp).chemical_potential(0) - expected) > 100
    finally:
        CoolProp.set_reference_state("R134a", "DEF")


def test_another_gas_constant_leaves_mixtures_to_coolprop():
    arguments = "D", "T", 300, "P", 1e5, "R454B.mix"
    usual = CoolProp.PropsSI(*arguments)
    _real.real_coolprop()
    try:
        CoolProp.set_config_double(CP.R_U_CODATA, 8.0)
        assert CoolProp.PropsSI(*arguments) == CP.PropsSI(*arguments) > 1.03 * usual
    finally:
        CoolProp.set_config_double(CP.R_U_CODATA, 8.31446261815324)
    assert CoolProp.PropsSI(*arguments) == usual


def test_every_public_name_of_coolprop_is_there():
    modules = real_package, CP, real_package.HumidAirProp, real_package.constants
    names = {name for module in modules for name in dir(module) if name[0] != "_"} - {"absolute_import", "Plots"}
    assert [name for name in names if not hasattr(CoolProp, name)] == []
    methods = [{name for name in dir(library.AbstractState) if name[0] != "_"} for library in (CoolProp, CP)]
    assert methods[0] == methods[1]


def test_settings_versions_and_keys_need_no_coolprop(on_its_own, monkeypatch):
    monkeypatch.setattr("thermo_kernels.compat._information._REFPROP_LIBRARIES", {sys.platform: "no such library"})
    assert CoolProp.get_global_param_string("REFPROP_version") == "n/a"
    assert CoolProp.get_config_as_json_string() == CP.get_config_as_json_string()
    keys = [key for key in CP.parameters if 0 < key < CP.iundefined_parameter]
    assert [*map(CoolProp.is_trivial_parameter, keys)] == [*map(CP.is_trivial_parameter, keys)]
