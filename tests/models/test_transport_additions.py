"""The correlations that CoolProp lacks or has wrong, and the estimates for blends, against published values.

They run on NumPy, so that no fluid needs compiling.
"""

import numpy as np
import pytest
from published import read
from scipy.optimize import newton

import thermo_kernels as tk
from thermo_kernels._api.engines import built_in_model, components_named
from thermo_kernels._api.names import find
from thermo_kernels._api.recipes import named_recipes
from thermo_kernels._fitting.saturation_curves import V_F
from thermo_kernels._loading.blends.blend_transport import with_estimates
from thermo_kernels._loading.files.transport_tables import FOLDER
from thermo_kernels._models.contract import pressure

ROWS = read("transport-gaps")
# A named blend has the same equation and dome as its recipe, and is fitted already.
NAMED = {
    "R125:0.44,R134a:0.04,R143a:0.52": "R404A",
    "R125:0.50,R143a:0.50": "R507A",
    "R32:0.23,R125:0.25,R134a:0.52": "R407C",
    "R32:0.50,R125:0.50": "R410A",
}


def model_of(name):
    if name not in NAMED:
        return built_in_model(find(name, "helmholtz"))
    z = named_recipes()[NAMED[name]].fractions("mole")
    pure = [component.model for component in components_named(z)]
    return with_estimates(built_in_model(find(NAMED[name], "mixture")), pure, tuple(z.values()))


def density(model, T, second, value):
    if second == "rho":
        return value
    liquid = 1 / model.saturated(np.minimum(T, 0.99 * model.info.T_critical))[V_F]
    if second == "Q":
        assert value == 0
        return liquid
    is_liquid = T < model.info.T_critical and value > model.dew_pressure(T)
    guess = liquid if is_liquid else value / (model.equation.R * T)
    return newton(lambda rho: pressure(model.equation, T, rho)[0] - value, guess)


def test_no_row_is_missing():
    assert len(ROWS) == 150


@pytest.mark.parametrize("name", sorted({row["fluid"] for row in ROWS}))
def test_published_values(name):
    model = model_of(name)
    for row in (row for row in ROWS if row["fluid"] == name):
        T = np.float64(row["val1"])
        if row["prop"] == "sigma":
            value = model.surface_tension(T)
        else:
            correlation = model.viscosity if row["prop"] == "mu" else model.conductivity
            value = correlation(T, density(model, T, row["in2"], np.float64(row["val2"])))
        assert abs(value - float(row["value"])) <= float(row["tol"]), row


def test_published_values_from_the_kernels():
    rows = [row for row in ROWS if row["fluid"] in ("Isopentane", "Krypton", "R218")]
    for row in rows:
        value = tk.fluid(row["fluid"]).props(row["prop"], T=float(row["val1"]), **{row["in2"]: float(row["val2"])})
        assert abs(value - float(row["value"])) <= float(row["tol"]), row
    assert len(rows) == 6


def test_only_a_few_fluids_lack_a_property():
    models = [built_in_model(info) for info in tk.fluids() if info.model == "helmholtz"]
    mu, k, sigma = ({model.info.name for model in models if not model.offers(name)} for name in ("mu", "k", "sigma"))
    assert mu == {"R1130(E)", "R1132(E)", "OrthoHydrogen", "OrthoDeuterium", "ParaDeuterium"}
    assert (k - mu, sigma - mu) == ({"PropyleneGlycol"}, {"Tetrahydrofuran"})
    assert all(each.in_mixtures for model in models for each in (model.viscosity, model.conductivity) if each)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("R1234ze(Z)", "Viscosity is an estimate: no measurement"),
        ("D6", "Conductivity is an estimate: no measurement"),
        ("n-Pentane", "Viscosity is by residual entropy scaling, refitted by this project"),
        ("R40", "dilute gas's conductivity is refitted"),
        ("R124", "this project refitted"),
        ("R1224YDZ", "An estimate: the coefficients are those of R1233zd(E)"),
        ("R41", "rests on two measurements"),
    ],
)
def test_caveats_mark_estimates_and_refits(name, words):
    assert any(words in caveat for caveat in tk.fluid(name, "helmholtz").caveats)


def test_the_credit_travels_with_the_data():
    notice = (FOLDER / "NOTICE").read_text(encoding="utf-8")
    assert all(words in notice for words in ("acs.jced.4c00451", "acs.iecr.4c02946", "licenses/by/4.0"))


def test_the_scaling_law_of_helium_meets_its_equation_of_state():
    """The two are independent fits of the compressibility near the critical point."""
    model = model_of("Helium")
    part, (T, rho) = model.conductivity.critical, np.meshgrid([5.25, 5.4, 5.8], [62.0, 67.0, 69.2, 72.0])
    r = rho / part.rho_critical
    scaled = part._scaled_stiffness(T / part.T_critical - 1, abs(1 - r), r)
    np.testing.assert_allclose(scaled, rho * pressure(model.equation, T, rho)[1], rtol=0.2)


@pytest.mark.parametrize(
    ("fluid", "columns"),
    [(("R113", "helmholtz"), []), (("Krypton",), ["mu"]), (("Isopentane",), ["mu", "k", "Pr"])],
)
def test_a_frame_has_the_columns_that_were_released(fluid, columns):
    frame = tk.fluid(*fluid).state(T=[400.0], p=1e5).to_dataframe()
    assert frame.columns.tolist()[13:] == ["a", *columns, "phase", "status"]
