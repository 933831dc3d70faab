"""Write data/coolants/coolants.json from the incompressible fluids of the installed CoolProp.

python -m tools.import_coolants

No call of CoolProp hands these data over, so they are read from its compiled module, which holds them as JSON.
"""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import CoolProp.CoolProp as CP

from thermo_kernels._coolants.catalog import DATA_FILE
from tools.import_coolprop import BIBLIOGRAPHY, citation, plain

_START = b'[{"T_freeze"'
# The examples hold made-up numbers, the foods are solids, air is a gas, and an ice slurry's cp includes its melting.
_LEFT_OUT = ("Example", "Food", "Air", "Ice")
_BLOCKS = {
    "rho": "density_cheb",
    "cp": "specific_heat_cheb",
    "mu": "viscosity",
    "k": "conductivity",
    "p_sat": "saturation_pressure",
    "T_freeze": "T_freeze",
}

PLAIN_NAMES = {
    "MEG": ["ethylene glycol", "monoethylene glycol", "EG"],
    "MPG": ["propylene glycol", "monopropylene glycol", "PG"],
    "AEG": ["ethylene glycol"],
    "APG": ["propylene glycol"],
    "MCA": ["calcium chloride", "CaCl2"],
    "MNA": ["sodium chloride", "NaCl"],
    "MMG": ["magnesium chloride", "MgCl2"],
    "MLI": ["lithium chloride", "LiCl"],
    "MEA": ["aqueous ethanol", "ethanol-water"],
    "MMA": ["methanol", "aqueous methanol", "methanol-water"],
    "MGL": ["glycerol", "glycerine"],
    "MAM": ["ammonia", "aqueous ammonia", "ammonia-water"],
    "MKA": ["potassium acetate"],
    "MKC": ["potassium carbonate"],
    "MKF": ["potassium formate"],
    "MITSW": ["seawater"],
    "LiBr": ["lithium bromide"],
    "T66": ["Therminol 66"],
    "T72": ["Therminol 72"],
    "TD12": ["Therminol D12"],
    "TVP1": ["Therminol VP-1"],
    "DowJ": ["Dowtherm J"],
    "DowQ": ["Dowtherm Q"],
    "XLT": ["Syltherm XLT"],
    "TX22": ["Texatherm 22"],
    "NaK": ["solar salt", "nitrate salt"],
    "LiqNa": ["sodium", "liquid sodium"],
    "LBE": ["lead-bismuth eutectic"],
    "HFE2": ["HFE-7100", "Novec 7100"],
    "TCO": ["d-limonene"],
    "SAB": ["Marlotherm X"],
    "HCB": ["Dynalene MV"],
    "HCM": ["Gilotherm D12"],
    "PMS1": ["Baysilone KT3"],
    "PNF": ["Paratherm NF"],
}
_BRANDS = ("Antifrogen", "Aspen", "Dynalene", "Freezium", "Glykosol", "HyCool", "HYCOOL", "Paracryol", "Paratherm")
_BRANDS += ("Pekasol", "Pirobloc", "Syltherm 800", "Thermogen", "Tyfoxit", "Zitrec")

_RISING_VISCOSITY = "Over part of the range its fitted viscosity rises with T, by {} %."
CHANGES: dict[str, dict[str, Any]] = {
    "MMG": {"fraction_max": 0.21, "caveat": "The fit runs wild past the eutectic, so the fraction ends at 0.21."},
    "HFE": {"k": None, "caveat": "Its conductivity is left out, because it is 14 times too high. Prefer HFE2."},
    "ZM": {"fraction_min": 0.2, "fraction_max": 0.6, "caveat": "The fit is sound only for fractions of 0.2 to 0.6."},
    "ZLC": {"fraction_max": 0.6, "caveat": "The fitted viscosity runs wild at fractions above 0.6, so it ends there."},
    "LiqNa": {"T_max": 1000.0, "description": "Liquid sodium", "caveat": "Its cp is known only up to 1000 K."},
    "DowJ2": {"caveat": "Near its highest T, its conductivity is 65 % above that of DowJ. Prefer DowJ."},
    "HCB": {"caveat": _RISING_VISCOSITY.format(27)},
    "HCM": {"caveat": _RISING_VISCOSITY.format(10)},
    "ZMC": {"caveat": _RISING_VISCOSITY.format(6)},
    "LiBr": {"caveat": "It is not checked for crystallisation, and its h is of no use in an absorber's balance."},
    "NaK": {"description": "Solar salt, 60 % NaNO3 and 40 % KNO3", "caveat": "It is not the alloy of Na and K."},
    "MITSW": {"description": "Seawater; the ocean's fraction of salt is 0.035"},
    "VCA": {"description": "VDI, Calcium Chloride"},
    "Water": {
        "description": "Water, as a fit for 1 to 100 bar",
        "caveat": "It misses IAPWS-95 by up to 0.5 % in rho and cp. fluid('water') is exact.",
    },
}
"""Where CoolProp's data are wrong or run wild, and what a user should know."""
_POOR_VISCOSITY = ("PCR", "PLR", "PMR", "PNF", "PNF2", "VMA", "ZLC", "ZM", "AKF", "AN", "AL", "TD12", "DowQ")
_MISSES = {code: ["viscosity by 20 to 41"] for code in _POOR_VISCOSITY} | {"AEG": ["viscosity by 10"]}
_MISSES |= {code: [f"vapour pressure by {miss}"] for code, miss in (("TX22", 85), ("S800", 60), ("LBE", 35))}


