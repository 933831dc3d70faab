"""Coolants, humid air and imposed phases on the command line. The right values are CoolProp's."""

from pathlib import Path

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from printed import frame

import thermo_kernels as tk

AIR = "--fluid humid-air --props W"


def glycol(name, celsius):
    return pytest.approx(PropsSI(name, "T", celsius + 273.15, "P", 2e5, "INCOMP::MEG-30%"), rel=1e-6)


def air(name, celsius=25, p=101325, given="R", value=0.5):
    return HAPropsSI(name, "T", celsius + 273.15, "P", p, given, value)


def grams(**state):
    return pytest.approx(1000 * air("W", **state), rel=1e-4)


@pytest.mark.parametrize("name", ["MEG-30%", "'ethylene glycol-30%'", "INCOMP::MEG[0.3]"])
def test_a_coolant_says_its_basis_and_freezing_point(run, name):
    assert frame(run(f"state {name} --T 5C --p 2bar --units metric --format csv")).rho[0] == glycol("D", 5)
    assert "by mass" in run.errors
    assert f"freezes at {PropsSI('T_freeze', 'INCOMP::MEG-30%') - 273.15:.2f} degC" in run.errors


def test_a_shared_name_stays_the_fluid(run):
    assert "(helmholtz)" in run("state water T=20C p=1bar")
    found = frame(run("state INCOMP::water T=20C p=1bar --format csv")).rho[0]
    assert found == pytest.approx(PropsSI("D", "T", 293.15, "P", 1e5, "INCOMP::Water"))


@pytest.mark.parametrize(
    ("words", "state"),
    [
        ("--T 25C --RH 50%", {}),
        ("T=77F rh=0.5 --atmosphere 1500m", {"p": 84556}),  # ASHRAE's table 1
        ("T=25C --T-wb 18C --p 1barg", {"p": 201325, "given": "B", "value": 291.15}),
        ("T=25C T_dew=10C", {"given": "D", "value": 283.15}),
        ("T=25C W=70gr/lb", {"given": "W", "value": 0.01}),
    ],
)
def test_states_of_humid_air(run, words, state):
    assert frame(run(f"state humid-air {words} --units metric --format csv")).W[0] == grams(**state)
    assert "per kilogram of dry air" in run.errors
    assert ("the atmosphere's" in run.errors) == ("--p" not in words)
    assert "Warning" not in run.errors


def test_inch_pound_enthalpy_names_its_datum(run):
    offset = -HAPropsSI("H", "T", 459.67 / 1.8, "P", 101325, "W", 0) / 2326
    assert f"from 0 degF, and so read {offset:.2f} Btu/lb more" in " ".join(
        run("state humid-air T=77F RH=50% --units ip").split()
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("state humid-air T=25C RH=50", "you may mean 50%"),
        ("table humid-air --RH 20:80:20", "you may mean 20:80:20%"),
        ("state humid-air T=25C W=8", "you may mean 8g/kg"),
        ("state humid-air T=25 RH=50%", "as in 25C"),
        ("state humid-air T=25C W=30g/kg", "saturated air has W = 20.17"),
        ("state humid-air T=25C", "two of T, RH"),
        ("state humid-air T=25C --T 20C RH=5%", "given twice"),
        ("state MEG-30% T=-20C p=2bar", "T_freeze = -14.57"),
        ("state MEG-30% T=5C h=0", "a coolant takes (T, p)"),
        ("state MEG-30% T=5C p=2bar --reference IIR", "takes no --reference"),
        ("state MEX-30% T=5C p=2bar", "`thermo-kernels coolants` lists"),
        ("table MEG-30% --T -40C", "frozen"),
        ("table R134a --RH 50%", "takes no --RH"),
        ("table R134a --phase gas", "goes with isentropes"),
        ("state water T=95C Q=1 --phase gas", "an imposed phase takes"),
        ("state R134a p=100bar --props T_dew", "at p = 100 bar: "),
        ("fluids antifrogen", "thermo-kernels coolants antifrogen"),
    ],
)
def test_refusals(run, line, words):
    assert words in run(line, fails=True)


def test_a_refused_pressure_is_not_given_a_quality():
    with pytest.raises(tk.StateError, match="at p = 10000000 Pa: "):
        tk.fluid("R134a").props("T_dew", p=1e7)
    with pytest.raises(tk.StateError, match="Q = 1"):
        tk.fluid("R134a").props("T_dew", p=1e7, Q=1)


def test_imposed_phase(run):
    rho = PropsSI("D", "T|gas", 368.15, "P", 1e5, "water")
    s = PropsSI("S", "T|gas", 368.15, "P", 1e5, "water")
    assert frame(run("state water T=95C p=1bar --phase gas --format csv")).rho[0] == pytest.approx(rho)
    assert frame(run(f"table water --s {s} --p 1bar --phase gas --format csv"))["T"][0] == pytest.approx(368.15)


def test_a_coolants_table_starts_at_its_freezing_point(run):
    rows = frame(run("table MEG-30% --p 2bar --units metric --format csv"))
    assert rows["T"][0] == pytest.approx(PropsSI("T_freeze", "INCOMP::MEG-30%") - 273.15)
    assert rows.rho[1:].tolist() == [glycol("D", T) for T in range(-10, 101, 5)]


