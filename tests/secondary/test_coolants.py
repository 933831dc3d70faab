"""Glycols, brines and oils, against CoolProp, the makers' tables and calculus."""

import pickle

import CoolProp.CoolProp as CP
import numba
import numpy as np
import pytest
from published import read

import thermo_kernels as tk
from thermo_kernels import Status, jit
from thermo_kernels._kernels.entries import linked_so_far

BRINE = tk.coolant("MEG", 0.3)
INFOS = tk.coolants()


def fractions(info):
    return np.linspace(info.fraction_min, info.fraction_max, 4).tolist() if info.basis else [None]


def every_coolant():
    return [tk.coolant(info.code, x) for info in INFOS for x in fractions(info)]


def test_every_reference_row():
    rows, misses = read("coolants"), []
    for row in rows:
        liquid = tk.coolant(row["fluid"], float(row["x"]) if row["x"] else None)
        inputs = {row[f"in{i}"]: float(row[f"val{i}"]) for i in "12" if row[f"in{i}"]}
        values = [liquid.T_freeze]
        if inputs:
            arrays = {name: [value] for name, value in inputs.items()}
            values = [liquid.props(row["prop"], **inputs), liquid.props(row["prop"], **arrays)[0]]
        misses += [(row, x) for x in values if not abs(x - float(row["value"])) <= float(row["tol"])]
    assert misses == []
    assert {row["fluid"] for row in rows} == {info.code for info in INFOS}
    assert len(INFOS) == 110


def test_all_agree_with_coolprop():
    keys = {"rho": "D", "cp": "C", "h": "H", "u": "U", "mu": "V", "k": "L", "drho/dT|p": "d(D)/d(T)|P"}
    for liquid in every_coolant():
        if liquid.T_min >= liquid.T_max:
            continue
        name = f"INCOMP::{liquid.code}" + (f"[{liquid.fraction!r}]" if liquid.basis else "")
        T = np.linspace(liquid.T_min + 1e-6, liquid.T_max - 1e-6, 5)
        lacks = {"Acetone": ("mu", "k"), "HFE": ("k",)}.get(liquid.code, ())
        for ours, theirs in keys.items():
            if ours not in lacks:
                expected = CP.PropsSI(theirs, "T", T, "P", 9e6, name)
                assert liquid.props(ours, T=T, p=9e6) == pytest.approx(expected, rel=1e-9, abs=1e-9), (name, ours)
        s, expected = liquid.props("s", T=T, p=9e6), CP.PropsSI("S", "T", T, "P", 9e6, name)
        assert np.diff(s) == pytest.approx(np.diff(expected), abs=1e-7), name  # for some, CoolProp's zero is off


@pytest.mark.parametrize("name", ["h", "s"])
def test_round_trips_over_each_whole_range(name):
    for liquid in every_coolant():
        T, p = np.linspace(liquid.T_min, liquid.T_max, 33)[:, None], np.array([1.0, 1e5, 2e6, liquid.p_max])
        state = liquid.state(T=T, p=p, errors="nan")
        is_liquid = state.status == Status.OK
        assert is_liquid[:, -1].all(), liquid
        assert set(state.status[~is_liquid]) <= {Status.BELOW_VAPOR_PRESSURE}
        back = liquid.props("T", p=p, **{name: getattr(state, name)})
        assert np.abs(back - T)[is_liquid].max() < 1e-9, liquid


def test_saturated_liquid_is_liquid_and_any_lower_pressure_boils():
    oil = tk.coolant("Therminol 66")
    T = np.linspace(345, oil.T_max, 20)
    p, h = oil.props(("p", "h"), T=T, Q=0.0)
    assert p == pytest.approx(CP.PropsSI("P", "T", T, "Q", 0, "INCOMP::T66"), rel=1e-12)
    assert oil.props("T", p=p, h=h) == pytest.approx(T, abs=1e-9)
    assert (oil.props("status", T=T, p=0.999 * p, errors="nan") == Status.BELOW_VAPOR_PRESSURE).all()
    assert (oil.props("status", p=p, h=h + 100, errors="nan")[:-1] == Status.BELOW_VAPOR_PRESSURE).all()


