"""PropsSI against CoolProp's own, and the TESPy back end under TESPy."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from tespy.components import Compressor, CycleCloser, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network
from tespy.tools.fluid_properties.wrappers import CoolPropWrapper

import thermo_kernels as tk
from thermo_kernels.compat import PropsSI
from thermo_kernels.compat._props_si import _CONSTANTS, _PROPERTIES
from thermo_kernels.compat.tespy import ThermoKernelsWrapper
from thermo_kernels.cycles import vapor_compression

THERMODYNAMIC = [key for key, (name, _) in _PROPERTIES.items() if name not in ("mu", "k", "Pr")]


@pytest.mark.parametrize("name", ["R134a", "HEOS::Ammonia", "R22"])
def test_every_output_key(name):
    Tc, pc = CP.PropsSI("Tcrit", name), CP.PropsSI("pcrit", name)
    T, p = Tc * np.array([0.7, 0.9, 1.1, 1.1, 0.9]), pc * np.array([0.5, 0.1, 0.5, 2, 2])
    for key in THERMODYNAMIC:
        expected = CP.PropsSI(key, "T", T, "P", p, name)
        np.testing.assert_allclose(PropsSI(key, "T", T, "P", list(p), name), expected, rtol=1e-7, err_msg=key)
        one = PropsSI(key, "P", p[1], "T", T[1], name)
        assert (type(one), one) == (float, pytest.approx(expected[1], rel=1e-7))


@pytest.mark.parametrize(
    "pair", ["T P", "Dmolar T", "T Smass", "Hmolar P", "P S", "D P", "Hmolar Smolar", "Umolar Dmolar", "Q T", "P Q"]
)
def test_every_input_pair(pair):
    first, second = pair.split()
    known = ("T", 280, "Q", 0.4) if "Q" in pair or first == "Hmolar" else ("T", 330, "P", 5e5)
    arguments = (first, CP.PropsSI(first, *known, "R32"), second, CP.PropsSI(second, *known, "R32"), "R32")
    keys = ["T", "D", "H", "Phase"] + ["Q"] * (known[2] == "Q")  # outside the dome CoolProp's Q depends on the pair
    np.testing.assert_allclose(PropsSI(keys, *arguments), CP.PropsSI(keys, *arguments), rtol=1e-8)


@pytest.mark.parametrize("key", _CONSTANTS)
def test_every_constant(key):
    # CoolProp stores these two as rounded figures instead of computing them from the equation.
    tolerance = 1e-4 if key.lower() in ("acentric", "ptriple", "p_triple", "pmin", "p_min") else 1e-9
    expected = pytest.approx(CP.PropsSI(key, "R134a"), rel=tolerance)
    assert PropsSI(key, "R134a") == PropsSI("R134a", key) == PropsSI(key, "", 0, "", 0, "R134a") == expected


def test_a_fluid_without_a_helmholtz_model_uses_its_historical_one():
    assert PropsSI("V", "T", 300, "P", 1e5, "R13B1") == tk.fluid("R13B1").props("mu", T=300, p=1e5)


@pytest.mark.parametrize(
    "arguments",
    [
        ("H", "T", 300, "P", 1e5, "REFPROP::R134a"),
        ("H", "T", 300, "P", 1e5, "R32[0.5]&R125[0.5]"),
        ("H", "T", 300, "P|gas", 1e5, "R134a"),
        ("T", "H", 4e5, "D", 5, "R134a"),
        ("d(H)/d(T)|P", "T", 300, "P", 1e5, "R134a"),
        ("GWP100", "R134a"),
    ],
    ids=str,
)
def test_what_is_not_supported_says_so(arguments):
    with pytest.raises(ValueError, match="not supported"):
        PropsSI(*arguments)


def test_bad_states_and_missing_transport():
    for key, T, message in (("H", 2000, "T_max"), ("V", 300, "no transport")):
        with pytest.raises(ValueError, match=message):
            PropsSI(key, "T", T, "P", 1e5, "R134a")
    with pytest.warns(tk.StateWarning):
        assert np.isnan(PropsSI("Q", "T", [300, 2000], "P", 1e5, "R134a")).tolist() == [False, True]


def heat_pump(name, T_evap, T_cond, engine):
    network = Network(iterinfo=False)
    parts = [
        CycleCloser("closer"),
        SimpleHeatExchanger("evaporator"),
        Compressor("compressor"),
        SimpleHeatExchanger("condenser"),
        Valve("valve"),
    ]
    links = [Connection(part, "out1", parts[(i + 1) % 5], "in1", label=str(i)) for i, part in enumerate(parts)]
    network.add_conns(*links)
    parts[1].set_attr(pr=1)
    parts[2].set_attr(eta_s=0.8)
    parts[3].set_attr(pr=1, Q=-1e5)
    links[1].set_attr(
        T=T_evap, x=1, fluid={name: 1}, **({"fluid_engines": {name.split("::")[-1]: engine}} if engine else {})
    )
    links[3].set_attr(T=T_cond, x=0)
    network.solve("design")
    assert network.converged
    return network


def performance(network):
    return 1e5 / network.get_comp("compressor").P.val_SI, network.get_conn("2").T.val_SI


def test_a_tespy_heat_pump_matches_tespys_own_result():
    ours = heat_pump("R134a", 270, 320, ThermoKernelsWrapper)
    assert isinstance(ours.get_conn("2").fluid.wrapper["R134a"], ThermoKernelsWrapper)
    assert performance(ours) == pytest.approx(performance(heat_pump("R134a", 270, 320, None)), rel=1e-7)


@pytest.mark.parametrize(
    ("name", "T_evap", "T_cond"), [("R13B1", 230, 295), ("R508B", 190, 240), ("milora1977::ammonia", 260, 310)]
)
def test_a_tespy_heat_pump_on_a_historical_model_matches_cycles_and_reloads(name, T_evap, T_cond, tmp_path):
    network = heat_pump(name, T_evap, T_cond, ThermoKernelsWrapper)
    cycle = vapor_compression(name.split("::")[-1], T_evap=T_evap, T_cond=T_cond, eta_s=0.8)
    assert performance(network) == pytest.approx((cycle.cop_heating, cycle.T_discharge), rel=1e-7)
    network.export(str(tmp_path / "network.json"))
    reloaded = Network.from_json(str(tmp_path / "network.json"))
    reloaded.solve("design")
    assert performance(reloaded) == pytest.approx(performance(network), rel=1e-7)


def test_every_method_matches_tespys_own():
    ours, theirs = ThermoKernelsWrapper("R134a"), CoolPropWrapper("R134a")
    calls = {
        "T_ph s_ph d_ph Q_ph phase_ph": [(1e6, 2e5), (1e6, 3e5), (1e6, 4.5e5), (5e6, 2e5), (5e6, 5e5)],
        "h_pT s_pT d_pT": [(1e6, 280), (1e6, 350)],
        "T_ps h_ps": [(1e6, 1500)],
        "h_QT s_QT d_QT": [(0.3, 280)],
        "h_pQ": [(1e6, 0.3)],
        "p_sat_TQ": [(280, 0.3)],
        "T_sat T_dew T_bubble": [(1e6,)],
        "p_sat p_dew p_bubble _is_below_T_critical": [(280,)],
        "isentropic": [(2e5, 4e5, 1e6)],
    }
    for methods, cases in calls.items():
        for method in methods.split():
            for case in cases:
                expected = getattr(theirs, method)(*case)
                if isinstance(expected, float):
                    expected = pytest.approx(expected, rel=1e-7)
                assert getattr(ours, method)(*case) == expected, method


def test_refusals_are_of_the_kinds_tespy_expects():
    with pytest.raises(ValueError, match="T_min"):
        ThermoKernelsWrapper("R13B1").h_pT(1e5, 20)
    with pytest.raises(NotImplementedError, match="transport"):
        ThermoKernelsWrapper("R134a").viscosity_pT(1e5, 300)
    with pytest.raises(ValueError, match="no model"):
        ThermoKernelsWrapper("R134a", "REFPROP")
