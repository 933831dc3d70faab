"""`eval` finds the right header, columns and units, says which, and refuses where it cannot tell."""

import sys
from pathlib import Path

import pytest
from evaluated import enthalpy, workbook

SAMPLES = Path(__file__).parent / "spreadsheets"
SUCTION, DISCHARGE, GAUGE = enthalpy(12.5, 2.93), enthalpy(65.4, 10.17), enthalpy(12.5, 2.93 + 1.01325)
IN_PSIG = enthalpy((55 - 32) / 1.8, 27.8 * 0.06894757293 + 1.01325)
TABLE = "time,T [°C],p [bar]\n0,12.5,2.93\n1,65.4,10.17\n"


@pytest.fixture(params=[20_000, 1], ids=["one batch", "a batch per row"])
def any_batch(request, monkeypatch):
    monkeypatch.setattr(sys.modules["thermo_kernels._cli.evaluate"], "_BATCH", request.param)


@pytest.mark.parametrize(
    ("name", "options", "expected", "said"),
    [
        ("setpoints-above-header.csv", "", [409.73, 410.21], "line 4"),
        ("comment-header.csv", "", [409.73, None, 446.91], "line 3"),
        ("ambient-column.csv", "--column T=Suction", [409.73], "T from 'Suction [°C]' in degC"),
        ("relative-pressure.csv", "", [409.70], "'p_rel [bar]' in barg"),
        ("german-gauge.csv", "", [409.70], "'Druck [barü]' in barg"),
        ("psi.csv", "", [412.29], "in psia (absolute; for gauge add --unit p=psig)"),
        ("psi.csv", "--unit p=psig", [409.97], "in psig"),
        ("units-change.csv", "", [409.73, None, 409.97], "from line 3 on, T from 'T [°F]' in degF"),
        ("totals-row.csv", "", [409.73, 446.91, None], "summary rows"),
        ("percent-cells.xlsx", "", [277.08], "'Q [%]' in %"),
        ("aligned.dat", "", [409.73, 397.79], "line 1"),
        ("logger.dat", "", [409.73, None], "1 of 2 rows"),
    ],
)
def test_samples(evaluate, name, options, expected, said):
    """The values are CoolProp 8.1's."""
    outcome = evaluate(SAMPLES / name, options)
    assert outcome.numbers() == pytest.approx(expected, abs=0.005)
    assert said in outcome.errors


@pytest.mark.parametrize(
    "above",
    [
        "T_amb = 25 °C,p_amb = 1.013 bar\n",
        "T [°C],25,p [bar],1.013\n",
        "Target temperature [°C],Target pressure [bar]\n5,3\n",
        "// time,T [°F],p [psig]\n",
        "Relief valve: 25 barg\n",
        "Logged:,Temperature,Pressure\n",
        "Gauge:,serial 12\nOperator,A\n" * 100,
    ],
)
def test_what_stands_above_the_header(evaluate, above):
    outcome = evaluate(above + TABLE)
    assert outcome.numbers() == [SUCTION, DISCHARGE]
    assert f"header is line {above.count(chr(10)) + 1}\n" in outcome.errors


@pytest.mark.parametrize(
    "text",
    [
        "# T [°C],p [bar]\n12.5,2.93\n",
        "# T [°C], p [bar], at the inlet\nT [°C];p [bar]\n12,5;2,93\n",
        "Temperature [°C],Pressure [bar]\nT1,P1\n12.5,2.93\n",
        "T,p\nsuction line,compressor inlet\n°C,bar\n12.5,2.93\n",
        "Suction,Suction\n°C,bar\n12.5,2.93\n",
        "#  time  T [°C]  p [bar]\n0 12.5 2.93\n",
        "time T (deg C) p (bar)\n[s] 12.5 2.93\n",
        "time T p\n[s] [C] [bar]\n---- ---- ----\n0   12.5   2.93\n",
        "Date and time        Inlet temp [C]  p [bar]\n2024-03-01 08:00:00  12.5            2.93\n",
    ],
)
def test_forms_of_header(evaluate, text):
    assert evaluate(text).numbers()[-1] == SUCTION


