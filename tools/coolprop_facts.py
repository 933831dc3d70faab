"""Record what CoolProp stores about each fluid beside its equations: its spellings, and a few rounded figures.

python -m tools.coolprop_facts
"""

import contextlib
import json
import math
from typing import Any

import CoolProp.CoolProp as CP

from thermo_kernels._api.names import DATA, find

_TEXTS = ("name", "aliases", "CAS", "REFPROP_name", "formula", "ASHRAE34", "pure", "InChIKey", "BibTeX-EOS")
_FIGURES = ("acentric", "p_triple", "P_min", "T_triple", "GWP20", "GWP100", "GWP500", "ODP")
_FIGURES += ("FH", "HH", "PH", "p_reducing", "dipole_moment", "T_max", "P_max")


def _correlations_of(name: str) -> list[str]:
    """Which of viscosity, conductivity and surface tension CoolProp has, by this library's names."""
    (data,) = json.loads(CP.get_fluid_param_string(name, "JSON"))
    tables = {*data.get("TRANSPORT", ()), *data["ANCILLARIES"]}
    names = {"viscosity": "mu", "conductivity": "k", "surface_tension": "sigma"}
    return [ours for table, ours in names.items() if table in tables]


def _ideal_gas_of(name: str) -> dict[str, list[float]]:
    """The T and molar density by which CoolProp reduces this ideal gas in a mixture, if they are not the equation's."""
    (data,) = json.loads(CP.get_fluid_param_string(name, "JSON"))
    states = data["STATES"]["critical"], data["EOS"][0]["STATES"]["reducing"]
    in_mixtures, own = ([state["T"], state["rhomolar"]] for state in states)
    is_same = all(math.isclose(*pair) for pair in zip(in_mixtures, own, strict=True))
    return {} if is_same else {"reducing_in_mixtures": in_mixtures}


def facts_of(name: str) -> dict[str, Any]:
    facts = {key: CP.get_fluid_param_string(name, key) for key in _TEXTS} | {"aliases": CP.get_aliases(name)}
    figures = {}
    for key in _FIGURES + ("T_critical", "p_critical", "rhomass_critical", "rhomolar_critical") * (
        facts["pure"] == "false"
    ):
        with contextlib.suppress(ValueError):
            figures[key] = CP.PropsSI(key, name)
    facts |= {"figures": figures, "melts": CP.AbstractState("HEOS", name).has_melting_line()}
    return facts | {"correlations": _correlations_of(name)} | _ideal_gas_of(name)


if __name__ == "__main__":
    rows = (f"{json.dumps(find(name, None).name)}: {json.dumps(facts_of(name))}" for name in sorted(CP.FluidsList()))
    (DATA / "helmholtz" / "coolprop_facts.json").write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
