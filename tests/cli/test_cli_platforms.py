"""Output files that cannot be written, and pipes and arguments as Windows has them. Mocks stand in for Windows."""

import errno
import gc
import io
import os
import sys
import threading
from pathlib import Path
from unittest.mock import Mock

import click
import openpyxl
import pandas as pd
import pytest
from evaluated import enthalpy, workbook

import thermo_kernels as tk
from thermo_kernels._cli import main

STATES = "T [C],p [bar]\n50,2.5\n"
CYCLE = "cycle R134a T_evap=260 T_cond=310"
WRITERS = {
    "state R134a T=350 p=1bar -o out.txt": b"R134a",
    "table R134a --saturation -o out.xlsx": b"PK",
    "eval in.csv --fluid R134a -o out.csv": b"T [C]",
    "plot R134a --lines Q -o out.svg": b"<svg",
    f"{CYCLE} -o out.csv": b"cop",
    f"{CYCLE} --plot out.png": b"PNG",
}
OTHER_WRITERS = ["fluids -o out.csv", "co2-o2 T=250 p=30atm -o out.csv", "expand R22 --T0 400 --p0 5bar -o out.csv"]


def old_output(command):
    Path("in.csv").write_text(STATES)
    path = Path(command.split()[-1])
    path.write_text("old")
    return path


def lock(monkeypatch, path, is_locked=lambda: True):
    """Makes renaming fail as it does on Windows while another program has the file open."""

    def guarded(move):
        def call(source, target):
            if Path(target).name == path.name and is_locked():
                error = PermissionError(errno.EACCES, "Access is denied", str(source))
                error.winerror = 32 if Path(source).name == path.name else 5
                raise error
            move(source, target)

        return call

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))


def watch_work(monkeypatch):
    """Every command that computes loads a fluid first."""
    load = Mock(wraps=tk.fluid)
    monkeypatch.setattr("thermo_kernels._cli.options.fluid", load)
    return load


def status_of(*arguments):
    with pytest.raises(SystemExit) as exit_:
        main(arguments or None)
    return exit_.value.code


@pytest.mark.parametrize("state", ["open in another program", "read-only"])
@pytest.mark.parametrize("command", [*WRITERS, *OTHER_WRITERS])
def test_an_output_that_cannot_be_replaced_fails_before_the_work(run, monkeypatch, command, state):
    path, work = old_output(command), watch_work(monkeypatch)
    if state == "read-only":
        path.chmod(0o444)
    else:
        lock(monkeypatch, path)
    assert run(command, fails=True) == f"Error: cannot write {path}: it is {state}\n"
    assert (work.called, sorted(os.listdir()), path.read_text()) == (False, ["in.csv", path.name], "old")


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere an open file can be replaced")
def test_an_output_that_is_really_open(run):
    with open("out.csv", "w"):
        assert "out.csv: it is open in another program" in run("fluids -o out.csv", fails=True)
    assert os.listdir() == ["out.csv"]


def test_a_folder_is_no_output_and_a_closed_one_takes_none(run, monkeypatch):
    os.mkdir("folder.csv")
    assert "folder.csv: it is a folder" in run("fluids -o folder.csv", fails=True)
    monkeypatch.setattr(Path, "open", Mock(side_effect=PermissionError(errno.EACCES, "Permission denied", ".part")))
    assert run("fluids -o out.csv", fails=True) == "Error: cannot write out.csv: Permission denied\n"


@pytest.mark.parametrize("command", WRITERS)
def test_an_output_that_is_locked_during_the_work_loses_no_result(run, monkeypatch, capfd, command):
    path, work = old_output(command), watch_work(monkeypatch)
    lock(monkeypatch, path, lambda: work.called)
    assert status_of(*command.split()) == 1
    printed, errors = capfd.readouterr()
    (kept,) = Path().glob(f"out-*{path.suffix}")
    assert f"Error: cannot write {path}: it is open in another program; the result is in {kept.resolve()}\n" in errors
    assert WRITERS[command] in kept.read_bytes()
    assert (path.read_text(), len(os.listdir())) == ("old", 3)
    assert ("cop" in printed) == ("--plot" in command)


def test_an_output_that_becomes_read_only_is_left_alone(run, monkeypatch):
    path = old_output("out.csv")
    watch_work(monkeypatch).side_effect = lambda *_, **__: path.chmod(0o444) or tk.fluid("R134a")
    assert "read-only; the result is in" in run("state R134a T=50C p=2.5bar --units metric -o out.csv", fails=True)
    (kept,) = Path().glob("out-*.csv")
    assert (path.read_text(), pd.read_csv(kept)["h [kJ/kg]"][0]) == ("old", enthalpy(50, 2.5))


