"""The psychrometric chart: its lines and scales lie where CoolProp puts them, and no labels overlap."""

import itertools

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI
from matplotlib.figure import Figure
from matplotlib.path import Path

from thermo_kernels import StateError, humid_air, plots

ATM = 101325.0
KEYS = {"RH": ("R", 1e-7), "T_wb": ("B", 2e-4), "h": ("H", 0.05), "v": ("V", 1e-7)}  # with CoolProp's own error


def drawn(**options):
    return plots.psychrometric_chart(ax=Figure(figsize=(11, 7.8), layout="constrained").subplots(), **options)


def lines_of(ax, gid):
    return [line.get_xydata() for line in ax.lines if line.get_gid() == gid]


def air(celsius, RH, p=ATM):
    return humid_air.state(T=np.add(celsius, 273.15), RH=RH, p=p, errors="nan")


def from_metric(points):
    return points[..., 0] + 273.15, points[..., 1] / 1000


def from_inch_pound(points):
    return (points[..., 0] + 459.67) / 1.8, points[..., 1]


CHARTS = {
    "usual": ({}, ATM, from_metric),
    "inch-pound at 5000 ft": (
        {"units": "ip", "altitude": 1524},
        ATM * (1 - 2.25577e-5 * 1524) ** 5.2559,
        from_inch_pound,
    ),
    "cold": ({"limits": {"T": (233.15, 283.15)}}, ATM, from_metric),
    "hot": ({"limits": {"T": (283.15, 393.15)}, "p": 2e5}, 2e5, from_metric),
}


@pytest.fixture(scope="module", params=CHARTS)
def chart(request):
    options, p, to_SI = CHARTS[request.param]
    return drawn(**options), p, to_SI


def test_every_line_is_that_of_coolprop(chart):
    ax, p, to_SI = chart
    T, W = to_SI(lines_of(ax, "saturation")[0][::20])
    assert W == pytest.approx(HAPropsSI("W", "T", T, "P", p, "R", 1), rel=1e-7)
    checked = []
    for line in (line for line in ax.lines if "=" in (line.get_gid() or "")):
        name, value = line.get_gid().split("=")
        if name == "T_wb" and abs(float(value) - 273.16) < 0.9:  # CoolProp has no rule for the two wet bulbs
            continue
        (key, tolerance), (T, W) = KEYS[name], to_SI(line.get_xydata()[[1, 100, -2]])
        assert HAPropsSI(key, "T", T, "P", p, "W", W) == pytest.approx(float(value), abs=tolerance), line.get_gid()
        checked.append(name)
    assert min(map(checked.count, KEYS)) >= 5


def test_lines_run_from_edge_to_edge(chart):
    ax, p, to_SI = chart
    for line in (line for line in ax.lines if "=" in (line.get_gid() or "")):
        for end in line.get_xydata()[[0, -1]]:
            T, W = to_SI(end)
            is_on_the_frame = np.isclose(ax.transLimits.transform(end), [[0], [1]], atol=1e-6).any()
            T += 1e-9  # at exactly the triple point, CoolProp mixes ice and liquid
            assert is_on_the_frame or W == pytest.approx(HAPropsSI("W", "T", T, "P", p, "R", 1), rel=1e-6)


def test_no_labels_overlap_and_each_RH_has_one(chart):
    ax = chart[0]
    outlines = []
    for text in ax.texts:
        patch = text.get_bbox_patch()
        text.update_bbox_position_size(ax.figure._get_renderer())
        outline = patch.get_verts() if patch else text.get_window_extent().corners()[[0, 1, 3, 2, 0]]
        outlines.append(Path(outline))
    assert len(outlines) > 30
    assert not any(one.intersects_path(other) for one, other in itertools.combinations(outlines, 2))
    assert {f"{RH} %" for RH in range(10, 100, 10)} <= {text.get_text() for text in ax.texts}


@pytest.mark.parametrize(("units", "to_SI", "joules"), [("metric", from_metric, 1000), ("ip", from_inch_pound, 2326)])
def test_the_numbers_of_the_enthalpy_scale_lie_in_fog_and_count_from_the_zero_stated(units, to_SI, joules):
    ax = drawn(units=units, lines="h")
    zero = "0 °F" if units == "ip" else "0 °C"
    assert f"dry air at {zero}" in " ".join(ax.get_title("right").split())
    h_zero = HAPropsSI("H", "T", 459.67 / 1.8 if units == "ip" else 273.15, "P", ATM, "W", 0)
    numbers = [text for text in ax.texts if text.get_text().isdigit()]
    places = ax.transData.transform([text.get_position() for text in numbers])
    feet, ends, _ = lines_of(ax, "h extensions")[0].reshape(-1, 3, 2).transpose(1, 0, 2)
    assert len(feet) > 6
    for foot, end in zip(feet[1:], ends[1:], strict=True):  # the first may be too near the frame for a number
        label = numbers[np.hypot(*(places - ax.transData.transform(end)).T).argmin()]
        T, W = to_SI(foot)
        assert (HAPropsSI("H", "T", T, "P", ATM, "W", W) - h_zero) / joules == pytest.approx(
            int(label.get_text()), abs=1e-4
        )
        T, W = to_SI(np.array(label.get_position()))
        assert W > HAPropsSI("W", "T", T, "P", ATM, "R", 1)


