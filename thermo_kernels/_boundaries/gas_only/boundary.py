"""A gas-only model's boundary as loaded: its saturation curves, and its approximate liquid."""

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
from .approximate_liquid import Approximation, Liquid

LOOP_REDUCED_T_MAX = 1.004
"""A gas-only equation's own critical temperature may exceed the stated one by this much."""
LIQUID_REDUCED_T_MAX = 0.98
"""The approximate liquid ends at this share of the critical temperature."""
_LIQUID_MARGIN = 0.04  # `Approximation.margin`, as a share of the latent heat at the normal boiling point
_GAS_SAMPLES = 100  # along each line on which the gas's least h and s are sought
_LIMIT_POINTS = 256
_THINNEST_SAMPLE = 0.01  # of rho_max
_SAMPLING_MARGIN = 0.05  # of R Tc for h, and of R for s; it covers what lies between the samples


@dataclass(frozen=True, kw_only=True)
class GasOnlyBoundary(Boundary):
    """The boundary of an equation that does not hold the liquid."""

    liquid: Piecewise
    """The curves of `approximate_liquid.Liquid`, against T."""
    closes: bool
    """See `Approximation.closes`."""

    kernels: ClassVar[ModuleType] = kernels
    liquid_is_on_equation: ClassVar[bool] = False

    def lay_out(self, f: FluidRecord, memory: Memory, equation: Equation) -> None:
        """Set `f.anomalies.T_loop`, and make the record of the approximate liquid."""
        f.anomalies.T_loop = f.critical.T * LOOP_REDUCED_T_MAX
        h_gas_min, s_gas_min = self._least_of_gas(f, equation)
        record, f.boundary.own_record = memory.new(
            Approximation,
            T_max=min(LIQUID_REDUCED_T_MAX * f.critical.T, f.saturation.T_dome),
            margin=self._liquid_margin(f),
            h_gas_min=h_gas_min + f.equation.h_offset,
            s_gas_min=s_gas_min + f.equation.s_offset,
            closes=self.closes,
        )
        self.liquid.shifted([0, 0, 0, 0, f.equation.h_offset, 0, f.equation.s_offset, 0]).lay_out(record.curves, memory)

    def _liquid_margin(self, f: FluidRecord) -> float:
        p_boiling = min(max(ATMOSPHERE, f.saturation.p_sat_min), f.saturation.p_dome)
        boiling = self.by_p(math.sqrt(math.log(f.saturation.p_sat / p_boiling)))
        return float(_LIQUID_MARGIN * (boiling[dome.H_G] - boiling[dome.H_F]))

    def _least_of_gas(self, f: FluidRecord, equation: Equation) -> tuple[float, float]:
        """An h and an s below those of any gas, without the offsets of the reference state."""
        # The gas has its least h and s on the critical isotherm, below which it is never dense, or on the dew line.
        dense = point(
            equation, np.array(f.critical.T), np.linspace(_THINNEST_SAMPLE, 1, _GAS_SAMPLES) * f.range.rho_max
        )
        vapor = self.by_p(np.linspace(f.saturation.w_dome * (1 + SOLVED), self.by_p.edges[-1], _GAS_SAMPLES))
        h_least, s_least = np.nanmin([*dense.h, *vapor[dome.H_G]]), np.nanmin([*dense.s, *vapor[dome.S_G]])
        return h_least - _SAMPLING_MARGIN * f.R * f.critical.T, s_least - _SAMPLING_MARGIN * f.R

    def liquid_limit(self, f: FluidRecord, equation: Equation) -> tuple[Array, Array]:
        """The line on which the approximate liquid reaches `Approximation.margin`, as far as no gas has its entropy."""
        T = np.linspace(f.range.T_min, self.liquid.edges[-1], _LIMIT_POINTS, endpoint=False)
        liquid = Liquid(*self.liquid(T))
        p = f.critical.p * np.exp(liquid.log_p_sat) + self._liquid_margin(f) / (T * liquid.v_T)
        only_liquid = liquid.s0 - liquid.v_T * p < self._least_of_gas(f, equation)[1]
        return T[only_liquid], p[only_liquid]

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        """Make the phase bounds. No point of the equation is a liquid, and no dense one is certainly the answer."""
        rho_gas, rho_liquid, p_liquid = super().bounds(f, T)
        unique = np.where(T < kernels.OVERLAP_REDUCED_T * f.critical.T, 1.0, kernels.DENSEST_UNIQUE)
        return np.minimum(rho_gas, unique * f.critical.rho), rho_liquid + np.inf, p_liquid
