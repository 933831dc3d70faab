"""Values as typed on the command line: 80C, 1,2,5bar and -40:100:10C."""

import math
import re
from collections.abc import Collection, Sequence

import numpy as np

from .._base.units import Unit, parse_unit
from .._runtime.arrays import Array
from .output_units import property_name

MAX_ROWS = 1_000_000
_VALUE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*((?:[^\d\s.].*)?)")


def check_size(rows: float) -> None:
    if rows > MAX_ROWS:
        raise ValueError(
            f"that is {rows:.3g} rows, and the limit is {MAX_ROWS:,}; use a coarser grid, or `props` in Python"
        )


def _number_and_unit(name: str, text: str) -> tuple[float, Unit | None]:
    match = _VALUE.fullmatch(text.replace("\u2212", "-"))
    if not match or not math.isfinite(float(match[1])):
        raise ValueError(f"{name}: {text!r} is not a number with an optional unit, such as 300, 80C or 10bar")
    return float(match[1]), parse_unit(name, match[2].strip()) if match[2] else None


def _steps(name: str, numbers: list[float]) -> Array:
    if len(numbers) != 3 or numbers[2] == 0 or (numbers[1] - numbers[0]) / numbers[2] < 0:
        raise ValueError(
            f"{name}: a range is START:STOP:STEP with a step that leads from start to stop, as in -40:100:10C"
        )
    start, stop, step = numbers
    check_size((stop - start) / step + 1)
    return start + step * np.arange(math.floor((stop - start) / step + 1e-9) + 1)


def parse_values(name: str, text: str) -> Array:
    """In SI. A range includes its end, and a unit also applies to the bare numbers before it."""
    if re.search(r"\d,0\d", text):
        raise ValueError(
            f"{name}: {text!r} is neither one number nor a list; a comma separates values, so leave it out"
        )
    unit, parts = Unit(""), []
    for item in reversed(text.split(",")):
        numbers, units = zip(*(_number_and_unit(name, piece) for piece in item.split(":")), strict=True)
        if len(given := {x for x in units if x}) > 1:
            raise ValueError(f"{name}: give one unit for the whole range {item!r}")
        unit = given.pop() if given else unit
        parts.append(unit.to_SI(_steps(name, list(numbers)) if len(numbers) > 1 else np.array(numbers)))
        check_size(sum(map(len, parts)))
    return np.concatenate(parts[::-1])


def parse_value(name: str, text: str) -> float:
    if "," in text or ":" in text:
        raise ValueError(f"{name}: give one value with a decimal point, not {text!r}")
    return float(parse_values(name, text)[0])


def parse_ends(name: str, text: str) -> list[float | None]:
    """LOW:HIGH in SI, with None for an end left out."""
    ends = [end.strip() for end in re.split("[:,]", text)]
    if len(ends) != 2 or not any(ends):
        raise ValueError(f"{name}: give LOW:HIGH, as in 1:50bar, or leave one end out; not {text!r}")
    values = iter(parse_values(name, ", ".join(filter(None, ends))).tolist())
    return [next(values) if end else None for end in ends]


def known_name(name: str, names: Collection[str], role: str) -> str:
    """Letter case does not matter."""
    for known in names:
        if known.casefold() == name.strip().casefold():
            return known
    raise ValueError(f"unknown {role} {name!r}; choose from {', '.join(names)}")


def property_names(text: str) -> list[str]:
    """From a list such as 'h,cp,drho/dp|h'."""
    return list(dict.fromkeys(map(property_name, text.split(","))))


def assignments(words: Sequence[str], names: Collection[str]) -> dict[str, str]:
    """NAME=TEXT words, by name."""
    found = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not equals:
            raise ValueError(f"expected NAME=VALUE with NAME one of {', '.join(names)}; got {word!r}")
        if (name := known_name(name, names, "input")) in found:
            raise ValueError(f"{name} is given twice")
        found[name] = text
    return found
