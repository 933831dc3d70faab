"""The ideal gas from spectra, the saturated liquid's heat capacity, and Chari's measurements."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from fluid_lists import historical
from published import read

import thermo_kernels as tk
from thermo_kernels.ideal_gas import from_spectrum

CF4 = {
    "molar_mass": 0.088011,
    "wavenumbers": [435, 628, 908, 1281],
    "degeneracies": [2, 3, 1, 3],
    "moments_of_inertia": [1e-7 * 3.24e-114 ** (1 / 3)] * 3,
    "symmetry_number": 12,
}
CHARI = CF4 | {"anharmonicity": (0.1573 * 4.184, 547.00914, 547.113742), "constants": "chari1960"}


def test_charis_tables_as_recomputed():
    cv = from_spectrum(np.array([180, 360, 540, 720, 900, 1080, 1170]) / 1.8, **CHARI).cv / 4186.8
    np.testing.assert_allclose(
        cv, [0.071763, 0.106502, 0.144759, 0.175304, 0.198202, 0.214997, 0.221631], atol=5e-7, rtol=0
    )
    assert from_spectrum(300, **CHARI).s * 0.088011 / 4.184 == pytest.approx(62.5281, abs=5e-5)


def test_modern_constants_shift_the_entropy_by_the_known_amount():
    """Chari's -2.298 and 267.54 cal/(mol K) would now be -2.315 and 267.642."""
    shift = from_spectrum(300, **CHARI | {"constants": "codata"}).s - from_spectrum(300, **CHARI).s
    assert shift * 0.088011 / 4.184 == pytest.approx(0.085, abs=0.003)


@pytest.mark.parametrize(
    ("molecule", "entropy"),
    [
        ({"molar_mass": 0.039948}, 154.846),
        (
            {"molar_mass": 0.0280134, "wavenumbers": [2330], "moments_of_inertia": [1.407e-46], "symmetry_number": 2},
            191.609,
        ),
    ],
    ids=["argon", "nitrogen"],
)
def test_codata_standard_entropies(molecule, entropy):
    assert from_spectrum(298.15, 1e5, **molecule).s * molecule["molar_mass"] == pytest.approx(entropy, abs=0.03)


def test_entropy_and_heat_capacity_are_consistent():
    T = np.geomspace(20, 3000, 30)
    slope = (from_spectrum(T * 1.00001, **CF4).s - from_spectrum(T / 1.00001, **CF4).s) / (2 * np.log(1.00001))
    np.testing.assert_allclose(from_spectrum(T, **CF4).cp, slope, rtol=1e-8)


@pytest.mark.parametrize(
    "change",
    [{"degeneracies": [1]}, {"molar_mass": 88.0}, {"moments_of_inertia": [1e-38] * 3}, {"wavenumbers": [1, 2, 3, -4]}],
    ids=str,
)
def test_bad_molecular_constants(change):
    with pytest.raises(ValueError, match=r"degeneracy|kg|positive"):
        from_spectrum(300, **CF4 | change)


def test_bad_temperature():
    with pytest.raises(tk.StateError, match="T must lie"):
        from_spectrum(0, **CF4)


def test_saturated_liquid_heat_capacity_of_r14():
    c_sat = tk.fluid("R14").saturated_liquid_heat_capacity(np.array([220, 240]) / 1.8)
    np.testing.assert_allclose(c_sat / 4186.8, [0.19309, 0.20609], atol=5e-6, rtol=0)
    with pytest.raises(tk.StateError, match="within its dome"):
        tk.fluid("R14").saturated_liquid_heat_capacity(230)


@pytest.mark.parametrize("name", ["water", "R134a", "helium"])
def test_saturated_liquid_heat_capacity_against_coolprop(name):
    fluid, state = tk.fluid(name), CP.AbstractState("HEOS", name)
    for T in fluid.T_critical * np.array([0.6, 0.9, 0.999]):
        state.update(CP.QT_INPUTS, 0, T)
        assert fluid.saturated_liquid_heat_capacity(T) == pytest.approx(
            T * state.first_saturation_deriv(CP.iSmass, CP.iT), rel=1e-8
        )


@historical
def test_saturated_liquid_heat_capacity_is_the_slope_of_entropy(fluid):
    T = np.array([0.6, 0.7, 0.85]) * fluid.T_critical
    slope = (fluid.props("s", T=T + 1e-3, Q=0) - fluid.props("s", T=T - 1e-3, Q=0)) / 2e-3
    np.testing.assert_allclose(fluid.saturated_liquid_heat_capacity(T), T * slope, rtol=1e-7)


def test_r14_against_charis_measurements():
    rows = read("chari1960-measured")
    assert len(rows) == 49
    for row in rows:
        value = tk.fluid("R14").props(row["prop"], T=float(row["val1"]), Q=float(row["val2"]))
        assert value == pytest.approx(float(row["value"]), abs=float(row["tol"])), row
