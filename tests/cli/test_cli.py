"""The commands that print states and tables."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
from fluid_lists import every_fluid
from published import read

import thermo_kernels as tk
from thermo_kernels import co2_o2, expansion
from thermo_kernels._api import tabulation as _tables
from thermo_kernels._base import units as _units
from thermo_kernels._cli.values import parse_values

REGISTRY = pint.UnitRegistry()


def frame(text):
    return pd.read_csv(io.StringIO(text), engine="pyarrow").rename(columns=lambda name: name.split(" [")[0])


@pytest.mark.parametrize("quantity", ["T", "p", "v", "rho", "h", "s", "a", "mu", "k", "mass_flux", "h_molar"])
def test_every_unit_against_pint(quantity):
    def in_pint(label):
        for old, new in (
            ("Btu", "Btu_it"),
            ("psia", "psi"),
            ("(h ft degF", "(hour ft degR"),
            ("ft h", "ft hour"),
            ("lbmol", "(453.59237 mol)"),
        ):
            label = label.replace(old, new)
        return label.replace("m3", "m**3").replace("m2", "m**2").replace("ft3", "ft**3").replace("ft2", "ft**2")

    for unit in _units._UNITS[quantity]:
        gauge = quantity == "p" and unit.label.endswith("g")
        label = in_pint(unit.label[:-1] if gauge else unit.label)
        value = REGISTRY.Quantity(7, label) if quantity == "T" else 7 * REGISTRY(label)
        assert unit.to_SI(7) == pytest.approx(
            value.m_as(in_pint(_units.unit_of(quantity).label)) + 101325 * gauge, rel=1e-12
        )
        assert _units.parse_unit(quantity, unit.label.upper()) == unit


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("T", "-40:-20:10C", [233.15, 243.15, 253.15]),
        ("T", "\u221240°F, 491.67R,300", [233.15, 273.15, 300]),
        ("T", "300K:280K:-20K", [300, 280]),
        ("p", "1,2,5bar", [1e5, 2e5, 5e5]),
        ("p", "100,200kPa", [1e5, 2e5]),
        ("p", "0.1:0.3:0.1 MPa", [1e5, 2e5, 3e5]),
        ("p", "-0.5barg", [51325]),
        ("s", "1.7kJ/kgK", [1700]),
        ("h", "-1e2 kJ kg-1", [-1e5]),
        ("Q", "50%", [0.5]),
    ],
)
def test_values(name, text, expected):
    assert parse_values(name, text) == pytest.approx(expected, rel=1e-14)


def test_state_in_each_unit_system(run):
    state = tk.fluid("ammonia").state(T=353.15, p=1e6)
    for units, T, h in (("si", 353.15, state.h), ("metric", 80, state.h / 1000), ("ip", 176, state.h / 2326)):
        row = frame(run(f"state R-717 p=10bar t=80C --units {units} --format csv")).iloc[0]
        assert (row["T"], row["h"], row["phase"]) == (pytest.approx(T), pytest.approx(h), "gas")
    assert ["T", "80", "degC"] in map(str.split, run("state ammonia T=80C p=10bar --units metric").splitlines())
    own_file = Path(__file__).parents[1] / "loading" / "fluid_files" / "r12_si.toml"
    assert "two-phase" in run(f"state --fluid-file {own_file} T=0C Q=0.5")


def test_fluids(run):
    assert frame(run("fluids --format csv"))["name"].tolist() == [info.name for info in tk.fluids()]
    assert "R717" in run("fluids")


@every_fluid
def test_default_tables_suit_every_fluid(fluid):
    for system in ("si", "ip"):
        superheat = _tables.superheat_table(fluid, None, None, system)
        assert 20 <= len(superheat) <= 250
        assert np.array_equal(np.isnan(superheat["h"]), superheat["T"] < superheat["T_sat"])
        assert np.isfinite(_tables.saturation_table(fluid, None, None, system)["h_fg"]).sum() >= 12
        assert len(_tables.isentrope_table(fluid, None, None, None, system)) >= 15


def test_superheat_table_has_units_saturation_temperatures_and_blanks(run):
    lines = run("table ammonia --T=-40:20:30C --p 101.325,1000kPa --units metric").splitlines()
    assert lines[2].startswith("p = 101.325 kPa, T_sat = -33.")
    assert lines[3].split() == ["T", "[degC]", "v", "[m3/kg]", "h", "[kJ/kg]", "s", "[kJ/(kg", "K)]"]
    assert [len(line.split()) for line in lines[4:7] + lines[10:]] == [1, 4, 4, 1, 1, 1]
    run("table ammonia --T 300,900")
    assert run.errors.startswith("Warning: ")


def test_formats_agree(run):
    expected = tk.fluid("R508B").saturation_table(p=[1e5, 2e5]).to_dataframe()
    command = "table R508B --saturation --p 1,2bar"
    pd.testing.assert_frame_equal(frame(run(f"{command} --format csv")), expected)
    run(f"{command} -o t.xlsx")
    np.testing.assert_allclose(pd.read_excel("t.xlsx"), expected, rtol=1e-14)
    run(f"{command} -o t.md")
    np.testing.assert_allclose(
        [list(map(float, x.strip("|").split("|"))) for x in Path("t.md").read_text().splitlines()[2:]],
        expected,
        rtol=1e-5,
    )


def test_isentrope_table(run):
    table = frame(run("table R12 --s 0.7,0.9kJ/kgK --T 300:400:50 --format csv"))
    assert table.columns.tolist() == ["s", "T", "v", "p", "h", "a", "cp", "gamma", "gamma_s", "Z", "mu", "k", "Pr", "Q"]
    np.testing.assert_array_equal(table["a"], tk.fluid("R12").isentrope([700, 900], T=[300, 350, 400]).a.ravel())


CELSIUS, KILO = _units.unit_of("T", "metric"), _units.Unit("", 1000)
METRIC = {"T": CELSIUS, "p": KILO, "v": _units.Unit(""), "h": KILO, "s": KILO}
CHARI = {name: _units.unit_of(name, "ip") for name in "pvhs"} | {"T": _units.Unit("", 1 / 1.8, 459.69)}


@pytest.mark.parametrize(
    ("name", "source", "label", "units", "length"),
    [
        ("ammonia", "milora1977", "Table 10", METRIC | {"v": _units.Unit("", 1e-3)}, 77 * 117),
        ("isobutane", "milora1977", "Table 12", METRIC | {"v": _units.Unit("", 1e-3)}, 55 * 78),
        ("R508B", "dupont2004", "Table 2", METRIC, 31 * 79),
        ("R14", "chari1960", "Table VI", CHARI, None),
    ],
)
def test_published_superheat_tables_hold_the_printed_cells(run, name, source, label, units, length):
    table = frame(run(f"table {name} --published --format csv"))
    assert len(table) == length if length else table["p"].nunique() == 152
    rows = [row for row in read(source) if (row["fluid"], row["where"], row["in2"]) == (name, label, "p")]
    same = 0
    for row in rows:
        T, p, printed = (
            units[key].from_SI(float(row[field]))
            for key, field in (("T", "val1"), ("p", "val2"), (row["prop"], "value"))
        )
        (cell,) = table[np.isclose(table["T"], T, atol=1e-5) & np.isclose(table["p"], p)][row["prop"]]
        assert abs(cell - printed) <= 1.5001 * float(row["tol"]) / units[row["prop"]].scale, row  # ours is rounded too
        same += np.isclose(cell, printed, rtol=1e-8, atol=0)
    assert same > 0.7 * len(rows) > 100


@pytest.mark.parametrize(
    ("arguments", "length", "first"),
    [
        ("ammonia", 78, -20),
        ("isobutane", 80, -20),
        ("R508B", 121, -110),
        ("R14", 221, -270),
        ("R14 --by p", None, 0.22),
    ],
)
def test_published_saturation_grids(run, arguments, length, first):
    table = frame(run(f"table {arguments} --published --saturation --format csv"))
    assert (len(table), table.iloc[0, 0]) == (length or len(table), first)
    assert table["h_fg"].iloc[-1] == 0 or arguments == "R508B"


def test_published_saturation_digits(run):
    table = frame(run("table R508B --published --saturation --format csv")).set_index("T")
    rows = [row for row in read("dupont2004") if row["where"] == "Table 1" and row["prop"] in "hs"]
    misses = []
    for row in rows:
        cell = table.loc[round(float(row["val1"]) - 273.15), f"{row['prop']}_{'fg'[int(row['val2'])]}"]
        misses.append(round(abs(1000 * cell - float(row["value"])) / float(row["tol"]), 6))
    assert set(misses) <= {0, 1}  # in units of the last digit, which a tie may round either way
    assert misses.count(0) >= 95


def test_published_isentropes_follow_talcotts_blocks(run):
    table = frame(run("table R11 --published --format csv"))
    assert table["s/R"].unique().tolist() == np.arange(9, 15.6, 0.5).tolist()
    assert table["v"].max() == pytest.approx(18.9928, rel=0.02)
    for row in read("talcott1977-martin-hou"):
        if (row["fluid"], row["in2"], row["prop"]) == ("R11", "s", "h"):
            block = table[table["s/R"] == round(float(row["val2"]) / 94.5332, 1)]
            assert 25822.8 * np.interp(float(row["val1"]), block["T"], block["h/RT"]) == pytest.approx(
                float(row["value"]), rel=1e-3
            )


def test_co2_o2_and_expansions(run):
    table = frame(run("co2-o2 T=233.2,253.2 p=25,30atm --format csv"))
    assert table["y"].iloc[-1] == co2_o2.equilibrium(T=253.2, p=30 * 101325).y
    assert "Kr_in_vapor" in run("co2-o2 T=-20C p=30atm z=10%")
    table = frame(run("expand R13B1=0.5 argon=0.5 --T0 622 --p0 5bar --area-ratio 2 --subsonic --format csv"))
    assert table["place"].tolist() == ["chamber", "throat", "station"]
    flow = expansion.frozen({"R13B1": 0.5, "argon": 0.5}, T0=622, p0=5e5, area_ratio=2, supersonic=False)
    assert table["mach"].tolist() == pytest.approx([0, 1, flow.mach])
    assert "condensation" in run("expand water --T0 520 --p0 10bar --mach 2")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("state amonia T=300 p=1bar", "Did you mean 'ammonia'"),
        ("state ammonia T=80 p=10bar", "below T_min"),
        ("state ammonia T=80X p=10bar", "not a unit of T"),
        ("state ammonia T=300 p=1,5bar", "decimal point"),
        ("state ammonia T=300 h=1", "inputs must be one of"),
        ("state ammonia T=300 T=310", "twice"),
        ("state T=300 p=1bar", "--fluid-file"),
        ("state --fluid-file none.toml T=300 p=1bar", "No such file"),
        ("state R14 T=300 p=1bar --reference IIR", "no IIR reference"),
        ("table R22 --T 300:200:10", "START:STOP:STEP"),
        ("table R22 --T 300:400:0", "START:STOP:STEP"),
        ("table R22 --T 200:400:1e-9", "limit is 1,000,000"),
        ("table R22 --T 200:400:0.01 --p 1:100:0.1bar", "limit is 1,000,000"),
        ("table R22 --p 1,000kPa", "a comma separates"),
        ("table R22 --format xlsx", "-o table.xlsx"),
        ("table R22 -o no/t.csv", "folder does not exist"),
        ("table R22 --saturation --T 300 --p 1bar", "either --T or --p"),
        ("table R22 --published --saturation", "only isentrope"),
        ("table R134a --published", "historical"),
        ("table R22 --colour", "No such option"),
        ("co2-o2 T=250 p=1bar", "no liquid"),
        ("co2-o2 x=0.1", "give T and p"),
        ("expand R12=0.5 argon=0.4 --T0 500 --p0 1bar", "sum to 1"),
    ],
)
def test_a_mistake_gives_one_line(run, line, words):
    assert words in run(line, fails=True)


def test_piping_into_head_is_quiet():
    command = [sys.executable, "-m", "thermo_kernels", "table", "ammonia", "--published"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=Path(__file__).parents[2]
    ) as process:
        assert process.stdout.readline().startswith(b"Superheated")
        process.stdout.close()
        assert process.stderr.read() == b""
