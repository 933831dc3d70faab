"""Recipes that have no fitted surface, and are flashed directly."""

import csv
import json
import pickle
from pathlib import Path

import CoolProp.CoolProp as CP
import numba
import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels import cycles, expansion, jit
from thermo_kernels._api.recipes import natural_gases
from thermo_kernels._api.substance import engine_of, is_flashed_directly
from thermo_kernels._loading.blends import blend_model
from thermo_kernels._simd import cache
from thermo_kernels.compat import CoolProp as ours

REFERENCE = Path(__file__).parents[1] / "reference"
with (REFERENCE / "mixtures.csv").open(encoding="utf-8", newline="") as file:
    ROWS = list(csv.DictReader(file))
BIOGAS = "mole:Methane:0.6,CO2:0.4"
IMPURE_CO2 = "mole:CO2:0.9,Nitrogen:0.1"
DRY_AIR = "mole:Nitrogen:0.7808,Oxygen:0.2095,Argon:0.0093,CO2:0.0004"
FLUE_GAS = "mole:Nitrogen:0.72,CO2:0.12,Water:0.12,Oxygen:0.04"
WITH_HYDROGEN = "mole:Methane:0.8,Hydrogen:0.2"


def coolprop_name(recipe):
    return "HEOS::" + "&".join(part.replace(":", "[") + "]" for part in recipe.removeprefix("mole:").split(","))


@pytest.mark.parametrize("recipe", [BIOGAS, DRY_AIR, FLUE_GAS, WITH_HYDROGEN])
def test_a_wide_boiling_gas_answers_with_no_attempt_to_fit(recipe, monkeypatch):
    monkeypatch.delattr(blend_model, "_stored_or_new_fit")
    gas, name = tk.fluid(recipe), coolprop_name(recipe)
    assert gas.molar_mass == pytest.approx(CP.PropsSI("M", name), rel=1e-12)
    expected = [CP.PropsSI(key, "T", 343.15, "P", 1e5, name) for key in ("D", "C", "A")]
    assert gas.props(("rho", "cp", "a"), T=343.15, p=1e5) == pytest.approx(expected, rel=1e-5)


def test_a_failed_fit_is_not_tried_again(monkeypatch, tmp_path):
    from thermo_kernels._api.engines import components_named

    monkeypatch.setattr(cache, "folders", lambda: iter([tmp_path]))
    arguments = "impure CO2", components_named(["CarbonDioxide", "Nitrogen"]), (0.9, 0.1), {}, None
    first = blend_model.blend_model(*arguments)
    monkeypatch.delattr(blend_model, "_fit")
    assert blend_model.blend_model(*arguments).info.T_min == first.info.T_min


@pytest.mark.parametrize("row", [row for row in ROWS if row["model"] == "gerg2008" and row["case"] == "lng"])
def test_reference_states_of_gerg(row):
    names, tolerance = row["components"].split(";"), float(row["tolerance"])
    z, x, y = (np.array(row[key].split(";"), float) if row[key] else None for key in "zxy")
    gas = tk.blend(dict(zip(names, z, strict=True)), "mole", model="gerg2008")
    masses = np.array([*tk.mixture(names, "gerg2008").molar_masses.values()])
    M = z @ masses / z.sum()
    expected = {"T": float(row["T_K"]), "p": float(row["p_Pa"]), "rho": float(row["rho_mol_m3"]) * M}
    expected |= {"h": float(row["h_J_mol"]) / M, "s": float(row["s_J_mol_K"]) / M}
    if x is not None:
        expected["Q"] = 1.0 if row["Q_mole"] == "1" else min(float(row["Q_mole"]) * (y @ masses) / M, 1.0)
    state = gas.state(**{name: expected[name] for name in row["inputs"].split(",")})
    assert [getattr(state, name) for name in expected] == pytest.approx([*expected.values()], rel=10 * tolerance)
    for found, moles in zip(state.phase_compositions(), (x, y), strict=True):
        shares = np.nan if moles is None else moles * masses / (moles @ masses)
        np.testing.assert_allclose([*found.values()], shares, atol=10 * tolerance)


def test_the_check_state_of_gerg_with_21_components():
    check = json.loads((REFERENCE / "gerg2008-check.json").read_text(encoding="utf-8"))
    gas = tk.blend(dict(zip(check["components"], check["x"], strict=True)), "mole", model="gerg2008")
    M = check["molar_mass_g_mol"] / 1000
    expected = check["rho_mol_m3"] * M, check["h_J_mol"] / M, check["s_J_mol_K"] / M, check["speed_of_sound_m_s"]
    assert gas.props(("rho", "h", "s", "a"), T=check["T_K"], p=check["p_Pa"]) == pytest.approx(expected, rel=1e-11)


def test_mass_fractions_of_gerg_use_its_own_molar_masses():
    gas = tk.blend({"methane": 0.7, "CO2": 0.3}, model="GERG-2008")
    assert gas.molar_mass == pytest.approx(1e-3 / (0.7 / 16.04246 + 0.3 / 44.0095), rel=1e-13)
    assert gas.components == {"Methane": 0.7, "CarbonDioxide": 0.3}
    assert gas is tk.fluid("methane:0.7,CO2:0.3", "gerg2008")


