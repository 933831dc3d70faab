"""The pairs with h or u at a given T, or with a Q but neither T nor p, and their kin; and states that share a pair."""

import numpy as np
import pytest
from CoolProp import CoolProp as CP

import thermo_kernels as tk

NAMES = {"T": "T", "p": "P", "rho": "D", "h": "H", "s": "S", "u": "U", "Q": "Q"}
ANY_PHASE = [("rho", "h"), ("rho", "s"), ("p", "u"), ("T", "h"), ("T", "u")]


def coolprop(name, **inputs):
    """Every variable of a state, from its exact equation at (T, rho) or its saturation curves."""
    arguments = [item for key, value in inputs.items() for item in (NAMES[key], value)]
    return {key: CP.PropsSI(symbol, *arguments, name) for key, symbol in NAMES.items()}


def check(fluid, pair, expected):
    inputs = {name: expected[name] for name in pair}
    by_volume = {"v" if name == "rho" else name: 1 / x if name == "rho" else x for name, x in inputs.items()}
    names = ("T", "p", "rho", "h", "s", "u")
    for given in inputs, by_volume, {name: [value] for name, value in inputs.items()}:
        assert np.ravel(fluid.props(names, **given)) == pytest.approx([expected[name] for name in names], rel=1e-8)


@pytest.mark.parametrize("pair", ANY_PHASE, ids="".join)
@pytest.mark.parametrize("name", ["R134a", "Water", "CO2"])
def test_gas_liquid_wet_and_supercritical_against_coolprop(name, pair):
    fluid = tk.fluid(name)
    T, rho = 0.95 * fluid.T_critical, CP.PropsSI("rhomass_critical", name)
    liquid = 1.02 * CP.PropsSI("D", "T", T, "Q", 0, name)
    for inputs in {"rho": 0.05 * rho}, {"rho": liquid}, {"Q": 0.3}, {"T": 1.1 * fluid.T_critical, "rho": rho}:
        check(fluid, pair, coolprop(name, **{"T": T} | inputs))


@pytest.mark.parametrize("Q", [0.0, 0.2, 1.0])
@pytest.mark.parametrize("other", ["rho", "h", "s"])
@pytest.mark.parametrize("name", ["Water", "CO2"])
def test_at_a_given_quality_against_coolprop(name, other, Q):
    fluid = tk.fluid(name)
    check(fluid, (other, "Q"), coolprop(name, T=0.74 * fluid.T_critical, Q=Q))


@pytest.mark.parametrize(
    ("name", "pair", "twin", "phase"),
    [
        pytest.param("R134a", "Th", {"T": 280, "p": 2e6}, "TWO_PHASE", id="compressed liquid and wet"),
        pytest.param("R134a", "Th", {"T": 365, "p": 5e7}, "LIQUID", id="liquid on both sides of the least h"),
        pytest.param("R134a", "Th", {"T": 420, "p": 6.9e7}, "SUPERCRITICAL", id="both sides of the inversion curve"),
        pytest.param("Helium", "Th", {"T": 5, "p": 4e6}, "GAS", id="squeezed liquid and gas"),
        pytest.param("Helium", "Tu", {"T": 20, "p": 6e7}, "SUPERCRITICAL", id="both sides of the least u"),
        pytest.param("Helium", "Tu", {"T": 4, "p": 1e7}, "TWO_PHASE", id="squeezed liquid and wet"),
        pytest.param("Water", "Tu", {"T": 274, "p": 2e6}, "TWO_PHASE", id="cold water and wet, in u"),
        pytest.param("Water", "Ts", {"T": 274, "p": 2e6}, "TWO_PHASE", id="cold water and wet, in s"),
        pytest.param("HeavyWater", "Tu", {"T": 266.6, "p": 1.58e8}, "LIQUID", id="both sides of the greatest u"),
        pytest.param("HeavyWater", "Ts", {"T": 275.7, "p": 5.27e7}, "LIQUID", id="both sides of the greatest s"),
        pytest.param("R134a", "hQ", {"T": 370, "Q": 1}, "TWO_PHASE", id="both sides of the vapour's greatest h"),
        pytest.param("R245fa", "sQ", {"T": 350, "Q": 1}, "TWO_PHASE", id="a dry fluid's dew line"),
        pytest.param("Water", "sQ", {"T": 646.5, "Q": 0.46}, "TWO_PHASE", id="a middle quality"),
        pytest.param("R134a", "vQ", {"T": 374, "Q": 0.05}, "TWO_PHASE", id="a low quality"),
        pytest.param("Water", "vQ", {"T": 279, "Q": 0}, "TWO_PHASE", id="both sides of the density maximum"),
    ],
)
def test_of_two_states_the_one_at_the_lower_pressure_is_the_answer(name, pair, twin, phase):
    fluid, pair = tk.fluid(name), [key.replace("v", "rho") for key in pair]
    other = coolprop(name, **twin)
    found = fluid.state(**{key: other[key] for key in pair})
    assert found.phase == tk.Phase[phase]
    assert found.p < 0.999 * other["p"]
    theirs = coolprop(name, T=found.T, **({"Q": found.Q} if phase == "TWO_PHASE" else {"rho": found.rho}))
    assert [theirs[key] for key in pair] == pytest.approx([other[key] for key in pair], rel=1e-7)
    # And on the way there from the lowest pressure, the value is never passed.
    if "Q" in pair:
        line = fluid.props(pair[0], T=np.linspace(fluid.T_min, found.T, 200)[:-1], Q=found.Q) - other[pair[0]]
    else:
        line = fluid.props(pair[1], T=found.T, rho=np.geomspace(1e-3, found.rho, 200)[:-1], errors="nan")
        line = line[np.isfinite(line)] - other[pair[1]]
    assert np.all(line > 0) or np.all(line < 0)


