"""Nozzle flow against Talcott's tables, the closed forms of a monatomic gas, and CoolProp."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from published import read
from scipy.optimize import brentq, minimize_scalar

import thermo_kernels as tk
from thermo_kernels import expansion

ROWS = read("talcott1977-argon-expansions")
MIXTURE = {"R13B1": 0.5, "argon": 0.5}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['fluid']}-{row['p0_over_p']}")
def test_argon_mixtures_of_the_report(row):
    x = float(row["x_argon"])
    flow = expansion.frozen(
        {row["fluid"]: 1 - x, "argon": x},
        T0=float(row["T0"]),
        p0=float(row["p0"]),
        pressure_ratio=float(row["p0_over_p"]),
    )
    for name in ("p", "rho", "dh", "cp", "gamma", "a", "mach"):
        if row[name]:
            assert getattr(flow, name) == pytest.approx(float(row[name]), abs=float(row[f"{name}_tol"])), name
    assert len(ROWS) == 14
    assert flow.throat.pressure_ratio == pytest.approx({"R13B1": 1.7591, "R12": 1.7710}[row["fluid"]], abs=1e-4)


def test_argon_follows_the_closed_forms_by_every_kind_of_station():
    M = np.array([0.05, 0.5, 1, 1.5, 4, 10])
    warmth = 1 + M * M / 3
    ratio, area = warmth**2.5, (0.75 * warmth) ** 2 / M
    for stations in ({"mach": M}, {"pressure_ratio": ratio}, {"area_ratio": area, "supersonic": M > 1}):
        flow = expansion.frozen({"Ar": 1}, T0=300, p0=1e6, **stations)
        np.testing.assert_allclose(
            [flow.mach, flow.T, flow.p, flow.area_ratio], [M, 300 / warmth, 1e6 / ratio, area], rtol=1e-10
        )
    assert flow.choked_mass_flux == pytest.approx(1e6 * np.sqrt(5 / 3 / (208.1321 * 300)) * 0.75**2, rel=1e-6)


def test_a_mixture_of_modern_fluids_against_coolprops_ideal_gases():
    gases = {"nitrogen": 0.7, tk.fluid("CO2"): 0.3}
    flow = expansion.frozen(gases, T0=1200, p0=1e6, mach=2.5)

    def molar(key, T, p):
        return sum(x * CP.PropsSI(key, "T", T, "P", p * 1e-12, name) for name, x in (("N2", 0.7), ("CO2", 0.3)))

    assert molar("Smolar", flow.T, flow.p) == pytest.approx(molar("Smolar", 1200, 1e6), abs=1e-8)
    molar_mass = 0.7 * CP.PropsSI("M", "N2") + 0.3 * CP.PropsSI("M", "CO2")
    assert flow.dh * molar_mass == pytest.approx(molar("Hmolar", 1200, 1e6) - molar("Hmolar", flow.T, flow.p), rel=1e-9)


def test_shapes_and_the_state_of_rest():
    flow = expansion.frozen(MIXTURE, T0=[[500], [600]], p0=5e5, pressure_ratio=[1, 2, 10])
    assert (flow.T.shape, flow.throat.T.shape) == ((2, 3), (2, 1))
    assert (flow.T[1, 0], flow.mach[1, 0], flow.area_ratio[1, 0]) == (600, 0, np.inf)
    throat = expansion.frozen(MIXTURE, T0=600, p0=5e5)
    assert (throat.mach, throat.area_ratio, throat.T) == pytest.approx((1, 1, flow.throat.T[1, 0]), rel=1e-11)
    assert expansion.frozen(MIXTURE, T0=600, p0=5e5, mach=0).velocity == 0


@pytest.mark.parametrize("fractions", [{"R12": 0.5, "argon": 0.4}, {"R12": 1.5, "argon": -0.5}, {"R12": np.nan}, {}])
def test_fractions_must_sum_to_one(fractions):
    with pytest.raises(ValueError, match="sum to 1"):
        expansion.frozen(fractions, T0=500, p0=1e5)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ({"pressure_ratio": 0.5}, "INVALID_INPUT"),
        ({"area_ratio": 0.9}, "INVALID_INPUT"),
        ({"mach": -1.0}, "INVALID_INPUT"),
        ({"mach": 20.0}, "T_TOO_LOW"),
        ({"pressure_ratio": 1e12}, "T_TOO_LOW"),
        ({"area_ratio": 1e12}, "T_TOO_LOW"),
        ({"T0": 700.0, "mach": 2.0}, "T_TOO_HIGH"),
        ({"p0": 0.0}, "INVALID_INPUT"),
    ],
    ids=str,
)
@pytest.mark.parametrize(
    ("function", "gas"), [(expansion.frozen, MIXTURE), (expansion.real, "R13B1")], ids=["frozen", "real"]
)
def test_bad_stations(function, gas, arguments, status):
    arguments = {"T0": 500.0, "p0": 1e6} | arguments
    with pytest.raises(tk.StateError) as caught:
        function(gas, **arguments)
    assert caught.value.status.name == status
    with pytest.warns(tk.StateWarning, match="1 of 2") as warned:
        flow = function(gas, **arguments | {"T0": [arguments["T0"], np.nan]})
    assert len(warned) == 1
    assert np.isnan([flow.T, flow.p, flow.mach, flow.pressure_ratio]).all()


@pytest.mark.parametrize("name", ["R13B1", "R134a"])
def test_real_tends_to_frozen_at_low_pressure(name):
    arguments = {"T0": 450, "mach": [0.5, 1, 2.5]}
    errors = [
        np.max(
            abs(
                expansion.real(name, p0=p0, **arguments).mass_flux
                / expansion.frozen({name: 1}, p0=p0, **arguments).mass_flux
                - 1
            )
        )
        for p0 in (1e5, 1e3, 10.0)
    ]
    assert errors[2] < 1e-6
    assert errors[0] / errors[1] == pytest.approx(100, rel=0.05)


@pytest.mark.parametrize(
    ("name", "T0", "p0"),
    [
        ("water", 700, 1e6),
        ("water", 460, 1e6),
        ("water", 494, 1e6),
        ("water", 400, 1e6),
        ("CO2", 310, 1e7),
        ("MM", 525, 2.2e6),
    ],
    ids=["dry steam", "wet throat", "throat at the dew line", "flashing liquid", "supercritical", "dry fluid"],
)
def test_real_against_coolprop(name, T0, p0):
    h0, s0 = CP.PropsSI(["H", "S"], "T", T0, "P", p0, name)

    def flux(p):
        rho, h = CP.PropsSI(["D", "H"], "P", p, "S", s0, name)
        return rho * np.sqrt(2 * (h0 - h))

    grid = p0 * np.linspace(0.1, 0.99, 60)
    i = np.argmax([flux(p) for p in grid])
    peak = minimize_scalar(lambda p: -flux(p), bounds=(grid[i - 1], grid[i + 1]), options={"xatol": 1e-3})
    flow = expansion.real(name, T0=T0, p0=p0, area_ratio=1.5, supersonic=[False, True])
    assert flow.choked_mass_flux == pytest.approx(-peak.fun, rel=1e-6)
    assert [-peak.fun / flux(p) for p in flow.p] == pytest.approx([1.5, 1.5], rel=1e-6)
    rho = CP.PropsSI("D", "P", flow.p[1] * np.array([1.0001, 0.9999]), "S", s0, name)
    assert flow.a[1] == pytest.approx(np.sqrt(0.0002 * flow.p[1] / (rho[0] - rho[1])), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "T0", "p0", "Q", "bracket"), [("water", 600, 1e6, 1, (300, 500)), ("CO2", 305, 1e7, 0, (280, 304))]
)
def test_where_condensation_begins(name, T0, p0, Q, bracket):
    s0 = CP.PropsSI("S", "T", T0, "P", p0, name)
    onset = expansion.real(name, T0=T0, p0=p0).condensation
    assert onset.T == pytest.approx(brentq(lambda T: CP.PropsSI("S", "T", T, "Q", Q, name) - s0, *bracket), rel=1e-8)
    assert onset.Q == pytest.approx(Q, abs=1e-9)


def test_a_dry_fluid_may_never_condense():
    onset = expansion.real("RC318", T0=400, p0=1e6).condensation
    assert (onset.status, np.isnan(onset.T)) == (tk.Status.NO_SATURATION, True)
