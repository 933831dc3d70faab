"""Parquet, a batch at a time."""

import os
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from ...._base.extras import require
from ..rows.blocks import Block
from ..source import Batch, Row, Source, refusing
from . import limits

_BATCH_ROWS = 16_384
_ROW_GROUP_SIZE = 16 * limits.MB
_UNREADABLE = "the file is not readable as Parquet: {}"


def _arrow() -> Any:
    # Arrow's usual allocator reserves a gigabyte of addresses, which a process with a limit may not have.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    return require("pyarrow")


def _checked_row_size(groups: list[Any], file_size: int) -> float:
    """The largest mean size of a row in any row group, according to the file's metadata."""
    largest, total = 1.0, 0
    for group in groups:
        chunks = [group.column(i) for i in range(group.num_columns)]
        for chunk in chunks:
            limits.check_size(chunk.total_uncompressed_size, limits.MAX_PART_SIZE, "a column of one row group")
        size = sum(max(chunk.total_uncompressed_size, limits.CELL_SIZE * chunk.num_values) for chunk in chunks)
        largest = max(largest, size / max(group.num_rows, 1))
        limits.check_size(largest, limits.MAX_ROW_SIZE, "a row")
        limits.check_expansion(total := total + size, file_size)
    return largest


def _dictionary_texts(schema: Any, groups: list[Any]) -> list[str]:
    """The text columns to read as dictionaries at first, since one long text may be repeated in every row."""
    arrow = _arrow()
    kinds = (arrow.string(), arrow.large_string(), arrow.binary(), arrow.large_binary())
    names = {field.name for field in schema if getattr(field.type, "value_type", field.type) in kinds}
    chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
    # Arrow cannot make a dictionary of delta-coded text.
    delta = {x.path_in_schema for x in chunks if any(name.startswith("DELTA") for name in x.encodings)}
    return sorted(names & {x.path_in_schema for x in chunks if x.has_dictionary_page} - delta)


def _row_sizes(batch: Any, texts: Sequence[str]) -> Any:
    sizes = np.full(batch.num_rows, limits.CELL_SIZE * batch.num_columns)
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        if name in texts and _arrow().types.is_dictionary(column.type):
            lengths = require("pyarrow.compute").binary_length(column.dictionary).take(column.indices)
            sizes += lengths.fill_null(0).to_numpy()
        elif not _arrow().types.is_primitive(column.type):
            sizes += column.nbytes // max(batch.num_rows, 1)
    return sizes


def read_parquet(stream: BinaryIO) -> Source:
    file_size, done = os.fstat(stream.fileno()).st_size, 0
    damage = (_arrow().ArrowException, OSError, OverflowError)
    with refusing(damage, _UNREADABLE):
        described = require("pyarrow.parquet").ParquetFile(stream)
        schema, metadata = described.schema_arrow, described.metadata
        limits.check_count(metadata.num_columns, limits.MAX_COLUMNS, "columns", "the file")
        groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
        length = int(np.clip(limits.BATCH_SIZE / _checked_row_size(groups, file_size), 1, _BATCH_ROWS))
        texts = _dictionary_texts(schema, groups)
        file = require("pyarrow.parquet").ParquetFile(stream, read_dictionary=texts, buffer_size=limits.MB)

    def batches() -> Iterator[Batch]:
        nonlocal done
        yield Batch([0], [schema.names])
        unpacked = 0
        with refusing(damage, _UNREADABLE):
            for group in range(metadata.num_row_groups):
                for packed in file.iter_batches(length, [group], use_threads=False):
                    sizes = _row_sizes(packed, texts)
                    limits.check_size(sizes.max(), limits.MAX_ROW_SIZE, f"row {done + 1 + sizes.argmax()}")
                    limits.check_expansion(unpacked := unpacked + int(sizes.sum()), file_size)
                    starts = np.flatnonzero(np.diff(sizes.cumsum() // (2 * limits.BATCH_SIZE), prepend=-1)).tolist()
                    for start, stop in zip(starts, [*starts[1:], len(sizes)], strict=False):
                        columns = [x.cast(kind) for x, kind in zip(packed[start:stop], schema.types, strict=True)]
                        rows = list(zip(*(column.to_pylist() for column in columns), strict=True))
                        done += len(rows)
                        lines = range(done - len(rows) + 1, done + 1)
                        yield Batch(lines, rows, _arrow().RecordBatch.from_arrays(columns, schema=schema))

    return Source(batches(), lambda: done / max(metadata.num_rows, 1), schema=schema)


class ParquetWriter:
    """A Parquet input's columns keep their types; any other input's are text."""

    def __init__(self, stream: BinaryIO, headings: Row, schema: Any, are_numbers: Sequence[bool]) -> None:
        self._arrow = arrow = _arrow()
        if len(set(headings)) < len(headings):
            raise ValueError("two columns have the same heading, which Parquet cannot hold; write CSV instead")
        types = schema.types if schema else [arrow.string()] * (len(headings) - len(are_numbers))
        types += [arrow.float64() if is_number else arrow.string() for is_number in are_numbers]
        self._schema = arrow.schema(list(zip(headings, types, strict=True)))
        self._file, self._waiting = require("pyarrow.parquet").ParquetWriter(stream, self._schema), list[Any]()

    def add(self, block: Block) -> None:
        if block.surplus:
            raise ValueError(
                "a row has more cells than there are headings, which Parquet cannot hold; write CSV instead"
            )
        if block.batch.arrow is None:
            kept = [[None if cell is None else str(cell) for cell in column] for column in block.columns]
        else:
            kept = block.batch.arrow.columns
        added = [
            self._arrow.array(x, mask=np.isnan(x)) if isinstance(x, np.ndarray) else [word or None for word in x]
            for x in block.added
        ]
        self._waiting.append(self._arrow.Table.from_arrays([*kept, *added], schema=self._schema))
        if sum(table.nbytes for table in self._waiting) > _ROW_GROUP_SIZE:
            self._flush()

    def _flush(self) -> None:
        if self._waiting:
            self._file.write_table(self._arrow.concat_tables(self._waiting))
        self._waiting = []

    def close(self) -> None:
        self._flush()
        self._file.close()
