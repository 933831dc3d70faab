"""What `PropsSI` and `AbstractState` compute with, and how CoolProp's outputs follow from a solved state."""

import collections
import functools
import math
import numbers
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.quantities import derivative_of
from ..._loading.reference_states import Shift
from .._enums import KEYS_OF, phases
from .._equation import EquationPoint, formula_of
from .._errors import Refusal, with_words
from .._keys import CONSTANTS, PROPERTIES, Key, input_keys, output_key
from .._real import has_warned, warn_once
from .._two_phase import WetIsobar, along_saturation

Solution = tuple[Any, ...]
"""One solved state. Its first items are T, p, v, h, s, Q by mass and the phase."""
Shortcut = Callable[[Any, Any], Solution | None]
"""It solves a state from two inputs. It returns None for an unusual state, which `Substance.solve` handles."""
Reader = Callable[[Solution], float]

FREE = phases.iphase_not_imposed
SIDES = dict.fromkeys((phases.iphase_gas, phases.iphase_supercritical_gas), Phase.GAS)
SIDES |= dict.fromkeys((phases.iphase_liquid, phases.iphase_supercritical_liquid), Phase.LIQUID)
"""The branch of the equation that an imposed phase means."""
STORED_CONSTANTS = {
    spelling: key
    for key in ("GWP20", "GWP100", "GWP500", "ODP", "FH", "HH", "PH", "p_reducing", "dipole_moment")
    for spelling in (key, key.upper())
}
"""The constants that CoolProp stores for some fluids, and that do not follow from an equation."""
_OF_COOLANTS = {spelling for key in ("T_freeze", "fraction_min", "fraction_max") for spelling in (key, key.upper())}
_OF_ONE_PHASE = {"a": "Speed of sound", "Gamma": "Speed of sound", "k": "Thermal conductivity"}
_OF_ONE_PHASE |= dict.fromkeys(("mu", "Pr"), "Viscosity")
"""What CoolProp refuses inside the dome, with the words of its error."""
FROM_SOLUTION: dict[str, Reader] = {
    "T": lambda x: x[0],
    "p": lambda x: x[1],
    "rho": lambda x: 1 / x[2],
    "h": lambda x: x[3],
    "s": lambda x: x[4],
    "u": lambda x: x[3] - x[1] * x[2],
    "g": lambda x: x[3] - x[0] * x[4],
    "f": lambda x: x[3] - x[1] * x[2] - x[0] * x[4],
    "Qmass": lambda x: wet(x, "Qmass requires a two-phase state")[5],
}
_ALONG_SATURATION = re.compile(r"d\(\w+\)/d\(\w+\)\|sigma")


def is_constant(key: str) -> bool:
    return key in CONSTANTS or key in STORED_CONSTANTS or key in _OF_COOLANTS


def wet(values: Solution, words: str = "This is only defined in the two-phase region") -> Solution:
    """Return the solution if it is two-phase or saturated, and otherwise raise an error that starts with `words`."""
    if math.isnan(values[5]):
        raise Refusal(f"{words}; this needs a two-phase or saturated state, so give Q as one of the inputs", Status.OK)
    return values


def checked_keys(first: str, second: str) -> tuple[Key, Key]:
    """Like `input_keys`, with CoolProp's words in the error."""
    try:
        return input_keys(first, second)
    except ValueError as error:
        raise with_words(error, "Input pair variable is invalid") from None


@functools.cache
def keys_of_pair(pair: int) -> tuple[Key, Key]:
    if pair not in KEYS_OF:
        raise (Refusal if pair == 0 else TypeError)(f"{pair!r} is not an input pair, such as PT_INPUTS")
    return checked_keys(*KEYS_OF[pair])


def checked_numbers(a: Any, b: Any) -> tuple[float, float]:
    if not all(type(x) is float or isinstance(x, numbers.Real) or getattr(x, "shape", None) == () for x in (a, b)):
        raise TypeError(f"the two inputs must be numbers, not {a!r} and {b!r}")
    return float(a), float(b)


def mean_shift(shifts: Sequence[Shift], masses: Sequence[float]) -> Shift:
    """The shift of a mixture's h and s, from those of its components and their masses in it."""
    if not shifts:
        return Shift()
    h, s = (sum(m * x for m, x in zip(masses, column, strict=True)) for column in zip(*shifts, strict=True))
    return Shift(h / sum(masses), s / sum(masses))


