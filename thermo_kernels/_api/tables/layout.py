"""From columns to panels of cells, which text and HTML then set in their own ways."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .column import Column
from .digits import aligned

GAP, RULE = "  ", " | "
"""Between columns, and between groups of them."""
SATURATED = "sat"


class Strip(NamedTuple):
    """A column as it is printed."""

    name: str
    unit: str
    cells: Sequence[str]
    flush_right: bool = True

    @property
    def width(self) -> int:
        return max(map(len, [self.name, self.unit, *self.cells]))


class Group(NamedTuple):
    """Strips under common lines of heading, such as those of one pressure."""

    strips: Sequence[Strip]
    heading: Sequence[str] = ()

    @property
    def width(self) -> int:
        return max([sum(strip.width + len(GAP) for strip in self.strips) - len(GAP), *map(len, self.heading)])


Panel = Sequence[Group]
"""Groups side by side, with the same number of rows."""


class Page(NamedTuple):
    title: str
    notes: Sequence[str]
    panels: Iterable[Panel]


def strip_of(column: Column, largest: float | None = None) -> Strip:
    cells = column.text(largest)
    return Strip(column.name, column.unit, aligned(cells) if column.is_numeric else cells, column.is_numeric)


def plain(columns: Sequence[Column]) -> Panel:
    return [Group([strip_of(column) for column in columns])]


def grouped(columns: Sequence[Column]) -> Iterator[Group]:
    """A group for each run of columns that name one. Each starts with the first column, which is their axis."""
    for group, members in itertools.groupby(columns[1:], lambda column: column.group):
        strips = [strip_of(column._replace(name=column.name.removeprefix(f"{group} "))) for column in members]
        yield Group([strip_of(columns[0]), *strips], [group])


def listed(columns: Sequence[Column]) -> Panel:
    """A table of one row reads best as a line per column. Blanks are left out."""
    shown = [(column.name, cell, column.unit) for column in columns if (cell := column.text()[0])]
    return [Group([Strip("", "", cells, i == 1) for i, cells in enumerate(zip(*shown, strict=True))])]


def _starts(key: Column, saturated: Sequence[Column]) -> Sequence[int]:
    if saturated:  # the blocks are of one size, and a pressure may have been given twice
        return range(0, len(key.values), len(key.values) // len(saturated[0].values))
    return [0, *(np.flatnonzero(key.values[1:] != key.values[:-1]) + 1).tolist()]


def _below_its_saturated_value(part: Column, saturated: Column) -> Column:
    cells = None if part.cells is None else [*saturated.text(), *part.cells]
    return part._replace(values=np.concatenate([saturated.values, part.values]), cells=cells)


def blocks(columns: Sequence[Column], heads: Sequence[str], saturated: Sequence[Column] = ()) -> Iterator[Group]:
    """A group for each run of rows with one value in the first of `heads`. Its first strip is its axis.

    `saturated` has a value per block for each column beside the axis, and becomes a first row.
    """
    heading = [column for column in columns if column.name in heads]
    axis, *body = (column for column in columns if column.name not in heads)
    largest = {column.name: column.largest for column in columns}
    for n, (start, end) in enumerate(itertools.pairwise([*_starts(heading[0], saturated), len(axis.values)])):
        texts = [(x, x.part(slice(start, start + 1)).text(largest[x.name])[0]) for x in heading]
        along, parts = strip_of(axis.part(slice(start, end))), [column.part(slice(start, end)) for column in body]
        if saturated:
            along = along._replace(cells=[SATURATED, *along.cells])
            parts = list(map(_below_its_saturated_value, parts, (x.part(slice(n, n + 1)) for x in saturated)))
        yield Group(
            [along, *(strip_of(part, largest[part.name]) for part in parts)],
            [f"{column.name} = {text} {column.unit}".rstrip() for column, text in texts if text],
        )


def _only_rows(group: Group, rows: Sequence[int], length: int) -> Group:
    strips = [x._replace(cells=[x.cells[i] for i in rows] + [""] * (length - len(rows))) for x in group.strips]
    return group._replace(strips=strips)


def _filled_rows(groups: Sequence[Group]) -> list[int]:
    cells = (strip.cells for group in groups for strip in group.strips[1:])
    return [i for i, row in enumerate(zip(*cells, strict=True)) if any(row)]


def abreast(groups: Sequence[Group]) -> Panel:
    """Blocks side by side without their blank rows. If they have the same axis, it stands once."""
    axis = groups[0].strips[0]
    if len(groups) > 1 and all(group.strips[0] == axis for group in groups):
        rows = _filled_rows(groups)
        shared = [Group([axis]), *(group._replace(strips=group.strips[1:]) for group in groups)]
        return [_only_rows(group, rows, len(rows)) for group in shared]
    filled = [_filled_rows([group]) for group in groups]
    return [_only_rows(group, rows, max(map(len, filled))) for group, rows in zip(groups, filled, strict=True)]


def width_of(panel: Panel) -> int:
    return sum(group.width + len(RULE) for group in panel) - len(RULE)


def fitted(groups: Iterable[Group], width: int) -> Iterator[Panel]:
    """As many blocks to a panel as fit in so many characters, and at least one."""
    row: list[Group] = []
    for group in groups:
        if row and width_of(abreast([*row, group])) > width:
            yield abreast(row)
            row = []
        row.append(group)
    yield abreast(row)
