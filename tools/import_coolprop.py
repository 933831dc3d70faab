"""Write the files in data/helmholtz and data/pseudo-pure from the published coefficients that CoolProp carries.

python -m tools.import_coolprop && python -m tools.fit_saturation && python -m tools.build_index
"""

import codecs
import json
import math
import re
from collections import defaultdict
from importlib import metadata
from pathlib import Path
from typing import Any

import CoolProp
import CoolProp.CoolProp as CP
import latexcodec  # noqa: F401  (registers the "ulatex" codec)
import numpy as np
from pybtex.database import parse_file

DATA = Path(__file__).parents[1] / "thermo_kernels" / "data"
NAMES = {"Ammonia": "ammonia", "IsoButane": "isobutane"}  # as their other models spell them
BIBLIOGRAPHY = parse_file(Path(CoolProp.__file__).parent / "CoolPropBibTeXLibrary.bib").entries
PSEUDO_PURE = (
    "A blend treated as one substance: wet states are linear in Q between its fitted bubble and dew points, "
    "which are bent to meet at the critical point."
)

Table = dict[str, Any]


def plain(latex: str) -> str:
    text = codecs.decode(latex.replace("$", ""), "ulatex")  # type: ignore[call-overload]
    return " ".join(re.sub(r"\\[a-zA-Z]+|[{}_\\]", "", text).split())


def citation(keys: str) -> str:
    citations = []
    for key in keys.split(","):
        fields, persons = BIBLIOGRAPHY[key].fields, BIBLIOGRAPHY[key].persons
        authors = [
            " ".join(person.prelast_names + person.last_names) for people in persons.values() for person in people
        ]
        venue = next(
            (fields[name] for name in ("journal", "school", "institution", "booktitle", "publisher") if name in fields),
            "",
        )
        parts = [", ".join(authors), fields["title"], f"{venue} {fields.get('volume', '')}", fields.get("year", "")]
        doi = f", doi:{fields['doi']}" if "doi" in fields else ""
        citations.append(", ".join(plain(part) for part in parts if part.strip()) + doi)
    return "; ".join(citations)


def residual_tables(terms: list[Table]) -> list[tuple[str, Table]]:
    tables = []
    for term in terms:
        kind = term["type"].removeprefix("ResidualHelmholtz")
        if kind == "Lemmon2005":
            term["gt"] = [float(m > 0) for m in term["m"]]
        elif kind == "DoubleExponential":
            term.update(g=term["gd"], l=term["ld"], m=term["lt"])
        elif kind == "GaoB":  # published with a negative eta and no minus sign in the exponent
            term["eta"] = [-eta for eta in term["eta"]]
        name, keys = {
            "Gaussian": ("gaussian", "n d t eta epsilon beta gamma"),
            "GaoB": ("gao", "n d t eta epsilon beta gamma b"),
            "NonAnalytic": ("non_analytic", "n a b beta A B C D"),
            "Power": ("power", "n d t l"),
            "Exponential": ("power", "n d t l g"),
            "Lemmon2005": ("power", "n d t l gt m"),
            "DoubleExponential": ("power", "n d t l g gt m"),
        }[kind]
        tables.append((f"[[residual.{name}]]", {key: term[key] for key in keys.split()}))
    return tables


