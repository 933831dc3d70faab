"""What a model family supplies. The solvers call these three functions and never name a family.

A family is known by the record type of its constants, which reach the kernels as data: it compiles once, not per fluid.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import overload

from .._simd import Real
from .._simd.compilation import INLINE_OPTIONS

SCRATCH_SIZE = 192
"""How many `Real` values a family may keep between `isotherm` and the calls that use its result."""


class Point(NamedTuple):
    """The Helmholtz energy and its derivatives up to second order, as the properties that they amount to."""

    p: Real
    p_rho: Real
    p_T: Real
    h: Real
    s: Real
    cv: Real


class Family(NamedTuple):
    isotherm: Callable[..., Any]
    pressure: Callable[..., Any]
    evaluate: Callable[..., Any]


_FAMILIES: dict[Any, Family] = {}


def register_family(constants: np.dtype, family: Family) -> None:
    """`constants` needs `h0` and `s0`, which `evaluate` adds to h and s, and `J` in dh = T ds + J v dp."""
    _FAMILIES[numba.from_dtype(constants)] = family


def isotherm(c: Any, T: Real, scratch: Any) -> Any:
    """Everything that depends on temperature alone, in a form of the family's choosing."""
    return _FAMILIES[numba.typeof(c)].isotherm(c, T, scratch)


def pressure(c: Any, at_T: Any, rho: Real) -> tuple[Real, Real, Real]:
    """p and its first two derivatives by density. The second only speeds up a solver, so it may be approximate."""
    return _FAMILIES[numba.typeof(c)].pressure(c, at_T, rho)


def evaluate(c: Any, at_T: Any, rho: Real) -> Point:
    return _FAMILIES[numba.typeof(c)].evaluate(c, at_T, rho)


overload(isotherm, jit_options=INLINE_OPTIONS, strict=False)(lambda c, T, scratch: _FAMILIES[c].isotherm)
overload(pressure, jit_options=INLINE_OPTIONS, strict=False)(lambda c, at_T, rho: _FAMILIES[c].pressure)
overload(evaluate, jit_options=INLINE_OPTIONS, strict=False)(lambda c, at_T, rho: _FAMILIES[c].evaluate)


def floats(names: str) -> list[tuple[str, type]]:
    """Record fields of type float64, from a string of names."""
    return [(name, np.float64) for name in names.split()]
