"""The six pseudo-pure equations, against their papers and CoolProp."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk

each = pytest.mark.parametrize("name", ["Air", "R404A", "R407C", "R410A", "R507A", "SES36"])


def test_lemmons_table_of_r410a():
    fluid = tk.fluid("R410A", "pseudo-pure")
    ends = fluid.state(T=300.0, Q=[0, 1])
    np.testing.assert_allclose(ends.p, [1.7404e6, 1.7351e6], atol=50)
    np.testing.assert_allclose(ends.rho / fluid.molar_mass, [14459.17, 959.97], atol=0.005)
    np.testing.assert_allclose(ends.a, [418.60, 160.94], atol=0.005)


def test_lemmons_tables_of_air():
    air = tk.fluid("air")
    assert air.model == "pseudo-pure"
    np.testing.assert_allclose(air.props("p", T=100.0, Q=[0, 1]), [0.66313e6, 0.56742e6], atol=5)
    state = air.state(T=500.0, p=0.2e6)
    assert state.rho / air.molar_mass == pytest.approx(48.077, abs=5e-4)
    assert state.cp * air.molar_mass == pytest.approx(29.84, abs=5e-3)
    assert state.a == pytest.approx(446.6, abs=0.1)  # CoolProp's molar mass is 0.02 % above the paper's


@each
def test_one_phase_and_wet_states_are_coolprops(name):
    fluid, rng = tk.fluid(name, "pseudo-pure"), np.random.default_rng(0)
    p = np.geomspace(1e5, 0.94 * fluid.p_critical, 40)
    wet = fluid.state(p=p, Q=(Q := rng.random(40)))
    single = fluid.state(T=rng.uniform(1.1 * fluid.T_min, 1.3 * fluid.T_critical, 40), p=2 * p)
    dry = single.phase != tk.Phase.TWO_PHASE
    for ours, key in (("T", "T"), ("rho", "D"), ("h", "H"), ("s", "S")):
        np.testing.assert_allclose(getattr(wet, ours), CP.PropsSI(key, "P", p, "Q", Q, name), rtol=1e-8)
        theirs = CP.PropsSI(key, "T", single.T[dry], "P", single.p[dry], name)
        np.testing.assert_allclose(getattr(single, ours)[dry], theirs, rtol=1e-8)


@each
def test_the_dome_closes_at_the_published_critical_point(name):
    fluid = tk.fluid(name, "pseudo-pure")
    top = fluid.state(p=fluid.p_critical, Q=[0, 1])
    np.testing.assert_allclose(top.T, CP.PropsSI("Tcrit", name), rtol=1e-9)
    np.testing.assert_allclose(top.rho, CP.PropsSI("rhocrit", name), rtol=1e-7)
    assert fluid.p_critical == pytest.approx(CP.PropsSI("pcrit", name), rel=3e-3 if name == "SES36" else 2e-4)
