"""Saying why a fluid has no such state or property. A message names the input, the limit and the remedy.

A remedy such as another unit or another model is offered only after it has been tried, and has given a state.
Numbers and options go through `_base.wording`, which writes them as the caller does.
"""

import contextlib
import math
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np

from .._base.codes import Phase, Status
from .._base.errors import StateError
from .._base.quantities import QUANTITIES, Group, derivative_of
from .._base.units import ATMOSPHERE, as_gauge, as_typed, kind_of, unit_of
from .._base.wording import amount, callers_unit, command_line, either, number, option, span
from .._boundaries.blend.boundary import BlendBoundary
from .._kernels.tolerances import P_MIN
from .._loading import reference_states
from .._loading.blends.direct_model import DirectModel
from .._loading.extrapolation import extrapolated
from .._loading.model import Model
from .._models.transport.blend import Estimate
from .._runtime.input_pairs import PAIRS
from .engines import built_in_model, engine_for
from .names import models_of

Inputs = dict[str, float]

SIDES = {"superheat": (1.0, 1.0), "subcooling": (0.0, -1.0)}
"""For each input that counts from saturation: the Q from which it counts, and the sign with which it changes T."""

NO_WET_SLOPES = "it is flashed directly, which gives no derivatives in two phases or along saturation."
DIRECT_CAUSES = {
    Status.NO_SATURATION: "no two-phase state was found with this Q. Above its critical point a mixture has no bubble "
    "point, and a gas with hydrogen or helium may have none at all",
    Status.SOLID: "a component would freeze out, and solids are not modelled",
    Status.TWO_LIQUIDS: "it splits into two liquids, and only a liquid and a vapour are modelled",
    Status.THREE_PHASES: "it splits into three phases, and only a liquid and a vapour are modelled",
    Status.NOT_CONVERGED: "the flash did not converge. This is rare, and mostly happens next to a critical point",
}
"""Why the direct flash refuses a state."""


class Setting(NamedTuple):
    """All that decides whether a fluid has a state."""

    model: Model
    reference: str | None
    extrapolate: bool

    @property
    def label(self) -> str:
        return f"{self.model.info.name} ({self.model.info.model})"

    def value(self, inputs: Inputs, packed: bool, name: str) -> float:
        """The property `name` at these inputs, or NaN. `packed` picks the kernels that the caller has compiled."""
        if pair := PAIRS.get(tuple(inputs := self.as_flashed(inputs, packed))):
            with contextlib.suppress(StateError):  # the model may lack this reference state
                engine, (a, b) = engine_for(*self), (inputs[key] for key in pair.names)
                if not packed:
                    return engine.read_out_one(engine.flash_one(pair, a, b), (name,))[0]
                engine.flash(pair, [np.array([a]), np.array([b])], (name,), [result := np.empty(1)])
                return float(result[0])
        return math.nan

    def answers(self, inputs: Inputs, packed: bool, name: str = "h") -> bool:
        return not math.isnan(self.value(inputs, packed, name))

    def as_flashed(self, inputs: Inputs, packed: bool) -> Inputs:
        """The inputs with T in place of a superheat or a subcooling, or with Q if the flash ends at saturation."""
        for name in SIDES.keys() & inputs.keys():
            Q, sign = SIDES[name]
            T_saturated = self.value(saturated := {"p": inputs["p"], "Q": Q}, packed, "T")
            if math.isnan(T_saturated) or inputs[name] == 0:
                return saturated
            return {"T": T_saturated + sign * inputs[name], "p": inputs["p"]}
        return inputs

    def on_reference_equation(self) -> "Setting | None":
        """The same fluid with model='helmholtz', if it has that and is not on a Helmholtz equation already."""
        info = self.model.info
        others = [
            other for other in models_of(info.name) if other.model == "helmholtz" and not self.model.can_extrapolate
        ]
        return Setting(built_in_model(others[0]), self.reference, False) if others else None


_added_input: ContextVar[str] = ContextVar("added_input", default="")


