"""Conversion of CoolProp's inputs to this library's.

CoolProp's Q is a mole fraction and ours is a mass fraction. The two differ only for a true mixture.
"""

import bisect
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._api import compositions
from ..._api.fluid import Fluid
from ..._api.state import State
from ..._api.substance import engine_of, is_flashed_directly
from ..._base.errors import StateError
from ..._base.recent import cache_of_fluids
from ..._boundaries.blend.fitting.envelope import UNKNOWNS
from ..._boundaries.blend.fitting.equilibrium import LOG_K
from .._names import mole_fractions

_QUALITY_TOLERANCE = 1e-11  # the error in the molar quality at which the search ends
_MOST_STEPS = 30


@cache_of_fluids
def _on_isobar(mixture: Fluid) -> Callable[[float, float], float | None]:
    """Make a function that gives the molar quality from p and Q, without the overhead of arrays.

    That function returns None close to the critical point.
    """
    boundary: Any = engine_of(mixture).model.boundary
    boxes, log_K = boundary.surface.boxes.tolist(), boundary.surface.coefficients[..., UNKNOWNS][..., LOG_K]
    starts, degrees = [(box[0], box[2]) for box in boxes], np.arange(float(log_K.shape[1]))
    series = np.ascontiguousarray(log_K).reshape(len(boxes), len(degrees), -1)
    z = mole_fractions(mixture.components)

    def basis(value: float, low: float, high: float) -> Any:
        return np.cos(math.acos(max(-1.0, min((2 * value - low - high) / (high - low), 1.0))) * degrees)

    def quality(p: float, Q: float) -> float | None:
        x = math.sqrt(max(math.log(boundary.p_top / p), 0.0))
        if not boundary.x_cap < x < boxes[-1][1]:
            return None
        patch = bisect.bisect(starts, (starts[bisect.bisect(starts, (x, 1.0)) - 1][0], Q)) - 1
        in_Q = basis(x, *boxes[patch][:2]).dot(series[patch]).reshape(len(degrees), -1)
        ratios = map(math.exp, basis(Q, *boxes[patch][2:]).dot(in_Q).tolist())
        return sum([z_i * Q * K / (1 - Q + Q * K) for z_i, K in zip(z, ratios, strict=True)])

    return quality


def molar_quality(state: State[Any]) -> Any:
    Q = state.Q
    if isinstance(Q, float) and state.fluid.model == "mixture" and not is_flashed_directly(state.fluid):
        if not 0 < Q < 1:
            return Q
        if state.T >= state.fluid.T_min and (quality := _on_isobar(state.fluid)(state.p, Q)):
            return quality
    return compositions.molar_quality(state)


def mass_quality_of(molar: float, molar_quality_at: Callable[[float], float], name: str) -> float:
    """Find the mass quality for a molar one by the secant method. A value outside 0 < Q < 1 is left as it is."""
    Q, before, missed = molar, 0.0, -molar
    for _ in range(_MOST_STEPS if 0 < molar < 1 else 0):
        miss = molar_quality_at(Q) - molar
        if not abs(miss) > _QUALITY_TOLERANCE or miss == missed:
            return Q
        step = max((Q - 1) * 0.9, min(miss * (Q - before) / (miss - missed), Q * 0.9))
        Q, before, missed = Q - step, Q, miss
    if 0 < molar < 1:
        raise StateError(f"no state of {name} was found with a molar vapour fraction of {molar:g}")
    return molar


def _mass_quality(fluid: Fluid, molar: Any, other: dict[str, Any]) -> Any:
    """Like `mass_quality_of`, for a fluid and its other input, which may be arrays."""
    if all(isinstance(x, float | int) for x in (molar, *other.values())):
        return mass_quality_of(
            float(molar), lambda Q: molar_quality(fluid.state(Q=Q, **other, errors="nan")), fluid.name
        )
    molar = np.asarray(molar, float)
    inside = (molar > 0) & (molar < 1)
    if not inside.any():
        return molar[()]
    Q, before, missed = molar, 0.0, -molar
    for _ in range(_MOST_STEPS):
        miss = np.where(inside, molar_quality(fluid.state(Q=Q[()], **other, errors="nan")) - molar, 0.0)
        unsettled = np.abs(miss) > _QUALITY_TOLERANCE
        if not unsettled.any():
            break
        with np.errstate(all="ignore"):
            step = np.clip(miss * (Q - before) / (miss - missed), (Q - 1) * 0.9, Q * 0.9)
        Q, before, missed = np.where(unsettled, Q - step, Q), Q, miss
    return np.where(unsettled, np.inf, Q)[()]


def our_inputs(fluid: Fluid, keys: Sequence[tuple[str, int]], values: Sequence[Any]) -> dict[str, Any]:
    """Return the keyword arguments of `Fluid.state` for CoolProp's keys and values."""
    inputs = {
        name: np.multiply(value, fluid.molar_mass**-power) if power else value
        for (name, power), value in zip(keys, values, strict=True)
    }
    if "Qmass" in inputs:
        inputs["Q"] = inputs.pop("Qmass")
    elif "Q" in inputs and fluid.model == "mixture":
        inputs["Q"] = _mass_quality(fluid, inputs.pop("Q"), inputs)
    return inputs


def only_scaled(fluid: Fluid, keys: Sequence[tuple[str, int]]) -> bool:
    """Tell whether `our_inputs` only multiplies these inputs by constants."""
    names = [name for name, _ in keys]
    return "Qmass" not in names and not ("Q" in names and fluid.model == "mixture")
