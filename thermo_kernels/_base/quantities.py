"""The one table of properties and the one of input pairs. Kernels, `State`, `jit`, units and keys all follow them."""

import functools
import re
from enum import Enum, auto
from typing import NamedTuple


class Group(Enum):
    """What it takes to compute a property. Each group is computed together, and only on request."""

    FLASH = auto()
    RESPONSE = auto()
    TRANSPORT = auto()
    SURFACE = auto()
    SATURATION = auto()
    IDEAL_GAS = auto()
    CURVATURE = auto()


class Quantity(NamedTuple):
    name: str
    group: Group
    kind: str
    """Its key in the table of units; empty for a ratio."""
    doc: str
    keys: str = ""
    """Its spellings in CoolProp,"""
    molar_keys: str = ""
    """and those of the same per mole."""
    needs: tuple[str, ...] = ()
    """The correlations of a `Model` that it needs. A fluid that lacks one does not offer it."""


_FLASH, _RESPONSE, _TRANSPORT, _SURFACE, _SATURATION, _IDEAL_GAS, _CURVATURE = Group
# The rows of a group must stay together, in the order of the group's function in `_solvers.properties.derived`.
_TABLE = (
    Quantity("T", _FLASH, "T", "Temperature, K.", "T"),
    Quantity("p", _FLASH, "p", "Pressure, Pa.", "P"),
    Quantity("v", _FLASH, "v", "Specific volume, m3/kg."),
    Quantity("h", _FLASH, "h", "Enthalpy, J/kg.", "H Hmass", "Hmolar"),
    Quantity("s", _FLASH, "s", "Entropy, J/(kg K).", "S Smass", "Smolar"),
    Quantity("Q", _FLASH, "", "Vapour mass fraction; NaN outside the dome.", "Q"),
    Quantity("u", _FLASH, "h", "Internal energy, J/kg.", "U Umass", "Umolar"),
    Quantity("rho", _FLASH, "rho", "Density, kg/m3.", "D Dmass", "Dmolar"),
    Quantity("g", _FLASH, "h", "Gibbs energy, h - T s, J/kg.", "G Gmass", "Gmolar"),
    Quantity("Z", _FLASH, "", "Compressibility factor, p v/(R T), with the model's own gas constant.", "Z"),
    Quantity("phase", _FLASH, "", "A `Phase`, or an int8 array of them.", "Phase"),
    Quantity("status", _FLASH, "", "A `Status`, or an int8 array of them."),
    Quantity("cp", _RESPONSE, "s", "Isobaric heat capacity, J/(kg K).", "C Cpmass", "Cpmolar"),
    Quantity("cv", _RESPONSE, "s", "Isochoric heat capacity, J/(kg K).", "O Cvmass", "Cvmolar"),
    Quantity("gamma", _RESPONSE, "", "cp/cv."),
    Quantity("gamma_s", _RESPONSE, "", "Isentropic exponent, a^2/(p v).", "isentropic_expansion_coefficient"),
    Quantity("a", _RESPONSE, "a", "Speed of sound, m/s.", "A speed_of_sound"),
    Quantity("beta", _RESPONSE, "beta", "Isobaric expansivity, 1/K.", "isobaric_expansion_coefficient"),
    Quantity("kappa", _RESPONSE, "kappa", "Isothermal compressibility, 1/Pa.", "isothermal_compressibility"),
    Quantity("mu_JT", _RESPONSE, "mu_JT", "Joule-Thomson coefficient, K/Pa."),
    Quantity("mu", _TRANSPORT, "mu", "Dynamic viscosity, Pa s.", "V viscosity", needs=("viscosity",)),
    Quantity("k", _TRANSPORT, "k", "Thermal conductivity, W/(m K).", "L conductivity", needs=("conductivity",)),
    Quantity("Pr", _TRANSPORT, "", "Prandtl number.", "Prandtl", needs=("viscosity", "conductivity")),
    Quantity(
        "sigma",
        _SURFACE,
        "sigma",
        "Surface tension, N/m; NaN outside the dome.",
        "I surface_tension",
        needs=("surface_tension",),
    ),
    Quantity("T_dew", _SATURATION, "T", "Dew point at the state's pressure, K."),
    Quantity("T_bubble", _SATURATION, "T", "Bubble point at the state's pressure, K."),
    Quantity("superheat", _SATURATION, "dT", "T - T_dew, K."),
    Quantity("subcooling", _SATURATION, "dT", "T_bubble - T, K."),
    Quantity("cp0", _IDEAL_GAS, "s", "The ideal gas's cp at this temperature, J/(kg K).", "Cp0mass", "Cp0molar"),
    Quantity(
        "Gamma", _CURVATURE, "", "Fundamental derivative of gas dynamics.", "fundamental_derivative_of_gas_dynamics"
    ),
)
QUANTITIES = {quantity.name: quantity for quantity in _TABLE}

PAIRS = (
    *[("T", other) for other in ("p", "v", "s", "h", "u")],
    *[("p", other) for other in ("h", "s", "v", "u")],
    *[("h", "s"), ("u", "v"), ("v", "h"), ("v", "s")],
    *[(other, "Q") for other in ("T", "p", "v", "h", "s")],
)
"""In the order in which `jit` takes them. `rho` may stand for `v`."""

VARIABLES = ("T", "p", "v", "h", "s", "Q", "u", "rho", "g")
"""What a derivative may be of, by and at. They head the table."""
_DERIVATIVE = re.compile(r"d(\w+)/d(\w+)\|(\w+)")


@functools.lru_cache(maxsize=1024)
def derivative_of(name: str) -> tuple[str, ...] | None:
    """The three variables in a name such as 'drho/dp|h'; None if it is not of that form."""
    match = _DERIVATIVE.fullmatch(name)
    return match.groups() if match and set(match.groups()) <= set(VARIABLES) else None
