"""Units at the edges: as people type them, and as results are shown. Everything inside is mass-based SI."""

import functools
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from .quantities import QUANTITIES, derivative_of

ATMOSPHERE = 101325.0
PSI, FT3_PER_LB, BTU_PER_LB = 6894.757293168361, 0.3048**3 / 0.45359237, 2326.0
_ATMOSPHERES = (30e3, 150e3)  # Pa; from the highest summit to the deepest mine
_MM_HG = 13.5951 * 9.80665  # the conventional millimetre of mercury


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
_ABSOLUTE += [Unit("mbar", 100), Unit("bar", 1e5), Unit("atm", ATMOSPHERE), Unit("kgf/cm2", 98066.5)]
_ABSOLUTE += [Unit("inHg", 25.4 * _MM_HG), Unit("mmHg", _MM_HG)]


def as_gauge(unit: Unit) -> Unit:
    """The same unit of pressure, counted from one standard atmosphere."""
    if unit.shift:
        return unit
    label = "psig" if unit.label == "psia" else unit.label + ("g" if unit.label[-1] in "arm" else "(g)")
    return Unit(label, unit.scale, ATMOSPHERE / unit.scale)


def is_gauge(unit: Unit) -> bool:
    """Whether it is a unit of pressure that counts from the atmosphere."""
    return any(unit.label == gauge.label for gauge in _GAUGE)


def atmosphere_of(gauge: Unit) -> str:
    """In words, the pressure from which a gauge unit counts."""
    in_psia = f", or {gauge.shift:.2f} psia" * (gauge.scale == PSI)
    return f"{gauge.shift * gauge.scale:.6g} Pa{in_psia}"


def with_atmosphere(unit: Unit, atmosphere: float) -> Unit:
    """A gauge unit that counts from this local pressure (Pa). Any other unit stays as it is."""
    return unit._replace(shift=atmosphere / unit.scale) if is_gauge(unit) else unit


def as_typed(unit: Unit) -> str:
    """The unit as it follows a number on the command line, spelled so that a shell needs no quotes."""
    return re.sub(r"deg|[() ]", "", unit.label)


_GAUGE = [as_gauge(unit) for unit in _ABSOLUTE]
# A compound gauge reads downward from the atmosphere.
_GAUGE += [Unit(f"{unit.label} vac", -unit.scale, -ATMOSPHERE / unit.scale) for unit in _ABSOLUTE[-2:]]

