"""Filling in the `FluidRecord` of a model, with a reference state applied to its h and s."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from .._boundaries.direct.boundary import DirectBoundary
from .._boundaries.dome.saturation import top_of_dome
from .._fitting import saturation_curves as dome
from .._fitting.piecewise import Array
from .._kernels.fluid_record import FluidRecord, Range
from .._kernels.tolerances import IDEAL_GAS, P_MIN
from .._loading.model import Model
from .._models.contract import ideal_heat_capacity, point
from .._simd.structs import Memory
from .stored_tables import stored

_BOUND_CELLS = 1024
_PAST_THE_LOOPS = 1.11  # times T_loop; the last cell of the bounds, which serves every higher T, starts here
_DENSITY_SCAN_STEP = 0.25  # K


def _set_range(limits: Range, model: Model, memory: Memory) -> None:
    limits.T_lowest, limits.T_min, limits.T_max = model.T_lowest, model.boundary.T_min, model.info.T_max
    limits.p_min, limits.p_max, limits.rho_max = P_MIN, model.info.p_max, model.rho_max
    limits.cold_gas.a, limits.cold_gas.b, limits.cold_gas.c = model.cold_gas_limit or (-math.inf, 0.0, 0.0)
    if model.ice_line:
        model.ice_line.lay_out(limits.ice_line, memory)
    limits.p_melting_min = math.inf
    if line := model.melting_line:
        line.lay_out(limits.melting_line, memory)
        limits.T_melting_max, limits.p_melting_min = line.edges[-1], line(line.edges)[0].min()


def _set_dome(f: FluidRecord, model: Model, memory: Memory) -> None:
    """Lay out the saturation curves, and note what they say about the coldest liquid."""
    boundary, saturation = model.boundary, f.saturation
    saturation.T_dome, saturation.T_sat = boundary.T_dome, boundary.T_sat
    saturation.p_sat_min, saturation.p_dome, saturation.p_sat = model.p_sat_min, model.p_dome, model.p_sat
    saturation.w_dome = math.sqrt(math.log(model.p_sat / model.p_dome))
    offsets = [0, 0, 0, 0, f.equation.h_offset, f.equation.h_offset, f.equation.s_offset, f.equation.s_offset]
    by_T = boundary.by_T.shifted(offsets)
    by_T.lay_out(saturation.by_T, memory)
    boundary.by_p.shifted(offsets).lay_out(saturation.by_p, memory)
    boundary.by_p.derivative().lay_out(saturation.by_p_slopes, memory)

    T = f.range.T_min + np.arange(0, 0.1 * f.range.T_min, _DENSITY_SCAN_STEP)
    cold = by_T(dome.z_of(T, top_of_dome(f)))
    f.estimates.v_cold, f.estimates.h_cold, f.estimates.s_cold = cold[[dome.V_F, dome.H_F, dome.S_F], 0]
    densest = np.argmin(cold[dome.V_F])
    f.anomalies.T_density_maximum = T[densest] + 2 * _DENSITY_SCAN_STEP if densest else 0.0
    boundary.lay_out(f, memory, model.equation)


def set_bounds(f: FluidRecord, model: Model, bounds: Callable[..., Sequence[Array]], memory: Memory) -> None:
    """Lay out the table of `valid_range.Bounds`. It is single-precision, so each bound is rounded to its safe side.

    `bounds` gives its first three columns, as `Boundary.bounds` does.
    """
    T_top = max(_PAST_THE_LOOPS * f.anomalies.T_loop, f.range.T_melting_max)
    T, width = np.linspace(f.range.T_lowest, T_top, _BOUND_CELLS, retstep=True)
    f.phase_bounds.T_lowest = f.range.T_lowest
    f.phase_bounds.cells_per_kelvin, f.phase_bounds.last_cell = 1 / width, _BOUND_CELLS - 1
    rho_gas, rho_liquid, p_liquid = bounds(f, T)
    p_fluid = np.full(T.shape, f.range.p_max)
    if model.melting_line:
        p_melting = model.melting_line(T.clip(*model.melting_line.edges[[0, -1]]))[0]
        p_fluid = np.where(T < f.range.T_melting_max, np.minimum(p_melting, p_fluid), p_fluid)
    rows = np.c_[rho_gas, rho_liquid, p_liquid, p_fluid].astype(np.float32)
    safe_side = np.array([-np.inf, np.inf, np.inf, -np.inf], np.float32)
    f.phase_bounds.rows = memory.copy(np.nextafter(rows, safe_side))


def _set_heat_capacity_estimate(f: FluidRecord, model: Model) -> None:
    """Draw a straight line through the ideal gas's cp at two temperatures."""
    T = np.array([0.7, 1.0]) * f.critical.T
    cp = stored("heat_capacity", model, tuple(T), lambda: np.asarray(ideal_heat_capacity(model.equation, T)[0]))
    f.estimates.cp_slope = max((cp[1] - cp[0]) / (T[1] - T[0]), 0.0)
    f.estimates.cp_base = cp[0] - f.estimates.cp_slope * T[0]


def T_rising_energy_of(f: FluidRecord, model: Model) -> float:
    """Find `Anomalies.T_rising_energy`. That takes milliseconds, so only the pairs that need it ask for it."""
    T, step = np.linspace(f.range.T_min, f.critical.T, 50, retstep=True)
    rho = np.array(IDEAL_GAS * f.critical.rho)
    gas = point(model.equation, T, rho)
    rising = T * gas.p_T < np.maximum(gas.p, rho * gas.p_rho)
    return float((T + step)[rising].max(initial=0.0))


def lay_out(model: Model, h_offset: float, s_offset: float, memory: Memory) -> tuple[FluidRecord, int]:
    """Make the record, and give it with its address. The addresses of kernels in it are still to be filled in."""
    f, address = memory.new(FluidRecord, R=model.equation.R, J=model.equation.J)
    f.equation.h_offset, f.equation.s_offset = h_offset, s_offset
    f.critical.T, f.critical.p, f.critical.rho = model.info.T_critical, model.info.p_critical, model.rho_critical
    _set_range(f.range, model, memory)
    if isinstance(model.boundary, DirectBoundary):  # its flash needs no more than the range
        return f, address
    _set_dome(f, model, memory)
    set_bounds(f, model, model.boundary.bounds, memory)
    _set_heat_capacity_estimate(f, model)
    return f, address
