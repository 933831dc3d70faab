"""Checks that every historical model runs through, which matter most for those with no printed table."""

import mpmath as mp
import numpy as np
import pytest
from exact_gas import PrintedEquation
from fluid_lists import historical
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

import thermo_kernels as tk

GAS = (tk.Phase.GAS, tk.Phase.SUPERCRITICAL)


def gas_states(fluid, count):
    rng = np.random.default_rng(3)
    T = rng.uniform(fluid.T_min, fluid.T_max, 20 * count)
    rho = PrintedEquation(fluid).rho_max * rng.random(T.size) ** 3
    keep = np.isin(fluid.props("phase", T=T, rho=rho, errors="nan"), GAS)
    assert keep.sum() >= count
    return fluid.state(T=T[keep][:count], rho=rho[keep][:count])


@historical
def test_pressure_is_the_printed_equation_and_volume_inverts_it(fluid):
    state = gas_states(fluid, 5000)
    np.testing.assert_allclose(state.p, PrintedEquation(fluid).p(state.T, state.v), rtol=1e-11)
    v = fluid.props("v", T=state.T, p=state.p)
    np.testing.assert_allclose(fluid.props("p", T=state.T, v=v), state.p, rtol=1e-11)


@historical
def test_properties_follow_from_the_pressure_equation(fluid):
    """Departures from the dilute gas, as integrals of the printed p and its derivatives in mpmath."""
    eos = PrintedEquation(fluid)
    for T, share in ((1.02 * fluid.T_critical, 0.9), (0.9 * fluid.T_max, 0.3)):
        T, rho = mp.mpf(T), mp.mpf(0.6 * share * eos.rho_max)
        state, dilute = fluid.state(T=float(T), rho=float(rho)), fluid.state(T=float(T), rho=1e-14)

        def by_T(n, x, T=T):
            return mp.diff(eos.p, (T, 1 / x), (n, 0))

        def integral(integrand, rho=rho):
            return eos.J * mp.quad(
                lambda y: integrand(y) / y**2, [0, rho / 2, rho], method="gauss-legendre", maxdegree=4
            )

        with mp.workdps(30):
            p, p_rho = by_T(0, rho), mp.diff(lambda x, T=T: eos.p(T, 1 / x), rho)
            h = integral(lambda x, T=T: by_T(0, x) - T * by_T(1, x)) + eos.J * (p / rho - eos.R * T)
            s = integral(lambda x: x * eos.R - by_T(1, x)) - eos.J * eos.R * mp.log(rho / 1e-14)
            cv = eos.cv0(T) - T * integral(lambda x: by_T(2, x))
            cp = cv + eos.J * T * by_T(1, rho) ** 2 / (rho**2 * p_rho)
        expected = {"cv": cv, "cp": cp, "gamma": cp / cv, "a": mp.sqrt(cp / cv * p_rho), "Z": p / (rho * eos.R * T)}
        expected |= {"gamma_s": cp / cv * p_rho * rho / p}
        assert {name: getattr(state, name) for name in expected} == pytest.approx(
            {k: float(x) for k, x in expected.items()}, rel=1e-10
        )
        assert state.h - dilute.h == pytest.approx(float(h), abs=1e-10 * eos.R * float(T))
        assert state.s - dilute.s == pytest.approx(float(s), abs=1e-10 * eos.R)


@historical
def test_thermodynamic_identities_by_differences(fluid):
    state, J = gas_states(fluid, 300), PrintedEquation(fluid).J
    dT, dp = 1e-3, 1e-5 * state.p
    warmer, cooler = (fluid.state(T=state.T + step, p=state.p, errors="nan") for step in (dT, -dT))
    higher, lower = (fluid.state(s=state.s, p=state.p + step, errors="nan") for step in (dp, -dp))
    smooth = np.all([np.isin(x.phase, GAS) for x in (warmer, cooler, higher, lower)], axis=0) & (state.gamma < 10)
    assert smooth.sum() > 250
    for computed, difference in (
        (state.cp, (warmer.h - cooler.h) / (2 * dT)),
        (state.cp, state.T * (warmer.s - cooler.s) / (2 * dT)),
        (J * state.v, (higher.h - lower.h) / (2 * dp)),
        (state.a**2, 2 * dp / (higher.rho - lower.rho)),
    ):
        np.testing.assert_allclose(computed[smooth], difference[smooth], rtol=1e-5)


@historical
def test_ideal_gas_limit(fluid):
    eos, T = PrintedEquation(fluid), np.linspace(fluid.T_min, fluid.T_max, 30)
    thin, thinner = fluid.state(T=T, p=1e-7), fluid.state(T=T, p=1e-8)
    np.testing.assert_allclose(thin.Z, 1, rtol=1e-10)
    np.testing.assert_allclose(thin.cv, eos.cv0(T), rtol=1e-9)
    np.testing.assert_allclose(thin.cp - thin.cv, eos.J * eos.R, rtol=1e-8)
    np.testing.assert_allclose(thinner.s - thin.s, eos.J * eos.R * np.log(10), rtol=1e-9)
    np.testing.assert_allclose(thinner.h, thin.h, atol=1e-5)
    assert eos.R * fluid.molar_mass == pytest.approx(8.3145, rel=1e-3)


