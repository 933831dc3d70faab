"""The correlations that do not come from CoolProp, and the corrections to some that do."""

import CoolProp.CoolProp as CP

from . import transport_models as models
from .import_coolprop import NAMES
from .transport_forms import Source, Table, olchowy_sengers, read_data

ENTROPY_SCALING, FIXES, SURFACE_TENSION = map(read_data, ("entropy_scaling", "fixes", "surface_tension"))
SYMBOLS = {"viscosity": "mu", "conductivity": "k"}
SOURCES = {
    "viscosity": "Martinek, Bell, Herzog, Richter, Yang, Entropy Scaling of Viscosity IV, J. Chem. Eng. Data 70, 2025, "
    "doi:10.1021/acs.jced.4c00451 (CC BY 4.0)",
    "conductivity": "Li, Duan, Yang, Linking Thermal Conductivity to Equations of State Using the Residual Entropy "
    "Scaling Theory, Ind. Eng. Chem. Res. 63, 2024, doi:10.1021/acs.iecr.4c02946 (CC BY 4.0)",
}


def scaling_row(name: str) -> Table:
    """A fluid's entropy scaling, with its refits applied. It is empty if the fluid has none that is fit for use."""
    rows = (row for row in ENTROPY_SCALING["fluid"].values() if row["name"] == NAMES.get(name, name))
    row = next((row for row in rows if "unfit" not in row), {})
    return row | row.get("refit", {})


def entropy_curve(row: Table, symbol: str) -> Table:
    powers = row.get(f"{symbol}_powers", ENTROPY_SCALING[f"{symbol}_powers"])
    return {"n": row[f"{symbol}_n"], "t": powers} | ({"xi": xi} if (xi := row[f"{symbol}_xi"]) != 1 else {})


def critical_constants(row: Table) -> Table:
    constants = row["critical"]
    return {"xi0": constants["xi0"], "Gamma": constants["Gamma"], "qD": float(f"{1 / constants['qD_inverse']:.7g}")}


def _scaling_caveats(row: Table, quantity: str) -> list[str]:
    symbol, refit, title = SYMBOLS[quantity], row.get("refit", {}), quantity.capitalize()
    points, (least, most) = row[f"{symbol}_points"], row[f"{symbol}_off"]
    if f"{symbol}_n" in refit:
        origin = "refitted by this project to REFPROP's saturated liquid, which may itself be an estimate"
    else:
        origin = f"as its authors fitted it to {points} measurements" if points else "with its authors' prediction"
    caveats = [
        f"{title} is by residual entropy scaling, {origin}. The saturated liquid is {least:+d} to {most:+d} % from "
        f"REFPROP's. Elsewhere the method is typically within 4 %, and at worst {23 if symbol == 'mu' else 14} % off."
    ]
    if not points:
        caveats.append(f"{title} is an estimate: no measurement of this fluid lies behind the published fit.")
    if f"{symbol}0" in refit:
        caveats.append(f"The dilute gas's {quantity} is refitted by this project, to reach the ends of the range.")
    return caveats


def entropy_scaling(fluid: Source, quantity: str) -> Table | None:
    """The fluid's whole correlation, if it takes this property from entropy scaling."""
    row, symbol, state = scaling_row(fluid.name), SYMBOLS[quantity], CP.AbstractState("HEOS", fluid.name)
    if symbol not in row.get("use", ()):
        return None
    is_refitted = not {f"{symbol}_n", f"{symbol}0"}.isdisjoint(row.get("refit", ()))
    table = {
        "source": SOURCES[quantity] + "; changed by a refit" * is_refitted,
        "caveats": _scaling_caveats(row, quantity),
        "dilute": [{"form": "polynomial", "n": row[f"{symbol}0"], "T_low": state.Tmin(), "T_high": state.Tmax()}],
        "dense": [{"form": f"entropy_{quantity}"} | entropy_curve(row, symbol)],
    }
    if quantity == "conductivity":
        own = {"p_critical": state.p_critical(), "rho_critical": state.rhomass_critical(), "R0": ENTROPY_SCALING["R0"]}
        own |= {key: row["critical"][key] for key in ("T_ref", "gamma")}
        table["critical"] = olchowy_sengers(fluid, {}) | own | critical_constants(row)
    return table


def new_corresponding_states(fluid: Source, quantity: str) -> Table | None:
    """The correlation of a fluid for which the fixes give a whole model."""
    fix = FIXES.get(fluid.name, {})
    if "reference" not in fix:
        return None
    # An entry as CoolProp would have it, whose coefficients the fix then fills in.
    rho_critical = CP.AbstractState("HEOS", fluid.name).rhomolar_critical()
    entry = {"type": "ECS", "reference_fluid": fix["reference"], "sigma_eta": fix["sigma"]}
    entry |= {"epsilon_over_k": fix["epsilon"], "psi": {"a": [], "t": [], "rhomolar_reducing": rho_critical}}
    entry |= {"f_int": {"a": [], "t": [], "T_reducing": 1}}
    with_entry = Source(fluid.name, fluid.data | {"TRANSPORT": {"viscosity": entry}})
    return {"source": fix["source"]} | models.corresponding_states(with_entry, quantity, entry)


def apply_fix(name: str, quantity: str, table: Table) -> None:
    """Put the newer constants, if there are any, in the places of the old ones."""
    for key, value in FIXES.get(name, {}).get(quantity, {}).items():
        dilute, dense = table["dilute"][0], table["dense"][0]
        match key:
            case "source":
                table[key] = value
            case "sigma" | "epsilon":
                dilute[key] = value
            case "C":
                dense[key] = value
            case "critical":
                table[key] |= value
            case "f":
                dilute[key] = {"n": value, "t": list(range(len(value)))}
            case "psi":
                powers = {"n": value, "t": [0] * len(value), "d": list(range(len(value)))}
                dense[key] = powers | {"rho_reducing": dense[key]["rho_reducing"]}
            case _:
                raise ValueError(f"{name}: unknown fix {key}")


def surface_tension(name: str) -> Table | None:
    return {key: value for key, value in SURFACE_TENSION.get(name, {}).items() if key != "cas"} or None
