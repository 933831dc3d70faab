"""`phase=`: metastable states as far as the spinodal, against CoolProp's equations and a fine walk along isotherms."""

import pickle

import CoolProp.CoolProp as CP
import numpy as np
import pandas
import pytest

import thermo_kernels as tk
from thermo_kernels import Phase, Status
from thermo_kernels._api.substance import engine_of
from thermo_kernels._models.contract import point

WATER = tk.fluid("water")
IMPOSED = {"gas": CP.iphase_gas, "liquid": CP.iphase_liquid}


def walk_into_the_dome(fluid, phase):
    """T, and densities from saturation to the far side of the dome; and which precede the first unstable one."""
    T = np.linspace(0.62, 0.999, 25) * fluid.T_critical
    T = T[T > fluid.T_min]
    ends = [fluid.props("rho", T=T, Q=Q) for Q in ((1.0, 0.0) if phase == "gas" else (0.0, 1.0))]
    rho = np.geomspace(*ends, 150, axis=1)
    here = point(engine_of(fluid).model.equation, T[:, None], rho)
    is_stable = (here.p_rho > 0) & (here.cv > 0)
    has_spinodal = ~is_stable.all(axis=1)
    T = np.broadcast_to(T[:, None], rho.shape)
    return T[has_spinodal], rho[has_spinodal], np.logical_and.accumulate(is_stable, axis=1)[has_spinodal]


@pytest.mark.parametrize("phase", ["gas", "liquid"])
@pytest.mark.parametrize("name", ["water", "CO2", "R134a", "R410A"])
def test_the_branch_ends_at_the_spinodal_and_every_pair_finds_it(name, phase):
    fluid = tk.fluid(name)
    T, rho, on_branch = walk_into_the_dome(fluid, phase)
    state = fluid.state(T=T, rho=rho, phase=phase, errors="nan")
    np.testing.assert_array_equal(state.status, np.where(on_branch, Status.OK, Status.BEYOND_SPINODAL))
    assert (state.phase[on_branch] == Phase[phase.upper()]).all()
    for pair in ("Tp", "Ts", "ph", "ps"):
        found = fluid.props(("T", "rho"), phase=phase, **{key: getattr(state, key)[on_branch] for key in pair})
        assert np.array(found) == pytest.approx(np.array([T[on_branch], rho[on_branch]]), rel=1e-9), pair


@pytest.mark.parametrize(
    ("name", "phase", "T", "p"),
    [
        ("water", "gas", 360.0, 1e5),
        ("water", "gas", 265.0, 900.0),
        ("water", "liquid", 500.0, 1e5),
        ("water", "liquid", 250.0, 1e5),
        ("water", "liquid", 300.0, -5e7),
        ("CO2", "gas", 275.0, 4e6),
        ("CO2", "liquid", 285.0, 3e6),
    ],
)
def test_against_coolprop(name, phase, T, p):
    fluid, theirs = tk.fluid(name), CP.AbstractState("HEOS", name)
    state = fluid.state(T=T, p=p, phase=phase)
    theirs.specify_phase(IMPOSED[phase])
    theirs.update(CP.DmassT_INPUTS, state.rho, T)
    assert theirs.p() == pytest.approx(p, rel=1e-7)
    expected = pytest.approx((theirs.hmass(), theirs.cpmass(), theirs.speed_sound()), rel=1e-9)
    assert (state.h, state.cp, state.a) == expected
    for _ in range(3):  # a repeated call takes the shortcut
        assert fluid.props(("h", "cp", "a"), p=p, s=state.s, phase=phase) == expected
    assert pickle.loads(pickle.dumps(state)).fluid == fluid


def test_stable_states_stay_as_they_are():
    T, p = np.meshgrid(np.linspace(WATER.T_min, 1200, 40), np.geomspace(1, 5e8, 40))
    stable = WATER.state(T=T, p=p, errors="nan")
    for phase in ("gas", "liquid"):
        chosen = (stable.phase == Phase[phase.upper()]) | (stable.phase == Phase.SUPERCRITICAL)
        for pair in ("Tp", "ph", "ps"):
            state = WATER.state(phase=phase, **{key: getattr(stable, key)[chosen] for key in pair})
            assert state.v == pytest.approx(stable.v[chosen], rel=1e-10)
            np.testing.assert_array_equal(state.phase, stable.phase[chosen])


