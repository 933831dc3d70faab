"""`eval` on what loggers write: no header, LabVIEW's format, or pressures alone. The right values are CoolProp's."""

from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI
from evaluated import enthalpy, workbook

SAMPLES = Path(__file__).parent / "spreadsheets"
LABVIEW = (SAMPLES / "labview.lvm").read_text()
SEGMENT = LABVIEW[LABVIEW.index("Channels") :]
IN_LABVIEW = [enthalpy(25.478994, 4.9), enthalpy(25.584321, 4.91)]
FIRST, SECOND = enthalpy(20.5, 3.1), enthalpy(21, 3.2)


def by_number(temperature):
    return f"--column T=#{temperature} --column p=#{temperature + 1} --unit T=C --unit p=bar"


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("20.5,3.1\n21.0,3.2\n", 1, [FIRST, SECOND]),
        ("20,5;3,1;7,5\n21,0;3,2;7,5\n", 1, [FIRST, SECOND]),
        ("0,0\t20,5\t3,1\n1,0\t21,0\t3,2\n", 2, [FIRST, SECOND]),
        ("  20,5  3,1\n  21,0  3,2\n", 1, [FIRST, SECOND]),
        ("2024-03-01 08:00,20.5,3.1,OK\n2024-03-01 08:01,21,3.2,OK\n", 2, [FIRST, SECOND]),
        ("Rig 4\n20.5,3.1\n21.0,3.2\n", 1, [FIRST, SECOND]),
        ("NaN,NaN\n20.5,3.1\n", 1, [None, FIRST]),
        ("08:00,,\n08:01,20.5,3.1\n", 2, [None, FIRST]),
        ("20.5,3.1\n# valve opened, fan off\n21.0,3.2\n", 1, [FIRST, None, SECOND]),
        ("20.5,3.1\nsensor off,sensor off\n21.0,3.2\n", 1, [FIRST, None, SECOND]),
    ],
)
def test_no_row_is_lost_without_a_header(evaluate, text, column, expected):
    outcome = evaluate(text, by_number(column))
    assert outcome.numbers() == expected
    assert "no header" in outcome.errors


def test_a_workbook_without_a_header(evaluate):
    assert evaluate(workbook(S=[[20.5, 3.1], [21, 3.2]]), by_number(1)).numbers() == [FIRST, SECOND]


def test_columns_by_number_still_find_a_header(evaluate):
    outcome = evaluate("Rate,10,20\nA,B,C\n0,20.5,3.1\n", by_number(2))
    assert (outcome.numbers(), outcome.rows[0]["B"]) == ([FIRST], "20.5")


def test_advice_on_a_file_without_a_header(evaluate):
    text = "20.5,3.1\n21.0,3.2\n"
    assert evaluate(text).refuses("no header", "--column 'T=#1'")
    assert "leave out --header-row" in evaluate(text, f"{by_number(1)} --header-row 1").errors


@pytest.mark.parametrize(
    "text",
    [
        LABVIEW,
        LABVIEW.replace(",", ".").replace("\t", ",").replace(",Tab", ",Comma"),
        LABVIEW.replace("\n0,000000\t", "\n\t").replace("\n1,000000\t", "\n\t"),
        LABVIEW.replace("Deg C\tbar", "Volts\tVolts").replace("Temperature\tPressure", "T [C]\tp_bar"),
    ],
    ids=["tabs", "commas", "no X column", "units in the names"],
)
def test_labview(evaluate, text):
    outcome = evaluate(text)
    assert (outcome.numbers(), "Warning" in outcome.errors) == (IN_LABVIEW, False)


def test_labview_declares_its_decimal_mark(evaluate):
    text = LABVIEW[: LABVIEW.index("0,000000\t")].replace("\tbar", "\tkPa") + "0\t25,500\t490,000\n"
    assert evaluate(text).numbers() == [enthalpy(25.5, 4.9)]


