"""The contract of the public API: names, types, shapes, errors and reference states."""

import copy
import dataclasses
import itertools
import pickle
import tracemalloc
import warnings

import CoolProp.CoolProp as CP
import numpy as np
import pandas as pd
import pytest
from fluid_lists import every_fluid, one_of_each_kind

import thermo_kernels as tk
from benchmarks.round_trips import HISTORICAL, PAIRS
from thermo_kernels._api.names import DATA

NH3 = tk.fluid("ammonia")
T, P = np.linspace(320, 500, 100), np.geomspace(1e4, 1e6, 100)
FLOATS = ("T", "p", "v", "rho", "h", "s", "u", "Z", "cp", "cv", "gamma", "gamma_s", "a")


def one_by_one(name, T, p):
    return np.vectorize(lambda x, y: NH3.props(name, T=float(x), p=float(y)), otypes=[float])(T, p)


@pytest.mark.parametrize("name", ["T", "cp"])
def test_a_call_inside_a_ufunc_raises_no_floating_point_flag(name):
    h = NH3.props("h", T=T, p=P)
    calls = (
        lambda p, h: NH3.props(name, p=p, h=h),
        lambda p, h: NH3.props(name, p=np.array([p]), h=h)[0],
        lambda p, h: getattr(NH3.state(p=p, h=h), name),
    )
    with np.errstate(all="raise"):
        for call in calls:
            np.testing.assert_allclose(np.vectorize(call)(P, h), NH3.props(name, T=T, p=P), rtol=1e-9)


@pytest.mark.parametrize("spelling", ["ammonia", "R717", "NH3", "r-717", " Ammonia ", "r_717", "NH₃"])
def test_aliases(spelling):
    assert tk.fluid(spelling) is NH3


def test_large_results_equal_those_written_into_given_arrays():
    inputs = {"T": np.linspace(330, 500, 901)[:, None], "p": np.geomspace(1e4, 1e6, 701)}
    fresh, given = NH3.props(("h", "s"), **inputs), (np.empty((901, 701)), np.empty((901, 701)))
    NH3.props(("h", "s"), **inputs, out=given)
    np.testing.assert_array_equal(fresh, given)
    assert all(array.flags.writeable and array.flags.c_contiguous for array in fresh)


def test_default_models():
    expected = {"ammonia": "milora1977", "R600a": "milora1977", "R14": "chari1960", "R-508B": "dupont2004"}
    expected |= {"R22": "talcott1977", "R13B1": "talcott1977", "R134a": "helmholtz", "propane": "helmholtz"}
    assert {name: tk.fluid(name).model for name in expected} == expected
    assert repr(tk.fluid("R14", model="talcott1977")) == "Fluid('R14', model='talcott1977')"
    assert len({info.name for info in tk.fluids() if info.model in HISTORICAL}) == 15


def test_unknown_names_get_suggestions():
    with pytest.raises(tk.UnknownFluidError, match="Did you mean 'ammonia'"):
        tk.fluid("amonia")
    with pytest.raises(tk.UnknownFluidError, match="give its recipe"):
        tk.fluid("R499Z")
    with pytest.raises(tk.UnknownFluidError, match="it has 'talcott1977'"):
        tk.fluid("R13B1", model="helmholtz")
    with pytest.raises(ValueError, match="did you mean 'cp'"):
        NH3.props("Cp", T=350, p=1e5)


@every_fluid
def test_the_index_matches_each_file(fluid):
    (listed,) = [info for info in tk.fluids() if (info.name, info.model) == (fluid.name, fluid.model)]
    assert dataclasses.asdict(listed) == {
        field.name: getattr(fluid, field.name) for field in dataclasses.fields(listed)
    }
    assert len(fluid.source) > 30


def test_the_index_lists_every_file():
    assert sum(info.model != "mixture" for info in tk.fluids()) == len(list(DATA.glob("*/*.toml")))


@pytest.mark.parametrize(
    "inputs",
    [{}, {"T": 300}, {"u": 1e6, "h": 1e6}, {"T": None, "p": 1e5}, {"T": 300, "P": 1e5}, {"T": 1, "p": 1, "v": 1}],
)
def test_unsupported_inputs_list_the_pairs(inputs):
    with pytest.raises(TypeError, match=r"\(p, h\)"):
        NH3.state(**inputs)


