import shlex
import warnings
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import thermo_kernels as tk

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def fluid(request):
    return tk.fluid(*request.param)


@pytest.fixture
def threads():
    """Sets the number of threads for one test."""
    before = tk.get_num_threads()
    yield tk.set_num_threads
    tk.set_num_threads(before)


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Runs the command line in an empty folder, and gives its output; with `fails`, its one line of complaint."""
    from thermo_kernels._cli import main

    monkeypatch.chdir(tmp_path)

    def call(line, fails=False):
        with pytest.raises(SystemExit) as exit_, warnings.catch_warnings():
            warnings.simplefilter("default")
            main(shlex.split(line))
        output, errors = capfd.readouterr()
        assert bool(exit_.value.code) == fails, errors
        if fails:
            assert (output, errors.count("\n"), errors[:7]) == ("", 1, "Error: ")
        call.errors = errors
        return errors if fails else output

    return call


@pytest.fixture
def evaluate(capfdbinary, tmp_path, monkeypatch):
    """Runs `eval` for R134a in an empty folder, on a file's path or on its content."""
    from evaluated import Outcome

    from thermo_kernels._cli import main

    monkeypatch.chdir(tmp_path)

    def call(file, options=""):
        if not isinstance(file, Path):
            Path("in.csv").write_bytes(file if isinstance(file, bytes) else file.encode())
            file = "in.csv"
        with pytest.raises(SystemExit) as exit_, warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            main(["eval", str(file), *shlex.split(f"--fluid R134a --props h --units metric {options}")])
        return Outcome(exit_.value.code, *(text.decode() for text in capfdbinary.readouterr()))

    return call
