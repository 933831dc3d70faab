"""The axes of a pair's guess table, and the room for its cells, which `_solvers.guess.cells` fills when needed."""

import math
import mmap
from collections.abc import Callable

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
from .stored_tables import stored

_NEAR_CRITICAL_SCALE = 127.0  # one less than a power of two, so that p = 0 is the edge of a cell
_SINGLE_ROUNDING = 1 + 2e-7  # the tables are single-precision
_SLOPE_STEP = 1e-4  # relative, of T
# In a denser gas, or one whose Z is further from 1, the thin gas's polynomial is too rough for one step to finish.
_THIN_REDUCED_DENSITY, _THIN_DEPARTURE_OF_Z = 0.3, 0.31

Jump = Callable[[Array], Array]
"""Gives the pressure at which each isotherm of the (T,p) table breaks off, if that is not the vapour pressure."""


def _set_axis(axis: Axis, centre: float, scale: float, low: float, high: float, logarithmic: bool = False) -> None:
    axis.logarithmic, axis.centre, axis.scale = logarithmic, math.log(centre) if logarithmic else centre, scale
    ends = position(axis, coordinate(axis, np.array([low, high])))
    axis.cells_below_centre = math.ceil(max(-ends[0], 0))
    axis.cell_count = axis.cells_below_centre + math.floor(max(ends[1], 0)) + 1


def _set_property_axis(axis: Axis, f: FluidRecord, model: Model, name: int) -> None:
    """Centre the axis on the critical point, and let it span the property's values over the whole range.

    The ends are generous. Beyond them a guess would be poor, and cells that no state visits cost nothing.
    """
    Tc, limits, estimates = f.critical.T, f.range, f.estimates
    RTc, cp = f.R * Tc, estimates.cp_base + estimates.cp_slope * Tc
    top_of_dome = model.boundary.by_p(f.saturation.w_dome * (1 + 1e-9))
    entropy_scale = 0.12 * cp + 0.2 * f.R  # the narrowest cells of s span this much
    if name == T_:
        _set_axis(axis, Tc, 16 / Tc, limits.T_lowest, limits.T_max)
    elif name == P_:
        _set_axis(axis, f.critical.p, 1 / 0.6, P_MIN, limits.p_max, logarithmic=True)
    elif name == V_:
        lowest, highest = 0.8 * min(estimates.v_cold, 1 / limits.rho_max), f.R * limits.T_max / P_MIN
        _set_axis(axis, 1 / f.critical.rho, 1 / 0.3, lowest, highest, logarithmic=True)
    elif name == S_:
        centre = top_of_dome[dome.S_G] + f.equation.s_offset
        highest = centre + 100 * f.R + 3 * cp * math.log(limits.T_max / limits.T_min)
        _set_axis(axis, centre, 1 / entropy_scale, estimates.s_cold - 3 * cp, highest)
    elif name in (H_, U_):
        centre = top_of_dome[dome.H_G] + f.equation.h_offset
        highest = centre + 3 * cp * (limits.T_max - Tc) + 2 * limits.p_max * estimates.v_cold + 20 * RTc
        _set_axis(axis, centre, 1 / (entropy_scale * Tc), estimates.h_cold - 3 * RTc, highest)


def continued_vapor_pressure(f: FluidRecord, model: Model, T: Array) -> Array:
    """Above Tc it continues along its tangent. Below T_min it continues as a straight line of ln p against 1/T."""
    p_critical, p_below = model.dew_pressure(f.critical.T * np.array([1, 1 - _SLOPE_STEP]))
    tangent = p_critical + (p_critical - p_below) / _SLOPE_STEP * (T / f.critical.T - 1)
    T_saturated = T.clip(model.boundary.T_min, f.critical.T)
    p_bottom, p_above = model.dew_pressure(model.boundary.T_min * np.array([1, 1 + _SLOPE_STEP]))
    cooling = np.exp(math.log(p_above / p_bottom) / _SLOPE_STEP * np.minimum(1 - model.boundary.T_min / T, 0))
    return np.where(T > f.critical.T, tangent, model.dew_pressure(T_saturated) * cooling)


def _densest_thin_gas(f: FluidRecord, model: Model, T: Array) -> Array:
    """Find the density up to which the fluid is a thin gas within its range, in the cell that starts at each T."""
    T_saturated = T.clip(model.boundary.T_min, f.saturation.T_dome * (1 - 1e-9))
    Z_vapor = model.boundary.by_T(dome.z_of(T_saturated, f.critical.T))[dome.Z_G]
    saturated = model.dew_pressure(T_saturated) / (Z_vapor * f.R * T_saturated)
    densest = min(_THIN_REDUCED_DENSITY * f.critical.rho, f.range.rho_max)
    rho = np.minimum(saturated, f.range.p_max / (f.R * T)).clip(max=densest)
    departure = np.abs(1 - pressure(model.equation, T, rho)[0] / (rho * f.R * T))
    return rho / np.maximum(departure / _THIN_DEPARTURE_OF_Z, 1)


