"""The numbers by which kernels name properties, phases, faults and stages, and the solutions that they exchange."""

from typing import NamedTuple

import numpy as np

from .._base.codes import Phase, Status
from .._base.quantities import QUANTITIES
from .._simd import Real, inline, like

INDEX = {name: index for index, name in enumerate(QUANTITIES)}
T_, P_, V_, H_, S_, Q_, U_, RHO_, G_ = (INDEX[name] for name in ("T", "p", "v", "h", "s", "Q", "u", "rho", "g"))
Z_, PHASE_, STATUS_ = INDEX["Z"], INDEX["phase"], INDEX["status"]

# A solution's `code` is its phase, or minus its status, or the stage that it waits for. Codes are floats so that they
# travel in the same lanes.
GAS, SUPERCRITICAL, TWO_PHASE, LIQUID, UNKNOWN = (float(phase) for phase in Phase)
MISSING_INPUT = -float(Status.MISSING_INPUT)
INVALID_INPUT = -float(Status.INVALID_INPUT)
T_TOO_LOW = -float(Status.T_TOO_LOW)
T_TOO_HIGH = -float(Status.T_TOO_HIGH)
P_TOO_LOW = -float(Status.P_TOO_LOW)
P_TOO_HIGH = -float(Status.P_TOO_HIGH)
TOO_DENSE = -float(Status.TOO_DENSE)
QUALITY_OUT_OF_RANGE = -float(Status.QUALITY_OUT_OF_RANGE)
NO_SATURATION = -float(Status.NO_SATURATION)
NEAR_CRITICAL = -float(Status.NEAR_CRITICAL)
LIQUID_OUT_OF_RANGE = -float(Status.LIQUID_OUT_OF_RANGE)
SOLID = -float(Status.SOLID)
UNDERDETERMINED = -float(Status.UNDERDETERMINED)
NO_SOLUTION = -float(Status.NO_SOLUTION)
BELOW_VAPOR_PRESSURE = -float(Status.BELOW_VAPOR_PRESSURE)
COMPOSITION_OUT_OF_RANGE = -float(Status.COMPOSITION_OUT_OF_RANGE)

PRESUME, LOCATE, POLISH, REFINE, REFUSE, WET, SETTLE, SOLVE, RESCUE, WIDEN = STAGES = range(6, 16)
"""A flash passes through these in order; each finishes a lane or sends it further on. See `_solvers.stages`."""

P_MIN = 1e-30
"""Far below any physical pressure, and far above where powers of the density lose precision."""

IDEAL_GAS = 1e-7
"""Of the critical density. In thinner gas, h and u are too nearly functions of T alone to tell the density."""

ROUNDING = 1e-12
"""An input this close, relatively, to a limit or to the saturation line counts as on it."""
SOLVED = 1e-9
"""The same for a quantity that a solver found."""


class Solution(NamedTuple):
    """Until the code is a phase the other fields mean nothing, except that T and p carry hints to the next stage."""

    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    Q: Real
    code: Real


@inline
def waiting(code: Real, hint: Real, other_hint: Real) -> Solution:
    nan = like(code, np.nan)
    return Solution(like(code, hint), like(code, other_hint), nan, nan, nan, nan, code)


@inline
def failure(code: Real) -> Solution:
    return waiting(code, np.nan, np.nan)


@inline
def with_code(state: Solution, code: Real) -> Solution:
    return Solution(state.T, state.p, state.v, state.h, state.s, state.Q, code)
