"""Notes, errors and digits suit the substance and the units that were asked for."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from printed import frame

import thermo_kernels as tk
from thermo_kernels._api.tables import si_columns
from thermo_kernels._base.units import parse_unit

IIR_IN_BTU = f"h = {200 / 2.326:.2f} Btu/lb and s = {1 / 4.1868:.5f} Btu/(lb degR) for saturated liquid at 32 degF"


@pytest.mark.parametrize(
    "line",
    [
        "state R134a T=80F p=20psia",
        "table R134a --T 80F --p 20psia",
        "table R134a --saturation --T 80F",
        "cycle R134a T_evap=20F T_cond=100F",
    ],
)
def test_the_datum_is_in_the_units_of_the_table(run, line):
    assert IIR_IN_BTU in " ".join(run(f"{line} --units ip").split())  # a narrow terminal wraps the note


def test_a_psi_gauge_names_its_atmosphere_in_psi(run):
    assert "12.20 psia" in run("card R134a --T 40F --gauge --atmosphere 12.2psia")


@pytest.mark.parametrize(("name", "unit", "zero"), [("T", "C", 273.15), ("p", "barg", 101325.0)])
def test_a_result_near_the_zero_of_its_unit_has_the_usual_digits(name, unit, zero):
    unit = parse_unit(name, unit)
    for shown in [0.206726363, *np.random.default_rng(0).uniform(0.01, 1, 100)]:
        (cell,) = si_columns({name: zero + shown * unit.scale})[0].converted(unit).text()
        assert len(cell.lstrip("0.")) <= 6
        assert float(cell) == pytest.approx(shown, abs=1e-5)


@pytest.mark.parametrize(
    ("line", "has", "lacks"),
    [
        ("state MEG-30% T=5C p=2bar", "Pr", "superheat"),
        ("table MEG-30%", "Pr", "superheat"),
        ("state humid-air T=25C RH=50%", "T_wb", "derivative"),
        ("state R134a T=25C p=1bar", "superheat", "T_wb"),
    ],
)
def test_an_unknown_property_lists_those_of_the_substance(run, line, has, lacks):
    error = run(f"{line} --props nonsense", fails=True)
    assert has in error and lacks not in error


def test_a_coolant_in_python_lists_its_own_properties():
    with pytest.raises(ValueError, match=r"unknown property.*Pr") as error:
        tk.coolant("MEG-30%").props("nonsense", T=280.0, p=1e5)
    assert "superheat" not in str(error.value)


def test_a_coolant_is_by_default_at_the_atmosphere(run):
    found = frame(run("state MEG-30% T=5C --atmosphere 84kPa --format csv"))
    assert found.p[0] == 84e3
    assert found.rho[0] == pytest.approx(PropsSI("D", "T", 278.15, "P", 84e3, "INCOMP::MEG-30%"))
    assert "the atmosphere's" in run.errors


@pytest.mark.parametrize(("option", "advice"), [("--altitude 800m", "--atmosphere"), ("--atmosphere 1,610m", "comma")])
def test_advice_on_an_altitude(run, option, advice):
    assert advice in run(f"state humid-air T=25C RH=50% {option}", fails=True)


def test_a_table_published_in_btu_has_its_datum_in_btu(run):
    assert "kJ" not in run("table R14 --published --saturation")
