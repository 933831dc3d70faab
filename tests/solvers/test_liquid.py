"""The compressed liquid of the gas-only models."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from fluid_lists import historical

import thermo_kernels as tk


def expansion(fluid, T):
    return (fluid.props("v", T=T + 1e-3, Q=0.0) - fluid.props("v", T=T - 1e-3, Q=0.0)) / 2e-3


def latent_heat(fluid):
    return np.diff(fluid.props("h", p=101325.0, Q=[0, 1]))[0]


@historical
def test_first_order_about_saturation(fluid):
    T, dp = np.array([0.6, 0.7, 0.8]) * fluid.T_critical, 1e6
    saturated, v_T = fluid.state(T=T, Q=0.0), expansion(fluid, T)
    liquid = fluid.state(T=T, p=saturated.p + dp)
    assert np.all(liquid.phase == tk.Phase.LIQUID)
    np.testing.assert_allclose(liquid.v, saturated.v, rtol=1e-12)
    np.testing.assert_allclose(liquid.h - saturated.h, (saturated.v - T * v_T) * dp, atol=1e-3)
    np.testing.assert_allclose(liquid.s - saturated.s, -v_T * dp, rtol=1e-6)
    slope = (fluid.props("h", T=T + 1e-3, p=liquid.p) - fluid.props("h", T=T - 1e-3, p=liquid.p)) / 2e-3
    np.testing.assert_allclose(liquid.cp, slope, rtol=1e-6)
    assert np.isnan([liquid.a, liquid.cv, liquid.gamma, liquid.gamma_s, liquid.Q]).all()


@pytest.mark.parametrize("name", ["ammonia", "R22", "R14", "isobutane"])
def test_limits(name):
    fluid = tk.fluid(name)
    T = 0.95 * fluid.T_critical
    dp = 0.04 * latent_heat(fluid) / (T * expansion(fluid, T))
    p = fluid.props("p", T=T, Q=0.0) + dp * np.array([0.9999, 1.0001])
    assert fluid.props("status", T=T, p=p, errors="nan").tolist() == [0, tk.Status.LIQUID_OUT_OF_RANGE]
    assert fluid.state(T=0.98 * fluid.T_critical, p=0.95 * fluid.p_critical).phase == tk.Phase.LIQUID
    with pytest.raises(tk.StateError, match='model="helmholtz"'):
        fluid.state(T=0.9801 * fluid.T_critical, p=0.95 * fluid.p_critical)


@pytest.mark.parametrize("name", ["ammonia", "R22", "R12", "isobutane"])
def test_effect_of_compression_is_near_that_of_the_reference_equation(name):
    fluid = tk.fluid(name)
    T, p = np.array([0.6, 0.75, 0.9]) * fluid.T_critical, fluid.p_critical
    theirs = CP.PropsSI("H", "T", T, "P", p, name) - CP.PropsSI("H", "T", T, "Q", 0, name)
    assert np.max(abs(fluid.props("h", T=T, p=p) - fluid.props("h", T=T, Q=0.0) - theirs)) < 0.005 * latent_heat(fluid)


@historical
def test_temperature_and_volume_cannot_fix_it(fluid):
    liquid = fluid.state(T=0.7 * fluid.T_critical, p=3e6)
    with pytest.raises(tk.StateError, match="incompressible") as caught:
        fluid.state(T=liquid.T, v=liquid.v)
    assert caught.value.status == tk.Status.UNDERDETERMINED


def test_gas_only_correlations_are_undefined():
    fluid = tk.fluid("R12")
    assert np.isnan(fluid.props(("mu", "k", "Pr"), T=[250.0], p=1e6)).all()
    with pytest.raises(tk.StateError, match="gas only"):
        fluid.props("a", T=250.0, p=1e6)
