"""The layout of a table: its input columns with their units, and the sentences that describe them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...._base.units import Unit, as_gauge, as_typed, atmosphere_of, find_unit, parse_unit, says_absolute, unit_of
from ...._base.wording import amount
from ...atmosphere import local, local_pressure
from ..request import Key, Request
from ..source import Row, text_of
from . import vocabulary as known
from .air_headings import recognise_for
from .header_search import Header
from .headings import Heading, place_of, point_of, read_as
from .points import Columns, choose_points, choose_pressures
from .secondary_points import choose_air_points, choose_temperatures

_CAPTION = re.compile(r"[^\W\d][^=:]{,100}")  # such as 'Oil sump', but not the setting 'Operator:'


class Input(NamedTuple):
    position: int
    heading: Heading
    unit: Unit
    is_stated: bool
    """Whether --unit gave the unit."""
    is_chosen: bool
    """Whether --column gave the column."""


class Layout(NamedTuple):
    headings: list[str]
    points: dict[str, list[Input]]
    """By name. A point that is the only one has no name."""
    doubts: list[str]
    """Warnings of pairs that may come from different places, and of units that --unit overrides."""
    pressure: float | None = None
    """The pressure of the points that have no column for it, in Pa."""

    @property
    def inputs(self) -> list[Input]:
        return [column for pair in self.points.values() for column in pair]


def _target(name: str, point: str) -> str:
    return f"{name}_{point}" if point else name


def _pressure_unit(heading: Heading, unit: Unit, is_shared: bool, above: Sequence[Row]) -> Unit | str:
    """Returns the gauge or absolute unit that the heading means, or a text that says why this is uncertain."""
    marks = heading.marks | ({"gauge"} if unit.shift else {"absolute"} if says_absolute(heading.unit_text) else set())
    if {"gauge", "absolute"} <= marks:
        return "is marked as both gauge and absolute"
    if "vacuum" in marks and unit.scale > 0 and "absolute" not in marks:
        return "could be absolute, gauge or a vacuum"
    if "gauge" in marks or "absolute" in marks:
        return as_gauge(unit) if "gauge" in marks else unit
    if not is_shared and not known.PERHAPS_GAUGE.isdisjoint(heading.point):
        return "could be gauge or absolute"
    for text in (" ".join(map(text_of, row[:100]))[:1000].strip() for row in above):
        if (said := known.SAYS_GAUGE.search(text)) and (not said["unit"] or find_unit("p", said["unit"]) == unit):
            return f"could be gauge or absolute, since the file says {text!r:.80}"
    return unit


def _unit(heading: Heading, stated: str | None, is_shared: bool, above: Sequence[Row]) -> Unit | str:
    if stated is not None:
        unit = parse_unit(heading.name, stated)
        return as_gauge(unit) if "gauge" in heading.marks and not says_absolute(stated) else unit
    if "two units" in heading.marks:
        return "has two units"
    if heading.unit is None:
        return f"has the unknown unit {heading.unit_text!r}" if heading.unit_text else "has no unit"
    return _pressure_unit(heading, heading.unit, is_shared, above) if heading.name == "p" else heading.unit


def _stated_for(name: str, point: str, request: Request) -> Key | None:
    place = point_of(known.words_of(point))
    keys = [key for key in request.units if key[0] == name and point_of(known.words_of(key[1])) in (place, frozenset())]
    return max(keys, key=lambda key: key[1], default=None)


def _mismatch(header: Header, pair: Columns) -> Iterator[str]:
    """Warns of a pair whose places differ at all, since no list of words can tell which names mean one place."""
    texts = [repr(header.headings[i]) for i in pair]
    captions = {i: text for i, text in enumerate(map(text_of, header.captions)) if _CAPTION.fullmatch(text)}
    if pair.keys() <= captions.keys() and not any(x.words for x in pair.values()):
        texts = [f"{header.headings[i]!r} ({captions[i]})" for i in pair]
        pair = {i: read_as(x.name, captions[i]) for i, x in pair.items()}
    if len({(place_of(x.words), "internal" in x.marks) for x in pair.values()}) > 1:
        yield (
            f"{' and '.join(texts)} are taken as one state, but their headings do not name the same place; "
            "confirm or change both with --column NAME=HEADING"
        )


def _may_be_gauge(heading: Heading, unit: Unit) -> bool:
    """Whether a pressure that is not marked either way is named after a dial, as 'Manometer [psi]' is."""
    is_marked = unit.shift or "absolute" in heading.marks or says_absolute(heading.unit_text)
    return heading.name == "p" and not is_marked and not known.DIALS.isdisjoint(heading.point)


def _unused_pressures(layout: Layout, request: Request) -> Iterator[str]:
    """Warns of each pressure that was passed over for the standard atmosphere, since the air may be compressed."""
    used = {column.position for column in layout.inputs}
    for position, heading in recognise_for(layout.headings, request).items():
        if heading.name == "p" and heading.unit and position not in used:
            yield (
                f"the air is taken to be at the standard atmosphere, and {layout.headings[position]!r} is not used; "
                "settle this with --column p=HEADING, --p or --atmosphere"
            )


def lay_out(header: Header, request: Request) -> Layout:
    """Chooses the inputs and their units."""
    if request.is_air or request.pressure is not None:
        points = (choose_air_points if request.is_air else choose_temperatures)(header.headings, request)
        layout, pressure = _with_units(header, points, request), request.pressure
        if pressure is None and any(len(columns) < 3 for columns in points.values()):
            pressure = local_pressure()
            layout.doubts.extend(() if request.has_atmosphere else _unused_pressures(layout, request))
        return layout._replace(pressure=pressure)
    try:
        return _with_units(header, choose_points(header.headings, request), request)
    except ValueError as error:
        if request.is_coolant:
            raise ValueError(f"{error}. Or give one pressure for all its temperatures, as in --p 2bar") from None
        if not request.pressure_is_enough:
            raise
    return _with_units(header, choose_pressures(header.headings, request), request)


def _with_units(header: Header, chosen: dict[str, Columns], request: Request) -> Layout:
    layout = Layout(header.headings, {}, [])
    names = {x.name for pair in chosen.values() for x in pair.values()}
    idle = {(name, point) for name, point in request.units if point or name not in names}
    for point, pair in chosen.items():
        shown, is_shared = point if len(chosen) > 1 else "", len({x.point for x in pair.values()}) == 1
        for position, heading in pair.items():
            text, key = header.headings[position], _stated_for(heading.name, point, request)
            unit = _unit(heading, request.units[key] if key else None, is_shared, header.above)
            if isinstance(unit, str):
                example = heading.unit or unit_of(heading.name, "metric")
                option = f"--unit {_target(heading.name, shown)}={example.label or '1'}"
                gauge = f", or {as_gauge(example).label} for gauge" if heading.name == "p" and not example.shift else ""
                raise ValueError(f"the column {text!r} {unit}; give its unit, as in {option}{gauge}")
            if key and heading.contradicts(unit):
                layout.doubts.append(f"--unit overrides the unit of {text!r} with {unit.label or '1'}")
            if not key and _may_be_gauge(heading, unit):
                option = f"--unit {_target('p', shown)}="
                layout.doubts.append(
                    f"{text!r} is read as absolute, but such an instrument mostly shows gauge pressure; "
                    f"give {option}{as_typed(as_gauge(unit))} if so, or {option}{as_typed(unit)} if not"
                )
            column = Input(position, heading, local(unit), key is not None, (heading.name, point) in request.columns)
            layout.points.setdefault(shown, []).append(column)
            idle -= {key}
        placed = [
            x for x in layout.points[shown] if not (request.is_air and x.heading.name == "p")
        ]  # one barometer serves all
        if not all(x.is_chosen for x in placed):
            layout.doubts.extend(_mismatch(header, {x.position: x.heading for x in placed}))
    if idle:
        raise ValueError(
            f"--unit is given for {', '.join(sorted(_target(*key) for key in idle))}, which is not an input"
        )
    return layout


def _described(column: Input, text: str, target: str) -> str:
    name, unit = column.heading.name, column.unit
    said = f"{name} from {text!r} " + (f"in {unit.label}" if unit.label else "as a fraction")
    if name != "p":
        return said
    if unit.shift:
        return f"{said} (gauge, from {atmosphere_of(unit)})"
    if column.is_stated or says_absolute(column.heading.unit_text) or "absolute" in column.heading.marks:
        return f"{said} (absolute)"
    return f"{said} (absolute; for gauge add --unit {target}={as_typed(as_gauge(unit))})"


def account_of(layout: Layout) -> Iterator[str]:
    """A sentence for each point."""
    for point, pair in layout.points.items():
        parts = [_described(x, layout.headings[x.position], _target(x.heading.name, point)) for x in pair]
        if layout.pressure is not None and all(x.heading.name != "p" for x in pair):
            parts.append(f"p = {amount('p', layout.pressure)} in every row (--p gives another)")
        yield f"{point}: " * bool(point) + " and ".join(parts)
