"""After `thermo-kernels compile`, nothing is left to compile."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core import config

from thermo_kernels._simd import cache, toolchain

ROOT = Path(__file__).parents[2]
OWN_FLUID = ROOT / "tests" / "loading" / "fluid_files" / "r12_si.toml"
# To save minutes, the command may read the usual cache. Only what it asks for gets into the new one.
COMPILE = """
import pathlib, sys
from thermo_kernels import _cli
from thermo_kernels._simd import cache

new, usual, read = pathlib.Path(sys.argv[1]), list(cache.folders()), cache.read
cache.folders = lambda: iter([new, *usual])

def read_and_keep(name, version):
    if (content := read(name, version)) is not None:
        cache.write(name, version, content)
    return content

cache.read = read_and_keep
_cli.main(["compile", *sys.argv[2:]])
"""
USE = """
import sys, numpy as np, thermo_kernels as tk
from thermo_kernels import co2_o2, expansion, ideal_gas
from thermo_kernels._base.quantities import PAIRS, QUANTITIES
from thermo_kernels._simd import cache
from thermo_kernels.compat.CoolProp import AbstractState, PT_INPUTS, PropsSI

cache.write = lambda name, *_: print("compiled", name)  # as with a read-only cache, nothing is kept

pure = tk.fluid("R22", "helmholtz", "ASHRAE", extrapolate=True)
for fluid in (tk.fluid("R22"), pure, tk.fluid("R454B"), tk.load_fluid(sys.argv[1])):
    for p in (1e5, np.array([1e5, 1e6, 4e6, 1e12])):
        state = fluid.state(T=280.0, p=p, errors="nan")
        for name in (*QUANTITIES, "drho/dp|h"):
            try:
                fluid.props(name, T=280.0, p=p, errors="nan")
            except tk.UnsupportedPropertyError:
                pass
        for pair in PAIRS * 2:
            inputs = {name: 0.5 if name == "Q" else getattr(state, name) for name in pair}
            fluid.state(**inputs, errors="nan").cp
    fluid.ufuncs.pressure(300.0, fluid.ufuncs.volume(300.0, 1e5))
    fluid.saturated_liquid_heat_capacity(250.0), fluid.handle, fluid.saturation_table()
    expansion.real(fluid, T0=350.0, p0=1e6), expansion.frozen({fluid: 1.0}, T0=350.0, p0=1e5)
for pair in ({"T": 240.0, "p": 3e6}, {"T": 240.0, "y": 0.3}, {"p": 3e6, "x": 0.02}):
    co2_o2.equilibrium(**pair)
co2_o2.flash(T=240.0, p=3e6, z=0.2), co2_o2.saturated_co2(240.0), co2_o2.gas("N2", T=300.0, p=1e6)
ideal_gas.from_spectrum(500.0, molar_mass=0.028, wavenumbers=[2330.0], moments_of_inertia=[1.4e-46])
PropsSI("D", "T", 1000.0, "P", 1e5, "R22"), PropsSI("V", "T", [300.0, 310.0], "P", 1e5, "R22")
state = AbstractState("HEOS", "R22")
state.update(PT_INPUTS, 1e5, 300.0), state.cpmass(), state.PIP()
print("done")
"""


def output_of(*arguments, **variables):
    command = [sys.executable, "-c", *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_later_process_compiles_nothing(tmp_path):
    folder = tmp_path / "thermo_kernels"
    said = output_of(COMPILE, folder, "R22", "R454B", "--fluid-file", OWN_FLUID)
    assert f"The cache is in {folder}\n" in said
    assert "Compiled R22 (helmholtz)" in said
    assert output_of(USE, OWN_FLUID, NUMBA_CACHE_DIR=str(tmp_path)) == "done\n"


def test_a_cache_that_cannot_be_written_is_an_error(run, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "file"))
    assert f"cannot write the cache in {tmp_path / 'file'}" in run("compile", fails=True)
    assert cache.write("later", b"", b"") is None  # ordinary calls still go on without it


def test_a_cache_that_fails_halfway_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))
    with cache.must_be_written() as folder:
        (folder / "taken").mkdir()
        with pytest.raises(OSError, match="cannot write the cache"):
            cache.write("taken", b"", b"")
    assert [path.name for path in folder.iterdir()] == ["taken"]


def test_an_unknown_fluid_is_refused_before_the_work_starts(run):
    assert "unknown fluid 'R134z'" in run("compile R22 MEG MPG-30% humid-air R134z", fails=True)


def test_instructions_that_this_processor_lacks_are_refused(run, monkeypatch):
    monkeypatch.setattr(toolchain.codegen, "get_host_cpu_features", lambda: "+avx2,-avx512f")
    monkeypatch.setattr(toolchain, "FEATURES", "+avx2,+avx512f")
    assert "this processor lacks avx512f" in run("compile", fails=True)
