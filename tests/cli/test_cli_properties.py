"""Every property, every pair and the wider range, on the command line."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from printed import frame

import thermo_kernels as tk
from thermo_kernels._api.substance import offers
from thermo_kernels._base.quantities import PAIRS, QUANTITIES

OFFERED = [name for name in QUANTITIES if offers(tk.fluid("R134a"), name)]
KEYS = {name: keys.split()[0] for name in OFFERED if (keys := QUANTITIES[name].keys) and name != "phase"}
ALL = ",".join(OFFERED)


def r134a(key, *inputs):
    return PropsSI(key, *inputs, "R134a")


@pytest.mark.parametrize("pair", PAIRS, ids="".join)
def test_every_pair(run, pair):
    where = ("T", 300, "Q", 0.3) if "Q" in pair else ("T", 350, "P", 1e6)
    words = " ".join(f"{name}={r134a(KEYS[name], *where)!r}" for name in ("rho" if x == "v" else x for x in pair))
    row = frame(run(f"state R134a {words} --props T,p --format csv")).iloc[0]
    assert [row["T"], row["p"]] == pytest.approx([where[1], r134a("P", *where)], rel=1e-7)


def test_every_property_of_a_state(run):
    row = frame(run(f"state R134a T=300 Q=1 --props {ALL} --format csv")).iloc[0]
    assert (row.index.tolist(), run.errors) == (OFFERED, "")
    assert {name: row[name] for name in KEYS} == pytest.approx(
        {name: r134a(key, "T", 300, "Q", 1) for name, key in KEYS.items()}, rel=1e-6
    )


@pytest.mark.parametrize("table", ["--p 1,5bar --T 280,320", "--saturation --T 280,320", "--s 1700 --p 1,20bar"])
def test_every_property_in_every_table(run, table):
    command = f"table R134a {table} --props {ALL},drho/dp|h --units ip"
    columns = frame(run(f"{command} --format csv")).columns
    assert {name.removesuffix("_g") for name in columns} >= {*OFFERED, "drho/dp|h"}
    assert all("drho/dp|h" in run(f"{command} --format {kind}") for kind in ("text", "html"))
    assert len({line.replace(r"\|", "").count("|") for line in run(f"{command} --format markdown").splitlines()}) == 2


def test_a_derivative_in_the_units_of_its_variables(run):
    output = run("table R134a --T 320,350 --p 5bar --props 'dRho/dP|h' --output-unit p=barg --format csv")
    assert "drho/dp|h [(kg/m3)/bar]" in output
    np.testing.assert_allclose(frame(output)["drho/dp|h"], 1e5 * r134a("d(D)/d(P)|H", "T", [320, 350], "P", 5e5), 1e-8)


def test_text_shows_what_the_model_offers_and_csv_keeps_its_columns(run):
    command, transport = "state R134a T=350 p=1e6", {"mu", "k", "Pr"}
    assert transport.intersection(run(command).split()) == transport.intersection(OFFERED)
    for line in (command, "table R134a --isentrope"):
        assert transport.isdisjoint(frame(run(f"{line} --format csv")).columns)
    assert transport < set(frame(run("state R12 T=350 p=1e6 --format csv")).columns)


def test_a_heat_pump_that_needs_the_wider_range(run):
    command = "cycle R32 T_evap=248.15 T_cond=328.15 superheat=8 subcooling=5 eta_s=0.65 --format csv"
    assert "extrapolate" in run(command, fails=True)
    row = frame(run(f"{command} --extrapolate")).iloc[0]
    assert (round(row["cop"], 4), round(row["T_discharge"], 1)) == (1.2984, 455.6)


@pytest.mark.parametrize(
    "command", ["state R32 T=500 p=1bar", "table R32 --T 500 --p 1bar", "expand R32 --T0 500 --p0 1bar"]
)
def test_extrapolation_is_on_request(run, command):
    assert "T_max" in run(command, fails=True)
    rho = frame(run(f"{command}{' --props rho' * ('expand' not in command)} --extrapolate --format csv"))["rho"][0]
    assert rho == pytest.approx(PropsSI("D", "T", 500, "P", 1e5, "R32"), rel=1e-8)
