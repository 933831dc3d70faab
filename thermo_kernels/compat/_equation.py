"""What follows from the equation of state at one temperature and density: derivatives, residual parts and the like.

CoolProp computes all of these at a state's T and mean density, even inside the dome, where they describe an unstable
single phase and not the wet state.
"""

import ctypes
import functools
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from .._models.property_slopes import RESULTS, THIRD_ORDER
from .._simd.emission import compile_formula
from ._keys import PROPERTIES, with_capitals

_PLACES = [(name, order) for name, orders in RESULTS.items() for order in orders]
_START = {name: _PLACES.index((name, (0, 0))) for name in RESULTS}
"""Where each quantity's value is among the results. Its derivatives follow it: by D, H, DD, DH and HH."""
_PLACE_OF = {place: i for i, place in enumerate(_PLACES)}
RESULT_COUNT = len(_PLACES)
_P = _START["p"]
_SIGNATURE = ctypes.PYFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
_FALLING_FACTORIALS = {0: {0: 1}, 1: {1: 1}, 2: {2: 1, 1: -1}, 3: {3: 1, 2: -3, 1: 2}}
"""x^n d^n/dx^n as a sum of powers of x d/dx: the weight of each power."""
_LEAST_REMAINDER = 1e-6  # of the terms of a difference; a smaller one has lost too many digits
_THINNEST, _DENSEST = 1e-8, 1e-3  # the reduced densities from which a derivative may be extrapolated to thinner gas
_CONVERGED = 1e-12  # relative; a Newton step that is shorter ends the search
_MOST_STEPS = 60
_LONGEST_STEP = 0.2  # in the logarithms of T and rho


def compiled(function: Any, model: Any, results: int, is_custom: bool, fractions: int = 0) -> Callable[..., Any]:
    """Compile a formula of `_models` for floats. The function that comes back returns an array of its results."""
    code = compile_formula(functools.partial(function, model), "whole", False, is_custom, fractions=fractions)
    call, Results, Arguments = _SIGNATURE(code.address), ctypes.c_double * results, ctypes.c_double * (4 + fractions)

    def formula(*arguments: float, _keep_loaded: Any = code) -> Any:
        call(Arguments(*arguments), table := Results(), None)
        return table

    return formula


