"""What every reader gives."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

Row = Sequence[Any]


@dataclass
class Source:
    rows: Iterator[tuple[int, Row]]
    """Each with its line or row number, from the top of the file."""
    progress: Callable[[], float]
    """The share read so far."""
    delimiter: str | None = None
    needs_byte_order_mark: bool = False
    """Whether it came from a program that takes unmarked text for a legacy code page."""
    column_types: Any = None
    """A Parquet file's schema."""


class Writer(Protocol):
    def write(self, rows: Sequence[Row]) -> None: ...

    def close(self) -> None: ...


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
