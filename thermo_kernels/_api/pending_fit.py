"""A user's recipe before its wet states are fitted.

A fit takes a second or more, and a few states of one phase do not need it. The direct flash answers those, provided
that the fitted blend is sure to answer them alike. Anything else makes the fit, which then serves every later call.
"""

import math
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from .._base.codes import Phase, Status
from .._base.once import once
from .._base.quantities import QUANTITIES, Group
from .._loading.blends.direct_model import DirectModel
from .._loading.blends.fit_forecast import FitForecast
from .._loading.reference_states import REFERENCES
from .._runtime.arrays import Array
from .._runtime.arrays.broadcasting import Faults
from .._runtime.engine import SOLUTION, Engine, dtype_of
from .._runtime.input_pairs import PAIRS, Pair
from .._runtime.linked_recipe import LinkedRecipe
from .._simd.toolchain import with_compiler
from .engines import engine_for, recipe_model, usual_reference_of
from .messages import Setting
from .recipes import Recipe

USUAL = "usual"
"""Stands for the reference state of a recipe whose user chose none, until it is known whether that is IIR."""

_STATES_BEFORE_FIT, _STATES_PER_CALL = 10_000, 30
"""Flashing so many states directly takes about a tenth as long as a fit. A call counts as so many more states."""
_PAIRS_FOR_LIQUID = {PAIRS["p", other] for other in "Thsu"} | {PAIRS["T", "v"], PAIRS["T", "rho"]}
_PAIRS_FOR_GAS = {pair for pair in PAIRS.values() if "Q" not in pair.names} - {PAIRS["T", "h"], PAIRS["T", "u"]}
"""By other pairs, the direct flash and the fit may choose differently among two states, or end at different limits."""
_REFUSED_IN_ANY_RANGE = Status.MISSING_INPUT, Status.INVALID_INPUT
_FROM_THE_MIXTURE = {name for name, row in QUANTITIES.items() if row.group in (Group.RESPONSE, Group.IDEAL_GAS)}
"""The components' formulas give these, so nothing has to be compiled for each composition."""

# A fit reaches a reference state if the dome is plain down to a temperature that lies a margin below it.
_MARGIN_OF_T_MIN = 16.0  # K; a fit starts up to 14 K above a split of the liquid
_WIDEST_PLAIN_GLIDE = 50.0  # K
_LOWEST_PLAIN_DEW_PRESSURE = 10.0  # Pa
_CHECKED_QUALITIES, _CHECKED_ISOTHERMS = np.linspace(0, 1, 4), 4
_CLEARLY_SUBCRITICAL = 0.95  # a temperature over the critical one, or over an estimate of that


def _flashed(engine: Engine, pair: Pair, inputs: Sequence[Any], names: tuple[str, ...]) -> list[Array]:
    arrays = [np.atleast_1d(x) for x in inputs]
    outputs: list[Array] = [np.empty(np.broadcast_shapes(*(x.shape for x in arrays)), dtype_of(name)) for name in names]
    engine.flash(pair, arrays, names, outputs)
    return outputs


