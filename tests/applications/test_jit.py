"""Calls from the user's own compiled code."""

import pickle

import numba
import numpy as np
import pytest
from fluid_lists import one_of_each_kind

import thermo_kernels as tk
from thermo_kernels import jit

PAIRS = ["T p", "T v", "T rho", "T s", "T Q", "p Q", "p h", "p s", "p v", "p rho", "h s", "u v", "u rho"]
R12 = tk.fluid("R12")


@numba.njit
def call(function, handle, a, b):
    return function(handle, a, b)


@pytest.mark.parametrize("pair", [pair.split() for pair in PAIRS], ids="".join)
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
