"""`eval` on files as people save them."""

import io
import os
import select
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import thermo_kernels as tk
from thermo_kernels._cli import evaluate as evaluate_command

CLEAN = "site,T [°C],p [kPa]\nZürich,50.5,101.3\nOslo,-10.25,200\nLyon,90,1500.5\n"
H = tk.fluid("R22").props("h", T=np.array([50.5, -10.25, 90]) + 273.15, p=[101.3e3, 200e3, 1500.5e3])
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
EVAL = "eval in.csv --fluid R22 --props h"
COMMAND = [sys.executable, "-m", "thermo_kernels", "eval", "--fluid", "R22", "--props", "h"]
ROOT = Path(__file__).parents[2]


def save(text, encoding="utf-8"):
    Path("in.csv").write_bytes(text.encode(encoding))


def heading(text):
    return CLEAN.replace("T [°C],p [kPa]", text)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((CLEAN, encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        (CLEAN.replace("\n", "\r\n"), "utf-8"),
        (CLEAN.replace("\n", "\r"), "utf-8"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (SEMICOLONS, "cp1252"),
        ("sep=;\n" + SEMICOLONS.replace("1500,5", "1.500,5"), "utf-8"),
        (CLEAN.replace("1500.5", '"1,500.5"').replace("-10", "\u221210"), "utf-8"),
        ("Test rig 4, temperature and pressure\n\n" + CLEAN.replace("\n", "\n\n,,\n"), "utf-8"),
        (heading("T,p\n,(°C),[kPa]"), "utf-8"),
        (CLEAN.replace(",", " , ").replace("\n", ",\n"), "utf-8"),
        (heading("TEMPERATURE (DEG C),Pressure (KPA)"), "utf-8"),
        (CLEAN.replace("-10.25", "10.25-"), "utf-8"),
        (heading("t_C,p_kPa"), "utf-8"),
        (heading("Inlet temp. / ℃,Suction pressure in kPa abs"), "utf-8"),
    ],
)
def test_the_same_numbers_however_it_was_saved(run, text, encoding):
    save(text, encoding)
    output = run(EVAL)
    table = pd.read_csv(
        io.StringIO(output), **({"sep": ";", "decimal": ","} if ";" in output else {"sep": None, "engine": "python"})
    )
    np.testing.assert_allclose(table["h [J/kg]"], H, rtol=1e-11)
    assert table.iloc[:, 0].str.strip().tolist() == ["Zürich", "Oslo", "Lyon"]
    assert ("--encoding" in run.errors) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "words", "option"),
    [
        (heading("T [°C],p"), "has no unit.*--unit p=", "--unit p=kPa"),
        (heading("T [°C],p [torr]"), "unknown unit 'torr'", "--unit p=kPa"),
        (heading("T [°C],p [kPa],h [kJ/kg]"), "3 columns could be inputs.*--column", "--column T=t --column p=p"),
        (heading("T [°C],p [kPa]\n,K,kPa"), "two units", "--unit T=C"),
        (heading("a,b"), "no row names two inputs", "--column T=a --column p=b --unit T=C --unit p=kPa"),
        (CLEAN.replace("200", '"1,234"'), "line 3.*'1,234'.*--decimal", "--decimal ."),
        ("T [C];p [kPa]\n50;1,234\n", "--decimal", "--decimal ,"),
        (SEMICOLONS.replace("200", "1.234"), "--decimal", "--decimal ,"),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(run, text, words, option):
    save(text)
    assert pd.Series([run(f"{EVAL} -o out.csv", fails=True)]).str.contains(words).all()
    assert os.listdir() == ["in.csv"]
    assert "ok" in run(f"{EVAL} {option}")


def test_lookalike_columns_and_gauge_pressure(run):
    save("t [s],dp [bar],Temperature (F),Gauge pressure (psi)\n1,2,122.9,0\n")
    assert float(run(EVAL).split(",")[-2]) == pytest.approx(tk.fluid("R22").props("h", T=323.65, p=101325), rel=1e-11)


def test_bad_cells_mark_their_rows_and_lose_nothing(run):
    rows = ["007,,0.5", "b,n/a,0.5", "c,900,1", '"d, ""e""",250,0.5', "f,250,0,5", "g,250", "h,250,1"]
    save("\n".join(["id,T [K],quality", *rows]))
    lines = run("eval in.csv --fluid R22 --props cp,phase").splitlines()
    assert lines[:7] == [
        "id,T [K],quality,cp [J/(kg K)],phase,status",
        "007,,0.5,,,empty cell",
        "b,n/a,0.5,,,not a number",
        "c,900,1,,,T too high",
        '"d, ""e""",250,0.5,,two-phase,ok; cp undefined',
        "f,250,0,,,more cells than headings,5",
        "g,250,,,,empty cell",
    ]
    assert lines[7].endswith(",two-phase,ok")
    assert "5 of 7 rows" in run.errors


def test_workbooks_keep_text_as_text(run):
    save(CLEAN.replace("Oslo", "=1+1").replace("Lyon", "007\x01"))
    run(f"{EVAL} -o out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    assert [(cell.value, cell.data_type) for cell in book.active[3][:2]] == [("=1+1", "s"), (-10.25, "n")]
    book.active.delete_cols(4, 2)
    book.active.insert_rows(1, 2)
    book.active["A1"], book.create_sheet("notes")["A1"] = "A title", "a note"
    book.save("two.xlsx")
    run("eval two.xlsx --fluid R22 --props h --units metric -o three.xlsx")
    assert "row 3 of the sheet 'states'" in run.errors
    np.testing.assert_allclose(pd.read_excel("three.xlsx")["h [kJ/kg]"], H / 1000, rtol=1e-13)


def test_parquet_keeps_its_column_types(run):
    table = pd.read_csv(io.StringIO(CLEAN)).assign(when=pd.Timestamp("2020-01-02"), n=np.int16(3))
    table.to_parquet("in.parquet")
    run("eval in.parquet --fluid R22 --props h -o out.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), table.assign(**{"h [J/kg]": H, "status": "ok"}))


def test_a_late_error_leaves_the_old_output_alone(run, monkeypatch):
    monkeypatch.setattr(sys.modules[evaluate_command.callback.__module__], "_BATCH", 2)
    Path("out.csv").write_text("old")
    for ending, words in (('Bern,50,"1,234"\n', "line 5"), ('"Bern,50,100\nGraz,50,100\n', "not closed")):
        save(CLEAN + ending)
        assert words in run(f"{EVAL} -o out.csv", fails=True)
    assert (sorted(os.listdir()), Path("out.csv").read_text()) == (["in.csv", "out.csv"], "old")


@pytest.mark.parametrize(
    "content", [b"", b"\n\n", b"PK\x03\x04 broken", b"PAR1 broken", b"\xd0\xcf\x11\xe0", b"\xff\xfe\x00\xd8a"]
)
def test_unreadable_files(run, content):
    Path("in.csv").write_bytes(content)
    run(EVAL, fails=True)


def test_a_missing_extra(run, monkeypatch):
    save(CLEAN)
    monkeypatch.setitem(sys.modules, "openpyxl.cell.cell", None)
    assert "thermo-kernels[xlsx]" in run(f"{EVAL} -o out.xlsx", fails=True)


def test_standard_input():
    result = subprocess.run([*COMMAND, "-"], input=CLEAN.encode("utf-16"), capture_output=True, check=True, cwd=ROOT)
    np.testing.assert_allclose(pd.read_csv(io.BytesIO(result.stdout))["h [J/kg]"], H, rtol=1e-11)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal and wait4's units")
def test_a_large_file_streams_with_a_progress_bar(tmp_path):
    def peak_megabytes(rows):
        (tmp_path / "in.csv").write_text("T [K],p [bar],note\n" + f"350.5,2.5,{'x' * 100}\n" * rows)
        screen, terminal = os.openpty()
        # A small parent of its own, since a child's peak starts at its parent's size.
        probe = "import os, subprocess, sys; print(os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)[2].ru_maxrss)"
        command = [sys.executable, "-c", probe, *COMMAND, tmp_path / "in.csv", "-o", tmp_path / "out.csv"]
        peak = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, check=True, cwd=ROOT).stdout
        shown = b""
        while select.select([screen], [], [], 0.2)[0]:  # a terminal gives its text in small pieces
            shown += os.read(screen, 65536)
        assert f"{rows:,} rows".encode() in shown
        assert (tmp_path / "out.csv").read_text().count(",ok\n") == rows
        return int(peak) / 1024

    assert peak_megabytes(60_000) + 20 > peak_megabytes(400_000)
