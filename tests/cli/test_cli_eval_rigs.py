"""`eval` on rig logs: several points, any property and pair, and the user's own units."""

import os
import re
import sys
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI
from evaluated import enthalpy, workbook

import thermo_kernels as tk
from thermo_kernels._api.substance import offers
from thermo_kernels._base.quantities import PAIRS, QUANTITIES
from thermo_kernels._base.units import unit_of
from thermo_kernels._cli.sheets.results import progress

SAMPLE = Path(__file__).parent / "spreadsheets" / "suction-and-discharge.csv"
SUCTION, DISCHARGE = enthalpy(12.5, 2.93), enthalpy(65.4, 10.17)
ROW = "12.5,2.93,65.4,10.17"


@pytest.mark.parametrize(
    ("headings", "first", "second", "options"),
    [
        ("T_suction [°C],P_suction [bar],T_discharge [°C],P_discharge [bar]", "suction", "discharge", ""),
        ("Inlet temp (C),Inlet pressure (bar),Outlet temp (C),p out (bar)", "Inlet", "Outlet", ""),
        ("T_s [C],p_s [bar],T_d [C],p_d [bar]", "s", "d", ""),
        ("Gas temp [C],Gas line pressure [bar],Liquid temp [C],Liq. line press [bar]", "Gas", "Liquid", ""),
        ("T1 [C],P1 [bar],T2 [C],P2 [bar]", "1", "2", ""),
        ("Tsuc [C],Psuc [bar],Tdis [C],Pdis [bar]", "suc", "dis", ""),
        ("t_in_c,p_in_bar,t_out_c,p_out_bar", "in", "out", ""),
        ("SuctionTemp_C,SuctionPressure_bar,LiquidLineTemp_C,LiquidLinePressure_bar", "Suction", "Liquid_Line", ""),
        ("Low [°C],Low [bar],High [°C],High [bar]", "Low", "High", ""),
        ("T_a,p_a,T_b,p_b", "a", "b", "--unit T=C --unit p=bar"),
        ("T_a [C],p_a [bar],T_b [C],p_b [psi]", "a", "b", "--unit p_b=bar"),
        ("A,B,C,D", "s", "d", "--column T_s=A --column p_s=B --column T_d=C --column p_d=D --unit T=C --unit p=bar"),
    ],
)
def test_columns_pair_by_their_shared_name(evaluate, headings, first, second, options):
    outcome = evaluate(f"T_amb [C],p_amb [bar],T_oil [C],{headings}\n20,1,50,{ROW}\n", options)
    assert [outcome.numbers(f"h_{point} [kJ/kg]") for point in (first, second)] == [[SUCTION], [DISCHARGE]]
    assert list(outcome.rows[0])[7:] == [x for y in (first, second) for x in (f"h_{y} [kJ/kg]", f"status_{y}")]
    assert "not used: 'T_amb [C]', 'p_amb [bar]', 'T_oil [C]'" in outcome.errors


def test_each_point_has_its_own_status(evaluate):
    outcome = evaluate(SAMPLE.read_text(encoding="utf-8") + "20,12.5,2.93,,10.17\n")
    assert outcome.numbers("h_suction [kJ/kg]")[::2] == [SUCTION, SUCTION]
    assert outcome.numbers("h_discharge [kJ/kg]")[::2] == [DISCHARGE, None]
    assert (outcome.rows[2]["status_suction"], outcome.rows[2]["status_discharge"]) == ("ok", "empty cell")
    assert "1 of 3 rows have no result for discharge" in outcome.errors


def test_choosing_points(evaluate):
    assert evaluate(SAMPLE, "--column T=T_discharge").numbers()[0] == DISCHARGE
    shared = "--column T_gas=T_discharge --column T_cold=T_suction --column p_cold=P_discharge"
    assert evaluate(SAMPLE, shared).numbers("h_cold [kJ/kg]")[0] == enthalpy(12.5, 10.17)
    assert evaluate(SAMPLE, "--unit p_liquid=bar").refuses("p_liquid, which is not an input")


