"""Reading a gas-only equation, and converting it from its source's form and units to a class of `_models` in SI."""

import math
from dataclasses import replace
from typing import NamedTuple

from ..._base.units import BTU_PER_LB, FT3_PER_LB, PSI
from ..._boundaries.gas_only.fitting import Critical, GasEquation
from ..._models.ideal_polynomial import IdealPolynomial
from ..._models.martin_hou import MartinHou
from ..._models.redlich_kwong import RedlichKwong
from .section import Section


class Units(NamedTuple):
    """The SI value of each of a file's units. Its unit of entropy and heat capacity is that of h over that of T."""

    T: float
    p: float
    v: float
    h: float

    @property
    def s(self) -> float:
        return self.h / self.T


UNITS = {
    "SI": Units(1.0, 1.0, 1.0, 1.0),
    "kPa-kJ": Units(1.0, 1000.0, 1.0, 1000.0),
    "inch-pound": Units(1 / 1.8, PSI, FT3_PER_LB, BTU_PER_LB),
}
_NEGLIGIBLE_TERM = 1e-19  # of the critical pressure


def _in_SI(values: list[float], scale: float, volume: float) -> tuple[float, ...]:
    """Convert the coefficients of x^2 to x^5, where x = 1/(v - b), and of the two exponential terms.

    `scale` is the SI value of a term's unit, and `volume` that of the unit of v.
    """
    return tuple(x * scale * (volume**n if n <= 5 else 1.0) for n, x in enumerate([*values, 0.0][:6], start=2))


def _with_rho_dense(equation: MartinHou, critical: Critical) -> MartinHou:
    """Set the density below which the exponential terms are negligible at any T from Tc/5 to 5 Tc."""
    coldest, hottest = critical.T / 5, critical.T * 5
    decay = coldest**-3 if equation.K is None else max(math.exp(-equation.K * coldest), math.exp(-equation.K * hottest))
    sizes = [abs(equation.A[n]) + abs(equation.B[n]) * hottest + abs(equation.C[n]) * decay for n in (4, 5)]
    negligible = _NEGLIGIBLE_TERM * critical.p
    exponents = [math.log(max(size / negligible, math.e)) / n for n, size in enumerate(sizes, start=1)]
    return replace(equation, rho_dense=equation.a / max(exponents)) if any(sizes) else replace(equation, a=0.0)


def _martin_hou(file: Section, units: Units, critical: Critical) -> GasEquation:
    """Read the equation of Martin and Hou (1955) in the source's own units."""
    eos = file.section("eos")
    R, b = eos.positive("R") * units.p * units.v / units.T, eos.number("b", 0.0) * units.v
    J = eos.positive("J") * units.h / (units.p * units.v) if "J" in eos else 1.0
    inverse_cube = eos.text("decay", "exponential", choices=("exponential", "inverse-cube")) == "inverse-cube"
    A, B, C = ([*eos.numbers(letter, size=4, pad=True), eos.number(f"{letter}6", 0.0)] for letter in "ABC")
    K = a = 0.0
    if "k" in eos and "K" in eos:
        raise eos.error("k", "and 'K' say the same thing (K = k / Tc); give one of them")
    if "k" in eos:
        K = eos.number("k") / critical.T
    elif "K" in eos or (any(C) and not inverse_cube):
        K = eos.number("K") / units.T
    if "alpha" in eos or A[-1] or B[-1] or C[-1]:
        a = -eos.number("alpha") / units.v
        if a <= 0 and (A[-1] or B[-1] or C[-1]):
            raise eos.error("alpha", "must be negative: the term is exp(alpha v)")
    equation = MartinHou(
        R,
        J,
        _ideal_gas(file, J * R, units, critical),
        b,
        A=_in_SI(A, units.p, units.v),
        B=_in_SI(B, units.p / units.T, units.v),
        C=_in_SI(C, units.p * (units.T**3 if inverse_cube else 1.0), units.v),
        K=None if inverse_cube else K,
        a=a,
    )
    return _with_rho_dense(equation, critical)


def _reduced_martin_hou(file: Section, units: Units, critical: Critical) -> GasEquation:
    """Read the Martin-Hou equation in reduced variables, t = T/Tc and vr = v/vc.

    Zc p/pc = t/(vr - b) plus six terms. Each is f + B (t - 1) + C (exp(-K t) - exp(-K)), times one of (vr - b)^-2 to
    (vr - b)^-5, exp(-a vr) and exp(-2 a vr).
    """
    eos = file.section("eos")
    scale, K = critical.p / eos.positive("Zc"), eos.number("K")
    R, thermal_R = scale * critical.v / critical.T, eos.positive("R") * units.s
    f, B, C = (eos.numbers(key, size=6) for key in ("f", "B", "C"))
    equation = MartinHou(
        R,
        thermal_R / R,
        _ideal_gas(file, thermal_R, units, critical),
        eos.number("b") * critical.v,
        A=_in_SI([f[i] - B[i] - C[i] * math.exp(-K) for i in range(6)], scale, critical.v),
        B=_in_SI(B, scale / critical.T, critical.v),
        C=_in_SI(C, scale, critical.v),
        K=K / critical.T,
        a=eos.positive("a") / critical.v,
    )
    return _with_rho_dense(equation, critical)


def _redlich_kwong(file: Section, units: Units, critical: Critical) -> GasEquation:
    eos = file.section("eos")
    R, a = eos.positive("R") * units.p * units.v / units.T, eos.positive("a") * units.p * units.v**2 * units.T**0.5
    return RedlichKwong(R, _ideal_gas(file, R, units, critical), a, eos.positive("b") * units.v)


_FORMS = {"martin-hou": _martin_hou, "reduced-martin-hou": _reduced_martin_hou, "redlich-kwong": _redlich_kwong}


def _ideal_gas(file: Section, R: float, units: Units, critical: Critical) -> IdealPolynomial:
    """Read the ideal gas's heat capacity as cv, and the source's constants X and Y of energy and entropy."""
    ideal = file.section("ideal_gas")
    if "cp_reduced" in ideal:  # cp/R in powers of T/Tc
        cv = [R * value / critical.T**n for n, value in enumerate(ideal.numbers("cp_reduced", size=4, pad=True))]
        cv[0] -= R
    else:
        key = "cp" if "cp" in ideal else "cv"
        cv = [value * units.s / units.T**n for n, value in enumerate(ideal.numbers(key, size=4, pad=True))]
        cv[0] -= R if key == "cp" else 0.0
    return IdealPolynomial(
        tuple(cv),
        cf=ideal.number("inverse_square", 0.0) * units.s * units.T**2,
        u0=ideal.number("X", 0.0) * units.h,
        # The source's logarithms take T and v in its own units.
        s0=ideal.number("Y", 0.0) * units.s - cv[0] * math.log(units.T) - R * math.log(units.v),
    )


def read_equation(file: Section, units: Units, critical: Critical) -> GasEquation:
    return _FORMS[file.section("eos").text("form", choices=_FORMS)](file, units, critical)
