"""The names of CoolProp's INCOMP fluids, and their constants."""

import re

from ..._coolants.catalog import CoolantInfo, coolant_info, coolant_rows
from .._errors import Refusal
from .._names import extract_fractions
from .._real import lacking
from .._settings import check_models_are_ours, config, has_added_fluids

COOLANT_BACKENDS = ("INCOMP", "IncompressibleBackend")
_LEFT_OUT = {
    "pure": """Air ExampleDigitalPure ExamplePure FoodAsh FoodCarbohydrate FoodFat FoodFiber FoodIce FoodProtein
        FoodWater""".split(),  # noqa: SIM905
    "solution": ["ExampleDigital", "ExampleMelinder", "ExampleSecCool", "ExampleSolution", "IceEA", "IceNA", "IcePG"],
}
"""CoolProp's examples, foods, air and ice slurries, which are not among this library's coolants."""
_WIDER_LIMITS: dict[str, dict[str, float]] = {
    "LiqNa": {"T_max": 2500.0},
    "MMG": {"fraction_max": 0.3},
    "ZLC": {"fraction_max": 0.7},
    "ZM": {"fraction_min": 0.0, "fraction_max": 1.0},
}
"""Where CoolProp goes on beyond the part of a fit that this library finds sound."""
_PER_CENT = re.compile(r"-[\d.]+%$")


def names_of(kind: str) -> list[str]:
    """List CoolProp's INCOMP fluids that are 'pure', or a 'solution'."""
    if has_added_fluids():
        raise lacking("an added fluid")
    ours = [code for code, row in coolant_rows().items() if bool(row["basis"]) == (kind == "solution")]
    return ours + _LEFT_OUT[kind]


def checked_info(code: str) -> CoolantInfo:
    """Return what is known of the coolant with exactly this code. A ValueError means that we lack it."""
    check_models_are_ours(False)
    if not config["INCOMP_PREFER_CHEBYSHEV_CALORIC"]:
        raise lacking("an INCOMP fluid with INCOMP_PREFER_CHEBYSHEV_CALORIC switched off")
    if code in coolant_rows():
        return coolant_info(code)
    if code in names_of("pure") or code in names_of("solution"):
        raise lacking(f"INCOMP::{code}")
    raise Refusal(f"key [{code}] was not found in string_to_index_map: thermo_kernels.coolants() lists the codes")


def code_and_fraction(text: str) -> tuple[str, float]:
    """Read 'MEG-30%' or 'MEG[0.3]'. As in CoolProp, a name without a fraction means 1."""
    names, fractions = extract_fractions(text)
    if len(names) > 1:
        raise Refusal(f"an INCOMP fluid is one liquid or one solution in water, not {text!r}")
    if fractions and not 0 <= fractions[0] <= 1 and not _PER_CENT.search(text):
        raise Refusal(f"fraction [{fractions[0]:g}] was not converted to a value between 0 and 1 inclusive")
    return names[0], fractions[0] if fractions else 1.0


def limits_in_coolprop(info: CoolantInfo) -> dict[str, float]:
    """The range that CoolProp reports. Its T_min takes no account of freezing."""
    fractions = {"fraction_min": info.fraction_min or 0.0, "fraction_max": info.fraction_max or 1.0}
    return {"T_min": float(info.T_min), "T_max": float(info.T_max), **fractions} | _WIDER_LIMITS.get(info.code, {})
