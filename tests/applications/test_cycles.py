"""Cycles against the same cycles computed with CoolProp, and against the two laws."""

import numba
import numpy as np
import pint
import pytest
from CoolProp.CoolProp import PropsSI

import thermo_kernels as tk
from benchmarks.cases.cycles import designs, with_coolprop
from thermo_kernels import jit
from thermo_kernels.cycles import rankine, vapor_compression

BASE = {"T_evap": 260.0, "T_cond": 310.0}
STEAM = {"p_high": 8e6, "T_high": 750.0, "T_cond": 310.0}


@pytest.mark.parametrize("name", ["R134a", "ammonia", "propane"])
def test_vapor_compression_against_coolprop(name):
    cycle = vapor_compression(tk.fluid(name, "helmholtz"), **designs(100))
    for key, expected in with_coolprop(name, **designs(100)).items():
        np.testing.assert_allclose(getattr(cycle, key), expected, rtol=1e-7)


@pytest.mark.parametrize("name", ["R134a", "isobutane"])
def test_saturated_ends_beside_unsaturated_ones(name):
    cycle = vapor_compression(tk.fluid(name, "helmholtz"), **BASE, superheat=[[0], [5]], subcooling=[0, 1e-12, 3])
    (h1, s1), (h3, p) = PropsSI(["H", "S"], "T", 260, "Q", 1, name), PropsSI(["H", "P"], "T", 310, "Q", 0, name)
    assert cycle.cop[0, :2] == pytest.approx((h1 - h3) / (PropsSI("H", "P", p, "S", s1, name) - h1), rel=1e-7)
    assert (cycle.states[0].Q[0, 0], cycle.states[2].Q[0, 0]) == pytest.approx((1, 0), abs=1e-11)
    assert cycle.states[2].T[1] == pytest.approx([310, 310, 307], rel=1e-10)


def test_transcritical_against_coolprop():
    p = np.linspace(8.5e6, 12e6, 8)
    cycle = vapor_compression("CO2", T_evap=270, p_high=p, T_out=308, eta_s=0.7)
    p[:] = 0
    h1, s1 = PropsSI(["H", "S"], "T", 270, "Q", 1, "CO2")
    p = cycle.states[1].p
    work = (PropsSI("H", "P", p, "S", s1, "CO2") - h1) / 0.7
    np.testing.assert_allclose(cycle.cop, (h1 - PropsSI("H", "P", p, "T", 308, "CO2")) / work, rtol=1e-7)


@pytest.mark.parametrize(
    ("name", "p_high", "T_high"), [("water", 8e6, 750), ("water", 25e6, 850), ("isobutane", 4.5e6, 440)]
)
def test_rankine_against_coolprop(name, p_high, T_high):
    cycle = rankine(
        tk.fluid(name, "helmholtz"), p_high=p_high, T_high=T_high, T_cond=310, eta_turbine=0.85, eta_pump=0.7
    )
    p_low, h1, s1 = PropsSI(["P", "H", "S"], "T", 310, "Q", 0, name)
    h3, s3 = PropsSI(["H", "S"], "T", T_high, "P", p_high, name)
    pump, turbine = (
        (PropsSI("H", "P", p_high, "S", s1, name) - h1) / 0.7,
        (h3 - PropsSI("H", "P", p_low, "S", s3, name)) * 0.85,
    )
    assert (cycle.net_work, cycle.efficiency) == pytest.approx(
        (turbine - pump, (turbine - pump) / (h3 - h1 - pump)), rel=1e-7
    )
    assert type(cycle.efficiency) is type(cycle.states[3].T) is float


