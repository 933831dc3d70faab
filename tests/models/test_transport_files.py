"""Transport in a user's own file, and the formulas there."""

import math
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels._api.substance import engine_of
from thermo_kernels._loading.files.transport_tables import EQUATIONS, FOLDER
from thermo_kernels._models.transport import functions

MANUAL = (Path(__file__).parents[2] / "docs" / "transport.md").read_text(encoding="utf-8")


@pytest.fixture
def load(tmp_path):
    """R134a's equation as a user's file, with these tables in it."""
    shutil.copy(EQUATIONS / "R134a.npz", tmp_path / "mine.npz")

    def with_tables(tables):
        text = (EQUATIONS / "R134a.toml").read_text(encoding="utf-8").replace("[range]", f"{tables}\n[range]")
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
        return tk.load_fluid(tmp_path / "mine.toml")

    return with_tables


def viscosity(formula, constants=""):
    return f"[[viscosity.dense]]\nformula = '''{formula}'''\n{constants}"


def test_the_manuals_example(load):
    fluid = load(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1])
    mu, k, cp0 = fluid.props(("mu", "k", "cp0"), T=400.0, rho=256.0)
    assert mu == pytest.approx(14e-6 + 1e-6 * (5 + 1.1 / 64), rel=1e-13)
    assert k == pytest.approx(80 * 14e-6 * (cp0 * fluid.molar_mass / 8.314471 + 3), rel=1e-12)
    assert fluid.caveats == ("Viscosity was fitted from 250 to 400 K.",)


def test_a_built_in_file_can_be_pasted_in(load):
    mine, built_in = engine_of(load((FOLDER / "R134a.toml").read_text(encoding="utf-8"))), engine_of(tk.fluid("R134a"))
    assert mine.model.conductivity == built_in.model.conductivity


def test_a_file_without_transport_has_none(load):
    with pytest.raises(tk.UnsupportedPropertyError):
        load("").props("mu", T=300.0, p=1e5)


@pytest.mark.parametrize(
    ("formula", "constants", "expected"),
    [
        ("2^3^2 + -T^2/T + 1e3", "", 512 - 400 + 1000),
        ("T^-0.5*Dmass + 8/4/2", "", 3.5),
        ("let a = T\n\nlet a = a + 1\nlet unused = 2*a\na", "", 401),
        ("sum(j: n[j]*T^j) + sum(i: i*m[i])", "n = [1, 2]\nm = [5, 6, 7]", 821),
        ("cosh(ln(2)) + sin(T/100)^2", "", 1.25 + math.sin(4) ** 2),
        ("7", "", 7),
    ],
)
def test_arithmetic(load, formula, constants, expected):
    model = engine_of(load(viscosity(formula, constants))).model
    assert model.viscosity(400.0, 50.0) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (viscosity("open('made', 'w') "), "has no meaning"),
        (viscosity("print(1)"), "is not allowed"),
        (viscosity("T.real"), "is not allowed"),
        (viscosity("T if T else 1"), "is not allowed"),
        (viscosity("n[0]", "n = [1]"), "is not allowed"),
        (viscosity("T +"), "cannot be read"),
        (viscosity("-" * 3000 + "T"), "cannot be read"),
        (viscosity("9^9^9^9"), "not finite"),
        (viscosity("let a = T"), "one line that is the result"),
        (viscosity("a*T"), "'viscosity.dense.a' is missing"),
        (viscosity("T", "b = 1"), "'viscosity.dense.b' is not a known key"),
        (viscosity("sum(i: a[i]*b[i])", "a = [1]\nb = [1, 2]"), "lists of one length"),
        (viscosity("-T"), "must be positive"),
        (viscosity("T/0"), "must be positive"),
        ("[viscosity]", "must be positive"),
        ("[[conductivity.dilute]]\nformula = 'mu0'", "needs a viscosity"),
        ("[[viscosity.dense]]\nform = 'power'", "must be one of"),
        ("[[viscosity.dense]]\nform = 'rainwater_friend'\nsigma = 1\nepsilon = 1\nn = [1]\nt = [1]", "no dilute part"),
        ("[surface_tension]\nT_critical = 374\nn = [1, 2]\nt = [1]", "differ in length"),
    ],
)
def test_a_fault_is_named_when_the_file_is_read(load, tables, message):
    with pytest.raises(tk.FluidFileError, match=message):
        load(tables)


def test_the_functions_that_tracing_lacks():
    x = np.geomspace(1e-12, 1e12, 20_001)
    np.testing.assert_allclose(functions.atan(x), np.arctan(x), rtol=1e-14)
    x = np.linspace(-100, 100, 20_001)
    np.testing.assert_allclose(functions.sin(x), np.sin(x), rtol=0, atol=2e-14)
