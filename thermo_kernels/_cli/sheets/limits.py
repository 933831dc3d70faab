"""How large a file's parts may be. Each limit is far above real use, and keeps the memory and the time bounded."""

MB = 1 << 20
MAX_ROW_SIZE = 16 * MB
MAX_COLUMNS, MAX_SHEET_ROWS = 16_384, 1_048_576  # Excel's own
MAX_PART_SIZE = 256 * MB
"""Of what must be unpacked at once: a workbook's shared text, or a column of a Parquet row group."""
BATCH_SIZE = 2 * MB
CELL_SIZE = 8
"""What a cell counts for, besides its text."""
_ALWAYS_UNPACKED = 256 * MB


def too_large(what: str, limit: int) -> ValueError:
    return ValueError(f"{what} is larger than the limit of {limit // MB} MB")


def check_width(cells: int, place: str) -> None:
    if cells > MAX_COLUMNS:
        raise ValueError(f"{place} has more than the limit of {MAX_COLUMNS:,} columns")


def check_expansion(unpacked: int, file_size: int, limit: int = 1000) -> None:
    if unpacked > max(_ALWAYS_UNPACKED, limit * file_size):
        raise ValueError(f"the file unpacks to more than the limit of {limit:,} times its size")
