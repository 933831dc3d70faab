"""Reading a gas-only source's saturation and transport correlations, as functions in SI units.

The saturation functions accept complex T, so that `_boundaries.gas_only.fitting.slope` can differentiate them by the
complex step. docs/fluid-files.md gives the formula of each form.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..._boundaries.gas_only.fitting import Correlation, Critical
from ..._fitting.piecewise import Array
from ..._models.transport import talcott
from .gas_only_equations import Units
from .section import Section


def read_log_pressure(section: Section, units: Units, critical: Critical) -> Correlation:
    """Read a saturation pressure, as ln(p/pc) against T."""
    form = section.text("form", choices=("log10", "reduced", "reduced-polynomial"))
    if form == "reduced":
        D, E, F, G, H = section.numbers("c", size=5)
        return lambda T: D - E * critical.T / T - F * np.log(T / critical.T) + polyval(T / critical.T, (0, -G, H))
    if form == "reduced-polynomial":
        c, x0 = section.numbers("c"), section.number("x0")
        return lambda T: critical.T / T * polyval(1 - T / critical.T - x0, c or [0.0])
    A, B = section.number("A"), section.number("B")
    C, D, E, G, L, inverse_square = (section.number(key, 0.0) for key in ("C", "D", "E", "G", "L", "inverse_square"))
    F = section.number("F") if E else section.number("F", 0.0)
    if E and F * units.T <= critical.T:
        raise section.error("F", "must exceed the critical temperature")

    def log_pressure(T: Array) -> Array:
        T = T / units.T
        log10 = polyval(T, (A, D, G, L)) + (B + inverse_square / T) / T + C * np.log10(T)
        if E:
            log10 = log10 + E * (F - T) / T * np.log10(F - T)
        return math.log(10) * log10 + math.log(units.p / critical.p)

    return log_pressure


def read_liquid_volume(section: Section, units: Units, critical: Critical) -> Correlation:
    """Read the saturated liquid's density, as its volume against T."""
    form = section.text("form", choices=("critical-series", "polynomial"))
    scale = {"file": 1 / units.v, "kg/m3": 1.0, "critical": 1 / critical.v}
    unit = scale[section.text("unit", "file", choices=scale)]
    c = section.numbers("c")
    if not c:
        raise section.error("c", "is empty")
    if form == "polynomial":
        return lambda T: 1 / (unit * polyval(T / units.T, c))
    # Exponents are counted in sixths so that a file can state thirds and halves exactly.
    sixths = section.numbers("exponents_in_sixths", [2.0 * n for n in range(len(c))], size=len(c))
    return lambda T: 1 / (unit * sum(d * (1 - T / critical.T) ** (n / 6) for d, n in zip(c, sixths, strict=True)))


def read_liquid_enthalpy(section: Section, units: Units, critical: Critical) -> Correlation:
    """Read the saturated liquid's enthalpy against T."""
    c, x0 = section.numbers("c"), section.number("x0")
    return lambda T: units.h * polyval((1 - T / critical.T) ** (1 / 3) - x0, c or [0.0])


def _read_dilute(section: Section) -> talcott.Dilute:
    """Read the viscosity or the conductivity of the dilute gas."""
    form, scale = section.text("form", choices=("root", "sqrt", "linear", "degF")), section.number("scale")
    if form == "root":
        return talcott.Dilute(rational=scale, d=tuple(section.numbers("c", size=4, pad=True)))
    constant, rate = (scale * value for value in section.numbers("c", size=2))
    if form == "degF":
        constant, rate = constant - 459.67 * rate, 1.8 * rate
    return talcott.Dilute(constant, root=rate) if form == "sqrt" else talcott.Dilute(constant, linear=rate)


def read_transport(
    section: Section, molar_mass: float, critical: Critical
) -> tuple[talcott.Viscosity, talcott.Conductivity]:
    """Read the table [transport]. `xi` is the viscosity parameter of corresponding states, in K, g/mol and atm."""
    xi = critical.T ** (1 / 6) / (math.sqrt(1000 * molar_mass) * (critical.p / 101325) ** (2 / 3))
    mu0, k0 = (_read_dilute(section.section(key)) for key in ("mu0", "k0"))
    return talcott.Viscosity(mu0, 1 / critical.v, xi), talcott.Conductivity(k0, 1 / critical.v)
