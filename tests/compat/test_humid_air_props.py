"""`HAPropsSI` against the reference rows and CoolProp's own, with no passing on."""

import itertools
import re

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from published import read

from thermo_kernels.compat import _real
from thermo_kernels.compat._humid_air import _KEYS
from thermo_kernels.compat.CoolProp import HumidAirProp

pytestmark = pytest.mark.usefixtures("on_its_own")
HAPropsSI = HumidAirProp.HAPropsSI


def test_every_reference_row_of_a_state_with_those_of_viscosity_and_conductivity():
    rows = [row for row in read("humid-air") if row["in2"]]
    assert {"M", "K"} <= {row["prop"] for row in rows}
    for row in rows:
        inputs = row["in1"], float(row["val1"]), row["in2"], float(row["val2"]), "P"
        found = HAPropsSI(row["prop"], *inputs, float(row["p"])), *HAPropsSI(row["prop"], *inputs, [float(row["p"])])
        assert found == pytest.approx([float(row["value"])] * 2, abs=float(row["tol"]), rel=0), row


def test_every_key_as_a_number_a_list_and_an_array():
    for key, T in itertools.product(_KEYS, (300, [260, 340], np.array([260.0, 340.0]))):
        found, expected = (function(key, "R", 0.4, "T", T, "P", 9e4) for function in (HAPropsSI, CP.HAPropsSI))
        assert type(found) is type(expected)
        np.testing.assert_allclose(found, expected, rtol=1e-6, err_msg=key)


@pytest.mark.parametrize(("T", "RH"), [(255.0, 0.6), (300.0, 0.3), (345.0, 0.9), (300.0, 1.0)])
def test_every_set_of_inputs_gives_the_state_back(T, RH):
    caloric, W = ["B", "H", "S", "V", "U", "Hha", "Sha", "Vha", "Uha"], CP.HAPropsSI("W", "T", T, "P", 1e5, "R", RH)
    pairs = *itertools.product(["T", "R", "W", "D"], caloric), *itertools.product("TR", ["W", "D", "Y", "P_w"])
    source = HAPropsSI if RH == 1 else CP.HAPropsSI  # CoolProp's rounding may put saturated air beyond saturation
    for first, second in pairs:
        a, b = (source(key, "T", T, "P", 1e5, "R", RH) for key in (first, second))
        found = [HAPropsSI(key, second, b, "P", 1e5, first, a) for key in "TW"]
        assert found == pytest.approx([T, W], rel=2e-5), (first, second)


@pytest.mark.parametrize(
    "arguments",
    [
        ("H", "T", 300, "P", 1e5, "R", 1.1),
        ("H", "T", [300, 31], "P", 1e5, "R", 0.5),
        ("H", "T", 300, "P", 1e5, "W", -0.1),
        ("R", "T", 300, "P", 1e5, "W", 0.05),  # TESPy reads the relative humidity from this message
        ("H", "T", 300, "P", 1, "R", 0.1),
        ("H", "T", 300, "W", 0.01, "R", 0.5),
        ("H", "T", np.full((2, 2), 300), "P", 1e5, "R", 0.5),
    ],
    ids=str,
)
def test_a_refusal_starts_with_coolprops_message(arguments):
    with pytest.raises(ValueError) as theirs:
        CP.HAPropsSI(*arguments)
    with pytest.raises(ValueError, match=f"^{re.escape(str(theirs.value))}(?!.*not installed)"):
        HAPropsSI(*arguments)


@pytest.mark.parametrize(("key", "T", "W", "words"), [("B", 283.0, 0.0, "two wet bulbs"), ("D", 250.0, 1e-8, "exact")])
def test_it_says_once_where_coolprops_answer_may_differ(key, T, W, words, monkeypatch, recwarn):
    monkeypatch.setattr(_real, "_said", set())
    HAPropsSI(key, "T", [275.0, 284.5], "P", 101325, "W", 0.0001)
    assert not recwarn
    for _ in range(2):
        HAPropsSI(key, "T", T, "P", 101325, "W", W)
    assert [words in str(warning.message) for warning in recwarn] == [True]


def test_the_small_functions():
    assert [HumidAirProp.cair_sat(T) for T in (250, 300)] == pytest.approx([CP.cair_sat(250), CP.cair_sat(300)])
    assert HAPropsSI("Tdb", "T", 3, "P", 1e5, "R", 5) == CP.HAPropsSI("Tdb", "T", 3, "P", 1e5, "R", 5)
    with pytest.raises(NotImplementedError, match="HAPropsSI"):
        HumidAirProp.HAProps("H", "T", 300, "P", 100, "R", 0.5)
