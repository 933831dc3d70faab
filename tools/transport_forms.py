"""CoolProp's blocks of viscosity and conductivity, as the parts that `_loading.files.transport_tables` reads."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Table = dict[str, Any]


def read_data(name: str) -> Table:
    return tomllib.loads((Path(__file__).with_name("transport_data") / f"{name}.toml").read_text(encoding="utf-8"))


CONSTANTS = read_data("constants")


@dataclass(frozen=True)
class Source:
    """A fluid's data in CoolProp."""

    name: str
    data: Table

    @property
    def M(self) -> float:
        return self.data["EOS"][0]["molar_mass"]

    @property
    def reducing(self) -> Table:
        return self.data["EOS"][0]["STATES"]["reducing"]

    def entries(self, quantity: str) -> list[Table]:
        """CoolProp uses the first."""
        entries = self.data.get("TRANSPORT", {}).get(quantity, [])
        return entries if isinstance(entries, list) else [entries]

    def molecule(self, entry: Table) -> Table:
        """The Lennard-Jones constants; where the entry lacks them, the estimate of Chung et al. (1988)."""
        if "sigma_eta" in entry and "epsilon_over_k" in entry:
            return {"sigma": entry["sigma_eta"], "epsilon": entry["epsilon_over_k"]}
        sigma = 0.809e-9 * (self.reducing["rhomolar"] / 1000) ** (-1 / 3)
        return {"sigma": sigma, "epsilon": self.reducing["T"] / 1.2593}


def constants(quantity: str, part: str, key: str) -> Table:
    return {name: value for name, value in CONSTANTS[quantity][part][key].items() if name != "source"}


def powers(n: list[float], t: list[float], **others: Any) -> Table:
    others = {key: value for key, value in others.items() if value != 1 and value != [0] * len(n)}
    return {"n": n, "t": t[: len(n)]} | others  # R410A's list of exponents has one to spare


def negated(numbers: list[float]) -> list[float]:
    return [0 - x for x in numbers]


def formula(text: str, values: Table) -> Table:
    """With just the constants that it names, since a fluid file may have no others."""
    words = set("".join(c if c.isalnum() or c == "_" else " " for c in text).split())
    return {"formula": text} | {key: value for key, value in values.items() if key in words}


def _free_volume(block: Table, M: float) -> list[Table]:
    T, rho = block["T_reduce"], block["rhomolar_reduce"] * M
    decay = {"g": negated(block["gamma"]), "l": block["l"]}
    parts = [
        {"form": "powers"}
        | powers(block["a"], negated(block["t1"]), d=block["d1"], **decay, T_reducing=T, rho_reducing=rho)
    ]
    if any(block["f"]):
        top, bottom = (powers(block[n], negated(block[t]), T_reducing=T) for n, t in ("gh", "pq"))
        f = powers(block["f"], negated(block["t2"]), d=block["d2"], T_reducing=T, rho_reducing=rho)
        parts.append(
            {"form": "free_volume", "rho_reducing": rho, "f": f, "r0": {"numerator": top, "denominator": bottom}}
        )
    return parts


def _friction(block: Table) -> Table:
    def rows(*pairs: tuple[str, str]) -> list[list[float]]:
        listed = [[*block[A], block.get(N, 1)] if A in block else [0, 0, 0, 0] for A, N in pairs]
        return listed[: max((i + 1 for i, row in enumerate(listed) if any(row[:3])), default=0)]

    assert block["c1"] == block["c2"]
    return {
        "form": "friction",
        "T_reducing": block["T_reduce"],
        "c": block["c1"],
        "ideal": rows(("Ai", ""), ("Aii", "Nii")),
        "repulsive": rows(("", ""), ("Arr", "Nrr"), ("Arrr", "Nrrr")),
        "excess": rows(("Ar", "Nr"), ("Adrdr", "Nrr")),
        "attractive": rows(("Aa", "Na"), ("Aaa", "Naa"), ("Aaaa", "Naaa")),
    }


