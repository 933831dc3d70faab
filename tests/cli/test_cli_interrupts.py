"""Ctrl-C, in a process of its own. An audit hook sends the signal at a chosen moment."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import thermo_kernels as tk

HOOK = """
import atexit, signal, sys, time

def ctrl_c():
    signal.raise_signal(signal.SIGINT)

def in_a_finaliser():
    type("Garbage", (), {{"__del__": lambda self: ctrl_c()}})()
    for _ in range(6000):
        time.sleep(0.01)

def disguised():
    try:
        ctrl_c()
    except KeyboardInterrupt:
        raise RuntimeError("no compiled object yet") from None

def at_exit():
    atexit.register(ctrl_c)

signal.signal(signal.SIGINT, signal.default_int_handler)  # a test run in the background inherits "ignore"
sys.addaudithook(lambda event, details: event in ("import", "open") and str(details[0]) == {moment!r} and {action}())
"""
MODULE = ["-m", "thermo_kernels"]
EVAL = ["eval", "in.csv", "--fluid", "R134a", "-o", "out.csv"]
# The C runtime of Windows exits with 3 on a signal that the process raises itself.
KILLED = 3 if sys.platform == "win32" else -signal.SIGINT


@pytest.fixture
def interrupted(tmp_path):
    """Runs Python, and takes the action when it imports the module or opens the file that `moment` names."""
    (tmp_path / "in.csv").write_text("T [C],p [bar]\n50,2.5\n")
    (tmp_path / "thermo-kernels").write_text("from thermo_kernels._cli import main\nmain()\n")
    (tmp_path / "program.py").write_text("import thermo_kernels\n")

    def call(arguments, moment, action="ctrl_c"):
        (tmp_path / "sitecustomize.py").write_text(HOOK.format(moment=moment, action=action))
        path = os.pathsep.join([str(tmp_path), str(Path(tk.__file__).parents[1])])
        environment = os.environ | {"PYTHONPATH": path}
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True)
        assert not list(tmp_path.glob("*out.csv*"))
        return done.returncode, done.stderr.decode().strip()

    return call


@pytest.mark.parametrize("launch", [MODULE, ["-Bmthermo_kernels"], ["-W", "default", *MODULE], ["thermo-kernels"]])
def test_during_import(interrupted, launch):
    assert interrupted([*launch, *EVAL], "numpy") == (KILLED, "")


@pytest.mark.parametrize("action", ["ctrl_c", "in_a_finaliser", "disguised"])
def test_during_the_work(interrupted, action):
    assert interrupted([*MODULE, *EVAL], "in.csv", action) == (130, "")


def test_while_python_shuts_down(interrupted):
    assert interrupted([*MODULE, "--version"], "numpy", "at_exit") == (KILLED, "")


@pytest.mark.parametrize(
    "launch", [["program.py"], ["-m", "program", "thermo_kernels"], ["-m", "thermo_kernels.compat", "program.py"]]
)
def test_any_other_program_still_gets_its_exception(interrupted, launch):
    assert interrupted(launch, "numpy")[1].endswith("KeyboardInterrupt")