@pytest.mark.parametrize("model, words", [("gerg2008", "does not have R32"), ("helmholtz", "has no model")])
def test_a_model_that_cannot_serve_is_refused(model, words):
    with pytest.raises(tk.UnknownFluidError, match=words):
        tk.blend({"R32": 0.5, "CO2": 0.5}, model=model)


@pytest.mark.parametrize("name", natural_gases())
def test_natural_gases_have_coolprops_recipes(name):
    theirs = CP.AbstractState("HEOS", f"{name}.mix")
    assert ours.AbstractState("HEOS", f"{name}.mix").get_mole_fractions() == pytest.approx(theirs.get_mole_fractions())
    assert tk.fluid(name.lower()).molar_mass == pytest.approx(theirs.molar_mass(), rel=1e-12)
    assert is_flashed_directly(tk.fluid(name))


@pytest.mark.parametrize("arguments", [("Amarillo",), ("Amarillo", "gerg2008"), (BIOGAS,), (BIOGAS, "gerg2008")])
def test_pickles(arguments):
    assert pickle.loads(pickle.dumps(tk.fluid(*arguments))) is tk.fluid(*arguments)


@pytest.mark.parametrize("pair", ["Tp", "ph", "ps", "pv", "pu", "Tv", "Ts", "hs", "uv", "vh", "vs"])
def test_every_pair_recovers_its_state_on_the_iir_datum(pair):
    fluid = tk.fluid(IMPURE_CO2)
    states = fluid.state(T=[250.0, 250.0, 250.0, 350.0], p=[1e6, 4e6, 2e7, 1e7])
    assert states.phase.tolist() == [tk.Phase.GAS, tk.Phase.TWO_PHASE, tk.Phase.LIQUID, tk.Phase.SUPERCRITICAL]
    inputs = {name: getattr(states, name) for name in pair}
    np.testing.assert_allclose(fluid.props(("T", "p"), **inputs), [states.T, states.p], rtol=1e-8)
    assert fluid.props("T", **{name: values[1] for name, values in inputs.items()}) == pytest.approx(250.0, rel=1e-8)


def test_saturation_and_the_datum():
    fluid, name = tk.fluid(IMPURE_CO2), coolprop_name(IMPURE_CO2)
    assert fluid.props(("h", "s"), T=273.15, Q=0.0) == pytest.approx((200e3, 1e3))
    assert fluid.props("superheat", T=300.0, p=2e6) == pytest.approx(300 - CP.PropsSI("T", "P", 2e6, "Q", 1, name))
    with pytest.raises(tk.StateError, match="no NBP reference state"):
        tk.fluid(FLUE_GAS, reference="NBP")


def test_a_missing_critical_point_is_nan_and_tables_still_work():
    gas = tk.fluid(FLUE_GAS)
    assert np.isnan([gas.T_critical, gas.p_critical]).all()
    assert "Superheated" in repr(gas.superheat_table())
    with pytest.warns(tk.StateWarning, match="Q = 0: a component would freeze out"):
        assert "Saturated" in repr(gas.saturation_table(p=[1e5]))


def test_what_the_direct_flash_lacks_is_refused_with_its_cause():
    fluid = tk.fluid(IMPURE_CO2)
    with pytest.raises(tk.StateError, match="no derivatives in two phases"):
        fluid.props("drho/dp|h", T=250.0, p=4e6)
    with pytest.raises(tk.UnsupportedPropertyError, match="flashed directly"):
        fluid.saturated_liquid_heat_capacity(250.0)
    with pytest.raises(tk.StateError, match="freeze out"):
        fluid.state(T=205.0, p=2e6)
    with pytest.raises(tk.StateError, match="extrapolate=True"):
        fluid.state(T=2100.0, p=1e5)


def test_skipping_the_test_above_the_cricondentherm_changes_no_bit():
    random, fluid = np.random.default_rng(0), tk.blend({"methane": 0.61, "CO2": 0.39}, "mole")
    T, p = random.uniform(225, 300, 20_000), random.uniform(1e5, 2e7, 20_000)
    tested = fluid.props(("rho", "Q"), T=T[:2000], p=p[:2000], errors="nan")
    assert np.isfinite(tested[1]).any()
    np.testing.assert_array_equal(np.array(fluid.props(("rho", "Q"), T=T, p=p, errors="nan"))[:, :2000], tested)


@pytest.mark.parametrize("shape", [(), (500,)])
def test_repeated_small_calls_earn_that_skip_too(shape):
    fluid, T = tk.blend({"methane": 0.62, "CO2": 0.38}, "mole"), np.full(shape, 300.0)[()]
    first, linked = fluid.props("rho", T=T, p=8e6), engine_of(fluid).linked(bool(shape))
    assert linked._T_one_phase == np.inf
    for _ in range(50 if shape else 2600):
        last = fluid.props("rho", T=T, p=8e6)
    assert linked._T_one_phase < 300
    np.testing.assert_array_equal(last, first)


