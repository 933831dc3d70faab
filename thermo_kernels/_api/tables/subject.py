"""The fluid as a table sees it. `Fluid` itself lies above this package."""

from collections.abc import Callable
from typing import Any, Protocol, cast

from ..._base.units import BTU_PER_LB, Unit
from ..substance import Substance, datum_in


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


def datum_for(fluid: Subject, unit_of: Callable[[str], Unit] | None) -> str:
    """The datum in the table's units if its enthalpy is in Btu/lb, and otherwise in the usual metric ones."""
    if unit_of is None or unit_of("h").scale != BTU_PER_LB:
        return fluid.datum
    return datum_in(substance(fluid), unit_of("h"), unit_of("s"), unit_of("T"))


def datum_note(fluid: Subject, unit_of: Callable[[str], Unit] | None = None) -> str:
    return f"Datum: {datum_for(fluid, unit_of)}"


def phase_notes(phase: str | None) -> list[str]:
    return [f"The phase is imposed, so the {phase} may be metastable"] if phase else []
