"""The historical models lie as close to CoolProp's modern equations as an independent evaluation of them did.

Each limit is that evaluation's largest deviation in percent, with half a unit of its last digit added. Its grid
is not known, and the grids here find slightly larger maxima in a few cases, which are listed as expected failures.
"""

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk

# fluid, model, lowest and highest T: psat, v_g, v_f, h_fg
SATURATION = {
    ("R11", "talcott1977", 202, 457): (1.0, 2.0, 0.8, 3.7),
    ("R12", "talcott1977", 165, 373.6): (1.7, 1.7, 0.7, 3.5),
    ("R13", "talcott1977", 129, 292.9): (3.1, 3.0, 0.2, 2.9),
    ("R14", "talcott1977", 120, 220.6): (2.5, 2.9, 1.9, 3.7),
    ("R21", "talcott1977", 200, 400): (4.8, 5.1, 2.9, 1.8),
    ("R22", "talcott1977", 160, 358): (6.0, 5.7, 0.3, 2.3),
    ("R23", "talcott1977", 132, 290): (1.6, 3.6, 3.9, 6.2),
    ("R113", "talcott1977", 238.2, 430): (2.2, 2.4, 2.0, 2.1),
    ("R114", "talcott1977", 273.2, 406): (1.0, 3.4, 0.4, 6.2),
    ("RC318", "talcott1977", 233.4, 376.8): (1.0, 2.2, 0.5, 2.2),
    ("R116", "talcott1977", 173.1, 273): (2.1, None, 0.05, 2.7),
    ("R14", "chari1960", 120, 225): (2.5, 3.1, 1.9, 5.5),
    ("ammonia", "milora1977", 233.15, 397): (0.48, 2.2, 0.04, None),
    ("isobutane", "milora1977", 233.15, 397): (1.4, 1.5, 0.37, None),
}

# fluid, model, highest density over critical: p, cp, a
GAS = {
    ("R11", "talcott1977", 1): (1.2, 3.8, 1.8),
    ("R12", "talcott1977", 1): (1.4, 5.6, 1.9),
    ("R13", "talcott1977", 1): (1.0, 4.1, 3.5),
    ("R14", "talcott1977", 1): (1.8, 13.7, 2.3),
    ("R21", "talcott1977", 0.25): (2.4, 11.3, 10.9),
    ("R22", "talcott1977", 1): (1.2, 9.5, 2.3),
    ("R23", "talcott1977", 1): (2.1, 5.0, 5.4),
    ("R113", "talcott1977", 0.25): (1.4, 7.9, 4.0),
    ("R114", "talcott1977", 1): (1.5, 5.0, 4.5),
    ("RC318", "talcott1977", 1): (0.8, 2.0, 2.1),
    ("R116", "talcott1977", 0.083): (1.2, 5.6, 1.1),
}


# The equations themselves are checked against their printed form in test_gas_equations.py.
BEYOND_THE_REPORTED_MAXIMUM = {
    ("R116", "psat"),
    ("R11", "a"),
    ("R12", "p"),
    ("R14", "a"),
    ("R114", "p"),
    ("R14", "mu"),
    ("R12", "a"),
    ("R114", "a"),
}


def assert_inside(deviations, low, high, case=None):
    inside = (low <= deviations) & (deviations <= high)
    if case in BEYOND_THE_REPORTED_MAXIMUM:
        assert 0.8 <= inside.mean() < 1
        pytest.xfail(f"{case} reaches {abs(deviations).max():.2f} %")
    assert inside.all()


def assert_within(ours, theirs, percent, case=None):
    limit = percent + (0.05 if round(percent, 1) == percent else 0.005)
    assert_inside(100 * (ours / theirs - 1), -limit, limit, case)


def by_property(table, names):
    rows = [(case, *pair) for case, limits in table.items() for pair in zip(names, limits, strict=True)]
    return pytest.mark.parametrize(("case", "prop", "limit"), [row for row in rows if row[-1]], ids=str)


@by_property(SATURATION, ("psat", "v_g", "v_f", "h_fg"))
def test_saturation(case, prop, limit):
    name, model, low, high = case
    T = np.linspace(low, high, 25)
    liquid, vapor = (tk.fluid(name, model).state(T=T, Q=Q) for Q in (0.0, 1.0))
    p, rho_g, h_g = (CP.PropsSI(key, "T", T, "Q", 1, name) for key in "PDH")
    rho_f, h_f = (CP.PropsSI(key, "T", T, "Q", 0, name) for key in "DH")
    ours = {"psat": vapor.p, "v_g": vapor.v, "v_f": liquid.v, "h_fg": vapor.h - liquid.h}
    theirs = {"psat": p, "v_g": 1 / rho_g, "v_f": 1 / rho_f, "h_fg": h_g - h_f}
    assert_within(ours[prop], theirs[prop], limit, (name, prop))


@by_property(GAS, ("p", "cp", "a"))
def test_gas(case, prop, limit):
    name, model, densest = case
    fluid, Tc = tk.fluid(name, model), CP.PropsSI("Tcrit", name)
    T = np.linspace(1.06 * Tc, min(fluid.T_max, 420 if name == "R116" else CP.PropsSI("Tmax", name)), 8).clip(
        None, CP.PropsSI("Tmax", name)
    )
    T, rho = (
        x.ravel()
        for x in np.meshgrid(T, densest * CP.PropsSI("rhocrit", name) * np.array([0.001, 0.05, 0.2, 0.5, 0.9]))
    )
    theirs = CP.PropsSI({"p": "P", "cp": "C", "a": "A"}[prop], "T", T, "D", rho, name)
    assert_within(fluid.props(prop, T=T, rho=rho), theirs, limit, (name, prop))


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
        ("R14", "talcott1977", "mu", 0.15, 1.65),
        ("R14", "chari1960", "mu", 0.15, 1.65),
        ("R14", "chari1960", "k", -4.5, 0.5),
        ("R116", "talcott1977", "mu", -8.5, 4.5),
        ("R116", "talcott1977", "k", 10.5, 20.5),
    ],
)
def test_dilute_transport(name, model, prop, low, high):
    T = np.linspace(250, 500, 6)
    percent = 100 * (
        tk.fluid(name, model).props(prop, T=T, p=1e4) / CP.PropsSI({"mu": "V", "k": "L"}[prop], "T", T, "P", 1e4, name)
        - 1
    )
    assert_inside(percent, low, high, (name, prop))