def _thin_gas(f: FluidRecord, model: Model) -> tuple[float, Array]:
    """Fit the table of `_solvers.guess.thin_gas`. Returns its cells per kelvin, and the table.

    In each cell, three isotherms are sampled at Chebyshev nodes of the density, and interpolated.
    """
    T_top = min(f.range.T_max, 3 * f.critical.T)
    starts, width = np.linspace(f.range.T_lowest, T_top, thin_gas.CELLS, endpoint=False, retstep=True)
    limits = f.range.T_lowest, f.range.T_min, T_top, f.range.p_max, f.range.rho_max
    return 1 / width, stored("thin_gas", model, limits, lambda: _thin_gas_table(f, model, starts, width))


def _thin_gas_table(f: FluidRecord, model: Model, starts: Array, width: float) -> Array:
    """The table for cells of T that have these starts and this width. Kernels read it in single precision."""
    across = (1 + chebpts1(3)) / 2
    rho = _densest_thin_gas(f, model, starts)[:, None, None] * (1 + chebpts1(ROW - 1)) / 2
    p = pressure(model.equation, (starts[:, None] + width * across)[..., None], rho)[0]
    p_top = p[:, :1, -1:]
    with np.errstate(invalid="ignore"):  # where a cell is wide, and so is left empty
        basis = thin_gas.straightened(p / p_top)[..., None] ** np.arange(ROW - 1)
    in_range = (starts >= model.boundary.T_min) & (p_top.ravel() * _SINGLE_ROUNDING <= f.range.p_max)
    usable = in_range & np.all(np.diff(basis[..., 1]) < 0, axis=(1, 2))  # p must rise with the density
    series = np.linalg.solve(basis[usable], (rho * p_top / p)[usable, ..., None])[..., 0]
    table = np.full((thin_gas.CELLS + 2, 3, ROW), np.nan)
    table[1:-1][usable, :, 0] = [1, 0, 0] / p_top[usable, 0]
    table[1:-1][usable, :, 1:] = np.linalg.inv(np.vander(across, increasing=True)) @ series
    return table.astype(np.float32)


def _untouched(size: int) -> Array:
    """Make zeros that take up memory only page by page, as they are written."""
    private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
    return np.frombuffer(mmap.mmap(-1, size, **private), np.uint8)


def _lay_out_Tp(guesses: GuessTable, f: FluidRecord, model: Model, jump: Jump | None, memory: Memory) -> None:
    _set_axis(guesses.across, f.critical.T, _NEAR_CRITICAL_SCALE / f.critical.T, f.range.T_lowest, f.range.T_max)
    T = value_at(guesses.across, np.arange(guesses.across.cell_count)[:, None] + NODES)
    p_jump = jump(T) if jump else continued_vapor_pressure(f, model, T)
    _set_axis(guesses.up, 0.0, _NEAR_CRITICAL_SCALE, -1 + 1e-9, (f.range.p_max - min(p_jump.min(), 0)) / f.critical.p)
    guesses.vapor_pressure = memory.copy((p_jump @ TO_POWERS.T).astype(np.float32))
    guesses.thin_cells_per_kelvin, table = _thin_gas(f, model)
    if f.range.p_min < 0:  # an imposed liquid has no thin gas
        table[...] = np.nan
    guesses.thin_gas = memory.copy(table.astype(np.float32))


def lay_out_guesses(
    guesses: GuessTable, f: FluidRecord, model: Model, held: int, sought: int, memory: Memory, jump: Jump | None = None
) -> None:
    """Fill in the table of one input pair. All of its cells start unfitted."""
    if sought == P_:
        _lay_out_Tp(guesses, f, model, jump, memory)
    else:
        _set_property_axis(guesses.across, f, model, held)
        _set_property_axis(guesses.up, f, model, sought)
    cells = int(guesses.across.cell_count * guesses.up.cell_count)
    size = 16 if sought == P_ else 32  # the coefficients of one bicubic polynomial, or of two
    table = _untouched(4 * size * (FIRST_OWN_PLACE + cells)).view(np.float32)
    table[size * np.array([*SHARED_PLACES])] = np.array([*SHARED_PLACES.values()]) - 1
    guesses.coefficients, guesses.stored_at = memory.keep(table), memory.keep(np.zeros(cells, np.int32))
