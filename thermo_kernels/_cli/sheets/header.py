"""Finding the header among titles, comments and blocks of settings."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import vocabulary as known
from .headings import BRACKETS, Heading, columns_named, recognise
from .request import Request
from .source import Batch, Row, Source, filled_width, is_blank, is_comment, looks_numeric, text_of
from .subheadings import is_sampling_row, is_units_row, with_units

SEARCHED_ROWS = 300
_SEARCHED_BATCHES, _SEARCHED_CELLS = 4, 30_000
_MAX_DEPTH = 4
"""Rows of one header: names, descriptions, units and sampling."""


class Header(NamedTuple):
    headings: list[str]
    """With any row of units folded into them."""
    names: list[str]
    """Without it."""
    lines: Sequence[int]
    above: Sequence[Row]


class Fit(NamedTuple):
    """How much some rows look like a table of inputs. A greater one is better."""

    full_rows: int = 0
    data_rows: int = 0
    inputs: int = 0
    width: int = 0


class _Candidate(NamedTuple):
    start: int
    stop: int
    headings: list[str]
    positions: set[int]
    data: list[Row]

    @property
    def found(self) -> dict[int, Heading]:
        return {i: heading for i, heading in recognise(self.headings).items() if i in self.positions}

    @property
    def is_aside(self) -> bool:
        return bool(self.found) and all(heading.is_aside for heading in self.found.values())


def input_positions(row: Row, request: Request) -> set[int]:
    """The columns that make this row a header, if there are two or more."""
    found = recognise(row)
    names_at = Counter(point for point, _ in {(x.point, x.name) for x in found.values()})
    likely = {i for i, x in found.items() if x.is_firm or x.unit or x.has_odd_unit or names_at[x.point] > 1}
    is_text = not any(map(looks_numeric, row))  # a column's number would match any row
    chosen = [text for text in request.columns.values() if is_text or not re.fullmatch(r"#\d+", text)]
    return likely.union(*(columns_named(row, text) for text in chosen))


def _candidate_at(rows: Sequence[Row], start: int, request: Request) -> _Candidate:
    headings, stop = [text_of(cell) for cell in rows[start]], start + 1
    positions = input_positions(headings, request)
    for i, row in enumerate(rows[stop : start + (_MAX_DEPTH if len(positions) >= 2 else 2)], stop):
        if is_units_row(row, headings):
            if len(positions) >= 2 or not any(map(looks_numeric, headings)):
                headings, stop = with_units(headings, row), i + 1
                positions = input_positions(headings, request)
            break
        if any(text_of(cell)[:1].isdigit() for cell in row) or any(x.is_firm for x in recognise(row).values()):
            break
    while stop < len(rows) and is_sampling_row(rows[stop]):
        stop += 1
    return _Candidate(start, stop, headings, positions, [])


def _best_of_run(run: list[_Candidate], rows: Sequence[Row], data: Row) -> _Candidate:
    """Of several headers with no data between them, the last; but not a comment, nor one that drops the units."""

    def rank(x: _Candidate) -> tuple[bool, bool, int]:
        return len(x.headings) >= filled_width(data), not is_comment(rows[x.start]), x.start

    def units(x: _Candidate) -> int:
        return sum(bool(heading.unit and heading.symbol) for heading in x.found.values())

    best = max(run, key=rank)
    names = {i: heading.name for i, heading in best.found.items()}
    alike = [x for x in run if rank(x)[:2] == rank(best)[:2] and {i: y.name for i, y in x.found.items()} == names]
    return max(alike, key=lambda x: (units(x), x.start))._replace(stop=best.stop)


def _tables(rows: Sequence[Row], request: Request) -> list[_Candidate]:
    """Each header that has numbers under it, with those rows; failing that, the first that has none."""
    tables: list[_Candidate] = []
    run: list[_Candidate] = []
    examined = 0
    for i, row in enumerate(rows):
        if examined > _SEARCHED_CELLS:
            break
        if run and i < run[-1].stop:
            continue
        numbers = max((_numbers_under(x, row) for x in run or tables[-1:]), default=0)
        if numbers >= 2 or (numbers and len(input_positions(row, request)) < 2):
            if run:
                tables.append(_best_of_run(run, rows, row))
            tables[-1].data.append(row)
            run = []
        elif not (request.header_row and i):
            examined += sum(not is_blank(cell) for cell in row)
            if len((found := _candidate_at(rows, i, request)).positions) >= 2:
                run.append(found)
    if all(x.is_aside for x in tables):  # the log's first readings may all be missing
        tables += sorted(run, key=lambda x: (is_comment(rows[x.start]), x.is_aside))[:1]
    return tables


def _numbers_under(header: _Candidate, row: Row) -> int:
    return sum(looks_numeric(row[i]) for i in header.positions if i < len(row))


def fit(rows: Sequence[Row], request: Request) -> Fit:
    def of(x: _Candidate) -> Fit:
        least, most = filled_width(x.headings), len(x.headings)
        full = sum(least <= len(row) and filled_width(row) <= most and _numbers_under(x, row) > 1 for row in x.data)
        return Fit(full, len(x.data), len(x.positions), most)

    return max(map(of, _tables(rows, request)), default=Fit(width=max(map(len, rows), default=0)))


def _plausible(tables: list[_Candidate]) -> list[_Candidate]:
    """One of each kind, since a header may be repeated with other units or in another order."""

    def labels(x: _Candidate) -> set[str]:
        texts = (BRACKETS.sub("", text) for i, text in enumerate(x.headings) if i not in x.positions)
        return {word.casefold() for text in texts if not text[:1].isdigit() for word in known.words_of(text[:100])}

    def repeats(x: _Candidate, earlier: _Candidate) -> bool:
        ours, theirs = ({(heading.name, heading.point) for heading in y.found.values()} for y in (x, earlier))
        return (
            ours == theirs
            and filled_width(x.headings) == filled_width(earlier.headings)
            and labels(x) <= labels(earlier)
        )

    distinct: list[_Candidate] = []
    for table in tables:
        if not any(repeats(table, earlier) for earlier in distinct):
            distinct.append(table)
    return [x for x in distinct if not x.is_aside] or distinct


def _chosen(top: Batch, source: Source, request: Request) -> _Candidate:
    if request.header_row and request.header_row not in top.lines[:1]:
        raise ValueError(f"--header-row: {source.place(request.header_row)} is blank, or past the end of the file")
    if not top.rows:
        raise ValueError("the file is empty")
    if request.header_row or source.schema:
        return _candidate_at(top.rows[:1] if source.schema else top.rows, 0, request)
    tables = _plausible(_tables(top.rows, request))
    if not tables:
        raise ValueError(
            f"no row names two inputs such as 'T [degC]' and 'p [bar]' (the first row is {list(top.rows[0])!r:.120}); "
            "name them with --column T=HEADING, or their row with --header-row"
        )
    if len(tables) > 1:
        listed = " or ".join(f"{source.place(top.lines[x.start])} ({x.headings!r:.100})" for x in tables[:4])
        raise ValueError(f"the header could be {listed}; choose one with --header-row")
    return tables[0]


def find_header(source: Source, request: Request) -> tuple[Header, Iterator[Batch]]:
    """The header, and the rows below it."""
    first: list[Batch] = []
    for batch in source.batches:
        first.append(batch)
        if sum(len(x.rows) for x in first) >= SEARCHED_ROWS or len(first) == _SEARCHED_BATCHES:
            break
    top = Batch([n for x in first for n in x.lines], [row for x in first for row in x.rows]).part(0, SEARCHED_ROWS)
    start, stop, headings, _, _ = _chosen(top, source, request)
    if start or (request.header_row or 1) > 1:
        source.left_behind.add("the rows above the header")
    if stop - start > 1 + (headings != list(map(text_of, top.rows[start]))):
        source.left_behind.add("a row of the header")
    # Programs add trailing empty headings that have nothing under them.
    used = [row for row in top.rows[stop:] if not is_comment(row)]
    while headings and not headings[-1] and not source.schema:
        if not all(is_blank(row[len(headings) - 1]) for row in used if len(row) >= len(headings)):
            break
        headings.pop()
    ends = itertools.accumulate(len(x.rows) for x in first)
    below = [x.part(max(stop - end + len(x.rows), 0)) for x, end in zip(first, ends, strict=True) if end > stop]
    header = Header(headings, [text_of(cell) for cell in top.rows[start]], top.lines[start:stop], top.rows[:start])
    return header, itertools.chain(below, source.batches)
