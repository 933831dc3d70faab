"""The estimates of a mixture's viscosity and conductivity. Most tests run the formula on NumPy, and compile nothing."""

from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from published import read

import thermo_kernels as tk
from thermo_kernels._api.engines import components_named
from thermo_kernels._api.names import find
from thermo_kernels._loading.blends import gerg2008
from thermo_kernels._loading.blends.binary_parameters import mixture_of
from thermo_kernels._loading.blends.blend_transport import mixing_rules, with_estimates
from thermo_kernels._loading.blends.direct_model import direct_model
from thermo_kernels._mixtures.records import TRACE
from thermo_kernels._models.mixture_formulas import transport

AIR = {"Nitrogen": 0.7812, "Oxygen": 0.2096, "Argon": 0.0092}
GERG_FLUIDS = [find(cas, None).name for cas in gerg2008.fluids_by_cas()]


def estimate(x, T, n, model="mixture"):
    """mu and k at these mole fractions, T and molar density."""
    components = components_named(x, model)
    rules = mixing_rules([component.model for component in components])
    with np.errstate(all="ignore"):
        return np.array(transport(mixture_of(components), rules, np.float64(n), np.float64(T), *x.values()))


def peer(name, T, second, value):
    """The molar density, mu and k."""
    return [PropsSI(key, "T", T, second, value, name) for key in ("Dmolar", "V", "L")]


@pytest.mark.parametrize("row", read("gas-mixture-transport"), ids=lambda row: f"{row['mole_fractions']},{row['T']}")
def test_thin_gas_follows_kinetic_theory(row):
    x = {name: float(share) for name, share in (item.split(":") for item in row["mole_fractions"].split(","))}
    mu, k = estimate(x, float(row["T"]), 1e4 / (8.314 * float(row["T"])))
    assert mu == pytest.approx(float(row["mu"]), rel=0.03)
    assert k == pytest.approx(float(row["k"]), rel=0.1)  # the peer's own steam is 35 % too high


@pytest.mark.parametrize("model", ["mixture", "gerg2008"])
@pytest.mark.parametrize("trace", [{}, {"CarbonDioxide": 1e-9}], ids=["corresponding states", "entropy scaling"])
def test_air_follows_its_own_correlation(model, trace):
    T, p = np.array([(70, 1e6), (100, 5e6), (140, 4e6), (200, 1e7), (300, 1e5), (300, 2e7), (1000, 1e5)]).T
    n, *expected = peer("Air", T, "P", p)
    np.testing.assert_allclose(estimate(AIR | trace, T, n, model), expected, rtol=0.07)


@pytest.mark.parametrize("name", ["Methane", "Nitrogen", "CarbonDioxide", "Hydrogen", "Helium"])
def test_absent_components_leave_a_pure_gas_near_its_own_correlation(name):
    T, p = np.array([(250, 1e6), (330, 1e7), (330, 3e7), (500, 3e7)]).T
    n, *expected = peer(name, T, "P", p)
    x = dict.fromkeys(GERG_FLUIDS, TRACE) | {name: 1.0}
    np.testing.assert_allclose(estimate(x, T, n, "gerg2008"), expected, rtol=0.07)


def test_published_values_of_dense_mixtures():
    """Model values of Yang et al. (2022, Table S7, and 2021), as the tests of EntropyScaling.jl quote them."""
    n = PropsSI("Dmolar", "T|liquid", 289.996, "P", 3.565407e6, "n-Decane[0.868]&Methane[0.132]")
    assert estimate({"n-Decane": 0.868, "Methane": 0.132}, 289.996, n)[0] == pytest.approx(925.02e-6, rel=0.1)
    n = PropsSI("Dmolar", "T|liquid", 254.86, "P", 1.01e6, "R134a[0.504]&R1234yf[0.496]")
    assert estimate({"R134a": 0.504, "R1234yf": 0.496}, 254.86, n)[1] == pytest.approx(0.0879, rel=0.03)