_POUND = 0.45359237
_BTU_PER_HOUR = BTU_PER_LB * _POUND / 3600
_WATTS = [Unit("W"), Unit("kW", 1e3)]
PLANT_SIZES = ("capacity", "heating_capacity", "power", "mass_flow", "swept_volume")
"""The flows of a cycle. They have units, but are not properties of a state."""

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
    "mu": [
        *(Unit("Pa s"), Unit("uPa s", 1e-6), Unit("lb/(ft h)", 0.45359237 / (0.3048 * 3600))),
        *(Unit("mPa s", 1e-3), Unit("cP", 1e-3)),
    ],
    "k": [
        *(Unit("W/(m K)"), Unit("W/(m K)"), Unit("Btu/(h ft degF)", BTU_PER_LB * 0.45359237 * 1.8 / (3600 * 0.3048))),
        Unit("mW/(m K)", 1e-3),
    ],
    "dT": [Unit("K"), Unit("K"), Unit("degR", 1 / 1.8), Unit("degC"), Unit("degF", 1 / 1.8)],
    "beta": [Unit("1/K"), Unit("1/K"), Unit("1/degR", 1.8)],
    "kappa": [Unit("1/Pa"), Unit("1/kPa", 1e-3), Unit("1/psi", 1 / PSI), Unit("1/bar", 1e-5), Unit("1/MPa", 1e-6)],
    "mu_JT": [
        *(Unit("K/Pa"), Unit("K/kPa", 1e-3), Unit("degR/psi", 1 / (1.8 * PSI))),
        *(Unit("K/bar", 1e-5), Unit("K/MPa", 1e-6)),
    ],
    "sigma": [Unit("N/m"), Unit("mN/m", 1e-3), Unit("lbf/ft", PSI * 0.0254 / 12)],
    "mass_flux": [Unit("kg/(m2 s)"), Unit("kg/(m2 s)"), Unit("lb/(ft2 s)", 0.45359237 / 0.3048**2)],
    "h_per_volume": [Unit("J/m3"), Unit("kJ/m3", 1e3), Unit("Btu/ft3", BTU_PER_LB / FT3_PER_LB)],
    "capacity": [*_WATTS, Unit("Btu/h", _BTU_PER_HOUR), Unit("MW", 1e6), Unit("TR", 12000 * _BTU_PER_HOUR)],
    "power": [*_WATTS, Unit("kW", 1e3), Unit("MW", 1e6), Unit("hp", 550 * PSI * 0.0254**2 * 0.3048)],
    "mass_flow": [
        *(Unit("kg/s"), Unit("kg/s"), Unit("lb/h", _POUND / 3600)),
        *(Unit("kg/h", 1 / 3600), Unit("g/s", 1e-3), Unit("lb/min", _POUND / 60), Unit("lb/s", _POUND)),
    ],
    "swept_volume": [Unit("m3/s"), Unit("m3/h", 1 / 3600), Unit("ft3/min", 0.3048**3 / 60), Unit("L/s", 1e-3)],
    "h_molar": [Unit("J/mol"), Unit("J/mol"), Unit("Btu/lbmol", BTU_PER_LB / 1000)],
    "altitude": [Unit("m"), Unit("m"), Unit("ft", 0.3048), Unit("km", 1e3)],
    "W": [Unit("kg/kg"), Unit("g/kg", 1e-3), Unit("lb/lb"), Unit("gr/lb", 1 / 7000)],
    "RH": [Unit(""), Unit("%", 0.01), Unit("%", 0.01)],
    "": [Unit(""), Unit(""), Unit(""), Unit("%", 0.01), Unit("‰", 0.001)],
}
_SAME_AS = {name: quantity.kind for name, quantity in QUANTITIES.items()}
_SAME_AS |= {"dh": "h", "velocity": "a", "T0": "T", "p0": "p"}
_SAME_AS |= {"T_evap": "T", "T_cond": "T", "T_out": "T", "T_high": "T", "p_high": "p"}
_SAME_AS |= {"T_wb": "T", "p_w": "p"}
_SAME_AS |= {"p_evap": "p", "p_cond": "p", "heating_capacity": "capacity"}
_SPELLINGS = {"kelvin": "k", "celsius": "c", "fahrenheit": "f", "rankine": "r", "psi": "psia", "1": "", "kgkg": ""}
_SPELLINGS |= {"kjkgc": "kjkgk", "jkgc": "jkgk", "btulbf": "btulbr", "percent": "%", "pct": "%", "μpas": "upas"}
_SPELLINGS |= {"kgcm2": "kgfcm2", "kpcm2": "kgfcm2", "ata": "kgfcm2", "atü": "kgfcm2g"}
_SPELLINGS |= {"nm2": "pa", "knm2": "kpa", "nmm2": "mpa", "lbfin2": "psia", "lbin2": "psia"}
_SPELLINGS |= {"ton": "tr", "tons": "tr", "rt": "tr", "btuhr": "btuh", "lbhr": "lbh", "cfm": "ft3min"}
_ABSOLUTE_MARK = re.compile(r"(?:a|abs|absolute?)$")
# As in %RH, g/kg dry air and grains/lb.
_HUMIDITY_MARKS = {"RH": re.compile("rh|rf|hr"), "W": re.compile("(?:da|dryair)$|(?<=gr)ains?")}
_GAUGE_MARK = re.compile(r"(?:g|gauge|gage|ü|ue|e|eff|rel|relative?|relatifs?)$")


def kind_of(name: str) -> str:
    """Properties of one kind, such as h and u, have the same units. A ratio's kind is empty."""
    kind = _SAME_AS.get(name, name)
    return kind if kind in _UNITS else ""


def _units_of(name: str) -> list[Unit]:
    return _UNITS[kind_of(name)]


def derivative_unit(variables: tuple[str, ...], unit_for: Callable[[str], Unit]) -> Unit:
    """From the units of its variables. A difference has no offset, so a gauge unit gives way to its absolute one."""

    def of_difference(name: str) -> Unit:
        unit = unit_for("dT" if name == "T" else name)
        return next(x for x in _ABSOLUTE if x.scale == abs(unit.scale)) if unit.shift else unit

    top, bottom = map(of_difference, variables[:2])
    above, below = (f"({unit.label})" if "/" in unit.label else unit.label for unit in (top, bottom))
    return Unit(f"{above or 1}/{below}" if below else top.label, top.scale / bottom.scale)


def unit_of(name: str, system: str = "si") -> Unit:
    """The unit in which a property is shown; a ratio's has an empty label."""
    if variables := derivative_of(name):
        return derivative_unit(variables, lambda variable: unit_of(variable, system))
    return _units_of(name)[SYSTEMS.index(system)]


