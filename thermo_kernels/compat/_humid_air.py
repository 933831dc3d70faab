"""CoolProp's `HAPropsSI` and its relatives, on this library's humid air."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import humid_air
from .._api.humid_air.calls import why_refused
from .._base.codes import Status
from .._base.errors import StateError
from .._humid_air import constants as limits
from .._runtime.linked_humid_air import INPUTS, given_of
from ._errors import Refusal
from ._names import single
from ._props_si import NUMBERS
from ._real import lacking, pass_on, warn_once


class AirKey(NamedTuple):
    name: str
    """The property of `humid_air`."""
    is_per_humid_air: bool = False
    """Whether it is per kilogram of humid air, where ours is per kilogram of dry air."""


_PER_DRY_AIR = {"h": "H Hda Enthalpy", "u": "U Uda InternalEnergy", "s": "S Sda Entropy", "v": "V Vda"}
_PER_DRY_AIR |= {"cp": "C cp", "cv": "CV"}
_PER_HUMID_AIR = {"h": "Hha", "u": "Uha", "s": "Sha", "v": "Vha", "cp": "Cha cp_ha", "cv": "CVha cv_ha"}
_OTHERS = {"T": "T Tdb T_db", "p": "P", "T_wb": "B Twb T_wb WetBulb", "T_dew": "D Tdp T_dp DewPoint"}
_OTHERS |= {"W": "W Omega HumRat", "RH": "R RH RelHum", "x_w": "Y psi_w", "p_w": "P_w", "Z": "Z"}
_OTHERS |= {"mu": "M mu Visc", "k": "K k Conductivity", "a": "speed_of_sound", "gamma_s": "isentropic_exponent"}
_KEYS = {
    key: AirKey(name, table is _PER_HUMID_AIR)
    for table in (_PER_DRY_AIR, _PER_HUMID_AIR, _OTHERS)
    for name, keys in table.items()
    for key in keys.split()
}
_RANGES = {"T": (12, limits.T_MIN, limits.T_MAX), "W": (3, 0.0, limits.W_MAX), "RH": (7, 0.0, 1.0)}
"""CoolProp's number for an input, which its errors give, and the range that it checks."""
_WATER = ("W", "x_w", "p_w", "T_dew")
_M_AIR, _M_WATER = 0.02896546, 0.018015268  # kg/mol, as CoolProp's mixing rule has them
_COLDEST_SURE_DEW_POINT = 200.0  # K; CoolProp's search stops early, and below this misses by more than 1e-6 of T
_TWO_WET_BULBS = 3.0  # K above the triple point; no air with a warmer wet bulb has one over ice too
_WARMEST_ICE = math.nextafter(limits.T_TRIPLE, 0)
_AT_AN_END = 1e-9  # of the span between a search's ends; a root so little beyond one is taken to lie on it
_FOUND = 1e-13  # of that span too
_MOST_STEPS = 100

_props: Any = functools.partial(humid_air.props, errors="nan")


def _key(text: str) -> AirKey:
    if not isinstance(text, str):
        raise TypeError(f"a key must be text such as 'T', not {text!r}")
    if text not in _KEYS:
        raise Refusal(f"Sorry, your input [{text}] was not understood to Name2Type. These are: {', '.join(_KEYS)}")
    return _KEYS[text]


@functools.cache
def _pure_fluids() -> tuple[Any, Any]:
    return single("Air").props, single("Water").props


def _transport(name: str, T: Any, p: Any, x: Any) -> Any:
    """Wilke's rule as CoolProp has it. Unlike `humid_air`, it takes the water as saturated steam at the total p."""
    of_air, of_water = _pure_fluids()
    air, water = of_air(("mu", name), T=T, p=p, errors="nan"), of_water(("mu", name), p=p, Q=1.0, errors="nan")
    mass_ratio, viscosity_ratio = _M_AIR / _M_WATER, air[0] / water[0]
    phi_air = (1 + viscosity_ratio**0.5 * mass_ratio**-0.25) ** 2 / (8 * (1 + mass_ratio)) ** 0.5
    phi_water = phi_air * mass_ratio / viscosity_ratio
    return (1 - x) * air[1] / (1 - x + x * phi_air) + x * water[1] / (x + (1 - x) * phi_water)


def _any(condition: Any) -> bool:
    return condition if type(condition) is bool else bool(condition.any())


