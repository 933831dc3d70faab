"""Pairs of components whose parameters are estimated, or given by the user."""

import pickle

import numpy as np
import pytest

import thermo_kernels as tk
from benchmarks.blends_against_coolprop import LIMITS, Reference, one_phase_error, wet_error
from thermo_kernels._api.catalog import on_own_datum
from thermo_kernels._api.names import cas_number
from thermo_kernels._api.recipes import named_recipes
from thermo_kernels._loading.blends.binary_parameters import estimated_pairs
from thermo_kernels.compat import PropsSI

# Normal bubble and dew points in degC, from ASHRAE Standard 34, read in a transcription of the ASHRAE Handbook.
ESTIMATED_BLENDS = {
    "R401A": (-34.4, -28.8),
    "R401B": (-35.7, -30.8),
    "R401C": (-30.5, -23.8),
    "R402A": (-49.2, -47.0),
    "R402B": (-47.2, -44.9),
    "R406A": (-32.7, -23.5),
    "R408A": (-45.5, -45.0),
    "R409A": (-35.4, -27.5),
    "R409B": (-36.5, -29.7),
    "R412A": (-36.4, -28.8),
    "R414A": (-34.0, -25.8),
    "R414B": (-34.4, -26.1),
    "R416A": (-23.4, -21.8),
    "R424A": (-39.1, -33.3),
    "R426A": (-28.5, -26.7),
    "R429A": (-26.0, -25.6),
    "R435A": (-26.1, -25.9),
    "R437A": (-32.9, -29.2),
    "R438A": (-43.0, -36.4),
    "R446A": (-49.4, -44.0),
    "R453A": (-42.2, -35.0),
}
HALVES = {"R22": 0.5, "R124": 0.5}
PARAMETERS = {"beta_T": 1.02, "gamma_T": 0.98, "beta_v": 0.97, "gamma_v": 1.03}


def caveats_with(words, fluid):
    return [caveat for caveat in fluid.caveats if words in caveat]


@pytest.mark.parametrize("name", ESTIMATED_BLENDS)
def test_an_estimated_blend_boils_where_its_caveat_says(name):
    fluid = tk.fluid(name)
    np.testing.assert_allclose(fluid.props("T", p=101325.0, Q=[0, 1]) - 273.15, ESTIMATED_BLENDS[name], atol=1.5)
    assert len(caveats_with("within 1.5 K", fluid)) == 1
    (listed,) = [info for info in tk.fluids() if info.name == name]
    assert (listed.source, listed.T_critical, listed.T_min) == (fluid.source, fluid.T_critical, fluid.T_min)


def test_estimates_serve_only_the_blends_that_check_them():
    assert {info.name for info in tk.fluids() if "estimate after" in info.source} == set(ESTIMATED_BLENDS)
    recipes = [{cas_number(pure) for pure, _ in named_recipes()[name].parts} for name in ESTIMATED_BLENDS]
    for row in estimated_pairs():
        assert any({row["CAS1"], row["CAS2"]} <= recipe for recipe in recipes), row


def test_an_estimated_blend_has_the_usual_spellings():
    assert tk.fluid("hcfc-401a") is tk.fluid("R401A.mix") is tk.fluid("R401A")
    assert PropsSI("T", "P", 101325, "Q", 1, "R438A.mix") - 273.15 == pytest.approx(-36.4, abs=1.5)


def test_a_recipe_names_its_estimated_pairs_and_no_others():
    (caveat,) = caveats_with("are estimates", tk.blend({"R22": 0.5, "R124": 0.3, "R142b": 0.2}))
    assert ": R124/R22. " in caveat
    assert not caveats_with("are estimates", tk.fluid("R407C"))


