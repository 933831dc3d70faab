"""Conventional reference states: each gives h and s of the saturated liquid at one temperature or pressure."""

import math

from ._codes import Status
from ._errors import StateError
from ._loading import dome
from ._loading.model import Model
from ._units import ATMOSPHERE

REFERENCES = {"IIR": ("T", 273.15, 200e3, 1e3), "ASHRAE": ("T", 233.15, 0.0, 0.0), "NBP": ("p", ATMOSPHERE, 0.0, 0.0)}


def reference_name(reference: str | None) -> str | None:
    if reference is not None and str(reference).upper() not in REFERENCES:
        raise ValueError(f"reference must be 'IIR', 'ASHRAE', 'NBP' or None (the source's own), not {reference!r}")
    return reference and reference.upper()


def offsets(model: Model, reference: str | None) -> tuple[float, float]:
    """What to add to the source's h and s."""
    if reference is None:
        return 0.0, 0.0
    info = model.info
    given, value, h, s = REFERENCES[reference]
    low, high = info.T_min, model.T_dome
    if given == "p":
        z = [dome.z_of(T, info.T_critical) for T in (low, high)] + [model.z_sat]
        low, high, top = (info.p_critical * math.exp(model.by_T(x)[dome.LOG_P_G]) for x in z)
    if not low <= value <= high:
        unit = "K" if given == "T" else "Pa"
        raise StateError(
            f"{info.name} ({info.model}) has no {reference} reference state: that is the saturated liquid at "
            f"{value:g} {unit}, and its dome spans {low:.6g} to {high:.6g} {unit}. Choose another, or leave it out.",
            Status.NO_SATURATION,
        )
    curves = (
        model.by_T(dome.z_of(value, info.T_critical)) if given == "T" else model.by_p(math.sqrt(math.log(top / value)))
    )
    return h - float(curves[dome.H_F]), s - float(curves[dome.S_F])
