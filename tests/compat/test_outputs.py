"""The outputs and errors of `compat.CoolProp` that a `Fluid` does not have, against CoolProp's own."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from agreement import assert_agrees

from thermo_kernels.compat import CoolProp
from thermo_kernels.compat._equation import ALPHA_METHODS, FURTHER_KEYS
from thermo_kernels.compat._errors import Refusal

pytestmark = pytest.mark.usefixtures("on_its_own")


def both(name, *update):
    states = CoolProp.AbstractState("HEOS", name), CP.AbstractState("HEOS", name)
    for state in states:
        state.update(*update)
    return states


def test_the_further_keys_in_liquid_wet_and_gaseous_states():
    derivatives = ["d(C)/d(P)|Hmass", "d(A)/d(Dmolar)|T", "d(Cvmolar)/d(Tau)|Delta", "d(d(D)/d(P)|T)/d(Hmolar)|P"]
    assert_agrees([*FURTHER_KEYS, *derivatives[::2], derivatives[3]], "P", 1e6, "H", [2e5, 3.9e5, 4.5e5], "R134a", 1e-6)
    assert_agrees(derivatives, "P", 1e6, "T", [250, 350], "R134a")


def test_the_virial_coefficients_of_water_are_the_check_values_of_iapws_95():
    B, C, M = CoolProp.PropsSI(["Bvirial", "Cvirial", "M"], "T", 600, "P", 1e5, "Water")
    assert (B / M, C / M**2) == pytest.approx((-0.555366808e-2, -0.669015050e-5), rel=1e-7)


def test_every_derivative_of_the_helmholtz_energy():
    ours, theirs = both("CO2", CP.DmassT_INPUTS, 500, 310)
    for method in ALPHA_METHODS:
        assert getattr(ours, method)() == pytest.approx(getattr(theirs, method)(), rel=1e-9, abs=1e-14), method


def test_the_derivatives_by_density_keep_their_digits_in_a_thin_gas():
    """They tend to a constant. CoolProp's own lose digits there, so it is asked at a density that is just safe."""
    ours, theirs = both("R134a", CP.DmassT_INPUTS, 5e-3, 300)
    ours.update(CP.DmassT_INPUTS, 1e-8, 300)
    for method in ("d2alphar_dDelta2", "d3alphar_dDelta3", "d3alphar_dDelta2_dTau"):
        assert getattr(ours, method)() == pytest.approx(getattr(theirs, method)(), rel=1e-3), method


def test_inside_the_dome_the_equation_is_taken_at_the_mean_density():
    outputs = ["C", "O", "Z", "isothermal_compressibility", "isobaric_expansion_coefficient", "d(D)/d(P)|H"]
    outputs += ["isentropic_expansion_coefficient", "d(H)/d(P)|sigma", "d(P)/d(T)|sigma", "I", "Cp0mass"]
    assert_agrees(outputs, "P", 1e6, "Q", [0, 0.05, 0.5, 1], "R134a")


@pytest.mark.parametrize("pair", ["HS", "DU", "DH", "DS", "PH", "TD"])
def test_q_outside_the_dome_depends_on_the_pair(pair):
    a, b = (CP.PropsSI(key, "T", [250, 400], "P", 1e6, "R134a") for key in pair)
    assert_agrees(["Q", "T"], pair[0], a, pair[1], b, "R134a")


@pytest.mark.parametrize("Q", [0, 0.05, 0.3])
def test_the_splined_density_and_its_derivatives(Q):
    D, H, P = CP.iDmass, CP.iHmass, CP.iP
    for keys in (D, D, D), (D, H, P), (D, P, H), (CP.iDmolar, CP.iHmolar, P):
        ours, theirs = (s.first_two_phase_deriv_splined(*keys, 0.3) for s in both("R134a", CP.PQ_INPUTS, 1e6, Q))
        assert ours == pytest.approx(theirs, rel=1e-7)


