"""Choosing the columns: the two inputs of each measuring point. What is ambiguous is an error that names its option."""

from collections.abc import Callable
from typing import NamedTuple

from ..options import input_pair
from . import vocabulary as known
from .headings import Heading, columns_named, point_of, read_as, recognise
from .request import Request

Columns = dict[int, Heading]
"""By position."""


class Choice(NamedTuple):
    points: dict[str, Columns]
    """By name, which may be empty."""
    unused: Columns


def _where(columns: Columns, test: Callable[[Heading], object]) -> Columns:
    return {i: heading for i, heading in columns.items() if test(heading)}


def _narrowed(columns: Columns, *tests: Callable[[Heading], object]) -> Columns:
    """Those that pass the first test that any passes, or else all."""
    return next(filter(None, (_where(columns, test) for test in tests)), columns)


def _candidates(headings: list[str]) -> Columns:
    found = recognise(headings)
    with_unit = {(x.name, x.point) for x in found.values() if x.unit and x.symbol}
    # Beside a y or a z, x is a coordinate.
    is_spatial = any(columns_named(headings, axis) for axis in "yz")

    def is_possible(x: Heading) -> bool:
        if x.unit or (x.name, x.point) in with_unit:
            return bool(x.unit) and not (x.symbol == "x" and is_spatial)
        return not x.unit_text or x.has_odd_unit

    possible = _where(found, is_possible)
    # An input with a unit that is not known gets a better message than one that is missing.
    return possible if len(possible) >= 2 else _where(found, lambda x: x.symbol != "x") | possible


def _ambiguous(headings: list[str], columns: Columns) -> ValueError:
    listed = ", ".join(f"{headings[i]!r} (#{i + 1})" for i in list(columns)[:12])
    few = {1: "only 1 column could be an input", 2: "the headings do not show that these are the inputs of one state"}
    problem = few.get(len(columns), f"{len(columns)} columns could be inputs")
    return ValueError(f"{problem} ({listed or 'none'}); choose two with --column NAME=HEADING for each")


def _groups(columns: Columns, request: Request) -> dict[frozenset[str], Columns]:
    """The columns of each point at which two quantities or more are known."""
    by_point: dict[frozenset[str], Columns] = {}
    for i, heading in columns.items():
        by_point.setdefault(heading.point, {})[i] = heading
    named = _where(columns, lambda x: x.is_firm)
    groups = {}
    for point, group in by_point.items():
        for members in (_where(group, lambda x: x.is_firm), _where(group, lambda x: x.symbol != "x"), group):
            if len({x.name for x in members.values()}) >= 2:
                groups[point] = members
                break
    stated = {name for name, _ in request.units}
    in_question = {point: x for point, x in groups.items() if known.ASIDE.isdisjoint(point)}
    # With no unit at all, a pair such as T_flag and p_flag counts only if nothing else does.
    usable = {
        point: x for point, x in in_question.items() if _where(x, lambda y: y.unit or y.is_firm or y.name in stated)
    }
    if usable or len(_where(named, lambda x: not x.is_aside)) >= 2:
        in_question = usable
    if len(in_question) == 1:  # a column that only its unit shows to be a T does not outrank one that is called so
        alone = {x.name for x in named.values() if x.point not in groups}
        if any(not x.symbol and x.name in alone for group in in_question.values() for x in group.values()):
            return {}
    return in_question if in_question or _where(columns, lambda x: (x.is_firm or x.unit) and not x.is_aside) else groups


def _are_apart(one: Heading, other: Heading) -> bool:
    """Whether two headings name different places, and not just one place in different words."""
    ours, theirs = one.point - other.point, other.point - one.point
    if "d" in ours | theirs:  # on its own, p_d may be a differential pressure
        return True
    if not one.point or not other.point:
        return False
    return one.is_aside != other.is_aside or any(ours & pair and theirs & pair for pair in known.OPPOSITES)