def coolprop_fluids() -> list[dict[str, Any]]:
    module = Path(CP.__file__).read_bytes()
    start = module.index(_START)
    fluids = json.loads(module[start : module.index(b"\0", start)])
    listed = (CP.get_global_param_string(f"incompressible_list_{kind}") for kind in ("pure", "solution"))
    if {fluid["name"] for fluid in fluids} != set(",".join(listed).split(",")):
        raise SystemExit("the JSON in CoolProp's module does not hold the fluids that it lists")
    return fluids


def source_of(reference: str) -> str:
    """The reference is either free text or keys of CoolProp's bibliography."""
    keys = reference.replace(";", ",").replace(" ", "").split(",")
    known = [key for key in keys if key in BIBLIOGRAPHY]
    makers = (BIBLIOGRAPHY[key].fields.get("organization", "") for key in known)
    cited = (", ".join(filter(None, (plain(maker), citation(key)))) for maker, key in zip(makers, known, strict=True))
    return "; ".join(cited) or reference


def correlation_of(block: dict[str, Any]) -> dict[str, Any] | None:
    if block["type"] == "notdefined":
        return None
    span = {"T_range": block["Trange"]} if block["type"] == "chebyshev" else {}
    return {"form": block["type"], "coefficients": block["coeffs"], **span}


def row_of(fluid: dict[str, Any]) -> dict[str, Any]:
    code, is_solution, product = fluid["name"], fluid["xid"] != "pure", fluid["description"].partition(",")[0]
    changes = dict(CHANGES.get(code, {}))
    caveats = [changes.pop("caveat")] if "caveat" in changes else []
    caveats += [f"At its worst, the fit misses the tabulated {miss} %." for miss in _MISSES.get(code, ())]
    is_product = product.startswith(_BRANDS) and code != "PNF2"
    row = {
        "code": code,
        "description": fluid["description"],
        "aliases": PLAIN_NAMES.get(code, [product] * is_product),
        "source": source_of(fluid["reference"]) if code != "LiqNa" else "CoolProp, which names no source",
        "basis": fluid["xid"] if is_solution else None,
        "fraction_min": fluid["xmin"] if is_solution else None,
        "fraction_max": fluid["xmax"] if is_solution else None,
        "T_min": fluid["Tmin"],
        "T_max": fluid["Tmax"],
        "caveats": caveats,
        "T_centre": fluid["Tbase"],
        "fraction_centre": fluid["xbase"],
        "T_min_p_sat": fluid["TminPsat"],
    }
    return row | {name: correlation_of(fluid[key]) for name, key in _BLOCKS.items()} | changes


def main() -> None:
    rows = [row_of(fluid) for fluid in coolprop_fluids() if not fluid["name"].startswith(_LEFT_OUT)]
    names = Counter((name.casefold(), row["basis"]) for row in rows for name in row["aliases"])
    if twice := [name for name, count in names.items() if count > 1]:
        raise SystemExit(f"these names are ambiguous: {twice}")
    lines = (json.dumps(row, separators=(",", ":")) for row in sorted(rows, key=lambda row: row["code"].casefold()))
    DATA_FILE.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")


if __name__ == "__main__":
    main()
