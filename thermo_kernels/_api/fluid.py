"""The class `Fluid`. Its calls try a compiled shortcut first, and otherwise take the general path in `evaluation`."""

from collections.abc import Sequence
from typing import Any, Generic, TypedDict, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from .._base.codes import Status
from .._base.errors import UnsupportedPropertyError
from .._base.once import once
from .._base.signatures import keywords_are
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
    """One model of one fluid, with one zero of h and s. Get it from `fluid`, `blend` or `load_fluid`.

    `state` gives all the properties of a state, and `props` only those that you name. All units are mass-based SI.
    A Fluid is immutable, can be pickled, and may be shared between threads.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> r134a = tk.fluid("R134a")
    >>> print(f"{r134a.T_critical:.2f} K, {r134a.p_critical / 1e5:.2f} bar")
    374.21 K, 40.59 bar
    >>> round(r134a.props("p", T=273.15, Q=1))  # the vapour pressure, Pa
    292803
    """

    @overload
    def state(self, *, errors: Errors = None, **pair: Unpack[_Pair[float]]) -> State[float]: ...
    @overload
    def state(self, *, errors: Errors = None, **pair: Unpack[_Pair[Any]]) -> State[Any]: ...
    @keywords_are("superheat", "subcooling", "phase", before="errors")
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
        """The state that two inputs fix, with all its properties.

        Give any two of T, p, v (or rho), h, s, u and Q, except u with h, s or Q. Or give p with `superheat` or
        `subcooling`. Arrays broadcast.

        Parameters
        ----------
        T, p : float or array
            Temperature in K, and absolute pressure in Pa.
        v, rho : float or array
            Specific volume in m3/kg, or density in kg/m3.
        h, u, s : float or array
            Enthalpy and internal energy in J/kg, and entropy in J/(kg K). They count from the fluid's `datum`.
        Q : float or array
            The vapour's share of the mass, from 0 (the bubble point) to 1 (the dew point).
        superheat, subcooling : float or array
            K above the dew point at p, or K below the bubble point. Zero gives the saturated state.
        phase : {None, "gas", "liquid"}
            Keeps that phase beyond saturation, as a metastable state, as far as its spinodal. The inputs must then be
            (T, p), (T, v), (T, s), (p, h) or (p, s). By default you get the stable state.
        errors : {None, "raise", "nan"}
            By default a bad state raises `StateError` for scalars, and is NaN with one `StateWarning` for arrays.
            "raise" always raises, and "nan" gives NaN without a warning.

        Returns
        -------
        State
            Its attributes are floats, or arrays of the inputs' common shape.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> r134a = tk.fluid("R134a")
        >>> suction = r134a.state(p=3e5, superheat=5.0)
        >>> print(f"{suction.T:.2f} K, {suction.h / 1e3:.1f} kJ/kg, {suction.phase.name}")
        278.82 K, 403.5 kJ/kg, GAS
        >>> r134a.state(p=3e5, h=[250e3, 350e3]).Q.round(3)
        array([0.248, 0.753])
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
    @keywords_are("superheat", "subcooling", "phase", before="out")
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
        """Only the named properties of the state that two inputs fix. This is the fastest call.

        pandas and xarray inputs keep their labels, dask inputs stay lazy, and pint quantities are converted.

        Parameters
        ----------
        names : str or tuple of str
            Properties of a `State`, such as "h" or "mu", or derivatives such as "drho/dp|h".
        T, p, v, rho, h, s, u, Q, superheat, subcooling : float or array
            Two of them, as for `state`, in K, Pa, m3/kg, kg/m3, J/kg and J/(kg K). For "T_dew" and "T_bubble", p
            alone is enough.
        phase : {None, "gas", "liquid"}
            Keeps that phase beyond saturation, as for `state`.
        out : array or tuple of arrays, optional
            Where to write the results. Each has their shape, and is float64, or int8 for "phase" and "status".
        errors : {None, "raise", "nan"}
            By default a bad state raises `StateError` for scalars, and is NaN with one `StateWarning` for arrays.
            "raise" always raises, and "nan" gives NaN without a warning.

        Returns
        -------
        float, array or tuple
            One value for one name, and a tuple for a tuple of names, in SI units.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> rho, cp = tk.fluid("R134a").props(("rho", "cp"), T=[300.0, 350.0], p=2e5)
        >>> rho.round(2), cp.round()
        (array([8.52, 7.17]), array([873., 941.]))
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
        """The states along lines of constant entropy, at the given pressures or temperatures.

        Parameters
        ----------
        s : float or array
            The entropy of each line, J/(kg K).
        p, T : float or array
            One of them: the pressures in Pa, or the temperatures in K, along every line.
        phase : {None, "gas", "liquid"}
            Keeps that phase inside the dome, as a metastable state, as in a fast nozzle.
        errors : {None, "raise", "nan"}
            As for `state`.

        Returns
        -------
        State
            Its shape is that of `s`, followed by that of `p` or `T`.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> r134a = tk.fluid("R134a")
        >>> r134a.isentrope(r134a.props("s", p=2e5, Q=1), p=[2e5, 5e5, 10e5]).T.round(1)
        array([263.1, 293. , 318.8])
        """
        if (p is None) == (T is None):
            raise TypeError("give either p or T")
        s, along = np.asanyarray(in_SI("s", s)), np.asanyarray(in_SI("p", p) if T is None else in_SI("T", T))
        s = s.reshape(s.shape + (1,) * along.ndim)
        inputs: dict[str, Any] = {"s": s, "p" if T is None else "T": along}
        return self.state(errors=errors, **inputs if phase is None else inputs | {"phase": phase})

    def saturated_liquid_heat_capacity(self, T: Any, *, errors: Errors = None) -> Any:
        """T ds/dT of the liquid along the saturation line. It differs from cp, because the pressure rises with T.

        Parameters
        ----------
        T : float or array
            Temperature, K.
        errors : {None, "raise", "nan"}
            As for `state`.

        Returns
        -------
        float or array
            In J/(kg K).

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> round(tk.fluid("R134a").saturated_liquid_heat_capacity(300.0))
        1415
        """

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
        """A table of the gas at every temperature and pressure. It is blank where the fluid is not a gas.

        Parameters
        ----------
        T, p : sequence of float, optional
            In K and Pa. The defaults suit the fluid, and are round in the table's units.
        props : sequence of str, optional
            The properties to show. The default is v, h and s.
        units : str or mapping
            The table's units: "si", "metric" (degC, kPa, kJ/kg), "ip" (degF, psia, Btu/lb), or a mapping such as
            {"system": "metric", "p": "barg"}. The arguments are always in SI units.
        atmosphere : float
            The pressure from which gauge pressures count, Pa.

        Returns
        -------
        Table
            With a row for each pair of T and p.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> tk.fluid("R134a").superheat_table(T=[293.15, 313.15], p=[2e5], units="metric")["h"].round(1)  # kJ/kg
        array([418.3, 435.9])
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
        """A table of the saturated liquid and vapour.

        Parameters
        ----------
        T, p : sequence of float, optional
            One of them: the rows, in K or Pa. The default is round temperatures that span the dome.
        props : sequence of str, optional
            The properties to show. The default is v, h and s.
        units : str or mapping
            The table's units: "si", "metric" (degC, kPa, kJ/kg), "ip" (degF, psia, Btu/lb), or a mapping such as
            {"system": "metric", "p": "barg"}. The arguments are always in SI units.
        atmosphere : float
            The pressure from which gauge pressures count, Pa.

        Returns
        -------
        Table
            The liquid's columns end in "_f" and the vapour's in "_g". "h_fg" is the latent heat.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> tk.fluid("R134a").saturation_table(T=[273.15], units={"p": "bar"})["p"].round(3)
        array([2.928])
        """
        unit_of = chosen_units(units, atmosphere)
        return tables.saturation_table(self, T, p, props, unit_of)._in_units(unit_of)

    @once
    def ufuncs(self) -> Ufuncs:
        """Four NumPy ufuncs in SI units: `pressure(T, v)`, `volume(T, p)`, `enthalpy(T, p)` and `entropy(T, p)`.

        They run on the calling thread. A bad state gives NaN without a warning.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> tk.fluid("R134a").ufuncs.volume([300.0, 350.0], 2e5).round(4)  # m3/kg
        array([0.1173, 0.1394])
        """
        return Ufuncs(self, self._engine)

    @once
    def handle(self) -> Handle:
        """What the functions of `thermo_kernels.jit` take as their first argument."""
        return Handle(self, self._engine)
