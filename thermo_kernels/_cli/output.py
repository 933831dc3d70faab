"""Writing results: atomically to a file, or to standard output."""

import contextlib
import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import click

from .pipes import is_pipe, pipe_writer

SAVED_ELSEWHERE = "thermo_kernels.saved_elsewhere"
"""A key of Click's `Context.meta`. It is set when a result has had to take another name, and the command then fails."""
_PAUSES = (0.05, 0.15, 0.3)  # seconds; a virus scanner or a backup program holds a file only for a moment
_KEPT_OF_A_NAME = 50  # characters; with more, a longer name made from it could pass the limit of 255 bytes
_SHARING_VIOLATION = 32  # the code of Windows for a file that another program has open


class OutputPath(click.Path):
    """The type of an option that names a file to write. A file that cannot be written is refused before any work."""

    def __init__(self) -> None:
        super().__init__(path_type=Path, readable=False)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        path = Path(value)
        with _reported_as(path):
            if path.is_dir():
                raise ValueError(f"cannot write {path}: it is a folder")
            if str(path) != "-" and not _is_device(path):
                target = Path(os.path.realpath(path))
                _check_replaceable(target)
                with _new_draft(target) as trial:
                    pass
                os.unlink(trial.name)
        return path


@contextlib.contextmanager
def _reported_as(path: Path) -> Iterator[None]:
    """An error names the file that the user asked for, and never its draft."""
    try:
        yield
    except OSError as error:
        raise ValueError(f"cannot write {path}: {_cause(error)}") from error


def _cause(error: OSError) -> str:
    if getattr(error, "winerror", None) == _SHARING_VIOLATION:
        return "it is open in another program"
    return error.strerror or str(error)


def _is_device(path: Path) -> bool:
    """A device or a named pipe is written directly, because it cannot be replaced."""
    return path.exists() and not path.is_file()


def _check_replaceable(path: Path) -> None:
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return
    if not mode & 0o222:
        raise PermissionError(errno.EACCES, "it is read-only")
    os.rename(path, path)  # this changes nothing, but Windows refuses it while another program has the file open
    os.close(os.open(path, os.O_WRONLY))


def _new_draft(path: Path) -> BinaryIO:
    if not path.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "its folder does not exist")
    return path.with_name(f".{path.name[:_KEPT_OF_A_NAME]}.{uuid.uuid4().hex[:8]}.part").open("xb")


def _replace(draft: Path, path: Path) -> OSError | None:
    """Give the draft its final name, or return the reason why that is impossible."""
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        try:
            _check_replaceable(path)
            with contextlib.suppress(OSError):  # there may be no old file, and some file systems have no modes
                shutil.copymode(path, draft)
            os.replace(draft, path)
            return None
        except OSError as error:
            obstacle = error
    return obstacle


def _set_aside(draft: Path, path: Path) -> Path:
    """Keep a finished result under a visible name with the right ending, or failing that under the draft's own."""
    try:
        return draft.rename(path.with_stem(f"{path.stem[:_KEPT_OF_A_NAME]}-{uuid.uuid4().hex[:8]}"))
    except OSError:
        return draft


@contextlib.contextmanager
def _whole_file(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    with _reported_as(path):
        stream = _new_draft(target)
    draft = Path(stream.name)
    try:
        with stream:
            yield stream
        obstacle = _replace(draft, target)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
    if obstacle:
        if not draft.exists():  # its folder has been removed or disconnected
            raise ValueError(f"cannot write {path}: {_cause(obstacle)}")
        # The command goes on, so that its other results and its warnings are not lost either.
        kept = _set_aside(draft, target)
        click.echo(f"Error: cannot write {path}: {_cause(obstacle)}; the result is in {kept}", err=True)
        click.get_current_context().meta[SAVED_ELSEWHERE] = True


@contextlib.contextmanager
def destination(path: Path | None) -> Iterator[BinaryIO]:
    """A file appears whole or not at all, so it may also be the input."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
    elif _is_device(path):
        with path.open("wb") as device, pipe_writer(device) if is_pipe(device) else device as stream:
            yield stream
    else:
        with _whole_file(path) as stream:
            yield stream
