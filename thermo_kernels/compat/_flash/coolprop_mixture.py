"""A mixture of any composition that follows CoolProp's rules. It runs on the direct flash, so nothing is fitted."""

import contextlib
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

from ..._api.mixtures.calls import checked_call, fraction_inputs
from ..._api.mixtures.mixture import Mixture
from ..._base.codes import Phase
from ..._base.errors import StateError, UnsupportedPropertyError
from ..._base.once import once
from ..._boundaries.blend.fitting.equilibrium import UntraceableError
from ..._loading.blends.envelope_tracing import TracedEnvelope, trace_envelope
from ..._loading.reference_states import Shift
from ..._mixtures.records import NO_PHASE, TRACE
from ..._runtime.arrays.broadcasting import new_output
from ..._runtime.engine import SOLUTION
from ..._runtime.input_pairs import pair_of
from ..._runtime.linked_mixture import in_order
from .._enums import phases
from .._equation import EquationPoint
from .._errors import NoCorrelation, Refusal
from .._keys import CONSTANTS, Key
from .._names import coolprop_facts, normalised
from .._real import lacking
from .components import SOLUTION_NUMBERS, Components
from .ideal_gas_faults import entropy_terms
from .quality import mass_quality_of
from .refusals import in_coolprops_words, is_bad_input, tell_of_mixing_rule, without_correlation
from .substance import FREE, FROM_SOLUTION, SIDES, Reader, Solution, Substance, checked_numbers, mean_shift

_STEP = 1e-4  # in ln p and in Q, of the differences that give the derivatives of a wet state
_SAME_STATE = 1e-5  # relative, in T and p; within this, a flash has found the envelope's point and not a second root
_PHASE_NAMES = {Phase.GAS: "gas", Phase.LIQUID: "liquid"}
_MEANS = {"Tmin": "T_min", "Ttriple": "T_min", "Tmax": "T_max", "pmax": "p_max", "ptriple": "", "pmin": ""}
"""The constants that are means by moles of the components'. An empty name stands for the triple point's pressure."""


@functools.cache
def _pair_of(first: str, second: str) -> tuple[Any, bool]:
    """The pair as the flash takes it, and whether that is the other order."""
    pair = in_order(pair_of((first, second)))
    return pair, pair.names[0] != first


