"""One call of a `Mixture`: checking its arguments, flashing, and explaining what was refused."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.codes import Phase, Status
from ..._base.errors import UnsupportedPropertyError
from ..._base.quantities import QUANTITIES, Group, derivative_of
from ..._base.wording import amount
from ..._loading.blends.blend_transport import mixing_rules
from ..._mixtures.chain import SUM_TOLERANCE
from ..._mixtures.records import NO_PHASE, TRACE
from ..._runtime.arrays import Array
from ..._runtime.arrays.broadcasting import Faults, Inputs, gather_inputs
from ..._runtime.arrays.foreign import is_pandas, is_xarray
from ..._runtime.calls import Errors, report
from ..._runtime.input_pairs import Pair, pair_of
from ..._runtime.linked_mixture import LinkedMixture, in_order
from .. import messages
from ..medium import check_spelling
from ..names import models_of
from .components import ComponentSet

_IMPOSED = {None: NO_PHASE, "gas": Phase.GAS, "liquid": Phase.LIQUID}
_LOWEST_LIKELY_T, _LOWEST_LIKELY_P = 60.0, 500.0  # K and Pa
_CAUSES = {
    Status.MISSING_INPUT: "an input or a fraction is NaN",
    Status.INVALID_INPUT: "an input is infinite, or is not positive where it must be",
    Status.P_TOO_LOW: "the pressure is too low",
    Status.QUALITY_OUT_OF_RANGE: "Q must lie between 0 and 1",
    Status.NO_SOLUTION: "no state has these inputs",
    **messages.DIRECT_CAUSES,
}


def check_output(components: ComponentSet, name: str) -> str:
    """Return the name if this mixture has this property or derivative. Otherwise raise an error with advice."""
    check_spelling(name)
    group = QUANTITIES[name].group if name in QUANTITIES else None
    if group == Group.SURFACE:
        raise UnsupportedPropertyError(f"a Mixture has no {name}; a fixed recipe from blend() may have an estimate")
    if group == Group.TRANSPORT and (lacking := [pure.info.name for pure in components.pure if not pure.offers(name)]):
        raise UnsupportedPropertyError(
            f"{'/'.join(components.labels)} has no {name}: there is no correlation for {' or '.join(lacking)}"
        )
    if "Q" in (derivative_of(name) or ()):
        raise UnsupportedPropertyError(f"a Mixture has derivatives in one phase only, so it has no {name}")
    return name


def _by_name(components: ComponentSet, fractions: Mapping[Any, Any]) -> list[Any]:
    """The fractions in the order of the components. One that is left out is zero."""
    names, found = components.names, {}
    for label, value in fractions.items():
        name = next((info.name for info in models_of(label)), None) if isinstance(label, str) else None
        if name not in names:
            raise ValueError(f"{label!r} is not among the components {', '.join(components.labels)}")
        if name in found:
            raise ValueError(f"the fraction of {name} is given twice")
        found[name] = value
    return [found.get(name, 0.0) for name in names]


def _along_last_axis(components: ComponentSet, fractions: Any) -> list[Any]:
    count = len(components.labels)
    array: Any = fractions if hasattr(fractions, "shape") else np.asarray(fractions)
    if array.shape[-1:] != (count,):
        raise ValueError(
            f"the last axis of the fractions must hold the {count} components, but their shape is {array.shape}"
        )
    if is_xarray(array) and array.dims[-1] in getattr(array, "coords", ()):
        labels = array.coords[array.dims[-1]].values.tolist()
        return _by_name(components, {label: array[..., i].drop_vars(array.dims[-1]) for i, label in enumerate(labels)})
    return [array[..., i] for i in range(count)]


def fraction_inputs(components: ComponentSet, by_mass: Any, by_mole: Any) -> dict[str, Any]:
    """Each component's fractions, under a key such as 'mole fraction of methane'."""
    if (by_mass is None) == (by_mole is None):
        raise TypeError("give either mass_fractions or mole_fractions")
    basis, fractions = ("mole", by_mole) if by_mass is None else ("mass", by_mass)
    is_named = isinstance(fractions, Mapping) or is_pandas(fractions)
    values = _by_name(components, fractions) if is_named else _along_last_axis(components, fractions)
    return {f"{basis} fraction of {label}": value for label, value in zip(components.labels, values, strict=True)}


def composition_fault(components: ComponentSet, fractions: Array) -> str:
    """Say why these fractions are refused."""
    if fractions.min() < 0:
        return f"the fraction of {components.labels[fractions.argmin()]} is negative"
    hint = "; give fractions, not percentages" * bool(abs(fractions.sum() - 100) < 1)
    return f"the fractions must add up to 1 within {SUM_TOLERANCE:g}, but add up to {fractions.sum():.10g}{hint}"


