"""`eval` is silent only where the file leaves no doubt. The right values are CoolProp's."""

from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI
from evaluated import enthalpy

SAMPLES = Path(__file__).parent / "spreadsheets"
SUCTION = enthalpy(12.5, 2.93)


def warnings_of(outcome):
    return "\n".join(line for line in outcome.errors.splitlines() if line.startswith("Warning"))


def saturation(fluid, bar, quality):
    return PropsSI("T", "P", bar * 1e5, "Q", quality, fluid) - 273.15


@pytest.mark.parametrize(
    ("temperature", "pressure"),
    [
        ("Suction temp [C]", "High pressure [bar]"),
        ("Evaporator water outlet temp [C]", "Evaporator pressure [bar]"),
        ("Brine return temperature (°C)", "Receiver pressure (bar)"),
        ("Vorlauftemperatur [°C]", "Hochdruck [bar]"),
        ("Température eau (°C)", "Pression BP (bar)"),
        ("Water to brine temp [C]", "Brine to water pressure [bar]"),
        ("T3 [C]", "P1 [bar]"),
        ("T_1.2 [C]", "p_2.1 [bar]"),
        ("Oil temp [C]", "Pressure [bar]"),
        ("Internal temperature [C]", "Pressure [bar]"),
        ("T [C]", "p_economiser [bar]"),
    ],
)
def test_a_pair_from_different_places_is_named_until_it_is_confirmed(evaluate, temperature, pressure):
    text = f"Time,{temperature},{pressure}\n1,12.5,2.93\n"
    for options in ("", "--column T=#2"):
        outcome = evaluate(text, options)
        assert outcome.numbers() == [SUCTION]
        assert all(word in warnings_of(outcome) for word in (temperature, pressure, "--column"))
    assert not warnings_of(evaluate(text, "--column T=#2 --column p=#3"))


@pytest.mark.parametrize(
    "headings",
    [
        "Temperature [C],Absolute pressure [bar]",
        "Suction line temp [C],Suct. pressure [bar]",
        "Flash tank temp [C],Flash tank pressure [bar]",
        "T7 [C],P7 [bar]",
    ],
)
def test_the_same_place_or_none_is_silent(evaluate, headings):
    outcome = evaluate(f"{headings}\n12.5,2.93\n")
    assert (outcome.numbers(), warnings_of(outcome)) == ([SUCTION], "")


def test_a_later_header_is_doubted_too(evaluate):
    outcome = evaluate("T [C],p [bar]\n12.5,2.93\nWater temp [C],p [bar]\n12.5,2.93\n", "--header-row 1")
    assert "'Water temp [C]' and 'p [bar]'" in warnings_of(outcome)


@pytest.mark.parametrize("fluid", ["R134a", "R407C"])
def test_rows_near_saturation_are_counted(evaluate, fluid):
    bubble, dew = saturation(fluid, 5, 0), saturation(fluid, 5, 1)
    for rows, count in (([bubble - 0.5, dew + 0.5, dew + 20], "2 of 3 rows"), ([bubble - 1.5, dew + 1.5], "")):
        said = warnings_of(evaluate("T [C],p [bar]\n" + "".join(f"{T},5\n" for T in rows), f"--fluid {fluid}"))
        assert (count in said, "saturation" in said) == (True, bool(count))


def test_a_saturated_pair_keeps_its_results(evaluate):
    outcome = evaluate(SAMPLES / "saturated-pair.csv")
    assert outcome.numbers() == [enthalpy(0.1, 2.93), enthalpy(-0.1, 2.93)]
    assert "do not fix h" in warnings_of(outcome)
    assert not warnings_of(evaluate(SAMPLES / "saturated-pair.csv", "--props superheat"))


def test_wet_steam_needs_its_vapour_fraction(evaluate):
    file = SAMPLES / "wet-with-quality.csv"
    assert evaluate(file, "--fluid water").refuses("--column Q='vapor_frac'")
    outcome = evaluate(file, "--fluid water --column Q=vapor_frac --column p=p")
    assert outcome.numbers() == pytest.approx([2344.65, 643.25], abs=0.005)
    assert "vapor_frac" in warnings_of(evaluate(file, "--fluid water --column T=T --column p=p"))