def _letters(text: str) -> str:
    """Within one quantity, the letters of a unit identify it, nearly whatever its case and punctuation."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).casefold()
    text = re.sub(r"[-\u2212](\d)", lambda power: power[1].replace("1", ""), text)
    text = re.sub(r"degrees?|deg|per(?!cent)|[^\w%‰‱±∆]|_", "", text.replace("lbm", "lb"))
    return text.replace("vacuum", "vac")


def _key(text: str) -> str:
    return _SPELLINGS.get(letters := _letters(text), letters)


@functools.cache
def _by_key(kind: str) -> dict[str, Unit]:
    return {_key(unit.label): unit for unit in _UNITS[kind]}


def _by_letters(name: str, text: str) -> Unit | None:
    units = _by_key(kind_of(name))
    if unit := units.get(_key(text)):
        return unit
    if name in _HUMIDITY_MARKS and (plain := _HUMIDITY_MARKS[name].sub("", _letters(text))):
        return units.get(_key(plain))
    if kind_of(name) == "p":
        for mark, convert in ((_ABSOLUTE_MARK, lambda unit: unit), (_GAUGE_MARK, as_gauge)):
            if (unit := units.get(_key(mark.sub("", _letters(text))))) and not unit.shift:
                return convert(unit)
    return None


def _prefix(text: str) -> str | None:
    """The m of milli or the M of mega. Written in one case throughout, as in mpa or MBAR, a unit shows neither."""
    match = re.search(r"([mM]) ?(?i:pa|bar|j|[nw]\W*m|w$)", unicodedata.normalize("NFKC", text))
    return match[1] if match and not (match[0].isupper() or match[0].islower()) else None


def _contradicts(text: str, unit: Unit) -> bool:
    """Whether the case or the punctuation, which `_key` ignores, makes this another unit."""
    if not unit.label:
        return not re.fullmatch(r"[\s\[\]()\-\u2010-\u2015\u2212_./1]*|.*kg.*", text, re.IGNORECASE)
    if (prefix := _prefix(text)) and prefix not in unit.label:
        return True
    return "/" not in unit.label and bool(re.search(r"[-\u2212\u207b][1¹]", text))


@functools.lru_cache(maxsize=1024)
def find_unit(name: str, text: str) -> Unit | None:
    unit = _by_letters(name, text)
    return None if unit is None or _contradicts(text, unit) else unit


def says_absolute(text: str) -> bool:
    """Whether a unit of pressure is marked as absolute, as bara and psia are, and bar and psi are not."""
    letters = _letters(text)
    return letters == "ata" or bool(
        _ABSOLUTE_MARK.search(letters) and _by_letters("p", _ABSOLUTE_MARK.sub("", letters))
    )


def parse_unit(name: str, text: str) -> Unit:
    if unit := find_unit(name, text):
        return unit
    if _prefix(text) and (near := _by_letters(name, text)):
        raise ValueError(f"{text!r} is not a unit of {name}: m is milli and M is mega; did you mean {near.label}?")
    labels = ", ".join(dict.fromkeys(unit.label or "none" for unit in _units_of(name) if unit not in _GAUGE))
    gauge = "; add g for gauge, as in barg" * (kind_of(name) == "p")
    raise ValueError(f"{text!r} is not a unit of {name}; choose from {labels}{gauge}")


def checked_atmosphere(pressure: float) -> float:
    """The local atmosphere in Pa, if a place on Earth can have it. Anything else is surely a mistake in the unit."""
    low, high = _ATMOSPHERES
    if not low <= pressure <= high:
        raise ValueError(
            f"the atmosphere must be an absolute pressure from {low / 1e3:g} to {high / 1e3:g} kPa, not {pressure:g} Pa"
        )
    return pressure


class ChosenUnits:
    """The units of a system, and others for some quantities. Call it with a property's name for its unit.

    A choice for T, p, h or s also holds for the others of its kind (T_dew, u, cp) and within derivatives.
    """

    def __init__(self, system: str, chosen: Mapping[str, Unit], atmosphere: float = ATMOSPHERE) -> None:
        self._system, self._chosen, self._atmosphere = system, dict(chosen), atmosphere

    def __call__(self, name: str) -> Unit:
        if variables := derivative_of(name):
            return derivative_unit(variables, self)
        if unit := self._chosen.get(name) or self._chosen.get(kind_of(name)):
            return with_atmosphere(unit, self._atmosphere)
        if kind_of(name) == "dT" and "T" in self._chosen:
            return unit_of(name, "si" if self._chosen["T"].scale == 1 else "ip")
        return unit_of(name, self._system)

    def show_differences_in_degF(self) -> None:
        """Beside temperatures in degF, call a difference degF too, as service engineers do. It is the same as degR."""
        if self("T").label == "degF":
            self._chosen.setdefault("superheat", parse_unit("superheat", "degF"))
