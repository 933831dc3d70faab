"""The TESPy back end under TESPy, against TESPy's own engine."""

import shutil
from pathlib import Path

import CoolProp.CoolProp as CP
import pytest
from tespy.components import (
    CombustionChamber,
    Compressor,
    CycleCloser,
    HeatExchanger,
    Pipe,
    SimpleHeatExchanger,
    Sink,
    Source,
    Valve,
)
from tespy.connections import Connection
from tespy.networks import Network
from tespy.tools.fluid_properties.wrappers import CoolPropWrapper

import thermo_kernels as tk
from thermo_kernels.compat.tespy import ThermoKernelsWrapper
from thermo_kernels.cycles import vapor_compression

R12_FILE = Path(__file__).parents[1] / "loading" / "fluid_files" / "r12_si.toml"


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
        "viscosity_ph conductivity_ph": [(1e6, 2e5), (1e6, 4.5e5)],
        "viscosity_pT conductivity_pT": [(1e6, 280), (1e6, 350)],
        "viscosity_pQ": [(1e6, 0), (1e6, 1)],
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
        ThermoKernelsWrapper("OrthoDeuterium").viscosity_pT(1e5, 300)
    with pytest.raises(ValueError, match="no model"):
        ThermoKernelsWrapper("R134a", "REFPROP")


def test_no_method_is_left_to_coolprop():
    inherited = {name for name in vars(CoolPropWrapper) if not name.startswith("_")}
    assert inherited <= set(vars(ThermoKernelsWrapper))


def around(component, inlets, outlets):
    """A network of one component, with connections labelled as its ports."""
    network = Network(iterinfo=False)
    for i, given in enumerate(inlets, 1):
        network.add_conns(Connection(Source(f"source {i}"), "out1", component, f"in{i}", label=f"in{i}", **given))
    for i, given in enumerate(outlets, 1):
        network.add_conns(Connection(component, f"out{i}", Sink(f"sink {i}"), "in1", label=f"out{i}", **given))
    return network


def solved(network):
    network.solve("design")
    assert network.converged
    return network


def stream(fractions, engine=ThermoKernelsWrapper, **given):
    return {"fluid": fractions, "fluid_engines": dict.fromkeys(fractions, engine), **given}


@pytest.mark.parametrize(("name", "p"), [("R134a", 1e6), ("water", 2e4), ("ammonia", 1.5e6)])
def test_effectiveness_up_to_the_saturation_line_counts_all_the_latent_heat(name, p):
    exchanger = HeatExchanger("exchanger", dp1=0, dp2=0, eff_hot=0.1)
    solved(around(exchanger, [stream({name: 1}, p=p, m=1, T=350), stream({name: 1}, p=p, m=5, x=0)], [{}, {}]))
    most = CP.PropsSI("H", "P", p, "Q", 0, name) - CP.PropsSI("H", "P", p, "T", 350, name)
    assert exchanger.Q.val_SI == pytest.approx(0.1 * most, rel=1e-7)


@pytest.mark.parametrize("method", ["h_pT", "s_pT", "d_pT"])
def test_the_saturation_line_is_refused_where_tespys_own_engine_refuses_it(method):
    p = CP.PropsSI("P", "T", 300, "Q", 0, "R134a")
    ours, theirs = (getattr(engine("R134a"), method) for engine in (ThermoKernelsWrapper, CoolPropWrapper))
    for offset in (0, 9e-7, -9e-7):
        for call in (ours, theirs):
            with pytest.raises(ValueError, match=r"[Ss]aturation"):
                call(p * (1 + offset), 300)
    for offset in (1.1e-6, -1.1e-6):
        assert ours(p * (1 + offset), 300) == pytest.approx(theirs(p * (1 + offset), 300), rel=1e-7)


def test_a_historical_model_refuses_the_saturation_line_but_a_glide_fixes_a_state():
    pure, blend = ThermoKernelsWrapper("R13B1"), ThermoKernelsWrapper("R508B")
    for method in (pure.h_pT, pure.viscosity_pT, pure.conductivity_pT):
        with pytest.raises(ValueError, match="saturation line"):
            method(1e6, pure.T_sat(1e6))
    assert blend.h_pT(1e5, blend.T_dew(1e5)) == pytest.approx(blend.h_pQ(1e5, 1), rel=1e-6)


def reloaded(network, path):
    network.export(str(path))
    return Network.from_json(str(path))


def valve(name, **options):
    inlet = stream({name: 1}, fluid_wrapper_kwargs={name: options}, m=1, p=1e6, h=280e3)
    return around(Valve("valve", pr=0.9), [inlet], [{}])


@pytest.mark.parametrize("solve_first", [True, False])
def test_an_export_keeps_the_reference_state(solve_first, tmp_path):
    network = valve("R134a", reference="ASHRAE")
    network = solved(network) if solve_first else network
    twice = reloaded(reloaded(network, tmp_path / "first.json"), tmp_path / "second.json")
    h = 280e3 + CP.PropsSI("H", "T", 233.15, "Q", 0, "R134a")
    solved(twice)
    for label, p in (("in1", 1e6), ("out1", 9e5)):
        assert twice.get_conn(label).T.val_SI == pytest.approx(CP.PropsSI("T", "P", p, "H", h, "R134a"), rel=1e-8)


@pytest.mark.parametrize("name", ["mine", "R134a"])
def test_an_export_keeps_the_fluid_file_from_any_folder(name, tmp_path, monkeypatch):
    shutil.copy(R12_FILE, tmp_path / "mine.toml")
    monkeypatch.chdir(tmp_path)
    network = solved(valve(name, fluid_file=Path("mine.toml"), reference="NBP"))
    monkeypatch.chdir(tmp_path.parent)
    T = solved(reloaded(network, tmp_path / "network.json")).get_conn("out1").T.val_SI
    assert T == pytest.approx(tk.load_fluid(R12_FILE, "NBP").props("T", p=9e5, h=280e3), rel=1e-9)


