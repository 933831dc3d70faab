"""What every reader gives, and the simplest questions about its cells."""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Row = Sequence[Any]
_NUMERIC = re.compile(r"\s*[-+\u2212]?[.,]?\d(?:[\d.,'\u2019]|[^\S\t](?=\d{3}))*(?:[eE][-+]?\d+)?\s*%?\s*")


class Percent(float):
    """A workbook's cell that is shown as a percentage: 0.5 for 50%."""


class Batch(NamedTuple):
    """Rows that are not blank, each with its line or row number from the top of the file."""

    lines: Sequence[int]
    rows: Sequence[Row]
    arrow: Any = None
    """The same rows in a Parquet file's own types."""

    def part(self, start: int, stop: int | None = None) -> "Batch":
        return Batch(*(None if field is None else field[start:stop] for field in self))  # type: ignore[arg-type]


@dataclass
class Source:
    batches: Iterator[Batch]
    progress: Callable[[], float]
    """Returns the share of the file that has been read."""
    delimiter: str | None = None
    decimal_mark: str | None = None
    """The decimal mark that the file declares, if any."""
    is_aligned: bool = False
    """Whether spaces separate the cells, so that an empty cell cannot be seen."""
    needs_byte_order_mark: bool = False
    """Whether it came from a program that takes unmarked text for a legacy code page."""
    schema: Any = None
    """The schema, if this is a Parquet file."""
    sheet: str | None = None
    doubts: set[str] = field(default_factory=set)
    """Texts that may explain an error, or else deserve a warning. More are added as the file is read."""
    left_behind: set[str] = field(default_factory=set)
    """What the file holds that the output will not."""

    @property
    def is_text(self) -> bool:
        return self.schema is None and self.sheet is None

    def place(self, number: int) -> str:
        return f"{'line' if self.is_text else 'row'} {number}"


@contextlib.contextmanager
def refusing(errors: tuple[type[Exception], ...], message: str) -> Iterator[None]:
    """Turns a library's errors into a refusal of the file. The message has {} in the place of the error's text."""
    try:
        yield
    except MemoryError:  # Arrow's is also one of its own errors
        raise
    except errors as error:
        raise ValueError(message.format(str(error)[:200])) from None


def text_of(cell: Any) -> str:
    return "" if cell is None else str(cell).strip()


def looks_numeric(cell: Any) -> bool:
    return not isinstance(cell, bool) and len(text := text_of(cell)) < 50 and bool(_NUMERIC.fullmatch(text))


def is_comment(row: Row) -> bool:
    return bool(row) and text_of(row[0]).startswith(("#", "//", "%", "!", ";", "*", "```"))


def filled_width(row: Row) -> int:
    return next((i for i in range(len(row), 0, -1) if text_of(row[i - 1])), 0)
