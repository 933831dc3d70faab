"""The direct flash against an independent search below the tangent plane."""

import numpy as np
import pytest

import thermo_kernels as tk
from benchmarks import mixtures_by_brute_force as brute_force


@pytest.mark.parametrize(
    ("names", "model"),
    [(["methane", "CO2", "n-decane"], "gerg2008"), (["nitrogen", "helium", "propane", "water"], "gerg2008")],
)
def test_no_random_state_is_wrong(names, model):
    mixture = tk.mixture([tk.fluid(name, "helmholtz").name for name in names], model)
    counts = brute_force.check(mixture, 1000, np.random.default_rng(11))
    assert counts["OK"] > 300
    assert counts["NOT_CONVERGED"] <= 1
    assert [counts[key] for key in ("wrong", "ph wrong", "ps wrong", "ph refused", "ps refused")] == [0] * 5


def test_the_search_notices_a_missed_split():
    class Unaware(tk.Mixture):
        def state(self, **arguments):
            return super().state(**arguments, phase="liquid")

    mixture = Unaware(tk.mixture(["Methane", "CarbonDioxide", "n-Decane"], "gerg2008")._components)
    T, p, z = np.array([350.0, 350.0]), np.array([5e6, 30e6]), np.array([[0.3, 0.1, 0.6]] * 2)
    with np.errstate(all="ignore"):
        assert brute_force.wrong_states(mixture, T, p, z, np.random.default_rng(1)).tolist() == [True, False]


@pytest.mark.parametrize(
    ("names", "model", "T", "p", "z"),
    [
        (["n-Nonane", "n-Propane", "Water"], "gerg2008", 521.3170822, 7460587.3, [0.51799029, 0.06089988, 0.42110983]),
        (["Helium", "n-Octane"], "gerg2008", 650.7358229, 4737765.99, [0.15379162, 0.84620838]),
    ],
    ids=["a dense vapour beside a liquid", "two gases"],
)
def test_a_split_that_is_hard_to_see(names, model, T, p, z):
    with np.errstate(all="ignore"):
        arrays = map(np.array, ([T], [p], [z]))
        assert not brute_force.wrong_states(tk.mixture(names, model), *arrays, np.random.default_rng(1))


def test_a_nearly_critical_third_phase_is_found():
    """The brute-force search finds a dense phase of 95 % nitrogen below the plane of the other two."""
    mixture = tk.mixture(["Nitrogen", "Helium", "isobutane"])
    state = mixture.state(T=130.087, p=6928065.0, mole_fractions=[0.7228, 0.2152, 0.062], errors="nan")
    assert state.status == tk.Status.THREE_PHASES


@pytest.mark.parametrize("name", ["R410A", "R407C"])
def test_a_blend_whose_loops_begin_late_is_right_around_its_critical_point(name):
    blend, rng = tk.fluid(name), np.random.default_rng(1)
    v_critical = blend.props("v", T=blend.T_critical, p=1.002 * blend.p_critical)
    known = blend.state(T=blend.T_critical * rng.uniform(0.985, 1.03, 500), v=v_critical * rng.uniform(0.5, 2.4, 500))
    found = tk.mixture(list(blend.components)).props("v", T=known.T, p=known.p, mass_fractions=blend.components)
    np.testing.assert_allclose(found, known.v, rtol=1e-5)


def test_of_two_dew_points_the_lower_pressure_is_given():
    gas, z = tk.mixture(["methane", "n-butane"]), [0.9, 0.1]
    p = np.geomspace(1e5, 2e7, 400)
    wet = p[gas.props("phase", T=290.0, p=p, mole_fractions=z) == tk.Phase.TWO_PHASE]
    assert gas.props("Q", T=290.0, p=wet[-1], mole_fractions=z) > 0.9  # so the upper end is a dew point too
    assert gas.props("p", T=290.0, Q=1.0, mole_fractions=z) == pytest.approx(wet[0], rel=0.014)


@pytest.mark.parametrize(
    ("names", "z", "line"),
    [
        (["Helium", "n-Octane"], [0.04, 0.96], {"T": 640.0, "p": np.geomspace(3e6, 2e7, 400)}),
        (["Methane", "CarbonDioxide", "n-Decane"], [0.3, 0.1, 0.6], {"p": 9e6, "T": np.linspace(640, 560, 400)}),
    ],
)
def test_of_two_states_with_one_quality_the_warmer_or_the_lower_pressure_is_given(names, z, line):
    """Q has a hump along these lines. A fine scan by (T,p) shows where it first reaches each value."""
    mixture, (given, sought) = tk.mixture(names, "gerg2008"), line
    Q = mixture.props("Q", **line, mole_fractions=z)
    on_the_way_up = np.flatnonzero(Q[: np.nanargmax(Q)] > 0)
    assert on_the_way_up.size > 5 and Q[-1] < Q[on_the_way_up[-1]]
    found = mixture.props(sought, **{given: line[given]}, Q=Q[on_the_way_up], mole_fractions=z)
    np.testing.assert_allclose(found, line[sought][on_the_way_up], rtol=1e-7)


def test_a_nearly_pure_fluid_with_a_heavy_tail_has_every_quality():
    mixture, z = tk.mixture(["n-Pentane", "CarbonDioxide", "HydrogenSulfide"]), [0.0287, 0.9681, 0.0032]
    Q = np.linspace(0.05, 0.95, 19)
    T = mixture.props("T", p=4e6, Q=Q, mole_fractions=z)
    np.testing.assert_allclose(mixture.props("Q", T=T, p=4e6, mole_fractions=z), Q, atol=1e-8)
