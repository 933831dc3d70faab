"""Cycles by pressures, a blend's temperatures, the internal heat exchanger and the size of a plant."""

import pickle

import numpy as np
import pint
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

import thermo_kernels as tk
from thermo_kernels.cycles import rankine, vapor_compression

BASE = {"T_evap": 260.0, "T_cond": 310.0}


def by_hand(name, p_low, p_high, superheat=5.0, subcooling=3.0, eta_s=0.7, eta_ihx=0.0, T_out=None):
    """h of the six states, and v at the compressor's inlet."""
    T6 = PropsSI("T", "P", p_low, "Q", 1, name) + superheat
    T3 = T_out or PropsSI("T", "P", p_high, "Q", 0, name) - subcooling
    h6 = PropsSI("H", "T", T6, "P|gas", p_low, name)
    h3 = PropsSI("H", "T", T3, "P" if T_out else "P|liquid", p_high, name)
    h1, s1, rho1 = (PropsSI(key, "T", T6 + eta_ihx * (T3 - T6), "P|gas", p_low, name) for key in "HSD")
    h2 = h1 + (PropsSI("H", "S", s1, "P" if T_out else "P|gas", p_high, name) - h1) / eta_s
    return np.array([h1, h2, h3, h3 - (h1 - h6), h3 - (h1 - h6), h6]), 1 / rho1


@pytest.mark.parametrize(
    ("name", "p_low", "high_side"),
    [
        ("R134a", 2e5, {"p_cond": 1.1e6, "subcooling": 3.0}),
        ("CO2", 3e6, {"p_high": 9e6, "T_out": 308.0}),
    ],
)
def test_pressures_exchanger_and_capacity_against_coolprop(name, p_low, high_side):
    eta_ihx, p_high = [0.0, 0.6, 1.0], high_side.get("p_cond") or high_side["p_high"]
    cycle = vapor_compression(
        name, p_evap=p_low, **high_side, superheat=5, eta_s=0.7, eta_ihx=eta_ihx, capacity=1e4, eta_v=0.8
    )
    for i, eta in enumerate(eta_ihx):
        h, v1 = by_hand(name, p_low, p_high, eta_ihx=eta, T_out=high_side.get("T_out"))
        work, heat_in, heat_out = h[1] - h[0], h[5] - h[4], h[1] - h[2]
        flow = 1e4 / heat_in
        expected = {"cop": heat_in / work, "cop_heating": heat_out / work, "heat_ihx": h[0] - h[5], "mass_flow": flow}
        expected |= {"power": flow * work, "heating_capacity": flow * heat_out, "swept_volume": flow * v1 / 0.8}
        expected |= {"pressure_ratio": p_high / p_low, "volumetric_capacity": heat_in / v1, "capacity": 1e4}
        assert {key: getattr(cycle, key)[i] for key in expected} == pytest.approx(expected, rel=1e-7)
        assert [state.h[i] for state in cycle.states] == pytest.approx(h, rel=1e-7)
    assert (cycle.evap_point, cycle.cond_point) == (None, None)


@pytest.mark.parametrize(
    ("evap_point", "cond_point", "eta_ihx"),
    [("dew", "dew", None), ("bubble", "bubble", None), ("mean", "mean", None), ("mean", "dew", 0.6)],
)
def test_a_blends_temperatures_against_coolprop(evap_point, cond_point, eta_ihx):
    points = {"evap_point": evap_point, "cond_point": cond_point}
    cycle = vapor_compression("R407C", **BASE, **points, superheat=5, subcooling=3, eta_s=0.7, eta_ihx=eta_ihx)
    name, p_low, p_high = "R407C.mix", cycle.states[0].p, cycle.states[1].p
    h, _ = by_hand(name, p_low, p_high, eta_ihx=eta_ihx or 0.0)
    Q_inlet = brentq(lambda Q: PropsSI("H", "P", p_low, "Q", Q, name) - h[4], 0, 1, xtol=1e-6)
    dew, bubble, inlet = (PropsSI("T", "P", p_low, "Q", Q, name) for Q in (1, 0, Q_inlet))
    evaporator = {"dew": dew, "bubble": bubble, "mean": (inlet + dew) / 2}
    dew, bubble = (PropsSI("T", "P", p_high, "Q", Q, name) for Q in (1, 0))
    condenser = {"dew": dew, "bubble": bubble, "mean": (bubble + dew) / 2}
    assert (evaporator[evap_point], condenser[cond_point]) == pytest.approx((260, 310), abs=1e-3)
    assert (cycle.T_evap_mean, cycle.T_cond_mean) == pytest.approx((evaporator["mean"], condenser["mean"]), abs=1e-3)
    assert cycle.cop == pytest.approx((h[5] - h[4]) / (h[1] - h[0]), rel=1e-5)
    assert (cycle.evap_point, cycle.cond_point) == (evap_point, cond_point)