def _lone_pair(headings: list[str], columns: Columns) -> Columns:
    """With no shared name to go by: the only column of each quantity, or the one that is plainly called so."""
    firm = {x.name for x in columns.values() if x.is_firm}
    less_firm = {x.name for x in columns.values() if x.has_odd_unit or (x.symbol == "x" and x.unit)}
    names = firm if len(firm) >= 2 else firm | less_firm
    pair: Columns = {}
    for name in names:
        rivals = {i: x for i, x in columns.items() if x.name == name}
        best = _narrowed(rivals, lambda x: not x.point and x.symbol, lambda x: x.unit or x.unit_text or x.is_firm)
        pair |= rivals if all(x.is_aside for x in best.values()) else best
    if len(names) != 2 or len(pair) != 2 or _are_apart(*pair.values()):
        raise _ambiguous(headings, dict(sorted(pair.items())) if len(names) >= 2 else columns)
    return dict(sorted(pair.items()))


def _by_headings(headings: list[str], columns: Columns, request: Request) -> dict[str, Columns]:
    if len({x.name for x in columns.values() if x.is_firm and not x.is_aside}) >= 2:
        columns = _where(columns, lambda x: x.symbol != "x" or x.point)  # a plain x says too little to compete
    groups = _groups(columns, request)
    if frozenset() in groups:
        groups = {frozenset(): groups[frozenset()]}
    if not groups:
        return {"": _lone_pair(headings, columns)}
    if len(groups) == 1:
        ((point, group),) = groups.items()
        names = {x.name for x in group.values()}
        others = {i: x for i, x in columns.items() if x.is_firm and x.unit and i not in group and not x.is_aside}
        if point:  # a plain T has as good a claim on the pressure
            rivals = _where(others, lambda x: not x.point and x.name in names)
        else:
            rivals = _where(others, lambda x: x.name in ("T", "p") and x.name not in names)
        group |= rivals
    for group in groups.values():
        if len(group) != 2:
            raise _ambiguous(headings, dict(sorted(group.items())))
    return {"_".join(next(iter(group.values())).words): group for group in groups.values()}


def _by_request(headings: list[str], columns: Columns, request: Request) -> dict[str, Columns]:
    points: dict[str, Columns] = {}
    for (name, point), text in request.columns.items():
        if len(positions := columns_named(headings, text)) != 1:
            hint = f"; give its number, as in --column '{name}=#{positions[0] + 1}'" if positions else ""
            raise ValueError(f"--column {name}={text} matches {len(positions)} of the headings {headings!r:.200}{hint}")
        if positions[0] in points.setdefault(point, {}):
            raise ValueError(f"--column gives {headings[positions[0]]!r} for two inputs")
        points[point][positions[0]] = read_as(name, headings[positions[0]])
    for point, pair in points.items():
        if len(pair) == 1:
            pair |= _partners(pair, point, columns)
        if len(pair) != 2:
            raise _ambiguous(headings, pair)
    return points


def _partners(chosen: Columns, point: str, columns: Columns) -> Columns:
    ((position, given),) = chosen.items()
    places = (given.point, point_of(known.words_of(point)) or given.point)
    others = {i: x for i, x in columns.items() if i != position and x.name != given.name}
    named = {x.name for x in others.values() if x.is_firm}
    others = _where(others, lambda x: x.point in places or x.is_firm or x.symbol == "x" or (x.unit and x.name in named))
    return _narrowed(
        others,
        lambda x: x.point in places and x.is_firm,
        lambda x: x.point in places and x.symbol != "x",
        lambda x: not x.point and x.is_firm,
        lambda x: x.symbol != "x",
    )


def choose_points(headings: list[str], request: Request) -> Choice:
    columns = _candidates(headings)
    points = (_by_request if request.columns else _by_headings)(headings, columns, request)
    for pair in points.values():
        input_pair(tuple(x.name for x in pair.values()))
    used = {i for pair in points.values() for i in pair}
    return Choice(points, {i: x for i, x in columns.items() if i not in used and (x.unit or x.is_firm)})
