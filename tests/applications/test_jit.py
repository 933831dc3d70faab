"""Calls from the user's own compiled code."""

import pickle

import numba
import numpy as np
import pytest
from fluid_lists import one_of_each_kind

import thermo_kernels as tk
from thermo_kernels import jit
from thermo_kernels._base.quantities import PAIRS

WITH_RHO = [tuple("rho" if name == "v" else name for name in pair) for pair in PAIRS if "v" in pair]
R12 = tk.fluid("R12")


@numba.njit
def call(function, handle, a, b):
    return function(handle, a, b)


@pytest.mark.parametrize("pair", [*PAIRS, *WITH_RHO], ids="".join)
def test_every_pair(pair):
    function = getattr(jit, f"state_{''.join(pair)}")
    for fluid in (R12, tk.fluid("R116"), tk.fluid("propane")):
        state = fluid.state(T=250.0, **({"Q": 0.3} if "Q" in pair else {"p": 1e5}))
        found = call(function, fluid.handle, *(getattr(state, name) for name in pair))
        assert found._asdict() == pytest.approx(
            {name: getattr(state, name) for name in found._fields}, rel=1e-9, nan_ok=True
        )


@numba.njit(parallel=True)
def temperatures(handle, p, h):
    T, failed = np.empty(p.size), 0
    for i in numba.prange(p.size):
        state = jit.state_ph(handle, p[i], h[i])
        T[i] = state.T
        failed += state.status != tk.Status.OK
    return T, failed


@one_of_each_kind
def test_prange_with_bad_states_and_one_compilation_for_all_fluids(fluid):
    T = np.linspace(1.05 * fluid.T_min, fluid.T_max, 500)
    p = np.full(T.size, 5e5)
    h = fluid.props("h", T=T, p=p)
    h[7], T[7] = 1e15, np.nan
    found, failed = temperatures(fluid.handle, p, h)
    np.testing.assert_allclose(found, T, rtol=1e-10)
    assert failed == 1
    assert len(temperatures.signatures) == 1


def test_derived_properties_and_a_handle_held_by_closure():
    handle = pickle.loads(pickle.dumps(R12.handle))
    found = numba.njit(lambda: jit.derived(handle, jit.state_Tp(handle, 400, 100_000)))()
    assert found == pytest.approx(R12.props(found._fields, T=400, p=1e5), rel=1e-13)
    without_transport = tk.fluid("R11").handle
    assert np.isnan(jit.derived(without_transport, jit.state_Tp(without_transport, 400.0, 1e5)).mu)


def test_only_a_handle_is_accepted():
    with pytest.raises(numba.TypingError):
        jit.state_ph(12345, 1e5, 2e5)


NAMES = ("g", "beta", "Gamma", "cp0", "superheat", "rho", "drho/dp|h", "dp/dT|Q")


@numba.njit
def properties(handle, p, h):
    state = jit.state_ph(handle, p, h)
    return (
        jit.property(handle, state, "g"),
        jit.property(handle, state, "beta"),
        jit.property(handle, state, "Gamma"),
        jit.property(handle, state, "cp0"),
        jit.property(handle, state, "superheat"),
        jit.property(handle, state, "rho"),
        jit.property(handle, state, "drho/dp|h"),
        jit.property(handle, state, "dp/dT|Q"),
    )


@one_of_each_kind
def test_any_property_by_name_in_every_phase_and_of_a_bad_state(fluid):
    p = 0.1 * fluid.p_critical
    h_f, h_g = fluid.props("h", p=p, Q=[0.0, 1.0])
    h = np.array([h_f - 5e3, h_f, (h_f + h_g) / 2, h_g, h_g + 1e4, 1e15])
    expected = np.transpose(fluid.props(NAMES, p=p, h=h, errors="nan"))
    assert np.isfinite(expected[3]).all()
    for function in properties, properties.py_func:
        np.testing.assert_allclose([function(fluid.handle, p, x) for x in h], expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda handle, state, name: jit.property(handle, state, "enthalpy"), "unknown property"),
        (lambda handle, state, name: jit.property(handle, state, "dp/dT|T"), "no meaning"),
        (lambda handle, state, name: jit.property(handle, state, name), "written out"),
    ],
)
def test_a_bad_name_is_refused_when_compiling(function, message):
    with pytest.raises(numba.TypingError, match=message):
        numba.njit(function)(R12.handle, jit.state_Tp(R12.handle, 300.0, 1e5), "cp")
