"""One INCOMP fluid at one concentration: CoolProp's inputs, outputs and refusals on a `Coolant`."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._api.coolants.coolant import Coolant, _coolant
from ..._api.substance import engine_of
from ..._base.codes import Status
from ..._base.once import once
from ..._base.quantities import derivative_of
from ..._coolants.catalog import coolant_rows
from ..._runtime.arrays import Array
from ..._runtime.engine import SOLUTION
from ..._runtime.shortcuts.registry import read_out_function
from .._arrays import Results, place_among_inputs
from .._errors import BriefRefusal, Refusal
from .._flash.substance import FROM_SOLUTION, KeyCache, Reader, Shortcut, Solution, checked_numbers, is_constant
from .._keys import PROPERTIES, Key, output_key, with_capitals
from .._real import lacking
from .._settings import cache_until_settings_change
from .names import checked_info, code_and_fraction, limits_in_coolprop

_LIMITS = with_capitals({"Tmin T_min": "T_min", "Tmax T_max": "T_max"})
_LIMITS |= with_capitals({name: name for name in ("fraction_min", "fraction_max", "T_freeze")})
_PAIRS = ({"T", "p"}, {"p", "h"}, {"p", "s"}, {"p", "rho"}, {"T", "Q"})
_OUTPUTS = ("T", "p", "rho", "h", "s", "u", "cp", "cv", "mu", "k", "Pr", "Q")
_CORRELATIONS = {"mu": "viscosity", "k": "thermal conductivity"}
_ENTROPY_OFFSETS = {"NaK": -3870.4973190147}
"""J/(kg K). CoolProp extrapolates a truncated series to its datum, far below this salt's range, and so misses zero."""
_FRACTION_ROUNDING = 2e-14  # relative; CoolProp allows this much beyond the range of a fraction
_LAST_STEP = 1e-6  # K; after a step of Newton's this short, the error is at the rounding of T
_MOST_STEPS = 30

Formula = Callable[[Callable[[str], Any]], Any]
"""It computes an output from a function that gives the coolant's properties by name, as numbers or as arrays."""
_SLOPES: dict[str, dict[str, Formula]] = {
    "p": {
        "T": lambda x: 1.0,
        "rho": lambda x: -x("rho") * x("beta"),
        "h": lambda x: x("cp"),
        "s": lambda x: x("cp") / x("T"),
    },
    "T": {"p": lambda x: 1.0, "h": lambda x: x("dh/dp|T"), "s": lambda x: x("ds/dp|T")},
}
"""Along an isobar and an isotherm. CoolProp takes cp for the slope of h, although that has a small term in p too."""


def _derivative(key: str, of: str, by: str, at: str) -> Formula:
    if (of, by) == ("rho", "p"):  # CoolProp gives zero whatever is held, although T then changes
        return lambda x: 0.0 * x("T")
    if not {of, by} <= (slopes := _SLOPES.get(at, {})).keys():
        raise Refusal(f"Incompressible fluids only support a limited subset of partial derivatives, and not {key}")
    return lambda x: slopes[of](x) / slopes[by](x)


def checked_pair(first: str, second: str) -> tuple[Key, Key]:
    if "|" in first + second:
        raise Refusal("Cannot set phase on Incompressible Fluid; always liquid phase")
    keys = PROPERTIES.get(first, Key("")), PROPERTIES.get(second, Key(""))
    if {key.name for key in keys} not in _PAIRS or any(key.power for key in keys):
        offered = "P with T, Hmass, Smass or Dmass, or T with Q = 0"
        raise Refusal(f"This pair of inputs [{first}, {second}] is not yet supported; INCOMP takes {offered}")
    return keys


