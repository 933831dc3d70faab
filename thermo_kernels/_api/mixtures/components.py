"""The components of a `Mixture`, and the one set of linked kernels that serves all its calls."""

from collections.abc import Iterable
from typing import NamedTuple

from ..._base.errors import UnknownFluidError
from ..._base.recent import cache_of_fluids, count_fluid
from ..._loading.blends import gerg2008
from ..._loading.blends.binary_parameters import GERG, GivenPairs, mixture_of
from ..._loading.model import Model
from ..._mixtures.records import MOST_COMPONENTS
from ..._runtime.linked_mixture import LinkedMixture
from ..engines import components_named
from ..names import cas_number, find
from ..recipes import Pairs, Recipe, check_pairs, checked_pairs, usual_name

MODELS = ("mixture", GERG)


class ComponentSet(NamedTuple):
    """All that makes one `Mixture`. Stored pickles hold these fields, so their layout may not change."""

    labels: tuple[str, ...]
    """The names as the user wrote them."""
    model: str
    given: GivenPairs

    @property
    def names(self) -> tuple[str, ...]:
        """The usual names."""
        return tuple(map(usual_name, self.labels))

    @property
    def pure(self) -> list[Model]:
        """The pure fluids, as this model has them."""
        return [component.model for component in components_named(self.names, self.model)]


def checked_model(model: str | None, names: Iterable[str]) -> str:
    """The model's usual spelling, if it has all these fluids."""
    chosen = "mixture" if model is None else str(model).casefold().replace("-", "")
    if chosen not in MODELS:
        raise UnknownFluidError(f"a mixture has no model {model!r}; it has {' and '.join(map(repr, MODELS))}")
    if chosen == GERG and (lacking := [name for name in names if cas_number(name) not in gerg2008.fluids_by_cas()]):
        offered = ", ".join(find(cas, None).name for cas in gerg2008.fluids_by_cas())
        raise UnknownFluidError(f"GERG-2008 does not have {' or '.join(lacking)}; it has {offered}")
    return chosen


def checked_components(components: Iterable[str], model: str | None, pairs: Pairs | None) -> ComponentSet:
    if isinstance(components, str) or not isinstance(components, Iterable) or isinstance(components, set | frozenset):
        raise TypeError(f"give a list of names, such as ['methane', 'ethane'], not {components!r}")
    if hasattr(components, "items"):
        raise TypeError(
            "a mixture takes only names, and its fractions come with each call; for a fixed recipe use blend()"
        )
    labels = tuple(components)
    names = [usual_name(label) for label in labels]
    if not 1 <= len(names) <= MOST_COMPONENTS:
        raise ValueError(f"a mixture has from 1 to {MOST_COMPONENTS} components, not {len(names)}")
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{twice[0]} is given twice")
    chosen, given = checked_model(model, names), checked_pairs(pairs, names)
    if chosen != GERG:
        check_pairs(Recipe(tuple((name, 0.0) for name in names), "mole", given), "/".join(names), ValueError, "mixture")
    return ComponentSet(tuple(map(str, labels)), chosen, given)


@cache_of_fluids
def linked_mixture(names: tuple[str, ...], model: str, given: GivenPairs) -> LinkedMixture:
    count_fluid((names, model, given))
    components = components_named(names, model)
    return LinkedMixture(components, mixture_of(components, given))
