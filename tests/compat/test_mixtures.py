"""Mixtures of any composition, their pairs and their reference states, against CoolProp's own."""

import pickle

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from agreement import assert_agrees

from thermo_kernels._simd import toolchain
from thermo_kernels.compat import CoolProp, _pairs, _selection, _settings

pytestmark = pytest.mark.usefixtures("on_its_own")
NAMES, BLEND = "R32&R1234yf", "R32[0.6]&R1234yf[0.4]"
KEYS = ["betaT", "gammaT", "betaV", "gammaV", "Fij"]


@pytest.fixture(autouse=True)
def _settings_of_its_own(monkeypatch):
    monkeypatch.setattr(_pairs, "_for_all_states", {})
    monkeypatch.setattr(_selection, "_references", {})
    yield
    _settings.settings_have_changed()


def both(fractions=(0.6, 0.4), names=NAMES):
    states = CoolProp.AbstractState("HEOS", names), CP.AbstractState("HEOS", names)
    for state in states:
        state.set_mole_fractions(list(fractions))
    return states


def wet_values(state, Q=0.3):
    state.update(CP.PQ_INPUTS, 1e6, Q)
    liquid = [state.saturated_liquid_keyed_output(key) for key in (CP.iDmass, CP.iCpmass, CP.ispeed_sound)]
    return [state.T(), state.rhomass(), state.hmass(), *state.fugacities(), *state.mole_fractions_vapor(), *liquid]


def test_a_new_composition_is_neither_fitted_nor_compiled(monkeypatch):
    wet_values(both()[0])
    monkeypatch.setattr(toolchain, "object_code", None)
    monkeypatch.setattr("thermo_kernels._api.engines.blend_model", None)
    for x in 0.01, 0.2345, 0.99:
        ours, theirs = map(wet_values, both((x, 1 - x)))
        assert ours == pytest.approx(theirs, rel=1e-7)


@pytest.mark.parametrize("fractions", [(0.6, 0.4), (1.0, 0.0)])
def test_fugacity_coefficients_even_of_an_absent_component(fractions):
    found = []
    for state in both(fractions):
        state.update(CP.PT_INPUTS, 1e6, 320)
        found.append([*state.fugacity_coefficients(), state.fugacity(1), state.PIP(), state.hmolar_residual()])
    assert found[0] == pytest.approx(found[1], rel=2e-6)  # a pure fluid keeps its own gas constant


def test_constants_and_the_critical_point():
    ours, theirs = both()
    for method in ("Tmin", "Tmax", "pmax", "p_triple", "T_reducing", "rhomolar_reducing", "molar_mass", "gas_constant"):
        assert getattr(ours, method)() == pytest.approx(getattr(theirs, method)(), rel=1e-9), method
    (found,), (expected,) = (
        [x for x in state.all_critical_points() if x.stable and x.p > 0] for state in (ours, theirs)
    )
    assert (found.T, found.p, found.rhomolar) == pytest.approx((expected.T, expected.p, expected.rhomolar), rel=1e-6)


def test_the_envelope_of_ones_own_mixture_pickles():
    ours, theirs = both()
    ours.build_phase_envelope("")
    data = pickle.loads(pickle.dumps(ours.get_phase_envelope_data()))
    points = [i for i, p in enumerate(data.p) if 2e5 < p < 2e6]
    for i in points[0], points[-1]:
        theirs.update(CP.PQ_INPUTS, data.p[i], data.Q[i])
        new_phase = theirs.mole_fractions_liquid() if data.Q[i] else theirs.mole_fractions_vapor()
        expected = theirs.T(), theirs.hmolar(), new_phase[0]
        assert (data.T[i], data.hmolar_vap[i], data.x[0][i]) == pytest.approx(expected, rel=1e-6)
    assert {data.Q[points[0]], data.Q[points[-1]]} == {0, 1}


@pytest.mark.parametrize("Q", [0, 0.4, 1])
def test_the_direct_flash_has_the_two_phase_derivatives_of_the_fitted_blend(Q):
    fitted = CoolProp.AbstractState("HEOS", "R454B.mix")
    found = []
    for state in fitted, both(fitted.get_mole_fractions())[0]:
        state.update(CP.PQ_INPUTS, 1e6, Q)
        slopes = [state.first_saturation_deriv(key, CP.iP) for key in (CP.iT, CP.iDmass)]
        found.append([*slopes, state.first_two_phase_deriv(CP.iDmass, CP.iP, CP.iHmass)])
    assert found[0] == pytest.approx(found[1], rel=1e-5)


