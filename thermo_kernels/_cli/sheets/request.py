"""What the user has said about the inputs: --column, --unit and --header-row."""

from collections.abc import Sequence
from typing import NamedTuple

from ..options import STATE_INPUTS

Key = tuple[str, str]
"""An input's name, and its point's, which may be empty: ('T', 'suction')."""


class Request(NamedTuple):
    columns: dict[Key, str]
    units: dict[Key, str]
    header_row: int | None = None
    pressure_is_enough: bool = False
    """Whether the properties asked for, such as T_dew, depend on the pressure alone."""
    is_air: bool = False
    is_coolant: bool = False
    pressure: float | None = None
    """The constant of --p, in Pa."""
    has_atmosphere: bool = False
    """Whether --atmosphere was given."""

    @property
    def one_column_is_enough(self) -> bool:
        return not self.is_air and (self.pressure_is_enough or self.pressure is not None)


def by_input(option: str, words: Sequence[str], names: Sequence[str] = STATE_INPUTS) -> dict[Key, str]:
    """Parses an option's values, such as T=... and p_suction=..., into a dictionary."""
    found, spellings = {}, {name.casefold(): name for name in names} | ({"x": "Q"} if "Q" in names else {})
    for word in words:
        target, equals, text = word.partition("=")
        # The longest name counts, so that T_wb is not T at the point wb.
        name = max((x for x in spellings if f"{target.strip().casefold()}_".startswith(f"{x}_")), key=len, default="")
        if not equals or not name:
            raise ValueError(
                f"{option} takes NAME=... or NAME_POINT=..., with NAME one of {', '.join(names)}; got {word!r}"
            )
        if (key := (spellings[name], target.strip()[len(name) + 1 :])) in found:
            raise ValueError(f"{option} is given twice for {target}")
        found[key] = text
    return found
