"""From CoolProp's text for a fluid, and the global settings, to the `Substance` that computes it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .._api.fluid import Fluid
from .._api.names import find
from .._api.recipes import named_recipes, natural_gases, usual_name
from .._api.substance import is_flashed_directly
from .._base.errors import UnknownFluidError
from .._loading.reference_states import REFERENCES, Shift, reference_name
from .._mixtures.records import MOST_COMPONENTS
from ._errors import with_words
from ._flash.components import components_of
from ._flash.coolprop_fluid import coolprop_fluid
from ._flash.coolprop_mixture import CoolPropMixture
from ._flash.substance import FREE, Substance, checked_keys
from ._names import EXACT_BACKENDS, extract_backend, extract_fractions, mole_fractions, single
from ._pairs import ChangedPairs, changed_for_all_states, check_all_pairs
from ._real import lacking, pass_on, share_setting
from ._settings import cache_until_settings_change, check_models_are_ours, settings_have_changed

DEFAULT_REFERENCE = ("DEF",)


class Reference(NamedTuple):
    """A reference state: the arguments with which `set_reference_state` chose it, and what it adds to h and s."""

    arguments: tuple[Any, ...] = DEFAULT_REFERENCE
    shift: Shift = Shift()


_references: dict[Any, Reference] = {}
"""By the usual name of a fluid; or for a whole mixture, by its names and fractions."""


def reference_of(name: str) -> Reference:
    return _references.get(name, Reference())


class Selection(NamedTuple):
    """All that makes a `Substance`. An `AbstractState` keeps one, so that later settings do not reach it."""

    names: tuple[str, ...]
    """The usual names of the components."""
    fractions: tuple[float, ...]
    """By mole. They are empty until a program sets them."""
    fluid: Fluid | None = None
    """The built-in fluid that has this composition and the built-in pairs, if there is one."""
    changed: ChangedPairs = ()
    references: tuple[Reference, ...] = ()
    """One for each component, or none if all have the default."""

    def substance(self) -> Substance:
        shifts = tuple(reference.shift for reference in self.references)
        if self.fluid:
            return coolprop_fluid(self.fluid, shifts)
        if len(self.names) == len(self.fractions) and self.fractions.count(0) == len(self.names) - 1:
            i = self.fractions.index(max(self.fractions))  # a pure fluid has no two-phase states in the direct flash
            return coolprop_fluid(single(self.names[i]), shifts[i : i + 1])
        return CoolPropMixture(components_of(self.names, self.changed), self.fractions, shifts)


def _composition(text: str) -> tuple[Sequence[str], Sequence[float], Fluid | None]:
    names, fractions = extract_fractions(text)
    if len(names) > MOST_COMPONENTS:
        raise lacking(f"a mixture of more than {MOST_COMPONENTS} fluids")
    if len(names) > 1:
        return [*map(usual_name, names)], fractions, None
    fluid = single(names[0])
    if fluid.model != "mixture":
        return [find(fluid.name, None).name], [1.0], fluid
    recipe = named_recipes().get(fluid.name) or natural_gases().get(fluid.name)
    by_mole = list(recipe.fractions("mole").values()) if recipe else mole_fractions(fluid.components)
    return list(fluid.components), by_mole, None if is_flashed_directly(fluid) else fluid


@cache_until_settings_change
def select(backend: str, text: str) -> Selection:
    """Read a text such as 'R32', 'R410A.mix' or 'R32[0.7]&R125[0.3]'. A ValueError means that we lack this fluid."""
    if backend not in EXACT_BACKENDS:
        raise lacking(f"the back end {backend!r}")
    try:
        names, fractions, fluid = _composition(text)
    except UnknownFluidError as error:
        raise with_words(error, f"key [{text}] was not found in string_to_index_map") from None
    check_models_are_ours(len(names) > 1)
    changed = changed_for_all_states(names)
    check_all_pairs(names, changed)
    whole = _references.get((tuple(names), tuple(fractions)))
    references = tuple(whole or reference_of(name) for name in names)
    is_default = set(references) == {Reference()}
    return Selection(tuple(names), tuple(fractions), None if changed else fluid, changed, references * (not is_default))


@cache_until_settings_change
def substance_named(name: str) -> Substance:
    """Return the substance for the last argument of `PropsSI`, such as 'HEOS::Water'."""
    if not isinstance(name, str):
        raise TypeError(f"the fluid must be one name, such as 'R134a', not {name!r}")
    return select(*extract_backend(name)).substance()


def _shift_for(substance: Substance, arguments: tuple[Any, ...]) -> Shift:
    M = substance.molar_mass
    if len(arguments) == 4:
        T, rhomolar, hmolar, smolar = arguments
        *_, h_own, s_own = substance.solve(checked_keys("T", "Dmolar"), T, rhomolar, FREE)[:5]
        return Shift(hmolar / M - h_own, smolar / M - s_own)
    given, value, h, s = REFERENCES[reference_name(arguments[0]) or ""]
    *_, h_own, s_own = substance.solve(checked_keys(given.upper(), "Q"), value, 0.0, FREE)[:5]
    return Shift(h - h_own, s - s_own)


def set_reference_state(name: str, reference: Any, *further: float) -> None:
    """Set the zero of a fluid's h and s, in mixtures of it too.

    `reference` is 'IIR', 'ASHRAE', 'NBP' or 'DEF'. Or it is T in K, and is followed by the density in mol/m3, and the
    h in J/mol and s in J/(mol K) that this state shall have. It applies to later calls of this module's functions, and
    to each `AbstractState` that is made afterwards.

    >>> set_reference_state("R134a", "DEF")
    """
    reference = reference, *further
    if len(reference) not in (1, 4):
        raise ValueError("Invalid number of inputs: give a name such as 'IIR', or T, rhomolar, hmolar and smolar")
    try:
        selection = select(*extract_backend(name))._replace(references=())
    except ValueError as error:
        return pass_on(error, lambda real: real.set_reference_state(name, *reference))
    key = selection.names[0] if len(selection.names) == 1 else selection[:2]
    if reference[0] in ("DEF", "RESET"):
        _references.pop(key, None)
        reference = DEFAULT_REFERENCE
    else:
        _references[key] = Reference(reference, _shift_for(selection.substance(), reference))
    share_setting(("reference", key), "set_reference_state", name, *reference)
    settings_have_changed()
