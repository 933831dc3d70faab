"""`Mixture`: a set of components whose composition is an input."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.once import once
from ..._base.quantities import QUANTITIES, Group
from ..._loading.blends import gerg2008
from ..._loading.blends.binary_parameters import GERG, GivenPairs, pair_caveats, sources_of
from ..._loading.blends.blend_transport import transport_caveats
from ..._runtime.arrays.broadcasting import check_outputs, new_output
from ..._runtime.arrays.labelled import container_props, is_container
from ..._runtime.calls import Errors, check_errors
from ..._runtime.engine import dtype_of
from ..._runtime.linked_mixture import LinkedMixture
from ..._runtime.linked_record import output_number
from ..engines import components_named
from ..evaluation import checked_names
from ..recipes import Pairs
from ..state import STORED
from .calls import MixtureCall, check_output, checked_call, fraction_inputs
from .components import ComponentSet, checked_components, linked_mixture
from .envelope import Envelope, envelope_of
from .state import MixtureState

_CAVEAT = (
    "The test for a second phase is a search and not a proof. Solids and hydrates are not modelled. "
    "The range is the mean by moles of the components' ranges."
)
_SATURATION = ("T_dew", "T_bubble", "superheat", "subcooling")
_NO_SUCH_POINT = "this pressure has no such point, or a solid or another liquid forms before it"
_AS_CODE: dict[str, Any] = {"phase": Phase, "status": Status}


class Mixture:
    """Components without a recipe.

    Each call takes `mass_fractions` or `mole_fractions`, which broadcast like its inputs.

    Units are mass-based SI, and Q is the vapour's share of the mass. h and s are on the components' own zeros, so that
    streams of different composition balance. Get one from `mixture()`.
    """

    def __init__(self, components: ComponentSet) -> None:
        self._components = components

    @property
    def components(self) -> tuple[str, ...]:
        """The names of the components, as they were given."""
        return self._components.labels

    @property
    def name(self) -> str:
        """The components' names, joined by slashes."""
        return "/".join(self.components)

    @property
    def model(self) -> str:
        """'mixture' or 'gerg2008'."""
        return self._components.model

    @property
    def molar_masses(self) -> dict[str, float]:
        """The molar mass of each component in this model, in kg/mol."""
        pure = components_named(self._components.names, self.model)
        return {label: each.model.info.molar_mass for label, each in zip(self.components, pure, strict=True)}

    @property
    def source(self) -> str:
        """The citation."""
        names, given = self._components.names, self._components.given
        if self.model == GERG:
            return gerg2008.SOURCE
        pairs = sources_of(components_named(names), given)
        return f"The reference equations of {', '.join(names)}, mixed by the parameters of {pairs}"

    @property
    def caveats(self) -> tuple[str, ...]:
        """What a user should know about this model, such as which of its pairs are estimates."""
        pairs = pair_caveats(components_named(self._components.names, self.model), self._components.given)
        return _CAVEAT, *pairs, *transport_caveats(self._components.pure)

    @once
    def _linked(self) -> LinkedMixture:
        return linked_mixture(self._components.names, self.model, self._components.given)

    def _flash(self, call: MixtureCall, names: tuple[str, ...], out: Any, errors: Errors) -> list[Any]:
        if out is None:
            out = [new_output(call.given.shape, dtype_of(name)) for name in names]
        else:
            check_outputs(out, [(name, dtype_of(name)) for name in names], call.given.shape)
        call.run(self._linked, tuple(map(output_number, names)), out, errors)
        return [call.given.masked(array) for array in out]

    def _why_undefined(self, call: MixtureCall, name: str) -> str:
        if name in _SATURATION:
            return _NO_SUCH_POINT
        if name in QUANTITIES and QUANTITIES[name].group == Group.TRANSPORT:
            T, rho, Q = map(float, self._flash(call, ("T", "rho", "Q"), None, "nan"))
            if not 0 < Q < 1:
                return call.why_no_transport(self._linked, name, T, rho)
        return "it has no single value in two phases"

    def _props(
        self, names: tuple[str, ...], /, phase: str | None, out: Any, errors: Errors, **inputs: Any
    ) -> list[Any]:
        if out is None and any(map(is_container, inputs.values())):
            return container_props(partial(self._props, phase=phase, out=None, errors=errors), names, inputs)
        call = checked_call(self._components, inputs, phase)
        results = self._flash(call, names, out if isinstance(out, tuple | list | None) else (out,), errors)
        if out is not None or not call.given.is_scalar:
            return results
        for name, value in zip(names, results, strict=True):
            if value != value and name != "Q" and errors != "nan":
                where = call.describe([float(x) for x in call.given.arrays[:2]], 0)
                raise StateError(f"{where}: {name} is undefined, because {self._why_undefined(call, name)}.", Status.OK)
        return [_AS_CODE.get(name, float)(value.item()) for name, value in zip(names, results, strict=True)]

    def props(
        self,
        names: str | Sequence[str],
        *,
        mass_fractions: Any = None,
        mole_fractions: Any = None,
        phase: str | None = None,
        out: Any = None,
        errors: Errors = None,
        **pair: Any,
    ) -> Any:
        """Compute the named properties: one value for a name, and a tuple for several.

        `pair` is two of T (K), p (Pa), v (m3/kg) or rho (kg/m3), h, u (J/kg), s (J/(kg K)) and Q, as for a `Fluid`.
        The fractions are a dict by name, or an array whose last axis is the components. They must add up to 1.
        `phase` may be 'gas' or 'liquid'. That skips the test for a second phase, so the state may be metastable.
        `out` and `errors` are as for `Fluid.props`.

        >>> gas = mixture(["methane", "ethane"], model="gerg2008")
        >>> round(gas.props("Z", T=300.0, p=5e6, mole_fractions=[0.9, 0.1]), 2)
        0.9
        """
        check_errors(errors)
        inputs = _without_none(pair) | fraction_inputs(self._components, mass_fractions, mole_fractions)
        results = self._props(
            checked_names(names, partial(check_output, self._components)), phase, out, errors, **inputs
        )
        return results[0] if isinstance(names, str) else tuple(results)

    def state(
        self,
        *,
        mass_fractions: Any = None,
        mole_fractions: Any = None,
        phase: str | None = None,
        errors: Errors = None,
        **pair: Any,
    ) -> MixtureState[Any]:
        """The state at two inputs and a composition, which are given as for `props`.

        Besides the attributes of a fluid's `State`, it has `fugacities()`. Whatever is not T, p, v, rho, h, s, u or Q
        costs another flash, so `props` is faster where you know what you need.
        """
        check_errors(errors)
        inputs = _without_none(pair) | fraction_inputs(self._components, mass_fractions, mole_fractions)
        call = checked_call(self._components, inputs, phase)
        call = call._replace(
            given=call.given._replace(arrays=list(map(np.array, call.given.arrays)))
        )  # the caller may change its own
        values = self._flash(call, STORED, None, errors)
        if call.given.is_scalar:
            *numbers, phase_code, status = map(float, values)
            values = [*numbers, -status or phase_code]
        return MixtureState(self, tuple(values), call)

    def envelope(self, *, mass_fractions: Any = None, mole_fractions: Any = None) -> Envelope:
        """The dew and bubble lines of one composition, with its critical point and its highest T and p.

        >>> gas = mixture(["methane", "n-butane"], model="gerg2008")
        >>> round(gas.envelope(mole_fractions=[0.5, 0.5]).cricondentherm.T, 1)
        381.8
        """
        return envelope_of(self, self._components, fraction_inputs(self._components, mass_fractions, mole_fractions))

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_components, tuple(self._components)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mixture) and self._components == other._components

    def __hash__(self) -> int:
        return hash(self._components)

    def __repr__(self) -> str:
        return f"Mixture({list(self.components)!r}, model={self.model!r})"


def _without_none(pair: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in pair.items() if value is not None}


def _from_components(labels: tuple[str, ...], model: str, given: GivenPairs) -> Mixture:
    """Stored pickles name this function and hold its arguments, so neither may change."""
    return Mixture(ComponentSet(labels, model, given))


def mixture(components: Iterable[str], model: str | None = None, *, pairs: Pairs | None = None) -> Mixture:
    """A mixture of up to 21 pure fluids, whose composition is an input of each call.

    `model` is 'mixture', the reference equations with their published pairs, or 'gerg2008', the gas industry's
    standard.
    `pairs` gives the parameters of pairs, as for `blend`.
    """
    return Mixture(checked_components(components, model, pairs))
