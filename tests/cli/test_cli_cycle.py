"""The command `cycle`."""

from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from printed import frame


def test_vapor_compression_against_coolprop(run):
    def r134a(*arguments):
        return PropsSI(*arguments, "R134a")

    p1, p3 = r134a("P", "T", 263.15, "Q", 1), r134a("P", "T", 313.15, "Q", 0)
    h1, s1 = (r134a(key, "T", 268.15, "P", p1) for key in "HS")
    h2, h3 = h1 + (r134a("H", "P", p3, "S", s1) - h1) / 0.75, r134a("H", "T", 310.15, "P", p3)
    command = "cycle R134a T_evap=-10C T_cond=104F superheat=9F subcooling=3C eta_s=75% --units metric"
    row = frame(run(f"{command} --format csv")).iloc[0]
    expected = {"superheat": 5, "h1": h1 / 1e3, "h2": h2 / 1e3, "h4": h3 / 1e3, "p3": p3 / 1e3}
    expected |= {"cop": (h1 - h3) / (h2 - h1), "pressure_ratio": p3 / p1}
    expected["volumetric_capacity"] = (h1 - h3) * r134a("D", "T", 268.15, "P", p1) / 1e3
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-7)
    lines = [line.split() for line in run(command).splitlines()]
    assert [float(line[6]) for line in lines if "inlet" in line] == pytest.approx(np.r_[h1, h2, h3, h3] / 1e3, rel=1e-5)
    assert ["cop", f"{expected['cop']:.5f}"] in lines


def test_rankine_against_coolprop(run):
    h1, s1, p1 = (PropsSI(key, "T", 313.15, "Q", 0, "water") for key in "HSP")
    h3, s3 = (PropsSI(key, "T", 753.15, "P", 8e6, "water") for key in "HS")
    h2, h4 = PropsSI("H", "P", 8e6, "S", s1, "water"), PropsSI("H", "P", p1, "S", s3, "water")
    row = frame(run("cycle water p_high=80bar T_high=480C T_cond=40C eta_turbine=0.85 --format csv")).iloc[0]
    assert row["efficiency"] == pytest.approx((0.85 * (h3 - h4) - (h2 - h1)) / (h3 - h2), rel=1e-7)


def test_ranges_make_a_grid_whose_bad_designs_say_why(run):
    command = "cycle CO2 T_evap=-10,0C T_cond=25:35:5C --units metric"
    table = frame(run(f"{command} --format csv"))
    assert "2 of 6" in run.errors and "p_high" in run.errors
    assert table[["T_evap", "T_cond"]].to_numpy().tolist() == [[a, b] for a in (-10, 0) for b in (25, 30, 35)]
    assert table["status"].tolist() == ["ok", "ok", "no saturation"] * 2
    one = frame(run("cycle CO2 T_evap=0C T_cond=30C --units metric --format csv"))
    assert (one.columns.tolist(), one["cop"][0]) == (table.columns.tolist(), pytest.approx(table["cop"][4]))
    assert run(command).splitlines()[-2].split()[:3] == ["0", "30", f"{one['cop'][0]:.5f}"]


def test_gauge_pressures_and_a_capacity_in_tons(run):
    command = "cycle R134a p_evap=20psig p_cond=130psig capacity=2TR eta_ihx=50% --units ip --output-unit capacity=TR"
    row = frame(run(f"{command} --format csv")).iloc[0]
    T_evap, T_cond = (PropsSI("T", "P", 101325 + 6894.757293 * psig, "Q", 1, "R134a") for psig in (20, 130))
    assert (row["T_evap"], row["T_cond"]) == pytest.approx((1.8 * T_evap - 459.67, 1.8 * T_cond - 459.67))
    pounds_per_hour = 24000 / (row["h6"] - row["h5"])
    expected = {"capacity": 2, "mass_flow": pounds_per_hour, "swept_volume": pounds_per_hour * row["v1"] / 60}
    expected["power"] = pounds_per_hour * (row["h2"] - row["h1"]) / 3412.141633
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-7)
    assert "6 IHX vapour inlet" in run(command)


def test_the_output_says_what_a_blends_temperatures_are(run):
    command = "cycle R407C T_evap=260K T_cond=310K"
    assert "T_evap is the dew point; T_cond is the bubble point" in run(command)
    assert "T_cond is the mean of the dew point and the bubble point" in " ".join(
        run(f"{command} cond_point=Mean").split()
    )
    assert frame(run(f"{command} --format csv")).columns.equals(
        frame(run(f"{command.replace('R407C', 'R134a')} --format csv")).columns
    )
    row = frame(run(f"{command} cond_point=dew --format csv")).iloc[0]
    assert (row["cond_point"], row["T_cond_dew"]) == ("dew", pytest.approx(310))
    assert row["T_cond_bubble"] == pytest.approx(PropsSI("T", "P", row["p2"], "Q", 0, "R407C.mix"), abs=1e-3)


def test_plot(run):
    assert "gas cooler" in run("cycle CO2 T_evap=-5C p_high=90bar T_out=35C --plot c.svg")
    assert 'id="cycle"' in Path("c.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("CO2 T_evap=270 T_cond=308", "give p_high and T_out"),
        ("CO2 T_evap=270 T_cond=308,310", "give p_high and T_out"),
        ("R22 T_evap=270", "give T_evap, and T_cond or"),
        ("R22 T_evap=270 T_cond=300 eta_pump=0.7", "for Rankine"),
        ("R22 T_evap=270 p_evap=2bar T_cond=300", "either T_evap or p_evap"),
        ("R22 T_evap=270 T_cond=300 capacity=1kW power=1kW", "only one of"),
        ("R22 T_evap=270 T_cond=300 evap_point=middle", "dew, bubble, mean"),
        ("R22 T_evap=270 T_cond=300 lift=3", "unknown input"),
        ("R22 T_evap=270 T_cond=300 eta_s=75", "at most 1"),
        ("R22 T_evap=270 T_cond=300 --plot c.txt", ".png"),
        ("R22 T_evap=270 T_cond=300 --diagram Ts", "--plot"),
        ("R22 T_evap=200:270:1 T_cond=300 --plot c.png", "too much to draw"),
        ("R22 T_evap=200:270:0.01 T_cond=300:320:0.01", "limit is"),
    ],
)
def test_a_mistake_gives_one_line(run, arguments, words):
    assert words in run(f"cycle {arguments}", fails=True)
