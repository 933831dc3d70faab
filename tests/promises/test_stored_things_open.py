"""What users stored with a release opens, whole: fluid files and pickles."""

import functools
import pickle
from pathlib import Path

import CoolProp.CoolProp as CP
import numba
import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels import co2_o2, jit
from tools import record_release

H_R134A = pytest.approx(CP.PropsSI("H", "T", 350, "P", 1e6, "R134a"), rel=1e-9)
since_transport_and_blends = pytest.mark.parametrize(
    "release", [path.parent for path in Path(__file__).parent.glob("*/transport.npz")], ids=lambda folder: folder.name
)


@pytest.fixture
def load(release, monkeypatch):
    monkeypatch.chdir(release)
    return lambda name: pickle.loads((release / "pickles" / f"{name}.pickle").read_bytes())


def test_fluid_files(release):
    paths, recorded = list(release.glob("*.toml")), np.load(release / "values.npz")
    assert len(paths) >= 6
    for path in paths:
        fluid = tk.load_fluid(path)
        expected = recorded[f"{fluid.name} {fluid.model}"]
        np.testing.assert_allclose(record_release.sample_values(fluid), expected, rtol=1e-10, atol=1e-7)


@since_transport_and_blends
def test_transport_tables_of_fluid_files(release):
    recorded = np.load(release / "transport.npz")
    assert len(recorded) >= 5
    for name, expected in recorded.items():
        np.testing.assert_allclose(record_release.sample_transport(tk.load_fluid(release / name)), expected, rtol=1e-9)


@since_transport_and_blends
def test_blends_and_extrapolated_fluids(load):
    assert load("blend") == tk.fluid("R407C")
    assert load("recipe").components == {"R32": 0.689, "R1234yf": 0.311}
    state = load("wet_blend_state")
    assert state.T_dew == pytest.approx(CP.PropsSI("T", "P", 1e6, "Q", 1, "R407C.mix"), abs=1e-3)
    assert load("extrapolated_fluid").props("h", T=600.0, p=1e5) == pytest.approx(
        CP.PropsSI("H", "T", 600, "P", 1e5, "R134a"), rel=1e-9
    )


def test_fluids(load):
    assert load("fluid") == tk.fluid("R22", reference="IIR")
    assert load("info").name == "ammonia"
    from_file = load("fluid_from_file")
    assert (from_file.name, from_file.reference) == ("R12", "NBP")
    assert from_file.props("h", p=101325.0, Q=0.0) == pytest.approx(0, abs=1e-6)
    rho = load("helmholtz_fluid_from_file").props("rho", T=350.0, p=1e7)
    assert rho == pytest.approx(CP.PropsSI("D", "T", 350, "P", 1e7, "CO2"), rel=1e-9)


def test_states(load):
    state, states = load("state"), load("states")
    assert (state.fluid, state.h, state.phase, state.status) == (tk.fluid("R134a"), H_R134A, tk.Phase.GAS, 0)
    assert state.cp == pytest.approx(CP.PropsSI("C", "T", 350, "P", 1e6, "R134a"), rel=1e-9)
    assert load("bad_state").status == tk.Status.T_TOO_LOW
    assert states.h.tolist() == [[2.5e5, None, 2.5e5], [4.5e5, None, 4.5e5]]
    np.testing.assert_array_equal(states.cp.mask, states.h.mask)
    np.testing.assert_allclose(states.cp[1, 0], states.fluid.props("cp", p=1e5, h=4.5e5), rtol=1e-9)


def test_tables(load):
    superheat, saturation = load("superheat_table"), load("saturation_table")
    assert superheat.columns == ("p", "T_sat", "T", "v", "h", "s")
    assert superheat["h"][1] == pytest.approx(CP.PropsSI("H", "T", 350, "P", 1e5, "R134a"), rel=1e-9)
    assert superheat.to_csv().splitlines()[0] == "p [Pa],T_sat [K],T [K],v [m3/kg],h [J/kg],s [J/(kg K)]"
    assert "R134a" in str(superheat)
    assert saturation.to_dataframe()["T"].tolist() == [200, 250]


def test_codes_errors_and_classes(load):
    assert load("codes") == (tk.Phase.LIQUID, tk.Status.SOLID)
    assert (type(load("error")), load("error").status) == (tk.StateError, tk.Status.T_TOO_LOW)
    assert all(value is getattr(tk, value.__name__) for value in load("classes"))


def test_every_public_function_and_class(load):
    now, stored = record_release.public_callables(), load("callables")
    assert len(stored) > 50
    for name, pickled in stored.items():
        opened = pickle.loads(pickled)
        if isinstance(opened, functools.partial):
            assert (opened.func, opened.args) == (now[name].func, now[name].args), name
        else:
            assert opened is now[name], name


def test_a_stored_function_of_jit_runs(load):
    state_Tp = pickle.loads(load("callables")["thermo_kernels.jit.state_Tp"])
    assert numba.njit(lambda handle: state_Tp(handle, 350.0, 1e6).h)(tk.fluid("R134a").handle) == H_R134A


def test_every_public_function_and_class_pickles_by_name():
    """Such a pickle holds no code, and so opens on any later Python."""
    for name, value in record_release.public_callables().items():
        assert b"CodeType" not in pickle.dumps(value), name
    assert pickle.loads(pickle.dumps(jit.state_ph)) is jit.state_ph


def test_ufuncs_and_handles(load):
    assert load("ufunc")(350.0, 1e6) == H_R134A
    assert load("ufuncs").enthalpy(350.0, 1e6) == H_R134A
    assert jit.state_Tp(load("handle"), 350.0, 1e6).h == H_R134A
    assert load("jit_state").h == H_R134A


def test_results_of_the_applications(load):
    assert load("cycle").states[0].T == pytest.approx(263.15)
    cycle = load("cycle")
    assert (cycle.pressure_ratio, cycle.power) == (pytest.approx(cycle.states[1].p / cycle.states[0].p), None)
    assert load("expansion").p == pytest.approx(5e5)
    assert load("expansion").throat.mach == pytest.approx(1)
    assert load("equilibrium").x == pytest.approx(co2_o2.equilibrium(T=253.2, p=3e6).x)
