"""The class `Fluid`. Its calls try a compiled shortcut first, and otherwise take the general path in `evaluation`."""

from __future__ import annotations  # so that help() shows ArrayLike by name, and not the types behind it

from collections.abc import Sequence
from typing import Any, Generic, TypedDict, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from .._base.codes import Status
from .._base.errors import UnsupportedPropertyError
from .._base.once import once
from .._base.units import ATMOSPHERE
from .._runtime.arrays.foreign import in_SI
from .._runtime.calls import Call, Errors
from .._runtime.handle import Handle
from .._runtime.ufuncs import Ufuncs
from . import evaluation, from_saturation, messages, tables
from .evaluation import WHOLE_STATE, given_inputs
from .imposed_phase import imposed_phase
from .messages import SIDES, with_added_Q
from .state import State
from .substance import Substance, is_flashed_directly, limits_of
from .tables import Table
from .tables.choice_of_units import Units, chosen_units

Value = TypeVar("Value")
Names = tuple[str, ...] | list[str]


class _Pair(TypedDict, Generic[Value], total=False):
    T: Value
    p: Value
    v: Value
    rho: Value
    h: Value
    s: Value
    u: Value
    Q: Value
    superheat: Value
    subcooling: Value
    phase: Any


def _given(values: tuple[Any, ...], unknown: dict[str, Any]) -> dict[str, Any]:
    """The keyword inputs that the caller gave. Unknown ones are kept, so that the error can name them."""
    return given_inputs(values, {name: x for name, x in unknown.items() if x is not None or name not in SIDES})


