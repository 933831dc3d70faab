"""Whole programs, in a process of their own, with this library in CoolProp's place."""

import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

import CoolProp.CoolProp as CP
import pytest

IMPORTS = """
import sys
import CoolProp
import CoolProp.CoolProp as CP
from CoolProp.HumidAirProp import HAPropsSI
from thermo_kernels import compat

def real_is_loaded():
    return any(name.startswith("CoolProp") and one is not compat.CoolProp for name, one in sys.modules.items())

assert CoolProp is CP is compat.CoolProp
CP.set_config_string(CP.ALTERNATIVE_REFPROP_PATH, "nowhere")
state = CoolProp.AbstractState("HEOS", "R134a")
state.update(CoolProp.PT_INPUTS, 1e5, 300)
print(state.hmass())
assert CP.get_global_param_string("version") == CoolProp.__version__ and not CP.get_config_bool(CP.REFPROP_USE_GERG)
assert not real_is_loaded()
"""
OTHERS = """[
    lambda: HAPropsSI("W", "T", 300, "P", 1e5, "R", 0.5),
    lambda: CP.PropsSI("D", "T", 300, "P", 1e5, "INCOMP::FoodFat"),
    lambda: CoolProp.AbstractState("IF97", "Water").T_critical(),
    lambda: CoolProp.State.State("R134a", {"T": 300, "P": 100}).h,
]"""
H = CP.PropsSI("H", "P", 1e5, "T", 300, "R134a")


def python(*arguments):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, env=environment)


def test_a_script_keeps_its_arguments_neighbours_and_exit_code_and_reaches_the_other_back_ends(tmp_path):
    (tmp_path / "neighbour.py").write_text("CODE = 7")
    ending = (
        "import neighbour, CoolProp as again\nassert again is CP and sys.argv[1:] == ['-h']\nsys.exit(neighbour.CODE)"
    )
    (tmp_path / "script.py").write_text(f"{IMPORTS}\nfor call in {OTHERS}:\n    print(call())\n{ending}")
    result = python("-m", "thermo_kernels.compat", tmp_path / "script.py", "-h")
    assert result.returncode == 7, result.stderr
    others = (
        CP.HAPropsSI("W", "T", 300, "P", 1e5, "R", 0.5),
        CP.PropsSI("D", "T", 300, "P", 1e5, "INCOMP::FoodFat"),
        647.096,
        H / 1000,
    )
    assert [*map(float, result.stdout.split())] == pytest.approx([H, *others], rel=1e-9)


def test_without_coolprop_only_the_other_back_ends_fail():
    hidden = "import sys\nsys.modules['CoolProp'] = None\nfrom thermo_kernels import compat\ncompat.install()"
    trials = f"for call in {OTHERS}:\n    try: call()\n    except (ValueError, AttributeError) as error: print(error)"
    result = python("-c", f"{hidden}\n{IMPORTS}\n{trials}")
    h, *errors = result.stdout.splitlines()
    assert float(h) == pytest.approx(H, rel=1e-9)
    assert ["is not installed" in error for error in errors] == [True] * 3, result.stderr


def test_a_missing_script_is_one_line_of_complaint():
    result = python("-m", "thermo_kernels.compat", "missing.py")
    assert (result.returncode, result.stderr) == (1, "Error: there is no script 'missing.py'\n")


WORKERS = """
import concurrent.futures, multiprocessing, subprocess, sys
{hide}
ASK = "import CoolProp.CoolProp as CP; print(CP.__name__)"

def library(_):
    import CoolProp.CoolProp as CP
    return CP.__name__

if __name__ == "__main__":
    {install}
    for method in {methods}:
        with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
            print(*pool.map(library, [0]), flush=True)
    subprocess.run([sys.executable, "-c", ASK], check=True)
"""
# Hides every CoolProp but this library's, as if the real one were not installed.
HIDE_REAL = """
from importlib.machinery import PathFinder
def find_spec(name, path=None, target=None, find=PathFinder.find_spec):
    spec = find(name, path, target)
    return None if name == "CoolProp" and spec and "_child_path" not in spec.origin else spec
PathFinder.find_spec = find_spec
"""


@pytest.mark.parametrize(
    ("runner", "install", "hide"),
    [
        (["-m", "thermo_kernels.compat"], "", HIDE_REAL),
        ([], "from thermo_kernels.compat import install; install()", ""),
    ],
    ids=["module without CoolProp", "install with CoolProp"],
)
def test_new_interpreters_get_the_stand_in(runner, install, hide, tmp_path):
    methods = [method for method in multiprocessing.get_all_start_methods() if method != "fork"]
    (tmp_path / "script.py").write_text(WORKERS.format(hide=hide, install=install, methods=methods))
    result = python(*runner, tmp_path / "script.py")
    assert result.stdout.split() == ["thermo_kernels.compat.CoolProp"] * (len(methods) + 1), result.stderr


def test_a_child_that_first_needs_the_real_coolprop_gets_both(tmp_path):
    child = (
        "from thermo_kernels.compat import CoolProp as ours\nprint(ours.PropsSI('Tcrit', 'PR::R134a'))\n"
        "import CoolProp\nassert CoolProp is ours"
    )
    parent = f"import subprocess, sys\nsys.exit(subprocess.run([sys.executable, '-c', {child!r}]).returncode)"
    (tmp_path / "script.py").write_text(parent)
    result = python("-m", "thermo_kernels.compat", tmp_path / "script.py")
    assert result.returncode == 0, result.stderr
    assert float(result.stdout) == CP.PropsSI("Tcrit", "PR::R134a")


def test_a_child_that_cannot_run_this_library_says_so_and_uses_the_real_coolprop(tmp_path):
    child = "import sys; sys.modules['numba'] = None; import CoolProp.CoolProp as CP; print(CP.__name__)"
    (tmp_path / "script.py").write_text(f"import subprocess, sys\nsubprocess.run([sys.executable, '-c', {child!r}])")
    result = python("-m", "thermo_kernels.compat", tmp_path / "script.py")
    assert result.stdout.split() == ["CoolProp.CoolProp"], result.stderr
    assert "cannot load thermo_kernels" in result.stderr
