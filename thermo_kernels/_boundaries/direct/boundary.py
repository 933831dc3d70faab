"""The boundary of a recipe that is flashed directly, as loaded."""

import math
from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar

import numpy as np

from ..._fitting.piecewise import polyline
from ..._simd.rows import ROW
from ..base import Boundary
from . import kernels


@dataclass(frozen=True)
class DirectBoundary(Boundary):
    """It knows only where the range starts. Nothing is fitted, so its saturation curves and their ends are NaN."""

    kernels: ClassVar[ModuleType] = kernels

    @classmethod
    def starting_at(cls, T_min: float) -> "DirectBoundary":
        unknown = polyline(np.array([0.0, 1.0]), *np.full((ROW, 2), np.nan))
        return cls(unknown, unknown, T_min, T_dome=math.nan, T_sat=math.nan)

    @property
    def glides(self) -> bool:
        return True