class KeyCache(dict[str, Any]):
    """A function's results by key. Unlike `functools.cache` it costs nothing to make, as each composition must."""

    def __init__(self, function: Callable[[str], Any]) -> None:
        self._function = function

    def __missing__(self, key: str) -> Any:
        return self.setdefault(key, self._function(key))


class Substance(ABC):
    """One composition on one reference state. It solves states by CoolProp's rules, and reads their properties."""

    name: str
    molar_mass: float
    is_mixture: bool
    """Whether its two phases differ in composition. A pseudo-pure fluid is no mixture."""
    has_glide_in_T = False
    """Whether a wet state's liquid and vapour have different temperatures, as those of a pseudo-pure fluid do."""

    def __init__(self) -> None:
        self.readers: dict[str, Reader] = KeyCache(self._reader)
        """The function that reads each of CoolProp's output keys from a solution."""
        self.constants: dict[str, float] = KeyCache(self._checked_constant)
        self.shortcuts: dict[int, dict[int, Shortcut]] = collections.defaultdict(dict)
        """The shortcuts that an `AbstractState` has needed so far, by imposed phase and input pair."""
        self._last_point: tuple[Any, Any] = None, None

    @abstractmethod
    def solve(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int) -> Solution:
        """Return the state that CoolProp gives for two inputs and an imposed phase, or raise a ValueError."""

    @abstractmethod
    def solve_near(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int, guesses: Any) -> Solution:
        """Return what `solve` does, unless the guesses point to another state that has the same inputs."""

    @abstractmethod
    def shortcut(self, keys: tuple[Key, Key], imposed: int) -> Shortcut | None:
        """Make a fast function for the usual states of this pair, or return None if the pair has none."""

    @abstractmethod
    def point_at(self, T: float, rho: float) -> EquationPoint:
        """Evaluate the equation of state."""

    @abstractmethod
    def saturated(self, values: Solution, Q: int) -> tuple["Substance", Solution]:
        """Return the liquid (Q = 0) or the vapour (Q = 1) of a wet state, as a substance and its state."""

    @abstractmethod
    def mole_fractions(self) -> dict[str, float]:
        """Return the composition, by the usual names."""

    @abstractmethod
    def fugacities(self, values: Solution) -> list[float]:
        """Return each component's fugacity in Pa."""

    @abstractmethod
    def envelope(self) -> list[Solution]:
        """Return states up the dew line and then down the bubble line."""

    @abstractmethod
    def wet_derivative(self, values: Solution, of: Key, by: Key, at: Key) -> float:
        """Return a derivative of the equilibrium state inside the dome, in mass-based units."""

    @abstractmethod
    def _constant(self, key: str) -> float: ...

    @abstractmethod
    def _molar_quality(self, values: Solution) -> float: ...

    @abstractmethod
    def _phase_index(self, values: Solution) -> float: ...

    @abstractmethod
    def _correlation(self, name: str) -> Reader:
        """Make the function that reads 'mu', 'k', 'Pr' or 'sigma', or gives NaN where it is not defined."""

    def uses_imposed_phase(self, keys: tuple[Key, Key], imposed: int) -> bool:
        """Tell whether an imposed phase counts for this pair. For any other, CoolProp finds the equilibrium."""
        if imposed in (FREE, phases.iphase_twophase):
            return False
        pairs = ({"T", "p"}, {"T", "rho"}, *(({"p", "h"}, {"p", "s"}) if self.is_mixture else ({"T", "s"},)))
        return {key.name for key in keys} in pairs

    def dry_quality(self, keys: tuple[Key, Key], imposed: int, values: Solution | None) -> float:
        """Return what CoolProp gives for Q outside the dome, which depends on the solver that its pair has used.

        With no `values`, it is NaN if it depends on the state too.
        """
        return -1.0

    def one_phase_at(self, T: float, rho: float, imposed: int) -> Solution:
        """Return the point of the equation, stable or not, as CoolProp does for T and rho with an imposed phase.

        The phase of an unstable point is UNKNOWN.
        """
        if not (0 < T < math.inf and 0 < rho < math.inf):
            raise Refusal(f"p is not a valid number: T and rho must be positive, not {T:g} and {rho:g}")
        point = self.point_at(T, rho)
        phase = SIDES.get(imposed, Phase.SUPERCRITICAL) if point.is_stable else Phase.UNKNOWN
        return T, point["p"], 1 / rho, point["h"], point["s"], math.nan, phase

    def point(self, values: Solution) -> EquationPoint:
        """Evaluate the equation at a state's T and mean density. Programs read several outputs, so the last is kept."""
        solution, point = self._last_point
        if solution is not values:
            point = self.point_at(values[0], 1 / values[2])
            self._last_point = values, point
        return point

    def wet_isobar(self, values: Solution) -> WetIsobar:
        phases_ = (self.saturated(values, Q) for Q in (0, 1))
        return WetIsobar(values[0], *(substance.point_at(x[0], 1 / x[2]) for substance, x in phases_))

    def saturation_slope(self, values: Solution) -> float:
        """Return dT/dp along the saturation line."""
        return self.wet_isobar(values).T_by_p

    def mean_of_phases(self, values: Solution, read: Reader) -> float:
        """Return the mean by mass of a property of a wet state's two phases, which must have the same composition."""
        liquid, vapor = (read(self.saturated(values, Q)[1]) for Q in (0, 1))
        return liquid + values[5] * (vapor - liquid)

    def _checked_constant(self, key: str) -> float:
        if key in _OF_COOLANTS:
            raise Refusal(f"{key} is not implemented for this backend; only an INCOMP fluid has it", Status.OK)
        if not is_constant(key):
            raise Refusal(f"{key!r} is not a constant, such as 'Tcrit'", Status.OK)
        if math.isnan(value := float(self._constant(key))):
            raise ValueError(f"{self.name} has no {key}, because no critical point was found for it")
        return value

    def _reader(self, key: str) -> Reader:
        if is_constant(key):
            return lambda _: self.constants[key]
        if formula := formula_of(key):
            function, power = formula
            return self._checked(key, lambda values: function(self.point(values)), power)
        try:
            name, power = output_key(key)
        except ValueError as error:
            raise with_words(error, f"Output string is invalid [{key}]") from None
        if name == "Q":
            return lambda values: self._molar_quality(values) if values[5] >= 0 else -1.0
        if name == "phase":
            return self._phase_index
        if name in FROM_SOLUTION:
            read, scale = FROM_SOLUTION[name], self.molar_mass**power
            if self.has_glide_in_T and name in ("g", "f"):
                return lambda values: scale * (self.mean_of_phases(values, read) if 0 < values[5] < 1 else read(values))
            return (lambda values: scale * read(values)) if power else read
        if name == "gamma_s":  # inside the dome, CoolProp divides by the state's pressure and not by the equation's
            return self._checked(key, lambda x: self.point(x).first("p", "rho", "s") / (x[1] * x[2]), 0)
        if _ALONG_SATURATION.fullmatch(key) and (names := derivative_of(name)):
            return self._checked(key, lambda values: self._along_saturation(values, *names[:2]), power)
        if variables := derivative_of(name):  # at constant Q
            return self._checked(key, lambda values: self.wet_derivative(wet(values), *map(Key, variables)), power)
        return self._checked(key, self._correlation(name), power)

    def _along_saturation(self, values: Solution, of: str, by: str) -> float:
        if self.is_mixture and 0 < values[5] < 1:  # CoolProp has none
            return self.wet_derivative(values, Key(of), Key(by), Key("Q"))
        T_by_p, point = self.saturation_slope(wet(values)), self.point(values)
        return along_saturation(point, of, T_by_p) / along_saturation(point, by, T_by_p)

    def _checked(self, key: str, read: Reader, power: int) -> Reader:
        """Make a reader that scales by the molar mass, and raises an error where the property has no value."""
        name = PROPERTIES.get(key, Key("")).name
        scale, words = self.molar_mass**power, _OF_ONE_PHASE.get(name)

        def checked(values: Solution) -> float:
            if words and 0 < values[5] < 1:
                raise Refusal(f"{words} is not defined for two-phase states: {self._place(values)}", Status.OK)
            if name == "sigma":
                wet(values, "surface tension is only defined within the two-phase region")
            try:
                if (value := read(values)) == value:
                    return scale * value
            except ArithmeticError:
                pass
            raise StateError(f"{key} is not defined for {self._place(values)}", Status.OK)

        return checked

    def _place(self, values: Solution) -> str:
        where = f"Q = {values[5]:.6g}" if values[5] >= 0 else "outside the dome"
        return f"{self.name} at T = {values[0]:.8g} K and p = {values[1]:.8g} Pa ({where})"

    def _warn_of_extrapolation(self, T_min: float, T_max: float, p_max: float) -> None:
        if has_warned(self.name):  # this saves the time to write the message
            return
        span = f"{T_min:g} to {T_max:g} K and up to {p_max:g} Pa"
        warn_once(self.name, f"{self.name} is extrapolated beyond the range of its equation, {span}")
