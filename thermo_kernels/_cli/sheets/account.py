"""What `eval` says on standard error about how it read the file, and how that went."""

import contextlib
import warnings
from collections.abc import Iterator

import click

from ..._api.fluid import Fluid
from .header import Header
from .inputs import Layout, account_of
from .results import Results
from .source import Source

_MAX_CHANGES = 10


def _note(text: str) -> None:
    click.echo(f"Note: {text}", err=True)


def _warn(text: str) -> None:
    warnings.warn(text, stacklevel=1)


@contextlib.contextmanager
def with_doubts(source: Source) -> Iterator[None]:
    """A guessed encoding may be the real cause of an error, so it is named there."""
    try:
        yield
    except MemoryError:
        raise ValueError("the file needs more memory than there is") from None
    except ValueError as error:
        if source.doubts:
            raise ValueError(". Perhaps the cause: ".join([str(error), *sorted(source.doubts)])) from None
        raise
    for doubt in sorted(source.doubts):
        _warn(doubt)


class Account:
    def __init__(self, source: Source, header: Header, layout: Layout, fluid: Fluid) -> None:
        self._source, self._sentences, self._changes = source, account_of(layout), 0
        first, last = header.lines[0], header.lines[-1]
        place = source.place(first) if first == last else f"{source.place(first).replace(' ', 's ')} to {last}"
        sheet = f" of the sheet {source.sheet!r}" if source.sheet else ""
        _note("the header is " + ("the file's schema" if source.schema else place + sheet))
        for sentence in self._sentences:
            _note(sentence)
        if layout.unused:
            _note(f"not used: {', '.join(map(repr, layout.unused[:12]))}; --column chooses other inputs")
        _note(f"{fluid.name} ({fluid.model}); {fluid.datum}")

    def follow(self, layout: Layout, line: int) -> None:
        if (sentences := account_of(layout)) != self._sentences:
            self._sentences, self._changes = sentences, self._changes + 1
            if self._changes <= _MAX_CHANGES:
                _note(f"from {self._source.place(line)} on, {'; '.join(sentences)}")

    def finish(self, results: Results) -> None:
        if self._changes > _MAX_CHANGES:
            _note(f"the headings change {self._changes - _MAX_CHANGES:,} more times")
        if results.summaries:
            _note(f"summary rows, such as totals, are kept but not evaluated: {results.summaries:,}")
        for heading in sorted(results.below_zero):
            _warn(f"{heading!r} has negative values, so it may be a gauge pressure; if so, say so with --unit")
        if not results.answered:
            causes = ", ".join(f"{count:,} {cause}" for cause, count in results.causes.most_common(3))
            raise ValueError(f"no row has a result ({causes or 'there is no data under the header'})")
        for point, count in results.failed.items():
            if count:
                where = f" for {point}" * (len(results.failed) > 1 and bool(point))
                _warn(f"{count} of {results.rows} rows have no result{where}; the status column says why")