def slow_root(eos, T, p, first_branch_only):
    """The first density at which the isotherm reaches p, by a scan and Brent's method; NaN if none is in range."""
    rho = np.r_[np.geomspace(1e-9, 0.01, 40), np.linspace(0.011, 1 + 1e-9, 3000)] * eos.rho_max
    excess = eos.p(T, 1 / rho) - p
    falling = np.flatnonzero(np.diff(excess) <= 0)
    if first_branch_only and falling.size:
        i = falling[0]
        peak = minimize_scalar(lambda x: -eos.p(T, 1 / x), bounds=(rho[i - 1], rho[i + 1]), options={"xatol": 1e-9})
        rho, excess = np.r_[rho[:i], peak.x], np.r_[excess[:i], -peak.fun - p]
    if not (excess > 0).any():
        return np.nan
    i = np.argmax(excess > 0)
    return brentq(lambda x: eos.p(T, 1 / x) - p, rho[i - 1], rho[i], xtol=1e-300, rtol=1e-15)


@historical
def test_root_equals_a_slow_bracketed_solver(fluid):
    eos, rng, Tc, n = PrintedEquation(fluid), np.random.default_rng(4), fluid.T_critical, 250
    T_sat = rng.uniform(fluid.T_min, eos.T_dome, n)
    T_band, T_hot = rng.uniform(eos.T_dome, Tc, n), rng.uniform(Tc, fluid.T_max, n)
    T_near = Tc * (1 + 10 ** rng.uniform(-4, -1.5, n))
    p_band = fluid.props("p", T=T_band, Q=1.0, errors="nan")
    p_band = np.where(np.isnan(p_band), fluid.props("p", T=eos.T_dome - 0.1, Q=1.0), p_band)
    cases = [
        (T_sat + 1e-6, fluid.props("p", T=T_sat, Q=1.0, errors="nan")),
        (T_band, p_band * (1 - 10 ** rng.uniform(-9, -0.5, n))),
        (T_near, fluid.p_critical * rng.uniform(0.8, 1.2, n)),
        (T_hot, eos.p(T_hot, 1 / (eos.rho_max * rng.uniform(0.97, 1.03, n)))),
        (T_hot, fluid.p_max * rng.random(n) ** 2),
    ]
    T, p = np.concatenate(cases, axis=1)
    T, p = T[p <= fluid.p_max], p[p <= fluid.p_max]
    expected = np.array([slow_root(eos, x, y, x < Tc) for x, y in zip(T, p, strict=True)])
    assert np.isfinite(expected).sum() > 2 * n
    np.testing.assert_allclose(fluid.props("rho", T=T, p=p, errors="nan"), expected, rtol=1e-9)


@historical
def test_saturated_vapour_is_the_largest_root_and_the_liquid_follows_from_clapeyron(fluid):
    eos = PrintedEquation(fluid)
    T = np.linspace(fluid.T_min + 0.01, eos.T_dome - 0.03, 40)
    liquid, vapor = fluid.state(T=T, Q=0.0), fluid.state(T=T, Q=1.0)
    np.testing.assert_allclose(
        vapor.rho, [slow_root(eos, x, y, True) for x, y in zip(T, vapor.p, strict=True)], rtol=1e-10
    )
    np.testing.assert_allclose(vapor.h - liquid.h, T * (vapor.s - liquid.s), rtol=1e-10)
    if fluid.name != "R508B":  # whose source gives the liquid's enthalpy directly
        slope = (fluid.props("p", T=T + 1e-3, Q=1.0) - fluid.props("p", T=T - 1e-3, Q=1.0)) / 2e-3
        np.testing.assert_allclose(vapor.s - liquid.s, eos.J * (vapor.v - liquid.v) * slope, rtol=1e-7)


@historical
@given(warmth=st.floats(0, 1), decades=st.floats(0, 8))
def test_any_gas_state_returns_from_its_enthalpy_and_entropy(fluid, warmth, decades):
    T = fluid.T_min + warmth * (fluid.T_max - fluid.T_min)
    p = fluid.props("p", T=min(T, 0.8 * fluid.T_critical), Q=1.0) * 10**-decades
    state = fluid.state(T=T, p=p)
    assert state.phase in GAS
    assert fluid.props("T", p=p, h=state.h) == pytest.approx(T, rel=1e-10)
    assert fluid.props("p", h=state.h, s=state.s) == pytest.approx(p, rel=1e-9)
