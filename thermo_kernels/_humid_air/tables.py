"""The functions of T as tables for the kernels: eight curves in each, as polynomials on equal cells.

Near room temperature they hold what matters to about 1e-13. One edge of a cell is the triple point, where the functions
of water jump from ice to liquid.
"""

import numpy as np
from numpy.polynomial import chebyshev

from .._fitting.piecewise import Array
from .._loading.model import Model
from .._simd import WIDTH, Real, clip, floor, horner, inline
from .._simd.memory import stack
from .._simd.rows import ROW, columns, each_lane, lane_count, load_row
from .._simd.structs import Address, Memory, Record
from . import functions_of_T as of_T
from .constants import M_WATER, P_MAX, R_AIR, R_WATER, T_TRIPLE, R

_CELL_WIDTH, _ICE_CELLS, _LIQUID_CELLS, _TERMS = 4.0, 36, 88, 6
# Each ideal gas is pinned at one state. That puts dry air's zeros at 0 degC and 1 atm, and gives water those of IAPWS.
_T_DATUM, _V_AIR, _P_WATER = 473.15, 0.038837605637863169, 101325.0
_H_AIR, _H_WATER, _S_AIR, _S_WATER = 5868.091294933371, 51885.571428855386, 16.08607133759311, 141.18297895840303


class AirTables(Record):
    """The addresses of the tables. The seven virials are B_aa, B_aw, B_ww, C_aaa, C_aaw, C_aww and C_www."""

    virials: Address
    """The virials, and h of ideal dry air."""
    slopes: Address
    """T d/dT of the virials, and h of ideal water vapour."""
    curvatures: Address
    """T^2 d2/dT2 of the virials, and cp of ideal dry air."""
    saturation: Address
    """ln p_ws; p_s / p_ws; three coefficients in p - p_s of the condensate's mean volume; the solubility of air; and
    s of ideal air and ideal water vapour at 1 Pa. The report has two vapour pressures: p_s is the one within f."""
    condensate: Address
    """Four coefficients in p - p_s of the condensate's h per kilogram; and cp of ideal water vapour."""


@inline
def curves_at(table: Address, T: Real) -> tuple[Real, ...]:
    """The eight curves of a table at T. Each lane evaluates its own eight polynomials as one vector."""
    place = clip((T - T_TRIPLE) * (1 / _CELL_WIDTH), -_ICE_CELLS, _LIQUID_CELLS - 1e-9)
    cell, local = each_lane(floor(place) + _ICE_CELLS, np.int32), each_lane(place - floor(place) - 0.5, np.float64)
    rows = stack(load_row(table, 0, ROW), WIDTH)
    for i in range(lane_count(T)):
        at = _TERMS * cell[i]
        rows[i] = horner(
            local[i],
            (
                load_row(table, at, ROW),
                load_row(table, at + 1, ROW),
                load_row(table, at + 2, ROW),
                load_row(table, at + 3, ROW),
                load_row(table, at + 4, ROW),
                load_row(table, at + 5, ROW),
            ),
        )
    return columns(rows, T)


def _in_pressure(values: list[Array], steps: Array) -> list[Array]:
    """The coefficients of the polynomial in p - p_s that has these values at those steps."""
    to_powers = np.linalg.inv(np.vander(steps / P_MAX, increasing=True)) / P_MAX ** np.arange(len(steps))[:, None]
    coefficients = np.tensordot(to_powers, np.array(values) - values[0], 1)
    return [values[0], *coefficients[1:]]


def _condensate_curves(water: Model, T: Array, is_ice: bool) -> list[Array]:
    """The first six curves of `AirTables.saturation`, and the first four of `AirTables.condensate`."""
    p_ws = of_T.sublimation_pressure(T) if is_ice else of_T.vapor_pressure(T)
    p_s, steps = p_ws if is_ice else water.dew_pressure(T), P_MAX * np.array([0, 0.25, 0.75, 1])
    states = [of_T.ice(T, p_s + step) if is_ice else of_T.liquid(water, T, p_s + step) for step in steps]
    volumes = [M_WATER * v * (1 - kappa * step / 2) for (v, _, kappa), step in zip(states, steps, strict=True)]
    solubility = 0 * T if is_ice else of_T.air_solubility(T)
    enthalpies = _in_pressure([h for _, h, _ in states], steps)
    return [np.log(p_ws), p_s / p_ws, *_in_pressure(volumes[:3], steps[:3]), solubility, *enthalpies]


def _curves(air: Model, water: Model, T: Array) -> dict[str, list[Array]]:
    """The exact curves of each table. T has a row for each cell."""
    jet = of_T.temperature_jet(T)
    (B_aa, C_aaa), (B_ww, C_www) = of_T.pure_virials(air, jet), of_T.pure_virials(water, jet)
    B_aw, C_aaw, C_aww = of_T.cross_virials(jet)
    virials, slopes, curvatures = zip(
        *map(of_T.with_slopes, (B_aa, B_aw, B_ww, C_aaa, C_aaw, C_aww, C_www)), strict=True
    )
    (h_a, s_a, cp_a), (h_w, s_w, cp_w) = of_T.ideal_gas(air, T), of_T.ideal_gas(water, T)
    (h_a0, s_a0, _), (h_w0, s_w0, _) = (of_T.ideal_gas(fluid, np.array(_T_DATUM)) for fluid in (air, water))
    s_air = _S_AIR + R_AIR * (s_a - s_a0 + np.log(R_AIR * T / _V_AIR))
    s_water = _S_WATER + R_WATER * (s_w - s_w0 + np.log(T * _P_WATER / _T_DATUM))
    phases = _condensate_curves(water, T[:_ICE_CELLS], True), _condensate_curves(water, T[_ICE_CELLS:], False)
    condensate = list(np.concatenate(phases, axis=1))
    return {
        "virials": [*virials, _H_AIR + R_AIR * (h_a - h_a0)],
        "slopes": [*slopes, _H_WATER + R * (h_w - h_w0)],
        "curvatures": [*curvatures, R_AIR * cp_a],
        "saturation": [*condensate[:6], s_air, s_water],
        "condensate": [*condensate[6:], R * cp_w, 0 * T, 0 * T, 0 * T],
    }


def fit_tables(air: Model, water: Model, memory: Memory) -> dict[str, Address]:
    """The fields of `AirTables`. The nodes include both ends of a cell, so that neighbouring cells meet."""
    nodes = chebyshev.chebpts2(_TERMS) / 2
    T = T_TRIPLE + _CELL_WIDTH * (np.arange(-_ICE_CELLS, _LIQUID_CELLS)[:, None] + 0.5 + nodes)
    to_powers, tables = np.linalg.inv(np.vander(nodes, increasing=True)), {}
    for name, curves in _curves(air, water, T).items():
        values = np.stack(curves, axis=-1)
        coefficients = to_powers @ (values - values[:, :1])  # so that its rounding scales with the variation alone
        coefficients[:, 0] += values[:, 0]
        tables[name] = memory.copy(coefficients)
    return tables
