"""First derivatives, and the properties made of them, for every family of models."""

import itertools

import mpmath as mp
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from CoolProp import CoolProp as CP
from exact_gas import PrintedEquation

import thermo_kernels as tk
from benchmarks.derivatives_against_coolprop import TOLERANCE, worst_errors
from thermo_kernels._base.quantities import QUANTITIES, VARIABLES, Group, derivative_of

# Martin-Hou with a factor J, its reduced form, Redlich-Kwong, and a glide between two correlations.
GAS_ONLY = [("R14", "chari1960"), ("ammonia", "milora1977"), ("R116", "talcott1977"), ("R508B", "dupont2004")]
GAS_ONLY += [("R21", "talcott1977")]
# Non-analytic and Gaussian terms, Gao's, exponentials of tau, and double exponentials.
HELMHOLTZ = [(name, "helmholtz") for name in ("Water", "ammonia", "R125", "Methanol")]
BLENDS = [("R407C", "pseudo-pure"), ("R407C", "mixture")]
TRIPLES = [x for x in itertools.product(VARIABLES, repeat=3) if x[1] != x[2] and {*x[1:]} != {"v", "rho"}]
DERIVED = [name for name, quantity in QUANTITIES.items() if quantity.group != Group.FLASH]


def over(models):
    return pytest.mark.parametrize("fluid", models, ids="-".join, indirect=True)


def slopes_by_differences(fluid, inputs, steps):
    """Of each variable by each of the two inputs, to fourth order; and how far rounding may move each."""
    offsets, weights = np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / 12
    slopes, noise = [], []
    for name, step in zip(inputs, steps, strict=True):
        values = np.array(fluid.props(VARIABLES, **inputs | {name: inputs[name] + step * offsets}))
        slopes.append(np.where(np.ptp(values, axis=1) == 0, 0, values @ weights / step))
        noise.append(1e-7 * abs(slopes[-1]) + 1e-11 * abs(values[:, 0]) / step * (slopes[-1] != 0))
    return (dict(zip(VARIABLES, np.transpose(x), strict=True)) for x in (slopes, noise))


def check_every_triple(fluid, inputs, steps):
    slopes, noise = slopes_by_differences(fluid, inputs, steps)

    def jacobian(x, y):
        value = slopes[x][0] * slopes[y][1] - slopes[x][1] * slopes[y][0]
        return value, noise[x] @ abs(slopes[y][::-1]) + noise[y] @ abs(slopes[x][::-1])

    found = fluid.props([f"d{of}/d{by}|{at}" for of, by, at in TRIPLES], **inputs, errors="nan")
    sharp = 0
    for (of, by, at), value in zip(TRIPLES, found, strict=True):
        (above, above_noise), (below, below_noise) = jacobian(of, at), jacobian(by, at)
        if not abs(below) > below_noise or np.isnan(above):  # the two cannot change apart, or there is no Q
            assert np.isnan(value), (of, by, at)
        else:
            allowed = (above_noise + abs(above / below) * below_noise) / abs(below)
            assert value == pytest.approx(above / below, abs=allowed, rel=0), (of, by, at)
            sharp += allowed <= 1e-4 * abs(value)
    assert sharp > 200


@over(GAS_ONLY + HELMHOLTZ + BLENDS)
@pytest.mark.parametrize("region", ["vapour", "hot gas", "liquid", "wet"])
def test_every_triple_against_differences(fluid, region):
    T = 0.8 * fluid.T_critical
    p = fluid.props("p", T=T, Q=1.0)
    inputs = {
        "vapour": {"T": 1.05 * T, "p": 0.8 * p},
        "hot gas": {"T": min(1.15 * fluid.T_critical, 0.99 * fluid.T_max), "p": 0.7 * fluid.p_critical},
        "liquid": {"T": 0.95 * T, "p": 2 * p},
        "wet": {"p": p, "Q": 0.3},
    }[region]
    check_every_triple(fluid, inputs, [value * (5e-4 if name == "T" else 4e-3) for name, value in inputs.items()])


@over(GAS_ONLY + HELMHOLTZ[:1] + BLENDS)
@pytest.mark.parametrize("Q", [0.0, 1.0])
def test_on_the_edge_of_the_dome_q_chooses_between_the_mixture_and_the_single_phase(fluid, Q):
    edge = fluid.state(T=0.8 * fluid.T_critical, Q=Q)
    outside, inside = fluid.state(T=edge.T + (2 * Q - 1) * 1e-6, p=edge.p), fluid.state(p=edge.p, Q=abs(Q - 1e-11))
    assert outside.phase != tk.Phase.TWO_PHASE
    for triple in ("rho", "p", "h"), ("rho", "h", "p"), ("h", "T", "p"), ("s", "p", "T"):
        assert edge.derivative(*triple) == pytest.approx(outside.derivative(*triple), rel=1e-6)
    for triple in ("p", "T", "Q"), ("h", "p", "Q"), ("rho", "p", "Q"), ("Q", "h", "p"), ("s", "Q", "p"):
        assert edge.derivative(*triple) == pytest.approx(inside.derivative(*triple), rel=1e-6)


