"""The constants of a gas-only equation, from its source's form and units to a family's SI record."""

import math
from typing import Any, NamedTuple

from .._base.units import BTU_PER_LB, FT3_PER_LB, PSI
from .._models import martin_hou, redlich_kwong
from .model import new_record
from .section import Section


class Units(NamedTuple):
    """The SI value of a file's units. Entropy and heat capacity are in its h over its T."""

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


class Critical(NamedTuple):
    T: float
    p: float
    v: float


def _set_terms(c: Any, letter: str, values: list[float], scale: float, volume: float) -> None:
    """Coefficients of x^2..x^5 and of the two exponentials, where x is in units of 1/`volume`."""
    for n, value in enumerate(values, start=2):
        c[f"{letter}{n}"] = value * scale * (volume**n if n <= 5 else 1.0)


def _set_rho_dense(c: Any, critical: Critical) -> None:
    # The exponential terms stay below 1e-18 of the ideal gas's pressure at lower densities, at any T from Tc/5 to 5 Tc.
    g = (
        (critical.T / 5) ** -3
        if c.inverse_cube
        else max(math.exp(-c.K * critical.T / 5), math.exp(-c.K * critical.T * 5))
    )
    sizes = [abs(c[f"A{n}"]) + abs(c[f"B{n}"]) * 5 * critical.T + abs(c[f"C{n}"]) * g for n in (6, 7)]
    reach = [math.log(max(size / (1e-19 * critical.p), math.e)) / n for n, size in enumerate(sizes, start=1)]
    c.rho_dense = c.a / max(reach) if any(sizes) else math.inf


def _martin_hou(eos: Section, units: Units, critical: Critical) -> Any:
    c = new_record(martin_hou.CONSTANTS)
    c.R = eos.positive("R") * units.p * units.v / units.T
    c.b = eos.number("b", 0.0) * units.v
    c.J = eos.positive("J") * units.h / (units.p * units.v) if "J" in eos else 1.0
    c.inverse_cube = eos.text("decay", "exponential", choices=("exponential", "inverse-cube")) == "inverse-cube"
    A, B, C = ([*eos.numbers(letter, size=4, pad=True), eos.number(f"{letter}6", 0.0)] for letter in "ABC")
    if "k" in eos and "K" in eos:
        raise eos.error("k", "and 'K' say the same thing (K = k / Tc); give one of them")
    if "k" in eos:
        c.K = eos.number("k") / critical.T
    elif "K" in eos or (any(C) and not c.inverse_cube):
        c.K = eos.number("K") / units.T
    if "alpha" in eos or A[-1] or B[-1] or C[-1]:
        c.a = -eos.number("alpha") / units.v
        if c.a <= 0 and (A[-1] or B[-1] or C[-1]):
            raise eos.error("alpha", "must be negative: the term is exp(alpha v)")
    _set_terms(c, "A", A, units.p, units.v)
    _set_terms(c, "B", B, units.p / units.T, units.v)
    _set_terms(c, "C", C, units.p * (units.T**3 if c.inverse_cube else 1.0), units.v)
    _set_rho_dense(c, critical)
    return c


def _reduced_martin_hou(eos: Section, units: Units, critical: Critical) -> Any:
    """Zc p/pc = t/x + sum of (f + B (t - 1) + C (exp(-K t) - exp(-K))) times x^-2..x^-5, exp(-a vr) and its square."""
    c = new_record(martin_hou.CONSTANTS)
    scale, K = critical.p / eos.positive("Zc"), eos.number("K")
    c.R = scale * critical.v / critical.T
    c.J = eos.positive("R") * units.s / c.R
    c.b, c.a, c.K = eos.number("b") * critical.v, eos.positive("a") / critical.v, K / critical.T
    f, B, C = (eos.numbers(key, size=6) for key in ("f", "B", "C"))
    _set_terms(c, "A", [f[i] - B[i] - C[i] * math.exp(-K) for i in range(6)], scale, critical.v)
    _set_terms(c, "B", B, scale / critical.T, critical.v)
    _set_terms(c, "C", C, scale, critical.v)
    _set_rho_dense(c, critical)
    return c


def _redlich_kwong(eos: Section, units: Units, critical: Critical) -> Any:
    c = new_record(redlich_kwong.CONSTANTS)
    c.R, c.J = eos.positive("R") * units.p * units.v / units.T, 1.0
    c.a = eos.positive("a") * units.p * units.v**2 * math.sqrt(units.T)
    c.b = eos.positive("b") * units.v
    return c


_FORMS = {"martin-hou": _martin_hou, "reduced-martin-hou": _reduced_martin_hou, "redlich-kwong": _redlich_kwong}


def _read_ideal_gas(c: Any, ideal: Section, units: Units, critical: Critical) -> None:
    R = c.J * c.R
    if "cp_reduced" in ideal:  # cp/R in powers of T/Tc
        cv = [R * value / critical.T**n for n, value in enumerate(ideal.numbers("cp_reduced", size=4, pad=True))]
        cv[0] -= R
    else:
        key = "cp" if "cp" in ideal else "cv"
        cv = [value * units.s / units.T**n for n, value in enumerate(ideal.numbers(key, size=4, pad=True))]
        cv[0] -= R if key == "cp" else 0.0
    c.c0, c.c1, c.c2, c.c3 = cv
    c.cf = ideal.number("inverse_square", 0.0) * units.s * units.T**2
    c.h0 = ideal.number("X", 0.0) * units.h
    # The source's logarithms take T and v in its own units.
    c.s0 = ideal.number("Y", 0.0) * units.s - c.c0 * math.log(units.T) - R * math.log(units.v)


def read_equation(file: Section, units: Units, critical: Critical) -> Any:
    eos = file.section("eos")
    c = _FORMS[eos.text("form", choices=_FORMS)](eos, units, critical)
    _read_ideal_gas(c, file.section("ideal_gas"), units, critical)
    return c