def _tell_of_differences(name: str, value: Any, inputs: dict[str, Any]) -> None:
    """Warn once where CoolProp's wet bulb or dew point may be another number."""
    if name == "T_dew" and _any(value < _COLDEST_SURE_DEW_POINT):
        warn_once(name, "thermo_kernels gives the exact dew point. Below 200 K, CoolProp's is off, by up to 20 K")
    if name == "T_wb" and _any((value >= limits.T_TRIPLE) & (value < limits.T_TRIPLE + _TWO_WET_BULBS)):
        T, W = _props(("T", "W"), **inputs)
        if _any((value >= limits.T_TRIPLE) & (W < _props("W", T=T, p=inputs["p"], T_wb=_WARMEST_ICE))):
            warn_once(
                name,
                "this air has two wet bulbs, over water and over ice. thermo_kernels gives the first, and CoolProp "
                "either, so they may differ by about 1 K",
            )


def _output(key: AirKey, inputs: dict[str, Any]) -> Any:
    """Compute an output from inputs that `humid_air` takes, numbers or arrays. It is NaN where the air is refused."""
    name = key.name
    if key.is_per_humid_air:
        value, W = _props((name, "W"), **inputs)
        return value / (1 + W)
    if name in ("mu", "k"):
        return _transport(name, *_props(("T", "p", "x_w"), **inputs))
    value = _props(name, **inputs)
    if name in ("T_wb", "T_dew"):
        _tell_of_differences(name, value, inputs)
    return value


def _line_of(held: dict[str, float]) -> tuple[str, float, float]:
    """Name the input that is still free beside p and one more, and give the values between which there is air."""
    if "T" in held:
        saturated = _props("W", RH=1.0, **held)
        return "W", 0.0, saturated if saturated == saturated else limits.W_MAX
    coldest = limits.T_MIN_OF_DENSE_AIR if held["p"] > limits.P_OF_DENSE_AIR else limits.T_MIN
    if "RH" in held:
        wettest = _props("T", W=limits.W_MAX, **held)
        return "T", coldest, wettest if wettest == wettest else limits.T_MAX
    dew_point = _props("T", RH=1.0, **held)
    return "T", dew_point if dew_point == dew_point else coldest, limits.T_MAX


def _searched(sought: AirKey, target: float, held: dict[str, float]) -> dict[str, float]:
    """Replace an input that `humid_air` does not take by T or W, with the Illinois method. It is NaN if none fits."""
    free, a, b = _line_of(held)
    miss_a, miss_b = (_output(sought, held | {free: x}) - target for x in (a, b))
    span = abs(miss_b - miss_a)
    if not miss_a * miss_b < 0:
        nearest, miss = (a, miss_a) if abs(miss_a) < abs(miss_b) else (b, miss_b)
        return held | {free: nearest if abs(miss) < _AT_AN_END * span else math.nan}
    for _ in range(_MOST_STEPS):
        x = b - miss_b * (b - a) / (miss_b - miss_a)
        miss = _output(sought, held | {free: x}) - target
        if abs(miss) <= _FOUND * min(span, abs(target)) or abs(x - b) <= _FOUND * abs(x):
            return held | {free: x}
        a, miss_a = (b, miss_b) if miss * miss_b < 0 else (a, miss_a / 2)
        b, miss_b = x, miss
    return held | {free: math.nan}


def _outside(role: str, number: int, value: float, low: float, high: float) -> Refusal:
    """CoolProp's words, from which TESPy reads the value."""
    limit = f"is outside the range of validity: ({low:g}) to ({high:g})"
    return Refusal(f"The {role} for key ({number}) with value ({value:g}) {limit}")


def _error(output: AirKey, inputs: dict[str, float]) -> ValueError:
    """Explain why there is no value. It is a `Refusal` if CoolProp has none either."""
    if not limits.P_MIN <= inputs["p"] <= limits.P_MAX:
        return Refusal(f"Pressure out of range: humid air goes from {limits.P_MIN:g} to {limits.P_MAX:g} Pa")
    for name in inputs.keys() & _RANGES.keys():
        number, low, high = _RANGES[name]
        if not low <= inputs[name] <= high:
            return _outside("input", number, inputs[name], low, high)
    if not (status := _props("status", **inputs)):
        return lacking(f"{output.name} of humid air that is so dry, so cold or so thin")
    if status == Status.SUPERSATURATED and output.name == "RH" and inputs.keys() == {"T", "p", "W"}:
        x = inputs["W"] / (limits.MASS_RATIO + inputs["W"])
        return _outside("output", 7, x / _props("x_w", T=inputs["T"], p=inputs["p"], RH=1.0), 0.0, 1.0)
    if status == Status.COMPOSITION_OUT_OF_RANGE and "T" in inputs and "T_wb" not in inputs:
        words = "The water mole fraction value is outside the range of validity"
        return Refusal(f"{words}. {why_refused(status, inputs)}", status)
    return StateError(why_refused(status, inputs), status)


