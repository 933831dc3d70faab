"""The list of built-in fluids, and the lookup of names in it. No fluid's own file is read here."""

import difflib
import functools
import json
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from .._base.errors import UnknownFluidError
from .._base.wording import either
from .._loading.model import FluidInfo

DATA = Path(__file__).parents[1] / "data"
# A fluid's default model is the first of these that it has. Air is the exception: its own equation is better.
MODELS = ("milora1977", "chari1960", "dupont2004", "talcott1977", "helmholtz", "mixture", "pseudo-pure")
_BLEND = re.compile(r"r[45]\d\d[a-z]?")
_LOCANTS = re.compile(r"(cis|trans)?[\d,]*")
_CAS = re.compile(r"\d{2,7}-\d\d-\d")


def name_key(name: str) -> str:
    """The form in which names are compared, so that case, spaces, dashes and brackets do not matter."""
    return re.sub(r"[-\u2010-\u2015\u2212_\s()]", "", unicodedata.normalize("NFKC", name).casefold())


def path_of(info: FluidInfo) -> Path:
    return DATA / info.model / f"{re.sub('[()]', '', info.name)}.toml"


@functools.cache
def _records() -> tuple[FluidInfo, ...]:
    rows = json.loads((DATA / "index.json").read_text(encoding="utf-8"))
    return tuple(FluidInfo(**row | {"aliases": tuple(row["aliases"])}) for row in rows)


@functools.cache
def _spellings() -> dict[str, tuple[str, str]]:
    """For the key of each name and alias, how that is usually written and the fluid's own name."""
    return {name_key(alias): (alias, info.name) for info in _records() for alias in (*info.aliases, info.name)}


@functools.cache
def _synonyms() -> dict[str, dict[str, Any]]:
    return tomllib.loads((DATA / "synonyms.toml").read_text(encoding="utf-8"))


def synonyms_of(name: str) -> list[str]:
    """The CAS number and chemical names that also find this fluid, beside its aliases."""
    entry = _synonyms().get(name, {})
    return [*([entry["cas"]] if "cas" in entry else []), *entry.get("names", ())]


@functools.cache
def _all_spellings() -> dict[str, tuple[str, str]]:
    return {name_key(other): (other, name) for name in _synonyms() for other in synonyms_of(name)} | _spellings()


def cas_number(name: str) -> str | None:
    """The CAS number of a built-in fluid, as CoolProp's mixture data spell it. A blend has none."""
    return _synonyms().get(find(name, None).name, {}).get("cas")


def fluids(search: str = "") -> list[FluidInfo]:
    """List the built-in fluids and their models.

    Parameters
    ----------
    search : str, optional
        Words that must each be part of a name, an alias, a chemical name, the CAS number or the model. Case and
        dashes do not matter.

    Returns
    -------
    list of FluidInfo
        One for each fluid and model. A fluid's default model comes before its others.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> [info.name for info in tk.fluids("R-454")]
    ['R454A', 'R454B', 'R454C']
    """
    if not isinstance(search, str):
        raise TypeError(f"search must be text, such as 'R45', not {search!r}")
    words = [name_key(word) for word in search.split()]

    def matches(info: FluidInfo) -> bool:
        keys = [name_key(text) for text in (info.name, *info.aliases, *synonyms_of(info.name), info.model)]
        return all(any(word in key for key in keys) for word in words)

    return list(filter(matches, _records()) if words else _records())


def models_of(name: str) -> list[FluidInfo]:
    """The records of the fluid with this name or alias, default first; none if there is no such fluid."""
    key = name_key(name)
    canonical = (_spellings().get(key) or _all_spellings().get(key, ("", "")))[1]  # most runs never read the synonyms
    return [info for info in _records() if info.name == canonical]


def near_names(name: str) -> str:
    """Suggest up to three fluids whose names are close to this unknown one."""
    if _CAS.fullmatch(name.strip()):  # a similar number would be an unrelated fluid
        return "No built-in fluid has that CAS number. "
    spellings = {known: entry for known, entry in _all_spellings().items() if not _CAS.match(entry[0])}
    key, near = name_key(name), dict[str, str]()
    # A name that lacks only its locants, or its cis or trans, is nearer to those isomers than to any other spelling.
    isomers = [known for known in spellings if known.endswith(key) and _LOCANTS.fullmatch(known.removesuffix(key))]
    for known in isomers or difflib.get_close_matches(key, spellings, 12, 0.6):
        spelling, fluid = spellings[known]
        near.setdefault(fluid, repr(spelling) if known in _spellings() else f"{spelling!r} ({fluid})")
    return f"Did you mean {' or '.join(list(near.values())[:3])}? " if near else ""


def find(name: str, model: str | None) -> FluidInfo:
    """The record of this fluid and model, or of its default model. An unknown name raises an error with advice."""
    if not isinstance(name, str):
        raise TypeError(f"a fluid's name must be text, such as 'R134a', not {name!r}")
    records = models_of(name)
    if not records and _BLEND.fullmatch(name_key(name)):  # a similar number would be an unrelated fluid
        kin = dict.fromkeys(info.name for info in _records() if name_key(info.name)[:-1] == name_key(name))
        how = either(python="to blend()", command="in place of the name, as in R32:68.9%,R1234yf:31.1%")
        advice = f"Did you mean {' or '.join(kin)}?" if kin else f"That blend is not built in; give its recipe {how}."
        raise UnknownFluidError(f"unknown fluid {name!r}. {advice}")
    if not records:
        listing = either(python="fluids()", command="`thermo-kernels fluids`")
        raise UnknownFluidError(f"unknown fluid {name!r}. {near_names(name)}{listing} lists them all.")
    for info in records:
        if model is None or info.model == str(model).casefold():
            return info
    offered = ", ".join(repr(info.model) for info in records)
    raise UnknownFluidError(f"{records[0].name} has no model {model!r}; it has {offered}")
