"""Diagrams: their lines lie where they claim to, and their labels are clear of each other."""

import functools
import itertools
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from published import read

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


def levels(ax, name):
    return sorted({float(gid[2:]) for line in ax.lines if (gid := line.get_gid() or "").startswith(f"{name}=")})


@functools.cache
def drawn(name, kind="ph"):
    ax = plots.diagram(name, kind, ax=Figure(figsize=(11, 7.8), layout="constrained").subplots())
    ax.figure.draw_without_rendering()
    return ax


@pytest.mark.parametrize(
    ("name", "kind"),
    [("R134a", "ph"), ("R508B", "ph"), ("water", "hs"), ("R13B1", "Ts"), ("R21", "hs"), ("D4", "Ts")],
)
def test_default_diagrams(name, kind):
    ax, fluid = drawn(name, kind), tk.fluid(name)
    assert_labels_are_clear(ax, 30)
    assert all(np.isfinite(line.get_xydata()).all() for line in ax.lines)
    assert fluid.model in ax.get_title("left")
    assert fluid.datum.replace("deg", "°") in ax.get_title("right").replace("\n", " ")


def test_a_compression_can_be_traced():
    ax, r134a = drawn("R134a"), tk.fluid("R134a")
    suction, hot = r134a.props("s", T=[250, 400], p=1e5)
    assert sum(suction < s < hot for s in levels(ax, "s")) >= 7
    assert np.diff(levels(ax, "T")) == pytest.approx(10)
    (point,) = lines(ax, "critical point")
    p, h = CP.PropsSI("Pcrit", "R134a"), CP.PropsSI("H", "T", CP.PropsSI("Tcrit", "R134a"), "Q", 1, "R134a")
    assert point[0] == pytest.approx([h / 1e3, p / 1e3], rel=1e-3)


def test_subcritical_isotherms_are_labelled_in_the_dome_the_vapour_and_the_liquid():
    ax = drawn("R134a")
    for celsius in range(10, 100, 10):
        h, p = 1e3 * np.array([text.get_position() for text in ax.texts if text.get_text() == str(celsius)]).T
        assert CP.PropsSI("T", "P", p, "H", h, "R134a") == pytest.approx(celsius + 273.15, abs=0.1)
        is_subcritical = p < CP.PropsSI("Pcrit", "R134a")
        assert sorted(CP.PropsSI("Q", "P", p, "H", h, "R134a")[is_subcritical] < 0) == [False, True]
        assert np.count_nonzero(~is_subcritical) == 1


def test_no_line_comes_close_enough_to_a_label_to_read_as_its_sign():
    ax = drawn("R508B")
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    pixels, point = np.asarray(canvas.buffer_rgba())[::-1], ax.figure.dpi / 72
    for text in ax.texts:
        half = (
            canvas.get_renderer().get_text_width_height_descent(text.get_text(), text.get_fontproperties(), False)[0]
            / 2
        )
        along = np.array([np.cos(turn := np.radians(text.get_rotation())), np.sin(turn)])
        reach = np.outer([-1, 1], half + point * np.array([1.5, 2.5, 3.3])).reshape(-1, 1)
        x, y = (ax.transData.transform(text.get_position()) + reach * along).astype(int).T
        assert pixels[y, x].min() > 235, text


def test_the_edge_of_the_range_is_the_hottest_isotherm():
    (shade,) = [patch for patch in drawn("R134a").patches if patch.get_gid() == "outside"]
    h, p = 1e3 * shade.get_path().vertices.T
    on_edge = (h < 0.999 * h.max()) & (p > 1.001 * p.min()) & (p < 0.999 * p.max())
    assert on_edge.sum() > 200
    np.testing.assert_allclose(h[on_edge], CP.PropsSI("H", "T", 455, "P", p[on_edge], "R134a"), atol=20)


def test_a_gas_coolers_isotherms_are_labelled_where_it_works():
    ax = drawn("CO2")
    for celsius in range(20, 130, 10):
        h, p = 1e3 * np.array([text.get_position() for text in ax.texts if text.get_text() == str(celsius)]).T
        (there,) = np.flatnonzero((p > 7.5e6) & (p < 15e6))
        assert CP.PropsSI("T", "P", p[there], "H", h[there], "CO2") == pytest.approx(celsius + 273.15, abs=0.1)


def test_default_lines_keep_to_the_pressures_of_practice(ax):
    isobars = levels(usual := drawn("CO2", "Ts"), "p")
    assert max(isobars) == 30e6 and {8e6, 10e6, 12e6, 15e6} < set(isobars)
    s, celsius = np.concatenate(lines(usual, "h=400000")).T
    hottest = celsius.argmax()
    assert CP.PropsSI("P", "T", celsius[hottest] + 273.15, "S", 1e3 * s[hottest], "CO2") == pytest.approx(
        30e6, rel=1e-4
    )
    plots.diagram("CO2", "Ts", lines="p", limits={"s": (700, 1100), "T": (350, 400)}, ax=ax)
    assert max(levels(ax, "p")) > 200e6


def test_a_recipe_with_no_fit_is_drawn_with_pairs_that_hold_p(ax, monkeypatch):
    gas, state, pairs = tk.fluid("mole:CO2:0.9,Nitrogen:0.1"), tk.Fluid.state, []

    def spy(fluid, **inputs):
        pairs.append(inputs.keys() - {"errors"})
        return state(fluid, **inputs)

    monkeypatch.setattr(tk.Fluid, "state", spy)
    plots.diagram(gas, "Ts", lines={"p": [3e6], "Q": [0.9]}, units="si", ax=ax)
    assert pairs and all("p" in pair for pair in pairs)
    s, T = max(lines(ax, "Q=0.9"), key=len)[::20].T
    assert gas.props("Q", T=T, s=s) == pytest.approx(0.9, abs=1e-6)


