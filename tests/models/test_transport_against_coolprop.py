"""Every fluid against CoolProp, with the departures that docs/transport.md lists undone."""

import json
import tomllib
from dataclasses import replace

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from fluid_lists import helmholtz

import thermo_kernels as tk
from thermo_kernels._api.substance import engine_of
from thermo_kernels._loading.files.section import Section
from thermo_kernels._loading.files.transport_tables import _read_transport

# The correlations that are corrected, or that CoolProp lacks. `test_transport_additions` checks them.
CORRECTED_MU = ("n-Pentane", "Cyclopentane", "Isopentane", "R1233zd(E)", "R236FA", "R143a", "R11", "R124", "R152A")
CORRECTED_K = ("R218", "R236EA")
CORRECTED_SIGMA = ("R1234ze(E)", "SulfurDioxide")
OWN_CUTOFF = {"R13": 6, "R14": 12, "R142b": -4, "R218": -15, "RC318": 6}
OWN_MOLECULE = {"R22": 8.9, "R32": 5.9, "R124": 10.9}
CHUNG = """
[[viscosity.dense]]
form = "chung"
T_critical = 460.35
V = 305.7169061449098
m = 72.14878
F = 0.937328648583588
A = [
    17.7876085126354, 0.000947861971055032, 63.09033378977847, 15.28557947933281, 21.480517776841,
    -4.75075809943976, 25.05888798710404, 1.0513113545285, -0.222767381879861, 0.14774917115204,
]
"""


def peer_of(name):
    return CP.AbstractState("HEOS", {"ammonia": "Ammonia", "isobutane": "IsoButane"}.get(name, name))


def or_nan(read):
    try:
        return read()
    except ValueError:
        return np.nan


def sample(peer):
    """T, rho, mu and k on both saturation lines, near the critical point, and in gas and liquid."""
    random, Tc, rows = np.random.default_rng(2), peer.T_critical(), []
    T_low = max(peer.Tmin() + 3, 0.55 * Tc)
    for _ in range(12):
        T = random.uniform(T_low, min(peer.Tmax(), 1.5 * Tc))
        for inputs in (
            (CP.QT_INPUTS, 0, random.uniform(peer.Tmin(), Tc)),
            (CP.QT_INPUTS, 1, random.uniform(max(T_low, 0.75 * Tc), Tc)),
            (CP.DmassT_INPUTS, peer.rhomass_critical() * random.uniform(0.4, 1.6), Tc * random.uniform(1.001, 1.1)),
            (CP.PT_INPUTS, 1e5 * (min(peer.pmax(), 3e7) / 1e5) ** random.uniform(), T),
        ):
            if or_nan(lambda inputs=inputs: peer.update(*inputs)) is None:
                rows.append((peer.T(), peer.rhomass(), or_nan(peer.viscosity), or_nan(peer.conductivity)))
    return np.array(rows).T


def as_coolprop_has_it(name, k):
    if name in OWN_CUTOFF:
        return replace(k, critical=replace(k.critical, qD=2e9))
    if name in OWN_MOLECULE:
        sigma = 0.809e-9 * (k.equation.rho_reducing / k.molar_mass / 1000) ** (-1 / 3)
        return replace(
            k, dilute_parts=(replace(k.dilute_parts[0], sigma=sigma, epsilon=k.equation.T_reducing / 1.2593),)
        )
    return k


@pytest.fixture(scope="module")
def r22_on_its_second_entry():
    (data,) = json.loads(CP.get_fluid_param_string("R22", "JSON"))
    data["TRANSPORT"]["viscosity"] = data["TRANSPORT"]["viscosity"][1]
    data["INFO"] |= {"NAME": "R22-ECS", "ALIASES": [], "CAS": "R22-ECS", "REFPROP_NAME": "N/A"}
    CP.add_fluids_as_JSON("HEOS", json.dumps([data]))
    return peer_of("R22-ECS")