@pytest.mark.parametrize(
    ("components", "pair"),
    [
        (("R22", "R115"), ("R22", "R115")),  # published without a departure function
        (("R22", "R115"), ("R115", "R22")),
        (("R32", "R125", "R134a"), ("R134a", "R32")),  # its departure function goes, and the other pairs' stay
    ],
)
def test_given_parameters_mean_what_they_do_in_coolprop(components, pair):
    fluid = on_own_datum(tk.blend(dict.fromkeys(components, 1 / len(components)), pairs={pair: PARAMETERS}))
    reference, (i, j) = Reference(list(components)), map(components.index, pair)
    for key, value in zip(("betaT", "gammaT", "betaV", "gammaV"), PARAMETERS.values(), strict=True):
        reference.state.set_binary_interaction_double(i, j, key, value)
    reference.state.set_binary_interaction_double(i, j, "Fij", 0.0)
    assert one_phase_error(fluid, reference, 30, np.random.default_rng(1)) < LIMITS["one phase"]
    wet = fluid.state(p=np.geomspace(1e5, 3e6, 5), Q=np.linspace(0, 1, 5))
    assert wet_error(fluid, reference, wet, with_volume=True) < LIMITS["wet"]


def test_a_blend_with_given_pairs_is_a_fluid_of_its_own():
    plain, mine = tk.blend(HALVES), tk.blend(HALVES, pairs={("R22", "R124"): {"gamma_T": 0.97}})
    assert mine != plain and mine.name == "R22:0.5,R124:0.5 with R22/R124 (gamma_T=0.97)"
    assert mine.props("p", T=280.0, Q=0.0) > 1.02 * plain.props("p", T=280.0, Q=0.0)  # a weaker attraction
    assert caveats_with("that you gave", mine) and not caveats_with("are estimates", mine)
    assert mine.source.endswith("the user")
    spelled_out = {("HCFC-22", "r124"): dict.fromkeys(PARAMETERS, 1) | {"gamma_T": np.float64(0.97)}}
    assert mine is tk.blend(HALVES, pairs=spelled_out) is pickle.loads(pickle.dumps(mine))
    assert plain is tk.blend(HALVES, pairs={})
    with pytest.raises(ValueError, match="cannot read the recipe"):  # rather than the blend without its pairs
        tk.fluid(mine.name)


def test_the_pairs_of_an_absent_component_are_left_out():
    assert tk.blend(HALVES | {"R32": 0.0}, pairs={("R32", "R22"): PARAMETERS}) is tk.blend(HALVES)


def test_a_missing_pair_is_refused_until_it_is_given():
    recipe = {"R218": 0.9, "propane": 0.1}
    with pytest.raises(ValueError, match=r"pairs=\{\('R218', 'n-Propane'\): \{'gamma_T'"):
        tk.blend(recipe)
    assert caveats_with("R218/n-Propane", tk.blend(recipe, pairs={("R218", "propane"): {}}))


@pytest.mark.parametrize(
    ("pairs", "error", "words"),
    [
        ([("R22", "R124")], TypeError, "pairs of names with their parameters"),
        ({"R22/R124": {}}, TypeError, "tuple of two names"),
        ({frozenset(HALVES): {}}, TypeError, "tuple of two names"),
        ({("R22", "R124", "R32"): {}}, TypeError, "tuple of two names"),
        ({("R22", 124): {}}, TypeError, "must be text"),
        ({("R22", "R1244"): {}}, tk.UnknownFluidError, "R1244"),
        ({("R22", "R32"): {}}, ValueError, "R32, which is not among the components"),
        ({("R22", "HCFC-22"): {}}, ValueError, "names R22 twice"),
        ({("R22", "R124"): {}, ("R124", "R22"): {}}, ValueError, "given twice"),
        ({("R22", "R124"): 0.99}, TypeError, "parameters of R22/R124 by name"),
        ({("R22", "R124"): {"gammaT": 0.99}}, ValueError, "'gammaT'.*choose from beta_T, gamma_T"),
        ({("R22", "R124"): {"gamma_T": "0.99"}}, TypeError, "one number"),
        ({("R22", "R124"): {"gamma_T": True}}, TypeError, "one number"),
        *(({("R22", "R124"): {"beta_v": bad}}, ValueError, "beta_v .* between") for bad in (0, -1, 99, np.nan, np.inf)),
    ],
)
def test_bad_pairs_are_refused_with_their_fault(pairs, error, words):
    with pytest.raises(error, match=words):
        tk.blend(HALVES, pairs=pairs)


def test_the_command_line_says_that_a_blend_is_an_estimate(run):
    run("state R438A p=5bar Q=0.5")
    assert "estimates" in run.errors
    run("state R407C p=5bar Q=0.5")
    assert not run.errors
