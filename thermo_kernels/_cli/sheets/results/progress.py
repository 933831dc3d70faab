"""The progress bar of a long file."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import click

_STEPS = 1000
_PAUSE = 0.2  # seconds between two drawings


@contextlib.contextmanager
def progress_bar(share: Callable[[], float], rows: Callable[[], int], hidden: bool) -> Iterator[Callable[[], None]]:
    """Gives the function to call as the work advances. A pipe has no known length, so only its count of rows moves."""
    bar: Any = click.progressbar(
        length=_STEPS,
        file=sys.stderr,
        hidden=hidden or not sys.stderr.isatty(),
        item_show_func=lambda _: f"{rows():,} rows",
        update_min_steps=0,
    )
    drawn = time.monotonic()

    def advance() -> None:
        nonlocal drawn
        if time.monotonic() > drawn + _PAUSE:
            bar.update(int(_STEPS * share()) - bar.pos)
            drawn = time.monotonic()

    with bar:
        yield advance
        bar.update(_STEPS - bar.pos)
