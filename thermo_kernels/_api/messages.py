"""Why a fluid has no such state or property, in words: the input, the limit and the remedy."""

import math
from typing import Any

from .._base.codes import Phase, Status
from .._base.units import unit_of
from .._kernels.layout import P_MIN
from .._loading.model import FluidInfo
from .names import models_of


def describe(inputs: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:.10g} {unit_of(name).label}".rstrip() for name, value in inputs.items())


def _has_reference_equation(info: FluidInfo) -> bool:
    return info.model != "helmholtz" and any(other.model == "helmholtz" for other in models_of(info.name))


def _cause(f: Any, status: Status, inputs: dict[str, float]) -> str:
    liquid_range = f"up to {f.T_liquid:.6g} K, and while T dvf/dT (p - psat) is under 4 % of the latent heat"
    causes = {
        Status.MISSING_INPUT: "an input is NaN",
        Status.INVALID_INPUT: "every input must be finite, and T, p, v and rho positive",
        Status.T_TOO_LOW: f"the temperature is below T_min = {f.T_min:.10g} K",
        Status.T_TOO_HIGH: f"the temperature is above T_max = {f.T_max:.10g} K",
        Status.P_TOO_LOW: f"the pressure is below {P_MIN:g} Pa",
        Status.P_TOO_HIGH: f"the pressure is above p_max = {f.p_max:.10g} Pa",
        Status.TOO_DENSE: f"the density is above the model's limit of {f.rho_max:.6g} kg/m3",
        Status.QUALITY_OUT_OF_RANGE: "the quality Q must lie between 0 and 1",
        Status.NO_SATURATION: f"saturation ends at {f.T_sat:.10g} K and {f.p_sat:.10g} Pa",
        Status.NEAR_CRITICAL: f"from {f.T_dome:.6g} K to Tc = {f.T_critical:.6g} K the model covers only dilute gas",
        Status.LIQUID_OUT_OF_RANGE: f"this is a liquid, which the model approximates only {liquid_range}",
        Status.SOLID: "the state lies beyond the melting line, or so near it that the equation is unstable",
        Status.UNDERDETERMINED: "the model's liquid is incompressible, so these inputs do not fix one state",
    }
    if status == Status.T_TOO_LOW and {"p", "Q"} == set(inputs):
        return f"saturation starts at T_min = {f.T_min:.10g} K and {f.p_sat_min:.6g} Pa"
    span = f"{f.T_min:.6g} to {f.T_max:.6g} K, up to {f.p_max:.6g} Pa"
    return causes.get(status, f"no state in the model's range ({span}) has these values")


def _remedy(info: FluidInfo, status: Status, inputs: dict[str, float]) -> str:
    if status in (Status.MISSING_INPUT, Status.INVALID_INPUT):
        return "Units are SI: K and Pa (absolute), not degC or gauge."
    if status == Status.QUALITY_OUT_OF_RANGE:
        return "Q is the vapour's mass fraction, not a percentage."
    advice = {
        Status.T_TOO_LOW: "Check that T is in kelvin and p in pascal, or choose a warmer state",
        Status.T_TOO_HIGH: "Choose a cooler state",
        Status.P_TOO_LOW: "Choose a higher pressure",
        Status.NO_SATURATION: "Give T and p instead of Q",
        Status.UNDERDETERMINED: "Give p or Q as one input",
    }.get(status, "Choose a lower pressure or a warmer gas")
    if not inputs.keys().isdisjoint("hsu") and status not in (Status.UNDERDETERMINED, Status.LIQUID_OUT_OF_RANGE):
        advice = "Check the units (J, not kJ) and the reference state of h, s and u"
    return advice + (', or try model="helmholtz".' if _has_reference_equation(info) else ".")


def bad_state(info: FluidInfo, record: Any, status: Status, inputs: dict[str, float]) -> str:
    cause, remedy = _cause(record, status, inputs), _remedy(info, status, inputs)
    return f"{info.name} ({info.model}) at {describe(inputs)}: {cause}. {remedy}"


def undefined_property(
    info: FluidInfo, record: Any, name: str, inputs: dict[str, float], solution: tuple[float, ...]
) -> str:
    *_, h, _, Q, phase = solution
    other = ' Try model="helmholtz".' if _has_reference_equation(info) and name not in ("mu", "k", "Pr") else ""
    if math.isnan(h):
        why = f"from {record.T_dome:.6g} K to Tc the model offers only psat and the liquid's volume.{other}"
    elif 0 < Q < 1:
        why = "it has no single value inside the two-phase dome. Ask for it at Q = 0 or Q = 1."
    elif (phase == Phase.LIQUID or Q == 0) and not record.true_liquid:
        why = f"the model has it for the gas only, and this is a liquid.{other}"
    elif name in ("k", "Pr") and solution[0] < 0.6 * record.T_critical:
        why = "the conductivity correlation is negative at this temperature."
    else:
        why = "it diverges at the critical point."
    return f"{info.name} ({info.model}) has no {name} at {describe(inputs)}: {why}"
