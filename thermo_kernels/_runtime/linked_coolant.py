"""A coolant's record and engine. One stage finishes all its states, under the same drivers as a fluid's."""

import math
from typing import Any

from .._coolants.kernels import derive_coolant, flash_coolant
from .._coolants.model import CoolantModel
from .._kernels.entries import link
from .._kernels.fluid_record import FluidRecord
from .._kernels.solution import GUESS
from .._simd.structs import Memory
from .engine import BaseEngine
from .linked_record import LinkedRecord


class LinkedCoolant(LinkedRecord):
    def __init__(self, model: CoolantModel, packed: bool) -> None:
        memory = Memory()
        super().__init__(*memory.new(FluidRecord, R=math.nan), memory, packed)
        self.record.boundary.own_record = model.lay_out(memory)

    def _stages_of(self, held: int, sought: int) -> dict[int, Any]:
        return {GUESS: flash_coolant}

    def link_groups(self, bits: int) -> None:
        if bits:
            self.record.solvers.derive = link(derive_coolant, self._packed)


class CoolantEngine(BaseEngine):
    R = math.nan

    def __init__(self, model: CoolantModel) -> None:
        super().__init__()
        self._model = model

    def _lay_out(self, packed: bool) -> LinkedCoolant:
        return LinkedCoolant(self._model, packed)
