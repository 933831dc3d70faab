"""The rows that may follow a header's names: units, and a logger's notes on sampling."""

import itertools
import re

from ..._base.units import find_unit
from ..options import INPUT_NAMES
from . import vocabulary as known
from .headings import recognise
from .source import Row, looks_numeric, text_of


def is_units_row(row: Row, headings: Row) -> bool:
    """Under these headings. One unit is enough only in an input's column, since a site may be called C."""
    if any(map(looks_numeric, row)):
        return False
    texts = {
        i: text for i, text in enumerate(map(text_of, row)) if len(text) < 40 and re.search(r"[^\W\d]|[%℃℉‰]", text)
    }
    units = {
        i: names for i, text in texts.items() if (names := {name for name in INPUT_NAMES if find_unit(name, text)})
    }
    return len(units) > 1 or any(x.name in units.get(i, ()) for i, x in recognise(headings).items())


def with_units(names: Row, units: Row) -> list[str]:
    bare = [re.sub(r"^[\[(](.*)[\])]$", r"\1", text_of(cell)) for cell in units]
    pairs = itertools.zip_longest(map(text_of, names), bare, fillvalue="")
    return [f"{name} [{unit}]" if unit else name for name, unit in pairs]


def is_sampling_row(row: Row) -> bool:
    """A logger's Avg or Smp under each heading, or a rule."""
    texts = [text.casefold() for text in map(text_of, row) if text]
    return all(text in known.LOGGER_WORDS or re.fullmatch(r"[-=_+ ]{3,}", text) for text in texts)
