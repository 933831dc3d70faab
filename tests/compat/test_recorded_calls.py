"""Calls that ACHP, genGEO, ThermoState and vclibpy made to CoolProp 8.1, with its answers."""

import csv
import math
from pathlib import Path

import pytest

from thermo_kernels.compat.CoolProp import PropsSI


@pytest.mark.filterwarnings("ignore:.*is extrapolated")
def test_every_call_agrees_but_for_cp_inside_the_dome():
    with Path(__file__).with_name("recorded_calls.csv").open(encoding="utf-8") as file:
        calls = list(csv.DictReader(file))
    undefined = 0
    for call in calls:
        state = call["key1"], float(call["value1"]), call["key2"], float(call["value2"]), call["fluid"]
        value = PropsSI(call["output"], *state)
        if call["output"].upper() == "CPMASS" and 0 < PropsSI("Q", *state) < 1:
            assert math.isnan(value), call
            undefined += 1
        else:
            assert value == pytest.approx(float(call["value"]), rel=1e-6), call
    assert undefined <= 0.02 * len(calls)