def ideal_tables(terms: list[Table]) -> list[tuple[str, Table]]:
    """The ideal part as a1 + a2 tau + (log_tau + tau_log_tau tau) ln tau + powers + Planck-Einstein terms."""
    head: Table = defaultdict(float, a1=0.0, a2=0.0, log_tau=0.0)
    rows, weighted = defaultdict(list), []

    def heat_capacity(c: float, t: float, Tc: float, T0: float) -> None:
        """cp/R = c T^t, integrated from T0."""
        if t == 0:
            change = {"a1": c - c * math.log(Tc / T0), "a2": -c * T0 / Tc, "log_tau": c}
        elif t == -1:
            change = {"a1": -c / T0, "a2": c / Tc * (1 + math.log(Tc / T0)), "tau_log_tau": -c / Tc}
        else:
            change = {"a1": c * T0**t / t, "a2": -c * T0 ** (t + 1) / ((t + 1) * Tc)}
            rows["power"].append((-c * Tc**t / (t * (t + 1)), -t))
        for key, value in change.items():
            head[key] += value

    for term in terms:
        match term["type"].removeprefix("IdealGasHelmholtz"):
            case "Lead" | "EnthalpyEntropyOffset":
                head["a1"] += term["a1"]
                head["a2"] += term["a2"]
            case "LogTau":
                head["log_tau"] += term["a"]
            case "Power":
                rows["power"] += zip(term["n"], term["t"], strict=True)
            case "PlanckEinstein":
                rows["planck_einstein"] += zip(term["n"], term["t"], strict=True)
            case "PlanckEinsteinFunctionT":
                rows["planck_einstein"] += [(n, v / term["Tcrit"]) for n, v in zip(term["n"], term["v"], strict=True)]
            case "PlanckEinsteinGeneralized" if term["c"] == [1] and term["d"] == [-1]:
                rows["planck_einstein"].append((term["n"][0], -term["t"][0]))
            case "PlanckEinsteinGeneralized" if term["d"] == [1]:  # n ln(c + exp(t tau)), in air
                head["a2"] += term["n"][0] * term["t"][0]
                weighted.append({"n": term["n"], "theta": term["t"], "c": term["c"]})
            case "CP0Constant":
                heat_capacity(term["cp_over_R"], 0, term["Tc"], term["T0"])
            case "CP0PolyT":
                for c, t in zip(term["c"], term["t"], strict=True):
                    heat_capacity(c, t, term["Tc"], term["T0"])
            case "CP0AlyLee":
                constant, sinh, sinh_T, cosh, cosh_T = term["c"]
                heat_capacity(constant, 0, term["Tc"], term["T0"])
                rows["planck_einstein"].append((sinh, 2 * sinh_T / term["Tc"]))
                rows["planck_einstein_plus"].append((-cosh, 2 * cosh_T / term["Tc"]))
            case other:
                raise ValueError(f"unknown ideal-gas term {other}")
    tables = [("[ideal]", dict(head))]
    for name, pairs in rows.items():
        n, second = zip(*[pair for pair in pairs if pair[0]], strict=True)
        tables.append((f"[[ideal.{name}]]", {"n": list(n), "t" if name == "power" else "theta": list(second)}))
    return tables + [("[[ideal.planck_einstein_plus]]", table) for table in weighted]


def saturation_tables(data: Table) -> list[tuple[str, Table]]:
    """A pseudo-pure fluid's bubble and dew pressures, which take the place of the Maxwell condition."""
    critical, bubble, dew = data["STATES"]["critical"], data["ANCILLARIES"]["pL"], data["ANCILLARIES"]["pV"]
    table = {"T_critical_K": round(critical["T"], 6), "rho_critical_mol_m3": round(critical["rhomolar"], 6)}
    # SES36's fitted pressure misses its equation's critical point by 0.3 %.
    table["bent_above"] = 0.95 if data["INFO"]["NAME"] == "SES36" else 0.98
    table |= {"T_reducing_K": round(bubble["T_r"], 6), "p_reducing_Pa": bubble["reducing_value"]}
    table |= {"bubble_n": bubble["n"], "bubble_t": bubble["t"], "dew_n": dew["n"], "dew_t": dew["t"]}
    return [("[saturation]", table)]


def melting_tables(state: Any) -> list[tuple[str, Table]]:
    """The highest fluid pressure at some temperatures; and the lowest, where the melting temperature first falls."""
    p_top = min(state.melting_line(CP.iP_max, -1, -1), 1.01 * state.pmax()) * (1 - 1e-9)
    p = np.geomspace(max(state.melting_line(CP.iP_min, -1, -1), 1.0) * (1 + 1e-9), p_top, 20_000)
    T = np.array([state.melting_line(CP.iT, CP.iP, value) for value in p]) - 1e-3
    coldest = int(np.argmin(T))
    if state.name() not in ("Water", "HeavyWater"):
        return [("[melting]", _ceiling(state.Tmin(), T[coldest:], p[coldest:]))]
    ceiling = _ceiling(T[coldest], T[coldest:], p[coldest:], count=80)
    # This line bulges upward, so its chords err on the open side too.
    nodes = np.linspace(ceiling["T_K"][0], state.Tmin(), 45)
    floor = np.interp(nodes, T[coldest::-1], p[coldest::-1])
    return [("[melting]", ceiling), ("[melting_floor]", _points(nodes, floor))]


def _points(T: Any, p: Any) -> Table:
    return {"T_K": [round(float(x), 6) for x in T], "p_Pa": [float(f"{x:.7g}") for x in p]}


