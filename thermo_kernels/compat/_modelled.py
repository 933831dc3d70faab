"""The back end of an `AbstractState` that uses this library's equations."""

import math
from collections.abc import Sequence
from typing import Any

from .._api.names import find
from .._api.recipes import named_recipes, natural_gases
from ._enums import KEY_OF, phases
from ._envelope import PhaseEnvelopeData, on_melting_line
from ._flash.coolprop_fluid import (
    FREE,
    CoolPropFluid,
    Shortcut,
    Solution,
    coolprop_fluid,
    is_constant,
    keys_of_pair,
    on_reference,
    wet,
)
from ._flash.one_phase import coexisting
from ._information import get_fluid_param_string
from ._keys import output_key
from ._names import TABLE_BACKENDS, converted, coolprop_name, extract_fractions, facts_of, mixed, mole_fractions, single

_JUST_WET = 1e-13  # a quality that is inside the dome, but no different from its edge in any property
_PICKLED_FLUID = "_manners"  # stored pickles use this key


def _key_name(key: int) -> str:
    if key not in KEY_OF:
        raise TypeError(f"{key!r} is not a parameter, such as iHmass")
    return KEY_OF[key]


class Modelled:
    """It holds a fluid and its current state. Its public methods have CoolProp's names and arguments."""

    def __init__(self, backend: str, fluids: str) -> None:
        equation = "HelmholtzEOSMixtureBackend" if "&" in fluids else "HelmholtzEOSBackend"
        self._backend, self._imposed = backend if backend in TABLE_BACKENDS else equation, FREE
        self._fluid: CoolPropFluid | None = None
        self.values: Solution | None = None
        self.pair = 0
        self.shortcuts: dict[int, Shortcut] = {}
        names, self._fractions = extract_fractions(fluids)
        named = single(names[0]) if len(names) == 1 else None
        if named and named.model == "mixture":
            recipe = named_recipes().get(named.name) or natural_gases().get(named.name)
            names = list(named.components)
            self._fractions = list(recipe.fractions("mole").values()) if recipe else mole_fractions(named.components)
        elif named:
            self._fractions = [1.0]
        self._names = [find(name, None).name for name in names]
        if named:
            self._fluid = coolprop_fluid(named)  # a reference state set later does not reach it

    def __getstate__(self) -> dict[str, Any]:
        fluids = self._fluid and (self._fluid.stated, self._fluid.extended.reference)
        state = {name: value for name, value in vars(self).items() if name != "_fluid"}
        return state | {"shortcuts": {}, _PICKLED_FLUID: fluids}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        fluids = vars(self).pop(_PICKLED_FLUID)
        self._fluid = fluids and on_reference(*fluids)

    @property
    def fluid(self) -> CoolPropFluid:
        """The fluid. A mixture is made only when it is first needed, because that takes seconds."""
        if self._fluid is None:
            self._fluid = coolprop_fluid(mixed(self._names, self._fractions, "mole"))
        return self._fluid

    def call(self, name: str, *arguments: Any) -> Any:
        return getattr(self, name)(*arguments)

    def update(self, pair: int, a: float, b: float) -> None:
        self.values, self.pair = None, pair
        keys = keys_of_pair(pair)
        self.shortcuts = self.fluid.shortcuts[self._imposed]
        if pair not in self.shortcuts and (shortcut := self.fluid.shortcut(keys, self._imposed)):
            self.shortcuts[pair] = shortcut
        self.values = self.fluid.solve(keys, a, b, self._imposed)

    def update_with_guesses(self, pair: int, a: float, b: float, guesses: Any) -> None:
        """Set the state like `update`. Where two states have these inputs, the guesses choose between them.

        `guesses.T` counts for Q with h, s or the density. `guesses.rhomolar` counts for (p,T), and may choose a
        metastable state. A guess that is not set, or that points to no state, is ignored.
        """
        self.values, self.pair = None, pair
        self.values = self.fluid.solve_near(keys_of_pair(pair), a, b, self._imposed, guesses)

    def clear(self) -> bool:
        self.values = None
        return True

    def specify_phase(self, phase: int) -> None:
        self._imposed = phases(phase)
        self.shortcuts = self._fluid.shortcuts[self._imposed] if self._fluid else {}

    def unspecify_phase(self) -> None:
        self.specify_phase(FREE)

    def _solution(self) -> Solution:
        if self.values is None:
            raise ValueError("there is no state to read: update() has not been called, or has failed")
        return self.values

    def read(self, key: str) -> float:
        if self.values:
            return self.fluid.reader(key)(self.values)
        if key in ("T", "P", "Q"):
            return -math.inf
        return self.fluid.constant(key) if is_constant(key) else self.fluid.reader(key)(self._solution())

    def keyed_output(self, key: int) -> float:
        return float(self.phase()) if _key_name(key) == "Phase" else self.read(KEY_OF[key])

    def trivial_keyed_output(self, key: int) -> float:
        return self.fluid.constant(_key_name(key))

    def phase(self) -> Any:
        if self.values is None:
            return phases.iphase_unknown if self._imposed == FREE else self._imposed
        if self.fluid.uses_imposed_phase(keys_of_pair(self.pair), self._imposed) and math.isnan(self.values[5]):
            return self._imposed
        return phases(int(self.read("Phase")))

    def _derivative(self, of: int, by: int, at: str, values: Solution) -> float:
        return self.fluid.reader(f"d({_key_name(of)})/d({_key_name(by)})|{at}")(values)

    def first_partial_deriv(self, of: int, by: int, at: int) -> float:
        return self._derivative(of, by, _key_name(at), self._solution())

    def first_saturation_deriv(self, of: int, by: int) -> float:
        return self._derivative(of, by, "sigma", wet(self._solution()))

    def first_two_phase_deriv(self, of: int, by: int, at: int) -> float:
        values = wet(self._solution())
        if values[5] in (0, 1):  # there a derivative would be the single phase's
            values = self.fluid.at_quality(values, abs(values[5] - _JUST_WET))
        return self._derivative(of, by, _key_name(at), values)

    def _saturated(self, key: str, Q: int) -> float:
        """Return a property of the liquid (Q = 0) or the vapour (Q = 1) in the current wet state."""
        values, fluid = wet(self._solution()), self.fluid
        if values[5] == Q:
            return fluid.reader(key)(values)
        if fluid.extended.model != "mixture":
            return fluid.reader(key)(fluid.at_quality(values, float(Q)))
        properties, M = coexisting(fluid.state(values), Q)
        name, power = ("", 1) if key == "molar_mass" else output_key(key)
        if name and name not in properties:
            raise ValueError(f"{key} of one phase of a two-phase mixture is not supported")
        return properties.get(name, 1.0) * M**power

    def saturated_liquid_keyed_output(self, key: int) -> float:
        return self._saturated(_key_name(key), 0)

    def saturated_vapor_keyed_output(self, key: int) -> float:
        return self._saturated(_key_name(key), 1)

    def _phase_fractions(self, Q: int) -> list[float]:
        state = self.fluid.state(wet(self._solution()))
        shares = state.phase_compositions()[Q] if len(self._names) > 1 else {self._names[0]: 1.0}
        return mole_fractions({name: shares.get(name, 0.0) for name in self._names})

    def mole_fractions_liquid(self) -> list[float]:
        return self._phase_fractions(0)

    def mole_fractions_vapor(self) -> list[float]:
        return self._phase_fractions(1)

    def _one_each(self, fractions: Sequence[float]) -> list[float]:
        if len(fractions) != len(self._names):
            raise ValueError(f"give one fraction for each of {', '.join(self._names)}, not {len(fractions)}")
        return [float(x) for x in fractions]

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        if self._one_each(fractions) != self._fractions and len(self._names) > 1:
            self._fractions, self._fluid, self.shortcuts, self.values = self._one_each(fractions), None, {}, None

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        if not sum(self._one_each(fractions)) > 0:
            raise ValueError(f"the mass fractions must add up to more than 0, not {list(fractions)}")
        self.set_mole_fractions(mole_fractions(dict(zip(self._names, self._one_each(fractions), strict=True))))

    def set_volu_fractions(self, fractions: Sequence[float]) -> None:
        raise ValueError("only INCOMP solutions have volume fractions; give mole or mass fractions")

    def get_mole_fractions(self) -> list[float]:
        return list(self._fractions)

    def get_mass_fractions(self) -> list[float]:
        return converted(dict(zip(self._names, self._fractions, strict=False)), "mole", "mass")

    def fluid_names(self) -> list[str]:
        return [*map(coolprop_name, self._names)]

    def name(self) -> str:
        if len(self._names) > 1:
            raise ValueError("only a pure or pseudo-pure fluid has a name; a mixture has fluid_names()")
        return self.fluid_names()[0]

    def fluid_param_string(self, key: str) -> str:
        return get_fluid_param_string(self._names[0], key)

    def backend_name(self) -> str:
        if self._backend == "HelmholtzEOSMixtureBackend":
            return self._backend
        return TABLE_BACKENDS.get(self._backend, "HelmholtzEOSBackend")

    def has_melting_line(self) -> bool:
        return facts_of(self.fluid.stated).get("melts", False)

    def melting_line(self, wanted: int, given: int, value: float) -> float:
        if not self.has_melting_line() or {_key_name(wanted), _key_name(given)} != {"T", "P"}:
            raise ValueError("melting_line takes iT and iP in either order, for a fluid that has_melting_line()")
        return on_melting_line(self.fluid.stated, _key_name(given), value)

    def build_phase_envelope(self, level: str = "") -> None:
        """Note the fluid for `get_phase_envelope_data`. No flash here needs the envelope, so nothing is computed
        yet.
        """
        self._envelope_of = self.fluid.extended

    def get_phase_envelope_data(self) -> PhaseEnvelopeData:
        return PhaseEnvelopeData(getattr(self, "_envelope_of", None))
