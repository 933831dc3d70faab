"""The diagram of a phase envelope: its lines lie where they claim to."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from matplotlib.figure import Figure

import thermo_kernels as tk
from thermo_kernels import plots

MIXTURE, Z = tk.mixture(["Methane", "Ethane"]), [0.6, 0.4]


@pytest.fixture(scope="module")
def envelope():
    return MIXTURE.envelope(mole_fractions=Z)


def drawn(envelope, **options):
    ax = plots.envelope_diagram(envelope, ax=Figure(figsize=(10, 7), layout="constrained").subplots(), **options)
    return ax, {line.get_gid(): line.get_xydata()[np.isfinite(line.get_xydata()).all(axis=1)] for line in ax.lines}


def test_the_lines_are_those_of_coolprop_in_the_units_shown(envelope):
    ax, lines = drawn(envelope, Q=0.3)
    state = CP.AbstractState("HEOS", "Methane&Ethane")
    state.set_mole_fractions(Z)
    for name, Q in ("bubble", 0.0), ("dew", 1.0):
        T, p = lines[name][abs(lines[name][:, 1] - 2000).argmin()]
        state.update(CP.PQ_INPUTS, 1000 * p, Q)
        assert T + 273.15 == pytest.approx(state.T(), rel=1e-7)
    T, p = lines["Q=0.3"][40]
    state.update(CP.PT_INPUTS, 1000 * p, T + 273.15)
    vapor = np.dot(state.mole_fractions_vapor(), list(MIXTURE.molar_masses.values()))
    assert state.Q() * vapor / state.molar_mass() == pytest.approx(0.3, abs=1e-6)
    np.testing.assert_array_equal([lines["dew"][-1], lines["bubble"][0]], [lines["critical point"][0]] * 2)
    assert lines["cricondenbar"][0, 1] == max(lines[name][:, 1].max() for name in ("bubble", "dew"))
    assert [text.get_text() for text in ax.texts] == ["0.3"]


def test_the_window_holds_a_path_and_keeps_the_limits_given(envelope):
    path = MIXTURE.state(T=np.linspace(220, 330, 12), p=9e6, mole_fractions=Z)
    ax, lines = drawn(envelope, Q=[], states=path, units="si", limits={"T": (200, None)})
    np.testing.assert_allclose(lines["states"], np.column_stack([path.T, path.p]))
    assert ax.get_xlim()[0] == 200
    assert ax.get_xlim()[1] > 330
    assert ax.get_ylim()[1] > 9e6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"Q": [50]}, "between 0 and 1"),
        ({"limits": {"h": (0, 1)}}, "T and p"),
        ({"limits": {"T": (-50, 20)}}, "SI units"),
    ],
)
def test_bad_options_are_refused(envelope, options, words):
    with pytest.raises(ValueError, match=words):
        drawn(envelope, **options)


def test_the_command_draws_a_recipe(run, tmp_path):
    run("plot mole:methane:0.6,ethane:0.4 --diagram pT --lines Q=0.5 --state 'T=250K p=3MPa' -o envelope.svg")
    assert all(f'id="{name}"' in (tmp_path / "envelope.svg").read_text("utf-8") for name in ("dew", "Q=0.5", "states"))
    assert "neither" in run("plot water --diagram pT -o envelope.svg", fails=True)
    assert "only lines of Q" in run("plot R410A --diagram pT --lines s -o envelope.svg", fails=True)