@over(GAS_ONLY)
def test_a_gas_against_its_printed_equation(fluid):
    exact, state = PrintedEquation(fluid), fluid.state(T=1.05 * fluid.T_critical, p=0.7 * fluid.p_critical)
    with mp.workdps(40):
        T, v = mp.mpf(state.T), mp.mpf(state.v)

        def p(by_T, by_v, T=T, v=v):
            return mp.diff(exact.p, (T, v), (by_T, by_v))

        cv = exact.cv0(T) - exact.J * T * mp.quad(lambda rho: p(2, 0, v=1 / rho) / rho**2, [1e-12, 1 / v], maxdegree=3)
        cp = cv - exact.J * T * p(1, 0) ** 2 / p(0, 1)
        beta = -p(1, 0) / (v * p(0, 1))
        expected = {"beta": beta, "kappa": -1 / (v * p(0, 1)), "mu_JT": exact.J * v * (T * beta - 1) / cp}
        expected |= {"cp0": exact.cv0(T) + exact.J * exact.R, "dp/dT|v": p(1, 0), "ds/dv|T": exact.J * p(1, 0)}
    for name, value in expected.items():
        assert fluid.props(name, T=state.T, v=state.v) == pytest.approx(float(value), rel=1e-8), name


@over(GAS_ONLY + HELMHOLTZ[:2] + BLENDS)
def test_sound_speed_and_fundamental_derivative_follow_the_isentrope(fluid):
    state = fluid.state(T=1.05 * fluid.T_critical, p=0.7 * fluid.p_critical)
    rho = state.rho * np.array([1 - 1e-4, 1 + 1e-4])
    p, a = fluid.props(("p", "a"), rho=rho, s=state.s)
    assert state.a**2 == pytest.approx(state.derivative("p", "rho", "s"), rel=1e-12)
    assert state.a**2 == pytest.approx(np.diff(p)[0] / np.diff(rho)[0], rel=1e-7)
    assert state.Gamma == pytest.approx(1 + np.diff(np.log(a))[0] / np.diff(np.log(rho))[0], rel=1e-7)
    assert state.g == pytest.approx(state.h - state.T * state.s, rel=1e-14)


@over(HELMHOLTZ)
def test_against_coolprop(fluid):
    errors = worst_errors(fluid, 120)
    assert max(errors.values()) <= TOLERANCE, errors


def test_against_coolprops_own_two_phase_derivatives():
    theirs, ours = CP.AbstractState("HEOS", "R125"), tk.fluid("R125").state(T=270.0, Q=0.4)
    theirs.update(CP.QT_INPUTS, 0.4, 270.0)
    for by, at, keys in ("p", "h", (CP.iP, CP.iHmass)), ("h", "p", (CP.iHmass, CP.iP)):
        assert ours.derivative("rho", by, at) == pytest.approx(theirs.first_two_phase_deriv(CP.iDmass, *keys), rel=1e-8)
    theirs.update(CP.QT_INPUTS, 1.0, 270.0)
    assert ours.derivative("p", "T", "Q") == pytest.approx(theirs.first_saturation_deriv(CP.iP, CP.iT), rel=1e-8)


@over([GAS_ONLY[0], HELMHOLTZ[2]])
def test_what_vanishes_with_the_density_keeps_its_digits_in_thin_gas(fluid):
    for values in fluid.props(("mu_JT", "dh/dp|T", "dT/drho|h"), T=300.0, p=[1e-3, 1e-12, 1e-28]):
        np.testing.assert_allclose(values, values[0], rtol=1e-8)


@over(GAS_ONLY[1:4] + HELMHOLTZ[2:3] + BLENDS)
def test_superheat_and_subcooling_are_signed_distances_from_the_ends_of_the_isobar(fluid):
    p = 0.3 * fluid.p_critical
    bubble, dew = fluid.props("T", p=p, Q=[0.0, 1.0])
    h = np.r_[fluid.props("h", p=p, T=[bubble - 5, dew + 8]), fluid.props("h", p=p, Q=0.5)]
    state = fluid.state(p=p, h=h)
    np.testing.assert_allclose([state.T_bubble, state.T_dew], [[bubble] * 3, [dew] * 3], rtol=1e-12)
    np.testing.assert_allclose(state.superheat, [bubble - 5 - dew, 8, state.T[2] - dew], atol=1e-8)
    np.testing.assert_allclose(state.subcooling, [5, bubble - dew - 8, bubble - state.T[2]], atol=1e-8)
    assert fluid.props("superheat", T=dew, Q=1.0) == fluid.props("subcooling", T=bubble, Q=0.0) == 0
    pressures = np.array([1e-8, 1.1 * fluid.p_critical])
    beyond = fluid.state(T=1.2 * fluid.T_critical, p=pressures[pressures < fluid.p_max])
    assert np.isnan([beyond.T_dew, beyond.T_bubble, beyond.superheat, beyond.subcooling]).all()


