"""The record of one imposed phase of a fluid: the fluid's own first stages, bounded by a spinodal and not by a dome."""

import math
from typing import Any

import numpy as np

from .._boundaries.branch import kernels
from .._boundaries.branch.spinodal import trace_spinodal
from .._kernels.entries import link
from .._kernels.flash_records import Plan
from .._kernels.solution import BOUNDARY, FIRST_STEP, GUESS, MORE_STEPS, RANGE_CHECK, SOLVE
from .._layout.fluid_layout import set_bounds
from .._layout.guess_tables import continued_vapor_pressure, lay_out_guesses
from .._loading.model import Model
from .arrays import Array
from .input_pairs import stages_of
from .linked_fluid import LinkedFluid

_COLDEST_SUPERCOOLED_WATER = 235.0  # K; ice forms by itself there, and IAPWS-95 says that it behaves well down to it
_LEAST_MELTING_PRESSURE = 2.0  # times the critical one; below it, an imposed phase may also be metastable to the solid
_GREATEST_TENSION = -1e300  # Pa; the spinodal is the real limit


def coldest_of_a_branch(model: Model) -> float:
    """The temperature down to which an imposed phase goes."""
    beyond_the_fit = model.beyond_the_fit.info.T_min if model.beyond_the_fit else math.inf
    return min(model.T_lowest, beyond_the_fit, _COLDEST_SUPERCOOLED_WATER if model.ice_line else math.inf)


class LinkedBranch(LinkedFluid):
    """`stable` is the same fluid with no phase imposed."""

    def __init__(self, model: Model, offsets: tuple[float, float], stable: LinkedFluid, is_gas: bool) -> None:
        super().__init__(model, offsets, stable._packed, None)
        f, self._stable = self.record, stable
        f.range.T_min = f.range.T_lowest = coldest_of_a_branch(model)
        f.range.p_melting_min = max(f.range.p_melting_min, _LEAST_MELTING_PRESSURE * f.critical.p)
        if not is_gas:
            f.range.p_min = f.saturation.p_sat_min = _GREATEST_TENSION
        self._spinodal = trace_spinodal(f, model.equation, model.boundary, is_gas)
        set_bounds(f, model, self._spinodal.bounds, self.memory)
        branch, f.boundary.own_record = self.memory.new(kernels.BranchRecord, is_gas=is_gas, stable=stable.address)
        branch.T_of_most_tension = self._spinodal.T_of_most_tension
        self._spinodal.curves().lay_out(branch.spinodal, self.memory)

    def _stages_of(self, held: int, sought: int) -> dict[int, Any]:
        usual = stages_of(held, sought, self._model.boundary.kernels)
        first = {stage: kernel for stage, kernel in usual.items() if GUESS <= stage <= MORE_STEPS}
        return first | {RANGE_CHECK: kernels.send_on, BOUNDARY: kernels.send_on, SOLVE: kernels.solve_on_branch}

    def _end_of_isotherm(self, T: Array) -> Array:
        f = self.record
        return np.where(T < f.critical.T, self._spinodal.pressure(T), continued_vapor_pressure(f, self._model, T))

    def _lay_out_tables(self, plan: Plan, held: int, sought: int) -> None:
        self.record.boundary.phase_of = link(kernels.phase_of, self._packed)
        self.link_formula("point")
        if FIRST_STEP in self._stages_of(held, sought):
            lay_out_guesses(plan.guesses, self.record, self._model, held, sought, self.memory, self._end_of_isotherm)

    def link_groups(self, bits: int) -> None:
        if bits:
            self._stable.link_groups(bits)
            self.record.solvers.derive = link(kernels.derive_as_stable, self._packed)
