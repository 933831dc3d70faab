"""What a heading says in a log of humid air."""

import functools

from ...._base.units import find_unit
from ..request import Request
from ..source import Row, text_of
from . import vocabulary as known
from .headings import Heading, could_be_headings, read_as, recognise


def read_as_air(name: str, text: str) -> Heading:
    """Reads a heading, given that its column holds `name`. A humidity has no default unit, since 1 may be 1 %."""
    heading = read_as(name, text)
    if name in ("RH", "W") and not heading.unit_text:
        percent = "%" * ("%" in text)  # as in RH%, where nothing sets the unit apart
        heading = heading._replace(unit=find_unit(name, percent) if percent else None, unit_text=percent)
    is_bulb = "bulb" in text.casefold()  # otherwise dry and wet name a place, such as a coil
    ignored = known.AIR_WORDS | ({"dry", "wet"} if is_bulb else set())
    words = tuple(word for word in heading.words if word.casefold() not in ignored)
    return heading._replace(words=words, symbol=heading.symbol or name * (words != heading.words))


@functools.lru_cache(maxsize=1 << 12)
def _recognise(text: str) -> Heading | None:
    words = {word.casefold() for word in known.words_of(text)}
    if not known.NOT_OF_AIR.isdisjoint(words):
        return None
    names = {known.AIR_NAMES[word] for word in words & known.AIR_NAMES.keys()}
    if "bulb" in words:
        names |= {name for word, name in (("dry", "T"), ("wet", "T_wb")) if word in words}
    if words & {"w", "x"} and "/" in text and read_as_air("W", text).unit:
        names.add("W")
    if names & {"RH", "W"}:  # a humidity is relative or a ratio, and mostly only its unit says which
        readings = [read_as_air(name, text) for name in (("W", "RH") if "W" in names else ("RH", "W"))]
        if "ratio" in words:
            readings = [read_as_air("W", text)]
        heading = next((x for x in readings if x.unit), readings[0])
        return heading if heading.unit or not heading.unit_text else None
    if len(names) == 1:
        heading = read_as_air(names.pop(), text)
        return heading if heading.unit or not heading.unit_text else None
    plain = recognise([text]).get(0)
    return read_as_air(plain.name, text) if plain and plain.name in ("T", "p", "h") and not names else None


def recognise_for(row: Row, request: Request) -> dict[int, Heading]:
    """By position, the headings that could be inputs, be it of a fluid or of humid air."""
    if not request.is_air:
        return recognise(row)
    return {i: heading for i, text in could_be_headings(row) if (heading := _recognise(text_of(text)))}
