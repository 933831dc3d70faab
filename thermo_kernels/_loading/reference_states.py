"""Conventional reference states: each gives h and s of the saturated liquid at one temperature or pressure."""

import contextlib
import math

from .._base.codes import Status
from .._base.errors import StateError
from .._base.recent import cache_of_fluids
from .._base.units import ATMOSPHERE, Unit
from .._base.wording import amount, either, span
from .._boundaries.direct.boundary import DirectBoundary
from .._fitting.saturation_curves import H_F, S_F
from .model import Model

REFERENCES = {"IIR": ("T", 273.15, 200e3, 1e3), "ASHRAE": ("T", 233.15, 0.0, 0.0), "NBP": ("p", ATMOSPHERE, 0.0, 0.0)}
"""For each: whether T or p is given, its value, and h and s of the saturated liquid there."""


def reference_name(reference: str | None) -> str | None:
    """Check a user's `reference`, and return it in capitals."""
    if reference is not None and str(reference).upper() not in REFERENCES:
        rule = either(
            python="reference must be 'IIR', 'ASHRAE', 'NBP' or None (the source's own)",
            command="--reference must be IIR, ASHRAE or NBP",
        )
        raise ValueError(f"{rule}, not {reference!r}")
    return reference and reference.upper()


def no_reference_state(model: Model, reference: str, why: str) -> StateError:
    given, value, _, _ = REFERENCES[reference]
    return StateError(
        f"{model.info.name} ({model.info.model}) has no {reference} reference state: that is the saturated liquid at "
        f"{amount(given, value)}, and {why}. Choose another, or leave it out.",
        Status.NO_SATURATION,
    )


def offsets(model: Model, reference: str | None) -> tuple[float, float]:
    """What must be added to the source's h and s to put them on this reference state."""
    if reference is None:
        return 0.0, 0.0
    info = model.info
    given, value, h, s = REFERENCES[reference]
    low, high = model.boundary.T_min, min(model.boundary.T_dome, info.T_critical)
    if given == "p":
        low, high = model.dew_pressure(low), model.dew_pressure(high)
    if not low <= value <= high:
        raise no_reference_state(model, reference, f"its dome spans {span(given, low, high)}")
    curves = model.saturated(value) if given == "T" else model.boundary.by_p(math.sqrt(math.log(model.p_sat / value)))
    return h - float(curves[H_F]), s - float(curves[S_F])


_NEAR_A_CONVENTION = 500.0  # J/kg; a source's printed constants miss their own datum by this much
_METRIC = (Unit("kJ/kg", 1e3), Unit("kJ/(kg K)", 1e3), Unit("degC", 1, 273.15))


def _in_words(h: float, s: float, place: str, units: tuple[Unit, ...]) -> str:
    """h is rounded to about 10 J/kg, and s to about 0.1 J/(kg K)."""
    h_shown, s_shown = (
        f"{round(unit.from_SI(value), round(math.log10(unit.scale / step))) + 0.0:g} {unit.label}"  # + 0.0 undoes -0.0
        for value, unit, step in ((h, units[0], 10), (s, units[1], 0.1))
    )
    return f"h = {h_shown} and s = {s_shown} for saturated liquid at {place}"


def _place(reference: str, unit: Unit) -> str:
    given, value, _, _ = REFERENCES[reference]
    return f"{round(unit.from_SI(value), 6) + 0.0:g} {unit.label}" if given == "T" else "1 atm"


@cache_of_fluids  # a program may catch thousands of errors that quote it
def describe(model: Model, reference: str | None, units: tuple[Unit, ...] = _METRIC) -> str:
    """Describe the datum in words, with these units of h, s and T.

    A source's own datum is given at the conventional state whose h it meets most closely, or at T_min if h is closer to
    zero there. If it is near none of these, it is given at the first that the fluid has.
    """
    if reference:
        return f"{_in_words(*REFERENCES[reference][2:], _place(reference, units[2]), units)} ({reference})"
    if isinstance(model.boundary, DirectBoundary):
        return "the components' own zeros of h and s"
    coldest = model.saturated(model.info.T_min)[[H_F, S_F]]
    states = []
    for name, (_, _, h, s) in REFERENCES.items():
        with contextlib.suppress(StateError):
            h_offset, s_offset = offsets(model, name)
            states.append((abs(h_offset), h - h_offset, s - s_offset, _place(name, units[2])))
    T_unit = units[2] if units[2].scale != 1 else Unit("K")  # a triple point is known by its value in kelvin
    states.append((abs(coldest[0]), coldest[0], coldest[1], f"{T_unit.from_SI(model.info.T_min):g} {T_unit.label}"))
    _, h, s, place = min(states, key=lambda state: min(state[0], _NEAR_A_CONVENTION))
    return _in_words(h, s, place, units)