def _ceiling(T_low: float, T: Any, p: Any, count: int = 25) -> Table:
    """The chords between its points err on the open side."""
    nodes = T_low + (T[-1] - T_low) * np.linspace(0, 1, count) ** 1.5
    top = np.interp(nodes, T, p)
    for i in range(len(nodes) - 1):  # a chord cuts below a kink, where two solid phases meet
        between = (T >= nodes[i]) & (T <= nodes[i + 1])
        shortfall = np.max(p[between] - np.interp(T[between], nodes, top), initial=0.0)
        top[i : i + 2] += shortfall if shortfall > 1e-4 * top[i + 1] else 0.0
    return _points(nodes, np.maximum.accumulate(top))


def toml_value(value: Any) -> str:
    if not isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    lines = [""]
    for item in map(toml_value, value):
        if lines[-1] and len(lines[-1]) + len(item) > 110:
            lines.append("")
        lines[-1] += f" {item},"
    return f"[{lines[0][1:-1]}]" if len(lines) == 1 else "[\n" + "".join(f"   {line}\n" for line in lines) + "]"


def fluid_tables(name: str, model: str, data: Table) -> list[tuple[str, Table]]:
    eos, state = data["EOS"][0], CP.AbstractState("HEOS", name)
    aliases: dict[str, str] = {}
    for alias in [name, *data["INFO"]["ALIASES"]]:
        aliases.setdefault(re.sub(r"[-_ ()]", "", alias.casefold()), alias)
    limits = {"T_min_K": state.Tmin(), "T_max_K": state.Tmax(), "p_max_Pa": state.pmax()}
    caveats = [PSEUDO_PURE] if eos["pseudo_pure"] else []
    if name == "Water":
        limits["T_saturation_min_K"] = 273.15
        caveats.append("Between 273.15 K and the triple point, liquid and saturation are metastable at low pressure.")
    for key, critical in (
        ("T_max_K", math.ceil(state.T_critical())),
        ("p_max_Pa", math.ceil(state.p_critical() / 1e5) * 1e5),
    ):
        if limits[key] < (state.T_critical() if key == "T_max_K" else state.p_critical()):
            caveats.append(
                f"The stated {key} of {limits[key]:g} is raised to {critical:g}, to include the critical point."
            )
            limits[key] = critical
    head = {"format": 1, "name": NAMES.get(name, name), "model": model, "aliases": list(aliases.values())[1:]}
    head |= {"source": citation(eos["BibTeX_EOS"]), "molar_mass_g_mol": float(f"{eos['molar_mass'] * 1000:.15g}")}
    if eos["BibTeX_CP0"] and eos["BibTeX_CP0"] != eos["BibTeX_EOS"]:
        head["source"] = f"{head['source']}; ideal gas: {citation(eos['BibTeX_CP0'])}"
    melting = []
    if state.has_melting_line():
        head["source"] = f"{head['source']}; melting line: {citation(data['ANCILLARIES']['melting_line']['BibTeX'])}"
        melting = melting_tables(state)
    reducing = eos["STATES"]["reducing"]
    form = {"form": "helmholtz", "R_J_mol_K": eos["gas_constant"]}
    form |= {"T_reducing_K": reducing["T"], "rho_reducing_mol_m3": reducing["rhomolar"]}
    return [
        (
            "# Coefficients as distributed with CoolProp; see NOTICE in this folder.",
            head | ({"caveats": caveats} if caveats else {}),
        ),
        ("[range]", limits),
        ("[eos]", form),
        *residual_tables(eos["alphar"]),
        *ideal_tables(eos["alpha0"]),
        *(saturation_tables(data) if eos["pseudo_pure"] else []),
        *melting,
    ]


def main() -> None:
    for name in CP.get_global_param_string("FluidsList").split(","):
        data = json.loads(CP.get_fluid_param_string(name, "JSON"))[0]
        model = "pseudo-pure" if data["EOS"][0]["pseudo_pure"] else "helmholtz"
        blocks = [
            "\n".join([heading, *(f"{key} = {toml_value(value)}" for key, value in table.items())])
            for heading, table in fluid_tables(name, model, data)
        ]
        (DATA / model / f"{re.sub('[()]', '', NAMES.get(name, name))}.toml").write_text(
            "\n\n".join(blocks) + "\n", encoding="utf-8"
        )
    licence = metadata.distribution("CoolProp").read_text("licenses/LICENSE")
    for model in ("helmholtz", "pseudo-pure"):
        (DATA / model / "NOTICE").write_text(
            f"The coefficients in this folder were taken from the fluid data of CoolProp {CoolProp.__version__}, "
            "which is\ndistributed under the licence below. Each file cites the paper that published them."
            f"\n\n{licence}"
        )


if __name__ == "__main__":
    main()
