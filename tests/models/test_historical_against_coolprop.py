"""The historical models lie as far from CoolProp's modern equations as docs/fluids.md states."""

import re
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk
from benchmarks.historical_accuracy import table

PAGE = (Path(__file__).parents[2] / "docs" / "fluids.md").read_text(encoding="utf-8")
TABLE = re.search(r"^\| Fluid \| Model \| psat .*?(?=\n\n|\n\Z)", PAGE, re.DOTALL | re.MULTILINE)[0]
HEADINGS, _, *ROWS = (line[2:-2].split(" | ") for line in TABLE.splitlines())
# (fluid, model) -> column -> [median, largest]
STATED = {
    tuple(row[:2]): {
        heading: [float(x) for x in cell.split("/")]
        for heading, cell in zip(HEADINGS[2:], row[2:], strict=True)
        if cell
    }
    for row in ROWS
}
ROUNDING = 0.05


def percent_off(ours, theirs):
    return 100 * abs(ours / theirs - 1)


def assert_within(ours, theirs, percent):
    assert percent_off(ours, theirs).max() <= percent + ROUNDING


def test_the_table_is_what_its_command_prints():
    assert table() == TABLE


@pytest.mark.parametrize(("name", "model"), STATED)
def test_saturation(name, model):
    fluid = tk.fluid(name, model)
    T = np.linspace(max(fluid.T_min, CP.PropsSI("Tmin", name)), 0.97 * fluid.T_critical, 200)
    T = T[np.isfinite(fluid.props("h", T=T, Q=1.0, errors="nan"))]  # the dome of R21 and R113 ends sooner
    liquid, vapor = (fluid.state(T=T, Q=Q) for Q in (0.0, 1.0))
    p, rho, cp, h = CP.PropsSI(["P", "D", "C", "H"], "T", T, "Q", 0, name).T
    columns = {
        "psat": (vapor.p, p),
        "liquid v": (liquid.v, 1 / rho),
        "liquid cp": (liquid.cp, cp),
        "latent heat": (vapor.h - liquid.h, CP.PropsSI("H", "T", T, "Q", 1, name) - h),
    }
    for column, (ours, theirs) in columns.items():
        percent = percent_off(ours, theirs)
        assert [np.median(percent), percent.max()] == pytest.approx(STATED[name, model][column], abs=ROUNDING), column


@pytest.mark.parametrize(
    ("name", "model", "region"),
    [(*row, region) for row in STATED for region in ("vapour", "dense") if f"{region} v" in STATED[row]],
)
def test_gas(name, model, region):
    """On a sample of the table's grid, since CoolProp would need a minute for all of it."""
    fluid, modern = tk.fluid(name, model), tk.fluid(name, "helmholtz")
    T = np.linspace(max(fluid.T_min, modern.T_min), min(fluid.T_max, modern.T_max), 200)
    T[0] += 1e-6  # CoolProp refuses thin gas at its very T_min
    reduced = np.geomspace(0.005, 0.5, 100) if region == "vapour" else np.linspace(0.5, 3, 100)
    T, p = (x.ravel() for x in np.meshgrid(T, reduced * fluid.p_critical))
    gas = (region == "vapour") | (T >= 1.05 * fluid.T_critical)
    for either in (fluid, modern):
        gas &= np.isin(either.props("phase", T=T, p=p, errors="nan"), [tk.Phase.GAS, tk.Phase.SUPERCRITICAL])
    chosen = np.random.default_rng(1).permutation(np.flatnonzero(gas))[:1000]
    T, p = T[chosen], p[chosen]
    rho, cp, a = CP.PropsSI(["D", "C", "A"], "T", T, "P", p, name).T
    for prop, theirs in ({"v": 1 / rho, "cp": cp} | ({"a": a} if region == "vapour" else {})).items():
        assert_within(fluid.props(prop, T=T, p=p), theirs, STATED[name, model][f"{region} {prop}"][1])


@pytest.mark.parametrize(
    ("name", "model", "mixture", "v_limit", "cp_limit"),
    [
        ("ammonia", "milora1977", "Ammonia", 7.7, 73),
        ("isobutane", "milora1977", "IsoButane", 4.6, 25),
        ("R14", "chari1960", "R14", 6.6, 29),
        ("R508B", "dupont2004", "R508B.mix", 3.9, 6.8),
    ],
)
def test_superheated_vapour(name, model, mixture, v_limit, cp_limit):
    """The limits are the largest deviations that an independent evaluation of the sources found."""
    fluid = tk.fluid(name, model)
    p = np.repeat([1e5, 5e5, 1e6, 2e6], 3)
    T = fluid.props("T", p=p, Q=1.0) + np.tile([20, 60, 120], 4)
    assert_within(fluid.props("v", T=T, p=p), 1 / CP.PropsSI("D", "T", T, "P|gas", p, mixture), v_limit)
    assert_within(fluid.props("cp", T=T, p=p), CP.PropsSI("C", "T", T, "P|gas", p, mixture), cp_limit)


@pytest.mark.parametrize(
    ("name", "model", "prop", "low", "high"),
    [
        ("R12", "talcott1977", "mu", 1.5, 7.5),
        ("R12", "talcott1977", "k", 22.5, 38.5),
        ("R14", "talcott1977", "mu", -8.5, 8.5),
        ("R14", "chari1960", "mu", -8.5, 8.5),
        ("R14", "chari1960", "k", -4.5, 0.5),
        ("R116", "talcott1977", "mu", -8.5, 4.5),
        ("R116", "talcott1977", "k", 10.5, 20.5),
    ],
)
def test_dilute_transport(name, model, prop, low, high):
    """Viscosities within 8 %, and the two conductivities that are known to be high, as docs/transport.md states."""
    T = np.linspace(250, 500, 6)
    percent = 100 * (
        tk.fluid(name, model).props(prop, T=T, p=1e4) / CP.PropsSI({"mu": "V", "k": "L"}[prop], "T", T, "P", 1e4, name)
        - 1
    )
    assert low <= percent.min() and percent.max() <= high
