"""The progress bar of a long file."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import click

_STEPS = 1000
_PAUSE = 0.2  # seconds between two drawings


def with_bar(work: Iterable[Any], share: Callable[[], float], rows: Callable[[], int], hidden: bool) -> Iterator[Any]:
    """Moves a bar as the work is taken. A pipe has no known length, so only its count of rows moves."""
    bar: Any = click.progressbar(
        length=_STEPS,
        file=sys.stderr,
        hidden=hidden or not sys.stderr.isatty(),
        item_show_func=lambda _: f"{rows():,} rows",
        update_min_steps=0,
    )
    drawn = time.monotonic()
    with bar:
        for piece in work:
            yield piece
            if time.monotonic() > drawn + _PAUSE:
                bar.update(int(_STEPS * share()) - bar.pos)
                drawn = time.monotonic()
        bar.update(_STEPS - bar.pos)
