"""How a Mixture takes its inputs, what it refuses, and what its answers do not depend on."""

import pickle

import CoolProp
import dask.array
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import thermo_kernels as tk
from thermo_kernels._api.catalog import on_own_datum

NAMES = ["R32", "R1234yf", "CO2"]
Z = [0.4, 0.4, 0.2]


@pytest.fixture(scope="module")
def mix():
    return tk.mixture(NAMES)


def scattered(count):
    rng = np.random.default_rng(3)
    return {"T": rng.uniform(230, 380, count), "p": rng.uniform(1e5, 8e6, count)}, rng.dirichlet([1, 1, 1], count)


@pytest.mark.parametrize("pair", ["Tp", "ph", "ps", "pv", "pu", "Tv", "Ts", "hs", "uv", "vh", "vs", "pQ", "TQ", "vQ"])
def test_the_direct_flash_agrees_with_the_fitted_blend(mix, pair):
    blend, names = on_own_datum(tk.blend(dict(zip(NAMES, Z, strict=True)))), ("T", "p", "v", "h", "s", "Q", "phase")
    wet = blend.state(p=np.geomspace(3e5, 4e6, 12), Q=np.linspace(0.02, 0.98, 12))
    known = wet if "Q" in pair else blend.state(T=np.r_[wet.T, wet.T - 30, wet.T + 40], p=np.tile(wet.p, 3))
    found = mix.props(names, **{name: getattr(known, name) for name in pair}, mass_fractions=Z)
    for name, values in zip(names, found, strict=True):
        expected = getattr(known, name)
        np.testing.assert_allclose(values, expected, rtol=1e-8, atol=1e-8 * (name == "Q"), err_msg=name)


def test_derived_properties_agree_with_the_fitted_blend(mix):
    blend = on_own_datum(tk.blend(dict(zip(NAMES, Z, strict=True))))
    names = ("cp", "cv", "a", "beta", "kappa", "mu_JT", "Gamma", "cp0", "Z", "g", "T_dew", "subcooling", "drho/dp|h")
    for inputs in {"T": [250.0, 350.0], "p": 2e6}, {"p": 2e6, "Q": [0.0, 1.0]}:
        found = mix.props(names, **inputs, mass_fractions=Z)
        np.testing.assert_allclose(found, blend.props(names, **inputs), rtol=1e-8)


@pytest.mark.parametrize("pair", ["Th", "Tu", "hQ", "sQ"])
def test_a_pair_that_may_have_two_states_gives_one_at_no_higher_pressure(mix, pair):
    known = mix.state(p=[4e5, 1e6, 3e6], Q=[0.2, 0.9, 0.5], mass_fractions=Z)
    p = mix.props("p", **{name: getattr(known, name) for name in pair}, mass_fractions=Z)
    assert (p < known.p * (1 + 1e-8)).all()
    other, sought = (pair[1], pair[0]) if "Q" in pair else pair[::-1]
    again = mix.props(sought, p=p, **{other: getattr(known, other)}, mass_fractions=Z)
    np.testing.assert_allclose(again, getattr(known, sought), rtol=1e-9)


def test_fugacities_are_coolprops(mix):
    theirs = CoolProp.AbstractState("HEOS", "&".join(NAMES))
    theirs.set_mole_fractions(Z)
    theirs.update(CoolProp.PT_INPUTS, 2e6, 350.0)
    found = mix.state(T=350.0, p=2e6, mole_fractions=Z).fugacities()
    assert found == pytest.approx({name: theirs.fugacity(i) for i, name in enumerate(NAMES)}, rel=1e-9)


@pytest.mark.parametrize("pair", ["Tp", "ph", "pQ"])
def test_a_result_depends_on_neither_neighbours_nor_threads(mix, pair, threads):
    inputs, z = scattered(3000 if "Q" not in pair else 200)
    inputs |= {"h": mix.props("h", **inputs, mole_fractions=z, errors="nan"), "Q": z[:, 0]}

    def flash(rows):
        given = {name: inputs[name][rows] for name in pair}
        return np.array(mix.props(("T", "v", "s", "Q", "status"), **given, mole_fractions=z[rows], errors="nan"))

    threads(1)
    in_order, order = flash(slice(None)), np.random.default_rng(4).permutation(len(z))
    threads(3)
    np.testing.assert_array_equal(flash(order), in_order[:, order])
    np.testing.assert_array_equal(np.transpose([flash(i) for i in range(10)]), in_order[:, :10])
    assert np.isfinite(in_order[3]).sum() > 50


