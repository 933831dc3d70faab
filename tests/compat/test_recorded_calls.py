"""Calls that ACHP, genGEO, ThermoState and vclibpy made to CoolProp 8.1, with its answers."""

import csv
from pathlib import Path

import pytest

from thermo_kernels.compat.CoolProp import PropsSI


@pytest.mark.filterwarnings("ignore:.*is extrapolated")
def test_every_call_agrees(on_its_own):
    with Path(__file__).with_name("recorded_calls.csv").open(encoding="utf-8") as file:
        calls = list(csv.DictReader(file))
    for call in calls:
        state = call["key1"], float(call["value1"]), call["key2"], float(call["value2"]), call["fluid"]
        assert PropsSI(call["output"], *state) == pytest.approx(float(call["value"]), rel=1e-6), call
