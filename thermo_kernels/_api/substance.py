"""What a `Fluid` is, apart from what it computes; and the package's own ways to look inside one."""

from collections.abc import Callable
from typing import Any, NamedTuple

from .._base.codes import Status
from .._loading import references
from .._loading.model import Model
from .._runtime.engine import TRANSPORT, Engine
from . import messages

Recipe = tuple[Callable[..., Any], tuple[Any, ...]]
"""The call that makes a fluid again, which is its identity and its pickle."""


class Limits(NamedTuple):
    R: float
    rho_critical: float
    rho_max: float
    p_sat_min: float
    T_dome: float
    p_dome: float
    glides: bool


def _info(name: str, doc: str) -> Any:
    return property(lambda self: getattr(self._model.info, name), doc=doc)


class Substance:
    _model: Model
    _engine: Engine
    _reference: str | None
    _recipe: Recipe

    def __init__(self, model: Model, reference: str | None, recipe: Recipe) -> None:
        engine = Engine(model, *references.offsets(model, reference))
        self.__dict__.update(_model=model, _engine=engine, _reference=reference, _recipe=recipe, _scalar_plans={})

    name = _info("name", "The fluid's usual name.")
    model = _info("model", "The name of its equation's source, or 'helmholtz'.")
    aliases = _info("aliases", "Its other names.")
    source = _info("source", "The citation.")
    molar_mass = _info("molar_mass", "kg/mol.")
    T_critical = _info("T_critical", "K.")
    p_critical = _info("p_critical", "Pa.")
    T_min = _info("T_min", "The lowest temperature of the range, K.")
    T_max = _info("T_max", "The highest temperature of the range, K.")
    p_max = _info("p_max", "The highest pressure of the range, Pa.")

    @property
    def reference(self) -> str | None:
        """'IIR', 'ASHRAE' or 'NBP'; None for the source's own reference state."""
        return self._reference

    @property
    def datum(self) -> str:
        """In words, what h and s are measured from. Values on different datums must not be mixed."""
        return references.describe(self._model, self._reference)

    @property
    def caveats(self) -> tuple[str, ...]:
        """What a user should know about this model's constants."""
        return self._model.caveats

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a Fluid is immutable, so {name!r} cannot be set")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a Fluid is immutable, so {name!r} cannot be deleted")

    def __reduce__(self) -> Recipe:
        return self._recipe

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Substance) and self._recipe == other._recipe

    def __hash__(self) -> int:
        return hash(self._recipe)

    def __repr__(self) -> str:
        reference = f", reference={self._reference!r}" if self._reference else ""
        return f"Fluid({self.name!r}, model={self.model!r}{reference})"


def engine_of(fluid: Substance) -> Engine:
    return fluid._engine


def limits_of(fluid: Substance) -> Limits:
    f = fluid._engine.record
    return Limits(f.R, f.rho_critical, f.rho_max, f.p_sat_min, f.T_dome, f.p_dome, bool(f.is_blend))


def offers(fluid: Substance, name: str) -> bool:
    """Whether the model has this property at all."""
    return name not in TRANSPORT or fluid._engine.has_transport


def explain_state(fluid: Substance, status: Status, inputs: dict[str, float]) -> str:
    """Why the fluid has no state at these inputs, and what to do about it."""
    return messages.bad_state(fluid._model.info, fluid._engine.record, status, inputs)
