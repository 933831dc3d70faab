"""The back end of an `AbstractState` that uses this library's equations."""

import contextlib
import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._api.substance import engine_of
from .._loading.reference_states import Shift, offsets
from ._arrays import many_states
from ._backend import derivative_key, key_name
from ._composition import Composition
from ._enums import KEY_OF, fast_evaluate_status, phases
from ._envelope import CriticalState, PhaseEnvelopeData, on_melting_line
from ._errors import Refusal
from ._flash.substance import FREE, Solution, Substance, checked_numbers, is_constant, keys_of_pair, wet
from ._keys import PROPERTIES, Key
from ._names import TABLE_BACKENDS, facts_of
from ._real import PassedOn, is_setter, lacking
from ._selection import Reference, Selection, select
from ._twin import Twin

_DILUTE = 1e-30  # a mole fraction that no property can feel


def _variables(*parameters: int) -> list[Key]:
    keys = [PROPERTIES.get(key_name(parameter), Key("")) for parameter in parameters]
    if not all(key.name in ("T", "p", "rho", "h", "s", "u", "g", "Q") for key in keys):
        raise lacking(f"the two-phase derivative in {', '.join(map(key_name, parameters))}")
    return keys


class Modelled(Composition):
    """It holds a fluid and its current state. Its public methods have CoolProp's names and arguments."""

    _twin: Twin | None = None
    _enveloped: Selection | None = None
    _unanswered: tuple[int, float, float] | None = None
    """The arguments of the last update, if that has failed."""

    def __init__(self, backend: str, fluids: str) -> None:
        super().__init__()
        self._selection: Selection = select(backend, fluids)
        equation = "HelmholtzEOSMixtureBackend" if "&" in fluids else "HelmholtzEOSBackend"
        self._backend, self._imposed = backend if backend in TABLE_BACKENDS else equation, FREE
        self._substance: Substance | None = None

    def __getstate__(self) -> dict[str, Any]:
        is_needed = self._twin and (self._twin.has_all or (self._twin.has_state and not self.values))
        twin = copy.copy(self._twin) if is_needed else None
        return vars(self) | {"shortcuts": {}, "_substance": None, "_twin": twin}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _substance=None)
        if "_selection" not in state:  # a pickle of an earlier release
            fluid, name = state["_manners"] or (None, None)
            reference = Reference((name,), Shift(*offsets(engine_of(fluid).model, name))) if fluid and name else None
            references = (reference,) * len(state["_names"]) if reference else ()
            self._selection = Selection(tuple(state["_names"]), tuple(state["_fractions"]), fluid, (), references)
            self._enveloped = self._selection if "_envelope_of" in state else None

    @property
    def substance(self) -> Substance:
        if self._substance is None:
            self._substance = self._selection.substance()
        return self._substance

    def _real_that_answers(self, name: str) -> PassedOn | None:
        twin = self._twin
        has_state = twin and twin.has_state and not self.values and self._only_reads(name)
        return twin.real if twin and (twin.has_all or has_state) else None

    def _call_real(self, name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        twin = self._twin = self._twin or Twin(self._selection)
        is_update = name.startswith("update")
        if is_update:
            self.values, twin.has_state = None, False
        twin.follow(self._selection, self._imposed, (self.substance, self.values) if self.values else None)
        if self._unanswered and not self.values and self._only_reads(name):
            with contextlib.suppress(ValueError):
                twin.real.call("update", *self._unanswered)
        if name == "get_phase_envelope_data":
            twin.real.call("build_phase_envelope", "")
        result = twin.real.call(name, *arguments, **keywords)
        if is_update:
            twin.has_state = True
        elif is_setter(name):
            twin.has_all, self.values, self.shortcuts = True, None, {}
        return result

    def _solution(self) -> Solution:
        if self._unanswered and not self.values:  # CoolProp gives what its search has left, and programs read that
            raise ValueError("there is no state to read, because update() has failed")
        return super()._solution()

    def _forget_state(self) -> None:
        self.values = self._unanswered = None
        if self._twin:
            self._twin.has_state = False

    def update(self, pair: int, a: float, b: float) -> None:
        self._forget_state()
        self.pair, keys, substance = pair, keys_of_pair(pair), self.substance
        tried, self.shortcuts = self.shortcuts, substance.shortcuts[self._imposed]
        if pair not in self.shortcuts:
            if shortcut := substance.shortcut(keys, self._imposed):
                self.shortcuts[pair] = shortcut
        elif tried is not self.shortcuts:  # a new object finds the shortcuts that others have left
            self.values = self.shortcuts[pair](*checked_numbers(a, b))
        try:
            self.values = self.values or substance.solve(keys, a, b, self._imposed)
        except ValueError:
            self._unanswered = pair, a, b
            raise

    def update_nogil(self, input_pair: int, value1: float, value2: float) -> None:
        """The same as `update`, which is too short to gain from releasing the GIL."""
        self.shortcuts = {}  # none has been tried
        self.update(input_pair, value1, value2)

    def update_with_guesses(self, pair: int, a: float, b: float, guesses: Any) -> None:
        """Set the state like `update`. Where two states have these inputs, the guesses choose between them.

        `guesses.T` counts for Q with h, s or the density. `guesses.rhomolar` counts for (p,T), and may choose a
        metastable state. A guess that is not set, or that points to no state, is ignored.
        """
        self._forget_state()
        self.pair = pair
        self.values = self.substance.solve_near(keys_of_pair(pair), a, b, self._imposed, guesses)

    def fast_evaluate(
        self, input_pair: int, val1: Any, val2: Any, outputs: Any, out: Any, status: Any, imposed_phase: int = FREE
    ) -> None:
        """Write a row of outputs for each state into `out`. A bad state's row is NaN, and its `status` is not 0."""
        a, b, keys = np.asarray(val1, float), np.asarray(val2, float), [key_name(key) for key in outputs]
        if (a.ndim, b.shape, status.shape, out.shape) != (1, a.shape, a.shape, (a.size, len(keys))):
            raise Refusal("val1, val2 and status need the same length, and out needs a column for each output")
        rows, _ = many_states(self.substance, keys, keys_of_pair(input_pair), a, b, phases(imposed_phase))
        is_bad = np.isinf(rows).any(axis=0)
        out[:], status[:] = np.where(is_bad, np.nan, rows).T, is_bad * fast_evaluate_status.fast_evaluate_out_of_range

    def clear(self) -> bool:
        self._forget_state()
        return True

    def specify_phase(self, phase: int) -> None:
        if phase not in phases.__members__.values():
            raise TypeError(f"{phase!r} is not a phase, such as iphase_gas")
        self._imposed = phases(phase)
        self.shortcuts = self._substance.shortcuts[self._imposed] if self._substance else {}

    def unspecify_phase(self) -> None:
        self.specify_phase(FREE)

    def read(self, key: str) -> float:
        if not (values := self.values):
            if key in ("T", "P", "Q"):
                return -math.inf
            return self.substance.constants[key] if is_constant(key) else self.substance.readers[key](self._solution())
        if key == "Q" and math.isnan(values[5]):
            return self.substance.dry_quality(keys_of_pair(self.pair), self._imposed, values)
        return self.substance.readers[key](values)

    def keyed_output(self, key: int) -> float:
        return float(self.phase()) if key_name(key) == "Phase" else self.read(KEY_OF[key])

    def trivial_keyed_output(self, key: int) -> float:
        return self.substance.constants[name] if (name := key_name(key)) != "Hmolar_formation" else self.read(name)

    def phase(self) -> Any:
        if self.values is None:
            return phases.iphase_unknown if self._imposed == FREE else self._imposed
        if self.substance.uses_imposed_phase(keys_of_pair(self.pair), self._imposed) and math.isnan(self.values[5]):
            return self._imposed
        return phases(int(self.read("Phase")))

    def first_partial_deriv(self, of: int, by: int, at: int) -> float:
        return self.substance.readers[derivative_key(of, by, at)](self._solution())

    def second_partial_deriv(self, of: int, by: int, at: int, then_by: int, then_at: int) -> float:
        """The derivative of `first_partial_deriv(of, by, at)` by `then_by`, at constant `then_at`."""
        return self.substance.readers[derivative_key(of, by, at, then_by, then_at)](self._solution())

    def first_saturation_deriv(self, of: int, by: int) -> float:
        return self.substance.readers[derivative_key(of, by)](wet(self._solution()))

    def first_two_phase_deriv(self, of: int, by: int, at: int) -> float:
        keys, substance = _variables(of, by, at), self.substance
        if math.isnan(value := substance.wet_derivative(wet(self._solution()), *keys)):
            raise Refusal(f"{derivative_key(of, by, at)} is not defined at this two-phase state of {substance.name}")
        return value * substance.molar_mass ** (keys[0].power - keys[1].power)

    def _wet_state_of_one_substance(self) -> Solution:
        if self.substance.is_mixture:
            raise lacking("this two-phase derivative of a mixture")
        return wet(self._solution())

    def second_two_phase_deriv(self, of: int, by: int, at: int, then_by: int, then_at: int) -> float:
        """The derivative of the density by h and by p, in either order."""
        keys, values = _variables(of, by, at, then_by, then_at), self._wet_state_of_one_substance()
        if " ".join(key.name for key in keys) not in ("rho h p p h", "rho p h h p"):
            raise lacking("a second two-phase derivative other than that of the density by h and p")
        scale = self.substance.molar_mass ** (keys[0].power - keys[1].power - keys[3].power)
        return scale * self.substance.wet_isobar(values).density(values[5])[3]

    def first_two_phase_deriv_splined(self, of: int, by: int, at: int, x_end: float) -> float:
        """The density's derivative by h or by p, smoothed between Q = 0 and `x_end`. Three densities give its value."""
        keys, values = _variables(of, by, at), self._wet_state_of_one_substance()
        offered = "rho rho rho", "rho h p", "rho p h"
        if (names := " ".join(key.name for key in keys)) not in offered:
            raise Refusal("These inputs are not supported; give the density, and h and p in either order")
        if not (values[5] <= x_end and 0 < x_end <= 1):
            raise Refusal(f"Q [{values[5]:g}] is greater than x_end [{x_end:g}], or that is not between 0 and 1")
        value = self.substance.wet_isobar(values).splined_density(values[5], x_end)[offered.index(names)]
        return value * self.substance.molar_mass ** (keys[0].power - keys[1].power * (names != offered[0]))

    def _saturated(self, key: str, Q: int) -> float:
        """Return a property of the liquid (Q = 0) or the vapour (Q = 1) in the current wet state."""
        phase, values = self.substance.saturated(wet(self._solution()), Q)
        if key in ("Q", "Phase"):
            return float(Q if key == "Q" else phases.iphase_gas if Q else phases.iphase_liquid)
        return phase.readers[key](values)

    def saturated_liquid_keyed_output(self, key: int) -> float:
        return self._saturated(key_name(key), 0)

    def saturated_vapor_keyed_output(self, key: int) -> float:
        return self._saturated(key_name(key), 1)

    def _by_component(self, substance: Substance, values: Sequence[float]) -> list[float]:
        """Put zeros in for the components that a substance leaves out, because their fractions are zero."""
        by_name = dict(zip(substance.mole_fractions(), values, strict=True))
        return [by_name.get(name, 0.0) for name in self._selection.names]

    def _phase_fractions(self, Q: int) -> list[float]:
        values, phase = wet(self._solution()), self.substance
        if phase.is_mixture:
            phase, _ = phase.saturated(values, Q)
        return self._by_component(phase, list(phase.mole_fractions().values()))

    def mole_fractions_liquid(self) -> list[float]:
        return self._phase_fractions(0)

    def mole_fractions_vapor(self) -> list[float]:
        return self._phase_fractions(1)

    mole_fractions_liquid_double, mole_fractions_vapor_double = mole_fractions_liquid, mole_fractions_vapor

    def fugacities(self) -> list[float]:
        """Each component's fugacity in Pa."""
        return self._by_component(self.substance, self.substance.fugacities(self._solution()))

    def fugacity(self, i: int) -> float:
        return self.fugacities()[self._index(i)]

    def fugacity_coefficients(self) -> list[float]:
        """Each component's fugacity over its partial pressure."""
        if 0 < (values := self._solution())[5] < 1:
            raise Refusal("fugacity_coefficient is not well-defined in the two-phase region; read it at Q = 0 or 1")
        substance, selection = self.substance, self._selection
        if 0 in selection.fractions:  # such a component has the coefficient of infinite dilution
            substance = selection._replace(fractions=tuple(x or _DILUTE for x in selection.fractions)).substance()
        z = substance.mole_fractions().values()
        return [f / (x * values[1]) for f, x in zip(substance.fugacities(values), z, strict=True)]

    def fugacity_coefficient(self, i: int) -> float:
        return self.fugacity_coefficients()[self._index(i)]

    def all_critical_points(self) -> list[CriticalState]:
        """The critical point of liquid and vapour. CoolProp also lists unstable ones, mostly at negative pressures."""
        point = CriticalState()
        point.T, point.p, point.rhomolar = (self.read(key) for key in ("Tcrit", "pcrit", "rhomolar_critical"))
        point.stable = True
        return [point]

    def backend_name(self) -> str:
        if self._backend == "HelmholtzEOSMixtureBackend":
            return self._backend
        return TABLE_BACKENDS.get(self._backend, "HelmholtzEOSBackend")

    def has_melting_line(self) -> bool:
        return bool(self._selection.fluid and facts_of(self._selection.fluid).get("melts"))

    def melting_line(self, wanted: int, given: int, value: float) -> float:
        if not (fluid := self._selection.fluid) or not self.has_melting_line():
            raise Refusal("Melting line curve not set: this needs a fluid that has_melting_line()")
        if {KEY_OF.get(wanted), KEY_OF.get(given)} != {"T", "P"}:
            raise lacking("melting_line with other parameters than iT and iP")
        return on_melting_line(fluid, key_name(given), value)

    def build_phase_envelope(self, level: str = "") -> None:
        """Note the fluid for `get_phase_envelope_data`. No flash here needs the envelope, so it is not traced yet."""
        self._enveloped = self._selection

    def get_phase_envelope_data(self) -> PhaseEnvelopeData:
        return PhaseEnvelopeData(self._enveloped.substance() if self._enveloped else None)