@pytest.mark.parametrize("value", ["350", 350 + 0j, [350, "hot"], True])
def test_non_numbers_are_refused(value):
    with pytest.raises(TypeError, match="T must be a real number"):
        NH3.state(T=value, p=[1e5, 2e5])


@pytest.mark.parametrize("number", [350.0, 350, np.float32(350), np.int64(350), np.array(350.0)], ids=repr)
def test_scalars_give_python_floats(number):
    state = NH3.state(p=1e6, T=number)
    assert {type(getattr(state, name)) for name in FLOATS} == {float}
    assert [getattr(state, name) for name in FLOATS] == list(NH3.props(FLOATS, T=350.0, p=1e6))
    assert (state.phase, state.status, state.shape) == (tk.Phase.GAS, tk.Status.OK, ())
    assert np.isnan(state.Q)


def test_phases():
    state = NH3.state(T=[350, 450, 450, 250], p=[1e6, 1e6, 2e7, 1e6])
    assert state.phase.tolist() == [tk.Phase.GAS, tk.Phase.GAS, tk.Phase.SUPERCRITICAL, tk.Phase.LIQUID]
    assert state.phase.dtype == state.status.dtype == np.int8


@pytest.mark.parametrize(
    ("T", "p"),
    [
        ([320, 400], [100_000, 200_000]),
        (T.astype(np.float32), P.astype(np.int32)),
        (T[::3], P[::-3]),
        (T.astype(">f8"), 1e5),
        (T.reshape(10, 10).T, P.reshape(10, 10)),
        (T[:7, None, None], P[:6].reshape(2, 3)),
        (np.broadcast_to(350.0, (4, 5)), np.broadcast_to(P[:5], (4, 5))),
        (np.frombuffer(b"\0" + T.tobytes(), offset=1), P),
        (np.empty((0, 3)), P[:3]),
    ],
    ids=["lists", "narrow", "strided", "big-endian", "transposed", "grid", "broadcast", "unaligned", "empty"],
)
def test_any_layout_of_array(T, p):
    before = copy.deepcopy((T, p))
    state, expected = NH3.state(T=T, p=p), one_by_one("h", T, p)
    for h in (state.h, NH3.props("h", T=T, p=p), NH3.ufuncs.enthalpy(T, p)):
        assert h.shape == expected.shape
        np.testing.assert_allclose(h, expected, rtol=1e-13)
    np.testing.assert_allclose(state.cp, one_by_one("cp", T, p), rtol=1e-13)
    np.testing.assert_equal((T, p), before)


@pytest.mark.parametrize("size", [*range(1, 70, 3), 1023, 1025])
def test_nothing_is_written_beyond_the_end(size):
    room, codes = np.full(size + 64, 7.0), np.full(size + 64, 7, np.int8)
    NH3.props(("h", "phase"), T=np.full(size, 350.0), p=1e5, out=(room[:size], codes[:size]))
    assert room.tolist() == [room[0]] * size + [7.0] * 64
    assert codes.tolist() == [0] * size + [7] * 64


def test_a_state_keeps_its_own_values():
    mine = T.copy()
    state = NH3.state(T=mine, p=P)
    mine[:] = 600
    np.testing.assert_allclose(state.a, one_by_one("a", T, P), rtol=1e-13)
    with pytest.raises(ValueError, match="read-only"):
        state.T[0] = 600