@helmholtz
def test_viscosity_and_conductivity(fluid, request):
    model, name = engine_of(fluid).model, fluid.name
    T, rho, *expected = sample(request.getfixturevalue("r22_on_its_second_entry") if name == "R22" else peer_of(name))
    k = model.conductivity if name == "R22" else as_coolprop_has_it(name, model.conductivity)
    if name in CORRECTED_MU:  # the critical enhancement of k is inversely proportional to mu
        k = replace(k, viscosity=lambda T, rho: expected[0])
    for correlation, theirs, corrected in zip((model.viscosity, k), expected, (CORRECTED_MU, CORRECTED_K), strict=True):
        known = np.isfinite(theirs)
        if known.any() and name not in corrected:
            assert known.mean() > 0.7
            with np.errstate(all="ignore"):
                ours = replace(correlation, coldest_liquid=0.0)(T, rho)
            assert (ours > 0).all()
            if name == "Helium":  # where CoolProp's scaling law is mistyped
                known &= (T > 6.3) | (abs(rho / model.rho_critical - 1) > 0.25)
            np.testing.assert_allclose(ours[known], theirs[known], rtol=1e-7)


@helmholtz
def test_surface_tension(fluid):
    peer, ours = peer_of(fluid.name), engine_of(fluid).model.surface_tension
    for T in np.linspace(fluid.T_min + 0.1, 0.95 * fluid.T_critical, 5):
        peer.update(CP.QT_INPUTS, 0, T)
        if np.isfinite(or_nan(peer.surface_tension)) and fluid.name not in CORRECTED_SIGMA:
            tolerance = 0.02 if fluid.name in ("Water", "HeavyWater") else 1e-12
            assert ours(T) == pytest.approx(peer.surface_tension(), rel=tolerance)


@pytest.mark.parametrize(("name", "percent"), OWN_CUTOFF.items())
def test_the_effect_of_a_fluids_own_cutoff(name, percent):
    model, peer = engine_of(tk.fluid(name, "helmholtz")).model, peer_of(name)
    peer.update(CP.DmassT_INPUTS, peer.rhomass_critical(), 1.01 * peer.T_critical())
    own, theirs = (
        k(peer.T(), peer.rhomass()) for k in (model.conductivity, as_coolprop_has_it(name, model.conductivity))
    )
    assert 100 * (own - theirs) / peer.conductivity() == pytest.approx(percent, abs=1)


@pytest.mark.parametrize(("name", "percent"), OWN_MOLECULE.items())
def test_the_effect_of_a_fluids_own_molecule(name, percent):
    model, peer = engine_of(tk.fluid(name, "helmholtz")).model, peer_of(name)
    peer.update(CP.PT_INPUTS, 1e5, 300)
    assert 100 * (peer.conductivity() / model.conductivity(300.0, peer.rhomass()) - 1) == pytest.approx(
        percent, abs=0.1
    )


@pytest.mark.parametrize("name", ["Air", "R404A", "R407C", "R410A", "R507A"])
def test_pseudo_pure_fluids(name):
    model = engine_of(tk.fluid(name, "pseudo-pure")).model
    T, rho, mu, k = sample(peer_of(name))
    np.testing.assert_allclose([model.viscosity(T, rho), model.conductivity(T, rho)], [mu, k], rtol=1e-7)


def test_the_corresponding_state_is_found_right_up_to_where_it_ends():
    k, peer = as_coolprop_has_it("R32", engine_of(tk.fluid("R32")).model.conductivity), peer_of("R32")
    for T in np.arange(234.5, 250):
        peer.update(CP.QT_INPUTS, 1, T)
        assert k(T, peer.rhomass()) == pytest.approx(peer.conductivity(), rel=1e-7)


def test_chungs_form_still_serves_the_files_that_name_it():
    """These are the constants of isopentane, for which CoolProp uses that form."""
    table = Section(tomllib.loads(CHUNG), "")
    model, (T, rho, mu, _) = engine_of(tk.fluid("Isopentane")).model, sample(peer_of("Isopentane"))
    viscosity = _read_transport(table, model.equation, model.info.molar_mass).viscosity
    np.testing.assert_allclose(viscosity(T, rho), mu, rtol=1e-7)
