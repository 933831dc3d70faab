"""Explicit SIMD for Numba: one kernel source runs on a float, on a pack of lanes, or on NumPy arrays."""

from .compilation import compile_kernel, inline
from .elementary import exp, log, power, rough_exp, rough_log, rough_log2
from .instructions import WIDTH
from .lanes import Flag, Real
from .primitives import any_of, clip, floor, horner, inverse, like, maximum, minimum, rough_sqrt, sqrt, where
from .tracing import iterate, only_where

__all__ = [
    "WIDTH",
    "Flag",
    "Real",
    "any_of",
    "clip",
    "compile_kernel",
    "exp",
    "floor",
    "horner",
    "inline",
    "inverse",
    "iterate",
    "like",
    "log",
    "maximum",
    "minimum",
    "only_where",
    "power",
    "rough_exp",
    "rough_log",
    "rough_log2",
    "rough_sqrt",
    "sqrt",
    "where",
]
