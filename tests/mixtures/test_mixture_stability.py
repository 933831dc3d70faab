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