def with_added_Q(call: Callable[..., Any], *arguments: Any, **inputs: Any) -> Any:
    """Make a call to which Q was added because the caller gave only p. Its messages then leave Q out."""
    token = _added_input.set("Q")
    try:
        return call(*arguments, **inputs)
    finally:
        _added_input.reset(token)


def describe(inputs: Inputs) -> str:
    given = (name for name in inputs if name != _added_input.get())
    return ", ".join(f"{name} = {amount(name, inputs[name], 10)}" for name in given)


def _hottest_liquid(model: Model) -> float:
    """The temperature up to which a gas-only model approximates the liquid."""
    return min(0.98 * model.info.T_critical, model.boundary.T_dome)


def _limit(name: str, value: float) -> str:
    """A program may test against a limit, and so gets all its digits. A person gets fewer."""
    return amount(name, value, 7 if command_line() else 10)


def _too_cold(model: Model, inputs: Inputs) -> str:
    T_min = f"T_min = {_limit('T', model.boundary.T_min)}"
    if (direct := model.beyond_the_fit) and direct.info.T_min < model.boundary.T_min:
        lowest = f"{_limit('T', direct.info.T_min)}, down to which it is flashed directly"
        return f"the temperature is below {T_min}, and also below {lowest}"
    if "Q" in inputs and not isinstance(model, DirectModel):
        glide = " for the dew point, and a higher pressure for less vapour" * model.boundary.glides
        return f"saturation starts at {T_min} and {amount('p', model.p_sat_min)}{glide}"
    beyond = []
    if model.ice_line:
        beyond.append(f"liquid above the melting pressure, down to {amount('T', model.ice_line.edges[0])}")
    if model.cold_gas_limit:
        beyond.append(f"gas below the vapour pressure, down to {amount('T', model.T_lowest)}")
    # T_min often lies above the freezing point, so this must not say which phases the real fluid has.
    exceptions = f". Of colder states, the model covers just the {' and the '.join(beyond)}" if beyond else ""
    return f"the temperature is below {T_min}{exceptions}"


def _near_critical(model: Model, inputs: Inputs) -> str:
    info, boundary = model.info, model.boundary
    if boundary.p_top:
        critical = f"Tc = {_limit('T', info.T_critical)} or pc = {_limit('p', info.p_critical)}"
        return f"above {critical}, a blend has two states of one Q, or none"
    covered = "offers only psat and the liquid's volume" if "Q" in inputs else "covers only dilute gas"
    return f"from {amount('T', boundary.T_dome)} to Tc = {amount('T', info.T_critical)} the model {covered}"


def _end_of_dome(model: Model) -> str:
    if box := model.boundary.irregular:
        return f"within {span('T', box.T_low, box.T_high, 5)} and {span('p', box.p_low, box.p_high, 5)}"
    return f"at {_limit('T', model.boundary.T_sat)} and {_limit('p', model.p_sat)}"


def _cause(setting: Setting, status: Status, inputs: Inputs) -> str:
    """Say which limit the state has passed."""
    model = extrapolated(setting.model) if setting.extrapolate else setting.model
    info, ideal = model.info, "T" in inputs and not inputs.keys().isdisjoint("hu")
    T_liquid = amount("T", _hottest_liquid(model))
    liquid_range = f"up to {T_liquid}, and while T dvf/dT (p - psat) is under 4 % of the latent heat"
    positive = either(python="T, p, v and rho positive", command="v, rho, the absolute T and the absolute p positive")
    causes = {
        Status.MISSING_INPUT: "an input is NaN",
        Status.INVALID_INPUT: f"every input must be finite, and {positive}",
        Status.T_TOO_LOW: _too_cold(model, inputs),
        Status.T_TOO_HIGH: f"the temperature is above T_max = {_limit('T', info.T_max)}",
        Status.P_TOO_LOW: f"the pressure is below {P_MIN:g} Pa",
        Status.P_TOO_HIGH: f"the pressure is above p_max = {_limit('p', info.p_max)}",
        Status.TOO_DENSE: f"the density is above the model's limit of {amount('rho', model.rho_max)}",
        Status.QUALITY_OUT_OF_RANGE: "the quality Q must lie between 0 and 1",
        Status.NO_SATURATION: f"saturation ends {_end_of_dome(model)}",
        Status.NEAR_CRITICAL: _near_critical(model, inputs),
        Status.LIQUID_OUT_OF_RANGE: f"this is a liquid, which the model approximates only {liquid_range}",
        Status.SOLID: "the state lies beyond the melting line, or so near it that the equation is unstable",
        Status.UNDERDETERMINED: ("this gas is ideal to rounding" if ideal else "the model's liquid is incompressible")
        + ", so these inputs do not fix one state",
    }
    causes = causes | DIRECT_CAUSES if isinstance(model, DirectModel) else DIRECT_CAUSES | causes
    if status == Status.NO_SATURATION and model.beyond_the_fit:  # the state may also be a cold one
        causes[status] = f"no two-phase state was found with this Q, and {causes[status]}"
    whole_range = f"{span('T', info.T_min, info.T_max)}, up to {amount('p', info.p_max)}"
    return causes.get(status, f"no state in the model's range ({whole_range}) has these values")


