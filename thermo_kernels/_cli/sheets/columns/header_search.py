"""Finding the header among titles, comments and blocks of settings."""

import itertools
import re
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...._base.units import find_unit
from ...._runtime.linked_humid_air import INPUTS as AIR_INPUTS
from ...options import INPUT_NAMES
from ..file_types import labview
from ..request import Request
from ..source import Batch, Row, Source, filled_width, is_comment, looks_numeric, text_of
from . import vocabulary as known
from .air_headings import recognise_for
from .headings import BRACKETS, Heading, columns_named, from_saturation

SEARCHED_ROWS = 300
_SEARCHED_BATCHES, _SEARCHED_CELLS = 4, 30_000
_MAX_DEPTH = 4
"""Rows of one header: names, descriptions, units and sampling."""


class Header(NamedTuple):
    headings: list[str]
    """The names of the columns, each with its unit if a row of units follows."""
    names: list[str]
    """The names as the file has them."""
    lines: Sequence[int]
    """Empty if the file has no header."""
    above: Sequence[Row]
    captions: Row
    """A row of descriptions within the header, or else the row above it. Either may name the columns' places."""


class Fit(NamedTuple):
    """How much some rows look like a table of inputs. A greater one is better."""

    full_rows: int = 0
    data_rows: int = 0
    inputs: int = 0
    numeric_share: float = 0
    """The share of the first row's cells that are numbers, if the table has no header."""
    width: int = 0


class _Candidate(NamedTuple):
    start: int
    stop: int
    headings: list[str]
    positions: set[int]
    data: list[Row]
    request: Request

    def numbers_in(self, row: Row) -> int:
        return sum(looks_numeric(row[i]) for i in self.positions if i < len(row))

    @property
    def found(self) -> dict[int, Heading]:
        return {i: heading for i, heading in recognise_for(self.headings, self.request).items() if i in self.positions}

    @property
    def is_aside(self) -> bool:
        return bool(self.found) and all(heading.is_aside for heading in self.found.values())


def is_units_row(row: Row, headings: Row, request: Request) -> bool:
    """Whether the row holds these headings' units. A single unit must be under an input, since C may be a name."""
    if any(map(looks_numeric, row)):
        return False
    texts = {i: x for i, x in enumerate(map(text_of, row)) if len(x) < 40 and re.search(r"[^\W\d]|[%℃℉‰]", x)}
    names = AIR_INPUTS if request.is_air else INPUT_NAMES
    units = {(i, name) for i, text in texts.items() for name in names if find_unit(name, text)}
    return len({i for i, _ in units}) > 1 or any(
        (i, x.name) in units for i, x in recognise_for(headings, request).items()
    )


def with_units(names: Row, units: Row) -> list[str]:
    bare = [re.sub(r"^[\[(](.*)[\])]$", r"\1", text_of(cell)) for cell in units]
    pairs = itertools.zip_longest(map(text_of, names), bare, fillvalue="")
    return [f"{name} [{unit}]" if unit else name for name, unit in pairs]


def is_sampling_row(row: Row) -> bool:
    """Whether the row holds only a logger's words, such as Avg and Smp, or lines of dashes."""
    texts = [text.casefold() for text in map(text_of, row) if text]
    return all(text in known.LOGGER_WORDS or re.fullmatch(r"[-=_+ ]{3,}", text) for text in texts)


def input_positions(row: Row, request: Request) -> set[int]:
    """The positions of the cells that name an input, or that --column names."""
    found = recognise_for(row, request)
    names_at = Counter(point for point, _ in {(x.point, x.name) for x in found.values()})
    likely = {i for i, x in found.items() if x.is_firm or x.unit or x.has_odd_unit or names_at[x.point] > 1}
    if {found[i].name for i in likely if not found[i].is_aside} == {"p"} and not (
        request.pressure_is_enough or request.is_air
    ):
        likely |= from_saturation(row).keys()
    is_text = not any(map(looks_numeric, row))  # a column's number would match any row
    chosen = [text for text in request.columns.values() if is_text or not re.fullmatch(r"#\d+", text)]
    return likely.union(*(columns_named(row, text) for text in chosen))


