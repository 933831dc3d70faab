"""What answers a `Fluid`'s calls with `phase=`: its gas or its liquid alone, metastable states included."""

from collections.abc import Iterable
from typing import Any

from .._base.codes import Phase, Status
from .._base.errors import UnsupportedPropertyError
from .._base.wording import amount, either, option
from .._loading.extrapolation import extrapolated
from .._runtime.input_pairs import PAIRS, Pair
from .._runtime.linked_branch import coldest_of_a_branch
from .._runtime.shortcuts.registry import Shortcuts
from .medium import Medium
from .messages import describe
from .substance import Substance

_PHASES = {"gas": Phase.GAS, "liquid": Phase.LIQUID}
_PAIRS = {("T", "p"), ("T", "v"), ("T", "rho"), ("T", "s"), ("p", "h"), ("p", "s")}


class ImposedPhase(Medium):
    def __init__(self, fluid: Substance, phase: str) -> None:
        setting = fluid._setting
        if phase == "liquid" and not setting.model.boundary.liquid_is_on_equation:
            remedy = f" Try {option('model', 'helmholtz')}." * bool(setting.on_reference_equation())
            raise UnsupportedPropertyError(f"{setting.label} has an equation for the gas only.{remedy}")
        model = extrapolated(setting.model) if setting.extrapolate else setting.model
        engine = fluid._engine.with_phase(_PHASES[phase], model)
        self.__dict__.update(
            name=fluid.name,
            model=fluid.model,
            _fluid=fluid,
            _phase=phase,
            _T_min=coldest_of_a_branch(model),
            _identity=(imposed_phase, (fluid, phase)),
            _engine=engine,
            _solver=engine,
            _shortcuts=Shortcuts(),
        )

    _fluid: Substance
    _phase: str
    _T_min: float

    def _pair_of(self, inputs: Iterable[str]) -> Pair:
        if (pair := PAIRS.get(tuple(inputs))) and pair.names in _PAIRS:
            return pair
        raise TypeError(f"an imposed phase takes (T, p), (T, v), (T, s), (p, h) or (p, s); got ({', '.join(inputs)})")

    def _offers(self, name: str) -> bool:
        return self._fluid._offers(name)

    def _unsupported(self, name: str) -> Exception:
        return self._fluid._unsupported(name)

    def _why_refused(self, status: Status, inputs: dict[str, float], packed: bool) -> str:
        setting = self._fluid._setting
        if status in (Status.BEYOND_SPINODAL, Status.NO_SOLUTION):
            cause = f"that is beyond the spinodal, so it cannot be a {self._phase}, not even a metastable one"
            remedy = either(python="Impose no phase", command="Leave out --phase") + " to get the stable state"
        elif status == Status.T_TOO_LOW:
            cause, remedy = (
                f"the {self._phase} would be colder than {amount('T', self._T_min)}",
                "Choose a warmer state",
            )
            if setting.model.can_extrapolate and not setting.extrapolate:
                remedy += f", or pass {option('extrapolate', True)} to go down to 0.8 T_min"
        else:
            return self._fluid._why_refused(status, inputs, packed)
        return f"{setting.label} at {describe(inputs)}: {cause}. {remedy}."

    def _why_undefined(self, name: str, inputs: dict[str, float], solution: tuple[float, ...]) -> str:
        return self._fluid._why_undefined(name, inputs, solution)


def imposed_phase(fluid: Substance, phase: Any) -> ImposedPhase:
    """The fluid's one `ImposedPhase` for "gas" or "liquid"."""
    if not isinstance(phase, str) or phase not in _PHASES:
        raise ValueError(f"phase must be 'gas', 'liquid' or None, not {phase!r}")
    key = f"_{phase}_branch"
    return vars(fluid).get(key) or vars(fluid).setdefault(key, ImposedPhase(fluid, phase))