def _mistakes(model: Model, name: str, x: float) -> list[tuple[float, str, str]]:
    """Guess at a mistaken unit, such as degC for K. Each guess has the SI value, the rule, and the unit as typed."""
    p_lowest = math.inf if isinstance(model, DirectModel) else model.p_sat_min
    if name == "T" and (x <= 0 or x < min(0.75 * model.info.T_min, model.info.T_min - 10, 150)):
        return [(x + 273.15, "T must be in kelvin, not degC", "C")]
    if name == "p" and -ATMOSPHERE < x <= 0:
        return [(x + ATMOSPHERE, "p must be absolute, not gauge", as_typed(as_gauge(callers_unit("p"))))]
    if name == "p" and 0 < x < min(5000, 0.5 * p_lowest):
        rule = "p must be in pascal, not kPa or bar"
        return [(x * 1e3, rule, "kPa"), (x * 1e5, rule, "bar")]
    if name in ("h", "u", "s") and 0 < abs(x) < (30 if name == "s" else 1e4):
        metric = unit_of(name, "metric")
        return [(x * 1e3, f"{name} must be in {unit_of(name).label}, not {metric.label}", as_typed(metric))]
    if name == "Q" and 1.5 < x <= 100:
        return [(x / 100, "Q is the vapour's mass fraction, not a percentage", "%")]
    return []


def _hints(model: Model, name: str, x: float) -> list[tuple[float, str]]:
    """The likely mistakes in one input that this caller can have made, each with its SI value and its advice."""
    mistakes, caller = _mistakes(model, name, x), command_line()
    if caller is None:
        return [(value, rule) for value, rule, _ in mistakes]
    if kind_of(name) not in caller.typed:
        return []
    # Someone who typed a unit has meant it, except that a plain bar or psi may be a gauge's.
    unit = caller.typed[kind_of(name)]
    if unit and (name != "p" or x > 0 or unit.shift):
        return []
    read_as = "absolute" if name == "p" and x <= 0 else f"in {unit_of(name).label}" if name != "Q" else "a fraction"
    doubt = f"{name} as typed is {read_as}, so you may mean {number(name, x, 10)}"
    return [(value, doubt + typed) for value, _, typed in mistakes]


def _other_readings(model: Model, inputs: Inputs) -> list[tuple[Inputs, str]]:
    """The inputs in SI if one of them, or both, had a mistaken unit, and the advice for each such reading."""
    readings = [({name: value}, why) for name, x in inputs.items() for value, why in _hints(model, name, x)]
    together = [
        (one | other, f"{why}, and {also}") for one, why in readings for other, also in readings if [*one] < [*other]
    ]
    return [(inputs | changed, why) for changed, why in readings + together]