class CoolPropMixture(Substance):
    """The components with the mole fractions z. `shifts` are the components' reference states, or empty.

    A wet solution ends with the mass fractions of its liquid and then of its vapour.
    """

    is_mixture = True

    def __init__(self, components: Components, z: Sequence[float], shifts: tuple[Shift, ...]) -> None:
        super().__init__()
        self._components, self._shifts, self.name = components, shifts, "&".join(components.names)
        self._z = normalised(components.names, z)
        masses = [x * M for x, M in zip(self._z, components.molar_masses, strict=True)]
        self.molar_mass, self._shift = sum(masses), mean_shift(shifts, masses)
        self._positive_z = [max(x, TRACE) for x in self._z]
        self._T_max = self._mean("T_max")
        has_faults = components.has_faults
        self._s_terms = entropy_terms(components.equation, self._positive_z, self.molar_mass) if has_faults else (0, 0)

    def _s_excess(self, v: float) -> float:
        """What CoolProp's s has more than the equation's. A wet state takes it at its mean density."""
        return self._s_terms[0] + self._s_terms[1] * math.log(v)

    def _mean(self, limit: str) -> float:
        return sum(x * getattr(info, limit) for x, info in zip(self._z, self._components.infos, strict=True))

    def mole_fractions(self) -> dict[str, float]:
        return dict(zip(self._components.names, self._z, strict=True))

    def _unshifted(self, name: str, value: float) -> float:
        return value - (self._shift.s if name == "s" else self._shift.h if name in ("h", "u") else 0.0)

    def _try(self, first: str, a: float, second: str, b: float, side: Phase | None = None) -> Solution:
        """Flash one state, whose T is NaN if it is refused. A single phase is named GAS unless it was imposed."""
        components, (pair, is_swapped) = self._components, _pair_of(first, second)
        if self._shifts:
            a, b = self._unshifted(first, a), self._unshifted(second, b)
        numbers, imposed = (components.with_compositions, NO_PHASE) if side is None else (SOLUTION_NUMBERS, side)
        inputs = [b, a] if is_swapped else [a, b]
        T, p, v, h, s, Q, *shares = components.linked.flash_one(pair, numbers, imposed, *inputs, *self._z)
        if (excess := self._s_excess(v)) == excess and excess and "s" in pair.names:
            inputs = [x - excess * (name == "s") for name, x in zip(pair.names, inputs, strict=True)]
            T, p, v, h, s, Q, *shares = components.linked.flash_one(pair, numbers, imposed, *inputs, *self._z)
        phase = Phase.TWO_PHASE if Q >= 0 else side or Phase.GAS
        return T, p, v, h + self._shift.h, s + self._shift.s + excess, Q, phase, *shares

    def _refuse(self, inputs: dict[str, float], side: Phase | None) -> None:
        """Repeat a refused flash by the general path, which raises an error that gives the cause."""
        components, own = self._components, {name: self._unshifted(name, x) for name, x in inputs.items()}
        given = own | fraction_inputs(components.set, None, self._z)
        call = checked_call(components.set, given, None if side is None else _PHASE_NAMES[side])
        try:
            call.run(components.linked, SOLUTION_NUMBERS[:1], [new_output(())], "raise")
        except StateError as error:
            raise in_coolprops_words(error, inputs, is_bad_input(error.status, side is not None)) from None

    def _flash(self, first: str, a: float, second: str, b: float, side: Phase | None = None) -> Solution:
        values = self._try(first, a, second, b, side)
        if not values[0] <= self._T_max:
            if math.isnan(values[0]):
                self._refuse({first: a, second: b}, side)
            self._warn_of_extrapolation(self._mean("T_min"), self._T_max, self._mean("p_max"))
        return values

    def _at_molar_quality(self, molar: float, name: str, value: float) -> Solution:
        found: list[Solution] = []

        def molar_quality_at(Q: float) -> float:
            found.append(self._flash(name, value, "Q", Q))
            return self._molar_quality(found[-1])

        Q = mass_quality_of(molar, molar_quality_at, self.name)
        return found[-1] if found else self._flash(name, value, "Q", Q)

    def solve(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int) -> Solution:
        return self.shortcut(keys, imposed)(*checked_numbers(a, b))

    def shortcut(self, keys: tuple[Key, Key], imposed: int) -> Callable[[float, float], Solution]:
        (x, x_scale), (y, y_scale) = ((name, self.molar_mass**-power) for name, power in keys)
        is_imposed = self.uses_imposed_phase(keys, imposed)
        if "Q" in (x, y):
            at_quality = self._at_molar_quality
            return lambda a, b: at_quality(a, y, b * y_scale) if x == "Q" else at_quality(b, x, a * x_scale)
        if is_imposed and "rho" in (x, y):
            at = self.one_phase_at
            return lambda a, b: at(a, b * y_scale, imposed) if x == "T" else at(b, a * x_scale, imposed)
        x, y, side = x.removesuffix("mass"), y.removesuffix("mass"), SIDES.get(imposed) if is_imposed else None
        return lambda a, b: self._flash(x, a * x_scale, y, b * y_scale, side)

    def solve_near(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int, guesses: Any) -> Solution:
        if {key.name for key in keys} == {"T", "p"} and imposed == FREE and 0 < guesses.rhomolar < math.inf:
            is_dense = guesses.rhomolar * self._components.equation.v_reducing(self._positive_z) > 1
            with contextlib.suppress(StateError):
                return self.solve(keys, a, b, phases.iphase_liquid if is_dense else phases.iphase_gas)
        values = self.solve(keys, a, b, imposed)
        unknown, guess = (1, guesses.p) if Key("T") in keys else (0, guesses.T)
        if values[5] >= 0 and 0 < guess < math.inf and self._has_second_root(values, unknown, guess):
            raise lacking("the second state that has these inputs, to which the guesses point,")
        return values

    def _has_second_root(self, values: Solution, unknown: int, guess: float) -> bool:
        """Tell whether the envelope has a point with the same inputs, whose T (0) or p (1) is nearer to the guess."""
        if values[5] not in (0, 1) or not (line := self._traced):
            return False
        sought, miss = (line.p, line.T - values[0]) if unknown else (line.T, line.p - values[1])
        crossings = (miss[:-1] * miss[1:] <= 0) & (line.is_dew[1:] == values[5])
        low, high = sought[:-1][crossings], sought[1:][crossings]
        is_other = (low - values[unknown]) * (high - values[unknown]) > 0
        return bool((is_other & (abs((low + high) / 2 - guess) < abs(values[unknown] - guess))).any())

    def point_at(self, T: float, rho: float) -> EquationPoint:
        return EquationPoint(self._formula, self._components.equation.R / self.molar_mass, T, rho)

    def _formula(self, T: float, rho: float) -> Any:
        return self._components.slopes(
            T, rho, self._shift.h, self._shift.s + self._s_excess(1 / rho), *self._positive_z
        )

    def _shares(self, values: Solution, Q: int) -> Solution:
        count = len(self._z)
        return values[len(SOLUTION) + Q * count :][:count]

    def _molar_quality(self, values: Solution) -> float:
        if values[5] in (0, 1):
            return values[5]
        masses = self._components.molar_masses
        return values[5] * self.molar_mass * sum([x / M for x, M in zip(self._shares(values, 1), masses, strict=True)])

    def _phase_index(self, values: Solution) -> float:
        """CoolProp knows only liquid and gas for a mixture, and tells them by the reducing density."""
        is_dense = values[2] * self.constants["rhomass_reducing"] < 1
        return float(
            phases.iphase_twophase if values[5] >= 0 else phases.iphase_liquid if is_dense else phases.iphase_gas
        )

    def phase_with(self, by_mass: Sequence[float], values: Solution, Q: int) -> tuple[Substance, Solution]:
        """Return the liquid (Q = 0) or the vapour (Q = 1) that has these mass fractions, at a wet state's T and p."""
        phase = CoolPropMixture(self._components, self._components.mole_fractions(by_mass), self._shifts)
        return phase, phase._flash("T", values[0], "p", values[1], Phase.GAS if Q else Phase.LIQUID)

    def saturated(self, values: Solution, Q: int) -> tuple[Substance, Solution]:
        return (self, values) if values[5] == Q else self.phase_with(self._shares(values, Q), values, Q)

    def fugacities(self, values: Solution) -> list[float]:
        if 0 < values[5] < 1:
            vapor, state = self.saturated(values, 1)
            return vapor.fugacities(state)
        T, moles = values[0], 1 / (values[2] * self.molar_mass)
        logs = self._components.phase(T, moles, *self._positive_z)[3:]
        ideal = moles * self._components.equation.R * T
        return [x * ideal * math.exp(log) for x, log in zip(self._z, logs, strict=True)]

    def _wet_slopes(self, values: Solution, keys: Sequence[Key], name: str) -> list[float]:
        """The derivatives of some properties by ln p or by Q, from a parabola through three flashes."""
        centre = min(max(values[5], _STEP), 1 - _STEP) if name == "Q" else values[5]
        offset = (values[5] - centre) / _STEP
        rho = 1 / values[2]  # it is far from linear in Q, so it is replaced by the multiple of v that has its slopes
        special: dict[str, Reader] = {"Q": lambda state: state[5], "rho": lambda state: -rho * rho * state[2]}
        readers = [special.get(key.name) or FROM_SOLUTION[key.name] for key in keys]
        rows = []
        for i in (-1, 0, 1):
            p, Q = (values[1], centre + i * _STEP) if name == "Q" else (values[1] * math.exp(i * _STEP), centre)
            state = self._flash("p", p, "Q", min(Q, 1.0))
            if name != "Q" and i == 0 and abs(state[0] / values[0] - 1) > _SAME_STATE:
                raise lacking("a derivative at the colder of two wet states with the same p and Q")
            rows.append([read(state) for read in readers])
        return [((up - down) / 2 + offset * (up - 2 * at + down)) / _STEP for down, at, up in zip(*rows, strict=True)]

    def saturation_slope(self, values: Solution) -> float:
        return self._wet_slopes(values, [Key("T")], "p")[0] / values[1]

    def wet_derivative(self, values: Solution, of: Key, by: Key, at: Key) -> float:
        (x_p, y_p, z_p), (x_Q, y_Q, z_Q) = (self._wet_slopes(values, (of, by, at), name) for name in ("p", "Q"))
        return (x_p * z_Q - x_Q * z_p) / (y_p * z_Q - y_Q * z_p)

    def _correlation(self, name: str) -> Reader:
        names = self._components.names
        if name == "sigma":
            raise NoCorrelation(f"surface tension not implemented for mixtures, such as {self.name}")
        if self._components.changed:
            raise UnsupportedPropertyError(f"{name} of a mixture with changed pairs is not modelled by thermo_kernels")
        tell_of_mixing_rule(name, names)
        props = functools.partial(Mixture(self._components.set).props, name, mole_fractions=self._z, errors="nan")

        def read(values: Solution) -> float:
            is_dense = values[2] * self.constants["rhomass_reducing"] < 1
            try:
                return props(T=values[0], p=values[1], phase="liquid" if is_dense else "gas")
            except UnsupportedPropertyError as error:
                raise without_correlation(error, name, names) from None

        return read

    @once
    def _traced(self) -> TracedEnvelope | None:
        try:
            return trace_envelope(self._components.pure, self._components.equation, self._z)
        except UntraceableError:
            return None

    def envelope(self) -> list[Solution]:
        if not (line := self._traced):
            raise ValueError(f"no phase envelope was found for {self.name} with the mole fractions {self._z}")
        states = []
        for T, p, is_dew, moles in zip(*(x.tolist() for x in (line.T, line.p, line.is_dew, line.rho)), strict=True):
            point, Q = self.point_at(T, moles * self.molar_mass), float(is_dew)
            flashes = (self._try(name, value, "Q", Q) for name, value in (("p", p), ("T", T)))
            same = (x for x in flashes if abs(x[0] / T - 1) + abs(x[1] / p - 1) < _SAME_STATE)
            shares = next((x[len(SOLUTION) :] for x in same), (math.nan,) * 2 * len(self._z))
            states.append((T, p, 1 / point.rho, point["h"], point["s"], Q, Phase.TWO_PHASE, *shares))
        return states

    def _constant(self, key: str) -> float:
        equation, M, z = self._components.equation, self.molar_mass, self._positive_z

        def critical(field: str) -> float:
            return getattr(self._traced, field, math.nan)

        def mean(limit: str) -> float:
            if limit:
                return self._mean(limit)
            return sum(x * coolprop_facts()[name]["figures"]["p_triple"] for name, x in self.mole_fractions().items())

        formulas: dict[str, Callable[[], float]] = {
            "M": lambda: M,
            "gas_constant": lambda: equation.R,
            "Tcrit": lambda: critical("T_critical"),
            "pcrit": lambda: critical("p_critical"),
            "rhocrit": lambda: critical("rho_critical") * M,
            "rhomolar_critical": lambda: critical("rho_critical"),
            "T_reducing": lambda: equation.T_reducing(z),
            "rhomolar_reducing": lambda: 1 / equation.v_reducing(z),
            "rhomass_reducing": lambda: M / equation.v_reducing(z),
            **{name: functools.partial(mean, limit) for name, limit in _MEANS.items()},
        }
        for name, formula in formulas.items():
            if CONSTANTS[name] is CONSTANTS.get(key):
                return formula()
        raise Refusal(f"{key} cannot be calculated for mixtures, such as {self.name}")