def test_broadcast_inputs_are_not_expanded():
    T, p, out = (
        np.linspace(320, 500, 2000, dtype=np.float32)[:, None],
        np.geomspace(1e4, 1e6, 2000),
        np.empty((2000, 2000)),
    )
    NH3.props("h", T=T[:1], p=p)
    tracemalloc.start()
    NH3.props("h", T=T, p=p, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < out.nbytes / 8
    np.testing.assert_allclose(out[::333, ::333], one_by_one("h", T[::333], p[::333]), rtol=1e-13)


def test_masked_elements_stay_masked_and_quiet():
    masked = np.ma.array([350.0, -5.0, 400.0], mask=[False, True, False])
    state = NH3.state(T=masked, p=[[1e5], [2e5]])
    for values in (state.h, state.cp, state.u, state.phase, NH3.props("v", T=masked, p=[[1e5], [2e5]])):
        assert values.mask.tolist() == [[False, True, False]] * 2
    assert state.h[1, 2] == pytest.approx(NH3.props("h", T=400, p=2e5), rel=1e-13)
    assert masked.data[1] == -5
    assert NH3.state(T=masked, p=[1e5, 1e5, -1], errors="nan").rho.mask.tolist() == [False, True, False]
    assert NH3.ufuncs.enthalpy(masked, 1e5).mask.tolist() == [False, True, False]


def test_out():
    expected = one_by_one("h", T, P)
    table = np.zeros((100, 2))
    out = table[:, 0], table[:, 1]
    assert all(x is y for x, y in zip(NH3.props(("v", "h"), T=T, p=P, out=out), out, strict=True))
    np.testing.assert_allclose(table[:, 1], expected, rtol=1e-13)
    for shift in (0, 5):  # over its own input
        shared = np.r_[T, np.zeros(5)]
        np.testing.assert_allclose(
            NH3.props("h", T=shared[:100], p=P, out=shared[shift : shift + 100]), expected, rtol=1e-13
        )


@pytest.mark.parametrize(
    ("names", "out", "message"),
    [
        ("h", np.empty(99), "shape"),
        ("h", np.empty((2, 100)), "shape"),
        ("h", np.empty(100, np.float32), "float64"),
        ("status", np.empty(100), "int8"),
        ("h", np.broadcast_to(0.0, 100), "read-only"),
        (("h", "s"), np.empty(100), "1 array for 2"),
        (("h", "s"), (np.empty(100), [0.0] * 100), "NumPy array"),
        (("h", "s"), (np.empty(100),) * 2, "overlap"),
    ],
)
def test_unusable_out(names, out, message):
    with pytest.raises((TypeError, ValueError), match=message):
        NH3.props(names, T=T, p=P, out=out)


def test_a_bad_scalar_names_the_fluid_the_input_the_limit_and_the_remedy():
    with pytest.raises(tk.StateError, match=r"ammonia .* T = 700 K.* 603\.15 K.* cooler") as caught:
        NH3.state(T=700.0, p=1e5)
    assert isinstance(caught.value, ValueError)
    assert pickle.loads(pickle.dumps(caught.value)).status == tk.Status.T_TOO_HIGH
    assert np.isnan(NH3.props("h", T=700.0, p=1e5, errors="nan"))
    assert NH3.state(T=700.0, p=1e5, errors="nan").phase == tk.Phase.UNKNOWN


def test_bad_elements_give_one_warning_at_the_callers_line(threads):
    threads(2)
    T = np.full(200_000, 350.0)
    T[[70_001, 150_000, 199_999]], T[5] = [100, 700, 700], np.nan
    with pytest.warns(tk.StateWarning, match=r"3 of 200000 .* \[70001\] \(T_TOO_LOW\).* T = 100 K") as caught:
        h, status = NH3.props(("h", "status"), T=T, p=1e5)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.flatnonzero(np.isnan(h)).tolist() == np.flatnonzero(status).tolist() == [5, 70_001, 150_000, 199_999]
    assert status[5] == tk.Status.MISSING_INPUT
    with pytest.raises(tk.StateError, match="3 of 200000"):
        NH3.props("h", T=T, p=1e5, errors="raise")
    with pytest.raises(ValueError, match="errors must be"):
        NH3.props("h", T=T, p=1e5, errors="ignore")


@one_of_each_kind
@pytest.mark.parametrize("pair", [*PAIRS, ("T", "rho")], ids="".join)
def test_absurd_inputs_never_give_a_number(fluid, pair):
    good = fluid.state(T=0.7 * fluid.T_critical, Q=1.0)
    absurd = {name: [np.nan, np.inf, -np.inf, 1e300, -1e300, 1.7e308] for name in pair}
    for name in set(pair) - set("hsuQ"):
        absurd[name] += [0.0, -0.0, -1.0, 5e-324, 1e-310, 1e-200]
    if "Q" in pair:
        absurd["Q"] += [-1e-9, 1 + 1e-9, 50.0]
    cases = list(itertools.product(*([getattr(good, name), *absurd[name]] for name in pair)))[1:]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        state = fluid.state(**dict(zip(pair, np.transpose(cases), strict=True)), errors="nan")
        assert np.all(state.status != 0)
        assert np.isnan([getattr(state, name) for name in FLOATS]).all()
    for case in cases:
        with pytest.raises(tk.StateError, match=fluid.name):
            fluid.state(**dict(zip(pair, case, strict=True)))


def test_missing_and_undefined_properties():
    for ask in (lambda: tk.fluid("R11").props("mu", T=[400.0], p=1e5), lambda: tk.fluid("R11").state(T=400, p=1e5).Pr):
        with pytest.raises(tk.UnsupportedPropertyError, match="R11"):
            ask()
    cp, h = NH3.props(("cp", "h"), T=[300.0], Q=0.5)
    assert np.isnan([cp[0], NH3.state(T=300.0, Q=0.5).cp]).all()
    assert np.isfinite(h).all()
    with pytest.raises(tk.StateError, match="inside the two-phase dome"):
        NH3.props("cp", T=300.0, Q=0.5)


def test_ufuncs():
    ufuncs, state = NH3.ufuncs, NH3.state(T=T, p=P)
    assert all(isinstance(x, np.ufunc) for x in (ufuncs.pressure, ufuncs.volume, ufuncs.enthalpy, ufuncs.entropy))
    np.testing.assert_array_equal([ufuncs.volume(T, P), ufuncs.entropy(T, P)], [state.v, state.s])
    np.testing.assert_allclose(ufuncs.pressure(T, state.v), P, rtol=1e-13)
    out = np.zeros(200)
    ufuncs.enthalpy(T, P, out=out[::2], where=T < 400)
    np.testing.assert_array_equal(out[::2], np.where(T < 400, state.h, 0))
    series = ufuncs.enthalpy(pd.Series(T[:2], ["a", "b"]), P[:2])
    pd.testing.assert_series_equal(series, pd.Series(state.h[:2], ["a", "b"]))
    with np.errstate(all="raise"):
        assert np.isnan(ufuncs.enthalpy([0, -1, np.nan, np.inf, 1e9], 1e5)).all()
    assert pickle.loads(pickle.dumps(ufuncs.enthalpy)) is ufuncs.enthalpy
    assert pickle.loads(pickle.dumps(np.add)) is np.add


def test_fluids_and_states_pickle_and_are_immutable():
    fluid = tk.fluid("R22", reference="IIR")
    assert pickle.loads(pickle.dumps(fluid)) == copy.deepcopy(fluid) == fluid != tk.fluid("R22")
    state = fluid.state(T=T, p=P)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(state)).cp, state.cp)
    for name in ("name", "T_max", "anything"):
        with pytest.raises(AttributeError, match="immutable"):
            setattr(fluid, name, 1)