def test_a_log_that_starts_with_no_readings(evaluate):
    text = "T_set [°C],p_set [bar]\n5,3\ntime,T [°C],p [bar]\n" + "0,NaN,NaN\n" * 400 + "1,12.5,2.93\n"
    assert evaluate(text).numbers() == [None] * 400 + [SUCTION]


def test_two_tables_need_a_header_row(evaluate):
    text = "T [°C],p [bar],Shift\n5,3,A\n\n" + TABLE
    assert evaluate(text).refuses("line 1", "line 4", "--header-row")
    assert evaluate(text, "--header-row 4").numbers() == [SUCTION, DISCHARGE]
    assert evaluate(text, "--header-row 3").refuses("line 3 is blank")
    assert evaluate(text, "--header-row 99").refuses("past the end")
    assert evaluate('"a\n' * 99_999 + TABLE, "--header-row 100000").numbers() == [SUCTION, DISCHARGE]
    book = workbook(S=[line.split(",") for line in text.splitlines()])
    assert evaluate(book).refuses("row 1", "row 4")
    assert evaluate(book, "--header-row 4").numbers() == [SUCTION, DISCHARGE]


def test_an_empty_cell_among_aligned_columns_does_not_shift_the_others(evaluate):
    outcome = evaluate("n  T[C]  p[bar]  load\n1  12.5  2.93    5\n2        2.93    5\n")
    assert (outcome.numbers(), outcome.statuses()[1]) == ([SUCTION, None], "fewer cells than headings")


@pytest.mark.parametrize(
    "headings",
    [
        "Ambient temperature [°C],T [°C],p [bar]",
        "Oil [°C],Temperature [°C],Suction pressure [bar]",
        "T_oil [°C],T_suction [°C],P_suction [bar]",
        "Superheat [K],Suction temp [°C],Pressure [bar]",
        "ΔT [K],T_1 [°C],p_m [bar]",
        "P [kW],Sauggastemperatur [°C],Saugdruck [bar]",
        "x,Température (°C),Pression (bar)",
        "t,T [°C],p [bar]",
        "x,Inlet temp [°C],p [bar]",
        "t (UTC),T_2.1_C,p_2.1_bar",
        "SH [K],T_ref [°C],Pressure over the valve [bar]",
        "dP [bar],Inlet temp [°C],Inlet pressure [bar]",
        "時刻,温度 [℃],圧力 [bar]",
    ],
)
def test_the_right_columns(evaluate, headings):
    assert evaluate(f"{headings}\n0.5,12.5,2.93\n").numbers() == [SUCTION]


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("Ambient temperature [°C],Suction [°C],Suction pressure [bar]", "Ambient temperature [°C]|Suction [°C]"),
        ("Oil temp [°C],TT101_C,p [bar]", "Oil temp|TT101_C|--column"),
        ("T [°C],p_suction [bar],p_discharge [bar]", "p_suction|p_discharge"),
        ("T [°C],T_suction [°C],P_suction [bar]", "'T [°C]'|T_suction"),
        ("n,Ambient temperature [°C],Suction pressure [bar]", "Ambient|--column"),
        ("n,T_in [°C],p_out [bar]", "T_in|p_out"),
        ("n,T [°C],p_d [bar]", "p_d"),
        ("Ambient temp [°C],Suction temp,p [bar]", "Ambient temp|Suction temp"),
        ("Oil temp [°C],Suction temp,Suction pressure [bar]", "'Suction temp' has no unit"),
        ("T_amb [°C],p_amb [bar],Suction [°C]", "T_amb|Suction"),
        ("T_amb [°C],p_amb [bar],T_suction,p_suction", "'T_suction' has no unit"),
        ("n,Oil [°C],p [bar]", "Oil|--column"),
        ("T [°C],T [°C],p [bar]", "(#1)|(#2)"),
        ("T [°C],p [torr],p_oil [bar]", "torr"),
        ("n,T [°C],p [mPa]", "mPa"),
        ("n,T [°C],p [10^5 Pa]", "10^5 Pa"),
        ("n,T [°C],p / 10⁵ Pa", "unknown unit"),
        ("n,T [0.1 °C],p [bar]", "0.1 °C"),
        ("n,T [°C],p x100 [kPa]", "x100 kPa"),
        ("n,T [°C],p_g [bar]", "gauge or absolute|barg"),
        ("n,T [°C],p_abs [barg]", "both gauge and absolute"),
        ("n,T [°C],Vacuum pressure [inHg]", "vacuum"),
        ("All pressures are gauge\nn,T [°C],p [bar]", "All pressures are gauge|--unit"),
    ],
)
def test_two_readings_are_refused_by_name(evaluate, headings, words):
    assert evaluate(f"{headings}\n24,12.5,2.93\n").refuses(*words.split("|"))