def test_no_component_spoils_a_gas_far_outside_its_own_range():
    T = np.geomspace(60, 2000, 40)
    mu, k = estimate(dict.fromkeys(GERG_FLUIDS, 1 / 21), T, 1e-30)
    assert (np.diff([mu, k]) > 0).all() and 1e-6 < mu[0] < mu[-1] < 1e-4 and 1e-3 < k[0] < k[-1] < 1


@pytest.mark.parametrize(
    ("x", "T", "n", "offered"),
    [
        ({"Hydrogen": 0.5, "Helium": 0.5}, 30, 2e4, [False, False]),
        ({"Hydrogen": 0.5, "Helium": 0.5}, 30, 400, [True, True]),
        ({"Hydrogen": 0.9, "Methane": 0.1}, 300, 2e4, [True, True]),
        ({"Hydrogen": 0.02, "Nitrogen": 0.98}, 80, 28500, [True, True]),
        ({"Water": 0.5, "CarbonDioxide": 0.5}, 600, 2e4, [False, False]),
        ({"Water": 0.05, "CarbonDioxide": 0.95}, 450, 15000, [False, True]),
        ({"Water": 0.5, "CarbonDioxide": 0.5}, 600, 200, [True, True]),
    ],
)
def test_an_estimate_is_withheld_where_it_fails(x, T, n, offered):
    assert np.isfinite(estimate(x, T, n)).tolist() == offered


@pytest.mark.parametrize(
    ("names", "offered"),
    [(("n-Propane", "n-Butane"), True), (("Methane", "n-Butane"), False), (("Methanol", "Water"), False)],
)
def test_only_like_components_have_a_surface_tension(names, offered):
    components = components_named(names)
    model = direct_model("", components, (0.5, 0.5), ())
    model = replace(model, info=replace(model.info, T_critical=model.equation.T_reducing))
    assert with_estimates(model, [each.model for each in components], (0.5, 0.5)).offers("sigma") == offered


@pytest.fixture(scope="module")
def mix():
    return tk.mixture(["R32", "R1234yf", "CO2"])


def test_the_kernel_gives_the_estimate_of_each_states_own_recipe(mix):
    z = np.array([[0.4, 0.4, 0.2], [0.7, 0.3, 0.0], [0.0, 0.0, 1.0]])
    for pair in ({"T": np.array([260.0, 350.0, 320.0]), "p": 3e6}, {"T": 260.0, "Q": np.array([0.0, 1.0, 0.0])}):
        T, rho, cp, mu, k, Pr = mix.props(("T", "rho", "cp", "mu", "k", "Pr"), **pair, mole_fractions=z)
        np.testing.assert_allclose(Pr, mu * cp / k, rtol=1e-14)
        np.testing.assert_array_equal(mix.state(**pair, mole_fractions=z).k, k)
        np.testing.assert_array_equal(mix.props("Pr", **pair, mole_fractions=z), Pr)
        for i, x in enumerate(map(tuple, z.clip(min=TRACE))):
            components = components_named(["R32", "R1234yf", "CarbonDioxide"])
            recipe = with_estimates(direct_model("", components, x, ()), [each.model for each in components], x)
            expected = recipe.viscosity(T[i], rho[i]), recipe.conductivity(T[i], rho[i])
            np.testing.assert_allclose((mu[i], k[i]), expected, rtol=1e-9)
    assert sum("is an estimate" in caveat for caveat in mix.caveats) == 2


def test_what_is_undefined_has_its_cause(mix):
    z = [0.4, 0.4, 0.2]
    assert np.isnan(mix.props(("mu", "k", "Pr"), T=[260.0, -1.0], Q=[0.5, 0.0], mole_fractions=z, errors="nan")).all()
    with pytest.raises(tk.StateError, match="no single value in two phases"):
        mix.props("mu", T=260.0, Q=0.5, mole_fractions=z)
    with pytest.raises(tk.UnsupportedPropertyError, match="no correlation for OrthoHydrogen"):
        tk.mixture(["OrthoHydrogen"]).props("k", T=300.0, p=1e5, mole_fractions=[1.0])
