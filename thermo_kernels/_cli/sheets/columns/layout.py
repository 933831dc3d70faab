"""The layout of a table: its input columns with their units, and the sentences that describe them."""

from collections.abc import Sequence
from typing import NamedTuple

from ...._base.units import Unit, as_gauge, find_unit, parse_unit, says_absolute, unit_of
from ..request import Key, Request
from ..source import Row, text_of
from . import vocabulary as known
from .headings import Heading, point_of
from .points import Columns, choose_points, choose_pressures


class Input(NamedTuple):
    position: int
    heading: Heading
    unit: Unit
    is_stated: bool
    """Whether --unit gave the unit."""


class Layout(NamedTuple):
    headings: list[str]
    points: dict[str, list[Input]]
    doubts: list[str]
    """A warning for each pair of columns that may come from different places."""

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


def _doubts(headings: list[str], points: dict[str, Columns], request: Request) -> list[str]:
    """Warns of each pair whose places differ at all, since no list of words can tell which names mean one place."""
    doubts = []
    for point, pair in points.items():
        places = {(x.point, "internal" in x.marks, *filter(str.isdigit, x.words)) for x in pair.values()}
        if len(places) > 1 and not all((x.name, point) in request.columns for x in pair.values()):
            texts = " and ".join(repr(headings[i]) for i in pair)
            doubts.append(
                f"{texts} are taken as one state, but their headings do not name the same place; "
                "confirm or change both with --column NAME=HEADING"
            )
    return doubts


def lay_out(headings: list[str], request: Request, above: Sequence[Row] = ()) -> Layout:
    """Chooses the inputs and their units. The rows `above` the header may say that the pressures are gauge."""
    try:
        return _with_units(headings, choose_points(headings, request), request, above)
    except ValueError:
        if not request.pressure_is_enough:
            raise
    return _with_units(headings, choose_pressures(headings, request), request, above)


def _with_units(headings: list[str], chosen: dict[str, Columns], request: Request, above: Sequence[Row]) -> Layout:
    points: dict[str, list[Input]] = {point: [] for point in chosen}
    names = {x.name for pair in chosen.values() for x in pair.values()}
    idle = {(name, point) for name, point in request.units if point or name not in names}
    for point, pair in chosen.items():
        for position, heading in pair.items():
            key = _stated_for(heading.name, point, request)
            is_shared = len({x.point for x in pair.values()}) == 1
            unit = _unit(heading, request.units[key] if key else None, is_shared, above)
            if isinstance(unit, str):
                example = heading.unit or unit_of(heading.name, "metric")
                target = _target(heading.name, point * (len(points) > 1))
                gauge = f", or {as_gauge(example).label} for gauge" if heading.name == "p" and not example.shift else ""
                raise ValueError(
                    f"the column {headings[position]!r} {unit}; give its unit, as in --unit {target}="
                    f"{example.label or '1'}{gauge}"
                )
            points[point].append(Input(position, heading, unit, key is not None))
            idle -= {key}
    if idle:
        raise ValueError(
            f"--unit is given for {', '.join(sorted(_target(*key) for key in idle))}, which is not an input"
        )
    return Layout(headings, points, _doubts(headings, chosen, request))


def _described(column: Input, text: str, target: str) -> str:
    name, unit = column.heading.name, column.unit
    said = f"{name} from {text!r} " + (f"in {unit.label}" if unit.label else "as a fraction")
    if name != "p":
        return said
    if unit.shift:
        return f"{said} (gauge, from 101325 Pa)"
    if column.is_stated or says_absolute(column.heading.unit_text) or "absolute" in column.heading.marks:
        return f"{said} (absolute)"
    return f"{said} (absolute; for gauge add --unit {target}={as_gauge(unit).label})"


def account_of(layout: Layout) -> list[str]:
    """A sentence for each point."""
    sentences = []
    for point, pair in layout.points.items():
        shown = point * (len(layout.points) > 1)
        parts = [_described(x, layout.headings[x.position], _target(x.heading.name, shown)) for x in pair]
        sentences.append(f"{shown}: " * bool(shown) + " and ".join(parts))
    return sentences
