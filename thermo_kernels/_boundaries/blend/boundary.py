"""A true mixture's boundary as loaded. It lays out the surface for the kernels, and gives the phases' compositions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar

import numpy as np

from ..._fitting import saturation_curves as dome
from ..._fitting.patches import Surface
from ..._fitting.piecewise import TO_POWERS, Array, Piecewise, polyline
from ..._kernels import property_index as codes
from ..._kernels.curves import TERMS
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.tolerances import SOLVED
from ..._models.contract import Equation
from ..._simd import Flag, Real
from ..._simd.rows import ROW
from ..._simd.structs import Memory
from ..base import Boundary, Irregular
from .fitting.envelope import H_, LOG_P, S_, T_, UNKNOWNS, V_F, Z_G
from .fitting.equilibrium import LOG_K, phase_fractions
from .kernels import contract_entries
from .kernels.surface import SurfaceRecord

_SHORT_STEP = 2e-6  # see `SurfaceRecord.short_step`
_NARROW_PATCH = 0.25  # of its distance from Q = 0 or 1; a narrower patch means a steep glide, and shortens that step
_PEAK_HALVINGS, _ROOT_HALVINGS = 22, 42  # the peak only has to part the two roots, but a root must be exact
_SLOPE_STEP = 1e-6  # in x, to tell whether p rises


def _volume(at: Array, Q: Array, R: float, p: Array) -> Array:
    """The volume of wet states, from the surface's quantities there."""
    return (1 - Q) * at[V_F] + Q * at[Z_G] * R * at[T_] / p


def _bisect(is_below_root: Callable[[Array], Array], low: Array, high: Array, steps: int) -> Array:
    """Find a root between `low` and `high` by bisection."""
    for _ in range(steps):
        below = is_below_root(middle := (low + high) / 2)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2


