"""Building the coarse tables that `_kernels.cells` reads."""

from typing import Any

import numpy as np

from .._kernels.cells import CELL_COUNT, GAS_BEND, LIQUID_BEND, Cell, Guide, Isobar, stretched
from .._kernels.layout import SOLVED
from .._models.contract import SCRATCH_SIZE, Point, evaluate, isotherm
from . import dome
from .model import Model
from .piecewise import Array, Piecewise


class _Isotherms:
    """The equation at four densities per temperature, and polynomials in p through them."""

    def __init__(self, constants: Any, T: Array, rho: Array) -> None:
        self.T, self.rho = T[:, None], rho
        self.point: Point = evaluate(constants, isotherm(constants, self.T, [None] * SCRATCH_SIZE), rho)
        self.rho_T = -self.point.p_T / self.point.p_rho
        self.cp = self.point.cv - self.T * self.point.p_T * self.rho_T / rho**2
        self.p_top = abs(self.point.p[:, -1])

    def series(self, values: Array, powers: list[int], nodes: list[int], bend: float) -> Array:
        basis = stretched(self.point.p[:, nodes] / self.p_top[:, None], bend)[..., None] ** powers
        return np.linalg.solve(basis, values[:, nodes, None])[..., 0].T

    def guide(self, values: Array, slopes: Array, bend: float) -> Guide:
        return Guide(
            1 / self.p_top,
            *self.series(values, [0, 1, 2, 3], [0, 1, 2, 3], bend),
            *self.series(slopes, [0, 1, 2], [0, 2, 3], bend),
        )


def _gas_bounds(model: Model, f: Any, T: Array) -> tuple[Array, Array]:
    curves = model.by_T(dome.z_of(T, f.T_critical))
    # What is gas at one temperature is gas at all higher ones, so cells above the dome repeat its last.
    source = np.minimum(np.arange(len(T)), np.sum(T < f.T_dome) - 1)
    p_sat = f.p_critical * np.exp(curves[dome.LOG_P_G])
    p_gas, rho_gas = p_sat[source] * (1 - 1e-6), (p_sat / (curves[dome.Z_G] * f.R * T))[source] * (1 - 1e-7)
    # Above the last loop, only a melting line can end the fluid early.
    beyond = f.T_loop < T
    p_gas[beyond], rho_gas[beyond] = np.inf, f.rho_max * (1 + SOLVED)
    if model.ceiling:
        freezing = beyond & (f.T_ceiling > T)
        p_gas[freezing] = model.ceiling(T[freezing])[0]
    return p_gas, rho_gas


def _isobars(f: Any, by_p: Piecewise) -> tuple[float, Isobar]:
    width = np.log(f.p_sat / f.p_sat_min) / CELL_COUNT
    # The edges and middle of each cell. Beyond its ends a flash compares with the nearest end of the dome.
    depth = width * (np.arange(CELL_COUNT + 1) + np.array([[0.0], [0.5], [1.0]]))
    w = np.sqrt(np.minimum(depth, CELL_COUNT * width)).clip(f.w_dome * (1 + 1e-12), by_p.edges[-1])
    _, T_g, _, Z_g, h_f, h_g, s_f, s_g = by_p(w)
    # The margins cover a peak between the samples, and the width of the dome's edge.
    h_gas = h_g.max(axis=0) + np.ptp(h_g, axis=0) / 4 + 1e-6 * f.R * f.T_critical
    s_gas = s_g.max(axis=0) + np.ptp(s_g, axis=0) / 4 + 1e-6 * f.R
    # A vapour's departure from the ideal gas raises its heat capacity.
    cp = f.cp_base + 1.1 * f.cp_slope * T_g + 9.5 * f.R * (1 - Z_g)
    middle = (x[1] for x in (h_f, s_f, T_g, h_g, s_g - f.R * w * w, 1 / cp))
    return 1 / width, Isobar(h_gas, s_gas, *middle)


def coarse_tables(model: Model, f: Any, constants: Any, by_p: Piecewise) -> tuple[float, float, Array]:
    """Cells per kelvin and per unit of log p, and the rows by table and cell."""
    edges, width = np.linspace(
        f.T_min, max(min(f.T_max, 1.8 * f.T_critical), 1.001 * f.T_loop), CELL_COUNT + 1, retstep=True
    )
    T = edges + width / 2
    p_gas, rho_gas = _gas_bounds(model, f, edges)
    # A little into the metastable vapour, so that the fits reach saturation at the warm end of the cell.
    gas = _Isotherms(constants, T, np.minimum(1.1 * rho_gas, 0.25 * f.rho_critical)[:, None] * [0.03, 0.3, 0.7, 1.0])
    B, C, D = gas.series(gas.point.p / gas.rho - f.R * gas.T, [1, 2, 3], [1, 2, 3], GAS_BEND)
    B_T, C_T = gas.series(-gas.point.p * gas.rho_T / gas.rho**2 - f.R, [1, 2], [1, 3], GAS_BEND)
    B_T[-1] = C_T[-1] = 0.0
    cells_per_depth, isobars = _isobars(f, by_p)
    tables: list[Any] = [
        isobars,
        Cell(p_gas, rho_gas, 1 / gas.p_top, B - B_T * T, B_T, C - C_T * T, C_T, D),
        gas.guide(gas.point.h, gas.cp, GAS_BEND),
        gas.guide(gas.point.s + f.R * np.log(gas.point.p / f.p_sat), gas.cp / gas.T, GAS_BEND),
    ]
    if f.true_liquid:
        T_liquid = np.minimum(T, 0.99 * f.T_critical)
        rho_f = 1 / model.by_T(dome.z_of(T_liquid, f.T_critical))[dome.V_F]
        span = np.minimum(0.1 * (f.rho_max - rho_f) + 0.01 * rho_f, 0.2 * rho_f)
        liquid = _Isotherms(constants, T_liquid, rho_f[:, None] + span[:, None] * [0.0, 0.2, 0.6, 1.0])
        shift = (T - T_liquid)[:, None]
        for values, slopes in (
            (liquid.point.h, liquid.cp),
            (liquid.point.s, liquid.cp / liquid.T),
            (liquid.rho, liquid.rho_T),
        ):
            tables.append(liquid.guide(values + shift * slopes, slopes, LIQUID_BEND))
    return 1 / width, cells_per_depth, np.array(tables).transpose(0, 2, 1)
