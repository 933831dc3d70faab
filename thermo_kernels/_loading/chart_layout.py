"""The axes of a pair's chart, and the room for its cells, which `_solvers.charts` fills as they are needed."""

import math
import mmap

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from .._kernels.codes import H_, P_, P_MIN, S_, T_, U_, V_
from .._kernels.records import Axis, FluidRecord, Plan
from .._models.contract import pressure
from .._simd.records import Memory
from .._simd.rows import ROW
from .._solvers import thin_gas
from .._solvers.axes import position, value_at
from .._solvers.chart_cells import FIRST_OWN_SLOT, NODES, SHARED_SLOTS, TO_POWERS
from . import dome_curves as dome
from .model import Model
from .piecewise import Array

_NEAR_CRITICAL_SCALE = 127.0  # one less than a power of two, so that p = 0 is the edge of a cell


def _set_axis(axis: Axis, centre: float, scale: float, low: float, high: float, logarithmic: bool = False) -> None:
    axis.logarithmic, axis.centre, axis.scale = logarithmic, math.log(centre) if logarithmic else centre, scale
    ends = position(axis, np.array([low, high]))
    axis.below = math.ceil(max(-ends[0], 0))
    axis.count = axis.below + math.floor(max(ends[1], 0)) + 1


def _set_property_axis(axis: Axis, f: FluidRecord, model: Model, name: int) -> None:
    """The ends are generous: beyond them a guess would be poor, and cells that no state visits cost nothing."""
    RTc, cp = f.R * f.T_critical, f.cp_base + f.cp_slope * f.T_critical
    top = model.boundary.by_p(f.w_dome * (1 + 1e-9))
    heat, work = 0.12 * cp + 0.2 * f.R, f.p_max * f.v_cold
    if name == T_:
        _set_axis(axis, f.T_critical, 16 / f.T_critical, f.T_lowest, f.T_max)
    elif name == P_:
        _set_axis(axis, f.p_critical, 1 / 0.6, P_MIN, f.p_max, True)
    elif name == V_:
        _set_axis(axis, 1 / f.rho_critical, 1 / 0.3, 0.8 * min(f.v_cold, 1 / f.rho_max), f.R * f.T_max / P_MIN, True)
    elif name == S_:
        centre = top[dome.S_G] + f.s_offset
        _set_axis(axis, centre, 1 / heat, f.s_cold - 3 * cp, centre + 100 * f.R + 3 * cp * math.log(f.T_max / f.T_min))
    elif name in (H_, U_):
        centre = top[dome.H_G] + f.h_offset
        highest = centre + 3 * cp * (f.T_max - f.T_critical) + 2 * work + 20 * RTc
        _set_axis(axis, centre, 1 / (heat * f.T_critical), f.h_cold - 3 * RTc, highest)


def _ridge(f: FluidRecord, model: Model, across: Axis) -> Array:
    """A cubic for each column."""
    T = value_at(across, np.arange(across.count)[:, None] + NODES)
    p_critical, p_below = model.dew_pressure(f.T_critical * np.array([1, 1 - 1e-4]))
    tangent = p_critical + (p_critical - p_below) / 1e-4 * (T / f.T_critical - 1)
    # Below the dome's bottom, the curves' last piece would soon run wild.
    T_saturated = T.clip(f.T_min, f.T_critical)
    p_bottom, p_above = model.dew_pressure(f.T_min * np.array([1, 1 + 1e-4]))
    cooling = np.exp(math.log(p_above / p_bottom) / 1e-4 * np.minimum(1 - f.T_min / T, 0))
    return np.where(T > f.T_critical, tangent, model.dew_pressure(T_saturated) * cooling) @ TO_POWERS.T


def _thin_gas(f: FluidRecord, model: Model) -> tuple[float, Array]:
    """Cells per kelvin, and the table of `_solvers.thin_gas`."""
    starts, width = np.linspace(
        f.T_lowest, min(f.T_max, 3 * f.T_critical), thin_gas.CELLS, endpoint=False, retstep=True
    )
    across = (1 + chebpts1(3)) / 2
    T_saturated = starts.clip(f.T_min, f.T_dome * (1 - 1e-9))
    Z_g = model.boundary.by_T(dome.z_of(T_saturated, f.T_critical))[dome.Z_G]
    saturated = model.dew_pressure(T_saturated) / (Z_g * f.R * T_saturated)
    rho_top = np.minimum(np.minimum(saturated, f.p_max / (f.R * starts)), min(0.2 * f.rho_critical, f.rho_max))
    rho = rho_top[:, None, None] * (1 + chebpts1(ROW - 1)) / 2
    p = pressure(model.equation, (starts[:, None] + width * across)[..., None], rho)[0]
    p_top = p[:, :1, -1:]
    with np.errstate(invalid="ignore"):  # where a cell is wide, and so is left empty
        basis = thin_gas.straightened(p / p_top)[..., None] ** np.arange(ROW - 1)
    usable = (starts >= f.T_min) & (p_top.ravel() <= f.p_max) & np.all(np.diff(basis[..., 1]) < 0, axis=(1, 2))
    series = np.linalg.solve(basis[usable], (rho * p_top / p)[usable, ..., None])[..., 0]
    table = np.full((thin_gas.CELLS + 2, 3, ROW), np.nan)
    table[1:-1][usable, :, 0] = [1, 0, 0] / p_top[usable, 0]
    table[1:-1][usable, :, 1:] = np.linalg.inv(np.vander(across, increasing=True)) @ series
    return 1 / width, table


def _untouched(size: int) -> Array:
    """Zeros that take up memory only page by page, as they are written."""
    private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
    return np.frombuffer(mmap.mmap(-1, size, **private), np.uint8)


def lay_out_chart(plan: Plan, f: FluidRecord, model: Model, first: int, second: int, memory: Memory) -> None:
    if second == P_:
        _set_axis(plan.across, f.T_critical, _NEAR_CRITICAL_SCALE / f.T_critical, f.T_lowest, f.T_max)
        _set_axis(plan.up, 0.0, _NEAR_CRITICAL_SCALE, -1 + 1e-9, f.p_max / f.p_critical)
        plan.ridge = memory.copy(_ridge(f, model, plan.across))
        plan.thin_cells_per_kelvin, table = _thin_gas(f, model)
        plan.thin_gas = memory.copy(table)
    else:
        _set_property_axis(plan.across, f, model, first)
        _set_property_axis(plan.up, f, model, second)
    cells = int(plan.across.count * plan.up.count)
    size = 16 if second == P_ else 32
    table = _untouched(8 * size * (FIRST_OWN_SLOT + cells)).view(float)
    table[size * np.array([*SHARED_SLOTS])] = [*SHARED_SLOTS.values()]
    plan.cells, plan.slots = memory.keep(table), memory.keep(np.zeros(cells, np.int32))
