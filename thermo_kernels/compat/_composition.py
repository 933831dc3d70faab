"""The methods of an `AbstractState` that set and describe its components, their fractions and their pairs."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from ._backend import Backend, key_name
from ._errors import Refusal
from ._flash.substance import Substance
from ._information import get_fluid_param_string
from ._names import converted, coolprop_name, mole_fractions
from ._pairs import Parameters, by_simple_rule, checked_key, parameters_of, with_pair
from ._selection import Selection, substance_named


class Composition(Backend):
    _selection: Selection
    _substance: Substance | None

    @abstractmethod
    def _forget_state(self) -> None: ...

    def _index(self, i: int) -> int:
        if not 0 <= i < len(self._selection.names):
            raise Refusal(f"Index [{i}] is out of bounds. Must be between 0 and {len(self._selection.names) - 1}.")
        return i

    def _one_each(self, fractions: Sequence[float]) -> tuple[float, ...]:
        if len(fractions) != len(names := self._selection.names):
            raise Refusal(
                f"size of mole fraction vector [{len(fractions)}] does not equal that of component vector "
                f"[{len(names)}]: give one fraction for each of {', '.join(names)}"
            )
        return tuple(map(float, fractions))

    def _change(self, **changes: Any) -> None:
        self._selection, self._substance, self.shortcuts = self._selection._replace(fluid=None, **changes), None, {}
        self._forget_state()

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        if (z := self._one_each(fractions)) != self._selection.fractions and len(z) > 1:
            self._change(fractions=z)

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        if not sum(by_mass := self._one_each(fractions)) > 0:
            raise Refusal(f"the mass fractions must add up to more than 0, not {list(fractions)}")
        self.set_mole_fractions(mole_fractions(dict(zip(self._selection.names, by_mass, strict=True))))

    def set_volu_fractions(self, fractions: Sequence[float]) -> None:
        raise Refusal("only INCOMP solutions have volume fractions; give mole or mass fractions")

    def get_mole_fractions(self) -> list[float]:
        return list(self._selection.fractions)

    def get_mass_fractions(self) -> list[float]:
        return converted(dict(zip(self._selection.names, self._selection.fractions, strict=False)), "mole", "mass")

    def using_mole_fractions(self) -> bool:
        return True

    def using_mass_fractions(self) -> bool:
        return False

    using_volu_fractions, available_in_high_level = using_mass_fractions, using_mole_fractions

    def _pair(self, i: int, j: int) -> tuple[str, str, Parameters]:
        if isinstance(i, str) or i == j:
            raise Refusal("this is not implemented for this backend; give the indexes of two different components")
        first, second = (self._selection.names[self._index(index)] for index in (i, j))
        return first, second, parameters_of(first, second, self._selection.changed)

    def get_binary_interaction_double(self, i: int, j: int, key: str) -> float:
        """'betaT', 'gammaT', 'betaV', 'gammaV' or 'Fij' of the components with these indexes."""
        return getattr(self._pair(i, j)[2], checked_key(key))

    def set_binary_interaction_double(self, i: int, j: int, key: str, value: float) -> None:
        first, second, parameters = self._pair(i, j)
        self._change(changed=with_pair(self._selection.changed, first, second, parameters.with_value(key, value)))

    def apply_simple_mixing_rule(self, i: int, j: int, rule: str) -> None:
        """Give a pair the reducing parameters of the rule 'linear' or 'Lorentz-Berthelot'."""
        first, second, old = self._pair(i, j)
        parameters = by_simple_rule(first, second, rule)._replace(Fij=old.Fij)
        self._change(changed=with_pair(self._selection.changed, first, second, parameters))

    def get_fluid_constant(self, i: int, key: int) -> float:
        """A constant of one component, such as iT_critical."""
        return substance_named(self._selection.names[self._index(i)]).constants[key_name(key)]

    def fluid_names(self) -> list[str]:
        return [*map(coolprop_name, self._selection.names)]

    def name(self) -> str:
        if len(self._selection.names) > 1:
            raise Refusal("only a pure or pseudo-pure fluid has a name; a mixture has fluid_names()")
        return self.fluid_names()[0]

    def fluid_param_string(self, key: str) -> str:
        return get_fluid_param_string(self._selection.names[0], key)
