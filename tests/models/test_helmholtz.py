"""The reference equations against CoolProp, mpmath and IAPWS's check values."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from fluid_lists import helmholtz

import thermo_kernels as tk
from benchmarks.against_coolprop import compare
from benchmarks.exact_helmholtz import ExactHelmholtz

# Tables 7 and 8 of IAPWS R6-95(2018). They were read not from the release itself but from public transcriptions in the
# test suites of other programs, among them the `iapws` package and freesteam, which agree where they overlap.
# T (K), rho (kg/m3), p (MPa), cv (kJ/(kg K)), a (m/s), s (kJ/(kg K))
IAPWS_SINGLE_PHASE = [
    (300, 996.556, 0.0992418352, 4.13018112, 1501.51914, 0.393062643),
    (300, 1005.308, 20.0022515, 4.06798347, 1534.92501, 0.387405401),
    (300, 1188.202, 700.004704, 3.46135580, 2443.57992, 0.132609616),
    (500, 0.435, 0.0999679423, 1.50817541, 548.314253, 7.94488271),
    (500, 4.532, 0.999938125, 1.66991025, 535.739001, 6.82502725),
    (500, 838.025, 10.0003858, 3.22106219, 1271.28441, 2.56690919),
    (500, 1084.564, 700.000405, 3.07437693, 2412.00877, 2.03237509),
    (647, 358.0, 22.0384756, 6.18315728, 252.145078, 4.32092307),
    (900, 0.241, 0.100062559, 1.75890657, 724.027147, 9.16653194),
    (900, 52.615, 20.0000690, 1.93510526, 698.445674, 6.59070225),
    (900, 870.769, 700.000006, 2.66422350, 2019.33608, 4.17223802),
]
# T (K), p (MPa), then liquid and vapour: rho (kg/m3), h (kJ/kg), s (kJ/(kg K))
IAPWS_SATURATION = [
    (275, 0.000698451167, 999.887406, 0.00550664919, 7.75972202, 2504.28995, 0.0283094670, 9.10660121),
    (450, 0.932203564, 890.341250, 4.81200360, 749.161585, 2774.41078, 2.10865845, 6.60921221),
    (625, 16.9082693, 567.090385, 118.290280, 1686.26976, 2550.71625, 3.80194683, 5.18506121),
]


def assert_nine_digits(computed, printed):
    unit = 10 ** (np.floor(np.log10(printed)) - 8)
    assert np.all(abs(np.array(computed) - printed) <= 0.51 * unit), (computed, printed)


@pytest.mark.parametrize("row", IAPWS_SINGLE_PHASE, ids=str)
def test_iapws_single_phase(row):
    state = tk.fluid("water").state(T=row[0], rho=row[1])
    assert_nine_digits([state.p / 1e6, state.cv / 1e3, state.a, state.s / 1e3], row[2:])


@pytest.mark.parametrize("row", IAPWS_SATURATION, ids=str)
def test_iapws_saturation(row):
    ends = tk.fluid("water").state(T=row[0], Q=[0, 1])
    assert_nine_digits([ends.p[0] / 1e6, *ends.rho, *ends.h / 1e3, *ends.s / 1e3], row[1:])


def test_every_pure_fluid_of_coolprop_is_there_under_all_its_names():
    pure = [name for name in CP.FluidsList() if CP.get_fluid_param_string(name, "pure") == "true"]
    assert len(pure) == sum(info.model == "helmholtz" for info in tk.fluids()) == 131
    for name in pure:
        assert {tk.fluid(alias, "helmholtz") for alias in CP.get_aliases(name)} <= {tk.fluid(name, "helmholtz")}


@helmholtz
def test_agrees_with_coolprop_or_else_with_mpmath(fluid):
    counts, complaints = compare(fluid, 64)
    assert not complaints
    assert counts["we refuse"] == 0
    assert counts["agree"] >= 55
    assert fluid.T_critical == pytest.approx(CP.PropsSI("Tcrit", fluid.name), rel=1e-10)
    p = CP.PropsSI("P", "T", fluid.T_critical, "D|gas", CP.PropsSI("rhocrit", fluid.name), fluid.name)
    assert fluid.p_critical == pytest.approx(p, rel=1e-9)


@pytest.mark.parametrize("name", ["R134a", "ammonia", "water", "CO2", "methanol", "R125", "R13", "D5"])
def test_near_critical_states_against_mpmath(name):
    fluid = tk.fluid(name, "helmholtz")
    exact = ExactHelmholtz(fluid.name)
    state = fluid.state(T=1.002 * fluid.T_critical, p=1.015 * fluid.p_critical)
    truth = exact.at_Tp(state.T, state.p, state.rho)
    assert {key: getattr(state, key) for key in truth} == pytest.approx(truth, rel=1e-9)
    ends = fluid.state(T=(1 - 1e-6) * fluid.T_critical, Q=[0, 1])
    assert ends.rho == pytest.approx([end["rho"] for end in exact.saturated(ends.T[0], *ends.rho)], rel=1e-9)


@helmholtz
def test_no_state_inside_the_dome_comes_from_the_equation(fluid):
    """Between the saturated densities these equations swing wildly, through many stable-looking stretches."""
    T = np.linspace(fluid.T_min, 0.999 * fluid.T_critical, 30)[:, None]
    liquid, vapor = fluid.state(T=T, Q=0.0), fluid.state(T=T, Q=1.0)
    rho = vapor.rho + np.linspace(0.01, 0.99, 40) * (liquid.rho - vapor.rho)
    inside = fluid.state(T=T, rho=rho)
    assert np.all(inside.phase == tk.Phase.TWO_PHASE)
    assert np.all(fluid.props("phase", u=inside.u, rho=rho) == tk.Phase.TWO_PHASE)
    density = fluid.props("rho", T=T, p=vapor.p * np.geomspace(0.5, 2, 40), errors="nan")
    assert not np.any((density > vapor.rho) & (density < liquid.rho * (1 - 1e-12)))


def test_two_valued_water_gives_the_warmer_state_and_the_lower_pressure():
    water = tk.fluid("water")
    cold = water.state(T=275.0, p=1e5)
    twin = water.state(p=cold.p, v=cold.v)
    assert 277.2 < twin.T < 280
    assert 1 / CP.PropsSI("D", "T", twin.T, "P", 1e5, "Water") == pytest.approx(cold.v, rel=1e-12)
    twin = water.state(T=cold.T, s=cold.s)
    assert twin.phase == tk.Phase.TWO_PHASE
    assert twin.p < cold.p


def test_beyond_the_melting_line_is_refused():
    with pytest.raises(tk.StateError, match="melting") as caught:
        tk.fluid("nitrogen").state(T=70.0, p=1e8)
    assert caught.value.status == tk.Status.SOLID
    p_melt = CP.AbstractState("HEOS", "Nitrogen").melting_line(CP.iP, CP.iT, 70.0)
    assert tk.fluid("nitrogen").props("status", T=70.0, p=p_melt * np.array([1, 1.01]), errors="nan").tolist() == [
        0,
        tk.Status.SOLID,
    ]
