"""The tables that refuse a state without a search, and the start that a gas-only model's liquid is given."""

import numpy as np
import pytest

import thermo_kernels as tk

WITH_MELTING_LINE = pytest.mark.parametrize("name", ["Water", "HeavyWater", "CO2", "oxygen", "helium"])


def just_inside_the_pressure_limit(fluid):
    """T and p, and the status at a slightly higher pressure."""
    T = np.geomspace(0.95 * fluid.T_min, fluid.T_max, 3000)
    trials = np.geomspace(1e-4, 1, 60) * fluid.p_max
    valid = fluid.props("status", T=T[:, None], p=trials, errors="nan") == tk.Status.OK
    T, low = T[valid.any(axis=1)], (valid * trials).max(axis=1)[valid.any(axis=1)]
    high = np.full(T.size, fluid.p_max)
    for _ in range(30):
        middle = (low + high) / 2
        inside = fluid.props("status", T=T, p=middle, errors="nan") == tk.Status.OK
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    return T, low * (1 - 1e-7), fluid.props("status", T=T, p=low * (1 + 1e-6), errors="nan")


@WITH_MELTING_LINE
@pytest.mark.parametrize("given", ["h", "u", "s"])
def test_no_state_of_an_isotherm_is_refused(name, given):
    fluid = tk.fluid(name, "helmholtz")
    T, p, _ = just_inside_the_pressure_limit(fluid)
    values = fluid.props(given, T=T[:, None], p=p[:, None] * [1, 0.99, 0.7, 0.3, 0.1, 0.02], errors="nan")
    status = fluid.props("status", T=T[:, None], **{given: values}, errors="nan")
    assert np.all(status[np.isfinite(values)] == tk.Status.OK)


def test_an_enthalpy_beyond_the_pressure_limit_has_the_cause_of_that_limit():
    fluid = tk.fluid("CO2", "helmholtz")
    T, _, cause = just_inside_the_pressure_limit(fluid)
    clear_of_the_corner = (T < 315) | ((T > 335) & (T < 1000))
    status = fluid.props("status", T=T, h=1e7, errors="nan")
    assert set(cause[clear_of_the_corner]) == {tk.Status.SOLID, tk.Status.P_TOO_HIGH}
    np.testing.assert_array_equal(status[clear_of_the_corner], cause[clear_of_the_corner])


@pytest.mark.parametrize("name", ["R13", "R22", "R23", "R113"])
@pytest.mark.parametrize("other", ["v", "s"])
def test_the_coldest_approximate_liquid_comes_back(name, other):
    fluid, p = tk.fluid(name, "talcott1977"), np.geomspace(1e4, 1e6, 20)
    h, value = fluid.props(("h", other), T=fluid.T_min, p=p)
    np.testing.assert_allclose(fluid.props("p", h=h, **{other: value}), p, rtol=1e-6)
