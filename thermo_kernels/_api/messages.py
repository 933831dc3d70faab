"""Saying why a fluid has no such state or property. A message names the input, the limit and the remedy.

A remedy such as another unit or another model is offered only after it has been tried, and has given a state.
"""

import contextlib
import math
from typing import NamedTuple

import numpy as np

from .._base.codes import Phase, Status
from .._base.errors import StateError
from .._base.quantities import QUANTITIES, Group, derivative_of
from .._base.units import ATMOSPHERE, unit_of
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

    def answers(self, inputs: Inputs, packed: bool, name: str = "h") -> bool:
        """Whether these inputs give a value of `name`. `packed` picks the kernels that the caller has compiled."""
        if pair := PAIRS.get(tuple(inputs)):
            with contextlib.suppress(StateError):  # the model may lack this reference state
                engine, (a, b) = engine_for(*self), (inputs[key] for key in pair.names)
                if not packed:
                    return not math.isnan(engine.read_out_one(engine.flash_one(pair, a, b), (name,))[0])
                engine.flash(pair, [np.array([a]), np.array([b])], (name,), [result := np.empty(1)])
                return not math.isnan(result[0])
        return False

    def on_reference_equation(self) -> "Setting | None":
        """The same fluid with model='helmholtz', if it has that and is not on a Helmholtz equation already."""
        info = self.model.info
        others = [
            other for other in models_of(info.name) if other.model == "helmholtz" and not self.model.can_extrapolate
        ]
        return Setting(built_in_model(others[0]), self.reference, False) if others else None


def describe(inputs: Inputs) -> str:
    return ", ".join(f"{name} = {value:.10g} {unit_of(name).label}".rstrip() for name, value in inputs.items())


def _hottest_liquid(model: Model) -> float:
    """The temperature up to which a gas-only model approximates the liquid."""
    return min(0.98 * model.info.T_critical, model.boundary.T_dome)


def _too_cold(model: Model, inputs: Inputs) -> str:
    T_min = model.boundary.T_min
    if (direct := model.beyond_the_fit) and direct.info.T_min < T_min:
        lowest = f"{direct.info.T_min:.10g} K, down to which it is flashed directly"
        return f"the temperature is below T_min = {T_min:.10g} K, and also below {lowest}"
    if "Q" in inputs and not isinstance(model, DirectModel):
        glide = " for the dew point, and a higher pressure for less vapour" * model.boundary.glides
        return f"saturation starts at T_min = {T_min:.10g} K and {model.p_sat_min:.6g} Pa{glide}"
    beyond = [f"liquid above the melting pressure, down to {model.ice_line.edges[0]:.6g} K"] if model.ice_line else []
    beyond += [f"gas below the vapour pressure, down to {model.T_lowest:.6g} K"] * bool(model.cold_gas_limit)
    exceptions = f", where there is only {' and '.join(beyond)}" if beyond else ""
    return f"the temperature is below T_min = {T_min:.10g} K{exceptions}"


def _near_critical(model: Model, inputs: Inputs) -> str:
    info, boundary = model.info, model.boundary
    if boundary.p_top:
        critical = f"Tc = {info.T_critical:.10g} K or pc = {info.p_critical:.10g} Pa"
        return f"above {critical}, a blend has two states of one Q, or none"
    covered = "offers only psat and the liquid's volume" if "Q" in inputs else "covers only dilute gas"
    return f"from {boundary.T_dome:.6g} K to Tc = {info.T_critical:.6g} K the model {covered}"


def _cause(setting: Setting, status: Status, inputs: Inputs) -> str:
    """Say which limit the state has passed."""
    model = extrapolated(setting.model) if setting.extrapolate else setting.model
    info, boundary = model.info, model.boundary
    T_liquid, ideal = _hottest_liquid(model), "T" in inputs and not inputs.keys().isdisjoint("hu")
    liquid_range = f"up to {T_liquid:.6g} K, and while T dvf/dT (p - psat) is under 4 % of the latent heat"
    excluded = boundary.irregular
    end_of_dome = f"within {excluded}" if excluded else f"at {boundary.T_sat:.10g} K and {model.p_sat:.10g} Pa"
    causes = {
        Status.MISSING_INPUT: "an input is NaN",
        Status.INVALID_INPUT: "every input must be finite, and T, p, v and rho positive",
        Status.T_TOO_LOW: _too_cold(model, inputs),
        Status.T_TOO_HIGH: f"the temperature is above T_max = {info.T_max:.10g} K",
        Status.P_TOO_LOW: f"the pressure is below {P_MIN:g} Pa",
        Status.P_TOO_HIGH: f"the pressure is above p_max = {info.p_max:.10g} Pa",
        Status.TOO_DENSE: f"the density is above the model's limit of {model.rho_max:.6g} kg/m3",
        Status.QUALITY_OUT_OF_RANGE: "the quality Q must lie between 0 and 1",
        Status.NO_SATURATION: f"saturation ends {end_of_dome}",
        Status.NEAR_CRITICAL: _near_critical(model, inputs),
        Status.LIQUID_OUT_OF_RANGE: f"this is a liquid, which the model approximates only {liquid_range}",
        Status.SOLID: "the state lies beyond the melting line, or so near it that the equation is unstable",
        Status.UNDERDETERMINED: ("this gas is ideal to rounding" if ideal else "the model's liquid is incompressible")
        + ", so these inputs do not fix one state",
    }
    causes = causes | DIRECT_CAUSES if isinstance(model, DirectModel) else DIRECT_CAUSES | causes
    if status == Status.NO_SATURATION and model.beyond_the_fit:  # the state may also be a cold one
        causes[status] = f"no two-phase state was found with this Q, and {causes[status]}"
    span = f"{info.T_min:.6g} to {info.T_max:.6g} K, up to {info.p_max:.6g} Pa"
    return causes.get(status, f"no state in the model's range ({span}) has these values")


