"""PropsSI against CoolProp's own."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels.compat import PropsSI
from thermo_kernels.compat._keys import CONSTANTS, PROPERTIES

THERMODYNAMIC = [key for key, (name, _) in PROPERTIES.items() if name not in ("mu", "k", "Pr", "sigma", "Qmass")]
THERMODYNAMIC += ["d(Dmass)/d(P)|Hmass", "d(Hmolar)/d(Dmolar)|T", "d(P)/d(Dmolar)|Smolar", "d(Gmolar)/d(T)|Umass"]


@pytest.mark.parametrize("name", ["R134a", "HEOS::Ammonia", "R22"])
def test_every_output_key(name):
    Tc, pc = CP.PropsSI("Tcrit", name), CP.PropsSI("pcrit", name)
    T, p = Tc * np.array([0.7, 0.9, 1.1, 1.1, 0.9]), pc * np.array([0.5, 0.1, 0.5, 2, 2])
    for key in THERMODYNAMIC:
        expected = CP.PropsSI(key, "T", T, "P", p, name)
        np.testing.assert_allclose(PropsSI(key, "T", T, "P", list(p), name), expected, rtol=1e-7, err_msg=key)
        one = PropsSI(key, "P", p[1], "T", T[1], name)
        assert (type(one), one) == (float, pytest.approx(expected[1], rel=1e-7))


@pytest.mark.parametrize(
    "pair",
    [
        *("T P", "Dmolar T", "T Smass", "Hmolar P", "P S", "D P", "Hmolar Smolar", "Umolar Dmolar", "Q T", "P Q"),
        *("D H", "Dmolar Smolar", "P Umolar", "D Q", "Qmass P"),
    ],
)
def test_every_input_pair(pair):
    first, second = pair.split()
    known = ("T", 280, "Q", 0.4) if "Q" in pair or first == "Hmolar" else ("T", 330, "P", 5e5)
    arguments = (first, CP.PropsSI(first, *known, "R32"), second, CP.PropsSI(second, *known, "R32"), "R32")
    keys = ["T", "D", "H", "Phase"] + ["Q"] * (known[2] == "Q")  # outside the dome CoolProp's Q depends on the pair
    np.testing.assert_allclose(PropsSI(keys, *arguments), CP.PropsSI(keys, *arguments), rtol=1e-8)


@pytest.mark.parametrize("pair", ["T U", "Hmolar T", "H Q", "Q Smolar"])
def test_pairs_that_coolprop_fails_on_lead_back_to_its_state(pair):
    known = ("T", 260, "Q", 0.2) if "Q" in pair else ("T", 330, "P", 5e5)
    inputs = [x for key in pair.split() for x in (key, CP.PropsSI(key, *known, "R32"))]
    assert PropsSI("D", *inputs, "R32") == pytest.approx(CP.PropsSI("D", *known, "R32"), rel=1e-8)


@pytest.mark.parametrize("key", [key for key in CONSTANTS if key.lower() != "rhomass_reducing"])  # CoolProp fails on it
def test_every_constant(key):
    # CoolProp stores these two as rounded figures instead of computing them from the equation.
    tolerance = 1e-4 if key.lower() in ("acentric", "ptriple", "p_triple", "pmin", "p_min") else 1e-9
    expected = pytest.approx(CP.PropsSI(key, "R134a"), rel=tolerance)
    assert PropsSI(key, "R134a") == PropsSI("R134a", key) == PropsSI(key, "", 0, "", 0, "R134a") == expected


@pytest.mark.parametrize("name", ["R410A", "R454B.mix", "HEOS::R32[0.7]&R125[0.3]", "R32[1.0]"])
def test_blends_have_coolprops_datum_and_molar_quality(name):
    for Q in 0.3, [0, 0.6, 1]:
        arguments = (["T", "H", "Smolar", "Q", "Qmass", "Phase"], "P", 1e6, "Q", Q, name)
        np.testing.assert_allclose(PropsSI(*arguments), CP.PropsSI(*arguments), rtol=1e-6, strict=True)


def test_a_blend_with_r134a_differs_only_by_the_documented_fault_of_coolprops_ideal_gas():
    arguments = (["T", "D", "H", "S"], "P", 1e6, "Q", 0.3, "R407C.mix")
    assert (np.abs(PropsSI(*arguments) - CP.PropsSI(*arguments)) < [1e-6, 1e-6, 10, 0.4]).all()


def test_surface_tension_and_a_slope_along_the_saturation_line():
    arguments = (["I", "surface_tension", "d(Hmolar)/d(P)|sigma"], "T", 280, "Q", 1, "R32")
    np.testing.assert_allclose(PropsSI(*arguments), CP.PropsSI(*arguments), rtol=1e-7)


def test_a_fluid_without_a_helmholtz_model_uses_its_historical_one():
    assert PropsSI("V", "T", 300, "P", 1e5, "R13B1") == tk.fluid("R13B1").props("mu", T=300, p=1e5)


@pytest.mark.parametrize(
    "arguments",
    [
        ("H", "T", 300, "P", 1e5, "REFPROP::R134a"),
        ("H", "T", 300, "P|gas", 1e5, "R134a"),
        ("T", "H", 4e5, "U", 3.8e5, "R134a"),
        ("d(C)/d(T)|P", "T", 300, "P", 1e5, "R134a"),
        ("GWP100", "R134a"),
    ],
    ids=str,
)
def test_what_is_not_supported_says_so(arguments):
    with pytest.raises(ValueError, match="not supported"):
        PropsSI(*arguments)


def test_bad_states_and_missing_transport():
    for key, T, message in (("H", 2000, "T_max"), ("V", 300, "no transport")):
        with pytest.raises(ValueError, match=message):
            PropsSI(key, "T", T, "P", 1e5, "OrthoDeuterium")
    with pytest.warns(tk.StateWarning):
        assert np.isnan(PropsSI("Q", "T", [300, 2000], "P", 1e5, "R134a")).tolist() == [False, True]


@pytest.mark.parametrize("keys", [["Tcrit", "pcrit", "M"], ["Tcrit"], "Tcrit"], ids=str)
@pytest.mark.parametrize(
    "dummies",
    [("", 0, "", 0), (" ", 0, " ", 0), ("T", 0, "", 0), ("", 0, "P", 0), ("T", 0, "T", 0), ("x", 1, "y", 1)],
    ids=str,
)
def test_constants_take_any_dummy_inputs(keys, dummies):
    ours, theirs = PropsSI(keys, *dummies, "R134a"), CP.PropsSI(keys, *dummies, "R134a")
    assert type(ours) is type(theirs)
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, strict=True)
    np.testing.assert_array_equal(PropsSI(keys, "R134a"), ours, strict=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], "T", 300, "P", 1e5), "at least one"),
        (([], "", 0, "", 0), "at least one"),
        (([],), "at least one"),
        (([["H"]], "T", 300, "P", 1e5), "must be a key"),
        ((None, "T", 300, "P", 1e5), "must be a key"),
        (("H", ["T"], 300, "P", 1e5), "input key"),
        ((["Tcrit", "H"], "", 0, "", 0), "constant 'H'"),
        ((["Tcrit", "H"], " ", 0, " ", 0), "input key"),
    ],
    ids=str,
)
def test_malformed_keys_are_value_errors(arguments, message):
    with pytest.raises(ValueError, match=message):
        PropsSI(*arguments, "R134a")