def _candidate_at(rows: Sequence[Row], start: int, request: Request, least: int) -> _Candidate:
    headings, stop = [text_of(cell) for cell in rows[start]], start + 1
    positions = input_positions(headings, request)
    for i, row in enumerate(rows[stop : start + (_MAX_DEPTH if len(positions) >= least else 2)], stop):
        if is_units_row(row, headings, request):
            if len(positions) >= least or not any(map(looks_numeric, headings)):
                headings, stop = with_units(headings, row), i + 1
                positions = input_positions(headings, request)
            break
        if any(text_of(cell)[:1].isdigit() for cell in row) or any(
            x.is_firm for x in recognise_for(row, request).values()
        ):
            break
    while stop < len(rows) and is_sampling_row(rows[stop]):
        stop += 1
    return _Candidate(start, stop, headings, positions, [], request)


def _best_of_run(run: list[_Candidate], rows: Sequence[Row], data: Row) -> _Candidate:
    """Chooses among headers with no data between them: one that is not a comment and has units, or the last."""

    def rank(x: _Candidate) -> tuple[bool, bool, int]:
        return len(x.headings) >= filled_width(data), not is_comment(rows[x.start]), x.start

    def units(x: _Candidate) -> int:
        return sum(bool(heading.unit and heading.symbol) for heading in x.found.values())

    best = max(run, key=rank)
    names = {i: heading.name for i, heading in best.found.items()}
    alike = [x for x in run if rank(x)[:2] == rank(best)[:2] and {i: y.name for i, y in x.found.items()} == names]
    return max(alike, key=lambda x: (units(x), x.start))._replace(stop=best.stop)


def _headed_tables(rows: Sequence[Row], request: Request, least: int) -> list[_Candidate]:
    """Finds each header that names `least` inputs and has numbers under it, or else the first that has no numbers."""
    tables: list[_Candidate] = []
    run: list[_Candidate] = []
    examined = 0
    for i, row in enumerate(rows):
        if run and i < run[-1].stop:
            continue
        numbers = max((x.numbers_in(row) for x in run or tables[-1:]), default=0)
        if numbers >= 2 or (numbers and len(input_positions(row, request)) < 2):
            if run:
                tables.append(_best_of_run(run, rows, row))
            tables[-1].data.append(row)
            run = []
        elif examined <= _SEARCHED_CELLS and not (request.header_row and i):
            examined += sum(1 for cell in row if text_of(cell))
            if len((found := _candidate_at(rows, i, request, least)).positions) >= least:
                run.append(found)
    if all(x.is_aside for x in tables):  # the log's first readings may all be missing
        tables += sorted(run, key=lambda x: (is_comment(rows[x.start]), x.is_aside))[:1]
    return tables


def _is_reading(cell: object) -> bool:
    return looks_numeric(cell) or bool(text_of(cell) and known.MISSING.fullmatch(text_of(cell)))


def _table_without_header(rows: Sequence[Row], request: Request) -> _Candidate | None:
    """The table that begins at the first row with readings in the columns that --column gives by number."""
    positions = {int(text[1:]) - 1 for text in request.columns.values() if re.fullmatch(r"#[1-9]\d*", text)}
    for start, row in enumerate(rows if positions else ()):
        if len(row) <= max(positions) or (is_comment(row) and not _is_reading(row[0])):
            continue
        if text_of(row[0])[:1].isdigit() or any(_is_reading(row[i]) for i in positions):
            width = max(statistics.mode(map(len, rows[start:])), max(positions) + 1)
            return _Candidate(
                start, start, [f"column {i + 1}" for i in range(width)], positions, list(rows[start:]), request
            )
    return None


def _tables(rows: Sequence[Row], request: Request) -> list[_Candidate]:
    tables = _headed_tables(rows, request, 2)
    if request.one_column_is_enough and not any(x.data for x in tables):
        tables = _headed_tables(rows, request, 1)
    if not (bare := _table_without_header(rows, request)) or any(x.found for x in tables):
        return tables
    # To --column '#2', any row of text is a header. But it is only a remark if the same data stand above and below it.
    above, below = bare.data[0], tables[0].data[0] if tables and tables[0].data else bare.data[0]
    is_same_data = all(_is_reading(x) == _is_reading(y) or not text_of(x) for x, y in zip(above, below, strict=False))
    return [bare] if not tables or (bare.start <= tables[0].start and is_same_data) else tables


