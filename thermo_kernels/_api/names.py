"""The list of built-in fluids, and the lookup of names in it. No fluid's own file is read here."""

import difflib
import functools
import json
import re
import unicodedata
from pathlib import Path

from .._base.errors import UnknownFluidError
from .._loading.model import FluidInfo

DATA = Path(__file__).parents[1] / "data"
# A fluid's default model is the first of these that it has.
MODELS = ("milora1977", "chari1960", "dupont2004", "talcott1977", "helmholtz")
_BLEND = re.compile(r"r[45]\d\d[a-z]?|air|r729")


def name_key(name: str) -> str:
    """Case, spaces, dashes and brackets do not matter."""
    return re.sub(r"[-\u2010-\u2015\u2212_\s()]", "", unicodedata.normalize("NFKC", name).casefold())


def path_of(info: FluidInfo) -> Path:
    return DATA / info.model / f"{re.sub('[()]', '', info.name)}.toml"


@functools.cache
def _records() -> tuple[FluidInfo, ...]:
    rows = json.loads((DATA / "index.json").read_text(encoding="utf-8"))
    return tuple(FluidInfo(**row | {"aliases": tuple(row["aliases"])}) for row in rows)


@functools.cache
def _spellings() -> dict[str, tuple[str, str]]:
    """For each key, how it is usually written and the fluid's name."""
    return {name_key(alias): (alias, info.name) for info in _records() for alias in (*info.aliases, info.name)}


def fluids() -> list[FluidInfo]:
    """One record per built-in fluid and model. A fluid's default model comes before its others."""
    return list(_records())


def models_of(name: str) -> list[FluidInfo]:
    """The records of the fluid with this name or alias, default first; none if there is no such fluid."""
    canonical = _spellings().get(name_key(name), ("", ""))[1]
    return [info for info in _records() if info.name == canonical]


def find(name: str, model: str | None) -> FluidInfo:
    if not isinstance(name, str):
        raise TypeError(f"a fluid's name must be text, such as 'R134a', not {name!r}")
    records = models_of(name)
    if not records and _BLEND.fullmatch(name_key(name)):  # a similar number would be an unrelated fluid
        raise UnknownFluidError(f"unknown fluid {name!r}. That is a blend, and the only built-in blend is R508B.")
    if not records:
        near = difflib.get_close_matches(name_key(name), _spellings(), 3, 0.6)
        hint = f"Did you mean {' or '.join(repr(_spellings()[key][0]) for key in near)}? " if near else ""
        raise UnknownFluidError(f"unknown fluid {name!r}. {hint}`thermo-kernels fluids` and fluids() list them all.")
    for info in records:
        if model is None or info.model == str(model).casefold():
            return info
    offered = ", ".join(repr(info.model) for info in records)
    raise UnknownFluidError(f"{records[0].name} has no model {model!r}; it has {offered}")
