"""Single phases that no flash returns: a metastable phase, and the liquid or the vapour of a wet mixture.

They are solved on the equation of state in plain Python.
"""

import math
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.names import cas_number
from ..._api.state import State
from ..._api.substance import engine_of, is_flashed_directly
from ..._base.codes import Phase
from ..._base.errors import StateError
from ..._kernels.property_index import INDEX
from ..._loading.blends.binary_parameters import Component, mixture_of
from ..._models.contract import Equation, Point, point
from ..._solvers.methods.newton import linearised
from .._names import mole_fractions, single

_ON_THE_LINE = 1e-10  # relative; the saturated state itself is then the answer
_CONVERGED = 1e-11  # relative; a Newton step that is shorter ends the search
_MOST_STEPS = 40
_DENSE_LIQUID = 2.8  # times the reducing density
_LONGEST_STEP = 0.2  # in the logarithms of T and rho


def _value_and_slopes(equation: Any, name: str, at: Point, T: float, rho: float) -> tuple[Any, Any, Any]:
    """Return a property and its derivatives by log T and by log rho."""
    if name == "rho":  # the kernels know only v
        return rho, 0.0, rho
    return linearised(equation.J, INDEX[name], at, T, rho, 1 / rho)


def _solve(equation: Equation, T: float, rho: float, targets: dict[str, float]) -> tuple[float, float, Point] | None:
    """Solve for two of T, rho, p, h and s by Newton's method. Return None if it meets an unstable point."""
    for _ in range(_MOST_STEPS):
        at = Point(*map(float, point(equation, T, rho)))
        if not (at.p_rho > 0 and at.cv > 0):
            return None
        rows = {name: _value_and_slopes(equation, name, at, T, rho) for name in targets}
        misses = [target - rows[name][0] for name, target in targets.items()]
        step = np.linalg.solve([rows[name][1:] for name in targets], misses)
        if (length := np.abs(step).max()) < _CONVERGED:
            return T, rho, at
        T, rho = ((T, rho) * (1 + step * min(1, _LONGEST_STEP / length))).tolist()
    return None


def _joins_the_dome(fluid: Fluid, T: float, rho: float, Q: float) -> bool:
    """Tell whether the isotherm is stable all the way from the saturated state to this density.

    Deep in the dome, these equations have further loops that look stable but are no real state.
    """
    saturated = fluid.props("rho", T=T, Q=Q, errors="nan")
    if math.isnan(saturated):
        return T > fluid.T_critical
    return bool(np.all(point(engine_of(fluid).model.equation, T, np.linspace(saturated, rho, 64)).p_rho > 0))


def metastable(fluid: Fluid, side: Phase, inputs: dict[str, float]) -> tuple[float, ...]:
    """Return the gas or the liquid, continued past its saturation line. One of the inputs must be T or p."""
    Q, held = float(side == Phase.GAS), "T" if "T" in inputs else "p"
    start = fluid.state(Q=Q, **{held: inputs[held]})  # type: ignore[call-overload]
    if all(math.isclose(getattr(start, name), value, rel_tol=_ON_THE_LINE) for name, value in inputs.items()):
        return inputs.get("T", start.T), inputs.get("p", start.p), start.v, start.h, start.s, math.nan, side
    equation = engine_of(fluid).model.equation
    edge = point(equation, start.T, start.rho)
    datum = {"h": start.h - float(edge.h), "s": start.s - float(edge.s)}
    targets = {name: value - datum.get(name, 0.0) for name, value in inputs.items()}
    if equation.J == 1 and (found := _solve(equation, start.T, start.rho, targets)):
        T, rho, at = found
        if _joins_the_dome(fluid, T, rho, Q):
            p = inputs.get("p", float(at.p))
            return inputs.get("T", T), p, 1 / rho, at.h + datum["h"], at.s + datum["s"], math.nan, side
    given = " and ".join(f"{name} = {value:.8g}" for name, value in inputs.items())
    raise StateError(
        f"{fluid.name} cannot be a {side.name.lower()} at {given}, even a metastable one. Impose no phase."
    )


def coexisting(state: State[float], Q: int) -> tuple[dict[str, float], float]:
    """Return the properties and the molar mass of the liquid (Q = 0) or the vapour (Q = 1) of a wet mixture."""
    fluid, shares = state.fluid, state.phase_compositions()[Q]
    x = mole_fractions(shares)
    mixture = mixture_of([Component(engine_of(single(name)).model, cas_number(name) or name) for name in shares])
    equation, M, T, p = mixture.at_composition(x), mixture.molar_mass(x), state.T, state.p
    if is_flashed_directly(fluid):  # its own saturated phases may be quite unlike this one, or may not exist
        like_it = p / (equation.R * T) if Q else _DENSE_LIQUID * equation.rho_reducing
    else:
        like_it = fluid.props("rho", p=min(p, fluid.p_critical), Q=float(Q)) / fluid.molar_mass * M
    # Each branch is approached from outside, where Newton's method cannot leave it.
    for factor in (0.5, 0.1) if Q else (1.15, 1.5, 2.5):
        if found := _solve(equation, T, factor * like_it, {"T": T, "p": p}):
            _, rho, at = found
            cp, u = at.cv + T * at.p_T**2 / (rho**2 * at.p_rho), at.h - p / rho
            values = {"T": T, "p": p, "rho": rho, "h": at.h, "s": at.s, "u": u, "g": at.h - T * at.s, "Q": float(Q)}
            return values | {"cp": cp, "cv": at.cv, "a": math.sqrt(at.p_rho * cp / at.cv)}, M
    raise StateError(f"the phases of {fluid.name} at T = {T:.8g} K and p = {p:.8g} Pa cannot be told apart")