def burn(fuel, engine, T):
    chamber = CombustionChamber("chamber", ti=5e5, lamb=None if T else 2.5)
    air = {"Ar": 0.0129, "N2": 0.7553, "CO2": 0.0004, "O2": 0.2314}
    inlets = [stream(air, engine, p=1e5, T=293.15), stream({fuel: 1}, engine, T=298.15)]
    network = solved(around(chamber, inlets, [{"T": T, "fluid_engines": {"H2O": engine}}]))
    flue = network.get_conn("out1")
    assert {type(wrapper) for wrapper in flue.fluid.wrapper.values()} == {engine}
    return network.get_conn("in2").m.val_SI, flue.m.val_SI, flue.T.val_SI, flue.fluid.val["H2O"], chamber.lamb.val_SI


@pytest.mark.parametrize(
    ("fuel", "T"), [("CH4", 1400), ("H2", 1200), *((fuel, None) for fuel in ("CH4", "H2", "methane", "C3H8", "CO"))]
)
def test_a_combustion_chamber_matches_tespys_own_result(fuel, T):
    assert burn(fuel, ThermoKernelsWrapper, T) == pytest.approx(burn(fuel, CoolPropWrapper, T), rel=1e-6, abs=1e-12)


def test_water_condenses_from_a_gas_under_any_of_its_names():
    def heat(water, engine):
        cooler = SimpleHeatExchanger("cooler", pr=1)
        solved(around(cooler, [stream({"N2": 0.9, water: 0.1}, engine, m=1, p=1e5, T=400)], [{"T": 300}]))
        return cooler.Q.val_SI

    assert heat("r-718", ThermoKernelsWrapper) == pytest.approx(heat("H2O", CoolPropWrapper), rel=1e-7)


def test_saved_specifications_still_restore_beside_options(tmp_path):
    network = solved(valve("R134a", reference="ASHRAE"))
    before = network.get_conn("out1").T.val_SI
    network.save_specifications(str(tmp_path / "specifications.json"))
    network.clear_specifications()
    network.restore_specifications(str(tmp_path / "specifications.json"))
    assert solved(network).get_conn("out1").T.val_SI == pytest.approx(before, rel=1e-9)


@pytest.mark.parametrize(("name", "m", "T"), [("water", 8, 330), ("air", 0.4, 300), ("CO2", 0.5, 400)])
def test_a_pipe_with_friction_matches_tespys_own_result(name, m, T):
    def pressure_drop(engine):
        pipe = Pipe("pipe", L=200, D=0.08, ks=5e-5, Q=0)
        network = solved(around(pipe, [stream({name: 1}, engine, m=m, p=6e5, T=T)], [{}]))
        return 6e5 - network.get_conn("out1").p.val_SI

    assert 1e3 < pressure_drop(ThermoKernelsWrapper) == pytest.approx(pressure_drop(CoolPropWrapper), rel=1e-6)


@pytest.mark.parametrize("name", ["R454B", "R454B.mix", "R32[0.689]&R1234yf[0.311]|mass"])
def test_a_heat_pump_on_r454b_has_coolprops_glide_and_performance(name):
    def theirs(output, *inputs):
        return CP.PropsSI(output, *inputs, "R454B.mix")

    p_low, p_high = theirs("P", "T", 270, "Q", 1), theirs("P", "T", 320, "Q", 0)
    suction, liquid = theirs("H", "T", 270, "Q", 1), theirs("H", "T", 320, "Q", 0)
    work = (theirs("H", "P|gas", p_high, "S", theirs("S", "T", 270, "Q", 1)) - suction) / 0.8
    expected = (suction + work - liquid) / work, theirs("T", "P|gas", p_high, "H", suction + work)
    network = heat_pump(name, 270, 320, ThermoKernelsWrapper)
    assert performance(network) == pytest.approx(expected, rel=1e-6)
    assert 269 > network.get_conn("0").T.val_SI == pytest.approx(theirs("T", "P", p_low, "H", liquid), rel=1e-6)


@pytest.mark.parametrize("name", ["R134a", "CH4", "water", "air"])
def test_the_temperature_limits_are_those_of_tespys_own_engine(name):
    ours, theirs = ThermoKernelsWrapper(name), CoolPropWrapper(name)
    assert (ours._T_min, ours._T_max) == pytest.approx((theirs._T_min, theirs._T_max), rel=1e-12)
    assert ours.h_pT(1e5, ours._T_max) == pytest.approx(theirs.h_pT(1e5, ours._T_max), rel=1e-9)


@pytest.mark.parametrize("name", ["MEG[0.3]|mass", "T66"])
def test_a_coolant_in_a_pipe(name):
    def outlet(engine):
        pipe, network = Pipe("pipe", Q=-2e4, L=100, D=0.03, ks=1e-5), Network(iterinfo=False)
        links = Connection(Source("in"), "out1", pipe, "in1"), Connection(pipe, "out1", Sink("out"), "in1")
        links[0].set_attr(fluid={f"INCOMP::{name}": 1}, fluid_engines={name: engine}, m=1, p=1e6, T=320)
        network.add_conns(*links)
        network.solve("design")
        assert [type(wrapper) for wrapper in links[1].fluid.wrapper.values()] == [engine]
        return links[1].T.val_SI, links[1].p.val_SI, links[1].s.val_SI

    assert outlet(ThermoKernelsWrapper) == pytest.approx(outlet(CoolPropWrapper), rel=1e-7)