def test_zero_fractions_give_the_smaller_mixture_and_the_pure_fluid(mix):
    inputs, names = {"p": 1e6, "h": np.linspace(1.5e5, 6e5, 30)}, ("T", "v", "Q")
    binary = on_own_datum(tk.blend({"R32": 0.7, "R1234yf": 0.3}))
    found = mix.props(names, **inputs, mass_fractions={"R32": 0.7, "R1234yf": 0.3})
    np.testing.assert_allclose(found, binary.props(names, **inputs), rtol=1e-8)
    pure = mix.state(p=1e6, Q=0.3, mass_fractions=[0, 1, 0])
    # A mixture has one gas constant, and R1234yf's own differs from it by 1.1e-6.
    assert pure.T == pytest.approx(tk.fluid("R1234yf").state(p=1e6, Q=0.3).T, rel=1e-6)
    assert pure.phase_compositions()[1] == {"R32": 0, "R1234yf": 1, "CO2": 0}
    assert pure.fugacities()["CO2"] == 0


def test_streams_of_different_composition_balance(mix):
    """Ideal gases mix with no heat."""
    h = mix.props("h", T=350.0, p=1e-3, mass_fractions=[*np.eye(3), Z])
    assert h[3] == pytest.approx(h[:3] @ Z, rel=1e-10)


def test_an_imposed_phase_is_metastable_up_to_its_spinodal(mix):
    theirs = CoolProp.AbstractState("HEOS", "&".join(NAMES))
    theirs.set_mole_fractions(Z)
    wet = mix.state(p=2e6, Q=0.5, mole_fractions=Z)
    for phase, code in ("gas", CoolProp.iphase_gas), ("liquid", CoolProp.iphase_liquid):
        theirs.specify_phase(code)
        theirs.update(CoolProp.PT_INPUTS, 2e6, wet.T)
        rho, h = mix.props(("rho", "h"), T=wet.T, p=2e6, mole_fractions=Z, phase=phase)
        assert rho == pytest.approx(theirs.rhomass(), rel=1e-9)
        assert mix.props("T", h=h, p=2e6, mole_fractions=Z, phase=phase) == pytest.approx(wet.T, rel=1e-11)
    with pytest.raises(tk.StateError, match="not even a metastable one"):
        mix.props("rho", T=230.0, p=5e6, mole_fractions=Z, phase="gas")


@pytest.mark.parametrize(
    ("inputs", "z", "status", "words"),
    [
        ({"T": 300, "p": 1e5}, [0.5, 0.6, -0.1], "COMPOSITION_OUT_OF_RANGE", "CO2 is negative"),
        ({"T": 300, "p": 1e5}, [40, 40, 20], "COMPOSITION_OUT_OF_RANGE", "not percentages"),
        ({"T": 300, "p": 1e5}, [0, 0, 0], "COMPOSITION_OUT_OF_RANGE", "add up to 0"),
        ({"T": 300, "p": 1e5}, [np.nan, 0.5, 0.5], "MISSING_INPUT", "NaN"),
        ({"T": 300, "p": -1}, Z, "INVALID_INPUT", "not positive"),
        ({"T": 50, "p": 1e5}, Z, "T_TOO_LOW", "too cold"),
        ({"T": 5000, "p": 1e5}, Z, "T_TOO_HIGH", "too hot"),
        ({"T": 300, "p": 1e10}, Z, "P_TOO_HIGH", "too high"),
        ({"h": 1e8, "p": 1e5}, Z, "T_TOO_HIGH", "too hot"),
        ({"h": -1e8, "p": 1e5}, Z, "T_TOO_LOW", "too cold"),
        ({"Q": 2, "p": 1e5}, Z, "QUALITY_OUT_OF_RANGE", "between 0 and 1"),
        ({"Q": 0.5, "p": 2e7}, Z, "NO_SATURATION", "no two-phase state"),
        ({"T": 214, "p": 2e6}, [0.01, 0.01, 0.98], "T_TOO_LOW", "too cold"),
        ({"T": 216, "p": 2e6}, [0.01, 0.01, 0.98], "SOLID", "freeze"),
    ],
)
def test_a_bad_state_has_its_cause(mix, inputs, z, status, words):
    with pytest.raises(tk.StateError, match=words) as error:
        mix.state(**inputs, mole_fractions=z)
    assert error.value.status.name == status
    h, code = mix.props(("h", "status"), **inputs, mole_fractions=[z, z], errors="nan")
    assert np.isnan(h).all()
    assert (code == tk.Status[status]).all()


@pytest.mark.parametrize("T", [200.0, 260.0])
def test_wet_gas_below_freezing_is_refused_and_dry_gas_is_not(T):
    flue = tk.mixture(["nitrogen", "water"])
    status = flue.props("status", T=T, p=1e5, mole_fractions=[[0.9, 0.1], [1 - 1e-7, 1e-7]], errors="nan")
    assert status.tolist() == [tk.Status.SOLID, tk.Status.OK]


