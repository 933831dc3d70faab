"""The wider range of `extrapolate=True`."""

import pickle

import numba
import numpy as np
import pytest
from CoolProp import CoolProp as CP
from fluid_lists import helmholtz

import thermo_kernels as tk
from benchmarks.round_trips import draw_states
from thermo_kernels import cycles, jit
from thermo_kernels._base.quantities import PAIRS

R32, WIDER = tk.fluid("R32"), tk.fluid("R32", extrapolate=True)
WITHOUT_Q = [pair for pair in PAIRS if "Q" not in pair]


def on_coolprops_equation(name, T, rho):
    state = CP.AbstractState("HEOS", name)
    state.specify_phase(CP.iphase_gas)
    state.update(CP.DmassT_INPUTS, rho, T)
    return {"T": T, "p": state.p(), "v": 1 / rho, "h": state.hmass(), "s": state.smass(), "u": state.umass()}


def test_a_heat_pump_whose_discharge_passes_the_stated_limit():
    design = {"T_evap": 248.15, "T_cond": 328.15, "superheat": 8, "subcooling": 5, "eta_s": 0.65}
    with pytest.raises(tk.StateError, match="extrapolate=True"):
        cycles.vapor_compression(R32, **design)
    cycle = cycles.vapor_compression(WIDER, **design)
    assert cycle.cop == pytest.approx(1.2984, abs=5e-5)
    assert cycle.states[1].T == pytest.approx(455.6, abs=0.05)


def test_a_supercritical_organic_rankine_state():
    assert tk.fluid("R245fa", extrapolate=True).props("T", p=5e6, h=496_153) == pytest.approx(449.21, abs=0.005)


@helmholtz
def test_every_equation_is_stable_up_to_half_as_hot_again(fluid):
    assert tk.fluid(fluid.name, fluid.model, extrapolate=True).T_max == pytest.approx(1.5 * fluid.T_max, rel=1e-14)


@pytest.mark.parametrize("pair", WITHOUT_Q, ids="".join)
@pytest.mark.parametrize(("name", "T", "rho"), [("R32", 650.0, 100.0), ("CO2", 175.0, 0.3)])
def test_every_pair_in_the_hot_and_the_cold_gas(name, T, rho, pair):
    expected = on_coolprops_equation(name, T, rho)
    inputs = {key: [expected[key]] for key in pair}
    found = tk.fluid(name, extrapolate=True).props(tuple(expected), **inputs)
    assert np.ravel(found) == pytest.approx(list(expected.values()), rel=1e-8)
    assert tk.fluid(name).props("status", **inputs, errors="nan") != tk.Status.OK


def test_where_the_wider_range_ends():
    co2 = tk.fluid("CO2", extrapolate=True)
    T = co2.T_min * np.array([0.8, 0.799, 0.95, 0.95])
    # The liquid's vapour pressure, carried on below the triple point, is about 0.31 MPa at 0.95 T_min.
    status = co2.props("status", T=T, p=[1e3, 1e3, 2.9e5, 3.3e5], errors="nan")
    assert status.tolist() == [tk.Status.OK, tk.Status.T_TOO_LOW] * 2
    status = WIDER.props("status", T=[652.5, 652.6, 500], p=[7e7, 1e5, 7.1e7], errors="nan")
    assert status.tolist() == [tk.Status.OK, tk.Status.T_TOO_HIGH, tk.Status.P_TOO_HIGH]
    assert co2.props("status", T=[210.0], Q=1.0, errors="nan") == tk.Status.T_TOO_LOW


@pytest.mark.parametrize("name", ["R32", "Water"])
def test_no_bit_changes_inside_the_stated_range(name):
    stated, wider = tk.fluid(name), tk.fluid(name, extrapolate=True)
    states, names = draw_states(stated, 1000, 1), ("status", "T", "p", "v", "h", "s", "Q", "cp", "drho/dp|h")
    for pair in PAIRS:
        inputs = {key: states[key] for key in pair}
        expected, found = (np.array(fluid.props(names, **inputs, errors="nan")) for fluid in (stated, wider))
        answered = expected[0] == tk.Status.OK
        assert answered.sum() > 50
        np.testing.assert_array_equal(found[:, answered], expected[:, answered])


@pytest.mark.parametrize(
    ("name", "T", "rho"), [("u", 727.0, 2.5), ("h", 856.0, 10.0), ("h", 843.0, 780.0), ("h", 843.0, 300.0)]
)
def test_an_isotherm_with_two_turns_gives_its_first_root(name, T, rho):
    """Far above its range, methanol's h and u rise with the density, fall, and rise again."""
    value = on_coolprops_equation("Methanol", T, rho)[name]
    assert tk.fluid("Methanol", extrapolate=True).props("rho", T=[T], **{name: value}) == pytest.approx(rho, rel=1e-8)


def test_it_pickles_and_keeps_its_identity():
    assert pickle.loads(pickle.dumps(WIDER)) is WIDER != R32
    assert (WIDER.extrapolate, R32.extrapolate, R32.T_max) == (True, False, 435)
    state = pickle.loads(pickle.dumps(WIDER.state(T=600.0, p=1e6)))
    assert state.fluid is WIDER
    assert state.cp == pytest.approx(CP.PropsSI("C", "T", 600, "P", 1e6, "R32"), rel=1e-9)


def test_scalars_ufuncs_and_compiled_code_reach_as_far():
    expected = on_coolprops_equation("R32", 600.0, 10.0)
    enthalpy, handle = pickle.loads(pickle.dumps((WIDER.ufuncs.enthalpy, WIDER.handle)))
    assert enthalpy(600.0, expected["p"]) == pytest.approx(expected["h"], rel=1e-10)
    assert WIDER.ufuncs.pressure(600.0, 0.1) == pytest.approx(expected["p"], rel=1e-10)
    assert np.isnan(R32.ufuncs.enthalpy(600.0, expected["p"]))
    temperature = numba.njit(lambda handle, p, h: jit.state_ph(handle, p, h).T)
    assert temperature(handle, expected["p"], expected["h"]) == pytest.approx(600, rel=1e-10)
    assert np.isnan(temperature(R32.handle, expected["p"], expected["h"]))
    assert [WIDER.props("T", p=expected["p"], h=expected["h"]) for _ in range(3)] == pytest.approx([600] * 3, rel=1e-10)


def test_a_reference_state_applies_in_the_wider_range_too():
    shifted = tk.fluid("R32", reference="ASHRAE", extrapolate=True)
    expected = on_coolprops_equation("R32", 600.0, 10.0)
    h = expected["h"] - CP.PropsSI("H", "T", 233.15, "Q", 0, "R32")
    assert shifted.props("T", p=expected["p"], h=[h]) == pytest.approx(600, rel=1e-9)