def _check_inputs(keys: list[AirKey]) -> None:
    names = {key.name for key in keys}
    if "p" not in names:
        raise Refusal("Pressure must be one of the inputs to HAPropsSI")
    if not names & {"T", "RH", *_WATER}:
        raise Refusal(
            "Sorry, but currently at least one of the variables as an input to HAPropsSI() must be T, R, W or D"
        )
    if names == {"p", "W", "T_dew"}:
        raise Refusal("Sorry, but cannot provide two inputs that are both water-content")
    try:
        given_of("h" if key.name == "u" else key.name for key in keys)
    except TypeError:
        raise lacking(f"humid air that is given by {', '.join(key.name for key in keys)}") from None


class _Call:
    """One output from three inputs. It is cached, so keys are parsed only once."""

    def __init__(self, output: str, *inputs: str) -> None:
        self._output, *keys = map(_key, (output, *inputs))
        self._names = [key.name for key in keys]
        self._echoed = keys.index(self._output) if self._output in keys else None
        self._sought = next((key for key in keys if key.is_per_humid_air or key.name not in INPUTS), None)
        if self._echoed is None:  # CoolProp hands an input back unseen
            _check_inputs(keys)

    def one_state(self, a: float, b: float, c: float) -> float:
        if self._echoed is not None:
            return float((a, b, c)[self._echoed])
        (first, second, third), sought = self._names, self._sought
        inputs = {first: a, second: b, third: c}
        if sought:
            inputs = _searched(sought, inputs.pop(sought.name), inputs)
        if (value := _output(self._output, inputs)) == value:
            return value
        if sought and any(map(math.isnan, inputs.values())):
            raise ValueError(
                f"no unsaturated humid air was found with {first}, {second}, {third} = {a:g}, {b:g}, {c:g}"
            )
        raise _error(self._output, inputs)

    def many_states(self, *arrays: Any) -> Any:
        """The result is NaN where `one_state` must answer."""
        if self._echoed is not None or self._sought:
            return np.full(arrays[0].shape, np.nan)
        return _output(self._output, dict(zip(self._names, arrays, strict=True)))


_call: Callable[..., _Call] = functools.lru_cache(maxsize=1024)(_Call)


def _many_states(output: str, keys: tuple[str, str, str], values: tuple[Any, Any, Any]) -> Any:
    arrays = [np.asarray(x, float) for x in values]
    if (dimensions := max(x.ndim for x in arrays)) > 1:
        raise Refusal("vectorized PropsSI/HAPropsSI input is not one-dimensional")
    if len({x.size for x in arrays} - {1}) > 1:
        raise TypeError(f"a vectorized input has an incompatible length: they are {[x.size for x in arrays]}")
    arrays = list(np.broadcast_arrays(*map(np.atleast_1d, arrays)))
    results = _call(output, *keys).many_states(*arrays)
    for i in np.flatnonzero(np.isnan(results)):
        results[i] = HAPropsSI(output, *(x for key, row in zip(keys, arrays, strict=True) for x in (key, row[i])))
    if not dimensions:
        return float(results[0])
    return results if any(isinstance(x, np.ndarray) for x in values) else results.tolist()


def HAPropsSI(*arguments: Any, **keywords: Any) -> Any:
    """A property of humid air in SI units, from 'P' and two more inputs, as in CoolProp.

    The values may be one-dimensional. One bad element raises a ValueError for all.

    >>> round(HAPropsSI("W", "T", 298.15, "P", 101325, "R", 0.5), 5)
    0.00993
    """
    if len(arguments) != 7 or keywords:
        raise TypeError("HAPropsSI takes (output, name1, value1, name2, value2, name3, value3), with no keywords")
    output, first, a, second, b, third, c = arguments
    try:
        if type(a) in NUMBERS and type(b) in NUMBERS and type(c) in NUMBERS:
            return _call(output, first, second, third).one_state(a, b, c)
        return _many_states(output, (first, second, third), (a, b, c))
    except ValueError as error:
        return pass_on(error, lambda real: real.HAPropsSI(*arguments))


def HAProps(*arguments: Any, **keywords: Any) -> Any:
    """CoolProp 8 keeps this name only to say that it is gone."""
    raise NotImplementedError("HAProps was removed in CoolProp v8; use HAPropsSI with SI units instead.")


def cair_sat(*arguments: Any, **keywords: Any) -> float:
    """The slope of saturated air's enthalpy at 1 atm, in kJ/(kg K), by CoolProp's fit for T from 250 to 300 K.

    >>> round(cair_sat(300.0), 3)
    4.553
    """
    if len(arguments) != 1 or keywords:
        raise TypeError("cair_sat takes one temperature in K, with no keyword")
    (T,) = arguments
    return 2146.27073 + T * (-32.8917768 + T * (0.189471075 + T * (-4.86290986e-4 + T * 4.69540143e-7)))
