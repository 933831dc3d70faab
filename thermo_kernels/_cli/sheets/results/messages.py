"""The notes and warnings that `eval` writes to standard error: how it read the file, and which rows failed."""

import contextlib
import warnings
from collections import Counter
from collections.abc import Iterator

import click

from ...._base.wording import amount
from ..columns.air_headings import recognise_for
from ..columns.header_search import Header
from ..columns.layout import Layout, account_of
from ..columns.points import candidates
from ..request import Request
from ..source import Source
from .added_columns import Results
from .near_saturation import SENSOR_ERROR


def _note(text: str) -> None:
    click.echo(f"Note: {text}", err=True)


@contextlib.contextmanager
def with_doubts(source: Source) -> Iterator[None]:
    """Adds the reader's doubts, such as a guessed encoding, to any error. With no error they become warnings."""
    try:
        yield
    except MemoryError:
        raise ValueError("the file needs more memory than there is") from None
    except ValueError as error:
        if source.doubts:
            raise ValueError(". Perhaps the cause: ".join([str(error), *sorted(source.doubts)])) from None
        raise
    for doubt in sorted(source.doubts):
        warnings.warn(doubt, stacklevel=1)


class Account:
    def __init__(self, source: Source, header: Header, layout: Layout, request: Request, subject: str) -> None:
        self._source, self._sentences = source, list(account_of(layout))
        lines = header.lines or [0]
        place = source.place(lines[0]).replace(" ", "s " if lines[1:] else " ") + f" to {lines[-1]}" * (len(lines) > 1)
        sheet = f" of the sheet {source.sheet!r}" if source.sheet else ""
        said = "the header is " + ("the file's schema" if source.schema else place + sheet)
        _note(said if header.lines else f"there is no header in the data{sheet}, so the columns are numbered")
        for sentence in self._sentences:
            _note(sentence)
        used = {x.position for x in layout.inputs}
        possible = recognise_for(layout.headings, request) if request.is_air else candidates(layout.headings)
        unused = [i for i, x in possible.items() if i not in used and (x.unit or x.is_firm)]
        if listed := ", ".join(repr(layout.headings[i]) for i in unused[:12]):
            _note(f"not used: {listed}; --column chooses other inputs")
        _note(subject)

    def follow(self, layout: Layout, line: int) -> None:
        if (sentences := list(account_of(layout))) != self._sentences:
            self._sentences = sentences
            _note(f"from {self._source.place(line)} on, {'; '.join(sentences)}")

    def finish(self, results: Results) -> None:
        if results.summaries:
            _note(f"summary rows, such as totals, are kept but not evaluated: {results.summaries:,}")
        doubts = sorted(results.doubts)
        for point, causes in results.failures.items():
            where = f" for {point}" * bool(point)
            if count := results.near_saturation[point]:
                error = amount("superheat", SENSOR_ERROR)
                near = f"T and p lie within a sensor's error ({error}) of saturation or in a glide, and so do not fix h"
                doubts.append(f"in {count} of {results.rows} rows{where}, {near}; a vapour fraction Q would")
            if results.answered and (count := causes.total()):
                doubts.append(f"{count} of {results.rows} rows have no result{where}; the status column says why")
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=1)
        if not results.answered:
            common = sum(results.failures.values(), Counter[str]()).most_common(3)
            listed = ", ".join(f"{count:,} {cause}" for cause, count in common)
            raise ValueError(f"no row has a result ({listed or 'there is no data under the header'})")
