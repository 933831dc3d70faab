"""Threads, process pools, and the cache of compiled code."""

import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk

FIRST_ANSWER = "import thermo_kernels as tk; print(tk.fluid('R134a').props('h', T=350.0, p=1e6))"


def temperatures(fluid):
    rng = np.random.default_rng(5)
    return fluid.props("T", p=rng.uniform(1e5, 2e6, 100_000), h=rng.uniform(2e5, 4e5, 100_000))


def some_fluids():
    return [tk.fluid(name, reference=reference) for name in ("R22", "R134a") for reference in ("IIR", "NBP")][:3] * 3


def test_eight_threads_with_different_reference_states(threads):
    threads(2)
    with ThreadPoolExecutor(8) as pool:
        np.testing.assert_array_equal(
            list(pool.map(temperatures, some_fluids())), list(map(temperatures, some_fluids()))
        )


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize(
    "method", [name for name in ("fork", "spawn") if name in multiprocessing.get_all_start_methods()]
)
def test_process_pools(method, threads):
    threads(2)
    expected = list(map(temperatures, some_fluids()))  # also starts the thread pool that a forked child inherits
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        np.testing.assert_array_equal(list(pool.map(temperatures, some_fluids(), timeout=300)), expected)


@pytest.fixture
def install(tmp_path):
    """A copy of the package with no compiled code."""
    shutil.copytree(
        Path(tk.__file__).parent,
        tmp_path / "thermo_kernels",
        ignore=shutil.ignore_patterns("__pycache__"),
        copy_function=shutil.copy,  # the default calls CopyFile2, which Wine lacks
    )
    return tmp_path


def start(folder, code=FIRST_ANSWER, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in ("NUMBA_CACHE_DIR", "PYTHONPATH")}
    return subprocess.Popen(
        [sys.executable, "-c", code], cwd=folder, env=environment | variables, stdout=subprocess.PIPE, text=True
    )


def answer(process):
    output = process.communicate(timeout=300)[0]
    assert process.returncode == 0
    return float(output)


def test_processes_that_start_together_share_a_cache_that_notices_edits_and_damage(install):
    expected = pytest.approx(CP.PropsSI("H", "T", 350, "P", 1e6, "R134a"), rel=1e-9)
    assert [answer(process) for process in [start(install) for _ in range(3)]] == [expected] * 3
    written = {path: path.stat().st_mtime_ns for path in install.rglob("*.nbc")}
    assert answer(start(install)) == expected
    assert written
    assert written == {path: path.stat().st_mtime_ns for path in install.rglob("*.nbc")}

    inlined = install / "thermo_kernels" / "_models" / "contract.py"
    inlined.write_text(inlined.read_text().replace("h=JR * T *", "h=1000.0 + JR * T *"))
    assert answer(start(install)) - 1000 == expected

    for number, path in enumerate(written):
        path.write_bytes(path.read_bytes()[: (0, 20, 500)[number % 3]])
    assert answer(start(install)) - 1000 == expected


def test_an_install_with_nowhere_to_write(install):
    # Files where the folders should be stop even a superuser from writing.
    for folder in {path.parent for path in install.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (install / "home").touch()
    process = start(install, HOME=str(install / "home"), XDG_CACHE_HOME=str(install / "home"))
    assert answer(process) == pytest.approx(CP.PropsSI("H", "T", 350, "P", 1e6, "R134a"), rel=1e-9)


def test_importing_loads_no_heavy_library_and_one_fluid_reads_only_its_own_files(install):
    code = """
import os, sys
opened = []
sys.addaudithook(lambda event, arguments: opened.append(str(arguments[0])) if event == "open" else None)
import thermo_kernels as tk
tk.fluid("R32")
data = {os.path.basename(name) for name in opened if os.path.join("thermo_kernels", "data") in name}
assert sorted(data) == ["R32.npz", "R32.toml", "index.json", "n-Propane.toml"]  # its transport is scaled from propane's
assert not {"CoolProp", "pandas", "matplotlib", "xarray", "pint", "dask"} & set(sys.modules)
print(1)
"""
    assert answer(start(install, code)) == 1
