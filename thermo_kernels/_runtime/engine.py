"""One model in one reference state, as Python functions of plain numbers and arrays."""

import ctypes
import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._boundaries.saturated_heat import liquid_heat_capacity
from .._kernels.records import Curves
from .._loading.model import Model
from .._simd.toolchain import with_compiler
from .._solvers import runs, single
from . import shortcuts
from .arrays import Array, Faults
from .blocks import run_blocks
from .calls import compute
from .linked import Linked, callable_kernel
from .pairs import Pair

SOLUTION = ("T", "p", "v", "h", "s", "Q", "phase")
"""The fields of a solution. For one state the last is the kernels' code: the phase, or minus the status."""


def dtype_of(name: str) -> type:
    return np.int8 if name in ("phase", "status") else np.float64


class Engine:
    """`wider` is the engine that gets the states which this one refuses."""

    def __init__(self, model: Model, offsets: tuple[float, float], wider: "Engine | None" = None) -> None:
        self.model, self._offsets, self._wider = model, offsets, wider
        self._linked: dict[bool, Linked] = {}
        self._readers: dict[tuple[str, ...], Callable[..., tuple[float, ...]]] = {}
        self._saturation_slopes = 0

    def linked(self, packed: bool) -> Linked:
        def new() -> Linked:
            if packed not in self._linked:
                wider = self._wider.linked(packed) if self._wider else None
                self._linked[packed] = Linked(self.model, self._offsets, packed, wider)
            return self._linked[packed]

        return self._linked.get(packed) or with_compiler(new)

    def flash_one(self, pair: Pair, a: float, b: float) -> tuple[float, ...]:
        """The SOLUTION."""
        results = (ctypes.c_double * len(SOLUTION))()
        callable_kernel(single.flash_one)(self.linked(False).request(pair, SOLUTION), a, b, ctypes.addressof(results))
        return tuple(results)

    def read_out_one(self, solution: tuple[float, ...], names: tuple[str, ...]) -> tuple[float, ...]:
        if not (read := self._readers.get(names)):
            read = self._readers[names] = functools.partial(
                shortcuts.read_out(), self.linked(False).request(None, names)
            )
        return read(solution)

    def flash(
        self, pair: Pair, inputs: Sequence[Array], names: tuple[str, ...], outputs: Sequence[Array]
    ) -> Faults | None:
        request = self.linked(True).request(pair, names)
        return run_blocks(functools.partial(callable_kernel(runs.run), request), inputs, outputs)

    def read_out(self, solution: Sequence[Array], names: tuple[str, ...], outputs: Sequence[Array]) -> None:
        request = self.linked(True).request(None, names)
        run_blocks(functools.partial(callable_kernel(runs.read_out_run), request), solution, outputs)

    def saturated_liquid_heat_capacity(self, T: Any) -> list[Array]:
        """With its status."""
        linked = self.linked(True)
        if not self._saturation_slopes:
            curves, address = linked.memory.new(Curves)
            self.model.boundary.by_T.derivative().lay_out(curves, linked.memory)
            self._saturation_slopes = address
        return compute(liquid_heat_capacity, [linked.address, self._saturation_slopes], [T], 1)
