"""`Mixture`: a set of components whose composition is an input."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.once import once
from ..._base.quantities import QUANTITIES, Group
from ..._base.signatures import keywords_are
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
_INPUTS = ("T", "p", "v", "rho", "h", "s", "u", "Q")
_SATURATION = ("T_dew", "T_bubble", "superheat", "subcooling")
_NO_SUCH_POINT = "this pressure has no such point, or a solid or another liquid forms before it"
_AS_CODE: dict[str, Any] = {"phase": Phase, "status": Status}


class Mixture:
    """Components without a recipe: the composition is an input of each call. Get it from `mixture`.

    Units are mass-based SI, and Q is the vapour's share of the mass. h and s are on the components' own zeros, so that
    streams of different composition balance.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> gas = tk.mixture(["methane", "n-butane"], model="gerg2008")
    >>> gas.props("rho", T=350.0, p=1e6, mole_fractions=[[0.9, 0.1], [0.8, 0.2]]).round(2)  # kg/m3
    array([7.07, 8.62])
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

    @keywords_are(*_INPUTS, before="mass_fractions")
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
        """Only the named properties, at two inputs and a composition.

        Parameters
        ----------
        names : str or tuple of str
            Properties of a `State`, such as "rho" or "Z", or derivatives such as "drho/dp|h".
        T, p, v, rho, h, s, u, Q : float or array
            Two of them, as for `Fluid.state`, in K, Pa, m3/kg, kg/m3, J/kg and J/(kg K). Arrays broadcast.
        mass_fractions, mole_fractions : mapping or array
            One of them: fractions by name, or an array whose last axis is the components. They must add up to 1, and
            they broadcast with the other inputs.
        phase : {None, "gas", "liquid"}
            Skips the test for a second phase. That is much faster, but the state may be metastable.
        out, errors : optional
            As for `Fluid.props`.

        Returns
        -------
        float, array or tuple
            One value for one name, and a tuple for a tuple of names, in SI units.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> gas = tk.mixture(["methane", "n-butane"], model="gerg2008")
        >>> round(gas.props("Z", T=350.0, p=5e6, mole_fractions={"methane": 0.9, "n-butane": 0.1}), 3)
        0.924
        """
        check_errors(errors)
        inputs = _without_none(pair) | fraction_inputs(self._components, mass_fractions, mole_fractions)
        results = self._props(
            checked_names(names, partial(check_output, self._components)), phase, out, errors, **inputs
        )
        return results[0] if isinstance(names, str) else tuple(results)

    @keywords_are(*_INPUTS, before="mass_fractions")
    def state(
        self,
        *,
        mass_fractions: Any = None,
        mole_fractions: Any = None,
        phase: str | None = None,
        errors: Errors = None,
        **pair: Any,
    ) -> MixtureState[Any]:
        """The state at two inputs and a composition.

        Reading a property other than T, p, v, rho, h, s, u or Q solves the state again. So `props` is faster if you
        know what you need.

        Parameters
        ----------
        T, p, v, rho, h, s, u, Q : float or array
            Two of them, as for `Fluid.state`, in K, Pa, m3/kg, kg/m3, J/kg and J/(kg K). Arrays broadcast.
        mass_fractions, mole_fractions : mapping or array
            One of them: fractions by name, or an array whose last axis is the components. They must add up to 1, and
            they broadcast with the other inputs.
        phase : {None, "gas", "liquid"}
            Skips the test for a second phase. That is much faster, but the state may be metastable.
        errors : {None, "raise", "nan"}
            As for `Fluid.state`.

        Returns
        -------
        State
            It also has the method `fugacities()`, which gives each component's fugacity in Pa, by name.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> gas = tk.mixture(["methane", "n-butane"], model="gerg2008")
        >>> liquid, vapor = gas.state(T=300.0, p=5e6, mole_fractions=[0.5, 0.5]).phase_compositions("mole")
        >>> round(liquid["methane"], 3), round(vapor["methane"], 3)
        (0.242, 0.905)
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

        Parameters
        ----------
        mass_fractions, mole_fractions : mapping or sequence
            One of them: a number for each component. They must add up to 1.

        Returns
        -------
        Envelope
            In K and Pa.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> gas = tk.mixture(["methane", "n-butane"], model="gerg2008")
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
    """A mixture whose composition is an input of each call. For one fixed recipe, `blend` gives a `Fluid`.

    Parameters
    ----------
    components : sequence of str
        The names of up to 21 pure fluids.
    model : {None, "mixture", "gerg2008"}
        The fluids' reference equations with their published pairs (the default), or the gas industry's standard.
    pairs : mapping, optional
        Your own parameters for pairs of components, as for `blend`.

    Returns
    -------
    Mixture

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> gas = tk.mixture(["methane", "n-butane"], model="gerg2008")
    >>> round(gas.props("T", p=1e6, Q=1, mole_fractions=[0.9, 0.1]), 1)  # the dew point, K
    268.5
    """
    return Mixture(checked_components(components, model, pairs))
