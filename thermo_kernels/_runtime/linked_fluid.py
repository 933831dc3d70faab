"""The record of a fluid with an equation of state and a fitted dome: which formulas, tables and kernels it needs."""

import ctypes
import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.quantities import Group, derivative_of
from .._boundaries.dome.quality_line_tables import lay_out_lines
from .._kernels.entries import link
from .._kernels.flash_records import Plan
from .._kernels.fluid_record import EquationRecord
from .._kernels.property_index import H_, P_, Q_, S_, T_, U_, V_
from .._kernels.solution import (
    BISECT,
    BOUNDARY,
    BOUNDARY_FIRST,
    EXTRAPOLATE,
    FIRST_STEP,
    NEAR_CRITICAL,
    T_TOO_LOW,
)
from .._layout.fluid_layout import T_rising_energy_of, lay_out
from .._layout.guess_tables import lay_out_guesses
from .._layout.isotherm_extremes import extremes_table
from .._layout.range_edges import Edge, edge_table, trace_edges
from .._loading.model import Model
from .._models import contract
from .._simd.emission import Part, compile_formula
from .._simd.structs import Address, Memory, address_of
from .._solvers import chain
from .._solvers.methods.range_check import check_isotherm, check_range
from .._solvers.properties import derived
from .arrays import Array
from .input_pairs import PAIRS, Pair, stages_of
from .linked_record import LinkedRecord

_PRUNINGS = (), ("s",), ("p_T", "h", "s", "cv")
"""What a formula for FIRST_STEP may leave out."""


def _left_out(pair: Pair, names: Sequence[str]) -> tuple[str, ...]:
    """The results of the equation that FIRST_STEP can do without, for this pair and these outputs.

    The entropy costs the logarithms, and the enthalpy the ideal gas and all derivatives by T.
    """
    needed = {
        *pair.names,
        *names,
        *(variable for name in names for variable in derivative_of(name) or () if variable == "g"),
    }
    nothing, entropy, all_caloric = _PRUNINGS
    if needed & {"s", "g"}:
        return nothing
    is_explicit_in_T = pair.held == T_ and pair.sought in (P_, V_)
    return all_caloric if is_explicit_in_T and not needed & {"h", "u"} else entropy


def _retried_codes(model: Model, next_range: Model) -> tuple[float, float]:
    """`Solvers.lowest_retried` and `also_retried`. The direct flash gets only what was refused for the fit's sake."""
    if next_range is not model.beyond_the_fit:
        return -np.inf, np.nan
    is_colder = next_range.info.T_min < model.info.T_min
    return T_TOO_LOW if is_colder else np.nan, NEAR_CRITICAL if model.boundary.irregular else np.nan


