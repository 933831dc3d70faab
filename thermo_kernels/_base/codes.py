"""The phase and status codes that kernels and users share."""

from enum import IntEnum


class Phase(IntEnum):
    """Where a state lies. Arrays hold these values as int8, and compare equal to the members.

    Attributes
    ----------
    GAS : int
        A vapour or a gas that is not supercritical.
    SUPERCRITICAL : int
        At or above both the critical temperature and the critical pressure.
    TWO_PHASE : int
        Liquid and vapour together. The saturated states, Q = 0 and Q = 1, are included.
    LIQUID : int
        A liquid below the critical temperature, at any pressure.
    UNKNOWN : int
        The state could not be computed; its status says why.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> tk.fluid("R134a").props("phase", T=[250.0, 300.0], p=2e5) == tk.Phase.GAS
    array([False,  True])
    """

    GAS = 0
    SUPERCRITICAL = 1
    TWO_PHASE = 2
    LIQUID = 3
    UNKNOWN = 4


class Status(IntEnum):
    """Why a result is NaN. Arrays hold these values as int8. Values never change, and new causes get new values.

    Attributes
    ----------
    OK : int
        The state exists.
    MISSING_INPUT : int
        An input is NaN or masked.
    INVALID_INPUT : int
        An input is infinite, or is zero or negative where only positive values have a meaning.
    T_TOO_LOW : int
        The temperature is below the model's range.
    T_TOO_HIGH : int
        The temperature is above the model's range.
    P_TOO_LOW : int
        The pressure is below the model's range.
    P_TOO_HIGH : int
        The pressure is above the model's range.
    TOO_DENSE : int
        The density is above the model's range.
    QUALITY_OUT_OF_RANGE : int
        Q is not between 0 and 1.
    NO_SATURATION : int
        The temperature or pressure lies above the end of the saturation curve.
    NEAR_CRITICAL : int
        Close to the critical point, where a historical model has no state, or where Q does not fix that of a blend.
    LIQUID_OUT_OF_RANGE : int
        Too hot or too compressed for the approximate liquid of a historical model.
    SOLID : int
        Frozen, or so cold and compressed that the equation is no longer stable.
    UNDERDETERMINED : int
        The two inputs do not fix one state.
    NO_SOLUTION : int
        No state in the model's range has these inputs.
    IMPOSSIBLE_DESIGN : int
        Every state of a cycle exists, but together they make no working machine.
    BELOW_VAPOR_PRESSURE : int
        The pressure is too low for the liquid to exist: a coolant, or a CO2-O2 liquid, would boil.
    COMPOSITION_OUT_OF_RANGE : int
        A fraction is outside the model's range, or a mixture's fractions do not add up to 1.
    TWO_LIQUIDS : int
        The mixture splits into two liquids.
    THREE_PHASES : int
        The mixture splits into three phases or more.
    NOT_CONVERGED : int
        A mixture's flash did not converge, although the state may exist.
    SUPERSATURATED : int
        The air holds more water than it can as a vapour, so it would be fog.
    BEYOND_SPINODAL : int
        The imposed phase does not exist there, not even as a metastable state.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> codes = tk.fluid("R134a").props("status", T=[25.0, 300.0], p=2e5, errors="nan")
    >>> [tk.Status(code).name for code in codes]
    ['T_TOO_LOW', 'OK']
    """

    OK = 0
    MISSING_INPUT = 1
    INVALID_INPUT = 2
    T_TOO_LOW = 3
    T_TOO_HIGH = 4
    P_TOO_LOW = 5
    P_TOO_HIGH = 6
    TOO_DENSE = 7
    QUALITY_OUT_OF_RANGE = 8
    NO_SATURATION = 9
    NEAR_CRITICAL = 10
    LIQUID_OUT_OF_RANGE = 11
    SOLID = 12
    UNDERDETERMINED = 13
    NO_SOLUTION = 14
    IMPOSSIBLE_DESIGN = 15
    BELOW_VAPOR_PRESSURE = 16
    COMPOSITION_OUT_OF_RANGE = 17
    TWO_LIQUIDS = 18
    THREE_PHASES = 19
    NOT_CONVERGED = 20
    SUPERSATURATED = 21
    BEYOND_SPINODAL = 22
