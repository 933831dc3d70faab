"""A record for floats or for packs, with just those kernels linked into it that its calls have needed.

To link a kernel is to compile it, or load it from the cache, and write its address where other kernels look for it.
"""

import ctypes
import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._base.quantities import QUANTITIES, Group, derivative_of
from .._kernels.entries import link
from .._kernels.flash_records import NOT_LINKED, Plan, Request
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import H_, INDEX, P_, S_, T_, V_
from .._kernels.solution import EXTRAPOLATE, STAGES
from .._simd.structs import Address, Memory, address_of
from .._simd.toolchain import with_compiler
from .._solvers import chain
from .._solvers.drivers.array_call import flash_block, read_out_block
from .._solvers.drivers.scalar_call import flash_one
from .._solvers.properties import derived
from .._solvers.properties.derivatives import derivative_number
from .arrays import Array
from .arrays.blocks import run_blocks
from .arrays.broadcasting import Faults
from .c_api import clear_float_flags
from .input_pairs import PAIRS, Pair

_RESULT_FIELDS = {"T": T_, "p": P_, "v": V_, "rho": V_, "h": H_, "s": S_}
"""The outputs that need just one field of a solution."""
_WORD, _FLOAT = ctypes.c_ssize_t, ctypes.c_double
_SIGNATURES = {
    flash_block: ctypes.CFUNCTYPE(*[_WORD] * 6),
    read_out_block: ctypes.CFUNCTYPE(*[_WORD] * 6),
    flash_one: ctypes.PYFUNCTYPE(_FLOAT, _WORD, _FLOAT, _FLOAT, _WORD),
}


@functools.cache
def callable_kernel(kernel: Any) -> Callable[..., Any]:
    """One of the drivers, as a Python function. Those for arrays release the GIL."""
    return _SIGNATURES[kernel](link(kernel, kernel is not flash_one))


def output_number(name: str) -> int:
    """The number by which a request names a property or a derivative."""
    variables = derivative_of(name)
    return derivative_number(*(INDEX[variable] for variable in variables)) if variables else INDEX[name]


def group_bits(names: Sequence[str]) -> int:
    """`Request.groups` for these outputs."""
    groups = {QUANTITIES[name].group if name in QUANTITIES else None for name in names} - {Group.FLASH}
    return sum(derived.bit_of(group) if group else derived.DERIVATIVES_BIT for group in groups)


def _needed_field(names: Sequence[str]) -> int:
    """`Request.needed_field` for these outputs. Just below Tc, a gas-only model's wet states lack h or v."""
    needs = set(names) - {"T", "p", "Q", "phase", "status", "T_dew", "T_bubble", "superheat", "subcooling", "cp0"}
    return H_ if needs - {"v", "rho", "Z"} else V_ if needs else T_


def _wanted_fields(names: Sequence[str]) -> int:
    """`Task.wanted_fields` for these outputs."""
    return sum({1 << _RESULT_FIELDS[name] for name in names}) if set(names) <= set(_RESULT_FIELDS) else chain.ALL_FIELDS


