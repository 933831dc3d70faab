"""Values with two likely meanings keep their released one and get a warning; plain values get none."""

import re

import pytest
from printed import frame

from thermo_kernels._cli.output_units import OutputUnits
from thermo_kernels._cli.values import read_ends, read_values


def spellings(warning):
    """The two ways to write the value that a warning offers."""
    return re.search(r"Write (\S+) if you mean that, or (\S+) for", warning).groups()


@pytest.mark.parametrize(
    ("name", "text", "units", "read", "other"),
    [
        ("superheat", "9", ("ip",), [9], [5]),
        ("p", "500", ("metric",), [500], [5e5]),
        ("p0", "1bar,200", ("metric",), [1e5, 200], [1e5, 2e5]),
        ("p_high", "0", (None, ["p=kPa(g)"]), [0], [101325]),
        ("T", "0:10:10", ("metric",), [0, 10], [273.15, 283.15]),
        ("s", "1.7", ("metric",), [1.7], [1700]),
        ("s", "1", ("ip",), [1], [4186.8]),
        ("u", "100", ("ip",), [100], [232600]),
        ("T_evap", "-7,5C", (None,), [266.15, 278.15], [265.65]),
        ("T_evap", "\u22127,5C", (None,), [266.15, 278.15], [265.65]),
        ("T", "20,50C", (None,), [293.15, 323.15], [293.65]),
        ("T", "22,25C", (None,), [295.15, 298.15], [295.4]),
        ("eta_s", "0,75", (None,), [0, 75], [0.75]),
        ("p", "1,5bar,3bar", (None,), [1e5, 5e5, 3e5], [1.5e5, 3e5]),
        ("p", "101,325kPa", (None,), [101e3, 325e3], [101325]),
        ("mach", "1,5,2,5", (None,), [1, 5, 2, 5], [1.5, 2.5]),
        ("mach", "1:3:2,5", (None,), [1, 3, 5], [1]),
    ],
)
def test_a_warning_offers_both_meanings(capsys, name, text, units, read, other):
    unit_of = OutputUnits(*units)
    assert read_values(name, text, unit_of) == pytest.approx(read)
    (warning,) = capsys.readouterr().err.splitlines()
    for spelling, expected in zip(spellings(warning), (read, other), strict=True):
        assert read_values(name, spelling, unit_of) == pytest.approx(expected)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "text", "system"),
    [
        ("p", "500", None),
        ("p", "500", "si"),
        ("p", "1e6", "metric"),
        ("p", "101325", "ip"),
        ("h", "4e5", "ip"),
        ("s", "1700", "metric"),
        ("superheat", "10", "metric"),
        ("superheat", "0", "ip"),
        ("rho", "20", "metric"),
        ("Q", "0.5", "ip"),
        ("p", "1,2,5bar", "metric"),
        ("p", "1,2,5,10bar", None),
        ("p", "1e5,2e5", None),
        ("p", "1.5,2bar", None),
        ("p", "1, 5bar", None),
        ("T", "300,350K", None),
        ("T", "30,35C", None),
        ("T", "30,40C", None),
        ("T", "-10,-5,0C", None),
        ("T", "0:10:5,20:40:10C", None),
        ("rho", "1kg/m3,2kg/m3", None),
    ],
)
def test_a_plain_value_gets_no_warning(capsys, name, text, system):
    read_values(name, text, OutputUnits(system))
    assert capsys.readouterr().err == ""


def test_the_ends_of_an_axis(capsys):
    assert read_ends("h", "200:", OutputUnits("metric")) == [200, None]
    assert spellings(capsys.readouterr().err) == ("200J/kg:", "200kJ/kg:")
    assert read_ends("p", "1,5bar", OutputUnits(None)) == [1e5, 5e5]
    assert "Write 1:5bar if you mean that, or 1.5bar: or :1.5bar" in capsys.readouterr().err


@pytest.mark.parametrize(("text", "advice"), [("1,05bar", "1.05bar"), ("1:3:0,5bar", "1:3:0.5bar")])
def test_a_decimal_comma_that_makes_no_list_is_explained(run, text, advice):
    assert advice in run(f"table R22 --p {text}", fails=True)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("state R22 T=80C p=500 --units metric", "p"),
        ("table R22 --T 300 --p 1bar --units ip", "T"),
        ("cycle R22 T_evap=0C T_cond=40C superheat=10 --units ip", "superheat"),
        ("co2-o2 T=250 p=30atm --units metric", "T"),
        ("expand argon=1 --T0 600 --p0 5bar --units ip", "T0"),
        ("expand argon=1 --T0 600K --p0 5bar --mach 1,5", "mach"),
        ("plot CO2-O2 --lines T=250 --units metric -o pxy.svg", "T"),
        ("plot R22 --lines Q --state 'T=300 p=1bar' --units metric -o ph.svg", "T"),
    ],
)
def test_every_command_warns(run, line, name):
    run(line)
    assert run.errors.startswith(f"Warning: {name}: ") and run.errors.count("\n") == 1


def test_the_warning_stays_out_of_the_output(run):
    assert frame(run("state R22 T=80C p=500 --units metric --props p --format csv")).iloc[0, 0] == 0.5