@over([GAS_ONLY[1], ("Argon", "helmholtz"), BLENDS[1]])
def test_a_bad_state_has_no_property_at_all(fluid):
    names = [name for name in DERIVED if QUANTITIES[name].group not in (Group.TRANSPORT, Group.SURFACE)]
    names += ["g", "dT/dT|p", "dp/dT|p", "drho/dp|h", "dp/dT|Q"]
    T, p = np.array([fluid.T_critical, 1e5, np.nan, 1.0]), 0.3 * fluid.p_critical
    assert np.isnan(np.array(fluid.props(names, T=T, p=p, errors="nan"))[:, 1:]).all()
    assert np.isnan(fluid.props(names, T=1e5, p=p, errors="nan")).all()


@over([HELMHOLTZ[0], HELMHOLTZ[2], ("R32", "helmholtz")])
def test_at_the_critical_point_the_vapour_pressure_keeps_its_slope_and_the_rest_diverges(fluid):
    top, theirs = fluid.state(T=fluid.T_critical, Q=[0.0, 0.5, 1.0]), CP.AbstractState("HEOS", fluid.name)
    theirs.specify_phase(CP.iphase_gas)
    theirs.update(CP.DmassT_INPUTS, top.rho[0] * (1 + 1e-9), fluid.T_critical)
    isochore = theirs.first_partial_deriv(CP.iP, CP.iT, CP.iDmass)
    np.testing.assert_allclose(top.derivative("p", "T", "Q"), isochore, rtol=1e-5)
    assert np.isnan([top.derivative(name, "T", "Q") for name in ("rho", "h", "s", "u")]).all()
    assert not np.any(top.derivative("rho", "p", "T") < 1e3)


@over([GAS_ONLY[1], HELMHOLTZ[2]])
def test_every_way_of_asking_gives_the_same(fluid):
    names = ("g", "beta", "kappa", "mu_JT", "cp0", "Gamma", "T_dew", "subcooling", "drho/dp|h", "drho/dh|p", "dp/dT|Q")
    h_f, h_g = fluid.props("h", p=1e6, Q=[0.0, 1.0])
    h = np.array([h_f - 2e4, h_f, (h_f + h_g) / 2, h_g, h_g + 2e4])
    state, units = fluid.state(p=1e6, h=h), pint.get_application_registry()
    expected = np.array(
        [state.derivative(*x) if (x := derivative_of(name)) else getattr(state, name) for name in names]
    )
    assert np.isfinite(expected[:, 3]).all()
    for p, given in [
        *[(1e6, h)] * 2,
        (1e6, np.tile(h, 40_000)),
        (1e6, pd.Series(h)),
        (1e6, labelled := xr.DataArray(h / 1000, dims="cell", attrs={"units": "kJ/kg"})),
        (10 * units.bar, h / 1000 * units("kJ/kg")),
    ]:
        np.testing.assert_allclose(np.array(fluid.props(names, p=p, h=given))[:, -5:], expected, rtol=1e-10, atol=0)
    for _ in range(2):
        one_by_one = [fluid.props(names, p=1e6, h=value, errors="nan") for value in h.tolist()]
        np.testing.assert_allclose(np.transpose(one_by_one), expected, rtol=1e-10)
    assert fluid.props("drho/dh|p", p=1e6, h=labelled).attrs["units"] == "(kg/m3)/(J/kg)"


def test_the_equilibrium_sound_speed_of_wet_steam():
    water = tk.fluid("Water")
    state = water.state(p=1e5, Q=0.5)
    rho = [CP.PropsSI("D", "P", 1e5 + dp, "S", state.s, "Water") for dp in (-10, 10)]
    assert state.derivative("p", "rho", "s") == pytest.approx(20 / (rho[1] - rho[0]), rel=1e-7)
    assert np.isnan([state.a, state.beta, state.kappa, state.mu_JT, state.Gamma]).all()


@pytest.mark.parametrize("name", ["dp/dT|T", "dp/dv|rho", "dp/dT", "dcp/dT|p", "dp/dT|x"])
def test_a_derivative_without_meaning_is_refused(name):
    with pytest.raises(ValueError, match=r"no meaning|unknown property"):
        tk.fluid("R125").props(name, T=300.0, p=1e5)