@pytest.mark.parametrize(
    ("heading", "cell", "is_refused"),
    [
        ("x", "0.4", True),
        ("VapFrac", "0", True),
        ("Vapour [%]", "40", True),
        ("Vapor Fraction (mass)", "0.4", True),
        ("Steam [wt%]", "40", False),
        ("Vapour", "40", False),
        ("VapFrac", "1", False),
        ("titre", "0.4", False),
        ("beta", "40%", False),
        ("Höyrypitoisuus [%]", "40", False),
    ],
)
def test_a_possible_vapour_fraction_is_named_only_at_saturation(evaluate, heading, cell, is_refused):
    outcome = evaluate(f"T [C],p [bar],{heading}\n0.1,2.93,{cell}\n")
    assert (outcome.code, f"{heading!r} may be the vapour fraction" in outcome.errors) == (is_refused, True)
    assert not warnings_of(evaluate(f"T [C],p [bar],{heading}\n12.5,2.93,{cell}\n"))


def test_other_columns_are_not_taken_for_fractions(evaluate):
    outcome = evaluate("n,T [C],p [bar],Vapour flow [kg/s],Evap load\n1,0.1,2.93,0.4,0.5\n2,0.1,2.93,0.4,7\n")
    assert (outcome.code, "may be the vapour fraction" in outcome.errors) == (0, False)


@pytest.mark.parametrize(("cells", "is_named"), [("90|10", True), ("100|0", True), ("90|140", False), ("a|b", False)])
def test_percentages_under_an_unknown_heading_are_named(evaluate, cells, is_named):
    text = "Time,T [C],p [bar],Titolo\n" + "".join(f"5,0.1,2.93,{cell}\n" for cell in cells.split("|"))
    said = warnings_of(evaluate(text))
    assert ("--column Q='Titolo' --column p=HEADING --unit Q=%" in said, "'Time'" in said) == (is_named, False)
    assert not warnings_of(evaluate(text.replace("0.1,", "12.5,")))


@pytest.mark.parametrize("header", ["n,{},{}\nn,Temp [C],Pressure [bar]", "n,Temp,Pressure\n,{},{}\n,C,bar"])
def test_places_may_stand_in_a_row_of_their_own(evaluate, header):
    text = header + "\n1,12.5,2.93\n"
    outcome = evaluate(text.format("Oil sump", "Suction"))
    assert outcome.numbers() == [SUCTION]
    assert all(word in warnings_of(outcome) for word in ("Oil sump", "Suction", "--column"))
    assert not warnings_of(evaluate(text.format("Suction line", "Suction")))
    assert not warnings_of(evaluate(text.format("Oil sump", "Suction"), "--column T=Temp --column p=Pressure"))


@pytest.mark.parametrize(
    ("written", "stated", "bar", "is_said"),
    [
        ("psi", "bar", 2.93, True),
        ("barg", "bar", 2.93, True),
        ("bara", "barg", 3.94325, True),
        ("bar", "barg", 3.94325, False),
        ("bar", "bara", 2.93, False),
        ("Volts", "bar", 2.93, False),
    ],
)
def test_a_stated_unit_that_contradicts_the_file_is_said(evaluate, written, stated, bar, is_said):
    labview = (SAMPLES / "labview.lvm").read_text().replace("\tbar", f"\t{written}").split("0,000000\t")[0]
    for text in (f"T [C],Pressure [{written}]\n12.5,2.93\n", labview + "0\t12,5\t2,93\n"):
        outcome = evaluate(text, f"--unit p={stated}")
        assert (outcome.numbers(), "overrides" in warnings_of(outcome)) == ([enthalpy(12.5, bar)], is_said)


def test_a_wide_boiling_mixture_is_fixed_by_T_and_p(evaluate):
    outcome = evaluate("T [K],p [bar]\n230,20\n", "--fluid methane:0.5,propane:0.5 --props Q")
    assert 0 < outcome.numbers("Q")[0] < 1
    assert not warnings_of(outcome)


@pytest.mark.parametrize(
    ("heading", "options", "is_doubted"),
    [
        ("Manometer [psi]", "", True),
        ("Manomètre BP (bar)", "", True),
        ("Manifold pressure [psi]", "--column p=#2", True),
        ("Manometer [psia]", "", False),
        ("Manometer [psig]", "", False),
        ("Manometer [psi]", "--unit p=psi", False),
    ],
)
def test_a_dial_may_show_gauge_pressure(evaluate, heading, options, is_doubted):
    outcome = evaluate(f"Time,{heading}\n1,30\n", f"--props T_dew {options}")
    assert (outcome.code, "mostly shows gauge" in warnings_of(outcome)) == (0, is_doubted)