@pytest.mark.parametrize(
    "heading",
    [
        "p [bar(g)]",
        "p [bar] gauge",
        "p (rel.) [bar]",
        "Relative pressure / bar",
        "Überdruck [bar]",
        "P_gage_bar",
        "Pression relative (bar)",
        "p_barg",
        "pRel [bar]",
        "p [bar, gauge]",
        "表压力 [bar]",
    ],
)
def test_gauge_pressure(evaluate, heading):
    assert evaluate(f"T [°C];{heading}\n12.5;2.93\n").numbers() == [GAUGE]


def test_a_stated_unit_keeps_the_headings_gauge_unless_it_is_marked(evaluate):
    text = "T [°C],Gauge pressure\n12.5,2.93\n"
    assert evaluate(text, "--unit p=bar").numbers() == [GAUGE]
    assert evaluate(text, "--unit p=bara").numbers() == [SUCTION]
    assert "may be a gauge pressure" in evaluate(TABLE + "2,0,-0.2\n").errors


@pytest.mark.parametrize(
    ("rest", "last"),
    [
        ("time,T [°C],p [bar]\n2,12.5,2.93", SUCTION),
        (",°F,psig\n2,55,27.8", IN_PSIG),
        ("time,T,p\ns,degF,psig\n2,55,27.8", IN_PSIG),
        ("# time,T [°F],p [psig]\n2,55,27.8", IN_PSIG),
        ("2,T [°F],p [psig]\n2,55,27.8", IN_PSIG),
        ("08:00:10,°F,psig\n2,55,27.8", IN_PSIG),
        ("time,p [psig],T [°F]\n2,27.8,55", IN_PSIG),
        ("time,T [°F],p [psig]\n2,55,27.8\ntime,T [°C],p [bar]\n3,12.5,2.93", SUCTION),
        ("x,open,no signal\nC,n/a,n/a\n2,12.5,2.93", SUCTION),
        ("time,flow,power\n2,12.5,2.93", None),
        ("\nmotor,amps,volts\n2,12.5,2.93", None),
        ("time,T_set [°C],p_set [bar]\n2,12.5,2.93", None),
        ("time,flow,power\n2,1,1\ntime,T [°C],p [bar]\n3,12.5,2.93", SUCTION),
    ],
)
@pytest.mark.parametrize("rows", [1, 400])
def test_later_headings(evaluate, any_batch, rows, rest, last):
    found = evaluate(TABLE + "1,65.4,10.17\n" * rows + rest).numbers()
    assert (found[0], found[-1]) == (SUCTION, last)


def test_later_headings_that_cannot_be_followed(evaluate):
    assert evaluate(TABLE + "time,T [°F],p [torr]\n2,55,700\n").refuses("line 4", "torr")
    assert evaluate(TABLE + "time,T [°C],p [psi]\n2,55,27\n", "--unit p=barg").refuses("line 4", "unit changes")
    assert "line 4 mentions °F" in evaluate(TABLE + "# now in °F\n2,55,2.93\n").errors


@pytest.mark.parametrize(
    "row",
    [
        "Total,77.9,13.1",
        "GRAND TOTAL:,70,13",
        "Rig A Total,70,13",
        "Summe,78,13",
        "Average,38.95,6.55",
        "Max,65.4,10.17",
        "Std. dev.,37.4,5.1",
        ",77.9,13.1",
        "Yhteensä,77.9,13.1",
    ],
)
def test_summary_rows_are_kept_and_marked(evaluate, any_batch, row):
    outcome = evaluate(TABLE + row)
    assert (outcome.numbers(), outcome.statuses()[-1]) == ([SUCTION, DISCHARGE, None], "summary row")
    assert (outcome.rows[-1]["time"], "Warning" in outcome.errors) == (row.split(",")[0], False)