class EquationPoint:
    """The results of `_models.property_slopes` at one T and rho, in mass-based SI. `R` is in J/(kg K)."""

    __slots__ = ("R", "T", "_formula", "_table", "rho")

    def __init__(self, formula: Callable[[float, float], Sequence[float]], R: float, T: float, rho: float) -> None:
        self._formula, self._table, self.R, self.T, self.rho = formula, formula(T, rho), R, T, rho

    def __getitem__(self, name: str) -> float:
        return self._table[_START[name]]

    def moved_to(self, T: float, rho: float) -> "EquationPoint":
        return EquationPoint(self._formula, self.R, T, rho)

    def slopes(self, name: str) -> Sequence[float]:
        """The derivatives of a quantity by ln rho and by ln tau."""
        start = _START[name]
        return self._table[start + 1 : start + 3]

    def first(self, of: str, by: str, at: str) -> float:
        """The derivative of one quantity by a second, at a constant third. It is a quotient of two Jacobians."""
        table, x, y, z = self._table, _START[of], _START[by], _START[at]
        z_D, z_H = table[z + 1], table[z + 2]
        return (table[x + 1] * z_H - table[x + 2] * z_D) / (table[y + 1] * z_H - table[y + 2] * z_D)

    def _jacobian(self, first: str, second: str) -> tuple[float, float, float]:
        """The Jacobian of two quantities, and its own two derivatives."""
        x, y = _START[first], _START[second]
        x_D, x_H, x_DD, x_DH, x_HH = self._table[x + 1 : x + 6]
        y_D, y_H, y_DD, y_DH, y_HH = self._table[y + 1 : y + 6]
        by_D = x_DD * y_H + x_D * y_DH - x_DH * y_D - x_H * y_DD
        by_H = x_DH * y_H + x_D * y_HH - x_HH * y_D - x_H * y_DH
        return x_D * y_H - x_H * y_D, by_D, by_H

    def second(self, of: str, by: str, at: str, then_by: str, then_at: str) -> float:
        """The derivative of `first(of, by, at)` by `then_by`, at constant `then_at`."""
        (top, top_D, top_H), (bottom, bottom_D, bottom_H) = self._jacobian(of, at), self._jacobian(by, at)
        slope_D, slope_H = top_D * bottom - top * bottom_D, top_H * bottom - top * bottom_H
        (y_D, y_H), (z_D, z_H) = self.slopes(then_by), self.slopes(then_at)
        return (slope_D * z_H - slope_H * z_D) / (bottom * bottom * (y_D * z_H - y_H * z_D))

    def residual(self, i: int, j: int) -> float:
        """D^i H^j of the residual Helmholtz energy over R T."""
        return self._table[_PLACE_OF["residual", (i, j)]]

    def ideal(self, i: int, j: int) -> float:
        return self._table[_PLACE_OF["ideal", (i, j)]]

    def alpha(self, part: str, by_delta: int, by_tau: int) -> float:
        """A plain derivative of the 'ideal' or the 'residual' Helmholtz energy over R T."""
        if part == "residual" and by_delta > 1 and self._loses_digits(by_delta, by_tau):
            return self._in_thin_gas(self["delta"], by_delta, by_tau)
        return self._scaled_derivative(part, by_delta, by_tau) / (self["delta"] ** by_delta * self["tau"] ** by_tau)

    def _scaled_derivative(self, part: str, by_delta: int, by_tau: int) -> float:
        """The plain derivative, times those powers of delta and tau."""
        weights = _FALLING_FACTORIALS[by_delta].items(), _FALLING_FACTORIALS[by_tau].items()
        return sum(m * n * self._table[_PLACE_OF[part, (i, j)]] for i, m in weights[0] for j, n in weights[1])

    def _loses_digits(self, by_delta: int, by_tau: int) -> bool:
        """In a thin gas, the residual energy's higher derivatives by the density are small differences."""
        if self["delta"] > _DENSEST:
            return False
        remainder = self._scaled_derivative("residual", by_delta, by_tau)
        return abs(remainder) < _LEAST_REMAINDER * abs(self.residual(1, by_tau))

    def _in_thin_gas(self, delta: float, by_delta: int, by_tau: int) -> float:
        """A derivative of the residual energy, from a cubic through the lowest densities that keep its digits."""
        rho_reducing, step = self.rho / self["delta"], max(delta, _THINNEST)
        while self.moved_to(self.T, step * rho_reducing)._loses_digits(by_delta, by_tau):
            step *= 4
        total, nodes = 0.0, (1, 2, 3, 4)
        for n in nodes:
            point = self.moved_to(self.T, n * step * rho_reducing)
            value = point._scaled_derivative("residual", by_delta, by_tau) / point["delta"] ** by_delta
            total += value * math.prod((delta / step - m) / (n - m) for m in nodes if m != n)
        return total / self["tau"] ** by_tau

    def virial(self, order: int, by_T: bool) -> float:
        """The second (order 1) or the third (order 2) virial coefficient by mass, or its derivative by T."""
        value = self._in_thin_gas(0.0, order, int(by_T)) * (self["delta"] / self.rho) ** order
        return -value * self["tau"] / self.T if by_T else value

    @property
    def fugacity(self) -> float:
        """Of a pure fluid, in Pa."""
        return self.rho * self.R * self.T * math.exp(self.residual(0, 0) + self.residual(1, 0))

    @property
    def is_stable(self) -> bool:
        return self._table[_P + 1] > 0 and self["cv"] > 0

    def solve(self, targets: dict[str, float]) -> "EquationPoint | None":
        """Go from here to the point that has two given properties, by Newton's method.

        Return None if it meets an unstable point.
        """
        point, (first, second) = self, targets
        for _ in range(_MOST_STEPS):
            if not point.is_stable:
                return None
            (x_D, x_H), (y_D, y_H) = point.slopes(first), point.slopes(second)
            x, y, determinant = targets[first] - point[first], targets[second] - point[second], x_D * y_H - x_H * y_D
            D, H = (x * y_H - y * x_H) / determinant, (y * x_D - x * y_D) / determinant
            if (length := max(abs(D), abs(H))) < _CONVERGED:
                return point
            damping = min(1.0, _LONGEST_STEP / length)
            point = point.moved_to(point.T * (1 - H * damping), point.rho * (1 + D * damping))
        return None


def _phase_identification(point: EquationPoint) -> float:
    """The parameter of Venkatarathnam and Oellrich (2011), which is above 1 in a liquid."""
    p_D, p_H, p_DD, p_DH = point._table[_P + 1 : _P + 5]
    return 1 - p_DH / p_H + p_DD / p_D


def _fundamental_derivative(point: EquationPoint) -> float:
    return 1 + point.rho * point.second("p", "rho", "s", "rho", "s") / (2 * point.first("p", "rho", "s"))


Formula = Callable[[EquationPoint], float]

