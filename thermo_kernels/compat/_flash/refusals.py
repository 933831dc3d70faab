"""Which of the states that this library refuses CoolProp refuses too, and in which words.

Programs probe for the ends of a range by catching errors. Loading the real CoolProp to confirm each would cost seconds.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.substance import limits_of
from ..._base.codes import Status
from ..._base.errors import StateError
from .._errors import NoCorrelation, Refusal, with_words
from .._names import coolprop_facts, facts_of
from .._real import warn_once
from .._settings import config

_ABOVE_CRITICAL = {"helmholtz": 1 + 1e-5, "pseudo-pure": 1.01}
"""Times the critical T or p. Further above it than this, CoolProp has no saturated state either."""
_NO_CORRELATION = {
    "mu": "Viscosity model is not available for this fluid",
    "k": "Thermal conductivity model is not available for this fluid",
    "sigma": "surface tension curve not provided",
}
_COLD_MARGIN = 1.0  # K times R, in h; CoolProp's search starts a little colder than this library's range


def is_bad_input(status: Any, allows_tension: bool) -> Any:
    """Tell whether the inputs make no sense. With a density or an imposed phase, CoolProp takes a negative pressure."""
    is_invalid = (status == Status.INVALID_INPUT) & (not allows_tension)
    return is_invalid | (status == Status.MISSING_INPUT) | (status == Status.QUALITY_OUT_OF_RANGE)


def is_refused_by_coolprop(fluid: Fluid, inputs: dict[str, Any], status: Any, is_imposed: bool) -> Any:
    """Tell whether CoolProp is sure to refuse the states that have this status here. They may be arrays."""
    refused = is_bad_input(status, is_imposed or inputs.keys() == {"p", "rho"})
    if not facts_of(fluid):  # CoolProp's limits are unknown for a mixture, and it lacks the other fluids
        return refused | (fluid.model != "mixture")
    if config["DONT_CHECK_PROPERTY_LIMITS"] or is_imposed:
        return refused
    is_cold = (status == Status.T_TOO_LOW) | (status == Status.SOLID)
    if "Q" in inputs:
        for name, critical in ("T", fluid.T_critical), ("p", fluid.p_critical):
            refused = refused | (inputs.get(name, 0.0) > _ABOVE_CRITICAL[fluid.model] * critical)
    elif inputs.keys() == {"T", "p"}:
        has_limit = facts_of(fluid)["melts"] | (inputs["p"] < limits_of(fluid).p_sat_min)
        refused = refused | (is_cold & has_limit)
    elif "p" in inputs and "rho" not in inputs:
        refused = refused | ((status == Status.T_TOO_HIGH) & (inputs["p"] <= fluid.p_max))  # both end at 1.5 T_max
        if not np.any(is_cold):
            return refused
        (name,) = inputs.keys() - {"p"}
        margin = _COLD_MARGIN * limits_of(fluid).R / (fluid.T_min if name == "s" else 1.0)
        warmer = fluid.props("T", errors="nan", **inputs | {name: inputs[name] + margin})
        refused = refused | (is_cold & np.isnan(warmer))
    return refused


def key_words(inputs: dict[str, float], status: Status, melts: bool) -> str:
    """The words with which CoolProp's error starts."""
    T, p = inputs.get("T"), inputs.get("p")
    if status == Status.QUALITY_OUT_OF_RANGE:
        return "Input vapor quality [Q] must be between 0 and 1"
    if "Q" in inputs and (T or p):
        given = f"Temperature to QT_flash [{T:g} K]" if T else f"Pressure to PQ_flash [{p:g} Pa]"
        if status == Status.NO_SATURATION:
            return f"{given} may not be above the numerical critical point, and must be in range"
        return f"{given} must be in range"
    if T is None or p is None:
        return "" if p is None else "unable to solve 1phase PY flash: an input is out of range"
    if status not in (Status.T_TOO_LOW, Status.SOLID):
        return "solver_rho_Tp was unable to find a solution: an input is out of range"
    if melts:
        return f"For now, we don't support T [{T:g} K] below Tmelt(p)"
    return f"For now, we don't support p [{p:g} Pa] below ptriple when T [{T:g}] is less than Tmin"


def in_coolprops_words(error: StateError, inputs: dict[str, float], is_shared: bool) -> StateError:
    """Return the error with CoolProp's key words in front. It is a `Refusal` if CoolProp shares it."""
    error = Refusal(str(error), error.status) if is_shared else error
    return with_words(error, key_words(inputs, error.status, False))


def _coolprop_has(correlation: str, fluids: Sequence[str]) -> bool:
    return all(correlation in coolprop_facts().get(fluid, {}).get("correlations", ()) for fluid in fluids)


def tell_of_mixing_rule(name: str, fluids: Sequence[str]) -> None:
    """Warn once that a mixture's 'mu', 'k' or 'Pr' is not CoolProp's, if CoolProp has one for these components.

    Its rule takes each pure component at the mixture's molar density. That often lies inside the component's dome,
    where a correlation means nothing and this library gives none.
    """
    if name != "sigma" and _coolprop_has("k" if name == "k" else "mu", fluids):
        warn_once(
            "mixing rule",
            "thermo_kernels estimates a mixture's viscosity and conductivity by its own rules. They differ from "
            "CoolProp's by a few per cent in a gas, and by more in a dense fluid",
        )


def without_correlation(error: ValueError, name: str, fluids: Sequence[str]) -> ValueError:
    """Return the error for a missing correlation: a `NoCorrelation` if CoolProp lacks one for any of these fluids."""
    for needed in ("mu", "k") if name == "Pr" else (name,):
        if not _coolprop_has(needed, fluids):
            return NoCorrelation(f"{_NO_CORRELATION[needed]}: {error}")
    return error
