"""What a `Fluid` is, apart from what it computes; and the package's own ways to look inside one."""

import difflib
from collections.abc import Callable
from typing import Any, NamedTuple

from .._base.codes import Status
from .._base.errors import UnsupportedPropertyError
from .._base.quantities import QUANTITIES, VARIABLES, derivative_of
from .._boundaries.base import Irregular
from .._loading import reference_states
from .._loading.extrapolation import extrapolated
from .._loading.model import FluidInfo
from .._runtime.engine import Engine
from .._runtime.input_pairs import check_derivative
from .._runtime.shortcuts.registry import Shortcuts
from . import messages
from .compositions import components_of
from .engines import engine_for
from .messages import Setting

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
    irregular: Irregular | None


def _from_info(name: str, doc: str) -> Any:
    return property(lambda self: getattr(self._info, name), doc=doc)


class Substance:
    _setting: Setting
    _recipe: Recipe
    _info: FluidInfo
    _engine: Engine
    _shortcuts: Shortcuts

    def __init__(self, setting: Setting, recipe: Recipe) -> None:
        if setting.extrapolate and not setting.model.can_extrapolate:
            raise ValueError(messages.no_extrapolation(setting))
        info = (extrapolated(setting.model) if setting.extrapolate else setting.model).info
        self.__dict__.update(
            _setting=setting, _recipe=recipe, _info=info, _engine=engine_for(*setting), _shortcuts=Shortcuts()
        )

    name = _from_info("name", "The fluid's usual name.")
    model = _from_info("model", "The name of its equation's source, or 'helmholtz'.")
    aliases = _from_info("aliases", "Its other names.")
    source = _from_info("source", "The citation.")
    molar_mass = _from_info("molar_mass", "kg/mol.")
    T_critical = _from_info("T_critical", "K.")
    p_critical = _from_info("p_critical", "Pa.")
    T_min = _from_info("T_min", "The lowest temperature of the range, K.")
    T_max = _from_info("T_max", "The highest temperature of the range, K.")
    p_max = _from_info("p_max", "The highest pressure of the range, Pa.")

    @property
    def components(self) -> dict[str, float]:
        """The mass fraction of each pure fluid in it, by name."""
        return components_of(self._setting.model)

    @property
    def reference(self) -> str | None:
        """'IIR', 'ASHRAE' or 'NBP'; None for the source's own reference state."""
        return self._setting.reference

    @property
    def extrapolate(self) -> bool:
        """Whether the range goes beyond the equation's stated one."""
        return self._setting.extrapolate

    @property
    def datum(self) -> str:
        """In words, what h and s are measured from. Values on different datums must not be mixed."""
        return reference_states.describe(self._setting.model, self.reference)

    @property
    def caveats(self) -> tuple[str, ...]:
        """What a user should know about this model's constants."""
        return self._setting.model.caveats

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
        options = f", reference={self.reference!r}" * bool(self.reference) + ", extrapolate=True" * self.extrapolate
        return f"Fluid({self.name!r}, model={self.model!r}{options})"


def engine_of(fluid: Substance) -> Engine:
    return fluid._engine


def limits_of(fluid: Substance) -> Limits:
    model = fluid._setting.model
    # A true mixture's dome goes on above its critical point, but there Q fixes no state.
    top = min(model.boundary.T_dome, model.info.T_critical), min(model.p_dome, model.info.p_critical)
    if box := model.boundary.irregular:
        top = box.T_low, box.p_low
    dome = model.p_sat_min, *top, model.boundary.glides, box
    return Limits(model.equation.R, model.rho_critical, model.rho_max, *dome)


def offers(fluid: Substance, name: str) -> bool:
    """Whether the model has this property at all."""
    return fluid._setting.model.offers(name)


def check_name(fluid: Substance, name: str) -> str:
    """The name, if it is one of this fluid's properties or a derivative."""
    if name in QUANTITIES:
        if not offers(fluid, name):
            raise UnsupportedPropertyError(messages.unsupported_property(fluid._setting, name))
    elif not (variables := isinstance(name, str) and derivative_of(name)):
        spellings = {known.casefold(): known for known in reversed(QUANTITIES)}
        near = difflib.get_close_matches(str(name).casefold(), spellings, 1)
        hint = f" (did you mean {spellings[near[0]]!r}?)" if near else ""
        raise ValueError(
            f"unknown property {name!r}{hint}; choose from {', '.join(QUANTITIES)}, "
            f"or a derivative such as 'drho/dp|h' of {', '.join(VARIABLES)}"
        )
    else:
        check_derivative(*variables)
    return name


def explain_state(fluid: Substance, status: Status, inputs: dict[str, float]) -> str:
    """Why the fluid has no state at these inputs, and what to do about it."""
    return messages.bad_state(fluid._setting, status, inputs, packed=True)
