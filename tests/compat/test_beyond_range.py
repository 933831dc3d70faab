"""`compat.CoolProp` answers where the real one does: beyond the equation's range, and at the critical point."""

import warnings

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from agreement import assert_agrees

import thermo_kernels as tk
from thermo_kernels.compat import CoolProp, _real

pytestmark = [pytest.mark.filterwarnings("ignore:.*is extrapolated beyond"), pytest.mark.usefixtures("on_its_own")]

OUTPUTS = ["T", "P", "D", "H", "Smolar", "U", "G", "Z", "C", "O", "A", "V", "L", "Cp0mass", "d(H)/d(P)|T", "Phase", "Q"]


def test_the_enthalpy_of_a_fuel_is_tabulated_up_to_flame_temperatures():
    assert_agrees(["H", "C"], "T", np.linspace(300, 6000, 20), "P", 101325.0, "Methane")


@pytest.mark.parametrize(
    ("name", "T", "p", "pairs"),
    [
        ("Nitrogen", [300, 3100, 6000, 6000], [1e5, 1e3, 101325, 1e9], "TP TD TS"),
        ("Air", [300, 4000], [1e5, 1e7], "TP TD TS"),
        ("Water", [400, 600, 1800], [1e7, 1.5e9, 1.3e9], "TP TD TS PH PS PU PD DH DS DU HS"),
        ("R134a", [300, 250, 400], [1e6, 1e8, 3e8], "TP TD TS PH PS PU PD DH DS DU HS"),
        ("R134a", [300, 165], [1e6, 1e6], "TP TD TS PD"),
    ],
)
def test_hot_compressed_and_supercooled_states(name, T, p, pairs):
    for first, second in pairs.split():
        a, b = (CP.PropsSI(key, "T", T, "P", p, name) for key in (first, second))
        assert_agrees(OUTPUTS[:-1], first, a, second, b, name, rtol=1e-6)


def test_helium_is_a_liquid_below_the_lowest_temperature_of_its_equation():
    assert_agrees(["D", "H"], "T", [2.1, 3.0], "P", 1e6, "Helium")


@pytest.mark.parametrize("key", ["H", "U"])
def test_the_pairs_with_T_that_coolprop_lacks_reach_as_far(key):
    value = CP.PropsSI(key, "T", 5000, "P", 1e7, "Nitrogen")
    assert CoolProp.PropsSI("P", "T", 5000, key, value, "Nitrogen") == pytest.approx(1e7, rel=1e-6)


def test_a_state_object_goes_out_of_range_and_back():
    ours, theirs = (library.AbstractState("HEOS", "Nitrogen") for library in (CoolProp, CP))
    for T in 300, 300, 300, 6000, 300:
        for state in ours, theirs:
            state.update(CP.PT_INPUTS, 101325, T)
        found, expected = ([s.hmass(), s.cpmass(), s.viscosity(), s.Q(), s.phase()] for s in (ours, theirs))
        assert found == pytest.approx(expected, rel=1e-8)


def test_saturation_just_below_the_triple_point():
    # CoolProp extends its fitted curves there, where this library solves the equation.
    assert_agrees(["P", "D", "H", "Q"], "T", [273.15, 273.0, 300.0], "Q", [1.0, 0.5, 0.5], "Water", rtol=1e-6)
    assert_agrees(["T", "D", "C"], "P", [600.0, 1e5], "Q", 0.0, "Water", rtol=1e-6)
    assert_agrees(["P", "Q"], "T", [273.0, 300.0], "D", 1.0, "Water", rtol=1e-6)
    state = CoolProp.AbstractState("HEOS", "Water")
    state.update(CP.QT_INPUTS, 0, 273.0)
    expected = CP.PropsSI("H", "T", 273.0, "Q", 1, "Water")
    assert state.saturated_vapor_keyed_output(CP.iHmass) == pytest.approx(expected, rel=1e-8)
    assert_agrees(["d(P)/d(T)|sigma", "d(H)/d(P)|sigma"], "T", [273.0, 265.0], "Q", [0.0, 1.0], "Water", rtol=1e-6)


@pytest.mark.parametrize(("phase", "T", "p"), [("liquid", 265, 1e5), ("liquid", 265, 10), ("gas", 200, 0.01)])
def test_an_imposed_phase_below_the_triple_point(phase, T, p):
    arguments = ["D", "H", "C"], f"T|{phase}", T, "P", p, "Water"
    np.testing.assert_allclose(CoolProp.PropsSI(*arguments), CP.PropsSI(*arguments), rtol=1e-8)


@pytest.mark.parametrize(
    "arguments",
    [
        ("T", 260, "P", 1e5, "Water"),
        ("T", 300, "P", 1.5e9, "Water"),
        ("T", 70, "P", 1e8, "Nitrogen"),
        ("T", 6000, "P", -1e5, "Nitrogen"),
        ("T", 6000, "Q", 0.5, "Nitrogen"),
        ("T", 270, "Q", 1.5, "Water"),
        ("P", 1e5, "H", 7e6, "Nitrogen"),
        ("P", 1e5, "H", -1e6, "R134a"),
    ],
    ids=str,
)
def test_what_coolprop_refuses_beyond_the_range_is_refused(arguments):
    for library in CP, CoolProp:
        with pytest.raises(ValueError, match=r"\w"):
            library.PropsSI("D", *arguments)


@pytest.mark.parametrize(("T", "p"), [(6000, 1e5), (400, 1e8), ([400, 400], [1e5, 1e8]), (165, 1e6)])
def test_the_caller_is_warned_and_a_fluid_keeps_its_range(T, p, monkeypatch):
    monkeypatch.setattr(_real, "_said", set())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        CoolProp.PropsSI("H", "T", T, "P", p, "R134a")
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(tk.StateError):
        tk.fluid("R134a", "helmholtz", extrapolate=True).state(T=T, p=p, errors="raise")


@pytest.mark.parametrize("name", ["Water", "Nitrogen", "R134a", "CO2", "Air", "R410A"])
def test_the_critical_point_is_a_state(name):
    outputs, found = ["D", "H", "S", "Q", "Phase"], []
    for library in CoolProp, CP:
        T, p = library.PropsSI("Tcrit", name), library.PropsSI("pcrit", name)
        state = library.AbstractState("HEOS", name)
        for _ in range(3):  # a repeated call takes another path
            state.update(CP.PT_INPUTS, p, T)
        assert state.cpmass() > 10 * state.cp0mass()
        assert library.PhaseSI("T", T, "P", p, name) == "critical_point"
        in_array = library.PropsSI(outputs, "T", [T, 1.1 * T], "P", p, name)
        found.append([state.rhomass(), state.phase(), *in_array.ravel()])
    assert found[0] == pytest.approx(found[1], rel=3e-6)