def test_each_labview_segment_has_its_own_units(evaluate):
    in_psi = SEGMENT.replace("\tbar", "\tpsia")
    outcome = evaluate("\n\t\n".join([LABVIEW, SEGMENT, in_psi]))
    last = [enthalpy(25.478994, 4.9 * 0.06894757293), enthalpy(25.584321, 4.91 * 0.06894757293)]
    assert outcome.numbers() == [*IN_LABVIEW, None, *IN_LABVIEW, None, *last]
    assert "Warning" not in outcome.errors


def test_labview_channels_with_no_names(evaluate):
    text = LABVIEW.replace("Temperature\tPressure", "Untitled\tUntitled 1")
    assert evaluate(text, "--column T=Untitled --column 'p=Untitled 1'").numbers() == IN_LABVIEW
    assert evaluate(text.replace("Deg C\tbar", "Volts\tVolts"), by_number(2)).numbers() == IN_LABVIEW
    assert evaluate(LABVIEW.replace("\tbar", "\tVolts")).refuses("'Volts'", "--unit")


def test_stated_units_leave_labviews_headings_alone(evaluate):
    for options in ("", "--header-row 22"):
        outcome = evaluate(LABVIEW, f"--unit T=C --unit p=bar {options}")
        assert (outcome.numbers(), list(outcome.rows[0])[1:3]) == (IN_LABVIEW, ["Temperature", "Pressure"])


def saturated(bar):
    return pytest.approx(PropsSI("T", "P", bar * 1e5, "Q", 1, "R134a") - 273.15, abs=1e-6)


def test_a_blends_dew_and_bubble_points_from_pressure_alone(evaluate):
    outcome = evaluate(SAMPLES / "pressure-only.csv", "--fluid R410A --props T_dew,T_bubble --units ip")
    for name, quality in (("T_dew", 1), ("T_bubble", 0)):
        kelvin = PropsSI("T", "P", 118 * 6894.757293 + 101325, "Q", quality, "R410A.mix")
        assert outcome.numbers(f"{name} [degF]")[0] == pytest.approx(1.8 * kelvin - 459.67, abs=0.01)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("p [bar]\n2.5\n", ""),
        ("Druck [bar]\n2,5\n", ""),
        ("Pressure log\ntime,Pressure\ns,bar\n1,2.5\n", ""),
        ("time,P [kW],p_amb [bar],Saugdruck [bar]\n1,4,1,2.5\n", ""),
        ("Ambient temp [C],Suction pressure [bar]\n20,2.5\n", ""),
        ("time,PT1\n1,2.5\n", "--column p=PT1 --unit p=bar"),
        ("2,5;7,1\n", "--column p=#1 --unit p=bar"),
    ],
)
def test_pressure_alone(evaluate, text, options):
    assert evaluate(text, f"--props T_dew {options}").numbers("T_dew [degC]") == [saturated(2.5)]
    assert evaluate(text, f"--props T_dew,h {options}").refuses("--column")


def test_each_pressure_is_a_point(evaluate):
    outcome = evaluate("LP [bar],HP [bar]\n2.5,12\n2.5,50\n", "--props T_dew")
    assert outcome.numbers("T_dew_LP [degC]") == [saturated(2.5)] * 2
    assert outcome.numbers("T_dew_HP [degC]") == [saturated(12), None]
    assert outcome.rows[1]["status_HP"] != "ok"


def test_labviews_time_is_not_a_vapour_fraction(evaluate):
    outcome = evaluate(LABVIEW.replace("\tTemperature", "\tSpare").replace("Deg C", "Volts"), "--props T_dew")
    assert outcome.numbers("T_dew [degC]") == [saturated(4.9), saturated(4.91)]
    outcome = evaluate(LABVIEW.replace("25,478994", "15,5"))
    assert (outcome.code, "saturation" in outcome.errors, "X_Value" in outcome.errors) == (0, True, False)


def test_a_missing_pressure_does_not_make_the_delimiter_a_decimal_comma(evaluate):
    outcome = evaluate("time,p [bar]\n1,\n2,5\n", "--props T_dew")
    assert outcome.numbers("T_dew [degC]") == [None, saturated(5)]
    assert evaluate("time,p [bar]\n1,\n2,\n", "--props T_dew").code == 1
