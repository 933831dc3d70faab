"""What a service engineer uses: superheat, gauges, cards and plain messages. The right values are CoolProp's."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from evaluated import enthalpy
from printed import frame

import thermo_kernels as tk
from thermo_kernels._cli import cli

PSI = 6894.757293168


def celsius_at(p, Q=1, fluid="R134a"):
    return PropsSI("T", "P", p, "Q", Q, fluid) - 273.15


def bar_at(celsius, Q=1, fluid="R134a"):
    return PropsSI("P", "T", celsius + 273.15, "Q", Q, fluid) / 1e5


def test_state_from_superheat_or_pressure_alone(run):
    row = frame(run("state R134a p=3bar superheat=9F --units metric --format csv")).iloc[0]
    assert (row["h"], row["superheat"]) == (enthalpy(celsius_at(3e5) + 5, 3), pytest.approx(5))
    row = frame(run("state R407C p=5bar --props T_bubble,T_dew --units metric --format csv")).iloc[0]
    assert row.tolist() == pytest.approx([celsius_at(5e5, Q, "R407C.mix") for Q in (0, 1)], abs=1e-3)
    assert "p and superheat" in run("state R134a p=5bar --props h", fails=True)


@pytest.mark.parametrize(
    ("text", "options", "change"),
    [
        ("p [bar],Superheat [K]\n3,5", "", 5),
        ("Saugdruck [bar];Überhitzung [K]\n3;5,5", "", 5.5),
        ("Liquid pressure,Liquid SC\nbar,°F\n3,9", "", -5),
        ("p [bar],Ambient T [C],SH [°C]\n3,20,5", "", 5),
        ("T [C],p [bar],X\n50,3,5", "--column subcooling=X --unit subcooling=K", -5),
    ],
)
def test_eval_from_superheat_or_subcooling(evaluate, text, options, change):
    assert evaluate(text, options).numbers() == [enthalpy(celsius_at(3e5) + change, 3)]


def test_eval_prefers_a_temperature_and_guesses_no_superheat(evaluate):
    assert evaluate("T [C],p [bar],Superheat [K]\n50,3,5").numbers() == [enthalpy(50, 3)]
    assert evaluate("T_suc,p_suc [bar],SH [K]\n50,3,5", "--unit T=C").numbers() == [enthalpy(50, 3)]
    assert evaluate("p [bar],Superheat [K],Subcooling [K]\n3,5,4").refuses("--column")
    assert evaluate("p [bar],Superheat setpoint [K]\n3,5").refuses("--column")
    assert evaluate("Discharge pressure [bar],Suction superheat [K]\n3,5").refuses("--column")
    assert evaluate("p [bar],SH [K]\n3,5\n3,-1").statuses() == ["ok", "invalid input"]


def test_card_by_temperature(run):
    card = frame(run("card R134a R407C --gauge --format csv")).set_index("T")
    assert card.index.tolist() == list(range(-50, 75, 5))
    dew = bar_at(5, 1, "R407C.mix")
    expected = {"R134a p_sat": bar_at(5), "R407C p_bubble": bar_at(5, 0, "R407C.mix"), "R407C p_dew": dew}
    expected = {name: p - 1.01325 for name, p in expected.items()}
    expected["R407C glide"] = 5 - celsius_at(dew * 1e5, 0, "R407C.mix")
    assert card.loc[5].to_dict() == pytest.approx(expected, abs=1e-3)
    printed = [line.replace("|", "").split() for line in run("card R134a R407C --gauge").splitlines()]
    assert ["5", *(f"{x:.{n}f}" for x, n in zip(expected.values(), (2, 2, 2, 1), strict=True))] in printed


def test_card_by_gauge_pressure(run):
    output = run("card R407C --p 60psig --atmosphere 12psia --format csv")
    assert output.startswith("p [psig],T_bubble [degF],T_dew [degF],glide [degF]\n")
    bubble, dew = (32 + 1.8 * celsius_at(72 * PSI, Q, "R407C.mix") for Q in (0, 1))
    assert frame(output).iloc[0].tolist() == pytest.approx([60, bubble, dew, dew - bubble], abs=2e-3)
    assert "gauge unit" in run("card R407C --p 60psi --gauge", fails=True)
    assert "101.06" in run("card R134a --T 110C", fails=True)


def test_card_and_units_in_python():
    card = tk.pt_card("R134a", by="p", units={"system": "metric", "p": "barg"}, atmosphere=9e4)
    assert card.units == {"p": "barg", "T_sat": "degC"} and 0 in card["p"] and "90000 Pa" in str(card)
    assert card["T_sat"] == pytest.approx(celsius_at(card["p"] * 1e5 + 9e4), abs=1e-6)
    assert np.isnan(tk.pt_card(["R134a", "CO2"], T=[280, 320])["CarbonDioxide p_sat"]).tolist() == [False, True]
    table = tk.fluid("R134a").superheat_table(T=[300], p=[2e5], units="metric")
    assert (table["T"][0], table["p"][0], table["h"][0]) == (26.85, 200, enthalpy(26.85, 2))
    assert not (tk.fluid("R134a").saturation_table(units="ip")["T"] % 10).any()
    for wrong in ({"units": "cgs"}, {"units": {"P": "bar"}}, {"units": {"p": "K"}}, {"atmosphere": 84}, {"by": "h"}):
        with pytest.raises(ValueError):
            tk.pt_card("R134a", **wrong)


# The standard atmosphere has 89875 Pa at 1000 m.
@pytest.mark.parametrize(("atmosphere", "bar"), [("84kPa", 0.84), ("1000m", 0.89875), ("3280.84ft", 0.89875)])
def test_gauges_count_from_the_local_atmosphere(run, atmosphere, bar):
    def first(line, name):
        return frame(run(f"{line} --atmosphere {atmosphere} --format csv"))[name][0]

    assert first("state R134a T=50C p=2barg", "p") == pytest.approx((2 + bar) * 1e5, abs=1)
    assert first("state R134a T=50C 'p=100mmHg vac'", "p") == pytest.approx(bar * 1e5 - 13332.2, abs=1)
    gauge = pytest.approx(bar_at(0) - bar, abs=1e-5)
    assert first("table R134a --saturation --T 0C --output-unit p=barg", "p") == gauge
    assert first("cycle R134a T_evap=0C T_cond=40C --output-unit p=barg", "p1") == gauge


def test_eval_counts_from_the_local_atmosphere(evaluate):
    for text, options in (("p [barg]", ""), ("Gauge pressure [bar]", ""), ("p", "--unit p=barg")):
        outcome = evaluate(f"T [C],{text}\n50,2\n", f"--atmosphere 840mbar {options}")
        assert outcome.numbers() == [enthalpy(50, 2.84)] and "from 84000 Pa" in outcome.errors
    assert "no effect" in evaluate("T [C],p [bar]\n50,2\n", "--atmosphere 840mbar").errors


@pytest.mark.parametrize("atmosphere", ["84", "1barg", "20000m", "high", "1,013bar"])
def test_an_unlikely_atmosphere_is_refused(run, atmosphere):
    assert "--atmosphere" in run(f"state R134a T=50C p=2barg --atmosphere {atmosphere}", fails=True)


def test_digits(run):
    h, rho = (PropsSI(key, "T", 323.15, "P", 2e5, "R134a") for key in "HD")
    line = "state R134a T=50C p=2bar --props h,rho --units metric"
    assert run(f"{line} --digits 3 --format csv").split()[-1] == f"{h / 1e3:.0f},{rho:.2f}"
    assert f" {h / 1e3:.5f} " in run(f"{line} --digits 8")
    Path("in.csv").write_text("T [C],p [bar]\n50,2\n")
    assert frame(run("eval in.csv --fluid R134a --digits 2"))["h"][0] == round(h, -4)


def test_search(run):
    assert frame(run("fluids r-454 --format csv"))["name"].tolist() == ["R454A", "R454B", "R454C"]
    assert [(x.name, x.model) for x in tk.fluids("7664-41-7 HELM")] == [("ammonia", "helmholtz")]
    assert "Did you mean 'ammonia'" in run("fluids amonia", fails=True)


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("bash"), reason="it needs bash")
@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("ca", "card"),
        ("state r454", "R454A R454B R454C"),
        ("eval log.csv --fluid R410", "R410A R410B"),
        ("card R22 --atm", "--atmosphere"),
        ("table R22 --units m", "metric"),
        ("table R22 -o R", ""),
    ],
)
def test_completion(run, words, expected):
    Path("script").write_text(run("completion bash"))
    call = f"COMP_WORDS=(thermo-kernels {words}); COMP_CWORD={len(words.split())}; _thermo_kernels"
    shell = subprocess.run(["bash", "-c", f"source ./script; {call}; echo ${{COMPREPLY[*]}}"], capture_output=True)
    assert (shell.stdout.decode().strip(), shell.stderr) == (expected, b"")


@pytest.mark.parametrize(
    ("line", "said", "unsaid"),
    [
        ("state R134a T=25 p=1bar", "you may mean 25C", "kelvin"),
        ("state R134a T=-250C p=1bar", "T_min = -103.3 degC", "units"),
        ("state R134a T=25C p=-0.2bar", "you may mean -0.2barg", " Pa"),
        ("state CO2 p=40 Q=1", "you may mean 40bar", "kPa"),
        ("state ammonia T=400C p=1bar", "--model helmholtz", " K"),
        ("state ammonia T=0C Q=0 --props sigma", "--model helmholtz", "model="),
        ("state R32 T=400F p=20psig", "T_max = 323.33 degF", "True"),
        ("state R32 p=70bar Q=1 --units metric", "78.1", " K"),
        ("state R32 T=-150C p=1bar --extrapolate", "the model covers", "there is only"),
        ("state R32 T=0C Q=1 --reference IR", "--reference", "None"),
        ("state R499A T=0C Q=1", "in place of the name", "blend()"),
        ("state steem T=0C Q=1", "thermo-kernels fluids", "fluids()"),
        ("table R134a --T 0C --p 10bar", "39.38", " K"),
        ("table R134a --props T", "--props", "None"),
        ("co2-o2 T=20C p=30atm", "0.05 degC", " K"),
    ],
)
def test_messages_speak_of_flags_and_typed_units(run, line, said, unsaid):
    message = run(line, fails=True)
    assert said in message and unsaid not in message


def test_python_has_its_own_wording_after_a_command(run):
    run("state ammonia T=400C p=1bar", fails=True)
    with pytest.raises(tk.StateError, match=r'673.15 K.*model="helmholtz"'):
        tk.fluid("ammonia").state(T=673.15, p=1e5)


@pytest.mark.parametrize("name", ["fluids", "state", "table", "card"])
def test_the_examples_in_the_help_run(run, name):
    examples = [
        line.split("thermo-kernels ")[1] for line in cli.commands[name].help.splitlines() if "  thermo-" in line
    ]
    assert examples and all(run(example) or "-o" in example for example in examples)