@pytest.mark.parametrize("name", ["ammonia", "isobutane", "R13B1", "R508B", "propane"])
def test_the_two_laws(name):
    Tc, eta = tk.fluid(name).T_critical, np.array([0.6, 1.0])
    cold, warm = np.array([[0.62], [0.7]]) * Tc, 0.8 * Tc
    fridge = vapor_compression(name, T_evap=cold, T_cond=warm, superheat=3, subcooling=2, eta_s=eta)
    np.testing.assert_allclose(fridge.heat_in + fridge.work, fridge.heat_out, rtol=1e-14)
    np.testing.assert_allclose(fridge.cop_heating, fridge.heat_out / fridge.work, rtol=1e-14)
    np.testing.assert_allclose(fridge.states[1].s[:, 1], fridge.states[0].s[:, 1], rtol=1e-10)
    assert np.all(fridge.cop < cold / (warm - cold))
    p_high = (1.1 if name in ("ammonia", "isobutane") else 0.7) * tk.fluid(name).p_critical
    engine = rankine(name, p_high=p_high, T_high=1.15 * Tc, T_cond=cold, eta_turbine=eta, eta_pump=eta)
    np.testing.assert_allclose(engine.heat_in - engine.heat_out, engine.net_work, rtol=1e-13)
    assert np.all((engine.efficiency > 0) & (engine.efficiency < 1 - cold / (1.15 * Tc)))


@pytest.mark.parametrize(
    ("function", "name", "change", "status", "words"),
    [
        (vapor_compression, "R134a", {"T_cond": 250.0}, "IMPOSSIBLE_DESIGN", "above T_evap"),
        (vapor_compression, "R134a", {"T_cond": 380.0}, "NO_SATURATION", "condenser"),
        (vapor_compression, "R134a", {"T_evap": 175.0, "T_cond": 370.0}, "IMPOSSIBLE_DESIGN", "no heat"),
        (vapor_compression, "R134a", {"superheat": -1.0}, "INVALID_INPUT", "superheat"),
        (vapor_compression, "R134a", {"subcooling": 200.0}, "T_TOO_LOW", "condenser outlet"),
        (vapor_compression, "R134a", {"eta_s": 80.0}, "INVALID_INPUT", "eta_s"),
        (vapor_compression, "R134a", {"eta_s": 0.05}, "T_TOO_HIGH", "compressor outlet"),
        (vapor_compression, "ammonia", {"T_cond": 405.0}, "NEAR_CRITICAL", "condenser"),
        (rankine, "water", {"T_high": 500.0}, "IMPOSSIBLE_DESIGN", "liquid"),
        (rankine, "water", {"p_high": 1e3}, "IMPOSSIBLE_DESIGN", "condensing pressure"),
        (rankine, "water", {"eta_turbine": 0.001}, "IMPOSSIBLE_DESIGN", "pump takes more"),
    ],
)
def test_impossible_designs(function, name, change, status, words):
    good = (
        {"superheat": 0.0, "subcooling": 0.0, "eta_s": 1.0, **BASE}
        if function is vapor_compression
        else STEAM | {"eta_turbine": 1.0}
    )
    with pytest.raises(tk.StateError, match=words):
        function(name, **good | change)
    with pytest.warns(tk.StateWarning, match=f"1 of 3 .*{words}") as warned:
        cycle = function(name, **good | {key: [np.nan, good[key], value] for key, value in change.items()})
    assert len(warned) == 1
    assert cycle.status.tolist() == [tk.Status.MISSING_INPUT, 0, tk.Status[status]]
    for values in (cycle.heat_out, *(state.T for state in cycle.states)):
        assert np.isnan(values).tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("function", "design", "advice"),
    [
        (vapor_compression, {"T_evap": 270, "T_cond": 308}, "give p_high and T_out"),
        (vapor_compression, {"T_evap": 270, "T_cond": 308, "subcooling": 10}, "give p_high and T_out"),
        (vapor_compression, {"T_evap": 305, "p_high": 1e7, "T_out": 320}, "Lower T_evap"),
        (rankine, {"p_high": 2e7, "T_high": 700, "T_cond": 308}, "Lower T_cond"),
    ],
)
def test_advice_beyond_the_critical_point_names_the_cycles_own_arguments(function, design, advice):
    with pytest.raises(tk.StateError, match=advice) as raised:
        function("CO2", **design)
    assert raised.value.status == tk.Status.NO_SATURATION
    assert "Q" not in str(raised.value)


