"""The records of humid air, its pairs of inputs, and its calls on plain numbers and arrays."""

import ctypes
import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._humid_air.constants import NUMBERS
from .._humid_air.driver import TRANSPORT, AirRecord, AirRequest, air_flash_block, air_flash_one, bits_of
from .._humid_air.tables import fit_tables
from .._kernels.entries import link
from .._loading.model import Model
from .._models.transport.humid_air import humid_air_transport
from .._simd.emission import compile_formula
from .._simd.structs import Address, Memory
from .._simd.toolchain import with_compiler
from .arrays import Array
from .arrays.blocks import run_blocks
from .arrays.broadcasting import Faults
from .c_api import clear_float_flags

INPUTS = ("p", "T", "RH", "W", "T_wb", "T_dew", "h", "s", "v", "x_w", "p_w")
OUTPUTS = (*INPUTS, "u", "rho", "Z", "cp", "cv", "gamma", "gamma_s", "a", "mu", "k", "Pr", "phase", "status")
Given = tuple[str, ...]
"""The names of the held input and of the sought one, and then p."""

_WATER, _CALORIC = ("W", "x_w", "p_w", "T_dew"), ("T_wb", "h", "s", "v")
_HELD_AND_SOUGHT = (
    *itertools.product(["T"], ["RH", *_WATER, *_CALORIC]),
    *itertools.product(_WATER, ["RH", *_CALORIC]),
    *itertools.product(["RH"], _CALORIC),
)
_GIVEN = {frozenset((*pair, "p")): (*pair, "p") for pair in _HELD_AND_SOUGHT}
_COST = 2  # of a state, compared with a pure fluid's
_WORD, _FLOAT = ctypes.c_ssize_t, ctypes.c_double
_BLOCK_KERNEL, _SCALAR_KERNEL = (
    ctypes.CFUNCTYPE(*[_WORD] * 6),
    ctypes.PYFUNCTYPE(_FLOAT, _WORD, _FLOAT, _FLOAT, _WORD, _FLOAT),
)


def given_of(inputs: Iterable[str]) -> Given:
    """Put the names of three inputs in the order in which the kernels take them, or say why they fix no state."""
    names = list(inputs)
    if given := _GIVEN.get(frozenset(names)):
        return given
    others, why = set(names) - {"p"}, ""
    if len(names) == 3 and len(others) == 2:
        if others <= set(_WATER):
            why = ", two of which say the same"
        elif others == {"h", "T_wb"}:
            why = ", but lines of h and of T_wb nearly coincide"
    raise TypeError(
        f"humid air takes p and two of {', '.join(INPUTS[1:])}, of which one must be T, RH, or the water content "
        f"({', '.join(_WATER)}); got ({', '.join(names)}){why}"
    )


class LinkedAir:
    def __init__(self, air: Model, water: Model) -> None:
        self._correlations: Any = (air.viscosity, air.conductivity), (water.viscosity, water.conductivity)
        self._memory, self._records = Memory(), {}
        tables = fit_tables(air, water, self._memory)
        for packed in (False, True):
            record, _ = self._records[packed] = self._memory.new(AirRecord, clear_float_flags=clear_float_flags())
            for name, address in tables.items():
                setattr(record.tables, name, address)
        self._requests: dict[tuple[Given, tuple[str, ...], bool], Address] = {}

    def _link_transport(self, packed: bool) -> None:
        if not (record := self._records[packed][0]).transport:
            formula = functools.partial(humid_air_transport, *self._correlations)
            record.transport = self._memory.keep_code(compile_formula(formula, "whole", packed, is_custom=False))

    def request(self, given: Given, names: tuple[str, ...], packed: bool) -> Address:
        """The address of an `AirRequest`."""

        def new() -> Address:
            numbers = [NUMBERS[name] for name in names]
            request, address = self._memory.new(AirRequest, air=self._records[packed][1])
            call = request.call
            call.held, call.sought, call.groups = NUMBERS[given[0]], NUMBERS[given[1]], bits_of(*numbers)
            call.output_count, call.outputs = len(names), self._memory.keep(np.array(numbers, np.intp))
            if call.groups & TRANSPORT:
                self._link_transport(packed)
            return self._requests.setdefault((given, names, packed), address)

        return self._requests.get((given, names, packed)) or with_compiler(new)

    def flash_one(self, given: Given, names: tuple[str, ...], inputs: Sequence[float]) -> tuple[float, list[float]]:
        """Zero or minus the status, and the named properties."""
        results, kernel = (_FLOAT * len(names))(), _SCALAR_KERNEL(link(air_flash_one, False))
        code = kernel(self.request(given, names, False), inputs[0], inputs[1], ctypes.addressof(results), inputs[2])
        return code, list(results)

    def flash_arrays(
        self, given: Given, names: tuple[str, ...], inputs: Sequence[Array], outputs: Sequence[Array]
    ) -> Faults | None:
        kernel = functools.partial(_BLOCK_KERNEL(link(air_flash_block, True)), self.request(given, names, True))
        return run_blocks(kernel, inputs, outputs, _COST)

    def link_everything(self) -> Address:
        """Give the address of the record for floats, for compiled callers, which cannot come back for more."""
        record, address = self._records[False]
        with_compiler(lambda: self._link_transport(False))
        record.flash_one = link(air_flash_one, False)
        return address
