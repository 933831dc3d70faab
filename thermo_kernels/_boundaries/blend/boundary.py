"""A true mixture's boundary as loaded."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar

import numpy as np

from ..._fitting import saturation_curves as dome
from ..._fitting.patches import Surface
from ..._fitting.piecewise import TO_POWERS, Array, Piecewise
from ..._kernels import property_index as codes
from ..._kernels.curves import TERMS
from ..._kernels.fluid_record import FluidRecord
from ..._models.contract import Equation
from ..._simd.rows import ROW
from ..._simd.structs import Memory
from ..base import Boundary, Irregular
from .fitting.envelope import H_, LOG_P, S_, T_, UNKNOWNS, V_F, Z_G
from .fitting.equilibrium import LOG_K, phase_fractions
from .kernels import contract_entries
from .kernels.surface import SurfaceRecord

_SHORT_STEP = 2e-6  # less where a glide is so steep that its patches are narrow


def _volume(at: Array, Q: Array, R: float, p: Array) -> Array:
    return (1 - Q) * at[V_F] + Q * at[Z_G] * R * at[T_] / p


def _bisect(is_short: Callable[[Array], Array], low: Array, high: Array, steps: int) -> Array:
    for _ in range(steps):
        short = is_short(middle := (low + high) / 2)
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return (low + high) / 2


@dataclass(frozen=True, kw_only=True)
class BlendBoundary(Boundary):
    surface: Surface
    x_cap: float
    x_top: float
    components: dict[str, float]
    """By mass."""

    kernels: ClassVar[ModuleType] = contract_entries
    winding: ClassVar[tuple[int, ...]] = (codes.T_, codes.P_, *Boundary.winding)

    @property
    def irregular(self) -> Irregular | None:
        if not self.x_top:
            return None
        T, p = float(self.by_p(self.x_top)[dome.T_F]), self.p_top * float(np.exp(-(self.x_top**2)))
        return Irregular(T, self.T_sat, p, self.p_top)

    def lay_out(self, f: FluidRecord, memory: Memory, equation: Equation) -> None:
        super().lay_out(f, memory, equation)
        boxes, series = self.surface.boxes, np.zeros((len(self.surface.boxes), TERMS, TERMS, ROW))
        series[..., : UNKNOWNS.start] = self.surface.coefficients[..., : UNKNOWNS.start]
        series[:, 0, 0, [H_, S_]] += f.equation.h_offset, f.equation.s_offset
        middles, widths = boxes[:, 2:].mean(1), boxes[:, 3] - boxes[:, 2]
        record, f.boundary.own_record = memory.new(
            SurfaceRecord,
            x_cap=self.x_cap,
            x_top=self.x_top,
            short_step=_SHORT_STEP * min(1.0, 4 * float((widths / np.minimum(middles, 1 - middles)).min())),
            patches=memory.copy(np.c_[boxes[:, 3], middles, 2 / widths]),
            coefficients=memory.copy(np.einsum("mi,nj,pijc->pnmc", TO_POWERS, TO_POWERS, series, optimize=True)),
        )
        edges, first = self.surface.edge(0)[0], np.flatnonzero(boxes[:, 2] == 0)
        strips = np.zeros((len(first), TERMS, ROW))
        strips[:, 1, 0], strips[:, 0, 1], strips[:, 0, 2] = 1, 2 / np.diff(edges), first
        Piecewise(edges, strips).lay_out(record.strips, memory)

    def wet_edges(self, f: FluidRecord) -> Array:
        edges = self.surface.edge(0)[0]
        return edges[edges >= self.x_top]

    def wet_values(self, f: FluidRecord, name: int, x: Array, Q: Array) -> Array:
        at = self.surface(np.repeat(x, len(Q)), np.tile(Q, len(x))).reshape(-1, len(x), len(Q))
        p = self.p_top * np.exp(at[LOG_P])
        v = _volume(at, Q, f.R, p)
        return {codes.T_: at[T_], codes.P_: p, codes.V_: v, codes.H_: at[H_], codes.S_: at[S_]}[name]

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        rho_gas, rho_liquid, p_liquid = super().bounds(f, T)
        # Past the highest pressure, that of the dense branch falls again.
        past = np.r_[T[2:], np.inf, np.inf] >= min(self.by_p(0.0)[dome.T_F], f.critical.T)
        return rho_gas, rho_liquid, np.where(past, np.inf, p_liquid)

    def _place_in_cap(self, R: float, T: Array, p: Array, v: Array, Q: Array) -> Array:
        """Along a line of Q, p may rise before it falls. Of the x on either side of its peak, T and v pick one."""

        def log_p(x: Array) -> Array:
            return self.surface(x, Q)[LOG_P]

        def miss(x: Array) -> Array:
            at = self.surface(x, Q)
            return abs(at[T_] / T - 1) + abs(_volume(at, Q, R, p) / v - 1) + abs(at[LOG_P] - target)

        start, end, target = np.zeros(Q.shape), np.full(Q.shape, self.x_cap), np.log(p / self.p_top)
        peak = _bisect(lambda x: log_p(x + 1e-6) > log_p(x), start, end, 22)
        rising = _bisect(lambda x: log_p(x) < target, start, peak, 42)
        falling = _bisect(lambda x: log_p(x) > target, peak, end, 42)
        return np.where(miss(rising) < miss(falling), rising, falling)

    def compositions(self, R: float, T: Array, p: Array, v: Array, Q: Array) -> tuple[Array, Array]:
        """The mass fractions of the liquid and the vapour, for flat arrays of wet states."""
        x = np.sqrt(np.maximum(np.log(self.p_top / p), 0)).clip(self.x_top)
        if (capped := x < self.x_cap).any():
            x[capped] = self._place_in_cap(R, T[capped], p[capped], v[capped], Q[capped])
        liquid, vapor = phase_fractions(np.array([*self.components.values()]), self.surface(x, Q)[UNKNOWNS][LOG_K], Q)
        return liquid / liquid.sum(0), vapor / vapor.sum(0)
