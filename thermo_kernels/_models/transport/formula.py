"""A part that a data file spells out, as the list of operations that it was parsed into."""

import operator
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._simd import Real, exp, log, sqrt
from .correlation import Conditions
from .functions import cosh, sin

FUNCTIONS: dict[str, Callable[[Real], Real]] = {"exp": exp, "ln": log, "sqrt": sqrt, "sin": sin, "cosh": cosh}
OPERATIONS: dict[str, Callable[..., Real]] = FUNCTIONS | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
VARIABLES: dict[str, Callable[[Conditions], Real]] = {
    "T": lambda at: at.T,
    "Dmass": lambda at: at.rho,
    "Dmolar": lambda at: at.rho / at.molar_mass,
    "Smolar_residual": lambda at: at.residual_entropy * (at.equation.R * at.molar_mass),
    "Bvirial": lambda at: at.virial[0] * at.molar_mass,
    "dBvirial_dT": lambda at: at.virial[1] * at.molar_mass,
    "cp0_over_R": lambda at: at.cp0,
    "mu0": lambda at: at.mu0,
}

Step = float | str | tuple[str, tuple[int, ...]]
"""A constant, a variable, or an operation on the results of earlier steps."""


@dataclass(frozen=True)
class Formula:
    steps: tuple[Step, ...]

    def __call__(self, at: Conditions) -> Real:
        results: list[Real] = []
        for step in self.steps:
            if isinstance(step, tuple):
                result = OPERATIONS[step[0]](*(results[i] for i in step[1]))
            else:
                result = VARIABLES[step](at) if isinstance(step, str) else step
            # Python's own floats would raise, or turn complex, where NumPy's give NaN.
            results.append(np.float64(result) if isinstance(result, float) else result)
        return results[-1]
