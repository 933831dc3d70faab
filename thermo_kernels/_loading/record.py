"""Laying a model out in memory for the kernels, with a reference state applied."""

import math
from typing import Any

import numpy as np

from .._base.units import ATMOSPHERE
from .._kernels.layout import CURVES, FLUID
from .._models.contract import SCRATCH_SIZE, evaluate, isotherm
from .._simd.alignment import aligned_empty
from . import dome
from .cells import coarse_tables
from .gas_checks import LOOP_REDUCED_T_MAX
from .gas_model import LIQUID_REDUCED_T_MAX
from .model import Model, copy_record
from .piecewise import Array, Piecewise

_BINS = 2048
_LIQUID_MARGIN = 0.04  # of the latent heat at the normal boiling point


class Image:
    """A fluid's record, together with the arrays that its addresses point into."""

    def __init__(self, model: Model, h_offset: float = 0.0, s_offset: float = 0.0) -> None:
        self._arrays: list[Any] = []
        self.constants = copy_record(model.constants)
        self.constants.h0 += h_offset
        self.constants.s0 += s_offset
        self.record = self._pinned(np.zeros(1, FLUID)).view(np.recarray)[0]
        self.address = self._arrays[0].ctypes.data
        f = self.record
        f.constants = self._address(np.asarray(self.constants))
        if model.transport is not None:
            f.transport_constants = self._address(np.asarray(model.transport))
        offsets = [0, 0, 0, 0, h_offset, h_offset, s_offset, s_offset]
        by_T, by_p = model.by_T.shifted(offsets), model.by_p.shifted(offsets)
        self._set_curves(f.by_T, by_T)
        self._set_curves(f.by_p, by_p)
        self._set_limits(model, by_T)
        if model.liquid:
            self._set_curves(f.liquid, model.liquid.shifted([0, 0, 0, 0, h_offset, 0, s_offset, 0]))
            f.T_liquid = min(LIQUID_REDUCED_T_MAX * f.T_critical, f.T_dome)
            boiling = by_p(math.sqrt(math.log(f.p_sat / min(max(ATMOSPHERE, f.p_sat_min), f.p_dome))))
            f.liquid_margin = _LIQUID_MARGIN * (boiling[dome.H_G] - boiling[dome.H_F])
        f.p_ceiling = math.inf
        if model.ceiling:
            self._set_curves(f.ceiling, model.ceiling)
            f.T_ceiling, f.p_ceiling = model.ceiling.edges[-1], model.ceiling(model.ceiling.edges)[0].min()
        self._set_guesses(by_T)
        f.cells_per_kelvin, f.cells_per_depth, cells = coarse_tables(model, f, self.constants, by_p)
        f.cells = self._address(cells)

    def _pinned(self, values: Array) -> Array:
        """A copy that lives as long as this image, aligned so that no row of a table straddles two cache lines."""
        copy = aligned_empty(values.shape, values.dtype, 64)
        copy[...] = values
        self._arrays.append(copy)
        return copy

    def _address(self, values: Array) -> int:
        return int(self._pinned(values).ctypes.data)

    def pin_curves(self, curves: Piecewise) -> int:
        """The address of a CURVES record for further curves, valid as long as this image."""
        holder = self._pinned(np.zeros(1, CURVES))
        self._set_curves(holder.view(np.recarray)[0], curves)
        return int(holder.ctypes.data)

    def _set_curves(self, target: Any, curves: Piecewise) -> None:
        edges = curves.edges
        target.low, target.high = edges[0], edges[-1]
        target.bins_per_unit = _BINS / (edges[-1] - edges[0])
        bin_starts = edges[0] + (np.arange(_BINS + 1) - 1e-6) / target.bins_per_unit
        first_piece = np.maximum(np.searchsorted(edges, bin_starts, side="right") - 1, 0)
        target.first_piece = self._address(first_piece.astype(np.uint16))
        target.pieces = self._address(
            np.c_[np.r_[edges[1:-1], np.inf], (edges[1:] + edges[:-1]) / 2, 2 / np.diff(edges)]
        )
        target.coefficients = self._address(curves.power_series())

    def _set_limits(self, model: Model, by_T: Piecewise) -> None:
        f, info = self.record, model.info
        f.R, f.work_factor = model.R, self.constants.J
        f.T_critical, f.p_critical, f.rho_critical = info.T_critical, info.p_critical, model.rho_critical
        f.T_min, f.T_max, f.p_max, f.rho_max = info.T_min, info.T_max, info.p_max, model.rho_max
        f.T_dome, f.T_sat = model.T_dome, model.T_sat
        f.true_liquid, f.is_blend, f.closes = model.liquid is None, model.is_blend, model.closes
        f.T_loop = f.T_critical * (1.0 if f.true_liquid else LOOP_REDUCED_T_MAX)
        f.rho_branch = min(f.rho_critical, f.rho_max * (1 + 1e-9))
        z = np.r_[dome.z_of(np.array([f.T_min, f.T_dome]), f.T_critical), model.z_sat]
        f.p_sat_min, f.p_dome, f.p_sat = f.p_critical * np.exp(by_T(z)[dome.LOG_P_G])
        if f.true_liquid:
            f.p_dome = f.p_sat = f.p_critical
        f.w_dome = math.sqrt(math.log(f.p_sat / f.p_dome))

    def _set_guesses(self, by_T: Piecewise) -> None:
        f = self.record
        cold = by_T(dome.z_of(f.T_min, f.T_critical))
        f.v_cold, f.h_cold, f.s_cold = cold[dome.V_F], cold[dome.H_F], cold[dome.S_F]
        T = np.array([0.7, 1.0]) * f.T_critical
        at_T = isotherm(self.constants, T, [None] * SCRATCH_SIZE)
        cp = evaluate(self.constants, at_T, np.full(2, 1e-10)).cv + f.R
        f.cp_slope = max((cp[1] - cp[0]) / (T[1] - T[0]), 0.0)
        f.cp_base = cp[0] - f.cp_slope * T[0]