class PendingFit:
    """It stands in for the recipe's `Engine`, and has the methods of it that `state` and `props` need."""

    def __init__(self, recipe: Recipe, reference: str | None, extrapolate: bool) -> None:
        self.model = cast(DirectModel, recipe_model(recipe, recipe.text, may_fit=False))
        self.extrapolate, self._recipe, self._chosen_reference = extrapolate, recipe, reference
        self.R = self.model.equation.R
        self._forecast, self._states_flashed, self._is_fitted = FitForecast(self.model), 0, False
        if reference not in (None, USUAL) and not self._surely_reaches(reference):
            engine_for(*self.setting)  # which raises an error if the blend has no such reference state

    @once
    def _fitted_model(self) -> Any:
        # The compiler's lock makes other threads wait for this fit, and then they find it in the cache.
        model = with_compiler(lambda: recipe_model(self._recipe, self._recipe.text))
        self._is_fitted = True
        return model

    @once
    def setting(self) -> Setting:
        """The fitted blend. Reading this makes the fit."""
        return Setting(self._fitted_model, self.reference, self.extrapolate)

    @once
    def engine(self) -> Engine:
        """The fitted blend's. Reading this makes the fit."""
        return engine_for(*self.setting)

    @once
    def reference(self) -> str | None:
        """The usual one is IIR if the fit has a liquid at 0 degC. Mostly that is plain without the fit."""
        if self._chosen_reference != USUAL:
            return self._chosen_reference
        if not self._is_fitted:
            T, forecast = REFERENCES["IIR"][1], self._forecast
            if T < self.model.info.T_min or (
                forecast.T_reducing < T and forecast.T_highest_wet < _CLEARLY_SUBCRITICAL * T
            ):
                return None
            if self._surely_reaches("IIR"):
                return "IIR"
        return usual_reference_of(self._fitted_model)

    def _surely_reaches(self, reference: str) -> bool:
        """Whether the fit is sure to hold this reference state."""
        engine, forecast, (given, value, _, _) = (
            engine_for(self.model, None, False),
            self._forecast,
            REFERENCES[reference],
        )
        T = float(_flashed(engine, PAIRS[given, "Q"], [value, 0.0], ("T",))[0][0])
        if not T < _CLEARLY_SUBCRITICAL * forecast.T_reducing:
            return False
        isotherms = np.linspace(T - _MARGIN_OF_T_MIN, max(T, forecast.T_surely_subcritical), _CHECKED_ISOTHERMS)
        (p_wet,) = _flashed(engine, PAIRS["T", "Q"], [isotherms[:, None], _CHECKED_QUALITIES], ("p",))
        if not p_wet.min() > _LOWEST_PLAIN_DEW_PRESSURE:
            return False
        (T_wet,) = _flashed(engine, PAIRS["p", "Q"], [p_wet[0, -1], _CHECKED_QUALITIES], ("T",))
        (compressed,) = _flashed(engine, PAIRS["T", "p"], [isotherms, forecast.p_surely_in_range], ("phase",))
        return bool(np.ptp(T_wet) < _WIDEST_PLAIN_GLIDE and (compressed == Phase.LIQUID).all())

    @once
    def _direct_engine(self) -> Engine:
        return engine_for(self.model, self.reference, False)

    def _needs_fit(self, names: Sequence[str]) -> bool:
        """Whether one of these properties depends on the saturation curves, or on the true critical point."""
        groups = {QUANTITIES[name].group for name in names if name in QUANTITIES}
        return self._is_fitted or not groups.isdisjoint((Group.SATURATION, Group.SURFACE))

    def _is_affordable(self, size: int) -> bool:
        """Count a call of so many states, and say whether all calls so far cost little beside a fit."""
        self._states_flashed += size + _STATES_PER_CALL
        return self._states_flashed <= _STATES_BEFORE_FIT

    def _direct_solution(self, pair: Pair, inputs: Sequence[Any], names: Sequence[str]) -> list[Array] | None:
        """The SOLUTION and the status by the direct flash, or None if any of the states needs the fit."""
        size = math.prod(np.broadcast_shapes(*map(np.shape, inputs)))
        if pair not in _PAIRS_FOR_GAS or self._needs_fit(names) or not self._is_affordable(size):
            return None
        engine = self._direct_engine
        if self._is_fitted:  # the choice of the datum needed the fit
            return None
        T, p, *_, phase, status = solution = _flashed(engine, pair, inputs, (*SOLUTION, "status"))
        is_solved = ~np.isin(status, _REFUSED_IN_ANY_RANGE)
        T, p, phase = T[is_solved], p[is_solved], phase[is_solved]
        allowed = (Phase.GAS, Phase.SUPERCRITICAL, *[Phase.LIQUID] * (pair in _PAIRS_FOR_LIQUID))
        if not (np.isin(phase, allowed).all() and self._forecast.is_in_range(T, p, phase)):
            return None
        return solution if "phase" not in names or self._forecast.names_phases_alike(T, p, phase) else None

    def _read_directly(self, solution: Sequence[Array], names: Sequence[str], outputs: Sequence[Array]) -> None:
        """Write the named properties of states of one phase, which are not among those of their SOLUTION."""
        engine, (T, p, *_) = self._direct_engine, solution
        if _FROM_THE_MIXTURE.issuperset(names):
            cast(LinkedRecipe, engine.linked(True)).flash_as_mixture(PAIRS["T", "p"], [T, p], names, outputs)
            if (np.isnan(outputs[0]) == np.isnan(T)).all():  # which fails only within rounding of the dome or a limit
                return
        engine.read_out(solution[: len(SOLUTION)], tuple(names), outputs)

    def allows_shortcuts(self, packed: bool) -> bool:
        """A shortcut would pass by the checks that this class makes."""
        return self._is_fitted and self.engine.allows_shortcuts(packed)

    def flash(
        self, pair: Pair, inputs: Sequence[Array], names: tuple[str, ...], outputs: Sequence[Array]
    ) -> Faults | None:
        if not (solution := self._direct_solution(pair, inputs, names)):
            return self.engine.flash(pair, inputs, names, outputs)
        # This flashes the states again, to note their faults. It comes first, because an output may be an input too.
        rows = [*zip(names, outputs, strict=True), ("status", np.empty(outputs[0].shape, np.int8))]
        own_names, own_outputs = zip(*(row for row in rows if row[0] not in _FROM_THE_MIXTURE), strict=True)
        faults = self._direct_engine.flash(pair, inputs, own_names, own_outputs)
        if others := [row for row in rows if row[0] in _FROM_THE_MIXTURE]:
            self._read_directly([x.reshape(outputs[0].shape) for x in solution], *zip(*others, strict=True))
        return faults

    def flash_one(self, pair: Pair, held_value: float, target: float) -> tuple[float, ...]:
        if not (solution := self._direct_solution(pair, (held_value, target), SOLUTION)):
            return self.engine.flash_one(pair, held_value, target)
        *numbers, phase, status = (float(x[0]) for x in solution)
        return *numbers, -status or phase

    def _can_read(self, solution: Sequence[Any], names: tuple[str, ...]) -> bool:
        """A state from a pickle may be wet, although no fit was made here."""
        Q = solution[SOLUTION.index("Q")]
        return not self._needs_fit(names) and self._is_affordable(np.size(Q)) and bool(np.isnan(Q).all())

    def read_out(self, solution: Sequence[Array], names: tuple[str, ...], outputs: Sequence[Array]) -> None:
        read = self._read_directly if self._can_read(solution, names) else self.engine.read_out
        read(solution, names, outputs)

    def read_out_one(self, solution: tuple[float, ...], names: tuple[str, ...]) -> tuple[float, ...]:
        if not self._can_read(solution, names):
            return self.engine.read_out_one(solution, names)
        *numbers, code = solution
        phase, values = np.array([code if code >= 0 else Phase.UNKNOWN], np.int8), np.empty((len(names), 1))
        self._read_directly([*np.array(numbers)[:, None], phase], names, list(values))
        return tuple(values[:, 0].tolist())
