"""Mixtures against states that CoolProp and teqp have confirmed, and against GERG-2008's check values."""

import csv
import json
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk

REFERENCE = Path(__file__).parents[1] / "reference"
R = 8.314462618
ROWS = list(csv.DictReader((REFERENCE / "mixtures.csv").read_text(encoding="utf-8").splitlines()))
REFUSED = {"three phases: refuse": tk.Status.THREE_PHASES, "liquid-liquid": tk.Status.TWO_LIQUIDS}

(WITH_WARMER_TWIN,) = (row for row in ROWS if row["T_K"] == "404.186757036")
"""A warmer state has this row's p and Q too, and (p,Q) promises that one. So the row itself is found by (T,p)."""


def numbers(text):
    return np.array(text.split(";"), float)


def mixture_of(row):
    return tk.mixture(row["components"].split(";"), "gerg2008" if row["model"] == "gerg2008" else None)


def by_mass(row, molar_masses):
    """The row's T, p, v, h, s and Q for a kilogram."""
    M = numbers(row["z"]) @ molar_masses / numbers(row["z"]).sum()
    T, p, rho, h, s = (float(row[key] or "nan") for key in ("T_K", "p_Pa", "rho_mol_m3", "h_J_mol", "s_J_mol_K"))
    beta = float(row["Q_mole"] or "nan") if row["phase"] not in REFUSED else np.nan
    Q = beta if beta in (0, 1) or beta != beta else beta * (numbers(row["y"]) @ molar_masses) / M
    return {"T": T, "p": p, "v": 1 / (rho * M), "h": h / M, "s": s / M, "Q": Q, "u": (h - p / rho) / M}, R / M


@pytest.mark.parametrize("row", ROWS, ids=[f"{row['case']}-{row['model']}-{i}" for i, row in enumerate(ROWS)])
def test_reference_state(row):
    mixture, tolerance = mixture_of(row), float(row["tolerance"] or "nan")
    molar_masses = np.array(list(mixture.molar_masses.values()))
    expected, R_mass = by_mass(row, molar_masses)
    inputs = {name: expected[name] for name in ("T,p" if row is WITH_WARMER_TWIN else row["inputs"]).split(",")}
    state = mixture.state(**inputs, mole_fractions=numbers(row["z"]), errors="nan")
    assert state.status == REFUSED.get(row["phase"], tk.Status.OK)
    if row["phase"] in REFUSED:
        return
    assert (state.T, state.p, state.v) == pytest.approx([expected[name] for name in "Tpv"], rel=tolerance)
    assert state.h == pytest.approx(expected["h"], abs=tolerance * R_mass * state.T)
    assert state.s == pytest.approx(expected["s"], abs=tolerance * R_mass)
    assert state.Q == pytest.approx(expected["Q"], abs=tolerance, nan_ok=True)
    if row["x"]:
        for column, fractions in zip("xy", state.phase_compositions(), strict=True):
            moles = np.array(list(fractions.values())) / molar_masses
            np.testing.assert_allclose(moles / moles.sum(), numbers(row[column]), rtol=0, atol=tolerance)


@pytest.mark.parametrize("pair", ["pv", "pu", "Tv", "Ts", "hs", "uv", "vh", "vs"])
@pytest.mark.parametrize("case", ["lng", "co2-n2", "flue"])
def test_the_other_pairs_find_the_reference_states(case, pair):
    rows = [row for row in ROWS if (row["case"], row["model"]) == (case, "reference")]
    mixture = mixture_of(rows[0])
    states = [by_mass(row, np.array(list(mixture.molar_masses.values())))[0] for row in rows]
    inputs = {name: [state[name] for state in states] for name in pair}
    T, v = mixture.props(("T", "v"), **inputs, mole_fractions=[numbers(row["z"]) for row in rows], errors="raise")
    np.testing.assert_allclose([T, v], [[state[name] for state in states] for name in "Tv"], rtol=1e-7)


def test_the_check_state_of_gerg_2008():
    check = json.loads((REFERENCE / "gerg2008-check.json").read_text(encoding="utf-8"))
    gas, M = tk.mixture(check["components"], "gerg2008"), check["molar_mass_g_mol"] / 1000
    assert np.dot(check["x"], list(gas.molar_masses.values())) == pytest.approx(M, rel=1e-12)
    expected = {"rho": check["rho_mol_m3"] * M, "Z": check["Z"], "a": check["speed_of_sound_m_s"]}
    expected |= {name: check[f"{name}_J_mol"] / M for name in "uh"}
    expected |= {name: check[f"{name}_J_mol_K"] / M for name in ("s", "cv", "cp")}
    expected |= {"mu_JT": check["joule_thomson_K_Pa"], "gamma_s": check["isentropic_exponent"]}
    for phase in None, "gas":
        found = gas.props(tuple(expected), T=check["T_K"], p=check["p_Pa"], mole_fractions=check["x"], phase=phase)
        assert found == pytest.approx(tuple(expected.values()), rel=1e-11)


def test_the_warmer_twin_of_a_row_is_an_equilibrium_in_coolprop():
    row, mixture = WITH_WARMER_TWIN, mixture_of(WITH_WARMER_TWIN)
    molar_masses, z = np.array(list(mixture.molar_masses.values())), numbers(row["z"])
    expected, _ = by_mass(row, molar_masses)
    state = mixture.state(p=expected["p"], Q=expected["Q"], mole_fractions=z)
    assert state.T > expected["T"] + 0.1
    liquid, vapor = (np.array([*phase.values()]) for phase in state.phase_compositions())
    np.testing.assert_allclose(liquid + state.Q * (vapor - liquid), z * molar_masses / (z @ molar_masses), rtol=1e-9)
    fugacities = []
    for phase in state.phase_compositions("mole"):
        theirs = CP.AbstractState("HEOS", "Methane&n-Butane")
        theirs.set_mole_fractions([*phase.values()])
        theirs.specify_phase(CP.iphase_liquid)
        theirs.update(CP.PT_INPUTS, state.p, state.T)
        fugacities.append([theirs.fugacity(i) for i in range(2)])
    assert vapor[0] > liquid[0] + 1e-3
    np.testing.assert_allclose(*fugacities, rtol=1e-8)
