"""The CO2-O2-Kr-Xe model against its report, its measurements and its own balances."""

import pickle

import numpy as np
import pytest
from published import read

import thermo_kernels as tk
from benchmarks.cases.co2_o2 import in_numpy
from thermo_kernels import co2_o2

ATM = 101325.0


def computed(row):
    inputs, prop = {row["in1"]: float(row["val1"]), row["in2"]: float(row["val2"])}, row["prop"]
    if "_gas_" in prop:
        name, gas = prop.split("_gas_")
        return getattr(co2_o2.gas(gas, **inputs), name)
    if prop.startswith(("rho_", "mu_", "std_")):
        return getattr(co2_o2.saturated_co2(inputs["T"]), prop)
    return getattr(co2_o2.equilibrium(**inputs), "h_liquid_tabulated" if prop == "h_liquid" else prop)


@pytest.mark.parametrize(("name", "count"), [("glass1976", 489), ("glass1976-measured", 114)])
def test_every_reference_row(name, count):
    rows = read(name)
    assert len(rows) == count
    assert [row for row in rows if not abs(computed(row) - float(row["value"])) <= float(row["tol"])] == []


def test_the_corrected_liquid_enthalpy_keeps_the_reports_reference_state():
    """Both CO2 and dissolved O2 are zero at 233.2 K; the tabulated form has O2 at -900.36 Btu/lbmol."""
    cold = co2_o2.equilibrium(T=233.2, p=40 * ATM)
    assert cold.h_liquid / cold.x == pytest.approx(0, abs=1e-3)
    assert cold.h_liquid_tabulated / cold.x == pytest.approx(-900.36 * 2.326, abs=0.02)
    assert co2_o2.equilibrium(T=253.2, p=30 * ATM).h_liquid == pytest.approx(1707.96, abs=0.005)


def whole_range():
    T = np.linspace(218.15, 273.2, 60)[:, None]
    boiling = co2_o2.equilibrium(T=T, x=0).p
    return co2_o2.equilibrium(T=T, p=boiling + np.r_[0, 1e-9, np.linspace(0.01, 1, 50)] * (60 * ATM - boiling))


@pytest.mark.parametrize("pair", ["Tx", "Ty", "px", "py"])
def test_inverses_round_trip(pair):
    state = whole_range()
    back = co2_o2.equilibrium(**{name: getattr(state, name) for name in pair})
    np.testing.assert_allclose([back.T, back.p], [state.T, state.p], rtol=1e-10)
    assert min(back.x.min(), back.y.min(), state.x.min()) == 0


def test_equals_the_formulas_in_numpy():
    state = whole_range()
    for name, expected in in_numpy(state.T, state.p).items():
        np.testing.assert_allclose(getattr(state, name), expected, rtol=1e-11, atol=1e-9 if name[0] == "h" else 1e-13)


@pytest.mark.parametrize(
    ("inputs", "status"),
    [
        ({"T": 253.2, "p": 15 * ATM}, "BELOW_VAPOR_PRESSURE"),
        ({"T": 253.2, "p": 61 * ATM}, "P_TOO_HIGH"),
        ({"T": 253.2, "p": -1.0}, "INVALID_INPUT"),
        ({"T": 218.0, "p": 30 * ATM}, "T_TOO_LOW"),
        ({"T": 274.0, "p": 50 * ATM}, "T_TOO_HIGH"),
        ({"T": 274.0, "x": 0.01}, "T_TOO_HIGH"),
        ({"T": 233.2, "y": 0.73}, "P_TOO_HIGH"),
        ({"T": 233.2, "x": -0.01}, "COMPOSITION_OUT_OF_RANGE"),
        ({"p": 10 * ATM, "x": 0.1}, "T_TOO_LOW"),
        ({"p": 50 * ATM, "y": 0.0}, "T_TOO_HIGH"),
        ({"p": 5 * ATM, "y": 0.0}, "BELOW_VAPOR_PRESSURE"),
        ({"p": np.inf, "y": 0.1}, "INVALID_INPUT"),
    ],
    ids=str,
)
def test_outside_the_range(inputs, status):
    with pytest.raises(tk.StateError, match="CO2-O2") as caught:
        co2_o2.equilibrium(**inputs)
    assert caught.value.status.name == status
    with pytest.warns(tk.StateWarning, match=f"1 of 2 .*{status}"):
        state = co2_o2.equilibrium(**{name: [value, np.nan] for name, value in inputs.items()})
    assert np.isnan([value for name, value in vars(state).items() if name != "status"]).all()


def test_conventions():
    state = pickle.loads(pickle.dumps(co2_o2.equilibrium(T=250, p=3_000_000)))
    assert (type(state.x), state.status) == (float, tk.Status.OK)
    masked = co2_o2.equilibrium(T=np.ma.array([250, 0], mask=[0, 1]), p=[[3e6], [4e6]])
    assert masked.y.mask.tolist() == [[False, True]] * 2
    assert masked.y[0, 0] == state.y
    warm = co2_o2.equilibrium(T=280.0, x=0)
    assert np.isnan([warm.K_O2, warm.h_vapor]).all()
    assert warm.K_Kr * warm.p == pytest.approx(warm.H_Kr)
    with pytest.raises(TypeError, match=r"got \(x, y\)"):
        co2_o2.equilibrium(x=0.01, y=0.2)
    with pytest.raises(tk.StateError, match=r"233\.2 K"):
        co2_o2.saturated_co2(230.0)
    with pytest.raises(ValueError, match="choose from"):
        co2_o2.gas("Kr", T=300, p=1e5)


def test_flash_balances():
    z, state = np.linspace(0, 1, 101), co2_o2.equilibrium(T=253.2, p=30 * ATM)
    split = co2_o2.flash(T=253.2, p=30 * ATM, z=z)
    V, both = split.vapor_fraction, (z > state.x) & (z < state.y)
    assert set(V[z <= state.x]) == {0}
    assert set(V[z >= state.y]) == {1}
    np.testing.assert_allclose(np.nan_to_num((1 - V) * split.x) + np.nan_to_num(V * split.y), z, atol=1e-15)
    np.testing.assert_allclose(split.h[both], ((1 - V) * state.h_liquid + V * state.h_vapor)[both], rtol=1e-13)
    for liquid, vapor, K in (
        (split.Kr_in_liquid, split.Kr_in_vapor, state.K_Kr),
        (split.Xe_in_liquid, split.Xe_in_vapor, state.K_Xe),
    ):
        np.testing.assert_allclose(liquid + vapor, 1, rtol=1e-14)
        np.testing.assert_allclose(vapor * (1 - V), K * liquid * V, atol=1e-14)


def test_gas_density_satisfies_the_printed_equation_at_its_densest():
    T, P = 293.15, 35.0
    v = 44.01 / co2_o2.gas("co2", T=T, p=P * ATM).rho
    right = 0.08205 * T * (1 - 6.6e5 / (v * T**3)) * (v + 0.10476 * (1 - 0.07235 / v)) - 5.0065 * (1 - 0.07132 / v)
    assert P * v * v == pytest.approx(right, rel=1e-13)
