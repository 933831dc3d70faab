"""No viscosity or conductivity is wild anywhere in a fluid's range, and a blend's estimate is withheld where it fails.

The sweeps run the correlations on NumPy arrays, so that no fluid needs compiling.
"""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.constants import Avogadro, Boltzmann

import thermo_kernels as tk
from thermo_kernels._api.engines import built_in_model
from thermo_kernels._api.substance import engine_of
from thermo_kernels._fitting.saturation_curves import V_F, Z_G
from thermo_kernels._loading.files.transport_tables import FOLDER
from thermo_kernels._loading.model import COLDEST_EXTRAPOLATION, HOTTEST_EXTRAPOLATION
from thermo_kernels._models.contract import pressure
from tools.transport_limits import bridgman_conductivity, kinetic_theory

WITH_VISCOSITY = {path.stem for path in FOLDER.glob("*.toml") if "[viscosity]" in path.read_text(encoding="utf-8")}
FLUIDS = [
    info
    for info in tk.fluids()
    if info.model in ("helmholtz", "pseudo-pure") and info.name.replace("(", "").replace(")", "") in WITH_VISCOSITY
]


@pytest.fixture(params=FLUIDS, ids=lambda info: info.name)
def model(request):
    with np.errstate(all="ignore"):
        yield built_in_model(request.param)


def dense_isotherms(model):
    """T, rho and p from the saturated liquid, or 1.8 times the critical density, with NaN beyond the range."""
    info = model.info
    T = np.geomspace(model.boundary.T_min, HOTTEST_EXTRAPOLATION * info.T_max, 47)[:, None]
    saturated = 1 / model.saturated(np.minimum(T[:, 0], 0.99 * info.T_critical))[V_F]
    rho = np.geomspace(np.maximum(saturated, 1.8 * model.rho_critical), model.rho_max, 60, axis=1)
    p, highest = pressure(model.equation, T, rho)[0], np.full(T.shape, info.p_max)
    if model.melting_line:
        melting = model.melting_line(T[:, 0].clip(*model.melting_line.edges[[0, -1]]))[0][:, None]
        highest = np.where(T < model.melting_line.edges[-1], np.minimum(melting, highest), highest)
    return T, np.where(np.logical_or.accumulate(p > highest, axis=1), np.nan, rho), p


def test_every_fluid_with_a_viscosity_is_swept():
    assert len(FLUIDS) == len(WITH_VISCOSITY) == 131


def test_a_dense_fluid_conducts_about_as_bridgman_says(model):
    T, rho, p = dense_isotherms(model)
    if model.conductivity:
        k = model.conductivity.background(T, rho)
        ratio = k / bridgman_conductivity(model, T, rho)
        assert np.isfinite(k[(p < 3e7) & np.isfinite(rho)]).mean() > 0.8
        # Near the critical point, sound is slow and the inner motions of a long molecule carry much of the heat.
        is_long_and_hot = (T > 0.85 * model.info.T_critical) & (model.info.molar_mass > 0.23)
        assert (
            np.nanmin(ratio) > 0.1 and not (ratio > np.where(p > 2e8, 3.0, np.where(is_long_and_hot, 16.0, 8.0))).any()
        )
        assert not (k < 0.99 * np.fmax.accumulate(k, axis=1)).any()


def test_a_dense_fluid_thickens_under_compression_and_cooling(model):
    T, rho, _ = dense_isotherms(model)
    mu = model.viscosity.background(T, rho)
    molecule = model.info.molar_mass / Avogadro
    reduced = mu / ((rho / molecule) ** (2 / 3) * np.sqrt(molecule * Boltzmann * T))  # Rosenfeld's scaling
    # A simple fluid freezes when this reaches about 6, and only the glycol comes near to being a glass.
    simple = model.info.name in ("Helium", "Hydrogen", "ParaHydrogen", "Argon", "Nitrogen", "Methane")
    assert np.nanmin(reduced) > 0.3
    assert np.nanmax(reduced) < (15 if simple else 1e10 if model.info.name == "PropyleneGlycol" else 1e4)
    assert not (mu < 0.8 * np.fmax.accumulate(mu, axis=1)).any()  # cold water does thin a little
    saturated = mu[T[:, 0] < 0.9 * model.info.T_critical, 0][::-1]
    assert not (saturated < 0.6 * np.fmax.accumulate(saturated)).any()  # and so does helium, towards the lambda line