@pytest.mark.parametrize(
    "labels", ["1|2|3", "idle|half|max", "min|mean|max", "0 min|5 min|10 min", "a|b|Total loss test"]
)
def test_rows_that_only_look_like_summaries(evaluate, labels):
    rows = [f"{label},{10 * i},{i}\n" for i, label in enumerate(labels.split("|"), 1)]
    assert evaluate("load,T [°C],p [bar]\n" + "".join(rows)).statuses() == ["ok"] * 3


@pytest.mark.parametrize(
    ("row", "status"),
    [("Max,30,3", "summary row"), ("Min,10,1", "summary row"), ("max,20,2", "ok"), ("max,40,4", "ok")],
)
def test_among_words_an_extreme_must_hold_the_extremes(evaluate, any_batch, row, status):
    outcome = evaluate(f"load,T [°C],p [bar]\nidle,10,3\nhalf,20,2\nfull,30,1\n{row}\n")
    assert outcome.statuses() == ["ok", "ok", "ok", status]


def test_a_remark_in_the_first_row_does_not_make_a_later_one_a_total(evaluate, any_batch):
    assert evaluate("T [°C],p [bar],remark\n10,1,start\n20,2,\n30,3,\n").statuses() == ["ok"] * 3


def test_a_table_pasted_in_a_code_fence(evaluate):
    assert evaluate(f"```csv\n{TABLE}```\n").statuses() == ["ok", "ok", "comment"]


def test_a_remark_is_not_a_label(evaluate):
    outcome = evaluate("T [°C],p [bar],remark\n10,1,\n25,2,above average\n17.5,1.5,Average\n")
    assert outcome.statuses() == ["ok", "ok", "summary row"]


@pytest.mark.parametrize(
    ("heading", "value", "shown"),
    [("Q [%]", 0.5, "0%"), ("Q", 0.5, "0.0%"), ("Q [%]", 50, '0"%"'), ("Q [%]", 50, "0\\%"), ("x", "50 %", "@")],
)
def test_percentages(evaluate, heading, value, shown):
    book = workbook({"B2": shown}, S=[["T [K]", heading], [250, value]])
    assert evaluate(book).numbers() == [pytest.approx(277.08, abs=0.005)]
    for name in ("out.xlsx", "out.csv", "out.parquet"):
        evaluate(book, f"-o {name}")
        assert evaluate(Path(name), "--column T=T --column Q=#2").numbers("h [kJ/kg] (2)") == evaluate(book).numbers()


@pytest.mark.parametrize(
    ("encoding", "headings"),
    [
        ("cp932", "温度 [℃],圧力 [bar]"),
        ("euc_jp", "T [℃],p [bar]"),
        ("iso2022_jp", "温度 [℃],圧力 [bar]"),
        ("gb18030", "温度 [°C],压力 [bar]"),
        ("cp950", "溫度 [℃],壓力 [bar]"),
        ("cp949", "온도 [℃],압력 [bar]"),
    ],
)
def test_east_asian_encodings(evaluate, encoding, headings):
    content = f"{headings}\n12.5,2.93\n".encode(encoding)
    assert evaluate(content).refuses("--encoding", encoding)
    assert evaluate(content, f"--encoding {encoding}").numbers() == [SUCTION]


def test_only_sheets_with_inputs_compete(evaluate):
    data, notes = [["T [°C]", "p [bar]"], [12.5, 2.93]], [["Channels"], ["T [°C]", "p [bar]"], ["Pt100", "piezo"]]
    assert evaluate(workbook(Notes=notes, Costs=[["a", "b"], [1, 2]], Log=data)).numbers() == [SUCTION]
    assert evaluate(workbook(Notes=notes, A=data, B=data)).refuses("sheets 'A', 'B' with --sheet")


@pytest.mark.parametrize(("rows", "cause"), [("900,1\n,1\n", "1 T too high, 1 empty cell"), ("", "no data")])
def test_no_result_is_a_failure(evaluate, rows, cause):
    outcome = evaluate("T [K],p [bar]\n" + rows)
    assert (outcome.code, len(outcome.rows)) == (1, rows.count("\n"))
    assert cause in outcome.errors.splitlines()[-1]
    Path("out.csv").write_text("old")
    assert (evaluate(Path("in.csv"), "-o out.csv").code, Path("out.csv").read_text()) == (1, "old")
