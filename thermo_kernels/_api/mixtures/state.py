"""The result of `Mixture.state`."""

from typing import Any

import numpy as np

from ..._base.quantities import QUANTITIES, Group
from ..._mixtures.outputs import FUGACITIES, LIQUID_FRACTIONS, VAPOR_FRACTIONS
from ..._runtime.arrays.broadcasting import Inputs, new_output
from ..._runtime.input_pairs import pair_of
from ..._runtime.linked_mixture import in_order
from ..._runtime.linked_record import output_number
from ..compositions import on_basis
from ..state import State, Value
from .calls import MixtureCall, check_output
from .components import linked_mixture


class MixtureState(State[Value]):
    """A `State` of a `Mixture`. It keeps its inputs, and flashes again for each group of further properties."""

    __slots__ = ("_call",)

    def __init__(self, mixture: Any, values: tuple[Any, ...], call: MixtureCall) -> None:
        super().__init__(mixture, values)
        self._call = call

    def _flash_again(self, numbers: tuple[int, ...]) -> list[Any]:
        call, components = self._call, self._call.components
        arrays = [new_output(call.given.shape) for _ in numbers]
        call.run(linked_mixture(components.names, components.model, components.given), numbers, arrays, "nan")
        for array in arrays:
            array.flags.writeable = False
        return [float(array) if call.given.is_scalar else call.given.masked(array) for array in arrays]

    def _derived(self, name: str) -> Any:
        self._cache = self._cache or {}
        check_output(self._call.components, name)
        if name not in self._cache:
            group = QUANTITIES[name].group if name in QUANTITIES else None
            together = group in (Group.RESPONSE, Group.TRANSPORT)
            names = [other for other in QUANTITIES if QUANTITIES[other].group == group] if together else [name]
            self._cache |= dict(zip(names, self._flash_again(tuple(map(output_number, names))), strict=True))
        return self._cache[name]

    def _by_component(self, first_number: int) -> dict[str, Value]:
        labels = self._call.components.labels
        return dict(zip(labels, self._flash_again(tuple(range(first_number, first_number + len(labels)))), strict=True))

    def _is_in_a_frame(self, name: str) -> bool:
        return QUANTITIES[name].group != Group.TRANSPORT

    @property
    def fluid(self) -> Any:
        """The `Mixture`."""
        return self._fluid

    @property
    def Z(self) -> Value:
        """Compressibility factor, p v/(R T), with the gas constant of this composition."""
        return self._derived("Z")

    def phase_compositions(self, basis: str = "mass") -> tuple[dict[str, Value], dict[str, Value]]:
        """Each component's fraction by 'mass' or 'mole' in the liquid, and in the vapour; NaN in one phase.

        At Q = 0 the vapour is the first bubble, and at Q = 1 the liquid is the last drop.
        """
        by_mass = self._by_component(LIQUID_FRACTIONS), self._by_component(VAPOR_FRACTIONS)
        return on_basis(basis, by_mass, lambda: self.fluid.molar_masses)

    def fugacities(self) -> dict[str, Value]:
        """The fugacity of each component, in Pa. In two phases it is the same in both."""
        return self._by_component(FUGACITIES)

    def __reduce__(self) -> tuple[Any, ...]:
        call = self._call
        return _restore, (
            self._fluid,
            call.pair.names,
            call.given.arrays,
            call.given.mask,
            call.by_mass,
            call.imposed,
            self._values,
        )


def _restore(
    mixture: Any,
    names: tuple[str, str],
    arrays: list[Any],
    mask: Any,
    by_mass: bool,
    imposed: int,
    values: tuple[Any, ...],
) -> MixtureState[Any]:
    """Stored pickles name this function and hold its arguments, so neither may change."""
    given = Inputs(arrays, np.broadcast_shapes(*(array.shape for array in arrays)), mask)
    return MixtureState(
        mixture, values, MixtureCall(mixture._components, in_order(pair_of(names)), given, by_mass, imposed)
    )