def test_a_brief_lock_is_waited_out(run, monkeypatch):
    path, answers = old_output("out.csv"), iter([False, True, True])
    lock(monkeypatch, path, lambda: next(answers, False))
    run("fluids -o out.csv")
    assert "R134a" in path.read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows limits the whole path to 260 characters")
def test_the_longest_name_can_be_written(run):
    name = "x" * 251 + ".csv"
    run(f"fluids -o {name}")
    assert os.listdir() == [name]


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_gives_one_line_and_leaves_no_draft(run, monkeypatch):
    class FullDisk(io.FileIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("thermo_kernels._cli.output._new_draft", lambda path: FullDisk(f"{path}.part", "x"))
        assert "No space left" in run("fluids -o out.xlsx", fails=True)
    gc.collect()  # a workbook that was left open would complain here
    assert os.listdir() == []


def test_arguments_are_not_expanded(run, monkeypatch):
    monkeypatch.setenv("RIG", "other")
    for name in ("run[1].csv", "run1.csv"):
        Path(name).write_text(f"{STATES}60,2\n" if "[" in name else STATES)
    monkeypatch.setattr(sys, "argv", ["x", "eval", "run[1].csv", "--fluid", "R134a", "-o", "%RIG%$RIG.csv"])
    monkeypatch.setattr(click.core, "os", Mock(wraps=os, environ=os.environ, path=os.path))
    click.core.os.name = "nt"
    assert status_of() == 0
    assert len(pd.read_csv("%RIG%$RIG.csv")) == 2


class WindowsPipe(io.FileIO):
    """It claims to be seekable, but seeking does nothing."""

    def seekable(self):
        return True

    def seek(self, *_):
        return 0

    def tell(self):
        return 0


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "csv"])
def test_input_from_a_pipe_that_claims_to_be_seekable(evaluate, monkeypatch, kind):
    table = pd.read_csv(io.StringIO(STATES))
    if kind == "xlsx":
        content = workbook(S=[list(table), [50, 2.5]]).read_bytes()
    else:
        content = table.to_parquet() if kind == "parquet" else STATES.encode()
    reading, writing = os.pipe()
    threading.Thread(target=lambda: (os.write(writing, content), os.close(writing)), daemon=True).start()
    with io.TextIOWrapper(io.BufferedReader(WindowsPipe(reading))) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        assert evaluate(Path("-")).numbers() == [enthalpy(50, 2.5)]


def test_a_workbook_into_a_pipe_that_claims_to_be_seekable(monkeypatch):
    (reading, writing), received = os.pipe(), io.BytesIO()
    with open(reading, "rb") as pipe:
        reader = threading.Thread(target=lambda: received.write(pipe.read()), daemon=True)
        reader.start()
        with io.TextIOWrapper(io.BufferedWriter(WindowsPipe(writing, "w"))) as stdout, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stdout)
            assert status_of("fluids", "--format", "xlsx", "-o", "-") == 0
        reader.join()
    assert "R134a" in [row[0] for row in openpyxl.load_workbook(received).active.values]


@pytest.fixture
def reader_has_quit(run, monkeypatch):
    """Gives a standard output to which every write fails as it does on Windows."""
    reading, writing = os.pipe()
    os.close(reading)
    invalid, write = OSError(errno.EINVAL, "Invalid argument"), os.write

    class Abandoned(WindowsPipe):
        def write(self, data):
            return os.write(writing, data)

    def failing_write(descriptor, data):
        if descriptor == writing:
            raise invalid
        return write(descriptor, data)

    monkeypatch.setattr(os, "write", failing_write)
    with io.TextIOWrapper(io.BufferedWriter(Abandoned(writing, "w"))) as stdout:
        yield stdout


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    "command",
    ["", "--help", "fluids", "fluids --format xlsx -o -", "state R134a T=350 p=1bar", "eval in.csv --fluid R134a"],
)
def test_a_reader_that_quits_early_ends_the_command_quietly(reader_has_quit, monkeypatch, command):
    Path("in.csv").write_text(STATES)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["x", *command.split()])
        patch.setattr(sys, "stdout", reader_has_quit)
        patch.setattr(sys, "stderr", errors := io.StringIO())
        status_of()
    assert [line for line in errors.getvalue().splitlines() if not line.startswith("Note: ")] == []


def test_an_invalid_argument_from_anything_else_is_an_error(reader_has_quit, monkeypatch, capfd):
    monkeypatch.setattr(tk.Fluid, "props", Mock(side_effect=OSError(errno.EINVAL, "Invalid argument")))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", reader_has_quit)
        assert status_of("table", "R22") == 1
    assert "Invalid argument" in capfd.readouterr().err
