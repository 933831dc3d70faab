"""Run examples of three public programs under CoolProp and under `compat.CoolProp`; compare results and time.

pip install tespy fluprodia && pip install --no-deps pyfluids        (pyfluids pins an older CoolProp)
python -m benchmarks.real_programs [PROGRAM ...]
python -m benchmarks.real_programs --suites FOLDER [NAME ...]        (whole test suites; see `real_suites`)
"""

import contextlib
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from . import real_suites

AGREEMENT = 1e-6
ROUNDS = 2
_PASSED_ON = re.compile(r"(Example|Food|Ice).*|Air|HFE|LiqNa")


def tespy() -> list[float]:
    """A propane heat pump between a brine and a water circuit, at twelve source temperatures."""
    from tespy.components import (
        Compressor,
        CycleCloser,
        HeatExchanger,
        MovingBoundaryHeatExchanger,
        Sink,
        Source,
        Valve,
    )
    from tespy.connections import Connection
    from tespy.networks import Network

    evaporator = HeatExchanger("evaporator", pr1=0.98, pr2=0.99)
    condenser = MovingBoundaryHeatExchanger("condenser", pr1=0.99, pr2=0.98, Q=-1e5)
    closer, compressor, valve = CycleCloser("closer"), Compressor("compressor", eta_s=0.75), Valve("valve")
    suction = Connection(evaporator, "out2", compressor, "in1", fluid={"R290": 1}, td_dew=5)
    links = [
        suction,
        Connection(compressor, "out1", condenser, "in1"),
        Connection(condenser, "out1", valve, "in1", T_bubble=328, td_bubble=3),
        Connection(valve, "out1", closer, "in1"),
        Connection(closer, "out1", evaporator, "in2"),
        Connection(Source("return"), "out1", condenser, "in2", fluid={"water": 1}, p=3e5, T=308),
        Connection(condenser, "out2", Sink("supply"), "in1", T=318),
        Connection(Source("ground"), "out1", evaporator, "in1", fluid={"INCOMP::MEG[0.3]|mass": 1}, p=2e5, m=8),
        Connection(evaporator, "out1", Sink("back"), "in1"),
    ]
    network, results = Network(iterinfo=False), []
    network.add_conns(*links)
    for T in range(272, 296, 2):
        links[-2].set_attr(T=T)
        suction.set_attr(T_dew=T - 9)
        network.solve("design")
        network.assert_convergence()
        results += [compressor.P.val_SI, *(getattr(link, name).val_SI for link in links for name in "mpT")]
    return results


def pyfluids() -> list[float]:
    """A refrigeration cycle over a grid of temperatures, for three fluids."""
    from pyfluids import Fluid, FluidsList

    results = []
    for name in FluidsList.R134a, FluidsList.Ammonia, FluidsList.R1234yf:
        for cold in range(-25, 10, 2):
            for hot in range(30, 60, 3):
                suction = Fluid(name).dew_point_at_temperature(cold).heating_to_temperature(cold + 5)
                liquid = Fluid(name).bubble_point_at_temperature(hot)
                discharge = suction.compression_to_pressure(liquid.pressure, 75)
                wet = liquid.isenthalpic_expansion_to_pressure(suction.pressure)
                results += [discharge.temperature, discharge.enthalpy, discharge.prandtl, wet.quality, wet.density]
    return results


def fluprodia() -> list[float]:
    """The subcritical diagrams of three refrigerants; the isobars, isotherms, isentropes and lines of quality count."""
    from fluprodia import FluidPropertyDiagram

    results = []
    for name in "R134a", "NH3", "R290":
        diagram = FluidPropertyDiagram(name)
        diagram.set_isolines_subcritical(240, 440)
        diagram.calc_isolines()
        for kind in diagram.pressure, diagram.temperature, diagram.entropy, diagram.quality:
            results += [x for line in kind["isoline_data"].values() for key in "pTh" for x in line[key].tolist()]
    return results