def test_arguments():
    with pytest.raises(TypeError, match="either T_cond"):
        vapor_compression("CO2", T_evap=270, p_high=1e7)
    Q = pint.UnitRegistry().Quantity
    with_units = vapor_compression("R22", T_evap=Q(-13.15, "degC"), T_cond=310, superheat=Q(9, "delta_degF"))
    assert with_units.cop == pytest.approx(vapor_compression("R22", **BASE, superheat=5).cop, rel=1e-12)
    with pytest.raises(pint.DimensionalityError):
        vapor_compression("R22", **BASE, superheat=Q(5, "degC"))


@pytest.mark.parametrize(("name", "T"), [("R134a", 260), ("ammonia", 260), ("R13B1", 230), ("R508B", 190)])
def test_sweep_obeys_both_laws_and_equals_single_designs(name, T):
    T_evap, offset = T + np.arange(3.0)[:, None], np.array([0, 1e-13, 1e-7, 4])
    cycle = vapor_compression(name, T_evap=T_evap, T_cond=T + 45, superheat=offset, subcooling=offset, eta_s=0.8)
    assert {state.shape for state in cycle.states} == {(3, 4)}
    np.testing.assert_allclose(cycle.heat_in + cycle.work, cycle.heat_out, rtol=1e-14)
    assert (cycle.cop < T_evap / (T + 45 - T_evap)).all()
    assert (cycle.states[1].s > cycle.states[0].s).all()
    assert (cycle.states[0].Q[:, 0] == 1).all() and (cycle.states[2].Q[:, 0] == 0).all()
    np.testing.assert_allclose(cycle.cop[:, 1:3], cycle.cop[:, [0, 0]], rtol=1e-6)
    for (i, j), cop in np.ndenumerate(cycle.cop):
        one = {"T_evap": T_evap[i, 0], "superheat": offset[j], "subcooling": offset[j]}
        assert vapor_compression(name, T_cond=T + 45, eta_s=0.8, **one).cop == pytest.approx(cop, rel=1e-9)


def test_blend_evaporates_to_its_dew_point_and_condenses_to_its_bubble_point():
    suction, _, liquid, _ = vapor_compression("R508B", T_evap=185, T_cond=240).states
    np.testing.assert_allclose(tk.fluid("R508B").props("T", p=[suction.p, liquid.p], Q=[1, 0]), [185, 240], rtol=1e-10)


def test_gas_left_in_a_venting_tank_follows_the_isentrope():
    @numba.njit
    def rates(handle, m, U):
        gas = jit.state_uv(handle, U / m, 0.05 / m)
        k = jit.derived(handle, gas).gamma_s
        flow = 1e-5 * np.sqrt(k * gas.p * gas.rho * (2 / (k + 1)) ** ((k + 1) / (k - 1)))
        return -flow, -flow * gas.h

    @numba.njit
    def vent(handle, m, U, dt):
        for _ in range(2000):
            dm, dU = rates(handle, m, U)
            dm, dU = rates(handle, m + 0.5 * dt * dm, U + 0.5 * dt * dU)
            m, U = m + dt * dm, U + dt * dU
        return jit.state_uv(handle, U / m, 0.05 / m)

    nitrogen = tk.fluid("nitrogen")
    start = nitrogen.state(T=300, p=1e7)
    end = vent(nitrogen.handle, 0.05 * start.rho, 0.05 * start.rho * start.u, 0.01)
    assert end.p < start.p / 2
    assert end.T == pytest.approx(PropsSI("T", "P", end.p, "S", start.s, "nitrogen"), rel=1e-6)


@pytest.mark.parametrize(
    ("function", "design"),
    [
        (vapor_compression, {"T_evap": 260, "T_cond": 310}),
        (vapor_compression, {"T_evap": 260, "p_high": 5e6, "T_out": 310}),
        (rankine, STEAM | {"p_high": 3e6, "T_high": 420}),
    ],
)
def test_inputs_are_neither_changed_nor_kept(function, design):
    arrays = {name: np.full(2, float(value)) for name, value in design.items()}
    cycle = function("R134a", **arrays)
    fields = [getattr(state, name) for state in cycle.states for name in "Tpvhs"]
    assert not any(np.shares_memory(field, array) for field in fields for array in arrays.values())
    assert not any(field.flags.writeable for field in fields)
