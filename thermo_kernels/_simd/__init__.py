"""Explicit SIMD for Numba: one kernel source runs on a float, on a pack of lanes, or on NumPy arrays."""

from .compilation import compile_c, compile_python, inline
from .elementary import exp, log, power
from .instructions import WIDTH
from .lanes import Flag, Real
from .primitives import any_of, clip, floor, horner, inverse, like, maximum, minimum, sqrt, where

__all__ = [
    "WIDTH",
    "Flag",
    "Real",
    "any_of",
    "clip",
    "compile_c",
    "compile_python",
    "exp",
    "floor",
    "horner",
    "inline",
    "inverse",
    "like",
    "log",
    "maximum",
    "minimum",
    "power",
    "sqrt",
    "where",
]
