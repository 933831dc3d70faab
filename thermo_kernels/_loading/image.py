"""Laying a model out in memory for the kernels, with a reference state applied."""

import math

import numpy as np

from .._boundaries.dome import top_of_dome
from .._kernels.codes import IDEAL_GAS
from .._kernels.records import FluidRecord
from .._models.contract import ideal_heat_capacity, point
from .._simd.records import Memory
from . import dome_curves as dome
from .model import Model

_BOUND_CELLS = 1024


def _set_range(f: FluidRecord, model: Model, memory: Memory) -> None:
    info, boundary = model.info, model.boundary
    f.T_critical, f.p_critical, f.rho_critical = info.T_critical, info.p_critical, model.rho_critical
    f.T_lowest, f.T_min, f.T_max, f.p_max, f.rho_max = (
        model.T_lowest,
        boundary.T_min,
        info.T_max,
        info.p_max,
        model.rho_max,
    )
    f.frost_constant, f.frost_by_inverse_T, f.frost_by_log_T = model.frost or (-math.inf, 0.0, 0.0)
    if model.floor:
        model.floor.lay_out(f.floor, memory)
    f.p_ceiling = math.inf
    if model.ceiling:
        model.ceiling.lay_out(f.ceiling, memory)
        f.T_ceiling, f.p_ceiling = model.ceiling.edges[-1], model.ceiling(model.ceiling.edges)[0].min()


def _set_dome(f: FluidRecord, model: Model, memory: Memory) -> None:
    boundary = model.boundary
    f.T_dome, f.T_sat, f.p_sat_min, f.p_dome, f.p_sat = (
        boundary.T_dome,
        boundary.T_sat,
        model.p_sat_min,
        model.p_dome,
        model.p_sat,
    )
    f.w_dome = math.sqrt(math.log(f.p_sat / f.p_dome))
    offsets = [0, 0, 0, 0, f.h_offset, f.h_offset, f.s_offset, f.s_offset]
    by_T = boundary.by_T.shifted(offsets)
    by_T.lay_out(f.by_T, memory)
    boundary.by_p.shifted(offsets).lay_out(f.by_p, memory)
    boundary.by_p.derivative().lay_out(f.by_p_slopes, memory)
    T = f.T_min + np.arange(0, 0.1 * f.T_min, 0.25)
    cold = by_T(dome.z_of(T, top_of_dome(f)))
    f.v_cold, f.h_cold, f.s_cold = cold[[dome.V_F, dome.H_F, dome.S_F], 0]
    densest = np.argmin(cold[dome.V_F])
    f.T_anomaly = T[densest] + 0.5 if densest else 0.0
    boundary.lay_out(f, memory, model.equation)


def _set_bounds(f: FluidRecord, model: Model, memory: Memory) -> None:
    T, width = np.linspace(f.T_lowest, max(1.11 * f.T_loop, f.T_ceiling), _BOUND_CELLS, retstep=True)
    f.bounds.cells_per_kelvin, f.bounds.last_cell = 1 / width, _BOUND_CELLS - 1
    f.bounds.rho_gas, f.bounds.rho_liquid, f.bounds.p_liquid = map(memory.copy, model.boundary.bounds(f, T))
    if model.ceiling:
        f.bounds.p_fluid = memory.copy(model.ceiling(T.clip(*model.ceiling.edges[[0, -1]]))[0])


def T_bulge_of(f: FluidRecord, model: Model) -> float:
    """It takes milliseconds, so only the pairs that need it ask."""
    T, step = np.linspace(f.T_min, f.T_critical, 50, retstep=True)
    rho = np.array(IDEAL_GAS * f.rho_critical)
    gas = point(model.equation, T, rho)
    rising = T * gas.p_T < np.maximum(gas.p, rho * gas.p_rho)
    return float((T + step)[rising].max(initial=0.0))


def lay_out(model: Model, h_offset: float, s_offset: float, memory: Memory) -> tuple[FluidRecord, int]:
    """The record and its address. The addresses of kernels in it are still to be filled in."""
    f, address = memory.new(FluidRecord, R=model.equation.R, J=model.equation.J, h_offset=h_offset, s_offset=s_offset)
    _set_range(f, model, memory)
    _set_dome(f, model, memory)
    _set_bounds(f, model, memory)
    T = np.array([0.7, 1.0]) * f.T_critical
    (cp,) = ideal_heat_capacity(model.equation, T)
    f.cp_slope = max((cp[1] - cp[0]) / (T[1] - T[0]), 0.0)
    f.cp_base = cp[0] - f.cp_slope * T[0]
    return f, address
