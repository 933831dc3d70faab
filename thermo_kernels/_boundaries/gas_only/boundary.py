"""A gas-only model's boundary as loaded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar

import numpy as np

from ..._base.units import ATMOSPHERE
from ..._fitting import saturation_curves as dome
from ..._fitting.piecewise import Array, Piecewise
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.tolerances import SOLVED
from ..._models.contract import Equation, point
from ..._simd.structs import Memory
from ..base import Boundary
from . import kernels
from .approximate_liquid import Approximation

LOOP_REDUCED_T_MAX = 1.004
"""A gas-only equation's own critical temperature may exceed the stated one by this much."""
LIQUID_REDUCED_T_MAX = 0.98
_LIQUID_MARGIN = 0.04  # of the latent heat at the normal boiling point


@dataclass(frozen=True, kw_only=True)
class GasOnlyBoundary(Boundary):
    liquid: Piecewise
    closes: bool

    kernels: ClassVar[ModuleType] = kernels

    def lay_out(self, f: FluidRecord, memory: Memory, equation: Equation) -> None:
        f.anomalies.T_loop = f.critical.T * LOOP_REDUCED_T_MAX
        boiling = self.by_p(
            math.sqrt(math.log(f.saturation.p_sat / min(max(ATMOSPHERE, f.saturation.p_sat_min), f.saturation.p_dome)))
        )
        # The densest gas is the coldest one too, and saturated vapour sets a limit of its own.
        dense = point(equation, np.array(f.critical.T), np.linspace(0.01, 1, 100) * f.range.rho_max)
        vapor = self.by_p(np.linspace(f.saturation.w_dome * (1 + SOLVED), self.by_p.edges[-1], 100))
        limits, f.boundary.own_record = memory.new(
            Approximation,
            T_max=min(LIQUID_REDUCED_T_MAX * f.critical.T, f.saturation.T_dome),
            margin=_LIQUID_MARGIN * (boiling[dome.H_G] - boiling[dome.H_F]),
            h_gas_min=np.nanmin([*dense.h, *vapor[dome.H_G]]) + f.equation.h_offset - 0.05 * f.R * f.critical.T,
            s_gas_min=np.nanmin([*dense.s, *vapor[dome.S_G]]) + f.equation.s_offset - 0.05 * f.R,
            closes=self.closes,
        )
        self.liquid.shifted([0, 0, 0, 0, f.equation.h_offset, 0, f.equation.s_offset, 0]).lay_out(limits.curves, memory)

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        rho_gas, rho_liquid, p_liquid = super().bounds(f, T)
        unique = np.where(T < kernels.OVERLAP_REDUCED_T * f.critical.T, 1.0, kernels.DENSEST_UNIQUE)
        return np.minimum(rho_gas, unique * f.critical.rho), rho_liquid + np.inf, p_liquid