class Fluid(Substance):
    """One model of one fluid, in one reference state. Get it from `fluid` or `load_fluid`.

    It is immutable, pickles, and may be shared between threads. All units are mass-based SI.
    """

    @overload
    def state(self, *, errors: Errors = None, **pair: Unpack[_Pair[float]]) -> State[float]: ...
    @overload
    def state(self, *, errors: Errors = None, **pair: Unpack[_Pair[Any]]) -> State[Any]: ...
    def state(
        self,
        *,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        v: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        u: ArrayLike | None = None,
        Q: ArrayLike | None = None,
        errors: Errors = None,
        **unknown: Any,
    ) -> State[Any]:
        """The state at two of T (K), p (Pa), v (m3/kg) or rho (kg/m3), h, u (J/kg), s (J/(kg K)) and Q.

        Any two will do, but for u with h, s or Q; arrays broadcast. A bad state raises `StateError` for scalars, and is
        NaN with one `StateWarning` for arrays. `errors` forces 'raise' or 'nan'.

        p may also go with `superheat` (K above the dew point) or `subcooling` (K below the bubble point). Zero gives
        the saturated state. A negative one is refused, and so is a pressure that has no saturation.

        `phase`, 'gas' or 'liquid', goes on past saturation into metastable states, as far as the spinodal. It takes
        (T, p), (T, v), (T, s), (p, h) or (p, s).

        >>> import thermo_kernels as tk
        >>> round(tk.fluid("R134a").state(p=3e5, superheat=5.0).T, 2)
        278.82
        """
        values = self._shortcuts.call(WHOLE_STATE, unknown or None, errors, T, p, v, h, s, Q, u, rho)
        if values:
            return State(self, values)
        if (phase := unknown.pop("phase", None)) is not None:
            branch, inputs = imposed_phase(self, phase), (T, p, v, h, s, Q, u, rho)
            values = branch._shortcuts.call(WHOLE_STATE, unknown or None, errors, *inputs)
            return State(self, values or evaluation.state(branch, _given(inputs, unknown), errors))
        given = _given((T, p, v, h, s, Q, u, rho), unknown)
        if "superheat" in given or "subcooling" in given:
            return from_saturation.state(self, given, errors)
        return State(self, evaluation.state(self, given, errors))

    @overload
    def props(self, names: str, *, errors: Errors = None, **pair: Unpack[_Pair[float]]) -> float: ...
    @overload
    def props(
        self, names: Names, *, out: Any = None, errors: Errors = None, **pair: Unpack[_Pair[Any]]
    ) -> tuple[Any, ...]: ...
    @overload
    def props(
        self, names: Sequence[str], *, out: Any = None, errors: Errors = None, **pair: Unpack[_Pair[Any]]
    ) -> Any: ...
    def props(
        self,
        names: str | Sequence[str],
        *,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        v: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        u: ArrayLike | None = None,
        Q: ArrayLike | None = None,
        out: Any = None,
        errors: Errors = None,
        **unknown: Any,
    ) -> Any:
        """Like `state`, but computes and stores only the named properties: one value for a name, a tuple for several.

        A name is an attribute of `State`, or a derivative such as 'drho/dp|h'. `out` takes an array, or a tuple of
        them, of the result's shape: float64, or int8 for phase and status. pandas and xarray inputs keep their labels,
        and dask inputs stay lazy. 'T_dew' and 'T_bubble' need only p.
        """
        results = self._shortcuts.call(names, unknown or out, errors, T, p, v, h, s, Q, u, rho)
        if results is not None:
            return results
        if (phase := unknown.pop("phase", None)) is not None:
            branch, inputs = imposed_phase(self, phase), (T, p, v, h, s, Q, u, rho)
            results = branch._shortcuts.call(names, unknown or out, errors, *inputs)
            return (
                evaluation.props(branch, names, out, errors, **_given(inputs, unknown)) if results is None else results
            )
        given = _given((T, p, v, h, s, Q, u, rho), unknown)
        if "superheat" in given or "subcooling" in given:
            return from_saturation.props(self, names, out, errors, **given)
        if len(given) == 1 and p is not None and (Q := from_saturation.quality_for(names)) is not None:
            return with_added_Q(self.props, names, p=p, Q=Q, out=out, errors=errors)
        return evaluation.props(self, names, out, errors, **given)

    def isentrope(
        self, s: Any, *, p: Any = None, T: Any = None, phase: Any = None, errors: Errors = None
    ) -> State[Any]:
        """States along each isentrope s at the given pressures, or temperatures. The shape is s.shape + p.shape.

        With `phase`, 'gas' or 'liquid', an isentrope goes on into the dome as a metastable phase, as in a fast nozzle.
        """
        if (p is None) == (T is None):
            raise TypeError("give either p or T")
        s, along = np.asanyarray(in_SI("s", s)), np.asanyarray(in_SI("p", p) if T is None else in_SI("T", T))
        s = s.reshape(s.shape + (1,) * along.ndim)
        inputs: dict[str, Any] = {"s": s, "p" if T is None else "T": along}
        return self.state(errors=errors, **inputs if phase is None else inputs | {"phase": phase})

    def saturated_liquid_heat_capacity(self, T: Any, *, errors: Errors = None) -> Any:
        """T ds/dT of the liquid along the saturation line at T (K), in J/(kg K). It is not quite the liquid's cp."""

        def explain(status: Status, inputs: dict[str, float]) -> str:
            span = f"{self.T_min:g} to {limits_of(self).T_dome:.8g} K"
            return f"{self._setting.label} at {messages.describe(inputs)}: choose a T within its dome, {span}."

        if is_flashed_directly(self):
            raise UnsupportedPropertyError(
                f"{self._setting.label} has no heat capacity along saturation: {messages.NO_WET_SLOPES}"
            )
        call = Call({"T": T}, errors)
        return call.finish(self._engine.saturated_liquid_heat_capacity(call.inputs["T"]), explain)[0]

    def superheat_table(
        self,
        *,
        T: Any = None,
        p: Any = None,
        props: Sequence[str] | None = None,
        units: Units = "si",
        atmosphere: Any = ATMOSPHERE,
    ) -> Table:
        """`props` (v, h and s) of the gas at every T (K) and p (Pa), blank where it is not a gas. All have defaults.

        `units` is 'si', 'metric' (degC, kPa, kJ/kg), 'ip' (degF, psia, Btu/lb), or a mapping such as
        {'system': 'metric', 'p': 'barg'}. It applies to the table, and not to `T` and `p`; a default grid is round in
        these units. Gauge pressures count from `atmosphere` (Pa).

        >>> import thermo_kernels as tk
        >>> tk.fluid("R134a").superheat_table(units="metric").units["h"]
        'kJ/kg'
        """
        unit_of = chosen_units(units, atmosphere)
        return tables.superheat_table(self, T, p, props, unit_of)._in_units(unit_of)

    def saturation_table(
        self,
        *,
        T: Any = None,
        p: Any = None,
        props: Sequence[str] | None = None,
        units: Units = "si",
        atmosphere: Any = ATMOSPHERE,
    ) -> Table:
        """`props` (v, h and s) of saturated liquid and vapour at each T (K), or p (Pa). The default spans the dome.

        `units` and `atmosphere` are as for `superheat_table`.

        >>> import thermo_kernels as tk
        >>> tk.fluid("R134a").saturation_table(T=[273.15], units={"p": "bar"})["p"].round(3)
        array([2.928])
        """
        unit_of = chosen_units(units, atmosphere)
        return tables.saturation_table(self, T, p, props, unit_of)._in_units(unit_of)

    @once
    def ufuncs(self) -> Ufuncs:
        """NumPy ufuncs: `pressure(T, v)`, `volume(T, p)`, `enthalpy(T, p)` and `entropy(T, p)`. Bad states give NaN."""
        return Ufuncs(self, self._engine)

    @once
    def handle(self) -> Handle:
        """What the functions of `thermo_kernels.jit` take as their first argument."""
        return Handle(self, self._engine)
