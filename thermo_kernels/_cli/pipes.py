"""Pipes that behave alike on every platform.

On Windows a pipe claims to be seekable, though seeking does nothing, and a write after its reader has quit fails with
EINVAL instead of EPIPE.
"""

import contextlib
import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from typing import IO, Any, BinaryIO


def is_pipe(stream: IO[Any]) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except (OSError, AttributeError):  # the stream is in memory, or the process has none
        return False


def can_seek(stream: IO[Any]) -> bool:
    return stream.seekable() and not is_pipe(stream)


class _Outlet(io.RawIOBase):
    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._reader_has_quit = descriptor, False

    def fileno(self) -> int:
        return self._descriptor

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if self._reader_has_quit:  # it has been reported once, and the writers that now close must not repeat it
            return len(data)
        try:
            return os.write(self._descriptor, data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise
            self._reader_has_quit = True
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error


def pipe_writer(pipe: IO[Any]) -> BinaryIO:
    """A stream into the pipe that cannot seek, and raises BrokenPipeError when the reader has quit."""
    return io.BufferedWriter(_Outlet(pipe.fileno()))


@contextlib.contextmanager
def portable_stdout() -> Iterator[None]:
    """Within this block, a standard output that is a pipe is written through `pipe_writer`."""
    if not is_pipe(sys.stdout):
        yield
        return
    sys.stdout.flush()
    stream = io.TextIOWrapper(pipe_writer(sys.stdout), sys.stdout.encoding, sys.stdout.errors)
    try:
        with contextlib.redirect_stdout(stream):
            yield
    finally:
        with contextlib.suppress(BrokenPipeError):
            stream.flush()