@pytest.mark.parametrize(
    ("liquid", "inputs", "status", "words"),
    [
        (BRINE, {"T": 255.0, "p": 1e5}, Status.SOLID, "frozen, below T_freeze = 258.574 K"),
        (BRINE, {"h": -1e6, "p": 1e5}, Status.SOLID, "frozen"),
        (BRINE, {"T": 5.0, "p": 1e5}, Status.SOLID, "kelvin"),
        (BRINE, {"s": 5e3, "p": 1e5}, Status.T_TOO_HIGH, "T_max = 373.15 K"),
        (BRINE, {"T": 300.0, "p": 2e7}, Status.P_TOO_HIGH, "p_max"),
        (BRINE, {"T": 300.0, "p": 0.0}, Status.INVALID_INPUT, "positive"),
        (BRINE, {"h": np.inf, "p": 1e5}, Status.INVALID_INPUT, "finite"),
        (BRINE, {"T": np.nan, "p": -1.0}, Status.MISSING_INPUT, "NaN"),
        (BRINE, {"T": 300.0, "Q": 0.0}, Status.NO_SATURATION, "not known"),
        (tk.coolant("T66"), {"T": 260.0, "p": 1e5}, Status.T_TOO_LOW, "T_min = 273.15 K"),
        (tk.coolant("T66"), {"T": 400.0, "Q": 0.5}, Status.BELOW_VAPOR_PRESSURE, "Q must be 0"),
        (tk.coolant("seawater", 0.035), {"T": 380.0, "p": 1e5}, Status.BELOW_VAPOR_PRESSURE, "vapour pressure is 12"),
    ],
)
def test_refusals_name_their_cause(liquid, inputs, status, words):
    with pytest.raises(tk.StateError, match=words) as caught:
        liquid.props("rho", **inputs)
    assert caught.value.status == status
    arrays = {name: [value] for name, value in inputs.items()}
    *values, statuses = liquid.props(("T", "p", "rho", "cp", "mu", "k", "kappa", "status"), **arrays, errors="nan")
    assert np.isnan(values).all()
    assert statuses == status


def test_derivatives_are_the_slopes():
    oil, T, p = tk.coolant("DowJ"), 500.0, 5e6
    state = oil.state(T=T, p=p)

    def slope(of, by, at, step):
        ends = [oil.props(of, **{by: getattr(state, by) + x, at: getattr(state, at)}) for x in (step, -step)]
        return (ends[0] - ends[1]) / (2 * step)

    for of, by, at, step in [("h", "T", "p", 0.01), ("s", "p", "T", 1e4), ("rho", "p", "h", 1e4), ("u", "p", "s", 1e4)]:
        assert state.derivative(of, by, at) == pytest.approx(slope(of, by, at, step), rel=1e-6)
    assert state.mu_JT == pytest.approx(slope("T", "p", "h", 1e4), rel=1e-6)
    assert state.beta == pytest.approx(slope("v", "T", "p", 0.01) / state.v, rel=1e-6)
    assert state.derivative("g", "p", "T") == pytest.approx(state.v, rel=1e-12)


def test_names():
    for name in ("MEG-30%", "meg 30 %", "INCOMP::MEG[0.3]", "Ethylene Glycol-30%", "EG[.3]"):
        assert tk.coolant(name) == BRINE
    assert (BRINE.name, BRINE.basis, BRINE.fraction) == ("MEG-30%", "mass", 0.3)
    assert tk.coolant("ethylene glycol", 0.3, basis="volume") == tk.coolant("AEG-30%")
    assert tk.coolant("Aspen Temper -30").code == "AS30"
    for info in INFOS:
        for name in (info.code, *info.aliases):
            assert tk.coolant(name, info.fraction_max, basis=info.basis).code == info.code


