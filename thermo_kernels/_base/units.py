"""Units at the edges: as people type them, and as results are shown. Everything inside is mass-based SI."""

import functools
import re
import unicodedata
from typing import Any, NamedTuple

from .quantities import QUANTITIES, derivative_of

ATMOSPHERE = 101325.0
PSI, FT3_PER_LB, BTU_PER_LB = 6894.757293168361, 0.3048**3 / 0.45359237, 2326.0


class Unit(NamedTuple):
    """SI value = (value + shift) * scale."""

    label: str
    scale: float = 1.0
    shift: float = 0.0

    def to_SI(self, value: Any) -> Any:
        return (value + self.shift) * self.scale

    def from_SI(self, value: Any) -> Any:
        return value if (self.scale, self.shift) == (1.0, 0.0) else value / self.scale - self.shift


_ABSOLUTE = [Unit("Pa"), Unit("kPa", 1e3), Unit("psia", PSI), Unit("hPa", 100), Unit("MPa", 1e6), Unit("GPa", 1e9)]
_ABSOLUTE += [Unit("mbar", 100), Unit("bar", 1e5), Unit("atm", ATMOSPHERE)]
_GAUGE = [
    Unit(f"{unit.label.removesuffix('a' * (unit.label == 'psia'))}g", unit.scale, ATMOSPHERE / unit.scale)
    for unit in _ABSOLUTE
]

SYSTEMS = ("si", "metric", "ip")
# The first three of each are those of the SYSTEMS.
_UNITS = {
    "T": [Unit("K"), Unit("degC", 1, 273.15), Unit("degF", 1 / 1.8, 459.67), Unit("degR", 1 / 1.8)],
    "p": [*_ABSOLUTE, *_GAUGE],
    "v": [Unit("m3/kg"), Unit("m3/kg"), Unit("ft3/lb", FT3_PER_LB), Unit("L/kg", 1e-3), Unit("cm3/g", 1e-3)],
    "rho": [Unit("kg/m3"), Unit("kg/m3"), Unit("lb/ft3", 1 / FT3_PER_LB), Unit("g/cm3", 1e3), Unit("g/L")],
    "h": [Unit("J/kg"), Unit("kJ/kg", 1e3), Unit("Btu/lb", BTU_PER_LB), Unit("MJ/kg", 1e6)],
    "s": [Unit("J/(kg K)"), Unit("kJ/(kg K)", 1e3), Unit("Btu/(lb degR)", 1.8 * BTU_PER_LB)],
    "a": [Unit("m/s"), Unit("m/s"), Unit("ft/s", 0.3048)],
    "mu": [Unit("Pa s"), Unit("uPa s", 1e-6), Unit("lb/(ft h)", 0.45359237 / (0.3048 * 3600))],
    "k": [Unit("W/(m K)"), Unit("W/(m K)"), Unit("Btu/(h ft degF)", BTU_PER_LB * 0.45359237 * 1.8 / (3600 * 0.3048))],
    "dT": [Unit("K"), Unit("K"), Unit("degR", 1 / 1.8), Unit("degC"), Unit("degF", 1 / 1.8)],
    "beta": [Unit("1/K"), Unit("1/K"), Unit("1/degR", 1.8)],
    "kappa": [Unit("1/Pa"), Unit("1/kPa", 1e-3), Unit("1/psi", 1 / PSI)],
    "mu_JT": [Unit("K/Pa"), Unit("K/kPa", 1e-3), Unit("degR/psi", 1 / (1.8 * PSI))],
    "sigma": [Unit("N/m"), Unit("mN/m", 1e-3), Unit("lbf/ft", PSI * 0.0254 / 12)],
    "mass_flux": [Unit("kg/(m2 s)"), Unit("kg/(m2 s)"), Unit("lb/(ft2 s)", 0.45359237 / 0.3048**2)],
    "h_per_volume": [Unit("J/m3"), Unit("kJ/m3", 1e3), Unit("Btu/ft3", BTU_PER_LB / FT3_PER_LB)],
    "h_molar": [Unit("J/mol"), Unit("J/mol"), Unit("Btu/lbmol", BTU_PER_LB / 1000)],
    "": [Unit(""), Unit(""), Unit(""), Unit("%", 0.01)],
}
_SAME_AS = {name: quantity.kind for name, quantity in QUANTITIES.items()}
_SAME_AS |= {"dh": "h", "velocity": "a", "T0": "T", "p0": "p"}
_SAME_AS |= {"T_evap": "T", "T_cond": "T", "T_out": "T", "T_high": "T", "p_high": "p"}
_SPELLINGS = {"kelvin": "k", "celsius": "c", "fahrenheit": "f", "rankine": "r", "psi": "psia", "bara": "bar"}
_SPELLINGS |= {"kpaa": "kpa", "mpaa": "mpa", "kjkgc": "kjkgk", "jkgc": "jkgk", "btulbf": "btulbr", "1": "", "kgkg": ""}


def _units_of(name: str) -> list[Unit]:
    return _UNITS.get(_SAME_AS.get(name, name), _UNITS[""])


def _quotient(top: Unit, bottom: Unit) -> Unit:
    above, below = (f"({unit.label})" if "/" in unit.label else unit.label for unit in (top, bottom))
    return Unit(f"{above or 1}/{below}" if below else top.label, top.scale / bottom.scale)


def unit_of(name: str, system: str = "si") -> Unit:
    """The unit in which a property is shown; a ratio's has an empty label."""
    if variables := derivative_of(name):
        return _quotient(*(unit_of("dT" if x == "T" else x, system) for x in variables[:2]))
    return _units_of(name)[SYSTEMS.index(system)]


def _key(text: str) -> str:
    """Within one quantity, the letters of a unit identify it whatever its case and punctuation."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).casefold()
    text = re.sub(r"[-\u2212]\d", lambda power: "3" * power[0].endswith("3"), text)
    text = re.sub(r"degrees?|deg|per|[^\w%]|_", "", text.replace("lbm", "lb"))
    text = re.sub("abs(olute)?$", "a", text.replace("gauge", "g"))
    return _SPELLINGS.get(text, text)


@functools.lru_cache(maxsize=1024)
def find_unit(name: str, text: str) -> Unit | None:
    return next((unit for unit in _units_of(name) if _key(unit.label) == _key(text)), None)


def parse_unit(name: str, text: str) -> Unit:
    if unit := find_unit(name, text):
        return unit
    labels = ", ".join(dict.fromkeys(unit.label or "none" for unit in _units_of(name)))
    raise ValueError(f"{text!r} is not a unit of {name}; choose from {labels}")
