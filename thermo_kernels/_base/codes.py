"""The phase and status codes that kernels and users share."""

from enum import IntEnum


class Phase(IntEnum):
    """Where a state lies. `Q` is a number exactly where the phase is TWO_PHASE, saturated ends included."""

    GAS = 0
    SUPERCRITICAL = 1
    """At or above both the critical temperature and the critical pressure."""
    TWO_PHASE = 2
    LIQUID = 3
    UNKNOWN = 4
    """The state could not be computed; its status says why."""


class Status(IntEnum):
    """Why a result is NaN. Values never change; new causes get new values."""

    OK = 0
    MISSING_INPUT = 1
    """An input is NaN or masked."""
    INVALID_INPUT = 2
    """An input is infinite, or is zero or negative where only positive values have a meaning."""
    T_TOO_LOW = 3
    T_TOO_HIGH = 4
    P_TOO_LOW = 5
    P_TOO_HIGH = 6
    TOO_DENSE = 7
    QUALITY_OUT_OF_RANGE = 8
    NO_SATURATION = 9
    """The temperature or pressure lies above the end of the saturation curve."""
    NEAR_CRITICAL = 10
    """Just below the critical point, where a gas-only equation has no valid state."""
    LIQUID_OUT_OF_RANGE = 11
    """Too hot or too compressed for the liquid approximation of a gas-only model."""
    SOLID = 12
    """Frozen, or so cold and compressed that the equation is no longer stable."""
    UNDERDETERMINED = 13
    """The two inputs do not fix one state."""
    NO_SOLUTION = 14
    """No state in the model's range has these inputs."""
    IMPOSSIBLE_DESIGN = 15
    """Every state of a cycle exists, but together they make no working machine."""
    BELOW_VAPOR_PRESSURE = 16
    """The pressure is too low for the liquid to exist: a coolant, or a CO2-O2 liquid, would boil."""
    COMPOSITION_OUT_OF_RANGE = 17
    """A fraction is outside the model's range, or a mixture's fractions do not add up to 1."""
    TWO_LIQUIDS = 18
    """The mixture splits into two liquids."""
    THREE_PHASES = 19
    """The mixture splits into three phases or more."""
    NOT_CONVERGED = 20
    """A mixture's flash did not converge, although the state may exist."""
    SUPERSATURATED = 21
    """The air holds more water than it can as a vapour, so it would be fog."""
    BEYOND_SPINODAL = 22
    """The imposed phase does not exist there, not even as a metastable state."""
