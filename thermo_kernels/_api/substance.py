"""The identity and constants of a `Fluid`, and the functions with which the rest of the package looks inside one."""

import math
from typing import Any, NamedTuple

from .._base.codes import Status
from .._base.errors import UnsupportedPropertyError
from .._base.once import once
from .._base.recent import cache_of_fluids
from .._base.units import Unit
from .._boundaries.base import Irregular
from .._kernels.tolerances import P_MIN
from .._loading import reference_states
from .._loading.blends.direct_model import DirectModel
from .._loading.blends.envelope_tracing import TracedEnvelope
from .._loading.extrapolation import extrapolated
from .._loading.model import FluidInfo
from .._runtime.engine import Engine
from .._runtime.shortcuts.registry import Shortcuts
from . import messages
from .compositions import components_of
from .engines import engine_for
from .medium import Identity, Medium
from .messages import Setting
from .pending_fit import PendingFit


class Limits(NamedTuple):
    """Constants that the package needs and a `Fluid` does not publish. Up to T_dome and p_dome, Q fixes one state."""

    R: float
    rho_critical: float
    rho_max: float
    p_sat_min: float
    T_dome: float
    p_dome: float
    glides: bool
    irregular: Irregular | None


def _from_info(name: str, doc: str) -> Any:
    return property(lambda self: getattr(self._solver.model.info, name), doc=doc)


def _limit(name: str, doc: str) -> Any:
    return property(lambda self: getattr(self._info, name), doc=doc)


class Substance(Medium):
    """The part of a `Fluid` that computes nothing. `State` and the tables need it, and `Fluid` in turn needs them."""

    _origin: Setting | PendingFit
    _requested: Identity
    """The identity, but with USUAL for a reference state that was left to a pending fit."""
    _solver: Engine | PendingFit
    """What `state` and `props` flash with. Its `model` has the right names and correlations, but may lack the fit."""

    def __init__(self, origin: Setting | PendingFit, identity: Identity) -> None:
        self.__dict__.update(_origin=origin, _requested=identity, _solver=origin, _shortcuts=Shortcuts())
        if isinstance(origin, Setting):
            if origin.extrapolate and not origin.model.can_extrapolate:
                raise ValueError(messages.no_extrapolation(origin))
            self.__dict__.update(_identity=identity, _solver=self._engine)

    @once
    def _setting(self) -> Setting:
        """Reading this, `_engine` or `_info` makes a pending fit."""
        return self._origin.setting if isinstance(self._origin, PendingFit) else self._origin

    @once
    def _engine(self) -> Engine:
        engine = self._origin.engine if isinstance(self._origin, PendingFit) else engine_for(*self._origin)
        self.__dict__["_solver"] = engine
        return engine

    @once
    def _info(self) -> FluidInfo:
        return (extrapolated(self._setting.model) if self.extrapolate else self._setting.model).info

    @once
    def _identity(self) -> Identity:
        make, (*arguments, _, extrapolate) = self._requested
        return make, (*arguments, self.reference, extrapolate)

    name = _from_info("name", "The fluid's usual name.")
    model = _from_info("model", "The name of its model, such as 'helmholtz', 'mixture' or 'milora1977'.")
    aliases = _from_info("aliases", "Its other names.")
    source = _from_info("source", "The publication that its equation comes from.")
    molar_mass = _from_info("molar_mass", "The molar mass, kg/mol.")
    T_min = _limit("T_min", "The lowest temperature of the range, K. A blend may answer some colder states too.")
    T_max = _limit("T_max", "The highest temperature of the range, K.")
    p_max = _limit("p_max", "The highest pressure of the range, Pa.")

    @once
    def T_critical(self) -> float:
        """The critical temperature, K. It is NaN for a blend that has no critical point."""
        return self._setting.model.critical.T

    @once
    def p_critical(self) -> float:
        """The critical pressure, Pa. It is NaN for a blend that has no critical point."""
        return self._setting.model.critical.p

    @property
    def components(self) -> dict[str, float]:
        """The mass fraction of each pure fluid in it, by name."""
        return components_of(self._solver.model)

    @property
    def reference(self) -> str | None:
        """'IIR', 'ASHRAE' or 'NBP'; None for the source's own reference state."""
        return self._origin.reference

    @property
    def extrapolate(self) -> bool:
        """Whether the range goes beyond the equation's stated one."""
        return self._origin.extrapolate

    @property
    def datum(self) -> str:
        """In words, what h and s are measured from. Values on different datums must not be mixed."""
        return reference_states.describe((self._solver if self.reference else self._setting).model, self.reference)

    @property
    def caveats(self) -> tuple[str, ...]:
        """What a user should know about this model's constants."""
        return self._setting.model.caveats

    def _offers(self, name: str) -> bool:
        # A blend's surface tension needs the critical point of its fit.
        return (self._setting if name == "sigma" else self._solver).model.offers(name)

    def _unsupported(self, name: str) -> Exception:
        return UnsupportedPropertyError(messages.unsupported_property(self._setting, name))

    def _why_refused(self, status: Status, inputs: dict[str, float], packed: bool) -> str:
        return messages.bad_state(self._setting, status, inputs, packed)

    def _why_undefined(self, name: str, inputs: dict[str, float], solution: tuple[float, ...]) -> str:
        return messages.undefined_property(self._setting, name, inputs, solution)

    def __repr__(self) -> str:
        options = f", reference={self.reference!r}" * bool(self.reference) + ", extrapolate=True" * self.extrapolate
        return f"Fluid({self.name!r}, model={self.model!r}{options})"


