"""Recipes of blends: the named ones, a user's own, and their spelling as text."""

import functools
import itertools
import json
import math
import numbers
import re
from collections.abc import Mapping
from typing import NamedTuple

from .._base.errors import UnknownFluidError
from .._loading.blends.binary_parameters import DATA, has_pair
from .names import cas_number, find, models_of, name_key

_SUM_TOLERANCE = 1e-6  # how far the sum of the fractions may be from one
_TRACE = 1e-12  # a smaller fraction counts as zero
_MOST_COMPONENTS = 12
_PART = re.compile(r"\s*([^:]+?)\s*:\s*([^,:]*?)\s*(%?)\s*(?:,|$)")


class Recipe(NamedTuple):
    """Pure fluids by their usual names, and fractions that add up to one."""

    parts: tuple[tuple[str, float], ...]
    basis: str

    @property
    def text(self) -> str:
        return "mole:" * (self.basis == "mole") + ",".join(f"{name}:{share:.10g}" for name, share in self.parts)

    def fractions(self, basis: str) -> dict[str, float]:
        """The fractions by 'mass' or by 'mole'."""
        if basis == self.basis:
            return dict(self.parts)
        power = 1 if basis == "mass" else -1
        amounts = {name: share * find(name, "helmholtz").molar_mass ** power for name, share in self.parts}
        return {name: amount / math.fsum(amounts.values()) for name, amount in amounts.items()}

    def missing_pairs(self) -> list[str]:
        """The pairs of components that have no mixing parameters."""
        pairs = itertools.combinations(dict(self.parts), 2)
        return [f"{a}/{b}" for a, b in pairs if not has_pair(cas_number(a) or a, cas_number(b) or b)]


@functools.cache
def named_recipes() -> dict[str, Recipe]:
    """The recipes of all named blends, including those that cannot be computed because a pair lacks parameters."""
    table = json.loads((DATA / "recipes.json").read_text(encoding="utf-8"))
    return {name: Recipe(tuple(parts.items()), basis) for name, row in table.items() for basis, parts in row.items()}


def check_pairs(recipe: Recipe, name: str, error: type[ValueError]) -> None:
    if missing := recipe.missing_pairs():
        pairs = f"pair {missing[0]}" if len(missing) == 1 else f"pairs {', '.join(missing)}"
        raise error(f"the blend {name} cannot be computed: this library has no mixing parameters for the {pairs}")


def refuse_if_incomplete(name: str) -> None:
    """If this names a blend that is not built in, raise an error that says which pairs lack parameters."""
    for known, recipe in named_recipes().items():
        if name_key(known) == name_key(name):
            check_pairs(recipe, known, UnknownFluidError)


def _component(name: str) -> str:
    """The usual name of a fluid that can be part of a blend."""
    usual = find(name, None).name
    if not any(info.model == "helmholtz" for info in models_of(usual)):
        kind = "is a blend itself; list its components" if usual in named_recipes() else "has no reference equation"
        raise ValueError(f"a blend is made of pure fluids with a 'helmholtz' model, and {usual} {kind}")
    return usual


def checked(components: Mapping[str, float], basis: str) -> Recipe:
    """Check a user's names and fractions, and make a recipe of them. Components with no share are left out."""
    if basis not in ("mass", "mole"):
        raise ValueError(f"basis must be 'mass' or 'mole', not {basis!r}")
    if not hasattr(components, "items"):
        raise TypeError(f"give names with fractions, such as {{'R32': 0.5, 'R125': 0.5}}, not {components!r}")
    parts: dict[str, float] = {}
    for name, share in components.items():
        if isinstance(share, bool) or not isinstance(share, numbers.Real):
            raise TypeError(f"the fraction of {name} must be one number, not {share!r}")
        if not 0 <= float(share) < math.inf:
            raise ValueError(f"the fraction of {name} must lie between 0 and 1, not {share}")
        if (usual := _component(name)) in parts:
            raise ValueError(f"{usual} is given twice")
        parts[usual] = float(share)
    total = math.fsum(parts.values())
    if abs(total - 1) > _SUM_TOLERANCE:
        hint = "; give fractions, not percentages" * (abs(total - 100) < 1)
        raise ValueError(f"the {basis} fractions must add up to 1, but add up to {total:.10g}{hint}")
    recipe = Recipe(tuple((name, share / total) for name, share in parts.items() if share > _TRACE), basis)
    if len(recipe.parts) > _MOST_COMPONENTS:
        raise ValueError(f"a blend may have at most {_MOST_COMPONENTS} components, not {len(recipe.parts)}")
    check_pairs(recipe, recipe.text, ValueError)
    return recipe


def parsed(text: str) -> Recipe:
    """Read a recipe such as 'R32:0.689,R1234yf:0.311', 'R32:68.9%,R1234yf:31.1%' or 'mole:R32:0.83,R1234yf:0.17'."""
    basis, _, rest = text.partition(":")
    basis, rest = (basis.strip().casefold(), rest) if basis.strip().casefold() in ("mass", "mole") else ("mass", text)
    parts = _PART.findall(rest)
    try:
        shares = {name: float(number + "e-2" * bool(percent)) for name, number, percent in parts}
    except ValueError:
        shares = {}
    if not shares or len(shares) < len(parts) or _PART.sub("", rest):
        raise ValueError(f"cannot read the recipe {text!r}; name each fluid once, as in R32:0.689,R1234yf:0.311")
    return checked(shares, basis)
