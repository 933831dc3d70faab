"""The public face of a fluid: names, broadcasting, dispatch and errors."""

import difflib
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.codes import Status
from .._base.errors import StateError, UnsupportedPropertyError
from .._kernels.layout import PROPERTIES
from .._kernels.saturated_heat import liquid_heat_capacity
from .._runtime.arrays import Array, Faults, Inputs, check_outputs, gather_inputs, new_output
from .._runtime.calls import Call, compute
from .._runtime.engine import DERIVED, INDEX, TRANSPORT, Pair, dtype_of, pair_of
from .._runtime.foreign import in_SI
from .._runtime.labelled import container_props, is_container
from .._runtime.reporting import Errors, check_errors, report
from . import messages, tables
from .state import STORED, State
from .substance import Substance
from .tables import Table

if TYPE_CHECKING:
    from .._runtime.handle import Handle
    from .._runtime.ufuncs import Ufuncs

_SOLUTION_INDEX = {name: INDEX[name] for name in ("T", "p", "v", "h", "s")}
_NUMBER = (float, int)
_ERRORS = (None, "nan", "raise")


class Fluid(Substance):
    """One model of one fluid, in one reference state. Get it from `fluid` or `load_fluid`.

    It is immutable, pickles, and may be shared between threads. All units are mass-based SI.
    """

    _scalar_plans: dict[tuple[str, ...], tuple[Any, ...]]

    def state(self, *, errors: Errors = None, **inputs: Any) -> State:
        """The state at two of T (K), p (Pa), v (m3/kg) or rho (kg/m3), h, u (J/kg), s (J/(kg K)) and Q.

        The pairs are (T,p), (T,v), (T,s), (T,Q), (p,Q), (p,h), (p,s), (p,v), (h,s) and (u,v); arrays broadcast. A bad
        state raises `StateError` for scalars, and is NaN with one `StateWarning` for arrays. `errors` forces 'raise' or
        'nan'.
        """
        if errors in _ERRORS and (solution := self._quick_flash(inputs)):
            return State(self, solution)
        pair, given = self._prepare(inputs, errors)
        if given.is_scalar:
            return State(self, self._flash_one(pair, given, errors))
        results = self._flash(pair, given, STORED, None, errors)
        for array in results:
            array.flags.writeable = False
        return State(self, tuple(results))

    def props(self, names: str | Sequence[str], *, out: Any = None, errors: Errors = None, **inputs: Any) -> Any:
        """Like `state`, but computes and stores only the named properties: one value for a name, a tuple for several.

        `out` takes an array, or a tuple of them, of the result's shape: float64, or int8 for phase and status.
        pandas and xarray inputs keep their labels, and dask inputs stay lazy.
        """
        solution = self._quick_flash(inputs) if out is None and errors in _ERRORS else None
        if solution and type(names) is str and names in _SOLUTION_INDEX:
            value = solution[_SOLUTION_INDEX[names]]
            if value == value:
                return value
        wanted = self._check_names(names)
        if solution:
            results = self._read_one(solution, inputs, wanted, errors)
        elif out is None and any(map(is_container, inputs.values())):
            check_errors(errors)
            pair_of(inputs)
            results = container_props(partial(self.props, errors=errors), wanted, inputs)
        else:
            pair, given = self._prepare(inputs, errors)
            if given.is_scalar and out is None:
                in_order = dict(zip(pair.names, given.arrays, strict=True))
                results = self._read_one(self._flash_one(pair, given, errors), in_order, wanted, errors)
            else:
                out = out if out is None or isinstance(out, tuple | list) else (out,)
                results = self._flash(pair, given, wanted, out, errors)
        return results[0] if isinstance(names, str) else tuple(results)

    def isentrope(self, s: Any, *, p: Any = None, T: Any = None, errors: Errors = None) -> State:
        """States along each isentrope s at the given pressures, or temperatures. The shape is s.shape + p.shape."""
        if (p is None) == (T is None):
            raise TypeError("give either p or T")
        name, along = ("p", p) if T is None else ("T", T)
        s, along = np.asanyarray(in_SI("s", s)), np.asanyarray(in_SI(name, along))
        return self.state(s=s.reshape(s.shape + (1,) * along.ndim), **{name: along}, errors=errors)

    def saturated_liquid_heat_capacity(self, T: Any, *, errors: Errors = None) -> Any:
        """T ds/dT of the liquid along the saturation line at T (K), in J/(kg K). It is not quite the liquid's cp."""

        def explain(status: Status, inputs: dict[str, float]) -> str:
            span = f"{self.T_min:g} to {self._model.T_dome:.8g} K"
            return f"{self.name} ({self.model}) at {messages.describe(inputs)}: choose a T within its dome, {span}."

        call, parameters = Call({"T": T}, errors), [self._engine.address, self._saturation_slopes]
        return call.finish(compute(liquid_heat_capacity, parameters, [call.inputs["T"]], 1), explain)[0]

    @cached_property
    def _saturation_slopes(self) -> int:
        return self._engine.image.pin_curves(self._model.by_T.derivative())

    def superheat_table(self, *, T: Any = None, p: Any = None) -> Table:
        """v, h and s of the gas at every T (K) and p (Pa), blank where it is not a gas. Both have defaults."""
        return tables.superheat_table(self, T, p)

    def saturation_table(self, *, T: Any = None, p: Any = None) -> Table:
        """Saturated liquid and vapour at each T (K), or each p (Pa). The default spans the dome."""
        return tables.saturation_table(self, T, p)

    @cached_property
    def ufuncs(self) -> "Ufuncs":
        """NumPy ufuncs: `pressure(T, v)`, `volume(T, p)`, `enthalpy(T, p)` and `entropy(T, p)`. Bad states give NaN."""
        from .._runtime.ufuncs import Ufuncs

        return Ufuncs(self)

    @cached_property
    def handle(self) -> "Handle":
        """What the functions of `thermo_kernels.jit` take as their first argument."""
        from .._runtime.handle import Handle

        return Handle(self)

    def _quick_flash(self, inputs: dict[str, Any]) -> tuple[float, ...] | None:
        """The solution for two plain numbers whose pair has been used before, if it is valid."""
        plan = self._scalar_plans.get(tuple(inputs))
        if plan:
            flash, address, first_name, first, second_name, second = plan
            a, b = inputs[first_name], inputs[second_name]
            if isinstance(a, _NUMBER) and isinstance(b, _NUMBER):
                solution = flash(address, first, a, second, b)
                if solution[6] >= 0.0:
                    return solution
        return None

    def _prepare(self, inputs: dict[str, Any], errors: Errors) -> tuple[Pair, Inputs]:
        check_errors(errors)
        pair = pair_of(inputs)
        return pair, gather_inputs({name: inputs[name] for name in pair.names})

    def _check_names(self, names: str | Sequence[str]) -> tuple[str, ...]:
        if not isinstance(names, str | Sequence | np.ndarray) or not len(names):
            raise TypeError(f"name one property, or several in a tuple such as ('v', 'h'), not {names!r}")
        wanted = (names,) if isinstance(names, str) else tuple(names)
        for name in wanted:
            if name not in PROPERTIES:
                near = difflib.get_close_matches(
                    str(name).casefold(), {known.casefold(): known for known in PROPERTIES}, 1
                )
                hint = "".join(f" (did you mean {known!r}?)" for known in PROPERTIES if [known.casefold()] == near)
                raise ValueError(f"unknown property {name!r}{hint}; choose from {', '.join(PROPERTIES)}")
            if name in TRANSPORT:
                self._require_transport(name)
        return wanted

    def _require_transport(self, name: str) -> None:
        if not self._engine.has_transport:
            raise UnsupportedPropertyError(
                f"{self.name} ({self.model}) has no {name}: the model has no transport properties. "
                "Only R12, R13B1, R14 and R116 have viscosity and conductivity, in their historical models."
            )

    def _explainer(self, pair: Pair) -> Callable[[Faults], str]:
        return lambda faults: messages.bad_state(
            self._model.info, self._engine.record, faults.status, dict(zip(pair.names, faults.inputs, strict=True))
        )

    def _flash(
        self, pair: Pair, given: Inputs, names: Sequence[str], out: Sequence[Array] | None, errors: Errors
    ) -> list[Array]:
        if out is None:
            out = [new_output(given.shape, dtype_of(name)) for name in names]
        else:
            check_outputs(out, [(name, dtype_of(name)) for name in names], given.shape)
        outputs = dict(zip(names, out, strict=True))
        faults = self._engine.flash(pair, given.arrays, outputs)
        for name, array in zip(names, out, strict=True):
            if array is not outputs[name]:  # a name given twice
                array[...] = outputs[name]
        report(faults, given.shape, errors, self._explainer(pair))
        return [given.masked(array) for array in out]

    def _flash_one(self, pair: Pair, given: Inputs, errors: Errors) -> tuple[float, ...]:
        if pair.names not in self._scalar_plans:
            plan = (
                self._engine.scalar_flash(pair),
                self._engine.address,
                pair.names[0],
                pair.first,
                pair.names[1],
                pair.second,
            )
            self._scalar_plans[pair.names[::-1]] = self._scalar_plans[pair.names] = plan
        a, b = map(float, given.arrays)
        solution = self._scalar_plans[pair.names][0](self._engine.address, pair.first, a, pair.second, b)
        if solution[6] < 0:
            report(Faults(1, Status(int(-solution[6])), 0, (a, b)), (), errors, self._explainer(pair))
        return solution

    @cached_property
    def _scalar_derived(self) -> Callable[..., tuple[float, ...]]:
        return self._engine.scalar_derived()

    def _derive_one(self, solution: tuple[float, ...]) -> tuple[float, ...]:
        T, p, v, _, _, Q, code = solution
        return self._scalar_derived(self._engine.address, T, p, v, Q, code, self._engine.has_transport)

    def _read_one(
        self, solution: tuple[float, ...], inputs: dict[str, Any], names: Sequence[str], errors: Errors
    ) -> list[Any]:
        state = State(self, solution)
        values = [getattr(state, name) for name in names]
        for name, value in zip(names, values, strict=True):
            if value != value and name != "Q" and errors != "nan":
                inputs = {key: float(x) for key, x in inputs.items()}
                message = messages.undefined_property(self._model.info, self._engine.record, name, inputs, solution)
                raise StateError(message, Status.OK if name in DERIVED else Status.NEAR_CRITICAL)
        return values
