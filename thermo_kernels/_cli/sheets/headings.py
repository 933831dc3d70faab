"""Finding the header, and in it the two input columns and their units."""

import itertools
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._base.units import Unit, find_unit, parse_unit, unit_of
from ..options import input_pair
from .source import Row, is_blank

_WORDS = {
    "T": "t temp temperature",
    "p": "p pres press pressure",
    "v": "v volume",
    "rho": "rho density \u03c1",
    "h": "h enthalpy",
    "s": "s entropy",
    "u": "u energy",
    "Q": "q quality",
}
_NAMES = {word: name for name, words in _WORDS.items() for word in words.split()}
_FILLERS = {"specific", "internal", "abs", "absolute", "gauge", "vapour", "vapor", "in"}
_NOT_A_STATE = {"delta", "diff", "difference", "drop", "rise", "d", "\u03b4"}
_SEARCHED_ROWS = 100


class Input(NamedTuple):
    name: str
    position: int
    unit: Unit | None
    unit_text: str = ""
    """What stands where a unit would, if it is not one."""


def _clean(cell: Any) -> str:
    return " ".join(
        unicodedata.normalize("NFKC", "" if cell is None else str(cell).replace("º", "°")).casefold().split()
    )


def _unit_in(heading: str, name: str) -> tuple[str, Unit | None]:
    """The heading without its unit, and the unit: the longest ending that is one."""
    for separator in re.finditer(r"[\s_/,:\[({-]+|(?=°)", heading):
        ending = heading[separator.end() :]
        unit = find_unit(name, ending) if re.search(r"[\w%]", ending) else None
        if unit and separator.start():
            gauge = "gauge" in heading[: separator.start()] and name == "p" and not unit.shift
            return heading[: separator.start()], parse_unit(
                name, unit.label.replace("psia", "psi") + "g"
            ) if gauge else unit
    return heading, None


def _recognise(position: int, cell: Any) -> Input | None:
    """A property's name with one of its units, or its name alone, perhaps with something that is no unit of it."""
    heading = _clean(cell)
    for name in _WORDS:
        label, unit = _unit_in(heading, name)
        words = re.findall(r"[^\W\d_]+", label)
        if unit and name in map(_NAMES.get, words) and _NOT_A_STATE.isdisjoint(words):
            return Input(name, position, unit)
    label, bracketed = re.fullmatch(r"([^\[(]*)[\[(]?(.*?)[\])]?", heading).groups()  # type: ignore[union-attr]
    words = [word for word in re.findall(r"[^\W\d_]+", label) if word not in _FILLERS]
    if len(words) != 1 or words[0] not in _NAMES:
        return None
    if _NAMES[words[0]] == "Q" and not bracketed.strip("- "):
        return Input("Q", position, unit_of("Q"))
    return Input(_NAMES[words[0]], position, None, bracketed)


def _named(row: Row, text: str) -> list[int]:
    """The columns with this heading, with or without its unit."""
    whole = [i for i, cell in enumerate(row) if _clean(cell) == _clean(text)]
    return whole or [i for i, cell in enumerate(row) if re.split(r" ?[\[(]", _clean(cell))[0] == _clean(text)]


def header_score(row: Row, chosen: dict[str, str]) -> int:
    found = {i for text in chosen.values() for i in _named(row, text)}
    return len(
        found | {i for i, cell in enumerate(row) if isinstance(cell, str) and len(cell) < 100 and _recognise(i, cell)}
    )


def _is_units_row(row: Row) -> bool:
    texts = [str(cell) for cell in row if not is_blank(cell)]
    has_unit = any(find_unit(name, text) for text in texts if re.search(r"[a-zA-Z%]", text) for name in _WORDS)
    return has_unit and not any(re.fullmatch(r"[-+\d.,eE\s]*\d\s*", text) for text in texts)


def find_header(rows: Iterator[tuple[int, Row]], chosen: dict[str, str]) -> tuple[list[str], Iterator[tuple[int, Row]]]:
    """The headings, with any row of units folded into them, and the rows below that are not blank."""
    filled = (item for item in rows if not all(map(is_blank, item[1])))
    top = list(itertools.islice(filled, _SEARCHED_ROWS))
    start = next((i for i, (_, row) in enumerate(top) if header_score(row, chosen) >= 2), None)
    if start is None:
        seen = f"the first row is {list(top[0][1])!r:.120}" if top else "the file is empty"
        raise ValueError(
            f"no row names two inputs such as 'T [degC]' and 'p [bar]' ({seen}); name them with --column T=HEADING"
        )
    headings, below = ["" if cell is None else str(cell).strip() for cell in top[start][1]], top[start + 1 :]
    if below and _is_units_row(below[0][1]):
        units = [
            "" if cell is None else re.sub(r"^[\[(](.*)[\])]$", r"\1", str(cell).strip()) for cell in below.pop(0)[1]
        ]
        headings = [
            f"{heading} [{unit}]" if unit else heading
            for heading, unit in itertools.zip_longest(headings, units, fillvalue="")
        ]
    # Programs leave out trailing empty headings, or add some that have nothing under them.
    while (
        headings
        and not headings[-1]
        and all(len(row) < len(headings) or is_blank(row[len(headings) - 1]) for _, row in below)
    ):
        headings.pop()
    return headings, itertools.chain(below, filled)


def choose_inputs(headings: list[str], chosen: dict[str, str], units: dict[str, str]) -> list[tuple[str, int, Unit]]:
    """The name, position and unit of the two inputs. Whatever is ambiguous is an error that names the option for it."""
    inputs = []
    for name, text in chosen.items():
        if len(positions := _named(headings, text)) != 1:
            raise ValueError(f"--column {name}={text} matches {len(positions)} of the headings {headings!r:.200}")
        inputs.append(
            Input(name, positions[0], _unit_in(_clean(headings[positions[0]]), name)[1] or find_unit(name, ""))
        )
    if len(inputs) < 2:
        taken = {column.position for column in inputs}
        found = [
            x
            for i, cell in enumerate(headings)
            if i not in taken and (x := _recognise(i, cell)) and x.name not in chosen
        ]
        likely = [column for column in found if not column.unit_text]  # so that 't [s]' is not taken for a temperature
        inputs += likely if len(inputs + likely) >= 2 else found
    if len(inputs) != 2:
        listed = ", ".join(repr(headings[column.position]) for column in inputs)
        raise ValueError(
            f"{len(inputs)} columns could be inputs ({listed}); choose two with --column NAME=HEADING for each"
        )
    input_pair(tuple(column.name for column in inputs))
    if unused := units.keys() - {column.name for column in inputs}:
        raise ValueError(f"--unit is given for {', '.join(sorted(unused))}, which is not an input")
    result = []
    for name, position, unit, unit_text in inputs:
        stated = parse_unit(name, units[name]) if name in units else unit
        named = {find_unit(name, text) for text in re.findall(r"[\[(]([^\[\]()]+)[\])]", headings[position])} - {None}
        if len(named) > 1 and name not in units:
            raise ValueError(f"the column {headings[position]!r} has two units; choose one with --unit {name}=UNIT")
        if stated is None:
            example = unit_of(name, "metric").label
            problem = f"the unknown unit {unit_text!r}" if unit_text else "no unit"
            raise ValueError(f"the column {headings[position]!r} has {problem}; give it, as in --unit {name}={example}")
        result.append((name, position, stated))
    return result