OUR_PROPERTIES: dict[str, Formula] = {
    **{name: lambda x, name=name: x[name] for name in ("cp", "cv", "a", "tau", "delta")},  # type: ignore[misc]
    "Z": lambda x: 1 + x.residual(1, 0),
    "beta": lambda x: -x.first("rho", "T", "p") / x.rho,
    "kappa": lambda x: x.first("rho", "p", "T") / x.rho,
    "cp0": lambda x: x.R * (1 + x.ideal(0, 1) - x.ideal(0, 2)),
    "Gamma": _fundamental_derivative,
}
"""Those that a `Fluid` has too, by its names."""

_IDEAL_GAS: dict[str, Formula] = {
    "H": lambda x: x.R * x.T * (1 + x.ideal(0, 1)),
    "S": lambda x: x.R * (x.ideal(0, 1) - x.ideal(0, 0)),
    "U": lambda x: x.R * x.T * x.ideal(0, 1),
}


def _alpha_method(part: str, i: int, j: int) -> str:
    """CoolProp's name for a derivative of the energy, such as 'd3alphar_dDelta2_dTau'."""
    by = "".join(f"_d{name}{n if n > 1 else ''}" for name, n in (("Delta", i), ("Tau", j)) if n)
    return ("", "d", "d2", "d3")[i + j] + ("alpha0" if part == "ideal" else "alphar") + by


def _alpha(part: str, i: int, j: int) -> tuple[Formula, int]:
    return lambda x: x.alpha(part, i, j), 0


ALPHA_METHODS = {_alpha_method(part, *n): _alpha(part, *n) for part in ("ideal", "residual") for n in THIRD_ORDER}
FURTHER_KEYS: dict[str, tuple[Formula, int]] = with_capitals(
    {
        "PIP": (_phase_identification, 0),
        "Bvirial": (lambda x: x.virial(1, False), 1),
        "Cvirial": (lambda x: x.virial(2, False), 2),
        "dBvirial_dT": (lambda x: x.virial(1, True), 1),
        "dCvirial_dT": (lambda x: x.virial(2, True), 2),
        "Hmolar_residual": (lambda x: x.R * x.T * (x.residual(0, 1) + x.residual(1, 0)), 1),
        "Smolar_residual": (lambda x: x.R * (x.residual(0, 1) - x.residual(0, 0)), 1),
        "Gmolar_residual": (lambda x: x.R * x.T * (x.residual(0, 0) + x.residual(1, 0)), 1),
        **{f"{name}mass_idealgas": (formula, 0) for name, formula in _IDEAL_GAS.items()},
        **{f"{name}molar_idealgas": (formula, 1) for name, formula in _IDEAL_GAS.items()},
        "alphar": _alpha("residual", 0, 0),
        "dalphar_dtau_constdelta": _alpha("residual", 0, 1),
        "dalphar_ddelta_consttau": _alpha("residual", 1, 0),
        "alpha0": _alpha("ideal", 0, 0),
        "dalpha0_dtau_constdelta": _alpha("ideal", 0, 1),
        "dalpha0_ddelta_consttau": _alpha("ideal", 1, 0),
        "d2alpha0_ddelta2_consttau": _alpha("ideal", 2, 0),
        "d3alpha0_ddelta3_consttau": _alpha("ideal", 3, 0),
    }
)
"""CoolProp's keys that a `Fluid` lacks, each with the power of the molar mass that turns its formula into that key."""

_FIRST = re.compile(r"d\((\w+)\)/d\((\w+)\)\|(\w+)")
_SECOND = re.compile(rf"d\({_FIRST.pattern}\)/d\((\w+)\)\|(\w+)")


@functools.lru_cache(maxsize=1024)
def formula_of(key: str) -> tuple[Formula, int] | None:
    """Return the formula for an output key or the name of an energy's derivative, and its power of the molar mass."""
    if found := FURTHER_KEYS.get(key) or ALPHA_METHODS.get(key):
        return found
    if key in PROPERTIES:
        name, power = PROPERTIES[key]
        return (OUR_PROPERTIES[name], power) if name in OUR_PROPERTIES else None
    match = _FIRST.fullmatch(key) or _SECOND.fullmatch(key)
    if not match or not all(word in PROPERTIES for word in match.groups()):
        return None
    names, powers = zip(*(PROPERTIES[word] for word in match.groups()), strict=True)
    if not all(len(RESULTS.get(name, ())) > len(names) - 1 for name in names):  # it lacks slopes of that order
        return None
    if len(names) == 3:
        return lambda x: x.first(*names), powers[0] - powers[1]
    return lambda x: x.second(*names), powers[0] - powers[1] - powers[3]