def test_phase_compositions_by_mole():
    theirs = CP.AbstractState("HEOS", "CO2&Nitrogen")
    theirs.set_mole_fractions([0.9, 0.1])
    theirs.update(CP.PT_INPUTS, 4e6, 250.0)
    of_mixture = tk.mixture(["CO2", "Nitrogen"]).state(T=250.0, p=4e6, mole_fractions=[0.9, 0.1])
    for state in tk.fluid(IMPURE_CO2).state(T=250.0, p=4e6), of_mixture:
        found = [[*phase.values()] for phase in state.phase_compositions("mole")]
        np.testing.assert_allclose(found, [theirs.mole_fractions_liquid(), theirs.mole_fractions_vapor()], rtol=1e-5)
        with pytest.raises(ValueError, match="'mass' or 'mole'"):
            state.phase_compositions("volume")
    liquid, _ = tk.fluid("R454B").state(p=1e6, Q=0.0).phase_compositions("mole")
    assert [*liquid.values()] == pytest.approx(CP.AbstractState("HEOS", "R454B.mix").get_mole_fractions())


def test_cycles_ufuncs_jit_and_the_command_line(run):
    fluid, name = tk.fluid(IMPURE_CO2), coolprop_name(IMPURE_CO2)
    rho = CP.PropsSI("D", "T", 350, "P", 5e6, name)
    assert fluid.ufuncs.volume(350.0, 5e6) == pytest.approx(1 / rho, rel=1e-5)
    assert numba.njit(lambda f: jit.state_Tp(f, 350.0, 5e6).v)(fluid.handle) == pytest.approx(1 / rho, rel=1e-5)
    cycle = cycles.vapor_compression(fluid, T_evap=260.0, p_high=1.2e7, T_out=300.0)
    (h1, s), h3 = CP.PropsSI(["H", "S"], "T", 260, "Q", 1, name), CP.PropsSI("H", "T", 300, "P", 1.2e7, name)
    assert cycle.cop == pytest.approx((h1 - h3) / (CP.PropsSI("H", "P", 1.2e7, "S", s, name) - h1), rel=1e-4)
    assert "(gerg2008)" in run(f"state {BIOGAS} --model gerg2008 T=300K p=1bar")


def test_a_nozzle_chokes_inside_the_dome():
    fluid = tk.fluid(IMPURE_CO2)
    flow, s = expansion.real(fluid, T0=290.0, p0=5e6), fluid.props("s", T=290.0, p=5e6)
    assert flow.condensation.T == pytest.approx(fluid.props("T", p=flow.condensation.p, Q=1.0), rel=1e-8)
    state = fluid.state(p=flow.throat.p * np.linspace(0.9, 1.1, 201), s=s)
    flux = state.rho * np.sqrt(2 * (fluid.props("h", T=290.0, p=5e6) - state.h))
    assert 0 < flow.throat.Q < 1 and flow.throat.mass_flux == pytest.approx(flux.max(), rel=1e-8)


@pytest.mark.parametrize(
    "name, inputs",
    [
        ("Amarillo.mix", ("T", 300.0, "P", 5e6)),
        (coolprop_name(BIOGAS), ("T", 300.0, "P", 1e5)),
        (coolprop_name(IMPURE_CO2), ("T", 250.0, "P", 4e6)),
        (coolprop_name(IMPURE_CO2), ("P", 3e6, "Q", 0.8)),
        (coolprop_name(WITH_HYDROGEN), ("T|gas", 300.0, "P", 5e6)),
    ],
)
def test_the_stand_in_agrees_with_coolprop(name, inputs):
    for key in "T", "D", "H", "S", "Q":
        assert ours.PropsSI(key, *inputs, name) == pytest.approx(CP.PropsSI(key, *inputs, name), rel=1e-4), key


def test_the_stand_in_gives_each_phase_of_a_wet_state():
    found = []
    for library in ours, CP:
        state = library.AbstractState("HEOS", "CO2&Nitrogen")
        state.set_mole_fractions([0.9, 0.1])
        state.update(library.PT_INPUTS, 4e6, 250.0)
        phases = state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output
        found.append([*state.mole_fractions_liquid(), *(read(library.iDmolar) for read in phases)])
    assert found[0] == pytest.approx(found[1], rel=1e-5)


@pytest.mark.parametrize("name", ["R407C", "R455A"])
def test_direct_and_fitted_answers_agree(name):
    fitted, random = tk.fluid(name), np.random.default_rng(1)
    direct, fractions = tk.mixture(list(fitted.components)), fitted.components
    p, Q = fitted.p_critical * random.uniform(0.02, 0.95, 100), random.uniform(0, 1, 100)
    T = fitted.props("T", p=p, Q=Q) + np.tile([0.0, 0.0, -20.0, 30.0], 25)
    for inputs in {"p": p, "Q": Q}, {"T": T, "p": p}:
        found = direct.props(("T", "v", "Q"), **inputs, mass_fractions=fractions)
        np.testing.assert_allclose(found, fitted.props(("T", "v", "Q"), **inputs), rtol=1e-8)
