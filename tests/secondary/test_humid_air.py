"""Humid air, against ASHRAE's and IAPWS's tables, CoolProp and its own inverses."""

import itertools
import pickle

import CoolProp.CoolProp as CP
import numba
import numpy as np
import pytest
from published import read

import thermo_kernels as tk
from thermo_kernels import Status, humid_air, jit
from thermo_kernels._api.substance import engine_of
from thermo_kernels._humid_air import functions_of_T as of_T
from thermo_kernels._runtime.linked_humid_air import INPUTS, OUTPUTS

ATM, T_TRIPLE = 101325.0, 273.16
KEYS = {"R": "RH", "B": "T_wb", "D": "T_dew", "H": "h", "S": "s", "V": "v", "U": "u", "C": "cp", "CV": "cv", "Y": "x_w"}
KEYS |= {"P_w": "p_w", "speed_of_sound": "a", "isentropic_exponent": "gamma_s", "T": "T", "W": "W", "Z": "Z"}
WATER, CALORIC = ("W", "x_w", "p_w", "T_dew"), ("T_wb", "h", "s", "v")
PAIRS = [*itertools.product(["T"], ["RH", *WATER, *CALORIC]), *itertools.product(WATER, ["RH", *CALORIC])]
PAIRS += itertools.product(["RH"], CALORIC)


def part_of_the_model(name, T, p):
    air, water = (engine_of(tk.fluid(name)).model for name in ("air", "water"))
    T, jet, is_ice = np.array(T), of_T.temperature_jet(np.array(T)), T <= T_TRIPLE
    virials = *of_T.pure_virials(air, jet), *of_T.pure_virials(water, jet), *of_T.cross_virials(jet)
    if found := dict(zip(("Baa", "Caaa", "Bww", "Cwww", "Baw", "Caaw", "Caww"), virials, strict=True)).get(name):
        return found.value
    if name == "beta_H":
        return of_T.air_solubility(T)
    if name in ("p_ws", "f"):
        p_ws = of_T.sublimation_pressure(T) if is_ice else of_T.vapor_pressure(T)
        return p_ws if name == "p_ws" else humid_air.props("p_w", T=float(T), p=p, RH=1.0) / p_ws
    return (of_T.ice(T, p) if is_ice else of_T.liquid(water, T, p))[("v_ice", "h_ice", "kappa").index(name)]


def test_every_reference_row():
    """The rows of M and K hold for CoolProp's own rule, so the stand-in's tests take them."""
    misses = []
    for row in (row for row in read("humid-air") if row["prop"] not in ("M", "K")):
        key, p = row["prop"], float(row["p"] or "nan")
        if row["in2"]:
            inputs = {KEYS[row[f"in{i}"]]: float(row[f"val{i}"]) for i in "12"}
            names = KEYS[key.removesuffix("ha")], "W"
            results = humid_air.props(names, p=p, **inputs), np.ravel(humid_air.props(names, p=[p], **inputs))
            values = [value / (1 + W * key.endswith("ha")) for value, W in results]
        else:
            values = [part_of_the_model(key, float(row["val1"]), p)]
        misses += [(row, x) for x in values if not abs(x - float(row["value"])) <= float(row["tol"])]
    assert misses == []


