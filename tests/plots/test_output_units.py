"""--output-unit reaches every picture, and a gauge axis shows pressures at and below zero."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import thermo_kernels as tk

PSI = 6894.757293168


@pytest.fixture
def picture(run, monkeypatch):
    """Runs a command, and gives the Axes that it would have saved."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))

    def axes(line):
        run(line)
        return figures[-1].axes[0]

    return axes


@pytest.mark.parametrize(("unit", "scale"), [("psig", PSI), ("inHg vac", -3386.38864)])
def test_a_cycle_that_evaporates_under_a_vacuum(picture, unit, scale):
    ax = picture(f"cycle R22 T_evap=-55C T_cond=30C --output-unit 'p={unit},h=Btu/lb' --plot cycle.png")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Enthalpy h [Btu/lb]", f"Pressure p [{unit}]")
    (states,) = (line.get_ydata() for line in ax.lines if line.get_gid() == "states")
    p = tk.fluid("R22").props("p", T=np.array([218.15, 303.15]), Q=1)
    np.testing.assert_allclose(states[:2], (p - 101325) / scale, rtol=1e-6)
    ticks = ax.get_yticks()
    assert 0 in ticks and ticks.min() < 0 < ticks.max()
    heights = ax.get_yaxis_transform().transform(np.column_stack([0 * ticks, ticks]))[:, 1]
    per_decade = np.diff(heights) / np.diff(np.log10(ticks * scale + 101325))
    assert per_decade.min() > 0 and per_decade == pytest.approx(per_decade[0], rel=1e-6)
    assert abs(np.diff(heights)).min() > 20


def test_isobars_are_round_in_a_gauge_unit_and_qualities_stay_in_the_dome(picture):
    ax = picture("plot R22 --diagram Ts --output-unit p=barg,T=K,Q=% -o Ts.png")
    assert ax.get_ylabel() == "Temperature T [K]" and {"p [barg]", "Q [%]"} < set(ax.get_legend_handles_labels()[1])
    levels = [(line.get_gid() or "").partition("=") for line in ax.lines]
    isobars = np.unique([(float(value) - 101325) / 1e5 for name, _, value in levels if name == "p"])
    assert isobars.min() < 0 and {0, 1, 10} < set(isobars.round(9))
    assert len({value for name, _, value in levels if name == "Q"}) == 9


def test_the_co2_o2_diagram_starts_at_a_vacuum(picture):
    ax = picture("plot CO2-O2 --output-unit p=psig,T=F -o pxy.png")
    assert ax.get_ylabel() == "Pressure p [psig]" and ax.get_ylim()[0] == pytest.approx(-101325 / PSI)
    assert "32 °F" in [text.get_text() for text in ax.texts]
