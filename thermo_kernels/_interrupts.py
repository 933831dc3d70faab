"""Ctrl-C ends the `thermo-kernels` command without a traceback, whenever it comes.

Python imports the whole package, which takes about a second, before any code of the command runs. So the package
imports this module first. If the process is the command, Ctrl-C is handed to the operating system, which ends the
process at once. In any other program, importing this module changes nothing.
"""

import _thread
import contextlib
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any

INTERRUPTED = 130
"""The exit status that shells give to a program that Ctrl-C has ended."""
_REPEAT_AFTER = 0.05  # seconds


def _process_is_the_command() -> bool:
    program = sys.argv[0] if getattr(sys, "argv", None) else ""
    if program == "-m":  # Python is still importing the module, and only the original command line names it
        words = sys.orig_argv[-len(sys.argv) :]
        return bool(words and re.fullmatch(r"(-\w*m)?thermo_kernels", words[0]))
    return os.path.basename(program).lower() in ("thermo-kernels", "thermo-kernels.exe", "thermo-kernels-script.py")


def _can_replace(handler: Any) -> bool:
    """Any other handler is somebody's choice, such as a shell's that a background job ignores Ctrl-C."""
    return signal.getsignal(signal.SIGINT) is handler and threading.current_thread() is threading.main_thread()


@contextlib.contextmanager
def unwinding_on_interrupt() -> Iterator[None]:
    """Within this block Ctrl-C raises KeyboardInterrupt, so that unfinished files are removed before the exit."""
    if not _can_replace(signal.SIG_DFL):
        yield
        return
    interrupted, report_unraisable = False, sys.unraisablehook

    def interrupt(*_: Any) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    def repeat_lost_interrupt(unraisable: Any) -> None:
        """Python prints and drops an exception in a finaliser or a callback from C, and LLVM makes many of both."""
        if not interrupted:
            report_unraisable(unraisable)
        elif unraisable.exc_type is KeyboardInterrupt:
            timer = threading.Timer(_REPEAT_AFTER, _thread.interrupt_main)
            timer.daemon = True
            timer.start()

    sys.unraisablehook = repeat_lost_interrupt
    try:
        try:
            signal.signal(signal.SIGINT, interrupt)
            yield
        finally:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
    except BaseException:
        if not interrupted:  # otherwise a library has turned the interrupt into an error of its own
            raise
    if interrupted:
        sys.exit(INTERRUPTED)


if _process_is_the_command() and _can_replace(signal.default_int_handler):
    signal.signal(signal.SIGINT, signal.SIG_DFL)