def engine_of(fluid: Substance) -> Engine:
    return fluid._engine


def as_requested(fluid: Substance) -> Identity:
    """The fluid's identity, without the work of choosing a reference state that is still open."""
    return fluid._requested


def is_known_as(fluid: Substance, identity: Identity) -> bool:
    """Whether the fluid has settled on this identity. Asking settles nothing."""
    return vars(fluid).get("_identity") == identity


def is_flashed_directly(fluid: Substance) -> bool:
    """Whether it is a recipe with no fitted curves, so that each saturated state costs a search."""
    return isinstance(fluid._setting.model, DirectModel)


def traced_envelope(fluid: Substance) -> TracedEnvelope | None:
    """The phase envelope of a recipe that is flashed directly, if it has one."""
    model = fluid._setting.model
    return model.envelope if isinstance(model, DirectModel) else None


@cache_of_fluids
def _direct_limits(model: DirectModel) -> Limits:
    """The limits from the traced envelope. With no critical point, the dome ends at its hottest point."""
    traced, (T_dome, p_dome, rho_critical) = model.envelope, model.critical
    if not traced:  # there is no dome, but the default grids of tables still need a scale
        T_dome, p_dome = 2 * model.info.T_min, model.info.p_max
    elif math.isnan(T_dome):
        T_dome, p_dome = traced.T_highest, traced.p_at_T_highest
    p_sat_min = float(traced.p.min()) if traced else P_MIN
    return Limits(model.equation.R, rho_critical, model.rho_max, p_sat_min, T_dome, p_dome, True, None)


def limits_of(fluid: Substance) -> Limits:
    model = fluid._setting.model
    if isinstance(model, DirectModel):
        return _direct_limits(model)
    boundary, info = model.boundary, model.info
    # A true mixture's dome goes on above its critical point, but there Q fixes no state.
    T_dome, p_dome = min(boundary.T_dome, info.T_critical), min(model.p_dome, info.p_critical)
    if excluded := boundary.irregular:
        T_dome, p_dome = excluded.T_low, excluded.p_low
    return Limits(
        model.equation.R, model.rho_critical, model.rho_max, model.p_sat_min, T_dome, p_dome, boundary.glides, excluded
    )


def datum_in(fluid: Substance, h: Unit, s: Unit, T: Unit) -> str:
    """The fluid's `datum` in these units."""
    return reference_states.describe(fluid._setting.model, fluid.reference, (h, s, T))


def offers(fluid: Medium, name: str) -> bool:
    """Whether the model has this property at all."""
    return fluid._offers(name)


def check_name(fluid: Medium, name: str) -> str:
    """Return the name if it is one of this fluid's properties or a derivative. Otherwise raise an error with advice."""
    return fluid._checked(name)


def explain_state(fluid: Medium, status: Status, inputs: dict[str, float]) -> str:
    """Why the fluid has no state at these inputs, and what to do about it."""
    return fluid._why_refused(status, inputs, packed=True)
