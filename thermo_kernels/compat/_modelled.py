"""What stands behind an `AbstractState` on this library's equations. Its methods are CoolProp's."""

import math
from collections.abc import Sequence
from typing import Any

from .._api.names import find
from .._api.recipes import named_recipes
from ._enums import KEY_OF, phases
from ._envelope import PhaseEnvelopeData, on_melting_line
from ._information import get_fluid_param_string
from ._keys import output_key
from ._manners import FREE, Manners, Shortcut, Solution, is_constant, keys_of_pair, manners_of, manners_on, wet
from ._names import TABLE_BACKENDS, converted, coolprop_name, extract_fractions, facts_of, mixed, mole_fractions, single
from ._one_phase import coexisting

_JUST_WET = 1e-13


def _spelt(key: int) -> str:
    if key not in KEY_OF:
        raise TypeError(f"{key!r} is not a parameter, such as iHmass")
    return KEY_OF[key]


class Modelled:
    def __init__(self, backend: str, fluids: str) -> None:
        equation = "HelmholtzEOSMixtureBackend" if "&" in fluids else "HelmholtzEOSBackend"
        self._backend, self._imposed = backend if backend in TABLE_BACKENDS else equation, FREE
        self._manners: Manners | None = None
        self.values: Solution | None = None
        self.pair = 0
        self.shortcuts: dict[int, Shortcut] = {}
        names, self._fractions = extract_fractions(fluids)
        named = single(names[0]) if len(names) == 1 else None
        if named and named.model == "mixture":
            recipe = named_recipes().get(named.name)
            names = list(named.components)
            self._fractions = list(recipe.fractions("mole").values()) if recipe else mole_fractions(named.components)
        elif named:
            self._fractions = [1.0]
        self._names = [find(name, None).name for name in names]
        if named:
            self._manners = manners_of(named)  # a reference state set later does not reach it

    def __getstate__(self) -> dict[str, Any]:
        fluids = self._manners and (self._manners.stated, self._manners.fluid.reference)
        return self.__dict__ | {"shortcuts": {}, "_manners": fluids}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _manners=state["_manners"] and manners_on(*state["_manners"]))

    @property
    def manners(self) -> Manners:
        """A mixture is fitted only once it is used."""
        if self._manners is None:
            self._manners = manners_of(mixed(self._names, self._fractions, "mole"))
        return self._manners

    def call(self, name: str, *arguments: Any) -> Any:
        return getattr(self, name)(*arguments)

    def update(self, pair: int, a: float, b: float) -> None:
        self.values, self.pair = None, pair
        keys = keys_of_pair(pair)
        self.shortcuts = self.manners.shortcuts[self._imposed]
        if pair not in self.shortcuts and (shortcut := self.manners.shortcut(keys, self._imposed)):
            self.shortcuts[pair] = shortcut
        self.values = self.manners.solve(keys, a, b, self._imposed)

    def update_with_guesses(self, pair: int, a: float, b: float, guesses: Any) -> None:
        """Set the state like `update`. Where two states have these inputs, the guesses choose between them.

        `guesses.T` counts for Q with h, s or the density. `guesses.rhomolar` counts for (p,T), and may choose a
        metastable state. A guess that is not set, or that points to no state, is ignored.
        """
        self.values, self.pair = None, pair
        self.values = self.manners.solve_near(keys_of_pair(pair), a, b, self._imposed, guesses)

    def clear(self) -> bool:
        self.values = None
        return True

    def specify_phase(self, phase: int) -> None:
        self._imposed = phases(phase)
        self.shortcuts = self._manners.shortcuts[self._imposed] if self._manners else {}

    def unspecify_phase(self) -> None:
        self.specify_phase(FREE)

    def _solution(self) -> Solution:
        if self.values is None:
            raise ValueError("there is no state to read: update() has not been called, or has failed")
        return self.values

    def read(self, key: str) -> float:
        if self.values:
            return self.manners.reader(key)(self.values)
        if key in ("T", "P", "Q"):
            return -math.inf
        return self.manners.constant(key) if is_constant(key) else self.manners.reader(key)(self._solution())

    def keyed_output(self, key: int) -> float:
        return float(self.phase()) if _spelt(key) == "Phase" else self.read(KEY_OF[key])

    def trivial_keyed_output(self, key: int) -> float:
        return self.manners.constant(_spelt(key))

    def phase(self) -> Any:
        if self.values is None:
            return phases.iphase_unknown if self._imposed == FREE else self._imposed
        if self.manners.heeds(keys_of_pair(self.pair), self._imposed) and math.isnan(self.values[5]):
            return self._imposed
        return phases(int(self.read("Phase")))

    def _derivative(self, of: int, by: int, at: str, values: Solution) -> float:
        return self.manners.reader(f"d({_spelt(of)})/d({_spelt(by)})|{at}")(values)

    def first_partial_deriv(self, of: int, by: int, at: int) -> float:
        return self._derivative(of, by, _spelt(at), self._solution())

    def first_saturation_deriv(self, of: int, by: int) -> float:
        return self._derivative(of, by, "sigma", wet(self._solution()))

    def first_two_phase_deriv(self, of: int, by: int, at: int) -> float:
        values = wet(self._solution())
        if values[5] in (0, 1):  # there a derivative would be the single phase's
            values = self.manners.at_quality(values, abs(values[5] - _JUST_WET))
        return self._derivative(of, by, _spelt(at), values)

    def _saturated(self, key: str, Q: int) -> float:
        values, manners = wet(self._solution()), self.manners
        if values[5] == Q:
            return manners.reader(key)(values)
        if manners.fluid.model != "mixture":
            return manners.reader(key)(manners.at_quality(values, float(Q)))
        properties, M = coexisting(manners.state(values), Q)
        name, power = ("", 1) if key == "molar_mass" else output_key(key)
        if name and name not in properties:
            raise ValueError(f"{key} of one phase of a two-phase mixture is not supported")
        return properties.get(name, 1.0) * M**power

    def saturated_liquid_keyed_output(self, key: int) -> float:
        return self._saturated(_spelt(key), 0)

    def saturated_vapor_keyed_output(self, key: int) -> float:
        return self._saturated(_spelt(key), 1)

    def _phase_fractions(self, Q: int) -> list[float]:
        state = self.manners.state(wet(self._solution()))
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
            self._fractions, self._manners, self.shortcuts, self.values = self._one_each(fractions), None, {}, None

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
        return facts_of(self.manners.stated).get("melts", False)

    def melting_line(self, wanted: int, given: int, value: float) -> float:
        if not self.has_melting_line() or {_spelt(wanted), _spelt(given)} != {"T", "P"}:
            raise ValueError("melting_line takes iT and iP in either order, for a fluid that has_melting_line()")
        return on_melting_line(self.manners.stated, _spelt(given), value)

    def build_phase_envelope(self, level: str = "") -> None:
        """No flash here needs it."""
        self._envelope_of = self.manners.fluid

    def get_phase_envelope_data(self) -> PhaseEnvelopeData:
        return PhaseEnvelopeData(getattr(self, "_envelope_of", None))
