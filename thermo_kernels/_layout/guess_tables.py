"""The axes of a pair's chart, and the room for its cells, which `_solvers.charts` fills as they are needed."""

import math
import mmap

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from .._fitting import saturation_curves as dome
from .._fitting.piecewise import Array
from .._kernels.flash_records import Axis, GuessTable
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import H_, P_, S_, T_, U_, V_
from .._kernels.tolerances import P_MIN
from .._loading.model import Model
from .._models.contract import pressure
from .._simd.rows import ROW
from .._simd.structs import Memory
from .._solvers.guess import thin_gas
from .._solvers.guess.axes import coordinate, position, value_at
from .._solvers.guess.cells import FIRST_OWN_PLACE, NODES, SHARED_PLACES, TO_POWERS

_NEAR_CRITICAL_SCALE = 127.0  # one less than a power of two, so that p = 0 is the edge of a cell
_SINGLE_ROUNDING = 1 + 2e-7  # the tables are single-precision


def _set_axis(axis: Axis, centre: float, scale: float, low: float, high: float, logarithmic: bool = False) -> None:
    axis.logarithmic, axis.centre, axis.scale = logarithmic, math.log(centre) if logarithmic else centre, scale
    ends = position(axis, coordinate(axis, np.array([low, high])))
    axis.cells_below_centre = math.ceil(max(-ends[0], 0))
    axis.cell_count = axis.cells_below_centre + math.floor(max(ends[1], 0)) + 1


def _set_property_axis(axis: Axis, f: FluidRecord, model: Model, name: int) -> None:
    """The ends are generous: beyond them a guess would be poor, and cells that no state visits cost nothing."""
    RTc, cp = f.R * f.critical.T, f.estimates.cp_base + f.estimates.cp_slope * f.critical.T
    top = model.boundary.by_p(f.saturation.w_dome * (1 + 1e-9))
    heat, work = 0.12 * cp + 0.2 * f.R, f.range.p_max * f.estimates.v_cold
    if name == T_:
        _set_axis(axis, f.critical.T, 16 / f.critical.T, f.range.T_lowest, f.range.T_max)
    elif name == P_:
        _set_axis(axis, f.critical.p, 1 / 0.6, P_MIN, f.range.p_max, True)
    elif name == V_:
        _set_axis(
            axis,
            1 / f.critical.rho,
            1 / 0.3,
            0.8 * min(f.estimates.v_cold, 1 / f.range.rho_max),
            f.R * f.range.T_max / P_MIN,
            True,
        )
    elif name == S_:
        centre = top[dome.S_G] + f.equation.s_offset
        _set_axis(
            axis,
            centre,
            1 / heat,
            f.estimates.s_cold - 3 * cp,
            centre + 100 * f.R + 3 * cp * math.log(f.range.T_max / f.range.T_min),
        )
    elif name in (H_, U_):
        centre = top[dome.H_G] + f.equation.h_offset
        highest = centre + 3 * cp * (f.range.T_max - f.critical.T) + 2 * work + 20 * RTc
        _set_axis(axis, centre, 1 / (heat * f.critical.T), f.estimates.h_cold - 3 * RTc, highest)


def _vapor_pressure_cubics(f: FluidRecord, model: Model, across: Axis) -> Array:
    """A cubic for each column."""
    T = value_at(across, np.arange(across.cell_count)[:, None] + NODES)
    p_critical, p_below = model.dew_pressure(f.critical.T * np.array([1, 1 - 1e-4]))
    tangent = p_critical + (p_critical - p_below) / 1e-4 * (T / f.critical.T - 1)
    # Below the dome's bottom, the curves' last piece would soon run wild.
    T_saturated = T.clip(f.range.T_min, f.critical.T)
    p_bottom, p_above = model.dew_pressure(f.range.T_min * np.array([1, 1 + 1e-4]))
    cooling = np.exp(math.log(p_above / p_bottom) / 1e-4 * np.minimum(1 - f.range.T_min / T, 0))
    return np.where(T > f.critical.T, tangent, model.dew_pressure(T_saturated) * cooling) @ TO_POWERS.T


def _thin_gas(f: FluidRecord, model: Model) -> tuple[float, Array]:
    """Cells per kelvin, and the table of `_solvers.thin_gas`."""
    starts, width = np.linspace(
        f.range.T_lowest, min(f.range.T_max, 3 * f.critical.T), thin_gas.CELLS, endpoint=False, retstep=True
    )
    across = (1 + chebpts1(3)) / 2
    T_saturated = starts.clip(f.range.T_min, f.saturation.T_dome * (1 - 1e-9))
    Z_g = model.boundary.by_T(dome.z_of(T_saturated, f.critical.T))[dome.Z_G]
    saturated = model.dew_pressure(T_saturated) / (Z_g * f.R * T_saturated)
    rho_top = np.minimum(
        np.minimum(saturated, f.range.p_max / (f.R * starts)), min(0.2 * f.critical.rho, f.range.rho_max)
    )
    rho = rho_top[:, None, None] * (1 + chebpts1(ROW - 1)) / 2
    p = pressure(model.equation, (starts[:, None] + width * across)[..., None], rho)[0]
    p_top = p[:, :1, -1:]
    with np.errstate(invalid="ignore"):  # where a cell is wide, and so is left empty
        basis = thin_gas.straightened(p / p_top)[..., None] ** np.arange(ROW - 1)
    usable = (
        (starts >= f.range.T_min)
        & (p_top.ravel() * _SINGLE_ROUNDING <= f.range.p_max)
        & np.all(np.diff(basis[..., 1]) < 0, axis=(1, 2))
    )
    series = np.linalg.solve(basis[usable], (rho * p_top / p)[usable, ..., None])[..., 0]
    table = np.full((thin_gas.CELLS + 2, 3, ROW), np.nan)
    table[1:-1][usable, :, 0] = [1, 0, 0] / p_top[usable, 0]
    table[1:-1][usable, :, 1:] = np.linalg.inv(np.vander(across, increasing=True)) @ series
    return 1 / width, table


def _untouched(size: int) -> Array:
    """Zeros that take up memory only page by page, as they are written."""
    private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
    return np.frombuffer(mmap.mmap(-1, size, **private), np.uint8)


def lay_out_guesses(guesses: GuessTable, f: FluidRecord, model: Model, held: int, sought: int, memory: Memory) -> None:
    if sought == P_:
        _set_axis(guesses.across, f.critical.T, _NEAR_CRITICAL_SCALE / f.critical.T, f.range.T_lowest, f.range.T_max)
        _set_axis(guesses.up, 0.0, _NEAR_CRITICAL_SCALE, -1 + 1e-9, f.range.p_max / f.critical.p)
        guesses.vapor_pressure = memory.copy(_vapor_pressure_cubics(f, model, guesses.across).astype(np.float32))
        guesses.thin_cells_per_kelvin, table = _thin_gas(f, model)
        guesses.thin_gas = memory.copy(table.astype(np.float32))
    else:
        _set_property_axis(guesses.across, f, model, held)
        _set_property_axis(guesses.up, f, model, sought)
    cells = int(guesses.across.cell_count * guesses.up.cell_count)
    size = 16 if sought == P_ else 32
    table = _untouched(4 * size * (FIRST_OWN_PLACE + cells)).view(np.float32)
    table[size * np.array([*SHARED_PLACES])] = np.array([*SHARED_PLACES.values()]) - 1
    guesses.coefficients, guesses.stored_at = memory.keep(table), memory.keep(np.zeros(cells, np.int32))
