"""One model in one reference state, as Python functions of plain numbers and arrays."""

import ctypes
import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np

from .._base.codes import Phase
from .._boundaries.dome.saturated_heat import liquid_heat_capacity
from .._kernels.fluid_record import Curves
from .._loading.blends.direct_model import DirectModel
from .._loading.model import Model
from .._simd.toolchain import with_compiler
from .._solvers.drivers.array_call import read_out_block
from .arrays import Array
from .arrays.blocks import run_blocks
from .arrays.broadcasting import Faults
from .calls import compute
from .input_pairs import Pair
from .linked_branch import LinkedBranch
from .linked_fluid import LinkedFluid
from .linked_recipe import LinkedRecipe
from .linked_record import LinkedRecord, callable_kernel
from .shortcuts.registry import read_out_function

SOLUTION = ("T", "p", "v", "h", "s", "Q", "phase")
"""The fields of a solution. For one state the last is the kernels' code: the phase, or minus the status."""


def dtype_of(name: str) -> type:
    return np.int8 if name in ("phase", "status") else np.float64


class BaseEngine(ABC):
    """The calls that serve anything with a `LinkedRecord`."""

    R: float
    """The gas constant that Z is based on, J/(kg K)."""

    def __init__(self) -> None:
        self._linked: dict[bool, Any] = {}
        self._readers: dict[tuple[str, ...], Callable[..., tuple[float, ...]]] = {}

    @abstractmethod
    def _lay_out(self, packed: bool) -> LinkedRecord: ...

    def linked(self, packed: bool) -> Any:
        """The record for packs or for floats, which is laid out at its first use."""

        def new() -> LinkedRecord:
            if packed not in self._linked:
                self._linked[packed] = self._lay_out(packed)
            return self._linked[packed]

        return self._linked.get(packed) or with_compiler(new)

    def allows_shortcuts(self, packed: bool) -> bool:
        """A shortcut passes Python by, so a recipe gets none while it still counts the states that it flashes."""
        linked = self.linked(packed)
        return not (isinstance(linked, LinkedRecipe) and linked.counts_states)

    def flash_one(self, pair: Pair, held_value: float, target: float) -> tuple[float, ...]:
        """Flash one state, and give the fields of its SOLUTION."""
        results = (ctypes.c_double * len(SOLUTION))()
        self.linked(False).flash_one(pair, SOLUTION, held_value, target, ctypes.addressof(results))
        return tuple(results)

    def read_out_one(self, solution: tuple[float, ...], names: tuple[str, ...]) -> tuple[float, ...]:
        """The named properties of one solved state."""
        if not (read := self._readers.get(names)):
            read = self._readers[names] = functools.partial(
                read_out_function(), self.linked(False).request(None, names)
            )
        return read(solution)

    def flash(
        self, pair: Pair, inputs: Sequence[Array], names: tuple[str, ...], outputs: Sequence[Array]
    ) -> Faults | None:
        """Flash arrays of states, and write the named properties into `outputs`."""
        return self.linked(True).flash_arrays(pair, names, inputs, outputs)

    def read_out(self, solution: Sequence[Array], names: tuple[str, ...], outputs: Sequence[Array]) -> None:
        """Write the named properties of solved states into `outputs`."""
        request = self.linked(True).request(None, names)
        run_blocks(functools.partial(callable_kernel(read_out_block), request), solution, outputs)


class Engine(BaseEngine):
    """A fluid's engine. `next_range` is the engine that gets the states which this one refuses."""

    def __init__(self, model: Model, offsets: tuple[float, float], next_range: "Engine | None" = None) -> None:
        super().__init__()
        self.model, self.R, self._offsets, self._next_range = model, model.equation.R, offsets, next_range
        self._saturation_slopes = 0

    def _lay_out(self, packed: bool) -> LinkedFluid:
        kind: Any = LinkedRecipe if isinstance(self.model, DirectModel) else LinkedFluid
        return kind(self.model, self._offsets, packed, self._next_range.linked(packed) if self._next_range else None)

    def with_phase(self, phase: Phase, model: Model) -> "BranchEngine":
        """The engine of one imposed phase. `model` is this engine's, or the same with a wider range."""
        return BranchEngine(self, model, self._offsets, phase)

    def direct_compositions(self, T: Array, p: Array, Q: Array) -> Array:
        """The mass fractions of both phases of wet states, by the direct flash. That is always the last engine."""
        if self._next_range:
            return self._next_range.direct_compositions(T, p, Q)
        return cast(LinkedRecipe, self.linked(True)).compositions(T, p, Q)

    def saturated_liquid_heat_capacity(self, T: Any) -> list[Array]:
        """T ds/dT of the saturated liquid, and its status."""
        linked = self.linked(True)
        if not self._saturation_slopes:
            curves, address = linked.memory.new(Curves)
            self.model.boundary.by_T.derivative().lay_out(curves, linked.memory)
            self._saturation_slopes = address
        return compute(liquid_heat_capacity, [linked.address, self._saturation_slopes], [T], 1)


class BranchEngine(BaseEngine):
    """The engine of the gas or the liquid of `stable`, as far as its spinodal."""

    def __init__(self, stable: Engine, model: Model, offsets: tuple[float, float], phase: Phase) -> None:
        super().__init__()
        self.R, self._stable, self._model, self._offsets, self._phase = stable.R, stable, model, offsets, phase

    def _lay_out(self, packed: bool) -> LinkedFluid:
        if isinstance(self._model, DirectModel):
            return LinkedRecipe(self._model, self._offsets, packed, None, self._phase)
        return LinkedBranch(self._model, self._offsets, self._stable.linked(packed), self._phase == Phase.GAS)