def test_a_states_pair_is_changed_alone_and_keeps_its_departure_function():
    found = []
    for state in both():
        state.set_binary_interaction_double(1, 0, "betaT", 1.02)
        state.set_binary_interaction_double(0, 1, "gammaV", 0.99)
        state.update(CP.PQ_INPUTS, 1e6, 0.3)
        parameters = [state.get_binary_interaction_double(i, 1 - i, key) for i in (0, 1) for key in KEYS]
        state.apply_simple_mixing_rule(0, 1, "linear")
        found.append([*parameters, *(state.get_binary_interaction_double(0, 1, key) for key in KEYS)])
    assert found[0] == pytest.approx(found[1], rel=1e-9)
    ours, theirs = both()
    for state in ours, theirs:
        state.set_binary_interaction_double(1, 0, "betaT", 1.02)
        state.update(CP.PQ_INPUTS, 1e6, 0.3)
    ours = pickle.loads(pickle.dumps(ours))
    assert (ours.T(), ours.rhomass(), ours.hmass()) == pytest.approx((theirs.T(), theirs.rhomass(), theirs.hmass()))
    assert abs(ours.T() - CoolProp.PropsSI("T", "P", 1e6, "Q", 0.3, BLEND)) > 0.1


def test_a_global_parameter_reaches_later_states_and_named_blends():
    pair = "75-10-5", "754-12-1"
    assert float(CoolProp.get_mixture_binary_pair_data(*pair, "gammaT")) == pytest.approx(
        float(CP.get_mixture_binary_pair_data(*pair, "gammaT"))
    )
    CoolProp.set_mixture_binary_pair_data(*pair, "gammaT", 0.97)
    theirs = CP.AbstractState("HEOS", "R454B.mix")
    theirs.set_binary_interaction_double(0, 1, "gammaT", 0.97)
    theirs.update(CP.PQ_INPUTS, 1e6, 1)
    assert CoolProp.PropsSI("T", "P", 1e6, "Q", 1, "R454B.mix") == pytest.approx(theirs.T(), rel=1e-8)
    with pytest.raises(ValueError, match="already in binary interaction map"):
        CoolProp.apply_simple_mixing_rule(*pair, "linear")


def test_a_simple_rule_gives_a_pair_that_had_no_parameters():
    CoolProp.apply_simple_mixing_rule("Argon", "R32", "linear")
    T = [CP.PropsSI("T_reducing", name) for name in ("Argon", "R32")]
    assert CoolProp.PropsSI("T_reducing", "Argon[0.3]&R32[0.7]") == pytest.approx(0.3 * T[0] + 0.7 * T[1])


def test_a_numeric_reference_state_reaches_mixtures_of_that_fluid():
    found = []
    for library in CoolProp, CP:
        try:
            library.set_reference_state("R32", 300, 10, 1000, 5)
            states = [("T", 300, "Dmolar", 10, "R32"), *(("P", 1e6, "H", 1e5, name) for name in (BLEND, "R454B.mix"))]
            found.append([library.PropsSI(["T", "Hmolar", "Smolar", "Hmolar_idealgas"], *state) for state in states])
        finally:
            library.set_reference_state("R32", "DEF")
    np.testing.assert_allclose(found[0][0][1:3], [1000, 5], rtol=1e-9)
    np.testing.assert_allclose(*found, rtol=1e-5)  # CoolProp's s of a mixture is off by 5e-5 J/(mol K)


@pytest.mark.parametrize("name", ["R32[0.6]&R1234yf[0.4]", "R32[0.38]&R125[0.18]&R134a[0.44]"])
def test_h_and_s_of_one_phase_are_coolprops_with_both_faults_of_its_ideal_gas(name):
    assert_agrees(["H", "S", "G", "C"], "T", [320.0, 250.0], "P", [1e5, 1e6], name, rtol=1e-10)
    assert_agrees(["T", "D", "H"], "P", 1e6, "S", [1950.0, 2000.0], name, rtol=1e-9)