def test_both_saturated_phases_have_values_wherever_no_limit_is_stated(model):
    info = model.info
    T = np.linspace(info.T_min, 0.999 * info.T_critical, 60)
    curves = model.saturated(T)
    rho = np.array([1 / curves[V_F], model.dew_pressure(T) / (curves[Z_G] * model.equation.R * T)])
    for correlation in filter(None, (model.viscosity, model.conductivity)):
        liquid, vapour = correlation(T, rho)
        assert (liquid[T > correlation.coldest_liquid] > 0).all() and (vapour[T > correlation.coldest_gas] > 0).all()
        assert not (liquid < vapour)[T < 0.95 * info.T_critical].any()
    if model.surface_tension:
        sigma = model.surface_tension(T[T < 0.98 * info.T_critical])
        assert 0 < sigma.min() < sigma.max() < 0.1 and (np.diff(sigma) < 0).all()


def test_a_gas_follows_kinetic_theory(model):
    info = model.info
    T = np.geomspace(COLDEST_EXTRAPOLATION * info.T_min, HOTTEST_EXTRAPOLATION * info.T_max, 83)[:, None]
    p_top = model.dew_pressure(T[:, 0].clip(info.T_min, 0.99 * info.T_critical))[:, None]
    rho = p_top / (model.equation.R * T) * np.array([1e-6, 0.01, 0.3, 1.0])
    for correlation in filter(None, (model.viscosity, model.conductivity)):
        ratio = correlation(T, rho) / kinetic_theory(model, correlation, T)
        stated = (T > max(0.6 * info.T_critical, info.T_min)) & (T <= max(correlation.hottest or np.inf, info.T_max))
        assert np.isfinite(ratio[stated[:, 0]]).all()
        assert np.nanmin(ratio) > 0.45 and np.nanmax(ratio) < 2.5


@pytest.mark.parametrize("name", ["Hydrogen", "ParaHydrogen"])
def test_hydrogen_keeps_the_range_of_its_measurements(name):
    model = engine_of(tk.fluid(name)).model
    T = np.geomspace(40, 1000, 30)
    for correlation, key, p in ((model.conductivity, "L", 1e8), (model.viscosity, "V", np.where(T > 60, 2e8, 1e8))):
        rho, expected = (PropsSI(output, "T", T, "P", p, name) for output in ("D", key))
        np.testing.assert_allclose(correlation(T, rho), expected, rtol=1e-7)


def test_methanol_in_water_has_transport_only_as_a_gas():
    blend = tk.blend({"Methanol": 0.3, "Water": 0.7})
    for name in ("mu", "k", "Pr"):
        with pytest.raises(tk.StateError, match="hydrogen bonds of Water"):
            blend.props(name, T=280.0, p=1e5)
        assert np.isnan(blend.props(name, p=1e5, Q=np.array([0.0, 1.0]))).tolist() == [True, False]
    assert sum("hydrogen bonds of Water" in caveat for caveat in blend.caveats) == 2
    methanol, water = (PropsSI("V", "T", 450, "P", 1e5, name) for name in ("Methanol", "Water"))
    assert blend.props("mu", T=450.0, p=1e5) == pytest.approx((methanol + water) / 2, rel=0.05)


@pytest.mark.parametrize(("by_mass", "kept"), [(0.017, "VL"), (0.16, "L")])
def test_what_is_kept_of_dilute_methanol_agrees_with_measurements(by_mass, kept):
    model = engine_of(tk.blend({"Methanol": by_mass, "Water": 1 - by_mass})).model
    T = np.array([274.0, 293.0, 313.0])
    rho = 1 / model.saturated(T)[V_F]
    for key, estimate in (("V", model.viscosity), ("L", model.conductivity)):
        measured = PropsSI(key, "T", T, "P", 1e5, f"INCOMP::MMA[{by_mass}]")
        np.testing.assert_allclose(estimate(T, rho), measured if key in kept else np.nan, rtol=0.1)


@pytest.mark.parametrize(("other", "has_viscosity"), [("Methanol", True), ("Toluene", False)])
def test_an_alcohol_keeps_its_viscosity_only_among_alcohols(other, has_viscosity):
    model = engine_of(tk.blend({"Ethanol": 0.5, other: 0.5})).model
    T = np.array([350.0])
    rho = 1 / model.saturated(T)[V_F]
    assert np.isfinite([model.viscosity(T, rho), model.conductivity(T, rho)]).ravel().tolist() == [has_viscosity, True]
