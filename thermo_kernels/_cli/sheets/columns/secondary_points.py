"""Choosing the columns of humid air, and of a log whose pressure is a constant."""

from ..request import Request
from . import vocabulary as known
from .air_headings import read_as_air, recognise_for
from .headings import Heading, point_of
from .points import Columns, ambiguous, are_apart, candidates, given_columns, where


def choose_temperatures(headings: list[str], request: Request) -> dict[str, Columns]:
    """At a constant pressure, each temperature is a point of its own."""
    if given := given_columns(headings, request):
        if any(len(columns) > 1 for columns in given.values()):
            raise ValueError("with --p, a point has one column; name the points, as in --column T_in=HEADING")
        return given
    found = where(candidates(headings), lambda x: x.name == "T" and (x.unit or x.has_odd_unit or x.is_firm))
    found = where(found, lambda x: not x.is_aside)
    points = {"_".join(x.words): {i: x} for i, x in found.items()}
    if not points or len(points) < len(found):
        raise ValueError(f"choose the temperature among the headings {headings!r:.200} with --column T=HEADING")
    return points


def _is_reading(heading: Heading) -> bool:
    """For air, the room and the ambient are places like any other. A set point is still no reading."""
    is_possible = heading.unit or heading.has_odd_unit or (heading.symbol and not heading.unit_text)
    return bool(is_possible) and (known.ASIDE - known.AMBIENT).isdisjoint(heading.point)


def _by_place(readings: Columns) -> dict[str, Columns]:
    """The readings of each place that has a humidity. A lone temperature and a lone humidity are one point."""
    readings = where(readings, lambda x: x.unit or not any(y.unit and y.name == x.name for y in readings.values()))
    places = {x.point: "_".join(x.words) for x in readings.values() if x.name not in ("T", "h")}
    groups = {name: {i: x for i, x in readings.items() if x.point == place} for place, name in places.items()}
    if points := {name: group for name, group in groups.items() if len(group) > 1}:
        return points
    return {"": readings}


def _with_partner(chosen: Columns, readings: Columns) -> Columns:
    """One chosen column, with the dry bulb of its place. A chosen dry bulb gets the humidity of its place."""
    ((position, given),) = chosen.items()
    others = {i: x for i, x in readings.items() if i != position and (x.name == "T") != (given.name == "T")}
    return chosen | (where(others, lambda x: x.point == given.point) or others)


def _check_pair(headings: list[str], pair: Columns, is_chosen: bool) -> None:
    names = [x.name for x in pair.values()]
    if len(pair) > 2 and len(set(names)) == len(names) and "T" in names:
        options = " or ".join(f"--column {x.name}={headings[i]!r}" for i, x in pair.items() if x.name != "T")
        raise ValueError(f"several columns give the humidity, and they may disagree; choose one with {options}")
    if len(set(names)) != 2 or len(pair) != 2 or (not is_chosen and are_apart(*pair.values())):
        raise ambiguous(headings, pair)


def _pressure(headings: list[str], pressures: Columns, places: set[frozenset[str]]) -> Columns:
    """The point's own pressure, or else the barometer's. That of a duct or a filter is mostly a difference."""
    found = where(pressures, lambda x: x.point and x.point in places)
    found = found or where(pressures, lambda x: x.point <= known.AMBIENT)
    if len(found) > 1:
        raise ValueError(
            f"{' and '.join(repr(headings[i]) for i in found)} could each be the air's pressure; "
            "choose one with --column p=HEADING, or give a constant with --p"
        )
    if not found and (reduced := where(pressures, lambda x: x.point & known.SEA_LEVEL)):
        raise ValueError(
            f"{headings[min(reduced)]!r} is corrected to sea level, so it is not the air's pressure; "
            "give the site's altitude or pressure with --atmosphere, or use the column with --column p=HEADING"
        )
    return found


def choose_air_points(headings: list[str], request: Request) -> dict[str, Columns]:
    """Two inputs for each point, and its pressure if the file has one."""
    found = where(recognise_for(headings, request), _is_reading)
    readings, pressures = where(found, lambda x: x.name != "p"), where(found, lambda x: x.name == "p")
    if request.has_atmosphere:
        pressures = where(pressures, lambda x: known.SEA_LEVEL.isdisjoint(x.point))
    given = given_columns(headings, request, read_as_air)
    chosen = {point: pair for point, columns in given.items() if (pair := where(columns, lambda x: x.name != "p"))}
    points = {point: _with_partner(pair, readings) if len(pair) == 1 else pair for point, pair in chosen.items()}
    points = points or _by_place(readings)
    if stray := given.keys() - points.keys() - {""}:
        raise ValueError(f"--column gives a pressure for {min(stray)!r}, which is not a point")
    for point, pair in points.items():
        _check_pair(headings, pair, bool(chosen))
        own, shared = (where(given.get(name, {}), lambda x: x.name == "p") for name in (point, ""))
        if request.pressure is None:
            places = {point_of(known.words_of(point)), *(x.point for x in pair.values())}
            pair |= own or shared or _pressure(headings, pressures, places)
    return points