def _unit_hint(inputs: dict[str, float]) -> str:
    """A reminder of the units, if a refused T looks like degC, or a refused p like bar."""
    if inputs.get("T", np.inf) < _LOWEST_LIKELY_T:
        return " Note that T is in kelvin."
    return " Note that p is absolute, and in pascal." * bool(inputs.get("p", np.inf) < _LOWEST_LIKELY_P)


class MixtureCall(NamedTuple):
    """The checked arguments of a call. Its arrays are the pair, and then the fractions."""

    components: ComponentSet
    pair: Pair
    given: Inputs
    by_mass: bool
    imposed: int

    def _fractions_at(self, position: int) -> Array:
        return np.array([np.broadcast_to(x, self.given.shape).flat[position] for x in self.given.arrays[2:]], float)

    def _cause(self, status: Status, fractions: Array) -> str:
        if status == Status.COMPOSITION_OUT_OF_RANGE:
            return composition_fault(self.components, fractions)
        if status in (Status.NO_SOLUTION, Status.BEYOND_SPINODAL) and self.imposed != NO_PHASE:
            return f"the {Phase(self.imposed).name.lower()} has no such state, not even a metastable one"
        if status in _CAUSES:
            return _CAUSES[status]
        infos = [pure.info for pure in self.components.pure]
        moles = fractions / [info.molar_mass if self.by_mass else 1.0 for info in infos]
        T_min, T_max, p_max = np.average([(info.T_min, info.T_max, info.p_max) for info in infos], 0, moles)
        if status == Status.T_TOO_HIGH:
            return f"the state is too hot; this composition's range ends at or below {amount('T', T_max)}"
        if status == Status.T_TOO_LOW:
            return f"the state is too cold; this composition's range starts at {amount('T', T_min)}"
        return f"the pressure is too high; this composition's range ends at {amount('p', p_max)}"

    def why_no_transport(self, linked: LinkedMixture, name: str, T: float, rho: float) -> str:
        """Say why the one state of this call, which has a single phase, lacks mu, k or Pr."""
        masses = np.array(linked.mixture.molar_masses)
        moles = self._fractions_at(0) / (masses if self.by_mass else 1.0)
        x = (moles / moles.sum()).clip(min=TRACE)
        delta = rho / (x @ masses) * linked.mixture.v_reducing(x)
        failure = mixing_rules(self.components.pure).failure(QUANTITIES[name].needs, x.tolist(), T, delta)
        return failure or "a component's correlation runs wild here"

    def describe(self, inputs: Sequence[float], position: int) -> str:
        fractions = ", ".join(f"{value:.6g}" for value in self._fractions_at(position))
        where = messages.describe(dict(zip(self.pair.names, inputs, strict=True)))
        basis = "mass" if self.by_mass else "mole"
        return f"{'/'.join(self.components.labels)} at {where}, with the {basis} fractions {fractions}"

    def run(self, linked: LinkedMixture, numbers: tuple[int, ...], outputs: Sequence[Array], errors: Errors) -> None:
        """Write the outputs with these numbers, and report what was refused."""
        faults = linked.flash(self.pair, numbers, self.by_mass, self.imposed, self.given.arrays, outputs)
        if self.given.is_scalar and any(x != x for x in self.given.arrays):
            faults = Faults(1, Status.MISSING_INPUT, 0, tuple(map(float, self.given.arrays[:2])))

        def explain(first: Faults) -> str:
            cause = self._cause(first.status, self._fractions_at(first.position))
            hint = _unit_hint(dict(zip(self.pair.names, first.inputs, strict=True)))
            return f"{self.describe(first.inputs, first.position)}: {cause}.{hint}"

        report(faults, self.given.shape, errors, explain)


def checked_call(components: ComponentSet, inputs: Mapping[str, Any], phase: str | None) -> MixtureCall:
    """`inputs` holds the pair, and then the result of `fraction_inputs`."""
    names = list(inputs)[: -len(components.labels)]
    pair, fractions = in_order(pair_of(names)), list(inputs)[len(names) :]
    if not isinstance(phase, str | None) or phase not in _IMPOSED:
        raise ValueError(f"phase must be 'gas', 'liquid' or None, not {phase!r}")
    if phase and "Q" in names:
        raise ValueError("a state with a given Q has two phases, so it takes no phase=")
    given = gather_inputs({name: inputs[name] for name in (*pair.names, *fractions)})
    return MixtureCall(components, pair, given, fractions[0].startswith("mass"), int(_IMPOSED[phase]))
