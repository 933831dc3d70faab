"""Choosing the columns: the two inputs of each measuring point. What is ambiguous is an error that names its option."""

from collections.abc import Callable

from ...._api.messages import SIDES
from ...options import input_pair
from ..request import Request
from . import vocabulary as known
from .headings import Heading, columns_named, from_saturation, point_of, read_as, recognise

Columns = dict[int, Heading]
"""Headings by their position in the row."""


def where(columns: Columns, test: Callable[[Heading], object]) -> Columns:
    return {i: heading for i, heading in columns.items() if test(heading)}


def _names(columns: Columns) -> set[str]:
    return {heading.name for heading in columns.values()}


def _narrowed(columns: Columns, *tests: Callable[[Heading], object]) -> Columns:
    """Tries the tests in order, and returns the first selection that is not empty, or else all the columns."""
    return next(filter(None, (where(columns, test) for test in tests)), columns)


def candidates(headings: list[str]) -> Columns:
    found = recognise(headings)
    with_unit = {(x.name, x.point) for x in found.values() if x.unit and x.symbol}
    # Beside a y or a z, x is a coordinate.
    is_spatial = any(columns_named(headings, axis) for axis in "yz")

    def is_possible(x: Heading) -> bool:
        if x.unit or (x.name, x.point) in with_unit:
            return bool(x.unit) and not (x.symbol == "x" and is_spatial)
        return not x.unit_text or x.has_odd_unit

    possible = where(found, is_possible)
    # An input with a unit that is not known gets a better message than one that is missing.
    return possible if len(possible) >= 2 else where(found, lambda x: x.symbol != "x") | possible


def ambiguous(headings: list[str], columns: Columns) -> ValueError:
    listed = ", ".join(f"{headings[i]!r} (#{i + 1})" for i in sorted(columns)[:12])
    few = {1: "only 1 column could be an input", 2: "the headings do not show that these are the inputs of one state"}
    problem = few.get(len(columns), f"{len(columns)} columns could be inputs")
    return ValueError(f"{problem} ({listed or 'none'}); choose two with --column NAME=HEADING for each")


def _groups(columns: Columns, request: Request) -> dict[frozenset[str], Columns]:
    """The columns of each point at which two quantities or more are known."""
    groups = {}
    for point in dict.fromkeys(x.point for x in columns.values()):
        group = {i: x for i, x in columns.items() if x.point == point}
        choices = (where(group, lambda x: x.is_firm), where(group, lambda x: x.symbol != "x"), group)
        if members := next((x for x in choices if len(_names(x)) >= 2), None):
            groups[point] = members
    stated = {name for name, _ in request.units}
    serious = where(columns, lambda x: not x.is_aside and (x.unit or x.is_firm)).keys()
    usable = {
        point: group
        for point, group in groups.items()
        if known.ASIDE.isdisjoint(point) and (serious & group.keys() or stated & _names(group))
    }
    # A column that only its unit shows to be a T does not outrank one that is called so.
    alone = _names(where(columns, lambda x: x.is_firm and x.point not in groups))
    if len(usable) == 1 and any(not x.symbol and x.name in alone for group in usable.values() for x in group.values()):
        return {}
    return usable if usable or serious else groups  # T_amb and p_amb count only if nothing else does


def are_apart(one: Heading, other: Heading) -> bool:
    """Whether two headings surely name different places. On its own, p_d may be a differential pressure."""
    ours, theirs = one.point - other.point, other.point - one.point
    are_opposite = any(ours & pair and theirs & pair for pair in known.OPPOSITES)
    return are_opposite or "d" in ours | theirs or bool(one.point and other.point and one.is_aside != other.is_aside)


def _lone_pair(headings: list[str], columns: Columns) -> Columns:
    """Pairs columns that share no point: for each quantity, its only column or the one with a plain name."""
    names = _names(where(columns, lambda x: x.is_firm))
    if len(names) < 2:
        names |= _names(where(columns, lambda x: x.has_odd_unit or (x.symbol == "x" and x.unit)))
    pair: Columns = {}
    for name in names:
        rivals = {i: x for i, x in columns.items() if x.name == name}
        best = _narrowed(rivals, lambda x: not x.point and x.symbol, lambda x: x.unit or x.unit_text or x.is_firm)
        pair |= rivals if all(x.is_aside for x in best.values()) else best
    if len(names) != 2 or len(pair) != 2 or are_apart(*pair.values()):
        raise ambiguous(headings, pair if len(names) >= 2 else columns)
    return dict(sorted(pair.items()))


