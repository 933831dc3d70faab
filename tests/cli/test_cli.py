"""The commands that print states and tables."""

import re
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from printed import frame

import thermo_kernels as tk
from thermo_kernels import co2_o2, expansion
from thermo_kernels._base import units as _units
from thermo_kernels._base.quantities import QUANTITIES
from thermo_kernels._cli import main
from thermo_kernels._cli.values import parse_values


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
    assert "two-phase" in run(f"state --fluid-file {own_file.as_posix()!r} T=0C Q=0.5")


def test_fluids(run):
    assert frame(run("fluids --format csv"))["name"].tolist() == [info.name for info in tk.fluids()]
    assert "R717" in run("fluids")


def test_formats_agree(run):
    expected = tk.fluid("R508B").saturation_table(p=[1e5, 2e5]).to_dataframe()
    command = "table R508B --saturation --p 1,2bar"
    pd.testing.assert_frame_equal(frame(run(f"{command} --format csv")), expected)
    run(f"{command} -o t.xlsx")
    np.testing.assert_allclose(pd.read_excel("t.xlsx"), expected, rtol=1e-14)
    assert tk.fluid("R508B").datum in pd.read_excel("t.xlsx", "about").iloc[0, 0]
    run(f"{command} -o t.md")
    np.testing.assert_allclose(
        [list(map(float, x.strip("|").split("|"))) for x in Path("t.md").read_text().splitlines()[2:4]],
        expected,
        rtol=1e-5,
    )
    run(f"{command} -o t.tsv")
    np.testing.assert_allclose(pd.read_csv("t.tsv", sep="\t"), expected, rtol=1e-14)
    run(f"{command} -o t.HTML")
    cells = re.findall(r"<td[^>]*>([^<]*)", Path("t.HTML").read_text(encoding="utf-8"))
    np.testing.assert_allclose(list(map(float, cells)), expected.to_numpy().ravel(), rtol=1e-5)


COMMANDS = [
    "state R22 T=300 p=1bar",
    "table R22",
    "table R22 --saturation",
    "table R22 --isentrope",
    "table R22 --published",
    "cycle R22 T_evap=260 T_cond=310",
    "expand R22 --T0 400 --p0 5bar",
]


@pytest.mark.parametrize("kind", ["text", "html", "markdown"])
@pytest.mark.parametrize("command", COMMANDS)
def test_what_people_read_names_its_model_and_datum(run, command, kind):
    output = run(f"{command} --format {kind}").replace("°", "deg")
    assert "talcott1977" in output
    assert tk.fluid("R22").datum in output


@pytest.mark.parametrize("command", [*COMMANDS[:2], *COMMANDS[-2:], "fluids", "co2-o2 T=250 p=30atm"])
def test_no_file_is_written_under_the_name_of_another_format(run, command):
    for ending in ("pdf", "XLS", "ods", "docx", "json", "parquet", "csv.gz", "unheard", "pdf --format text"):
        assert "cannot write" in run(f"{command} -o t.{ending}", fails=True)
    for ending, kind in (("xlsx", "csv"), ("html", "text"), ("csv", "xlsx")):
        assert "does not suit" in run(f"{command} -o t.{ending} --format {kind}", fails=True)
    assert not list(Path().iterdir())
    for target in ("t", "t.txt", "t.dat", "t.mine --format text"):
        run(f"{command} -o {target}")
    assert len({path.read_text() for path in Path().iterdir()}) == 1


@pytest.mark.parametrize(("error", "words"), [(EOFError("Ran out"), "ended too early"), (MemoryError(), "memory")])
def test_an_accident_gives_one_line(run, monkeypatch, error, words):
    monkeypatch.setattr(tk.Fluid, "props", Mock(side_effect=error))
    assert words in run("table R22", fails=True)


