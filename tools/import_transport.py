"""Write thermo_kernels/data/helmholtz/transport/*.toml from the installed CoolProp and from tools/transport_data.

python -m tools.import_transport [NAME ...]        (as CoolProp names them; by default, all)
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import CoolProp.CoolProp as CP

from thermo_kernels._loading.files.fluid_file import read_model, read_text
from thermo_kernels._loading.files.transport_tables import EQUATIONS, FOLDER, REFERENCES

from . import transport_additions as additions
from . import transport_models as models
from .import_coolprop import NAMES, citation, toml_value
from .transport_forms import CONSTANTS, Source, Table, parts_of, read_data
from .transport_guesses import guesses
from .transport_limits import coldest_gas, coldest_liquid, densest, hottest
from .transport_mixing import in_mixtures

CAVEATS = read_data("caveats")
# Each limit's key in the file, the function that finds it, and the states that it cuts off.
LIMITS = (
    ("densest", densest, "the most compressed states"),
    ("coldest_gas", coldest_gas, "the gas below {:g} K"),
    ("coldest_liquid", coldest_liquid, "the liquid below {:g} K"),
    ("hottest", hottest, "extrapolated states above {:g} K"),
)


def from_coolprop(fluid: Source, quantity: str) -> Table | None:
    if not (entries := fluid.entries(quantity)):
        return None
    # CoolProp's first choice for R22 is 20 to 26 % low in the liquid.
    entry = entries[(fluid.name, quantity) == ("R22", "viscosity")]
    if "hardcoded" in entry:
        table = models.hardcoded(fluid, quantity, entry["hardcoded"])
    elif entry.get("type") == "ECS":
        table = models.corresponding_states(fluid, quantity, entry)
    elif entry.get("type") == "rhosr-CS":
        table = models.entropy_scaling(fluid, entry)
    else:
        dilute, *dense, critical = (
            parts_of(fluid, quantity, entry, part)
            for part in ("dilute", "initial_density", "higher_order", "residual", "critical")
        )
        table = {"dilute": dilute, "dense": [part for parts in dense for part in parts]}
        table |= {"critical": critical[0]} if critical else {}
    return {"source": citation(entry["BibTeX"])} | table


def correlation(fluid: Source, quantity: str) -> Table | None:
    for source in (additions.entropy_scaling, additions.new_corresponding_states, from_coolprop):
        if table := source(fluid, quantity):
            additions.apply_fix(fluid.name, quantity, table)
            return table
    return None


def surface_tension(fluid: Source) -> Table | None:
    if (table := additions.surface_tension(fluid.name)) or "surface_tension" not in fluid.data["ANCILLARIES"]:
        return table
    # For water IAPWS has the better fit.
    block = CONSTANTS["surface_tension"].get(fluid.name) or fluid.data["ANCILLARIES"]["surface_tension"]
    source = block.get("source") or citation(block["BibTeX"])
    return {"source": source, "T_critical": block["Tc"], "n": block["a"], "t": block["n"]}


def caveats(fluid: Source, quantity: str, table: Table) -> list[str]:
    """Those that name the fluid, or a form that it uses."""
    marks = {fluid.name, *(part.get("form") for part in table.get("dense", ()))}
    texts = [caveat["text"] for caveat in CAVEATS.get(quantity, ()) if marks & set(caveat["of"])]
    if quantity == "surface_tension":
        gap = table["T_critical"] - CP.AbstractState("HEOS", fluid.name).T_critical()
        if abs(gap) > 1:
            side = "above" if gap > 0 else "below"
            texts.append(
                f"The fit of the surface tension reaches zero {abs(gap):.1f} K {side} the critical temperature."
            )
    return texts


def tidy(value: object) -> object:
    """Without the noise that a change of units leaves in the last digit."""
    if isinstance(value, list):
        return [tidy(item) for item in value]
    return float(f"{value:.15g}") if isinstance(value, float) and len(repr(value)) > 17 else value


def toml_blocks(path: str, table: Table, repeated: bool = False) -> Iterator[str]:
    def is_table(value: object) -> bool:
        return isinstance(value, dict) or (isinstance(value, list) and bool(value) and isinstance(value[0], dict))

    def spelled(value: object) -> str:
        return f'"""\n{value}"""' if isinstance(value, str) and "\n" in value else toml_value(tidy(value))

    if lines := [f"{key} = {spelled(value)}" for key, value in table.items() if not is_table(value)]:
        yield "\n".join([f"[[{path}]]" if repeated else f"[{path}]", *lines])
    for key, value in table.items():
        for child in (value if isinstance(value, list) else [value]) if is_table(value) else ():
            yield from toml_blocks(f"{path}.{key}", child, isinstance(value, list))


def tables_of(fluid: Source) -> dict[str, Table]:
    found = {name: correlation(fluid, name) for name in additions.SYMBOLS} | {"surface_tension": surface_tension(fluid)}
    tables = {name: table for name, table in found.items() if table}
    for quantity, table in tables.items():
        table |= {"caveats": [*table.get("caveats", ()), *texts]} if (texts := caveats(fluid, quantity, table)) else {}
    return tables


def write(path: Path, tables: dict[str, Table]) -> None:
    blocks = ["# For credits and licences, see NOTICE in this folder and in the one above."]
    blocks += [block for quantity, table in tables.items() for block in toml_blocks(quantity, table)]
    path.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def add_fits(equation_file: Path, tables: dict[str, Table]) -> None:
    """What is found by running the correlations: first guesses, and limits."""
    model = read_model(read_text(equation_file), equation_file)
    for quantity in ("viscosity", "conductivity"):
        if quantity not in tables:
            continue
        table, fitted = tables[quantity], getattr(model, quantity)
        if table["dense"][0].get("form") == "corresponding_states":
            table["dense"][0]["guesses"] = guesses(model, fitted)
        for key, find_limit, states in LIMITS:
            if limit := find_limit(model, fitted):
                caveat = (
                    f"{quantity.capitalize()} is undefined in {states.format(limit)}, where its correlation runs wild."
                )
                table |= {key: limit, "caveats": [*table.get("caveats", ()), caveat]}


def add_curves_for_mixtures(name: str, equation_file: Path, tables: dict[str, Table]) -> None:
    """These are fitted within the limits, so the file must have those already."""
    model = read_model(read_text(equation_file), equation_file)
    for quantity in additions.SYMBOLS.keys() & tables.keys():
        tables[quantity]["in_mixtures"] = in_mixtures(name, model, quantity)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    names = sys.argv[1:] or CP.get_global_param_string("FluidsList").split(",")
    for name in sorted(names, key=lambda name: name not in REFERENCES):  # which the others read
        fluid = Source(name, json.loads(CP.get_fluid_param_string(name, "JSON"))[0])
        file = f"{re.sub('[()]', '', NAMES.get(name, name))}.toml"
        if tables := tables_of(fluid):
            write(FOLDER / file, tables)
            is_pseudo_pure = fluid.data["EOS"][0]["pseudo_pure"]
            add_fits(EQUATIONS.with_name("pseudo-pure" if is_pseudo_pure else "helmholtz") / file, tables)
            write(FOLDER / file, tables)
            if not is_pseudo_pure:
                add_curves_for_mixtures(name, EQUATIONS / file, tables)
                write(FOLDER / file, tables)


if __name__ == "__main__":
    main()
