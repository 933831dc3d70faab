"""Values as typed on the command line: 80C, 1,2,5bar and -40:100:10C."""

import contextlib
import math
import re
from collections.abc import Collection, Sequence

import numpy as np

from .._base.units import Unit, kind_of, parse_unit
from .._base.units import unit_of as si_unit
from .._base.wording import command_line
from .._runtime.arrays import Array
from .ambiguities import warn_of_bare_numbers, warn_of_comma, with_decimal_points
from .atmosphere import local
from .output_units import OutputUnits, property_name

MAX_ROWS = 1_000_000
_HUMIDITY_UNITS = {"RH": "%", "W": "g/kg"}  # what a bare number above 1 most likely means
_VALUE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*((?:[^\d\s.].*)?)")


def check_size(rows: float) -> None:
    if rows > MAX_ROWS:
        raise ValueError(
            f"that is {rows:.3g} rows, and the limit is {MAX_ROWS:,}; use a coarser grid, or a file and `eval`"
        )


def _number_and_unit(name: str, text: str) -> tuple[float, Unit | None]:
    match = _VALUE.fullmatch(text.replace("\u2212", "-"))
    if not match or not math.isfinite(float(match[1])):
        raise ValueError(f"{name}: {text!r} is not a number with an optional unit, such as 300, 80C or 10bar")
    return float(match[1]), local(parse_unit(name, match[2].strip())) if match[2] else None


def _steps(name: str, numbers: list[float]) -> Array:
    if len(numbers) != 3 or numbers[2] == 0 or (numbers[1] - numbers[0]) / numbers[2] < 0:
        raise ValueError(
            f"{name}: a range is START:STOP:STEP with a step that leads from start to stop, as in -40:100:10C"
        )
    start, stop, step = numbers
    check_size((stop - start) / step + 1)
    return start + step * np.arange(math.floor((stop - start) / step + 1e-9) + 1)


def _values_and_bare_numbers(name: str, text: str) -> tuple[Array, list[float]]:
    """All the values in SI, and those of them to which no unit applies."""
    if re.search(r"\d,0\d", text):
        raise ValueError(
            f"{name}: {text!r} is neither one number nor a list; a comma separates values, so leave it out"
        )
    unit, parts = None, []
    bare: list[float] = []
    for item in reversed(text.split(",")):
        numbers, units = zip(*(_number_and_unit(name, piece) for piece in item.split(":")), strict=True)
        if len(given := {x for x in units if x}) > 1:
            raise ValueError(f"{name}: give one unit for the whole range {item!r}")
        unit = given.pop() if given else unit
        values = _steps(name, list(numbers)) if len(numbers) > 1 else np.array(numbers)
        parts.append(unit.to_SI(values) if unit else values + 0.0)  # which turns -0 into 0
        bare += [] if unit else numbers[:2]
        check_size(sum(map(len, parts)))
    return np.concatenate(parts[::-1]), bare


def parse_values(name: str, text: str) -> Array:
    """In SI. A range includes its end, and a unit also applies to the bare numbers before it."""
    return _values_and_bare_numbers(name, text)[0]


def typed_unit(name: str, text: str) -> Unit:
    """The unit of the last value in the text, which is SI if it has none."""
    units = [_number_and_unit(name, piece)[1] for piece in text.split(",")[-1].split(":")]
    return next(filter(None, units), si_unit(name))


def _note_unit(name: str, text: str, has_bare_numbers: bool) -> None:
    """Messages then give this kind of quantity in the unit that was typed."""
    if caller := command_line():
        caller.typed[kind_of(name)] = None if has_bare_numbers else typed_unit(name, text)


def _as_decimal(name: str, text: str) -> str | None:
    """The text with points for its decimal commas, if it may have any and is valid when read so."""
    if respelled := with_decimal_points(text):
        with contextlib.suppress(ValueError):
            parse_values(name, respelled)
            return respelled
    return None


def read_values(name: str, text: str, unit_of: OutputUnits) -> Array:
    """Parse what the user typed, and warn if it may have been meant otherwise. `unit_of` gives the output's units."""
    as_decimal = _as_decimal(name, text)
    try:
        values, bare = _values_and_bare_numbers(name, text)
    except ValueError as error:
        if as_decimal:
            raise ValueError(f"{error}. For a decimal comma write a point, as in {as_decimal}") from None
        raise
    if name in _HUMIDITY_UNITS and max(bare, default=0) > 1:
        unit, si = _HUMIDITY_UNITS[name], si_unit(name).label or "a fraction from 0 to 1"
        raise ValueError(f"{name}: {text!r} has no unit, and would be read as {si}; you may mean {text}{unit}")
    if as_decimal:
        as_list = re.sub(r"(?<![^\s:,])([-+\u2212]?\d+),", r"\1.0,", text, count=1)
        warn_of_comma(name, text, as_decimal, f"a list of {len(values)} values", as_list)
    warn_of_bare_numbers(name, text, bare, unit_of(name))
    _note_unit(name, text, bool(bare))
    return values


def read_value(name: str, text: str, unit_of: OutputUnits) -> float:
    if "," in text or ":" in text:
        raise ValueError(f"{name}: give one value with a decimal point, not {text!r}")
    return float(read_values(name, text, unit_of)[0])


def read_ends(name: str, text: str, unit_of: OutputUnits) -> list[float | None]:
    """LOW:HIGH in SI, with None for an end left out."""
    ends = [end.strip() for end in re.split("[:,]", text)]
    if len(ends) != 2 or not any(ends):
        raise ValueError(f"{name}: give LOW:HIGH, as in 1:50bar or 0.5:8bar, or leave one end out; not {text!r}")
    given, bare = _values_and_bare_numbers(name, ", ".join(filter(None, ends)))
    if as_decimal := _as_decimal(name, text):
        warn_of_comma(name, text, f"{as_decimal}: or :{as_decimal}", "a low and a high end", ":".join(ends))
    warn_of_bare_numbers(name, text, bare, unit_of(name))
    _note_unit(name, ",".join(filter(None, ends)), bool(bare))
    values = iter(given.tolist())
    return [next(values) if end else None for end in ends]


def known_name(name: str, names: Collection[str], role: str) -> str:
    """Letter case does not matter."""
    for known in names:
        if known.casefold() == name.strip().casefold():
            return known
    raise ValueError(f"unknown {role} {name!r}; choose from {', '.join(names)}")


def property_names(text: str, offered: Sequence[str]) -> list[str]:
    """From a list such as 'h,cp,drho/dp|h'. The error for an unknown name lists those that are `offered`."""
    return list(dict.fromkeys(property_name(name, offered) for name in text.split(",")))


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
