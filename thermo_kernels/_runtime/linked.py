"""A fluid's record for floats or for packs, with just those kernels linked into it that its calls have needed."""

import ctypes
import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._base.quantities import QUANTITIES, Group, derivative_of
from .._kernels.codes import H_, INDEX, LOCATE, P_, PRESUME, Q_, REFUSE, RESCUE, S_, STAGES, T_, U_, V_, WIDEN
from .._kernels.linking import link
from .._kernels.records import Plan, Request
from .._loading.chart_layout import lay_out_chart
from .._loading.image import T_bulge_of, lay_out
from .._loading.model import Model
from .._loading.outline import Edge, edge_table, trace_outline
from .._loading.quality_lines import lay_out_lines
from .._models import contract
from .._simd.emission import Part, compile_formula
from .._simd.records import Memory
from .._simd.toolchain import with_compiler
from .._solvers import charts, derived, edges, runs, single, stages
from .._solvers.derivatives import derivative_number
from .arrays import Array
from .blocks import run_blocks
from .c_api import clear_float_flags
from .pairs import PAIRS, Pair, stages_of

_ADDRESS, _REAL = ctypes.c_ssize_t, ctypes.c_double
_SIGNATURES = {
    runs.run: ctypes.CFUNCTYPE(*[_ADDRESS] * 6),
    runs.read_out_run: ctypes.CFUNCTYPE(*[_ADDRESS] * 6),
    single.flash_one: ctypes.PYFUNCTYPE(_REAL, _ADDRESS, _REAL, _REAL, _ADDRESS),
}


@functools.cache
def callable_kernel(kernel: Any) -> Callable[..., Any]:
    """One of the kernels that Python calls. Those for arrays release the GIL."""
    return _SIGNATURES[kernel](link(kernel, kernel is not single.flash_one))


def output_number(name: str) -> int:
    variables = derivative_of(name)
    return derivative_number(*(INDEX[variable] for variable in variables)) if variables else INDEX[name]


def group_bits(names: Sequence[str]) -> int:
    groups = {QUANTITIES[name].group if name in QUANTITIES else None for name in names} - {Group.FLASH}
    return sum(derived.bit_of(group) if group else derived.DERIVATIVES_BIT for group in groups)


def _essential(names: Sequence[str]) -> int:
    """Just below the critical point, a gas-only model has only some fields of a saturated state."""
    needs = set(names) - {"T", "p", "Q", "phase", "status", "T_dew", "T_bubble", "superheat", "subcooling", "cp0"}
    return H_ if needs - {"v", "rho", "Z"} else V_ if needs else T_


