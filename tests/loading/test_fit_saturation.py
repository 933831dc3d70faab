"""The tool that fits a Helmholtz fluid's saturation curves."""

import shutil
from pathlib import Path

import mpmath
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import thermo_kernels as tk


@pytest.mark.parametrize("file", ["helmholtz/R134a.toml", "pseudo-pure/R410A.toml"])
def test_a_new_fit_agrees_with_coolprop_and_reproduces_the_stored_one(file, tmp_path):
    with mpmath.workdps(45):  # importing the tool sets this precision, which other tests must not inherit
        from tools.fit_saturation import DATA, generate

        copy = Path(shutil.copy(DATA / file, tmp_path))
        generate(copy)
    fresh, stored = tk.load_fluid(copy), tk.load_fluid(DATA / file)
    T, Q = np.linspace(1.01 * fresh.T_min, 0.95 * fresh.T_critical, 20), np.array([[0.0], [1.0]])
    expected = [PropsSI("D", "T", T, "Q", side, copy.stem) for side in (0, 1)]
    np.testing.assert_allclose(fresh.props("rho", T=T, Q=Q), expected, rtol=1e-8)

    # Doubles alone would be wrong by far more than this tolerance so near the critical point.
    T = stored.T_critical * (1 - np.geomspace(1e-8, 0.4, 100))
    names = ("p", "v", "h", "s")
    np.testing.assert_allclose(fresh.props(names, T=T, Q=Q), stored.props(names, T=T, Q=Q), rtol=1e-12, equal_nan=False)