@pytest.mark.parametrize(("name", "model"), [("ammonia", None), ("R508B", None), ("R116", None), ("R134a", None)])
@pytest.mark.parametrize(
    ("reference", "where", "h", "s"),
    [("IIR", {"T": 273.15}, 2e5, 1e3), ("ashrae", {"T": 233.15}, 0, 0), ("NBP", {"p": 101325.0}, 0, 0)],
)
def test_reference_states_shift_h_and_s_alone(name, model, reference, where, h, s):
    own, shifted = tk.fluid(name, model), tk.fluid(name, model, reference)
    assert shifted.props(("h", "s"), **where, Q=0.0) == pytest.approx((h, s), abs=1e-6)
    T = np.array([0.7, 0.9, 1.1]) * own.T_critical
    before, after, datum = own.state(T=T, p=1e6), shifted.state(T=T, p=1e6), own.state(**where, Q=0.0)
    np.testing.assert_allclose(after.h - h, before.h - datum.h, atol=1e-6)
    np.testing.assert_allclose(after.s - s, before.s - datum.s, atol=1e-8)
    np.testing.assert_allclose(shifted.props("T", h=after.h, s=after.s), T, rtol=1e-10)


def test_reference_state_equals_coolprops():
    CP.set_reference_state("R32", "NBP")
    expected = CP.PropsSI("H", "T", 300, "P", 1e6, "R32")
    CP.set_reference_state("R32", "DEF")
    assert tk.fluid("R32", reference="NBP").props("h", T=300, p=1e6) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("name", "reference"), [("R14", "IIR"), ("R113", "ASHRAE"), ("CO2", "NBP"), ("D2O", "IIR")])
def test_a_reference_state_that_does_not_exist(name, reference):
    with pytest.raises(ValueError, match=f"no {reference} reference state"):
        tk.fluid(name, reference=reference)


def test_thread_count(threads):
    threads(3)
    assert tk.get_num_threads() == 3
    with pytest.raises(ValueError, match="at least 1"):
        tk.set_num_threads(0)