class Linked:
    def __init__(self, model: Model, offsets: tuple[float, float], packed: bool, wider: "Linked | None") -> None:
        self._model, self._packed, self._wider, self.memory = model, packed, wider, Memory()
        self.record, self.address = lay_out(model, *offsets, self.memory)
        self._plans = np.zeros(stages.INPUT_KINDS**2, np.intp)
        self.record.plans, self.record.wider = self.memory.keep(self._plans), wider.address if wider else 0
        self._requests: dict[tuple[Pair | None, tuple[str, ...]], int] = {}
        self._outline: list[Edge] = []

    def request(self, pair: Pair | None, names: tuple[str, ...]) -> int:
        """The address of a `Request`, all of whose kernels are ready. With no pair, it is for solved states."""
        return self._requests.get((pair, names)) or with_compiler(lambda: self._new_request(pair, names))

    def _new_request(self, pair: Pair | None, names: tuple[str, ...]) -> int:
        if pair:
            self.link_pair(pair.first, pair.second)
        self.link_groups(group_bits(names))
        _, address = self.memory.new(
            Request,
            **dict(zip(("first", "second", "reciprocal"), pair[1:] if pair else (0, 0, 0), strict=True)),
            fluid=self.address,
            count=len(names),
            outputs=self.memory.copy(np.array([output_number(name) for name in names], np.intp)),
            groups=group_bits(names),
            essential=_essential(names),
            clear_flags=clear_float_flags(),
        )
        return self._requests.setdefault((pair, names), address)

    def link_formula(self, field: str, *bound: Any, function: Any = None, part: Part = "whole") -> None:
        """Compile or load the formula of `_models.contract` that the record's field is named after."""
        if not getattr(self.record, field):
            formula = functools.partial(function or getattr(contract, field), *(bound or [self._model.equation]))
            code = compile_formula(formula, part, self._packed, self._model.is_custom)
            setattr(self.record, field, self.memory.keep_code(code))

    def _link_contract(self, *names: str) -> None:
        for name in names:
            if kernel := getattr(self._model.boundary.kernels, name, None):
                setattr(self.record, name, link(kernel, self._packed))

    def link_pair(self, first: int, second: int) -> None:
        slot, f = stages.plan_slot(first, second), self.record
        if self._plans[slot]:
            return
        kernels = stages_of(first, second, self._model.boundary.kernels)
        if self._wider:
            self._wider.link_pair(first, second)
            kernels[WIDEN] = stages.widen
        self.link_formula("point")
        if second != Q_:
            self._link_contract("phase_of")
        if second == P_:
            self.link_formula("isotherm", function=contract.isotherm_point, part="first")
            self.link_formula("isotherm_point", part="rest")
            f.isotherm_size = ctypes.CFUNCTYPE(ctypes.c_int32, _ADDRESS)(int(f.isotherm))(0)
        if not self._packed:  # only tiles have forerunners
            kernels.pop(PRESUME, None)
        addresses = [link(kernels[stage], self._packed) if stage in kernels else 0 for stage in STAGES]
        plan, address = self.memory.new(Plan, stages=self.memory.copy(np.array(addresses, np.intp)))
        if kernels[LOCATE] is not charts.without_chart:
            lay_out_chart(plan, f, self._model, first, second, self.memory)
        if second == Q_ and first in self._model.boundary.winding:
            lay_out_lines(plan.lines, f, self._model.boundary, first, self.memory)
        if first == T_ and second in (H_, U_):
            f.T_bulge = T_bulge_of(f, self._model)
        if first == S_ and second == H_:
            plan.isobars = self.memory.copy(self._model.boundary.mollier_isobars(f))
        if first != T_ and RESCUE in kernels:
            self.link_pair(T_, first)
        if kernels.get(REFUSE) is edges.refuse:
            self._outline = self._outline or trace_outline(f, self._model, self._flash_outline)
            plan.edges = self.memory.copy(edge_table(f, self._outline, plan.across, first, second))
        self._plans[slot] = address  # last, so that another thread never sees half a plan

    def _flash_outline(self, second: int, T: Array, b: Array) -> Array:
        request, states = self.request(PAIRS["T", "p" if second == P_ else "v"], tuple("Tpvhs")), np.empty((T.size, 5))
        if self._packed:
            run_blocks(functools.partial(callable_kernel(runs.run), request), [T, b], list(states.T))
        else:
            flash, start = callable_kernel(single.flash_one), states.ctypes.data
            for i, inputs in enumerate(zip(T.tolist(), b.tolist(), strict=True)):
                flash(request, *inputs, start + i * states.strides[0])
        return states.T

    def link_groups(self, bits: int) -> None:
        if not bits:
            return
        model, wanted = self._model, {group for group in Group if bits & derived.bit_of(group)}
        with_transport = Group.TRANSPORT in wanted and (model.viscosity or model.conductivity)
        if with_transport:
            self.link_formula("transport", model.equation, model.viscosity, model.conductivity)
        if bits & derived.DERIVATIVES_BIT or wanted & {Group.RESPONSE, Group.TRANSPORT}:
            self.link_formula("response")
            self._link_contract("liquid_slopes")
        if bits & derived.DERIVATIVES_BIT:
            self._link_contract("wet_slopes")
        if Group.SURFACE in wanted and model.surface_tension:
            self.link_formula("surface_tension", model.surface_tension)
        if Group.SATURATION in wanted:
            self.link_pair(P_, Q_)
        if Group.IDEAL_GAS in wanted:
            self.link_formula("ideal_heat_capacity")
        if Group.CURVATURE in wanted:
            self.link_formula("fundamental_derivative")
        self.record.derive = link(derived.derive, self._packed)

    def link_everything(self) -> None:
        """For compiled callers, who cannot come back for more."""
        for pair in PAIRS.values():
            self.link_pair(pair.first, pair.second)
        self.link_groups(-1)
        self.record.flash = link(stages.flash, self._packed)