def olchowy_sengers(fluid: Source, block: Table) -> Table:
    T, p, rho = (fluid.reducing[key] for key in ("T", "p", "rhomolar"))
    part = {
        "form": "olchowy_sengers",
        "p_critical": p,
        "rho_critical": rho * fluid.M,
        "T_ref": block.get("T_ref", 1.5 * T),
    }
    names = {"zeta0": "xi0", "GAMMA": "Gamma", "nu": "nu", "gamma": "gamma", "R0": "R0", "qD": "qD"}
    return part | {ours: block[theirs] for theirs, ours in names.items() if theirs in block}


def _hardcoded(fluid: Source, quantity: str, part: str, key: str) -> list[Table]:
    if key == "None":
        return []
    values = constants(quantity, part, key)
    if "formula" not in values:  # ethane's, with the factor on cp0 that CoolProp has
        values["c"] = (values["Tc"] / fluid.reducing["T"]) ** 2
        values["formula"] = "A*mu0*(3.75 + sum(i: f[i]*(eps/T)^i)*(c*(cp0_over_R - 1) - 1.5))"
    return [formula(values["formula"], values)]


def parts_of(fluid: Source, quantity: str, entry: Table, part: str) -> list[Table]:
    """Of one block of an entry."""
    b, M, T_r = entry.get(part), fluid.M, fluid.reducing["T"]
    if not b or "hardcoded" in b:
        return _hardcoded(fluid, quantity, part, b["hardcoded"]) if b else []
    molecule, form = fluid.molecule(entry), {"form": "powers"}
    match b["type"]:
        case "expression":
            return [formula(b["formula"], b.get("constants", {}) | b.get("arrays", {}))]
        case "kinetic_theory":
            return [{"form": "chapman_enskog"} | molecule]
        case "collision_integral":
            a = [sum(a for a, t in zip(b["a"], b["t"], strict=True) if t == i) for i in range(int(max(b["t"])) + 1)]
            C = b["C"] * (1000 * b["molar_mass"]) ** 0.5 / (1e9 * molecule["sigma"]) ** 2
            return [{"form": "collision_integral", "C": C, "epsilon": molecule["epsilon"], "a": a}]
        case "powers_of_T" | "powers_of_Tr":
            return [form | powers(b["a"], b["t"], T_reducing=b.get("T_reducing", 1))]
        case "collision_integral_powers_of_Tstar":
            bottom = powers(b["a"], b["t"], T_reducing=b["T_reducing"])
            return [{"form": "ratio", "numerator": powers([b["C"]], [0.5]), "denominator": bottom}]
        case "Rainwater-Friend":
            return [{"form": "rainwater_friend", **molecule, "n": b["b"], "t": b["t"]}]
        case "empirical":
            reducing = {"T_reducing": b["T_reducing"], "rho_reducing": b["rhomolar_reducing"] * M}
            return [form | powers(b["n"], negated(b["t"]), d=b["d"], **reducing)]
        case "modified_Batschinski_Hildebrand":
            return _free_volume(b, M)
        case "friction_theory":
            return [_friction(b)]
        case "ratio_of_polynomials":
            top, bottom = (powers(b[n], b[t], T_reducing=b["T_reducing"]) for n, t in ("An", "Bm"))
            return [{"form": "ratio", "numerator": top, "denominator": bottom}]
        case "eta0_and_poly":
            rest = form | powers(b["A"][1:], negated(b["t"][1:]), T_reducing=T_r)
            return [formula("1e6*A*mu0", {"A": b["A"][0]}), rest]
        case "polynomial":
            reducing = {"T_reducing": b["T_reducing"], "rho_reducing": b["rhomass_reducing"]}
            return [form | powers(b["B"], negated(b["t"]), d=b["d"], **reducing)]
        case "polynomial_and_exponential":
            reducing = {"T_reducing": T_r, "rho_reducing": fluid.reducing["rhomolar"] * M}
            return [form | powers(b["A"], negated(b["t"]), d=b["d"], g=b["gamma"], l=b["l"], **reducing)]
        case "simplified_Olchowy_Sengers":
            return [olchowy_sengers(fluid, b)]
    raise ValueError(f"{fluid.name}: unknown form {b['type']}")