def test_the_protractor_gives_the_slope_of_a_heat_ratio():
    ticks = lines_of(drawn(), "protractor ticks")[0].reshape(-1, 3, 2)
    W = HAPropsSI("W", "T", 297.15, "P", ATM, "R", 0.5)
    for ratio, tick in zip((1, 0.8, 0.6, 0.4, 0.2, 0, -0.5, -2, 2), ticks, strict=False):
        dT, dW = (tick[0] - tick[1]) * [0.01, 1e-5]
        start, dry, end = HAPropsSI("H", "T", 297.15 + np.array([0, dT, dT]), "P", ATM, "W", np.array([W, W, W + dW]))
        assert (dry - start) / (end - start) == pytest.approx(ratio, abs=2e-3)


def test_processes_and_clouds():
    p = 9e4
    summer = {"outdoors": air(58, 0.3, p), "cells": air([30, 25], [0.7, 0.8], p), "$upply": air(12, 0.9, p)}
    weather = air(np.ma.MaskedArray([-12, 5, 5, 200], [0, 0, 0, 1]), [0.5, 0.5, 1.5, 0.5], p * 1.02)
    ax = drawn(states=[summer, [air(20, 1, p), air(5, 1, p)], {"weather": weather}], join="path")
    assert ax.get_title("left") == "Humid air at 90 kPa"
    assert {"outdoors", "$upply", "1", "2"} <= {text.get_text() for text in ax.texts if text.get_weight() == "bold"}
    assert "weather" in [text.get_text() for text in ax.get_legend().texts]
    (cloud,), (coil, saturated) = lines_of(ax, "cloud"), lines_of(ax, "process")
    assert cloud[:, 0] == pytest.approx([-12, 5])
    points = ax.transLimits.transform(np.vstack([cloud, coil]))
    assert ((points > 0) & (points < 1)).all()

    T, W = from_metric(coil[:24])  # the first leg is a line of mixing
    h = HAPropsSI("H", "T", T, "P", p, "W", W)
    assert h == pytest.approx(np.interp(W, W[[-1, 0]], h[[-1, 0]]), abs=0.05)
    assert T[[0, -1]] - 273.15 == pytest.approx([58, 30])
    T, W = from_metric(saturated)
    assert W == pytest.approx(HAPropsSI("W", "T", T, "P", p, "R", 1), rel=1e-7)


def test_chosen_lines_limits_and_units():
    ax = drawn(lines={"RH": [0.55], "v": 0.85}, limits={"W": (0.002, 0.01)}, units={"system": "ip", "W": "gr/lb"})
    assert [line.get_gid() for line in ax.lines if "=" in (line.get_gid() or "")] == ["RH=0.55", "v=0.85"]
    assert ax.get_ylim() == pytest.approx((14, 70))


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"p": 9e4, "altitude": 0}, ValueError, "not both"),
        ({"p": 1.013}, StateError, "pascal"),
        ({"p": [9e4, 1e5]}, ValueError, "one finite number"),
        ({"limits": {"T": (0, 50)}}, ValueError, "130 to 623.15 K"),
        ({"limits": {"W": (0, 30)}}, ValueError, "kg/kg"),
        ({"limits": {"T": (260, 280), "W": (0.02, 0.03)}}, ValueError, "fog"),
        ({"limits": {"h": (0, 1)}}, ValueError, "T and W"),
        ({"lines": {"RH": [50]}}, ValueError, "fraction"),
        ({"lines": {"T_wb": [20]}}, ValueError, "SI units"),
        ({"limits": (273, 300)}, TypeError, "name its axes"),
        ({"states": {"summer": []}}, TypeError, "paths in a list"),
        ({"lines": "s"}, ValueError, "choose from"),
        ({"states": [(300, 0.01)]}, TypeError, "humid_air.state"),
        ({"join": True}, ValueError, "'path'"),
        ({"units": "imperial"}, ValueError, "'ip'"),
    ],
)
def test_bad_options_are_refused(options, error, words):
    with pytest.raises(error, match=words):
        drawn(**options)


def test_a_state_at_another_pressure_is_refused():
    with pytest.raises(ValueError, match="101325 Pa does not belong"):
        drawn(altitude=1500, states=air(20, 0.5))
