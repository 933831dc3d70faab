"""What the stages of a flash hand to each other: a `Solution`, whose code says what has become of each lane.

A code is one of three things: a phase (0 to 3) if the state is solved, minus a `Status` if it is refused, or the number
of the stage that it waits for (6 and up). Codes are floats, so that they travel in the same packs as the properties.
"""

from typing import NamedTuple

import numpy as np

from .._base.codes import Phase, Status
from .._simd import Flag, Real, inline, like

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
TWO_LIQUIDS = -float(Status.TWO_LIQUIDS)
THREE_PHASES = -float(Status.THREE_PHASES)
NOT_CONVERGED = -float(Status.NOT_CONVERGED)
SUPERSATURATED = -float(Status.SUPERSATURATED)
BEYOND_SPINODAL = -float(Status.BEYOND_SPINODAL)

STAGES = range(6, 16)
"""A flash passes through these in order. `_solvers.chain` says what each does."""
BOUNDARY_FIRST, GUESS, FIRST_STEP, MORE_STEPS, RANGE_CHECK, WET_BOUNDARY, BOUNDARY, SOLVE, BISECT, EXTRAPOLATE = STAGES


class Solution(NamedTuple):
    """A state, if the code is a phase. While it waits for a stage, T and p carry that stage's `Guess` or `Bracket`."""

    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    Q: Real
    code: Real


class Guess(NamedTuple):
    """Where a stage may start. T is NaN if there is no guess, and negative for a wet one (see `is_wet`)."""

    T: Real
    rho: Real


class Bracket(NamedTuple):
    """The densities between which a state lies on its isotherm. The searches at a given T get this for a `Guess`."""

    low: Real
    high: Real


@inline
def is_wet(guess: Guess) -> Flag:
    """Whether the guess is of a wet state. Its two fields then hold `packed_quality` and the pressure."""
    return guess.T < 0.0


@inline
def packed_quality(Q: Real) -> Real:
    """Q as a negative number, which no temperature is. The function is its own inverse."""
    return -1.0 - Q


@inline
def waiting(stage: Real, T_guess: Real, rho_guess: Real) -> Solution:
    """A state that is sent on to a later stage, with a `Guess` or the two ends of a `Bracket`."""
    nan = like(stage, np.nan)
    return Solution(like(stage, T_guess), like(stage, rho_guess), nan, nan, nan, nan, stage)


@inline
def unsolved(code: Real) -> Solution:
    """A state that is refused, or that waits for a stage with no guess."""
    return waiting(code, np.nan, np.nan)


@inline
def with_code(state: Solution, code: Real) -> Solution:
    return Solution(state.T, state.p, state.v, state.h, state.s, state.Q, code)
