"""What fluids and coolants have in common: an identity, an engine, and their own words for what they refuse."""

import difflib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

from .._base.codes import Status
from .._base.quantities import QUANTITIES, VARIABLES, Group, derivative_of
from .._runtime.input_pairs import Pair, check_derivative, pair_of
from .._runtime.shortcuts.registry import Shortcuts

Identity = tuple[Callable[..., Any], tuple[Any, ...]]
"""The function and arguments that make a medium again. Media are compared, hashed and pickled by these."""


def spelling_hint(name: object, known: Iterable[str]) -> str:
    """A question that names the nearest of the known properties, if any is near."""
    spellings = {other.casefold(): other for other in reversed(list(known))}
    near = difflib.get_close_matches(str(name).casefold(), spellings, 1)
    return f" (did you mean {spellings[near[0]]!r}?)" if near else ""


def offered_by(medium: "Medium") -> list[str]:
    """The names of the properties that it has."""
    return list(filter(medium._offers, QUANTITIES))


def check_spelling(name: str, medium: "Medium | None" = None) -> None:
    """Raise an error unless this names a property or a derivative. Its advice keeps to what the medium has."""
    if name in QUANTITIES:
        return
    if not (variables := isinstance(name, str) and derivative_of(name)):
        known = list(QUANTITIES) if medium is None else offered_by(medium)
        raise ValueError(
            f"unknown property {name!r}{spelling_hint(name, known)}; choose from {', '.join(known)}, "
            f"or a derivative such as 'drho/dp|h' of {', '.join(VARIABLES)}"
        )
    check_derivative(*variables)


class Medium(ABC):
    """All that `evaluation` and `State` need of the thing whose states they give."""

    _identity: Any
    """An `Identity`."""
    _engine: Any
    """A `BaseEngine`."""
    _solver: Any
    """What `state` and `props` flash with: the engine, or a recipe's `PendingFit`."""
    _shortcuts: Shortcuts
    _responses = tuple(name for name, quantity in QUANTITIES.items() if quantity.group == Group.RESPONSE)
    """The properties that one state computes together."""
    name: str
    model: str

    def _pair_of(self, inputs: Iterable[str]) -> Pair:
        return pair_of(inputs)

    @abstractmethod
    def _offers(self, name: str) -> bool:
        """Whether the model has this property at all."""

    @abstractmethod
    def _unsupported(self, name: str) -> Exception:
        """The error for a property that it does not offer."""

    @abstractmethod
    def _why_refused(self, status: Status, inputs: dict[str, float], packed: bool) -> str:
        """The message for a refused state. `packed` says which kernels the call has used."""

    @abstractmethod
    def _why_undefined(self, name: str, inputs: dict[str, float], solution: tuple[float, ...]) -> str:
        """The message for a property that has no value at a valid state."""

    def _checked(self, name: str) -> str:
        """Return the name if it is one of its properties or a derivative. Otherwise raise an error with advice."""
        check_spelling(name, self)
        if not self._offers(name):
            raise self._unsupported(name)
        return name

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a {type(self).__name__} is immutable, so {name!r} cannot be set")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a {type(self).__name__} is immutable, so {name!r} cannot be deleted")

    def __reduce__(self) -> Identity:
        return self._identity

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Medium) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)
