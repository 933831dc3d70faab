"""A state's answer is the same whichever way it reaches the kernels."""

import functools
import sys

import numpy as np
import pytest
from fluid_lists import one_of_each_kind

import thermo_kernels as tk

NAMES = ("v", "h", "s", "cp", "phase", "status")


def mixed_states(fluid, count):
    rng = np.random.default_rng(8)
    T, p = rng.uniform(0.9 * fluid.T_min, 1.2 * fluid.T_critical, count), np.exp(rng.uniform(10, 15.5, count))
    wet = fluid.props("h", p=p, Q=rng.random(count), errors="nan")
    return p, np.where(rng.random(count) < 0.5, wet, fluid.props("h", T=T, p=p, errors="nan"))


@one_of_each_kind
@pytest.mark.parametrize("columns", [3, 37, 300])
def test_a_grid_either_way_round_equals_its_states_in_random_order(fluid, columns):
    T, p = np.linspace(0.95 * fluid.T_min, 1.2 * fluid.T_critical, columns), np.geomspace(1e3, 2 * fluid.p_critical, 70)
    along = np.array(fluid.props(NAMES, T=T, p=p[:, None], errors="nan"))
    down = np.array(fluid.props(NAMES, T=T[:, None], p=p, errors="nan"))
    order = np.random.default_rng(7).permutation(along[0].size)
    scattered = fluid.props(NAMES, T=np.tile(T, 70)[order], p=np.repeat(p, columns)[order], errors="nan")
    np.testing.assert_array_equal(along, down.transpose(0, 2, 1))
    np.testing.assert_array_equal(along.reshape(len(NAMES), -1)[:, order], scattered)


def test_the_first_fault_of_a_grid_is_the_first_in_reading_order():
    T, p = np.linspace(300, 400, 50), np.full((40, 1), 1e5)
    T[45], p[7] = 1e4, 1e12
    with pytest.raises(tk.StateError, match=r"89 of 2000 .* at \[0, 45\] \(T_TOO_HIGH\)"):
        tk.fluid("R134a").props("h", T=T, p=p, errors="raise")


@one_of_each_kind
@pytest.mark.parametrize("held", ["p", "s"])
def test_long_runs_of_wet_states_equal_the_same_states_among_others(fluid, held):
    p, h = mixed_states(fluid, 6000)
    value, phase = fluid.props((held, "phase"), p=p, h=h, errors="nan")
    order, flash = np.argsort(phase), functools.partial(fluid.props, ("T", "p", "v", "Q", "status"), errors="nan")
    np.testing.assert_array_equal(
        np.array(flash(h=h, **{held: value}))[:, order], flash(h=h[order], **{held: value[order]})
    )


@one_of_each_kind
def test_repeated_small_calls_equal_one_large_call(fluid):
    p, h = mixed_states(fluid, 3000)
    whole = fluid.props(NAMES, p=p, h=h, errors="nan")
    for start in range(0, 120, 12):
        part = slice(start, start + 12)
        small = fluid.props(NAMES, p=p[part].reshape(3, 4), h=h[part].reshape(3, 4), errors="nan")
        for few, many in zip(small, whole, strict=True):
            np.testing.assert_array_equal(few, many[part].reshape(3, 4), strict=True)
    for i in range(40):
        one = fluid.props(NAMES, p=p[i], h=float(h[i]), errors="nan")
        assert list(map(type, one)) == [float] * 4 + [tk.Phase, tk.Status]
        np.testing.assert_allclose(one, [values[i] for values in whole], rtol=1e-9)


@one_of_each_kind
@pytest.mark.parametrize("pair", ["Tp", "Tv", "Ts", "ph", "ps", "pv", "hs", "uv"])
def test_a_value_does_not_depend_on_the_other_outputs(fluid, pair):
    """The formulas leave out what no output needs."""
    p, h = mixed_states(fluid, 1500)
    inputs = dict(zip(pair, fluid.props(tuple(pair), p=p, h=h, errors="nan"), strict=True))
    names = (*"TpvhsQu", "rho", "g", "cp", "drho/dp|h", "dg/dT|p", "status")
    together = fluid.props(names, **inputs, errors="nan")
    assert np.isfinite(together[3]).sum() > 200
    for name, expected in zip(names, together, strict=True):
        np.testing.assert_array_equal(fluid.props(name, **inputs, errors="nan"), expected, err_msg=name)