@dataclass(frozen=True, kw_only=True)
class BlendBoundary(Boundary):
    """The phase envelope, and the surface of wet states inside it, which `kernels.surface` describes."""

    surface: Surface
    x_cap: float
    x_top: float
    components: dict[str, float]
    """The mass fraction of each component."""

    kernels: ClassVar[ModuleType] = contract_entries
    non_monotonic: ClassVar[tuple[int, ...]] = (codes.T_, codes.P_, *Boundary.non_monotonic)

    @property
    def irregular(self) -> Irregular | None:
        """The box around the excluded region, if the cap could not be fitted."""
        if not self.x_top:
            return None
        T, p = float(self.by_p(self.x_top)[dome.T_F]), self.p_top * float(np.exp(-(self.x_top**2)))
        return Irregular(T, self.T_sat, p, self.p_top)

    def covers(self, T: Real, p: Real) -> Flag:
        """Whether wet states lie on the surface. If not, they come from the direct flash."""
        p_highest = self.p_top * math.exp(-(self.x_top**2)) if self.x_top else math.inf
        return (T >= self.T_min * (1 - SOLVED)) & (p <= p_highest * (1 + SOLVED))

    def lay_out(self, f: FluidRecord, memory: Memory, equation: Equation) -> None:
        """Make the `SurfaceRecord`, with the patches as power series on the fluid's reference state."""
        super().lay_out(f, memory, equation)
        boxes, series = self.surface.boxes, np.zeros((len(self.surface.boxes), TERMS, TERMS, ROW))
        series[..., : UNKNOWNS.start] = self.surface.coefficients[..., : UNKNOWNS.start]
        series[:, 0, 0, [H_, S_]] += f.equation.h_offset, f.equation.s_offset
        middles, widths = boxes[:, 2:].mean(1), boxes[:, 3] - boxes[:, 2]
        narrowest = float((widths / np.minimum(middles, 1 - middles)).min())
        record, f.boundary.own_record = memory.new(
            SurfaceRecord,
            x_cap=self.x_cap,
            x_top=self.x_top,
            short_step=_SHORT_STEP * min(1.0, narrowest / _NARROW_PATCH),
            patches=memory.copy(np.c_[boxes[:, 3], middles, 2 / widths]),
            coefficients=memory.copy(np.einsum("mi,nj,pijc->pnmc", TO_POWERS, TO_POWERS, series, optimize=True)),
        )
        # The three curves of `SurfaceRecord.strips`.
        edges, first_patches = self.surface.edge(0)[0], np.flatnonzero(boxes[:, 2] == 0)
        strips = np.zeros((len(first_patches), TERMS, ROW))
        strips[:, 1, 0], strips[:, 0, 1], strips[:, 0, 2] = 1, 2 / np.diff(edges), first_patches
        Piecewise(edges, strips).lay_out(record.strips, memory)

    def wet_edges(self, f: FluidRecord) -> Array:
        """The edges of the surface's strips, from the top of the dome down."""
        edges = self.surface.edge(0)[0]
        return edges[edges >= self.x_top]

    def line_curves(self, f: FluidRecord, name: int) -> Piecewise:
        """These curves are zero, because a true mixture's lines come from its surface."""
        return polyline(self.wet_edges(f))

    def wet_values(self, f: FluidRecord, name: int, x: Array, Q: Array) -> Array:
        """One of T, p, v, h and s on a grid of the surface, with a row for each x and a column for each Q."""
        at = self.surface(np.repeat(x, len(Q)), np.tile(Q, len(x))).reshape(-1, len(x), len(Q))
        p = self.p_top * np.exp(at[LOG_P])
        v = _volume(at, Q, f.R, p)
        return {codes.T_: at[T_], codes.P_: p, codes.V_: v, codes.H_: at[H_], codes.S_: at[S_]}[name]

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        """Make the phase bounds as for a pure fluid, but with no `p_liquid` near the top of the dome."""
        rho_gas, rho_liquid, p_liquid = super().bounds(f, T)
        # Past the cricondenbar the bubble pressure falls again, so a later cell's value is not a bound.
        past = np.r_[T[2:], np.inf, np.inf] >= min(self.by_p(0.0)[dome.T_F], f.critical.T)
        return rho_gas, rho_liquid, np.where(past, np.inf, p_liquid)

    def _place_in_cap(self, R: float, T: Array, p: Array, v: Array, Q: Array) -> Array:
        """Find x of wet states in the cap, by bisection.

        Along a line of Q, p may rise before it falls. So each side of the peak may have a root, and T and v pick one.
        """

        def log_p(x: Array) -> Array:
            return self.surface(x, Q)[LOG_P]

        def miss(x: Array) -> Array:
            at = self.surface(x, Q)
            return abs(at[T_] / T - 1) + abs(_volume(at, Q, R, p) / v - 1) + abs(at[LOG_P] - target)

        start, end, target = np.zeros(Q.shape), np.full(Q.shape, self.x_cap), np.log(p / self.p_top)
        peak = _bisect(lambda x: log_p(x + _SLOPE_STEP) > log_p(x), start, end, _PEAK_HALVINGS)
        rising = _bisect(lambda x: log_p(x) < target, start, peak, _ROOT_HALVINGS)
        falling = _bisect(lambda x: log_p(x) > target, peak, end, _ROOT_HALVINGS)
        return np.where(miss(rising) < miss(falling), rising, falling)

    def compositions(self, R: float, T: Array, p: Array, v: Array, Q: Array) -> tuple[Array, Array]:
        """The mass fractions of the liquid and the vapour, for flat arrays of wet states."""
        x = np.sqrt(np.maximum(np.log(self.p_top / p), 0)).clip(self.x_top)
        if (in_cap := x < self.x_cap).any():
            x[in_cap] = self._place_in_cap(R, T[in_cap], p[in_cap], v[in_cap], Q[in_cap])
        liquid, vapor = phase_fractions(np.array([*self.components.values()]), self.surface(x, Q)[UNKNOWNS][LOG_K], Q)
        return liquid / liquid.sum(0), vapor / vapor.sum(0)
