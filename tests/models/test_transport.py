"""Transport of the Helmholtz fluids: published values, what is undefined, and the compiled formulas."""

import pickle

import numpy as np
import pytest
from published import read

import thermo_kernels as tk
from thermo_kernels._api.substance import engine_of

ROWS = read("transport")


def bare(name):
    """The correlations as plain Python, which know nothing of the dome or the range."""
    return engine_of(tk.fluid(name, None if name == "Air" else "helmholtz")).model


def test_no_row_is_missing():
    assert len(ROWS) == 362


@pytest.mark.parametrize("name", sorted({row["fluid"] for row in ROWS}))
def test_published_values(name):
    model = bare(name)
    for row in (row for row in ROWS if row["fluid"] == name):
        T, second = np.float64(row["val1"]), np.float64(row["val2"])
        if row["in2"] == "rho":
            value = (model.viscosity if row["prop"] == "mu" else model.conductivity)(T, second)
        else:
            value = tk.fluid(name, model.info.model).props(row["prop"], T=T, **{row["in2"]: second})
        assert abs(value - float(row["value"])) <= float(row["tol"]), row


# Between them, these have every form.
@pytest.mark.parametrize(
    "name", ["R134a", "R218", "Water", "Helium", "Methane", "Isopentane", "SulfurHexafluoride", "R152A", "Krypton"]
)
def test_compiled_formulas_equal_the_plain_ones(name):
    fluid, model, random = tk.fluid(name), bare(name), np.random.default_rng(1)
    T = np.r_[random.uniform(fluid.T_min, fluid.T_max, 500), fluid.T_critical * random.uniform(1.001, 1.03, 100)]
    p = np.r_[fluid.p_max ** random.uniform(-0.2, 1, 500), fluid.p_critical * random.uniform(1, 1.2, 100)]
    for prop, correlation in (("mu", model.viscosity), ("k", model.conductivity)):
        if correlation:
            rho, compiled = fluid.props(("rho", prop), T=T, p=p, errors="nan")
            with np.errstate(all="ignore"):
                plain = correlation(T, rho)
            assert np.isfinite(compiled).mean() > 0.7
            np.testing.assert_allclose(compiled, np.where(plain > 0, plain, np.nan), rtol=1e-9)
            np.testing.assert_array_equal(fluid.props(prop, T=T[::-1], p=p[::-1], errors="nan")[::-1], compiled)


def test_the_dome_has_surface_tension_and_its_edges_have_the_rest():
    fluid, Q = tk.fluid("R32"), np.array([0, 0.5, 1])
    mu, k, cp, Pr, sigma = fluid.props(("mu", "k", "cp", "Pr", "sigma"), T=280.0, Q=Q)
    assert np.isnan([mu, k, Pr]).tolist() == [[False, True, False]] * 3
    np.testing.assert_allclose(Pr, mu * cp / k, rtol=1e-14)
    np.testing.assert_allclose(sigma, 0.07147 * (1 - 280 / 351.255) ** 1.246, rtol=1e-13)
    assert fluid.state(T=280.0, Q=1).k == pytest.approx(k[2], rel=1e-10)


@pytest.mark.parametrize(("name", "T"), [("R1233zd(E)", 438.8), ("R13", 302.5)])
def test_surface_tension_is_zero_where_its_fit_has_ended(name, T):
    assert tk.fluid(name, "helmholtz").props("sigma", T=T, Q=0) == 0


@pytest.mark.parametrize(
    ("name", "prop", "T", "p"),
    [
        ("R12", "mu", 116.1, 7e6),  # beyond a pole
        ("R134a", "mu", 170.0, 70e6),
        ("R134a", "mu", 170.0, 61e6),  # just short of it
        ("Helium", "k", 600.0, 1e9),  # negative
        ("Helium", "k", 600.0, 700e6),  # on its way there
        ("Hydrogen", "k", 300.0, 1e9),  # 16 W/(m K), seven times Bridgman's value
        ("ParaHydrogen", "k", 300.0, 1e9),
        ("R1234yf", "k", 150.0, 1.0),  # the dilute gas's fit heads for zero
        ("R12", "mu", 116.2, 1e5),  # 28 mPa s at the triple point, on the way to that pole
    ],
)
def test_wild_values_are_undefined(name, prop, T, p):
    fluid = tk.fluid(name, "helmholtz")
    with pytest.raises(tk.StateError, match="runs wild"):
        fluid.props(prop, T=T, p=p)
    assert any("runs wild" in caveat for caveat in fluid.caveats)


def test_helium_has_a_conductivity_all_around_its_critical_point():
    T, rho = np.meshgrid(np.linspace(5.3, 6.3, 101), np.linspace(50, 90, 401))
    k = tk.fluid("Helium").props("k", T=T, rho=rho)
    assert k.min() > 0.015 and k.max() < 0.03


@pytest.mark.parametrize("name", ["R32", "R14", "R141b", "R143a", "R11"])
def test_corresponding_states_answer_thin_gas_near_the_dilute_value(name):
    model = bare(name)
    T = np.linspace(model.info.T_min, model.info.T_max, 60)
    densest = model.dew_pressure(np.minimum(T, 0.7 * model.info.T_critical)) / (model.equation.R * T)
    rho = densest * np.geomspace(1e-14, 1, 30)[:, None]
    for correlation in (model.viscosity, model.conductivity):
        with np.errstate(all="ignore"):
            excess = abs(correlation(T, rho) / correlation.dilute(T) - 1)
        assert excess.max() < 0.1 and excess[0].max() < 1e-8


@pytest.mark.parametrize("name", ["CarbonDioxide", "Water", "R23", "Helium", "Methane", "Isopentane", "R32"])
def test_the_parts_that_blends_use(name):
    model = bare(name)
    T, rho, k = np.float64(1.01 * model.info.T_critical), np.float64(0.8 * model.rho_critical), model.conductivity
    assert 0 < k.background(T, rho) < k(T, rho)
    for correlation in (model.viscosity, k):
        assert correlation.dilute(T) == pytest.approx(correlation.background(T, 1e-13 * rho), rel=1e-7)
        assert pickle.loads(pickle.dumps(correlation)) == correlation


def test_a_missing_correlation_is_named():
    with pytest.raises(tk.UnsupportedPropertyError, match=r"no transport correlation for it\.$"):
        tk.fluid("PropyleneGlycol").props("Pr", T=300.0, p=1e5)
    with pytest.raises(tk.UnsupportedPropertyError, match='model="helmholtz"'):
        tk.fluid("ammonia").props("mu", T=300.0, p=1e5)
