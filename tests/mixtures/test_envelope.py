"""Phase envelopes against CoolProp, the reference states, the fitted blends and published critical points."""

import csv
import dataclasses
import functools
import pickle
import re
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

import thermo_kernels as tk

TABLE = (Path(__file__).parents[1] / "reference" / "mixtures.csv").read_text(encoding="utf-8").splitlines()
EDGE_ROWS = [row for row in csv.DictReader(TABLE) if "Q" in row["inputs"] and float(row["Q_mole"]) in (0, 1)]
GASES = ["methane", "ethane", "n-butane", "nitrogen", "CO2", "hydrogen", "water"]


@functools.cache
def gas(**fractions):
    return tk.mixture(GASES, "gerg2008").envelope(mole_fractions=fractions)


def coolprop(names, z):
    state = CP.AbstractState("HEOS", "&".join(names))
    state.set_mole_fractions(z)
    return state


@pytest.mark.parametrize("row", EDGE_ROWS, ids=[f"{row['case']}-{i}" for i, row in enumerate(EDGE_ROWS)])
def test_the_line_passes_through_the_reference_points(row):
    mixture = tk.mixture(row["components"].split(";"), "gerg2008" if row["model"] == "gerg2008" else None)
    envelope = mixture.envelope(mole_fractions=np.array(row["z"].split(";"), float))
    side = np.isfinite(envelope.T) & (envelope.is_dew == (float(row["Q_mole"]) == 1))
    side[envelope.critical_point.T == envelope.T] = True
    points = np.log([envelope.T[side] / float(row["T_K"]), envelope.p[side] / float(row["p_Pa"])]).T * (10, 1)
    along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    line = CubicSpline(along, points)(np.linspace(0, along[-1], 400_000))
    assert np.hypot(*line.T).min() < 2e-4  # the error of the spline, which is 2e-5 of T


@pytest.mark.parametrize(
    ("names", "z"),
    [(["Methane", "Ethane"], [0.6, 0.4]), (["Methane", "Nitrogen"], [0.8, 0.2]), (["CO2", "Ethane"], [0.67, 0.33])],
)
def test_every_point_is_an_equilibrium_of_coolprop(names, z):
    envelope, state = tk.mixture(names).envelope(mole_fractions=z), coolprop(names, z)
    low = (envelope.p > 1e5) & (envelope.p < 0.6 * envelope.critical_point.p)
    assert low.sum() > 8
    for T, p, is_dew in zip(envelope.T[low], envelope.p[low], envelope.is_dew[low], strict=True):
        state.update(CP.QT_INPUTS, float(is_dew), T)
        assert p == pytest.approx(state.p(), rel=1e-6)


def test_the_critical_point_and_the_summits_are_those_of_coolprop():
    names, z = ["Methane", "n-Butane"], [0.5, 0.5]  # its summits are far from the critical point, where CoolProp errs
    envelope, state = tk.mixture(names).envelope(mole_fractions=z), coolprop(names, z)
    critical = max(state.all_critical_points(), key=lambda point: point.T)
    assert envelope.critical_point == pytest.approx((critical.T, critical.p), rel=1e-6)
    state.build_phase_envelope("")
    theirs = state.get_phase_envelope_data()
    rho, first = np.unique(theirs.rhomolar_vap, return_index=True)
    for name in "Tp":
        curve = CubicSpline(rho, np.array(getattr(theirs, name))[first])
        summit = minimize_scalar(lambda rho, curve=curve: -curve(rho), bounds=(2000, 12000))
        ours = envelope.cricondentherm.T if name == "T" else envelope.cricondenbar.p
        assert ours == pytest.approx(-summit.fun, rel=2e-5)
    assert envelope.is_closed


def test_the_summits_are_the_ends_of_the_two_phase_region():
    envelope = gas(methane=0.9, ethane=0.07, butane=0.03)

    def has_two(**pair):
        return np.isfinite(envelope.mixture.props("Q", **pair, mole_fractions=envelope.mole_fractions))

    (T, p), around = envelope.cricondentherm, np.linspace(0.98, 1.02, 41)
    assert has_two(T=T * (1 - 1e-6), p=p)
    assert not has_two(T=T * (1 + 1e-6), p=p * around).any()
    T, p = envelope.cricondenbar
    assert has_two(T=T, p=p * (1 - 1e-5))
    assert not has_two(T=T * around, p=p * (1 + 1e-5)).any()


