"""The back end of an `AbstractState("INCOMP", ...)`."""

import math
from collections.abc import Sequence
from typing import Any

from ..._base.once import once
from .._backend import Backend, derivative_key, key_name
from .._enums import KEYS_OF, input_pairs
from .._errors import Refusal
from .._flash.substance import is_constant
from .._real import PassedOn
from .liquid import Incompressible, checked_pair, incompressible

_SETTERS = {"mass": "set_mass_fractions", "volume": "set_volu_fractions"}
_NOT_IN_COOLPROP = """fluid_names get_mass_fractions get_mole_fractions phase specify_phase unspecify_phase
    saturated_liquid_keyed_output saturated_vapor_keyed_output second_partial_deriv""".split()  # noqa: SIM905


class CoolantState(Backend):
    """It holds a coolant and its current state. Its public methods have CoolProp's names and arguments."""

    _real: PassedOn | None = None
    _real_has_state = False

    def __init__(self, code: str) -> None:
        super().__init__()
        self._code, self._fraction = code, 0.0
        self._basis = self._liquid.info.basis

    @once
    def _liquid(self) -> Incompressible:
        return incompressible(self._code, self._fraction)

    def __getstate__(self) -> dict[str, Any]:
        is_needed = self._real and self._real_has_state
        real = PassedOn(*self._real.__reduce__()[1]) if self._real and is_needed else None
        return {name: x for name, x in vars(self).items() if name != "_liquid"} | {"shortcuts": {}, "_real": real}

    def _real_that_answers(self, name: str) -> PassedOn | None:
        return self._real if self._real_has_state and not self.values and self._only_reads(name) else None

    def _call_real(self, name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        real = self._real = self._real or PassedOn("INCOMP", self._code)
        if self._basis:
            real.call(_SETTERS[self._basis], [self._fraction])
        if is_update := name.startswith("update"):
            self.clear()
        elif self.values:
            real.call("update", input_pairs.PT_INPUTS, self.values[1], self.values[0])
        result = real.call(name, *arguments, **keywords)
        self._real_has_state |= is_update
        return result

    def clear(self) -> bool:
        self.values, self._real_has_state = None, False
        return True

    def update(self, pair: int, a: float, b: float) -> None:
        self.clear()
        if pair not in KEYS_OF:
            raise (Refusal if pair == 0 else TypeError)(f"{pair!r} is not an input pair, such as PT_INPUTS")
        keys, liquid = checked_pair(*KEYS_OF[pair]), self._liquid
        self.shortcuts = liquid.shortcuts
        if pair not in self.shortcuts:
            self.shortcuts[pair] = liquid.shortcut(keys)
        self.values = liquid.solve(keys, a, b)

    def read(self, key: str) -> float:
        values = self.values
        if not values and is_constant(key):
            return self._liquid.constants[key]
        if key in ("T", "P", "Q") and (not values or (key == "Q" and math.isnan(values[5]))):
            return -math.inf
        return self._liquid.readers[key](values or self._solution())

    def keyed_output(self, key: int) -> float:
        return self.read(key_name(key))

    def trivial_keyed_output(self, key: int) -> float:
        return self._liquid.constants[key_name(key)]

    def first_partial_deriv(self, of: int, by: int, at: int) -> float:
        return self.read(derivative_key(of, by, at))

    def _set_fraction(self, basis: str, fractions: Sequence[float]) -> None:
        if len(fractions) != 1:
            raise Refusal(f"The incompressible backend only supports one entry in the {basis} fraction vector")
        if self._basis and basis != self._basis:
            advice = f"{self._code} is given by {self._basis}, so call {_SETTERS[self._basis]}"
            raise Refusal(f"{basis.title()} composition conversion has not been implemented: {advice}")
        if self._basis and float(fractions[0]) != self._fraction:
            self._fraction, self.shortcuts = float(fractions[0]), {}
            vars(self).pop("_liquid", None)
            self.clear()

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        self._set_fraction("mass", fractions)

    def set_volu_fractions(self, fractions: Sequence[float]) -> None:
        self._set_fraction("volume", fractions)

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        self._set_fraction("mole", fractions)

    def using_mass_fractions(self) -> bool:
        return self._basis != "volume"

    def using_volu_fractions(self) -> bool:
        return self._basis == "volume"

    def using_mole_fractions(self) -> bool:
        return False

    has_melting_line = using_mole_fractions

    def available_in_high_level(self) -> bool:
        return True

    def name(self) -> str:
        return self._code

    def backend_name(self) -> str:
        return "IncompressibleBackend"


def _refusing(name: str) -> Any:
    def refuse(self: CoolantState, *arguments: Any) -> Any:
        raise Refusal(f"This backend does not implement calc_{name} function: an INCOMP fluid is always one liquid")

    return refuse


for _name in _NOT_IN_COOLPROP:
    setattr(CoolantState, _name, _refusing(_name))