class LinkedRecord(ABC):
    """What the drivers need to flash anything: requests, plans and stages. A subclass says which kernels serve them."""

    cost = 1
    """How long a state takes, compared with a pure fluid's. It decides when threads are worth starting."""

    def __init__(self, record: FluidRecord, address: Address, memory: Memory, packed: bool) -> None:
        self.record, self.address, self.memory, self._packed = record, address, memory, packed
        self._plans = np.zeros(chain.INPUT_KINDS**2, np.intp)
        record.solvers.plans = memory.keep(self._plans)
        self._requests: dict[tuple[Pair | None, tuple[str, ...]], Address] = {}
        self._plan_of: dict[tuple[int, int], tuple[Plan, Array]] = {}

    @abstractmethod
    def _stages_of(self, held: int, sought: int) -> dict[int, Any]:
        """The kernel of each stage that this pair goes through."""

    @abstractmethod
    def link_groups(self, bits: int) -> None:
        """Link `Solvers.derive`, and what it needs for these groups of properties."""

    def _equation_for(self, pair: Pair, names: tuple[str, ...]) -> Any:
        """The address of `Request.equation`."""
        return address_of(self.record.equation)

    def _lay_out_tables(self, plan: Plan, held: int, sought: int) -> None:  # noqa: B027 (there may be none)
        """Give a new plan what its first stages need."""

    def _prepare_stage(self, held: int, sought: int, stage: int, kernel: Any) -> None:  # noqa: B027
        """Link the formulas and stages that this one calls, and make its tables."""

    def request(self, pair: Pair | None, names: tuple[str, ...]) -> Address:
        """The address of a `Request`, whose stages are linked when needed. With no pair, it is for solved states."""
        return self._requests.get((pair, names)) or with_compiler(lambda: self._new_request(pair, names))

    def _new_request(self, pair: Pair | None, names: tuple[str, ...]) -> Address:
        request, address = self.memory.new(
            Request,
            fluid=self.address,
            output_count=len(names),
            outputs=self.memory.copy(np.array([output_number(name) for name in names], np.intp)),
            groups=group_bits(names),
            wanted_fields=_wanted_fields(names),
            needed_field=_needed_field(names),
            clear_float_flags=clear_float_flags(),
        )
        if pair:
            self._make_plan(pair.held, pair.sought)
            request.equation = self._equation_for(pair, names)
            request.held, request.sought = pair.held, pair.sought
            request.wants_only_results = all(_RESULT_FIELDS.get(name, pair.held) not in pair[1:] for name in names)
            request.held_is_density, request.sought_is_density = (name == "rho" for name in pair.names)
        self.link_groups(request.groups)
        return self._requests.setdefault((pair, names), address)

    def _make_plan(self, held: int, sought: int) -> None:
        """Make the `Plan` of an input pair, with none of its stages linked yet."""
        if (held, sought) in self._plan_of:
            return
        kernels = self._stages_of(held, sought)
        stages = np.array([NOT_LINKED if stage in kernels else 0 for stage in STAGES], np.intp)
        plan, address = self.memory.new(Plan, stages=self.memory.keep(stages))
        self._lay_out_tables(plan, held, sought)
        self._plans[chain.plan_slot(held, sought)], self._plan_of[held, sought] = address, (plan, stages)

    def _link_stage(self, held: int, sought: int, stage: int) -> None:
        """Link one stage of a pair, after all that it needs."""
        _, stages = self._plan_of[held, sought]
        if stages[STAGES.index(stage)] != NOT_LINKED:
            return
        kernel = self._stages_of(held, sought)[stage]
        self._prepare_stage(held, sought, stage, kernel)
        stages[STAGES.index(stage)] = link(kernel, self._packed)  # last, since other threads may be flashing

    def link_pair(self, held: int, sought: int, last: int = EXTRAPOLATE) -> None:
        """Link the stages of a pair up to `last`, for callers that cannot return to Python for a missing one."""
        self._make_plan(held, sought)
        for stage in range(STAGES.start, last + 1):
            self._link_stage(held, sought, stage)

    def flash_one(self, pair: Pair, names: tuple[str, ...], held_value: float, target: float, results: Address) -> None:
        """Flash one state, and write the named properties to `results`."""
        kernel, request = callable_kernel(flash_one), self.request(pair, names)
        while (code := kernel(request, held_value, target, results)) >= STAGES.start:
            with_compiler(functools.partial(self._link_stage, pair.held, pair.sought, int(code)))

    def flash_arrays(
        self, pair: Pair, names: tuple[str, ...], inputs: Sequence[Array], outputs: Sequence[Array]
    ) -> Faults | None:
        """Flash arrays of states, and write the named properties into `outputs`."""
        kernel, request = callable_kernel(flash_block), self.request(pair, names)

        def flash_linking_stages(*block: int) -> None:
            while stage := kernel(request, *block):
                with_compiler(functools.partial(self._link_stage, pair.held, pair.sought, stage))

        return run_blocks(flash_linking_stages, inputs, outputs, self.cost)

    def link_everything(self) -> None:
        """Link every pair and every property, for compiled callers, which cannot come back for more."""
        for pair in PAIRS.values():
            self.link_pair(pair.held, pair.sought)
        self.link_groups(-1)
        self.record.solvers.flash = link(chain.flash, self._packed)
