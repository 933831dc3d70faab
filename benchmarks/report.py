"""Times and ratios as Markdown."""

from collections.abc import Iterable


def duration(nanoseconds: float) -> str:
    units = ((1e8, 1e9, "s"), (1e6, 1e6, "ms"), (1e3, 1e3, "µs"), (0, 1, "ns"))
    scale, unit = next((scale, unit) for start, scale, unit in units if nanoseconds >= start)
    return f"{_three_digits(nanoseconds / scale)} {unit}"


def ratio(speed_up: float) -> str:
    """`speed_up` is the other side's time over ours."""
    return f"{_three_digits(speed_up)}x faster" if speed_up >= 1 else f"{_three_digits(1 / speed_up)}x its time"


def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_headings(*headings: str) -> None:
    print_row(headings)
    print("|" + "---|" * len(headings))
