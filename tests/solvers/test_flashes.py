"""Round trips through every pair, and each kind of failure that users of other property libraries report."""

import numpy as np
import pytest
from fluid_lists import every_fluid, historical, one_of_each_kind

import thermo_kernels as tk
from benchmarks.round_trips import HISTORICAL, PAIRS, count_outcomes, draw_states
from thermo_kernels._api.substance import limits_of


def dome_top(fluid):
    """Nearly the highest temperature at which both phases exist."""
    return min(
        limits_of(fluid).T_dome * (1 - 1e-9), fluid.props("T", p=min(fluid.p_max, limits_of(fluid).p_dome), Q=0.0)
    )


@every_fluid
def test_round_trips(fluid):
    counts, complaints = count_outcomes(fluid, 20_000 if fluid.model in HISTORICAL else 3000)
    assert not complaints
    assert counts["exact"] > 0.9 * counts.total()


@one_of_each_kind
@pytest.mark.parametrize("pair", PAIRS, ids="".join)
def test_an_element_depends_on_nothing_but_its_inputs(fluid, pair, threads):
    states = draw_states(fluid, 40_000, 2)
    inputs, names = {name: states[name] for name in pair}, ("T", "p", "v", "h", "s", "Q", "cp", "phase", "status")
    threads(1)
    together = fluid.props(names, **inputs, errors="nan")
    order = np.argsort(states["h"])
    threads(3)
    for shuffled, ordered in zip(
        together, fluid.props(names, **{k: x[order] for k, x in inputs.items()}, errors="nan"), strict=True
    ):
        np.testing.assert_array_equal(shuffled[order], ordered)

    regular = (abs(states["T"] / fluid.T_critical - 1) > 0.01) & (together[-1] == 0)
    # At the very edge of the dome, and for the pressure of a liquid, rounding in the inputs outweighs 1e-11.
    regular &= np.isnan(states["Q"]) | (abs(states["Q"] - 0.5) < 0.499)
    regular &= (states["phase"] != tk.Phase.LIQUID) | (states["p"] > 1e6)
    for i in np.flatnonzero(regular)[:200]:
        alone = fluid.state(**{name: float(x[i]) for name, x in inputs.items()})
        assert (alone.T, alone.v) == pytest.approx((together[0][i], together[2][i]), rel=1e-11)


@every_fluid
def test_flashes_at_and_just_below_the_critical_pressure(fluid):
    p = min(fluid.p_critical, fluid.p_max) * (1 - np.array([0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3]))[:, None]
    state = fluid.state(T=np.linspace(fluid.T_min, fluid.T_max, 200), p=p, errors="nan")
    assert np.mean(state.status == 0) > 0.1
    for name in "hsv":
        np.testing.assert_allclose(
            fluid.props("T", p=p, **{name: getattr(state, name)})[:, 10:], state.T[:, 10:], rtol=1e-9
        )


@every_fluid
def test_dilute_gas_within_a_hair_of_the_critical_temperature(fluid):
    T = fluid.T_critical + np.array([-0.5, -0.05, -1e-3, -1e-6, -1e-10, 0, 1e-10, 1e-6, 1e-3, 0.05])
    state = fluid.state(T=T, p=1e3)
    assert np.all(state.phase == tk.Phase.GAS)
    np.testing.assert_allclose(state.Z, 1, atol=3e-3)


@every_fluid
def test_no_saturated_vapour_is_taken_for_gas(fluid):
    """Coarse tables let most gas skip the saturation curves, so their bounds must hold between the samples too."""
    low, high = fluid.props("p", T=[fluid.T_min, dome_top(fluid)], Q=1.0)
    vapor = fluid.state(p=np.geomspace(low, high, 50_000), Q=1.0)
    for name in "hs":
        assert np.all(fluid.props("phase", p=vapor.p, **{name: getattr(vapor, name)}) == tk.Phase.TWO_PHASE)


@every_fluid
def test_saturation_temperature_rises_without_jumps(fluid):
    low, high = fluid.props("p", T=[fluid.T_min, dome_top(fluid)], Q=1.0)
    # A true mixture's dew line turns sharply at its highest temperature.
    p = np.geomspace(low, high * (0.99 if fluid.model == "mixture" else 1), 100_000)
    T = fluid.props("T", p=p, Q=1.0)
    steps = np.diff(T)
    assert steps.min() > 0
    assert np.max(abs(steps[1:] / steps[:-1] - 1)) < 0.02
    np.testing.assert_allclose(fluid.props("p", T=T, Q=1.0), p, rtol=1e-11)
    # The joints of the fitted curves are where a single float could jump.
    joints = fluid._engine.model.p_sat * np.exp(-(fluid._engine.model.boundary.by_p.edges[1:-1] ** 2))
    around = fluid.props(
        "T", p=joints[(joints > low) & (joints < high), None] * (1 + 2e-16 * np.arange(-20, 21)), Q=1.0
    )
    assert np.max(np.ptp(around, axis=1) / around[:, 0]) < 1e-13