def test_waters_chart_is_molliers():
    ax = drawn("water", "hs")
    assert {1e3, 5e3, 1e4, 1e5, 1e7} <= set(levels(ax, "p"))
    assert {0.8, 0.85, 0.9, 0.95} <= set(levels(ax, "Q"))
    assert 4 < ax.get_xlim()[0] < 5 and 9 < ax.get_xlim()[1] < 10
    assert 1500 < ax.get_ylim()[0] < 2100 and 3800 < ax.get_ylim()[1] < 4500


def test_a_line_on_the_liquid_side_brings_the_whole_dome_into_view(ax):
    plots.diagram("water", "hs", lines={"Q": [0.05]}, ax=ax)
    assert ax.get_xlim()[0] < 0 < len(lines(ax, "Q=0.05"))


def test_a_blends_isotherm_slopes_from_its_bubble_to_its_dew_pressure():
    rows = [row for row in read("dupont2004") if (row["where"], row["prop"]) == ("Table 1", "p")]
    printed = [float(row["value"]) / 1e3 for row in rows if float(row["val1"]) == pytest.approx(173.15)]
    wet = max(lines(drawn("R508B"), "T=173.15"), key=lambda line: np.ptp(line[:, 0]))
    assert wet[[0, -1], 1] == pytest.approx(sorted(printed, reverse=True), abs=0.1)
    assert (np.diff(wet[:, 1]) < 0).all()


def test_limits_set_the_axes_and_the_lines_follow(ax):
    plots.diagram("R134a", limits={"p": (2e5, 2e6), "h": (380e3, 460e3)}, units="ip", ax=ax)
    assert [*ax.get_xlim(), *ax.get_ylim()] == pytest.approx([380 / 2.326, 460 / 2.326, 29.00755, 290.0755])
    assert np.diff(levels(ax, "T")).max() < 3
    assert_labels_are_clear(ax, 30)


@pytest.mark.parametrize(("join", "ends"), [(None, []), ("path", [2]), ("loop", [0])])
def test_single_states_are_numbered_and_joined(ax, join, ends):
    corners = [(4e5, 1e5), (4.5e5, 1e6), (2.5e5, 1e6)]
    states = [tk.fluid("R134a").state(h=h, p=p) for h, p in corners]
    plots.diagram("R134a", lines=[], states=states, join=join, units="si", ax=ax)
    assert [text.get_text() for text in ax.texts] == ["1", "2", "3"]
    places = ax.transData.transform([text.get_position() for text in ax.texts])
    assert np.hypot(*(places - ax.transData.transform(corners)).T).max() < 30
    assert [tuple(line[-1]) for line in lines(ax, "cycle")] == [pytest.approx(corners[i]) for i in ends]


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


def test_an_internal_heat_exchanger_lengthens_both_isobars(ax):
    cycle = cycles.vapor_compression("CO2", p_evap=3e6, p_high=9e6, T_out=308, superheat=5, eta_ihx=0.6)
    plots.diagram("CO2", lines=[], states=cycle, units={"p": "bar"}, ax=ax)
    assert [text.get_text() for text in ax.texts] == list("123456")
    (loop,), h = lines(ax, "cycle"), [state.h / 1e3 for state in cycle.states]
    for bar, ends in ((90, (h[3], h[1])), (30, (h[4], h[0]))):
        along = loop[np.isclose(loop[:, 1], bar, rtol=1e-9), 0]
        assert (along.min(), along.max()) == pytest.approx(ends)


def test_single_units_and_the_datum_in_them(ax):
    plots.diagram(
        "R134a", lines=[], limits={"p": (1e5, 1e6)}, units={"system": "ip", "p": "psig"}, atmosphere=8e4, ax=ax
    )
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Enthalpy h [Btu/lb]", "Pressure p [psig]")
    assert ax.get_ylim() == pytest.approx([2e4 / 6894.757293, 92e4 / 6894.757293])
    assert ax.get_title("right").replace("\n", " ") == (
        f"Datum: h = {200 / 2.326:.2f} Btu/lb and s = {1 / 4.1868:.5f} Btu/(lb °R) for saturated liquid at 32 °F; "
        f"gauge zero at {8e4 / 6894.757293:.3f} psia"
    )


def test_mistakes(ax):
    for arguments, words in (
        ({"kind": "pv"}, "kind must be"),
        ({"units": {"p": "C"}}, "not a unit of p"),
        ({"units": "bar"}, "a mapping such as"),
        ({"join": "spline"}, "join must be"),
        ({"limits": {"T": (250, 300)}}, "axes, h and p"),
        ({"limits": {"p": 1e5}}, "a low and a high"),
        ({"limits": {"p": (0, 1e6)}}, "positive"),
        ({"limits": {"p": (None, 20)}}, "low to high"),
        ({"limits": {"h": (1e7, 2e7)}}, "no state"),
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
    run("plot R22 --lines Q --limits p=1:20bar --limits h=:300kJ/kg --state 'T=0C Q=1' --state 'T=9C Q=0' -o out.svg")
    assert 'id="cycle"' in Path("out.svg").read_text()
    assert "LOW:HIGH" in run("plot R22 --limits p=1bar -o out.png", fails=True)
    assert " ".join(run("plot --help").split()).count("Default: metric") == 1
    assert "(default)" not in run("plot --help")
