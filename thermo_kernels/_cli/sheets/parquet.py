"""Parquet, a batch at a time."""

from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from ..._base.extras import require
from .source import Row, Source


def read_parquet(stream: BinaryIO) -> Source:
    file, done = require("pyarrow.parquet").ParquetFile(stream), 0

    def rows() -> Iterator[tuple[int, Row]]:
        nonlocal done
        yield 0, file.schema_arrow.names
        for batch in file.iter_batches(batch_size=16384):
            yield from enumerate(zip(*(column.to_pylist() for column in batch.columns), strict=True), done + 1)
            done += batch.num_rows

    return Source(rows(), lambda: done / max(file.metadata.num_rows, 1), column_types=file.schema_arrow)


class ParquetWriter:
    """`kinds` has float, str or an Arrow type for each column."""

    def __init__(self, stream: BinaryIO, headings: Row, kinds: Sequence[Any]) -> None:
        self._arrow, self._kinds = require("pyarrow"), kinds
        types = [
            self._arrow.float64() if kind is float else self._arrow.string() if kind is str else kind for kind in kinds
        ]
        self._schema = self._arrow.schema(list(zip(headings, types, strict=True)))
        self._file = require("pyarrow.parquet").ParquetWriter(stream, self._schema)

    def write(self, rows: Sequence[Row]) -> None:
        if any(len(row) > len(self._kinds) for row in rows):
            raise ValueError(
                "a row has more cells than there are headings, which Parquet cannot hold; write CSV instead"
            )
        columns = [
            [None if cell is None else str(cell) for cell in column] if kind is str else column
            for kind, column in zip(self._kinds, zip(*rows, strict=True), strict=True)
        ]
        self._file.write_table(self._arrow.Table.from_arrays(columns, schema=self._schema))

    def close(self) -> None:
        self._file.close()