@pytest.mark.parametrize("name", ["R134a", "R407C", "R508B"])
@pytest.mark.parametrize("eta_ihx", [None, 0.5])
def test_mean_temperatures_in_a_sweep_with_bad_designs(name, eta_ihx):
    T_critical = tk.fluid(name).T_critical
    T_evap = np.ma.array([0.7 * T_critical, 0.75 * T_critical, np.nan, 20.0, 200.0], mask=[0, 0, 0, 0, 1])
    T_cond = np.array([[0.85], [0.95], [1.1]]) * T_critical
    design = {"evap_point": "mean", "cond_point": "mean", "eta_ihx": eta_ihx, "errors": "nan"}
    cycle = vapor_compression(name, T_evap=T_evap, T_cond=T_cond, **design)
    assert np.count_nonzero(cycle.status == 0) == 4 and cycle.T_evap_mean.mask[:, 4].all()
    assert cycle.status[0, 2:4].tolist() == [tk.Status.MISSING_INPUT, tk.Status.T_TOO_LOW]
    assert np.isnan(cycle.cop[2, :4]).all() and np.isnan(cycle.pressure_ratio[:, 2:4]).all()
    assert abs(cycle.T_evap_mean - T_evap)[:2, :2].max() < 1e-6 > abs(cycle.T_cond_mean - T_cond)[:2, :2].max()
    one = vapor_compression(name, T_evap=T_evap[1], T_cond=T_cond[0, 0], **design)
    assert one.cop == pytest.approx(cycle.cop[0, 1], rel=1e-9)


@pytest.mark.parametrize("name", ["R134a", "R22", "R407C", "R508B"])
def test_pressures_and_an_idle_exchanger_give_the_same_cycle(name):
    T_critical, offset = tk.fluid(name).T_critical, np.array([0, 1e-13, 1e-7, 4])
    ends = {"superheat": offset, "subcooling": offset[:, None]}
    plain = vapor_compression(name, T_evap=0.7 * T_critical, T_cond=0.85 * T_critical, **ends)
    same = vapor_compression(name, p_evap=plain.states[0].p, p_cond=plain.states[1].p, **ends, eta_ihx=0.0)
    np.testing.assert_allclose(same.cop, plain.cop, rtol=1e-8)
    assert (len(plain.states), plain.heat_ihx, plain.power, len(same.states)) == (4, None, None, 6)


def test_each_size_gives_the_others():
    sizes = ("capacity", "heating_capacity", "power", "mass_flow", "swept_volume")
    first = vapor_compression("R134a", **BASE, capacity=[1e3, 5e4], eta_v=0.8)
    for given in sizes:
        again = vapor_compression("R134a", **BASE, **{given: getattr(first, given)}, eta_v=0.8)
        np.testing.assert_allclose([getattr(again, x) for x in sizes], [getattr(first, x) for x in sizes], rtol=1e-14)
        assert not np.shares_memory(getattr(again, given), getattr(first, given))
    assert pickle.loads(pickle.dumps(first)).power.tolist() == first.power.tolist()
    Q = pint.UnitRegistry().Quantity
    typed = vapor_compression("R134a", p_evap=Q(2, "bar"), p_cond=Q(1, "MPa"), swept_volume=Q(36, "m**3/hour"))
    assert (typed.pressure_ratio, typed.swept_volume) == pytest.approx((5, 0.01))