@pytest.mark.parametrize(
    ("heading", "options"),
    [("x", ""), ("X [-]", ""), ("x_evap", ""), ("dry", "--column x=dry"), ("Dryness fraction", "")],
)
def test_x_is_the_quality(evaluate, heading, options):
    outcome = evaluate(f"T [K],{heading}\n250,0.25\n", f"{options} --props h,x --output-unit x=%")
    assert outcome.numbers() == [pytest.approx(PropsSI("H", "T", 250, "Q", 0.25, "R134a") / 1000, rel=1e-8)]
    assert outcome.numbers("Q [%]") == [25]


def test_x_beside_y_is_a_coordinate(evaluate):
    assert evaluate("x,y,T [K]\n0.5,0.5,250\n").refuses("--column")


@pytest.mark.parametrize("pair", [*PAIRS, ("rho", "h")], ids="-".join)
def test_every_pair_of_inputs(evaluate, pair):
    keys = {"T": "T", "p": "P", "rho": "D", "h": "H", "s": "S", "u": "U", "Q": "Q"}
    given = ("Q", 0.2) if "Q" in pair else ("P", 2e5)
    state = {name: PropsSI(key, "T", 300, *given, "R134a") for name, key in keys.items()}
    state["v"] = 1 / state["rho"]
    text = ",".join(f"{x} [{unit_of(x).label}]" for x in pair) + "\n" + ",".join(repr(state[x]) for x in pair)
    outcome = evaluate(text, "--props g --units si")
    assert outcome.numbers("g [J/kg]") == [pytest.approx(state["h"] - 300 * state["s"], rel=1e-5)]


def test_every_property_and_a_derivative(evaluate):
    names = [name for name in QUANTITIES if name not in ("phase", "status") and offers(tk.fluid("R134a"), name)]
    names.append("drho/dp|h")
    outcome = evaluate("Temp [K],Pressure [Pa]\n300,200000\n", f"--units si --props '{','.join(names)}'")
    cells = dict(zip(names, list(outcome.rows[0].values())[2:-1], strict=True))
    assert [name for name in names if not cells[name]] == [name for name in names if name in ("Q", "sigma")]
    keys = {name: x.keys.split()[0] for name, x in QUANTITIES.items() if x.keys and cells.get(name)}
    for name, key in (keys | {"drho/dp|h": "d(D)/d(P)|H"}).items():
        assert float(cells[name]) == pytest.approx(PropsSI(key, "T", 300, "P", 2e5, "R134a"), rel=1e-5), name
    assert outcome.statuses() == ["ok" + "; sigma undefined" * ("sigma" in names)]


def test_superheat_and_subcooling_at_each_point(evaluate):
    outcome = evaluate(SAMPLE, "--props superheat,subcooling --output-unit subcooling=F")
    assert outcome.numbers("superheat_suction [K]")[0] == pytest.approx(12.48, abs=0.005)
    bubble = PropsSI("T", "P", 10.17e5, "Q", 0, "R134a")
    assert outcome.numbers("subcooling_discharge [degF]")[0] == pytest.approx(1.8 * (bubble - 338.55))


def test_units_of_gauges_in_and_out(evaluate):
    text = "T_a [°C],p_a [kgf/cm²],T_b [°C],p_b [inHg],T_c [°C],p_c [inHg vac]\n12.5,2,12.5,30,12.5,10\n"
    outcome = evaluate(text, "--props p,T,h --output-unit p=psig,T=F --output-unit h=J/kg")
    psig = [outcome.numbers(f"p_{point} [psig]")[0] for point in "abc"]
    assert psig == pytest.approx([2 * 14.223343 - 14.695949, 30 * 0.4911542 - 14.695949, -4.911542], abs=1e-5)
    assert outcome.numbers("T_a [degF]") == [54.5]
    assert outcome.numbers("h_a [J/kg]")[0] / 1000 == enthalpy(12.5, 1.96133)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal")
def test_the_progress_bar_moves_for_a_workbook(evaluate, monkeypatch):
    book = workbook(S=[["T [°C]", "p [bar]"]] + [[12.5, 2.93]] * 12_000)
    screen, terminal = os.openpty()
    monkeypatch.setattr(progress, "_PAUSE", 0)
    with open(terminal, "w") as stderr, open(screen, "rb", 0) as shown, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stderr)
        evaluate(book, "-o out.csv")
        shares = [int(share) for share in re.findall(rb"(\d+)%", shown.read(65536))]
    assert shares == sorted(shares)
    assert len({share for share in shares if 0 < share < 100}) >= 3
