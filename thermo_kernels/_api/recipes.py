"""Recipes of blends: the named ones, a user's own, and their spelling as text."""

import functools
import itertools
import json
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._base.errors import UnknownFluidError
from .._loading.blends import gerg2008
from .._loading.blends.binary_parameters import DATA, GERG, PARAMETERS, GivenPairs, has_pair
from .._mixtures.records import MOST_COMPONENTS
from .names import cas_number, find, models_of, name_key

_SUM_TOLERANCE = 1e-6  # how far the sum of the fractions may be from one
_TRACE = 1e-12  # a smaller fraction counts as zero
# Every published beta and gamma lies inside these. A value outside is a slip, such as a cubic equation's k_ij.
_LEAST_PARAMETER, _GREATEST_PARAMETER = 0.2, 5.0
_EXAMPLE_OF_PAIRS = "pairs={('R22', 'R124'): {'gamma_T': 0.99}}"
_PART = re.compile(r"\s*([^:]+?)\s*:\s*([^,:]*?)\s*(%?)\s*(?:,|$)")


Pairs = Mapping[tuple[str, str], Mapping[str, float]]
"""The `pairs` argument as a user writes it."""


class Recipe(NamedTuple):
    """Pure fluids by their usual names, fractions that add up to one, and the parameters given for any pairs."""

    parts: tuple[tuple[str, float], ...]
    basis: str
    given: GivenPairs = ()
    model: str = "mixture"

    @property
    def text(self) -> str:
        """The blend's name. `parsed` reads it back, unless it has given pairs."""
        text = "mole:" * (self.basis == "mole") + ",".join(f"{name}:{share:.10g}" for name, share in self.parts)
        pairs = " and ".join(_pair_text(*pair) for pair in self.given)
        return f"{text} with {pairs}" if pairs else text

    def _molar_mass(self, name: str) -> float:
        if self.model == GERG:
            return gerg2008.fluids_by_cas()[cas_number(name) or name]["molar_mass_g_mol"] / 1000
        return find(name, "helmholtz").molar_mass

    def fractions(self, basis: str) -> dict[str, float]:
        """The fractions by 'mass' or by 'mole'."""
        if basis == self.basis:
            return dict(self.parts)
        power = 1 if basis == "mass" else -1
        amounts = {name: share * self._molar_mass(name) ** power for name, share in self.parts}
        return {name: amount / math.fsum(amounts.values()) for name, amount in amounts.items()}

    def missing_pairs(self) -> list[tuple[str, str]]:
        """The pairs of components whose mixing parameters are neither built in nor given."""
        given = [{first, second} for first, second, _ in self.given]
        pairs = (pair for pair in itertools.combinations(dict(self.parts), 2) if set(pair) not in given)
        return [(a, b) for a, b in pairs if not has_pair(cas_number(a) or a, cas_number(b) or b)]


def _pair_text(first: str, second: str, values: Sequence[float]) -> str:
    """A given pair with those of its parameters that are not 1, such as 'R22/R124 (gamma_T=0.99)'."""
    changed = ", ".join(f"{key}={value:.10g}" for key, value in zip(PARAMETERS, values, strict=True) if value != 1)
    return f"{first}/{second} ({changed or 'all parameters 1'})"


@functools.cache
def named_recipes() -> dict[str, Recipe]:
    """The recipes of all named blends, including those that cannot be computed because a pair lacks parameters."""
    table = json.loads((DATA / "recipes.json").read_text(encoding="utf-8"))
    return {name: Recipe(tuple(parts.items()), basis) for name, row in table.items() for basis, parts in row.items()}


@functools.cache
def natural_gases() -> dict[str, Recipe]:
    """CoolProp's predefined natural gases. They have no fitted constants, so `fluids()` does not list them."""
    table = json.loads((DATA / "natural_gases.json").read_text(encoding="utf-8"))
    return {name: checked(parts, "mole") for name, parts in table.items()}


def check_pairs(recipe: Recipe, name: str, error: type[ValueError], maker: str = "blend") -> None:
    """Raise the error if any pair lacks parameters, and say how to give them."""
    if missing := recipe.missing_pairs():
        pairs = ("pair " if len(missing) == 1 else "pairs ") + ", ".join(map("/".join, missing))
        raise error(
            f"the {maker} {name} cannot be computed: this library has no mixing parameters for the {pairs}, and no "
            "estimate that is known to be good. In Python you can give your own, as in "
            f"{maker}(..., pairs={{{missing[0]}: {{'gamma_T': ...}}}})"
        )


