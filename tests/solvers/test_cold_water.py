"""Water and heavy water below their triple points, down to the melting line."""

import numpy as np
import pytest
from CoolProp import CoolProp as CP

import thermo_kernels as tk
from thermo_kernels._base.quantities import PAIRS

WATER = tk.fluid("Water")
both = pytest.mark.parametrize("fluid", [("Water",), ("HeavyWater",)], ids="".join, indirect=True)


def melting_point(fluid, p):
    state = CP.AbstractState("HEOS", fluid.name)
    return np.array([state.melting_line(CP.iT, CP.iP, x) for x in p])


def coolprops_liquid(fluid, count=400):
    """Between the melting line and the triple point's temperature, crowded towards the line."""
    rng, state = np.random.default_rng(3), CP.AbstractState("HEOS", fluid.name)
    p = rng.uniform(1e6, 6e8, count)
    coldest = melting_point(fluid, p) + 0.02
    T = coldest + (fluid.T_min - 0.02 - coldest) * rng.uniform(0, 1, count) ** 2
    state.specify_phase(CP.iphase_liquid)
    rows = []
    for x, y in zip(T, p, strict=True):
        state.update(CP.PT_INPUTS, y, x)
        state.update(CP.DmassT_INPUTS, state.rhomass(), x)  # its flash leaves the rest at the last iterate
        rows.append((x, state.p(), 1 / state.rhomass(), state.hmass(), state.smass(), state.umass()))
    return dict(zip("Tpvhsu", np.transpose(rows), strict=True))


def test_known_densities():
    assert WATER.props("rho", T=273.15, p=101325) == pytest.approx(999.843, abs=5e-4)
    assert WATER.props("rho", T=265, p=150e6) == pytest.approx(1066.80, abs=5e-3)


def test_zero_celsius_holds_at_every_pressure_short_of_dense_ice():
    p = np.geomspace(1e-3, 6.2e8, 300)
    expected = np.where(p < WATER.props("p", T=273.15, Q=0), tk.Phase.GAS, tk.Phase.LIQUID)
    np.testing.assert_array_equal(WATER.props("phase", T=273.15, p=p), expected)
    assert WATER.props("p", T=273.15, Q=0.5) == pytest.approx(611.21, abs=5e-3)
    assert tk.fluid("Water", reference="IIR").props(("h", "s"), T=273.15, Q=0) == pytest.approx((200e3, 1e3))


@both
@pytest.mark.parametrize("pair", [pair for pair in PAIRS if "Q" not in pair], ids="".join)
def test_every_pair(fluid, pair):
    given = coolprops_liquid(fluid)
    found = fluid.state(**{name: given[name] for name in pair})
    same = (abs(found.T - given["T"]) < 1e-6) & (abs(found.p / given["p"] - 1) < 1e-6)
    if pair not in (("T", "s"), ("T", "u"), ("p", "v")):
        assert same.all()
        return
    # Beside the density maximum there are twins, of which the warmer or the less compressed is the answer.
    assert same.mean() > 0.5
    assert np.all(same | (found.T > given["T"]) | (found.p < given["p"]))
    again = fluid.props(pair[1], T=found.T, p=found.p)
    np.testing.assert_allclose(again, given[pair[1]], atol=1e-9 * abs(given[pair[1]]).max(), rtol=0)


@both
def test_the_range_ends_at_the_melting_line(fluid):
    p = np.r_[np.linspace(5e6, 2e8, 30), np.linspace(2.3e8, 6e8, 30)]
    T = melting_point(fluid, p)
    assert np.all(fluid.props("phase", T=T, p=p) == tk.Phase.LIQUID)
    T -= np.where(abs(p - 3.45e8) < 2e7, 0.2, 0.02)  # the table rounds off the corner between ice III and ice V
    assert np.isin(fluid.props("status", T=T, p=p, errors="nan"), [tk.Status.T_TOO_LOW, tk.Status.SOLID]).all()
