"""A metastable phase, which no flash returns. It is solved on the equation of state from the saturated state."""

import math
from collections.abc import Callable

import numpy as np

from ..._api.fluid import Fluid
from ..._base.codes import Phase
from ..._base.errors import StateError
from .._equation import EquationPoint

_ON_THE_LINE = 1e-10  # relative; the saturated state itself is then the answer
_DENSITY_STEP = 0.02  # relative; no unstable stretch of an isotherm is shorter


def _joins_the_dome(fluid: Fluid, point: EquationPoint, Q: float) -> bool:
    """Tell whether the isotherm is stable all the way from the saturated state to this density.

    Deep in the dome, these equations have further loops that look stable but are no real state.
    """
    saturated = fluid.props("rho", T=point.T, Q=Q, errors="nan")
    if math.isnan(saturated):
        return point.T > fluid.T_critical
    steps = min(math.ceil(abs(math.log(point.rho / saturated)) / _DENSITY_STEP), 64)
    return all(point.moved_to(point.T, rho).is_stable for rho in np.linspace(saturated, point.rho, steps + 1)[1:-1])


def metastable(
    fluid: Fluid, point_at: Callable[[float, float], EquationPoint] | None, side: Phase, inputs: dict[str, float]
) -> tuple[float, ...]:
    """Return the gas or the liquid, continued past its saturation line. One of the inputs must be T or p.

    `point_at` evaluates the equation of state. It is None if that does not hold in both phases.
    """
    Q, held = float(side == Phase.GAS), "T" if "T" in inputs else "p"
    start = fluid.state(Q=Q, **{held: inputs[held]})  # type: ignore[call-overload]
    if all(math.isclose(getattr(start, name), value, rel_tol=_ON_THE_LINE) for name, value in inputs.items()):
        return inputs.get("T", start.T), inputs.get("p", start.p), start.v, start.h, start.s, math.nan, side
    if point_at and (at := point_at(start.T, start.rho).solve(inputs)) and _joins_the_dome(fluid, at, Q):
        return inputs.get("T", at.T), inputs.get("p", at["p"]), 1 / at.rho, at["h"], at["s"], math.nan, side
    given = " and ".join(f"{name} = {value:.8g}" for name, value in inputs.items())
    raise StateError(
        f"{fluid.name} cannot be a {side.name.lower()} at {given}, even a metastable one. Impose no phase."
    )
