"""True mixtures: published values, CoolProp's equations, and what thermodynamics demands of wet states."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk
from benchmarks.blends_against_coolprop import LIMITS, check
from thermo_kernels._api.catalog import on_own_datum
from thermo_kernels._api.compositions import molar_quality
from thermo_kernels._api.engines import built_in_model
from thermo_kernels._api.names import cas_number, find
from thermo_kernels._loading.blends.binary_parameters import Component, mixture_of
from thermo_kernels._models.jet import variables


def residual_energy(names, x, T, rho):
    mixture = mixture_of([Component(built_in_model(find(name, "helmholtz")), cas_number(name)) for name in names])
    state = variables(np.float64(T), np.float64(rho * mixture.molar_mass(x)), (0, 0))
    return mixture.at_composition(x).alpha_residual(*state).value


@pytest.mark.parametrize(
    ("first", "second", "T", "rho", "expected"),
    [
        ("R32", "R1234yf", 445, 4149, -0.47311064743911),  # Bell (2023), Table XIII
        ("R32", "R1234ze(E)", 451, 4242, -0.48576186760231),
        ("R125", "R1234yf", 445, 3513, -0.46576307479447),
        ("R1234yf", "R152a", 469, 3930, -0.48967548916638),
        ("R1234ze(E)", "R227ea", 470, 3023, -0.45378834770736),
        ("R134a", "R1234ze(E)", 472, 3639, -0.46245130334193),  # Bell (2022), Table XI
    ],
)
def test_published_check_values_in_either_order(first, second, T, rho, expected):
    assert residual_energy([first, second], (0.4, 0.6), T, rho) == pytest.approx(expected, abs=1e-13)
    assert residual_energy([second, first], (0.6, 0.4), T, rho) == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("pair", ["Methane&Nitrogen", "Methane&Ethane", "Helium&Neon", "Hydrogen&Methane", "CO2&Water"])
def test_every_form_of_departure_function_is_coolprops(pair):
    state = CP.AbstractState("HEOS", pair)
    state.set_mole_fractions([0.3, 0.7])
    state.specify_phase(CP.iphase_gas)
    T, rho = 1.2 * state.T_reducing(), 1.3 * state.rhomolar_reducing()
    state.update(CP.DmolarT_INPUTS, rho, T)
    assert residual_energy(pair.split("&"), (0.3, 0.7), T, rho) == pytest.approx(state.alphar(), rel=1e-12)


@pytest.mark.parametrize("name", ["R410A", "R407C", "R455A", "R514A"])
def test_both_phases_satisfy_coolprops_equations(name):
    errors, flashes = check(tk.fluid(name), 60)
    assert all(errors[kind] < limit for kind, limit in LIMITS.items()), errors
    assert flashes["agree"] >= 0.8 * flashes.total() and not flashes["differ"]


@pytest.mark.parametrize(
    ("name", "bubble", "dew", "within"),
    [
        ("R404A", -46.6, -45.8, 0.5),
        ("R407C", -43.8, -36.7, 0.5),
        ("R410A", -51.6, -51.5, 0.5),
        ("R448A", -45.9, -39.8, 0.5),
        ("R449A", -46.0, -39.9, 0.5),
        ("R454B", -50.9, -50.0, 0.5),
        ("R507A", -46.7, -46.7, 0.5),
        ("R508B", -88.3, -88.3, 1.1),
        ("R513A", -29.1, -29.1, 0.5),
    ],
)
def test_normal_boiling_points_of_ashrae_34(name, bubble, dew, within):
    T = tk.fluid(name, "mixture").props("T", p=101325.0, Q=[0, 1])
    np.testing.assert_allclose(T - 273.15, [bubble, dew], atol=within)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("R407C", (294.68261470, 80.69982880, 326963.7313, 1533.036586)),
        ("R454B", (282.29596833, 61.18803103, 350199.6764, 1583.538677)),
        ("R448A", (291.51797248, 80.67952250, 323898.0569, 1559.355233)),
    ],
)
def test_a_wet_state_of_an_independent_implementation(name, expected):
    found = on_own_datum(tk.fluid(name)).props(("T", "rho", "h", "s"), p=1e6, Q=0.5)
    assert found == pytest.approx(expected, rel=5e-10)


@pytest.mark.parametrize(("name", "T", "p"), [("R410A", 344.494101, 4901230.8), ("R407C", 359.287875, 4639304.5)])
def test_the_critical_point_is_coolprops(name, T, p):
    fluid = tk.fluid(name)
    assert (fluid.T_critical, fluid.p_critical) == pytest.approx((T, p), rel=2e-8)
    assert fluid.state(T=fluid.T_critical, Q=0.3).p == pytest.approx(fluid.p_critical, rel=1e-10)


def test_wet_slopes_obey_the_first_law_and_match_differences():
    fluid = tk.fluid("R407C")
    p, Q = np.array([1e4, 1e6, 4e6, 4.6e6])[:, None], np.array([0.01, 0.5, 0.9])
    state = fluid.state(p=p, Q=Q)
    np.testing.assert_allclose(state.derivative("h", "s", "p"), state.T, rtol=1e-8)
    np.testing.assert_allclose(state.derivative("h", "p", "s"), state.v, rtol=1e-7)
    above, below = (fluid.props("T", p=p, h=state.h + step) for step in (1.0, -1.0))
    np.testing.assert_allclose(state.derivative("T", "h", "p"), (above - below) / 2, rtol=1e-6)


def test_the_retrograde_cap_is_wet_but_has_no_state_of_given_quality():
    fluid = tk.fluid("R407C")
    T = fluid.T_critical + 0.03  # the cricondentherm is 0.055 K above the critical point
    state = fluid.state(T=T, p=fluid.p_critical * np.linspace(0.99, 1.001, 500))
    wet = np.flatnonzero(state.phase == tk.Phase.TWO_PHASE)
    assert 0 < wet[0] < wet[-1] < 499 and tk.Phase.LIQUID not in state.phase
    assert min(state.Q[wet[0]], state.Q[wet[-1]]) > 0.97 > state.Q[wet].min()  # it enters and leaves by the dew line
    np.testing.assert_allclose(state.derivative("h", "s", "p")[wet], T, rtol=1e-6)
    with pytest.raises(tk.StateError, match="two states of one Q") as caught:
        fluid.state(T=T, Q=0.99)
    assert caught.value.status == tk.Status.NEAR_CRITICAL
    assert fluid.props("status", T=T + 0.03, Q=0.99, errors="nan") == tk.Status.NO_SATURATION


def test_phase_compositions_and_the_molar_quality_are_coolprops():
    fluid, theirs = tk.fluid("R407C"), CP.AbstractState("HEOS", "R407C.mix")
    theirs.update(CP.PQmass_INPUTS, 5e5, 0.3)
    state, M = fluid.state(p=5e5, Q=0.3), np.array([tk.fluid(name).molar_mass for name in fluid.components])
    phases = theirs.mole_fractions_liquid(), theirs.mole_fractions_vapor()
    for ours, x in zip(state.phase_compositions(), phases, strict=True):
        assert ours == pytest.approx(dict(zip(fluid.components, x * M / (x @ M), strict=True)), abs=1e-8)
    assert molar_quality(state) == pytest.approx(theirs.Q(), abs=1e-8)


def test_the_phases_draw_together_steadily_toward_the_critical_point():
    fluid = tk.fluid("R407C")
    p = fluid.p_critical * (1 - np.geomspace(1e-6, 0.08, 100))
    liquid, vapor = fluid.state(p=p, Q=np.linspace(0, 1, 41)[:, None]).phase_compositions()
    assert np.all(np.diff(vapor["R32"] - liquid["R32"]) > 0)


def test_phase_compositions_of_arrays_and_of_other_models():
    liquid, vapor = tk.fluid("R407C").state(p=5e5, h=[[1e5, 3e5, 5e5]]).phase_compositions()
    assert np.isnan([liquid["R32"], vapor["R32"]]).tolist() == [[[True, False, True]]] * 2
    assert tk.fluid("R32").state(p=5e5, Q=0.3).phase_compositions() == ({"R32": 1.0}, {"R32": 1.0})
    with pytest.raises(tk.UnsupportedPropertyError, match='model="mixture"'):
        tk.fluid("R407C", "pseudo-pure").state(p=5e5, Q=0.3).phase_compositions()


def test_the_range_starts_above_a_split_of_the_liquid():
    fluid = tk.fluid("R508B", "mixture")
    assert 165 < fluid.T_min < 170 and any("splits" in caveat for caveat in fluid.caveats)
    assert fluid.props("status", T=130.0, Q=0.5, errors="nan") == tk.Status.T_TOO_LOW
    assert fluid.props("status", T=140.0, p=1e6, errors="nan") == tk.Status.TWO_LIQUIDS
    assert tk.fluid("R410A").T_min == pytest.approx(CP.AbstractState("HEOS", "R410A.mix").Tmin())


def test_extrapolation_widens_the_range_and_changes_nothing_inside():
    plain, wider = tk.fluid("R410A"), tk.fluid("R410A", extrapolate=True)
    T = np.array([0.9 * plain.T_min, 300.0, 1.2 * plain.T_max])
    h = wider.props("h", T=T, p=1.0)
    np.testing.assert_array_equal(plain.props("h", T=T, p=1.0, errors="nan"), [np.nan, h[1], np.nan])
    np.testing.assert_allclose(wider.props("T", p=1.0, h=h), T, rtol=1e-10)


def test_transport_is_the_blends_own_correlation_or_an_estimate():
    own, recipe = tk.fluid("R407C"), tk.blend(tk.fluid("R407C").components)
    T, Q = np.linspace(235, 325, 5), np.array([[0.0], [1.0]])
    for name, key in (("mu", "V"), ("k", "L")):
        expected = [CP.PropsSI(key, "T", T, "Q", side, "R407C") for side in (0, 1)]
        np.testing.assert_allclose(own.props(name, T=T, Q=Q), expected, rtol=0.01)
        np.testing.assert_allclose(recipe.props(name, T=T, Q=Q), expected, rtol=0.09)
    assert [any("estimate" in caveat for caveat in fluid.caveats) for fluid in (own, recipe)] == [False, True]
    assert own.props("sigma", T=280.0, Q=0.0) == pytest.approx(CP.PropsSI("I", "T", 280, "Q", 0, "R407C"), rel=1e-9)
