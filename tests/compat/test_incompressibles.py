"""The back end INCOMP against CoolProp's own, with no passing on."""

import copy
import itertools
import pickle

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels.compat import CoolProp

pytestmark = pytest.mark.usefixtures("on_its_own")
BRINE = "INCOMP::MEG-30%"


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except ValueError:
        return "refused"


def assert_same(method, *arguments, ours=CoolProp, theirs=CP):
    found, expected = (outcome(getattr(library, method), *arguments) for library in (ours, theirs))
    is_number = isinstance(expected, float | np.ndarray)
    assert found == (pytest.approx(expected, rel=1e-9, abs=1e-12) if is_number else expected), (method, arguments)


def test_every_coolant_has_coolprops_constants_and_states():
    for info in tk.coolants():
        name = f"INCOMP::{info.code}" + (f"[{(info.fraction_min + info.fraction_max) / 2:g}]" if info.basis else "")
        for key in "Tmin", "Tmax", "T_freeze", "fraction_min", "fraction_max":
            assert_same("PropsSI", key, name)
        state = "T", info.T_max - 3, "P", 9e6, name
        for key in "DHUCV":
            assert_same("PropsSI", key, *state)
        assert CoolProp.PropsSI("S", *state) == pytest.approx(CP.PropsSI("S", *state), abs=1e-3), name


@pytest.mark.parametrize(("name", "T"), [(BRINE, [280, 350]), ("INCOMP::NaK", [600, 800]), ("INCOMP::T66", [300, 500])])
def test_every_pair_in_both_orders_as_numbers_and_as_arrays(name, T):
    outputs = ["T", "D", "H", "S", "U", "C", "O", "V", "L", "Prandtl", "d(Hmass)/d(P)|T", "d(T)/d(Dmass)|P", "Tmax"]
    expected = CP.PropsSI(outputs, "T", T, "P", 2e6, name)
    for key in "THSD":
        given = expected[:, outputs.index(key)]
        np.testing.assert_allclose(CoolProp.PropsSI(outputs, key, given, "P", 2e6, name), expected, rtol=1e-9)
        one_by_one = [[CoolProp.PropsSI(output, "P", 2e6, key, x, name) for output in outputs] for x in given]
        np.testing.assert_allclose(one_by_one, expected, rtol=1e-9)


def test_every_key_is_answered_or_refused_as_in_coolprop():
    for key in CP.get_global_param_string("parameter_list").split(","):
        assert_same("PropsSI", key, "T", 280, "P", 2e6, BRINE)


def test_every_derivative_that_coolprop_has():
    keys = ["d({})/d({})|{}".format(*x) for x in itertools.permutations("TPDHSU", 3)]
    offered = [key for key in keys if outcome(CP.PropsSI, key, "T", 280, "P", 2e6, BRINE) != "refused"]
    assert len(offered) == 20
    for key in offered:
        assert_same("PropsSI", key, "T", 280, "P", 2e6, BRINE)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("T", 200, "P", 2e5, BRINE), "Your temperature 200.000000 is below the freezing point of 258.574222"),
        (("T", 400, "P", 2e5, BRINE), "Your temperature 400.000000 is not between 173.150000 and 373.150000"),
        (("H", 1e7, "P", 2e5, BRINE), "do not bracket the root"),
        (("T", 300, "P", -1, BRINE), "p is less than zero"),
        (("U", 1e3, "P", 2e5, BRINE), "is not yet supported"),
        (("T", 300, "Q", 0, BRINE), "Saturation pressure is not available"),
        (("T|liquid", 300, "P", 2e5, BRINE), "Cannot set phase"),
        (("T", 400, "Q", 1, "INCOMP::T66"), "can only handle saturated liquid"),
        (("T", 400, "P", 1e4, "INCOMP::Water"), "valid for liquid phase only"),
        (("T", 300, "P", 2e5, "INCOMP::MEG"), "Your composition 1 is not between 0 and 0.6"),
        (("T", 300, "P", 2e5, "INCOMP::MEG[30]"), "between 0 and 1 inclusive"),
        (("T", 300, "P", 2e5, "INCOMP::meg-30%"), "was not found in string_to_index_map"),
    ],
)
def test_a_refusal_has_coolprops_words_and_is_not_passed_on(arguments, words):
    for library in CP, CoolProp:
        with pytest.raises(ValueError, match=words) as caught:
            library.PropsSI("D", *arguments)
    assert "not installed" not in str(caught.value)


def test_the_other_ways_to_name_a_state():
    for name in "INCOMP::AEG-30.5%", "INCOMP::MEG[0]", "INCOMP::AKF", "INCOMP::T66-50%", "IncompressibleBackend::T66":
        assert_same("PropsSI", "D", "T", 300, "P", 1e5, name)
    for key in "PQH":
        assert_same("PropsSI", key, "T", 400, "Q", 0, "INCOMP::T66")
    assert_same("PropsSI", "D", "T", [280, 200, 400], "P", 1e5, BRINE)
    for name, fractions in ("AEG", [0.3]), ("T66", []):
        arguments = ["D"], "T", [280], "P", [2e5], "INCOMP", [name], fractions
        np.testing.assert_allclose(CoolProp.PropsSImulti(*arguments), CP.PropsSImulti(*arguments), rtol=1e-12)
    assert CoolProp.extract_fractions("MEG-30%") == CP.extract_fractions("MEG-30%")
    for key in "incompressible_list_pure", "incompressible_list_solution":
        assert sorted(CoolProp.get(key).split(",")) == sorted(CP.get_global_param_string(key).split(","))


@pytest.mark.parametrize(("name", "basis"), [("MEG", "mass"), ("AEG", "volu"), ("T66", "mass")])
def test_an_abstract_state_takes_the_fraction_in_its_own_basis(name, basis):
    states = {"ours": CoolProp.AbstractState("INCOMP", name), "theirs": CP.AbstractState("INCOMP", name)}
    reads = "T p Q rhomass hmass smass umass cpmass viscosity Prandtl Tmin hmolar phase name backend_name"
    for setter, x in (basis, 0.3), ("volu", 0.4), ("mole", 0.5), ("mass", 0.2):
        assert_same(f"set_{setter}_fractions", [x], **states)
        for update in (CP.PT_INPUTS, 2e5, 300), (CP.HmassP_INPUTS, 1e4, 2e5):
            assert_same("update", *update, **states)
            states["ours"] = pickle.loads(pickle.dumps(copy.copy(states["ours"])))
            for method in *reads.split(), f"using_{setter}_fractions":
                assert_same(method, **states)
            assert_same("keyed_output", CP.iT_freeze, **states)
            assert_same("first_partial_deriv", CP.iDmass, CP.iT, CP.iP, **states)
