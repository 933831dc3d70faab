"""CoolProp's viscosities and conductivities that come whole, as tables of dilute, dense and critical parts."""

import math

import CoolProp.CoolProp as CP

from .transport_forms import CONSTANTS, Source, Table, constants, formula, olchowy_sengers, powers


def corresponding_states(fluid: Source, quantity: str, entry: Table) -> Table:
    reference = {"Propane": "n-Propane"}.get(entry["reference_fluid"], entry["reference_fluid"])
    own, other, psi = CP.AbstractState("HEOS", fluid.name), CP.AbstractState("HEOS", reference), entry["psi"]
    dense = {
        "form": "corresponding_states",
        "reference": reference,
        "T_ratio": other.T_critical() / own.T_critical(),
        "n_ratio": other.rhomolar_critical() / own.rhomolar_critical(),
        "psi": powers(psi["a"], [0] * len(psi["a"]), d=psi["t"], rho_reducing=psi["rhomolar_reducing"] * fluid.M),
    }
    # The conductivity was fitted with this molecule, even where a newer viscosity comes first in the list.
    molecule = fluid.molecule(next(other for other in fluid.entries("viscosity") if other.get("type") == "ECS"))
    if quantity == "viscosity":
        return {"dilute": [{"form": "chapman_enskog"} | molecule], "dense": [dense]}
    f = powers(entry["f_int"]["a"], entry["f_int"]["t"], T_reducing=entry["f_int"]["T_reducing"])
    critical = olchowy_sengers(fluid, {"qD": entry["q_D"]} if "q_D" in entry else {})
    return {"dilute": [{"form": "eucken", **molecule, "f": f}], "dense": [dense], "critical": critical}


def entropy_scaling(fluid: Source, entry: Table) -> Table:
    dense = {"form": "entropy_scaling", "C": entry["C"], "rho_s_critical": entry["rhosr_critical"]}
    dense |= {"liquid": entry["c_liq"], "vapour": entry["c_vap"]}
    return {"dilute": [{"form": "chapman_enskog"} | fluid.molecule(entry)], "dense": [dense]}


def _water(quantity: str, c: Table) -> Table:
    Tc, rhoc, qD, unit = c["Tc"], c["rhoc"], 1e9 / c["qD_inverse_nm"], 1e-6 if quantity == "viscosity" else 1e-3
    top = powers([unit * n for n in c["num"]], [t + 0.5 for t in c["num_t"]], T_reducing=Tc)
    critical = {"p_critical": c["pc"], "rho_critical": rhoc, "T_ref": 1.5 * Tc, "xi0": 0.13e-9, "Gamma": 0.06, "qD": qD}
    if quantity == "viscosity":
        own = {"form": "bhattacharjee_ferrell", "qC": 1e9 / c["qC_inverse_nm"], "xi_switch": 1e-9 * c["xi_switch_nm"]}
    else:  # IAPWS gathers the constants of this form in Lambda
        R0 = (
            6e-9
            * math.pi
            * c["Lambda"]
            / (rhoc * Tc * c["R"] * qD * CONSTANTS["conductivity"]["Olchowy_Sengers"]["kB"])
        )
        own = {"form": "olchowy_sengers", "R0": R0}
    return {
        "dilute": [{"form": "ratio", "numerator": top, "denominator": powers(c["den"], c["den_t"], T_reducing=Tc)}],
        "dense": [{"form": "water", "T_critical": Tc, "rho_critical": rhoc, "H": c["H"]}],
        "critical": own | critical,
    }


def _helium_conductivity(c: Table) -> Table:
    critical = {"form": "helium_critical", "T_critical": c["Tc"], "rho_critical": c["rhoc"], "p_critical": c["pc"]}
    critical |= {key: c[key] for key in ("amplitude", "x0", "E1", "E2", "beta", "gamma", "delta")}
    return {"dense": [formula(c["background"], c)], "critical": critical}


def _methane_conductivity(fluid: Source, c: Table) -> Table:
    thin = "let t = T/eps\nlet n0 = 10.5*sqrt(t)*sum(i: C[i]*t^(i/3 - 1))\n"
    reduced = "let r = Dmolar/rhoc\nlet u = Tc/T\n"
    mu = thin + reduced + "1e-6*(n0 + 12.149*sum(i: g[i]*r^gd[i]*u^gt[i])/(1 + r*sum(i: h[i]*u^i)))"
    rhoc, line = c["rhoc"] * fluid.M, fluid.data["ANCILLARIES"]["rhoV"]
    vapour = {"form": "methane_vapour", "factor": 6.29638e-3 * c["j_sat"], "rho_reducing": rhoc}
    peak = CP.AbstractState("HEOS", fluid.name).rhomolar_critical()
    vapour |= {"T_critical": line["T_r"], "rho_critical": peak * fluid.M, "scale": line["reducing_value"] / peak}
    vapour |= {"n": line["n"], "t": line["t"]}
    critical = {"form": "methane_critical", "T_critical": c["Tc"], "rho_critical": rhoc, **c["scaled"]}
    return {
        "dilute": [formula(thin + "0.51828e-3*n0*(3.75 + sum(i: f[i]/t^i)*(cp0_over_R - 2.5))", c)],
        "dense": [formula(reduced + "6.29638e-3*sum(i: j[i]*r^jd[i]*u^jt[i])", c), vapour],
        "critical": critical | {"mu": formula(mu, c)},
    }


def hardcoded(fluid: Source, quantity: str, key: str) -> Table:
    c = constants(quantity, "whole", key)
    if "H" in c:
        return _water(quantity, c)
    match key, quantity:
        case "Helium", "viscosity":
            return {"dense": [{"form": "helium_viscosity", "P": c["P"], "h": c["hot"]}]}
        case "Helium", "conductivity":
            return _helium_conductivity(c)
        case "Methane", "conductivity":
            return _methane_conductivity(fluid, c)
        case "R23", "conductivity":
            background, _, peak = c["formula"].partition(" + peak")
            return {"dense": [formula(background + ")", c)], "critical": formula("1e-3*(peak" + peak, c)}
    return {"dense": [formula(c["formula"], c)]}