def test_either_phase_on_the_saturation_line():
    p, rho = WATER.props(("p", "rho"), T=400.0, Q=np.array([0.0, 1.0]))
    assert [WATER.props("rho", T=400.0, p=p[0], phase=x) for x in ("liquid", "gas")] == pytest.approx(rho, rel=1e-11)


@pytest.mark.parametrize(
    ("phase", "inputs", "status", "words"),
    [
        ("gas", {"T": 400.0, "p": 1e7}, Status.BEYOND_SPINODAL, "cannot be a gas"),
        ("gas", {"h": 1e5, "p": 1e5}, Status.BEYOND_SPINODAL, "cannot be a gas"),
        ("liquid", {"T": 620.0, "p": 1e5}, Status.BEYOND_SPINODAL, "cannot be a liquid"),
        ("liquid", {"T": 800.0, "p": 1e5}, Status.BEYOND_SPINODAL, "cannot be a liquid"),
        ("liquid", {"s": 8e3, "p": 1e5}, Status.BEYOND_SPINODAL, "cannot be a liquid"),
        ("liquid", {"T": 300.0, "p": -1e9}, Status.BEYOND_SPINODAL, "cannot be a liquid"),
        ("liquid", {"T": 200.0, "p": 1e5}, Status.T_TOO_LOW, "235 K"),
        ("liquid", {"h": -1e6, "p": 1e5}, Status.T_TOO_LOW, "235 K"),
        ("gas", {"h": 1e9, "p": 1e5}, Status.T_TOO_HIGH, "T_max"),
        ("gas", {"T": 400.0, "p": -1.0}, Status.INVALID_INPUT, "positive"),
        ("liquid", {"T": 280.0, "p": 9e8}, Status.SOLID, "melting"),
    ],
)
def test_refusals(phase, inputs, status, words):
    with pytest.raises(tk.StateError, match=words) as caught:
        WATER.state(phase=phase, **inputs)
    assert caught.value.status == status
    assert WATER.props("status", phase=phase, errors="nan", **{key: [x] for key, x in inputs.items()}) == status


def test_isentrope_of_supersaturated_steam():
    s, p = WATER.props("s", T=400.0, p=2e5), np.linspace(2e5, 7e4, 9)
    frozen, wet = WATER.isentrope(s, p=p, phase="gas"), WATER.isentrope(s, p=p)
    assert CP.PropsSI("S", "T|gas", frozen.T, "D", frozen.rho, "water") == pytest.approx(s, rel=1e-10)
    assert frozen.T[-1] < wet.T[-1] - 30
    assert frozen.superheat[-1] == pytest.approx(frozen.T[-1] - wet.T[-1])
    assert WATER.isentrope(s, T=frozen.T, phase="gas").p == pytest.approx(p, rel=1e-9)


def test_other_kinds_of_fluid_and_of_call():
    assert WATER.props("T", p=pandas.Series([1e5], ["a"]), h=4.5e5, phase="liquid")["a"] > 380
    assert WATER.props("Q", p=1e5, h=4.5e5, phase=None) > 0
    historical = tk.fluid("R22")
    assert historical.props("superheat", T=270.0, p=6e5, phase="gas") < -5
    with pytest.raises(tk.UnsupportedPropertyError, match="helmholtz"):
        historical.state(T=300.0, p=1e5, phase="liquid")
    with pytest.raises(TypeError, match="an imposed phase takes"):
        WATER.state(T=300.0, Q=0.5, phase="gas")
    with pytest.raises(ValueError, match="'gas', 'liquid' or None"):
        WATER.state(T=300.0, p=1e5, phase="vapor")
    gas, theirs = tk.fluid("Amarillo"), CP.AbstractState("HEOS", "Amarillo.mix")
    theirs.specify_phase(CP.iphase_gas)
    theirs.update(CP.PT_INPUTS, 2e6, 220.0)
    assert gas.props("Q", T=220.0, p=2e6) < 1
    assert gas.props("rho", T=220.0, p=2e6, phase="gas") == pytest.approx(theirs.rhomass(), rel=1e-8)