def _other_readings(model: Model, inputs: Inputs) -> list[tuple[Inputs, str]]:
    """Guess at mistaken units, such as degC for K or bar for Pa. Return the inputs in SI and a hint for each guess."""
    readings, p_lowest = [], math.inf if isinstance(model, DirectModel) else model.p_sat_min
    for name, x in inputs.items():
        if name == "T" and (x <= 0 or x < min(0.75 * model.info.T_min, model.info.T_min - 10, 150)):
            readings.append(({name: x + 273.15}, "T must be in kelvin, not degC"))
        elif name == "p" and -ATMOSPHERE < x <= 0:
            readings.append(({name: x + ATMOSPHERE}, "p must be absolute, not gauge"))
        elif name == "p" and 0 < x < min(5000, 0.5 * p_lowest):
            readings += [({name: x * factor}, "p must be in pascal, not kPa or bar") for factor in (1e3, 1e5)]
        elif name in ("h", "u", "s") and 0 < abs(x) < (30 if name == "s" else 1e4):
            readings.append(
                ({name: x * 1e3}, f"{name} must be in {unit_of(name).label}, not {unit_of(name, 'metric').label}")
            )
        elif name == "Q" and 1.5 < x <= 100:
            readings.append(({name: x / 100}, "Q is the vapour's mass fraction, not a percentage"))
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
        return 'try model="helmholtz"' + " (whose datum differs)" * on_own_datum
    could_extrapolate = setting.model.can_extrapolate and not setting.extrapolate
    if could_extrapolate and setting._replace(extrapolate=True).answers(inputs, packed):
        return "pass extrapolate=True (--extrapolate) to go beyond the equation's stated range"
    return ""


def _remedy(setting: Setting, status: Status, inputs: Inputs, packed: bool) -> str:
    """Say what to do: first check the units if another unit gives a state, and otherwise change inputs or options."""
    malformed = status in (Status.MISSING_INPUT, Status.INVALID_INPUT, Status.QUALITY_OUT_OF_RANGE)
    option = "" if malformed else _option(setting, inputs, packed)
    for reading, why in _other_readings(setting.model, inputs):
        if setting.answers(reading, packed):
            return f"Check the units: {why}." + f" If they are right, {option}." * bool(option)
    if malformed:
        return ""
    datum = f" The datum is {reference_states.describe(setting.model, setting.reference)}."
    advice = _advice(setting.model, status, inputs) + f", or {option}" * bool(option)
    return f"{advice}." + datum * (not inputs.keys().isdisjoint("hsu"))


def bad_state(setting: Setting, status: Status, inputs: Inputs, packed: bool) -> str:
    """The whole message for a refused state."""
    cause, remedy = _cause(setting, status, inputs), _remedy(setting, status, inputs, packed)
    return f"{setting.label} at {describe(inputs)}: {cause}. {remedy}".rstrip()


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
        return f"saturation spans {model.p_sat_min:.6g} to {top:.6g} Pa."
    if math.isnan(h):
        return f"from {model.boundary.T_dome:.6g} K to Tc the model offers only psat and the liquid's volume."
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
            return f"the model approximates the liquid only up to {_hottest_liquid(model):.6g} K."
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
    remedy = ' Try model="helmholtz".' if other_has_it else ""
    cause = _why_undefined(setting.model, name, solution)
    return f"{setting.label} has no {name} at {describe(inputs)}: {cause}{remedy}"


def no_extrapolation(setting: Setting) -> str:
    remedy = ' Try model="helmholtz".' * bool(setting.on_reference_equation())
    return f"{setting.label} cannot be extrapolated: only Helmholtz equations behave well beyond their range.{remedy}"


def unsupported_property(setting: Setting, name: str) -> str:
    """The whole message for a property that the model lacks at every state."""
    other = setting.on_reference_equation()
    lacking = "surface tension" if name == "sigma" else "transport correlation for it"
    remedy = ' Try model="helmholtz".' if other and other.model.offers(name) else ""
    return f"{setting.label} has no {name}: the model has no {lacking}.{remedy}"
