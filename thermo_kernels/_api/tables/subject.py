"""The fluid as a table sees it. `Fluid` itself lies above this package."""

from collections.abc import Callable
from typing import Any, Protocol, cast

from ..substance import Substance


class Subject(Protocol):
    name: str
    model: str
    T_min: float
    T_max: float
    p_max: float

    @property
    def T_critical(self) -> float: ...

    @property
    def p_critical(self) -> float: ...

    @property
    def datum(self) -> str: ...

    @property
    def props(self) -> Callable[..., Any]: ...


def substance(fluid: Subject) -> Substance:
    """Every subject is one, which a protocol cannot say."""
    return cast(Substance, fluid)


def label_of(fluid: Subject) -> str:
    return f"{fluid.name} ({fluid.model})"


def datum_note(fluid: Subject) -> str:
    return f"Datum: {fluid.datum}"


def phase_notes(phase: str | None) -> list[str]:
    return [f"The phase is imposed, so the {phase} may be metastable"] if phase else []