@every_fluid
def test_the_stated_limits_are_inside_the_range(fluid):
    T_min = 273.15 if fluid.name == "Water" else fluid.T_min
    for T, p in ((T_min, 1e-9), (fluid.T_max, 1e3)):
        state = fluid.state(T=T, p=p)
        assert fluid.props("T", p=p, h=state.h) == pytest.approx(T, rel=1e-10)
    if fluid.model == "mixture":  # below a raised T_min, the direct flash answers down to the components' mean
        pure = [tk.fluid(name, "helmholtz") for name in fluid.components]
        moles = [share / each.molar_mass for share, each in zip(fluid.components.values(), pure, strict=True)]
        T_min = min(T_min, np.average([each.T_min for each in pure], weights=moles))
    assert fluid.props("status", T=T_min * (1 - 1e-9), p=1e-9, errors="nan") != 0
    assert fluid.props("status", T=fluid.T_max * (1 + 1e-9), p=1e3, errors="nan") != 0
    assert fluid.state(T=fluid.T_min, Q=1.0).p > 0
    assert fluid.state(T=fluid.T_max, p=fluid.p_max).v > 0
    assert fluid.props("status", T=fluid.T_max, p=fluid.p_max * (1 + 1e-9), errors="nan") == tk.Status.P_TOO_HIGH


@every_fluid
def test_slight_superheat_and_subcooling_give_the_right_phase(fluid):
    T = np.linspace(1.02 * fluid.T_min + min(0.01 * fluid.T_critical, 1), 0.97 * dome_top(fluid), 50)[:, None]
    offsets = np.array([1e-2, 1e-4, 1e-6, 1e-9]) * min(fluid.T_critical, 100)
    liquid, vapor = fluid.state(T=T, Q=0.0), fluid.state(T=T, Q=1.0)
    superheated, subcooled = fluid.props("v", T=T + offsets, p=vapor.p), fluid.props("v", T=T - offsets, p=liquid.p)
    assert np.all((superheated > vapor.v) & (superheated < 1.3 * vapor.v))
    assert np.all((subcooled > 0.85 * liquid.v) & (subcooled < 1.001 * liquid.v))  # cold water expands a little


@every_fluid
def test_exactly_on_the_saturation_line_is_saturated_vapour(fluid):
    by_T = fluid.state(T=np.linspace(fluid.T_min, 0.999 * dome_top(fluid), 500), Q=1.0)
    for vapor in (by_T, fluid.state(p=by_T.p, Q=1.0)):
        np.testing.assert_allclose(fluid.props("v", T=vapor.T, p=vapor.p), vapor.v, rtol=1e-9)


@every_fluid
def test_an_expansion_that_ends_on_the_dew_line(fluid):
    dew = fluid.state(T=np.linspace(fluid.T_min + 0.01, 0.999 * dome_top(fluid), 300)[:, None], Q=1.0)
    s = dew.s + np.array([-1e-9, -1e-13, 0, 1e-13, 1e-9]) * 8.314 / fluid.molar_mass
    np.testing.assert_allclose(fluid.props("v", p=dew.p, s=s) / dew.v, 1, atol=1e-7)


@one_of_each_kind
def test_a_failed_element_is_nan_throughout_in_an_array_of_all_phases(fluid):
    ends = fluid.state(T=0.7 * fluid.T_critical, Q=[0, 1])
    h = np.tile([ends.h[0] - 5e3, ends.h.mean(), 1e12, ends.h[1] + 5e3, -1e12], 2000)
    with pytest.warns(tk.StateWarning, match=r"4000 of 10000 .* at \[2\] \(T_TOO_HIGH\)") as caught:
        state = fluid.state(p=ends.p[0], h=h)
    assert len(caught) == 1
    assert (
        state.phase.reshape(-1, 5).tolist()
        == [[tk.Phase[x] for x in ("LIQUID", "TWO_PHASE", "UNKNOWN", "GAS", "UNKNOWN")]] * 2000
    )
    assert state.status[-5:].tolist() == [0, 0, tk.Status.T_TOO_HIGH, 0, tk.Status.T_TOO_LOW]
    for name in ("T", "p", "v", "rho", "h", "s", "u", "Q", "Z", "cp", "cv", "gamma", "gamma_s", "a"):
        assert np.isnan(getattr(state, name)[state.status != 0]).all()


