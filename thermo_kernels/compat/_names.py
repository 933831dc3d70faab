"""Fluid names as other libraries spell them."""

import functools
import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from .._api.catalog import blend, fluid, on_own_datum
from .._api.fluid import Fluid
from .._api.names import DATA, models_of
from .._api.recipes import Recipe
from .._api.substance import engine_of
from .._base.recent import cache_of_fluids
from .._loading.reference_states import Shift
from ._errors import Refusal

_EQUATION_BACKENDS = ("HEOS", "HelmholtzEOSBackend", "HelmholtzEOSMixtureBackend")
_TABLES = {"BICUBIC": "BicubicBackend", "TTSE": "TTSEBackend", "SVDSBTL": "SVDSBTLBackend"}
TABLE_BACKENDS = {
    table + source: reported
    for short, reported in _TABLES.items()
    for table in (short, reported)
    for source in ("", *(f"&{equation}" for equation in _EQUATION_BACKENDS))
}
"""Each spelling of a back end that tabulates the Helmholtz equation, with the name that `backend_name` reports."""
EXACT_BACKENDS = ("", "?", *_EQUATION_BACKENDS, *TABLE_BACKENDS)
"""The back ends that this library serves. A table gets the exact equation, which is faster here than the table."""
_WITH_FRACTION = re.compile(r"(.+)\[(.*)\]")
_WITH_PER_CENT = re.compile(r"([^&]+)-([\d.]+)%")
_TYPED_FRACTIONS = 2e-3  # how far from 1 a sum such as 0.333 + 0.333 + 0.333 may be


def extract_backend(name: str) -> tuple[str, str]:
    """Split a name such as 'HEOS::Water' into the back end and the fluid. A missing back end is '?'."""
    if name.startswith("REFPROP-"):
        return "REFPROP", name.removeprefix("REFPROP-").removeprefix("MIX:")
    backend, separator, rest = name.partition("::")
    return (backend, rest) if separator else ("?", name)


def extract_fractions(name: str) -> tuple[list[str], list[float]]:
    """Split a text such as 'R32[0.7]&R125[0.3]' or 'MEG-30%' into names and fractions. There may be none of these."""
    if match := _WITH_PER_CENT.fullmatch(name):
        return [match[1]], [float(match[2]) / 100]
    parts = name.split("&")
    matches = [match for part in parts if (match := _WITH_FRACTION.fullmatch(part))]
    if matches and len(matches) < len(parts):
        raise ValueError(f"give every component of {name!r} a fraction, as in 'R32[0.7]&R125[0.3]'")
    return ([match[1] for match in matches], [float(match[2]) for match in matches]) if matches else (parts, [])


def single(name: str) -> Fluid:
    """Return the fluid of this name on CoolProp's datum. Like CoolProp, it uses the Helmholtz model if there is one."""
    if name.casefold().endswith(".mix"):
        return on_own_datum(fluid(name[:-4], "mixture"))
    exact = (info.model for info in models_of(name) if info.model in ("helmholtz", "pseudo-pure"))
    return on_own_datum(fluid(name, next(exact, None)))


def normalised(names: Sequence[str], fractions: Sequence[float]) -> list[float]:
    """Return the fractions of these fluids, scaled to add up to 1. They must nearly do so already."""
    if len(fractions) != len(names) or len(set(names)) < len(names):
        kind = ValueError if len(fractions) == len(names) else Refusal
        raise kind(f"Mole fractions must be set, once for each of {', '.join(names)}")
    total = math.fsum(fractions)
    if not abs(total - 1) < _TYPED_FRACTIONS or min(fractions) < 0:
        raise ValueError(f"the fractions must add up to 1 and not be negative, but are {list(fractions)}")
    return [x / total for x in fractions]


def mixed(names: Sequence[str], fractions: Sequence[float], basis: str) -> Fluid:
    """Return the mixture of these fluids on CoolProp's datum. Fractions that nearly add up to 1 are scaled."""
    if len(names) == 1:
        return single(names[0])
    return on_own_datum(blend(dict(zip(names, normalised(names, fractions), strict=True)), basis))


def converted(fractions: Mapping[str, float], basis: str, wanted: str) -> list[float]:
    """Convert fractions from one basis, 'mass' or 'mole', to the other.

    A `Recipe` takes only fluids that can be blended. A fluid on its own may have any model.
    """
    if len(fractions) == 1:
        return [1.0]
    return list(Recipe(tuple(fractions.items()), basis).fractions(wanted).values())


def mole_fractions(by_mass: Mapping[str, float]) -> list[float]:
    return converted(by_mass, "mass", "mole")


@cache_of_fluids
def most_accurate(name: str) -> Fluid:
    """Return the fluid that CoolProp means by a text such as 'HEOS::R32', 'R410A.mix' or 'R32[0.7]&R125[0.3]'."""
    backend, bare = extract_backend(name)
    if backend not in EXACT_BACKENDS:
        raise ValueError(f"the back end {backend!r} is not supported; leave it out, or use HEOS")
    return mixed(*extract_fractions(bare), "mole")


def on_reference(stated: Fluid, reference: str | Shift | None, extrapolate: bool = False) -> Fluid:
    """Return the same fluid on the given reference state."""
    make, (*identity, _, _) = stated.__reduce__()
    return make(*identity, reference, extrapolate)


def with_widest_range(stated: Fluid, reference: str | Shift | None) -> Fluid:
    """Return the same fluid on the given reference state, with its range extrapolated if its model allows that."""
    return on_reference(stated, reference, engine_of(stated).model.can_extrapolate)


@functools.cache
def coolprop_facts() -> dict[str, dict[str, Any]]:
    """Return what CoolProp stores about each fluid beside its equations, under this library's name for the fluid."""
    return json.loads((DATA / "helmholtz" / "coolprop_facts.json").read_text(encoding="utf-8"))


def facts_of(substance: Fluid) -> dict[str, Any]:
    return {} if substance.model == "mixture" else coolprop_facts().get(substance.name, {})


def coolprop_name(name: str) -> str:
    return coolprop_facts().get(name, {}).get("name", name)
