"""What the user has said about the inputs: --column, --unit and --header-row."""

from collections.abc import Sequence
from typing import NamedTuple

from ..options import STATE_INPUTS

_BY_SPELLING = {name.casefold(): name for name in STATE_INPUTS} | {"x": "Q"}
Key = tuple[str, str]
"""An input's name, and its point's, which may be empty: ('T', 'suction')."""


class Request(NamedTuple):
    columns: dict[Key, str]
    units: dict[Key, str]
    header_row: int | None = None
    pressure_is_enough: bool = False
    """Whether the properties asked for, such as T_dew, depend on the pressure alone."""


def by_input(option: str, words: Sequence[str]) -> dict[Key, str]:
    """Parses an option's values, such as T=... and p_suction=..., into a dictionary."""
    found = {}
    for word in words:
        target, equals, text = word.partition("=")
        name, _, point = target.strip().partition("_")
        if not equals or name.casefold() not in _BY_SPELLING:
            raise ValueError(
                f"{option} takes NAME=... or NAME_POINT=..., with NAME one of {', '.join(STATE_INPUTS)}; got {word!r}"
            )
        if (key := (_BY_SPELLING[name.casefold()], point)) in found:
            raise ValueError(f"{option} is given twice for {target}")
        found[key] = text
    return found