class LinkedFluid(LinkedRecord):
    """`packed` says whether its kernels take packs or floats. `next_range` gets the states that this one refuses."""

    def __init__(
        self, model: Model, offsets: tuple[float, float], packed: bool, next_range: "LinkedFluid | None"
    ) -> None:
        self._model, self._next_range, memory = model, next_range, Memory()
        super().__init__(*lay_out(model, *offsets, memory), memory, packed)
        if next_range:
            solvers = self.record.solvers
            solvers.next_range = next_range.address
            solvers.lowest_retried, solvers.also_retried = _retried_codes(model, next_range._model)
        self._pruned: dict[tuple[str, ...], tuple[EquationRecord, Address]] = {}
        self._edges: list[Edge] = []

    def _compile(self, function: Any, *bound: Any, part: Part = "whole", left_out: tuple[str, ...] = ()) -> Address:
        formula = functools.partial(function, *(bound or [self._model.equation]))
        return self.memory.keep_code(compile_formula(formula, part, self._packed, self._model.is_custom, left_out))

    def link_formula(self, field: str, *bound: Any) -> None:
        """Link the function of `_models.contract` that this field of the `EquationRecord` is named after.

        `bound` are its leading arguments, by default the equation.
        """
        if not getattr(self.record.equation, field):
            setattr(self.record.equation, field, self._compile(getattr(contract, field), *bound))

    def _equation_for(self, pair: Pair, names: tuple[str, ...]) -> Any:
        return self._first_step_formulas(pair.sought, _left_out(pair, names) if self._packed else ())

    def _first_step_formulas(self, sought: int, left_out: tuple[str, ...]) -> Any:
        """The address of an `EquationRecord` for FIRST_STEP, whose formulas skip the work for these results."""
        whole = self.record.equation
        if left_out not in self._pruned:
            offsets = {"h_offset": whole.h_offset, "s_offset": whole.s_offset}
            self._pruned[left_out] = (
                self.memory.new(EquationRecord, **offsets) if left_out else (whole, address_of(whole))
            )
        equation, address = self._pruned[left_out]
        if sought not in (P_, Q_) and not equation.point:
            equation.point = self._compile(contract.point, left_out=left_out)
        if sought == P_ and not equation.density_step:
            bound = self._model.equation, self._model.rho_critical
            if self._packed:
                equation.isotherm = self._compile(contract.density_step, *bound, part="first", left_out=left_out)
                whole.isotherm_size = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_ssize_t)(int(equation.isotherm))(0)
                equation.step_on_isotherm = self._compile(contract.density_step, *bound, part="rest", left_out=left_out)
            equation.density_step = self._compile(contract.density_step, *bound, part="joined", left_out=left_out)
        return address

    def _link_boundary_entry(self, name: str) -> None:
        if kernel := getattr(self._model.boundary.kernels, name, None):
            setattr(self.record.boundary, name, link(kernel, self._packed))

    def _stages_of(self, held: int, sought: int) -> dict[int, Any]:
        kernels = stages_of(held, sought, self._model.boundary.kernels)
        if not self._packed:  # it needs a tile before this one
            kernels.pop(BOUNDARY_FIRST, None)
        return kernels | ({EXTRAPOLATE: chain.extrapolate} if self._next_range else {})

    def _lay_out_tables(self, plan: Plan, held: int, sought: int) -> None:
        """Give a new plan what its first stages and the boundary need."""
        f, model = self.record, self._model
        if sought != Q_:
            self._link_boundary_entry("phase_of")
        if FIRST_STEP in self._stages_of(held, sought):
            lay_out_guesses(plan.guesses, f, model, held, sought, self.memory)
        seeks_bubble_point = held in (V_, S_) and not model.boundary.liquid_is_on_equation
        if (sought == Q_ and held in model.boundary.non_monotonic) or seeks_bubble_point:
            lay_out_lines(plan.quality_lines, f, model.boundary, held, self.memory)
        if held == T_ and sought in (H_, U_):
            f.anomalies.T_rising_energy = T_rising_energy_of(f, model)
        if held == S_ and sought == H_:
            plan.wet_isobars = self.memory.copy(model.boundary.mollier_isobars(f))

    def _prepare_stage(self, held: int, sought: int, stage: int, kernel: Any) -> None:
        """Link the formulas and stages that this one calls, and make its tables."""
        plan, _ = self._plan_of[held, sought]
        if stage == EXTRAPOLATE and self._next_range:
            self._next_range.link_pair(held, sought)
        elif stage > FIRST_STEP:
            self.link_formula("point")
        if stage == BOUNDARY_FIRST:
            self._link_stage(held, sought, BOUNDARY)
        if stage == BISECT and held != T_:  # it flashes on isotherms
            self.link_pair(T_, held, BISECT)
        if kernel is check_isotherm:
            extremes = extremes_table(self.record, self._model, self._flash_on_isotherms, sought)
            plan.isotherm_extremes = self.memory.copy(extremes)
        if kernel is check_range or (kernel is check_isotherm and sought == S_):
            self._edges = self._edges or trace_edges(self.record, self._model, self._flash_on_isotherms)
            plan.range_edges = self.memory.copy(edge_table(self.record, self._edges, plan.guesses.across, held, sought))

    def link_pair(self, held: int, sought: int, last: int = EXTRAPOLATE) -> None:
        self._first_step_formulas(sought, ())
        super().link_pair(held, sought, last)

    def _flash_on_isotherms(self, sought: int, T: Array, target: Array) -> Array:
        """T, p, v, h and s at (T,p) or (T,v), by whichever kernels this record has."""
        pair, names, states = PAIRS["T", "p" if sought == P_ else "v"], tuple("Tpvhs"), np.empty((T.size, 5))
        if self._packed:
            self.flash_arrays(pair, names, [T, target], list(states.T))
        else:
            start = states.ctypes.data
            for i, inputs in enumerate(zip(T.tolist(), target.tolist(), strict=True)):
                self.flash_one(pair, names, inputs[0], inputs[1], start + i * states.strides[0])
        return states.T

    def link_groups(self, bits: int) -> None:
        """Link what `derive` needs for these groups of properties."""
        if not bits:
            return
        model, wanted = self._model, {group for group in Group if bits & derived.bit_of(group)}
        with_transport = Group.TRANSPORT in wanted and (model.viscosity or model.conductivity)
        if with_transport:
            self.link_formula("transport", model.equation, model.viscosity, model.conductivity)
        if bits & derived.DERIVATIVES_BIT or wanted & {Group.RESPONSE, Group.TRANSPORT}:
            if not with_transport or bits < 0:  # that formula holds the response too; a negative `bits` means all
                self.link_formula("response")
            self._link_boundary_entry("liquid_slopes")
        if bits & derived.DERIVATIVES_BIT:
            self._link_boundary_entry("wet_slopes")
        if Group.SURFACE in wanted and model.surface_tension:
            self.link_formula("surface_tension", model.surface_tension)
        if Group.SATURATION in wanted:
            self.link_pair(P_, Q_, BISECT)
        if Group.IDEAL_GAS in wanted:
            self.link_formula("ideal_heat_capacity")
        if Group.CURVATURE in wanted:
            self.link_formula("fundamental_derivative")
        self.record.solvers.derive = link(derived.derive, self._packed)

    def link_everything(self) -> None:
        super().link_everything()
        for pair in PAIRS.values():
            for left_out in _PRUNINGS[1:] if self._packed else ():
                self._first_step_formulas(pair.sought, left_out)