def test_one_fraction_gives_one_coolant_however_it_is_written():
    assert tk.coolant("MEG-0.7%") == tk.coolant("MEG", 0.007)
    assert {tk.coolant("MEG", x) for x in (0.1 + 0.2, np.float32(0.3), np.array(0.3))} == {BRINE}
    assert [tk.coolant("MPG", x).name for x in (-0.0, np.float32(0.6))] == ["MPG-0%", "MPG-60%"]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: tk.coolant("MEG"), ValueError, "0 to 60 % by mass"),
        (lambda: tk.coolant("MEG", 30), tk.StateError, "not a percentage"),
        (lambda: tk.coolant("MMG-25%"), tk.StateError, "0 to 21 %"),
        (lambda: tk.coolant("MEG", np.nan), tk.StateError, "not at nan"),
        (lambda: tk.coolant("MEG", [0.2, 0.3]), TypeError, "one number"),
        (lambda: tk.coolant("MEG-30%", 0.2), ValueError, "twice"),
        (lambda: tk.coolant("MEG-30"), tk.UnknownFluidError, "MEG-30%"),
        (lambda: tk.coolant("30% ethylene glycol"), tk.UnknownFluidError, "MEG-30%"),
        (lambda: tk.coolant("ethanol", 0.3), ValueError, "'aqueous ethanol'"),
        (lambda: tk.coolant("T66-50%"), ValueError, "takes no fraction"),
        (lambda: tk.coolant("MCA", 0.2, basis="volume"), ValueError, "is by mass"),
        (lambda: tk.coolant("etylene glycol", 0.3), tk.UnknownFluidError, "'ethylene glycol'"),
        (lambda: tk.fluid("MEG-30%"), tk.UnknownFluidError, "is a coolant"),
        (lambda: BRINE.props("T", p=1e5, rho=1040), TypeError, r"\(p, h\)"),
        (lambda: BRINE.state(T=280, p=1e5).a, tk.UnsupportedPropertyError, "has no a"),
        (lambda: BRINE.state(T=280, p=1e5).Z, tk.UnsupportedPropertyError, "has no Z"),
        (lambda: tk.coolant("HFE").props("Pr", T=280, p=1e5), tk.UnsupportedPropertyError, "has no Pr"),
    ],
)
def test_bad_calls(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_new_concentration_compiles_nothing():
    def use(liquid):
        return liquid.props(("rho", "mu"), T=[280.0], p=1e5), liquid.props("T", p=1e5, h=0.0)

    use(BRINE)
    linked = len(linked_so_far)
    use(tk.coolant("MPG", 0.123))
    assert len(linked_so_far) == linked


def test_no_value_depends_on_neighbours_or_on_the_other_outputs():
    h = np.random.default_rng(1).uniform(-2e5, 4e5, 1000)
    T, mu = BRINE.props(("T", "mu"), p=2e5, h=h, errors="nan")
    np.testing.assert_array_equal(T, BRINE.props("T", p=2e5, h=h[::-1], errors="nan")[::-1])
    np.testing.assert_array_equal(mu, BRINE.state(p=2e5, h=h, errors="nan").mu)


def test_labels_units_and_pickles():
    import dask.array
    import pandas
    import pint
    import xarray

    T, rho = np.array([270.0, 280.0]), CP.PropsSI("D", "T", [270.0, 280.0], "P", 2e5, "INCOMP::MEG-30%")
    assert BRINE.props("rho", T=pandas.Series(T, ["a", "b"]), p=2e5)["b"] == pytest.approx(rho[1])
    labelled = BRINE.props("rho", T=xarray.DataArray(T - 273.15, attrs={"units": "degC"}), p=2e5)
    assert (labelled.attrs["units"], labelled.values) == ("kg/m3", pytest.approx(rho))
    assert BRINE.props("rho", T=dask.array.from_array(T, 1), p=2e5).compute() == pytest.approx(rho)
    assert BRINE.props("rho", T=T, p=pint.get_application_registry()("2 bar")) == pytest.approx(rho)
    state = pickle.loads(pickle.dumps(BRINE.state(T=T, p=2e5)))
    assert (state.fluid, list(state.to_dataframe()["rho"])) == (BRINE, pytest.approx(rho))


def test_compiled_code():
    @numba.njit
    def conductivity(handle, p, h):
        return jit.derived(handle, jit.state_ph(handle, p, h)).k, jit.state_Tv(handle, 300.0, 1e-3).status

    k, status = conductivity(pickle.loads(pickle.dumps(BRINE.handle)), 2e5, 1e4)
    assert k == pytest.approx(CP.PropsSI("L", "P", 2e5, "H", 1e4, "INCOMP::MEG-30%"), rel=1e-12)
    assert status == Status.UNDERDETERMINED