def test_psychrometric_tables(run):
    rows = frame(run("table humid-air --T 10,30C --RH 25:75:50% --p 90kPa --units metric --format csv"))
    assert rows.W.tolist() == [grams(celsius=T, value=RH, p=9e4) for RH in (0.25, 0.75) for T in (10, 30)]
    rows = frame(run("table humid-air --saturation --units metric --format csv")).set_index("T")
    assert (rows.index[0], rows.index[-1], rows.W_s[20]) == (-60, 90, grams(celsius=20, value=1))
    assert rows.h_da[20] == pytest.approx(air("H", 20, value=0) / 1000, rel=1e-4)


def test_listing_and_completion(run):
    assert {"MPG", "APG"} <= set(frame(run("coolants propylene glycol --format csv")).code)
    assert {"MEG", "humid-air", "coolants"} <= set(run("completion bash").replace('"', " ").split())


def test_a_coolants_log(evaluate):
    log, options = "Time,T_in [C],T_out [C]\n1,12,-30\n", "--fluid MEG-30% --props rho"
    outcome = evaluate(log, f"{options} --p 2bar")
    assert (outcome.numbers("rho_in [kg/m3]"), outcome.rows[0]["status_out"]) == ([glycol("D", 12)], "solid")
    assert evaluate(log, options).refuses("--p 2bar")
    assert evaluate("T [C],p [bar]\n12,2\n", options).numbers("rho [kg/m3]") == [glycol("D", 12)]


@pytest.mark.parametrize(
    ("log", "options", "state"),
    [
        ("T [C],RH [%]\n25,50", "", {}),
        ("T [C],RH [-]\n25,50%", "--atmosphere 90kPa", {"p": 9e4}),
        ("T [C],RH\n25,50", "--unit RH=% --p 2bar", {"p": 2e5}),
        ("Temperatur [°C];Feuchte [%rF];Luftdruck [hPa]\n25,0;50;950", "", {"p": 95e3}),
        ("dry bulb °C,rel. humidity %,barometer hPa,RH setpoint [%]\n25,50,950,40", "", {"p": 95e3}),
        ("Tdb,Twb\nF,F\n77,68", "", {"given": "B", "value": 293.15}),
        ("Air temp [C],dew point [C],RH [%]\n25,10,1", "--column 'T_dew=dew point'", {"given": "D", "value": 283.15}),
        ("T [C],RH [%],pressure_msl (hPa),surface_pressure (hPa)\n25,50,1013,950", "", {"p": 95e3}),
    ],
)
def test_logs_of_humid_air(evaluate, log, options, state):
    outcome = evaluate(f"{log}\n", f"{AIR} {options}")
    assert outcome.numbers("W [g/kg]") == [grams(**state)]
    assert "Warning" not in outcome.errors


def test_points_of_humid_air_share_the_barometer(evaluate):
    log = "Supply temp [C],Supply humidity ratio g/kg,Room temp [C],Room RH%,Baro [kPa]\n14,8,25,50,95\n"
    outcome = evaluate(log, f"{AIR},RH")
    assert outcome.numbers("W_Room [g/kg]") == [grams(p=95e3)]
    assert outcome.numbers("RH_Supply [%]") == [pytest.approx(100 * air("R", 14, 95e3, "W", 0.008), rel=1e-4)]


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("T [C],Feuchte,n", "--unit RH=%"),
        ("T [C],humidity ratio,n", "--unit W=g/kg"),
        ("T [C],RH [%],dew point [C]", "--column RH="),
        ("T [C],RH [%],Sea level pressure [hPa]", "--atmosphere"),
        ("T_in [C],RH_out [%],n", "--column"),
        ("T [C],Wet coil temp [C],n", "--column"),
        ("T [C],specific humidity [g/kg],n", "--column"),
    ],
)
def test_nothing_is_guessed_about_humid_air(evaluate, headings, words):
    assert evaluate(f"{headings}\n25,10,5\n", AIR).refuses(words)


@pytest.mark.parametrize(
    ("log", "words"),
    [
        ("T [C],RH [%]\n-5,80\n-6,80", "over ice"),
        ("T [C],RH [%]\n25,0.5", "--unit RH=1"),
        ("T [C],RH [%],Line pressure [barg]\n25,50,7", "'Line pressure [barg]' is not used"),
        ("T [C],W [g/kg],Pressure [Pa]\n25,5,250", "gauge"),
    ],
)
def test_doubts_about_humid_air_come_once(evaluate, log, words):
    warned = [line for line in evaluate(f"{log}\n", AIR).errors.splitlines() if line.startswith("Warning")]
    assert [words in line for line in warned] == [True]


def test_the_chart_has_the_local_pressure(run):
    run("plot humid-air --atmosphere 84kPa --state 'T=30C RH=50%' --lines RH -o chart.svg")
    assert "Humid air at 84 kPa" in Path("chart.svg").read_text(encoding="utf-8")