def refuse_if_incomplete(name: str) -> None:
    """If this names a blend that is not built in, raise an error that says which pairs lack parameters."""
    for known, recipe in named_recipes().items():
        if name_key(known) == name_key(name):
            check_pairs(recipe, known, UnknownFluidError)


def usual_name(name: str) -> str:
    """The usual name of a fluid that can be part of a blend."""
    usual = find(name, None).name
    if not any(info.model == "helmholtz" for info in models_of(usual)):
        kind = "is a blend itself; list its components" if usual in named_recipes() else "has no reference equation"
        raise ValueError(f"a blend is made of pure fluids with a 'helmholtz' model, and {usual} {kind}")
    return usual


def _checked_names(pair: object, names: Sequence[str]) -> tuple[str, str]:
    """The usual names of the two components that a key of `pairs` stands for."""
    if not isinstance(pair, tuple) or len(pair) != 2:
        raise TypeError(f"a pair is a tuple of two names, as in {_EXAMPLE_OF_PAIRS}, not {pair!r}")
    first, second = (find(name, None).name for name in pair)
    if first == second:
        raise ValueError(f"the pair {pair!r} names {first} twice")
    for name in (first, second):
        if name not in names:
            raise ValueError(f"the pair {pair!r} names {name}, which is not among the components {', '.join(names)}")
    return first, second


def _checked_parameters(pair: str, parameters: Mapping[str, float]) -> tuple[float, ...]:
    """The values of `PARAMETERS` for one pair. Those that are left out are 1."""
    if not hasattr(parameters, "items"):
        raise TypeError(f"give the parameters of {pair} by name, as in {_EXAMPLE_OF_PAIRS}, not {parameters!r}")
    for key, value in parameters.items():
        if key not in PARAMETERS:
            raise ValueError(f"unknown parameter {key!r} of the pair {pair}; choose from {', '.join(PARAMETERS)}")
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{key} of the pair {pair} must be one number, not {value!r}")
        if not _LEAST_PARAMETER <= float(value) <= _GREATEST_PARAMETER:
            raise ValueError(
                f"{key} of the pair {pair} must lie between {_LEAST_PARAMETER:g} and {_GREATEST_PARAMETER:g}, "
                f"not {value}; it is a factor, and 1 leaves the mixing rule unchanged"
            )
    return tuple(float(parameters.get(key, 1.0)) for key in PARAMETERS)


def checked_pairs(pairs: Pairs | None, names: Sequence[str]) -> GivenPairs:
    """Check the parameters that a user gives for pairs of the components, whose usual names are `names`.

    The result is sorted, so that the order of the entries does not make a different fluid.
    """
    if pairs is None:
        return ()
    if not hasattr(pairs, "items"):
        raise TypeError(f"give pairs of names with their parameters, as in {_EXAMPLE_OF_PAIRS}, not {pairs!r}")
    given: dict[tuple[str, str], tuple[float, ...]] = {}
    for pair, parameters in pairs.items():
        first, second = _checked_names(pair, names)
        if (first, second) in given or (second, first) in given:
            raise ValueError(f"the pair {first}/{second} is given twice")
        given[first, second] = _checked_parameters(f"{first}/{second}", parameters)
    return tuple(sorted((first, second, values) for (first, second), values in given.items()))


def checked(components: Mapping[str, float], basis: str, pairs: Pairs | None = None, model: str = "mixture") -> Recipe:
    """Check a user's names, fractions and pairs, and make a recipe of them.

    Components with no share are left out, and so are their pairs.
    """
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
        if (usual := usual_name(name)) in parts:
            raise ValueError(f"{usual} is given twice")
        parts[usual] = float(share)
    total = math.fsum(parts.values())
    if abs(total - 1) > _SUM_TOLERANCE:
        hint = "; give fractions, not percentages" * bool(abs(total - 100) < 1)
        raise ValueError(f"the {basis} fractions must add up to 1, but add up to {total:.10g}{hint}")
    present = {name: share / total for name, share in parts.items() if share > _TRACE}
    given = tuple(pair for pair in checked_pairs(pairs, list(parts)) if pair[0] in present and pair[1] in present)
    recipe = Recipe(tuple(present.items()), basis, given, model)
    if len(recipe.parts) > MOST_COMPONENTS:
        raise ValueError(f"a blend may have at most {MOST_COMPONENTS} components, not {len(recipe.parts)}")
    if model != GERG:  # which has every pair of its fluids
        check_pairs(recipe, recipe.text, ValueError)
    return recipe


def parsed(text: str, model: str = "mixture") -> Recipe:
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
    return checked(shares, basis, model=model)