class Incompressible:
    """`fraction` is in the coolant's own basis. It is checked only when a state needs it, as in CoolProp."""

    def __init__(self, code: str, fraction: float) -> None:
        self.info, self.fraction, self.name = checked_info(code), fraction, f"INCOMP::{code}"
        self._limits, self._s_offset = limits_in_coolprop(self.info), _ENTROPY_OFFSETS.get(code, 0.0)
        self.constants: dict[str, float] = KeyCache(self._constant)
        self.readers: dict[str, Reader] = KeyCache(self._reader)
        self._own_readers: dict[str, Reader] = KeyCache(self._own_reader)
        self.shortcuts: dict[int, Shortcut] = {}
        """Those that an `AbstractState` has needed so far, by input pair."""

    @once
    def _coolant(self) -> Coolant:
        info: Any = self.info
        if not info.basis:
            return _coolant(info.code, None)
        x, low, high = self.fraction, self._limits["fraction_min"], self._limits["fraction_max"]
        slack = _FRACTION_ROUNDING * x
        if not low - slack <= x <= high + slack:
            raise Refusal(f"Your composition {x:g} is not between {low:g} and {high:g}, the range of {self.name}.")
        if not info.fraction_min - slack <= x <= info.fraction_max + slack:
            raise lacking(f"{self.name} outside the fractions {info.fraction_min:g} to {info.fraction_max:g}")
        return _coolant(info.code, x)

    def _constant(self, key: str) -> float:
        name = _LIMITS.get(key)
        if name in self._limits:
            return self._limits[name]
        if name and not math.isnan(T_freeze := self._coolant.T_freeze):
            return T_freeze
        raise Refusal(f"{key} is not implemented for this backend, or not known for {self.name}", Status.OK)

    def _formula(self, key: str) -> Formula:
        try:
            name, power = output_key(key)
        except ValueError:
            name, power = "", 0
        if (variables := derivative_of(name)) and "molar" not in key.lower():
            return _derivative(key, *variables)
        if power or name not in _OUTPUTS:
            raise Refusal(f"{key} is not implemented for this backend: {self.name} has no such output", Status.OK)
        for needed in _CORRELATIONS if name == "Pr" else _CORRELATIONS.keys() & {name}:
            if coolant_rows()[self.info.code][needed] is None:
                kind = ValueError if self.info.code == "HFE" else Refusal  # CoolProp has a wrong fit for that one
                raise kind(f"{self.name} does not define a {_CORRELATIONS[needed]} in thermo_kernels")
        return lambda x: x(name)

    def _own_reader(self, name: str) -> Reader:
        """Make the function that reads one of the coolant's own properties from a solution."""
        if name in FROM_SOLUTION:
            return FROM_SOLUTION[name]
        coolant: Any = self._coolant
        read_out, request = read_out_function(), engine_of(coolant).linked(False).request(None, (name,))
        return lambda values: read_out(request, values)[0]

    def _reader(self, key: str) -> Reader:
        if is_constant(key):
            return lambda _: self.constants[key]
        formula, own = self._formula(key), self._own_readers
        if key not in PROPERTIES:
            return lambda values: formula(lambda name: own[name](values))
        return self._quality if key == "Q" else own[PROPERTIES[key].name]

    def _quality(self, values: Solution) -> float:
        if math.isnan(values[5]):
            raise Refusal(f"{self.name} has a Q only at its vapour pressure, where Q is an input", Status.OK)
        return values[5]

    def _at_density(self, p: float, rho: float) -> Solution | None:
        """Newton's method from the hot end, which finds the warmer state where water's density has a maximum."""
        coolant = self._coolant
        T = coolant.T_max
        for _ in range(_MOST_STEPS):
            here, beta = coolant.props(("rho", "beta"), T=T, p=coolant.p_max, errors="nan")
            step = (1 - rho / here) / beta
            if abs(step) < _LAST_STEP:
                return self.shortcut((Key("T"), Key("p")))(T + step, p)
            if not beta > 0 or T == (T := min(max(T + step, coolant.T_min), coolant.T_max)):
                break
        return None

    def shortcut(self, keys: tuple[Key, Key]) -> Shortcut:
        """Make the function that solves a state from two numbers, and gives None for one that is refused."""
        props: Any = self._coolant.props
        (x, _), (y, _), offset = *keys, self._s_offset

        def by_pT(p: Any, T: Any) -> Solution | None:
            values = props(SOLUTION, p=p, T=T, errors="nan")
            return values if type(T := values[0]) is float and T == T else None

        def by_hp(h: Any, p: Any) -> Solution | None:
            values = props(SOLUTION, p=p, h=h, errors="nan")
            return values if type(T := values[0]) is float and T == T else None

        def by_others(a: Any, b: Any) -> Solution | None:
            T, p, v, h, s, *rest = props(SOLUTION, errors="nan", **self._our_inputs(keys, a, b))
            return (T, p, v, h, s + offset, *rest) if type(T) is float and T == T else None

        if "rho" in (x, y):
            return self._at_density if x == "p" else lambda rho, p: self._at_density(p, rho)
        usual = {"pT": by_pT, "Tp": lambda T, p: by_pT(p, T), "hp": by_hp, "ph": lambda p, h: by_hp(h, p)}
        return by_others if offset else usual.get(x + y, by_others)

    def _our_inputs(self, keys: tuple[Key, Key], a: Any, b: Any) -> dict[str, Any]:
        inputs = {keys[0].name: a, keys[1].name: b}
        return inputs | {"s": inputs["s"] - self._s_offset} if self._s_offset and "s" in inputs else inputs

    def _is_lacking(self, inputs: dict[str, Any], status: Any) -> Any:
        """Tell which refused states CoolProp may have: it knows no limit of p, and some fits go further there."""
        p, is_wider = inputs.get("p", 1.0), self._limits["T_max"] > self.info.T_max
        return (p == 0) | (status == Status.P_TOO_HIGH) | ((status == Status.T_TOO_HIGH) & is_wider)

    def _key_words(self, inputs: dict[str, float], status: Status) -> str:
        T, low, high = inputs.get("T"), self._limits["T_min"], self._limits["T_max"]
        if inputs.get("Q", 0) != 0:
            return "Incompressible fluids can only handle saturated liquid, Q=0"
        if status == Status.SOLID and (T is None or T >= low):
            return f"Your temperature {f'{T:f} ' if T else ''}is below the freezing point of {self._coolant.T_freeze:f}"
        if status in (Status.SOLID, Status.T_TOO_LOW, Status.T_TOO_HIGH):
            if T is None:
                return f"Inputs in Brent [{low:f},{high:f}] do not bracket the root"
            return f"Your temperature {T:f} is not between {low:f} and {high:f}"
        return {
            Status.BELOW_VAPOR_PRESSURE: "Equations are valid for liquid phase only",
            Status.NO_SATURATION: "Saturation pressure is not available below TminPsat",
        }.get(status, "p is less than zero" if inputs.get("p", 0) < 0 else "An input is not a valid number")

    def solve(self, keys: tuple[Key, Key], a: Any, b: Any) -> Solution:
        """Return the state, or raise a ValueError that starts with CoolProp's words."""
        a, b = checked_numbers(a, b)
        if values := self.shortcut(keys)(a, b):
            return values
        coolant, inputs = self._coolant, self._our_inputs(keys, a, b)
        if "rho" in inputs:
            raise ValueError(f"no state of {self.name} was found at {inputs['p']:g} Pa and {inputs['rho']:g} kg/m3")
        status = coolant.props("status", errors="nan", **inputs)
        cause = functools.partial(coolant._why_refused, status, inputs, False)
        if self._is_lacking(inputs, status):
            raise ValueError(cause())
        raise BriefRefusal(self._key_words(inputs, status), status, cause)

    def one_state(self, output: str, first: str, second: str) -> Callable[[Any, Any], float]:
        """Make the function that computes one output of `PropsSI` from two numbers."""
        if is_constant(output):
            return lambda a, b: self.constants[output]
        keys = checked_pair(first, second)
        if (place := place_among_inputs(output, keys)) is not None:
            return lambda *values: float(values[place])
        read, shortcut = self.readers[output], self.shortcut(keys)
        return lambda a, b: read(shortcut(a, b) or self.solve(keys, a, b))

    def many_states(self, outputs: Sequence[str], first: str, a: Array, second: str, b: Array) -> Results:
        """Compute the outputs for one-dimensional inputs of the same length."""
        results = Results(np.full((len(outputs), a.size), np.inf), np.zeros((len(outputs), a.size), bool))
        for output, row, is_lacking in zip(outputs, *results, strict=True):
            try:
                row[:], is_lacking[:] = self._row(output, first, a, second, b)
            except ValueError as error:
                is_lacking[:] = not isinstance(error, Refusal)
        results.rows[np.isnan(results.rows)] = np.inf
        return results

    def _row(self, output: str, first: str, a: Array, second: str, b: Array) -> tuple[Any, Any]:
        """Return one output, which is NaN where a state is refused, and where the real CoolProp may have it."""
        if is_constant(output):
            return self.constants[output], False
        keys = checked_pair(first, second)
        if (place := place_among_inputs(output, keys)) is not None:
            return (a, b)[place], False
        formula, inputs = self._formula(output), self._our_inputs(keys, a, b)
        if is_by_density := "rho" in inputs:
            states = map(self._at_density, inputs["p"].tolist(), inputs["rho"].tolist())
            inputs = {"p": inputs["p"], "T": np.array([state[0] if state else np.nan for state in states])}
        read: Any = functools.partial(self._coolant.props, errors="nan", **inputs)
        row = formula(read) + self._s_offset * (PROPERTIES.get(output) == Key("s"))
        is_refused = np.isnan(row)
        return row, is_refused.any() and is_refused & (is_by_density | self._is_lacking(inputs, read("status")))


incompressible = cache_until_settings_change(Incompressible)


def incompressible_named(text: str) -> Incompressible:
    """Return the fluid for what follows 'INCOMP::' in a name."""
    return incompressible(*code_and_fraction(text))