@pytest.fixture(scope="module")
def everywhere():
    """States over the whole range, with dry and saturated air and each edge among them."""
    rng, n = np.random.default_rng(3), 6000
    T, p, RH = rng.uniform(130, 623.15, n), np.exp(rng.uniform(np.log(10), np.log(1e7), n)), rng.uniform(0, 1, n)
    T[::2], p[::4] = rng.uniform(250, 380, n // 2), rng.uniform(5e4, 2e5, n // 4)
    T[::7], p[::11] = rng.choice([130, 173.15, T_TRIPLE, 623.15], T[::7].size), rng.choice([10, 1e6, 1e7], p[::11].size)
    RH[::5], RH[::13] = 1.0, 0.0
    T = np.where(p > 1e6, T.clip(173.15), T)
    W = np.where(rng.random(n) < 0.3, 10.0, rng.uniform(0, 10, n))
    x = humid_air.props("x_w", T=T, p=p, RH=RH, errors="nan")
    x = np.where(np.isnan(x), W / (W + 0.621945), x)
    state = humid_air.state(T=T, p=p, x_w=x, errors="nan")
    assert (state.status == Status.OK).mean() > 0.99
    return {name: getattr(state, name)[state.status == Status.OK] for name in INPUTS}


@pytest.mark.parametrize("pair", PAIRS)
def test_round_trips_over_the_whole_range(everywhere, pair):
    T, x, T_dew = everywhere["T"], everywhere["x_w"], everywhere["T_dew"]
    assert np.isfinite(everywhere["T_wb"]).all()
    assert np.isfinite(T_dew[x > 1e-7]).all()
    fixes_a_state = np.isfinite(T_dew) if "T_dew" in pair else np.full(T.shape, True)
    if "RH" in pair and not set(pair).isdisjoint(WATER):
        fixes_a_state &= x > 0
    inputs = {name: everywhere[name][fixes_a_state] for name in ("p", *pair)}
    found_T, found_x = humid_air.props(("T", "x_w"), **inputs)
    T, x = T[fixes_a_state], x[fixes_a_state]
    # Just below the triple point, saturation over ice has a twin over liquid, which is the one that comes back.
    has_twin = ("RH" in pair) & (T < T_TRIPLE) & (T > T_TRIPLE - 0.2)
    assert np.abs(found_T - T)[~has_twin].max() < 1e-6
    assert np.all((np.abs(found_x - x) < 1e-8 * x + 1e-12)[~has_twin])


def test_agrees_with_coolprop_near_one_atmosphere():
    rng = np.random.default_rng(4)
    T, p, RH = rng.uniform(215, 340, 60), rng.uniform(5e4, 2e5, 60), rng.uniform(0.05, 0.99, 60)
    state = humid_air.state(T=T, p=p, RH=RH)
    for key, name in KEYS.items():
        expected, is_clear = CP.HAPropsSI(key, "T", T, "P", p, "R", RH), np.abs(state.T_wb - T_TRIPLE) > 1.5
        tolerance = {"T_wb": 1e-4, "T_dew": 1e-2, "h": 1e-2, "u": 1e-2, "s": 1e-4}.get(name, 0)
        assert getattr(state, name)[is_clear] == pytest.approx(expected[is_clear], rel=1e-7, abs=tolerance), name
    assert state.rho == pytest.approx(1 / CP.HAPropsSI("Vha", "T", T, "P", p, "R", RH), rel=1e-9)


def test_of_two_wet_bulbs_the_liquid_one_is_given_and_both_are_accepted():
    T = np.linspace(281, 285, 401)
    T_wb = humid_air.props("T_wb", T=T, p=ATM, W=0.0)
    assert T[T_wb >= T_TRIPLE].min() == pytest.approx(282.59, abs=0.011)  # the ice bulb goes on to 283.83 K
    assert np.all(np.diff(T_wb) > 0)
    W = humid_air.props("W", T=281.0, p=ATM, T_wb=np.linspace(272.5, 274, 50))
    assert np.all(W > 0)
    W_of_ice = humid_air.props("W", T=281.0, p=ATM, T_wb=273.0)
    assert T_TRIPLE < humid_air.props("T_wb", T=281.0, p=ATM, W=W_of_ice) < 273.8


@pytest.mark.parametrize(
    ("T", "p", "x"), [(293.15, ATM, 0.02), (353.15, ATM, 0.45), (573.15, ATM, 0.9), (200, 5e6, 1e-12)]
)
def test_transport_takes_the_vapour_at_its_own_temperature(T, p, x):
    mu, k = ([CP.PropsSI(key, "T", T, "P", p, "Air")] for key in "VL")
    for values, key in ((mu, "V"), (k, "L")):
        values.append(CP.PropsSI(key, "T", T, "P", x * p, "Water") if T > T_TRIPLE else 1.0)
    shares, M = (1 - x, x), (28.96546, 18.015268)
    phi = [
        [(1 + (mu[i] / mu[j]) ** 0.5 * (M[j] / M[i]) ** 0.25) ** 2 / (8 * (1 + M[i] / M[j])) ** 0.5 for j in (0, 1)]
        for i in (0, 1)
    ]
    weights, state = np.array(shares) / (np.array(phi) @ shares), humid_air.state(T=T, p=p, x_w=x)
    assert (state.mu, state.k) == pytest.approx((weights @ mu, weights @ k), rel=5e-4)
    assert state.Pr == pytest.approx(state.mu / state.k * CP.HAPropsSI("Cha", "T", T, "P", p, "Y", x), rel=1e-5)


@pytest.mark.parametrize(
    ("inputs", "status", "words"),
    [
        ({"T": 293.15, "W": 0.02}, Status.SUPERSATURATED, "saturated air has W = 0.01476"),
        ({"T": 293.15, "T_dew": 294.0}, Status.SUPERSATURATED, "fog"),
        ({"T": 293.15, "T_wb": 293.2}, Status.SUPERSATURATED, "fog"),
        ({"T": 293.15, "h": 7e4}, Status.SUPERSATURATED, "fog"),
        ({"h": 70.8e3, "W": 0.02}, Status.SUPERSATURATED, "fog"),
        ({"h": 0.0, "W": 5.0}, Status.SUPERSATURATED, "fog"),
        ({"T": 293.15, "RH": 50.0}, Status.SUPERSATURATED, "not a percentage"),
        ({"T": 293.15, "h": 1e4}, Status.COMPOSITION_OUT_OF_RANGE, "W from 0 to 10"),
        ({"T": 400.0, "RH": 0.9}, Status.COMPOSITION_OUT_OF_RANGE, "W from 0 to 10"),
        ({"T": 400.0, "T_wb": 380.0}, Status.COMPOSITION_OUT_OF_RANGE, "W from 0 to 10"),
        ({"T": 25.0, "RH": 0.5}, Status.T_TOO_LOW, "kelvin"),
        ({"T": 160.0, "W": 0.0, "p": 2e6}, Status.T_TOO_LOW, "173.15 K"),
        ({"h": -1e6, "W": 0.0}, Status.T_TOO_LOW, "130 K"),
        ({"h": 1e7, "W": 0.01}, Status.T_TOO_HIGH, "623.15 K"),
        ({"RH": 0.0, "W": 0.01}, Status.T_TOO_HIGH, "623.15 K"),
        ({"RH": 0.0, "W": 0.0}, Status.UNDERDETERMINED, "every temperature"),
        ({"T": 300.0, "W": -1e-3}, Status.INVALID_INPUT, "not negative"),
        ({"s": np.inf, "RH": 0.5}, Status.INVALID_INPUT, "finite"),
        ({"T": 300.0, "RH": 0.5, "p": 1.013}, Status.P_TOO_LOW, "pascal"),
        ({"T": 300.0, "RH": 0.5, "p": 1013.0}, Status.COMPOSITION_OUT_OF_RANGE, "not hPa"),
        ({"h": 50.0, "W": 0.01}, Status.SUPERSATURATED, "not kJ/kg"),
        ({"T": 300.0, "RH": 0.5, "p": 2e7}, Status.P_TOO_HIGH, "1e\\+07 Pa"),
        ({"T": 1.0, "RH": np.nan}, Status.MISSING_INPUT, "NaN"),
    ],
)
def test_refusals_name_their_cause(inputs, status, words):
    inputs = {"p": ATM} | inputs
    for _ in range(3):  # a repeated call takes the shortcut
        with pytest.raises(tk.StateError, match=words) as caught:
            humid_air.props("rho", **inputs)
        assert caught.value.status == status
    *values, phase, statuses = humid_air.props(OUTPUTS, errors="nan", **{name: [x] for name, x in inputs.items()})
    assert np.isnan(values).all()
    assert (phase, statuses) == (tk.Phase.UNKNOWN, status)


def test_bad_calls_and_warnings():
    for inputs, words in [
        ({"T": 300, "RH": 0.5}, "takes p"),
        ({"p": ATM, "h": 5e4, "T_wb": 290}, "coincide"),
        ({"p": ATM, "W": 0.01, "T_dew": 280}, "say the same"),
    ]:
        with pytest.raises(TypeError, match=words):
            humid_air.props("v", **inputs)
    with pytest.raises(ValueError, match="did you mean 'T_wb'"):
        humid_air.props("Twb", T=300, p=ATM, RH=0.5)
    with pytest.raises(tk.StateError, match="has no T_dew"):
        humid_air.props("T_dew", T=300, p=ATM, W=0)
    p = np.array([ATM, 9e4])
    with pytest.warns(tk.StateWarning, match=r"1 of 2 states.*\[1\].*p = 90000 Pa"):
        humid_air.props("h", T=300, p=p, W=[0.01, 0.1], out=p)


def test_every_way_of_calling_gives_the_same(everywhere, threads):
    inputs = {name: np.tile(everywhere[name], 4) for name in ("p", "h", "W")}
    threads(1)
    whole = dict(zip(OUTPUTS, humid_air.props(OUTPUTS, **inputs), strict=True))
    threads(3)
    state = humid_air.state(**{name: values[::-1] for name, values in inputs.items()})
    for name in OUTPUTS:
        np.testing.assert_array_equal(getattr(state, name)[::-1], whole[name], name)
    for i in range(0, 400, 20):
        few, one = ({name: values[part] for name, values in inputs.items()} for part in (slice(i, i + 5), i))
        np.testing.assert_array_equal(
            humid_air.props(("T", "T_wb"), **few), (whole["T"][i:][:5], whole["T_wb"][i:][:5])
        )
        assert humid_air.state(**one).T_wb == pytest.approx(whole["T_wb"][i], abs=1e-9)


def test_labels_units_and_pickles():
    import dask.array
    import pandas
    import pint
    import xarray

    T, units = np.array([290.0, 300.0]), pint.get_application_registry()
    W = pytest.approx(CP.HAPropsSI("W", "T", T, "P", ATM, "R", 0.5), rel=1e-9)
    assert humid_air.props("W", T=pandas.Series(T, ["a", "b"]), p=ATM, RH=0.5)[["a", "b"]].values == W
    labelled = humid_air.props("W", T=xarray.DataArray(T), p=ATM, RH=xarray.DataArray(50.0, attrs={"units": "%"}))
    assert (labelled.attrs["units"], labelled.values) == ("kg/kg", W)
    assert humid_air.props("W", T=dask.array.from_array(T, 1), p=ATM, RH=0.5).compute() == W
    assert humid_air.props("W", T=units.Quantity(T - 273.15, "degC"), p=units("1 atm"), RH=units("50 %")) == W
    assert humid_air.props("W", T=300.0, p=ATM, W=units("10 g/kg")) == pytest.approx(0.01)
    state = pickle.loads(pickle.dumps(humid_air.state(T=pandas.Series(T), p=ATM, RH=0.5)))
    assert state.to_dataframe()["W"].values == W
    assert list(humid_air.state(T=np.ma.MaskedArray(T, [0, 1]), p=ATM, RH=0.5).T_wb.mask) == [False, True]


def test_pressure_at_altitude():
    # ASHRAE Handbook, Fundamentals (2017), chapter 1, table 1
    assert humid_air.pressure_at_altitude([0, 1000, 5000]) == pytest.approx([101325, 89875, 54020], abs=0.6)
    with pytest.raises(ValueError, match="11,000 m"):
        humid_air.pressure_at_altitude(2e4)


def test_an_altitude_may_be_what_any_input_may_be():
    import xarray

    p = humid_air.pressure_at_altitude(xarray.DataArray(np.float32([1.0]), name="z", attrs={"units": "km"}))
    assert (p.name, p.attrs["units"], p.dtype, p.item()) == ("p", "Pa", np.float64, pytest.approx(89875, abs=0.6))
    np.testing.assert_equal(humid_air.pressure_at_altitude([0, None]), [ATM, np.nan])
    assert humid_air.pressure_at_altitude(np.ma.MaskedArray([0, 1e9], [0, 1])).tolist() == [ATM, None]


def test_compiled_code():
    @numba.njit
    def outlet(air, h, W):
        return jit.humid_air_props(air, ("T", "status"), W=W, h=h, p=101325), jit.humid_air_props(
            air, "v", T=300.0, p=ATM, RH=0.5
        )

    (T, status), v = outlet(pickle.loads(pickle.dumps(humid_air.handle)), 5e4, 0.01)
    assert (T, status) == (pytest.approx(CP.HAPropsSI("T", "H", 5e4, "W", 0.01, "P", ATM), abs=1e-6), Status.OK)
    assert v == pytest.approx(CP.HAPropsSI("V", "T", 300, "R", 0.5, "P", ATM), rel=1e-9)
    for function in (outlet, outlet.py_func):
        np.testing.assert_equal(function(humid_air.handle, 5e4, 0.03)[0], (np.nan, Status.SUPERSATURATED))
