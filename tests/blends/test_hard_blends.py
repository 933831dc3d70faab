"""Blends that strain the method: wide glides, traces, rough critical regions, and liquids that split."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk
from benchmarks.blends_against_coolprop import LIMITS, Reference, check
from benchmarks.round_trips import count_outcomes
from thermo_kernels._api.substance import limits_of
from thermo_kernels._base.quantities import PAIRS

NEARLY_CO2 = "CO2:0.99,R125:0.01"


@pytest.mark.parametrize(
    "name",
    [
        "R455A",
        "R472B",
        "R514A",
        NEARLY_CO2,
        "CO2:0.5605,propane:0.4395",  # its lines of Q wave near the critical point
        "CO2:0.00229,n-pentane:0.99771",  # nearly all of its glide lies below Q = 0.01
        "CO2:0.985,N2:0.015",  # in the cold its bubble line turns toward two liquids
        "CO2:0.65,R152a:0.35",  # at the mean of their T_max, the heat capacity would be negative
        "R116:0.61817,n-butane:0.38183",
        "R125:0.00175,R32:0.99825",
    ],
)
def test_every_pair_recovers_its_state(name):
    assert not count_outcomes(tk.fluid(name), 4000, seed=3)[1]


@pytest.mark.parametrize("name", ["R411B", "R472B"])
def test_the_edge_of_the_critical_cap_lies_on_the_equation(name):
    fluid = tk.fluid(name)
    reference, z = Reference([*fluid.components]), np.array([*fluid.components.values()])
    edge = fluid.state(p=fluid.p_critical * (1 - np.geomspace(1e-11, 0.02, 40)), Q=np.arange(40) % 2)
    theirs = [reference.at(z, T, rho)["p"] for T, rho in zip(edge.T, edge.rho, strict=True)]
    np.testing.assert_allclose(edge.p, theirs, rtol=2e-11)


@pytest.mark.parametrize("name", "hsu")
def test_a_state_beside_the_critical_point_is_not_its_compressed_twin(name):
    fluid = tk.fluid("R472B")
    value = fluid.props(name, T=fluid.T_critical, Q=0.0) * (1 + np.linspace(-1e-7, 1e-7, 201))
    np.testing.assert_allclose(fluid.props("p", T=fluid.T_critical, **{name: value}), fluid.p_critical, rtol=1e-6)


def test_r514a_boils_at_its_listed_temperature():
    np.testing.assert_allclose(tk.fluid("R514A").props("T", p=101325.0, Q=0.0), 273.15 + 29, atol=0.5)


def test_the_phases_differ_right_up_to_an_irregular_region():
    fluid = tk.fluid(NEARLY_CO2)
    liquid, vapor = fluid.state(p=limits_of(fluid).p_dome * np.array([1 - 1e-9, 1]), Q=0.4).phase_compositions()
    gap = liquid["R125"] - vapor["R125"]
    assert gap[0] > 1e-4 and gap[1] == pytest.approx(gap[0], rel=1e-5)


def test_nearly_pure_co2_satisfies_coolprops_equations():
    errors, flashes = check(tk.fluid(NEARLY_CO2), 40)
    assert all(errors[kind] < limit for kind, limit in LIMITS.items()), errors
    assert not flashes["differ"]


@pytest.mark.parametrize("name", ["R514A", NEARLY_CO2])
def test_an_irregular_critical_region_is_flashed_directly(name):
    fluid = tk.fluid(name)
    box, reference = limits_of(fluid).irregular, Reference([*fluid.components])
    assert any(str(box) in caveat for caveat in fluid.caveats)
    across = np.linspace(-0.5, 1.5, 40)
    T, p = box.T_low + (box.T_high - box.T_low) * across[:, None], box.p_low + (box.p_high - box.p_low) * across
    state, inside = fluid.state(T=T, p=p, errors="nan"), abs(across - 0.5) <= 0.5
    assert np.mean(state.status != tk.Status.OK) < 0.01
    assert not state.status[~(inside[:, None] & inside)].any()
    single, z = (state.status == tk.Status.OK) & np.isnan(state.Q), np.array([*fluid.components.values()])
    assert np.all(state.derivative("p", "rho", "T")[single] > 0)
    theirs = [reference.at(z, T, rho)["p"] for T, rho in zip(state.T[single], state.rho[single], strict=True)]
    np.testing.assert_allclose(state.p[single], theirs, rtol=1e-9)


@pytest.mark.parametrize("pair", PAIRS, ids="".join)
def test_every_pair_finds_a_wet_state_of_the_irregular_region(pair):
    fluid = tk.fluid(NEARLY_CO2)
    wet = fluid.state(p=limits_of(fluid).p_dome + 1e4, Q=0.8)
    found = fluid.props(("T", "Q"), **{name: [getattr(wet, name)] for name in pair})
    np.testing.assert_allclose(found, [[wet.T], [0.8]], rtol=1e-6)


@pytest.mark.parametrize("extrapolate", [False, True])
def test_states_colder_than_the_fit_are_flashed_directly(extrapolate):
    fluid, name = tk.fluid("mole:CO2:0.985,N2:0.015", extrapolate=extrapolate), "CO2[0.985]&Nitrogen[0.015]"
    assert fluid.T_min > 235
    for p in 2e5, 1e6, 1e7:
        state = fluid.state(T=225.0, p=p)
        assert state.rho == pytest.approx(CP.PropsSI("D", "T", 225.0, "P", p, name), rel=1e-5)
        assert fluid.props("T", p=[p], h=state.h) == pytest.approx(225.0, rel=1e-9)
    wet, theirs = fluid.state(T=225.0, p=1e6), CP.AbstractState("HEOS", "CO2&Nitrogen")
    theirs.set_mole_fractions([0.985, 0.015])
    theirs.update(CP.PT_INPUTS, 1e6, 225.0)
    masses = np.multiply(theirs.mole_fractions_vapor(), [44.0098, 28.01348])
    assert [*wet.phase_compositions()[1].values()] == pytest.approx(masses / masses.sum(), rel=1e-5)
    assert np.isnan(wet.derivative("rho", "p", "h"))
    with pytest.raises(tk.StateError, match="down to which it is flashed directly"):
        fluid.state(T=150.0, p=1e6)


@pytest.mark.parametrize("inputs", [{"h": 1e5, "Q": 0}, {"h": 9e5, "Q": 1}, {"v": 1e5, "Q": 1}, {"s": 1e4, "Q": 0.5}])
def test_an_irregular_region_is_not_blamed_for_impossible_states(inputs):
    assert tk.fluid("R514A").props("status", **inputs, errors="nan") == tk.Status.NO_SOLUTION


def test_a_range_that_is_cut_short_says_so():
    fluid = tk.fluid("CO2:0.99,N2:0.01")
    assert fluid.T_min > 230 and any(f"starts at {fluid.T_min:g} K" in caveat for caveat in fluid.caveats)


@pytest.mark.parametrize("name", ["ethane:0.72742,R1234ze(E):0.27258", "R116:0.67117,n-butane:0.32883"])
def test_the_range_starts_above_a_split_that_only_some_wet_states_meet(name):
    fluid = tk.fluid(name)
    # Where the liquid of a binary is stable, its vapour pressure falls as it boils off.
    assert np.all(np.diff(fluid.props("p", T=fluid.T_min, Q=np.linspace(0, 1, 400))) < 0)


def test_a_split_at_extreme_pressure_lowers_p_max_and_spares_the_range():
    fluid = tk.fluid("CO2:0.65,n-butane:0.35")
    assert fluid.T_min < 220 and 50e6 <= fluid.p_max < 200e6
    assert any("so p_max is" in caveat for caveat in fluid.caveats)
