"""The `thermo-kernels` command."""

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from .. import __version__
from .._base.wording import for_command_line
from .._interrupts import INTERRUPTED, unwinding_on_interrupt
from .atmosphere import warn_if_unused
from .card import card
from .compile_ahead import compile_ahead
from .completion import completion
from .cycle import cycle
from .evaluate import evaluate
from .flows import co2_o2, expand
from .lookup import fluids, state
from .output import SAVED_ELSEWHERE
from .pipes import portable_stdout
from .plot import plot
from .secondary import coolants
from .tables import table


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> int:
        """Run the command, and give its exit status."""
        try:
            super().invoke(context)
        except EOFError as error:  # click would take it for Ctrl-D at a prompt, and abort without a word
            raise click.ClickException(f"a file ended too early, and may be cut short or damaged ({error})") from error
        warn_if_unused(context)
        return 1 if context.meta.get(SAVED_ELSEWHERE) else 0


@click.group(
    cls=_Commands,
    commands=[fluids, coolants, state, table, card, evaluate, plot, cycle, co2_o2, expand, compile_ahead, completion],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="thermo-kernels")
def cli() -> None:
    """Properties of refrigerants and other real fluids.

    Values take units, as in 80C, 10bar or 120psig; a number without one is SI. A list is 1,2,5bar, and a range is
    START:STOP:STEP, as in -40:60:10C. Each command has its own --help.

    \b
    Examples:
      thermo-kernels state R134a p=3bar superheat=5K --units metric
      thermo-kernels state humid-air T=25C RH=50% --units metric
      thermo-kernels card R410A R454B --gauge
    """


def _say(kind: str, message: Any) -> None:
    click.echo(f"{kind}: {' '.join(str(message).split())}", err=True)


def _run(arguments: Sequence[str] | None) -> int:
    status = 0
    try:
        # On Windows, Click would expand ~, %NAME% and wildcards, even in a quoted file name or heading.
        status = cli.main(arguments, "thermo-kernels", standalone_mode=False, windows_expand_args=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        print(error.format_message())
    except click.ClickException as error:
        is_altitude = isinstance(error, click.NoSuchOption) and error.option_name in ("--altitude", "--elevation")
        _say("Error", error.format_message() + " Give the altitude as in --atmosphere 1600m." * is_altitude)
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except MemoryError:
        _say("Error", "out of memory; ask for fewer states at a time")
        return 1
    except BrokenPipeError:  # the reader has all that it wants; keep Python's last flush quiet too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _say("Error", f"{error.filename}: {error.strerror}" if error.filename else error)
        return 1
    except (ValueError, ImportError) as error:  # the library's own errors are all of these kinds
        _say("Error", error)
        return 1
    return status


def main(arguments: Sequence[str] | None = None) -> None:
    with unwinding_on_interrupt(), portable_stdout(), for_command_line(), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _say("Warning", message)
        sys.exit(_run(arguments))