def test_an_array_warns_once_and_names_the_first_bad_composition(mix):
    with pytest.warns(tk.StateWarning, match=r"1 of 4 .* at \[1, 0\].* 0.7, 0.4, 0.2"):
        mix.props("h", T=[300.0, 310.0], p=1e5, mass_fractions=[[Z, Z], [[0.7, 0.4, 0.2], Z]])


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: tk.mixture(["R32", "unobtainium"]), tk.UnknownFluidError, "unobtainium"),
        (lambda: tk.mixture(["R32", "water"]), ValueError, "no mixing parameters"),
        (lambda: tk.mixture(["CO2", "R744"]), ValueError, "twice"),
        (lambda: tk.mixture(["R32", "CO2"], model="gerg2008"), tk.UnknownFluidError, "does not have R32"),
        (lambda: tk.mixture("R32"), TypeError, "list of names"),
        (lambda: tk.mixture({"R32": 1.0}), TypeError, "blend"),
        (lambda: tk.mixture(NAMES).props("h", T=300, p=1e5), TypeError, "mass_fractions or mole_fractions"),
        (lambda: tk.mixture(NAMES).props("h", T=300, p=1e5, mass_fractions=[1, 0]), ValueError, "3 components"),
        (lambda: tk.mixture(NAMES).props("h", T=300, p=1e5, mass_fractions={"R22": 1}), ValueError, "not among"),
        (lambda: tk.mixture(NAMES).props("h", T=300, mass_fractions=Z), TypeError, "keyword pairs"),
        (lambda: tk.mixture(NAMES).props("h", T=300, Q=1, mass_fractions=Z, phase="gas"), ValueError, "two phases"),
        (
            lambda: tk.mixture(NAMES).props("sigma", T=260, Q=0, mass_fractions=Z),
            tk.UnsupportedPropertyError,
            "no sigma",
        ),
        (lambda: tk.mixture(NAMES).props("cp", p=1e6, Q=0.5, mass_fractions=Z), tk.StateError, "two phases"),
    ],
)
def test_a_bad_call_says_what_to_do(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_labels_units_masks_and_out(mix):
    inputs, z = scattered(6)
    expected = mix.props("h", **inputs, mass_fractions=z)
    frame = pd.DataFrame(z, list("abcdef"), NAMES)[NAMES[::-1]]
    pd.testing.assert_series_equal(
        mix.props("h", **inputs, mass_fractions=frame), pd.Series(expected, frame.index, name="h")
    )
    labelled = xr.DataArray(z[:, ::-1], coords={"run": range(6), "fluid": NAMES[::-1]})
    found = mix.props("h", **{name: xr.DataArray(x, dims="run") for name, x in inputs.items()}, mass_fractions=labelled)
    np.testing.assert_array_equal(found.sel(run=3), expected[3])
    np.testing.assert_array_equal(
        mix.props("h", **inputs, mass_fractions=dask.array.from_array(z, (2, 3))).compute(), expected
    )
    units = pint.UnitRegistry()
    with_units = mix.props("h", T=inputs["T"], p=inputs["p"] / 1e5 * units.bar, mass_fractions=100 * z * units.percent)
    np.testing.assert_allclose(with_units, expected, rtol=1e-10)
    assert mix.props("h", **inputs, mass_fractions=np.ma.masked_equal(z, z[2, 1])).mask.tolist() == [0, 0, 1, 0, 0, 0]
    out = np.zeros(6)
    assert mix.props("h", **inputs, mass_fractions=z, out=out) is out
    np.testing.assert_array_equal(out, expected)


def test_a_state_pickles_and_keeps_its_own_inputs(mix):
    inputs, z = scattered(20)
    expected = mix.props("cp", **inputs, mole_fractions=z)
    state = mix.state(**inputs, mole_fractions=z)
    z[:] = 1 / 3
    copy = pickle.loads(pickle.dumps(state))
    assert copy.fluid == mix
    np.testing.assert_array_equal(copy.cp, expected)
    np.testing.assert_array_equal(state.to_dataframe()["cp"], expected)


@pytest.mark.parametrize(("inputs", "words"), [({"T": 20.0, "p": 1e5}, "kelvin"), ({"T": 300.0, "p": -0.2}, "pascal")])
def test_a_refusal_recalls_the_units(inputs, words):
    with pytest.raises(tk.StateError, match=words):
        tk.mixture(NAMES).state(**inputs, mass_fractions=Z)