def test_the_ends_of_a_pseudo_pure_dome():
    outputs = ["T", "P", "D", "H", "S", "G", "Q"]
    assert CoolProp.PropsSI("D", "P", 4.6e6, "Q", 1, "R407C") == pytest.approx(412.0, abs=0.05)
    assert_agrees(outputs, "P", [4.4e6, 4.5e6, 4.6e6, 4.62e6], "Q", [1, 0.5, 1, 0], "R407C")
    assert_agrees(outputs, "P", 4.55e6, "H", np.linspace(3.3e5, 4e5, 9), "R407C", rtol=1e-6)
    assert_agrees(outputs[:5], "T", [199.95, 250, 358.5], "Q", [0, 1, 1], "R407C")
    assert_agrees(outputs, "T", 300, "D", [10, 100, 1125, 1150, 1250], "R407C", rtol=1e-6)


def test_near_the_triple_point_p_and_t_may_lie_beside_the_saturation_line():
    p = CP.PropsSI("P", "T", 300, "Q", 0, "Water")
    assert_agrees(["D", "H"], "T", 300, "P", [p * (1 - 1e-7), p * (1 + 1e-7)], "Water")


def test_a_critical_point_is_listed():
    (ours,), (theirs,) = (state.all_critical_points() for state in both("R134a", CP.PT_INPUTS, 1e5, 300))
    assert (ours.T, ours.p, ours.rhomolar, ours.stable) == pytest.approx((theirs.T, theirs.p, theirs.rhomolar, True))


def test_a_table_back_end_evaluates_arrays_in_place():
    p, T, keys = np.full(3, 1e5), np.array([300.0, -1, 350]), np.array([CP.iDmass, CP.iHmolar], np.int32)
    out, status = np.empty((3, 2)), np.empty(3, np.int32)
    CoolProp.AbstractState("BICUBIC&HEOS", "R134a").fast_evaluate(CP.PT_INPUTS, p, T, keys, out, status)
    np.testing.assert_allclose(out[::2], CP.PropsSI(["D", "Hmolar"], "P", 1e5, "T", T[::2], "R134a"), rtol=1e-9)
    assert (status.tolist(), np.isnan(out[1]).all()) == ([0, CP.fast_evaluate_out_of_range, 0], True)


@pytest.mark.parametrize(
    ("words", "is_known", "arguments"),
    [
        ("Saturation pressure", True, ("D", "T", 300, "P", CP.PropsSI("P", "T", 300, "Q", 0, "R134a"), "R134a")),
        ("below Tmelt(p)", True, ("D", "T", 260, "P", 1e5, "Water")),
        ("below ptriple", True, ("D", "T", 100, "P", 1, "R134a")),
        ("QT_flash [700 K] may not be above the numerical critical point", True, ("D", "T", 700, "Q", 0, "Water")),
        ("may not be above the numerical critical point", True, ("D", "P", 3e7, "Q", 0, "Water")),
        ("Input vapor quality [Q] must be between 0 and 1", True, ("D", "T", 300, "Q", 2, "Water")),
        ("unable to solve 1phase PY flash", True, ("D", "H", -1e9, "P", 1e5, "Water")),
        ("solver_rho_Tp was unable to find a solution", True, ("D", "T", 300, "P", -1, "Water")),
        ("Speed of sound is not defined for two-phase states", True, ("A", "T", 300, "Q", 0.5, "Water")),
        ("Viscosity is not defined for two-phase states", True, ("V", "T", 300, "Q", 0.5, "Water")),
        ("surface tension is only defined within the two-phase region", True, ("I", "T", 300, "P", 1e5, "Water")),
        ("surface tension curve not provided", True, ("I", "T", 100, "Q", 0, "Air")),
        ("was not found in string_to_index_map", False, ("D", "T", 300, "P", 1e5, "nothing")),
        ("Output string is invalid [nothing]", False, ("nothing", "T", 300, "P", 1e5, "Water")),
        ("Input pair variable is invalid", False, ("D", "nothing", 300, "P", 1e5, "Water")),
        ("Could not match the binary pair", False, ("D", "T", 300, "P", 1e5, "Water[0.5]&R32[0.5]")),
    ],
)
def test_an_error_has_coolprops_key_words(words, is_known, arguments):
    """One that CoolProp is known to share is a `Refusal`, for which CoolProp is not loaded."""
    for library in CP, CoolProp:
        with pytest.raises(ValueError, match=r"\w") as caught:
            library.PropsSI(*arguments)
        assert words in str(caught.value)
    assert isinstance(caught.value, Refusal) == is_known