@pytest.mark.parametrize("name", ["RC318", "isobutane"])
def test_isentropes_of_a_dry_fluid_enter_the_dome_and_leave_it(name):
    fluid = tk.fluid(name)
    s = fluid.props("s", T=fluid.T_critical * np.array([0.8, 0.85]), Q=1.0)
    by_T = fluid.isentrope(s, T=np.linspace(0.7, 0.995, 400) * fluid.T_critical)
    assert by_T.T.shape == (2, 400)
    for phases in by_T.phase:
        assert (
            phases[np.r_[True, np.diff(phases) != 0]].tolist()
            == [tk.Phase.GAS, tk.Phase.TWO_PHASE, tk.Phase.GAS][: 3 if phases[-1] == 0 else 2]
        )
    by_p = fluid.isentrope(s[0], p=by_T.p[0])
    np.testing.assert_allclose(by_p.T, by_T.T[0], rtol=1e-9)
    np.testing.assert_allclose(np.diff(by_p.h), np.diff(by_p.p) * (by_p.v[1:] + by_p.v[:-1]) / 2, rtol=2e-3)


def test_isentrope_shapes_and_arguments():
    fluid = tk.fluid("R22")
    assert fluid.isentrope(np.full((2, 3), 1000.0), p=np.full((4, 5), 1e5)).T.shape == (2, 3, 4, 5)
    assert isinstance(fluid.isentrope(1000.0, p=1e5).T, float)
    with pytest.raises(TypeError, match="either"):
        fluid.isentrope(1000.0, p=1e5, T=300.0)


@historical
def test_two_phase_properties_are_linear_in_quality(fluid):
    Q, p = np.linspace(0, 1, 11), fluid.props("p", T=0.6 * fluid.T_critical, Q=1.0)
    state = fluid.state(p=p, Q=Q)
    for name in "Tvhsu":
        values = getattr(state, name)
        np.testing.assert_allclose(values, values[0] + Q * (values[-1] - values[0]), rtol=1e-12)
    np.testing.assert_allclose(fluid.props("p", T=state.T, Q=Q), p, rtol=1e-11)
    assert np.isnan(state.cp[1:-1]).all()
    assert state.a[-1] == pytest.approx(fluid.props("a", T=state.T[-1] + 1e-7, p=p), rel=1e-8)


def test_a_blend_boils_over_a_range_of_temperature():
    fluid = tk.fluid("R508B")
    bubble, dew = fluid.props("T", p=101325.0, Q=[0, 1])
    assert (bubble - 273.15, dew - 273.15) == pytest.approx((-88.276, -87.68), abs=0.005)
    assert fluid.props("Q", T=0.75 * bubble + 0.25 * dew, p=101325.0) == pytest.approx(0.25, abs=1e-9)


@pytest.mark.parametrize(("name", "T"), [("ammonia", 405.0), ("isobutane", 408.0), ("R14", 227.48), ("R12", 384.9)])
def test_band_without_saturated_vapour(name, T):
    fluid = tk.fluid(name)
    liquid = fluid.state(T=T, Q=0.0)
    assert 0.97 < liquid.p / fluid.p_critical < 1
    assert liquid.v < 1 / limits_of(fluid).rho_critical
    assert fluid.props("T", p=liquid.p, Q=1.0) == pytest.approx(T, rel=1e-12)
    assert np.isnan([liquid.h, liquid.s, fluid.state(T=T, Q=1.0).v]).all()
    with pytest.raises(tk.StateError, match="only psat"):
        fluid.props("h", T=T, Q=0.0)
    assert fluid.props("status", T=T, p=liquid.p * (1 - 1e-9), errors="nan") == tk.Status.NEAR_CRITICAL
    assert fluid.state(T=T, p=0.9 * liquid.p).phase == tk.Phase.GAS


@pytest.mark.parametrize("name", ["R134a", "water", "propane", "CO2", "R22"])
@pytest.mark.parametrize("second", ["h", "s", "u", "v"])
def test_no_liquid_exists_below_the_lowest_vapour_pressure(name, second):
    fluid = tk.fluid(name, "helmholtz")
    liquid = fluid.props(second, T=fluid.T_min + np.geomspace(1e-3, 20, 40), Q=0.0)
    p = limits_of(fluid).p_sat_min * (1 - np.geomspace(1e-8, 0.9, 60))[:, None]
    assert np.all(fluid.props("status", p=p, **{second: liquid}, errors="nan") == tk.Status.T_TOO_LOW)