@pytest.mark.parametrize(
    ("name", "recipe"), [("R410A", {"R32": 0.5, "R125": 0.5}), ("R407C", {"R32": 0.23, "R125": 0.25, "R134a": 0.52})]
)
def test_the_critical_point_of_a_fitted_blend(name, recipe):
    blend, envelope = tk.fluid(name, "mixture"), tk.mixture(list(recipe)).envelope(mass_fractions=recipe)
    assert envelope.critical_point == pytest.approx((blend.T_critical, blend.p_critical), rel=1e-6)
    assert envelope.is_closed


def test_a_pure_fluid_among_zeros_has_its_published_critical_point():
    envelope = gas(methane=1.0)
    assert envelope.critical_point == pytest.approx((190.564, 4.5992e6), rel=1e-5)  # Setzmann and Wagner (1991)
    assert envelope.cricondentherm == envelope.cricondenbar == envelope.critical_point
    assert envelope.is_closed


def test_hydrogen_leaves_the_envelope_open():
    envelope = gas(methane=0.8, hydrogen=0.2)
    assert not envelope.is_closed
    assert envelope.p[-1] == pytest.approx(70e6)
    assert np.isnan(envelope.cricondenbar).all()
    assert envelope.cricondentherm.T > envelope.critical_point.T > 180
    assert "open" in envelope.caveats[-1]


def test_no_point_is_kept_where_CO2_would_freeze():
    envelope = gas(CO2=0.96, nitrogen=0.04)
    assert 216.5 < envelope.T.min() < 222
    assert ["freeze" in caveat for caveat in envelope.caveats] == [True, True]


def test_the_dew_line_of_flue_gas_is_that_of_its_water():
    envelope = gas(nitrogen=0.76, CO2=0.12, water=0.12)
    low = envelope.p < 2e5
    assert low.sum() > 5
    assert envelope.T.min() > 273.15
    np.testing.assert_allclose(
        0.12 * envelope.p[low], CP.PropsSI("P", "T", envelope.T[low], "Q", 0, "Water"), rtol=0.03
    )
    assert np.isnan(envelope.critical_point).all()


def test_moist_CO2_has_the_line_of_water_and_then_its_own():
    mixture, z = tk.mixture(["CO2", "nitrogen", "water"]), [0.9595, 0.04, 0.0005]
    envelope = mixture.envelope(mole_fractions=z)
    dew = envelope.is_dew & (envelope.p < 7e6)
    drops = mixture.state(T=envelope.T[dew] - 0.01, p=envelope.p[dew], mole_fractions=z).phase_compositions()[0]
    assert drops["water"][0] > 0.9
    assert drops["CO2"][-1] > 0.9
    assert 300 < envelope.critical_point.T < envelope.cricondentherm.T


def test_the_line_of_water_takes_over_in_a_rich_gas():
    envelope = gas(methane=0.899, butane=0.1, water=0.001)
    z, mixture = envelope.mole_fractions, envelope.mixture
    drop = mixture.state(T=envelope.T[-1] - 0.1, p=envelope.p[-1] * 0.9999, mole_fractions=z).phase_compositions()[0]
    assert envelope.p[-1] == pytest.approx(70e6)
    assert drop["water"] > 0.9


def test_an_envelope_is_frozen_and_can_be_pickled():
    envelope = gas(methane=1.0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        envelope.is_closed = False
    with pytest.raises(ValueError, match="read-only"):
        envelope.T[0] = 0
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(envelope)).p, envelope.p)


@pytest.mark.parametrize(
    ("fractions", "words"),
    [
        ({"methane": 90, "ethane": 10}, "not percentages"),
        ({"methane": 1.1, "ethane": -0.1}, "ethane is negative"),
        ({"methane": np.nan}, "NaN"),
        ({"methane": [0.5, 0.6], "ethane": [0.5, 0.4]}, "one composition"),
        ({"argon": 1}, "not among"),
        ({"hydrogen": 1}, "no dew point"),  # it is supercritical in the whole range of GERG-2008
    ],
)
def test_bad_fractions_are_refused(fractions, words):
    with pytest.raises(ValueError, match=words):
        tk.mixture(GASES, "gerg2008").envelope(mole_fractions=fractions)


def test_a_critical_point_at_which_water_would_freeze_is_named_in_the_caveats():
    moist, dry = gas(methane=0.97, butane=0.02999, water=1e-5), gas(methane=0.97, butane=0.03)
    assert np.isnan(moist.critical_point).all()
    (T,) = re.findall(r"critical point at ([\d.]+) K", " ".join(moist.caveats))
    assert float(T) == pytest.approx(dry.critical_point.T, abs=0.2)