@pytest.mark.parametrize(("pair", "T"), [("Th", 280.0), ("vh", 360.0), ("vs", 280.0), ("uv", 280.0)])
def test_the_approximate_liquid_yields_to_its_wet_twin(pair, T):
    fluid = tk.fluid("ammonia")
    liquid = fluid.state(T=T, p=7e6)
    found = fluid.state(**{name: getattr(liquid, name) for name in pair})
    assert (found.phase, found.p < 7e6) == (tk.Phase.TWO_PHASE, True)
    assert fluid.props(tuple(pair), T=found.T, Q=found.Q) == pytest.approx([getattr(liquid, name) for name in pair])


@pytest.mark.parametrize("name", ["h", "u"])
def test_an_ideal_gas_is_not_fixed_by_its_energy_and_temperature(name):
    fluid = tk.fluid("R134a")
    value = fluid.props(name, T=300.0, p=1e-3)
    assert fluid.props("status", T=300.0, **{name: value}, errors="nan") == tk.Status.UNDERDETERMINED


@pytest.mark.parametrize("name", ["Methanol", "p-Xylene", "n-Dodecane", "DimethylCarbonate"])
@pytest.mark.parametrize("given", "vhs")
def test_a_waving_line_of_quality_gives_its_lowest_pressure(name, given):
    """Near these critical points, a line may pass one value three times within a millikelvin."""
    fluid, Q = tk.fluid(name), np.linspace(0.25, 0.75, 101)[:, None]
    p = fluid.p_critical * np.exp(-(np.geomspace(1e-4, 0.05, 400) ** 2))
    values = fluid.props(given, p=p, Q=Q)
    found = fluid.props("p", **{given: values}, Q=Q)
    assert np.all(found <= p * (1 + 1e-7))
    np.testing.assert_allclose(fluid.props(given, p=found, Q=Q), values, rtol=1e-8, atol=1e-4 * (given != "v"))


@pytest.mark.parametrize("name", "hu")
def test_cold_oxygen_gives_the_thinner_of_two_gases(name):
    """Its equation's h and u rise a little with the pressure before they fall."""
    oxygen, T, p = tk.fluid("oxygen"), np.linspace(54.4, 60, 60)[:, None], np.geomspace(3, 140, 60)
    found = oxygen.state(T=T, **{name: oxygen.props(name, T=T, p=p)}, errors="nan")
    too_thin = found.status == tk.Status.UNDERDETERMINED
    assert np.all((found.p <= p * 1.001) | too_thin) and too_thin.mean() < 0.01


@pytest.mark.parametrize("name", ["propane", "isobutane", "R1234yf", "water"])
def test_the_saturated_liquid_comes_back_from_h_and_s_at_any_pressure(name):
    fluid = tk.fluid(name, "helmholtz")
    liquid = fluid.state(T=np.linspace(fluid.T_min, 0.99 * fluid.T_critical, 2000), Q=0.0)
    found = fluid.state(h=liquid.h, s=liquid.s)
    assert not found.Q.any()
    np.testing.assert_allclose(found.v, liquid.v, rtol=1e-9)
