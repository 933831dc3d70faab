"""What every kind of phase boundary holds once it is loaded. Each kind's folder has its own subclass."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar, NamedTuple

import numpy as np

from .._fitting import saturation_curves as dome
from .._fitting.piecewise import Array, Piecewise
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import H_, S_, V_
from .._kernels.tolerances import ROUNDING, SOLVED
from .._models.contract import Equation
from .._simd.structs import Memory
from .dome.saturation import CLEAR_OF_THE_DOME, top_of_dome
from .dome.wet_isentrope import ISOBARS

# These relative margins keep the phase bounds on the safe side of the saturation curves.
_GAS_DENSITY_MARGIN, _LIQUID_DENSITY_MARGIN, _PRESSURE_MARGIN = 1e-6, 1e-5, 1e-6
_STIFFEST_LIQUID = 100  # no liquid's bulk modulus reaches this many times rho R Tc


class Irregular(NamedTuple):
    """A box around a blend's excluded region: the states near a critical point that could not be fitted."""

    T_low: float
    T_high: float
    p_low: float
    p_high: float

    def __str__(self) -> str:
        return f"{self.T_low:.2f} to {self.T_high:.2f} K and {self.p_low / 1e6:.4f} to {self.p_high / 1e6:.4f} MPa"


@dataclass(frozen=True)
class Boundary:
    """The saturation curves, which `_fitting.saturation_curves` describes. From T_dome to T_sat only some exist."""

    by_T: Piecewise
    by_p: Piecewise
    T_min: float
    T_dome: float
    T_sat: float
    z_sat: float = 0.0
    """The coordinate of `by_T` at which `by_p` starts."""
    p_top: float = 0.0
    """A true mixture's cricondenbar. Its cricondentherm is T_sat, where `by_T` starts."""

    kernels: ClassVar[ModuleType]
    """The module with the entries that `_kernels.boundary_calls` asks for."""
    non_monotonic: ClassVar[tuple[int, ...]] = (V_, H_, S_)
    """The properties that need not be monotonic along a line of constant Q, and so need `dome.quality_lines`."""
    liquid_is_on_equation: ClassVar[bool] = True

    @property
    def glides(self) -> bool:
        """Whether the bubble and dew pressures differ."""
        return not np.array_equal(*self.by_T.coefficients[..., [dome.LOG_P_F, dome.LOG_P_G]].T)

    @property
    def irregular(self) -> Irregular | None:
        """The box around the excluded region, if there is one."""
        return None

    def lay_out(self, f: FluidRecord, memory: Memory, equation: Equation) -> None:
        """Set `f.anomalies.T_loop`, and whatever else the kernels need beyond the two sets of curves."""
        f.anomalies.T_loop = top_of_dome(f)

    def liquid_limit(self, f: FluidRecord, equation: Equation) -> tuple[Array, Array]:
        """T and p along the line where a liquid that is not on the equation ends, and the isentropes end with it."""
        return np.empty(0), np.empty(0)

    def wet_edges(self, f: FluidRecord) -> Array:
        """The coordinates at which the polynomial pieces of the wet states meet, from the top of the dome down."""
        top = f.saturation.w_dome * (1 + ROUNDING)
        return np.r_[top, self.by_p.edges[self.by_p.edges > top * (1 + SOLVED)]]

    def wet_values(self, f: FluidRecord, name: int, x: Array, Q: Array) -> Array:
        """One of v, h and s on a grid of wet states, with a row for each coordinate x and a column for each Q."""
        curves = self.by_p(x)[..., None]
        p = f.saturation.p_sat * np.exp(-x * x)[:, None]
        volumes = curves[dome.V_F], curves[dome.Z_G] * f.R * curves[dome.T_G] / p
        liquid, vapor = {H_: curves[[dome.H_F, dome.H_G]], S_: curves[[dome.S_F, dome.S_G]]}.get(name, volumes)
        return liquid + Q * (vapor - liquid)

    def line_curves(self, f: FluidRecord, name: int) -> Piecewise:
        """The curves from which kernels get one of v, h and s on a line of constant Q, on the pieces of `wet_edges`.

        Three saturation curves are followed by their slopes: the property's liquid and vapour curves, and T_g.
        """
        liquid = {V_: dome.V_F, H_: dome.H_F, S_: dome.S_F}[name]
        first = self.by_p.edges.size - self.wet_edges(f).size
        curves = Piecewise(self.by_p.edges[first:], self.by_p.coefficients[first:, :, [liquid, liquid + 1, dome.T_G]])
        offset = {H_: f.equation.h_offset, S_: f.equation.s_offset}.get(name, 0.0)
        both = curves.shifted([offset, offset, 0.0]).coefficients, curves.derivative().coefficients
        return Piecewise(curves.edges, np.concatenate(both, axis=2))

    def mollier_isobars(self, f: FluidRecord) -> Array:
        """Make the table of `dome.wet_isentrope`: the wet isobars as straight lines in the (h,s) plane."""
        curves = self.by_p(np.linspace(f.saturation.w_dome, f.saturation.by_p.high, ISOBARS + 1)[1:])
        h_f, h_g = curves[[dome.H_F, dome.H_G]] + f.equation.h_offset
        s_f, s_g = curves[[dome.S_F, dome.S_G]] + f.equation.s_offset
        slope = (h_g - h_f) / (s_g - s_f)
        return np.c_[h_f - slope * s_f, slope, s_f, s_g]

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        """Make the columns rho_gas, rho_liquid and p_liquid of `Bounds`, for the cells that start at each T."""
        T_saturated = np.clip(T, f.range.T_min, f.saturation.T_dome)
        curves = self.by_T(dome.z_of(T_saturated, top_of_dome(f)))
        p_f, p_g = f.critical.p * np.exp(curves[[dome.LOG_P_F, dome.LOG_P_G]])
        # What is gas at one temperature is gas at all higher ones, so cells above the dome repeat its last.
        last_inside = np.minimum(np.arange(len(T)), np.sum(T < f.saturation.T_dome) - 1)
        rho_gas = (p_g / (curves[dome.Z_G] * f.R * T_saturated))[last_inside] * (1 - _GAS_DENSITY_MARGIN)
        rho_f = 1 / curves[dome.V_F]
        rho_liquid = np.minimum(rho_f, np.roll(rho_f, -1)) * (1 - _LIQUID_DENSITY_MARGIN)
        stiffness = _STIFFEST_LIQUID * rho_f * f.R * f.critical.T
        p_liquid = np.roll(p_f, -2) * (1 + _PRESSURE_MARGIN) + CLEAR_OF_THE_DOME * stiffness
        p_liquid[np.r_[T[2:], np.inf, np.inf] >= f.saturation.T_dome] = np.inf
        return np.where(f.anomalies.T_loop < T, f.range.rho_max * (1 + SOLVED), rho_gas), rho_liquid, p_liquid