def test_ctrl_c_exits_with_130(monkeypatch):
    monkeypatch.setattr(tk.Fluid, "props", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(SystemExit, match="130"):
        main(["table", "R22"])


def test_zero_reads_as_zero(run):
    lines = [line.split() for line in run("state R134a T=-40C Q=0 --reference ASHRAE --units ip").splitlines()]
    assert [line[1] for line in lines if line[:1] in (["h"], ["s"])] == ["0", "0"]


def test_chosen_properties(run):
    row = frame(run("state R134a T=350 p=1e6 --props CP,phase,rho --format csv"))
    assert row.columns.tolist() == ["cp", "phase", "rho"]
    assert row["cp"][0] == pytest.approx(PropsSI("C", "T", 350, "P", 1e6, "R134a"), rel=1e-9)
    assert "cp" not in run("state R134a T=300 Q=0.5 --props cp,h")
    assert "has no cp" in run.errors
    table = frame(run("table R134a --s 1.8kJ/kgK --p 1,2bar --props a --format csv"))
    assert table.columns.tolist() == ["s", "p", "a"]
    np.testing.assert_allclose(table["a"], PropsSI("A", "P", [1e5, 2e5], "S", 1800, "R134a"), rtol=1e-8)


def test_a_unit_for_one_quantity(run):
    psig = (PropsSI("P", "T", 273.15, "Q", 1, "R134a") - 101325) / 6894.757293168
    for command, column in (("state R134a T=0C Q=1", "p"), ("cycle R134a T_evap=0C T_cond=40C", "p1")):
        output = run(f"{command} --units metric --output-unit p=psig --format csv")
        assert frame(output)[column][0] == pytest.approx(psig, rel=1e-8)
        assert "[psig]" in output and "[degC]" in output
    table = frame(run("table R134a --output-unit p=barg --format csv"))
    assert table["p"].unique().tolist() == [0, 1, 2, 5, 10, 20]
    assert table["T_sat"][0] == pytest.approx(PropsSI("T", "P", 101325, "Q", 1, "R134a"))


def test_the_manual_lists_every_unit():
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    rows = [line.split(" | ")[:2] for line in manual.partition("## Values and units")[2].splitlines() if " | " in line]
    listed = {name: texts for names, texts in rows for name in names[2:].split(", ") if "gauge" not in names}
    for name in (name for name, quantity in QUANTITIES.items() if quantity.kind and not name.startswith("T_")):
        found = {
            _units.parse_unit(name, text) for text in re.split(", | or ", listed[name].removesuffix(", as differences"))
        }
        assert found == {unit for unit in _units._units_of(name) if name != "p" or not unit.shift}, name


def test_a_table_fits_the_terminal_or_the_width_given(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for option, width, across in (("", 80, 2), ("--width 140", 140, 4), ("--width 50", 50, 1)):
        lines = run(f"table R134a --units metric {option}").splitlines()
        assert max(map(len, lines)) <= width
        assert max(line.count("T_sat") for line in lines) == across


def test_isentrope_table(run):
    table = frame(run("table R12 --s 0.7,0.9kJ/kgK --T 300:400:50 --format csv"))
    assert table.columns.tolist() == ["s", "T", "v", "p", "h", "a", "cp", "gamma", "gamma_s", "Z", "mu", "k", "Pr", "Q"]
    np.testing.assert_array_equal(table["a"], tk.fluid("R12").isentrope([700, 900], T=[300, 350, 400]).a.ravel())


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
        ("state ammonia u=300 h=1", "inputs must be one of"),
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
        ("table R22 --T 30,40 --p 1bar", "no valid cell"),
        ("table R22 --T=-20C --p 20bar", "a gas only from"),
        ("table R22 --saturation --T 400,410", "only up to"),
        ("table R22 --s 99kJ/kgK", "no valid cell"),
        ("table R22 --published --side-by-side --format csv", "text and html"),
        ("table R22 --published --output-unit p=bar", "fixes the grid"),
        ("table R22 --props T,p", "besides"),
        ("table R22 --props drho/dp", "a derivative such as"),
        ("table R22 --props drho/dcp|h", "unknown property"),
        ("state R134a T=300 Q=0.5 --props cp", "has no cp"),
        ("state R134a T=300 p=1bar --props Q", "outside the two-phase dome"),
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