def _advice(model: Model, status: Status, inputs: Inputs) -> str:
    """Say in which direction the user should change the inputs."""
    only_direct = Status.TWO_LIQUIDS, Status.THREE_PHASES, Status.NOT_CONVERGED
    if status in (DIRECT_CAUSES if isinstance(model, DirectModel) else only_direct):
        return "Choose other values"
    ends_early = model.boundary.T_sat < model.info.T_critical
    return {
        Status.T_TOO_LOW: "Choose a higher pressure" if inputs.keys() == {"p", "Q"} else "Choose a warmer state",
        Status.T_TOO_HIGH: "Choose a cooler state",
        Status.P_TOO_LOW: "Choose a higher pressure",
        Status.P_TOO_HIGH: "Choose a lower pressure" if "p" in inputs else "Choose other values",
        Status.SOLID: "Choose a lower pressure or a warmer state",
        Status.NO_SATURATION: "Stay below that" if ends_early else "Above that there is only one phase",
        Status.UNDERDETERMINED: "Give T as one input" if "p" in inputs else "Give p as one input",
        Status.NEAR_CRITICAL: "Stay further from the critical point",
        Status.NO_SOLUTION: "Choose other values",
    }.get(status, "Choose a lower pressure or a warmer gas")


def _option(setting: Setting, inputs: Inputs, packed: bool) -> str:
    """Name another model or option with which the fluid has this state, or return an empty text."""
    other, on_own_datum = setting.on_reference_equation(), not (inputs.keys().isdisjoint("hsu") or setting.reference)
    if other and other.answers(inputs, packed):
        return f"try {option('model', 'helmholtz')}" + " (whose datum differs)" * on_own_datum
    could_extrapolate = setting.model.can_extrapolate and not setting.extrapolate
    if could_extrapolate and setting._replace(extrapolate=True).answers(inputs, packed):
        return f"pass {option('extrapolate', True)} to go beyond the equation's stated range"
    return ""


def _remedy(setting: Setting, status: Status, inputs: Inputs, packed: bool) -> str:
    """Say what to do: first check the units if another unit gives a state, and otherwise change inputs or options."""
    malformed = status in (Status.MISSING_INPUT, Status.INVALID_INPUT, Status.QUALITY_OUT_OF_RANGE)
    other_way = "" if malformed else _option(setting, inputs, packed)
    for reading, why in _other_readings(setting.model, inputs):
        if setting.answers(reading, packed):
            return f"Check the units: {why}." + f" If they are right, {other_way}." * bool(other_way)
    if malformed:
        return ""
    datum = f" The datum is {reference_states.describe(setting.model, setting.reference)}."
    advice = _advice(setting.model, status, setting.as_flashed(inputs, packed))
    if status in (Status.NO_SATURATION, Status.NEAR_CRITICAL):
        advice = next((f"Give T in place of the {name}" for name in SIDES if name in inputs), advice)
    return advice + f", or {other_way}" * bool(other_way) + "." + datum * (not inputs.keys().isdisjoint("hsu"))


def _cause_from_saturation(setting: Setting, status: Status, inputs: Inputs, packed: bool) -> str:
    """Say why a pressure with a superheat or a subcooling gives no state."""
    name, point = ("superheat", "dew point") if "superheat" in inputs else ("subcooling", "bubble point")
    if status == Status.INVALID_INPUT and not 0 <= inputs[name] < math.inf:
        return f"the {name} must be finite, and zero or positive. For a wet state give Q"
    if status in (Status.MISSING_INPUT, Status.INVALID_INPUT):
        return _cause(setting, status, inputs)
    flashed = setting.as_flashed(inputs, packed)
    if flashed.get("T", 1.0) <= 0:
        return "that is below absolute zero"
    if "T" in flashed:
        return f"that is T = {amount('T', flashed['T'])}, and {_cause(setting, status, flashed)}"
    if status in (Status.NO_SATURATION, Status.NEAR_CRITICAL) and inputs["p"] >= setting.model.info.p_critical:
        p_critical = _limit("p", setting.model.info.p_critical)
        return f"the {name} counts from the {point}, and that ends at the critical pressure, {p_critical}"
    return f"there is no {point} to count from: {_cause(setting, status, flashed)}"