@one_of_each_kind
@pytest.mark.parametrize("held", "Tp")
def test_a_grid_of_isentropes_equals_its_states_in_random_order(fluid, held):
    """Packs that repeat a held value share the boundary's work."""
    p, h = mixed_states(fluid, 90)
    line, s = fluid.props((held, "s"), p=p, h=h, errors="nan")
    grid = np.array(fluid.props(NAMES, **{held: line}, s=s[:, None], errors="nan"))
    order = np.random.default_rng(7).permutation(90 * 90)
    scattered = fluid.props(NAMES, **{held: np.tile(line, 90)[order]}, s=np.repeat(s, 90)[order], errors="nan")
    np.testing.assert_array_equal(grid.reshape(len(NAMES), -1)[:, order], scattered)


def test_a_call_that_stops_to_link_a_stage_goes_on_where_it_stopped():
    """The output overwrites an input, so a tile that was done twice would come out wrong."""
    fluid = tk.fluid("R152a", "helmholtz", reference="NBP")  # no other test has linked its stages
    p, h = np.full(3000, 5e5), np.repeat([4.5e5, 2e5, 9e9], 1000)
    T = h.copy()
    with pytest.warns(tk.StateWarning, match=r"1000 of 3000 .* at \[2000\]"):
        fluid.props("T", p=p, h=T, out=T)
    np.testing.assert_array_equal(T, fluid.props("T", p=p, h=h, errors="nan"))
    assert np.isfinite(T[:2000]).all()


def test_a_repeated_call_still_reports_what_is_wrong():
    fluid, two = tk.fluid("R134a"), np.array([4.5e5, 9e9])
    for _ in range(3):
        assert fluid.props("T", p=10**6, h=450_000) == fluid.props("T", p=1e6, h=4.5e5)
        with pytest.raises(tk.StateError, match="T_max"):
            fluid.props("T", p=1e6, h=9e9)
        with pytest.warns(tk.StateWarning, match="1 of 2"):
            fluid.props("T", p=1e6, h=two)
        with pytest.raises(tk.StateError, match="dome"):
            fluid.props("cp", p=1e6, h=3e5)
        with pytest.raises(ValueError, match="broadcast"):
            fluid.props("T", p=np.full(3, 1e6), h=two)
        with pytest.raises(TypeError, match="got"):
            fluid.props("T", p=1e6, h=4.5e5, x=1)
        with pytest.raises(ValueError, match="errors must be"):
            fluid.props("T", p=1e6, h=4.5e5, errors="ignore")
        assert not fluid.state(p=1e6, h=two[:1]).T.flags.writeable


@pytest.mark.parametrize("h", [4.5e5, np.full(4, 4.5e5), np.full(4, 9e9)], ids=["scalar", "array", "refused"])
def test_repeated_calls_hold_on_to_nothing(h):
    def calls():
        for _ in range(300):
            tk.fluid("R134a").props(("T", "phase"), p=1e6, h=h, errors="nan")
        return sys.getallocatedblocks(), sys.getrefcount(np.dtype(float)), sys.getrefcount(tk.Phase.GAS)

    calls()
    assert np.abs(np.subtract(calls(), calls())).max() < 100


def test_ufunc_methods_that_feed_results_back():
    pressure, x = tk.fluid("water").ufuncs.pressure, np.array([500.0, *np.linspace(200, 300, 40)])
    running = [x[0]]
    for v in x[1:]:
        running.append(pressure(running[-1], v))
    assert np.isfinite(running[:3]).all()
    np.testing.assert_array_equal(pressure.accumulate(x), running)
    np.testing.assert_array_equal([pressure.reduce(x[:n]) for n in (2, 3, 41)], [running[n] for n in (1, 2, 40)])
    np.testing.assert_array_equal(pressure.reduceat(x, [0, 3])[0], running[2])


def test_an_array_just_below_the_critical_point_warns_of_what_it_lacks():
    r22, T = tk.fluid("R22"), np.array([300.0, 369.0])
    with pytest.warns(tk.StateWarning, match=r"1 of 2 .*NEAR_CRITICAL.* only psat"):
        assert np.isnan(r22.props("h", T=T, Q=1.0)).tolist() == [False, True]
    assert np.isfinite(r22.props(("p", "v"), T=T, Q=0.0)).all()


@pytest.mark.parametrize("names", [["h", "s"], np.array(["h", "s"])], ids=["list", "array"])
def test_names_that_have_no_hash_are_taken_quietly_after_a_repeated_call(names, capfd):
    fluid = tk.fluid("R134a")
    for _ in range(3):
        expected = fluid.props(("h", "s"), T=350.0, p=1e6)
    assert fluid.props(names, T=350.0, p=1e6) == expected
    assert capfd.readouterr().err == ""