def test_rankine_by_its_condensers_pressure():
    plant = rankine("water", p_high=8e6, T_high=750, p_cond=1e4)
    (h1, s1), (h3, s3) = (PropsSI(["H", "S"], *x, "water") for x in (("P", 1e4, "Q", 0), ("P", 8e6, "T", 750)))
    h2, h4 = PropsSI("H", "P", 8e6, "S", s1, "water"), PropsSI("H", "P", 1e4, "S", s3, "water")
    assert (plant.efficiency, plant.pressure_ratio) == pytest.approx((1 - (h4 - h1) / (h3 - h2), 800), rel=1e-7)
    blend = rankine("R407C", p_high=3e6, T_high=380, T_cond=300, cond_point="dew")
    assert blend.states[0].p == pytest.approx(PropsSI("P", "T", 300, "Q", 1, "R407C.mix"), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "design", "status", "words"),
    [
        ("R134a", {"p_evap": 5e5, "p_cond": 4e5}, "IMPOSSIBLE_DESIGN", "p_cond must be above"),
        ("R134a", {"p_evap": 15e5, "T_cond": 310}, "IMPOSSIBLE_DESIGN", "condensing pressure must be above"),
        (
            "R407C",
            {"T_evap": 280, "T_cond": 282, "evap_point": "bubble", "cond_point": "dew"},
            "IMPOSSIBLE_DESIGN",
            "must be above the evap",
        ),
        ("CO2", {"p_evap": 3e6, "p_cond": 9e6}, "NO_SATURATION", "p_high and T_out in place of p_cond"),
        ("CO2", {"p_evap": 8e6, "p_high": 9e6, "T_out": 310}, "NO_SATURATION", "Lower p_evap"),
        ("R134a", {"p_evap": -1.0, "p_cond": 9e5}, "INVALID_INPUT", "at the evaporator"),
        ("R134a", BASE | {"eta_ihx": 60}, "INVALID_INPUT", "between 0 and 1"),
        ("R134a", BASE | {"eta_ihx": 0.5, "superheat": 60}, "IMPOSSIBLE_DESIGN", "warmer than the liquid"),
        ("CO2", {"T_evap": 300, "p_high": 2e7, "T_out": 305, "eta_ihx": 1}, "IMPOSSIBLE_DESIGN", "Lower eta_ihx"),
        ("R134a", BASE | {"capacity": -1}, "INVALID_INPUT", "capacity must be"),
        ("R134a", BASE | {"mass_flow": 1, "eta_v": 0}, "INVALID_INPUT", "eta_v must be"),
    ],
)
def test_bad_designs(name, design, status, words):
    with pytest.raises(tk.StateError, match=words) as raised:
        vapor_compression(name, **design)
    assert raised.value.status == vapor_compression(name, **design, errors="nan").status == tk.Status[status]


@pytest.mark.parametrize(
    ("design", "error", "words"),
    [
        (BASE | {"p_evap": 1e5}, TypeError, "either T_evap or p_evap"),
        (BASE | {"p_cond": 1e6}, TypeError, "either T_cond or p_cond"),
        (BASE | {"capacity": 1, "power": 1}, TypeError, "only one of capacity and power"),
        (BASE | {"eta_v": 0.8}, TypeError, "eta_v only changes"),
        (BASE | {"evap_point": "middle"}, ValueError, "'dew', 'bubble' or 'mean'"),
        ({"p_evap": 1e5, "T_cond": 310, "evap_point": "dew"}, TypeError, "leave it out"),
    ],
)
def test_arguments_that_do_not_go_together(design, error, words):
    with pytest.raises(error, match=words):
        vapor_compression("R134a", **design)