def every_fluid() -> list[float]:
    """One state of each fluid, as the tests of pyfluids have. Its time is that of a fluid's first use."""
    import CoolProp.CoolProp as CP

    results = []
    for name in sorted(CP.FluidsList()):
        state = CP.AbstractState("HEOS", name)
        state.update(CP.PT_INPUTS, round(0.05 * state.p_critical(), -3), round(0.95 * state.T_critical(), 1))
        results += [state.rhomass(), state.hmass(), state.smass(), state.cpmass(), state.speed_sound()]
        for read in state.viscosity, state.conductivity, state.surface_tension:
            with contextlib.suppress(ValueError):
                read()
    return results


def pyfluids_catalogue() -> list[float]:
    """One state of each pure fluid and coolant that pyfluids lists, and some humid air.

    The coolants that would be passed on, in whole or in part, are left out.
    """
    from pyfluids import Fluid, FluidsList, HumidAir, Input, InputHumidAir

    results = []
    for name in FluidsList:
        is_passed_on = name.coolprop_backend == "INCOMP" and _PASSED_ON.fullmatch(name.coolprop_name)
        if is_passed_on or name.coolprop_name.endswith(".mix"):
            continue
        fraction = None if name.pure else (name.fraction_min + name.fraction_max) / 2
        fluid = Fluid(name, fraction)
        p = round(0.05 * (fluid.critical_pressure or 1e8), -3)
        state = fluid.with_state(Input.pressure(p), Input.temperature(fluid.max_temperature - 1))
        results += [state.density, state.enthalpy, state.specific_heat]
        for optional in "conductivity", "dynamic_viscosity", "sound_speed", "freezing_temperature", "molar_mass":
            getattr(state, optional)
    for t in range(-20, 50, 2):
        air = HumidAir().with_state(
            InputHumidAir.pressure(1e5), InputHumidAir.temperature(t + 0.5), InputHumidAir.relative_humidity(60)
        )
        heated = air.heating_to_enthalpy(air.enthalpy + 1e4)
        results += [heated.temperature, heated.density, heated.prandtl, heated.relative_humidity]
    return results


PROGRAMS = {program.__name__: program for program in (tespy, pyfluids, fluprodia, every_fluid, pyfluids_catalogue)}


def _time_of_children() -> float:
    """Windows does not count the processor time of child processes, so there it is the clock."""
    return time.perf_counter() if sys.platform == "win32" else os.times().children_user + os.times().children_system


def _run(program: str, launcher: list[str]) -> tuple[Any, float, float]:
    """The results; the least processor seconds of a process that runs it once; and those of the warm example."""
    command, whole = [sys.executable, *launcher, "-m", "benchmarks.real_programs", "--child", program], []
    for _ in range(ROUNDS):
        start = _time_of_children()
        subprocess.run([*command, "1"], check=True, stdout=subprocess.DEVNULL)
        whole.append(_time_of_children() - start)
    results, seconds = json.loads(subprocess.check_output([*command, str(ROUNDS + 1)]).splitlines()[-1])
    return np.array(results), min(whole), seconds


def _child(program: str, rounds: str) -> None:
    seconds = []
    for _ in range(int(rounds)):
        start = time.process_time()
        results = PROGRAMS[program]()
        seconds.append(time.process_time() - start)
    print(json.dumps([results, min(seconds)]))


def main() -> None:
    if sys.argv[1:2] == ["--suites"]:
        sys.exit(not real_suites.compare(Path(sys.argv[2]).resolve(), sys.argv[3:]))
    print(
        "| Program | Numbers | Refused only here | Largest difference | Example: CoolProp, here | Process: the same |"
    )
    print("|---|---|---|---|---|---|")
    agreed = True
    for program in sys.argv[1:] or PROGRAMS:
        theirs, their_whole, their_example = _run(program, [])
        ours, whole, example = _run(program, ["-m", "thermo_kernels.compat"])
        worst = np.nanmax(np.abs(ours / theirs - 1))
        lacking = np.count_nonzero(np.isnan(ours) & ~np.isnan(theirs))
        agreed &= bool(worst < AGREEMENT)
        times = f"{their_example:.2f} s, {example:.2f} s | {their_whole:.1f} s, {whole:.1f} s"
        print(f"| {program} | {theirs.size:,} | {lacking} | {worst:.0e} | {times} |", flush=True)
    sys.exit(not agreed)


if __name__ == "__main__":
    _child(*sys.argv[2:]) if sys.argv[1:2] == ["--child"] else main()
