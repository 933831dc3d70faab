"""Diagrams: their lines lie where they claim to, and their labels are clear of each other."""

import itertools
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from matplotlib.figure import Figure

import thermo_kernels as tk
from thermo_kernels import co2_o2, cycles, plots


@pytest.fixture
def ax():
    return Figure(figsize=(10, 7), layout="constrained").subplots()


def lines(ax, gid):
    return [line.get_xydata() for line in ax.lines if line.get_gid() == gid]


def assert_labels_are_clear(ax, least):
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) >= least
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize("kind", ["ph", "Ts", "hs"])
@pytest.mark.parametrize("name", ["R13B1", "R508B", "ammonia", "CO2", "R21", "D4"])
def test_default_diagrams(ax, name, kind):
    plots.diagram(name, kind, ax=ax)
    assert_labels_are_clear(ax, 14)
    drawn = {line.get_gid() for line in ax.lines if "=" in (line.get_gid() or "")}
    assert len(drawn) == len(ax.texts)
    assert all(np.isfinite(line.get_xydata()).all() for line in ax.lines)


@pytest.mark.parametrize(
    ("name", "value", "key"),
    [
        ("T", 350, "T"),
        ("s", 1800, "S"),
        ("v", 0.02, "D"),
        ("Q", 0.3, "Q"),
        ("Z", 0.9, "Z"),
        ("a", 160, "A"),
        ("gamma_s", 1.05, "isentropic_expansion_coefficient"),
    ],
)
def test_a_line_has_its_value_according_to_coolprop(ax, name, value, key):
    plots.diagram("R134a", lines={name: [value]}, units="si", ax=ax)
    h, p = np.concatenate(lines(ax, f"{name}={value}")).T
    visible = (p > ax.get_ylim()[0]) & (p < 0.99 * tk.fluid("R134a").p_critical)
    if name in ("a", "gamma_s"):  # a contour's end on the dome may be a hair inside it, where these are undefined
        visible &= CP.PropsSI("Q", "P", p, "H", h, "R134a") < 0
    assert visible.sum() > 50
    found = CP.PropsSI(key, "P", p[visible], "H", h[visible], "R134a")
    np.testing.assert_allclose(
        1 / found if name == "v" else found, value, rtol=1e-3 if name in ("Z", "a", "gamma_s") else 1e-6
    )


def test_a_cycle_is_a_closed_loop_through_its_states_in_the_units_shown(ax):
    cycle = cycles.vapor_compression("R22", T_evap=250, T_cond=310, superheat=5, eta_s=0.7)
    plots.diagram("R22", "Ts", states=[cycle, tk.fluid("R22").state(T=[550.0], p=1e5)], units="ip", ax=ax)
    (loop,) = lines(ax, "cycle")
    np.testing.assert_allclose(loop[0], loop[-1], rtol=1e-9)
    for state in cycle.states:
        assert np.hypot(*(loop - [state.s / 4186.8, 1.8 * state.T - 459.67]).T).min() < 1e-6
    assert ax.get_ylim()[1] > 1.8 * 550 - 459.67
    assert_labels_are_clear(ax, 14)


def test_mistakes(ax):
    for arguments, words in (
        ({"kind": "pv"}, "kind must be"),
        ({"lines": ["cp"]}, "choose from"),
        ({"lines": {"T": [20]}}, "SI units"),
        ({"states": tk.fluid("R22", "helmholtz").state(T=300, p=1e5)}, "does not belong"),
    ):
        with pytest.raises(ValueError, match=words):
            plots.diagram("R22", ax=ax, **arguments)


def test_co2_o2_diagram(ax):
    plots.co2_o2_diagram(ax=ax)
    assert_labels_are_clear(ax, 6)
    y, p = lines(ax, "y at T=253.15")[0].T
    np.testing.assert_allclose(co2_o2.equilibrium(T=253.15, y=y).p, 1000 * p, rtol=1e-9)


def test_command(run):
    run("plot R508B --diagram ts --lines p,Z --lines h=300kJ/kg --state 'T=0C p=5bar' -o out.png")
    run("plot CO2-O2 --lines T=-40,-20C -o out.svg")
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    assert "y at T=233.15" in Path("out.svg").read_text()
    assert ".png" in run("plot R22 -o out.txt", fails=True)
