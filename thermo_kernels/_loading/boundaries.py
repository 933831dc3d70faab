"""The kinds of phase boundary as loaded. Each names its module of `_boundaries`, and gives it what that needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar, NamedTuple

import numpy as np

from .._base.units import ATMOSPHERE
from .._boundaries import coexistence, correlated
from .._boundaries.approximate_liquid import Approximation
from .._boundaries.dome import CLEAR_OF_THE_DOME, top_of_dome
from .._boundaries.wet_isentrope import ISOBARS
from .._kernels.codes import H_, ROUNDING, S_, SOLVED, V_
from .._kernels.records import FluidRecord
from .._models.contract import Equation, point
from .._simd.records import Memory
from . import dome_curves as dome
from .piecewise import Array, Piecewise

LOOP_REDUCED_T_MAX = 1.004
"""A gas-only equation's own critical temperature may exceed the stated one by this much."""
LIQUID_REDUCED_T_MAX = 0.98
_LIQUID_MARGIN = 0.04  # of the latent heat at the normal boiling point


class Irregular(NamedTuple):
    """A box around the states near a mixture's critical point that are refused."""

    T_low: float
    T_high: float
    p_low: float
    p_high: float

    def __str__(self) -> str:
        return f"{self.T_low:.2f} to {self.T_high:.2f} K and {self.p_low / 1e6:.4f} to {self.p_high / 1e6:.4f} MPa"


@dataclass(frozen=True)
class Boundary:
    """The two edges of the dome, as `dome_curves` lays them out. Between T_dome and T_sat only some of them exist."""

    by_T: Piecewise
    by_p: Piecewise
    T_min: float
    T_dome: float
    T_sat: float
    z_sat: float = 0.0
    """The coordinate of `by_T` at which `by_p` starts."""
    p_top: float = 0.0
    """A true mixture's dome rises above its critical point: to T_sat, where `by_T` starts, and to this pressure."""

    kernels: ClassVar[ModuleType]
    winding: ClassVar[tuple[int, ...]] = (V_, H_, S_)
    """The properties that may rise and fall along a line of constant Q."""

    @property
    def glides(self) -> bool:
        return not np.array_equal(*self.by_T.coefficients[..., [dome.LOG_P_F, dome.LOG_P_G]].T)

    @property
    def irregular(self) -> Irregular | None:
        return None

    def lay_out(self, f: FluidRecord, memory: Memory, equation: Equation) -> None:
        """Set `f.T_loop`, and whatever else the kernels need beyond the two sets of curves."""
        f.T_loop = top_of_dome(f)

    def wet_edges(self, f: FluidRecord) -> Array:
        """The joints of the wet states' polynomials, from the top of the dome down."""
        top = f.w_dome * (1 + ROUNDING)
        return np.r_[top, self.by_p.edges[self.by_p.edges > top * (1 + SOLVED)]]

    def wet_values(self, f: FluidRecord, name: int, x: Array, Q: Array) -> Array:
        """One of the `winding`, by coordinate and Q."""
        curves = self.by_p(x)[..., None]
        volumes = curves[dome.V_F], curves[dome.Z_G] * f.R * curves[dome.T_G] / (f.p_sat * np.exp(-x * x)[:, None])
        liquid, vapor = {H_: curves[[dome.H_F, dome.H_G]], S_: curves[[dome.S_F, dome.S_G]]}.get(name, volumes)
        return liquid + Q * (vapor - liquid)

    def mollier_isobars(self, f: FluidRecord) -> Array:
        """The table of `_boundaries.wet_isentrope`."""
        curves = self.by_p(np.linspace(f.w_dome, f.by_p.high, ISOBARS + 1)[1:])
        (h_f, h_g), (s_f, s_g) = curves[[dome.H_F, dome.H_G]] + f.h_offset, curves[[dome.S_F, dome.S_G]] + f.s_offset
        slope = (h_g - h_f) / (s_g - s_f)
        return np.c_[h_f - slope * s_f, slope, s_f, s_g]

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        """rho_gas, rho_liquid and p_liquid of `records.Bounds`, for the cells that start at each T."""
        T_saturated = np.clip(T, f.T_min, f.T_dome)
        curves = self.by_T(dome.z_of(T_saturated, top_of_dome(f)))
        p_f, p_g = f.p_critical * np.exp(curves[[dome.LOG_P_F, dome.LOG_P_G]])
        # What is gas at one temperature is gas at all higher ones, so cells above the dome repeat its last.
        last_inside = np.minimum(np.arange(len(T)), np.sum(T < f.T_dome) - 1)
        rho_gas = (p_g / (curves[dome.Z_G] * f.R * T_saturated))[last_inside] * (1 - 1e-6)
        rho_f = 1 / curves[dome.V_F]
        rho_liquid = np.minimum(rho_f, np.roll(rho_f, -1)) * (1 - 1e-5)
        stiffness = 100 * rho_f * f.R * f.T_critical  # more than any liquid's
        p_liquid = np.roll(p_f, -2) * (1 + 1e-6) + CLEAR_OF_THE_DOME * stiffness
        p_liquid[np.r_[T[2:], np.inf, np.inf] >= f.T_dome] = np.inf
        return np.where(f.T_loop < T, f.rho_max * (1 + SOLVED), rho_gas), rho_liquid, p_liquid


@dataclass(frozen=True)
class Coexistence(Boundary):
    kernels: ClassVar[ModuleType] = coexistence


@dataclass(frozen=True, kw_only=True)
class Correlated(Boundary):
    liquid: Piecewise
    closes: bool

    kernels: ClassVar[ModuleType] = correlated

    def lay_out(self, f: FluidRecord, memory: Memory, equation: Equation) -> None:
        f.T_loop = f.T_critical * LOOP_REDUCED_T_MAX
        boiling = self.by_p(math.sqrt(math.log(f.p_sat / min(max(ATMOSPHERE, f.p_sat_min), f.p_dome))))
        # The densest gas is the coldest one too, and saturated vapour sets a limit of its own.
        dense = point(equation, np.array(f.T_critical), np.linspace(0.01, 1, 100) * f.rho_max)
        vapor = self.by_p(np.linspace(f.w_dome * (1 + SOLVED), self.by_p.edges[-1], 100))
        limits, f.boundary = memory.new(
            Approximation,
            T_max=min(LIQUID_REDUCED_T_MAX * f.T_critical, f.T_dome),
            margin=_LIQUID_MARGIN * (boiling[dome.H_G] - boiling[dome.H_F]),
            h_gas_min=np.nanmin([*dense.h, *vapor[dome.H_G]]) + f.h_offset - 0.05 * f.R * f.T_critical,
            s_gas_min=np.nanmin([*dense.s, *vapor[dome.S_G]]) + f.s_offset - 0.05 * f.R,
            closes=self.closes,
        )
        self.liquid.shifted([0, 0, 0, 0, f.h_offset, 0, f.s_offset, 0]).lay_out(limits.curves, memory)

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        rho_gas, rho_liquid, p_liquid = super().bounds(f, T)
        unique = np.where(T < correlated.OVERLAP_REDUCED_T * f.T_critical, 1.0, correlated.DENSEST_UNIQUE)
        return np.minimum(rho_gas, unique * f.rho_critical), rho_liquid + np.inf, p_liquid
