"""Strict reading of one table of a fluid file: every error names its key."""

import difflib
from collections.abc import Collection
from typing import Any

from ..._base.errors import FluidFileError

REQUIRED: Any = object()
"""The default of a key that must be given."""
_LARGEST_NUMBER = 1e30


class Section:
    """One TOML table. It remembers which keys were asked for, so that it can refuse all others."""

    def __init__(self, values: dict[str, Any], origin: str, prefix: str = "") -> None:
        self._values, self.origin, self._prefix = values, origin, prefix
        self._known: set[str] = set()
        self._children: dict[int, Section] = {}

    def __contains__(self, key: str) -> bool:
        self._known.add(key)
        return key in self._values

    def error(self, key: str, problem: str) -> FluidFileError:
        """Make an error that names the file and the key. `problem` continues the sentence that the key starts."""
        return FluidFileError(f"{self.origin}: '{self._prefix}{key}' {problem}")

    def _get(self, key: str, default: Any) -> Any:
        if key in self:
            return self._values[key]
        if default is REQUIRED:
            unread = [other for other in self._values if other not in self._known]
            near = difflib.get_close_matches(key, unread, 1, 0.75)
            raise self.error(key, "is missing" + (f" (the file has '{self._prefix}{near[0]}')" if near else ""))
        return default

    def _finite(self, key: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < _LARGEST_NUMBER:
            raise self.error(key, f"must be a finite number, not {value!r}")
        return float(value)

    def number(self, key: str, default: float = REQUIRED) -> float:
        return self._finite(key, self._get(key, default))

    def positive(self, key: str, default: float = REQUIRED) -> float:
        value = self.number(key, default)
        if value <= 0:
            raise self.error(key, f"must be positive, not {value:g}")
        return value

    def numbers(
        self, key: str, default: list[float] = REQUIRED, *, size: int | None = None, pad: bool = False
    ) -> list[float]:
        """A list of exactly `size` numbers; with `pad`, of at most that many, filled up with zeros."""
        values = self._get(key, default)
        if not isinstance(values, list):
            raise self.error(key, f"must be a list of numbers, not {values!r}")
        if size is not None and (len(values) > size if pad else len(values) != size):
            raise self.error(key, f"must hold {'at most ' if pad else ''}{size} numbers, not {len(values)}")
        return [self._finite(key, value) for value in values] + [0.0] * ((size or 0) - len(values))

    def rows(self, key: str) -> tuple[tuple[float, ...], ...]:
        rows = self._get(key, REQUIRED)
        if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
            raise self.error(key, f"must be a list of lists of numbers, not {rows!r}")
        return tuple(tuple(self._finite(key, value) for value in row) for row in rows)

    def text(self, key: str, default: str = REQUIRED, *, choices: Collection[str] = ()) -> str:
        value = self._get(key, default)
        if not isinstance(value, str):
            raise self.error(key, f"must be text, not {value!r}")
        if choices and value not in choices:
            raise self.error(key, f"must be one of {', '.join(map(repr, choices))}, not {value!r}")
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        values = self._get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
            raise self.error(key, "must be a list of texts")
        return tuple(values)

    def flag(self, key: str) -> bool:
        value = self._get(key, False)
        if not isinstance(value, bool):
            raise self.error(key, f"must be true or false, not {value!r}")
        return value

    def _child(self, key: str, values: Any) -> "Section":
        if not isinstance(values, dict):
            raise self.error(key, "must be a table")
        return self._children.setdefault(id(values), Section(values, self.origin, f"{self._prefix}{key}."))

    def section(self, key: str) -> "Section":
        return self._child(key, self._get(key, REQUIRED))

    def sections(self, key: str) -> list["Section"]:
        """The tables under this key, of which there may be none, one or a list."""
        values = self._get(key, [])
        return [self._child(key, value) for value in (values if isinstance(values, list) else [values])]

    def refuse_unknown_keys(self) -> None:
        """Refuse any key that was never asked for, or a misspelt optional key would silently take its default.

        Call this once everything is read.
        """
        for key in self._values:
            if key not in self._known:
                near = difflib.get_close_matches(key, sorted(self._known), 1)
                raise self.error(key, "is not a known key" + (f"; did you mean '{near[0]}'?" if near else ""))
        for child in self._children.values():
            child.refuse_unknown_keys()
