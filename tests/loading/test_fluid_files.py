"""Users' own fluid files. The two in fluid_files/ are format 1, and must open unchanged in every release."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import thermo_kernels as tk
from benchmarks.round_trips import count_outcomes
from thermo_kernels import jit
from thermo_kernels._api import catalog
from thermo_kernels._api.names import DATA

FILES = Path(__file__).parent / "fluid_files"
INCH_POUND = (FILES / "r12_inch_pound.toml").read_text()


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
    return tk.load_fluid(tmp_path / "mine.toml")


@pytest.mark.parametrize("name", ["r12_inch_pound.toml", "r12_si.toml"])
def test_both_unit_systems_give_the_published_fluid_with_every_feature(name):
    mine, published = tk.load_fluid(FILES / name), tk.fluid("R12")
    assert (mine.name, mine.model) == ("my R12", "custom")
    T, names = np.linspace(200, 580, 50), ("v", "h", "s", "cp")
    np.testing.assert_allclose(mine.props(names, T=T, p=2e6), published.props(names, T=T, p=2e6), rtol=1e-9)
    assert not count_outcomes(mine, 3000)[1]
    assert mine.ufuncs.enthalpy(400, 1e6) == pytest.approx(jit.state_Tp(mine.handle, 400, 1e6).h, rel=1e-13)
    assert np.isfinite(mine.saturation_table()["h_fg"]).all()
    assert tk.load_fluid(FILES / name, reference="IIR").props("h", T=273.15, Q=0) == pytest.approx(2e5)


def test_a_pickle_needs_no_file_and_an_edit_is_seen(tmp_path):
    first = load(tmp_path, INCH_POUND)
    second = load(tmp_path, INCH_POUND.replace("X = 39.55655122", "X = 40.55655122"))
    (tmp_path / "mine.toml").unlink()
    catalog._from_text.cache_clear()
    restored = pickle.loads(pickle.dumps(first))
    assert second.props("h", T=400, p=1e5) - restored.props("h", T=400, p=1e5) == pytest.approx(2326)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(tmp_path, encoding):
    assert load(tmp_path, INCH_POUND.replace("\n", "\r\n"), encoding).props("v", T=400, p=1e5) == tk.fluid("R12").props(
        "v", T=400, p=1e5
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "'format' is 2"),
        ("format = 1", "", "'format' is missing"),
        ("R = 0.088734", "", "'eos.R' is missing"),
        ("K = 0.007897", "", "'eos.K' is missing"),
        ("R = 0.088734", 'R = "0.088734"', "'eos.R' must be a finite number"),
        ("R = 0.088734", "R = nan", "'eos.R' must be a finite number"),
        ("R = 0.088734", "R = 0,088734", "not valid TOML.*line"),
        ("X = 39.", "XX = 39.", "'ideal_gas.XX' is not a known key; did you mean 'X'"),
        ("T_min_K", "Tmin_K", "'range.T_min_K' is missing .*'range.Tmin_K'"),
        ("[liquid_density]", "[liquid]", "'liquid_density' is missing"),
        ('"inch-pound"', '"imperial"', "'units' must be one of"),
        ('"inch-pound"', '"SI"', "'range.T_max_K' must not lie below the critical"),
        ("A = [-3.409727134,", "A = [1.0, -3.409727134,", "'eos.A' must hold at most 4"),
        ("0.06023944654", "-0.06023944654", "'eos' gives .* times 'critical.p'"),
        ("p = 596.9", "p = 569.9", "'eos' gives 1.047.* times 'critical.p'"),
        ("v = 0.0287", "v = 0.0387", "'eos' .*'critical"),
        ("A = 39.88381727", "A = 39.98381727", "'vapor_pressure' gives 1.2"),
        ("T_dome_max_K = 384.1", "T_dome_max_K = 385.0", "'range.T_dome_max_K' is too high.* at 385 K"),
        ("rho_max_reduced = 1.25", "rho_max_reduced = 0.25", "'range.rho_max_reduced' is below"),
        ("53.341187", "-53.341187", "'liquid_density'"),
        ("cv = [0.0080945", "cv = [-0.80945", "'ideal_gas'"),
        ("molar_mass_g_mol = 120.93", "molar_mass_g_mol = 0.12093", "'molar_mass_g_mol'"),
    ],
)
def test_a_fault_names_its_key(tmp_path, old, new, message):
    assert old in INCH_POUND
    with pytest.raises(tk.FluidFileError, match=f"mine.toml: .*{message}"):
        load(tmp_path, INCH_POUND.replace(old, new))


def test_a_helmholtz_file_must_match_its_fitted_curves(tmp_path):
    text = (DATA / "helmholtz" / "R32.toml").read_text(encoding="utf-8")
    with pytest.raises(tk.FluidFileError, match=r"needs fitted curves in mine\.npz"):
        load(tmp_path, text)
    (tmp_path / "mine.npz").write_bytes((DATA / "helmholtz" / "R32.npz").read_bytes())
    assert load(tmp_path, text).props("h", T=300, p=1e5) == tk.fluid("R32").props("h", T=300, p=1e5)
    with pytest.raises(tk.FluidFileError, match="has changed"):
        load(tmp_path, text.replace("T_min_K = 136.34", "T_min_K = 130"))
