"""Units as people type them, and the choice of a unit for each result."""

import re

import numpy as np
import pint
import pytest
import xarray as xr

import thermo_kernels as tk
from thermo_kernels._base import units
from thermo_kernels._base.quantities import QUANTITIES
from thermo_kernels._base.units import kind_of
from thermo_kernels._cli.output_units import OutputUnits, property_name

REGISTRY = pint.UnitRegistry()
IN_PINT = {"Btu": "Btu_it", "psia": "psi", "(h ft degF": "(hour ft degR", "ft h": "ft hour", "lbmol": "(453.59237 mol)"}
IN_PINT |= {"TR": "(12000 Btu_it/hour)"}


def in_pint(label):
    for old, new in IN_PINT.items():
        label = label.replace(old, new)
    return re.sub(r"(m|ft)([23])", r"\1**\2", label)


@pytest.mark.parametrize("kind", [kind for kind in units._UNITS if kind not in ("", "dT")])
def test_every_unit_against_pint(kind):
    for unit in units._UNITS[kind]:
        label, gauge = re.subn(r"(?<!H)g$|\(g\)| vac", "", unit.label) if kind == "p" else (unit.label, 0)
        value = REGISTRY.Quantity(-7 if "vac" in unit.label else 7, in_pint(label)) if kind in "Tp" else None
        value = 7 * REGISTRY(in_pint(label)) if value is None else value
        expected = value.m_as(in_pint(units.unit_of(kind).label)) + 101325 * gauge
        assert unit.to_SI(7) == pytest.approx(expected, rel=1e-12)
        assert units.parse_unit(kind, unit.label.upper()) == units.parse_unit(kind, unit.label.lower()) == unit


@pytest.mark.parametrize(
    ("name", "spellings", "two_in_SI"),
    [
        ("p", "MPa|mpa|MPA|Mpa|MPa abs|mpa (Abs)|MPaA|N/mm2", 2e6),
        ("p", "kPa|KPA|KPa|kpa|kN/m²|kN m-2", 2e3),
        ("p", "mbar|MBAR|mBar|mbara", 200),
        ("p", "barg|bar(g)|barü|bar Ü|bar rel.|bar gauge|bar(e)|bar eff", 301325),
        ("p", "kgf/cm2|kg/cm²|kp/cm2|kgf cm-2|ata|kgf/cm2 abs", 196133),
        ("p", "kg/cm2G|kgf/cm² (g)|atü", 297458),
        ("p", "inHg|in. Hg|inHgA", 6772.777),
        ("p", "inHg vac|in Hg vacuum", 94552.223),
        ("Q", "‰", 0.002),
        ("Q", "%|percent", 0.02),
        ("Q", "|-|[-]|1|kg/kg", 2),
        ("mu", "µPa·s|uPa s", 2e-6),
    ],
)
def test_spellings(name, spellings, two_in_SI):
    for text in spellings.split("|"):
        assert units.parse_unit(name, text).to_SI(2) == pytest.approx(two_in_SI, rel=1e-7), text


@pytest.mark.parametrize(
    "case",
    [
        "p=mPa",
        "p=Mbar",
        "p=MBar",
        "p=mPag",
        "p=Mbarg",
        "h=mJ/kg",
        "power=mW",
        "sigma=MN/m",
        "mu=MPa.s",
        "Q=‱",
        "Q=°",
        "Q=$",
        "T=K-1",
        "p=bar⁻¹",
        "T=±K",
        "p=barga",
    ],
)
def test_other_units_are_not_taken_for_ours(case):
    with pytest.raises(ValueError, match="not a unit of"):
        units.parse_unit(*case.split("="))


def test_an_output_unit_holds_for_its_kind_and_in_derivatives():
    unit = OutputUnits("metric", ["p=psig,t=F", "h=Btu/lb", "u=J/kg", "x=%"])
    names = ["p", "T_dew", "superheat", "g", "u", "s", "Q", "Z", "dp/dT|v"]
    labels = ["psig", "degF", "degR", "Btu/lb", "J/kg", "kJ/(kg K)", "%", "", "psia/degR"]
    assert [unit(name).label for name in names] == labels
    assert unit("p").from_SI(101325) == pytest.approx(0, abs=1e-12)
    assert unit("dp/dT|v").to_SI(1) == pytest.approx(REGISTRY("psi/degR").m_as("Pa/K"))


@pytest.mark.parametrize("choice", ["bar", "p=K", "w=bar", "p=bar,P=kPa", "dp/dT|v=bar/K"])
def test_a_wrong_output_unit(choice):
    with pytest.raises(ValueError, match=r"--output-unit|not a unit|unknown property"):
        OutputUnits(None, [choice])


def test_property_names():
    typed = ["gamma", "Gamma", "GAMMA", " t_DEW", "x", "dRho/dP|H", "dp/dt|x"]
    assert list(map(property_name, typed)) == ["gamma", "Gamma", "gamma", "T_dew", "Q", "drho/dp|h", "dp/dT|Q"]


@pytest.mark.parametrize("kind", [xr.Variable, xr.IndexVariable])
def test_xarray_variables_have_units_and_dimensions(kind):
    fluid = tk.fluid("R134a")
    T, p = kind("T", [300.0, 350.0], {"units": "degF"}), kind("p", [1.0, 2.0], {"units": "bar"})
    expected = fluid.props("h", T=(np.array([[300.0], [350.0]]) + 459.67) / 1.8, p=[1e5, 2e5])
    h = fluid.props("h", T=T, p=p)
    assert (h.dims, h.attrs, T.attrs) == (("T", "p"), {"units": "J/kg"}, {"units": "degF"})
    for found in (h, fluid.state(T=T, p=p).h, fluid.props("h", T=xr.DataArray(T), p=p)):
        np.testing.assert_allclose(found, expected, rtol=1e-13)
    with pytest.raises(ValueError, match="milli"):
        fluid.props("h", T=T, p=kind("p", [1.0], {"units": "mPa"}))


def test_every_property_is_of_a_kind_that_has_units():
    """One of an unknown kind would be printed in SI, with no label."""
    assert [name for name, quantity in QUANTITIES.items() if kind_of(name) != quantity.kind] == []
