"""Another git revision of the library, timed in a process of its own on the working tree's benchmarks and states."""

import contextlib
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import thermo_kernels as tk

from .cases import comparisons_in
from .sharing import FOLDER_VARIABLE

ROOT = Path(__file__).parents[1]
EXPORTS = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "thermo-kernels", "revisions")


class Unable(Exception):
    """The revision cannot do a row's work."""


def _git(*arguments: str) -> bytes:
    done = subprocess.run(["git", "-C", str(ROOT), *arguments], capture_output=True)
    if done.returncode:
        raise SystemExit(f"git {' '.join(arguments)}: {done.stderr.decode().strip()}")
    return done.stdout


def _export(revision: str) -> Path:
    """A folder with the revision's package. It is kept, and with it the kernels that were compiled there."""
    commit = _git("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
    if not (EXPORTS / commit).exists():
        with tarfile.open(fileobj=io.BytesIO(_git("archive", commit, "thermo_kernels"))) as archive:
            EXPORTS.mkdir(parents=True, exist_ok=True)
            unfinished = Path(tempfile.mkdtemp(dir=EXPORTS))
            archive.extractall(unfinished, filter="data")
        unfinished.rename(EXPORTS / commit)
    return EXPORTS / commit


class Revision:
    """The revision's side of whichever row it has prepared last."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._start()

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-m", "benchmarks.revision"],
            cwd=self._folder,
            env=os.environ | {"PYTHONPATH": os.pathsep.join([str(self._folder), str(ROOT)])},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def _ask(self, *request: str) -> Any:
        with contextlib.suppress(BrokenPipeError):
            print(json.dumps(request), file=self._process.stdin, flush=True)
        line = self._process.stdout.readline()
        if not line:
            code = self.close()
            self._start()
            raise Unable(f"its process ended with code {code}")
        reply = json.loads(line)
        if isinstance(reply, str):
            raise Unable(reply)
        return reply

    def prepare(self, module: str, name: str) -> None:
        self._ask(module, name)

    def nanoseconds(self) -> float:
        return self._ask()

    @contextlib.contextmanager
    def on_our_processor(self) -> Iterator[None]:
        """A virtual machine's processors can differ in speed for seconds on end, which alternation does not cancel."""
        if not hasattr(os, "sched_setaffinity"):
            yield
            return
        allowed = os.sched_getaffinity(0)
        self._confine({max(allowed)})
        try:
            yield
        finally:
            self._confine(allowed)

    def _confine(self, processors: set[int]) -> None:
        for pid in (0, self._process.pid):
            os.sched_setaffinity(pid, processors)

    def close(self) -> int:
        self._process.communicate()
        return self._process.returncode


@contextlib.contextmanager
def running(revision: str) -> Iterator[Revision]:
    """Enter this before drawing any input, so that the revision finds them all."""
    folder = _export(revision)
    with tempfile.TemporaryDirectory() as inputs:
        os.environ[FOLDER_VARIABLE] = inputs
        try:
            with contextlib.closing(Revision(folder)) as worker:
                yield worker
        finally:
            del os.environ[FOLDER_VARIABLE]


def _serve() -> None:
    """Answer each line: a module and a row's name prepare that row, and nothing times it. Text back is a failure."""
    if not Path(tk.__file__).resolve().is_relative_to(Path.cwd().resolve()):
        raise SystemExit(f"{tk.__file__} is not the exported revision")
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever the work prints must not be taken for a reply
    tk.set_num_threads(1)
    for line in sys.stdin:
        reply: Any = None
        try:
            if request := json.loads(line):
                module, name = request
                work = next(iter({row.name: row for row in comparisons_in(module)}[name].prepare()))
            else:
                reply = work.nanoseconds()
        except Exception as error:
            reply = type(error).__name__
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    _serve()