def _by_headings(headings: list[str], columns: Columns, request: Request) -> dict[str, Columns]:
    if len({x.name for x in columns.values() if x.is_firm and not x.is_aside}) >= 2:
        columns = where(columns, lambda x: x.symbol != "x" or x.point)  # a plain x says too little to compete
    groups = _groups(columns, request)
    if frozenset() in groups:
        groups = {frozenset(): groups[frozenset()]}
    if not groups:
        return {"": _lone_pair(headings, columns)}
    if len(groups) == 1:  # a plain T has as good a claim on the pressure, and so has a quantity that the pair lacks
        ((point, group),) = groups.items()
        others, names = where(columns, lambda x: x.is_firm and x.unit and not x.is_aside), _names(group)
        group |= where(others, lambda x: not x.point and x.name in names if point else x.name in {"T", "p"} - names)
    return {"_".join(next(iter(group.values())).words): group for group in groups.values()}


def given_columns(
    headings: list[str], request: Request, read: Callable[[str, str], Heading] = read_as
) -> dict[str, Columns]:
    points: dict[str, Columns] = {}
    for (name, point), text in request.columns.items():
        if len(positions := columns_named(headings, text)) != 1:
            hint = f"; give its number, as in --column '{name}=#{positions[0] + 1}'" if positions else ""
            raise ValueError(f"--column {name}={text} matches {len(positions)} of the headings {headings!r:.200}{hint}")
        if positions[0] in points.setdefault(point, {}):
            raise ValueError(f"--column gives {headings[positions[0]]!r} for two inputs")
        points[point][positions[0]] = read(name, headings[positions[0]])
    return points


def _partners(chosen: Columns, point: str, columns: Columns) -> Columns:
    ((position, given),) = chosen.items()
    places = (given.point, point_of(known.words_of(point)) or given.point)
    others = {i: x for i, x in columns.items() if i != position and x.name != given.name}
    others = where(others, lambda x: x.name == "p") if given.name in SIDES else others
    named = {x.name for x in others.values() if x.is_firm}
    others = where(others, lambda x: x.point in places or x.is_firm or x.symbol == "x" or (x.unit and x.name in named))
    return _narrowed(
        others,
        lambda x: x.point in places and x.is_firm,
        lambda x: x.point in places and x.symbol != "x",
        lambda x: not x.point and x.is_firm,
        lambda x: x.symbol != "x",
    )


def _with_superheats(headings: list[str], columns: Columns, request: Request) -> dict[str, Columns]:
    """In a file with no other input than pressures, pairs each superheat or subcooling with its pressure."""
    readings = where(columns, lambda x: not x.is_aside and x.symbol != "x")
    if _names(readings) != {"p"} or request.pressure_is_enough:
        return {}
    points: dict[str, Columns] = {}
    for position, heading in (distances := from_saturation(headings)).items():
        pressures = {i: x for i, x in readings.items() if x.point == heading.point}
        pair = {position: heading} | (pressures or readings)
        name = "_".join(heading.words)
        if len(pair) != 2 or name in points or are_apart(*pair.values()) or (len(distances) > 1 and not pressures):
            raise ambiguous(headings, readings | distances)
        points[name] = dict(sorted(pair.items()))
    return points


def choose_points(headings: list[str], request: Request) -> dict[str, Columns]:
    """Returns the two input columns of each point, by the point's name, which may be empty."""
    columns = candidates(headings)
    points = given_columns(headings, request) or _with_superheats(headings, columns, request)
    points = points or _by_headings(headings, columns, request)
    for point, pair in points.items():
        pair |= _partners(pair, point, columns) if len(pair) == 1 else {}
        if len(pair) != 2:
            raise ambiguous(headings, pair)
        input_pair(tuple(x.name for x in pair.values()))
    return points


def choose_pressures(headings: list[str], request: Request) -> dict[str, Columns]:
    """Each pressure as a point of its own, for the properties that need nothing else."""
    if given := given_columns(headings, request):
        return given
    pressures = where(recognise(headings), lambda x: x.name == "p" and (x.unit or x.has_odd_unit or not x.unit_text))
    pressures = _narrowed(pressures, lambda x: not x.is_aside)
    points = {"_".join(x.words): {i: x} for i, x in pressures.items()}
    if not points or len(points) < len(pressures):
        raise ValueError(f"choose the pressure among the headings {headings!r:.200} with --column p=HEADING")
    return points