def fit(rows: Sequence[Row], request: Request) -> Fit:
    def of(x: _Candidate) -> Fit:
        if x.data and len(x.data[0]) == 1 and "," in BRACKETS.sub("", x.headings[0]):
            return Fit()  # under 'time,p [bar]', the row '1,5' is two cells and not one number
        least, most = filled_width(x.headings), len(x.headings)
        fitting = (row for row in x.data if least <= len(row) and filled_width(row) <= most)
        full = sum(x.numbers_in(row) >= min(len(x.positions), 2) for row in fitting)
        if x.start == x.stop:
            return Fit(full, len(x.data), 0, statistics.mean(map(looks_numeric, x.data[0])), most)
        return Fit(full, len(x.data), len(x.positions), 0, most)

    return max(map(of, _tables(rows, request)), default=Fit(width=max(map(len, rows), default=0)))


def _distinct(tables: list[_Candidate]) -> list[_Candidate]:
    """One table of each kind, since a header may be repeated with other units or in another order."""
    kinds: list[tuple[object, set[str], _Candidate]] = []
    for table in tables:
        inputs = {(x.name, x.point) for x in table.found.values()}, filled_width(table.headings)
        texts = (BRACKETS.sub("", text) for i, text in enumerate(table.headings) if i not in table.positions)
        labels = {word.casefold() for text in texts if not text[:1].isdigit() for word in known.words_of(text[:100])}
        if not any(inputs == other_inputs and labels <= other_labels for other_inputs, other_labels, _ in kinds):
            kinds.append((inputs, labels, table))
    return [table for *_, table in kinds if not table.is_aside] or [table for *_, table in kinds]


def _chosen(top: Batch, source: Source, request: Request) -> _Candidate:
    if request.header_row and request.header_row not in top.lines[:1]:
        raise ValueError(f"--header-row: {source.place(request.header_row)} is blank, or past the end of the file")
    if not top.rows:
        raise ValueError("the file is empty")
    if request.header_row or source.schema:
        if request.header_row and all(map(looks_numeric, top.rows[0])):
            source.doubts.add("the header's row holds only numbers; if it is data, leave out --header-row")
        return _candidate_at(top.rows, 0, request, 1 if request.pressure and not request.is_air else 2)
    tables = _distinct(_tables(top.rows, request))
    if not tables:
        other = "RH [%]" if request.is_air else "p [bar]"
        raise ValueError(
            f"no row names two inputs such as 'T [degC]' and {other!r} (the first row is {list(top.rows[0])!r:.120}); "
            "name them with --column T=HEADING; if the file has no header, give their numbers, as in --column 'T=#1'"
            + "; if it has no pressure, give one with --p"
            * (not request.is_air and request.pressure is None)
        )
    if len(tables) > 1:
        listed = " or ".join(f"{source.place(top.lines[x.start])} ({x.headings!r:.100})" for x in tables[:4])
        raise ValueError(f"the header could be {listed}; choose one with --header-row")
    return tables[0]


def find_header(source: Source, request: Request) -> tuple[Header, Iterator[Batch]]:
    """The header, and the rows below it."""
    first = list(itertools.islice(source.batches, 1))
    batches: Iterator[Batch] = itertools.chain(first, source.batches)
    if first and text_of(first[0].rows[0][0]) in labview.FIRST_CELLS:
        batches = labview.without_settings(batches, source, request)
    read = Batch([], [])
    for batch in itertools.islice(batches, 1 if source.schema else _SEARCHED_BATCHES):
        read = Batch([*read.lines, *batch.lines], [*read.rows, *batch.rows])
        if len(read.rows) >= SEARCHED_ROWS:
            break
    top = read.part(0, SEARCHED_ROWS)
    start, stop, headings, *_ = _chosen(top, source, request)
    if start or (request.header_row or 1) > 1:
        source.left_behind.add("the rows above the header")
    if stop - start > 1 + (headings != list(map(text_of, top.rows[start]))):
        source.left_behind.add("a row of the header")
    # Programs add trailing empty headings that have nothing under them.
    used = [row for row in top.rows[stop:] if not is_comment(row)]
    if not source.schema:
        headings = headings[: max(filled_width(row[: len(headings)]) for row in [headings, *used])]
    names = [text_of(cell) for cell in top.rows[start]] if stop > start else headings
    descriptions = [
        x for x in top.rows[start + 1 : stop] if not is_units_row(x, names, request) and not is_sampling_row(x)
    ]
    captions = descriptions[0] if descriptions else top.rows[start - 1] if start else ()
    header = Header(headings, names, top.lines[start:stop], top.rows[:start], captions)
    return header, itertools.chain([read.part(stop)], batches)
