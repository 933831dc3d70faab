"""The equation and the flash that all compositions of the same fluids share."""

from collections.abc import Callable, Sequence
from typing import Any

from ..._api.engines import components_named
from ..._api.mixtures.components import ComponentSet
from ..._base.once import once
from ..._base.recent import cache_of_fluids, count_fluid
from ..._loading.extrapolation import extrapolated
from ..._mixtures.outputs import LIQUID_FRACTIONS, VAPOR_FRACTIONS
from ..._models import mixture, property_slopes
from ..._runtime.engine import SOLUTION
from ..._runtime.linked_mixture import LinkedMixture
from ..._runtime.linked_record import output_number
from ..._simd.toolchain import with_compiler
from .._equation import RESULT_COUNT, compiled
from .._pairs import ChangedPairs, mixture_with
from .ideal_gas_faults import on_critical_points

SOLUTION_NUMBERS = tuple(map(output_number, SOLUTION[:6]))
"""The outputs of a flash, by their numbers."""


class Components:
    """What all compositions of the same fluids share. Each part is loaded or compiled when it is first needed.

    `has_faults` says whether the ideal gas is CoolProp's. The phases of a named blend keep that blend's own.
    """

    def __init__(self, names: tuple[str, ...], changed: ChangedPairs, has_faults: bool = True) -> None:
        count_fluid((names, changed))
        self.names, self.changed, self.pure = names, changed, components_named(names)
        self.infos = [component.model.info for component in self.pure]
        self.molar_masses = [info.molar_mass for info in self.infos]
        self.has_faults, self.equation = has_faults, mixture_with(names, changed)
        if has_faults:
            self.equation = on_critical_points(self.equation, names)
        self.set = ComponentSet(names, "mixture", ())
        count = len(names)
        compositions = (first + i for first in (LIQUID_FRACTIONS, VAPOR_FRACTIONS) for i in range(count))
        self.with_compositions = *SOLUTION_NUMBERS, *compositions

    @once
    def linked(self) -> LinkedMixture:
        """The flash. Like CoolProp it goes beyond the stated temperatures, as far as `extrapolate=True` does."""
        hotter = [component._replace(model=extrapolated(component.model)) for component in self.pure]
        return with_compiler(lambda: LinkedMixture(hotter, self.equation))

    @once
    def slopes(self) -> Callable[..., Any]:
        return compiled(property_slopes.slopes_of_mixture, self.equation, RESULT_COUNT, True, len(self.names))

    @once
    def phase(self) -> Callable[..., Any]:
        """Of T, the molar density and the fractions: three properties, and then each ln(f / (x rho R T))."""
        return compiled(mixture.phase, self.equation, 3 + len(self.names), True, len(self.names))

    def mole_fractions(self, by_mass: Sequence[float]) -> list[float]:
        moles = [share / M for share, M in zip(by_mass, self.molar_masses, strict=True)]
        total = sum(moles)
        return [n / total for n in moles]


components_of = cache_of_fluids(Components)
