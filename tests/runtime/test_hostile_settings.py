"""Small stacks, forks at the wrong moment, and other settings that once crashed or hung a call."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import CoolProp.CoolProp as CP
import pytest

import thermo_kernels as tk
from thermo_kernels._runtime.handle import handle_type

ROOT = Path(tk.__file__).parents[1]
only_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork or a terminal")
# A reference state of its own would not do: only an equation that was never seen has to be compiled.
NEW_FLUID = """
import os, pathlib, tempfile, numpy as np, thermo_kernels as tk
text = (pathlib.Path(tk.__file__).parent / "data/talcott1977/R12.toml").read_text()
path = pathlib.Path(tempfile.mkdtemp()) / "new.toml"
path.write_text(text.replace("X = ", f"X = {1 + int.from_bytes(os.urandom(6)) / 2**48} # "))
"""


def output_of(code, folder=ROOT, **variables):
    command = [sys.executable, "-c", code]
    result = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, timeout=600
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_a_thread_with_a_small_stack_can_compile_and_flash():
    code = """
import threading
def work():
    new, water = tk.load_fluid(path), tk.fluid("water")
    new.props("cp", T=np.linspace(300, 400, 5000), p=1e5)
    h, s = water.props(("h", "s"), T=np.linspace(280, 900, 40_000), p=1e6)
    print(water.props(("T", "k"), h=h, s=s)[0][-1])
threading.stack_size(128 << 10)
thread = threading.Thread(target=work)
thread.start()
thread.join()
"""
    assert float(output_of(NEW_FLUID + code)) == pytest.approx(900)


@only_posix
def test_a_fork_while_another_thread_compiles():
    code = """
import signal, threading
from numba.core.compiler_lock import global_compiler_lock as lock
thread = threading.Thread(target=lambda: tk.load_fluid(path).handle)
thread.start()
while thread.is_alive() and lock._lock.acquire(blocking=False):
    lock._lock.release()
if not os.fork():
    signal.alarm(400)
    print(tk.fluid("R134a").props("h", T=350.0, p=1e6), tk.load_fluid(path).handle is not None, flush=True)
    os._exit(0)
assert os.wait()[1] == 0
"""
    h, has_handle = output_of(NEW_FLUID + code).split()
    assert (float(h), has_handle) == (pytest.approx(CP.PropsSI("H", "T", 350, "P", 1e6, "R134a")), "True")


def test_numba_disable_jit_leaves_the_kernels_working():
    code = """
import numba, thermo_kernels as tk
from thermo_kernels import jit
fluid = tk.fluid("R134a")
cp = numba.njit(lambda handle: jit.derived(handle, jit.state_Tp(handle, 350.0, 1e6)).cp)(fluid.handle)
print(cp, fluid.props("cp", T=[350.0], p=1e6)[0])
"""
    expected = pytest.approx(CP.PropsSI("C", "T", 350, "P", 1e6, "R134a"))
    assert list(map(float, output_of(code, NUMBA_DISABLE_JIT="1").split())) == [expected] * 2


@only_posix
def test_a_terminal_is_told_that_kernels_are_compiling(tmp_path):
    ours, theirs = os.openpty()
    command, settings = [sys.executable, "-m", "thermo_kernels", "table", "R22"], {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | settings, stderr=theirs) as process:
        os.close(theirs)
        said = os.read(ours, 1000)
        process.kill()
    os.close(ours)
    assert b"Compiling kernels" in said


def test_a_huge_fluid_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.toml").open("wb") as file:
        file.truncate(3 << 30)
    with pytest.raises(tk.FluidFileError, match="at most 4 MB"):
        tk.load_fluid(tmp_path / "huge.toml")


def test_a_users_cached_function_is_compiled_again_when_the_records_change(tmp_path):
    """Numba finds a cached function by the types of its arguments, which it reads from a pickle."""
    released = pickle.loads((ROOT / "tests/promises/d02f62a/pickles/handle_type.pickle").read_bytes())
    assert released != handle_type

    shutil.copytree(ROOT / "thermo_kernels", tmp_path / "thermo_kernels", ignore=shutil.ignore_patterns("__pycache__"))
    code = "import thermo_kernels; print(thermo_kernels._runtime.handle.handle_type)"
    assert output_of(code, tmp_path).strip() == str(handle_type)
    records = tmp_path / "thermo_kernels" / "_kernels" / "fluid_record.py"
    records.write_text(records.read_text().replace("    R: float\n", "    spare: float\n    R: float\n"))
    assert output_of(code, tmp_path).strip() != str(handle_type)