def bad_state(setting: Setting, status: Status, inputs: Inputs, packed: bool) -> str:
    """The whole message for a refused state."""
    if SIDES.keys().isdisjoint(inputs):
        cause = _cause(setting, status, inputs)
    else:
        cause = _cause_from_saturation(setting, status, inputs, packed)
    return f"{setting.label} at {describe(inputs)}: {cause}. {_remedy(setting, status, inputs, packed)}".rstrip()


def _try_reference_equation() -> str:
    return f" Try {option('model', 'helmholtz')}."


def _why_undefined(model: Model, name: str, solution: tuple[float, ...]) -> str:
    """Say why a valid state has no value of this property."""
    T, p, v, h, _, Q, phase = solution
    group, variables = QUANTITIES[name].group if name in QUANTITIES else None, derivative_of(name) or ()
    if isinstance(model, DirectModel) and group == Group.SATURATION:
        return f"no {'dew' if name in ('T_dew', 'superheat') else 'bubble'} point was found at this pressure."
    is_beyond_fit = isinstance(model.boundary, BlendBoundary) and Q >= 0 and not model.boundary.covers(T, p)
    if (isinstance(model, DirectModel) or is_beyond_fit) and variables and (0 < Q < 1 or "Q" in variables):
        return NO_WET_SLOPES
    if group == Group.SATURATION:
        excluded = model.boundary.irregular
        top = excluded.p_low if excluded else model.info.p_critical if model.boundary.p_top else model.p_sat
        return f"saturation spans {span('p', model.p_sat_min, top)}."
    if math.isnan(h):
        return f"from {amount('T', model.boundary.T_dome)} to Tc the model offers only psat and the liquid's volume."
    if (group == Group.SURFACE or "Q" in variables) and math.isnan(Q):
        return "it exists only where two phases meet, for 0 <= Q <= 1."
    critical = abs(T / model.info.T_critical - 1) <= 1e-6
    if variables and critical and not math.isnan(Q):
        return "at the critical point it diverges, or depends on the way there."
    if 0 < Q < 1 and variables:
        return "inside the dome, the two variables after the slash cannot change apart."
    if 0 < Q < 1:
        return "it has no single value inside the two-phase dome. Ask for it at Q = 0 or Q = 1."
    if (phase == Phase.LIQUID or Q == 0) and not model.can_extrapolate:
        if not (variables or name in ("cp", "beta", "kappa", "mu_JT")):
            return "the model has it for the gas only, and this is a liquid."
        if T > _hottest_liquid(model):
            return f"the model approximates the liquid only up to {amount('T', _hottest_liquid(model))}."
        return "the model's liquid is incompressible, so its volume cannot change apart from T."
    for estimate in model.correlations_behind(name):
        if isinstance(estimate, Estimate) and (failure := estimate.failure(T, 1 / v)):
            return f"{failure}."
    if group == Group.TRANSPORT and not critical:
        return "its correlation is negative or runs wild here."
    return "it is infinite here." if variables else "it diverges at the critical point."


def undefined_property(setting: Setting, name: str, inputs: Inputs, solution: tuple[float, ...]) -> str:
    """The whole message for a property that is undefined at a valid state."""
    other = setting.on_reference_equation()
    other_has_it = other and other.model.offers(name) and other.answers(inputs, False, name)
    remedy = _try_reference_equation() if other_has_it else ""
    cause = _why_undefined(setting.model, name, solution)
    return f"{setting.label} has no {name} at {describe(inputs)}: {cause}{remedy}"


def no_extrapolation(setting: Setting) -> str:
    remedy = _try_reference_equation() * bool(setting.on_reference_equation())
    return f"{setting.label} cannot be extrapolated: only Helmholtz equations behave well beyond their range.{remedy}"


def unsupported_property(setting: Setting, name: str) -> str:
    """The whole message for a property that the model lacks at every state."""
    other = setting.on_reference_equation()
    lacking = "surface tension" if name == "sigma" else "transport correlation for it"
    remedy = _try_reference_equation() if other and other.model.offers(name) else ""
    return f"{setting.label} has no {name}: the model has no {lacking}.{remedy}"
